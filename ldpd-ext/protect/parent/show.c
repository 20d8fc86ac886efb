// SPDX-License-Identifier: GPL-2.0-or-later
/* show mpls ldp protection */

#include <zebra.h>

#include "ldpd/ext/core/parent/table.h"
#include "ldpd/ext/protect/parent/protect.h"

#include "ldpd/ext/protect/parent/show_clippy.c"

static const struct ext_column neighbors[] = {
	{ "Neighbor", "lsr-id" },
	{ "Interface", "interface" },
	{ "State", "state" },
	{ "BFD", "bfd" },
	{ "Labels prepared", "prepared" },
	{ "Labels held", "held" },
	{},
};

static const struct ext_column bypasses[] = {
	{ "Around", "lsr-id" },
	{ "To", "merge-point" },
	{ "Bypass", "tunnel" },
	{ "Out", "nexthop/labels", EXT_LABEL },
	{ "Nexthop", "nexthop/address" },
	{ "Status", "reason", EXT_TEXT, "status" },
	{},
};

static const struct ext_column fecs[] = {
	{ "Prefix", "prefix" },		  { "Resolution", "resolution-nexthop" },
	{ "Neighbor", "lsr-id" },	  { "Coverage", "coverage" },
	{ "Merge point", "merge-point" }, { "Label", "merge-label", EXT_LABEL },
	{ "Why not node", "reason" },	  {},
};

static const struct ext_column switchover[] = {
	{ "Last switchover", "lsr-id" },
	{ "Interface", "interface" },
	{ "Cause", "cause" },
	{ "Labels", "labels" },
	{ "Routes", "routes" },
	{ "Microseconds", "microseconds" },
	{ "Seconds ago", "age" },
	{},
};

static const struct ext_column totals[] = {
	{ "Node protection", "node-protected" },
	{ "Link protection", "link-protected" },
	{ "No protection", "unprotected" },
	{ "Switchovers", "switchovers" },
	{},
};

static const struct ext_table tables[] = {
	{ "neighbor", neighbors },	   { "bypass", bypasses }, { "fec", fecs },
	{ "last-switchover", switchover }, { "", totals },	   {},
};

/* clang-format off */
DEFPY(show_protection, show_protection_cmd,
      "show mpls ldp protection [summary$summary] [json$json]",
      EXT_SHOW_STR
      "Fast reroute around neighbors\n"
      "Leave out the FECs\n"
      JSON_STR)
/* clang-format on */
{
	return ext_show(vty, &protect_feature, tables, summary, json);
}

void protect_install_commands(void)
{
	install_element(VIEW_NODE, &show_protection_cmd);
}
