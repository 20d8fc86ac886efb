// SPDX-License-Identifier: GPL-2.0-or-later
/* Next-nexthop labels: configuration commands. */

#include <zebra.h>

#include "ldpd/ext/core/mgmtd/mgmtd.h"
#include "ldpd/ext/nnh/common/block.h"

#include "ldpd/ext/nnh/mgmtd/cli_clippy.c"

#define ADVERTISE_HELP "Add our next hops' labels to our mappings\n"

/* clang-format off */
DEFPY_YANG(nnh_on_request, nnh_on_request_cmd,
	   "[no] advertise on-request",
	   NO_STR
	   ADVERTISE_HELP
	   "For each neighbor that asks\n")
/* clang-format on */
{
	return ext_cli_apply_leaf(vty, "advertise-on-request", no, "true");
}

static void show_on_request(struct vty *vty, const struct lyd_node *dnode, bool show_defaults)
{
	ext_cli_line(vty, dnode, "%sadvertise on-request\n",
		     yang_dnode_get_bool(dnode, NULL) ? "" : "no ");
}

/* clang-format off */
DEFPY_YANG(nnh_to, nnh_to_cmd,
	   "[no] advertise to A.B.C.D$id",
	   NO_STR
	   ADVERTISE_HELP
	   "For a neighbor that understands them but does not ask\n"
	   "LSR ID\n")
/* clang-format on */
{
	nb_cli_enqueue_change(vty, ".", no ? NB_OP_DESTROY : NB_OP_CREATE, NULL);
	return nb_cli_apply_changes(vty, "./advertise-to[lsr-id='%s']", id_str);
}

static void show_to(struct vty *vty, const struct lyd_node *dnode, bool show_defaults)
{
	ext_cli_line(vty, dnode, "advertise to %s\n", yang_dnode_get_string(dnode, "lsr-id"));
}

/* clang-format off */
DEFPY_YANG(nnh_dampening, nnh_dampening_cmd,
	   "[no] dampening ![(0-60000)$time]",
	   NO_STR
	   "The least time between two updates of a FEC\n"
	   "Milliseconds; 1000 by default\n")
/* clang-format on */
{
	return ext_cli_apply_leaf(vty, "dampening", no, time_str);
}

static void install_commands(void)
{
	ext_cli_show("next-nexthop/advertise-on-request", show_on_request);
	ext_cli_show("next-nexthop/advertise-to", show_to);
	ext_cli_show("next-nexthop/dampening", ext_cli_show_leaf);

	install_element(NNH_NODE, &nnh_on_request_cmd);
	install_element(NNH_NODE, &nnh_to_cmd);
	install_element(NNH_NODE, &nnh_dampening_cmd);
}

static const struct ext_mgmtd_plugin plugin = {
	.install_commands = install_commands,
};
EXT_MGMTD_PLUGIN(plugin);
