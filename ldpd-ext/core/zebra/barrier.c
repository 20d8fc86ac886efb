// SPDX-License-Identifier: GPL-2.0-or-later
/* Moves each barrier on as zebra's queues make progress. */

#include <zebra.h>

#include "lib/workqueue.h"
#include "zebra/zebra_dplane.h"
#include "zebra/zebra_mpls.h"

#include "ldpd/ext/core/zebra/barrier.h"

/* The stages before these are the RIB's sub-queues. */
enum { STAGE_LSPS = MQ_SIZE, STAGE_DATAPLANE };

DECLARE_DLIST(ext_barriers, struct ext_barrier, item);

static struct ext_barriers_head barriers = INIT_DLIST(barriers);
static struct event *advance_event;
static uint64_t lsps_done, updates_answered;

static void queue_progress(const struct ext_barrier *barrier, uint64_t *done, uint64_t *waiting)
{
	*done = lsps_done;
	*waiting = 0;
	if (barrier->stage == STAGE_LSPS && zrouter.lsp_process_q)
		*waiting = work_queue_item_count(zrouter.lsp_process_q);
	else if (barrier->stage < MQ_SIZE && CHECK_FLAG(barrier->queues, 1U << barrier->stage))
		rib_subq_progress(barrier->stage, done, waiting);
}

static void enter(struct ext_barrier *barrier, unsigned int stage)
{
	uint64_t waiting;

	barrier->stage = stage;
	queue_progress(barrier, &barrier->end, &waiting);
	barrier->end += waiting;
	barrier->serial = dplane_last_serial();
	barrier->unanswered = barrier->serial - updates_answered;
}

/* On a busy router a queue may never be empty, so only what it held at the start counts. */
static bool has_passed(struct ext_barrier *barrier)
{
	uint64_t done, waiting;

	while (barrier->stage != STAGE_DATAPLANE) {
		queue_progress(barrier, &done, &waiting);
		if (waiting && done < barrier->end)
			return false;
		enter(barrier, barrier->stage + 1);
	}
	return !barrier->unanswered;
}

static void advance(struct event *event);

static void advance_soon(void)
{
	if (ext_barriers_count(&barriers) && !advance_event && !zebra_router_in_shutdown())
		event_add_event(zrouter.master, advance, NULL, 0, &advance_event);
}

/* A callback may start or cancel any barrier, so each event has one. */
static void advance(struct event *event)
{
	struct ext_barrier *barrier;

	frr_each (ext_barriers, &barriers, barrier) {
		typeof(barrier->passed) passed = barrier->passed;

		if (!has_passed(barrier))
			continue;
		ext_barrier_cancel(barrier);
		advance_soon();
		passed(barrier);
		return;
	}
}

void ext_barrier_cancel(struct ext_barrier *barrier)
{
	if (barrier->passed)
		ext_barriers_del(&barriers, barrier);
	barrier->passed = NULL;
}

void ext_barrier_start(struct ext_barrier *barrier, uint32_t queues,
		       void (*passed)(struct ext_barrier *barrier))
{
	ext_barrier_cancel(barrier);
	barrier->passed = passed;
	barrier->queues = queues;
	enter(barrier, 0);
	ext_barriers_add_tail(&barriers, barrier);
	advance_soon();
}

static int progress(uint64_t serial)
{
	struct ext_barrier *barrier;

	updates_answered += serial != 0;
	frr_each (ext_barriers, &barriers, barrier)
		barrier->unanswered -= serial && serial <= barrier->serial;
	advance_soon();
	return 0;
}

static int lsp_taken(struct zebra_lsp *lsp)
{
	lsps_done++;
	advance_soon();
	return 0;
}

void ext_barriers_start(void)
{
	hook_register(rib_progress, progress);
	hook_register(zebra_lsp_selecting, lsp_taken);
}
