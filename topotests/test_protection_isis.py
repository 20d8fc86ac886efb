# SPDX-License-Identifier: GPL-2.0-or-later
"""Protection over IS-IS, and the life of a repair, with packets."""

import contextlib

import pytest

from .kit import packets, wait
from .kit.config import explicit_path
from .kit.notifications import Notifications
from .kit.scopes import configured
from .topologies.figure_nnh import X, X6, FigureNnh, label

pytestmark = [pytest.mark.ldpd, pytest.mark.isisd, pytest.mark.bfdd]


@pytest.fixture(scope="module")
def running():
    with FigureNnh(__name__, igp="isisd", ipv6=True) as net:
        yield net


@pytest.fixture
def net(running):
    running.reset()
    running.protect("bypass auto")
    for prefix in (f"{X}/32", f"{X6}/128"):
        running.wait_coverage(prefix, "node")
    return running


def test_automatic_bypass_and_its_end(net):
    expected = {target: net.repaired(target) for target in (X, X6)}
    with Notifications(net.r2) as events:
        with net.igp_held(), net.r4_down():
            for target, hops in expected.items():
                packets.wait_trace(net, net.r1, target, net.x, hops, timeout=10)
            state = net.r2.yang_state("/protect")["protect"]
            assert (state["neighbor"][0]["state"], state["last-switchover"][0]["cause"]) == ("repairing", "carrier")
        net.wait_converged()
        assert events.expect("protection-reverted") == {"lsr-id": net.r4.id, "interface": "to-r4"}
    net.wait_path(X)


def test_an_update_disturbs_no_forwarding(net):
    """Without r4's word, r6 is still a loop-free neighbor."""
    def merge_point():
        return net.r2.row("protection", "fec", prefix=f"{X}/32").get("mergePoint")

    before = label(net.r4, X)
    with packets.Stream(net.r1, X, net.x) as stream:
        net.r4.extensions("next-nexthop", "no advertise on-request")
        wait.equal(merge_point, net.r6.id)
        net.r4.extensions("next-nexthop", "advertise on-request")
        wait.equal(merge_point, net.r5.id)
    assert stream.lost == 0 and label(net.r4, X) == before


def test_a_repair_ends_after_the_hold_time(net):
    net.r2.extensions(f"protect neighbor {net.r4.id}", "hold-time 3")
    own = label(net.r2, X)
    with Notifications(net.r2) as events, net.igp_held(), net.r4_down():
        events.expect("protection-switched")
        events.expect("protection-reverted")
        wait.until(lambda: own not in net.r2.kernel_labels(), "the label to go")
        wait.equal(lambda: net.r2.run("ip route show proto 193; ip -6 route show proto 193"), "")


@pytest.mark.parametrize("failure", ["session", "carrier"])
def test_a_repair_does_not_keep_the_session_down(net, failure):
    net.r2.extensions(f"protect neighbor {net.r4.id}", "hold-time 600")
    net.wait_coverage(f"{net.r4.id}/32", "link")
    with Notifications(net.r2) as events, net.igp_held():
        if failure == "session":
            net.r2.vty(f"clear mpls ldp neighbor {net.r4.id}")
        else:
            net.set_link("r4", "r2", "down")
            wait.until(lambda: net.r4.id not in net.r2.sessions(), "the session to end")
            net.set_link("r4", "r2", "up")
        assert events.expect("protection-switched")["cause"] == failure
        wait.until(lambda: net.r4.id in net.r2.sessions(), "the session to return")
    net.wait_path(X)


def test_the_route_to_a_dead_neighbor_goes_when_the_igp_has_withdrawn_it(net):
    net.r2.extensions(f"protect neighbor {net.r4.id}", "hold-time 600")
    net.wait_coverage(f"{net.r4.id}/32", "link")
    with Notifications(net.r2) as events, net.r4_down():
        events.expect("protection-switched")
        net.wait_path(X, ["r2", "r6", "r5", "x"])
        wait.equal(lambda: net.r2.run(f"ip route show {net.r4.id}"), "")


