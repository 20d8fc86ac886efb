# SPDX-License-Identifier: GPL-2.0-or-later
r"""
External prefixes, with packets: a dual-stack core with two border routers.

    old - pe --- p1 --- b1 --- far
            \         /       /
             `-- p2 -+- b2 --'

`far` is outside the IGP, and `old` is stock FRR. Replies come back by plain IP.
"""

import signal

import pytest

from .kit import packets, wait
from .kit.config import feature
from .kit.net import Net
from .kit.scopes import configured

pytestmark = [pytest.mark.ldpd, pytest.mark.ospfd]

FAR, FAR6 = "10.0.0.7", "2001:db8::7"
FEATURE = "external-prefixes"


def origins(border):
    return (
        f"originate {FAR}/32 resolution-nexthop {border.id}",
        f"originate {FAR6}/128 resolution-nexthop {border.id6}",
    )


@pytest.fixture(scope="module")
def net():
    net = Net(__name__, ipv6=True)
    net.router("pe", feature(FEATURE, "install-routes"))
    for name in ("p1", "p2", "b1", "b2"):
        net.router(name, feature(FEATURE))
    net.router("old", variant="stock")
    net.host("far")
    net.chain("old", "pe", "p1", "b1")
    net.chain("pe", "p2", "b1", cost=20)
    net.link("p2", "b2", cost=50)
    for border in (net.b1, net.b2):
        net.link("far", border.name, igp=False, ldp=False)
        border.config = feature(FEATURE, *origins(border))

    with net:
        for border in (net.b1, net.b2):
            gateway = border.ports["far"].far
            border.ip(f"route add {FAR} via {gateway.address}", f"route add {FAR6} via {gateway.address6}")
        net.wait_converged()
        yield net


def fec(router, border, target=FAR):
    nexthop = border.id6 if ":" in target else border.id
    rows = router.show("mpls ldp external-prefixes")["fec"]
    return next((row for row in rows if row["resolutionNexthop"] == nexthop), {})


def expected(net, core, border, target=FAR):
    """The hops from pe, with the labels that each router says it gave."""
    return [(r.name, [fec(r, border, target).get("localLabel")]) for r in (core, border)] + [("far", [])]


def wait_path(net, core, border):
    for target in (FAR, FAR6):
        wait.until(
            lambda: packets.trace(net, net.pe, target, net.far) == expected(net, core, border, target),
            f"packets for {target} to take {core} and {border}",
            120,
        )


def test_ipv4_and_ipv6_take_the_nearer_border(net):
    wait_path(net, net.p1, net.b1)
    wait.until(lambda: fec(net.pe, net.b2).get("ipRoute") == "farther", "b2's FEC")
    for target in (FAR, FAR6):
        assert packets.ping(net.pe, target, net.pe.id6 if ":" in target else net.pe.id)
        family = "-6" if ":" in target else "-4"
        assert not net.p1.ip_json(f"{family} route show match {target}")


def test_stock_neighbor(net):
    target = f"{net.b1.id}/32"
    hops = wait.until(lambda: packets.trace(net, net.old, net.b1.id, net.b1), "old's packet")
    assert hops == [("pe", [net.pe.local_label(target)]), ("p1", [net.p1.local_label(target)]), ("b1", [])]
    assert not net.old.bindings(f"{FAR}/32")
    assert net.old.id not in fec(net.pe, net.b1)["advertisedTo"]
    detail = net.old.show("mpls ldp neighbor detail")[net.pe.id]
    assert {"notification": 0} in detail["sentMessages"]


def test_a_new_metric_keeps_a_routes_label(net):
    """The frozen ldpd cannot put it back. Stock FRR shows that it would have to."""
    def route(router):
        return router.ip_json(f"route show {net.b2.id}")[0]

    for router in (net.pe, net.old):
        wait.until(lambda: "encap" in route(router), "the label")
    with net.pe.frozen("ldpd"), net.old.frozen("ldpd"):
        net.set_cost("p2", "b2", 55)
        wait.until(lambda: "encap" not in route(net.old), "stock FRR to lose the label")
        wait.until(lambda: "metric 75" in net.pe.vty(f"show ip route {net.b2.id}", "zebra"), "the new metric")
        assert packets.trace(net, net.pe, net.b2.id, net.b2)[0][1]
    net.set_cost("p2", "b2", 50)


def test_igp_reroute(net):
    wait_path(net, net.p1, net.b1)
    for router in (net.pe, net.p1, net.p2):
        router.configure("debug mpls ldp extensions external-prefixes")
    with packets.Stream(net.pe, FAR, net.far) as stream:
        net.set_cost("pe", "p1", 100)
        wait_path(net, net.p2, net.b1)
        net.set_cost("pe", "p1", 10)
        wait_path(net, net.p1, net.b1)
    assert stream.lost == 0
    for router in (net.pe, net.p1, net.p2):
        assert "external-prefixes: to " not in router.log()
        router.configure("no debug mpls ldp extensions")


