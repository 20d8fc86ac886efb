#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# Links ldpd's objects into the simulator's router, and runs the tests in sim/.
#
#   sim.sh [--sanitized] [PYTEST'S ARGUMENTS]

# shellcheck source=tools/common.sh
. "$(dirname "$0")/common.sh"
# shellcheck source=tools/cflags.sh
. "$TOP/tools/cflags.sh"

variant=patched prefix=$BUILD/install flags=(-g -O1)
if [ "${1:-}" = --sanitized ]; then
	variant=sanitized prefix=$BUILD/sanitized flags+=("-fsanitize=address,undefined")
	export ASAN_OPTIONS=detect_leaks=0 UBSAN_OPTIONS="halt_on_error=1:suppressions='$TOP/sim/ubsan.supp'"
	shift
fi
out=$BUILD/sim-$variant
export SIM_ROUTER=$out/ldpd-sim

link() {
	local source wraps

	mkdir -p "$out"
	for source in "$TOP"/ldpd-ext/tests/sim/*.c; do
		CCACHE_DIR=$SHARED/ccache $(command -v ccache) gcc "${CLANG_FLAGS[@]}" "${flags[@]}" -Wall -Wno-format -Werror \
			-c "$source" -o "$out/$(basename "$source" .c).o"
	done
	wraps=$(nm -P --defined-only "$out"/*.o | sed -n 's/^__wrap_\(\w*\) .*/,--wrap=\1/p' | tr -d '\n')

	# ldpd has the lists of objects, and mgmtd has the configuration commands.
	cd "$BUILD/frr/obj-$variant"
	# shellcheck disable=SC2016,SC2046
	gcc "${flags[@]}" -rdynamic "-Wl$wraps" -o "$SIM_ROUTER" "$out"/*.o \
		$(make -s --eval 'objects: ; @echo $(ldpd_ldpd_OBJECTS)' objects) ldpd/ext/*/{mgmtd/*cli,common/block}.o \
		ldpd/ext/core/mgmtd/*{mgmtd,path,service}.o ldpd/libldp.a -L"$prefix/lib" -L"$SHARED/libyang/lib" \
		"-Wl,-rpath,$prefix/lib,-rpath,$SHARED/libyang/lib" -lfrr -lyang -ljson-c -lm
}

step "sim-$variant" "Linking the simulator" "Mend the error above." link
cd "$TOP"
exec "$PYTHON" -m pytest -q -p no:cacheprovider --tb=short sim "$@"
