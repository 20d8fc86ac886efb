// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Loop-free alternates (RFC 5286): other neighbors whose own paths to a FEC avoid the failure, and
 * whose label for it we already hold.
 */

#include <zebra.h>

#include "lib/darr.h"

#include "ldpd/ext/core/lde/rib.h"
#include "ldpd/ext/dwl/lde/lookup.h"
#include "ldpd/ext/protect/lde/failure.h"

#define NOT_YET UINT8_MAX

/*
 * An overloaded router, or one beyond a link of the highest metric, is no alternate (section 3.5).
 */
static bool is_last_resort(const struct ext_ted_edge *edge)
{
	bool open = false;

	ext_ted_each_edge (back, edge->to)
		open |= back->to == edge->from && back->metric < UINT16_MAX;
	return !open || edge->metric == UINT16_MAX;
}

static enum coverage coverage_towards(struct failure failure, uint32_t from, uint32_t exit)
{
	failure.for_link = false;
	if (failure_is_avoided(&failure, from, exit))
		return COVERAGE_NODE;
	failure.for_link = true;
	return failure_is_avoided(&failure, from, exit) ? COVERAGE_LINK : COVERAGE_NONE;
}

/*
 * A prefix that the topology lacks lies behind one of the border routers that we reach through the
 * neighbor. If an alternate avoids the failure on its way to each, any exit that it prefers does
 * too.
 */
static enum coverage coverage_beyond(const struct failure *failure, const struct ext_ted_edge *edge)
{
	enum coverage coverage = COVERAGE_NODE;
	bool any = false;

	ext_ted_each_edge (own, failure->self) {
		for (uint32_t exit = 0; own->to == failure->neighbor && exit < ext_ted_size();
		     exit++) {
			if (!ext_ted_is_border(exit) || !ext_spf_is_next_hop(own, exit))
				continue;
			any = true;
			coverage = MIN(coverage,
				       own->area == edge->area
					       ? coverage_towards(*failure, edge->to, exit)
					       : COVERAGE_NONE);
		}
	}
	return any ? coverage : COVERAGE_NONE;
}

/*
 * By one of our own edges. An exit of EXT_TED_NONE stands for the prefixes that the topology lacks.
 */
static enum coverage coverage_by(struct resource *resource, const struct failure *failure,
				 const struct ext_ted_edge *edge, uint32_t exit)
{
	size_t at = (size_t)(edge - ext_ted_next_edge(failure->self, NULL)) * (ext_ted_size() + 1) +
		    (uint32_t)(exit + 1);

	if (resource->alternates_version != ext_ted_version ||
	    resource->alternates_self != failure->self)
		darr_reset(resource->alternates);
	resource->alternates_version = ext_ted_version;
	resource->alternates_self = failure->self;
	while (darr_len(resource->alternates) <= at)
		darr_push_mt(resource->alternates, NOT_YET, MTYPE_PROTECT);
	if (resource->alternates[at] == NOT_YET)
		resource->alternates[at] = exit == EXT_TED_NONE
						   ? coverage_beyond(failure, edge)
						   : coverage_towards(*failure, edge->to, exit);
	return resource->alternates[at];
}

static void judge(struct resource *resource, const struct failure *failure,
		  const struct ext_ted_edge *edge, const struct ext_prefix *prefix,
		  struct alternate *alternate, uint64_t *distance)
{
	uint32_t *exits = ext_spf_exits(edge->to, prefix), *exit;

	*distance = edge->metric + (darr_len(exits) ? ext_spf_distance(edge->to, exits[0]) : 0);
	alternate->coverage = darr_len(exits) ? COVERAGE_NODE
					      : coverage_by(resource, failure, edge, EXT_TED_NONE);
	darr_foreach_p (exits, exit)
		alternate->coverage = MIN(alternate->coverage,
					  coverage_by(resource, failure, edge, *exit));
	darr_free(exits);
}

/* The egress of a DWL need not take labelled packets on its loopback. */
static uint32_t label_from(const struct ext_peer *peer, const struct ext_fec_key *key)
{
	uint32_t label = ext_fec_label_from(key, peer);

	return dwl_in_range(label) && !key->via.family && ext_prefix_is_host(&key->prefix) &&
			       ext_peer_has_address(peer, &key->prefix)
		       ? MPLS_LABEL_IMPLICIT_NULL
		       : label;
}

struct alternate alternate_find(struct resource *resource, const struct ext_fec_key *key)
{
	const struct fec_node *fn = key->via.family ? ext_route_match(&key->via)
						    : ext_route_find(&key->prefix);
	const struct fec_nh *fnh = fn ? LIST_FIRST(&fn->nexthops) : NULL;
	uint32_t self = fnh ? ext_ted_router_in(fnh->route_type, ext_router_id) : EXT_TED_NONE;
	struct alternate best = {}, each;
	uint64_t least = 0, distance;
	struct ext_nexthop nexthop;
	struct ext_prefix prefix;
	struct failure failure;

	resource->uses_ted = true;
	if (self == EXT_TED_NONE)
		return best;
	failure = failure_of(resource, true, self);
	ext_route_prefix(fn, &prefix);
	ext_ted_each_edge (edge, self) {
		const struct ext_peer *peer;

		if (failure.neighbor == EXT_TED_NONE || edge->to == failure.neighbor ||
		    !failure_spares(edge, &failure) || is_last_resort(edge))
			continue;
		peer = failure_first_hop(&failure, edge, &nexthop);
		each = (struct alternate){ peer->id, label_from(peer, key) };
		if (each.label != NO_LABEL)
			judge(resource, &failure, edge, &prefix, &each, &distance);
		if (each.coverage > best.coverage ||
		    (each.coverage && each.coverage == best.coverage && distance < least)) {
			best = each;
			least = distance;
		}
	}
	return best;
}

const char *alternate_link(const struct resource *resource, struct in_addr id,
			   struct ext_nexthop *nexthop)
{
	struct failure failure = failure_of(resource, true, ext_ted_router(id));
	const struct ext_ted_edge *best = NULL;

	if (failure.self != EXT_TED_NONE)
		ext_ted_each_edge (edge, failure.self)
			if (edge->to == ext_ted_beside(ext_ted_router(id), failure.self) &&
			    failure_spares(edge, &failure) &&
			    (!best || edge->metric < best->metric))
				best = edge;
	return best && failure_first_hop(&failure, best, nexthop)
		       ? NULL
		       : "the loop-free neighbor has no link of its own";
}
