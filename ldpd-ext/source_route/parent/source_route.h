// SPDX-License-Identifier: GPL-2.0-or-later
/* Source routes in the parent. */

#ifndef _LDP_EXT_SOURCE_ROUTE_PARENT_SOURCE_ROUTE_H
#define _LDP_EXT_SOURCE_ROUTE_PARENT_SOURCE_ROUTE_H

#include "ldpd/ext/core/parent/parent.h"
#include "ldpd/ext/source_route/common/feature.h"

/* show.c */
extern void source_route_install_commands(void);

#endif /* _LDP_EXT_SOURCE_ROUTE_PARENT_SOURCE_ROUTE_H */
