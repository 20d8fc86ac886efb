# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash disable=SC2034
# How to compile one of our C files outside FRR's build, for clang and clang-tidy.

objects=$BUILD/frr/obj-patched
CLANG_FLAGS=(
	-std=gnu11 -fms-extensions -Wno-microsoft-anon-tag -DHAVE_CONFIG_H "-DPROGRAMS=\"$objects/ldpd/ext_programs.o\""
	-I"$BUILD/frr/lib/assert" -I"$objects" -I"$objects/lib" -I"$BUILD/frr" -I"$BUILD/frr/lib"
	-isystem "$BUILD/frr/include" -isystem "$BUILD/libyang/include" -isystem /usr/include/json-c
)
