# SPDX-License-Identifier: GPL-2.0-or-later
"""
A pseudowire on a host that other tools manage too.

    h1 - pe1 - p - pe2 - h2
"""

import os
import select
import socket
import struct

import pytest

from .kit import host, packets, wait
from .kit.net import Net
from .topologies.figure_aii import FAR, NEAR, SITE1, SITE2, pseudowire, routing, targeted

pytestmark = [pytest.mark.ldpd, pytest.mark.ospfd]

HEADER = bytes.fromhex("020000000002 020000000001")
SO_TIMESTAMP, SOL_PACKET, PACKET_AUXDATA, CHECKSUM_NOT_READY = 29, 263, 8, 8


@pytest.fixture(scope="module")
def net():
    net = Net(__name__)
    for name in ("pe1", "p", "pe2"):
        net.router(name)
    net.chain("pe1", "p", "pe2")
    for number, far, aiis in ((1, net.pe2, (NEAR, FAR)), (2, net.pe1, (FAR, NEAR))):
        net.host(f"h{number}")
        net.link(f"h{number}", f"pe{number}", igp=False, ldp=False)
        net.nodes[f"pe{number}"].config = routing(*pseudowire(1, *aiis, f"to-h{number}")) + targeted(far)
    with net:
        net.h1.ip(f"address add {SITE1}/24 dev to-pe1")
        net.h2.ip(f"address add {SITE2}/24 dev to-pe2")
        packets.wait_ping(net.h1, SITE2, timeout=180)
        yield net


def row(router, name="pw1"):
    return router.row("pseudowires", "pseudowire", name=name)


def wait_working(net, timeout=10):
    packets.wait_ping(net.h1, SITE2, timeout=timeout)
    wait.equal(lambda: [row(pe)["status"] for pe in (net.pe1, net.pe2)], ["forwarding"] * 2, timeout)


def wait_no_catcher(net):
    wait.until(lambda: "ldp-ac" not in net.pe1.run("ip link"), "the catcher to go", 10)
    wait_working(net)


def crossing(start, end, count=1, tags=(), size=50, ports=None):
    """How many of so many frames arrive"""
    token, (near, far) = os.urandom(16), ports or (port.name for node in (start, end) for port in node.ports.values())
    frame = HEADER + b"".join(struct.pack("!HH", 0x8100, tag) for tag in tags) + b"\x88\xb5" + token.ljust(size)
    with start.socket(socket.AF_PACKET, socket.SOCK_RAW) as sender, end.socket(socket.AF_PACKET, socket.SOCK_RAW) as tap:
        tap.bind((far, packets.ETH_P_ALL))
        for _ in range(count):
            sender.sendto(frame, (near, 0))
        arrived = 0
        while arrived < count and select.select([tap], [], [], 0.5 * wait.PATIENCE)[0]:
            arrived += token in tap.recv(2048)
    return arrived


@pytest.mark.parametrize("command", [
    "tc qdisc del dev to-h1 clsact", "tc filter del dev to-h1 ingress", "tc qdisc del dev ldp-pw0 clsact",
    "tc qdisc del dev ldp-pw1 clsact", "tc filter del dev ldp-pw1 ingress prio 2", "ip link set ldp-pw0 down",
    "ip link set ldp-pw1 down", "ip link delete ldp-pw0", "ip link set ldp-pw0 mtu 68", "sysctl net.mpls.conf.ldp-pw1.input=0",
    "ip link set ldp-pw1 address 02:00:00:00:00:77", "ip -M route flush proto 193",
    "tc qdisc add dev ldp-pw0 root netem loss 100%", "tc filter add dev ldp-pw0 egress matchall action drop",
    "ip link set ldp-pw1 mode dormant state dormant",
    "kill -STOP {zebra}; ip link set ldp-pw1 down; ip link set ldp-pw1 name other; kill -CONT {zebra}",
])
def test_what_is_undone_comes_back(net, command):
    net.pe1.run(command.format(zebra=net.pe1.pids("zebra")[0]))
    wait_working(net)


def test_a_qos_script_can_make_its_own_qdisc(net):
    net.pe1.run("tc -batch -", stdin="qdisc del dev to-h1 clsact\nqdisc add dev to-h1 clsact\n")
    wait_working(net)
    net.pe1.run("tc -batch -", stdin="qdisc del dev to-h1 clsact\nqdisc add dev to-h1 ingress\n"
                "filter add dev to-h1 parent ffff: prio 1 u32 match u32 0 0 police rate 100mbit burst 1m drop\n")
    wait_working(net)
    net.pe1.run("tc filter del dev to-h1 ingress prio 1")
    wait_no_catcher(net)
    assert [crossing(net.h1, net.h2) for _ in range(3)] == [1] * 3
    net.pe1.run("tc qdisc del dev to-h1 ingress")
    wait_no_catcher(net)


