// SPDX-License-Identifier: GPL-2.0-or-later
/* Keeps the wishes, and decides when to look at each. */

#include <zebra.h>

#include "lib/privs.h"

#include "ldpd/ext/core/zebra/keeper/wish.h"

/* So long that a burst of notifications is one look, and a fight with another program is no spin */
#define REVIEW_MS 10

DEFINE_HOOK(ext_keeper_busy, (bool busy), (busy));

static int kept_cmp(const struct ext_kept *a, const struct ext_kept *b)
{
	return numcmp(a->ifindex, b->ifindex);
}

DECLARE_RBTREE_NONUNIQ(ext_kepts, struct ext_kept, item, kept_cmp);
DECLARE_DLIST(ext_due, struct ext_kept, due_item);

struct note {
	struct ext_job job;
	struct ext_kept *kept;
	void *spec;
	struct ext_seen seen;
	char *obstacle;
	bool leaves;
};

static struct ext_kepts_head kepts = INIT_RBTREE_NONUNIQ(kepts);
static struct ext_due_head due = INIT_DLIST(due);
static struct event *review_timer, *round_timer;
static uint32_t round_number = 1;
static bool leaving_all;

bool ext_keeper_inherits;

static void *copy_of(const void *data, size_t size)
{
	return memcpy(XMALLOC(MTYPE_EXT_KEEPER, size), data, size);
}

/* Answers */

static void answered(struct ext_job *job)
{
	struct note *answer = (struct note *)job;
	struct ext_wish *wish = answer->kept->wish;

	if (!wish) {
		XFREE(MTYPE_EXT_KEEPER, answer->obstacle);
		return;
	}
	XFREE(MTYPE_EXT_KEEPER, wish->obstacle);
	wish->obstacle = answer->obstacle;
	wish->seen = answer->seen;
	wish->answered = true;
	if (wish->changed && !zebra_router_in_shutdown())
		wish->changed(wish);
}

static void mend(struct ext_kept *kept)
{
	const char *obstacle = kept->kind->mend(kept);
	bool same = strmatch(obstacle ? obstacle : "", kept->obstacle ? kept->obstacle : "");
	struct note *answer;

	/* NOLINTNEXTLINE(bugprone-suspicious-memory-comparison): at worst a needless answer */
	if (same && kept->answered && memcmp(&kept->seen, &kept->told, sizeof(kept->seen)) == 0)
		return;
	kept->told = kept->seen;
	kept->answered = true;

	answer = ext_job_new(sizeof(*answer), NULL, answered);
	answer->kept = kept;
	answer->seen = kept->seen;
	answer->obstacle = obstacle ? XSTRDUP(MTYPE_EXT_KEEPER, obstacle) : NULL;
	XFREE(MTYPE_EXT_KEEPER, kept->obstacle);
	kept->obstacle = obstacle ? XSTRDUP(MTYPE_EXT_KEEPER, answer->obstacle) : NULL;
	ext_job_return(&answer->job);
}

/* Looking */

static int mend_due(void)
{
	struct ext_kept *kept;

	while ((kept = ext_due_pop(&due))) {
		kept->due = false;
		mend(kept);
	}
	return 0;
}

static void review(struct event *event)
{
	frr_with_privs (&zserv_privs) {
		mend_due();
	}
}

void ext_kept_review(struct ext_kept *kept)
{
	if (!kept->due)
		ext_due_add_tail(&due, kept);
	kept->due = true;
	if (!review_timer && ext_dplane_loop())
		event_add_timer_msec(ext_dplane_loop(), review, NULL, REVIEW_MS, &review_timer);
}

static void retry_hurried(struct event *event)
{
	struct ext_kept *kept;

	frr_each (ext_kepts, &kepts, kept) {
		if (kept->hurried)
			ext_kept_review(kept);
		kept->hurried = false;
	}
}

void ext_kept_retry_soon(struct ext_kept *kept)
{
	static struct event *timer;

	kept->hurried = true;
	if (ext_dplane_loop())
		event_add_timer_msec(ext_dplane_loop(), retry_hurried, NULL, REVIEW_MS, &timer);
}

struct ext_kept *ext_kept_next(ifindex_t ifindex, const struct ext_kept *after)
{
	struct ext_kept key, *next;

	key.ifindex = ifindex;
	next = after ? ext_kepts_next(&kepts, (struct ext_kept *)after)
		     : ext_kepts_find_gteq(&kepts, &key);
	/* The search ends at any of those that are equal. */
	while (!after && next && ext_kepts_prev(&kepts, next) &&
	       ext_kepts_prev(&kepts, next)->ifindex == ifindex)
		next = ext_kepts_prev(&kepts, next);
	return next && next->ifindex == ifindex ? next : NULL;
}

