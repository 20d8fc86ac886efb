# SPDX-License-Identifier: GPL-2.0-or-later
"""
Stock and patched ldpd get the same seeded events, from peers that answer late, and must leave
the peers holding the same. Where they are meant to differ, the patched one is held to the rule.
"""

import itertools
import random

import pytest

from .kit import wait, wire
from .kit.testbed import testbed
from .kit.zapi import Daemon, host_route

pytestmark = [pytest.mark.ldpd]

# The second half of the seeds has ordered control.
SEEDS, ORDERED, STEPS = range(1, 13), range(7, 13), 40
# The first peer's address too, on an interface that has no LDP
OUTSIDE = "10.9.9.2"
ROUTED = [f"203.0.113.{n}" for n in range(1, 5)]
OWN = [f"192.0.2.{n}" for n in range(1, 3)]
IPV4 = ("mpls ldp", "address-family ipv4")
MARKERS = itertools.count(1)


class Run:
    def __init__(self, router, peers, igp):
        self.router, self.peers, self.igp = router, peers, igp
        self.routes, self.own, self.explicit_null, self.events = {}, set(), False, []

    def connect(self, peer):
        peer.connect()
        peer.releases = False
        if peer is self.peers[0]:
            peer.exchange(wire.addresses(OUTSIDE))

    def settle(self):
        """A new route has reached the router's table, and each peer has had its answers."""
        marker = host_route(next(MARKERS))
        self.igp.add([marker], self.peers[0].address)
        wait.until(lambda: self.router.bindings(f"{marker}/32"), "the marker", 10)
        for peer in self.peers:
            peer.sync()

    def step(self, dice):
        peer, address, own = dice.choice(self.peers[:2]), dice.choice(ROUTED), dice.choice(OWN)
        event = dice.choice(("route", "route", "outside", "unroute", "own", "map", "map", "map", "withdraw", "wildcard",
                             "null", "answer", "flap"))
        if event == "flap":
            self.connect(peer)
        elif event == "outside":
            self.routes[address] = OUTSIDE
            self.igp.add([address], OUTSIDE)
        elif event == "route":
            self.routes[address] = peer
            self.igp.add([address], peer.address)
        elif event == "unroute" and self.routes.pop(address, None):
            self.igp.delete([address])
        elif event == "own":
            self.router.ip(f"address {'delete' if own in self.own else 'add'} {own}/32 dev lo")
            self.own ^= {own}
            wait.equal(lambda: f"{own}/32" in self.router.show("ip route connected", "zebra"), own in self.own, 10)
        elif event == "map":
            peer.send(wire.mapping(f"{address}/32", dice.randint(100, 103)))
        elif event == "withdraw":
            peer.send(wire.withdraw(f"{address}/32"))
        elif event == "wildcard":
            peer.send(wire.message(wire.WITHDRAW, wire.WILDCARD, wire.label(dice.choice((None, 100, 101)))))
        elif event == "null":
            self.toggle_null()
        elif event == "answer":
            for each in (peer, self.peers[2]):
                each.answer_late()
        self.events.append(f"{event} {peer.id} {own if event == 'own' else address}")
        self.settle()

    def toggle_null(self):
        self.explicit_null ^= True
        line = "no " * (not self.explicit_null) + "label local advertise explicit-null"
        with self.router.vty_session("configure terminal", *IPV4, line, "end"):
            pass

    def finish(self, ordered):
        while any([peer.answer_late() for peer in self.peers]):
            self.settle()
        prefixes = [f"{address}/32" for address in ROUTED + OWN]
        null = 0 if self.explicit_null else wire.IMPLICIT_NULL
        received = {prefix: self.router.remote_labels(prefix) for prefix in prefixes}
        right = {f"{address}/32": null for address in self.own}
        for address, way in self.routes.items():
            if way is OUTSIDE or not ordered or way.id in received[f"{address}/32"]:
                right[f"{address}/32"] = null if way is OUTSIDE else 16
        result = {
            # Ordered control tells a next hop nothing, and the last peer is never one.
            "held": [{key: min(label, 16) for key, label in peer.labels.items() if key in prefixes}
                     for peer in self.peers[2 * ordered:]],
            "events": self.events,
            "received": received,
            "right": right,
        }
        self.router.ip(*(f"address delete {address}/32 dev lo" for address in self.own))
        if self.explicit_null:
            self.toggle_null()
        return result


def results(variant):
    found = {}
    with testbed(f"{__name__}_{variant}", variant=variant) as (router, peers):
        router.ip("link add outside up type bridge", "address add 10.9.9.1/24 dev outside")
        for seed in SEEDS:
            if seed == ORDERED[0]:
                router.configure("mpls ldp", "ordered-control")
            with Daemon(router) as igp:
                run, dice = Run(router, peers, igp), random.Random(seed)
                for peer in peers:
                    run.connect(peer)
                for _ in range(STEPS):
                    run.step(dice)
                found[seed] = run.finish(seed in ORDERED)
            wait.until(lambda: "isis" not in router.vty("show ip route summary", "zebra"), "the routes to go", 10)
    return found


@pytest.fixture(scope="module")
def both():
    return results("stock"), results("install")


@pytest.mark.parametrize("seed", SEEDS)
def test_the_same_mappings_are_kept(both, seed):
    assert both[1][seed]["received"] == both[0][seed]["received"]


@pytest.mark.parametrize("seed", SEEDS)
def test_the_peers_hold_the_same_or_what_is_right(both, seed):
    """
    The intended differences are stock's faults after a late Release: it loses a mapping that was
    waiting for one, or keeps a null label that has changed. Under ordered control it also keeps
    a mapping whose next hop has withdrawn its own. So a difference must be in our favor.
    """
    stock, patched = (each[seed] for each in both)
    for theirs, ours in zip(stock["held"], patched["held"]):
        assert ours == patched["right"], f"stock left {theirs}, after {patched['events']}"
