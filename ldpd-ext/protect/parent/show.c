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
	{ "Phase", "phase" },
	{ "Cause", "cause" },
	{ "Awaiting", "awaiting" },
	{ "Session", "session" },
	{ "BFD", "bfd" },
	{ "Labels prepared", "prepared" },
	{ "Labels held", "held" },
	{ "Switch", "switch" },
	{ "Why not one step", "reason" },
	{},
};

static const struct ext_column bypasses[] = {
	{ "Around", "lsr-id" },
	{ "Interface", "interface" },
	{ "To", "merge-point" },
	{ "Bypass", "tunnel" },
	{ "Out", "nexthop/labels", EXT_LABEL },
	{ "Nexthop", "nexthop/address" },
	{ "Narrow MTU", "narrow-mtu" },
	{ "Status", "reason", EXT_TEXT, "status" },
	{},
};

static const struct ext_column fecs[] = {
	{ "Prefix", "prefix" },
	{ "Resolution", "resolution-nexthop" },
	{ "Neighbor", "lsr-id" },
	{ "Interface", "interface" },
	{ "Coverage", "coverage" },
	{ "Merge point", "merge-point" },
	{ "Label", "merge-label", EXT_LABEL },
	{ "Why not node", "reason" },
	{},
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
	{ "neighbor", neighbors },	   { "bypass", bypasses }, { "fec", fecs, true },
	{ "last-switchover", switchover }, { "", totals },	   {},
};

static const struct ext_column details[] = {
	{ "Prefix", "prefix" },
	{ "Resolution nexthop", "resolution-nexthop" },
	{ "Neighbor", "lsr-id" },
	{ "Interface", "interface" },
	{ "Coverage", "coverage" },
	{ "Why not node", "reason" },
	{ "In label", "local-label" },
	{ "Bypass", "tunnel" },
	{ "Merge point", "merge-point" },
	{ "Labels on the bypass", "nexthop/labels", EXT_LABEL },
	{ "Next hop of the bypass", "nexthop/address" },
	{ "On the bypass now", "repairing" },
	{},
};

static const struct ext_view view = {
	"protected neighbor on the way to",
	{ { "fec", details } },
};

/* clang-format off */
DEFPY(show_protection, show_protection_cmd,
      "show mpls ldp protection [<A.B.C.D/M|X:X::X:X/M>$prefix|summary$summary] [json$json]",
      EXT_SHOW_STR
      "Fast reroute around neighbors\n"
      "Only this IPv4 prefix, in full\n"
      "Only this IPv6 prefix, in full\n"
      "Leave out the FECs\n"
      JSON_STR)
/* clang-format on */
{
	if (prefix_str)
		return ext_show_one(vty, &protect_feature, &view, prefix_str, json);
	return ext_show(vty, &protect_feature, tables, NULL, summary, json);
}

void protect_install_commands(void)
{
	install_element(VIEW_NODE, &show_protection_cmd);
}
