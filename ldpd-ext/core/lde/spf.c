// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Shortest paths in lde. lib/cspf can leave out neither a router nor a link, and gives one
 * path where a repair must know of all that the IGP may take.
 */

#include <zebra.h>

#include "lib/darr.h"
#include "lib/typesafe.h"

#include "ldpd/ext/core/lde/graph.h"
#include "ldpd/ext/core/lde/spf.h"

#define UNREACHED UINT64_MAX

PREDECL_HEAP(frontier);

struct visit {
	struct frontier_item item;
	uint64_t distance;
	const struct ext_ted_edge *last;
	/* It has a route within the destination's area, and takes no other however short. */
	bool intra_area;
};

static int visit_cmp(const struct visit *a, const struct visit *b)
{
	return a->distance != b->distance ? numcmp(a->distance, b->distance) : numcmp(a, b);
}

DECLARE_HEAP(frontier, struct visit, item, visit_cmp);

/* Both are darrs by router, made when first needed. */
static const struct ext_ted_edge ***arrivals; /* darrs of the edges that end there */
static struct visit **trees;		      /* of every router's way to it */

static struct visit *tree_new(uint32_t root, struct frontier_head *frontier)
{
	struct visit *tree = XCALLOC(MTYPE_TED, ext_ted_size() * sizeof(*tree));

	for (size_t i = 0; i < ext_ted_size(); i++)
		tree[i].distance = i == root ? 0 : UNREACHED;
	frontier_init(frontier);
	frontier_add(frontier, &tree[root]);
	return tree;
}

static void relax(struct frontier_head *frontier, const struct visit *near, struct visit *far,
		  const struct ext_ted_edge *edge)
{
	if (near->distance + edge->metric >= far->distance)
		return;
	if (far->last)
		frontier_del(frontier, far);
	far->distance = near->distance + edge->metric;
	far->last = edge;
	frontier_add(frontier, far);
}

static void find_arrivals(void)
{
	darr_append_nz(arrivals, ext_ted_size());
	darr_append_nz(trees, ext_ted_size());
	for (uint32_t router = 0; router < ext_ted_size(); router++)
		ext_ted_each_edge (edge, router)
			darr_push(arrivals[edge->to], edge);
}

/* Backwards from the destination: first within its area, and then on from the area's routers */
static struct visit *tree_towards(uint32_t to)
{
	const struct ext_ted_edge **edge;
	struct frontier_head frontier;
	struct visit *tree, *near;

	if (!arrivals)
		find_arrivals();
	if (trees[to])
		return trees[to];

	tree = trees[to] = tree_new(to, &frontier);
	while ((near = frontier_pop(&frontier))) {
		near->intra_area = true;
		darr_foreach_p (arrivals[near - tree], edge)
			if ((*edge)->area == ext_ted_area(to))
				relax(&frontier, near, &tree[(*edge)->from], *edge);
	}

	for (size_t i = 0; i < ext_ted_size(); i++)
		if (tree[i].intra_area)
			frontier_add(&frontier, &tree[i]);
	while ((near = frontier_pop(&frontier)))
		darr_foreach_p (arrivals[near - tree], edge)
			if (!tree[(*edge)->from].intra_area)
				relax(&frontier, near, &tree[(*edge)->from], *edge);
	frontier_fini(&frontier);
	return tree;
}

bool ext_spf_is_next_hop(const struct ext_ted_edge *edge, uint32_t to)
{
	const struct visit *tree = tree_towards(to), *near = &tree[edge->from],
			   *far = &tree[edge->to];

	return far->distance != UNREACHED && far->distance + edge->metric == near->distance &&
	       (!near->intra_area || edge->area == ext_ted_area(to));
}

uint64_t ext_spf_distance(uint32_t from, uint32_t to)
{
	return tree_towards(to)[from].distance;
}

uint32_t *ext_spf_exits(uint32_t from, const struct ext_prefix *prefix)
{
	struct ext_ted_offer *offers = ext_ted_offers(prefix, from), *offer;
	uint64_t least = UNREACHED;
	uint32_t *exits = NULL;

	darr_foreach_p (offers, offer) {
		uint64_t distance = ext_spf_distance(from, offer->router);

		if (distance == UNREACHED || distance + offer->metric > least)
			continue;
		if (distance + offer->metric < least)
			darr_reset(exits);
		least = distance + offer->metric;
		darr_push_mt(exits, offer->router, MTYPE_TED);
	}
	darr_free(offers);
	return exits;
}

bool ext_spf_keeps_to(uint32_t from, uint32_t to, ext_ted_filter *allowed, const void *arg)
{
	bool *seen = XCALLOC(MTYPE_TED, ext_ted_size()), keeps = true;
	uint32_t *queue = NULL;

	darr_push(queue, from);
	for (size_t i = 0; keeps && i < darr_len(queue); i++) {
		uint32_t router = queue[i];

		ext_ted_each_edge (edge, router) {
			if (!ext_spf_is_next_hop(edge, to))
				continue;
			keeps = keeps && allowed(edge, arg);
			if (!seen[edge->to])
				darr_push(queue, edge->to);
			seen[edge->to] = true;
		}
	}
	darr_free(queue);
	XFREE(MTYPE_TED, seen);
	return keeps;
}

const struct ext_ted_edge **ext_spf_path(uint32_t from, uint32_t to, ext_ted_filter *allowed,
					 const void *arg)
{
	const struct ext_ted_edge **path = NULL;
	struct frontier_head frontier;
	struct visit *tree = tree_new(from, &frontier), *near;

	while ((near = frontier_pop(&frontier)))
		ext_ted_each_edge (edge, near - tree)
			if (allowed(edge, arg))
				relax(&frontier, near, &tree[edge->to], edge);
	frontier_fini(&frontier);

	for (; tree[to].last; to = tree[to].last->from)
		*darr_insert(path, 0) = tree[to].last;
	XFREE(MTYPE_TED, tree);
	return path;
}

void ext_spf_forget(void)
{
	for (size_t i = 0; i < darr_len(arrivals); i++) {
		darr_free(arrivals[i]);
		XFREE(MTYPE_TED, trees[i]);
	}
	darr_free(arrivals);
	darr_free(trees);
}
