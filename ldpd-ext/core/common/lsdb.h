// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * An IGP's link-state database on its way to lde, through zebra. The IGP says when it has
 * changed, and sends it whole if lde then asks.
 */

#ifndef _LDP_EXT_CORE_COMMON_LSDB_H
#define _LDP_EXT_CORE_COMMON_LSDB_H

#include "ldpd/ext/core/common/bandwidth.h"
#include "ldpd/ext/core/common/prefix.h"
#include "ldpd/ext/core/common/zapi.h"

/* In the order in which lde sorts a node's records */
enum ext_lsdb_kind {
	/*
	 * A router, with its router ID if it has one. The first is the router that exports. Its
	 * metric is 1 if it may lead to prefixes that have no record.
	 */
	EXT_LSDB_SELF,
	EXT_LSDB_ROUTER,
	/* A broadcast network */
	EXT_LSDB_NETWORK,
	/* One direction of a link, with the node's own address on it if that is known */
	EXT_LSDB_LINK,
	/* The address of one of the router's interfaces */
	EXT_LSDB_ADDRESS,
	EXT_LSDB_PREFIX,
	/*
	 * Of the router that exports, with an ifindex for its metric: an adjacency with the far
	 * node, or with a far of 0, that the IGP looks for neighbors there
	 */
	EXT_LSDB_PORT,
	/* Attributes of the link with the same far node and address. The metric is the value. */
	EXT_LSDB_TE_METRIC,
	EXT_LSDB_DELAY,
	EXT_LSDB_GROUPS,
	/*
	 * A float's bits. There is a kind for each priority, which stands for the weaker ones too.
	 */
	EXT_LSDB_UNRESERVED,
	EXT_LSDB_KINDS = EXT_LSDB_UNRESERVED + EXT_PRIORITIES,
};

/* Added to the links out of an overloaded router, which is to carry no transit traffic */
#define EXT_OVERLOAD_METRIC (1U << 30)

struct ext_lsdb_record {
	/* Any numbers that tell the IGP's nodes apart. A link and a port have a far one. */
	uint64_t node, far;
	uint32_t metric;
	uint32_t area; /* or the level, in IS-IS */
	uint8_t kind;
	struct ext_prefix prefix;
};

/* EXT_ZAPI_LSDB_CHANGED, and EXT_ZAPI_LSDB_REQUEST, where a source of 0 asks every IGP */
struct ext_lsdb_notice {
	uint32_t type;
	uint32_t source;
};

/* EXT_ZAPI_LSDB: one part of a copy. zebra sends an empty copy for an IGP that has gone. */
struct ext_lsdb_part {
	uint32_t type;
	uint32_t source;
	bool first, last;
	uint16_t count;
	struct ext_lsdb_record records[80];
};

/* EXT_ZAPI_AWAITED_LINKS: all that the IGPs are to use only as a last resort (RFC 5443) */
struct ext_awaited_links {
	uint32_t type, count;
	ifindex_t at[512];
};

static inline uint32_t ext_lsdb_source(uint8_t protocol, uint16_t instance)
{
	return (uint32_t)protocol << 16 | instance;
}

#endif /* _LDP_EXT_CORE_COMMON_LSDB_H */
