// SPDX-License-Identifier: GPL-2.0-or-later
/* Protection: its operations in the parent. */

#include <zebra.h>

#include "ldpd/ext/core/parent/metrics.h"
#include "ldpd/ext/protect/parent/protect.h"

static const struct ext_metric neighbor_metrics[] = {
	{ "protection_ready", "Whether the repairs round the neighbor are ready.", "state",
	  "ready" },
	{ "protection_repairing", "Whether traffic is on the bypasses round the neighbor.", "state",
	  "repairing" },
	{},
};

static const struct ext_metric own_metrics[] = {
	{ "protection_node_covered_fecs",
	  "FECs that are protected against the failure of a neighbor.", "node-protected" },
	{ "protection_link_covered_fecs",
	  "FECs that are protected only against the failure of a link.", "link-protected" },
	{ "protection_uncovered_fecs", "FECs through a protected neighbor that have no repair.",
	  "unprotected" },
	{ "protection_switchovers_total", "Failures that have been repaired.", "switchovers" },
	{},
};

static const struct ext_metric_list metrics[] = {
	{ "neighbor", neighbor_metrics, { "lsr-id", "interface" } },
	{ "", own_metrics },
	{},
};

static const struct ext_parent_plugin plugin = {
	.feature = &protect_feature,
	.install_commands = protect_install_commands,
	.receive = protect_bfd_receive,
	.metrics = metrics,
};
EXT_PARENT_PLUGIN(plugin);
