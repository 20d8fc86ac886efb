// SPDX-License-Identifier: GPL-2.0-or-later
/* Chooses the edges of a tunnel's dynamic paths, and turns them into hops. */

#include <zebra.h>

#include "lib/darr.h"

#include "ldpd/ext/core/common/array.h"
#include "ldpd/ext/core/lde/pair.h"
#include "ldpd/ext/core/lde/tunnel.h"

DEFINE_MTYPE(LDP_EXT, COURSE, "Dynamic or monitored path");


/* One path, while it is planned */
struct plan {
	struct ext_course *course;
	struct ext_search *search;
	const char *obstacle;
	/* Its last edges, if the topology still has them, and its new ones */
	const struct ext_ted_edge **old, **chosen;
	enum ext_apart apart;
};

static const struct ext_ted_edge **copy_of(const struct ext_ted_edge **edges)
{
	return ext_darr_copy(edges, MTYPE_COURSE);
}

static bool is_stride(const struct ext_ted_edge *edge, const struct ext_stride *stride)
{
	return ext_ted_id(edge->to).s_addr == stride->to.s_addr &&
	       ext_prefix_cmp(&edge->remote, &stride->remote) == 0;
}

/* Marks the stride's edges, and returns the best of them, or NULL. */
static const struct ext_ted_edge *
find_stride(struct ext_search *search, const struct ext_stride *stride, uint8_t set, uint8_t clear)
{
	uint32_t from = ext_ted_beside(ext_ted_router(stride->from), search->self);
	const struct ext_ted_edge *best = NULL;

	if (from == EXT_TED_NONE)
		return NULL;
	ext_ted_each_edge (edge, from) {
		uint8_t *marks = &search->edges[ext_ted_edge_number(edge)];

		if (!is_stride(edge, stride))
			continue;
		*marks = (*marks | set) & ~clear;
		if (!best ||
		    ext_search_weight(edge, search) - 1 < ext_search_weight(best, search) - 1)
			best = edge;
	}
	return best;
}

static const struct ext_ted_edge **find_strides(struct ext_search *search,
						const struct ext_stride *strides)
{
	const struct ext_stride *stride;
	uint32_t at = search->self;
	const struct ext_ted_edge **edges = NULL;

	darr_foreach_p (strides, stride) {
		const struct ext_ted_edge *edge = find_stride(search, stride, 0, 0);

		if (!edge || edge->from != at)
			break;
		darr_push(edges, edge);
		at = edge->to;
	}
	if (at != search->target)
		darr_free(edges);
	return edges;
}

/*
 * The IGP counts the tunnel's own reservations against it, also for a while after they have ended.
 */
static void mark_history(struct plan *plan)
{
	struct ext_course *course = plan->course, **each;
	const struct ext_stride *stride;

	darr_foreach_p (course->ingress->courses, each) {
		plan->search->held = MAX(plan->search->held, (*each)->bandwidth);
		darr_foreach_p ((*each)->strides, stride)
			find_stride(plan->search, stride, EXT_HELD, 0);
		darr_foreach_p ((*each)->held, stride)
			find_stride(plan->search, stride, EXT_HELD, 0);
	}
	for (size_t i = darr_len(course->refusals); i--;) {
		if (course->refusals[i].until <= monotime(NULL))
			darr_remove(course->refusals, i);
		else
			find_stride(plan->search, &course->refusals[i].stride, EXT_DENIED, 0);
	}
	if (course->holding)
		darr_foreach_p (course->held, stride)
			find_stride(plan->search, stride, 0, EXT_DENIED);
}

static void plan_open(struct plan *plan, struct ext_course *course, struct ext_search *search)
{
	const struct ext_ingress *ingress = course->ingress;
	struct ext_needs needs = {};

	if (ingress->ops->needs)
		ingress->ops->needs(ingress, &needs);
	*plan = (struct plan){ course, search,
			       ext_search_open(search, course->path->constraints, &needs) };
	if (plan->obstacle)
		return;
	if (ingress->ops->needs)
		mark_history(plan);
	plan->old = find_strides(search, course->strides);
}

static void plan_close(struct plan *plan)
{
	ext_search_close(plan->search);
	darr_free(plan->old);
	darr_free(plan->chosen);
}

static bool same_bytes(const void *one, const void *other, size_t count, size_t other_count,
		       size_t size)
{
	return count == other_count && (!count || memcmp(one, other, count * size) == 0);
}

#define same_darr(one, other) same_bytes(one, other, darr_len(one), darr_len(other), sizeof(*(one)))

static struct ext_stride *strides_of(const struct ext_ted_edge **edges)
{
	struct ext_stride *strides = NULL;

	for (size_t i = 0; i < darr_len(edges); i++) {
		struct ext_stride *stride = darr_appendz_mt(strides, MTYPE_COURSE);

		stride->from = ext_ted_id(edges[i]->from);
		stride->to = ext_ted_id(edges[i]->to);
		stride->remote = edges[i]->remote;
	}
	return strides;
}

/*
 * Gives the path the hops of the chosen edges, or the reason why there are none. Returns whether
 * they differ.
 */
