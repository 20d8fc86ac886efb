// SPDX-License-Identifier: GPL-2.0-or-later
/* Pseudowire routing: its operations in the parent. */

#include <zebra.h>

#include "ldpd/ext/core/parent/metrics.h"
#include "ldpd/ext/pw/parent/pw.h"

static const struct ext_metric circuit_metrics[] = {
	{ "pseudowire_up", "Whether the pseudowire is forwarding.", "status", "forwarding" },
	{ "pseudowire_sent_packets_total", "Frames that have gone into the pseudowire.",
	  "out-packets" },
	{ "pseudowire_sent_bytes_total", "Bytes of the frames that have gone into the pseudowire.",
	  "out-bytes" },
	{ "pseudowire_sent_drops_total",
	  "Frames that were dropped on their way into the pseudowire.", "out-drops" },
	{ "pseudowire_received_packets_total", "Frames that have gone out of the pseudowire.",
	  "in-packets" },
	{ "pseudowire_received_bytes_total",
	  "Bytes of the frames that have gone out of the pseudowire.", "in-bytes" },
	{ "pseudowire_received_drops_total",
	  "Frames that were dropped on their way out of the pseudowire.", "in-drops" },
	{ "pseudowire_police_drops_total", "Frames that have exceeded its bandwidth.",
	  "police-drops" },
	{},
};

static const struct ext_metric l2vpn_metrics[] = {
	{ "l2vpn_pseudowire_up", "Whether the l2vpn's pseudowire is forwarding.", "status",
	  "forwarding" },
	{ "l2vpn_pseudowire_sent_packets_total", "Frames that have gone into the pseudowire.",
	  "out-packets" },
	{ "l2vpn_pseudowire_sent_bytes_total",
	  "Bytes of the frames that have gone into the pseudowire.", "out-bytes" },
	{ "l2vpn_pseudowire_sent_drops_total",
	  "Frames that were dropped on their way into the pseudowire.", "out-drops" },
	{ "l2vpn_pseudowire_received_packets_total", "Frames that have gone out of the pseudowire.",
	  "in-packets" },
	{ "l2vpn_pseudowire_received_bytes_total",
	  "Bytes of the frames that have gone out of the pseudowire.", "in-bytes" },
	{ "l2vpn_pseudowire_received_drops_total",
	  "Frames that were dropped on their way out of the pseudowire.", "in-drops" },
	{},
};

static const struct ext_metric switched_metrics[] = {
	{ "switched_pseudowire_up", "Whether the switched pseudowire is forwarding.", "status",
	  "forwarding" },
	{},
};

static const struct ext_metric own_metrics[] = {
	{ "pw_routes", "Routes in the PW routing table.", "total-routes" },
	{},
};

static const struct ext_metric_list metrics[] = {
	{ "pseudowire", circuit_metrics, { "name" } },
	{ "l2vpn", l2vpn_metrics, { "interface", "neighbor" } },
	{ "switched", switched_metrics, { "source-aii", "target-aii" } },
	{ "", own_metrics },
	{},
};

static const struct ext_parent_plugin plugin = {
	.feature = &pw_feature,
	.install_commands = pw_install_commands,
	.metrics = metrics,
};
EXT_PARENT_PLUGIN(plugin);
