#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# Unpacks the source of FRR or libyang.
#
#   fetch.sh frr|libyang FOLDER
#
# FRR_SRC and LIBYANG_SRC name a tarball or a checkout to use in place of
# Debian's source package. DEBIAN_MIRROR overrides the machine's own mirror.

# shellcheck source=tools/common.sh
. "$(dirname "$0")/common.sh"
# shellcheck source=tools/apt.sh
. "$TOP/tools/apt.sh"

SUITE=trixie

package=$1
folder=$2

# Debian's revision moves with its security patches; the upstream tarball does not.
override=${package^^}_SRC
marker=ldpd/lde.c
download=download_package
case $package-$FRR in
frr-10.3)
	tarball=frr_10.3.orig.tar.xz
	sha256=78b3f37de85af1e2cab87c3f831f0db66669e32540194ef55759f49ebdab0c10
	;;
frr-10.7)
	SUITE=testing
	download=download_tarball
	tarball=frr_10.7.1.orig.tar.xz
	sha256=b8fd6590f0f53ccd661e8c3e3a0d997f9014b62c8ed03a42e51e93291373ae52
	;;
libyang-*)
	marker=src/libyang.h
	tarball=libyang_3.12.2.orig.tar.xz
	sha256=d7b35a5f9f3a5b929b9c9ee0c2b1b63fbef7be788d88f74e1362b85990002db3
	;;
*) die "tools/fetch.sh has no tarball of $package for FRR $FRR" "Add its name and checksum there." ;;
esac

download_package() {
	private_source deb-src "$SUITE" main
	rm -rf "${APT_DIR:?}/$package"
	mkdir "$APT_DIR/$package"
	cd "$APT_DIR/$package"
	private_apt source --download-only "$package"
	echo "$sha256  $tarball" | sha256sum --check
	rmdir "$folder"
	dpkg-source --no-copy -x ./*.dsc "$folder"
	rm -rf "$folder/.pc"
}

# In the testing suite, the index can name files that the mirror no longer has.
download_tarball() {
	find_mirror
	mkdir -p "$APT_DIR"
	/usr/lib/apt/apt-helper -o APT::Sandbox::User="$(id -un)" -o Acquire::Retries=3 download-file \
		"${mirror%/}/pool/main/${package:0:1}/$package/$tarball" "$APT_DIR/$tarball" "SHA256:$sha256"
	copy "$APT_DIR/$tarball"
}

copy() {
	if [ -e "$1/.git" ]; then
		git -C "$1" ls-files -z | tar -C "$1" --null -T - -cf - | tar -C "$folder" -xf -
	elif [ -d "$1" ]; then
		cp -a "$1/." "$folder"
	else
		tar -C "$folder" --strip-components=1 -xf "$1"
	fi
}

source=${!override:-}
[ -z "$source" ] || [ -e "$source" ] || die "$override=$source does not exist"

rm -rf "$folder"
mkdir -p "$folder"
if [ -n "$source" ]; then
	step "fetch-$package" "Copying $package from $source" \
		"$override must name a tarball or a checkout." copy "$source"
else
	step "fetch-$package" "Fetching $package from Debian $SUITE" \
		"Run 'apt-get update' or set DEBIAN_MIRROR=URL. If Debian no longer has $tarball, pass that release's tarball or checkout with $override=PATH." \
		"$download"
fi
[ -f "$folder/$marker" ] || die "$override=$source is not the source of $package: it has no $marker"
