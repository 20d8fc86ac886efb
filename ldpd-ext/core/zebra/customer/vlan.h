// SPDX-License-Identifier: GPL-2.0-or-later
/* A VLAN that has a service of its own keeps its frames when its port is another's. */

#ifndef _LDP_EXT_CORE_ZEBRA_CUSTOMER_VLAN_H
#define _LDP_EXT_CORE_ZEBRA_CUSTOMER_VLAN_H

#include "ldpd/ext/core/zebra/keeper/map.h"

/* Clear it first. */
struct ext_claim {
	struct ext_wish watch, entries[2];
	bool stray;
};

/*
 * This tells the one or two interfaces beneath a VLAN. A stray one instead leaves its frames to its
 * port.
 */
extern void ext_vlan_claim(struct ext_claim *claim, ifindex_t ifindex, bool stray);
/* By ext_wish_drop() or ext_wish_leave() */
extern void ext_vlan_release(struct ext_claim *claim, void (*end)(struct ext_wish *wish));

#endif /* _LDP_EXT_CORE_ZEBRA_CUSTOMER_VLAN_H */
