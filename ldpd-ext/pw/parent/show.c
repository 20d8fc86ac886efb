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
	{ "Usable", "reason", EXT_TEXT, "usable" },
	{},
};

static const struct ext_column advertised[] = {
	{ "Advertised", "prefix" },
	{},
};

static const struct ext_column route_totals[] = {
	{ "Routes", "total-routes" },
	{},
};

static const struct ext_table route_tables[] = {
	{ "route", routes },
	{ "advertised", advertised },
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
	{ "Status", "reason", EXT_TEXT, "status" },
	{},
};

static const struct ext_column switched[] = {
	{ "Source AII", "source-aii" },
	{ "Target AII", "target-aii" },
	{ "Neighbors", "segment/neighbor" },
	{ "In", "segment/local-label" },
	{ "Out", "segment/remote-label" },
	{ "Status", "reason", EXT_TEXT, "status" },
	{},
};

static const struct ext_column l2vpn[] = {
	{ "l2vpn interface", "interface" },
	{ "PW ID", "pw-id" },
	{ "Neighbor", "neighbor" },
	{ "In", "local-label" },
	{ "Out", "remote-label" },
	{ "Status", "reason", EXT_TEXT, "status" },
	{},
};

static const struct ext_column pw_totals[] = {
	{ "Switched", "total-switched" },
	{ "Connected", "connected-switched" },
	{},
};

static const struct ext_table pw_tables[] = {
	{ "pseudowire", circuits },
	{ "switched", switched },
	{ "l2vpn", l2vpn },
	{ "", pw_totals },
	{},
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
	return ext_show(vty, &pw_feature, table ? route_tables : pw_tables,
			summary ? summary
			: table ? "routes"
				: "pseudowires",
			json);
}

void pw_install_commands(void)
{
	install_element(VIEW_NODE, &show_pw_cmd);
}
