// SPDX-License-Identifier: GPL-2.0-or-later
/* Tells lde which addresses a port of a VPLS had when it went down. */

#ifndef _LDP_EXT_PW_ZEBRA_LEARNED_H
#define _LDP_EXT_PW_ZEBRA_LEARNED_H

#include "lib/if.h"

/*
 * A pseudowire's port has moved from one bridge to another, and 0 stands for none. A bridge is
 * followed for as long as it has such a port.
 */
extern void pw_learned_follow(ifindex_t before, ifindex_t now);

#endif /* _LDP_EXT_PW_ZEBRA_LEARNED_H */
