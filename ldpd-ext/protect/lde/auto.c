// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * "bypass auto": the shortest path that avoids the failure, as a stack of labels.
 * The other routers have not converged when it is used, so each label leads only
 * as far as all of the IGP's present paths stay clear of the failure.
 */

#include <zebra.h>

#include "lib/darr.h"

#include "ldpd/ext/core/lde/rib.h"
#include "ldpd/ext/core/lde/ted.h"
#include "ldpd/ext/dwl/lde/lookup.h"
#include "ldpd/ext/protect/lde/protect.h"

#define TED_SETTINGS "\"mpls-te on\", \"mpls-te export\", and link-params on each link"

struct problem {
	const struct resource *resource;
	uint32_t self, neighbor;
	bool for_link;
};

static char why[224];

/* The LDP neighbor at the far end of one of our own links */
static struct ext_peer *first_hop(const struct ext_ted_edge *edge, struct ext_nexthop *nexthop)
{
	const struct ext_link *link;

	ext_peer_each (peer) {
		darr_foreach_p (peer->links, link) {
			if (ext_prefix_cmp(&link->gateway, &edge->remote) != 0)
				continue;
			*nexthop = (struct ext_nexthop){ .gateway = link->gateway,
							 .ifindex = link->ifindex };
			return peer;
		}
	}
	return NULL;
}

static bool avoids_failure(const struct ext_ted_edge *edge, const void *arg)
{
	const struct problem *problem = arg;
	struct ext_nexthop nexthop;

	if (edge->to == problem->neighbor && !problem->for_link)
		return false;
	if (edge->from != problem->self)
		return true;
	return first_hop(edge, &nexthop) &&
	       (edge->to != problem->neighbor || nexthop.ifindex != problem->resource->ifindex);
}

static bool passes_through(uint32_t from, uint32_t to, uint32_t router)
{
	return ext_ted_distance(from, router) + ext_ted_distance(router, to) <=
	       ext_ted_distance(from, to);
}

static bool is_safe(const struct problem *problem, uint32_t from, uint32_t to)
{
	return !passes_through(from, to, problem->self) &&
	       (problem->for_link || !passes_through(from, to, problem->neighbor));
}

/* A router that the topology does not have is taken on trust. */
bool bypass_strays(const struct resource *resource, bool for_link, const struct ext_path *path,
		   const struct ext_nexthop *nexthop)
{
	struct problem problem = { resource, ext_ted_router(ext_router_id),
				   ext_ted_router(resource->neighbor), for_link };
	uint32_t from = ext_ted_owner(&nexthop->gateway);

	if (problem.self == EXT_TED_NONE || problem.neighbor == EXT_TED_NONE)
		return false;
	for (size_t i = ext_path_own_hops(path); i < darr_len(path->hops); i++) {
		uint32_t to = ext_ted_owner(&path->hops[i].prefix);

		if (path->hops[i].loose && from != EXT_TED_NONE && to != EXT_TED_NONE &&
		    ext_ted_distance(from, to) < EXT_TED_INFINITY && !is_safe(&problem, from, to))
			return true;
		from = to;
	}
	return false;
}

/* Our own neighbor has told us its label, so the first need not be a DWL. */
static uint32_t label_for_router(uint32_t router, const struct ext_peer *reader)
{
	struct in_addr id = ext_ted_id(router);
	struct dwl_segment segment;
	struct ext_prefix prefix;
	struct fec_node *fn;

	ext_prefix_set_host(&prefix, AF_INET, &id);
	fn = ext_plain_fec(&prefix);
	if (reader)
		return fn ? ext_plain_received(fn, reader) : NO_LABEL;
	return dwl_lookup(&prefix, false, &segment) ? NO_LABEL : segment.label;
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
	const struct ext_peer *reader = first_hop(path[0], nexthop);

	for (size_t at = 0; at + 1 < darr_len(path); reader = NULL) {
		uint32_t label = next_segment(problem, path, &at, reader);
		struct in_addr router = ext_ted_id(path[at]->to);

		if (label == NO_LABEL && is_safe(problem, path[at]->from, path[at]->to))
			snprintfrr(why, sizeof(why), "the way round needs a DWL for %pI4/32",
				   &router);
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

const char *bypass_compute(const struct resource *resource, struct in_addr merge,
			   struct ext_nexthop *nexthop)
{
	struct problem problem = {
		.resource = resource,
		.self = ext_ted_router(ext_router_id),
		.neighbor = ext_ted_router(resource->neighbor),
		.for_link = IPV4_ADDR_SAME(&merge, &resource->neighbor),
	};
	uint32_t target = ext_ted_router(merge);
	const struct ext_ted_edge **path;
	const char *reason;

	if (problem.self == EXT_TED_NONE || !ext_ted_next_edge(problem.self, NULL))
		return "the IGP exports no topology; it needs " TED_SETTINGS;
	if (problem.neighbor == EXT_TED_NONE || target == EXT_TED_NONE) {
		snprintfrr(why, sizeof(why), "%pI4 is not in the IGP's topology",
			   target == EXT_TED_NONE ? &merge : &resource->neighbor);
		return why;
	}

	path = ext_ted_path(problem.self, target, avoids_failure, &problem);
	if (!path) {
		snprintfrr(why, sizeof(why), "every path to %pI4 needs the %s", &merge,
			   problem.for_link ? "link" : "neighbor");
		return why;
	}
	reason = build_stack(&problem, path, nexthop);
	darr_free(path);
	return reason;
}
