# SPDX-License-Identifier: GPL-2.0-or-later
"""
A seeded walk of well-formed messages, session flaps, route changes and commits, at every stage of
a session. ldpd must live through it, and keep nothing afterwards. The sanitizers judge the rest.
"""

import random

import pytest

from .kit import cr, pw, wait, wire
from .kit.testbed import testbed
from .kit.wire import message
from .kit.zapi import Daemon

pytestmark = [pytest.mark.ldpd]

STEPS = 1500
ADDRESSES = [f"203.0.113.{n}" for n in range(1, 4)]
AIIS = ["65000:192.0.2.9:1", "65000:192.0.2.1:2", "65000:192.0.2.2:3"]
CAPABILITIES = [0x3F03, 0x3F04, 0x3F05]
BLOCKS = {
    "external-prefixes": ["install-routes"],
    "domain-wide-labels": ["range 20000 29999"],
    "cr-ldp": ["lsp own", "path out", "bandwidth 4000", "destination 198.51.100.1/32"],
    "next-nexthop": ["advertise on-request"],
    "protect neighbor any": ["bypass auto"],
    "pseudowire-routing": ["switching-point 65000:192.0.2.5", "pseudowire p", f"local-aii {AIIS[2]}", f"remote-aii {AIIS[0]}"],
    "explicit-path out": [f"index 1 address {ADDRESSES[0]} loose"],
}
CONFIG = """
    interface to-b
     link-params
      enable
      max-bw 1250000
      max-rsv-bw 1000
     exit-link-params
    exit
    mpls ldp
     address-family ipv4
      discovery targeted-hello accept
     exit-address-family
    exit
"""


@pytest.fixture(scope="module")
def bed():
    with testbed(__name__, CONFIG, targeted="c") as running:
        yield running


class Walk:
    def __init__(self, router, peers, igp, seed):
        self.router, self.peers, self.igp, self.dice = router, peers, igp, random.Random(seed)

    def commit(self, *lines):
        with self.router.vty_session("configure terminal", "ldp-extensions", *lines, "end", daemon="mgmtd"):
            pass

    def reconfigure(self):
        block = self.dice.choice(list(BLOCKS))
        self.commit(*self.dice.choice([[block, *BLOCKS[block]]] * 3 + [[f"no {block}"], ["state-limit 3"], ["no state-limit"]]))

    def flap(self, peer):
        """Something happens at one stage of the new session, which may end there."""
        dice, stage = self.dice, self.dice.randrange(4)
        offered = [each for each in (wire.AII_CAPABILITY, wire.LM_CAPABILITY, wire.EXTERNAL_CAPABILITY, wire.DYNAMIC_CAPABILITY)
                   if dice.random() < 0.8]
        peer.open()
        greeting = [peer.init(*offered, max_pdu=dice.choice((0, 256))), message(wire.KEEPALIVE),
                    wire.addresses(peer.address, peer.id)]
        for number, each in enumerate(greeting):
            if number == stage:
                dice.choice((self.reconfigure, self.reroute))()
            peer.send(each)
        peer.operational = True

    def reroute(self):
        address = self.dice.choice(ADDRESSES)
        if self.dice.random() < 0.7:
            self.igp.add([address], self.dice.choice(self.peers).address)
        else:
            self.igp.delete([address])

    def answer(self, peer):
        """To something that the router has sent"""
        dice = self.dice
        with peer.changed:
            recent = [m for m in peer.history[-30:] if m.kind in (wire.REQUEST, wire.MAPPING)]
        if not recent:
            return wire.withdraw("192.0.2.1/32")
        cause = dice.choice(recent)
        if cause.kind == wire.MAPPING:
            return cause.release(cause.label)
        if cause.get(wire.LSPID):
            return dice.choice([cr.mapping(cause, dice.randint(500, 502))] * 3 + [cr.refusal(cause, cr.NO_RESOURCE)])
        return message(wire.NOTIFICATION, wire.status(wire.NO_ROUTE, cause.id, wire.REQUEST))

    def say(self, peer):
        dice = self.dice
        prefix, via = f"{dice.choice(ADDRESSES)}/32", dice.choice([None, *ADDRESSES])
        label, number, fec = dice.choice((500, 501, 20001, 20002)), dice.randint(1, 4), pw.element(*dice.sample(AIIS, 2))
        route = [self.router.id, *dice.choice([[], [dice.choice(self.peers).id], ["~" + ADDRESSES[0]]])]
        strength = dice.randrange(8)
        lm = wire.tlv(wire.FEC, "c0 0001 04", wire.packed(dice.choice(ADDRESSES)))
        peer.send(dice.choice([
            wire.mapping(prefix, label, via), wire.mapping(prefix, label), wire.withdraw(prefix, dice.choice((None, label))),
            message(wire.MAPPING, lm, wire.label(label)), message(wire.WITHDRAW, lm),
            message(dice.choice((wire.WITHDRAW, wire.RELEASE)), wire.WILDCARD, wire.label(dice.choice((None, label)))),
            cr.request(route, cr.traffic(dice.choice((300, 800))), cr.priority(strength, strength), number=number, id=label),
            cr.request(route, number=number), cr.withdraw(None, number), cr.release(None, number), cr.abort(label, number),
            pw.addresses(dice.choice(("default", "65000:192.0.2.1/64", "65000:192.0.2.9/64")),
                         kind=dice.choice((wire.ADDRESS, wire.ADDRESS, wire.ADDRESS_WITHDRAW))),
            pw.mapping(fec, label), pw.mapping(fec, label), pw.withdraw(fec), pw.release(fec), pw.notification(fec, number),
            message(wire.REQUEST, wire.tlv(wire.FEC, fec)),
            message(dice.choice((wire.WITHDRAW, wire.RELEASE, wire.REQUEST)), wire.tlv(wire.FEC, "05 81 02 7fff")),
            message(wire.CAPABILITY, wire.capability(dice.choice(CAPABILITIES), dice.random() < 0.7)),
            *[self.answer(peer)] * 5,
        ]))

    def step(self):
        peer, chance = self.dice.choice(self.peers), self.dice.random()
        if peer.closed or chance < 0.01:
            self.flap(peer)
        elif chance < 0.03:
            self.reconfigure()
        elif chance < 0.08:
            self.reroute()
        elif chance < 0.15:
            self.router.vty(f"show mpls ldp {self.dice.choice(('cr-lsps', 'pseudowires', 'domain-wide-labels', 'protection'))}")
        else:
            self.say(peer)


@pytest.mark.parametrize("seed", range(1, 4))
def test_walk(bed, seed):
    router, peers = bed
    processes = router.pids("ldpd")
    with Daemon(router) as igp:
        walk = Walk(router, peers, igp, seed)
        for block, lines in BLOCKS.items():
            walk.commit(block, *lines)
        for peer in peers:
            walk.flap(peer)
        for _ in range(STEPS):
            walk.step()

    for peer in peers:
        peer.connect().close()
    walk.commit("cr-ldp", "no lsp own")
    wait.equal(lambda: router.show("mpls ldp cr-lsps")["segment"], [], 10)
    wait.equal(lambda: router.show("mpls ldp pseudowires").get("switched", []), [], 10)
    router.configure("no ldp-extensions")
    assert router.pids("ldpd") == processes
