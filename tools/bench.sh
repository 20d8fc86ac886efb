#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# Runs the benchmarks, stock and patched side by side, and plots their ratios.
#
#   bench.sh [NAME]    only those whose name has NAME in it

# shellcheck source=tools/common.sh
. "$(dirname "$0")/common.sh"

name=${1:-}
results=()

for part in signalling operation forwarding repair pseudowire; do
	grep -q "^def test_\w*$name" "$TOP/topotests/bench/bench_$part.py" || continue
	options=(--limit 7200)
	[ $part != signalling ] && [ $part != operation ] || options+=(--signalling)
	results+=("$BUILD/lab/bench-$part/ratios.jsonl")
	# shellcheck disable=SC2016
	"$TOP/tools/lab.sh" "${options[@]}" "bench-$part" env LAB_CONSOLE=7 RUNS="${RUNS:-}" SIZES="${SIZES:-}" KINDS="${KINDS:-}" \
		bash -c 'tools/topotest.sh "$0" -k "test_ and $1" 7>&1 </dev/null >/run/lab/out/pytest.log 2>&1' \
		"ldp_ext/bench/bench_$part.py" "${name:-test_}" || {
		grep -h '^E ' "$BUILD/lab/bench-$part/pytest.log" >&2 || true
		die "a benchmark failed" "Its logs are in $BUILD/lab/bench-$part"
	}
done
[ ${#results[@]} -gt 0 ] || die "there is no benchmark called $name" \
	"Choose from: $(sed -n 's/^def test_\(\w*\).*/\1/p' "$TOP"/topotests/bench/bench_*.py | xargs)"

"${PYTHON:-python3}" "$TOP/tools/plot.py" "${results[@]}" >"$BUILD/performance.svg"
echo
say "The plot is in $BUILD/performance.svg"
