#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# Unpacks Debian trixie's User-Mode Linux, which is 6.12, with the C library that it needs.
#
#   lab-uml.sh FOLDER

# shellcheck source=tools/common.sh
. "$(dirname "$0")/common.sh"
# shellcheck source=tools/apt.sh
. "$TOP/tools/apt.sh"

folder=$1

unpack() {
	local libraries=$folder/usr/lib/x86_64-linux-gnu

	unpack_packages trixie main "$folder" user-mode-linux libc6
	patchelf --set-interpreter "$libraries/ld-linux-x86-64.so.2" --set-rpath "$libraries" "$folder/usr/bin/linux.uml"
	touch "$folder/ready"
}

[ -e "$folder/ready" ] || {
	"$TOP/tools/packages.sh" newer-uml
	step uml-6.12 "Fetching User-Mode Linux 6.12" "Check the network, or set DEBIAN_MIRROR." unpack
}
