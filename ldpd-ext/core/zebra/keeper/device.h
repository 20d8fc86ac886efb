// SPDX-License-Identifier: GPL-2.0-or-later
/* Network devices of our own. They are up, in no bridge or VRF, and have no address. */

#ifndef _LDP_EXT_CORE_ZEBRA_KEEPER_DEVICE_H
#define _LDP_EXT_CORE_ZEBRA_KEEPER_DEVICE_H

#include "ldpd/ext/core/zebra/keeper/link.h"

/* The start of each one's name, and of its MAC address */
#define EXT_DEVICE_PREFIX "ldp-"
#define EXT_DEVICE_MAC	  0x02, 'L', 'D', 'P'

enum ext_device_trait {
	/* The kernel splits merged frames before they are sent out of it. */
	EXT_SPLITS = 1 << 0,
	/* It finishes their checksums too. */
	EXT_SUMS = 1 << 1,
	/* For a veth: it merges the frames that it receives, if its peer splits. */
	EXT_MERGES = 1 << 2,
	EXT_TAKES_LABELS = 1 << 3,
	EXT_PROMISCUOUS = 1 << 4,
	/* Its name is followed by the lowest number that is free. */
	EXT_NUMBERED = 1 << 5,
};

struct ext_device {
	char kind[8];
	uint32_t mtu;
	/* Only a veth has the second. */
	struct ext_device_end {
		char name[IFNAMSIZ];
		uint8_t mac[ETH_ALEN];
		uint16_t traits;
	} ends[2];
};

/* It fills seen.ifindex and seen.peer. A device that is made again has a new index. */
extern void ext_want_device(struct ext_wish *wish, const struct ext_device *device);

/* The rest is for the dataplane thread. */

/* Clear it first. */
struct ext_device_state {
	ifindex_t ifindex[2];
	char names[2][IFNAMSIZ];
};

/* Returns NULL, or the obstacle. */
extern const char *ext_device_mend(const struct ext_device *device, struct ext_device_state *state);
extern void ext_device_remove(struct ext_device_state *state);
/* Whether this zebra or an earlier one has made it */
extern bool ext_device_is_ours(const struct ext_kernel_link *link);

#endif /* _LDP_EXT_CORE_ZEBRA_KEEPER_DEVICE_H */
