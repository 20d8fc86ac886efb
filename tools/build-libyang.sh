#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# Builds a private libyang in build/libyang. Debian 12's own is too old for FRR 10.3.

# shellcheck source=tools/common.sh
. "$(dirname "$0")/common.sh"

source=$SHARED/src/libyang
prefix=$SHARED/libyang

compile() {
	cmake -S "$source" -B "$source/obj" -DCMAKE_BUILD_TYPE=Release \
		-DCMAKE_INSTALL_PREFIX="$prefix" -DCMAKE_INSTALL_LIBDIR=lib \
		-DCMAKE_INSTALL_RPATH="$prefix/lib" -DENABLE_TESTS=OFF
	cmake --build "$source/obj" --parallel "$(nproc)"
	cmake --install "$source/obj"
}

[ "$BUILD" = "$SHARED" ] || ln -sfn ../libyang "$BUILD/libyang"
[ ! -e "$prefix/.built" ] || exit 0
"$TOP/tools/fetch.sh" libyang "$source"
step libyang "Building libyang (about 30 s)" "It needs cmake and libpcre2-dev." compile
touch "$prefix/.built"
