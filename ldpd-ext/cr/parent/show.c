// SPDX-License-Identifier: GPL-2.0-or-later
/* show mpls ldp cr-lsps, and clear mpls ldp cr-lsp */

#include <zebra.h>

#include "ldpd/ext/core/parent/query.h"
#include "ldpd/ext/core/parent/table.h"
#include "ldpd/ext/cr/parent/cr.h"

#include "ldpd/ext/cr/parent/show_clippy.c"

static const struct ext_column lsps[] = {
	{ "Originated", "name" },
	{ "ID", "local-id" },
	{ "Path", "active-path" },
	{ "Destination", "destination" },
	{ "In", "in-label" },
	{ "Out", "nexthop/labels", EXT_LABEL },
	{ "Status", "reason", EXT_TEXT, "status" },
	{},
};

static const struct ext_column segments[] = {
	{ "Ingress", "ingress" },
	{ "ID", "local-id" },
	{ "Role", "role" },
	{ "Upstream", "upstream" },
	{ "In", "in-label" },
	{ "Out", "nexthop/labels", EXT_LABEL },
	{ "Interface", "interface" },
	{ "Bandwidth", "bandwidth" },
	{ "Status", "reason", EXT_TEXT, "status" },
	{},
};

static const struct ext_column links[] = {
	{ "Interface", "interface" },
	{ "LSPs", "lsps" },
	{ "Reserved", "reserved" },
	{ "Reservable", "reservable" },
	{},
};

static const struct ext_column errors[] = {
	{ "Ingress", "ingress" },
	{ "ID", "local-id" },
	{ "Seconds ago", "age" },
	{ "Last error", "last-error" },
	{},
};

static const struct ext_column totals[] = {
	{ "Segments", "total-segments" },
	{ "Established", "established-segments" },
	{},
};

static const struct ext_table tables[] = {
	{ "lsp", lsps, true }, { "segment", segments, true },
	{ "link", links },     { "error", errors, true },
	{ "", totals },	       {},
};

static const struct ext_column details[] = {
	{ "CR-LSP", "name" },
	{ "Description", "description" },
	{ "Status", "reason", EXT_TEXT, "status" },
	{ "Local ID", "local-id" },
	{ "Path", "active-path" },
	{ "Hops not checked", "unchecked-hop" },
	{ "Destinations", "destination" },
	{ "In label", "in-label" },
	{ "Out labels", "nexthop/labels", EXT_LABEL },
	{ "Next hop", "nexthop/address" },
	{ "Neighbor", "downstream" },
	{ "Bandwidth", "bandwidth" },
	{ "Attempts", "attempts" },
	{ "Packets", "packets" },
	{ "Bytes", "bytes" },
	{ "Policed", "police-drops" },
	{ "Not metered", "not-metered" },
	{ "Last error", "last-error" },
	{},
};

static const struct ext_view view = {
	"originated LSP",
	{ { "lsp", details } },
	{ { "", ext_path_columns + 1, .inner = "path" } },
};

/* clang-format off */
DEFPY(show_cr_lsps, show_cr_lsps_cmd,
      "show mpls ldp cr-lsps [CR_LSP_NAME$name|summary$summary] [json$json]",
      EXT_SHOW_STR
      "Constraint-routed and soft permanent LSPs\n"
      "Only this one that starts here, in full\n"
      "Only the links and the totals\n"
      JSON_STR)
/* clang-format on */
{
	if (name)
		return ext_show_one(vty, &cr_feature, &view, name, json);
	return ext_show(vty, &cr_feature, tables, NULL, summary, json);
}

/* clang-format off */
DEFPY(clear_cr_lsp, clear_cr_lsp_cmd,
      "clear mpls ldp cr-lsp [CR_LSP_NAME$name]",
      "Reset functions\n"
      "Reset MPLS statistical information\n"
      "Clear LDP state\n"
      "Signal again the LSPs that this router originates\n"
      "Only this one\n")
/* clang-format on */
{
	return ext_query_command(vty, &cr_feature, name);
}

void cr_install_commands(void)
{
	install_element(VIEW_NODE, &show_cr_lsps_cmd);
	install_element(ENABLE_NODE, &clear_cr_lsp_cmd);
}
