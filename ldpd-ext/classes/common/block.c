// SPDX-License-Identifier: GPL-2.0-or-later
/* Traffic classes: its configuration block. */

#include <zebra.h>

#include "ldpd/ext/classes/common/block.h"
#include "ldpd/ext/core/common/block.h"

EXT_BLOCK(classes_block, .name = "traffic-class", .node = CLASSES_NODE, .parent = LDP_EXT_NODE,
	  .help = "Give packets an MPLS traffic class, keep it, and queue by it\n");
