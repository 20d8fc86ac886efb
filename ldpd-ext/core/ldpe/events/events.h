// SPDX-License-Identifier: GPL-2.0-or-later
/* The events that come to ldpe. */

#ifndef _LDP_EXT_CORE_LDPE_EVENTS_EVENTS_H
#define _LDP_EXT_CORE_LDPE_EVENTS_EVENTS_H

#include "ldpd/ext/core/ldpe/ldpe.h"

extern void ext_receive_init(void);

#endif /* _LDP_EXT_CORE_LDPE_EVENTS_EVENTS_H */
