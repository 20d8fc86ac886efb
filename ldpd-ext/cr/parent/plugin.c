// SPDX-License-Identifier: GPL-2.0-or-later
/* CR-LDP: its operations in the parent. */

#include <zebra.h>

#include "lib/yang_wrappers.h"

#include "ldpd/ext/core/parent/metrics.h"
#include "ldpd/ext/cr/parent/cr.h"

static bool reserves(const struct lyd_node *node, uint32_t *low, uint32_t *high)
{
	if (!strmatch(LYD_NAME(node), "label") || !strmatch(LYD_NAME(lyd_parent(node)), "origin"))
		return false;
	*low = *high = yang_dnode_get_uint32(node, NULL);
	return true;
}

static const struct ext_metric lsp_metrics[] = {
	{ "cr_lsp_up", "Whether the CR-LSP is given packets.", "status", "not-forwarding",
	  .inverted = true },
	{ "cr_lsp_requests_total", "Requests that have been made for the CR-LSP.", "attempts" },
	{ "cr_lsp_police_drops_total", "Packets that have exceeded its bandwidth.",
	  "police-drops" },
	{},
};

static const struct ext_metric link_metrics[] = {
	{ "cr_link_lsps", "CR-LSPs that leave by the link.", "lsps" },
	{},
};

static const struct ext_metric own_metrics[] = {
	{ "cr_segments", "CR-LSPs that start, pass or end here.", "total-segments" },
	{ "cr_segments_established", "Those of them that are established.",
	  "established-segments" },
	{},
};

static const struct ext_metric_list metrics[] = {
	{ "lsp", lsp_metrics, { "name" } },
	{ "link", link_metrics, { "interface" } },
	{ "", own_metrics },
	{},
};

static const struct ext_parent_plugin plugin = {
	.feature = &cr_feature,
	.install_commands = cr_install_commands,
	.reserves = reserves,
	.rpc = "resignal-cr-lsp",
	.metrics = metrics,
};
EXT_PARENT_PLUGIN(plugin);
