// SPDX-License-Identifier: GPL-2.0-or-later
/* show mpls ldp domain-wide-labels */

#include <zebra.h>

#include "ldpd/ext/core/parent/table.h"
#include "ldpd/ext/dwl/parent/dwl.h"

#include "ldpd/ext/dwl/parent/show_clippy.c"

static const struct ext_column totals[] = {
	{ "Range from", "range-low" }, { "Range to", "range-high" }, { "Problem", "range-problem" },
	{ "FECs", "total-fecs" },      { "Conflicts", "conflicts" }, {},
};

static const struct ext_column columns[] = {
	{ "FEC", "prefix" },
	{ "Type", "type" },
	{ "DWL", "dwl" },
	{ "Origin", "origin" },
	{ "In", "local-label", EXT_LABEL },
	{ "Out", "nexthop/labels", EXT_LABEL },
	{ "Nexthop", "nexthop/address" },
	{ "Conflict with", "conflict" },
	{ "Status", "reason", EXT_TEXT, "status" },
	{},
};

static const struct ext_table tables[] = {
	{ "fec", columns },
	{ "", totals },
	{},
};

/* clang-format off */
DEFPY(show_dwl, show_dwl_cmd,
      "show mpls ldp domain-wide-labels [summary$summary] [json$json]",
      EXT_SHOW_STR
      "One label for a FEC everywhere\n"
      "Only the range and the totals\n"
      JSON_STR)
/* clang-format on */
{
	return ext_show(vty, &dwl_feature, tables, summary, json);
}

void dwl_install_commands(void)
{
	install_element(VIEW_NODE, &show_dwl_cmd);
}
