#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# Takes the exported series as a maintainer would: git am, FRR's checkpatch, a build
# after each patch, and the user guide.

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

# Without optimising, since a patch to one of lib's headers rebuilds everything. Collecting vtysh's
# commands from the daemons takes longer than most patches do, so it waits for a patch that has a command in it.
build_each() {
	local copy=$BUILD/frr-each commit skip

	rm -rf "$copy"
	tree_git clone -q --shared "$tree" "$copy"
	cd "$copy"
	tree_git checkout -q base
	./bootstrap.sh
	./configure --disable-{static,doc,protobuf,babeld,eigrpd,nhrpd,fabricd,vrrpd,pathd,pbrd,pimd,pim6d,ripd,ripngd,sharpd} \
		CFLAGS="-O0 -g0 -Werror=implicit-function-declaration -Werror=switch" CPPFLAGS="-I$SHARED/libyang/include" \
		PKG_CONFIG_PATH="$SHARED/libyang/lib/pkgconfig" LDFLAGS="-L$SHARED/libyang/lib -Wl,-rpath,$SHARED/libyang/lib"
	for commit in $(tree_git -C "$tree" rev-list --reverse base..HEAD); do
		tree_git checkout -q "$commit"
		tree_git log -1 --format=%s
		skip="-o frr.xref"
		if [ ! -e frr.xref ] || tree_git diff HEAD^ | grep -E 'DEF(UN|PY)|ALIAS|install_element|_NODE|subdir\.am' >/dev/null; then
			skip=
		fi
		make -s -j"$(nproc)" AM_MAKEFLAGS="$skip"
	done
	rm -rf "$copy"
}

# FRR's own chapters may have warnings.
build_chapter() {
	"$PYTHON" -m sphinx -qE -b text -w "$BUILD/guide.warnings" "$tree/doc/user" "$BUILD/guide" \
		"$tree/doc/user/ldpd-extensions.rst"
	! grep ldpd-extensions "$BUILD/guide.warnings" && grep -q explicit-path "$BUILD/guide/ldpd-extensions.txt"
}

"$TOP/tools/packages.sh" docs
"$TOP/tools/export.sh" --fixes
"$TOP/tools/export.sh"
step checkpatch "Applying the series to plain FRR, with checkpatch" "Amend the patch above." apply_and_check
step guide "Compiling the user guide's chapter" "Mend docs/commands.md or tools/chapter.py." build_chapter
step each-patch "Building after each patch" "Amend the patch that is named last." build_each
"$TOP/tools/build-frr.sh" exported
