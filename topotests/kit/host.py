# SPDX-License-Identifier: GPL-2.0-or-later
"""What a router's host may do to its daemons."""

import contextlib
import os
import re
import signal
from pathlib import Path


@contextlib.contextmanager
def stopped(pids):
    for pid in pids:
        os.kill(pid, signal.SIGSTOP)
    try:
        yield
    finally:
        for pid in pids:
            os.kill(pid, signal.SIGCONT)


def are_asleep(pids):
    """Whether there was a moment at which none of them had anything to do"""
    def look():
        return [re.findall(r"^(?:State|\w+_switches):\s+(\w+)", Path(f"/proc/{pid}/status").read_text(), re.M) for pid in pids]

    first = look()
    return all(state == "S" for state, *_ in first) and look() == first


@contextlib.contextmanager
def read_only_settings(router):
    """As in a container. Node.sysctl() still works."""
    router.run("mount --bind -o ro /proc/sys/net /proc/sys/net")
    try:
        yield
    finally:
        router.run("umount /proc/sys/net")
