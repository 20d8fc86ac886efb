// SPDX-License-Identifier: GPL-2.0-or-later
/* Next-nexthop labels: their configuration block. */

#include <zebra.h>

#include "ldpd/ext/core/common/block.h"
#include "ldpd/ext/nnh/common/block.h"

EXT_BLOCK(nnh_block, .name = "next-nexthop", .node = NNH_NODE, .parent = LDP_EXT_NODE,
	  .help = "Tell neighbors the labels of our own next hops\n");
