// SPDX-License-Identifier: GPL-2.0-or-later
/* The core's own show commands. */

#ifndef _LDP_EXT_CORE_PARENT_SHOW_H
#define _LDP_EXT_CORE_PARENT_SHOW_H

#include "ldpd/ext/core/parent/parent.h"

extern void ext_show_init(void);

#endif /* _LDP_EXT_CORE_PARENT_SHOW_H */
