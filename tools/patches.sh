#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# Keeps patches/ and the commits in build/frr in step.
#
#   patches.sh apply    fetches FRR if need be, and applies patches/series
#   patches.sh save     writes the commits of build/frr out to patches/
#
# In build/frr, the tag "base" is plain FRR. Each commit above it ends with a
# "Patch-group: NN" trailer, which gives the first two digits of its file name.

# shellcheck source=tools/common.sh
. "$(dirname "$0")/common.sh"

tree=$BUILD/frr
patches=$TOP/patches
stamp=$tree/.git/applied
origin=$tree/.git/origin

git_frr() {
	tree_git -C "$tree" "$@"
}

series_digest() {
	(cd "$patches" && { cat series && xargs cat <series; } | sha256sum | cut -d' ' -f1)
}

record() {
	echo "$(series_digest) $(git_frr rev-parse HEAD)" >"$stamp"
}

refuse_to_lose_work() {
	[ -e "$stamp" ] || return 0
	if [ "$(cut -d' ' -f2 "$stamp")" != "$(git_frr rev-parse HEAD)" ] ||
		[ -n "$(git_frr status --porcelain --untracked-files=no)" ]; then
		die "$1, but build/frr has changes that are not in patches/" \
			"Commit them there and run 'make patches', or drop them with 'make clean'."
	fi
}

unpack() {
	rm -rf "$BUILD"/{frr-stock,install,stock,sanitized}
	"$TOP/tools/fetch.sh" frr "$tree"
	git_frr init -q
	printf '%s\n' '/obj-*' /ldpd/ext '/yang/frr-ldp-ext*' /tests/topotests/ldp_ext \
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

apply() {
	local name

	if [ ! -e "$origin" ] || { [ -n "${FRR_SRC:-}" ] && [ "$FRR_SRC" != "$(cat "$origin")" ]; }; then
		refuse_to_lose_work "FRR_SRC has changed"
		unpack
	fi
	link_sources
	[ "$(cut -d' ' -f1 "$stamp" 2>/dev/null)" != "$(series_digest)" ] || return 0

	refuse_to_lose_work "patches/ has changed"
	say "Applying $(wc -l <"$patches/series") patches"
	rm -f "$stamp"
	git_frr reset -q --hard base
	while read -r name; do
		sed "0,/^---\$/s//\nPatch-group: ${name:0:2}\n---/" "$patches/$name" | git_frr am -q || {
			git_frr am --abort
			die "patches/$name does not apply" "The series is made for FRR 10.3."
		}
	done <"$patches/series"
	record
}

save() {
	local commit group last=00 number=0 name out

	[ -z "$(git_frr status --porcelain --untracked-files=no)" ] ||
		die "build/frr has uncommitted changes" "Commit them there first."
	out=$(mktemp -d "$BUILD/patches.XXXXXX")
	for commit in $(git_frr rev-list --reverse base..HEAD); do
		group=$(git_frr log -1 --format='%(trailers:key=Patch-group,valueonly)' "$commit")
		if [[ ! $group =~ ^[0-9][0-9]$ ]] || ((10#$group < 10#$last)); then
			rm -r "$out"
			die "no 'Patch-group: NN' trailer, or one out of order, in this commit:" \
				"$(git_frr log -1 --oneline "$commit")"
		fi
		[ "$group" = "$last" ] || number=0
		last=$group
		number=$((number + 1))
		name=$(printf '%s%02d-%.52s.patch' "$group" "$number" \
			"$(git_frr log -1 --format=%f "$commit")")
		git_frr format-patch -1 --stdout --zero-commit --no-signature "$commit" |
			sed -e '/^index [0-9a-f]*\.\./d' |
			sed -z 's/\n\nPatch-group: ..\n---\n/\n---\n/' >"$out/$name"
		echo "$name" >>"$out/series"
	done
	rm -f "$patches"/*.patch
	mv "$out"/* "$patches"
	rmdir "$out"
	record
	say "Wrote $(wc -l <"$patches/series") patches"
}

case ${1:-} in
apply | save) "$1" ;;
*) die "usage: patches.sh apply|save" ;;
esac
