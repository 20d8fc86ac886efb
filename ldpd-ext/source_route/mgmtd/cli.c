// SPDX-License-Identifier: GPL-2.0-or-later
/* Source routes: configuration commands. */

#include <zebra.h>

#include "ldpd/ext/core/mgmtd/rules.h"
#include "ldpd/ext/source_route/common/block.h"

#include "ldpd/ext/source_route/mgmtd/cli_clippy.c"

/* clang-format off */
DEFPY_YANG(binding_label, binding_label_cmd,
	   "[no] binding-label ![(16-1048575)$label]",
	   NO_STR
	   "Send packets that arrive with this label into it\n"
	   "Label\n")
/* clang-format on */
{
	return ext_cli_apply_leaf(vty, "binding-label", no, label_str);
}

static const struct ext_rule rules[] = {
	{ "way in", "source-route/binding-label",
	  "is already the binding label of a source route," },
	{ "source route", "source-route/destination/prefix",
	  "already leads into another tunnel, the source route" },
	{},
};

static void install_commands(void)
{
	ext_rules_add(rules);
	ext_cli_show_tunnel("source-route");
	ext_cli_show("source-route/binding-label", ext_cli_show_leaf);
	install_element(SOURCE_ROUTE_NODE, &binding_label_cmd);
}

static const struct ext_mgmtd_plugin plugin = {
	.install_commands = install_commands,
};
EXT_MGMTD_PLUGIN(plugin);
