// SPDX-License-Identifier: GPL-2.0-or-later
/* Protection: configuration commands. */

#include <zebra.h>

#include "ldpd/ext/core/mgmtd/mgmtd.h"
#include "ldpd/ext/protect/common/block.h"

#include "ldpd/ext/protect/mgmtd/cli_clippy.c"

#define BYPASS_HELP "A way round the neighbor\n"

/* clang-format off */
DEFPY_YANG(bypass_auto, bypass_auto_cmd,
	   "[no] bypass auto",
	   NO_STR
	   BYPASS_HELP
	   "Compute them from the topology that the IGP exports\n")
/* clang-format on */
{
	return ext_cli_apply_leaf(vty, "auto-bypass", no, "true");
}

static void show_auto(struct vty *vty, const struct lyd_node *dnode, bool show_defaults)
{
	ext_cli_line(vty, dnode, "%sbypass auto\n", yang_dnode_get_bool(dnode, NULL) ? "" : "no ");
}

/* clang-format off */
DEFPY_YANG(bypass_named, bypass_named_cmd,
	   "[no] bypass <source-route$type SOURCE_ROUTE_NAME$name|cr-lsp$type CR_LSP_NAME$name>",
	   NO_STR
	   BYPASS_HELP
	   "A source route whose last hop is a next-nexthop or the neighbor\n"
	   "Name of the source route\n"
	   "A CR-LSP whose last hop is a next-nexthop or the neighbor\n"
	   "Name of the LSP\n")
/* clang-format on */
{
	const char *literal = ext_cli_quote(vty, name);

	if (!literal)
		return CMD_WARNING_CONFIG_FAILED;
	nb_cli_enqueue_change(vty, ".", no ? NB_OP_DESTROY : NB_OP_CREATE, NULL);
	return nb_cli_apply_changes(vty, "./bypass[type='%s'][name=%s]", type, literal);
}

static void show_named(struct vty *vty, const struct lyd_node *dnode, bool show_defaults)
{
	ext_cli_line(vty, dnode, "bypass %s %s\n", yang_dnode_get_string(dnode, "type"),
		     yang_dnode_get_string(dnode, "name"));
}

/* clang-format off */
DEFPY_YANG(protect_bfd, protect_bfd_cmd,
	   "[no] bfd [profile BFDPROF$profile]",
	   NO_STR
	   "Switch also when a BFD session with the neighbor goes down\n"
	   "Take its timers from a profile of bfdd\n"
	   "Name of the profile\n")
/* clang-format on */
{
	nb_cli_enqueue_change(vty, ".", no ? NB_OP_DESTROY : NB_OP_CREATE, NULL);
	if (!no)
		ext_cli_set(vty, "./profile", profile);
	return nb_cli_apply_changes(vty, "./bfd");
}

static void show_bfd(struct vty *vty, const struct lyd_node *dnode, bool show_defaults)
{
	ext_cli_line(vty, dnode, "bfd");
	ext_cli_option(vty, dnode, "profile");
	vty_out(vty, "\n");
}

/* clang-format off */
DEFPY_YANG(revert_delay, revert_delay_cmd,
	   "[no] revert-delay ![(100-60000)$time]",
	   NO_STR
	   "How long the IGP's new paths must be still before they get the traffic\n"
	   "Milliseconds; 2000 by default\n")
/* clang-format on */
{
	return ext_cli_apply_leaf(vty, "revert-delay", no, time_str);
}

/* clang-format off */
DEFPY_YANG(hold_time, hold_time_cmd,
	   "[no] hold-time ![(1-3600)$time]",
	   NO_STR
	   "How long a repair lasts if the IGP gives no new path\n"
	   "Seconds; 120 by default\n")
/* clang-format on */
{
	return ext_cli_apply_leaf(vty, "hold-time", no, time_str);
}

static void install_commands(void)
{
	ext_cli_show("protect/auto-bypass", show_auto);
	ext_cli_show("protect/bypass", show_named);
	ext_cli_show("protect/bfd", show_bfd);
	ext_cli_show("protect/revert-delay", ext_cli_show_leaf);
	ext_cli_show("protect/hold-time", ext_cli_show_leaf);

	install_element(PROTECT_NODE, &bypass_auto_cmd);
	install_element(PROTECT_NODE, &bypass_named_cmd);
	install_element(PROTECT_NODE, &protect_bfd_cmd);
	install_element(PROTECT_NODE, &revert_delay_cmd);
	install_element(PROTECT_NODE, &hold_time_cmd);
}

static const struct ext_mgmtd_plugin plugin = {
	.install_commands = install_commands,
};
EXT_MGMTD_PLUGIN(plugin);
