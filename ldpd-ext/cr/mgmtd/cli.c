// SPDX-License-Identifier: GPL-2.0-or-later
/* CR-LDP: configuration commands. */

#include <zebra.h>

#include "ldpd/ext/core/mgmtd/rules.h"
#include "ldpd/ext/cr/common/block.h"

#include "ldpd/ext/cr/mgmtd/cli_clippy.c"

/* clang-format off */
DEFPY_YANG(cr_terminate, cr_terminate_cmd,
	   "[no] terminate interface IFNAME$interface ![next-hop <A.B.C.D|X:X::X:X>$nexthop labels (16-1048575)$low (16-1048575)$high]",
	   NO_STR
	   "Let soft permanent LSPs end at an interface\n"
	   "The interface\n"
	   "Name of the interface\n"
	   "The router that is sent the packets\n"
	   "IPv4 address\n"
	   "IPv6 address\n"
	   "The labels that an originator may ask for\n"
	   "First label\n"
	   "Last label\n")
/* clang-format on */
{
	const char *literal = ext_cli_quote(vty, interface);

	if (!literal)
		return CMD_WARNING_CONFIG_FAILED;
	nb_cli_enqueue_change(vty, ".", no ? NB_OP_DESTROY : NB_OP_CREATE, NULL);
	if (!no) {
		ext_cli_set(vty, "./next-hop", nexthop_str);
		ext_cli_set(vty, "./low", low_str);
		ext_cli_set(vty, "./high", high_str);
	}
	return nb_cli_apply_changes(vty, "./terminate[interface=%s]", literal);
}

static void show_terminate(struct vty *vty, const struct lyd_node *dnode, bool show_defaults)
{
	ext_cli_line(vty, dnode, "terminate interface %s next-hop %s labels %s %s\n",
		     yang_dnode_get_string(dnode, "interface"),
		     yang_dnode_get_string(dnode, "next-hop"), yang_dnode_get_string(dnode, "low"),
		     yang_dnode_get_string(dnode, "high"));
}

/* clang-format off */
DEFPY_YANG(cr_origin, cr_origin_cmd,
	   "[no] origin ![interface IFNAME$interface label (16-1048575)$label]",
	   NO_STR
	   "Where labelled packets enter it\n"
	   "The interface that they arrive on\n"
	   "Name of the interface\n"
	   "The label that they arrive with, which is taken on every interface\n"
	   "Label\n")
/* clang-format on */
{
	nb_cli_enqueue_change(vty, ".", no ? NB_OP_DESTROY : NB_OP_CREATE, NULL);
	if (!no) {
		ext_cli_set(vty, "./interface", interface);
		ext_cli_set(vty, "./label", label_str);
	}
	return nb_cli_apply_changes(vty, "./origin");
}

static void show_origin(struct vty *vty, const struct lyd_node *dnode, bool show_defaults)
{
	ext_cli_line(vty, dnode, "origin interface %s label %s\n",
		     yang_dnode_get_string(dnode, "interface"),
		     yang_dnode_get_string(dnode, "label"));
}

/* clang-format off */
DEFPY_YANG(cr_exit_label, cr_exit_label_cmd,
	   "[no] exit-label ![(16-1048575)$label]",
	   NO_STR
	   "End at the interface that the last hop names, with this label\n"
	   "Label\n")
/* clang-format on */
{
	return ext_cli_apply_leaf(vty, "exit-label", no, label_str);
}

/* clang-format off */
DEFPY_YANG(cr_priority, cr_priority_cmd,
	   "[no] priority ![(0-7)$setup (0-7)$holding]",
	   NO_STR
	   "Priorities for preemption; 0 is the strongest, and 4 the default\n"
	   "Setup priority\n"
	   "Holding priority\n")
/* clang-format on */
{
	ext_cli_set(vty, "./setup", no ? NULL : setup_str);
	ext_cli_set(vty, "./holding", no ? NULL : holding_str);
	return nb_cli_apply_changes(vty, "./priority");
}

static void show_priority(struct vty *vty, const struct lyd_node *dnode, bool show_defaults)
{
	ext_cli_line(vty, dnode, "priority %s %s\n", yang_dnode_get_string(dnode, "setup"),
		     yang_dnode_get_string(dnode, "holding"));
}

/* clang-format off */
DEFPY_YANG(cr_resource_class, cr_resource_class_cmd,
	   "[no] resource-class ![MASK$mask]",
	   NO_STR
	   "Cross only links that are in one of these admin groups\n"
	   "32 bits, in decimal or in hexadecimal after 0x\n")
/* clang-format on */
{
	return ext_cli_apply_number(vty, "resource-class", no, mask);
}

static void show_resource_class(struct vty *vty, const struct lyd_node *dnode, bool show_defaults)
{
	ext_cli_line(vty, dnode, "resource-class 0x%X\n", yang_dnode_get_uint32(dnode, NULL));
}

/* clang-format off */
DEFPY_YANG(cr_pinned, cr_pinned_cmd,
	   "[no] pinned",
	   NO_STR
	   "Keep loose segments where they are when the IGP changes\n")
/* clang-format on */
{
	return ext_cli_apply_leaf(vty, "pinned", no, "true");
}

static const struct ext_rule rules[] = {
	{ "way in", "cr-ldp/lsp/origin/label", "is already the origin label of the LSP" },
	{ "CR-LSP", "cr-ldp/lsp/destination/prefix", "already leads into another tunnel, the LSP" },
	{},
};

static void install_commands(void)
{
	ext_rules_add(rules);
	ext_cli_show_tunnel("cr-ldp/lsp");
	ext_cli_show("cr-ldp/terminate", show_terminate);
	ext_cli_show("cr-ldp/lsp/origin", show_origin);
	ext_cli_show("cr-ldp/lsp/exit-label", ext_cli_show_leaf);
	ext_cli_show_rate("cr-ldp/lsp");
	ext_cli_show("cr-ldp/lsp/priority", show_priority);
	ext_cli_show("cr-ldp/lsp/resource-class", show_resource_class);
	ext_cli_show("cr-ldp/lsp/pinned", ext_cli_show_flag);

	install_element(CR_NODE, &cr_terminate_cmd);
	install_element(CR_LSP_NODE, &cr_origin_cmd);
	install_element(CR_LSP_NODE, &cr_exit_label_cmd);
	install_element(CR_LSP_NODE, &cr_priority_cmd);
	install_element(CR_LSP_NODE, &cr_resource_class_cmd);
	install_element(CR_LSP_NODE, &cr_pinned_cmd);
}

static const struct ext_mgmtd_plugin plugin = {
	.install_commands = install_commands,
};
EXT_MGMTD_PLUGIN(plugin);
