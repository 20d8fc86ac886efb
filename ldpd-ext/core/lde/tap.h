// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * For meter.c: the taps that lde wants. Where several have one name, zebra gets that of the best
 * rank.
 */

#ifndef _LDP_EXT_CORE_LDE_TAP_H
#define _LDP_EXT_CORE_LDE_TAP_H

#include "ldpd/ext/core/common/meter.h"
#include "ldpd/ext/core/lde/lde.h"

DECLARE_MTYPE(METER);

struct ext_tap_wish {
	struct ext_tap_name name;
	struct ext_tap_value value;
	/* The lowest wins. */
	uint32_t rank;
};

struct ext_tap;

/*
 * Replaces a darr of taps. Those that are no longer wished for stay until the kernel has had the
 * routes that follow, so that no packet is missed. It sorts the wishes, which are a darr.
 */
extern void ext_taps_set(struct ext_tap ***taps, struct ext_tap_wish *wishes);
extern void ext_taps_replay(void);
extern void ext_taps_fini(void);

#endif /* _LDP_EXT_CORE_LDE_TAP_H */
