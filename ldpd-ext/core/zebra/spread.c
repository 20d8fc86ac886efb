// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Spreads the packets of a Domain Wide Label over its next hops. The kernel takes a hash of the labels
 * with no seed, modulo the number of next hops. So with the same label on each router, the flows that
 * one has sent on would all make the same choice at the next. Each router therefore lists its next
 * hops several times over, in an order of its own.
 */

#include <zebra.h>

#include "lib/jhash.h"
#include "lib/network.h"
#include "zebra/rt.h"

#include "ldpd/ext/core/zebra/zebra.h"
#include "zebra/rt_netlink.h"

/* Of the largest primes that fit. Lists of different prime lengths choose independently. */
#define CHOICES 3

static _Atomic uint64_t range;
static uint32_t seed;

void ext_spread_labels(uint32_t low, uint32_t high)
{
	range = (uint64_t)low << 32 | high;
}

static int spread(mpls_label_t label, unsigned int count, uint8_t *order)
{
	static const uint8_t primes[] = { 17, 13, 11, 7, 5, 3, 2, 1 };
	uint64_t labels = range;
	size_t at = 0, slots;

	if (label < labels >> 32 || label > (uint32_t)labels || count < 2 ||
	    count > NETLINK_MPLS_SLOTS)
		return 0;
	while (primes[at] * count > NETLINK_MPLS_SLOTS)
		at++;
	at += at < array_size(primes) - CHOICES ? seed % CHOICES : 0;
	slots = (size_t)primes[at] * count;

	for (size_t i = 0; i < slots; i++) {
		size_t other = jhash_2words(label, i, seed) % (i + 1);

		order[i] = other == i ? 0 : order[other];
		order[other] = i % count;
	}
	return (int)slots;
}

void ext_spread_init(void)
{
	seed = frr_weak_random() ^ getpid();
	hook_register(netlink_mpls_spreading, spread);
}
