#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# Puts the IETF's MIB modules in build/mibs, for FRR's ldp_snmp. Debian has them in non-free.

# shellcheck source=tools/common.sh
. "$(dirname "$0")/common.sh"
# shellcheck source=tools/apt.sh
. "$TOP/tools/apt.sh"

folder=$SHARED/src/mibs

extract() {
	local rfc

	unpack_packages bookworm non-free "$folder" snmp-mibs-downloader
	mkdir -p "$SHARED/mibs"
	# MPLS-LDP-STD-MIB comes last, after all that it imports.
	for rfc in mibiana/iana{iftype,addressfamilynumbers}-mib \
		mibrfcs/rfc{2578,2579,2580,2863,3411,3418,2213,3289,3811,3813,4001,3815}.txt; do
		zcat -f "$folder/usr/share/snmp/mibs-downloader/$rfc"* | tr -d '\r' | smistrip -a -d "$SHARED/mibs" -
	done
}

[ -e "$SHARED/mibs/MPLS-LDP-STD-MIB" ] ||
	step mibs "Fetching the MIB modules" "The mirror must have Debian's non-free component." extract