static bool adopt(struct plan *plan, bool again)
{
	struct ext_course *course = plan->course;
	struct ext_stride *strides = strides_of(plan->chosen);
	const char *reason = plan->obstacle ?: strides ? NULL : ext_search_why(plan->search);
	struct ext_link link = reason ? (struct ext_link){}
				      : *ext_edge_link(plan->chosen[0],
						       plan->search->needs.feature);
	bool changed = link.ifindex != course->first_link.ifindex ||
		       ext_prefix_cmp(&link.gateway, &course->first_link.gateway) != 0;
	struct ext_path_hop *hops = NULL;

	again |= reason || course->doubted || course->version != ext_ted_version ||
		 !same_darr(strides, course->strides);
	darr_free(course->strides);
	course->strides = strides;
	course->apart = plan->apart;
	if (strides) {
		course->bandwidth = plan->search->needs.bandwidth;
		course->igp = ext_ted_igp(plan->search->self);
	}
	course->cost = reason ? 0 : ext_search_cost(plan->search, plan->chosen);
	course->version = ext_ted_version;
	course->doubted = false;
	course->path->first_link = course->first_link = link;
	if (!again)
		return changed;

	reason = reason ?: course->ingress->ops->hops(plan->search, plan->chosen, &hops);
	if (reason)
		darr_free(hops);
	changed |= !same_darr(hops, course->hops) || !strmatch(reason ?: "", course->no_hops ?: "");
	darr_free(course->hops);
	XFREE(MTYPE_COURSE, course->no_hops);
	course->path->hops = course->hops = hops;
	course->path->no_hops = course->no_hops = reason ? XSTRDUP(MTYPE_COURSE, reason) : NULL;
	return changed;
}

static bool stands(const struct plan *plan, const struct ext_ted_edge **others,
		   enum ext_apart apart)
{
	if (others)
		ext_search_avoid(plan->search, others, apart);
	return ext_search_cost(plan->search, plan->old) != UINT64_MAX;
}

/* It keeps as far from the other edges as it can. */
static void choose_one(struct plan *plan, const struct ext_ted_edge **others, bool improve)
{
	enum ext_apart least = others ? EXT_APART_LINKS : EXT_APART_NOT;

	plan->apart = others ? MAX(plan->course->apart, least) : least;
	if (!improve && stands(plan, others, plan->apart)) {
		plan->chosen = copy_of(plan->old);
		return;
	}
	for (plan->apart = others ? EXT_APART_ROUTERS : least;; plan->apart--) {
		bool old_stands = stands(plan, others, plan->apart);

		plan->chosen = ext_search_best(plan->search);
		if (old_stands && ext_search_cost(plan->search, plan->old) <=
					  ext_search_cost(plan->search, plan->chosen)) {
			darr_free(plan->chosen);
			plan->chosen = copy_of(plan->old);
		}
		if (plan->chosen || plan->apart == least)
			break;
	}
	if (!plan->chosen)
		plan->apart = EXT_APART_NOT;
}

/* Takes the two paths if they are better than those chosen so far, the first counting most. */
static void offer(struct plan plans[2], const struct ext_ted_edge **paths[2])
{
	int order = 0;

	for (size_t i = 0; i < 2; i++) {
		ext_search_avoid(plans[i].search, NULL, EXT_APART_NOT);
		order = order
				?: numcmp(ext_search_cost(plans[i].search, paths[i]),
					  ext_search_cost(plans[i].search, plans[i].chosen));
	}
	for (size_t i = 0, better = order < 0 && paths[0] && paths[1]; i < 2; i++) {
		if (better) {
			darr_free(plans[i].chosen);
			plans[i].chosen = paths[i];
		} else {
			darr_free(paths[i]);
		}
	}
}

/*
 * Either may be carrying the traffic, so it first looks for a pair in which both stay, and then
 * one.
 */
static void choose_pair_at(struct plan plans[2], enum ext_apart apart, bool improve)
{
	bool stays[2];
	const struct ext_ted_edge **paths[2];

	for (size_t i = 0; i < 2; i++) {
		ext_search_avoid(plans[i].search, NULL, EXT_APART_NOT);
		stays[i] = stands(&plans[i], NULL, apart);
		plans[i].apart = apart;
	}
	if (stays[0] && stands(&plans[1], plans[0].old, apart))
		offer(plans, (const struct ext_ted_edge **[]){ copy_of(plans[0].old),
							       copy_of(plans[1].old) });
	for (size_t i = 0; i < 2 && (improve || !plans->chosen); i++) {
		if (!stays[i])
			continue;
		ext_search_avoid(plans[!i].search, plans[i].old, apart);
		paths[i] = copy_of(plans[i].old);
		paths[!i] = ext_search_best(plans[!i].search);
		offer(plans, paths);
	}
	if ((improve || !plans->chosen) && ext_pair_find(plans->search, apart, paths))
		offer(plans, paths);
}

