# SPDX-License-Identifier: GPL-2.0-or-later
"""Protection from a failure until the failed part is back, among routers that converge slowly or lack the extensions."""

import contextlib

import pytest

from .kit import wait
from .kit.config import explicit_path
from .kit.fabric import DWLS, Fabric, Link, routers_of
from .kit.guard import Guard, protection_step

pytestmark = [pytest.mark.ldpd]

ANYCAST = "10.0.0.200"


@pytest.fixture(scope="module")
def net():
    with Fabric(__name__, 5, bfd=True) as net:
        yield net


@contextlib.contextmanager
def ring(net, costs, igp="ospf", plain=(), lines=("revert-delay 3000",), more=()):
    """Link N joins router N to the next. All but the plain routers have the manual's example."""
    routers = net.routers[:len(costs)]
    links = [Link([near, far], cost) for near, far, cost in zip(routers, routers[1:] + routers[:1], costs)]
    steps = net.describe(links, igp, gtsm=True)
    for router in routers:
        if router not in plain:
            steps += [net.dwl_step(router), net.extension_step(router, "next-nexthop", "advertise on-request"),
                      protection_step(net, router, *lines)]
    with net.built([*more, *steps]):
        yield links


@pytest.mark.parametrize("igp", ["ospf", "isis"])
def test_a_bypass_in_use_suits_routers_that_have_not_converged(net, igp):
    """r3 reaches r1 through r4, and goes on doing so for two seconds."""
    guard = Guard(net, net.r4)
    with ring(net, (10, 10, 5, 5), igp) as links:
        wait.equal(lambda: guard.fec(net.r1).get("coverage"), "link", 90)
        guard.wait_armed()
        for router in (net.r1, net.r2, net.r3):
            net.delay_spf(router, 2000)
        with guard.lossless([net.r1]):
            with net.cut(net.r1, links[3]):
                guard.wait_handed_over([net.r1])
            guard.wait_armed()


def test_a_router_returns(net):
    """Its links are down for less than any hold time, and then its ldpd restarts."""
    guard = Guard(net, net.r1)
    with ring(net, (10, 10, 15, 15), lines=("revert-delay 3000", "bfd profile slow")):
        for router in net.wired:
            net.tell(router, "bfdd", "bfd", "profile slow", "detect-multiplier 10")
        wait.equal(lambda: [guard.fec(net.r3).get("coverage"), guard.neighbor(net.r2).get("bfd")], ["node", "up"], 90)
        guard.wait_armed()
        with guard.lossless([net.r3]):
            with net.powered_off(net.r2):
                wait.equal(lambda: guard.neighbor(net.r2).get("awaiting"), "its LDP session")
            guard.wait_armed()
            assert routers_of(net.follow(net.r1, net.r3.id, net.r3)) == [net.r2, net.r3]

            net.r2.save()
            net.r2.stop("ldpd")
            guard.wait_handed_over([net.r2, net.r3], "session")
            assert net.follow(net.r1, net.r2.id, net.r2)
            net.r2.start("ldpd")
            guard.wait_armed()
        net.write_config(net.r2)
        assert guard.neighbor(net.r2)["bfd"] == "up"


def test_bfd_is_heard_while_ldpd_is_stopped(net):
    """r1 still hears r2's Hellos when the session ends, and that must not draw packets back on to the link."""
    def hellos():
        return net.r1.ip_json(f"-s link show {links[0].name}")[0]["stats64"]["rx"]["packets"] // 2

    guard = Guard(net, net.r1)
    with ring(net, (10, 10, 15, 15), lines=("bfd",)) as links:
        wait.equal(lambda: [guard.fec(net.r3).get("coverage"), guard.neighbor(net.r2).get("bfd")], ["node", "up"], 90)
        guard.wait_armed()
        with net.igps_frozen():
            with net.r1.frozen("ldpd"):
                net.fail(links[0], net.r1, "mute")
                for far, way in ((net.r3, [net.r4, net.r3]), (net.r2, [net.r4, net.r3, net.r2])):
                    wait.equal(lambda: routers_of(net.follow(net.r1, far.id, far)), way, 4)
            with guard.lossless([net.r2]):
                wait.equal(lambda: guard.neighbor(net.r2).get("session"), False)
                before = hellos()
                wait.until(lambda: hellos() > before + 2, "more of r2's packets")


def test_a_lan_keeps_its_metric(net):
    a, b, c, d = net.routers[:4]
    guard, links = Guard(net, a), [Link([a, b, c], broadcast=True), Link([a, d], 15), Link([d, c], 15)]
    with net.built([*net.describe(links, gtsm=True), protection_step(net, a)]):
        guard.wait_armed()
        net.tell(b, "ldpd", "no mpls ldp")
        wait.equal(lambda: guard.neighbor(b).get("phase"), "failed")
        assert "65535" not in a.vty("show ip ospf database router self-originate", "ospfd")


