#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# Configures, compiles and installs one variant of FRR under build/.
#
#   build-frr.sh patched     build/install
#   build-frr.sh stock       build/stock, with no patches
#   build-frr.sh sanitized   build/sanitized, patched, with ASan and UBSan
#   build-frr.sh exported    build/exported, from the tree that export.sh has left
#   build-frr.sh plain       build/plain, from the same tree, with the extensions switched off
#   build-frr.sh system      build/system, patched, with every daemon, to run from $PREFIX

# shellcheck source=tools/common.sh
. "$(dirname "$0")/common.sh"

variant=$1
libyang=$SHARED/libyang

options=(
	--sysconfdir=/etc --localstatedir=/var
	--enable-user=frr --enable-group=frr --enable-vty-group=frrvty
	--enable-multipath=64 --disable-static --disable-doc --disable-protobuf
)
# The lab has no use for these.
unused=(
	--disable-babeld --disable-eigrpd --disable-nhrpd --disable-fabricd --disable-vrrpd
	--disable-pathd --disable-pbrd --disable-pimd --disable-pim6d --disable-ripd
	--disable-ripngd --disable-ospfclient --disable-bgp-bmp
)
# For the variants that only ever run as a test's LDP or BGP router
ldp_router=(--disable-isisd --disable-ospf6d --disable-bfdd --disable-watchfrr)
# Line numbers are enough for a backtrace, and full debugging information slows the build.
cflags="-g1 -O2"
rpath=$libyang/lib
staging=

case $variant in
patched)
	source=$BUILD/frr prefix=$BUILD/install estimate="about 4 minutes the first time"
	;;
stock)
	source=$BUILD/frr-stock prefix=$BUILD/stock estimate="about 3 minutes the first time"
	unused+=("${ldp_router[@]}")
	;;
sanitized)
	source=$BUILD/frr prefix=$BUILD/sanitized estimate="about 4 minutes the first time"
	unused+=("${ldp_router[@]}" --disable-ospfd)
	options+=(--enable-address-sanitizer --enable-undefined-sanitizer)
	cflags="-g1 -O1"
	;;
exported | plain)
	source=$BUILD/frr-export prefix=$BUILD/$variant estimate="about 2 minutes"
	unused+=("${ldp_router[@]}")
	[ "$variant" = exported ] || options+=(--disable-ldp-extensions)
	rm -rf "$prefix"
	;;
system)
	source=$BUILD/frr prefix=${PREFIX:?} estimate="about 4 minutes the first time"
	staging=$BUILD/system rpath=$(library_folder "$prefix") unused=()
	options+=(--libdir="$rpath" --with-moduledir="$rpath/modules" --enable-multipath=256 --enable-fpm
		--enable-ospfapi --enable-bgp-vnc --enable-configfile-mask=0640 --enable-logfile-mask=0640)
	# Debian's packages have all of these. Another distribution may lack a library.
	for need in enable-rpki:rtrlib enable-snmp:netsnmp-agent enable-scripting:lua5.3 with-libpam:pam; do
		if pkg-config --exists "${need#*:}"; then
			options+=("--${need%:*}")
		else
			say "Building without --${need%:*}, since pkg-config does not know ${need#*:}"
		fi
	done
	[ ! -x /usr/bin/pager ] || options+=(--with-vtysh-pager=/usr/bin/pager)
	;;
*) die "unknown variant $variant" ;;
esac
objects=$source/obj-$variant
options+=("${unused[@]}" --prefix="$prefix" --sbindir="$prefix/lib/frr")

# The variants share most files, and the same relative paths let them share objects.
export CCACHE_DIR=${CCACHE_DIR:-$SHARED/ccache} CCACHE_BASEDIR=$SHARED CCACHE_NOHASHDIR=1
export ASAN_OPTIONS=detect_leaks=0 LD_LIBRARY_PATH=$libyang/lib

configure() {
	[ -x "$source/configure" ] || (cd "$source" && ./bootstrap.sh)
	# libtool keeps the old prefix in the libraries that it has linked.
	rm -rf "$objects"
	mkdir -p "$objects"
	cd "$objects"
	../configure "${options[@]}" CC="$(command -v ccache) gcc" CFLAGS="$cflags" \
		PKG_CONFIG_PATH="$libyang/lib/pkgconfig" CPPFLAGS="-I$libyang/include" \
		LDFLAGS="-L$libyang/lib -Wl,-rpath,$rpath"
	echo "${options[*]}" >.options
}

compile() {
	local programs

	cd "$objects"
	make -j"$(nproc)"
	if [ -n "$staging" ]; then
		rm -rf "$staging"
		make install DESTDIR="$staging"
		return
	elif [ ! -e "$prefix/.built" ] ||
		[ -n "$(find lib mgmtd -maxdepth 1 -name '*.la' -newer "$prefix/.built")" ] ||
		[ -n "$(find -L ../yang ../tools -maxdepth 1 -type f -newer "$prefix/.built")" ]; then
		make install
	else
		# A full install takes far longer than relinking one daemon.
		programs=$(find . -path '*/.libs/*' -type f -perm -u+x -newer "$prefix/.built")
		for program in $programs; do
			for folder in "$prefix/bin" "$prefix/lib/frr"; do
				[ ! -e "$folder/${program##*/}" ] || install "$program" "$folder"
			done
		done
	fi
	touch "$prefix/.built"
}

if [ "$(cat "$objects/.options" 2>/dev/null)" != "${options[*]}" ]; then
	rm -f "$staging$prefix/.built"
	step "configure-$variant" "Configuring $variant FRR" \
		"A library may be missing: the last lines above name it." configure
fi
step "build-$variant" "Building $variant FRR ($estimate)" \
	"Mend the error above and run make again, or start afresh with 'make clean FRR=$FRR'." compile
