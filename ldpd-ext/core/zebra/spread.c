// SPDX-License-Identifier: GPL-2.0-or-later
/* Spreads the packets of a Domain Wide Label over its next hops. */

#include <zebra.h>

#include "lib/jhash.h"
#include "lib/network.h"
#include "zebra/rt.h"

#include "ldpd/ext/core/common/spread.h"
#include "ldpd/ext/core/zebra/zebra.h"
#include "zebra/rt_netlink.h"

static_assert(EXT_SPREAD_MOST <= NETLINK_MPLS_SLOTS, "the list must fit in the message");

/* The dataplane thread reads them. With half of a change, a label is at worst listed plainly. */
static _Atomic uint32_t lowest, highest;
static uint32_t seed;

void ext_spread_labels(uint32_t low, uint32_t high)
{
	lowest = low;
	highest = high;
}

static int spread(mpls_label_t label, unsigned int count, uint8_t *order)
{
	if (label < lowest || label > highest)
		return 0;
	return (int)ext_spread_order(jhash_1word(label, seed), count, order);
}

void ext_spread_init(void)
{
	seed = frr_weak_random() ^ getpid();
	hook_register(netlink_mpls_spreading, spread);
}
