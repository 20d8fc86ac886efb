#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# Takes the exported series as a maintainer would: git am, FRR's checkpatch, and a build.

# shellcheck source=tools/common.sh
. "$(dirname "$0")/common.sh"

tree=$BUILD/frr-export

# FRR's checkpatch.sh leaves out all but C, and ldpd/, which has OpenBSD's style. ldpd/ext has FRR's.
apply_and_check() {
	local patch

	tree_git -C "$tree" reset -q --hard base
	for patch in "$BUILD"/export/*.patch; do
		tree_git -C "$tree" am "$patch"
		tree_git -C "$tree" diff HEAD^ -- '*.[ch]' ':(exclude,glob)ldpd/*.[ch]' >"$BUILD/export.diff"
		[ ! -s "$BUILD/export.diff" ] ||
			(cd "$tree" && tools/checkpatch.pl --no-tree --no-signoff --quiet --ignore FILE_PATH_CHANGES "$BUILD/export.diff")
	done
}

"$TOP/tools/export.sh"
step checkpatch "Applying the series to plain FRR, with checkpatch" "Amend the patch above." apply_and_check
"$TOP/tools/build-frr.sh" exported
