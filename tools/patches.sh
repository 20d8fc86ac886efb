#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# Keeps patches/ and the commits in build/frr in step.
#
#   patches.sh apply    fetches FRR if need be, and applies patches/series
#   patches.sh save     writes the commits of build/frr out to patches/
#
# In build/frr, the tag "base" is plain FRR. Each commit above it ends with a
# "Patch-group: NN" trailer, which gives the first two digits of its file name.
#
# patches/series is for the default release of FRR. Another release has a folder
# there, with a series that names the default's patches where they serve, and with
# its own variants of the rest.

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
	(cd "$patches" && { cat "$SERIES" && xargs cat <"$SERIES"; } | sha256sum | cut -d' ' -f1)
}

record() {
	echo "$(series_digest) $(git_frr rev-parse HEAD)" >"$stamp"
}

refuse_to_lose_work() {
	[ -e "$stamp" ] || return 0
	if [ "$(cut -d' ' -f2 "$stamp")" != "$(git_frr rev-parse HEAD)" ] ||
		[ -n "$(git_frr status --porcelain --untracked-files=no)" ]; then
		die "$1, but ${tree#"$TOP"/} has changes that are not in patches/" \
			"Commit them there and run 'make patches FRR=$FRR', or drop them by removing that folder."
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

write_version() {
	local line

	line="// SPDX-License-Identifier: GPL-2.0-or-later"$'\n'
	line+="#define LDP_EXT_VERSION \"$(project_version) ($(git -C "$TOP" log -1 --format=%h 2>/dev/null || echo unknown))\""
	[ "$line" = "$(cat "$TOP/ldpd-ext/version.h" 2>/dev/null)" ] || echo "$line" >"$TOP/ldpd-ext/version.h"
}

apply() {
	local name group

	if [ ! -e "$origin" ] || { [ -n "${FRR_SRC:-}" ] && [ "$FRR_SRC" != "$(cat "$origin")" ]; }; then
		refuse_to_lose_work "FRR_SRC has changed"
		unpack
	fi
	link_sources
	write_version
	[ "$(cut -d' ' -f1 "$stamp" 2>/dev/null)" != "$(series_digest)" ] || return 0

	refuse_to_lose_work "patches/ has changed"
	say "Applying $(wc -l <"$SERIES") patches"
	rm -f "$stamp"
	git_frr reset -q --hard base
	while read -r name; do
		group=$(basename "$name" | cut -c1,2)
		sed "0,/^---\$/s//\nPatch-group: $group\n---/" "$patches/$name" | git_frr am -q "$LEEWAY" 2>"$LOGS/apply.log" || {
			cat "$LOGS/apply.log" >&2
			git_frr am --abort
			die "patches/$name does not apply" "The series is made for FRR $FRR. docs/architecture.md says how to give a release its own variant."
		}
	done <"$SERIES"
	record
}

# same_subject FILE FOLDER
same_subject() {
	local name=${1##*/}

	compgen -G "$2/????-${name#*-}" || true
}

# serves PATCH COMMIT: whether the patch, applied to the commit's parent, makes the commit
serves() {
	local -x GIT_INDEX_FILE=$tree/.git/trial

	[ "$(sed '/^Date: /d; /^---$/q' "$1")" = "$(sed '/^Date: /d; /^---$/q' "$out/$name")" ] &&
		git_frr read-tree "$2^" && git_frr apply "$LEEWAY" --cached "$1" 2>/dev/null &&
		[ "$(git_frr write-tree)" = "$(git_frr rev-parse "$2^{tree}")" ]
}

# The other releases' series follow a patch that has a new number, and keep one that has gone.
follow_default() {
	local series folder name new

	for series in "$patches"/*/series; do
		folder=$(basename "$(dirname "$series")")
		while read -r name; do
			new=$(same_subject "$name" "$out")
			if [[ $name == */* ]]; then
				echo "$name"
			elif [ -n "$new" ]; then
				echo "${new##*/}"
			else
				cp "$patches/$name" "$patches/$folder"
				echo "$folder/$name"
			fi
		done <"$series" >"$series.new"
		mv "$series.new" "$series"
	done
}

save() {
	local commits commit group last=00 number=0 name out shared

	[ -d "$tree/.git" ] || die "${tree#"$TOP"/} does not exist" "Run 'make FRR=$FRR' first."
	[ -z "$(git_frr status --porcelain --untracked-files=no)" ] ||
		die "${tree#"$TOP"/} has uncommitted changes" "Commit them there first."
	commits=$(git_frr rev-list --reverse base..HEAD) || true
	[ -n "$commits" ] || die "${tree#"$TOP"/} has no commits above the tag 'base'" "Run 'make FRR=$FRR' first."
	out=$(mktemp -d "$BUILD/patches.XXXXXX")
	for commit in $commits; do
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
		shared=$(same_subject "$name" "$patches")
		if [ "$BUILD" = "$SHARED" ]; then
			echo "$name"
		elif [ -n "$shared" ] && serves "$shared" "$commit"; then
			rm "$out/$name"
			echo "${shared##*/}"
		else
			echo "$FRR/$name"
		fi >>"$out/series"
	done
	[ "$BUILD" != "$SHARED" ] || follow_default
	rm -f "${SERIES%/*}"/*.patch
	mv "$out"/* "${SERIES%/*}"
	rmdir "$out"
	record
	say "Wrote $(wc -l <"$SERIES") patches"
}

case ${1:-} in
apply | save) "$1" ;;
*) die "usage: patches.sh apply|save" ;;
esac
