// SPDX-License-Identifier: GPL-2.0-or-later
/* The commands of paths, and those that every kind of tunnel has. */

#include <zebra.h>

#include "ldpd/ext/core/common/block.h"
#include "ldpd/ext/core/mgmtd/mgmtd.h"
#include "ldpd/ext/core/mgmtd/rules.h"

#include "ldpd/ext/core/mgmtd/path_clippy.c"

/* clang-format off */
DEFPY_YANG(hop, hop_cmd,
	   "[no] index (1-65535)$index ![address <A.B.C.D|X:X::X:X|A.B.C.D/M|X:X::X:X/M>$address [loose$loose]]",
	   NO_STR
	   "One hop; they are visited in the order of their indexes\n"
	   "Index\n"
	   "The router to visit\n"
	   "An IPv4 address of it\n"
	   "An IPv6 address of it\n"
	   "Any router with an address in this IPv4 prefix\n"
	   "Any router with an address in this IPv6 prefix\n"
	   "Other routers may lie on the way to it\n")
/* clang-format on */
{
	char prefix[PREFIX_STRLEN];

	nb_cli_enqueue_change(vty, ".", no ? NB_OP_DESTROY : NB_OP_CREATE, NULL);
	if (!no) {
		snprintf(prefix, sizeof(prefix), "%s%s", address,
			 strchr(address, '/')	? ""
			 : strchr(address, ':') ? "/128"
						: "/32");
		ext_cli_set(vty, "./address", prefix);
		ext_cli_set(vty, "./loose", loose ? "true" : NULL);
	}
	return nb_cli_apply_changes(vty, "./hop[index='%d']", (int)index);
}

static void show_hop(struct vty *vty, const struct lyd_node *dnode, bool show_defaults)
{
	struct prefix p;

	yang_dnode_get_prefix(&p, dnode, "address");
	ext_cli_line(vty, dnode, "index %s address ", yang_dnode_get_string(dnode, "index"));
	if (is_host_route(&p))
		vty_out(vty, "%pFXh", &p);
	else
		vty_out(vty, "%pFX", &p);
	vty_out(vty, "%s\n", yang_dnode_get_bool(dnode, "loose") ? " loose" : "");
}

/* clang-format off */
DEFPY_YANG(dynamic_to, dynamic_to_cmd,
	   "[no] to ![<A.B.C.D|X:X::X:X>$address]",
	   NO_STR
	   "The router at which it ends\n"
	   "An IPv4 address of it\n"
	   "An IPv6 address of it\n")
/* clang-format on */
{
	return ext_cli_apply_leaf(vty, "to", no, address_str);
}

/* clang-format off */
DEFPY_YANG(dynamic_metric, dynamic_metric_cmd,
	   "[no] metric ![<igp|te|delay>$kind]",
	   NO_STR
	   "What it is to have the least of\n"
	   "The IGP's metric; the default\n"
	   "The TE metric, or the IGP's on a link that has none\n"
	   "The delay; a link that has none is not used\n")
/* clang-format on */
{
	return ext_cli_apply_leaf(vty, "metric", no, kind);
}

/* clang-format off */
DEFPY_YANG(dynamic_exclude, dynamic_exclude_cmd,
	   "[no] exclude address <A.B.C.D|X:X::X:X>$address",
	   NO_STR
	   "Keep away from a router or a link\n"
	   "An address on a link stands for the link, and any other for its router\n"
	   "IPv4 address\n"
	   "IPv6 address\n")
/* clang-format on */
{
	nb_cli_enqueue_change(vty, ".", no ? NB_OP_DESTROY : NB_OP_CREATE, NULL);
	return nb_cli_apply_changes(vty, "./exclude[address='%s']", address_str);
}

static void show_exclude(struct vty *vty, const struct lyd_node *dnode, bool show_defaults)
{
	ext_cli_line(vty, dnode, "exclude address %s\n", yang_dnode_get_string(dnode, "address"));
}

/* clang-format off */
DEFPY_YANG(dynamic_affinity, dynamic_affinity_cmd,
	   "[no] affinity <include-any|include-all|exclude-any>$kind ![MASK$mask]",
	   NO_STR
	   "Choose links by their admin groups\n"
	   "Each link is in one of these\n"
	   "Each link is in all of these\n"
	   "No link is in any of these\n"
	   "32 bits, in decimal or in hexadecimal after 0x\n")
/* clang-format on */
{
	char leaf[32];

	snprintf(leaf, sizeof(leaf), "affinity/%s", kind);
	return ext_cli_apply_number(vty, leaf, no, mask);
}

static void show_affinity(struct vty *vty, const struct lyd_node *dnode, bool show_defaults)
{
	ext_cli_line(vty, dnode, "affinity %s 0x%X\n", LYD_NAME(dnode),
		     yang_dnode_get_uint32(dnode, NULL));
}

/* clang-format off */
DEFPY_YANG(dynamic_disjoint, dynamic_disjoint_cmd,
	   "[no] disjoint-from ![DYNAMIC_PATH_NAME$name]",
	   NO_STR
	   "Keep off another path's routers, or failing that its links\n"
	   "Name of the dynamic-path or the explicit-path\n")
/* clang-format on */
{
	if (!no && !ext_cli_quote(vty, name))
		return CMD_WARNING_CONFIG_FAILED;
	return ext_cli_apply_leaf(vty, "disjoint-from", no, name);
}

