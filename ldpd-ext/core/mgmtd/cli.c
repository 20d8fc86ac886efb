// SPDX-License-Identifier: GPL-2.0-or-later
/* The commands of the ldp-extensions block itself. */

#include <zebra.h>

#include "ldpd/ext/core/mgmtd/mgmtd.h"
#include "ldpd/ext/core/common/block.h"
#include "ldpd/ext/core/common/codepoint.h"

#include "ldpd/ext/core/mgmtd/cli_clippy.c"

#define NEIGHBOR_HELP "Settings for one neighbor\nLSR ID\n"
#define LIMIT_HELP    "How much one neighbor can make each extension store\nNumber of entries\n"

/* clang-format off */
DEFPY_YANG(code_point, code_point_cmd,
	   "[no] code-point <experiment-id|resolution-nexthop-tlv|next-nexthop-tlv|aii-capability|resolution-nexthop-capability|lm-address-capability|lm-address-fec|aii-address-family|incompatible-resolution-nexthop|missing-resolution-nexthop|missing-fec-tlv|label-value-not-available|dwl-conflict|next-nexthop-request|next-nexthop-withdraw|ping-external-fec|ping-lm-address-fec|ping-cr-lsp-fec|restart-capability|path-identifier-tlv>$name ![VALUE$value]",
	   NO_STR
	   "Change a number that the drafts leave unassigned\n"
	   "Experiment ID, sent in TLVs of type 0x3E00 and above\n"
	   "TLV type: Resolution Nexthop\n"
	   "TLV type: Next-Nexthop Label\n"
	   "TLV type: AII reachability capability\n"
	   "TLV type: Resolution Nexthop capability\n"
	   "TLV type: LM-Address capability\n"
	   "FEC element type: LM-Address\n"
	   "Address family: AII\n"
	   "Status code: Incompatible Resolution Nexthop\n"
	   "Status code: Missing Resolution Nexthop\n"
	   "Status code: Missing FEC TLV\n"
	   "Status code: Label Value Not Available\n"
	   "Status code: Domain Wide Label conflict\n"
	   "Status code: Next-Nexthop Request\n"
	   "Status code: Next-Nexthop Withdraw\n"
	   "LSP ping's FEC sub-TLV: an external prefix\n"
	   "LSP ping's FEC sub-TLV: an LM-Address FEC\n"
	   "LSP ping's FEC sub-TLV: a CR-LSP\n"
	   "TLV type: graceful restart capability\n"
	   "TLV type: which of a CR-LSP's paths a request is for\n"
	   "Decimal, or hexadecimal after 0x, with no flag bits\n")
/* clang-format on */
{
	char leaf[64];

	snprintf(leaf, sizeof(leaf), "code-points/%s", name);
	return ext_cli_apply_number(vty, leaf, no, value);
}

static void show_code_point(struct vty *vty, const struct lyd_node *dnode, bool show_defaults)
{
	ext_cli_line(vty, dnode, "code-point %s 0x%X\n", LYD_NAME(dnode),
		     yang_dnode_get_uint32(dnode, NULL));
}

/* clang-format off */
DEFPY_YANG(state_limit, state_limit_cmd,
	   "[no] state-limit ![(1-4294967295)$limit]",
	   NO_STR
	   LIMIT_HELP)
/* clang-format on */
{
	return ext_cli_apply_leaf(vty, "state-limit", no, limit_str);
}

/* Whether the neighbor's entry says anything but this */
static bool has_other_setting(struct vty *vty, const char *id, const char *name)
{
	const struct lyd_node *leaf,
		*entry = yang_dnode_getf(vty->candidate_config->dnode, "%s/neighbor[lsr-id='%s']",
					 VTY_CURR_XPATH, id);

	LY_LIST_FOR (lyd_child_no_keys(entry), leaf)
		if (!lyd_is_default(leaf) && !strmatch(LYD_NAME(leaf), name))
			return true;
	return false;
}

/* clang-format off */
DEFPY_YANG(neighbor, neighbor_cmd,
	   "[no] neighbor A.B.C.D$id <assume-capable$flag|untrusted$flag|state-limit ![(1-4294967295)$limit]>",
	   NO_STR
	   NEIGHBOR_HELP
	   "Send it the extensions although it announces no capability\n"
	   "Accept no extension from it, and offer it none\n"
	   LIMIT_HELP)
/* clang-format on */
{
	const char *name = flag ? flag : "state-limit";

	if (no && !has_other_setting(vty, id_str, name)) {
		nb_cli_enqueue_change(vty, ".", NB_OP_DESTROY, NULL);
		return nb_cli_apply_changes(vty, "./neighbor[lsr-id='%s']", id_str);
	}

	ext_cli_set(vty, ".", no ? NULL : flag ? "true" : limit_str);
	return nb_cli_apply_changes(vty, "./neighbor[lsr-id='%s']/%s", id_str, name);
}

static void show_neighbor_setting(struct vty *vty, const struct lyd_node *dnode, bool show_defaults)
{
	const char *id = yang_dnode_get_string(dnode, "../lsr-id"), *value = lyd_get_value(dnode);

	if (strmatch(LYD_NAME(dnode), "state-limit"))
		ext_cli_line(vty, dnode, "neighbor %s state-limit %s\n", id, value);
	else if (strmatch(value, "true"))
		ext_cli_line(vty, dnode, "neighbor %s %s\n", id, LYD_NAME(dnode));
}

/* clang-format off */
DEFPY_YANG(accept_labels, accept_labels_cmd,
	   "[no] accept-labels interface IFNAME$interface (16-1048575)$low (16-1048575)$high [beneath$beneath]",
	   NO_STR
	   "Let a customer's or an untrusted neighbor's port send more labels\n"
	   "The port\n"
	   "Name of the interface\n"
	   "First label\n"
	   "Last label\n"
	   "Only beneath a label that it has been given\n")
