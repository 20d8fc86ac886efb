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
	{},
};

static const struct ext_table tables[] = {
	{ "route", columns },
	{ "route", ext_path_columns, .inner = "path" },
	{},
};

static const struct ext_column details[] = {
	{ "Source route", "name" },
	{ "Description", "description" },
	{ "Status", "reason", EXT_TEXT, "status" },
	{ "Path", "active-path" },
	{ "Hops not checked", "unchecked-hop" },
	{ "Destinations", "destination" },
	{ "In label", "in-label" },
	{ "Out labels", "nexthop/labels", EXT_LABEL },
	{ "Next hop", "nexthop/address" },
	{ "Packets", "packets" },
	{ "Bytes", "bytes" },
	{ "Not metered", "not-metered" },
	{},
};

static const struct ext_view view = {
	"source route",
	{ { "route", details } },
	{ { "", ext_path_columns + 1, .inner = "path" } },
};

/* clang-format off */
DEFPY(show_source_routes, show_source_routes_cmd,
      "show mpls ldp source-routes [SOURCE_ROUTE_NAME$name] [json$json]",
      EXT_SHOW_STR
      "LSPs that are stacks of Domain Wide Labels\n"
      "Only this one, in full\n"
      JSON_STR)
/* clang-format on */
{
	if (name)
		return ext_show_one(vty, &source_route_feature, &view, name, json);
	return ext_show(vty, &source_route_feature, tables, NULL, false, json);
}

void source_route_install_commands(void)
{
	install_element(VIEW_NODE, &show_source_routes_cmd);
}
