// SPDX-License-Identifier: GPL-2.0-or-later
/* Source routes: their CLI node. */

#ifndef _LDP_EXT_SOURCE_ROUTE_COMMON_BLOCK_H
#define _LDP_EXT_SOURCE_ROUTE_COMMON_BLOCK_H

#include "ldpd/ext/core/common/block.h"

#define SOURCE_ROUTE_NODE TUNNEL_1_NODE

#endif /* _LDP_EXT_SOURCE_ROUTE_COMMON_BLOCK_H */
