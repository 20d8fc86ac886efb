# SPDX-License-Identifier: GPL-2.0-or-later
"""One router on a LAN of scripted peers that only count, and a meter on its ldpd."""

import collections
import contextlib
import itertools
import re
import struct
import types
from pathlib import Path

from ..kit import wait, wire
from ..kit.net import Net
from ..kit.peer import Peer
from ..kit.speaker import MARKER
from ..kit.zapi import Daemon

MARKER_FEC = wire.fec(MARKER)
PATIENCE = 900


class Counter(Peer):
    """Counts what it is sent, and releases what is withdrawn. With `keep`, it keeps it too."""

    def __init__(self, host, number, targeted):
        port = host.ports["r"]
        self.counts = collections.Counter()
        self.keep = False
        alias = types.SimpleNamespace(address=f"10.1.1.{number}", address6=None, far=port.far)
        super().__init__(
            types.SimpleNamespace(id=f"10.0.0.{number}", ports={"r": alias}, socket=host.socket), False, targeted
        )

    def _read_pdu(self, data, number, answers):
        at = 0
        while at < len(data):
            kind, length = struct.unpack_from("!HH", data, at)
            whole, at = data[at:at + 4 + length], at + 4 + length
            self.counts[kind] += 1
            if kind == wire.WITHDRAW:
                answers.append(b"\4\3" + whole[2:])
            elif self.keep or kind == wire.INIT or (kind == wire.RELEASE and MARKER_FEC in whole):
                self.inbox.append(wire.Message(kind, int.from_bytes(whole[4:8], "big"), whole[8:], number))

    def sync(self, timeout=PATIENCE):
        super().sync(timeout)


class Rig:
    def __init__(self, router, host, peers):
        self.router, self.host, self.peers = router, host, peers
        self.igp = Daemon(router)
        self.pids = router.pids("ldpd")
        self.zebra = router.pids("zebra")
        self.seconds, self.zebra_seconds = {}, {}

    def cpu(self, pids=None):
        tasks = [task for pid in pids or self.pids for task in Path(f"/proc/{pid}/task").iterdir()]
        if (tasks[0] / "schedstat").exists():
            return sum(int((task / "schedstat").read_text().split()[0]) for task in tasks) / 1e9
        return sum(sum(map(int, (task / "stat").read_text().split(") ")[1].split()[11:13])) for task in tasks) / 100

    def megabytes(self, field="VmHWM", pids=None):
        texts = [Path(f"/proc/{pid}/status").read_text() for pid in pids or self.pids]
        return sum(int(re.search(rf"{field}:\s+(\d+)", text)[1]) for text in texts) / 1024

    def wait_idle(self):
        """Until neither zebra nor ldpd has done any real work between two looks."""
        pids, looks = self.pids + self.router.pids("zebra"), [-1] * 3

        def idle():
            looks.append(self.cpu(pids))
            return looks[-1] - looks[-4] < 0.01

        wait.until(idle, "the router to be idle", PATIENCE)

    @contextlib.contextmanager
    def phase(self, name, kind=None, count=0, to=None):
        """Times the block, and all that follows until the peers have had so many messages of a kind."""
        goals = [(peer, peer.counts[kind] + count) for peer in to or self.peers]
        start, zebra_start = self.cpu(), self.cpu(self.zebra)
        yield
        wait.until(lambda: all(peer.counts[kind] >= goal for peer, goal in goals), f"{name} to end", PATIENCE)
        for peer in self.peers:
            peer.sync()
        self.wait_idle()
        self.seconds[name] = self.cpu() - start
        self.zebra_seconds[name] = self.cpu(self.zebra) - zebra_start

    def result(self):
        zebra = {"zebra": sum(map(self.zebra_seconds.get, self.seconds)), "zebra memory": self.megabytes(pids=self.zebra)}
        return {**self.seconds, "cpu": sum(self.seconds.values()), "memory": self.megabytes(), **zebra}


_names = itertools.count()


@contextlib.contextmanager
def rig(variant, config="", peers=4, capabilities=(), targeted=False, daemons=("ldpd",)):
    net = Net(f"rig{next(_names)}", forwarding=False)
    config += "\nmpls ldp\n address-family ipv4\n  discovery targeted-hello accept\n exit-address-family\nexit\n"
    router = net.router("r", config, daemons=daemons, variant=variant)
    host = net.host("lan", number=250)
    net.link("r", "lan", ldp=not targeted)
    with net, contextlib.ExitStack() as stack:
        host.ip(*(f"address add 10.1.1.{number}/24 dev to-r" for number in range(2, 2 + peers)))
        counters = [Counter(host, number, targeted) for number in range(2, 2 + peers)]
        for counter in counters:
            stack.callback(counter.stop)
            counter.connect(*capabilities)
        yield Rig(router, host, counters)
