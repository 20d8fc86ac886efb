// SPDX-License-Identifier: GPL-2.0-or-later
/* An interface that we keep down. */

#ifndef _LDP_EXT_CORE_ZEBRA_KEEPER_DOWN_H
#define _LDP_EXT_CORE_ZEBRA_KEEPER_DOWN_H

#include "ldpd/ext/core/zebra/keeper/link.h"

/* It is set up again when the wish ends, by the next zebra if this one has died. */
extern void ext_want_down(struct ext_wish *wish, ifindex_t ifindex);

/* Ends the wish, and leaves the interface down. */
extern void ext_down_leave(struct ext_wish *wish, ifindex_t ifindex);

/*
 * For the dataplane thread: sets it up if an earlier zebra has taken it down, and no wish has it
 * now.
 */
extern void ext_down_tidy(ifindex_t ifindex);

#endif /* _LDP_EXT_CORE_ZEBRA_KEEPER_DOWN_H */
