# SPDX-License-Identifier: GPL-2.0-or-later
"""
One real router, r, that protects a scripted neighbor. Large tables are cheap here. No neighbor
forwards, so a packet's fate is read where it leaves r.

    src - r - n      The FECs go through n, whose next hop is the merge point.
          |-- b      The bypass, to the merge point and from there back to n
          `-- c      Another way to the merge point
"""

import contextlib
import multiprocessing
import os
import select
import socket
import struct
import time

from ..kit import packets, wait, wire
from ..kit.config import explicit_path, extensions
from ..kit.net import Net
from ..kit.peer import Peer
from ..kit.zapi import Daemon, host_route

MERGE, BORDER = "10.0.0.9", "192.0.2.7"
# The DWLs of n and the merge point, and the first labels of the FECs: DWLs, n's and the merge point's
N_LABEL, MERGE_LABEL, DWLS, THEIRS, MERGED = 200002, 200009, 210000, 500000, 700000
BFD = "bfd\n profile slow\n  detect-multiplier 15\n exit\nexit\n"
CONFIG = BFD + extensions(
    "domain-wide-labels", "range 200000 399999", "exit", "external-prefixes", "install-routes", "exit",
    "next-nexthop", "exit",
    *explicit_path("round", f"{MERGE} loose"), "source-route round", "path round", "exit",
    *explicit_path("back", f"{MERGE} loose", "10.0.0.2 loose"), "source-route back", "path back", "exit",
)
PATIENCE, SECOND_METRICS = 900, 2000000


def ip_packet(target, payload, ttl=64):
    udp = struct.pack("!HHHH", 9, packets.PROBE_PORT, 8 + len(payload), 0) + payload
    header = struct.pack("!BBHIBBH4s4s", 0x45, 0, 20 + len(udp), 0x4000, ttl, 17, 0, wire.packed("10.1.4.5"), wire.packed(target))
    checksum = -sum(struct.unpack("!10H", header)) % 0xFFFF
    return header[:10] + struct.pack("!H", checksum) + header[12:] + udp


class Quiet(Peer):
    """It keeps only the labels that it is told to watch, and counts nothing else."""

    watched = ()

    def _read_pdu(self, data, number, answers):
        if not self.operational or wire.fec("198.18.255.255/32") in data or any(each in data for each in self.watched):
            super()._read_pdu(data, number, [])
        at = 0
        while at < len(data):
            end = at + 4 + struct.unpack_from("!H", data, at + 2)[0]
            answers += [b"\4\3" + data[at + 2:end]] * (data[at:at + 2] == b"\4\2")
            at = end

    def sync(self, timeout=PATIENCE):
        super().sync(timeout)


