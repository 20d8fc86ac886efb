// SPDX-License-Identifier: GPL-2.0-or-later
/* A labelled nexthop, as ldpd's processes and zebra pass it between them. */

#ifndef _LDP_EXT_CORE_COMMON_NEXTHOP_H
#define _LDP_EXT_CORE_COMMON_NEXTHOP_H

#include "lib/if.h"
#include "lib/mpls.h"

#include "ldpd/ext/core/common/prefix.h"

/* With neither gateway nor interface, the packet is for this router. */
struct ext_nexthop {
	struct ext_prefix gateway;
	uint16_t label_count;
	ifindex_t ifindex;
	/* Outermost first. None is a pop. */
	mpls_label_t labels[MPLS_MAX_LABELS];
};

/* Set count to 0 before use; the array needs no clearing. */
struct ext_nexthops {
	unsigned int count;
	struct ext_nexthop at[MULTIPATH_NUM];
};

/* Adds a label at the bottom. Implicit null and NO_LABEL add nothing. False if it is full. */
extern bool ext_nexthop_add_label(struct ext_nexthop *nexthop, uint32_t label);

/*
 * Fits it for an IPv6 route. Linux takes an IPv4 gateway there as ::ffff:A.B.C.D, and only for
 * labelled packets, so one with no label gets an explicit null.
 */
extern void ext_nexthop_map(struct ext_nexthop *nexthop);
/* Gives such a gateway its IPv4 form again. */
extern void ext_gateway_unmap(struct ext_prefix *gateway);

/* Whether it has an IPv4 gateway in no subnet of its interface. Not for lde, which has none. */
extern bool ext_nexthop_is_onlink(const struct ext_nexthop *nexthop);

/*
 * The instance of an LDP route in zebra. All but the first override the
 * selected route in the FIB and leave it selected; the lowest of them wins.
 */
/* Linux chooses among equal paths by so many labels from the top. */
#define EXT_HASHED_LABELS 4

enum ext_route_kind {
	EXT_ROUTE_PLAIN,
	EXT_ROUTE_SOURCE_ROUTED,
	EXT_ROUTE_SIGNALLED,
	/* To a neighbor's transport address, over the link that is waiting for its session */
	EXT_ROUTE_SESSION,
	EXT_ROUTE_REPAIR,
	EXT_ROUTE_KINDS,
};

#define EXT_ROUTE_DISTANCE(kind) (10 + (kind))

#endif /* _LDP_EXT_CORE_COMMON_NEXTHOP_H */
