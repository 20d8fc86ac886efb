# SPDX-License-Identifier: GPL-2.0-or-later
"""The kernel's time for each frame. The kernel itself makes the copies, so the sender's time hardly counts."""

import os
import socket
import statistics
import time

from ..kit import wait

COPIES = 16
BATCHES, BATCH = 21, 10


def wait_quiet():
    looks = [(0, 0)] * 3

    def quiet():
        fields = list(map(int, open("/proc/stat").readline().split()[1:5]))
        looks.append((sum(fields[:3]), sum(fields)))
        return len(looks) > 9 and looks[-1][0] - looks[-4][0] <= 0.6 * (looks[-1][1] - looks[-4][1])

    wait.until(quiet, "the router to be idle", 900)


def multiply(node, interface):
    """What the node sends out of "once" leaves by the interface COPIES * COPIES times."""
    node.ip("link add once up type dummy", "link add more up type dummy")
    for near, far in (("once", "more"), ("more", interface)):
        node.run(f"tc qdisc add dev {near} clsact")
        node.run(f"tc filter add dev {near} egress matchall" + f" action mirred egress mirror dev {far}" * COPIES)


def microseconds(node, frames, end, interface):
    """From the node to the end, which must get them all. The sender runs only when the kernel has caught up."""
    def received():
        return end.ip_json(f"-s link show {interface}")[0]["stats64"]["rx"]["packets"]

    before, times = received(), []
    with node.socket(socket.AF_PACKET, socket.SOCK_RAW) as sender:
        os.sched_setscheduler(0, os.SCHED_IDLE, os.sched_param(0))
        try:
            for _ in range(BATCHES):
                start = time.perf_counter()
                for number in range(BATCH):
                    sender.sendto(frames[number % len(frames)], ("once", 0))
                    os.sched_yield()
                times.append(time.perf_counter() - start)
        finally:
            os.sched_setscheduler(0, os.SCHED_OTHER, os.sched_param(0))
    assert received() - before >= BATCHES * BATCH * COPIES ** 2
    return 1e6 * statistics.median(times) / BATCH / COPIES ** 2
