#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# Prints the release of FRR to build on: the one that FRR names, or that FRR_SRC holds.
# With --all, it prints every release that fetch.sh knows, the oldest first.

set -euo pipefail

mapfile -t supported < <(sed -n 's/^frr-\(.*\))$/\1/p' "$(dirname "$0")/fetch.sh")
[ "${1:-}" != --all ] || exec printf '%s\n' "${supported[@]}"

refuse() {
	echo "error: $*" >&2
	exit 1
}

configure_ac() {
	if [ -d "$1" ]; then
		cat "$1/configure.ac"
	else
		tar -xOf "$1" --wildcards --no-wildcards-match-slash '*/configure.ac'
	fi
}

version=${FRR:-10.3}
if [ -n "${FRR_SRC:-}" ]; then
	[ -e "$FRR_SRC" ] || refuse "FRR_SRC=$FRR_SRC does not exist"
	version=$(configure_ac "$FRR_SRC" 2>/dev/null | sed -n 's/^AC_INIT(\[frr\], *\[\([^]]*\)\].*/\1/p') || true
	[ -n "$version" ] || refuse "FRR_SRC=$FRR_SRC is not the source of FRR: it has no configure.ac with FRR's version"
fi
release=$(cut -d. -f1,2 <<<"${version%%-*}")

[[ " ${supported[*]} " == *" $release "* ]] || refuse "FRR $version is not supported; choose from: ${supported[*]}"
if [ -n "${FRR_SRC:-}" ]; then
	[ -z "${FRR:-}" ] || [ "$(cut -d. -f1,2 <<<"$FRR")" = "$release" ] || refuse "FRR=$FRR, but FRR_SRC holds FRR $version"
elif [ "$version" != "$release" ] && ! grep -qF "frr_$version.orig" "$(dirname "$0")/fetch.sh"; then
	refuse "FRR $version cannot be fetched; give FRR=$release, or its source in FRR_SRC"
fi
echo "$release"
