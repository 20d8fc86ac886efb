// SPDX-License-Identifier: GPL-2.0-or-later
/* clear bgp l2vpn mspw */

#include <zebra.h>

#include "lib/command.h"

#include "ldpd/ext/pw/bgpd/bgpd.h"

#include "bgpd/bgp_updgrp.h"
#include "bgpd/bgp_vty.h"

#include "ldpd/ext/pw/bgpd/clear_clippy.c"

/* The neighbors that a command names. A member that is not set rules none out. */
struct choice {
	const struct peer *peer;
	const char *group;
	as_t as;
	bool external;
};

static bool is_chosen(const struct peer *peer, const struct choice *choice)
{
	return peer->afc[AFI_L2VPN][SAFI_MSPW] && (!choice->peer || peer == choice->peer) &&
	       (!choice->group || (peer->group && strmatch(peer->group->name, choice->group))) &&
	       (!choice->as || peer->as == choice->as) &&
	       (!choice->external || peer->sort != BGP_PEER_IBGP);
}

/* A reset may delete the peer that follows in the list, and then moves "next" on. */
static bool clear(struct vty *vty, struct peer *peer, enum bgp_clear_type how,
		  struct listnode **next)
{
	struct update_subgroup *subgroup = peer_subgroup(peer, AFI_L2VPN, SAFI_MSPW);

	if (how == BGP_CLEAR_SOFT_NONE) {
		peer_clear(peer, next);
		return true;
	}
	/* Otherwise bgpd leaves out each route that it has sent before. */
	if (subgroup && how != BGP_CLEAR_SOFT_IN)
		SET_FLAG(subgroup->sflags, SUBGRP_STATUS_FORCE_UPDATES);
	if (peer_clear_soft(peer, AFI_L2VPN, SAFI_MSPW, how) != BGP_ERR_SOFT_RECONFIG_UNCONFIGURED)
		return true;
	vty_out(vty, "%% %s has neither route refresh nor \"soft-reconfiguration inbound\"\n",
		peer->host);
	return false;
}

/* clang-format off */
DEFPY(clear_mspw, clear_mspw_cmd,
      "clear bgp l2vpn mspw <*|A.B.C.D$neighbor|X:X::X:X$neighbor|WORD$name|ASNUM$as|external$external|peer-group PGNAME$group> [soft$soft] [<in$in|out$out>]",
      CLEAR_STR
      BGP_STR
      MSPW_FAMILY_HELP
      "Every neighbor that has this family\n"
      "The neighbor with this IPv4 address\n"
      "The neighbor with this IPv6 address\n"
      "The neighbor on this interface, or with this host name\n"
      "The neighbors in this AS\n"
      "The external neighbors\n"
      "The members of a peer group\n"
      "Its name\n"
      "Keep the session, and exchange the routes again\n"
      "Keep the session, and take the neighbor's routes again\n"
      "Keep the session, and send our routes again\n")
/* clang-format on */
{
	struct choice choice = { .group = group, .as = as, .external = external };
	enum bgp_clear_type how = soft ? BGP_CLEAR_SOFT_BOTH : BGP_CLEAR_SOFT_NONE;
	const char *one = name ? name : neighbor_str;
	struct bgp *bgp = mspw_instance();
	struct list *peers = bgp ? bgp->peer : NULL;
	bool found = false, done = true;
	struct listnode *node, *next;
	struct peer *peer;

	if (in || out)
		how = in ? BGP_CLEAR_SOFT_IN : BGP_CLEAR_SOFT_OUT;
	if (one) {
		choice.peer = mspw_neighbor(vty, one);
		if (!choice.peer)
			return CMD_WARNING;
	}
	for (ALL_LIST_ELEMENTS(peers, node, next, peer)) {
		if (!is_chosen(peer, &choice))
			continue;
		found = true;
		done &= clear(vty, peer, how, &next);
	}
	if (!found)
		vty_out(vty, "%% No such neighbor has the family l2vpn mspw\n");
	return found && done ? CMD_SUCCESS : CMD_WARNING;
}

void mspw_clear_init(void)
{
	install_element(ENABLE_NODE, &clear_mspw_cmd);
}
