// SPDX-License-Identifier: GPL-2.0-or-later
/* Statistics: its operations in the parent. */

#include <zebra.h>

#include "ldpd/ext/core/parent/metrics.h"
#include "ldpd/ext/statistics/parent/statistics.h"

static const struct ext_metric service_metrics[] = {
	{ "source_route_packets_total", "Packets that the source route has carried.", "packets",
	  NULL, "kind", "source-route" },
	{ "source_route_bytes_total",
	  "Bytes that the source route has carried, without its labels.", "bytes", NULL, "kind",
	  "source-route" },
	{ "cr_lsp_packets_total", "Packets that the CR-LSP has carried from here.", "packets", NULL,
	  "kind", "cr-lsp" },
	{ "cr_lsp_bytes_total", "Bytes that the CR-LSP has carried from here, without its labels.",
	  "bytes", NULL, "kind", "cr-lsp" },
	{ "cr_segment_packets_total", "Packets that another router's CR-LSP has brought here.",
	  "packets", NULL, "kind", "cr-segment" },
	{ "cr_segment_bytes_total",
	  "Bytes that another router's CR-LSP has brought here, without its labels.", "bytes", NULL,
	  "kind", "cr-segment" },
	{ "switched_segment_packets_total",
	  "Packets that the segment of a switched pseudowire has brought here.", "packets", NULL,
	  "kind", "switched-segment" },
	{ "switched_segment_bytes_total",
	  "Bytes that the segment of a switched pseudowire has brought here, without its labels.",
	  "bytes", NULL, "kind", "switched-segment" },
	{ "bypass_packets_total", "Packets that the bypass has carried.", "packets", NULL, "kind",
	  "bypass" },
	{ "bypass_bytes_total", "Bytes that the bypass has carried, without its labels.", "bytes",
	  NULL, "kind", "bypass" },
	{},
};

static const struct ext_metric fec_metrics[] = {
	{ "fec_ingress_packets_total", "Packets that have entered the FEC's LSP here.",
	  "ingress-packets" },
	{ "fec_ingress_bytes_total", "Bytes that have entered the FEC's LSP here.",
	  "ingress-bytes" },
	{ "fec_transit_packets_total", "Packets that have arrived with the FEC's label.",
	  "transit-packets" },
	{ "fec_transit_bytes_total", "Bytes that have arrived with the FEC's label.",
	  "transit-bytes" },
	{},
};

static const struct ext_metric own_metrics[] = {
	{ "metering_complete", "Whether every packet can be counted, policed and classified.",
	  "not-metered", "" },
	{},
};

static const struct ext_metric_list metrics[] = {
	{ "service", service_metrics, { "name" } },
	{ "fec", fec_metrics, { "prefix" }, .only_if_asked = true },
	{ "", own_metrics },
	{},
};

static const struct ext_parent_plugin plugin = {
	.feature = &statistics_feature,
	.install_commands = statistics_install_commands,
	.metrics = metrics,
};
EXT_PARENT_PLUGIN(plugin);
