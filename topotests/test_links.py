# SPDX-License-Identifier: GPL-2.0-or-later
"""Strict hops and automatic bypasses on each kind of link, with IGPs that have no TE configuration."""

import pytest

from .kit import wait
from .kit.fabric import Fabric, Link, routers_of
from .kit.services import CrLsp, Protection, SourceRoute, settle

pytestmark = [pytest.mark.ldpd]

KINDS = {"31": {"length": 31}, "broadcast": {"broadcast": True}, "unnumbered": {"length": 0}}


@pytest.fixture(scope="module")
def net():
    with Fabric(__name__, 5) as net:
        yield net


def with_services(net, steps, services):
    for router in net.wired:
        steps += [net.dwl_step(router), net.extension_step(router, "cr-ldp")]
    return net.built(steps + [step for service in services for step in service.steps()])


@pytest.mark.parametrize("igp", ["ospf", "isis"])
@pytest.mark.parametrize("kind", KINDS)
def test_ring(net, igp, kind):
    a, b, c, d = net.routers[:4]
    ab, bc, cd, da = (Link(list(pair), cost, **KINDS[kind]) for *pair, cost in ((a, b, 10), (b, c, 10), (c, d, 10), (d, a, 25)))
    steps = net.describe([ab, bc, cd, da], igp)
    protection = Protection(net, a)
    services = [tunnel(net, a, [(ab, b), (bc, c), (cd, d)]) for tunnel in (SourceRoute, CrLsp)] + [protection]

    with with_services(net, steps, services):
        settle(services)
        assert all(service.row()["activePath"].endswith("strict") for service in services[:2])

        net.fail(bc, b)
        settle(services)
        assert "not adjacent" in services[0].row()["path"][0]["reason"]
        assert routers_of(net.follow(a, services[0].targets[0], d)) == [d]

        net.mend(bc, b)
        settle(services)
        wait.until(lambda: {b, c} <= set(protection.covered(ab)), "both to be covered")
        assert protection.rows(ab, c)[0]["coverage"] == "node"
        protection.survives(ab)


@pytest.mark.parametrize("igp", ["ospf", "isis"])
def test_lan(net, igp):
    """a, b and c are on the LAN. The bypass for b must not come back to it through c."""
    a, b, c, d, e = net.routers
    lan, ad, db, ce = Link([a, b, c], broadcast=True), Link([a, d]), Link([d, b]), Link([c, e])
    steps = net.describe([lan, ad, db, ce], igp, dual=True)
    protection = Protection(net, a)
    services = [SourceRoute(net, d, [(db, b), (lan, c), (ce, e)], style) for style in ("loopback", "loopback6", "link")]
    services += [CrLsp(net, d, [(db, b), (lan, c), (ce, e)], "link"), protection]

    with with_services(net, steps, services):
        settle(services)
        assert all(service.row()["activePath"].endswith("strict") for service in services[:4])
        wait.until(lambda: {b, c, e} <= set(protection.covered(lan)), "all behind the LAN to be covered")
        protection.survives(lan)
        assert routers_of(net.follow(a, b.id, b)) == [d, b]
        net.fail(lan, b, "mute")
        settle(services)


@pytest.mark.parametrize("igp", ["ospf", "isis"])
def test_parallel_link_that_only_receives(net, igp):
    """The session lives on, and so does the adjacency of the router that cannot send."""
    a, b = net.routers[:2]
    one, other = Link([a, b]), Link([a, b])
    steps = net.describe([one, other], igp)
    services = [tunnel(net, a, [(one, b)], "link") for tunnel in (SourceRoute, CrLsp)]

    with with_services(net, steps, services):
        settle(services)
        net.fail(one, a, "mute")
        settle(services)
        assert all(service.row()["activePath"].endswith("loose") for service in services)


def test_a_route_within_an_area_beats_a_shorter_one(net):
    """The loopbacks are in area 0, so b reaches d through c."""
    a, b, c, d = net.routers[:4]
    ab, bd = Link([a, b]), Link([b, d], area=1)
    steps = net.describe([ab, Link([b, c]), Link([c, d]), bd])
    route = SourceRoute(net, a, [(ab, b), (bd, d)])

    with with_services(net, steps, [route]):
        wait.until(lambda: "detour" in route.row()["path"][0].get("reason", ""), "the strict path to be refused", 90)
        wait.equal(lambda: routers_of(net.follow(a, route.targets[0], d)), [b, c, d])


def test_stub_router_with_a_default_route(net):
    """It runs no IGP, and the others reach it by a static route."""
    stub, b, c = net.routers[:3]
    access, core = Link([stub, b]), Link([b, c])
    steps = net.describe([access, core])
    steps += [
        net.step(stub, "ospfd", "no router ospf"),
        net.step(stub, "mgmtd", f"ip route 0.0.0.0/0 {access.address(b)}"),
        net.step(b, "mgmtd", f"ip route {stub.id}/32 {access.address(stub)}"),
        net.extension_step(c, "domain-wide-labels", f"bind lm-address {core.address(c)} label 30000"),
        net.extension_step(stub, "explicit-path lm", f"index 1 address {core.address(c)} loose"),
        net.extension_step(stub, "explicit-path far", f"index 1 address {c.id} loose"),
        net.extension_step(stub, "source-route s", "path lm", "destination 203.0.113.1/32"),
        net.extension_step(stub, "cr-ldp", "lsp l", "path far", "destination 203.0.113.2/32"),
        lambda: net.own(c, "203.0.113.1", "203.0.113.2"),
    ]

    def labels(target):
        return [stack for _, _, stack in net.follow(stub, target, c) or []]

    with with_services(net, steps, []):
        wait.equal(lambda: labels("203.0.113.1"), [[30000], []], 90)
        wait.equal(lambda: [len(stack) for stack in labels("203.0.113.2")], [1, 1])

        net.tell(stub, "mgmtd", f"no ip route 0.0.0.0/0 {access.address(b)}")
        wait.equal(lambda: stub.row("source-routes", "route")["status"], "not-forwarding")
        net.tell(b, "mgmtd", f"no ip route {stub.id}/32 {access.address(stub)}")
