#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# Runs a command as root where FRR's topotests can run, and passes on its exit status.
#
#   lab.sh [--signalling] [--limit SECONDS] [--cpu N] NAME COMMAND...
#
# The place is private namespaces if the caller is root and the kernel has MPLS
# (--signalling does without MPLS), else User-Mode Linux, else QEMU. KERNEL=host,
# uml, uml-6.12, qemu or qemu-counting chooses one. The command sees the machine's files
# under a layer that is thrown away. Its logs end up in build/lab/NAME.

# shellcheck source=tools/common.sh
. "$(dirname "$0")/common.sh"

needs_mpls=true
limit=900
cpu=$("$PYTHON" -c 'import os; print(max(os.sched_getaffinity(0)))')
while [[ ${1:-} == --* ]]; do
	case $1 in
	--signalling) needs_mpls=false ;;
	--limit) limit=$2 && shift ;;
	--cpu) cpu=$2 && shift ;;
	*) die "unknown option $1" ;;
	esac
	shift
done
[ $# -ge 2 ] || die "usage: lab.sh [--signalling] [--limit SECONDS] [--cpu N] NAME COMMAND..."

init=$TOP/tools/lab-init.sh
qemu_dir=$SHARED/qemu
newer_dir=$SHARED/uml-6.12
preload=
! grep -qw amx_tile /proc/cpuinfo || preload=$SHARED/uml-registers.so

# Killing the first process of a PID namespace ends all that it started.
contained=(unshare --pid --fork --kill-child)
"${contained[@]}" true 2>/dev/null || contained=()
# unshare ignores SIGTERM. Without it, User-Mode Linux needs one to end its own processes.
stop=$([ ${#contained[@]} = 0 ] && echo TERM || echo KILL)

boot_host() {
	LAB_OUT=$out LAB_KERNEL=host exec timeout --foreground -s KILL "$limit" \
		"${contained[@]}" --mount --net --uts --ipc "$init"
}

# Starting a process is five times slower in a User-Mode Linux that is not pinned.
boot_uml() {
	local folder=${1:-}

	exec timeout --foreground -s "$stop" "$limit" \
		"${contained[@]}" taskset -c "$cpu" env LD_PRELOAD="$preload" "${folder:+$folder/usr/bin/}linux.uml" mem=3G quiet loglevel=1 \
		uml_dir="$out" con=null ssl=null con0=fd:0,fd:3 rootfstype=hostfs rootflags=/ ro \
		"init=\"$init\"" "LAB_OUT=\"$out\"" "LAB_MODULES=\"$folder/usr/lib/uml/modules\"" LAB_KERNEL=uml \
		3>&1 >"$out/boot.log" 2>&1
}

boot_uml-6.12() {
	boot_uml "$newer_dir"
}

boot_qemu() {
	local share=local,security_model=none,multidevs=remap

	exec timeout --foreground -s KILL "$limit" qemu-system-x86_64 -accel tcg -m 3G -smp 1 "$@" \
		-nodefaults -display none -no-reboot -chardev stdio,id=tty,signal=off \
		-serial chardev:tty -kernel "$qemu_dir/vmlinuz" -initrd "$qemu_dir/initramfs" \
		-virtfs "$share,path=/,mount_tag=root,readonly=on" \
		-virtfs "$share,path=$out,mount_tag=out" \
		-append "console=ttyS0 quiet loglevel=1 panic=-1 mitigations=off LAB_KERNEL=qemu LAB_OUT=\"$out\" LAB_INIT=\"$init\"" \
		2>"$out/boot.log"
}

# The guest's nanosecond is one instruction, however busy this machine is.
boot_qemu-counting() {
	boot_qemu -icount shift=0,sleep=off
}

# A guest may hang as it powers off. By then it has saved its logs and its status.
end_if_stuck() {
	local pid=$1 seconds=0

	while sleep 1 && kill -0 "$pid"; do
		[ ! -s "$out/status" ] || seconds=$((seconds + 1))
		[ $seconds != 5 ] || pkill "-$stop" -P "$pid" || true
		[ $seconds != 10 ] || pkill -KILL -P "$pid" || true
	done
}

# run KERNEL NAME COMMAND...
run() {
	local kernel=$1 pid
	out=$BUILD/lab/$2
	shift 2

	rm -rf "$out"
	mkdir -p "$out"
	printf '%q ' "$@" >"$out/command"

	"boot_$kernel" <&0 &
	pid=$!
	end_if_stuck "$pid" </dev/null >/dev/null 2>&1 9>&- &
	trap 'pkill -$stop -P $pid; wait $pid; exit 130' INT TERM
	wait "$pid" 2>/dev/null || true
	trap - INT TERM

	[ -s "$out/status" ] || {
		echo "error: the lab did not finish within $limit s, or did not start; see $out" >&2
		return 124
	}
	return "$(cat "$out/status")"
}

prepare() {
	case $1 in
	host) [ "$(id -u)" = 0 ] && [ ${#contained[@]} -gt 0 ] ;;
	uml) "$TOP/tools/packages.sh" uml && { [ -z "$preload" ] || [ "$preload" -nt "$TOP/tools/uml-registers.c" ] ||
		cc -O2 -shared -fPIC -o "$preload" "$TOP/tools/uml-registers.c"; } ;;
	uml-6.12) prepare uml && "$TOP/tools/lab-uml.sh" "$newer_dir" ;;
	qemu | qemu-counting) "$TOP/tools/packages.sh" qemu && "$TOP/tools/lab-qemu.sh" "$qemu_dir" ;;
	*) die "KERNEL must be host, uml, uml-6.12, qemu or qemu-counting" ;;
	esac
}

# Tries the kernel once for each boot of this machine.
works() {
	local kernel=$1 check=true limit=120 verdict

	! $needs_mpls || check="test -e /proc/sys/net/mpls/platform_labels"
	verdict=$BUILD/lab/.$kernel-$needs_mpls-$(id -u)-$(cat /proc/sys/kernel/random/boot_id)
	if [ ! -e "$verdict" ]; then
		prepare "$kernel" >&2 || return 1
		# shellcheck disable=SC2086
		if run "$kernel" "probe-$kernel" $check </dev/null >/dev/null 2>&1; then
			echo yes >"$verdict"
		else
			echo no >"$verdict"
		fi
	fi
	[ "$(cat "$verdict")" = yes ]
}

choose() {
	local kernel

	for kernel in ${KERNEL:-host uml qemu}; do
		! works "$kernel" || {
			echo "$kernel"
			return
		}
	done
	die "no kernel for the lab; tried: ${KERNEL:-host uml qemu}" \
		"See $BUILD/lab/probe-*. Run as root where mpls_router loads, or install user-mode-linux."
}

mkdir -p "$BUILD/lab"
kernel=$({ flock 9 && choose; } 9>"$BUILD/lab/.lock")
run "$kernel" "$@"
