// SPDX-License-Identifier: GPL-2.0-or-later
/* Source routes: their configuration block. */

#include <zebra.h>

#include "ldpd/ext/core/common/block.h"
#include "ldpd/ext/source_route/common/block.h"

EXT_BLOCK(source_route_block, .name = "source-route", .node = SOURCE_ROUTE_NODE,
	  .parent = LDP_EXT_NODE, .key = "name", .token = "SOURCE_ROUTE_NAME",
	  .help = "An LSP that is a stack of Domain Wide Labels\nName of the source route\n");
