// SPDX-License-Identifier: GPL-2.0-or-later
/* LSP ping: configuration commands. */

#include <zebra.h>

#include "ldpd/ext/core/mgmtd/mgmtd.h"
#include "ldpd/ext/ping/common/block.h"

#include "ldpd/ext/ping/mgmtd/cli_clippy.c"

/* clang-format off */
DEFPY_YANG(ping_rate_limit, ping_rate_limit_cmd,
	   "[no] rate-limit ![(1-10000)$rate]",
	   NO_STR
	   "The most requests to answer\n"
	   "In a second; 100 by default\n")
/* clang-format on */
{
	return ext_cli_apply_leaf(vty, "rate-limit", no, rate_str);
}

/* clang-format off */
DEFPY_YANG(ping_accept, ping_accept_cmd,
	   "[no] accept prefix-list ![PREFIXLIST_NAME$name]",
	   NO_STR
	   "Answer only some senders\n"
	   "Those whose address a prefix list permits\n"
	   "Its name\n")
/* clang-format on */
{
	return ext_cli_apply_leaf(vty, "prefix-list", no, name);
}

static void show_accept(struct vty *vty, const struct lyd_node *dnode, bool show_defaults)
{
	ext_cli_line(vty, dnode, "accept prefix-list %s\n", lyd_get_value(dnode));
}

static void install_commands(void)
{
	ext_cli_show("lsp-ping/rate-limit", ext_cli_show_leaf);
	ext_cli_show("lsp-ping/prefix-list", show_accept);
	install_element(PING_NODE, &ping_rate_limit_cmd);
	install_element(PING_NODE, &ping_accept_cmd);
}

static const struct ext_mgmtd_plugin plugin = {
	.install_commands = install_commands,
};
EXT_MGMTD_PLUGIN(plugin);
