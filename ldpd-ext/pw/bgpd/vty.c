// SPDX-License-Identifier: GPL-2.0-or-later
/* address-family l2vpn mspw, and show bgp l2vpn mspw */

#include <zebra.h>

#include "lib/command.h"

#include "ldpd/ext/core/common/json.h"
#include "ldpd/ext/pw/bgpd/bgpd.h"

#include "bgpd/bgp_advertise.h"
#include "bgpd/bgp_aspath.h"
#include "bgpd/bgp_updgrp.h"
#include "bgpd/bgp_vty.h"

#include "ldpd/ext/pw/bgpd/vty_clippy.c"

#define FAMILY_HELP SHOW_STR BGP_STR MSPW_FAMILY_HELP
#define ROW	    "%-3s%-21s %-30s %-16s %-16s %6s %s\n"

/* clang-format off */
DEFUN_NOSH(address_family_mspw, address_family_mspw_cmd,
	   "address-family l2vpn mspw",
	   "Enter Address Family command mode\n"
	   BGP_AF_STR
	   BGP_AF_MODIFIER_STR)
/* clang-format on */
{
	VTY_DECLVAR_CONTEXT(bgp, bgp);

	if (bgp->inst_type != BGP_INSTANCE_TYPE_DEFAULT) {
		vty_out(vty, "%% l2vpn mspw is for the default VRF, where LDP runs\n");
		return CMD_WARNING_CONFIG_FAILED;
	}
	vty->node = BGP_MSPW_NODE;
	mspw_exchange_start();
	return CMD_SUCCESS;
}

struct peer *mspw_neighbor(struct vty *vty, const char *name)
{
	struct bgp *bgp = mspw_instance();
	struct peer *peer = NULL;
	union sockunion address;

	if (bgp && str2sockunion(name, &address) == 0)
		peer = peer_lookup(bgp, &address);
	if (bgp && !peer)
		peer = peer_lookup_by_conf_if(bgp, name);
	if (bgp && !peer)
		peer = peer_lookup_by_hostname(bgp, name);
	if (peer && peer->afc[AFI_L2VPN][SAFI_MSPW])
		return peer;
	vty_out(vty, "%% %s is not a neighbor with the family l2vpn mspw\n", name);
	return NULL;
}

/* A table that is being printed */
struct listing {
	struct vty *vty;
	bool json;
	size_t count;
};

/* The flags are those of a path. */
static json_object *describe(const struct bgp_dest *dest, const struct attr *attr,
			     const struct peer *from, uint32_t flags)
{
	struct ext_prefix next_hop = mspw_next_hop(attr);
	struct pw_nlri nlri = mspw_nlri_of(dest);
	json_object *row = json_object_new_object();
	char text[AII_TEXT_SIZE];
	struct prefix address;

	ext_prefix_to(&next_hop, &address);
	if (nlri.prefix.len)
		json_object_string_add(row, "rd", pw_rd_text(&nlri.rd, text));
	json_object_string_add(row, "prefix", aii_prefix_text(&nlri.prefix, text));
	json_object_string_addf(row, "nextHop", "%pFXh", &address);
	json_object_string_add(row, "from", from == from->bgp->peer_self ? "local" : from->host);
	json_object_boolean_add(row, "valid", CHECK_FLAG(flags, BGP_PATH_VALID));
	json_object_boolean_add(row, "bestpath", CHECK_FLAG(flags, BGP_PATH_SELECTED));
	json_object_string_add(row, "path", attr->aspath ? attr->aspath->str : "");
	if (CHECK_FLAG(attr->flag, ATTR_FLAG_BIT(BGP_ATTR_LOCAL_PREF)))
		json_object_int_add(row, "locPrf", attr->local_pref);
	if (CHECK_FLAG(attr->flag, ATTR_FLAG_BIT(BGP_ATTR_MULTI_EXIT_DISC)))
		json_object_int_add(row, "metric", attr->med);
	if (CHECK_FLAG(attr->flag, ATTR_FLAG_BIT(BGP_ATTR_ORIGINATOR_ID)))
		json_object_string_addf(row, "originatorId", "%pI4", &attr->originator_id);
	return row;
}

static const char *cell(json_object *row, const char *name)
{
	const char *text = json_object_get_string(ext_json_get(row, name));

	return text ? text : "-";
}

static struct listing list_begin(struct vty *vty, bool json)
{
	if (json)
		vty_out(vty, "{\n  \"routes\": [");
	else
		vty_out(vty, "Status codes: * the next hop is reachable, > best\n\n" ROW, "", "RD",
			"Prefix", "Next hop", "From", "LocPrf", "Path");
	return (struct listing){ vty, json };
}

static void list_route(struct listing *list, const struct bgp_dest *dest, const struct attr *attr,
		       const struct peer *from, uint32_t flags)
{
	const char *status = CHECK_FLAG(flags, BGP_PATH_SELECTED) ? "*>" : "*";
	json_object *row = describe(dest, attr, from, flags);

	if (list->json)
		vty_out(list->vty, "%s\n    %s", list->count ? "," : "",
			json_object_to_json_string_ext(row, JSON_C_TO_STRING_NOSLASHESCAPE));
	else
		vty_out(list->vty, ROW, CHECK_FLAG(flags, BGP_PATH_VALID) ? status : "",
			cell(row, "rd"), cell(row, "prefix"), cell(row, "nextHop"),
			cell(row, "from"), cell(row, "locPrf"), cell(row, "path"));
	list->count++;
	json_object_free(row);
}

