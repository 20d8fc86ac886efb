// SPDX-License-Identifier: GPL-2.0-or-later
/* LSP ping: its configuration block. */

#include <zebra.h>

#include "ldpd/ext/core/common/block.h"
#include "ldpd/ext/ping/common/block.h"

EXT_BLOCK(ping_block, .name = "lsp-ping", .node = PING_NODE, .parent = LDP_EXT_NODE,
	  .help = "Answer MPLS echo requests\n");