def test_ecmp(net):
    """First with pe as the ingress, and then with pe in transit."""
    net.pe.sysctl("net.ipv4.fib_multipath_hash_policy", 1)
    net.set_cost("p1", "b1", 30)
    seen = set()

    def both():
        seen.add(repr(packets.trace(net, net.pe, FAR, net.far)))
        return seen >= {repr(expected(net, core, net.b1)) for core in (net.p1, net.p2)}

    wait.until(both, "packets on both paths")

    # Linux hashes labelled packets by their addresses, so vary the source.
    label = fec(net.pe, net.b1)["localLabel"]
    net.old.ip(f"route add {FAR} encap mpls {label} via {net.old.ports['pe'].far.address}")
    net.old.ip("route add local 10.9.0.0/24 dev lo")
    traces = [packets.trace(net, net.old, FAR, net.far, f"10.9.0.{n}") for n in range(1, 25)]
    assert {repr(hops) for hops in traces} == {
        repr([("pe", [label]), *expected(net, core, net.b1)]) for core in (net.p1, net.p2)
    }
    net.old.ip(f"route del {FAR}")
    net.set_cost("p1", "b1", 10)
    wait_path(net, net.p1, net.b1)


def test_failover_when_the_border_loses_its_route(net):
    gateway = net.b1.ports["far"].far
    net.b1.ip(f"route del {FAR}", f"route del {FAR6}")
    wait_path(net, net.p2, net.b2)
    assert fec(net.b1, net.b1)["reason"] == "no route covers the prefix"
    net.b1.ip(f"route add {FAR} via {gateway.address}", f"route add {FAR6} via {gateway.address6}")
    wait_path(net, net.p1, net.b1)


def test_failover_by_the_igp_alone(net):
    """b1's ldpd is frozen, so no LDP message from it can be the cause."""
    label = fec(net.p1, net.b1)["localLabel"]
    with net.b1.frozen("ldpd"):
        net.b1.vtysh("configure terminal", "interface lo", "no ip ospf area", daemon="ospfd")
        wait.until(lambda: packets.trace(net, net.pe, FAR, net.far) == expected(net, net.p2, net.b2), "b2")
        wait.until(lambda: label not in net.p1.kernel_labels(), "p1 to drop the label")
        assert net.b1.id in net.p1.sessions()
        assert "no IGP route" in fec(net.p1, net.b1)["reason"]

        net.b1.vtysh("configure terminal", "interface lo", "ip ospf area 0", daemon="ospfd")
        hops = [("p1", [label])]
        wait.until(lambda: (packets.trace(net, net.pe, FAR, net.far) or [])[:1] == hops, "b1")
    wait_path(net, net.p1, net.b1)


@pytest.mark.parametrize("how", [signal.SIGTERM, signal.SIGKILL], ids=["stopped", "killed"])
def test_ldpd_restarts_in_transit(net, how):
    net.p1.stop("ldpd", how)
    wait_path(net, net.p2, net.b2)
    net.p1.start("ldpd")
    wait_path(net, net.p1, net.b1)


def test_zebra_restarts_in_transit(net):
    label = fec(net.p1, net.b1)["localLabel"]
    net.p1.stop("zebra")
    assert label not in net.p1.kernel_labels()
    net.p1.stop("ospfd")  # it does not give a new zebra its routes
    net.p1.start("zebra", "ospfd")
    wait_path(net, net.p1, net.b1)
    assert fec(net.p1, net.b1)["localLabel"] == label


def test_explicit_null(net):
    """For a connected prefix, the border router is the egress."""
    target = net.far.ports["b1"].address
    line = f"originate {target}/32 resolution-nexthop {net.b1.id}"

    def last_hops():
        return (packets.trace(net, net.pe, target, net.far) or [])[1:]

    with configured(net.b1, "ldp-extensions; external-prefixes", line):
        wait.equal(last_hops, [("b1", []), ("far", [])])
        with configured(net.b1, "mpls ldp; address-family ipv4", "label local advertise explicit-null"):
            wait.equal(last_hops, [("b1", [0]), ("far", [])])


def test_removal_leaves_nothing(net):
    routers = [net.pe, net.p1, net.p2, net.b1, net.b2]
    wait_path(net, net.p1, net.b1)
    labels = {r: {row.get("localLabel") for row in r.show("mpls ldp external-prefixes")["fec"]} for r in routers}
    for border in (net.b1, net.b2):
        border.configure("no ldp-extensions")
    for router in routers:
        wait.equal(lambda: router.show("mpls ldp external-prefixes")["fec"], [])
        wait.equal(lambda: labels[router] & set(router.kernel_labels()), set())
    wait.equal(lambda: net.pe.ip_json("route show proto 193") + net.pe.ip_json("-6 route show proto 193"), [])
