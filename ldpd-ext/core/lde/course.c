// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Decides when dynamic paths are computed. A path that has broken is mended at once. One that could
 * be better moves when the topology has been still for a while, and later if the last move did not
 * last.
 */

#include <zebra.h>

#include "lib/darr.h"

#include "ldpd/ext/core/common/array.h"
#include "ldpd/ext/core/common/digest.h"
#include "ldpd/ext/core/lde/lsdb.h"
#include "ldpd/ext/core/lde/recovery.h"
#include "ldpd/ext/core/lde/state.h"
#include "ldpd/ext/core/lde/tunnel.h"

/* Between two passes, and the longest that one holds up other events */
#define PAUSE_MS	     200
#define SLICE_US	     10000
#define STILL_SECONDS	     3
#define LONGEST_WAIT_SECONDS 30
/* A move that is undone sooner than this doubles the wait before the next. */
#define LASTING_SECONDS	      60
#define MOST_PATIENCE_SECONDS 120
#define REFUSAL_SECONDS	      15
#define IGP_RESTART_SECONDS   120

DECLARE_DLIST(ext_planned, struct ext_ingress, planned_item);

/* The tunnels that have a dynamic path, and the next to be looked at in this pass */
static struct ext_planned_head planned = INIT_DLIST(planned);
static struct ext_ingress *cursor;
static struct event *pass_event, *pause_timer, *still_timer;
static bool pass_is_due;
/* When the topology was first disturbed, or 0 */
static time_t disturbed_at;

static const struct ext_course *elsewhere(const struct ext_ingress *ingress, const char *name)
{
	struct ext_course **course;
	struct ext_ingress *other;

	frr_each (ext_planned, &planned, other) {
		darr_foreach_p (other->courses, course) {
			if (other == ingress || !strmatch((*course)->name, name))
				continue;
			other->is_followed = true;
			return *course;
		}
	}
	return NULL;
}

static void run_pass(struct event *event);

static void start_pass(struct event *event)
{
	if (!pass_is_due || pass_event || pause_timer)
		return;
	pass_is_due = false;
	cursor = ext_planned_first(&planned);
	event_add_event(master, run_pass, NULL, 0, &pass_event);
}

static void plan_soon(struct ext_ingress *ingress)
{
	ingress->plan_is_due = pass_is_due = true;
	start_pass(NULL);
}

static void improve_all(struct event *event)
{
	struct ext_ingress *ingress;

	disturbed_at = 0;
	frr_each (ext_planned, &planned, ingress) {
		ingress->may_improve = true;
		plan_soon(ingress);
	}
}

static void improve_one(struct event *event)
{
	struct ext_ingress *ingress = EVENT_ARG(event);

	ingress->may_improve = true;
	plan_soon(ingress);
}

static void improve_later(struct ext_ingress *ingress, time_t seconds)
{
	if (ingress->improve_timer &&
	    (time_t)event_timer_remain_second(ingress->improve_timer) > seconds)
		event_cancel(&ingress->improve_timer);
	event_add_timer(master, improve_one, ingress, seconds, &ingress->improve_timer);
}

static uint64_t place_of(const struct ext_ingress *ingress)
{
	uint64_t digest = EXT_DIGEST_START;
	struct ext_course **course;

	darr_foreach_p (ingress->courses, course)
		digest = ext_digest(digest, (*course)->strides,
				    darr_len((*course)->strides) * sizeof(struct ext_stride));
	return digest;
}

static void note_move(struct ext_ingress *ingress, bool improved)
{
	time_t now = monotime(NULL);
	struct ext_ingress *other;

	if (!improved && ingress->improved_at) {
		ingress->patience = now - ingress->improved_at < LASTING_SECONDS
					    ? MIN(MAX(ingress->patience, (time_t)STILL_SECONDS) * 2,
						  MOST_PATIENCE_SECONDS)
					    : 0;
		ingress->patient_until = now + ingress->patience;
	}
	ingress->improved_at = improved ? now : 0;
	if (!ingress->is_followed)
		return;
	frr_each (ext_planned, &planned, other)
		if (other->follows_another)
			plan_soon(other);
}

static void plan(struct ext_ingress *ingress)
{
	time_t wait = ingress->patient_until - monotime(NULL);
	bool improve = ingress->may_improve && wait <= 0, changed;
	uint64_t before = place_of(ingress);
	struct ext_course **course;

	if (ingress->may_improve && !improve)
		improve_later(ingress, wait);
	ingress->plan_is_due = ingress->may_improve = false;
	improve |= ingress->reconfigured;
	changed = ext_courses_plan(ingress, improve, elsewhere);
	if (place_of(ingress) != before)
		note_move(ingress, improve);
	if (ingress->reconfigured)
		ingress->improved_at = ingress->patient_until = ingress->patience = 0;
	ingress->reconfigured = false;
	darr_foreach_p (ingress->courses, course)
		if (darr_len((*course)->refusals))
			improve_later(ingress,
				      MAX((*course)->refusals->until - monotime(NULL), 0) + 1);
	if (changed)
		ingress->ops->changed(ingress);
}

