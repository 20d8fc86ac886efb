#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# Unpacks Debian's Prometheus and node_exporter for the tests. Installing them would start two servers.

# shellcheck source=tools/common.sh
. "$(dirname "$0")/common.sh"
# shellcheck source=tools/apt.sh
. "$TOP/tools/apt.sh"

[ -x "$SHARED/prometheus/usr/bin/promtool" ] ||
	step prometheus "Fetching Prometheus" "It comes from Debian's mirror." \
		unpack_packages bookworm main "$SHARED/prometheus" prometheus prometheus-node-exporter
