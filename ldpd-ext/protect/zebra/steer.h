// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Steering moves a failed resource's packets in one write, while its labels and routes are still
 * as they were. A label is steered as it arrives. What the router's own routes send to a neighbor
 * is steered as it leaves, if the link still has its carrier, through a pair of veths.
 */

#ifndef _LDP_EXT_PROTECT_ZEBRA_STEER_H
#define _LDP_EXT_PROTECT_ZEBRA_STEER_H

#include "ldpd/ext/core/zebra/keeper/wish.h"
#include "ldpd/ext/protect/common/maps.h"
#include "ldpd/ext/protect/common/messages.h"
#include "ldpd/ext/protect/zebra/hop.h"

struct steering {
	/* 0 if there was none left */
	uint32_t slot;
	struct ext_wish backups;
	/* For IPv4 and IPv6 */
	struct steer_watch {
		struct ext_wish wish;
		struct steering *steering;
	} neighbors[2];
};

/* What is steered */
enum {
	STEER_ARRIVING = 1 << 0,
	/*
	 * What leaves with a label that has a backup of its own, and with the second all else too
	 */
	STEER_LEAVING = 1 << 1,
	STEER_ALL_LEAVING = 1 << 2,
};

/* Something that steering or the second routes need has come or gone. */
DECLARE_HOOK(protect_obstacles_changed, (), ());
extern void obstacles_changed(struct ext_wish *wish);

/* steer.c */
extern void steering_start(struct steering *steering);
/* Call it when either has changed. */
extern void steering_set(struct steering *steering, const struct protect_resource_msg *config,
			 unsigned int what);
/* With NULL, withdraws the backup for the label. See STEER_THEIRS. */
extern void steering_prepare(struct steering *steering, bool theirs, mpls_label_t label,
			     const struct steer_backup *backup);
/* What the kernel lacks of it, or NULL */
extern const char *steering_obstacle(const struct steering *steering);
extern void steering_end(struct steering *steering);

/* switch.c: what the programs are told. A thread of its own steers as a link loses its carrier. */
extern uint32_t switch_take_slot(void);
extern void switch_set(uint32_t slot, ifindex_t ifindex, unsigned int what);
extern void switch_set_mac(uint32_t slot, const void *mac);
extern void switch_set_pair(ifindex_t near, ifindex_t far);
/* Returns true if it was the last. */
extern bool switch_free_slot(uint32_t slot);
extern void switch_stop(void);

/* link.c: what each protected link needs, however many neighbors it has */
extern void link_get(ifindex_t ifindex);
extern void link_put(ifindex_t ifindex);
extern const char *link_obstacle(ifindex_t ifindex);
/*
 * Whether the kernel passes over its routes when it has no carrier, so that they can have seconds
 */
extern bool link_takes_seconds(ifindex_t ifindex);
extern bool links_exist(void);
/* That has changed. */
DECLARE_HOOK(link_changed, (ifindex_t ifindex), (ifindex));

#endif /* _LDP_EXT_PROTECT_ZEBRA_STEER_H */
