// SPDX-License-Identifier: GPL-2.0-or-later
/* address-family l2vpn mspw, and show bgp l2vpn mspw */

#include <zebra.h>

#include "lib/command.h"

#include "ldpd/ext/core/common/json.h"
#include "ldpd/ext/pw/bgpd/bgpd.h"

#include "bgpd/bgp_aspath.h"
#include "bgpd/bgp_vty.h"

#include "ldpd/ext/pw/bgpd/vty_clippy.c"

#define FAMILY_HELP SHOW_STR BGP_STR "Layer 2 VPN\nThe AII routes of multi-segment pseudowires\n"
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

static json_object *describe(const struct bgp *bgp, const struct bgp_path_info *path)
{
	struct ext_prefix next_hop = mspw_next_hop(path->attr);
	struct pw_nlri nlri = mspw_nlri_of(path->net);
	json_object *row = json_object_new_object();
	const struct attr *attr = path->attr;
	char text[AII_TEXT_SIZE];
	struct prefix address;

	ext_prefix_to(&next_hop, &address);
	if (nlri.prefix.len)
		json_object_string_add(row, "rd", pw_rd_text(&nlri.rd, text));
	json_object_string_add(row, "prefix", aii_prefix_text(&nlri.prefix, text));
	json_object_string_addf(row, "nextHop", "%pFXh", &address);
	json_object_string_add(row, "from",
			       path->peer == bgp->peer_self ? "local" : path->peer->host);
	json_object_boolean_add(row, "valid", CHECK_FLAG(path->flags, BGP_PATH_VALID));
	json_object_boolean_add(row, "bestpath", CHECK_FLAG(path->flags, BGP_PATH_SELECTED));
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

static void show_path(struct vty *vty, const struct bgp *bgp, const struct bgp_path_info *path,
		      bool json, bool first)
{
	const char *status = CHECK_FLAG(path->flags, BGP_PATH_SELECTED) ? "*>" : "*";
	json_object *row = describe(bgp, path);

	if (json)
		vty_out(vty, "%s\n    %s", first ? "" : ",",
			json_object_to_json_string_ext(row, JSON_C_TO_STRING_NOSLASHESCAPE));
	else
		vty_out(vty, ROW, CHECK_FLAG(path->flags, BGP_PATH_VALID) ? status : "",
			cell(row, "rd"), cell(row, "prefix"), cell(row, "nextHop"),
			cell(row, "from"), cell(row, "locPrf"), cell(row, "path"));
	json_object_free(row);
}

/* With no prefix, all of them. Returns how many. */
static size_t show_paths(struct vty *vty, const struct bgp *bgp, const struct aii_prefix *prefix,
			 bool json)
{
	size_t count = 0;

	mspw_dest_each (dest, bgp) {
		struct pw_nlri nlri = mspw_nlri_of(dest);

		if (prefix && aii_prefix_cmp(prefix, &nlri.prefix) != 0)
			continue;
		mspw_path_each (path, dest)
			if (!CHECK_FLAG(path->flags, BGP_PATH_REMOVED))
				show_path(vty, bgp, path, json, !count++);
	}
	return count;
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
	size_t count;

	if (given && !aii_parse(given, &prefix)) {
		vty_out(vty, "%% %s is not an AII prefix, such as 65000:192.0.2.1/64\n", given);
		return CMD_WARNING;
	}
	if (json)
		vty_out(vty, "{\n  \"routes\": [");
	else
		vty_out(vty, "Status codes: * the next hop is reachable, > best\n\n" ROW, "", "RD",
			"Prefix", "Next hop", "From", "LocPrf", "Path");
	count = bgp ? show_paths(vty, bgp, given ? &prefix : NULL, json) : 0;
	if (json)
		vty_out(vty, "\n  ],\n  \"totalPaths\": %zu\n}\n", count);
	else
		vty_out(vty, "\nPaths: %zu\n", count);
	return CMD_SUCCESS;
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
	install_element(VIEW_NODE, &show_mspw_summary_cmd);
}
