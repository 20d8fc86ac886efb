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

/* EXT_ZAPI_RESOURCE, to zebra */
struct protect_resource_msg {
	uint32_t type, resource;
	ifindex_t ifindex; /* 0 deletes it, with its repairs */
	uint32_t revert_ms, hold_seconds;
	uint32_t mtu; /* of the link */
	/* The least metric there and back to any other neighbor, or 0 if that is not known */
	uint32_t round_trip;
	/* The neighbor's addresses on the link, for IPv4 and IPv6, and that of its session */
	struct ext_prefix gateways[2], transport;
};

/*
 * EXT_ZAPI_RESOURCE, from zebra: after each signal, and when labels have been prepared or
 * handed back
 */
struct protect_report_msg {
	uint32_t type, resource;
	uint32_t failures; /* a bit for each cause */
	uint32_t prepared, held;
	bool bfd_up;
	/* Why some traffic has to wait until its label or route is rewritten, or "" */
	char slow[128];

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
	bool bfd_up;
};

/* EXT_ZAPI_BYPASS */
struct protect_bypass_msg {
	uint32_t type, bypass, resource;
	uint32_t flags;
	struct ext_nexthop nexthop; /* an ifindex of 0 deletes it */
	struct ext_prefix gateway6; /* for IPv6 routes, if there is one */
};

/* The bypass ends at the neighbor. */
#define PROTECT_FOR_LINK 0x1
/* The route carries the session with the neighbor. */
#define PROTECT_TRANSPORT 0x2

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
