# SPDX-License-Identifier: GPL-2.0-or-later
"""Measures what a router's own packets suffer, from a process that nothing keeps waiting."""

import contextlib
import multiprocessing
import os
import select
import socket
import struct
import time
from dataclasses import dataclass

INTERVAL, LONGEST, PORT = 0.005, 900, 34000
IP_RECVTTL, RTMGRP_LINK, RTM_NEWLINK, IFF_RUNNING = 12, 1, 16, 0x40
# The kernel may take this long to tell of a lost carrier.
LONGEST_DETECTION = 1.2


@dataclass
class Flow:
    lost: int
    most_hops: int
    # Each has its time of day and its seconds, less those before the kernel told of a lost carrier.
    gaps: list

    @property
    def outage(self):
        return max((seconds for _, seconds in self.gaps), default=0)


def _flow(sent, hops, detections):
    arrived, gaps = [*sorted(hops), len(sent) - 1], []
    for before, after in zip(arrived, arrived[1:]):
        if after - before > 1:
            start = max([sent[before], *(at for at in detections if at <= min(sent[after], sent[before] + LONGEST_DETECTION))])
            gaps.append((time.strftime("%X", time.gmtime(sent[before])), round(sent[after] - start, 3)))
    return Flow(len(sent) - 1 - min(hops) - len(hops), max(hops.values()), gaps)


class Meter:
    """Sends to each end's loopback while its "with" block runs, and then has a Flow for each."""

    def __init__(self, router, ends):
        self.router, self.ends = router, ends

    def __enter__(self):
        self.pipe, there = multiprocessing.Pipe()
        self.process = multiprocessing.get_context("fork").Process(target=self._run, args=(there,))
        self.process.start()
        assert self.pipe.poll(30), "no packet has arrived"
        self.pipe.recv()
        return self

    def __exit__(self, *exception):
        self.pipe.send("stop")
        self.flows = self.pipe.recv()
        self.process.join()

    def _run(self, pipe):
        os.sched_setscheduler(0, os.SCHED_FIFO, os.sched_param(1))
        sender = self.router.socket(socket.AF_INET, socket.SOCK_DGRAM | socket.SOCK_NONBLOCK)
        sender.bind((self.router.id, 0))
        links = self.router.socket(socket.AF_NETLINK, socket.SOCK_RAW, socket.NETLINK_ROUTE)
        links.bind((0, RTMGRP_LINK))
        hops = {end.socket(socket.AF_INET, socket.SOCK_DGRAM): {} for end in self.ends}
        for receiver in hops:
            receiver.setsockopt(socket.IPPROTO_IP, IP_RECVTTL, 1)
            receiver.bind(("", PORT))

        sent, detections, flowing, deadline = [], [], False, time.time() + LONGEST
        while time.time() < deadline:
            ready = select.select([pipe, links, *hops], [], [], max(0, sent[-1] + INTERVAL - time.time()) if sent else 0)[0]
            if links in ready:
                kind, flags = struct.unpack_from("4xH18xI", links.recv(65536))
                detections += [time.time()] * (kind == RTM_NEWLINK and not flags & IFF_RUNNING)
            for receiver in hops.keys() & ready:
                data, ((_, _, ttl),), _, _ = receiver.recvmsg(64, 64)
                hops[receiver][int(data)] = 65 - struct.unpack("i", ttl)[0]
            if not flowing and all(hops.values()):
                flowing = True
                pipe.send("flowing")
            if ready == [pipe]:
                break
            if not ready:
                for end in self.ends:
                    with contextlib.suppress(OSError):
                        sender.sendto(b"%d" % len(sent), (end.id, PORT))
                sent.append(time.time())
        pipe.send([_flow([*sent, time.time()], each, detections) for each in hops.values()])
