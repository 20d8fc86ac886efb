# SPDX-License-Identifier: GPL-2.0-or-later
"""One real router and its four scripted neighbours, at the edge of a made-up area whose routers all have DWLs."""

import collections
import contextlib
import heapq
import math
import random
import time

from ..kit import lsdb, wait, wire
from ..kit.config import feature
from ..kit.lsdb import LINK, PORT, PREFIX, ROUTER, SELF, record
from ..kit.testbed import testbed
from ..kit.zapi import Daemon, host_route
from .rig import Rig

FIRST, BASE = 1000, 500000
DWLS = feature("domain-wide-labels", "range 400000 599999", "derive 10.0.0.0/24 base 400000", f"derive 172.16.0.0/16 base {BASE}")


def loopback(node):
    return f"10.0.0.{node}" if node < FIRST else host_route(node - FIRST)


class Area(Rig):
    """Its routers are a grid with random metrics, numbered from FIRST. The neighbours join its first row."""

    def __init__(self, router, neighbors, count):
        super().__init__(router, None, [])
        self.neighbors, self.nodes = neighbors, range(FIRST, FIRST + count)
        self.ospf = Daemon(router, "OSPF")
        side, chance = math.isqrt(count), random.Random(1)
        pairs = [(node, node + 1) for node in self.nodes[:-1] if (node - FIRST + 1) % side]
        pairs += [(node, node + side) for node in self.nodes[:-side]]
        for place, peer in enumerate(neighbors):
            pairs += [(1, peer.host.number), (peer.host.number, FIRST + place * side // len(neighbors))]
        self.links = collections.defaultdict(dict)
        for one, other in pairs:
            self.links[one][other] = self.links[other][one] = chance.randint(10, 30)
        self.distant = pairs[len(pairs) // 3]

    def first_hops(self):
        found, queue = {}, [(cost, far, far) for far, cost in self.links[1].items()]
        heapq.heapify(queue)
        while queue:
            distance, node, first = heapq.heappop(queue)
            if node not in found and node != 1:
                found[node] = first
                for far, cost in self.links[node].items():
                    heapq.heappush(queue, (distance + cost, far, first))
        return found

    def flood(self):
        ports = {peer.host.number: peer.port for peer in self.neighbors}
        indexes = {link["ifname"]: link["ifindex"] for link in self.router.ip_json("link")}
        records = [record(PORT, 1, far, indexes[port.far.name]) for node, port in ports.items() for far in (0, node)]
        for node, links in self.links.items():
            records += [record(kind, node, prefix=f"{loopback(node)}/32") for kind in (SELF if node == 1 else ROUTER, PREFIX)]
            for far, cost in links.items():
                own = ports[far].far if node == 1 else ports[node] if far == 1 else None
                records.append(record(LINK, node, far, cost, own and f"{own.address}/32"))
        self.ospf.send_extension(*lsdb.messages(records))

    def converge(self):
        hops = self.first_hops()
        for peer in self.neighbors:
            self.ospf.add([loopback(node) for node, first in hops.items() if first == peer.host.number], peer.address)
            labels = {node: 400000 + node if node < FIRST else BASE + node - FIRST for node in self.links}
            peer.send_many(wire.mapping(f"{loopback(node)}/32", label) for node, label in labels.items())
        self.flood()
        self.wait_idle()

    def wait_improved(self):
        """Dynamic paths are computed again when the topology has been still for three seconds."""
        still = time.monotonic() + 3.5
        wait.until(lambda: time.monotonic() > still, "the topology to have been still")
        self.wait_idle()

    def change_distant_metric(self, times=5, settle=None):
        """Gives ldpd's CPU seconds for one change."""
        one, other = self.distant
        start = self.cpu()
        for _ in range(times):
            self.links[one][other] += 7
            self.flood()
            (settle or self.wait_idle)()
        return (self.cpu() - start) / times


@contextlib.contextmanager
def area(count, config):
    with testbed(f"area{time.monotonic_ns()}", DWLS + config, peers="abcd", daemons=("ldpd",)) as (router, peers):
        for peer in peers:
            peer.connect()
        running = Area(router, peers, count)
        running.converge()
        yield running
