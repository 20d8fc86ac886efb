// SPDX-License-Identifier: GPL-2.0-or-later
/* Domain Wide Labels: configuration commands. */

#include <zebra.h>

#include "ldpd/ext/core/mgmtd/rules.h"
#include "ldpd/ext/dwl/common/block.h"

#include "ldpd/ext/dwl/mgmtd/cli_clippy.c"

#define BIND_HELP  "Give a FEC its Domain Wide Label\n"
#define LABEL_HELP "The label\nA label within the range\n"

/* clang-format off */
DEFPY_YANG(dwl_range, dwl_range_cmd,
	   "[no] range ![(16-1048575)$low (16-1048575)$high]",
	   NO_STR
	   "The labels that every router of the domain sets aside\n"
	   "First label\n"
	   "Last label\n")
/* clang-format on */
{
	nb_cli_enqueue_change(vty, ".", no ? NB_OP_DESTROY : NB_OP_CREATE, NULL);
	if (!no) {
		ext_cli_set(vty, "./low", low_str);
		ext_cli_set(vty, "./high", high_str);
	}
	return nb_cli_apply_changes(vty, "./range");
}

static void show_range(struct vty *vty, const struct lyd_node *dnode, bool show_defaults)
{
	ext_cli_line(vty, dnode, "range %s %s\n", yang_dnode_get_string(dnode, "low"),
		     yang_dnode_get_string(dnode, "high"));
}

static int edit_rule(struct vty *vty, bool no, const char *list_and_key, const char *key,
		     const char *leaf, const char *label)
{
	nb_cli_enqueue_change(vty, ".", no ? NB_OP_DESTROY : NB_OP_CREATE, NULL);
	if (!no)
		ext_cli_set(vty, leaf, label);
	return nb_cli_apply_changes(vty, "./%s='%s']", list_and_key, key);
}

/* clang-format off */
DEFPY_YANG(dwl_bind, dwl_bind_cmd,
	   "[no] bind <A.B.C.D/M|X:X::X:X/M>$prefix ![label (16-1048575)$label]",
	   NO_STR
	   BIND_HELP
	   "IPv4 prefix\n"
	   "IPv6 prefix\n"
	   LABEL_HELP)
/* clang-format on */
{
	return edit_rule(vty, no, "bind[prefix", prefix_str, "./label", label_str);
}

/* clang-format off */
DEFPY_YANG(dwl_bind_lm, dwl_bind_lm_cmd,
	   "[no] bind lm-address <A.B.C.D|X:X::X:X>$address ![label (16-1048575)$label]",
	   NO_STR
	   BIND_HELP
	   "A FEC that leads over the link with this address\n"
	   "IPv4 address of an interface\n"
	   "IPv6 address of an interface\n"
	   LABEL_HELP)
/* clang-format on */
{
	return edit_rule(vty, no, "bind-lm-address[address", address_str, "./label", label_str);
}

/* clang-format off */
DEFPY_YANG(dwl_derive, dwl_derive_cmd,
	   "[no] derive <A.B.C.D/M|X:X::X:X/M>$prefix ![base (16-1048575)$base]",
	   NO_STR
	   "Label each host address of this router that lies in a prefix\n"
	   "IPv4 prefix\n"
	   "IPv6 prefix\n"
	   "An address gets this label plus its offset in the prefix\n"
	   "A label within the range\n")
/* clang-format on */
{
	return edit_rule(vty, no, "derive[prefix", prefix_str, "./base", base_str);
}

static void show_rule(struct vty *vty, const struct lyd_node *dnode, bool show_defaults)
{
	const struct lyd_node *key = lyd_child(dnode);
	const char *words = strmatch(LYD_NAME(key), "address") ? "bind lm-address"
							       : LYD_NAME(dnode);

	ext_cli_line(vty, dnode, "%s %s %s %s\n", words, lyd_get_value(key), LYD_NAME(key->next),
		     lyd_get_value(key->next));
}

/* clang-format off */
DEFPY_YANG(dwl_php, dwl_php_cmd,
	   "[no] php disable",
	   NO_STR
	   "Penultimate hop popping\n"
	   "Leave a Domain Wide Label for its egress to pop\n")
/* clang-format on */
{
	return ext_cli_apply_leaf(vty, "php", no, "false");
}

static void show_php(struct vty *vty, const struct lyd_node *dnode, bool show_defaults)
{
	ext_cli_line(vty, dnode, "%sphp disable\n", yang_dnode_get_bool(dnode, NULL) ? "no " : "");
}

static const struct ext_rule rules[] = {
	{ "DWL", "domain-wide-labels/bind/label", "is already bound to another FEC, the prefix" },
	{ "DWL", "domain-wide-labels/bind-lm-address/label",
	  "is already bound to another FEC, the lm-address" },
	{},
};

static void install_commands(void)
{
	ext_rules_add(rules);
	ext_cli_show("domain-wide-labels/range", show_range);
	ext_cli_show("domain-wide-labels/bind", show_rule);
	ext_cli_show("domain-wide-labels/bind-lm-address", show_rule);
	ext_cli_show("domain-wide-labels/derive", show_rule);
	ext_cli_show("domain-wide-labels/php", show_php);

	install_element(DWL_NODE, &dwl_range_cmd);
	install_element(DWL_NODE, &dwl_bind_cmd);
	install_element(DWL_NODE, &dwl_bind_lm_cmd);
	install_element(DWL_NODE, &dwl_derive_cmd);
	install_element(DWL_NODE, &dwl_php_cmd);
}

static const struct ext_mgmtd_plugin plugin = {
	.install_commands = install_commands,
};
EXT_MGMTD_PLUGIN(plugin);
