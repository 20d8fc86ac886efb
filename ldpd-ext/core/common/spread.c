// SPDX-License-Identifier: GPL-2.0-or-later
/* Chooses the length and the order of a label's list of next hops. */

#include <zebra.h>

#include "lib/jhash.h"

#include "ldpd/ext/core/common/spread.h"

/* No next hop has more than a fifth above its share. */
static bool is_fair(size_t length, unsigned int count)
{
	return length >= count && 5 * ((length + count - 1) / count) * count <= 6 * length;
}

size_t ext_spread_order(uint32_t seed, unsigned int count, uint8_t order[EXT_SPREAD_MOST])
{
	static const uint8_t lengths[] = { 19, 23, 27, 29, 31, 32, EXT_SPREAD_MOST };
	size_t length = 0, fair = 0;

	for (size_t i = 0; count > 1 && i < array_size(lengths); i++)
		if (is_fair(lengths[i], count) && jhash_2words(i, 0, seed) % ++fair == 0)
			length = lengths[i];
	for (size_t i = 0; i < length; i++) {
		size_t other = jhash_2words(i, 1, seed) % (i + 1);

		order[i] = other == i ? 0 : order[other];
		order[other] = (i + seed % count) % count;
	}
	return length;
}
