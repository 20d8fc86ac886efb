// SPDX-License-Identifier: GPL-2.0-or-later
/* show mpls ldp extensions, ports and metrics */

#include <zebra.h>

#include "ldpd/ext/core/parent/metrics.h"
#include "ldpd/ext/core/parent/show.h"
#include "ldpd/ext/core/parent/table.h"

#include "ldpd/ext/core/parent/show_clippy.c"

static const struct ext_column neighbor_columns[] = {
	{ "Neighbor", "lsr-id" },
	{ "Feature", "feature" },
	{ "Status", "status" },
	{ "Stored", "stored" },
	{ "Limit", "limit" },
	{ "Refused", "refused" },
	{},
};

static const struct ext_column codepoint_columns[] = {
	{ "Code point", "name" },
	{ "Value", "value", EXT_HEX },
	{},
};

static const struct ext_table core_tables[] = {
	{ "neighbor", neighbor_columns },
	{ "code-point", codepoint_columns },
	{},
};

/* clang-format off */
DEFPY(show_extensions, show_extensions_cmd,
      "show mpls ldp extensions [json$json]",
      EXT_SHOW_STR
      "What each neighbor supports and has stored, and the code points\n"
      JSON_STR)
/* clang-format on */
{
	return ext_show(vty, NULL, core_tables, NULL, false, json);
}

static const struct ext_column port_columns[] = {
	{ "Port", "name" },
	{ "Role", "role" },
	{ "Drops", "drops" },
	{ "Last refused label", "last-refused-label" },
	{ "Status", "reason", EXT_TEXT, "status" },
	{},
};

static const struct ext_table port_tables[] = {
	{ "port", port_columns },
	{},
};

/* clang-format off */
DEFPY(show_ports, show_ports_cmd,
      "show mpls ldp ports [IFNAME$name] [json$json]",
      EXT_SHOW_STR
      "The ports of customers and of untrusted neighbors, and what each has been refused\n"
      "Only this one\n"
      JSON_STR)
/* clang-format on */
{
	return ext_show(vty, NULL, port_tables, name, false, json);
}

static const struct ext_metric own_metrics[] = {
	{ "sessions", "LDP sessions that are operational.", "sessions" },
	{},
};

static const struct ext_metric session_metrics[] = {
	{ "session_up",
	  "Whether the session is operational. It is not while the neighbor restarts.", "up",
	  "true" },
	{},
};

static const struct ext_metric neighbor_metrics[] = {
	{ "neighbor_refusals_total", "Entries that were refused at the neighbor's state limit.",
	  "refused" },
	{},
};

static const struct ext_metric port_metrics[] = {
	{ "port_closed", "Whether the customer's port reaches only its own service.", "status",
	  "closed" },
	{ "port_refusals_total", "Frames that the port was not allowed to send.", "drops" },
	{},
};

static const struct ext_metric_list metrics[] = {
	{ "totals", own_metrics },
	{ "session", session_metrics, { "lsr-id" } },
	{ "refusal", neighbor_metrics, { "lsr-id", "feature" } },
	{ "port", port_metrics, { "name" } },
	{},
};

/* clang-format off */
DEFPY(show_metrics, show_metrics_cmd,
      "show mpls ldp metrics [fec$fec]",
      EXT_SHOW_STR
      "Sessions, services and counters, in the text format of Prometheus\n"
      "Also each FEC that is counted\n")
/* clang-format on */
{
	return ext_metrics_show(vty, fec);
}

void ext_show_init(void)
{
	ext_metrics_add(NULL, metrics);
	install_element(VIEW_NODE, &show_metrics_cmd);
	install_element(VIEW_NODE, &show_ports_cmd);
	install_element(VIEW_NODE, &show_extensions_cmd);
}
