// SPDX-License-Identifier: GPL-2.0-or-later
/* Domain Wide Labels: its configuration block. */

#include <zebra.h>

#include "ldpd/ext/core/common/block.h"
#include "ldpd/ext/dwl/common/block.h"

EXT_BLOCK(dwl_block, .name = "domain-wide-labels", .node = DWL_NODE, .parent = LDP_EXT_NODE,
	  .help = "One label for a FEC everywhere\n");
