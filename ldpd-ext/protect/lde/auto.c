// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * "bypass auto": the shortest path that avoids the failure, as a stack of labels.
 * The other routers have not converged when it is used, so each label leads only
 * as far as all of the IGP's present paths stay clear of the failure.
 */

#include <zebra.h>

#include "lib/darr.h"

#include "ldpd/ext/core/lde/interface.h"
#include "ldpd/ext/core/lde/rib.h"
#include "ldpd/ext/core/lde/spf.h"
#include "ldpd/ext/dwl/lde/lookup.h"
#include "ldpd/ext/protect/lde/protect.h"

/* How far a bypass keeps from a protected link that is a broadcast network, the farthest first */
enum caution {
	AVOID_NETWORK,
	AVOID_OWN_PORT,
	/* This still protects against the neighbor's failure. */
	AVOID_NEIGHBOR,
};

struct problem {
	const struct resource *resource;
	uint32_t self, neighbor;
	bool for_link;
	uint32_t network; /* or 0 */
	enum caution caution;
	uint32_t mtu; /* the least, for the first link */
};

static char why[224];

/* Whether the edge, which leaves this router, may be the link of this adjacency */
static bool is_over(const struct ext_ted_edge *edge, const struct ext_peer *peer,
		    const struct ext_link *link)
{
	if (edge->remote.family == link->gateway.family)
		return ext_prefix_cmp(&link->gateway, &edge->remote) == 0;
	return ext_ted_beside(ext_ted_router(peer->id), edge->to) == edge->to;
}

/* In the graph that the router given is in, if one is given */
static struct problem problem_of(const struct resource *resource, bool for_link, uint32_t router)
{
	struct problem problem = { resource, .for_link = for_link };
	const struct ext_peer *peer = ext_peer_by_id(resource->neighbor);
	const struct ext_link *link;

	problem.neighbor = ext_ted_beside(ext_ted_router(resource->neighbor), router);
	problem.self = ext_ted_beside(ext_ted_router(ext_router_id), problem.neighbor);
	if (!peer || problem.self == EXT_TED_NONE)
		return problem;

	ext_ted_each_edge (edge, problem.self)
		darr_foreach_p (peer->links, link)
			if (edge->network && link->ifindex == resource->ifindex &&
			    is_over(edge, peer, link))
				problem.network = edge->network;
	return problem;
}

/* The LDP neighbor at the far end of one of our own links */
static struct ext_peer *first_hop(const struct problem *problem, const struct ext_ted_edge *edge,
				  struct ext_nexthop *nexthop)
{
	const struct ext_link *link;

	ext_peer_each (peer) {
		darr_foreach_p (peer->links, link) {
			const struct ext_interface *interface =
				problem->mtu ? ext_interface_by_index(link->ifindex) : NULL;

			if (interface && interface->mtu < problem->mtu)
				continue;
			if ((link->ifindex == problem->resource->ifindex &&
			     problem->caution != AVOID_NEIGHBOR) ||
			    !is_over(edge, peer, link) ||
			    ext_ted_link_has_failed(peer->id, link->ifindex))
				continue;
			*nexthop = (struct ext_nexthop){ .gateway = link->gateway,
							 .ifindex = link->ifindex };
			return peer;
		}
	}
	return NULL;
}

static bool avoids_network(const struct problem *problem)
{
	return problem->network && problem->caution == AVOID_NETWORK;
}

static bool avoids_failure(const struct ext_ted_edge *edge, const void *arg)
{
	const struct problem *problem = arg;
	struct ext_nexthop nexthop;

	if (edge->to == problem->neighbor && !problem->for_link)
		return false;
	if (avoids_network(problem) && edge->network == problem->network)
		return false;
	return edge->from != problem->self || first_hop(problem, edge, &nexthop);
}

static bool is_clear_router(const struct problem *problem, uint32_t router)
{
	return router != problem->self && (problem->for_link || router != problem->neighbor);
}

static bool is_clear(const struct ext_ted_edge *edge, const void *arg)
{
	const struct problem *problem = arg;

	return is_clear_router(problem, edge->to) &&
	       !(avoids_network(problem) && edge->network == problem->network);
}

static bool is_safe(const struct problem *problem, uint32_t from, uint32_t to)
{
	return is_clear_router(problem, from) && ext_spf_keeps_to(from, to, is_clear, problem);
}

/* A router that the topology does not have is taken on trust, and so is a broadcast network. */
bool bypass_strays(const struct resource *resource, bool for_link, const struct ext_path *path,
		   const struct ext_nexthop *nexthop)
{
	const struct ext_peer *peer = ext_peer_by_address(&nexthop->gateway);
	uint32_t from = peer ? ext_ted_router(peer->id) : ext_ted_owner(&nexthop->gateway);

	for (size_t i = ext_path_own_hops(path); i < darr_len(path->hops); i++) {
		uint32_t to = ext_ted_owner(&path->hops[i].prefix);
		struct problem problem = problem_of(resource, for_link, to);

		problem.caution = AVOID_OWN_PORT;
		from = ext_ted_beside(from, to);
		if (path->hops[i].loose && problem.self != EXT_TED_NONE &&
		    problem.neighbor != EXT_TED_NONE && from != EXT_TED_NONE &&
		    to != EXT_TED_NONE && !is_safe(&problem, from, to))
			return true;
		from = to;
	}
	return false;
}

