// SPDX-License-Identifier: GPL-2.0-or-later
/* show mpls ldp next-nexthop */

#include <zebra.h>

#include "ldpd/ext/core/parent/table.h"
#include "ldpd/ext/nnh/parent/nnh.h"

#include "ldpd/ext/nnh/parent/show_clippy.c"

static const struct ext_column neighbors[] = {
	{ "Neighbor", "lsr-id" },
	{ "It asked", "it-asked" },
	{ "Advertising", "advertising" },
	{ "Updates sent", "updates-sent" },
	{ "We asked", "we-asked" },
	{ "FECs", "fecs" },
	{},
};

static const struct ext_column fecs[] = {
	{ "Prefix", "prefix" },
	{ "Resolution", "resolution-nexthop" },
	{ "Neighbor", "lsr-id" },
	{ "Next-nexthop", "next-nexthop/lsr-id" },
	{ "Label", "next-nexthop/label", EXT_LABEL },
	{},
};

static const struct ext_table tables[] = {
	{ "neighbor", neighbors },
	{ "fec", fecs, true },
	{},
};

static const struct ext_column details[] = {
	{ "Prefix", "prefix" },
	{ "Resolution nexthop", "resolution-nexthop" },
	{ "Neighbor", "lsr-id" },
	{},
};

static const struct ext_column labels[] = {
	{ "Next-nexthop", "lsr-id" },
	{ "Label", "label", EXT_LABEL },
	{},
};

static const struct ext_view view = {
	"next-nexthop label for",
	{ { "fec", details } },
	{ { "", labels, .inner = "next-nexthop" } },
};

/* clang-format off */
DEFPY(show_nnh, show_nnh_cmd,
      "show mpls ldp next-nexthop [<A.B.C.D/M|X:X::X:X/M>$prefix|summary$summary] [json$json]",
      EXT_SHOW_STR
      "The labels of our neighbors' next hops\n"
      "Only this IPv4 prefix, in full\n"
      "Only this IPv6 prefix, in full\n"
      "Only the neighbors\n"
      JSON_STR)
/* clang-format on */
{
	if (prefix_str)
		return ext_show_one(vty, &nnh_feature, &view, prefix_str, json);
	return ext_show(vty, &nnh_feature, tables, NULL, summary, json);
}

void nnh_install_commands(void)
{
	install_element(VIEW_NODE, &show_nnh_cmd);
}
