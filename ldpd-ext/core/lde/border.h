// SPDX-License-Identifier: GPL-2.0-or-later
/* The ports of untrusted neighbors, which may send only the labels that they have been given. */

#ifndef _LDP_EXT_CORE_LDE_BORDER_H
#define _LDP_EXT_CORE_LDE_BORDER_H

#include "ldpd/ext/core/lde/lde.h"

/* For events/ */
extern void ext_borders_interface_changed(void);
extern void ext_borders_init(void);
extern void ext_borders_fini(void);

#endif /* _LDP_EXT_CORE_LDE_BORDER_H */
