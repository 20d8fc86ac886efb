// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Shortest paths in lde. lib/cspf can leave out neither a router nor a link,
 * and gives one path at a time where a repair needs distances.
 */

#include <zebra.h>

#include "lib/darr.h"
#include "lib/typesafe.h"

#include "ldpd/ext/core/lde/ted.h"

DEFINE_MTYPE_STATIC(LDP_EXT, TED, "Topology");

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

static struct ext_ted_counts counts;
static void *snapshot;
static const struct in_addr *ids;
static const struct ext_ted_edge *edges;
static const struct ext_ted_host *hosts;
/* By router: its first edge, and its tree once that has been asked for */
static const struct ext_ted_edge **first_edges;
static struct visit **trees;
static uint32_t users;

void ext_ted_want(const struct ext_feature *feature, bool want)
{
	bool before = users, any;

	COND_FLAG(users, ext_feature_bit(feature), want);
	any = users;
	if (any != before)
		ext_ipc_send(PROC_MAIN, EXT_IPC_WANT_TED, &any, sizeof(any));
}

uint32_t ext_ted_router(struct in_addr id)
{
	struct ext_prefix address;

	ext_prefix_set_host(&address, AF_INET, &id);
	return ext_ted_owner(&address);
}

static int host_cmp(const void *a, const void *b)
{
	return ext_prefix_cmp(a, b);
}

uint32_t ext_ted_owner(const struct ext_prefix *address)
{
	const struct ext_ted_host *host = counts.hosts ? bsearch(address, hosts, counts.hosts,
								 sizeof(*hosts), host_cmp)
						       : NULL;

	return host ? host->router : EXT_TED_NONE;
}

struct in_addr ext_ted_id(uint32_t router)
{
	return ids[router];
}

const struct ext_ted_edge *ext_ted_next_edge(uint32_t router, const struct ext_ted_edge *after)
{
	if (!after)
		return first_edges[router];
	return after + 1 < edges + counts.edges && after[1].from == router ? after + 1 : NULL;
}

static struct visit *dijkstra(uint32_t root, ext_ted_filter *allowed, const void *arg)
{
	struct visit *tree = XCALLOC(MTYPE_TED, counts.routers * sizeof(*tree)), *near;
	struct frontier_head frontier;

	for (size_t i = 0; i < counts.routers; i++)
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

void ext_ted_fini(void)
{
	for (size_t i = 0; i < counts.routers; i++)
		XFREE(MTYPE_TED, trees[i]);
	XFREE(MTYPE_TED, trees);
	XFREE(MTYPE_TED, first_edges);
	XFREE(MTYPE_TED, snapshot);
	memset(&counts, 0, sizeof(counts));
}

void ext_ted_store(const void *data, size_t size)
{
	ext_ted_fini();
	snapshot = memcpy(XMALLOC(MTYPE_TED, size), data, size);
	memcpy(&counts, snapshot, sizeof(counts));
	ids = (const struct in_addr *)((struct ext_ted_counts *)snapshot + 1);
	edges = (const struct ext_ted_edge *)(ids + counts.routers);
	hosts = (const struct ext_ted_host *)(edges + counts.edges);

	trees = XCALLOC(MTYPE_TED, (counts.routers + 1) * sizeof(void *));
	first_edges = XCALLOC(MTYPE_TED, (counts.routers + 1) * sizeof(void *));
	for (size_t i = counts.edges; i-- > 0;)
		first_edges[edges[i].from] = &edges[i];
}
