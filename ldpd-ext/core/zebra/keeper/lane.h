// SPDX-License-Identifier: GPL-2.0-or-later
/* A route for LDP's own TCP packets, in a table that two rules for each family lead them to. */

#ifndef _LDP_EXT_CORE_ZEBRA_KEEPER_LANE_H
#define _LDP_EXT_CORE_ZEBRA_KEEPER_LANE_H

#include "ldpd/ext/core/common/lane.h"
#include "ldpd/ext/core/zebra/keeper/wish.h"

extern void ext_want_lane(struct ext_wish *wish, const struct ext_lane_msg *lane);

/*
 * For the dataplane thread: removes the rules that an earlier zebra has left, if no wish needs
 * them.
 */
extern void ext_lanes_tidy(void);

#endif /* _LDP_EXT_CORE_ZEBRA_KEEPER_LANE_H */
