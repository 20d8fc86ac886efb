// SPDX-License-Identifier: GPL-2.0-or-later
/* The T-PE: the pseudowires that end at an attachment circuit here. */

#ifndef _LDP_EXT_PW_LDE_TPE_H
#define _LDP_EXT_PW_LDE_TPE_H

#include "ldpd/ext/pw/lde/pw.h"

PREDECL_RBTREE_UNIQ(pw_circuits);
PREDECL_RBTREE_UNIQ(pw_local_aiis);

struct pw_circuit {
	struct pw_circuits_item name_item;
	struct pw_local_aiis_item aii_item;
	char name[64];
	struct pw_circuit_config config; /* with no name once it has been removed */

	/* The segment that faces the other end; NULL until both AIIs are configured */
	struct pw_segment *segment;
	struct aii local, remote;
	struct pw_attachment attachment;
	bool was_up;
	/* The other end has no PW Status TLV. */
	bool withdraws_on_fault;

	uint32_t failures;
	struct timeval failed_at;
	uint64_t table_serial; /* at that time */
	struct event *retry_timer;
	char last_error[128];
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
/* Whether some circuit's local AII lies in the prefix */
extern bool pw_circuit_within(const struct aii_prefix *prefix);
/* This end signals first. */
extern bool pw_circuit_is_active(const struct pw_circuit *circuit);
extern uint16_t pw_circuit_mtu(const struct pw_circuit *circuit);
/* Why it is not forwarding, or NULL */
extern const char *pw_circuit_obstacle(const struct pw_circuit *circuit);

#endif /* _LDP_EXT_PW_LDE_TPE_H */
