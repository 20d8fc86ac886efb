# SPDX-License-Identifier: GPL-2.0-or-later
"""What a router's host may do to its daemons."""

import contextlib
import os
import signal


@contextlib.contextmanager
def stopped(pids):
    for pid in pids:
        os.kill(pid, signal.SIGSTOP)
    try:
        yield
    finally:
        for pid in pids:
            os.kill(pid, signal.SIGCONT)


@contextlib.contextmanager
def read_only_settings(router):
    """As in a container. Node.sysctl() still works."""
    router.run("mount --bind -o ro /proc/sys/net /proc/sys/net")
    try:
        yield
    finally:
        router.run("umount /proc/sys/net")
