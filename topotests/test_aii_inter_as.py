# SPDX-License-Identifier: GPL-2.0-or-later
"""
A pseudowire across two autonomous systems, which share no IGP. The border routers switch it.

    ce1 - tpe1 - spe1 - asbr1 | asbr2 - spe2 - tpe2 - ce2
"""

import pytest

from .kit import packets, wait
from .kit.scopes import configured
from .topologies.aii_bgp import AiiNet, access, aii, bgp, site

pytestmark = [pytest.mark.ldpd, pytest.mark.ospfd, pytest.mark.bgpd]


def two_systems(name):
    net = AiiNet(name)
    sides = [(net.spe(f"spe{n}", 65000 + n), net.spe(f"asbr{n}", 65000 + n)) for n in (1, 2)]
    net.link("asbr1", "asbr2", igp=False)
    for n, (spe, asbr) in enumerate(sides, 1):
        far = asbr.ports[f"asbr{3 - n}"].far
        net.link(spe.name, asbr.name)
        net.tpe(n, spe).config = access(n, spe)
        spe.config += bgp(spe, 65000 + n, (asbr.id, 65000 + n))
        asbr.config += bgp(asbr, 65000 + n, (spe.id, 65000 + n, "next-hop-self"), (far.address, 65003 - n))
        asbr.config += f"ip route {far.node.id}/32 {far.address}\n"
        asbr.daemons += ("staticd",)
    net.join(1, 2)
    return net


@pytest.fixture(scope="module")
def net():
    with two_systems(__name__) as running:
        running.wait_converged()
        yield running


def crosses(net):
    hops = wait.until(lambda: packets.trace(net, net.ce1, site(2), net.ce2, site(1)), "a frame to cross", 120)
    assert [(name, len(labels)) for name, labels in hops] == [
        ("tpe1", 0), ("spe1", 1), ("asbr1", 1), ("asbr2", 1), ("spe2", 1), ("tpe2", 1), ("ce2", 0),
    ]
    for name, labels in hops[1:-2]:
        assert labels[0] in [s["localLabel"] for s in net.nodes[name].row("pseudowires", "switched")["segment"]]


def paths(router):
    return {(row["prefix"], row["nextHop"], row["path"]) for row in router.show("bgp l2vpn mspw", "bgpd")["routes"]}


def test_frames_cross_the_border(net):
    crosses(net)
    assert paths(net.spe2) == {(f"{aii(1)}/64", net.asbr2.id, "65001"), (f"{aii(2)}/64", net.spe2.id, "")}


def test_by_an_aggregate(net):
    def prefixes():
        return {prefix for prefix, *_ in paths(net.spe2)} - {f"{aii(2)}/64"}

    with configured(net.spe1, "ldp-extensions; pseudowire-routing", f"aggregate {aii(0)}/63"):
        wait.equal(prefixes, {f"{aii(0)}/63"})
        net.tpe2.stop("ldpd")
        net.tpe2.start("ldpd")
        crosses(net)
        net.tpe1.stop("ldpd")
        wait.equal(prefixes, set())
