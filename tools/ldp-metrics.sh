#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-or-later
# Writes ldpd's metrics for the textfile collector of node_exporter. With "fec", the counted FECs are among them.
#
#   ldp-metrics.sh FOLDER [fec]

set -eu
folder=${1:?Name the folder of the textfile collector}
draft=$(mktemp "$folder/ldp.XXXXXX")
trap 'rm -f "$draft"' EXIT

up=1
if ! timeout 30 "${VTYSH:-vtysh}" -d ldpd -c "show mpls ldp metrics ${2:-}" >"$draft"; then
	up=0
	: >"$draft"
fi
printf '# HELP ldp_up Whether ldpd has answered.\n# TYPE ldp_up gauge\nldp_up %d\n' $up >>"$draft"
chmod 644 "$draft"
mv "$draft" "$folder/ldp.prom"
