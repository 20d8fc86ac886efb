// SPDX-License-Identifier: GPL-2.0-or-later
/* Statistics: its configuration block. */

#include <zebra.h>

#include "ldpd/ext/statistics/common/block.h"
#include "ldpd/ext/core/common/block.h"

EXT_BLOCK(statistics_block, .name = "statistics", .node = STATISTICS_NODE, .parent = LDP_EXT_NODE,
	  .help = "Count each service's packets\n");