/* The equal-cost paths between the hops of each must keep away from the other too. */
static bool plan_pair(struct plan plans[2], bool improve)
{
	bool changed, settled = !improve && plans[1].course->apart == EXT_APART_LINKS &&
				stands(plans, NULL, EXT_APART_NOT) &&
				stands(&plans[1], plans->old, EXT_APART_LINKS);
	const struct ext_ted_edge **reach;

	if (!settled)
		choose_pair_at(plans, EXT_APART_ROUTERS, improve);
	if (!plans->chosen)
		choose_pair_at(plans, EXT_APART_LINKS, improve);
	if (!plans->chosen) {
		ext_search_avoid(plans->search, NULL, EXT_APART_NOT);
		choose_one(plans, NULL, improve);
		choose_one(&plans[1], plans->chosen, improve);
	}

	ext_search_avoid(plans->search, plans[1].chosen, plans[1].apart);
	if (ext_search_cost(plans->search, plans->chosen) == UINT64_MAX)
		ext_search_avoid(plans->search, NULL, EXT_APART_NOT);
	changed = adopt(plans, !same_darr(plans[1].chosen, plans[1].old));
	reach = plans[1].chosen ? ext_path_edges(plans->course->path, plans->search->self) : NULL;
	ext_search_avoid(plans[1].search, reach ?: plans->chosen,
			 plans[1].chosen ? plans[1].apart : EXT_APART_LINKS);
	if (plans[1].chosen && ext_search_cost(plans[1].search, plans[1].chosen) == UINT64_MAX)
		ext_search_avoid(plans[1].search, plans->chosen, plans[1].apart);
	darr_free(reach);
	return adopt(&plans[1], changed) || changed;
}

/* The path that it names: the same tunnel's, or else an explicit-path, or else another tunnel's */
static const struct ext_path *named_path(const struct ext_course *course,
					 ext_course_finder elsewhere)
{
	const char *name = course->path->constraints->disjoint_from;
	const struct ext_path *path;

	if (!name)
		return NULL;
	darr_foreach_p (course->ingress->config->paths, path)
		if (strmatch(path->name, name))
			return path == course->path ? NULL : path;
	path = ext_path_defined(name);
	if (!path || !path->constraints)
		return path;
	course->ingress->follows_another = true;
	course = elsewhere(course->ingress, name);
	return course ? course->path : path;
}

/* A dynamic path that no tunnel uses lies where it would for this one. */
static const struct ext_ted_edge **edges_of(const struct plan *plan, const struct ext_path *path)
{
	struct ext_search search;
	const struct ext_ted_edge **edges = NULL;

	if (!path->constraints || path->course)
		return ext_path_edges(path, plan->search->self);
	if (!ext_search_open(&search, path->constraints, &plan->search->needs) &&
	    search.self == plan->search->self)
		edges = ext_search_best(&search);
	ext_search_close(&search);
	return edges;
}

static bool plan_one(struct plan *plan, bool improve, ext_course_finder elsewhere)
{
	const struct ext_path *other = plan->obstacle ? NULL : named_path(plan->course, elsewhere);
	const struct ext_ted_edge **others = other ? edges_of(plan, other) : NULL;

	if (!plan->obstacle && !other && plan->search->constraints->disjoint_from)
		plan->obstacle = "the path that \"disjoint-from\" names is not defined";
	if (!plan->obstacle)
		choose_one(plan, others, improve);
	darr_free(others);
	return adopt(plan, other);
}

static bool may_name(const struct ext_path *one, const struct ext_path *other)
{
	return strmatch(one->constraints->disjoint_from ?: other->name, other->name);
}

/* One that is to keep away from a third path is planned by itself. */
static bool are_a_pair(const struct ext_path *one, const struct ext_path *other)
{
	return other->constraints &&
	       (one->constraints->disjoint_from || other->constraints->disjoint_from) &&
	       may_name(one, other) && may_name(other, one);
}

bool ext_courses_plan(struct ext_ingress *ingress, bool improve, ext_course_finder elsewhere)
{
	struct ext_path *paths = ingress->config->paths;
	size_t count = darr_len(paths);
	bool *done = XCALLOC(MTYPE_COURSE, count), changed = false;
	struct ext_search searches[2];
	struct plan plans[2];

	ingress->follows_another = false;
	for (size_t i = 0, other; i < count; i++) {
		if (!paths[i].constraints || done[i])
			continue;
		for (other = i + 1; other < count; other++)
			if (!done[other] && are_a_pair(&paths[i], &paths[other]))
				break;
		plan_open(&plans[0], paths[i].course, &searches[0]);
		if (other < count && !plans->obstacle) {
			plan_open(&plans[1], paths[other].course, &searches[1]);
			done[other] = !plans[1].obstacle && searches[0].self == searches[1].self;
			changed |= done[other] ? plan_pair(plans, improve)
					       : plan_one(plans, improve, elsewhere);
			plan_close(&plans[1]);
		} else {
			changed |= plan_one(plans, improve, elsewhere);
		}
		plan_close(&plans[0]);
	}
	XFREE(MTYPE_COURSE, done);
	ext_spf_trim();
	return changed;
}
