// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * "bypass auto": the shortest path that avoids the failure, as a stack of labels.
 * The other routers have not converged when it is used, so each label leads only
 * as far as all of the IGP's present paths stay clear of the failure.
 */

#include <zebra.h>

#include "lib/darr.h"

#include "ldpd/ext/dwl/lde/lookup.h"
#include "ldpd/ext/protect/lde/failure.h"

static char why[224];

/* It can judge only the routers that the topology has, and not a broadcast network. */
bool bypass_strays(const struct resource *resource, bool for_link, const struct ext_path *path,
		   const struct ext_nexthop *nexthop)
{
	const struct ext_peer *peer = ext_peer_by_address(&nexthop->gateway);
	uint32_t from = peer ? ext_ted_router(peer->id) : ext_ted_owner(&nexthop->gateway);

	for (size_t i = ext_path_own_hops(path); i < darr_len(path->hops); i++) {
		uint32_t to = ext_ted_owner(&path->hops[i].prefix);
		struct failure failure = failure_of(resource, for_link, to);

		failure.caution = AVOID_OWN_PORT;
		from = ext_ted_beside(from, to);
		if (path->hops[i].loose && failure.self != EXT_TED_NONE &&
		    failure.neighbor != EXT_TED_NONE && from != EXT_TED_NONE &&
		    to != EXT_TED_NONE && !failure_is_avoided(&failure, from, to))
			return true;
		from = to;
	}
	return false;
}

static bool leads_clear(const struct ext_ted_edge *const *first,
			const struct ext_ted_edge *const *last, const void *failure)
{
	return failure_is_avoided(failure, (*first)->from, (*last)->to);
}

static const char *build_stack(const struct failure *failure, const struct ext_ted_edge **path,
			       struct way *way)
{
	return dwl_pin(&(struct dwl_pinning){ "the way round", path, leads_clear, failure,
					      failure_first_hop(failure, path[0], &way->nexthop),
					      &way->nexthop, way->waypoints });
}

/* RFC 5286: a neighbor off the shortest way round may reach the target with its own label. */
static bool try_neighbors(const struct failure *failure, uint32_t target, struct way *way)
{
	const struct ext_prefix *loopback = ext_ted_loopback(target);

	ext_ted_each_edge (edge, failure->self) {
		const struct ext_peer *peer = failure_spares(edge, failure)
						      ? failure_first_hop(failure, edge,
									  &way->nexthop)
						      : NULL;
		uint32_t label = peer ? ext_fec_label_from(&(struct ext_fec_key){ *loopback }, peer)
				      : NO_LABEL;

		if (IS_MPLS_UNRESERVED_LABEL(label) &&
		    failure_is_avoided(failure, edge->to, target)) {
			way->waypoints[0] = (struct dwl_waypoint){ ext_ted_id(target), *loopback };
			return ext_nexthop_add_label(&way->nexthop, label);
		}
	}
	return false;
}

static const char *solve(const struct failure *failure, uint32_t target, struct in_addr merge,
			 struct way *way)
{
	const struct ext_ted_edge **path = ext_spf_path(failure->self, target, failure_spares,
							failure);
	const char *reason;

	if (!path) {
		snprintfrr(why, sizeof(why), "every path to %pI4 needs the %s", &merge,
			   failure->for_link ? "link" : "neighbor");
		return why;
	}
	reason = build_stack(failure, path, way);
	darr_free(path);
	return reason && !try_neighbors(failure, target, way) ? reason : NULL;
}

const char *bypass_compute(const struct resource *resource, struct in_addr merge, uint32_t mtu,
			   struct way *way)
{
	struct failure failure = failure_of(resource, IPV4_ADDR_SAME(&merge, &resource->neighbor),
					    EXT_TED_NONE);
	uint32_t target = ext_ted_beside(ext_ted_router(merge), failure.neighbor);
	enum caution least = !failure.network	? AVOID_NETWORK
			     : failure.for_link ? AVOID_OWN_PORT
						: AVOID_NEIGHBOR;
	const char *reason;

	if (!ext_ted_size())
		return "no OSPF or IS-IS here gives a topology; "
		       "none needs \"mpls-te export\" for that";
	if (failure.self == EXT_TED_NONE || failure.neighbor == EXT_TED_NONE ||
	    target == EXT_TED_NONE) {
		snprintfrr(why, sizeof(why), "%pI4 is not in the IGP's topology",
			   failure.neighbor == EXT_TED_NONE ? &resource->neighbor
			   : target == EXT_TED_NONE	    ? &merge
							    : &ext_router_id);
		return why;
	}

	failure.mtu = mtu;
	while ((reason = solve(&failure, target, merge, way)) && failure.caution < least)
		failure.caution++;
	return reason;
}

/*
 * What this router lacks for the moment is no sign, since its own way there may have been the
 * failed one.
 */
static bool has_other_label(const struct dwl_waypoint *waypoint, const struct ext_peer *reader,
			    uint32_t label)
{
	struct dwl_segment segment;

	if (reader && !waypoint->by_link)
		return ext_fec_label_from(&(struct ext_fec_key){ waypoint->prefix }, reader) !=
		       label;
	return !dwl_lookup(&waypoint->prefix, waypoint->by_link, &segment) &&
	       segment.label != label;
}

bool bypass_still_leads(const struct resource *resource, bool for_link, const struct way *way)
{
	const struct ext_peer *peer = ext_peer_by_address(&way->nexthop.gateway);
	uint32_t from = peer ? ext_ted_router(peer->id) : EXT_TED_NONE;
	struct failure failure = failure_of(resource, for_link, from);

	failure.self = ext_ted_beside(ext_ted_router(ext_router_id), from);
	failure.caution = AVOID_OWN_PORT;
	for (size_t i = 0; i < way->nexthop.label_count; i++) {
		const struct dwl_waypoint *waypoint = &way->waypoints[i];
		uint32_t to = ext_ted_beside(ext_ted_router(waypoint->router), from);

		if (from == EXT_TED_NONE ||
		    has_other_label(waypoint, i ? NULL : peer, way->nexthop.labels[i]))
			return false;
		if (to != EXT_TED_NONE &&
		    !(waypoint->by_link
			      ? ext_ted_has_link_to(from, &waypoint->prefix, &(uint32_t){ 0 })
			      : failure_is_avoided(&failure, from, to)))
			return false;
		from = to;
	}
	return true;
}
