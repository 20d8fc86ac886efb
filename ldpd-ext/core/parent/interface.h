// SPDX-License-Identifier: GPL-2.0-or-later
/* Reports of interfaces, for lde. */

#ifndef _LDP_EXT_CORE_PARENT_INTERFACE_H
#define _LDP_EXT_CORE_PARENT_INTERFACE_H

#include "ldpd/ext/core/parent/parent.h"

/* Takes NULL. */
extern void ext_interface_report(struct interface *ifp);

#endif /* _LDP_EXT_CORE_PARENT_INTERFACE_H */
