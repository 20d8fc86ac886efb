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

#define UNREACHED	 UINT64_MAX
#define MOST_KEPT_VISITS (1U << 18)

PREDECL_HEAP(frontier);

struct visit {
	struct frontier_item item;
	/* By the IGP's metric, where the distance is by another */
	uint32_t length;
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
static struct visit **trees;		      /* of every router's way to it, or of its own ways */
/*
 * With one area, each router's own shortest paths are those that the packets take. Then a tree is
 * needed only for each router that is asked about, and not for each destination.
 */
static bool one_area;
static size_t tree_count;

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
		  const struct ext_ted_edge *edge, uint32_t weight)
{
	uint64_t distance = near->distance + weight;
	bool nearer = distance < far->distance;

	if (!weight ||
	    (!nearer && (distance > far->distance || near->length + edge->metric >= far->length)))
		return;
	if (nearer && far->last)
		frontier_del(frontier, far);
	far->distance = distance;
	far->length = near->length + edge->metric;
	far->last = edge;
	if (nearer)
		frontier_add(frontier, far);
}

static void find_arrivals(void)
{
	darr_append_nz(arrivals, ext_ted_size());
	darr_append_nz(trees, ext_ted_size());
	one_area = true;
	for (uint32_t router = 0; router < ext_ted_size(); router++) {
		ext_ted_each_edge (edge, router) {
			darr_push(arrivals[edge->to], edge);
			one_area &= edge->area == ext_ted_area(edge->to) &&
				    edge->area == ext_ted_area(router);
		}
	}
}

bool ext_spf_has_one_area(void)
{
	if (!arrivals)
		find_arrivals();
	return one_area;
}

/* It stops at the router given, if that is not EXT_TED_NONE. */
static struct visit *explore(uint32_t from, uint32_t to, ext_ted_weight *weight, const void *arg)
{
	struct frontier_head frontier;
	struct visit *tree = tree_new(from, &frontier), *near;

	while ((near = frontier_pop(&frontier)) && near - tree != to)
		ext_ted_each_edge (edge, near - tree)
			if (tree[edge->to].distance > near->distance)
				relax(&frontier, near, &tree[edge->to], edge,
				      weight ? weight(edge, arg) : edge->metric);
	while (frontier_pop(&frontier))
		;
	frontier_fini(&frontier);
	return tree;
}

static const struct visit *tree_from(uint32_t from)
{
	if (!trees[from]) {
		trees[from] = explore(from, EXT_TED_NONE, NULL, NULL);
		tree_count++;
	}
	return trees[from];
}

/* Backwards from the destination: first within its area, and then on from the area's routers */
static struct visit *tree_towards(uint32_t to)
{
	const struct ext_ted_edge **edge;
	struct frontier_head frontier;
	struct visit *tree, *near;

	if (trees[to])
		return trees[to];

	tree_count++;
	tree = trees[to] = tree_new(to, &frontier);
	while ((near = frontier_pop(&frontier))) {
		near->intra_area = true;
		darr_foreach_p (arrivals[near - tree], edge)
			if ((*edge)->area == ext_ted_area(to))
				relax(&frontier, near, &tree[(*edge)->from], *edge,
				      (*edge)->metric);
	}

	for (size_t i = 0; i < ext_ted_size(); i++)
		if (tree[i].intra_area)
			frontier_add(&frontier, &tree[i]);
	while ((near = frontier_pop(&frontier)))
		darr_foreach_p (arrivals[near - tree], edge)
			if (!tree[(*edge)->from].intra_area)
				relax(&frontier, near, &tree[(*edge)->from], *edge,
				      (*edge)->metric);
	frontier_fini(&frontier);
	return tree;
}

uint64_t ext_spf_distance(uint32_t from, uint32_t to)
{
	return ext_spf_has_one_area() ? tree_from(from)[to].distance
				      : tree_towards(to)[from].distance;
}

