# SPDX-License-Identifier: GPL-2.0-or-later
"""Node and link protection, with packets, while the IGP is held back."""

import contextlib

import pytest

from .kit import packets, wait
from .kit.config import feature
from .kit.notifications import Notifications
from .kit.scopes import configured
from .topologies.figure_nnh import BYPASSES, FAR, R5, X, X6, FigureNnh, label

pytestmark = [pytest.mark.ldpd, pytest.mark.ospfd, pytest.mark.bfdd]


@pytest.fixture(scope="module")
def running():
    net = FigureNnh(__name__, ipv6=True)
    net.x.config += feature("external-prefixes", f"originate {FAR}/32 resolution-nexthop {X}")
    net.r1.config += feature("external-prefixes", "install-routes")
    with net:
        net.x.ip("link add far up type dummy", f"address add {FAR}/24 dev far")
        yield net


@pytest.fixture
def net(running):
    running.reset()
    return running


def test_without_protection_the_packets_are_lost(net):
    with net.igp_held(), net.r4_down():
        assert not any(packets.ping(net.r1, X, net.r1.id) for _ in range(3))


@pytest.mark.parametrize("kind", BYPASSES)
@pytest.mark.parametrize("cause", ["carrier", "bfd"])
def test_r4_fails(net, cause, kind):
    net.protect(f"bypass {BYPASSES[kind]}", *["bfd profile patient"] * (cause == "bfd"))
    for prefix in (f"{X}/32", f"{X6}/128", f"{FAR}/32"):
        net.wait_coverage(prefix, "node")
    if cause == "bfd":
        wait.equal(lambda: net.r2.row("protection", "neighbor")["bfd"], "up")
    expected = {target: net.repaired(target, kind) for target in (X, X6, FAR)}

    with Notifications(net.r2) as events, net.igp_held(), net.r4_down() if cause == "carrier" else net.r4_silent():
        assert events.expect("protection-switched")["cause"] == cause
        for target, hops in expected.items():
            packets.wait_trace(net, net.r1, target, net.x, hops, timeout=10)
        for target in (X, X6):
            packets.wait_trace(net, net.r2, target, net.x, expected[target][1:], timeout=10)
        packets.wait_ping(net.r1, X, net.r1.id)
        packets.wait_ping(net.r1, X6, net.r1.id6)
        assert net.r2.row("protection", "lastSwitchover")["cause"] == cause


def test_outlives_the_session_and_hands_back_without_loss(net):
    with configured(net.r2, "mpls ldp", "ordered-control"):
        net.r2.extensions("protect neighbor any", "bypass auto", "revert-delay 2000")
        net.wait_converged()
        for prefix in (f"{X}/32", f"{FAR}/32"):
            net.wait_coverage(prefix, "node")
        net.wait_path(FAR)
        with contextlib.ExitStack() as failure, contextlib.ExitStack() as igp:
            igp.enter_context(net.igp_held())
            failure.enter_context(net.r4_down())
            wait.until(lambda: net.r4.id not in net.r2.sessions(), "the session to end")
            own = packets.Stream(net.r2, X, net.x, interval=0.02, port=packets.PROBE_PORT + 2)
            with packets.Stream(net.r1, [X, FAR], net.x) as stream, own:
                assert net.r2.row("protection", "neighbor", lsrId=net.r4.id)["state"] == "repairing"
                igp.close()
                for target in (X, FAR):
                    net.wait_path(target, ["r2", "r6", "r5", "x"])
                wait.equal(lambda: net.r2.ip_json(f"route show {X}")[0]["protocol"], "ospf")
        assert (stream.lost, own.lost) == (0, 0)
        net.r2.extensions("no protect neighbor any")


def test_link_protection_at_the_last_hop(net):
    net.protect("bypass auto")
    net.wait_coverage(f"{net.r4.id}/32", "link")
    with net.igp_held():
        net.set_link("r4", "r2", "down")
        try:
            wait.equal(lambda: packets.path(packets.trace(net, net.r1, net.r4.id, net.r4)), ["r2", "r6", "r5", "r4"], 10)
        finally:
            net.set_link("r4", "r2", "up")


def test_a_dwl_needs_no_tlv(net):
    with configured(net.x, "ldp-extensions; domain-wide-labels", f"bind {X}/32 label 10099"):
        net.r4.extensions("no next-nexthop")
        wait.equal(lambda: net.r2.show("mpls ldp next-nexthop")["fec"], [])
        net.protect("bypass auto")
        wait.equal(lambda: net.r2.row("protection", "fec", prefix=f"{X}/32").get("mergeLabel"), 10099)
        net.wait_coverage(f"{X}/32", "node")
        packets.wait_trace(net, net.r1, X, net.x, [("r2", [10099]), ("r4", [10099]), ("r5", [10099]), ("x", [])])
        assert net.r2.show("mpls ldp next-nexthop")["fec"] == []
        with net.igp_held(), net.r4_down():
            hops = [("r2", [10099]), ("r6", [R5, 10099]), ("r5", [10099]), ("x", [])]
            packets.wait_trace(net, net.r1, X, net.x, hops, timeout=10)
    net.r4.extensions("next-nexthop", "advertise on-request")


def test_only_the_failed_share_of_ecmp_moves(net):
    def flows():
        return [packets.trace(net, net.r1, X, net.x, f"10.9.0.{n}") for n in range(1, 17)]

    net.r1.ip("route add local 10.9.0.0/24 dev lo")
    net.protect("bypass auto", "revert-delay 60000")
    net.r2.configure("interface to-r6", "ip ospf cost 10")
    wait.until(lambda: {hops[1][0] for hops in flows() if hops} == {"r4", "r6"}, "both paths")
    net.wait_coverage(f"{X}/32", "node")
    before = wait.until(lambda: all(found := flows()) and found, "every flow")
    expected = [hops if hops[1][0] == "r6" else net.repaired(X) for hops in before]
    with net.igp_held(), net.r4_down():
        wait.equal(flows, expected, 20)
    net.r2.configure("interface to-r6", "ip ospf cost 15")


def test_removal_during_a_repair_leaves_nothing(net):
    net.protect("bypass auto")
    net.wait_coverage(f"{X}/32", "node")
    with net.igp_held(), net.r4_down():
        wait.until(lambda: net.r2.ip_json(f"route show {X}")[0]["protocol"] == "193", "the repair")
        net.r2.vtysh("configure terminal", "ldp-extensions", f"no protect neighbor {net.r4.id}", daemon="mgmtd")
        wait.equal(lambda: net.r2.run("ip route show proto 193; ip -6 route show proto 193"), "")
        wait.until(lambda: label(net.r2, X) not in net.r2.kernel_labels(), "the label to go")
