// SPDX-License-Identifier: GPL-2.0-or-later
/* Source routes: LSPs that are stacks of Domain Wide Labels, known only to their first router. */

#ifndef _LDP_EXT_SOURCE_ROUTE_LDE_SOURCE_ROUTE_H
#define _LDP_EXT_SOURCE_ROUTE_LDE_SOURCE_ROUTE_H

#include "ldpd/ext/core/lde/tunnel.h"
#include "ldpd/ext/source_route/common/feature.h"

/* stack.c. Returns NULL, or why the path is down. The words are valid until the next call. */
extern const char *source_route_stack(const struct ext_path *path, struct ext_nexthops *set);
/* Whether the topology would tell more about the path */
extern bool source_route_needs_ted(const struct ext_path *path);

#endif /* _LDP_EXT_SOURCE_ROUTE_LDE_SOURCE_ROUTE_H */
