// SPDX-License-Identifier: GPL-2.0-or-later
/* The events that come to the parent. */

#ifndef _LDP_EXT_CORE_PARENT_EVENTS_EVENTS_H
#define _LDP_EXT_CORE_PARENT_EVENTS_EVENTS_H

#include "ldpd/ext/core/parent/parent.h"

extern void ext_northbound_init(void);
extern void ext_northbound_fini(void);
extern void ext_zebra_init(void);

#endif /* _LDP_EXT_CORE_PARENT_EVENTS_EVENTS_H */
