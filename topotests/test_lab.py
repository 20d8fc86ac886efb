# SPDX-License-Identifier: GPL-2.0-or-later
"""tools/lab.sh, run inside a lab: there it finds a kernel with MPLS, as on most users' machines."""

import os
import shutil
import subprocess
from pathlib import Path

import pytest

from .kit.net import BUILD, HAS_MPLS, TOP


@pytest.fixture
def lab(tmp_path):
    """A copy of the tools, with a folder for logs of its own and our build."""
    shutil.copytree(TOP / "tools", tmp_path / "tools")
    (tmp_path / "build/lab").mkdir(parents=True)
    for name in ("install", "frr"):
        (tmp_path / "build" / name).symlink_to(BUILD / name)
    return tmp_path / "tools/lab.sh"


def test_packets_cross_on_the_hosts_own_kernel(lab):
    assert HAS_MPLS
    command = [lab, "inner", "sh", "-c", "echo on $LAB_KERNEL; tools/topotest.sh ldp_ext/test_source_route.py -k without_php"]
    result = subprocess.run(command, env={**os.environ, "KERNEL": "host"}, input="", capture_output=True, text=True)
    assert result.returncode == 0, result.stdout[-3000:] + result.stderr
    assert "on host" in result.stdout and " passed" in result.stdout
    assert (lab.parents[1] / "build/lab/inner/results.xml").exists()


def test_a_guest_that_does_not_power_off_is_ended(lab, tmp_path):
    boot = Path("/proc/sys/kernel/random/boot_id").read_text().strip()
    (tmp_path / f"build/lab/.uml-true-{os.getuid()}-{boot}").write_text("yes\n")
    guest = tmp_path / "linux.uml"
    guest.write_text(f"#!/bin/sh\necho 7 >{tmp_path}/build/lab/stuck/status\nexec sleep 600\n")
    guest.chmod(0o755)

    environment = {**os.environ, "KERNEL": "uml", "PATH": f"{tmp_path}:{os.environ['PATH']}"}
    assert subprocess.run([lab, "--limit", "600", "stuck", "true"], env=environment, input=b"", timeout=300).returncode == 7