/* clang-format on */
{
	const char *literal = ext_cli_quote(vty, interface);

	if (!literal)
		return CMD_WARNING_CONFIG_FAILED;
	nb_cli_enqueue_change(vty, ".", no ? NB_OP_DESTROY : NB_OP_CREATE, NULL);
	if (!no)
		nb_cli_enqueue_change(vty, "./beneath", NB_OP_MODIFY, beneath ? "true" : "false");
	return nb_cli_apply_changes(vty, "./accept-labels[interface=%s][low='%lu'][high='%lu']",
				    literal, (unsigned long)low, (unsigned long)high);
}

static void show_accept_labels(struct vty *vty, const struct lyd_node *dnode, bool show_defaults)
{
	ext_cli_line(vty, dnode, "accept-labels interface %s %s %s%s\n",
		     yang_dnode_get_string(dnode, "interface"), yang_dnode_get_string(dnode, "low"),
		     yang_dnode_get_string(dnode, "high"),
		     yang_dnode_get_bool(dnode, "beneath") ? " beneath" : "");
}

/* clang-format off */
DEFPY_YANG(accept_ip, accept_ip_cmd,
	   "[no] accept-ip interface IFNAME$interface",
	   NO_STR
	   "Route the IP packets of a port where a soft permanent LSP starts\n"
	   "The port\n"
	   "Name of the interface\n")
/* clang-format on */
{
	const char *literal = ext_cli_quote(vty, interface);

	if (!literal)
		return CMD_WARNING_CONFIG_FAILED;
	nb_cli_enqueue_change(vty, ".", no ? NB_OP_DESTROY : NB_OP_CREATE, NULL);
	return nb_cli_apply_changes(vty, "./accept-ip[interface=%s]", literal);
}

static void show_accept_ip(struct vty *vty, const struct lyd_node *dnode, bool show_defaults)
{
	ext_cli_line(vty, dnode, "accept-ip interface %s\n",
		     yang_dnode_get_string(dnode, "interface"));
}

/* clang-format off */
DEFPY_YANG(object_description, object_description_cmd,
	   "description LINE...",
	   "A note for people\n"
	   "Up to 255 characters\n")
/* clang-format on */
{
	char *text = argv_concat(argv, argc, 1);
	int status = ext_cli_apply_leaf(vty, "description", false, text);

	XFREE(MTYPE_TMP, text);
	return status;
}

/* clang-format off */
DEFPY_YANG(no_object_description, no_object_description_cmd,
	   "no description",
	   NO_STR
	   "A note for people\n")
/* clang-format on */
{
	return ext_cli_apply_leaf(vty, "description", true, NULL);
}

/* clang-format off */
ALIAS_YANG(no_object_description, no_object_description_text_cmd,
	   "no description LINE...",
	   NO_STR
	   "A note for people\n"
	   "Any text\n")
/* clang-format on */

/* clang-format off */
DEFPY_YANG(object_shutdown, object_shutdown_cmd,
	   "[no] shutdown",
	   NO_STR
	   "Keep it configured, and down\n")
/* clang-format on */
{
	return ext_cli_apply_leaf(vty, "shutdown", no, "true");
}

void ext_cli_show_object(const char *path)
{
	char xpath[128];

	snprintf(xpath, sizeof(xpath), "%s/description", path);
	ext_cli_show(xpath, ext_cli_show_leaf);
	snprintf(xpath, sizeof(xpath), "%s/shutdown", path);
	ext_cli_show(xpath, ext_cli_show_flag);
	snprintf(xpath, sizeof(xpath), "%s/class", path);
	ext_cli_show(xpath, ext_cli_show_leaf);
}

void ext_cli_install_general(void)
{
	for (int cp = EXT_CP_NONE + 1; cp < EXT_CP_COUNT; cp++) {
		char path[64];

		snprintf(path, sizeof(path), "code-points/%s", ext_codepoint_name(cp));
		ext_cli_show(path, show_code_point);
	}
	ext_cli_show("state-limit", ext_cli_show_leaf);
	ext_cli_show("neighbor/assume-capable", show_neighbor_setting);
	ext_cli_show("neighbor/untrusted", show_neighbor_setting);
	ext_cli_show("neighbor/state-limit", show_neighbor_setting);
	ext_cli_show("accept-labels", show_accept_labels);
	ext_cli_show("accept-ip", show_accept_ip);

	install_element(LDP_EXT_NODE, &accept_labels_cmd);
	install_element(LDP_EXT_NODE, &accept_ip_cmd);
	install_element(LDP_EXT_NODE, &code_point_cmd);
	install_element(LDP_EXT_NODE, &state_limit_cmd);
	install_element(LDP_EXT_NODE, &neighbor_cmd);
	install_element(TUNNEL_1_NODE, &object_description_cmd);
	install_element(TUNNEL_1_NODE, &no_object_description_cmd);
	install_element(TUNNEL_1_NODE, &no_object_description_text_cmd);
	install_element(TUNNEL_1_NODE, &object_shutdown_cmd);
	install_element(TUNNEL_2_NODE, &object_description_cmd);
	install_element(TUNNEL_2_NODE, &no_object_description_cmd);
	install_element(TUNNEL_2_NODE, &no_object_description_text_cmd);
	install_element(TUNNEL_2_NODE, &object_shutdown_cmd);
	install_element(CIRCUIT_NODE, &object_description_cmd);
	install_element(CIRCUIT_NODE, &no_object_description_cmd);
	install_element(CIRCUIT_NODE, &no_object_description_text_cmd);
	install_element(CIRCUIT_NODE, &object_shutdown_cmd);
}
