#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# Makes build/deb/frr-ldpd-ext_*.deb, which takes the place of Debian's frr.

# shellcheck source=tools/common.sh
. "$(dirname "$0")/common.sh"

umask 022
out=$BUILD/deb
root=$out/debian/frr-ldpd-ext
version=$FRR+ldpext$(project_version)

rm -rf "$out"
"$TOP/tools/install.sh" "$root" /usr

pack() {
	local programs libraries

	cd "$out"
	mapfile -t programs < <(grep -rlP '\A\x7fELF' "$root/usr/bin" "$root/usr/lib/frr")
	strip --strip-unneeded "${programs[@]}"
	touch debian/control
	mkdir "$root/DEBIAN"
	libraries=$(dpkg-shlibdeps -O --ignore-missing-info -l"$root/usr/lib/frr" "${programs[@]}")

	cat >"$root/DEBIAN/control" <<-END
		Package: frr-ldpd-ext
		Version: $version
		Architecture: $(dpkg --print-architecture)
		Maintainer: ldpd-ext <ldpd-ext@example.invalid>
		Section: net
		Priority: optional
		Depends: ${libraries#*=}, iproute2, passwd, python3
		Recommends: logrotate
		Provides: frr (= $FRR), frr-pythontools (= $FRR)
		Conflicts: frr, frr-pythontools
		Replaces: frr, frr-pythontools
		Description: FRRouting with five LDP extensions
		 External prefixes, Domain Wide Labels and source routes, soft permanent LSPs,
		 node protection, and multi-segment pseudowires.
	END
	printf '/etc/%s\n' frr/{daemons,frr.conf,vtysh.conf} logrotate.d/frr >"$root/DEBIAN/conffiles"
	install "$TOP/tools/account.sh" "$root/DEBIAN/postinst"
	# shellcheck disable=SC2016
	printf '%s\n' '#!/bin/sh' '[ "$1" != remove ] || systemctl disable --now frr || /usr/lib/frr/frrinit.sh stop || true' \
		>"$root/DEBIAN/prerm"
	chmod 755 "$root/DEBIAN/prerm"
	dpkg-deb --root-owner-group -Zgzip --build "$root" "$out"
	rm -r debian
}

step deb "Packing" "It needs dpkg-dev." pack
say "Install it with: apt install $(echo "$out"/*.deb)"
