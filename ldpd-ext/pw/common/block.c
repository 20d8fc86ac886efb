// SPDX-License-Identifier: GPL-2.0-or-later
/* Pseudowire routing: its configuration blocks. */

#include <zebra.h>

#include "ldpd/ext/core/common/block.h"
#include "ldpd/ext/pw/common/block.h"

EXT_BLOCK(pw_routing_block, .name = "pseudowire-routing", .node = PW_ROUTING_NODE,
	  .parent = LDP_EXT_NODE, .help = "AII reachability and multi-segment pseudowires\n");
EXT_BLOCK(pw_circuit_block, .name = "pseudowire", .node = PW_CIRCUIT_NODE,
	  .parent = PW_ROUTING_NODE, .key = "name", .token = "PSEUDOWIRE_NAME",
	  .help = "A pseudowire that ends here\nName of the pseudowire\n");
