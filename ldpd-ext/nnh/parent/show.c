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
	{ "fec", fecs },
	{},
};

/* clang-format off */
DEFPY(show_nnh, show_nnh_cmd,
      "show mpls ldp next-nexthop [summary$summary] [json$json]",
      EXT_SHOW_STR
      "The labels of our neighbors' next hops\n"
      "Only the neighbors\n"
      JSON_STR)
/* clang-format on */
{
	return ext_show(vty, &nnh_feature, tables, summary, json);
}

void nnh_install_commands(void)
{
	install_element(VIEW_NODE, &show_nnh_cmd);
}
