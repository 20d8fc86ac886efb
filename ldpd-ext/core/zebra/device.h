// SPDX-License-Identifier: GPL-2.0-or-later
/* Network devices of zebra's own making. A function that returns an int gives 0 or an errno. */

#ifndef _LDP_EXT_CORE_ZEBRA_DEVICE_H
#define _LDP_EXT_CORE_ZEBRA_DEVICE_H

#include <linux/if_ether.h>

#include "ldpd/ext/core/zebra/netlink.h"

/* The start of each one's name */
#define EXT_DEVICE_PREFIX "ldp-"

struct ext_device {
	const char *name;
	const uint8_t *mac;
	uint32_t mtu;
	/* The kernel splits merged frames before they are sent out of it. */
	bool splits;
	/* For a veth: it merges the frames that it receives, if its peer splits. */
	bool merges;
	/* The index that it is to have, or 0 */
	ifindex_t ifindex;
};

/* A dummy, or with a peer a veth pair. It is down, and will have no address. */
extern int ext_device_create(const struct ext_device *device, const struct ext_device *peer);
/* Brings it up, and sets its MTU unless that is 0. */
extern int ext_device_up(ifindex_t ifindex, uint32_t mtu);
extern int ext_device_delete(ifindex_t ifindex);

/* /proc/sys/net/FAMILY/conf/NAME/SETTING. The second returns -1 if there is none. */
extern bool ext_device_switch_on(const char *family, const char *name, const char *setting);
extern int ext_device_setting(const char *family, const char *name, const char *setting);

#endif /* _LDP_EXT_CORE_ZEBRA_DEVICE_H */
