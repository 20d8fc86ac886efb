// SPDX-License-Identifier: GPL-2.0-or-later
/* Pseudowire routing: configuration commands. */

#include <zebra.h>

#include "ldpd/ext/core/mgmtd/rules.h"
#include "ldpd/ext/pw/codec/nlri.h"
#include "ldpd/ext/pw/common/block.h"

#include "ldpd/ext/pw/mgmtd/cli_clippy.c"

#define PREFIX_HELP "Such as 65000:192.0.2.1/64 or 65000:192.0.2.1:7/96, or default\n"

/* Each gives the text in its one spelling, or NULL with a message. */

static const char *read_prefix(struct vty *vty, const char *given, char text[AII_TEXT_SIZE])
{
	struct aii_prefix prefix;

	if (aii_parse(given, &prefix) && (strchr(given, '/') || !prefix.len))
		return aii_prefix_text(&prefix, text);
	vty_out(vty,
		"%% %s is not an AII prefix. Write 65000:192.0.2.1/64 with a length of 32 to 64, 65000:192.0.2.1:7/96, or default\n",
		given);
	return NULL;
}

static const char *read_aii(struct vty *vty, const char *given, uint8_t len,
			    char text[AII_TEXT_SIZE])
{
	struct aii_prefix prefix;

	if (aii_parse(given, &prefix) && prefix.len == len && !strchr(given, '/'))
		return len == AII_BITS ? aii_text(&prefix.aii, text)
				       : aii_router_text(&prefix.aii, text);
	vty_out(vty, "%% %s is not %s\n", given,
		len == AII_BITS ? "an AII, such as 65000:192.0.2.1:7"
				: "a global ID and prefix, such as 65000:192.0.2.1");
	return NULL;
}

static int apply_aii(struct vty *vty, const char *leaf, bool no, const char *given, uint8_t len)
{
	char text[AII_TEXT_SIZE] = "";

	if (!no && !read_aii(vty, given, len, text))
		return CMD_WARNING_CONFIG_FAILED;
	return ext_cli_apply_leaf(vty, leaf, no, text);
}

/* clang-format off */
DEFPY_YANG(pw_switching_point, pw_switching_point_cmd,
	   "[no] switching-point ![GLOBAL_ID:PREFIX$address]",
	   NO_STR
	   "Switch the pseudowires of other routers, as an S-PE\n"
	   "This router's own global ID and prefix, such as 65000:192.0.2.1\n")
/* clang-format on */
{
	return apply_aii(vty, "switching-point", no, address, AII_ROUTER_BITS);
}

/* clang-format off */
DEFPY_YANG(pw_l2vpn, pw_l2vpn_cmd,
	   "[no] l2vpn-data-plane",
	   NO_STR
	   "Carry the frames of the FEC 128 pseudowires of \"l2vpn\" too\n")
/* clang-format on */
{
	return ext_cli_apply_leaf(vty, "l2vpn-data-plane", no, "true");
}

/* clang-format off */
DEFPY_YANG(pw_mac_flush_own, pw_mac_flush_own_cmd,
	   "[no] mac-flush-own A.B.C.D$pe",
	   NO_STR
	   "When a member of a VPLS goes down, send a PE the withdrawal of RFC 7361 and not a list\n"
	   "The PE's LSR ID\n")
/* clang-format on */
{
	nb_cli_enqueue_change(vty, ".", no ? NB_OP_DESTROY : NB_OP_CREATE, NULL);
	return nb_cli_apply_changes(vty, "./mac-flush-own[lsr-id='%s']", pe_str);
}

static void show_mac_flush_own(struct vty *vty, const struct lyd_node *dnode, bool show_defaults)
{
	ext_cli_line(vty, dnode, "mac-flush-own %s\n", yang_dnode_get_string(dnode, "lsr-id"));
}

/* clang-format off */
DEFPY_YANG(pw_advertise, pw_advertise_cmd,
	   "[no] <advertise|aggregate>$list AII_PREFIX$given",
	   NO_STR
	   "Advertise an AII prefix on targeted sessions\n"
	   "Give BGP an AII prefix in place of those that it covers\n"
	   PREFIX_HELP)
