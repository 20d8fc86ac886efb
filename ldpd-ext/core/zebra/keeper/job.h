// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Work that may have to wait for the kernel. It is done in zebra's dataplane thread, with zebra's
 * privileges, in the order in which it was posted, and before any label or route that follows it.
 */

#ifndef _LDP_EXT_CORE_ZEBRA_KEEPER_JOB_H
#define _LDP_EXT_CORE_ZEBRA_KEEPER_JOB_H

#include "lib/typesafe.h"

#include "ldpd/ext/core/zebra/zebra.h"

DECLARE_MTYPE(EXT_KEEPER);

PREDECL_DLIST(ext_jobs);

/* The first member of a block from ext_job_new(), which is freed after both functions have run */
struct ext_job {
	struct ext_jobs_item item;
	/*
	 * The first runs in the dataplane thread, and the second in the main one. Either may be
	 * NULL.
	 */
	void (*work)(struct ext_job *job);
	void (*done)(struct ext_job *job);
};

extern void *ext_job_new(size_t size, void (*work)(struct ext_job *job),
			 void (*done)(struct ext_job *job));
/* From the main thread */
extern void ext_job_post(struct ext_job *job);
/* From the dataplane thread, for a job that has only its second function */
extern void ext_job_return(struct ext_job *job);

/* The dataplane thread's event loop, or NULL once that has stopped */
extern struct event_loop *ext_dplane_loop(void);
extern struct zebra_privs_t zserv_privs;

/* In the dataplane thread: it has done some jobs, and their second functions have yet to run. */
DECLARE_HOOK(ext_jobs_worked, (), ());

/* For events/ */
extern void ext_provider_init(void);

#endif /* _LDP_EXT_CORE_ZEBRA_KEEPER_JOB_H */
