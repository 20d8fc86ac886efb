#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# Runs the linters on the project's own files. With --format, formats the C instead.

# shellcheck source=tools/common.sh
. "$(dirname "$0")/common.sh"
# shellcheck source=tools/cflags.sh
. "$TOP/tools/cflags.sh"

cd "$TOP"
mapfile -t c_files < <(find ldpd-ext tools -name '*.[ch]' | sort)

# FRR's style, but for what its checkpatch refuses: long lines, and "type * name" in a hook.
# Its releases differ on the width.
with_our_loops <"$BUILD/frr/.clang-format" | sed -e 's/^ColumnLimit:.*/ColumnLimit: 100/' \
	-e 's/^PenaltyExcessCharacter:.*/PenaltyExcessCharacter: 10000/' \
	-e 's/^WhitespaceSensitiveMacros:.*/&\n  - DECLARE_HOOK\n  - DEFINE_HOOK/' >"$BUILD/clang-format"
style=--style=file:$BUILD/clang-format

if [ "${1:-}" = --format ]; then
	exec clang-format "$style" -i "${c_files[@]}"
fi

# Through the link in FRR's tree, so that the header filter and the includes agree.
tidy() {
	clang-tidy --quiet --config-file="$TOP/.clang-tidy" --checks=-performance-no-int-to-ptr "$BUILD/frr/ldpd/ext/programs.bpf.c" \
		-- -target bpf -O2 -I"$BUILD/frr" -idirafter "/usr/include/$(gcc -print-multiarch)" || return
	printf '%s\n' "${c_files[@]}" | grep -v '\.bpf\.c$' | sed -n "s|^ldpd-ext\(.*\.c\)$|$BUILD/frr/ldpd/ext\1|p" |
		xargs -d '\n' -P "$(nproc)" -I {} \
			clang-tidy --quiet --config-file="$TOP/.clang-tidy" {} -- "${CLANG_FLAGS[@]}"
}

check_models() {
	local warnings

	warnings=$("$BUILD/libyang/bin/yanglint" -p yang -p "$BUILD/frr/yang" yang/frr-ldp-ext.yang 2>&1) &&
		[ -z "$warnings" ] && return
	echo "$warnings"
	return 1
}

step clang-format "clang-format" "Run 'make format'." clang-format "$style" --dry-run -Werror "${c_files[@]}"
step flake8 "flake8" "Mend the lines above." "$PYTHON" -m flake8 tools topotests sim
step mypy "mypy" "Mend the lines above." "$PYTHON" -m mypy --strict --cache-dir "$BUILD/mypy" tools
step shellcheck "shellcheck" "Mend the lines above." shellcheck -x tools/*.sh packaging/p{ostinst,ostrm,rerm} .ci/run
step series "The series" "See docs/contributing.md." tools/patches.sh check
step yanglint "yanglint" "Mend the model." check_models
step layers "The layers and processes" "See docs/architecture.md." "$PYTHON" tools/layers.py ldpd-ext "$objects"
step clang-tidy "clang-tidy" "Mend the lines above." tidy