/* clang-format on */
{
	char text[AII_TEXT_SIZE];
	const char *prefix = read_prefix(vty, given, text);

	if (!prefix)
		return CMD_WARNING_CONFIG_FAILED;
	nb_cli_enqueue_change(vty, ".", no ? NB_OP_DESTROY : NB_OP_CREATE, NULL);
	return nb_cli_apply_changes(vty, "./%s[prefix='%s']", list, prefix);
}

/* clang-format off */
DEFPY_YANG(pw_bgp, pw_bgp_cmd,
	   "[no] bgp ![rd RD$given]",
	   NO_STR
	   "Exchange AII routes with bgpd\n"
	   "The route distinguisher of this router's routes\n"
	   "Such as 65000:1 or 192.0.2.1:1\n")
/* clang-format on */
{
	char text[PW_RD_TEXT_SIZE];
	struct pw_rd value;

	if (!no && !pw_rd_parse(given, &value)) {
		vty_out(vty, "%% %s is not a route distinguisher, such as 65000:1 or 192.0.2.1:1\n",
			given);
		return CMD_WARNING_CONFIG_FAILED;
	}
	if (no)
		ext_cli_set(vty, "./bgp", NULL);
	else
		ext_cli_set(vty, "./bgp/rd", pw_rd_text(&value, text));
	return nb_cli_apply_changes(vty, NULL);
}

static void show_bgp(struct vty *vty, const struct lyd_node *dnode, bool show_defaults)
{
	ext_cli_line(vty, dnode, "bgp rd %s\n", yang_dnode_get_string(dnode, "rd"));
}

/* clang-format off */
DEFPY_YANG(pw_route, pw_route_cmd,
	   "[no] route AII_PREFIX$given via A.B.C.D$via",
	   NO_STR
	   "A static PW route\n"
	   PREFIX_HELP
	   "The next PE, with which there must be an LDP session\n"
	   "Its LSR ID, or one of its addresses\n")
/* clang-format on */
{
	char text[AII_TEXT_SIZE];
	const char *prefix = read_prefix(vty, given, text);

	if (!prefix)
		return CMD_WARNING_CONFIG_FAILED;
	nb_cli_enqueue_change(vty, ".", no ? NB_OP_DESTROY : NB_OP_CREATE, NULL);
	return nb_cli_apply_changes(vty, "./route[prefix='%s'][via='%s']", prefix, via_str);
}

static void show_prefix_entry(struct vty *vty, const struct lyd_node *dnode, bool show_defaults)
{
	ext_cli_line(vty, dnode, "%s %s", LYD_NAME(dnode), yang_dnode_get_string(dnode, "prefix"));
	if (strmatch(LYD_NAME(dnode), "route"))
		ext_cli_option(vty, dnode, "via");
	vty_out(vty, "\n");
}

/* clang-format off */
DEFPY_YANG(pw_aii, pw_aii_cmd,
	   "[no] <local-aii|remote-aii>$leaf ![AII$aii]",
	   NO_STR
	   "The identifier of this end\n"
	   "The identifier of the other end\n"
	   "Global ID, prefix and AC ID, such as 65000:192.0.2.1:7\n")
/* clang-format on */
{
	return apply_aii(vty, leaf, no, aii, AII_BITS);
}

/* clang-format off */
DEFPY_YANG(pw_interface, pw_interface_cmd,
	   "[no] interface ![IFNAME$name]",
	   NO_STR
	   "The attachment circuit, all of whose frames go into the pseudowire\n"
	   "Name of the interface\n")
/* clang-format on */
{
	return ext_cli_apply_leaf(vty, "interface", no, name);
}

/* clang-format off */
DEFPY_YANG(pw_mtu, pw_mtu_cmd,
	   "[no] mtu ![(64-65535)$mtu]",
	   NO_STR
	   "The MTU that both ends must agree on; that of the interface by default\n"
	   "Bytes\n")
/* clang-format on */
{
	return ext_cli_apply_leaf(vty, "mtu", no, mtu_str);
}

/* clang-format off */
DEFPY_YANG(pw_control_word, pw_control_word_cmd,
	   "[no] control-word [required$required]",
	   NO_STR
	   "Use the control word, if the other end does\n"
	   "Stay down if it does not\n")
/* clang-format on */
{
	return ext_cli_apply_leaf(vty, "control-word", no, required ? required : "preferred");
}

static void show_control_word(struct vty *vty, const struct lyd_node *dnode, bool show_defaults)
{
	ext_cli_line(vty, dnode, "control-word%s\n",
		     strmatch(lyd_get_value(dnode), "required") ? " required" : "");
}

