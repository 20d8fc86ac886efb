#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# Builds the files of ldpd-ext/tests with ASan and UBSan: each codec's as a unit test and a fuzzer, and the BPF programs' test.
#
#   unit.sh                              the unit tests, and a short fuzz with a fixed seed
#   unit.sh --fuzz SECONDS [TARGET...]   fuzzes each target for so long

# shellcheck source=tools/common.sh
. "$(dirname "$0")/common.sh"
# shellcheck source=tools/cflags.sh
. "$TOP/tools/cflags.sh"

tests=$TOP/ldpd-ext/tests
out=$BUILD/unit
sanitize=(-g -O1 "-fsanitize=address,undefined" -fno-sanitize-recover=all)
libraries=(-L"$BUILD/install/lib" "-Wl,-rpath,$BUILD/install/lib" -lfrr)
export PATH=$PATH:/usr/lib/llvm-14/bin

effort=(-seed=1 -runs=300000)
seconds=
if [ "${1:-}" = --fuzz ]; then
	seconds=$2
	effort=(-max_total_time="$seconds")
	shift 2
fi
mapfile -t targets < <(awk '!/^#/ && !seen[$1]++ { print $1 }' "$tests/seeds.txt")
for target; do
	[[ " ${targets[*]} " == *" $target "* ]] || die "no fuzz target $target" "Choose from: ${targets[*]}"
done
[ $# -eq 0 ] || targets=("$@")

compile() {
	local source

	mkdir -p "$out"
	cd "$out"
	rm -f ./*.o
	for source in "$TOP"/ldpd-ext/*/codec/*.c "$TOP"/ldpd-ext/{core/common/{coder,meter,port,prefix,spread,zapi}.c,{protect,pw}/common/messages.c} \
		"$tests/harness.c"; do
		clang "${CLANG_FLAGS[@]}" "${sanitize[@]}" -fsanitize=fuzzer-no-link -c "$source" \
			-o "$(tr / - <<<"${source#"$TOP"/}").o"
	done
	clang "${CLANG_FLAGS[@]}" "${sanitize[@]}" -o test-programs "$tests"/{programs,main}.c ./*.o "${libraries[@]}" -lbpf
	for target in "${targets[@]}"; do
		clang "${CLANG_FLAGS[@]}" "${sanitize[@]}" -o "test-$target" "$tests/$target.c" \
			"$tests/main.c" ./*.o "${libraries[@]}" &
		clang "${CLANG_FLAGS[@]}" "${sanitize[@]}" -fsanitize=fuzzer -o "fuzz-$target" \
			"$tests/$target.c" ./*.o "${libraries[@]}"
		wait $!
	done
}

check() {
	local corpus=$out/corpus-$1 number=0 name hex

	[ -n "$seconds" ] || rm -rf "$corpus"
	mkdir -p "$corpus"
	while read -r name hex; do
		number=$((number + 1))
		# shellcheck disable=SC2001
		[ "$name" != "$1" ] ||
			printf '%b' "$(sed 's/ //g; s/../\\x&/g' <<<"$hex")" >"$corpus/seed-$number"
	done <"$tests/seeds.txt"

	"$out/test-$1"
	"$out/fuzz-$1" "${effort[@]}" -max_len=4096 -timeout=10 -artifact_prefix="$out/" "$corpus"
}

step unit "Building the unit tests and fuzzers" "It needs clang and libclang-rt-dev." compile
[ -n "$seconds" ] || step programs "Testing the BPF programs" "The last line above names the check that failed." \
	"$TOP/tools/lab.sh" --signalling programs env ASAN_OPTIONS=detect_leaks=0 "$out/test-programs"
for target in "${targets[@]}"; do
	step "fuzz-$target" "Testing and fuzzing the $target codec" \
		"An input that fails is saved in $out; run $out/fuzz-$target on it." check "$target"
	tail -n 1 "$LOGS/fuzz-$target.log" | sed 's/^/    /'
done
