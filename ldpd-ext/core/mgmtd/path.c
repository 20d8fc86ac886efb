// SPDX-License-Identifier: GPL-2.0-or-later
/* The commands of explicit paths, and those that every kind of tunnel has. */

#include <zebra.h>

#include "ldpd/ext/core/common/block.h"
#include "ldpd/ext/core/mgmtd/mgmtd.h"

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
DEFPY_YANG(tunnel_path, tunnel_path_cmd,
	   "[no] path EXPLICIT_PATH_NAME$name [preference (0-65535)$preference]",
	   NO_STR
	   "A path that it may take\n"
	   "Name of the explicit-path\n"
	   "Of the paths that work, the highest is used\n"
	   "Preference; 100 by default\n")
/* clang-format on */
{
	const char *literal = ext_cli_quote(vty, name);

	if (!literal)
		return CMD_WARNING_CONFIG_FAILED;
	nb_cli_enqueue_change(vty, ".", no ? NB_OP_DESTROY : NB_OP_CREATE, NULL);
	if (!no)
		ext_cli_set(vty, "./preference", preference_str);
	return nb_cli_apply_changes(vty, "./path[name=%s]", literal);
}

static void show_path(struct vty *vty, const struct lyd_node *dnode, bool show_defaults)
{
	ext_cli_line(vty, dnode, "path %s", yang_dnode_get_string(dnode, "name"));
	ext_cli_option(vty, dnode, "preference");
	vty_out(vty, "\n");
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
	ext_cli_show_object(path);
}

void ext_cli_install_paths(void)
{
	ext_cli_show("explicit-path/hop", show_hop);
	install_element(EXPLICIT_PATH_NODE, &hop_cmd);
	install_element(TUNNEL_1_NODE, &tunnel_path_cmd);
	install_element(TUNNEL_1_NODE, &tunnel_destination_cmd);
	install_element(TUNNEL_2_NODE, &tunnel_path_cmd);
	install_element(TUNNEL_2_NODE, &tunnel_destination_cmd);
}