def test_a_lost_notification_is_made_up_for(net):
    """The socket overflows while nobody reads it."""
    with net.pe1.thread_held("zebra", "zebra_dplane"):
        net.pe1.run("tc -batch -", stdin="qdisc add dev to-p clsact\nqdisc del dev to-p clsact\n" * 500
                    + "filter del dev to-h1 ingress\n")
        assert not packets.ping(net.h1, SITE2)
    wait_working(net)


def test_what_cannot_be_mended_is_named(net):
    with net.pe1.frozen("zebra"):
        net.pe1.ip("link delete ldp-pw0", "link add ldp-pw1 type dummy")
    wait.equal(lambda: row(net.pe1).get("reason"), "zebra cannot make the veth device ldp-pw0: File exists", 10)
    wait.equal(lambda: row(net.pe2)["status"], "not-forwarding", 10)
    net.pe1.ip("link delete ldp-pw1")
    wait_working(net)


@pytest.mark.parametrize("match", ["matchall action", "prio 1 matchall action", "prio 9 protocol all u32 match u32 0 0"])
def test_an_operators_policer(net, match):
    """Its burst has room for ten of these frames."""
    net.pe1.run(f"tc filter add dev to-h1 ingress {match} police rate 40kbit burst 10k drop")
    try:
        wait_working(net)
        assert 5 <= crossing(net.h1, net.h2, 60, size=1000) <= 30
    finally:
        net.pe1.run("tc filter del dev to-h1 ingress")
    wait_no_catcher(net)
    assert crossing(net.h1, net.h2, 60, size=1000) == 60


@pytest.fixture
def policed(net):
    net.pe1.run("tc filter add dev to-h1 ingress matchall action police rate 1gbit burst 1m drop")
    wait.until(lambda: "master ldp-ac0" in net.pe1.run("ip link show to-h1"), "the catcher", 10)
    wait_working(net)
    yield
    net.pe1.run("tc filter del dev to-h1 ingress")
    wait_no_catcher(net)


@pytest.mark.parametrize("command", [
    "bridge link set dev to-h1 state 0", "ip link set ldp-ac0 type bridge stp_state 1", "ip link set to-h1 nomaster",
])
def test_a_catcher_is_kept_too(net, policed, command):
    net.pe1.run(command)
    wait_working(net)


def test_a_catcher_gets_the_vlans_that_have_no_service(net, policed):
    net.pe1.ip("link add link to-h1 name idle up type vlan id 9")
    wait.until(lambda: crossing(net.h1, net.h2, tags=[9]), "VLAN 9 to cross", 10)
    assert crossing(net.h1, net.h2, tags=[9, 5]) and "ldp-customer" in net.pe1.run("tc filter show dev idle ingress")
    net.pe1.ip("link delete idle")


def test_a_catcher_that_cannot_be_made_is_named(net, policed):
    with net.pe1.frozen("zebra"):
        net.pe1.ip("link set to-h1 nomaster", "link add link to-h1 name guest type macvlan")
    wait.until(lambda: "cannot put the interface into a bridge" in row(net.pe1).get("reason", ""), "the reason", 10)
    net.pe1.ip("link delete guest")
    wait_working(net)


def test_an_operators_filter_drops(net):
    net.pe1.run("tc filter add dev to-h1 ingress prio 3 protocol 0x88b5 flower action drop")
    assert not crossing(net.h1, net.h2) and packets.ping(net.h1, SITE2)
    net.pe1.run("tc filter del dev to-h1 ingress prio 3")
    assert crossing(net.h1, net.h2)


def test_checksums_are_finished_before_the_core(net):
    token = os.urandom(16)
    with net.pe1.socket(socket.AF_PACKET, socket.SOCK_RAW) as tap, net.h1.socket(socket.AF_INET, socket.SOCK_DGRAM) as sender:
        tap.bind(("to-p", packets.ETH_P_ALL))
        tap.setsockopt(SOL_PACKET, PACKET_AUXDATA, 1)
        tap.settimeout(10)
        sender.sendto(token, (SITE2, 9))
        frame = b""
        while token not in frame:
            frame, ((_, _, details),), _, _ = tap.recvmsg(2048, 64)
    udp = frame[-24:]
    assert not struct.unpack_from("I", details)[0] & CHECKSUM_NOT_READY
    assert sum(struct.unpack("!18H", frame[-32:-24] + struct.pack("!HH", 17, len(udp)) + udp)) % 0xFFFF == 0


