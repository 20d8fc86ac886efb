# SPDX-License-Identifier: GPL-2.0-or-later
"""Sends packets through a topology, and reads their labels off each link."""

import contextlib
import os
import select
import socket
import struct
import threading
import time

from . import wait

ETH_P_ALL, ETH_P_MPLS = 0x0003, 0x8847
PROBE_PORT = 33434


def label_stack(frame):
    labels, at = [], 14
    bottom = struct.unpack_from("!H", frame, 12)[0] != ETH_P_MPLS
    while not bottom:
        (entry,) = struct.unpack_from("!I", frame, at)
        labels.append(entry >> 12)
        bottom, at = entry & 0x100, at + 4
    return labels


def _family(address):
    return socket.AF_INET6 if ":" in address else socket.AF_INET


def _own_address(node, like):
    return node.id6 if ":" in like else node.id


def ping(node, target, source=None, timeout=1, size=32):
    """Whether one ICMP echo from the node is answered."""
    ipv6 = ":" in target
    token = os.urandom(16).ljust(size, b"\0")
    protocol = socket.IPPROTO_ICMPV6 if ipv6 else socket.IPPROTO_ICMP
    request = struct.pack("!BBHI", 128 if ipv6 else 8, 0, 0, 0) + token
    total = sum(struct.unpack(f"!{len(request) // 2}H", request))
    request = request[:2] + struct.pack("!H", -total % 0xFFFF) + request[4:]

    with node.socket(_family(target), socket.SOCK_RAW, protocol) as icmp:
        if source:
            icmp.bind((source, 0))
        try:
            icmp.sendto(request, (target, 0))
        except OSError:
            return False
        deadline = time.monotonic() + timeout
        while select.select([icmp], [], [], max(0, deadline - time.monotonic()))[0]:
            reply = icmp.recv(65535)[0 if ipv6 else 20:]
            if reply[0] == (129 if ipv6 else 0) and token in reply:
                return True
    return False


def wait_ping(node, target, source=None, timeout=90):
    wait.until(lambda: ping(node, target, source), f"{node} to reach {target}", timeout)


@contextlib.contextmanager
def capture(nodes):
    """Gives a function that returns, for each node, the (interface, frame) pairs it has sent."""
    with contextlib.ExitStack() as stack:
        taps = {
            node: stack.enter_context(
                node.socket(socket.AF_PACKET, socket.SOCK_RAW, socket.htons(ETH_P_ALL))
            )
            for node in nodes
        }

        def sent():
            frames = {node: [] for node in taps}
            for node, tap in taps.items():
                while select.select([tap], [], [], 0)[0]:
                    frame, (interface, _, kind, *_) = tap.recvfrom(65535)
                    if kind == socket.PACKET_OUTGOING and interface.startswith("to-"):
                        frames[node].append((interface, frame))
            return frames

        yield sent


def trace(net, start, target, end, source=None):
    """
    Sends one UDP packet from `start` to the address `target`, which `end` owns.
    Returns [(node, labels it arrived with), ...], or None if it was not delivered.
    """
    token = os.urandom(16)
    with contextlib.ExitStack() as stack:
        sender = stack.enter_context(start.socket(_family(target), socket.SOCK_DGRAM))
        receiver = stack.enter_context(end.socket(_family(target), socket.SOCK_DGRAM))
        receiver.bind((target, PROBE_PORT))
        sender.bind((source or _own_address(start, target), 0))
        sent = stack.enter_context(capture(net.nodes.values()))
        try:
            sender.sendto(token, (target, PROBE_PORT))
        except OSError:
            return None
        if not select.select([receiver], [], [], max(1, wait.PATIENCE))[0] or receiver.recv(64) != token:
            return None
        frames = {node: [f for f in seen if token in f[1]] for node, seen in sent().items()}

    hops, node = [], start
    while frames[node]:
        interface, frame = frames[node].pop(0)
        node = net.nodes[interface[len("to-"):]]
        hops.append((node.name, label_stack(frame)))
    return hops


def wait_trace(net, start, target, end, expected, source=None, timeout=90):
    """The expected hops may be a function, for labels that are not known yet."""
    def arrives():
        hops, wanted = trace(net, start, target, end, source), expected() if callable(expected) else expected
        assert hops == wanted, f"{hops}, not {wanted}"
        return True

    wait.until(arrives, f"packets from {start} to {target} to take their path", timeout)


def path(hops):
    return hops and [name for name, _ in hops]


class Stream:
    """Numbered UDP packets to some addresses in turn, while its "with" block runs."""

    LONGEST = 900

    def __init__(self, start, targets, end, source=None, interval=0.01, port=PROBE_PORT + 1):
        self.targets = [targets] if isinstance(targets, str) else list(targets)
        self.interval, self.port = interval, port
        family = _family(self.targets[0])
        self.sender = start.socket(family, socket.SOCK_DGRAM)
        self.sender.bind((source or _own_address(start, self.targets[0]), 0))
        self.receiver = end.socket(family, socket.SOCK_DGRAM)
        self.receiver.bind(("", port))
        self.sent_at = []
        self.received = set()
        self.stopping = threading.Event()
        self.thread = threading.Thread(target=self._run, daemon=True)

    def _drain(self, timeout=0):
        while select.select([self.receiver], [], [], timeout)[0]:
            self.received.add(int(self.receiver.recv(64)))

    def _run(self):
        deadline = time.monotonic() + self.LONGEST
        while not self.stopping.wait(self.interval) and time.monotonic() < deadline:
            for target in self.targets:
                with contextlib.suppress(OSError):
                    self.sender.sendto(b"%d" % len(self.sent_at), (target, self.port))
                self.sent_at.append(time.monotonic())
                self._drain()

    def wait_sent(self, count):
        goal = len(self.sent_at) + count
        wait.until(lambda: len(self.sent_at) >= goal, f"{count} more packets to be sent")

    def wait_flowing(self, timeout=90):
        """Waits until two rounds of packets sent from now on have arrived."""
        first, span = len(self.sent_at), 2 * len(self.targets)

        def flowing():
            last = len(self.sent_at) - 1
            return last - span >= first and self.received >= set(range(last - span, last))

        wait.until(flowing, "packets to arrive", timeout)

    def __enter__(self):
        self.thread.start()
        self.wait_flowing()
        return self

    def stop(self):
        self.stopping.set()
        self.thread.join()

    def __exit__(self, *exception):
        self.stop()
        self._drain(0.2)
        self.sender.close()
        self.receiver.close()

    @property
    def lost(self):
        """How many were lost, from the first that arrived."""
        return len(self.sent_at) - min(self.received) - len(self.received)

    @property
    def longest_outage(self):
        """In seconds, for any target: from the last packet before a loss to the first after it."""
        step, longest = len(self.targets), 0
        for target in range(step):
            arrived = sorted(number for number in self.received if number % step == target)
            for before, after in zip(arrived, arrived[1:]):
                if after - before > step:
                    longest = max(longest, self.sent_at[after] - self.sent_at[before])
        return longest