def test_a_route_is_handed_back_although_its_label_has_gone(net):
    net.r2.extensions(f"protect neighbor {net.r4.id}", "hold-time 600")
    bind = f"bind {X}/32 label 10099"
    with contextlib.ExitStack() as failure, contextlib.ExitStack() as igp:
        igp.enter_context(net.igp_held())
        failure.enter_context(net.r4_down())
        wait.until(lambda: net.r2.ip_json(f"route show {X}")[0]["protocol"] == "193", "the repair")
        # A vtysh for every daemon would wait for the IGP.
        assert net.r2.vtysh("configure terminal", "ldp-extensions", "domain-wide-labels", bind, daemon="mgmtd")[0] == 0
        failure.callback(net.r2.extensions, "domain-wide-labels", f"no {bind}")
        igp.close()
        wait.equal(lambda: net.r2.ip_json(f"route show {X}")[0]["protocol"], "isis")
        packets.wait_trace(net, net.r2, X, net.x, [("r6", [label(net.r6, X)]), ("r5", [label(net.r5, X)]), ("x", [])])


def test_a_dwl_goes_only_to_a_next_nexthop_that_has_dwls(net):
    """A CR-LSP reaches r5 with no DWL for it."""
    net.protect("bypass cr-lsp to-r5")
    with configured(net.x, "ldp-extensions; domain-wide-labels", f"bind {X}/32 label 10099"):
        net.r5.extensions("domain-wide-labels", "no derive 10.0.0.0/29")
        wait.until(lambda: not net.r2.row("domain-wide-labels", "fec", prefix=f"{net.r5.id}/32"), "r5's DWL to go")
        net.r4.extensions("no next-nexthop")
        net.wait_coverage(f"{X}/32", "none")
        net.r5.extensions("domain-wide-labels", "derive 10.0.0.0/29 base 10000")
        net.wait_coverage(f"{X}/32", "node")
    net.r4.extensions("next-nexthop", "advertise on-request")


def test_a_loose_bypass_that_crosses_the_neighbor_is_not_used(net):
    """From r1, the IGP's way to r5 is through r4."""
    net.r2.extensions(*explicit_path("stray", net.r1.id, f"{net.r5.id} loose"), "source-route stray", "path stray")
    net.protect("bypass source-route stray")
    wait.until(lambda: "loose segment" in net.r2.row("protection", "fec", prefix=f"{X}/32").get("reason", ""), "the reason")
    net.r2.extensions("explicit-path stray", f"index 1 address {net.r6.id}")
    net.wait_coverage(f"{X}/32", "node")


def test_a_loose_link_bypass_that_comes_back_is_not_used(net):
    net.r2.extensions(*explicit_path("back", net.r6.id, f"{net.r4.id} loose"), "source-route back", "path back")
    net.protect("bypass source-route back")
    wait.until(lambda: "loose segment" in net.r2.row("protection", "fec", prefix=f"{net.r4.id}/32").get("reason", ""), "why")


def test_a_tunnels_destination_stays_in_its_tunnel(net):
    net.r2.extensions("cr-ldp", "lsp to-r5", f"destination {X}/32")
    hops = wait.until(lambda: (found := packets.trace(net, net.r2, X, net.x)) and found[0][0] == "r6" and found, "the tunnel")
    transit = net.repaired(X)
    with net.igp_held(), net.r4_silent():
        net.r2.vty(f"clear mpls ldp neighbor {net.r4.id}")
        packets.wait_trace(net, net.r1, X, net.x, transit, timeout=10)
        assert packets.trace(net, net.r2, X, net.x) == hops
    net.r2.extensions("cr-ldp", "lsp to-r5", f"no destination {X}/32")


def test_cr_lsp_with_ipv6_hops(net):
    def hops():
        key = {"localId": net.r2.row("cr-lsps", "lsp", name="six")["localId"], "state": "established"}
        return [(router.name, [router.row("cr-lsps", "segment", **key).get("inLabel")]) for router in (net.r6, net.r5, net.x)]

    path = explicit_path("six", net.r2.ports["r6"].far.address6, net.r5.id6, f"{X6} loose")
    net.r2.extensions(*path, "cr-ldp", "lsp six", "path six", f"destination {X6}/128")
    packets.wait_trace(net, net.r2, X6, net.x, hops)
    net.r2.extensions("cr-ldp", "no lsp six")


def test_a_new_zebra_is_given_the_repairs(net):
    for daemon in ("zebra", "isisd"):
        net.r2.stop(daemon)
    net.r2.start("zebra", "isisd")
    net.wait_converged()
    net.wait_path(X)
    net.wait_coverage(f"{X}/32", "node")
    wait.equal(lambda: net.r2.row("protection", "neighbor")["state"], "ready")
    expected = net.repaired(X)
    with net.igp_held(), net.r4_down():
        packets.wait_trace(net, net.r1, X, net.x, expected, timeout=10)