static int list_end(const struct listing *list)
{
	if (list->json)
		vty_out(list->vty, "\n  ],\n  \"totalPaths\": %zu\n}\n", list->count);
	else
		vty_out(list->vty, "\nPaths: %zu\n", list->count);
	return CMD_SUCCESS;
}

/* With no peer, those of all. */
static void list_paths(struct listing *list, struct bgp_dest *dest, const struct peer *peer)
{
	mspw_path_each (path, dest)
		if (!CHECK_FLAG(path->flags, BGP_PATH_REMOVED) && (!peer || path->peer == peer))
			list_route(list, dest, path->attr, path->peer, path->flags);
}

/* With the attributes that they came with. One that a route-map has refused has no status. */
static void list_received(struct listing *list, struct bgp_dest *dest, const struct peer *peer)
{
	for (const struct bgp_adj_in *in = dest->adj_in; in; in = in->next) {
		uint32_t flags = 0;

		if (in->peer != peer)
			continue;
		mspw_path_each (path, dest)
			if (path->peer == peer && path->addpath_rx_id == in->addpath_rx_id &&
			    !CHECK_FLAG(path->flags, BGP_PATH_REMOVED))
				flags = path->flags;
		list_route(list, dest, in->attr, peer, flags);
	}
}

/* With the attributes that policy has given them. Only a best path is ever sent. */
static void list_advertised(struct listing *list, struct bgp_dest *dest, struct peer *peer)
{
	const struct update_subgroup *subgroup = peer_subgroup(peer, AFI_L2VPN, SAFI_MSPW);
	struct bgp_adj_out *out;

	RB_FOREACH (out, bgp_adj_out_rb, &dest->adj_out) {
		if (out->subgroup != subgroup || !out->attr)
			continue;
		mspw_path_each (path, dest)
			if (CHECK_FLAG(path->flags, BGP_PATH_SELECTED))
				list_route(list, dest, out->attr, path->peer, path->flags);
	}
}

/* clang-format off */
DEFPY(show_mspw, show_mspw_cmd,
      "show bgp l2vpn mspw [prefix AII_PREFIX$given] [json$json]",
      FAMILY_HELP
      "Only the routes for one prefix\n"
      "Such as 65000:192.0.2.1/64\n"
      JSON_STR)
/* clang-format on */
{
	const struct bgp *bgp = mspw_instance();
	struct aii_prefix prefix;
	struct listing list;

	if (given && !aii_parse(given, &prefix)) {
		vty_out(vty, "%% %s is not an AII prefix, such as 65000:192.0.2.1/64\n", given);
		return CMD_WARNING;
	}
	list = list_begin(vty, json);
	if (!bgp)
		return list_end(&list);
	mspw_dest_each (dest, bgp) {
		struct pw_nlri nlri = mspw_nlri_of(dest);

		if (!given || aii_prefix_cmp(&prefix, &nlri.prefix) == 0)
			list_paths(&list, dest, NULL);
	}
	return list_end(&list);
}

/* clang-format off */
DEFPY(show_mspw_neighbor, show_mspw_neighbor_cmd,
      "show bgp l2vpn mspw neighbors <A.B.C.D$neighbor|X:X::X:X$neighbor|WORD$name> <advertised-routes$advertised|received-routes$received|routes> [json$json]",
      FAMILY_HELP
      "The routes of one neighbor\n"
      "Its IPv4 address\n"
      "Its IPv6 address\n"
      "Its interface or host name\n"
      "Those that it has been sent\n"
      "Those that it has sent, before any route-map\n"
      "Those that have been accepted from it\n"
      JSON_STR)
/* clang-format on */
{
	struct peer *peer = mspw_neighbor(vty, name ? name : neighbor_str);
	struct listing list;

	if (!peer)
		return CMD_WARNING;
	if (received &&
	    !CHECK_FLAG(peer->af_flags[AFI_L2VPN][SAFI_MSPW], PEER_FLAG_SOFT_RECONFIG)) {
		vty_out(vty, "%% They are kept only with \"soft-reconfiguration inbound\"\n");
		return CMD_WARNING;
	}
	list = list_begin(vty, json);
	mspw_dest_each (dest, peer->bgp) {
		if (advertised)
			list_advertised(&list, dest, peer);
		else if (received)
			list_received(&list, dest, peer);
		else
			list_paths(&list, dest, peer);
	}
	return list_end(&list);
}

/* clang-format off */
DEFPY(show_mspw_summary, show_mspw_summary_cmd,
      "show bgp l2vpn mspw summary [json$json]",
      FAMILY_HELP
      "The neighbors that have this family\n"
      JSON_STR)
/* clang-format on */
{
	return bgp_show_summary_vty(vty, NULL, AFI_L2VPN, SAFI_MSPW, NULL, AS_UNSPECIFIED, 0,
				    json ? BGP_SHOW_OPT_JSON : 0);
}

void mspw_vty_init(void)
{
	install_element(BGP_NODE, &address_family_mspw_cmd);
	install_element(VIEW_NODE, &show_mspw_cmd);
	install_element(VIEW_NODE, &show_mspw_neighbor_cmd);
	install_element(VIEW_NODE, &show_mspw_summary_cmd);
}
