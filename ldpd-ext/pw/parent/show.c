// SPDX-License-Identifier: GPL-2.0-or-later
/* show mpls ldp pw-routes, and show mpls ldp pseudowires */

#include <zebra.h>

#include "ldpd/ext/core/parent/table.h"
#include "ldpd/ext/pw/parent/pw.h"

#include "ldpd/ext/pw/parent/show_clippy.c"

static const struct ext_column routes[] = {
	{ "Prefix", "prefix" },
	{ "Via", "via" },
	{ "Origin", "origin" },
	{ "RD", "rd" },
	{ "Usable", "reason", EXT_TEXT, "usable" },
	{},
};

static const struct ext_column advertised[] = {
	{ "Advertised", "prefix" },
	{},
};

static const struct ext_column exported[] = {
	{ "Exported to BGP", "prefix" },
	{ "Contributors", "contributors" },
	{},
};

static const struct ext_column route_totals[] = {
	{ "Routes", "total-routes" },
	{ "Exported", "total-exported" },
	{ "BGP", "bgp-status" },
	{},
};

static const struct ext_table route_tables[] = {
	{ "route", routes, true },
	{ "advertised", advertised, true },
	{ "exported", exported, true },
	{ "", route_totals },
	{},
};

static const struct ext_column circuits[] = {
	{ "Name", "name" },
	{ "Interface", "interface" },
	{ "Local AII", "local-aii" },
	{ "Remote AII", "remote-aii" },
	{ "In", "local-label" },
	{ "Out", "remote-label" },
	{ "Through", "path" },
	{ "Narrow MTU", "narrow-mtu" },
	{ "Status", "reason", EXT_TEXT, "status" },
	{},
};

static const struct ext_column switched[] = {
	{ "Source AII", "source-aii" },
	{ "Target AII", "target-aii" },
	{ "Neighbors", "segment/neighbor" },
	{ "In", "segment/local-label" },
	{ "Out", "segment/remote-label" },
	{ "Narrow MTU", "segment/narrow-mtu" },
	{ "Status", "reason", EXT_TEXT, "status" },
	{},
};

static const struct ext_column l2vpn[] = {
	{ "l2vpn interface", "interface" },
	{ "PW ID", "pw-id" },
	{ "Neighbor", "neighbor" },
	{ "In", "local-label" },
	{ "Out", "remote-label" },
	{ "Narrow MTU", "narrow-mtu" },
	{ "Status", "reason", EXT_TEXT, "status" },
	{},
};

#define FRAME_COLUMNS                                                                              \
	{ "CW", "control-word" }, { "Frames out", "out-packets" }, { "Bytes", "out-bytes" },       \
		{ "Drops", "out-drops" }, { "Frames in", "in-packets" }, { "Bytes", "in-bytes" },  \
	{                                                                                          \
		"Drops", "in-drops"                                                                \
	}

static const struct ext_column circuit_frames[] = {
	{ "Name", "name" },
	{ "Flow label", "flow-label-out" },
	FRAME_COLUMNS,
	{},
};

static const struct ext_column l2vpn_frames[] = {
	{ "l2vpn interface", "interface" },
	FRAME_COLUMNS,
	{},
};

static const struct ext_column pw_totals[] = {
	{ "Switched", "total-switched" },
	{ "Connected", "connected-switched" },
	{},
};

static const struct ext_table pw_tables[] = {
	{ "pseudowire", circuits, true },
	{ "pseudowire", circuit_frames, true },
	{ "switched", switched, true },
	{ "l2vpn", l2vpn, true },
	{ "l2vpn", l2vpn_frames, true },
	{ "", pw_totals },
	{},
};

static const struct ext_column details[] = {
	{ "Pseudowire", "name" },
	{ "Description", "description" },
	{ "Status", "reason", EXT_TEXT, "status" },
	{ "Interface", "interface" },
	{ "Local AII", "local-aii" },
	{ "Remote AII", "remote-aii" },
	{ "Role", "role" },
	{ "Neighbor", "neighbor" },
	{ "Through", "path" },
	{ "In label", "local-label" },
	{ "Out labels", "nexthop/labels", EXT_LABEL },
	{ "Next hop", "nexthop/address" },
	{ "MTU", "mtu" },
	{ "Remote MTU", "remote-mtu" },
	{ "Narrow MTU", "narrow-mtu" },
	{ "Control word", "control-word" },
	{ "Flow label out", "flow-label-out" },
	{ "Flow label in", "flow-label-in" },
	{ "Frames out", "out-packets" },
	{ "Frames in", "in-packets" },
	{ "Policed", "police-drops" },
	{ "Not metered", "not-metered" },
	{ "Interface held down", "held-down" },
	{ "Last error", "last-error" },
	{},
};

static const struct ext_view view = {
	"pseudowire",
	{ { "pseudowire", details } },
};

/* clang-format off */
DEFPY(show_pw, show_pw_cmd,
      "show mpls ldp <pw-routes$table|pseudowires> [summary$summary] [json$json]",
      EXT_SHOW_STR
      "The PW routing table, and the AII prefixes that this router advertises\n"
      "Pseudowires that end here or are switched here\n"
      "Only the totals\n"
      JSON_STR)
/* clang-format on */
{
	return ext_show(vty, &pw_feature, table ? route_tables : pw_tables, NULL, summary, json);
}

/* clang-format off */
DEFPY(show_one_pw, show_one_pw_cmd,
      "show mpls ldp pseudowires PSEUDOWIRE_NAME$name [json$json]",
      EXT_SHOW_STR
      "Pseudowires that end here or are switched here\n"
      "Only this one that ends here, in full\n"
      JSON_STR)
/* clang-format on */
{
	return ext_show_one(vty, &pw_feature, &view, name, json);
}

void pw_install_commands(void)
{
	install_element(VIEW_NODE, &show_pw_cmd);
	install_element(VIEW_NODE, &show_one_pw_cmd);
}
