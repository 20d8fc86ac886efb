// SPDX-License-Identifier: GPL-2.0-or-later
/* Admission control and preemption. */

#ifndef _LDP_EXT_CR_LDE_ADMISSION_H
#define _LDP_EXT_CR_LDE_ADMISSION_H

#include "ldpd/ext/cr/lde/cr.h"

PREDECL_RBTREE_UNIQ(cr_pools);

/* The out-segments that leave by one interface, by holding priority */
struct cr_pool {
	struct cr_pools_item item;
	ifindex_t ifindex;
	uint32_t users;
	uint64_t reserved[CR_PRIORITIES];
	struct cr_pool_outsegments_head outs[CR_PRIORITIES];
};

static inline int cr_pool_cmp(const struct cr_pool *a, const struct cr_pool *b)
{
	return numcmp(a->ifindex, b->ifindex);
}

DECLARE_RBTREE_UNIQ(cr_pools, struct cr_pool, item, cr_pool_cmp);
DECLARE_DLIST(cr_pool_outsegments, struct cr_outsegment, pool_item);

extern struct cr_pools_head cr_pools;

/* It has been preempted, or may no longer cross its link. It must be freed at once. */
DECLARE_HOOK(cr_outsegment_evicted, (struct cr_outsegment *out, struct cr_error error),
	     (out, error));
extern uint64_t cr_bandwidth(const struct cr_msg *msg);
/* Reserves on one of the ways, lowering a negotiable rate or preempting. Returns it, or NULL. */
extern const struct cr_way *cr_admit(struct cr_outsegment *out, struct cr_msg *request,
				     const struct cr_choice *choice);
/* The reservation counts once its LSP points to the out-segment, and this has been called. */
extern void cr_reservation_count(struct cr_outsegment *out);
/*
 * The mapping has come. An LSP that once preempted in vain does so only now, and may find
 * that there is no room for it any more.
 */
extern bool cr_reservation_confirm(struct cr_outsegment *out);
extern void cr_reservation_lower(struct cr_outsegment *out, uint64_t bandwidth);
extern void cr_reservation_free(struct cr_outsegment *out);
extern void cr_admission_review(const struct ext_interface *interface);
/* At all priorities */
extern uint64_t cr_pool_reserved(const struct cr_pool *pool);

#endif /* _LDP_EXT_CR_LDE_ADMISSION_H */
