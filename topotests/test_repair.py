# SPDX-License-Identifier: GPL-2.0-or-later
"""The switch to a repair in one step, on one router among scripted neighbors, with packets."""

import contextlib
import signal
import socket

import pytest

from .kit import wait, wire
from .kit.config import explicit_path
from .kit.zapi import Daemon
from .topologies.lone_plr import BORDER, MERGE, MERGE_LABEL, MERGED, N_LABEL, THEIRS, LonePlr

pytestmark = [pytest.mark.ldpd]

# Behind a BGP next hop: a far one, and n itself. Then a source route's destination and label.
VPN, NEAR_VPN, STEERED, STEERED_LABEL = "203.0.113.1", "203.0.113.2", "203.0.113.3", 150000
LAST_HOP, FAR_LABEL = "192.0.2.8", 200007


@pytest.fixture(scope="module")
def running():
    with LonePlr(__name__) as net, Daemon(net.r, "BGP") as bgp:
        net.bgp = bgp
        net.r.configure("route-map source permit 10", f"set src {net.r.id}", "exit", "ip protocol isis route-map source")
        net.load(20)
        net.route([LAST_HOP], "n")
        net.r.extensions(*explicit_path("far", f"{BORDER} loose"), "source-route far", "path far",
                         f"destination {STEERED}/32", f"binding-label {STEERED_LABEL}")
        yield net


def resolve_bgp(net):
    """As bgpd does when a next hop has changed."""
    net.bgp.add([VPN], net.addresses[0], 7001, recursive=True)
    net.bgp.add([NEAR_VPN], net.n.id, 7002, recursive=True)


def protect(net):
    net.peers["n"].close()
    net.protect("revert-delay 500")
    net.connect("n")
    net.peers["n"].send(net.mapping(LAST_HOP, 90002, wire.IMPLICIT_NULL), net.mapping(BORDER, FAR_LABEL, FAR_LABEL))


def wait_ready(net):
    net.wait_armed(20)
    wait.equal(lambda: resolve_bgp(net) or fates(net), BEFORE, 20)


@pytest.fixture
def net(running):
    net = running
    net.r.extensions(f"no protect neighbor {net.n.id}")
    net.route([*net.addresses, BORDER], "n")
    net.route([MERGE], "b")
    protect(net)
    wait_ready(net)
    return net


def flows(net):
    first, last_hop = net.addresses[0], net.r.local_label(f"{LAST_HOP}/32")
    return {
        "transit": (first, net.local_label(0)), "own": (first, None),
        "transit, last hop": (LAST_HOP, last_hop), "own, last hop": (LAST_HOP, None),
        "vpn": (VPN, None), "vpn at n": (NEAR_VPN, None),
        "source route": (STEERED, None), "its label": (STEERED, STEERED_LABEL),
    }


def by_flow(name, fec, last_hop, near, far):
    stacks = [fec, fec, last_hop, last_hop, fec + [7001], near + [7002], far, far]
    names = "transit|own|transit, last hop|own, last hop|vpn|vpn at n|source route|its label".split("|")
    return {flow: (name, stack) for flow, stack in zip(names, stacks)}


BEFORE = by_flow("n", [THEIRS], [90002], [], [FAR_LABEL])
REPAIRED = by_flow("b", [MERGE_LABEL, MERGED], [MERGE_LABEL], [MERGE_LABEL, N_LABEL], [MERGE_LABEL, FAR_LABEL])


def fates(net, known=None):
    return {name: net.fate(*flow) for name, flow in (known or flows(net)).items()}


def wait_repairing(net):
    wait.equal(lambda: net.state()["state"], "repairing")
    wait.until(lambda: net.r.ip_json(f"route show {net.addresses[-1]} proto 193"), "the routes to be rewritten")


def ttls(frame, labels):
    return [frame[17 + 4 * depth] for depth in range(labels)]


def test_everything_moves_before_anything_is_rewritten(net):
    """zebra's dataplane does not even hear of the failure."""
    known = flows(net)
    with net.r.frozen("ldpd"), net.r.thread_held("zebra", "zebra_dplane"), net.down("n"):
        wait.equal(lambda: fates(net, known), REPAIRED, 10)
        assert "to-n" in net.r.run(f"ip -M route show {net.local_label(0)}")
        for flow in ("transit", "own"):
            assert ttls(net.send(*known[flow], ttl=9)[1], 2) == [8, 8]


def test_nothing_is_lost_as_the_tables_catch_up(net):
    known = flows(net)
    with net.down("n"):
        wait.equal(lambda: fates(net, known), REPAIRED, 10)
        with net.stream(list(known.values()), 0.02) as results:
            wait_repairing(net)
            wait.until(lambda: net.n.id not in net.r.sessions(), "the session to end")
            resolve_bgp(net)
            wait.until(lambda: "to-b" in net.r.run(f"ip route show {VPN}"), "BGP's route to follow")
        assert [{name for _, name in flow} for flow in results[:-1]] == [{"b"}] * len(known)
        assert fates(net, known) == REPAIRED
        assert "on the repair" in net.r.row("source-routes", "route", name="far")["reason"]

        label = net.local_label(0)
        (row,) = [line.split() for line in net.r.vty("show mpls table", "zebra").splitlines() if line.split()[:1] == [str(label)]]
        assert row == [str(label), "Repair", net.peers["b"].address, f"{MERGE_LABEL}/{MERGED}"]
        assert net.r.kernel_labels()[label]["dev"] == "to-b"


