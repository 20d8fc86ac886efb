// SPDX-License-Identifier: GPL-2.0-or-later
/* A resource's failure in the topology, and the IGP's paths that stay clear of it. */

#ifndef LDP_EXT_PROTECT_LDE_FAILURE_H
#define LDP_EXT_PROTECT_LDE_FAILURE_H

#include "ldpd/ext/core/lde/spf.h"
#include "ldpd/ext/protect/lde/protect.h"

/* How far a bypass keeps from a protected link that is a broadcast network, the farthest first */
enum caution {
	AVOID_NETWORK,
	AVOID_OWN_PORT,
	/* This still protects against the neighbor's failure. */
	AVOID_NEIGHBOR,
};

struct failure {
	const struct resource *resource;
	uint32_t self, neighbor;
	bool for_link;
	uint32_t network; /* or 0 */
	enum caution caution;
	uint32_t mtu; /* the least, for the first link */
};

/* In the graph that the router given is in, if one is given */
extern struct failure failure_of(const struct resource *resource, bool for_link, uint32_t router);
/* The LDP neighbor at the far end of one of our own links, if that link survives */
extern struct ext_peer *failure_first_hop(const struct failure *failure,
					  const struct ext_ted_edge *edge,
					  struct ext_nexthop *nexthop);
/* A filter for the edges that a way round may take */
extern bool failure_spares(const struct ext_ted_edge *edge, const void *failure);
/* Whether all of the IGP's paths between the two avoid the failure and this router */
extern bool failure_is_avoided(const struct failure *failure, uint32_t from, uint32_t to);

#endif
