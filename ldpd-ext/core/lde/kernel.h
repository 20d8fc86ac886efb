// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * What the kernel has, as zebra reports it. All that lde sends to zebra between two of
 * zebra's confirmations is a batch.
 */

#ifndef _LDP_EXT_CORE_LDE_KERNEL_H
#define _LDP_EXT_CORE_LDE_KERNEL_H

#include "lib/typesafe.h"

#include "ldpd/ext/core/common/outcome.h"
#include "ldpd/ext/core/lde/lde.h"

PREDECL_DLIST(ext_waits);

/* Clear it before its first use. */
struct ext_wait {
	struct ext_waits_item item;
	uint32_t batch;
	void (*done)(struct ext_wait *wait); /* NULL unless it is waiting */
};

/*
 * Calls back once the kernel has had all that was sent to zebra so far, or is sent in
 * answer to the event in hand. A wait that is under way starts again.
 */
extern void ext_kernel_wait(struct ext_wait *wait, void (*done)(struct ext_wait *wait));
extern void ext_kernel_cancel(struct ext_wait *wait);

/* The batch that is being sent, which zebra will now be asked to confirm */
#define EXT_BATCH_MASK 0xfffffU
extern uint32_t ext_kernel_batch(void);
extern bool ext_kernel_has_confirmed(uint32_t batch);

extern enum ext_outcome ext_kernel_label(uint32_t label);
/* The kernel has refused it, or has another's in its place. */
extern bool ext_kernel_rejects(uint32_t label);
/* NULL unless a route of ours for the prefix has failed */
extern const struct ext_route_outcome *ext_kernel_route(const struct ext_prefix *prefix);

extern bool ext_kernel_has_mpls(void);
extern bool ext_kernel_has_zebra(void);
/* net.mpls.platform_labels, and whether the interface takes labelled packets in */
extern uint32_t ext_kernel_table_size(void);
extern bool ext_kernel_accepts_labels(const char *interface);

/* For events/ */

/* A label that could not be installed may be now, or the other way round. */
DECLARE_HOOK(ext_kernel_changed, (), ());

/* Reports come once an extension has been on. */
extern void ext_kernel_follow(void);
extern void ext_kernel_zebra_up(bool has_mpls);
extern void ext_kernel_zebra_lost(void);
extern void ext_kernel_init(void);
extern void ext_kernel_fini(void);

#endif /* _LDP_EXT_CORE_LDE_KERNEL_H */
