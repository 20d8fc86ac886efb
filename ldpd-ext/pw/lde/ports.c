// SPDX-License-Identifier: GPL-2.0-or-later
/* The customers' ports of pseudowires and of each VPLS. */

#include <zebra.h>

#include "lib/darr.h"

#include "ldpd/ext/core/lde/port.h"
#include "ldpd/ext/pw/lde/pw.h"

static void claim_vpls(struct l2vpn *l2vpn)
{
	struct l2vpn_if *member;
	struct l2vpn_pw *pw;

	if (l2vpn->br_ifname[0])
		ext_port_claim(l2vpn->br_ifname, EXT_ROLE_BRIDGE);
	RB_FOREACH (member, l2vpn_if_head, &l2vpn->if_tree)
		ext_port_claim(member->ifname, EXT_ROLE_MEMBER);
	RB_FOREACH (pw, l2vpn_pw_head, &l2vpn->pw_tree)
		ext_port_claim(pw->ifname, EXT_ROLE_WIRE);
	RB_FOREACH (pw, l2vpn_pw_head, &l2vpn->pw_inactive_tree)
		ext_port_claim(pw->ifname, EXT_ROLE_WIRE);
}

int pw_ports_wanted(void)
{
	const struct pw_circuit_config *circuit;
	struct l2vpn *l2vpn;

	darr_foreach_p (pw_config.circuits, circuit)
		if (circuit->interface)
			ext_port_claim(circuit->interface, EXT_ROLE_CIRCUIT);
	if (pw_config.l2vpn_data_plane)
		RB_FOREACH (l2vpn, l2vpn_head, &ldeconf->l2vpn_tree)
			claim_vpls(l2vpn);
	return 0;
}
