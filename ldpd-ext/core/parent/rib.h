// SPDX-License-Identifier: GPL-2.0-or-later
/* Nexthop tracking and BGP routes, on their way from zebra to lde. */

#ifndef _LDP_EXT_CORE_PARENT_RIB_H
#define _LDP_EXT_CORE_PARENT_RIB_H

#include "ldpd/ext/core/parent/parent.h"

extern void ext_rib_relay_session_up(struct zclient *session);
extern void ext_rib_relay_init(void);

#endif /* _LDP_EXT_CORE_PARENT_RIB_H */
