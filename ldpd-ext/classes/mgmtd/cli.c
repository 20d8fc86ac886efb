// SPDX-License-Identifier: GPL-2.0-or-later
/* Traffic classes: configuration commands. */

#include <zebra.h>

#include "ldpd/ext/classes/common/block.h"
#include "ldpd/ext/core/mgmtd/mgmtd.h"

#include "ldpd/ext/classes/mgmtd/cli_clippy.c"

/* clang-format off */
DEFPY_YANG(classes_dscp, classes_dscp_cmd,
	   "[no] dscp (0-63)$dscp ![class (0-7)$number]",
	   NO_STR
	   "The class of IP packets that enter an LSP here\n"
	   "Their DSCP\n"
	   "In place of its top three bits\n"
	   "The class\n")
/* clang-format on */
{
	nb_cli_enqueue_change(vty, ".", no ? NB_OP_DESTROY : NB_OP_CREATE, NULL);
	if (!no)
		ext_cli_set(vty, "./class", number_str);
	return nb_cli_apply_changes(vty, "./dscp[value='%d']", (int)dscp);
}

static void show_dscp(struct vty *vty, const struct lyd_node *dnode, bool show_defaults)
{
	ext_cli_line(vty, dnode, "dscp %s class %s\n", yang_dnode_get_string(dnode, "value"),
		     yang_dnode_get_string(dnode, "class"));
}

static void install_commands(void)
{
	ext_cli_show("traffic-class/dscp", show_dscp);
	install_element(CLASSES_NODE, &classes_dscp_cmd);
}

static const struct ext_mgmtd_plugin plugin = {
	.install_commands = install_commands,
};
EXT_MGMTD_PLUGIN(plugin);
