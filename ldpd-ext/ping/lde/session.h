// SPDX-License-Identifier: GPL-2.0-or-later
/* A ping or a traceroute that is under way. It has one probe out at a time. */

#ifndef _LDP_EXT_PING_LDE_SESSION_H
#define _LDP_EXT_PING_LDE_SESSION_H

#include "ldpd/ext/ping/lde/ping.h"

PREDECL_DLIST(sessions);

/* Where a probe is to go */
struct way {
	unsigned int nexthop;
	/* The hop at which its TTL is to end, or UINT8_MAX */
	uint8_t hop;
	/*
	 * By label: how many hops come before the one that finds it on top, or UINT8_MAX if that
	 * is not known. Linux leaves the TTL of the label beneath alone when it pops one.
	 */
	uint8_t exposed[ECHO_MAX_LABELS];
	/* What the router there should see. With no address, the probe has no such TLV. */
	struct echo_mapping mapping;

	/* For a traceroute: the last router that answered, and the hops since then */
	uint32_t path;
	struct ext_prefix upstream;
	/* Where that router sends the probe, if it has said so */
	struct ext_prefix beyond;
	unsigned int silent;
	bool unsignalled; /* that router's kernel and control plane disagreed */
	/*
	 * A router has pushed a label, whose hops the one beneath may not count, or changed
	 * the FEC.
	 */
	bool tunnelled, renamed;
	/* The next segment's FEC, if the last S-PE has given it. Otherwise it is a Nil FEC. */
	struct ext_oam_fec segment;
};

/* What became of a probe */
struct outcome {
	/* NULL if there was no reply */
	const struct echo_msg *reply;
	struct ext_prefix responder;
	uint8_t code, subcode;
	uint32_t microseconds;
	/* Why it was not sent, or NULL */
	const char *failure;
};

struct session {
	struct sessions_item item;
	uint32_t handle;
	struct ping_order order;
	/* The monitored path that it is for, or NULL if the parent has asked for it */
	struct ext_watch *watch;
	struct ext_oam_target target;
	struct ext_prefix source;

	struct way way;
	/* The traceroute's other branches; a darr */
	struct way *branches;
	uint32_t paths, unsteered;

	uint32_t sequence;
	bool waiting;
	struct timeval sent_at;
	struct event *timer;

	/* Of pings, or of a traceroute's paths */
	uint32_t tried, reached;
	uint32_t answered, least, most;
	uint64_t total;
	char fault[224];
	struct ext_prefix culprit;
};

static inline bool session_is_pseudowire(const struct session *session)
{
	return ext_oam_is_pseudowire(&session->target.fecs[0]);
}

static inline bool outcome_is_transit(const struct outcome *outcome)
{
	return outcome->code == ECHO_SWITCHED || outcome->code == ECHO_FEC_CHANGED ||
	       outcome->code == ECHO_INTERFACE_UNKNOWN;
}

/* session.c */
/* Returns NULL, or why no reply could be heard. */
extern const char *session_choose_source(struct session *session);
extern struct outcome session_outcome(const struct session *session, const struct echo_msg *reply,
				      const struct ext_prefix *responder);
/* A traceroute for a watch has ended. */
DECLARE_HOOK(session_traced, (const struct session *trace), (trace));

/* probe.c */
/* The first hop by this nexthop, with no mapping */
extern void probe_start_way(const struct session *session, unsigned int nexthop, struct way *way);
/* The labels that leave this router. Returns how many. */
extern unsigned int probe_labels(const struct session *session, const struct way *way,
				 uint32_t labels[ECHO_MAX_LABELS]);
/* Takes from the reply of an S-PE the FEC that the next probe is to name. */
extern void probe_note_segment(struct way *way, const struct echo_msg *reply);
extern void probe_send(const struct session *session);

/* report.c */
extern const char *report_code(uint8_t code);
/* The row is for the caller to add to, and to send. */
extern json_object *report_row(const struct session *session, const struct outcome *outcome);
extern void report_downstream(json_object *row, const struct echo_mapping *mapping, bool followed);
extern void report_send(const struct session *session, enum ping_msg_type type, json_object *json);
extern void report_summary(const struct session *session, bool stopped);

/* ping.c and trace.c. Each sets the way of the next probe, or returns false at the end. */
extern bool ping_first(struct session *session);
extern bool ping_next(struct session *session, const struct outcome *outcome);
extern bool trace_first(struct session *session);
extern bool trace_next(struct session *session, const struct outcome *outcome);

#endif /* _LDP_EXT_PING_LDE_SESSION_H */
