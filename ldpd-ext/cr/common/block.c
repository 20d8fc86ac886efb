// SPDX-License-Identifier: GPL-2.0-or-later
/* CR-LDP: its configuration blocks. */

#include <zebra.h>

#include "ldpd/ext/core/common/block.h"
#include "ldpd/ext/cr/common/block.h"

EXT_BLOCK(cr_block, .name = "cr-ldp", .node = CR_NODE, .parent = LDP_EXT_NODE,
	  .help = "Constraint-routed and soft permanent LSPs\n");
EXT_BLOCK(cr_lsp_block, .name = "lsp", .node = CR_LSP_NODE, .parent = CR_NODE, .key = "name",
	  .token = "CR_LSP_NAME",
	  .help = "An LSP that this router originates and keeps up\nName of the LSP\n");
