// SPDX-License-Identifier: GPL-2.0-or-later
/* The T-PE: the pseudowires that end at an attachment circuit here. */

#ifndef _LDP_EXT_PW_LDE_TPE_H
#define _LDP_EXT_PW_LDE_TPE_H

#include "ldpd/ext/core/lde/history.h"
#include "ldpd/ext/pw/lde/pw.h"

PREDECL_RBTREE_UNIQ(pw_circuits);
PREDECL_RBTREE_UNIQ(pw_local_aiis);

/* What the last failure means for the next attempt */
enum pw_setback {
	PW_PASSING,
	/*
	 * The peer may only have echoed our Release. Its mapping is not answered before the retry.
	 */
	PW_ECHO,
	/* The ends disagree, which will last until one of them is reconfigured. */
	PW_DISAGREEMENT,
};

/* For "propagate-link-state". Clear it, and set "changed". */
struct pw_link_state {
	/* zebra has been told to hold this interface down, or is 0. */
	ifindex_t held;
	/* It has been let go, and is given time to find its link. */
	bool returning;
	bool wanted;
	struct event *timer;
	void (*changed)(struct pw_link_state *state);
};

struct pw_circuit {
	struct pw_circuits_item name_item;
	struct pw_local_aiis_item aii_item;
	char name[64];
	struct pw_circuit_config config; /* with no name once it has been removed */

	/* The segment that faces the other end; NULL until both AIIs are configured */
	struct pw_segment *segment;
	struct aii local, remote;
	struct pw_attachment attachment;
	struct ext_history history;
	struct ext_metered *metered;
	struct pw_link_state link;
	/* The other end has no PW Status TLV. */
	bool withdraws_on_fault;
	/* The options were changed in the middle of their negotiation. */
	bool restart_crossed;
	/* Of enum pw_option, as negotiated, and the configuration that was offered for them */
	uint32_t options;
	struct pw_circuit_config offered;

	uint32_t failures;
	struct timeval failed_at;
	uint64_t table_serial; /* at that time */
	struct event *retry_timer;
	char last_error[160];
	enum pw_setback setback;
	struct timeval setback_at;
};

static inline int pw_circuit_name_cmp(const struct pw_circuit *a, const struct pw_circuit *b)
{
	return strcmp(a->name, b->name);
}

static inline int pw_circuit_local_cmp(const struct pw_circuit *a, const struct pw_circuit *b)
{
	return aii_cmp(&a->local, &b->local);
}

DECLARE_RBTREE_UNIQ(pw_circuits, struct pw_circuit, name_item, pw_circuit_name_cmp);
DECLARE_RBTREE_UNIQ(pw_local_aiis, struct pw_circuit, aii_item, pw_circuit_local_cmp);

extern struct pw_circuits_head pw_circuits;

extern void pw_circuits_configure(void);
extern void pw_circuit_mapping(struct pw_circuit *circuit, struct ext_peer *peer,
			       const struct pw_msg *mapping);
extern void pw_circuit_update(struct pw_circuit *circuit);
extern void pw_circuit_withdrawn(struct pw_circuit *circuit, uint32_t status);
/* A status of 0 with no reason is a plain Release. */
extern void pw_circuit_fail(struct pw_circuit *circuit, uint32_t status, const char *reason);
/* A route, a neighbor or an interface has changed. */
extern void pw_circuits_review(void);
extern void pw_circuits_zebra_restarted(void);
/* Whether some circuit's local AII lies in the prefix */
extern bool pw_circuit_within(const struct aii_prefix *prefix);
/* This end signals first. */
static inline bool pw_circuit_is_active(const struct pw_circuit *circuit)
{
	return aii_cmp(&circuit->local, &circuit->remote) > 0;
}

extern uint16_t pw_circuit_mtu(const struct pw_circuit *circuit);
/* Why it is not forwarding */
extern struct pw_reason pw_circuit_reason(const struct pw_circuit *circuit);

static inline const char *pw_circuit_obstacle(const struct pw_circuit *circuit)
{
	return pw_circuit_reason(circuit).text;
}

/* link_state.c */
/* Says whether the port, which may be NULL, is to be down. */
extern void pw_link_follow(struct pw_link_state *state, const struct ext_interface *port,
			   bool down);
/* Lets go of it at once. */
extern void pw_link_end(struct pw_link_state *state);
extern void pw_link_replay(const struct pw_link_state *state);

/*
 * A port that is down only because of that counts as up, or the two ends would hold each other
 * down.
 */
static inline bool pw_link_is_excused(const struct pw_link_state *state)
{
	return state->held || state->returning;
}

/* options.c */
/* What this router signals for VCCV */
extern uint16_t pw_options_vccv(bool control_word);
/* Those of the frames that leave by a segment, at an S-PE too. The mapping is its peer's. */
extern uint32_t pw_segment_options(const struct pw_segment *segment, const struct pw_msg *mapping);
/* Returns 0, or the status that refuses the mapping. */
extern uint32_t pw_options_check(const struct pw_circuit *circuit, const struct pw_msg *theirs);
/* Completes our mapping, and withdraws an earlier one that it contradicts. */
extern void pw_options_offer(struct pw_circuit *circuit, const struct pw_msg *theirs,
			     struct pw_msg *ours);
extern bool pw_options_differ(const struct pw_circuit_config *one,
			      const struct pw_circuit_config *other);
/* Has both ends negotiate afresh. */
extern void pw_options_restart(struct pw_circuit *circuit);
extern void pw_options_received(struct pw_circuit *circuit, const struct pw_msg *theirs);

#endif /* _LDP_EXT_PW_LDE_TPE_H */
