// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Shortest paths in lde. lib/cspf can leave out neither a router nor a link,
 * and gives one path at a time where a repair needs distances.
 */

#include <zebra.h>

#include "lib/darr.h"
#include "lib/typesafe.h"

#include "ldpd/ext/core/lde/graph.h"

PREDECL_HEAP(frontier);

struct visit {
	struct frontier_item item;
	uint64_t distance;
	const struct ext_ted_edge *last;
};

static int visit_cmp(const struct visit *a, const struct visit *b)
{
	return a->distance != b->distance ? numcmp(a->distance, b->distance) : numcmp(a, b);
}

DECLARE_HEAP(frontier, struct visit, item, visit_cmp);

static struct ext_graph graph;
/* By router: its tree, once that has been asked for */
static struct visit **trees;

#define each_with(entry, wanted)                                                                   \
	for (const struct ext_graph_prefix *entry = first_with(wanted); entry;                     \
	     entry = next_with(entry))

static const struct ext_graph_prefix *first_with(const struct ext_prefix *prefix)
{
	size_t low = 0, high = darr_len(graph.prefixes);

	while (low < high) {
		size_t middle = (low + high) / 2;

		if (ext_prefix_cmp(&graph.prefixes[middle].prefix, prefix) < 0)
			low = middle + 1;
		else
			high = middle;
	}
	return low < darr_len(graph.prefixes) &&
			       ext_prefix_cmp(&graph.prefixes[low].prefix, prefix) == 0
		       ? &graph.prefixes[low]
		       : NULL;
}

static const struct ext_graph_prefix *next_with(const struct ext_graph_prefix *entry)
{
	return entry < darr_last(graph.prefixes) &&
			       ext_prefix_cmp(&entry[1].prefix, &entry->prefix) == 0
		       ? entry + 1
		       : NULL;
}

static bool in_one_graph(uint32_t router, uint32_t other)
{
	return graph.routers[router].source == graph.routers[other].source;
}

bool ext_ted_is_empty(void)
{
	return !graph.routers;
}

uint32_t ext_ted_owner(const struct ext_prefix *address)
{
	const struct ext_graph_prefix *best = ext_prefix_is_host(address) ? first_with(address)
									  : NULL;

	if (!best)
		return EXT_TED_NONE;
	each_with(rival,
		  address) if (rival->router != best->router && rival->rank == best->rank &&
			       rival->metric == best->metric &&
			       in_one_graph(rival->router, best->router)) return EXT_TED_NONE;
	return best->router;
}

uint32_t ext_ted_router(struct in_addr id)
{
	struct ext_prefix address;

	ext_prefix_set_host(&address, AF_INET, &id);
	return ext_ted_owner(&address);
}

uint32_t ext_ted_beside(uint32_t router, uint32_t other)
{
	struct ext_prefix id;

	if (router == EXT_TED_NONE || other == EXT_TED_NONE || in_one_graph(router, other))
		return router;
	ext_prefix_set_host(&id, AF_INET, &graph.routers[router].id);
	each_with(entry, &id) if (in_one_graph(entry->router, other)) return entry->router;
	return EXT_TED_NONE;
}

struct in_addr ext_ted_id(uint32_t router)
{
	return graph.routers[router].id;
}

const struct ext_prefix *ext_ted_loopback(uint32_t router)
{
	return &graph.routers[router].loopback;
}

const struct ext_ted_edge *ext_ted_next_edge(uint32_t router, const struct ext_ted_edge *after)
{
	size_t at = after ? (size_t)(after - graph.edges) + 1 : graph.routers[router].first_edge;

	return at < darr_len(graph.edges) && graph.edges[at].from == router ? &graph.edges[at]
									    : NULL;
}

bool ext_ted_link_has_failed(struct in_addr neighbor, ifindex_t ifindex)
{
	uint32_t router = ext_ted_router(neighbor);
	const struct ext_graph_port *port;
	bool runs = false;

	darr_foreach_p (graph.ports, port) {
		if (router == EXT_TED_NONE || port->ifindex != ifindex ||
		    port->source != graph.routers[router].source)
			continue;
		if (port->neighbor == router)
			return false;
		runs = true;
	}
	return runs;
}