class LonePlr(Net):
    def __init__(self, name, bfd=False):
        super().__init__(name)
        self.router("r", CONFIG if bfd else CONFIG[len(BFD):], ("staticd", "ldpd", *["bfdd"] * bfd))
        if bfd:
            self.router("n", BFD + "bfd\n peer 10.1.1.1 interface to-r\n  profile slow\n exit\nexit\n", ("bfdd",))
        else:
            self.host("n")
        for name in ("b", "c", "src"):
            self.host(name)
        for name in ("n", "b", "c", "src"):
            self.link("r", name, ldp=name != "src")
        self.stack = contextlib.ExitStack()
        self.addresses, self.kind = [], "plain"

    def before_routers(self):
        self.r.gear.net.daemons_options["zebra"] = "-M dplane_fpm_nl"
        self.r.sysctl("net.mpls.platform_labels", 400000)
        self.n.ip("route replace default via 10.1.1.1")

    def __enter__(self):
        super().__enter__()
        self.peers = {name: Quiet(self.nodes[name], dual_stack=False) for name in "nbc"}
        for peer in self.peers.values():
            self.stack.callback(peer.stop)
        self.igp = self.stack.enter_context(Daemon(self.r))
        self.ifindex = {link["ifname"][3:]: link["ifindex"] for link in self.r.ip_json("link")}
        self.mac = bytes.fromhex(self.r.ip_json("link show to-src")[0]["address"].replace(":", ""))
        self.taps = {name: self.stack.enter_context(self.tap(name)) for name in "nbc"}
        self.sender = self.stack.enter_context(self.src.socket(socket.AF_PACKET, socket.SOCK_RAW))
        for name in "bc":
            self.connect(name)
        self.route([MERGE], "b")
        self.route([self.n.id, BORDER], "n")
        return self

    def __exit__(self, *exception):
        self.stack.close()
        super().__exit__(*exception)

    def tap(self, name):
        tap = self.nodes[name].socket(socket.AF_PACKET, socket.SOCK_RAW, socket.htons(packets.ETH_P_ALL))
        tap.setblocking(False)
        return tap

    # The control plane

    def route(self, addresses, name):
        self.igp.add(addresses, self.peers[name].address, ifindex=self.ifindex[name])

    def connect(self, name):
        peer = self.peers[name].connect(wire.EXTERNAL_CAPABILITY)
        peer.send(wire.mapping(f"{MERGE}/32", MERGE_LABEL))
        if name == "n":
            peer.send(wire.mapping(f"{peer.id}/32", N_LABEL), self.mapping(BORDER, 90000, 90001))
            self.map_fecs("n")

    @staticmethod
    def mapping(address, label, merged=None, via=None):
        tuples = wire.tuples((merged, MERGE)) if merged else b""
        return wire.message(wire.MAPPING, wire.fec(f"{address}/32"), wire.label(label), wire.via(via), tuples)

    def labels(self, number):
        """The neighbor's label for a FEC, and the merge point's."""
        return (DWLS + number,) * 2 if self.kind == "dwl" else (THEIRS + number, MERGED + number)

    def map_fecs(self, name):
        tlvs = self.mapping("1.2.3.4", 0xABCDE, 0xABCDE, BORDER if self.kind == "external" else None)
        parts = tlvs.replace(bytes([1, 2, 3, 4]), b"|").replace(struct.pack("!I", 0xABCDE), b"|").split(b"|")
        fields = ([wire.packed(address), *(struct.pack("!I", label) for label in self.labels(number))][:len(parts) - 1] + [b""]
                  for number, address in enumerate(self.addresses))
        self.peers[name].send_many(b"".join(part + field for part, field in zip(parts, each)) for each in fields)

    def load(self, count, kind="plain", samples=(0, -1)):
        """Gives n so many FECs, and opens its session. Only the samples' local labels will be known."""
        self.addresses, self.kind = [host_route(number + 1) for number in range(count)], kind
        self.peers["c"].watched = [wire.prefix_element(f"{self.addresses[number]}/32") for number in samples]
        if kind != "external":
            self.route(self.addresses, "n")
        self.connect("n")

    def local_label(self, number):
        prefix = f"{self.addresses[number]}/32"
        key = (prefix, BORDER) if self.kind == "external" else prefix
        labels = self.peers["c"].labels
        return wait.until(lambda: labels.get(key, 0) >= (DWLS if self.kind == "dwl" else 16) and labels[key], "a label", PATIENCE)

    def protect(self, *lines):
        self.r.extensions(f"protect neighbor {self.n.id}", "bypass source-route round", "bypass source-route back", *lines)

    def state(self):
        return next(iter(self.r.show("mpls ldp protection summary")["neighbor"]), {})

    def wait_armed(self, timeout=60):
        def armed():
            row = self.state()
            assert row.get("state") == "ready" and row["prepared"] >= len(self.addresses) + 2 and row["switch"] == "one-step", row
            return self.routes(self.addresses[-1])[1]

        wait.until(armed, "the repairs", timeout)

    def routes(self, address):
        """The kernel's first route and its second, each {} if there is none"""
        found = {route["metric"] >= SECOND_METRICS: route for route in self.r.ip_json(f"route show {address}")}
        return found.get(False, {}), found.get(True, {})

    @contextlib.contextmanager
    def down(self, name):
        self.nodes[name].ip("link set to-r down")
        try:
            yield
        finally:
            self.nodes[name].ip("link set to-r up", f"route replace default via {self.nodes[name].ports['r'].far.address}")

    # Packets

    def frame(self, packet, label=None, ttl=64):
        header = self.mac + bytes.fromhex("020000000001")
        return header + (struct.pack("!HI", packets.ETH_P_MPLS, label << 12 | 0x100 | ttl) if label else b"\x08\0") + packet

    def arrivals(self):
        for name, tap in self.taps.items():
            with contextlib.suppress(BlockingIOError):
                while True:
                    yield name, tap.recv(2048)

    def send(self, target, label=None, ttl=64, size=16):
        """Returns the neighbor that got the packet, and its frame, or None."""
        token = os.urandom(16)
        list(self.arrivals())
        self.sender.sendto(self.frame(ip_packet(target, token.ljust(size), ttl), label, ttl), ("to-r", 0))
        while select.select(self.taps.values(), [], [], 0.3 * wait.PATIENCE)[0]:
            for name, frame in self.arrivals():
                if token in frame:
                    return name, frame
        return None

    def fate(self, target, label=None, **options):
        name, frame = self.send(target, label, **options) or (None, None)
        return name and (name, packets.label_stack(frame))

    @contextlib.contextmanager
    def stream(self, flows, interval=0.004):
        """
        Sends numbered packets to each (target, label) in turn, from a process that nothing
        keeps waiting. Gives a list, which at the end has for each flow the (time, neighbor or
        None) of each packet, and then the times at which BFD told n that it was down.
        """
        here, there = multiprocessing.Pipe()
        process = multiprocessing.get_context("fork").Process(target=self._stream, args=(flows, interval, there))
        process.start()
        results = []
        try:
            here.recv()
            yield results
        finally:
            here.send("stop")
            results += here.recv()
            process.join()

    def _stream(self, flows, interval, pipe):
        os.sched_setscheduler(0, os.SCHED_FIFO, os.sched_param(1))
        starts = [self.frame(ip_packet(target, b"flow" + bytes(8)), label)[:-8] for target, label in flows]
        sent, bfd, deadline = [[] for _ in flows], [], time.monotonic() + PATIENCE
        list(self.arrivals())
        while time.monotonic() < deadline:
            stop = select.select([pipe], [], [], interval)[0]
            now = time.monotonic()
            for name, frame in self.arrivals():
                if frame[-12:-8] == b"flow":
                    flow, number = struct.unpack("!II", frame[-8:])
                    sent[flow][number][1] = name
                elif name == "n" and frame[26:30] + frame[36:38] == b"\x0a\1\1\1\x0e\xc8" and frame[43] >> 6 == 1:
                    bfd.append(now - interval)
            if stop:
                # The kernel may have left the last packets to a thread that this process keeps waiting.
                if all(flow[-1][1] for flow in sent) or not select.select(self.taps.values(), [], [], 0.3 * wait.PATIENCE)[0]:
                    break
                continue
            for flow, start in enumerate(starts):
                self.sender.sendto(start + struct.pack("!II", flow, len(sent[flow])), ("to-r", 0))
                sent[flow].append([time.monotonic(), None])
            if len(sent[0]) == 5:
                pipe.send("flowing")
        pipe.send([*sent, bfd])
