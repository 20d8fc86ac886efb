// SPDX-License-Identifier: GPL-2.0-or-later
/* Waits until all that is now in zebra's queues has reached the kernel, and has been answered. */

#ifndef _LDP_EXT_CORE_ZEBRA_BARRIER_H
#define _LDP_EXT_CORE_ZEBRA_BARRIER_H

#include "lib/typesafe.h"

#include "ldpd/ext/core/zebra/zebra.h"

PREDECL_DLIST(ext_barriers);

/* Clear it before its first use. */
struct ext_barrier {
	struct ext_barriers_item item;
	void (*passed)(struct ext_barrier *barrier); /* NULL unless it is under way */
	uint32_t queues;
	unsigned int stage;
	/* The count of work done at which the stage's queue has passed it */
	uint64_t end;
	/* In the dataplane: the last update before it, and how many of those are unanswered */
	uint64_t serial, unanswered;
};

/*
 * It goes through the sub-queues of the RIB that have a bit here, the queue of LSPs and the
 * dataplane. One that is under way starts again.
 */
extern void ext_barrier_start(struct ext_barrier *barrier, uint32_t queues,
			      void (*passed)(struct ext_barrier *barrier));
extern void ext_barrier_cancel(struct ext_barrier *barrier);

#endif /* _LDP_EXT_CORE_ZEBRA_BARRIER_H */