static bool advertises(uint32_t router, const struct ext_prefix *subnet)
{
	each_with(entry, subnet) if (entry->router == router) return true;
	return false;
}

/* Whether it has just one router, or else two that are adjacent */
static bool is_in_use(const struct ext_prefix *subnet)
{
	each_with(entry, subnet)
		ext_ted_each_edge (edge,
				   entry->router) if (advertises(edge->to, subnet)) return true;
	return !next_with(first_with(subnet));
}

/* Where links have no addresses, the two routers at least advertise the same subnet. */
bool ext_ted_has_link_to(uint32_t router, const struct ext_prefix *address, uint32_t *to)
{
	const struct ext_graph_prefix *subnet = NULL;
	uint32_t owner = ext_ted_owner(address);
	struct ext_prefix shorter;
	bool found = false;

	for (int len = address->len - 1; len > 0 && !subnet; len--) {
		ext_prefix_set(&shorter, address->family, address->addr, len);
		subnet = first_with(&shorter);
	}
	*to = owner;
	if (owner == EXT_TED_NONE && !subnet)
		return true;
	if (router == EXT_TED_NONE && subnet)
		return is_in_use(&shorter);
	router = ext_ted_beside(router, owner == EXT_TED_NONE ? subnet->router : owner);
	if (router == EXT_TED_NONE || router == owner)
		return true;

	ext_ted_each_edge (edge, router) {
		if (edge->remote.family == address->family
			    ? ext_prefix_cmp(&edge->remote, address) != 0
		    : owner != EXT_TED_NONE
			    ? edge->to != owner
			    : !advertises(router, &shorter) || !advertises(edge->to, &shorter))
			continue;
		*to = found && *to != edge->to ? EXT_TED_NONE : edge->to;
		if (*to == EXT_TED_NONE)
			return true;
		found = true;
	}
	return found;
}

static struct visit *dijkstra(uint32_t root, ext_ted_filter *allowed, const void *arg)
{
	struct visit *tree = XCALLOC(MTYPE_TED, darr_len(graph.routers) * sizeof(*tree)), *near;
	struct frontier_head frontier;

	for (size_t i = 0; i < darr_len(graph.routers); i++)
		tree[i].distance = i == root ? 0 : EXT_TED_INFINITY;

	frontier_init(&frontier);
	frontier_add(&frontier, &tree[root]);
	while ((near = frontier_pop(&frontier))) {
		ext_ted_each_edge (edge, near - tree) {
			struct visit *far = &tree[edge->to];

			if (near->distance + edge->metric >= far->distance ||
			    (allowed && !allowed(edge, arg)))
				continue;
			if (far->last)
				frontier_del(&frontier, far);
			far->distance = near->distance + edge->metric;
			far->last = edge;
			frontier_add(&frontier, far);
		}
	}
	frontier_fini(&frontier);
	return tree;
}

uint64_t ext_ted_distance(uint32_t from, uint32_t to)
{
	if (!trees[from])
		trees[from] = dijkstra(from, NULL, NULL);
	return trees[from][to].distance;
}

const struct ext_ted_edge **ext_ted_path(uint32_t from, uint32_t to, ext_ted_filter *allowed,
					 const void *arg)
{
	struct visit *tree = dijkstra(from, allowed, arg);
	const struct ext_ted_edge **path = NULL;

	for (; tree[to].last; to = tree[to].last->from)
		*darr_insert(path, 0) = tree[to].last;
	XFREE(MTYPE_TED, tree);
	return path;
}

bool ext_ted_crosses(uint32_t from, uint32_t to, uint32_t network)
{
	const struct ext_ted_edge *edge;

	darr_foreach_p (graph.edges, edge)
		if (edge->network == network && ext_ted_distance(from, edge->from) + edge->metric +
								ext_ted_distance(edge->to, to) <=
							ext_ted_distance(from, to))
			return true;
	return false;
}

void ext_ted_replace(const struct ext_graph *new_graph)
{
	for (size_t i = 0; i < darr_len(graph.routers); i++)
		XFREE(MTYPE_TED, trees[i]);
	XFREE(MTYPE_TED, trees);
	ext_graph_free(&graph);

	graph = *new_graph;
	if (graph.routers)
		trees = XCALLOC(MTYPE_TED, darr_len(graph.routers) * sizeof(void *));
}
