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

static _Atomic uint64_t range;
static uint32_t seed;

void ext_spread_labels(uint32_t low, uint32_t high)
{
	range = (uint64_t)low << 32 | high;
}

static int spread(mpls_label_t label, unsigned int count, uint8_t *order)
{
	uint64_t labels = range;

	if (label < labels >> 32 || label > (uint32_t)labels)
		return 0;
	return (int)ext_spread_order(jhash_1word(label, seed), count, order);
}

void ext_spread_init(void)
{
	seed = frr_weak_random() ^ getpid();
	hook_register(netlink_mpls_spreading, spread);
}