/* clang-format off */
DEFPY_YANG(tunnel_monitor, tunnel_monitor_cmd,
	   "[no] monitor [interval (10-60000)$interval]",
	   NO_STR
	   "Probe its paths with LSP ping, and leave one that loses three probes\n"
	   "The time between two probes\n"
	   "Milliseconds; 1000 by default\n")
/* clang-format on */
{
	nb_cli_enqueue_change(vty, ".", no ? NB_OP_DESTROY : NB_OP_CREATE, NULL);
	if (!no)
		ext_cli_set(vty, "./interval", interval_str);
	return nb_cli_apply_changes(vty, "./monitor");
}

static void show_monitor(struct vty *vty, const struct lyd_node *dnode, bool show_defaults)
{
	ext_cli_line(vty, dnode, "monitor");
	ext_cli_option(vty, dnode, "interval");
	vty_out(vty, "\n");
}

/* clang-format off */
DEFPY_YANG(tunnel_path, tunnel_path_cmd,
	   "[no] path EXPLICIT_PATH_NAME$name [preference (0-65535)$preference] [standby$standby]",
	   NO_STR
	   "A path that it may take\n"
	   "Name of the explicit-path or the dynamic-path\n"
	   "Of the paths that work, the highest is used\n"
	   "Preference; 100 by default\n"
	   "Keep it ready while another is in use\n")
/* clang-format on */
{
	const char *literal = ext_cli_quote(vty, name);

	if (!literal)
		return CMD_WARNING_CONFIG_FAILED;
	nb_cli_enqueue_change(vty, ".", no ? NB_OP_DESTROY : NB_OP_CREATE, NULL);
	if (!no) {
		ext_cli_set(vty, "./preference", preference_str);
		ext_cli_set(vty, "./standby", standby ? "true" : NULL);
	}
	return nb_cli_apply_changes(vty, "./path[name=%s]", literal);
}

static void show_path(struct vty *vty, const struct lyd_node *dnode, bool show_defaults)
{
	ext_cli_line(vty, dnode, "path %s", yang_dnode_get_string(dnode, "name"));
	ext_cli_option(vty, dnode, "preference");
	vty_out(vty, "%s\n", yang_dnode_get_bool(dnode, "standby") ? " standby" : "");
}

/* clang-format off */
DEFPY_YANG(tunnel_destination, tunnel_destination_cmd,
	   "[no] destination <A.B.C.D/M|X:X::X:X/M>$prefix",
	   NO_STR
	   "Send this prefix's traffic into it, in place of any other route\n"
	   "IPv4 prefix\n"
	   "IPv6 prefix\n")
/* clang-format on */
{
	nb_cli_enqueue_change(vty, ".", no ? NB_OP_DESTROY : NB_OP_CREATE, NULL);
	return nb_cli_apply_changes(vty, "./destination[prefix='%s']", prefix_str);
}

static void show_destination(struct vty *vty, const struct lyd_node *dnode, bool show_defaults)
{
	ext_cli_line(vty, dnode, "destination %s\n", yang_dnode_get_string(dnode, "prefix"));
}

void ext_cli_show_tunnel(const char *path)
{
	char xpath[128];

	snprintf(xpath, sizeof(xpath), "%s/path", path);
	ext_cli_show(xpath, show_path);
	snprintf(xpath, sizeof(xpath), "%s/destination", path);
	ext_cli_show(xpath, show_destination);
	snprintf(xpath, sizeof(xpath), "%s/monitor", path);
	ext_cli_show(xpath, show_monitor);
	ext_cli_show_object(path);
}

static const struct ext_rule rules[] = {
	{ "path", "explicit-path/name", "is already the name of the explicit-path" },
	{ "path", "dynamic-path/name", "is already the name of the dynamic-path" },
	{},
};

void ext_cli_install_paths(void)
{
	ext_rules_add(rules);
	ext_cli_show("dynamic-path/to", ext_cli_show_leaf);
	ext_cli_show("dynamic-path/metric", ext_cli_show_leaf);
	ext_cli_show("dynamic-path/exclude", show_exclude);
	ext_cli_show("dynamic-path/affinity/include-any", show_affinity);
	ext_cli_show("dynamic-path/affinity/include-all", show_affinity);
	ext_cli_show("dynamic-path/affinity/exclude-any", show_affinity);
	ext_cli_show("dynamic-path/disjoint-from", ext_cli_show_leaf);
	install_element(DYNAMIC_PATH_NODE, &dynamic_to_cmd);
	install_element(DYNAMIC_PATH_NODE, &dynamic_metric_cmd);
	install_element(DYNAMIC_PATH_NODE, &dynamic_exclude_cmd);
	install_element(DYNAMIC_PATH_NODE, &dynamic_affinity_cmd);
	install_element(DYNAMIC_PATH_NODE, &dynamic_disjoint_cmd);
	install_element(TUNNEL_1_NODE, &tunnel_monitor_cmd);
	install_element(TUNNEL_2_NODE, &tunnel_monitor_cmd);
	ext_cli_show("explicit-path/hop", show_hop);
	install_element(EXPLICIT_PATH_NODE, &hop_cmd);
	install_element(TUNNEL_1_NODE, &tunnel_path_cmd);
	install_element(TUNNEL_1_NODE, &tunnel_destination_cmd);
	install_element(TUNNEL_2_NODE, &tunnel_path_cmd);
	install_element(TUNNEL_2_NODE, &tunnel_destination_cmd);
}
