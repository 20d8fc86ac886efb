// SPDX-License-Identifier: GPL-2.0-or-later
/* Gives lde the configuration, with the prefix lists that it names, after each commit. */

#ifndef _LDP_EXT_CORE_PARENT_FEED_H
#define _LDP_EXT_CORE_PARENT_FEED_H

#include "ldpd/ext/core/parent/parent.h"

/* The commit that is being applied adds, changes or removes this node. */
extern void ext_feed_changed(const struct lyd_node *node);

extern void ext_feed_init(void);
extern void ext_feed_fini(void);

#endif /* _LDP_EXT_CORE_PARENT_FEED_H */
