// SPDX-License-Identifier: GPL-2.0-or-later
/* Graceful restart: its configuration block. */

#include <zebra.h>

#include "ldpd/ext/core/common/block.h"
#include "ldpd/ext/restart/common/block.h"

EXT_BLOCK(restart_block, .name = "graceful-restart", .node = RESTART_NODE, .parent = LDP_EXT_NODE,
	  .help = "Keep forwarding while this router or a neighbor restarts\n");
