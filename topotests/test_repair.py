# SPDX-License-Identifier: GPL-2.0-or-later
"""The switch to a repair in one step, on one router among scripted neighbors, with packets."""

import contextlib
import re
import signal
import socket

import pytest

from .kit import fpm, host, packets, wait, wire
from .kit.config import explicit_path
from .kit.zapi import Daemon
from .topologies.lone_plr import BORDER, MERGE, MERGE_LABEL, MERGED, N_LABEL, THEIRS, LonePlr

pytestmark = [pytest.mark.ldpd]

# Behind a BGP next hop: a far one, and n itself. Then a source route's destination and label.
VPN, NEAR_VPN, STEERED, STEERED_LABEL = "203.0.113.1", "203.0.113.2", "203.0.113.3", 150000
OTHER = {"DROP": "ACCEPT", "ACCEPT": "DROP"}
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
    wait.until(lambda: net.routes(net.addresses[-1])[0].get("protocol") == "193", "the routes to be rewritten")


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
            wait.until(lambda: net.routes(VPN)[0].get("dev") == "to-b", "BGP's route to follow")
        assert [{name for _, name in flow} for flow in results[:-1]] == [{"b"}] * len(known)
        assert fates(net, known) == REPAIRED
        assert "on the repair" in net.r.row("source-routes", "route", name="far")["reason"]

        label = net.local_label(0)
        (row,) = [line.split() for line in net.r.vty("show mpls table", "zebra").splitlines() if line.split()[:1] == [str(label)]]
        assert row == [str(label), "Repair", net.peers["b"].address, f"{MERGE_LABEL}/{MERGED}"]
        assert net.r.kernel_labels()[label]["dev"] == "to-b"


def as_the_host_sees_it(net):
    """What a firewall, a qdisc, a socket and FPM make of packets to a FEC and to a VPN"""
    seen, r = {}, net.r
    r.run("iptables -P FORWARD DROP; iptables -P OUTPUT DROP; iptables -A OUTPUT -o to-+ -j ACCEPT;"
          "iptables -A OUTPUT -o lo -j ACCEPT; tc qdisc add dev to-n root handle 1: prio")
    for target in (net.addresses[0], VPN, NEAR_VPN, STEERED):
        for verdict in ("DROP", "ACCEPT"):
            r.run(f"iptables -F FORWARD; iptables -A FORWARD -o to-n -j {verdict}; iptables -A FORWARD -j {OTHER[verdict]}")
            seen[target, verdict] = net.fate(target)
        with r.socket(socket.AF_INET, socket.SOCK_DGRAM) as sender:
            sender.setsockopt(socket.SOL_SOCKET, socket.SO_BINDTODEVICE, b"to-n")
            sender.setsockopt(socket.SOL_SOCKET, socket.SO_PRIORITY, 2)
            sender.connect((target, 9))
            sender.send(b"from a socket")
            frame = wait.until(lambda: [frame for _, frame in net.arrivals() if b"from a socket" in frame], "the packet", 5)[0]
            seen[target] = sender.getsockname()[0], ttls(frame, len(packets.label_stack(frame)))
    seen["lowest band"] = int(re.search(r"prio 1:3 .*?(\d+) pkt", r.run("tc -s class show dev to-n"), re.S)[1])
    r.run("iptables -P FORWARD ACCEPT; iptables -P OUTPUT ACCEPT; iptables -F; tc qdisc del dev to-n root")
    return seen | fpm.routes(r, [*net.addresses, VPN, NEAR_VPN, STEERED])


def test_an_armed_router_is_as_any_other(net):
    armed = as_the_host_sees_it(net)
    assert (armed[VPN, "DROP"], armed[VPN, "ACCEPT"], armed["lowest band"]) == (None, BEFORE["vpn"], 4)
    net.r.extensions(f"no protect neighbor {net.n.id}")
    wait.equal(lambda: leftovers(net.r), [])
    assert as_the_host_sees_it(net) == armed