def test_the_gate_is_no_hop(net):
    for ttl in (2, 9):
        assert ttls(net.send(net.addresses[0], ttl=ttl)[1], 1) == [ttl - 1]
        assert ttls(net.send(STEERED, STEERED_LABEL, ttl=ttl)[1], 1) == [ttl - 1]
    net.bgp.add([NEAR_VPN], net.n.id, recursive=True)
    wait.equal(lambda: net.fate(NEAR_VPN), ("n", []))
    assert "ldp-frr" in net.r.run(f"ip route show {NEAR_VPN}") and net.send(NEAR_VPN, ttl=9)[1][22] == 8


def test_the_neighbors_other_addresses_get_the_whole_ttl(net):
    net.route(["192.0.2.2"], "n")
    net.peers["n"].send(wire.mapping("192.0.2.2/32", wire.IMPLICIT_NULL))
    wait.until(lambda: "implicit-null" in net.r.vty("show ip route 192.0.2.2/32", "zebra"), "the label")
    with net.r.socket(socket.AF_INET, socket.SOCK_DGRAM) as sender:
        sender.setsockopt(socket.IPPROTO_IP, socket.IP_TTL, 255)
        sender.sendto(b"the whole TTL", ("192.0.2.2", 9))
        assert wait.until(lambda: [frame[22] for _, frame in net.arrivals() if b"the whole TTL" in frame], "the packet")[0] == 255
    net.igp.delete(["192.0.2.2"])


def test_the_same_packets_fit(net):
    """With its label, the first has 1,500 bytes. The sender of the second is told."""
    def size_of(target):
        return [size for size in (1468, 1469) if net.fate(target, size=size)]

    assert size_of(net.addresses[0]) == [1468]
    net.src.run(f"ping -c1 -W1 -Mdo -s1472 {net.addresses[1]} || true")
    assert "mtu 1496" in net.src.run(f"ip route get {net.addresses[1]}")


def test_a_wide_bypass_is_preferred(net):
    def bypass():
        row = net.r.row("protection", "bypass", mergePoint=MERGE)
        return row["tunnel"], row.get("narrowMtu")

    assert bypass() == ("source-route round", 1496)
    net.route([net.c.id], "c")
    net.peers["c"].send(wire.mapping(f"{net.c.id}/32", 200004))
    net.r.extensions(*explicit_path("wide", net.c.id, f"{MERGE} loose"), "source-route wide", "path wide")
    net.protect("bypass source-route wide")
    for node, port in ((net.r, "to-c"), (net.c, "to-r")):
        node.ip(f"link set {port} mtu 1600")
    wait.equal(bypass, ("source-route wide", None))
    with net.down("n"):
        for label in (net.local_label(0), None):
            wait.equal(lambda: net.fate(net.addresses[0], label, size=1468), ("c", [MERGE_LABEL, MERGED]), 10)


def test_a_repair_keeps_the_source_address(net):
    assert f"src {net.r.id}" in net.r.run(f"ip route show {net.addresses[-1]}")
    with net.down("n"):
        wait_repairing(net)
        assert f"src {net.r.id}" in net.r.run(f"ip route show {net.addresses[-1]}")


def test_a_second_failure(net):
    with net.down("n"):
        wait_repairing(net)
        with net.down("b"):
            net.route([MERGE], "c")
            for label in (net.local_label(0), None):
                wait.equal(lambda: net.fate(net.addresses[0], label), ("c", [MERGE_LABEL, MERGED]))
    net.connect("b")


def test_the_neighbor_returns_without_loss(net):
    """The IGP takes it back before it has a session."""
    target = net.addresses[0]
    net.map_fecs("c")
    with net.down("n"):
        wait_repairing(net)
        net.route(net.addresses, "c")
        wait.equal(lambda: [net.fate(target, label) for label in (net.local_label(0), None)], [("c", [THEIRS])] * 2)
    wait.until(lambda: "is up" in net.r.vty("show interface to-n", "zebra"), "the link")

    with net.stream([(target, net.local_label(0)), (target, None)], 0.02) as results:
        net.route([*net.addresses, net.n.id, "192.0.2.99"], "n")
        wait.until(lambda: net.r.bindings("192.0.2.99/32"), "the IGP's news")
        assert "to-c" in net.r.run(f"ip route show {target}")
        net.connect("n")
        wait.equal(lambda: net.r.kernel_labels()[net.local_label(0)]["dev"], "to-n")
    assert [[round(at - flow[0][0], 2) for at, name in flow if not name] for flow in results[:-1]] == [[], []]


