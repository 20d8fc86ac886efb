#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# The first process of a lab: see lab.sh. It makes a throw-away root that looks
# as if FRR's packages were installed, runs the command, and saves the logs.

export PATH=/usr/sbin:/usr/bin:/sbin:/bin
TOP=$(cd "$(dirname "$0")/.." && pwd -P)
export LAB_BUILD=${LAB_OUT%/lab/*}
unset FRR
scratch=$LAB_BUILD/lab
root=$scratch/root

make_root() {
	mount -t tmpfs lab "$scratch"
	mkdir -p "$scratch"/{upper,work,root,modules/lib}

	case $LAB_KERNEL in
	uml) modules=$LAB_MODULES ;;
	qemu) modules=$TOP/build/qemu/root/lib/modules ;;
	esac
	if [ -n "${modules:-}" ]; then
		ln -s "$modules" "$scratch/modules/lib/modules"
		modprobe -d "$scratch/modules" overlay
	fi

	mount -t overlay -o "lowerdir=/,upperdir=$scratch/upper,workdir=$scratch/work" lab "$root"
	mount -t proc proc "$root/proc"
	mount -t sysfs sysfs "$root/sys"
	mount -t tmpfs -o mode=755 run "$root/run"
	mkdir -p "$root/run/lab/out" "$root/run/old"
}

enter_host() {
	local folder

	exec 8<"$LAB_OUT"
	make_root
	mount --rbind /dev "$root/dev"
	mount --no-canonicalize --bind /proc/self/fd/8 "$root/run/lab/out"
	exec 8<&-
	# The checkout may be on a file system of its own.
	mkdir -p "$root$TOP"
	mount --bind -o ro "$TOP" "$root$TOP"
	# Topotests set core_pattern and the like, which are the whole machine's.
	for folder in kernel fs vm; do
		mount --bind -o ro "$root/proc/sys/$folder" "$root/proc/sys/$folder"
	done
}

enter_guest() {
	mount -t proc proc /proc
	make_root
	mount -t devtmpfs dev "$root/dev"
	mkdir -p "$root"/dev/{pts,shm}
	mount -t devpts devpts "$root/dev/pts"
	ln -sfn /proc/self/fd "$root/dev/fd"
	if [ "$LAB_KERNEL" = uml ]; then
		mount -t hostfs -o "$LAB_OUT" out "$root/run/lab/out"
	else
		mount -t 9p -o trans=virtio,version=9p2000.L out "$root/run/lab/out"
	fi
	rm -rf "$root/lib/modules"
	ln -s "$modules" "$root/lib/modules"
}

add_account() {
	grep -q '^frr:' /etc/passwd || echo "frr:x:64601:64601::/nonexistent:/bin/false" >>/etc/passwd
	grep -q '^frr:' /etc/group || echo "frr:x:64601:" >>/etc/group
	grep -q '^frrvty:' /etc/group || echo "frrvty:x:64602:frr" >>/etc/group
}

pose_as_package() {
	local daemon

	rm -rf /usr/lib/frr /etc/frr
	mkdir -p /usr/lib/frr /etc/frr /etc/snmp /var/lib/frr /run/frr /run/netns
	ln -s "$LAB_BUILD"/install/lib/frr/* /usr/lib/frr/
	ln -sf "$LAB_BUILD/install/bin/vtysh" /usr/bin/vtysh
	# Topotests insist that these exist. No suite here starts them, and they are not built.
	for daemon in ripd ripngd pimd pim6d pbrd; do
		ln -s /bin/false "/usr/lib/frr/$daemon"
	done
}

set_up() {
	local module

	if [ "$LAB_KERNEL" = host ]; then enter_host; else enter_guest; fi
	cd "$root"
	pivot_root . run/old
	[ "$LAB_KERNEL" != host ] || umount -l /run/old

	for module in ipv6 mpls_router mpls_iptunnel veth dummy bridge bonding vrf 8021q vxlan macvlan tun sch_{fq,ingress,netem,prio} \
		cls_{bpf,flower,fw,matchall,u32} act_{gact,mirred,mpls,police,skbedit,vlan} iptable_filter xt_tcpudp; do
		modprobe -q "$module" || true
	done
	# User-Mode Linux has no nftables for IPv4.
	[ "$LAB_KERNEL" = host ] || ln -sf iptables-legacy /usr/sbin/iptables
	ip link set lo up
	hostname lab
	add_account
	pose_as_package
}

(
	set -e
	set_up
	cd "$TOP"
	status=0
	[ -t 0 ] && terminal=(setsid --wait --ctty) && [ "$LAB_KERNEL" != host ] || terminal=()
	HOME=/root LC_ALL=C PYTHONUTF8=1 TERM=${TERM:-linux} PYTHONDONTWRITEBYTECODE=1 \
		"${terminal[@]}" bash /run/lab/out/command || status=$?

	[ ! -d /run/lab/logs ] || (cd /run/lab && find logs -type f -exec cp --parents -t out {} +) || true
	echo "$status" >/run/lab/out/status
	sync -f /run/lab/out
)

if [ "$LAB_KERNEL" != host ]; then
	# Power off, without the kernel's farewell on the console.
	echo 0 >/proc/sys/kernel/printk
	python3 -S -c 'import ctypes; ctypes.CDLL(None).reboot(0x4321fedc)'
fi
