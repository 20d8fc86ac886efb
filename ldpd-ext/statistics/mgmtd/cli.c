// SPDX-License-Identifier: GPL-2.0-or-later
/* Statistics: configuration commands. */

#include <zebra.h>

#include "ldpd/ext/core/mgmtd/mgmtd.h"
#include "ldpd/ext/statistics/common/block.h"

#include "ldpd/ext/statistics/mgmtd/cli_clippy.c"

/* clang-format off */
DEFPY_YANG(statistics_fec, statistics_fec_cmd,
	   "[no] fec prefix-list ![PREFIXLIST_NAME$name]",
	   NO_STR
	   "Count the packets of some FECs too\n"
	   "Those that a prefix list permits\n"
	   "Its name\n")
/* clang-format on */
{
	return ext_cli_apply_leaf(vty, "prefix-list", no, name);
}

static void show_fec(struct vty *vty, const struct lyd_node *dnode, bool show_defaults)
{
	ext_cli_line(vty, dnode, "fec prefix-list %s\n", lyd_get_value(dnode));
}

static void install_commands(void)
{
	ext_cli_show("statistics/prefix-list", show_fec);
	install_element(STATISTICS_NODE, &statistics_fec_cmd);
}

static const struct ext_mgmtd_plugin plugin = {
	.install_commands = install_commands,
};
EXT_MGMTD_PLUGIN(plugin);
