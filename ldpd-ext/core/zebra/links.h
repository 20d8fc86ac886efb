// SPDX-License-Identifier: GPL-2.0-or-later
/* Steps that are wanted on every interface that takes labelled packets. */

#ifndef _LDP_EXT_CORE_ZEBRA_LINKS_H
#define _LDP_EXT_CORE_ZEBRA_LINKS_H

#include "ldpd/ext/core/zebra/keeper/port.h"

PREDECL_RBTREE_UNIQ(ext_links);

/* Set the first two or three, and clear the rest. */
struct ext_link_steps {
	/*
	 * Fills in the steps for the way in and for the way out, of enum ext_step. It returns false
	 * if the interface needs them and cannot have them.
	 */
	bool (*choose)(const struct interface *ifp, uint32_t steps[2]);
	/* The obstacle may have changed. */
	void (*changed)(struct ext_wish *wish);
	/* Whether an interface that takes no labelled packets needs the step for the way out */
	bool (*sends)(ifindex_t ifindex);

	struct ext_links_head links;
	struct ext_link_steps *next;
	bool wanted, listed;
};

static inline bool ext_is_ethernet(const struct interface *ifp)
{
	return ifp->ll_type == ZEBRA_LLT_ETHER || ifp->ll_type == ZEBRA_LLT_LOOPBACK;
}

extern void ext_link_steps_want(struct ext_link_steps *steps, bool on);
/* What sends() says of it has changed. */
extern void ext_link_steps_review(struct ext_link_steps *steps, ifindex_t ifindex);
/* Why some interface does not have them, or NULL */
extern const char *ext_link_steps_obstacle(const struct ext_link_steps *steps);

/* For events/ */
extern void ext_link_steps_init(void);

#endif /* _LDP_EXT_CORE_ZEBRA_LINKS_H */
