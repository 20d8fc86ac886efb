#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# Runs one of topotests/demos in the lab.
#
#   demo.sh NAME [--stay]

# shellcheck source=tools/common.sh
. "$(dirname "$0")/common.sh"

name=$1
file=demos/demo_${name//-/_}.py
limit=1200
stay=

if [ ! -e "$TOP/topotests/$file" ]; then
	known=$(cd "$TOP/topotests/demos" && echo demo_*.py | sed 's/demo_//g; s/\.py//g; s/_/-/g')
	die "there is no demo called $name" "Choose from: $known"
fi
if [ "${2:-}" = --stay ]; then
	stay=1
	limit=86400
fi

"$TOP/tools/packages.sh" lab
# shellcheck disable=SC2016
"$TOP/tools/lab.sh" --limit "$limit" "demo-$name" env LAB_CONSOLE=7 LAB_STAY="$stay" \
	bash -c 'tools/topotest.sh "$0" 7>&1 8<&0 </dev/null >/run/lab/out/pytest.log 2>&1' \
	"ldp_ext/$file" || {
	grep -h '^E ' "$BUILD/lab/demo-$name/pytest.log" >&2 || true
	die "the demo failed" "Its logs are in $BUILD/lab/demo-$name"
}
