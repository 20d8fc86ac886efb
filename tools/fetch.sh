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

SUITE=trixie
KEYRING=/usr/share/keyrings/debian-archive-keyring.gpg
APT_DIR=$BUILD/apt

package=$1
folder=$2

# Debian's revision moves with its security patches; the upstream tarball does not.
case $package in
frr)
	override=FRR_SRC
	marker=ldpd/lde.c
	tarball=frr_10.3.orig.tar.xz
	sha256=78b3f37de85af1e2cab87c3f831f0db66669e32540194ef55759f49ebdab0c10
	;;
libyang)
	override=LIBYANG_SRC
	marker=src/libyang.h
	tarball=libyang_3.12.2.orig.tar.xz
	sha256=d7b35a5f9f3a5b929b9c9ee0c2b1b63fbef7be788d88f74e1362b85990002db3
	;;
*) die "unknown package $package" ;;
esac

debian_mirror() {
	# shellcheck disable=SC2016
	apt-get indextargets --format '$(REPO_URI)' 'Label: Debian' | sed -n 1p
}

private_apt() {
	apt-get -o Dir::Etc::SourceList="$APT_DIR/sources.list" \
		-o Dir::Etc::SourceParts="$APT_DIR/none" \
		-o Dir::State::Lists="$APT_DIR/lists" -o Dir::Cache="$APT_DIR/cache" \
		-o APT::Sandbox::User="$(id -un)" -o Acquire::Retries=3 \
		-o APT::Update::Error-Mode=any "$@"
}

download() {
	local mirror=${DEBIAN_MIRROR:-$(debian_mirror)}

	[ -n "$mirror" ] || die "this machine's apt knows no Debian mirror"
	mkdir -p "$APT_DIR"/{none,lists/partial,cache/archives/partial}
	echo "deb-src [signed-by=$KEYRING] $mirror $SUITE main" >"$APT_DIR/sources.list"
	private_apt update
	rm -rf "${APT_DIR:?}/$package"
	mkdir "$APT_DIR/$package"
	cd "$APT_DIR/$package"
	private_apt source --download-only "$package"
	echo "$sha256  $tarball" | sha256sum --check
	rmdir "$folder"
	dpkg-source --no-copy -x ./*.dsc "$folder"
	rm -rf "$folder/.pc"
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
		"Run 'apt-get update', set DEBIAN_MIRROR=URL, or pass your own source with $override=PATH." \
		download
fi
[ -f "$folder/$marker" ] || die "$override=$source is not the source of $package: it has no $marker"
