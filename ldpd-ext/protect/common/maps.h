// SPDX-License-Identifier: GPL-2.0-or-later
/* The maps of protection's steps. Each protected resource has a slot. */

#ifndef _LDP_EXT_PROTECT_COMMON_MAPS_H
#define _LDP_EXT_PROTECT_COMMON_MAPS_H

#include <linux/types.h>

#define STEER_SLOTS 1024
/* How many resources may be steered round at once */
#define STEER_AT_ONCE 32
/* The MAC address of the pair's far end */
#define STEER_FAR_MAC 0x02, 'L', 'D', 'P', 0, 4

/* A neighbor that has failed on a link that still has its carrier */
struct steer_neighbor {
	__u32 ifindex;
	__u16 slot;
	__u8 mac[6];
	/* The link has failed, and not only the session, so the link's bypass takes the rest. */
	__u32 all;
};

/* One write of this is the switch. Each list ends with zeros. */
struct steer_state {
	/* The slots whose labels are steered as they arrive */
	__u32 transit[STEER_AT_ONCE];
	struct steer_neighbor neighbors[STEER_AT_ONCE];
	/* The ends of the pair, or 0 */
	__u32 near, far;
};

/* With this in the slot, the label is the neighbor's and not ours. Implicit null stands for any. */
#define STEER_THEIRS   0x10000
#define STEER_KEY_BITS 64

/* Of ldp_backups, which is a trie since that takes no memory in advance */
struct steer_key {
	__u32 bits, slot, label;
};

#define STEER_LABELS 17

/* What takes the label's place: first our label for the bypass, and then what goes beneath it */
struct steer_backup {
	__u32 count;
	__u32 labels[STEER_LABELS];
};

#endif /* _LDP_EXT_PROTECT_COMMON_MAPS_H */
