#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# Builds all of FRR's daemons for a prefix and installs them, with a private libyang.
#
#   install.sh DESTDIR PREFIX

# shellcheck source=tools/common.sh
. "$(dirname "$0")/common.sh"

umask 022
prefix=${2%/}
[[ $prefix == /* ]] || die "PREFIX must be an absolute path below /, not '$2'"
destination=$(realpath -m "${1:-/}")
destination=${destination%/}
objects=$BUILD/frr/obj-system
staged=$BUILD/system

mkdir -p "$destination$prefix" 2>/dev/null || true
[ -w "$destination$prefix" ] || die "cannot write to $destination$prefix" "Run as root, or set DESTDIR or PREFIX."

"$TOP/tools/packages.sh" docs system
PREFIX=$prefix "$TOP/tools/build-frr.sh" system

manual_pages() {
	local page

	rm -rf "$BUILD/man"
	"$PYTHON" -m sphinx -q -b man -D version="$FRR" "$BUILD/frr/doc/manpages" "$BUILD/man"
	for page in "$BUILD"/man/*.[18]; do
		mkdir -p "$staged$prefix/share/man/man${page##*.}"
		gzip -9n <"$page" >"$staged$prefix/share/man/man${page##*.}/${page##*/}.gz"
	done
}

copy() {
	local units=$staged$prefix/lib/systemd/system rules=$staged$prefix/lib/udev/rules.d/99-ldp-close-ports.rules file mode

	cp -a "$BUILD"/libyang/lib/libyang.so.* "$staged$(library_folder "$prefix")"
	find "$staged" \( -name '*.la' -o -name .built \) -delete
	rm -rf "${staged:?}$prefix/include"
	install -Dm644 -t "$units" "$objects"/tools/frr{,@}.service
	install -Dm644 "$TOP/packaging/sysctl" "$staged$prefix/lib/sysctl.d/50-frr-ldpd.conf"
	install -Dm644 "$TOP/packaging/tmpfiles" "$staged$prefix/lib/tmpfiles.d/frr.conf"
	install -m755 -t "$staged$prefix/lib/frr" "$BUILD/frr/tools/frr-reload" "$TOP"/tools/ldp-{restart.py,notifications.py,metrics.sh}
	install -m644 -t "$units" "$TOP"/packaging/ldp-*.{service,timer}
	install -Dm644 "$TOP/packaging/ldp-close-ports.rules" "$rules"
	sed -i "s|@prefix@|$prefix|" "$units"/ldp-*.service "$rules"
	mkdir -p "$units/multi-user.target.wants"
	ln -sf ../ldp-close-ports.service "$units/multi-user.target.wants"
	sed -i "1s|^#!.*|#!$PYTHON|" "$staged$prefix"/lib/frr/*.py
	install -Dm644 -t "$staged$prefix/share/doc/ldpd-ext/docs" "$TOP"/docs/*
	install -m644 -t "$staged$prefix/share/doc/ldpd-ext" "$TOP"/{README.md,CHANGELOG.md,LICENSE,tools/ldp-ext.lua,packaging/ldp-alerts.yml}
	manual_pages
	chmod -R u=rwX,go=rX "$staged"
	cp -a --remove-destination --no-preserve=ownership "$staged$prefix"/* "$destination$prefix"

	# Configuration that is there already stays.
	while read -r file; do
		[[ $file == frr/* ]] && mode=640 || mode=644
		[ -e "$destination/etc/$file" ] || install -Dm$mode "$BUILD/frr/tools/etc/$file" "$destination/etc/$file"
	done < <(find "$BUILD/frr/tools/etc" -type f ! -name daemons.conf -printf '%P\n')
	[ -e "$destination/etc/pam.d/frr" ] || install -Dm644 "$TOP/packaging/pam" "$destination/etc/pam.d/frr"
}

step install "Installing in $destination$prefix" "Writing to $destination/etc/frr may need root, or DESTDIR." copy
[ -n "$destination" ] || "$TOP/tools/account.sh"