def test_fq_on_the_core_link_with_time_stamps(net):
    net.pe1.run("tc qdisc add dev to-p root fq")
    with net.pe1.socket(socket.AF_INET, socket.SOCK_DGRAM) as asks:
        asks.setsockopt(socket.SOL_SOCKET, SO_TIMESTAMP, 1)
        assert [crossing(net.h1, net.h2, 5) for _ in range(5)] == [5] * 5
    net.pe1.run("tc qdisc del dev to-p root")


def test_a_vlan_of_a_port_is_a_circuit_of_its_own(net):
    """VLAN 7 of h1's port goes to another port of h2."""
    net.wire("h2", "pe2", "other")
    net.pe1.ip("link add link to-h1 name seven up type vlan id 7")
    net.pe1.extensions("pseudowire-routing", *pseudowire(2, NEAR, FAR, "seven"))
    net.pe2.extensions("pseudowire-routing", *pseudowire(2, FAR, NEAR, "other"))
    wait.until(lambda: crossing(net.h1, net.h2, tags=[7], ports=("to-pe1", "other")), "VLAN 7 to cross", 30)
    assert crossing(net.h2, net.h1, ports=("other", "to-pe1"))
    assert [crossing(net.h1, net.h2, tags=tags) for tags in ([], [7], [8])] == [1, 0, 1]
    assert [crossing(net.h2, net.h1, tags=tags) for tags in ([], [7], [8])] == [1, 0, 1]
    assert [crossing(net.h2, net.h1, tags=tags) for tags in ([0, 7], [0, 0, 7], [0, 8])] == [0, 0, 1]

    for pe in (net.pe1, net.pe2):
        pe.extensions("pseudowire-routing", "no pseudowire pw2")
    wait.until(lambda: crossing(net.h1, net.h2, tags=[7]), "the port to have VLAN 7 again", 10)
    net.pe1.ip("link delete seven")


def test_read_only_settings_cost_only_what_needs_them(net):
    with host.read_only_settings(net.pe1):
        net.pe1.ip("link delete ldp-pw0")
        wait.equal(lambda: row(net.pe1).get("reason"), "zebra cannot set net.mpls.conf.ldp-pw1.input: Read-only file system", 10)
        net.pe1.sysctl("net.mpls.conf.ldp-pw1.input", 1)
        wait_working(net)


def test_zebra_answers_while_its_dataplane_waits(net):
    with net.pe1.thread_held("zebra", "zebra_dplane"):
        net.pe1.extensions("pseudowire-routing", "no pseudowire pw1", *pseudowire(1, NEAR, FAR, "to-h1"))
        wait.until(lambda: "waiting for zebra" in row(net.pe1).get("reason", ""), "the reason", 10)
        assert "to-p" in net.pe1.vty("show interface brief", "zebra")
    wait_working(net, 30)


@pytest.mark.parametrize("command", ["show mpls ldp pseudowires", "show mpls ldp pseudowires pw1 json", "show mpls ldp binding"])
def test_the_parent_works_while_a_command_waits_for_lde(net, command):
    with net.pe1.vty_session() as waiting:
        with host.stopped(net.pe1.pids("ldpd")[1:]):
            waiting.send(command)
            assert "mpls ldp" in net.pe1.vty("show running-config")
        assert "pw1" in waiting.reply() or "binding" in command


def test_the_parent_works_while_a_commit_waits_for_zebra(net):
    with net.pe1.vty_session("configure terminal", "ldp-extensions", "domain-wide-labels", daemon="mgmtd") as waiting:
        with net.pe1.frozen("zebra"):
            waiting.send("range 20000 29999")
            assert [row(net.pe1)["name"] for _ in range(5)] == ["pw1"] * 5
        waiting.reply()
    wait.until(lambda: (20000, 29999) in net.pe1.label_chunks(), "the range")


def test_removal_leaves_nothing(net):
    def traces():
        lines = net.pe1.run("ip -d link; tc qdisc").splitlines()
        return [line for line in lines if "ldp-" in line or "promiscuity 1" in line or "clsact" in line]

    net.pe1.run("tc qdisc del dev to-h1 clsact")
    wait_working(net)
    net.pe1.extensions("no pseudowire-routing")
    wait.equal(traces, [], 10)
