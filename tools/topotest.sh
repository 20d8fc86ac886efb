#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# Inside a lab: runs pytest in FRR's own topotests folder, where ours is "ldp_ext".

[ "$LAB_KERNEL" != qemu ] || export LAB_PATIENCE=${LAB_PATIENCE:-4}

[ "$LAB_VARIANT" = exported ] && tree=frr-export || tree=frr
cd "$LAB_BUILD/$tree/tests/topotests" || exit
exec /usr/bin/python3 -m pytest -p no:cacheprovider -p ldp_ext.kit.launcher \
	-o log_cli=false -o junit_logging=no \
	--rundir=/run/lab/logs --junitxml=/run/lab/out/results.xml --disable-warnings \
	--color=no --show-capture=no --tb=short "$@"
