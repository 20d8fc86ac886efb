// SPDX-License-Identifier: GPL-2.0-or-later
/* The clock and the event loop. These take the place of libc's and libfrr's, for libfrr too. */

#include <zebra.h>

#include <poll.h>

#include "lib/darr.h"

#include "ldpd/ext/tests/sim/sim.h"

/* ldpd takes a time of 0 for "never". */
#define EPOCH_SECONDS 100000
/* With more events than this at one instant, ldpd is going round in a circle. */
#define MOST_EVENTS 5000000

PREDECL_RBTREE_UNIQ(timers);
PREDECL_DLIST(watches);

struct task {
	struct event event;
	enum ldpd_process process;
	/* One that is ready is a timer whose time is -1. */
	struct timers_item timer_item;
	long long due, serial;
	struct watches_item watch_item;
	short wanted;
};

static int task_cmp(const struct task *a, const struct task *b)
{
	return a->due != b->due ? numcmp(a->due, b->due) : numcmp(a->serial, b->serial);
}

DECLARE_RBTREE_UNIQ(timers, struct task, timer_item, task_cmp);
DECLARE_DLIST(watches, struct task, watch_item);

static struct timers_head timers = INIT_RBTREE_UNIQ(timers);
static struct watches_head watches = INIT_DLIST(watches);
static long long now;
static bool *held; /* a darr, by descriptor */

static struct timeval timeval_of(long long time)
{
	return (struct timeval){ EPOCH_SECONDS + time / 1000, time % 1000 * 1000 };
}

int clock_gettime(clockid_t clock, struct timespec *time)
{
	*time = (struct timespec){ timeval_of(now).tv_sec, timeval_of(now).tv_usec * 1000 };
	return 0;
}

int gettimeofday(struct timeval *time, void *zone)
{
	*time = timeval_of(now);
	return 0;
}

static struct task *task_new(void (*fn)(struct event *), void *arg, struct event **ref)
{
	struct task *task = ref && *ref ? NULL : calloc(1, sizeof(*task));

	if (!task)
		return NULL;
	task->event.func = fn;
	task->event.arg = arg;
	task->event.ref = ref;
	task->process = ldpd_process;
	if (ref)
		*ref = &task->event;
	return task;
}

static void schedule(struct task *task, long long due)
{
	static long long serial;

	task->due = due;
	task->serial = serial++;
	timers_add(&timers, task);
}

void _event_add_timer_msec(const struct xref_eventsched *xref, struct event_loop *loop,
			   void (*fn)(struct event *), void *arg, long delay, struct event **ref)
{
	struct task *task = task_new(fn, arg, ref);

	if (!task)
		return;
	task->event.u.sands = timeval_of(now + delay);
	schedule(task, now + delay);
}

void _event_add_timer(const struct xref_eventsched *xref, struct event_loop *loop,
		      void (*fn)(struct event *), void *arg, long delay, struct event **ref)
{
	_event_add_timer_msec(xref, loop, fn, arg, delay * 1000, ref);
}

void _event_add_event(const struct xref_eventsched *xref, struct event_loop *loop,
		      void (*fn)(struct event *), void *arg, int value, struct event **ref)
{
	struct task *task = task_new(fn, arg, ref);

	if (!task)
		return;
	task->event.u.val = value;
	schedule(task, -1);
}

void _event_add_read_write(const struct xref_eventsched *xref, struct event_loop *loop,
			   void (*fn)(struct event *), void *arg, int fd, struct event **ref)
{
	struct task *task = task_new(fn, arg, ref);

	if (!task)
		return;
	task->event.u.fd = fd;
	task->wanted = xref->event_type == EVENT_READ ? POLLIN : POLLOUT;
	watches_add_tail(&watches, task);
}

static void detach(struct task *task)
{
	if (task->wanted)
		watches_del(&watches, task);
	else
		timers_del(&timers, task);
	if (task->event.ref)
		*task->event.ref = NULL;
}

void event_cancel(struct event **event)
{
	struct task *task = (struct task *)*event;

	if (!task)
		return;
	detach(task);
	*event = NULL;
	free(task);
}

void sim_hold(int fd, bool hold)
{
	*darr_ensure_i(held, fd) = hold;
}

static void poll_watches(void)
{
	static struct pollfd *fds;
	struct pollfd *each;
	struct task *task;

	darr_reset(fds);
	frr_each (watches, &watches, task) {
		int fd = task->event.u.fd;

		*darr_append(fds) = (struct pollfd){ fd < darr_ilen(held) && held[fd] ? -1 : fd,
						     task->wanted };
	}
	if (!fds || poll(fds, darr_len(fds), 0) <= 0)
		return;
	each = fds;
	frr_each_safe (watches, &watches, task) {
		if (!each++->revents)
			continue;
		watches_del(&watches, task);
		task->wanted = 0;
		schedule(task, -1);
	}
}

long long sim_deadline(void)
{
	const struct task *task = timers_first(&timers);

	return task ? MAX(task->due, now) : -1;
}

void sim_run_until(long long time)
{
	for (size_t count = 0;; count++) {
		struct task *task;

		assertf(count < MOST_EVENTS, "the events never end");
		if (sim_deadline() != now)
			poll_watches();
		task = timers_first(&timers);
		if (!task || task->due > time)
			break;
		if (task->due > now) {
			now = task->due;
			count = 0;
		}
		detach(task);
		ldpd_process = task->process;
		task->event.func(&task->event);
		free(task);
	}
	now = MAX(now, time);
}

/* For a router that starts late, with what was scheduled before the fork */
void sim_set_clock(long long time)
{
	now = time;
}
