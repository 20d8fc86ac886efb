// SPDX-License-Identifier: GPL-2.0-or-later
/* Protection: its configuration block. */

#include <zebra.h>

#include "ldpd/ext/core/common/block.h"
#include "ldpd/ext/protect/common/block.h"

EXT_BLOCK(protect_block, .name = "protect", .words = "protect neighbor", .node = PROTECT_NODE,
	  .parent = LDP_EXT_NODE, .key = "neighbor", .token = "<A.B.C.D|any>",
	  .help = "Fast reroute\n"
		  "Keep traffic flowing when a neighbor, or the link to it, fails\n"
		  "LSR ID\n"
		  "Each neighbor that has no block of its own\n");
