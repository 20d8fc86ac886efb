# SPDX-License-Identifier: GPL-2.0-or-later
# shellcheck shell=bash
# Fetches from a part of Debian that the machine's own apt does not use. DEBIAN_MIRROR overrides its mirror.

KEYRING=/usr/share/keyrings/debian-archive-keyring.gpg
APT_DIR=$SHARED/apt

find_mirror() {
	# shellcheck disable=SC2016
	mirror=${DEBIAN_MIRROR:-$(apt-get indextargets --format '$(REPO_URI)' 'Label: Debian' | sed -n 1p)}
	[ -n "$mirror" ] || die "this machine's apt knows no Debian mirror"
}

private_apt() {
	apt-get -o Dir::Etc::SourceList="$APT_DIR/sources.list" \
		-o Dir::Etc::SourceParts="$APT_DIR/none" -o Dir::State::status=/dev/null \
		-o Dir::State::Lists="$APT_DIR/lists" -o Dir::Cache="$APT_DIR/cache" \
		-o APT::Sandbox::User="$(id -un)" -o Acquire::Retries=3 \
		-o APT::Update::Error-Mode=any "$@"
}

# private_source deb|deb-src SUITE COMPONENT
private_source() {
	find_mirror
	mkdir -p "$APT_DIR"/{none,lists/partial,cache/archives/partial}
	echo "$1 [signed-by=$KEYRING] $mirror $2 $3" >"$APT_DIR/sources.list"
	private_apt update
}

# unpack_packages SUITE COMPONENT FOLDER PACKAGE...
unpack_packages() {
	local folder=$3 file

	private_source deb "$1" "$2"
	shift 3
	rm -rf "$folder"
	mkdir -p "$folder"
	(cd "$folder" && private_apt download "$@")
	for file in "$folder"/*.deb; do
		dpkg-deb -x "$file" "$folder"
	done
}