def test_a_route_that_could_loop_does_not_wait(net):
    """The new path is so much shorter that the old next hop may have turned to this router."""
    target = net.addresses[0]
    net.map_fecs("c")
    with net.down("n"):
        wait_repairing(net)
        net.igp.add(net.addresses, net.peers["c"].address, ifindex=net.ifindex["c"], metric=500)
        wait.equal(lambda: net.fate(target), ("c", [THEIRS]))
    wait.until(lambda: "is up" in net.r.vty("show interface to-n", "zebra"), "the link")
    net.route(net.addresses, "n")
    wait.equal(lambda: net.fate(target), ("n", []), 10)


def leftovers(router):
    return [line for line in router.run("ip link; ip route; ip nexthop; ip -M route; tc qdisc; tc filter show dev to-src ingress")
            .splitlines() if "ldp" in line or "clsact" in line]


def test_removal_leaves_nothing_and_loses_nothing(net):
    known = flows(net)
    net.r.configure(f"ip route 198.51.100.0/24 {net.peers['n'].address} label 777 table 100")
    wait.until(lambda: "777" in net.r.run("ip route show table 100 || true"), "a route in another table")
    with net.stream(list(known.values()), 0.02) as results:
        net.r.extensions(f"no protect neighbor {net.n.id}")
        wait.equal(lambda: leftovers(net.r), [])
    assert [{name for _, name in flow} for flow in results[:-1]] == [{"n"}] * len(known)
    assert "777 via 10.1.1.2 dev to-n" in net.r.run("ip route show table 100")
    assert all(end - start > 2 for start, end in net.r.label_chunks() if start != STEERED_LABEL)


@pytest.mark.parametrize("damage", ["ip link set {} down", "ip link delete {}", "tc qdisc delete dev to-src clsact"])
def test_a_gate_that_is_damaged_is_mended(net, damage):
    known = flows(net)
    net.r.run(damage.format(net.r.ip_json(f"route show {VPN}")[0]["dev"]))
    wait.until(lambda: "ldp_transit" in net.r.run("tc filter show dev to-src ingress"), "the filter", 20)
    wait.until(lambda: "ldp-frr" in net.r.run(f"ip route show {VPN}") and fates(net, known) == BEFORE, "the gate", 20)
    net.wait_armed(20)
    with net.r.thread_held("zebra", "zebra_dplane"), net.down("n"):
        wait.equal(lambda: fates(net, known), REPAIRED, 10)


def test_a_gate_is_whole_when_zebra_hears_late_of_its_device(net):
    net.r.extensions(f"no protect neighbor {net.n.id}")
    wait.until(lambda: "ldp-frr" not in net.r.run("ip link"), "the old gate to go")
    with net.r.thread_held("zebra", "zebra_dplane"):
        protect(net)
        wait.until(lambda: "the gate's label" in net.state().get("reason", ""), "zebra to have tried")
    wait_ready(net)
    known = flows(net)
    with net.r.thread_held("zebra", "zebra_dplane"), net.down("n"):
        wait.equal(lambda: fates(net, known), REPAIRED, 10)


def test_a_change_of_rp_filter_is_followed(net):
    net.r.sysctl("net.ipv4.conf.to-n.rp_filter", 1)
    wait.until(lambda: "rp_filter" in net.state().get("reason", "") and "ldp-frr" not in net.r.run("ip route"), "the routes", 20)
    net.r.sysctl("net.ipv4.conf.to-n.rp_filter", 0)
    net.wait_armed(20)


def test_an_operators_filter_comes_first(net):
    label = net.local_label(0)
    net.r.run(f"tc filter add dev to-src ingress prio 5 protocol mpls_uc flower mpls_label {label} action drop")
    with net.r.thread_held("zebra", "zebra_dplane"), net.down("n"):
        wait.equal(lambda: net.fate(net.addresses[-1], net.local_label(-1)), ("b", [MERGE_LABEL, MERGED + 19]), 10)
        assert not net.fate(net.addresses[0], label)
    net.r.extensions(f"no protect neighbor {net.n.id}")
    wait.until(lambda: "bpf" not in net.r.run("tc filter show dev to-src ingress"), "ours to go")
    net.r.run("tc filter delete dev to-src ingress prio 5; tc qdisc delete dev to-src clsact")


def test_without_bpf_filters_it_rewrites_and_says_so(net):
    """No filter can be added by an interface's name to a block that is shared."""
    net.r.extensions(f"no protect neighbor {net.n.id}")
    wait.equal(lambda: leftovers(net.r), [])
    net.r.run("tc qdisc add dev to-src ingress_block 7 clsact")
    net.protect()
    net.map_fecs("n")
    wait.until(lambda: net.state().get("prepared", 0) > 20 and "to-src" in net.state().get("reason", ""), "the reason")
    assert net.state()["switch"] == "rewrite"
    with net.down("n"):
        wait.equal(lambda: net.fate(net.addresses[0], net.local_label(0)), REPAIRED["transit"], 10)
    net.r.run("tc qdisc delete dev to-src clsact")


def test_a_crash_leaves_nothing_after_the_next_start(net):
    net.r.stop("zebra", signal.SIGKILL)
    assert leftovers(net.r)
    with contextlib.suppress(AssertionError):
        net.r.extensions(f"no protect neighbor {net.n.id}")
    net.r.start("zebra")
    wait.equal(lambda: leftovers(net.r), [], 40)
