// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * What lde prepares in zebra. A protected resource is a neighbor on one link. When
 * it fails, zebra applies its repairs with no word from lde, keeps them, and
 * hands each label back when the IGP has a way for it.
 */

#ifndef _LDP_EXT_PROTECT_COMMON_MESSAGES_H
#define _LDP_EXT_PROTECT_COMMON_MESSAGES_H

#include "ldpd/ext/core/common/nexthop.h"
#include "ldpd/ext/core/common/zapi.h"

enum protect_cause {
	PROTECT_CARRIER,
	PROTECT_BFD,
	PROTECT_SESSION,
};

/* A resource's phase, in the words of RFC 4090 */
enum protect_phase {
	/* Local protection is available. */
	PROTECT_AVAILABLE,
	/* It has failed. Packets are steered while their labels and routes are rewritten. */
	PROTECT_SWITCHING,
	/* Local protection is in use. */
	PROTECT_IN_USE,
	/* It is back, and some traffic has yet to return to it. */
	PROTECT_REVERTING,
	/* It is still down, and the IGP has taken over all that it can. */
	PROTECT_FAILED,
};

static inline const char *protect_phase_name(enum protect_phase phase)
{
	static const char *const names[] = { "available", "switching", "in-use", "reverting",
					     "failed" };

	return names[phase];
}

/* Some of its traffic is on the bypasses. */
static inline bool protect_phase_holds(enum protect_phase phase)
{
	return phase != PROTECT_AVAILABLE && phase != PROTECT_FAILED;
}

/* All that is still sent to it goes round it. */
static inline bool protect_phase_repairs(enum protect_phase phase)
{
	return phase == PROTECT_SWITCHING || phase == PROTECT_IN_USE;
}

/* EXT_ZAPI_RESOURCE, to zebra */
struct protect_resource_msg {
	uint32_t type, resource;
	ifindex_t ifindex; /* 0 deletes it, with its repairs */
	uint32_t revert_ms, hold_seconds;
	/* The neighbor's addresses on the link, for IPv4 and IPv6, and that of its BFD session */
	struct ext_prefix gateways[2], bfd;
};

/*
 * EXT_ZAPI_RESOURCE_REPORT, from zebra: after each signal, and when labels have been prepared or
 * handed back
 */
struct protect_report_msg {
	uint32_t type, resource;
	enum protect_phase phase;
	uint32_t failures; /* a bit for each cause */
	uint32_t prepared, held;
	bool bfd_up;
	/* Why some traffic has to wait until its label or route is rewritten, or "" */
	char slow[224];

	/* If this report is of a switchover */
	bool switched;
	enum protect_cause cause;
	uint32_t labels, routes, microseconds;
};

/* EXT_ZAPI_RESOURCE_SIGNAL */
struct protect_signal_msg {
	uint32_t type, resource;
	enum protect_cause cause;
	bool failed;
};

/* EXT_ZAPI_TURNS_BACK: whether the label's new next hop says that it still sends it here */
struct protect_turn_msg {
	uint32_t type, label;
	bool turns_back;
};

/* EXT_ZAPI_BYPASS */
struct protect_bypass_msg {
	uint32_t type, bypass, resource;
	uint32_t flags;
	struct ext_nexthop nexthop; /* an ifindex of 0 deletes it */
	struct ext_prefix gateway6; /* for IPv6 routes */
};

/* The bypass ends at the neighbor. */
#define PROTECT_FOR_LINK 0x1

/* EXT_ZAPI_REPAIR: what a label's packets get in place of one gateway */
struct protect_repair_msg {
	uint32_t type, resource, label;
	uint32_t bypass; /* 0 deletes it */
	uint32_t merge_label, flags;
	uint32_t outgoing; /* the neighbor's label */
	struct ext_prefix gateway;
	struct ext_prefix route; /* to be repaired as well, if it has a family */
};

/* EXT_IPC_TO_PLUGIN: the BFD session of a resource */
struct protect_bfd_msg {
	uint32_t resource;
	struct ext_prefix address; /* none ends it */
	char interface[IFNAMSIZ];
	char profile[64];
	bool new_zebra;
};

#endif /* _LDP_EXT_PROTECT_COMMON_MESSAGES_H */