/* clang-format off */
DEFPY_YANG(pw_flow_label, pw_flow_label_cmd,
	   "[no] flow-label",
	   NO_STR
	   "Give each flow a label of its own, so that the core can spread them, if the other end agrees\n")
/* clang-format on */
{
	return ext_cli_apply_leaf(vty, "flow-label", no, "true");
}

/* clang-format off */
DEFPY_YANG(pw_propagate, pw_propagate_cmd,
	   "[no] propagate-link-state",
	   NO_STR
	   "Take the interface down while the pseudowire, or the interface at its other end, is down\n")
/* clang-format on */
{
	return ext_cli_apply_leaf(vty, "propagate-link-state", no, "true");
}

/* clang-format off */
DEFPY_YANG(pw_agi, pw_agi_cmd,
	   "[no] agi ![ASN:NUMBER$agi]",
	   NO_STR
	   "The attachment group identifier, or VPN ID, that both ends must have\n"
	   "Such as 65000:100\n")
/* clang-format on */
{
	return ext_cli_apply_leaf(vty, "agi", no, agi);
}

static const struct ext_rule rules[] = {
	{ "circuit", "pseudowire-routing/pseudowire/interface",
	  "is already the circuit of pseudowire" },
	{ "local AII", "pseudowire-routing/pseudowire/local-aii",
	  "is already the local AII of pseudowire" },
	{},
};

static void install_commands(void)
{
	ext_rules_add(rules);
	ext_cli_show("pseudowire-routing/switching-point", ext_cli_show_leaf);
	ext_cli_show("pseudowire-routing/l2vpn-data-plane", ext_cli_show_flag);
	ext_cli_show("pseudowire-routing/mac-flush-own", show_mac_flush_own);
	ext_cli_show("pseudowire-routing/advertise", show_prefix_entry);
	ext_cli_show("pseudowire-routing/bgp", show_bgp);
	ext_cli_show("pseudowire-routing/aggregate", show_prefix_entry);
	ext_cli_show("pseudowire-routing/route", show_prefix_entry);
	ext_cli_show_object("pseudowire-routing/pseudowire");
	ext_cli_show("pseudowire-routing/pseudowire/local-aii", ext_cli_show_leaf);
	ext_cli_show("pseudowire-routing/pseudowire/remote-aii", ext_cli_show_leaf);
	ext_cli_show("pseudowire-routing/pseudowire/interface", ext_cli_show_leaf);
	ext_cli_show("pseudowire-routing/pseudowire/mtu", ext_cli_show_leaf);
	ext_cli_show("pseudowire-routing/pseudowire/control-word", show_control_word);
	ext_cli_show("pseudowire-routing/pseudowire/flow-label", ext_cli_show_flag);
	ext_cli_show("pseudowire-routing/pseudowire/agi", ext_cli_show_leaf);
	ext_cli_show("pseudowire-routing/pseudowire/propagate-link-state", ext_cli_show_flag);
	ext_cli_show_rate("pseudowire-routing/pseudowire");

	install_element(PW_ROUTING_NODE, &pw_switching_point_cmd);
	install_element(PW_ROUTING_NODE, &pw_l2vpn_cmd);
	install_element(PW_ROUTING_NODE, &pw_mac_flush_own_cmd);
	install_element(PW_ROUTING_NODE, &pw_advertise_cmd);
	install_element(PW_ROUTING_NODE, &pw_bgp_cmd);
	install_element(PW_ROUTING_NODE, &pw_route_cmd);
	install_element(PW_CIRCUIT_NODE, &pw_aii_cmd);
	install_element(PW_CIRCUIT_NODE, &pw_interface_cmd);
	install_element(PW_CIRCUIT_NODE, &pw_mtu_cmd);
	install_element(PW_CIRCUIT_NODE, &pw_control_word_cmd);
	install_element(PW_CIRCUIT_NODE, &pw_flow_label_cmd);
	install_element(PW_CIRCUIT_NODE, &pw_agi_cmd);
	install_element(PW_CIRCUIT_NODE, &pw_propagate_cmd);
}

static const struct ext_mgmtd_plugin plugin = {
	.install_commands = install_commands,
};
EXT_MGMTD_PLUGIN(plugin);
