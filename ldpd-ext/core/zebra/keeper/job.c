// SPDX-License-Identifier: GPL-2.0-or-later
/* Passes jobs between the two threads. It is a provider of the dataplane, ahead of the kernel's. */

#include <zebra.h>

#include "lib/frr_pthread.h"
#include "lib/privs.h"
#include "zebra/zebra_dplane.h"

#include "ldpd/ext/core/zebra/keeper/job.h"

DEFINE_MTYPE(ZEBRA, EXT_KEEPER, "LDP state in the kernel");

DEFINE_HOOK(ext_jobs_worked, (), ());

DECLARE_DLIST(ext_jobs, struct ext_job, item);

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static struct ext_jobs_head posted = INIT_DLIST(posted), returned = INIT_DLIST(returned);
static struct event *return_event;
static bool stopped;

void *ext_job_new(size_t size, void (*work)(struct ext_job *job), void (*done)(struct ext_job *job))
{
	struct ext_job *job = XCALLOC(MTYPE_EXT_KEEPER, size);

	job->work = work;
	job->done = done;
	return job;
}

struct event_loop *ext_dplane_loop(void)
{
	return stopped ? NULL : dplane_get_thread_master();
}

static void take_all(struct ext_jobs_head *to, struct ext_jobs_head *from)
{
	frr_mutex_lock_autounlock(&lock);
	ext_jobs_init(to);
	ext_jobs_swap_all(to, from);
}

static void finish_jobs(struct event *event)
{
	struct ext_jobs_head jobs;
	struct ext_job *job;

	take_all(&jobs, &returned);
	while ((job = ext_jobs_pop(&jobs))) {
		job->done(job);
		XFREE(MTYPE_EXT_KEEPER, job);
	}
}

void ext_job_return(struct ext_job *job)
{
	if (!job->done) {
		XFREE(MTYPE_EXT_KEEPER, job);
		return;
	}
	frr_with_mutex (&lock) {
		ext_jobs_add_tail(&returned, job);
	}
	if (!stopped)
		event_add_event(zrouter.master, finish_jobs, NULL, 0, &return_event);
}

static void work(void)
{
	struct ext_jobs_head jobs;
	struct ext_job *job;

	take_all(&jobs, &posted);
	if (!ext_jobs_count(&jobs))
		return;
	frr_with_privs (&zserv_privs) {
		frr_each (ext_jobs, &jobs, job)
			if (job->work)
				job->work(job);
		hook_call(ext_jobs_worked);
	}
	while ((job = ext_jobs_pop(&jobs)))
		ext_job_return(job);
}

/* Once the dataplane thread has gone, the main one cleans up by itself. */
static void drain(void)
{
	work();
	finish_jobs(NULL);
}

void ext_job_post(struct ext_job *job)
{
	frr_with_mutex (&lock) {
		ext_jobs_add_tail(&posted, job);
	}
	if (stopped)
		drain();
	else
		dplane_provider_work_ready();
}

static int process(struct zebra_dplane_provider *provider)
{
	struct zebra_dplane_ctx *ctx;

	work();
	while ((ctx = dplane_provider_dequeue_in_ctx(provider)))
		dplane_provider_enqueue_out_ctx(provider, ctx);
	return 0;
}

static int stop(struct zebra_dplane_provider *provider, bool early)
{
	if (early)
		return 0;
	stopped = true;
	event_cancel(&return_event);
	drain();
	return 0;
}

void ext_provider_init(void)
{
	dplane_provider_register("LDP extensions", DPLANE_PRIO_PRE_KERNEL,
				 DPLANE_PROV_FLAGS_DEFAULT, NULL, process, stop, NULL, NULL);
}
