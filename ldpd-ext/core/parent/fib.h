// SPDX-License-Identifier: GPL-2.0-or-later
/* LSPs and labelled routes, on their way from lde to zebra. */

#ifndef _LDP_EXT_CORE_PARENT_FIB_H
#define _LDP_EXT_CORE_PARENT_FIB_H

#include "ldpd/ext/core/parent/parent.h"

extern void ext_fib_relay_init(void);

#endif /* _LDP_EXT_CORE_PARENT_FIB_H */
