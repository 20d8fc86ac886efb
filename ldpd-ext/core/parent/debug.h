// SPDX-License-Identifier: GPL-2.0-or-later
/* The command "debug mpls ldp extensions". */

#ifndef _LDP_EXT_CORE_PARENT_DEBUG_H
#define _LDP_EXT_CORE_PARENT_DEBUG_H

#include "ldpd/ext/core/parent/parent.h"

extern void ext_debug_init(void);

#endif /* _LDP_EXT_CORE_PARENT_DEBUG_H */