void ext_kepts_review(ifindex_t ifindex)
{
	struct ext_kept *kept = NULL;

	if (!ifindex) {
		frr_each (ext_kepts, &kepts, kept)
			ext_kept_review(kept);
		return;
	}
	while ((kept = ext_kept_next(ifindex, kept)))
		ext_kept_review(kept);
	while ((kept = ext_kept_next(EXT_OWN_DEVICES, kept)))
		if (kept->seen.ifindex == ifindex || kept->seen.peer == ifindex)
			ext_kept_review(kept);
}

uint32_t ext_keeper_round(void)
{
	return round_number;
}

static void next_round(struct event *event)
{
	struct ext_kept *kept;

	round_number++;
	frr_each (ext_kepts, &kepts, kept)
		if (kept->kind->polled || kept->obstacle)
			ext_kept_review(kept);
	if (ext_kepts_count(&kepts))
		event_add_timer(ext_dplane_loop(), next_round, NULL, 1, &round_timer);
}

/* Declarations */

static void take(struct ext_job *job)
{
	struct note *note = (struct note *)job;
	struct ext_kept *kept = note->kept;

	if (!kept->spec && !ext_kepts_count(&kepts))
		hook_call(ext_keeper_busy, true);
	if (!kept->spec)
		ext_kepts_add(&kepts, kept);
	XFREE(MTYPE_EXT_KEEPER, kept->spec);
	kept->spec = note->spec;
	ext_kept_review(kept);
	if (ext_dplane_loop())
		event_add_timer(ext_dplane_loop(), next_round, NULL, 1, &round_timer);
}

void ext_wish_declare(struct ext_wish *wish, const struct ext_kind *kind, ifindex_t ifindex,
		      const void *spec)
{
	struct note *note;

	if (wish->kept && wish->kept->ifindex != ifindex)
		ext_wish_drop(wish);
	if (wish->kept && memcmp(wish->declared, spec, kind->spec_size) == 0)
		return;
	if (!wish->kept) {
		wish->kept = XCALLOC(MTYPE_EXT_KEEPER, kind->size);
		*wish->kept = (struct ext_kept){ .kind = kind, .ifindex = ifindex, .wish = wish };
	}
	XFREE(MTYPE_EXT_KEEPER, wish->declared);
	wish->declared = copy_of(spec, kind->spec_size);

	note = ext_job_new(sizeof(*note), take, NULL);
	note->kept = wish->kept;
	note->spec = copy_of(spec, kind->spec_size);
	ext_job_post(&note->job);
}

static void undo(struct ext_job *job)
{
	struct ext_kept *kept = ((struct note *)job)->kept;

	kept->left = ((struct note *)job)->leaves;
	ext_kepts_del(&kepts, kept);
	if (kept->due)
		ext_due_del(&due, kept);
	if (kept->kind->undo)
		kept->kind->undo(kept);
	if (!ext_kepts_count(&kepts))
		hook_call(ext_keeper_busy, false);
}

/* It comes after the last answer. */
static void forget(struct ext_job *job)
{
	struct ext_kept *kept = ((struct note *)job)->kept;

	XFREE(MTYPE_EXT_KEEPER, kept->spec);
	XFREE(MTYPE_EXT_KEEPER, kept->obstacle);
	XFREE(MTYPE_EXT_KEEPER, kept);
}

static void end_wish(struct ext_wish *wish, bool leaves)
{
	struct note *note;

	if (!wish->kept)
		return;
	note = ext_job_new(sizeof(*note), undo, forget);
	note->kept = wish->kept;
	note->kept->wish = NULL;
	note->leaves = leaves || leaving_all;
	XFREE(MTYPE_EXT_KEEPER, wish->declared);
	XFREE(MTYPE_EXT_KEEPER, wish->obstacle);
	*wish = (struct ext_wish){ wish->changed };
	ext_job_post(&note->job);
}

void ext_wish_drop(struct ext_wish *wish)
{
	end_wish(wish, false);
}

void ext_wish_leave(struct ext_wish *wish)
{
	end_wish(wish, true);
}

void ext_wishes_leave_all(void)
{
	leaving_all = true;
}

bool ext_wishes_are_left(void)
{
	return leaving_all;
}

void ext_wishes_init(void)
{
	hook_register(ext_jobs_worked, mend_due);
}