def test_a_session_returns_whose_lsr_id_is_not_in_the_topology(net):
    guard, stranger = Guard(net, net.r1), "10.9.9.2"
    with ring(net, (10, 10, 10)):
        net.tell(net.r2, "ldpd", "mpls ldp", f"router-id {stranger}")
        wait.until(lambda: net.r1.row("protection", "neighbor", lsrId=stranger, state="ready"), "the session", 90)
        net.r1.vty(f"clear mpls ldp neighbor {net.r2.id}")
        wait.until(lambda: net.r1.row("protection", "neighbor", lsrId=stranger).get("awaiting"), "the session to end")
        wait.until(lambda: all(row["state"] == "ready" and "awaiting" not in row for row in guard.state()["neighbor"]),
                   "the link to be back", 40)


@pytest.mark.parametrize("igp", ["ospf", "isis"])
def test_a_loop_free_neighbor_needs_no_extension(net, igp):
    """Only r1 has any. r4 would send the packets for r2 back."""
    guard = Guard(net, net.r1)
    with ring(net, (10, 10, 15, 10), igp, plain=net.routers, more=[protection_step(net, net.r1, "revert-delay 3000")]):
        wait.equal(lambda: [guard.fec(net.r3).get(key) for key in ("coverage", "mergePoint")], ["node", net.r4.id], 90)
        guard.wait_armed()
        assert guard.fec(net.r2)["coverage"] == "none"
        with guard.lossless([net.r3]):
            with net.powered_off(net.r2):
                guard.wait_handed_over([net.r3])
            guard.wait_armed()


def test_a_plain_router_is_given_no_dwl(net):
    """r1's way round its link to r5 has to stop at r4, or else at r3, whose own way leads through r4."""
    guard = Guard(net, net.r1)
    with ring(net, (10, 10, 10, 10, 10), plain=[net.r4]):
        guard.wait_armed()
        net.tell(net.r1, "mgmtd", "ldp-extensions", *explicit_path("far", f"{net.r4.id} loose", f"{net.r3.id} loose"),
                 "source-route far", "path far")
        row = guard.fec(net.r5)
        assert row["coverage"] == "none" and f"depends on {net.r4.id}" in row["reason"], row
        assert net.r1.row("source-routes", "route")["status"] != "forwarding"
        net.dwl_step(net.r4)()
        wait.equal(lambda: [guard.fec(net.r5)["coverage"], net.r1.row("source-routes", "route")["status"]],
                   ["link", "forwarding"])


def test_an_anycast_address_leads_no_bypass(net):
    """r3 and r4 have it on their loopbacks, ahead of their LSR IDs."""
    def add_anycast():
        for router in (net.r3, net.r4):
            router.ip(f"address del {router.id}/32 dev lo", *(f"address add {each}/32 dev lo" for each in (ANYCAST, router.id)))

    guard = Guard(net, net.r1)
    with ring(net, (10, 10, 15, 15), "isis", more=[add_anycast]):
        wait.equal(lambda: guard.fec(net.r3).get("coverage"), "node", 90)
        guard.wait_armed()
        with net.igps_frozen():
            net.fail(net.wiring[0], net.r2)
            for far in (net.r2, net.r3):
                wait.until(lambda: net.follow(net.r1, far.id, far), f"packets to {far}", 4)
    for router in (net.r3, net.r4):
        router.ip(f"address del {ANYCAST}/32 dev lo")


def test_a_plain_routers_label_in_the_range_is_no_dwl(net):
    """r2 gives ordinary labels from the range, and r1 takes them up. r4 has the true DWL of r3."""
    def renumber(*lines):
        net.r2.stop("ldpd")
        net.r2.path("/run/frr/ldpd.labels").unlink(missing_ok=True)
        net.tell(net.r2, "zebra", *lines)
        net.r2.start("ldpd")

    renumber(f"mpls label dynamic-block {DWLS[0]} {DWLS[999]}")
    with ring(net, (10, 10, 15, 15, 10), plain=[net.r2]):
        wait.until(lambda: net.r1.local_label(f"{net.r3.id}/32") in DWLS[:1000], "r1 to take up r2's label", 90)
        net.tell(net.r1, "mgmtd", "ldp-extensions", *explicit_path("far", f"{net.r4.id} loose", f"{net.r3.id} loose"),
                 "source-route far", "path far")
        net.wait_shortest_paths()
        wait.until(lambda: f"depends on {net.r2.id}" in net.r1.row("source-routes", "route")["reason"], "the reason")
    renumber("no mpls label dynamic-block")
