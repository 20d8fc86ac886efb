#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# Keeps patches/ and the commits in build/frr in step. series.py says how they correspond.
#
#   patches.sh apply    fetches FRR if need be, and applies patches/series
#   patches.sh save     writes the commits of build/frr out to patches/
#   patches.sh check    looks for patches that are missing, unused or repeated

# shellcheck source=tools/common.sh
. "$(dirname "$0")/common.sh"

tree=$BUILD/frr
origin=$tree/.git/origin

git_frr() {
	tree_git -C "$tree" "$@"
}

series() {
	local releases

	mapfile -t releases < <("$TOP/tools/release.sh" --all)
	without_git_settings "$PYTHON" "$TOP/tools/series.py" "$1" "$TOP/patches" "$tree" "$FRR" "${releases[@]}"
}

unpack() {
	rm -rf "$BUILD"/{frr-stock,install,stock,sanitized}
	"$TOP/tools/fetch.sh" frr "$tree"
	git_frr init -q
	printf '%s\n' '/obj-*' /ldpd/ext '/yang/frr-ldp-ext*' /tests/topotests/ldp_ext '*.rej' \
		>>"$tree/.git/info/exclude"
	git_frr add -Af
	git_frr commit -qm "Plain FRR"
	git_frr tag base
	git_frr worktree add -q --detach "$BUILD/frr-stock" base
	echo "${FRR_SRC:-}" >"$origin"
}

link_sources() {
	local model

	ln -sfn "$TOP/ldpd-ext" "$tree/ldpd/ext"
	ln -sfn "$TOP/topotests" "$tree/tests/topotests/ldp_ext"
	for model in "$TOP"/yang/*.yang; do
		[ -e "$tree/yang/${model##*/}" ] || ln -sf "$model" "$tree/yang/"
	done
}

write_version() {
	local line

	line="// SPDX-License-Identifier: GPL-2.0-or-later"$'\n'
	line+="#define LDP_EXT_VERSION \"$(project_version) ($(git -C "$TOP" log -1 --format=%h 2>/dev/null || echo unknown))\""
	[ "$line" = "$(cat "$TOP/ldpd-ext/version.h" 2>/dev/null)" ] || echo "$line" >"$TOP/ldpd-ext/version.h"
}

case ${1:-} in
apply)
	if [ ! -e "$origin" ] || { [ -n "${FRR_SRC:-}" ] && [ "$FRR_SRC" != "$(cat "$origin")" ]; }; then
		series unchanged
		unpack
	fi
	link_sources
	write_version
	;;
save) [ -e "$origin" ] || die "${tree#"$TOP"/} does not exist" "Run 'make FRR=$FRR' first." ;;
check) ;;
*) die "usage: patches.sh apply|save|check" ;;
esac
series "$1"
