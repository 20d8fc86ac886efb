#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# Inside a lab: runs pytest in FRR's own topotests folder, where ours is "ldp_ext".

[ "$LAB_KERNEL" != qemu ] || export LAB_PATIENCE=${LAB_PATIENCE:-4}

# Our own suites choose each router's build. FRR's take the daemons that are installed.
if [ "$LAB_VARIANT" = package ]; then
	rm -rf /usr/lib/frr /usr/bin/vtysh
	dpkg --force-unsafe-io --no-triggers -i "$LAB_BUILD"/deb/*.deb </dev/null || exit
	# The package would have vtysh save every daemon's lines in one file.
	rm /etc/frr/*
	export MIBDIRS=$PWD/build/mibs MIBS=MPLS-LDP-STD-MIB
elif [ "$LAB_VARIANT" = stock ] && [[ $1 != ldp_ext/* ]]; then
	ln -sf "$LAB_BUILD"/stock/lib/frr/* /usr/lib/frr/
	ln -sf "$LAB_BUILD/stock/bin/vtysh" /usr/bin/vtysh
fi

[ "$LAB_VARIANT" = exported ] && tree=frr-export || tree=frr
cd "$LAB_BUILD/$tree/tests/topotests" || exit
exec /usr/bin/python3 -m pytest -p no:cacheprovider -p ldp_ext.kit.launcher \
	-o log_cli=false -o junit_logging=no \
	--rundir=/run/lab/logs --junitxml=/run/lab/out/results.xml --disable-warnings \
	--color=no --show-capture=no --tb=short "$@"
