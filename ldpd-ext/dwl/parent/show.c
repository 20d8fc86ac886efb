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
	{ "fec", columns, true },
	{ "", totals },
	{},
};

static const struct ext_column details[] = {
	{ "FEC", "prefix" },
	{ "Type", "type" },
	{ "Status", "reason", EXT_TEXT, "status" },
	{ "Domain Wide Label", "dwl" },
	{ "Origin", "origin" },
	{ "Adopted from", "adopted-from" },
	{ "Conflict with", "conflict" },
	{ "In label", "local-label", EXT_LABEL },
	{ "Out labels", "nexthop/labels", EXT_LABEL },
	{ "Next hop", "nexthop/address" },
	{},
};

static const struct ext_view view = {
	"Domain Wide Label for",
	{ { "fec", details } },
};

/* clang-format off */
DEFPY(show_dwl, show_dwl_cmd,
      "show mpls ldp domain-wide-labels [<A.B.C.D/M|X:X::X:X/M>$prefix|summary$summary] [json$json]",
      EXT_SHOW_STR
      "One label for a FEC everywhere\n"
      "Only this IPv4 prefix, in full\n"
      "Only this IPv6 prefix, in full\n"
      "Only the range and the totals\n"
      JSON_STR)
/* clang-format on */
{
	if (prefix_str)
		return ext_show_one(vty, &dwl_feature, &view, prefix_str, json);
	return ext_show(vty, &dwl_feature, tables, NULL, summary, json);
}

void dwl_install_commands(void)
{
	install_element(VIEW_NODE, &show_dwl_cmd);
}
