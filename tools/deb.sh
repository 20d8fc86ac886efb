#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# Makes build/deb/frr-ldpd-ext_*.deb, which takes the place of Debian's frr and of the packages with its modules.

# shellcheck source=tools/common.sh
. "$(dirname "$0")/common.sh"

umask 022
out=$BUILD/deb
root=$out/debian/frr-ldpd-ext
displaced="frr, frr-pythontools, frr-rpki-rtrlib, frr-snmp"
version=$FRR+ldpext$(project_version)

rm -rf "$out"
"$TOP/tools/install.sh" "$root" /usr

copyright() {
	cat "$TOP/packaging/copyright"
	printf '\n\n==== FRRouting ====\n\n'
	cat "$BUILD/frr/COPYING"
	[ ! -e "$BUILD/frr/debian/copyright" ] || cat - "$BUILD/frr/debian/copyright" <<<""
	printf '\n\n==== libyang ====\n\n'
	cat "$SHARED/src/libyang/LICENSE"
}

pack() {
	local programs libraries

	cd "$out"
	mapfile -t programs < <(grep -rlP '\A\x7fELF' "$root/usr/bin" "$root/usr/lib")
	strip --strip-unneeded "${programs[@]}"
	touch debian/control
	mkdir "$root/DEBIAN"
	libraries=$(dpkg-shlibdeps -O --ignore-missing-info -l"$root$(library_folder /usr)" "${programs[@]}")

	cat >"$root/DEBIAN/control" <<-END
		Package: frr-ldpd-ext
		Version: $version
		Architecture: $(dpkg --print-architecture)
		Maintainer: ldpd-ext <ldpd-ext@example.invalid>
		Section: net
		Priority: optional
		Depends: ${libraries#*=}, iproute2, logrotate, lsof, passwd, python3
		Suggests: frr-doc, snmpd
		Provides: ${displaced//,/ (= $FRR),} (= $FRR)
		Conflicts: $displaced, pimd
		Replaces: $displaced
		Description: FRRouting with five LDP extensions
		 External prefixes, Domain Wide Labels and source routes, soft permanent LSPs,
		 node protection, and multi-segment pseudowires.
	END
	find "$root/etc" -type f -printf '/etc/%P\n' | sort >"$root/DEBIAN/conffiles"
	copyright | install -Dm644 /dev/stdin "$root/usr/share/doc/frr-ldpd-ext/copyright"
	gzip -9n <"$TOP/CHANGELOG.md" >"$root/usr/share/doc/frr-ldpd-ext/changelog.gz"
	cat "$TOP/tools/account.sh" "$TOP/packaging/postinst" | install -m755 /dev/stdin "$root/DEBIAN/postinst"
	install -m755 -t "$root/DEBIAN" "$TOP"/packaging/{prerm,postrm}
	dpkg-deb --root-owner-group -Zgzip --build "$root" "$out"
	rm -r debian
}

step deb "Packing" "It needs dpkg-dev." pack
say "Install it with: apt install $(echo "$out"/*.deb)"
