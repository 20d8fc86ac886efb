#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# Makes the package of the first release in build/released, for the test of an upgrade.

# shellcheck source=tools/common.sh
. "$(dirname "$0")/common.sh"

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
