#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# Writes to build/export a series for plain FRR that has the new files too.
#
#   export.sh [--fixes]    --fixes writes only the patches that need no extension, to build/export-fixes

# shellcheck source=tools/common.sh
. "$(dirname "$0")/common.sh"

fixes=${1:+-fixes}
out=$BUILD/export$fixes
tree=$BUILD/frr-export$fixes

git_out() {
	tree_git -C "$tree" "$@"
}

# commit SUBJECT BODY
commit() {
	git_out add -Af
	git_out commit -qm "$1" -m "$(fold -sw 72 <<<"$2" | sed 's/ $//')"
}

# copy FOLDER DESTINATION
copy() {
	mkdir -p "$tree/$2"
	tar -C "$TOP/$1" --exclude=__pycache__ -cf - . | tar -C "$tree/$2" -xf -
}

add_sources() {
	local folder name

	sed -i "s/^\t\t\tSPLAY_FOREACH|$/&\\n\t\t\t$(loop_macros | paste -sd'|')|/" "$tree/tools/checkpatch.pl"
	with_our_loops <"$BUILD/frr/.clang-format" >"$tree/.clang-format"
	commit "tools: name the loop macros of the LDP extensions" "Both style checkers take them for functions otherwise."
	copy yang yang
	commit "yang: add the model of the LDP extensions" "It has a submodule for each extension."
	for folder in "$TOP"/ldpd-ext/*/; do
		name=$(basename "$folder")
		copy "ldpd-ext/$name" "ldpd/ext/$name"
		[ "$name" != core ] || cp "$TOP"/ldpd-ext/*.* "$tree/ldpd/ext"
		commit "ldpd: add ldpd/ext/$name" "This is one folder of the LDP extensions. A later patch builds them in."
	done
}

add_tests_and_guide() {
	copy topotests tests/topotests/ldp_ext
	copy docs tests/topotests/ldp_ext/docs
	cp "$TOP/tools/ldp-ext.lua" "$tree/tests/topotests/ldp_ext"
	commit "tests: add topotests for the LDP extensions" "They load the manual's examples, so it comes with them."

	"$PYTHON" "$TOP/tools/chapter.py" "$TOP/docs/commands.md" >"$tree/doc/user/ldpd-extensions.rst"
	sed -i 's/^   ldpd$/&\n   ldpd-extensions/' "$tree/doc/user/protocols.rst"
	sed -i 's|^\(\tdoc/user/ldpd\)\.rst \\$|&\n\1-extensions.rst \\|' "$tree/doc/user/subdir.am"
	commit "doc: describe the LDP extensions" "Add a chapter to the user guide, with each command."
}

write_series() {
	local commit subject

	rm -rf "$out" "$tree"
	tree_git clone -q --shared --branch base "$BUILD/frr" "$tree"
	while read -r commit subject; do
		case $fixes$subject in
		'[build]'*) add_sources ;;
		'-fixes['*-hooks\]*) break ;;
		"${fixes}["*) ;;
		*) git_out cherry-pick "$commit" ;;
		esac
	done < <(tree_git -C "$BUILD/frr" log --reverse --format='%H %s' base..HEAD)
	[ -n "$fixes" ] || add_tests_and_guide
	git_out format-patch -q --no-signature -o "$out" base
}

step export "Writing the series" "Is $BUILD/frr plain FRR $FRR at its tag 'base'?" write_series
say "In a checkout of FRR $FRR, run: git am $out/*.patch"
