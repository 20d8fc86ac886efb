// SPDX-License-Identifier: GPL-2.0-or-later
/* show mpls ldp statistics, and clear mpls ldp statistics */

#include <zebra.h>

#include "ldpd/ext/core/parent/query.h"
#include "ldpd/ext/core/parent/table.h"
#include "ldpd/ext/statistics/parent/statistics.h"

#include "ldpd/ext/statistics/parent/show_clippy.c"

static const struct ext_column services[] = {
	{ "Service", "kind" },	       { "Name", "name" },
	{ "Packets", "packets" },      { "Bytes", "bytes" },
	{ "Policed", "police-drops" }, {},
};

static const struct ext_column fecs[] = {
	{ "Prefix", "prefix" },	      { "Ingress packets", "ingress-packets" },
	{ "Bytes", "ingress-bytes" }, { "Transit packets", "transit-packets" },
	{ "Bytes", "transit-bytes" }, {},
};

static const struct ext_column totals[] = {
	{ "Counting", "counting" },
	{ "FECs past the limit", "fecs-left-out" },
	{ "Some packets are not counted, policed or classified", "not-metered" },
	{},
};

static const struct ext_table tables[] = {
	{ "service", services },
	{ "fec", fecs },
	{ "", totals },
	{},
};

/* clang-format off */
DEFPY(show_statistics, show_statistics_cmd,
      "show mpls ldp statistics [<A.B.C.D/M|X:X::X:X/M>$prefix] [json$json]",
      EXT_SHOW_STR
      "The packets and bytes of each service, and of the FECs that are counted\n"
      "Only this IPv4 prefix\n"
      "Only this IPv6 prefix\n"
      JSON_STR)
/* clang-format on */
{
	return ext_show(vty, &statistics_feature, tables + !!prefix_str, prefix_str, false, json);
}

/* clang-format off */
DEFPY(clear_statistics, clear_statistics_cmd,
      "clear mpls ldp statistics",
      "Reset functions\n"
      "Reset MPLS statistical information\n"
      "Clear LDP state\n"
      "Set the counters of packets to 0\n")
/* clang-format on */
{
	return ext_query_command(vty, &statistics_feature, NULL);
}

void statistics_install_commands(void)
{
	install_element(VIEW_NODE, &show_statistics_cmd);
	install_element(ENABLE_NODE, &clear_statistics_cmd);
}
