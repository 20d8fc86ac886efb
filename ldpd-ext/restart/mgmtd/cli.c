// SPDX-License-Identifier: GPL-2.0-or-later
/* Graceful restart: configuration commands. */

#include <zebra.h>

#include "ldpd/ext/core/mgmtd/mgmtd.h"
#include "ldpd/ext/restart/common/block.h"

#include "ldpd/ext/restart/mgmtd/cli_clippy.c"

/* clang-format off */
DEFPY_YANG(restart_time, restart_time_cmd,
	   "[no] <reconnect-time|recovery-time>$leaf ![(5-1800)$seconds]",
	   NO_STR
	   "How long a restarting router may take to open its sessions again\n"
	   "How long it may then take to exchange its labels\n"
	   "Seconds; 120 by default\n")
/* clang-format on */
{
	return ext_cli_apply_leaf(vty, leaf, no, seconds_str);
}

/* clang-format off */
DEFPY_YANG(restart_helper_only, restart_helper_only_cmd,
	   "[no] helper-only",
	   NO_STR
	   "Help neighbors to restart, and keep nothing through our own restart\n")
/* clang-format on */
{
	return ext_cli_apply_leaf(vty, "helper-only", no, "true");
}

static void show_helper_only(struct vty *vty, const struct lyd_node *dnode, bool show_defaults)
{
	ext_cli_line(vty, dnode, "%shelper-only\n", yang_dnode_get_bool(dnode, NULL) ? "" : "no ");
}

static void install_commands(void)
{
	ext_cli_show("graceful-restart/reconnect-time", ext_cli_show_leaf);
	ext_cli_show("graceful-restart/recovery-time", ext_cli_show_leaf);
	ext_cli_show("graceful-restart/helper-only", show_helper_only);

	install_element(RESTART_NODE, &restart_time_cmd);
	install_element(RESTART_NODE, &restart_helper_only_cmd);
}

static const struct ext_mgmtd_plugin plugin = {
	.install_commands = install_commands,
};
EXT_MGMTD_PLUGIN(plugin);
