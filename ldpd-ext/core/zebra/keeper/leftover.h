// SPDX-License-Identifier: GPL-2.0-or-later
/* What a zebra has left in the kernel. */

#ifndef _LDP_EXT_CORE_ZEBRA_KEEPER_LEFTOVER_H
#define _LDP_EXT_CORE_ZEBRA_KEEPER_LEFTOVER_H

/*
 * Its devices, filters and settings go at once, since their labels will get new meanings. Only
 * those stay that keep a customer's port closed.
 */
extern void ext_leftovers_disarm(void);
/*
 * Opens the customers' ports that no wish has closed again. When zebra exits, it only forgets them.
 */
extern void ext_leftovers_open(void);
/* In place of disarming: they all stay at work until they are taken over. */
extern void ext_leftovers_inherit(void);
/* Puts our programs in the place of theirs, and removes what no wish is for. */
extern void ext_leftovers_take_over(void);

#endif /* _LDP_EXT_CORE_ZEBRA_KEEPER_LEFTOVER_H */
