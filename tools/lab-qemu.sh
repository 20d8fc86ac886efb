#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# Makes a kernel and an initramfs for QEMU from Debian's linux-image package.
#
#   lab-qemu.sh FOLDER

# shellcheck source=tools/common.sh
. "$(dirname "$0")/common.sh"

folder=$1

assemble() {
	local package version module

	rm -rf "$folder"
	mkdir -p "$folder"/initrd/{bin,host,dev}
	cd "$folder"
	# The cloud kernel would be smaller, but it has no 9p.
	package=$(apt-cache depends linux-image-amd64 | sed -n 's/.*Depends: \(linux-image-\)/\1/p')
	apt-get download "$package"
	dpkg-deb -x ./*.deb root
	rm ./*.deb
	[ -e root/lib ] || ln -s usr/lib root/lib
	version=$(ls root/lib/modules)
	depmod -b root "$version"
	cp root/boot/vmlinuz-* vmlinuz

	cp /bin/busybox initrd/bin/
	echo '#!/bin/busybox sh' >initrd/init
	for module in $(modprobe -d root -S "$version" -a --show-depends virtio_pci 9pnet_virtio 9p |
		awk '$1 == "insmod" && !seen[$2]++ { print $2 }'); do
		cp "$module" initrd/
		echo "busybox insmod /${module##*/}" >>initrd/init
	done
	cat >>initrd/init <<-'EOF'
		busybox mount -t 9p -o trans=virtio,version=9p2000.L,ro,cache=loose,msize=512000 root /host
		exec busybox switch_root /host "$LAB_INIT"
	EOF
	chmod +x initrd/init
	(cd initrd && find . | cpio -o -H newc) >initramfs.new
	mv initramfs.new initramfs
}

[ -e "$folder/initramfs" ] ||
	step qemu "Preparing a kernel for QEMU" "Run 'apt-get update' and try again." assemble
