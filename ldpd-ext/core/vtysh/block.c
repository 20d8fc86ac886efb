// SPDX-License-Identifier: GPL-2.0-or-later
/* The configuration blocks in vtysh, which must follow mgmtd from node to node. */

#include <zebra.h>

#include "lib/command.h"
#include "vtysh/vtysh.h"

#include "ldpd/ext/ldp_ext.h"
#include "ldpd/ext/core/common/block.h"

static int enter_block(const struct cmd_element *self, struct vty *vty, int argc,
		       struct cmd_token *argv[])
{
	vty->node = container_of(self, struct ext_block, enter)->node;
	return CMD_SUCCESS;
}

/* clang-format off */
DEFUNSH(VTYSH_MGMTD, exit_block, exit_block_cmd,
	"<exit|quit>",
	"Exit current mode and down to previous mode\n"
	"Exit current mode and down to previous mode\n")
/* clang-format on */
{
	vty->node = node_parent(vty->node);
	return CMD_SUCCESS;
}

void ldp_ext_vtysh_nodes(void)
{
	for (struct ext_block *block = ext_blocks; block; block = block->next)
		install_node(&block->cmd_node);
}

void ldp_ext_vtysh_commands(const struct cmd_element *end_cmd)
{
	for (struct ext_block *block = ext_blocks; block; block = block->next) {
		block->enter.daemon = block->remove.daemon = VTYSH_MGMTD;
		block->enter.func = enter_block;
		_install_element(block->parent, &block->enter);
		_install_element(block->parent, &block->remove);
		_install_element(block->node, &exit_block_cmd);
		_install_element(block->node, end_cmd);
	}
}