/* While their IGP is away the paths stay as they are, though not for ever if there is another. */
static bool awaits_igp(struct ext_ingress *ingress)
{
	struct ext_course **course;
	bool away = false;

	darr_foreach_p (ingress->courses, course)
		away |= (*course)->hops &&
			ext_ted_router_in((*course)->igp, ext_router_id) == EXT_TED_NONE;
	ingress->igp_left_at = away ? ingress->igp_left_at ?: monotime(NULL) : 0;
	if (!away ||
	    (ext_ted_size() && monotime(NULL) - ingress->igp_left_at >= IGP_RESTART_SECONDS))
		return false;
	ingress->may_improve |= ingress->reconfigured;
	ingress->reconfigured = false;
	improve_later(ingress, IGP_RESTART_SECONDS);
	return true;
}

static void run_pass(struct event *event)
{
	struct timeval start;

	/* This keeps another pass from starting. */
	event_add_timer_msec(master, start_pass, NULL, PAUSE_MS, &pause_timer);
	ext_ted_want_attributes(ext_planned_count(&planned));
	monotime(&start);
	while (cursor && monotime_since(&start, NULL) < SLICE_US) {
		struct ext_ingress *ingress = cursor;

		cursor = ext_planned_next(&planned, ingress);
		if (ingress->plan_is_due && !awaits_igp(ingress))
			plan(ingress);
	}
	if (!cursor)
		return;
	event_cancel(&pause_timer);
	event_add_timer_msec(master, run_pass, NULL, 0, &pass_event);
}

void ext_courses_reconsider(void)
{
	struct ext_ingress *ingress;

	if (!ext_planned_count(&planned))
		return;
	frr_each (ext_planned, &planned, ingress)
		plan_soon(ingress);
	disturbed_at = disturbed_at ?: monotime(NULL);
	if (monotime(NULL) - disturbed_at < LONGEST_WAIT_SECONDS)
		event_cancel(&still_timer);
	event_add_timer(master, improve_all, NULL, STILL_SECONDS, &still_timer);
}

/* What a tunnel's owner reports */

struct ext_path_hop ext_strict_hop(const struct ext_ted_edge *edge)
{
	struct ext_path_hop hop = { edge->remote };
	struct in_addr id = ext_ted_id(edge->to);

	if (!hop.prefix.family || (hop.prefix.family == AF_INET6 &&
				   IN6_IS_ADDR_LINKLOCAL((const struct in6_addr *)hop.prefix.addr)))
		hop.prefix = *ext_ted_loopback(edge->to);
	if (!hop.prefix.family)
		ext_prefix_set_host(&hop.prefix, AF_INET, &id);
	return hop;
}

void ext_course_doubt(const struct ext_path *path)
{
	if (!path->constraints || !path->course->strides)
		return;
	path->course->doubted = true;
	plan_soon(path->course->ingress);
}

void ext_course_hold(const struct ext_path *path, bool up)
{
	struct ext_course *course = path->course;

	if (!path->constraints)
		return;
	course->holding = up;
	if (!up)
		return;
	darr_free(course->held);
	course->held = ext_darr_copy(course->strides, MTYPE_COURSE);
}

/* Where the router at fault is not known, each link after the first has its turn. */
static const struct ext_stride *refused_stride(struct ext_course *course, struct in_addr router)
{
	size_t count = darr_len(course->strides);
	const struct ext_stride *stride;

	darr_foreach_p (course->strides, stride)
		if (router.s_addr && ext_ted_router(stride->from) == ext_ted_router(router))
			return stride;
	return count > 1 && !router.s_addr ? &course->strides[1 + course->guesses++ % (count - 1)]
					   : NULL;
}

bool ext_course_refused(const struct ext_path *path, struct in_addr router)
{
	struct ext_course *course = path->course;
	const struct ext_stride *stride = path->constraints && ext_ted_size()
						  ? refused_stride(course, router)
						  : NULL;
	uint64_t before = stride ? place_of(course->ingress) : 0;

	if (!stride)
		return false;
	*darr_append_mt(course->refusals, MTYPE_COURSE) =
		(struct ext_refusal){ *stride, monotime(NULL) + REFUSAL_SECONDS };
	/* It falls back on the LSP that it still has. */
	if (course->holding && course->held) {
		darr_free(course->strides);
		course->strides = ext_darr_copy(course->held, MTYPE_COURSE);
		course->doubted = true;
	}
	ext_courses_plan(course->ingress, false, elsewhere);
	if (course->hops && place_of(course->ingress) != before) {
		improve_later(course->ingress, STILL_SECONDS);
		return true;
	}
	darr_free(course->refusals);
	ext_courses_plan(course->ingress, false, elsewhere);
	return false;
}