def test_a_route_with_no_label_has_its_second_by_the_merge_point(net):
    net.peers["n"].send(net.mapping(LAST_HOP, wire.IMPLICIT_NULL, 90003))
    wait.equal(lambda: net.fate(LAST_HOP), ("n", []))
    wait.until(lambda: "90003" in str(net.routes(LAST_HOP)[1]), "the second route", 10)
    with net.r.thread_held("zebra", "zebra_dplane"), net.down("n"):
        wait.equal(lambda: net.fate(LAST_HOP), ("b", [MERGE_LABEL, 90003]), 10)


def test_labels_move_when_only_the_session_ends(net):
    """The link keeps its carrier, so a VPN's packets are steered as they leave."""
    known = {name: flow for name, flow in flows(net).items() if name != "vpn at n"}
    net.peers["n"].close()
    wait.equal(lambda: fates(net, known), {name: REPAIRED[name] for name in known}, 10)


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


def leftovers(router):
    return [line for line in router.run("ip link; ip route; tc qdisc; ip netconf").splitlines()
            if re.search(r"ldp-|clsact|metric \d{7}|linkdown on", line)]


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


@pytest.mark.parametrize("damage", [
    "ip link set ldp-repair0 down", "ip link delete ldp-repair0", "tc qdisc delete dev to-src clsact",
    "ip route flush proto 193 dev to-b", "sysctl net.ipv4.conf.to-n.ignore_routes_with_linkdown=0",
])
def test_what_is_damaged_is_mended(net, damage):
    def whole():
        state = net.r.run("tc filter show dev to-src ingress; tc filter show dev ldp-repair1 ingress; ip netconf show dev to-n")
        return state.count("direct-action") == 2 and "linkdown off" not in state and len(seconds()) == count

    def seconds():
        return net.r.ip_json("route show proto 193 dev to-b")

    known, count = flows(net), len(seconds())
    net.r.run(damage)
    wait.until(lambda: "UP,LOWER_UP" in net.r.run("ip link show ldp-repair1 || true") and whole(), "all to be back", 20)
    net.wait_armed(20)
    with net.r.thread_held("zebra", "zebra_dplane"), net.down("n"):
        wait.equal(lambda: fates(net, known), REPAIRED, 10)


def test_an_operators_filter_comes_first(net):
    label = net.local_label(0)
    net.r.run(f"tc filter add dev to-src ingress prio 5 protocol mpls_uc flower mpls_label {label} action drop")
    with net.r.thread_held("zebra", "zebra_dplane"), net.down("n"):
        wait.equal(lambda: net.fate(net.addresses[-1], net.local_label(-1)), ("b", [MERGE_LABEL, MERGED + 19]), 10)
        assert not net.fate(net.addresses[0], label)
    net.r.extensions(f"no protect neighbor {net.n.id}")
    wait.until(lambda: "bpf" not in net.r.run("tc filter show dev to-src ingress"), "ours to go")
    net.r.run("tc filter delete dev to-src ingress prio 5; tc qdisc delete dev to-src clsact")


def test_a_policer_does_not_keep_packets_from_the_switch(net):
    known = flows(net)
    net.r.run("tc filter add dev to-src ingress matchall action police rate 100mbit burst 1m drop")
    wait.until(lambda: "bpf" in net.r.run("tc filter show dev to-src ingress").split("\n")[0], "ours to go first", 10)
    with net.r.thread_held("zebra", "zebra_dplane"), net.down("n"):
        wait.equal(lambda: fates(net, known), REPAIRED, 10)
    net.r.run("tc qdisc delete dev to-src clsact")


def test_with_read_only_settings_it_rewrites_and_says_why(net):
    net.r.extensions(f"no protect neighbor {net.n.id}")
    wait.equal(lambda: leftovers(net.r), [])
    with host.read_only_settings(net.r):
        protect(net)
        wait.until(lambda: "Read-only file system" in net.state().get("reason", ""), "the reason")
        wait.equal(lambda: resolve_bgp(net) or fates(net), BEFORE, 20)
        with net.down("n"):
            wait.equal(lambda: net.fate(net.addresses[0]), REPAIRED["own"], 20)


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
