// SPDX-License-Identifier: GPL-2.0-or-later
/* show mpls ldp source-routes */

#include <zebra.h>

#include "ldpd/ext/core/parent/table.h"
#include "ldpd/ext/source_route/parent/source_route.h"

#include "ldpd/ext/source_route/parent/show_clippy.c"

static const struct ext_column columns[] = {
	{ "Name", "name" },
	{ "Path", "active-path" },
	{ "Destination", "destination" },
	{ "In", "in-label" },
	{ "Out", "nexthop/labels", EXT_LABEL },
	{ "Nexthop", "nexthop/address" },
	{ "Status", "reason", EXT_TEXT, "status" },
	{ "Paths", "path/name" },
	{ "Why down", "path/reason" },
	{},
};

static const struct ext_table tables[] = {
	{ "route", columns },
	{},
};

/* clang-format off */
DEFPY(show_source_routes, show_source_routes_cmd,
      "show mpls ldp source-routes [json$json]",
      EXT_SHOW_STR
      "LSPs that are stacks of Domain Wide Labels\n"
      JSON_STR)
/* clang-format on */
{
	return ext_show(vty, &source_route_feature, tables, NULL, json);
}

void source_route_install_commands(void)
{
	install_element(VIEW_NODE, &show_source_routes_cmd);
}
