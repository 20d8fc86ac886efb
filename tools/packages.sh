#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# Installs the Debian packages that a job needs and the machine lacks.
#
#   packages.sh build|lab|check|docs|system|package|uml|newer-uml|qemu ...

# shellcheck source=tools/common.sh
. "$(dirname "$0")/common.sh"

declare -A sets=(
	[build]="build-essential autoconf automake libtool pkg-config bison flex cmake ccache git
		dpkg-dev xz-utils debian-archive-keyring procps python3-dev libjson-c-dev libelf-dev
		libreadline-dev libcap-dev libpcre2-dev libprotobuf-c-dev protobuf-c-compiler
		libc-ares-dev clang libbpf-dev"
	[lab]="python3-pytest python3-yaml iproute2 iputils-ping net-tools tcpdump gdb kmod
		util-linux mount iptables"
	[check]="tshark clang-format clang-tidy libclang-rt-dev llvm flake8 mypy shellcheck"
	[docs]="python3-sphinx"
	[system]="librtr-dev libssh-dev libsnmp-dev liblua5.3-dev lua5.3 libpam0g-dev libunwind-dev"
	[package]="logrotate lsof smistrip snmp snmpd udev"
	[uml]="user-mode-linux"
	[newer-uml]="patchelf"
	[qemu]="qemu-system-x86 busybox-static cpio"
)

wanted=()
for name; do
	read -r -d '' -a packages <<<"${sets[$name]}" || true
	wanted+=("${packages[@]}")
done

if ! command -v apt-get >/dev/null; then
	[ -e "$SHARED/.packages-$*" ] ||
		say "This is not Debian. Install your own packages for these: ${wanted[*]}"
	touch "$SHARED/.packages-$*"
	exit 0
fi

installed=$(dpkg-query -W -f '${db:Status-Status} ${Package}\n' | sed -n 's/^installed //p')
missing=()
for package in "${wanted[@]}"; do
	grep -qxF "$package" <<<"$installed" || missing+=("$package")
done
[ ${#missing[@]} -gt 0 ] || exit 0

advice="As root, run: apt-get install ${missing[*]}"
as_root=()
if [ "$(id -u)" != 0 ]; then
	say "These packages are missing: ${missing[*]}"
	sudo -v || die "cannot install packages without root" "$advice"
	as_root=(sudo)
fi

install_missing() {
	# One broken third-party source should not stop an install from Debian.
	"${as_root[@]}" apt-get update || true
	"${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
		apt-get install -y --no-install-recommends "${missing[@]}"
}

step packages "Installing ${missing[*]}" "$advice" install_missing