bool ext_spf_is_next_hop(const struct ext_ted_edge *edge, uint32_t to)
{
	uint64_t rest = ext_spf_distance(edge->to, to);

	return rest != UNREACHED && rest + edge->metric == ext_spf_distance(edge->from, to) &&
	       (one_area || !tree_towards(to)[edge->from].intra_area ||
		edge->area == ext_ted_area(to));
}

bool ext_spf_may_cross(uint32_t from, uint32_t to, uint32_t via)
{
	uint64_t there = ext_spf_distance(from, via), on = ext_spf_distance(via, to);

	return there != UNREACHED && on != UNREACHED && there + on == ext_spf_distance(from, to);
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

/* The edges of all the shortest paths, from the last back to the first */
static const struct ext_ted_edge **edges_between(uint32_t from, uint32_t to, bool *seen)
{
	const struct ext_ted_edge **edges = NULL, **edge;
	const struct visit *tree = tree_from(from);

	for (size_t i = 0; i <= darr_len(edges); i++) {
		uint32_t router = i ? edges[i - 1]->from : to;

		if (seen[router])
			continue;
		seen[router] = true;
		darr_foreach_p (arrivals[router], edge)
			if (tree[(*edge)->from].distance != UNREACHED &&
			    tree[(*edge)->from].distance + (*edge)->metric == tree[router].distance)
				darr_push(edges, *edge);
	}
	return edges;
}

bool ext_spf_keeps_to(uint32_t from, uint32_t to, ext_ted_filter *allowed, const void *arg)
{
	bool *seen = XCALLOC(MTYPE_TED, ext_ted_size()), keeps = true;
	uint32_t *queue = NULL;

	if (ext_spf_has_one_area()) {
		const struct ext_ted_edge **edges = edges_between(from, to, seen);

		for (size_t i = darr_len(edges); keeps && i--;)
			keeps = allowed(edges[i], arg);
		darr_free(edges);
	} else {
		darr_push(queue, from);
	}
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

static bool collect(const struct ext_ted_edge *edge, const void *arg)
{
	const struct ext_ted_edge ***edges = (const struct ext_ted_edge ***)arg;

	darr_push(*edges, edge);
	return true;
}

void ext_spf_edges(uint32_t from, uint32_t to, const struct ext_ted_edge ***edges)
{
	ext_spf_keeps_to(from, to, collect, edges);
}

const struct ext_ted_edge **ext_spf_lightest(uint32_t from, uint32_t to, ext_ted_weight *weight,
					     const void *arg)
{
	const struct ext_ted_edge **path = NULL;
	struct visit *tree = explore(from, to, weight, arg);

	for (; tree[to].last; to = tree[to].last->from)
		*darr_insert(path, 0) = tree[to].last;
	XFREE(MTYPE_TED, tree);
	return path;
}

struct filtering {
	ext_ted_filter *allowed;
	const void *arg;
};

static uint32_t metric_if_allowed(const struct ext_ted_edge *edge, const void *arg)
{
	const struct filtering *filtering = arg;

	return filtering->allowed(edge, filtering->arg) ? edge->metric : 0;
}

const struct ext_ted_edge **ext_spf_path(uint32_t from, uint32_t to, ext_ted_filter *allowed,
					 const void *arg)
{
	return ext_spf_lightest(from, to, metric_if_allowed, &(struct filtering){ allowed, arg });
}

static void free_trees(void)
{
	for (size_t i = 0; i < darr_len(trees); i++)
		XFREE(MTYPE_TED, trees[i]);
	tree_count = 0;
}

void ext_spf_trim(void)
{
	if (tree_count * ext_ted_size() > MOST_KEPT_VISITS)
		free_trees();
}

void ext_spf_forget(void)
{
	free_trees();
	for (size_t i = 0; i < darr_len(arrivals); i++)
		darr_free(arrivals[i]);
	darr_free(arrivals);
	darr_free(trees);
}
