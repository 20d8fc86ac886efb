// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The order in which a label's next hops are listed. The kernel takes a hash of the labels with no
 * seed, modulo the length of the list. So with the same label on each router, the flows that one
 * has sent on would all make the same choice at the next. Lists whose lengths have no common factor
 * choose independently, so each router takes one such length, and fills it in an order of its own.
 */

#ifndef _LDP_EXT_CORE_COMMON_SPREAD_H
#define _LDP_EXT_CORE_COMMON_SPREAD_H

#include <stddef.h>
#include <stdint.h>

#define EXT_SPREAD_MOST 35

/*
 * Writes the index of a next hop into each place, and returns their number. With 0, the plain list
 * is to be used.
 */
extern size_t ext_spread_order(uint32_t seed, unsigned int count, uint8_t order[EXT_SPREAD_MOST]);

#endif /* _LDP_EXT_CORE_COMMON_SPREAD_H */