/* Our own neighbor has told us its label, so the first need not be a DWL. */
static uint32_t label_for_router(uint32_t router, const struct ext_peer *reader)
{
	const struct ext_prefix *prefix = ext_ted_loopback(router);
	struct fec_node *fn = prefix->family ? ext_plain_fec(prefix) : NULL;
	struct dwl_segment segment;

	if (reader)
		return fn ? ext_plain_received(fn, reader) : NO_LABEL;
	return dwl_lookup(prefix, false, &segment) ? NO_LABEL : segment.label;
}

/* From the end of edge *at, as far as one label leads. Moves *at to the edge that ends there. */
static uint32_t next_segment(const struct problem *problem, const struct ext_ted_edge **path,
			     size_t *at, const struct ext_peer *reader)
{
	uint32_t from = path[*at]->to, label;
	struct dwl_segment segment;

	for (size_t end = darr_len(path) - 1; end > *at; end--) {
		label = is_safe(problem, from, path[end]->to)
				? label_for_router(path[end]->to, reader)
				: NO_LABEL;
		if (IS_MPLS_UNRESERVED_LABEL(label)) {
			*at = end;
			return label;
		}
	}

	++*at;
	if (!dwl_lookup(&path[*at]->remote, true, &segment) && segment.by_link)
		return segment.label;
	return NO_LABEL;
}

static const char *build_stack(const struct problem *problem, const struct ext_ted_edge **path,
			       struct ext_nexthop *nexthop)
{
	const struct ext_peer *reader = first_hop(problem, path[0], nexthop);

	for (size_t at = 0; at + 1 < darr_len(path); reader = NULL) {
		uint32_t label = next_segment(problem, path, &at, reader);
		struct in_addr router = ext_ted_id(path[at]->to);

		if (label == NO_LABEL && is_safe(problem, path[at]->from, path[at]->to))
			snprintfrr(why, sizeof(why), "the way round needs a DWL for %pLP",
				   ext_ted_loopback(path[at]->to));
		else if (label == NO_LABEL && !path[at]->remote.family)
			snprintfrr(
				why, sizeof(why),
				"the way round needs a label for the link from %pLA to %pI4, which has no address in the IGP",
				ext_ted_loopback(path[at]->from), &router);
		else if (label == NO_LABEL)
			snprintfrr(why, sizeof(why),
				   "the way round needs \"bind lm-address %pLA\" on %pI4",
				   &path[at]->remote, &router);
		else if (!ext_nexthop_add_label(nexthop, label))
			strlcpy(why, "the way round needs more labels than zebra can push",
				sizeof(why));
		else
			continue;
		return why;
	}
	return NULL;
}

static const char *solve(const struct problem *problem, uint32_t target, struct in_addr merge,
			 struct ext_nexthop *nexthop)
{
	const struct ext_ted_edge **path = ext_spf_path(problem->self, target, avoids_failure,
							problem);
	const char *reason;

	if (!path) {
		snprintfrr(why, sizeof(why), "every path to %pI4 needs the %s", &merge,
			   problem->for_link ? "link" : "neighbor");
		return why;
	}
	reason = build_stack(problem, path, nexthop);
	darr_free(path);
	return reason;
}

const char *bypass_compute(const struct resource *resource, struct in_addr merge, uint32_t mtu,
			   struct ext_nexthop *nexthop)
{
	struct problem problem = problem_of(resource, IPV4_ADDR_SAME(&merge, &resource->neighbor),
					    EXT_TED_NONE);
	uint32_t target = ext_ted_beside(ext_ted_router(merge), problem.neighbor);
	enum caution least = !problem.network	? AVOID_NETWORK
			     : problem.for_link ? AVOID_OWN_PORT
						: AVOID_NEIGHBOR;
	const char *reason;

	if (!ext_ted_size())
		return "no OSPF or IS-IS here gives a topology; "
		       "none needs \"mpls-te export\" for that";
	if (problem.self == EXT_TED_NONE || problem.neighbor == EXT_TED_NONE ||
	    target == EXT_TED_NONE) {
		snprintfrr(why, sizeof(why), "%pI4 is not in the IGP's topology",
			   problem.neighbor == EXT_TED_NONE ? &resource->neighbor
			   : target == EXT_TED_NONE	    ? &merge
							    : &ext_router_id);
		return why;
	}

	problem.mtu = mtu;
	while ((reason = solve(&problem, target, merge, nexthop)) && problem.caution < least)
		problem.caution++;
	return reason;
}
