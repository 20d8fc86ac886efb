// SPDX-License-Identifier: GPL-2.0-or-later
/* Finds a resource in the topology, and tests paths against its failure. */

#include <zebra.h>

#include "lib/darr.h"

#include "ldpd/ext/core/lde/cspf.h"
#include "ldpd/ext/core/lde/interface.h"
#include "ldpd/ext/protect/lde/failure.h"

struct failure failure_of(const struct resource *resource, bool for_link, uint32_t router)
{
	struct failure failure = { resource, .for_link = for_link };
	const struct ext_peer *peer = ext_peer_by_id(resource->neighbor);
	const struct ext_link *link;

	failure.neighbor = ext_ted_beside(ext_ted_router(resource->neighbor), router);
	failure.self = ext_ted_beside(ext_ted_router(ext_router_id), failure.neighbor);
	if (!peer || failure.self == EXT_TED_NONE)
		return failure;

	ext_ted_each_edge (edge, failure.self)
		darr_foreach_p (peer->links, link)
			if (edge->network && link->ifindex == resource->ifindex &&
			    ext_edge_is_over(edge, peer, link))
				failure.network = edge->network;
	return failure;
}

struct ext_peer *failure_first_hop(const struct failure *failure, const struct ext_ted_edge *edge,
				   struct ext_nexthop *nexthop)
{
	const struct ext_link *link;

	ext_peer_each (peer) {
		darr_foreach_p (peer->links, link) {
			const struct ext_interface *interface =
				failure->mtu ? ext_interface_by_index(link->ifindex) : NULL;

			if (peer->untrusted || (interface && interface->mtu < failure->mtu))
				continue;
			if ((link->ifindex == failure->resource->ifindex &&
			     failure->caution != AVOID_NEIGHBOR) ||
			    !ext_edge_is_over(edge, peer, link) ||
			    ext_ted_link_has_failed(peer->id, link->ifindex))
				continue;
			*nexthop = (struct ext_nexthop){ .gateway = link->gateway,
							 .ifindex = link->ifindex };
			return peer;
		}
	}
	return NULL;
}

static bool avoids_network(const struct failure *failure)
{
	return failure->network && failure->caution == AVOID_NETWORK;
}

bool failure_spares(const struct ext_ted_edge *edge, const void *arg)
{
	const struct failure *failure = arg;
	struct ext_nexthop nexthop;

	if (edge->to == failure->neighbor && !failure->for_link)
		return false;
	if (avoids_network(failure) && edge->network == failure->network)
		return false;
	return edge->from != failure->self || failure_first_hop(failure, edge, &nexthop);
}

static bool is_clear_router(const struct failure *failure, uint32_t router)
{
	return router != failure->self && (failure->for_link || router != failure->neighbor);
}

static bool is_clear(const struct ext_ted_edge *edge, const void *arg)
{
	const struct failure *failure = arg;

	return is_clear_router(failure, edge->to) &&
	       !(avoids_network(failure) && edge->network == failure->network);
}

bool failure_is_avoided(const struct failure *failure, uint32_t from, uint32_t to)
{
	if (ext_spf_has_one_area() && !avoids_network(failure) && failure->self != EXT_TED_NONE &&
	    failure->neighbor != EXT_TED_NONE)
		return is_clear_router(failure, from) &&
		       !ext_spf_may_cross(from, to, failure->self) &&
		       (failure->for_link || !ext_spf_may_cross(from, to, failure->neighbor));
	return is_clear_router(failure, from) && ext_spf_keeps_to(from, to, is_clear, failure);
}
