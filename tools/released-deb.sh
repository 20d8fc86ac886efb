#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# Makes the package of the first release in build/released, and fetches Debian's own into
# build/debian, for the tests of an upgrade.

# shellcheck source=tools/common.sh
. "$(dirname "$0")/common.sh"
# shellcheck source=tools/apt.sh
. "$TOP/tools/apt.sh"

RELEASE=80c0f2a
folder=$SHARED/released

build() {
	rm -rf "$folder"
	git clone -q --shared --no-checkout "$TOP" "$folder"
	git -C "$folder" checkout -q "$RELEASE"
	env -u FRR -u FRR_SRC -u MAKEFLAGS CCACHE_DIR="${CCACHE_DIR:-$SHARED/ccache}" make -C "$folder" deb
}

"$TOP/tools/packages.sh" package
compgen -G "$folder/build/deb/*.deb" >/dev/null ||
	step released "Building the package of $RELEASE" "It needs this project's git history." build
compgen -G "$SHARED/debian/*.deb" >/dev/null ||
	step debian "Fetching Debian's packages of FRR" "Set DEBIAN_MIRROR." \
		unpack_packages bookworm main "$SHARED/debian" frr{,-pythontools,-rpki-rtrlib,-snmp}