json_object *ext_course_state(const struct ext_path *path, json_object *list)
{
	json_object *item = ext_path_state(path, list);
	const struct ext_course *course = path->course;
	const struct ext_stride *stride;
	json_object *routers;

	if (course && course->watch.interval_ms)
		ext_watch_state(&course->watch, item);
	if (!course || !course->strides)
		return item;
	routers = ext_json_array(item, "router");
	darr_foreach_p (course->strides, stride)
		json_array_string_addf(routers, "%pI4", &stride->to);
	json_object_int_add(item, "cost", (int64_t)course->cost);
	if (course->apart != EXT_APART_NOT)
		json_object_string_add(item, "disjoint",
				       course->apart == EXT_APART_ROUTERS ? "routers" : "links");
	return item;
}

/* Configuration */

static void forget_plan(struct ext_course *course)
{
	darr_free(course->strides);
	darr_free(course->held);
	darr_free(course->refusals);
	darr_free(course->hops);
	XFREE(MTYPE_COURSE, course->no_hops);
	course->terms = 0;
}

static uint64_t terms_of(const struct ext_course *course)
{
	const struct ext_constraints *wanted = course->path->constraints;
	const struct ext_ingress *ingress = course->ingress;
	const struct ext_path *other = wanted->disjoint_from
					       ? ext_path_defined(wanted->disjoint_from)
					       : NULL;
	const uint32_t numbers[] = { wanted->metric, wanted->include_any, wanted->include_all,
				     wanted->exclude_any, course->path->preference };
	uint64_t digest = ext_digest(EXT_DIGEST_START, numbers, sizeof(numbers));
	struct ext_needs needs;

	memset(&needs, 0, sizeof(needs));
	if (ingress->ops->needs)
		ingress->ops->needs(ingress, &needs);
	digest = ext_digest(digest, &needs, sizeof(needs));
	digest = ext_digest(digest, &wanted->to, sizeof(wanted->to));
	digest = ext_digest(digest, wanted->excluded,
			    darr_len(wanted->excluded) * sizeof(*wanted->excluded));
	if (!other)
		return digest;
	digest = ext_digest(digest, other->name, strlen(other->name));
	return ext_digest(digest, other->hops, darr_len(other->hops) * sizeof(*other->hops));
}

static struct ext_course *course_take(struct ext_ingress *ingress, const char *name)
{
	struct ext_course *course;

	for (size_t i = 0; i < darr_len(ingress->courses); i++) {
		course = ingress->courses[i];
		if (!strmatch(course->name, name))
			continue;
		darr_remove(ingress->courses, i);
		return course;
	}
	course = XCALLOC(MTYPE_COURSE, sizeof(*course));
	strlcpy(course->name, name, sizeof(course->name));
	course->ingress = ingress;
	ext_course_watch_init(course);
	return course;
}

/* Returns whether it must be computed again. Until then it has the hops that it had. */
static bool course_configure(struct ext_course *course, struct ext_path *path)
{
	uint64_t before = course->terms;

	course->path = path;
	path->course = course;
	ext_watch_set(&course->watch, course->ingress->config->monitor_ms);
	if (!path->constraints) {
		forget_plan(course);
		return before;
	}
	path->hops = course->hops;
	path->first_link = course->first_link;
	path->no_hops = course->no_hops ?: "it has yet to be computed";
	course->terms = terms_of(course);
	if (course->terms == before)
		return false;
	darr_free(course->refusals);
	course->holding = false;
	course->doubted = true;
	return true;
}

static void set_planned(struct ext_ingress *ingress, bool on)
{
	if (on == ext_planned_anywhere(ingress))
		return;
	if (on) {
		ext_planned_add_tail(&planned, ingress);
		return;
	}
	if (cursor == ingress)
		cursor = ext_planned_next(&planned, ingress);
	ext_planned_del(&planned, ingress);
	event_cancel(&ingress->improve_timer);
	ingress->reconfigured = false;
	if (!ext_planned_count(&planned))
		ext_ted_want_attributes(false);
}

void ext_courses_configure(struct ext_ingress *ingress)
{
	struct ext_path *paths = ingress->config ? ingress->config->paths : NULL, *path;
	struct ext_course **kept = NULL, **course;
	bool dynamic = false, outdated = ingress->follows_another;

	darr_foreach_p (paths, path) {
		if (!path->constraints && !ingress->config->monitor_ms)
			continue;
		darr_push_mt(kept, course_take(ingress, path->name), MTYPE_COURSE);
		outdated |= course_configure(*darr_last(kept), path);
		dynamic |= !!path->constraints;
	}
	darr_foreach_p (ingress->courses, course) {
		outdated = true;
		ext_watch_set(&(*course)->watch, 0);
		forget_plan(*course);
		XFREE(MTYPE_COURSE, *course);
	}
	darr_free(ingress->courses);
	ingress->courses = kept;
	ext_courses_judge(ingress);

	set_planned(ingress, dynamic);
	if (!dynamic || !outdated)
		return;
	event_cancel(&pause_timer);
	ingress->reconfigured = true;
	plan_soon(ingress);
}

static int recovery_busy(void)
{
	return ext_planned_count(&planned) && (pass_is_due || pass_event || !ext_ted_size());
}

void ext_courses_init(void)
{
	hook_register(ext_recovery_busy, recovery_busy);
}
