# SPDX-License-Identifier: GPL-2.0-or-later
"""A VPLS of stock "l2vpn" across three PEs. pe1 has the manual's example."""

import os
import socket

import pytest

from .kit import dissect, manual, packets, probe, tcp, wait
from .topologies.three_pes import ThreePes

pytestmark = [pytest.mark.ldpd, pytest.mark.ospfd]

ROAMER = "02:00:00:00:00:99"


@pytest.fixture(scope="module")
def net():
    """pe3 does without the control word."""
    net = ThreePes(__name__)
    for pe in (net.pe1, net.pe2, net.pe3):
        lines = ["l2vpn LAN type vpls", "bridge br0", f"member interface to-h{pe.number}", "member interface spare"]
        for far in {1, 2, 3} - {pe.number}:
            lines += [f"member pseudowire mpw{far}", f"neighbor lsr-id 10.0.0.{far}", "pw-id 100"]
            lines += ["control-word exclude"] * (pe is net.pe3) + ["exit"]
        pe.config = "\n".join([*lines, "exit", "ldp-extensions", "pseudowire-routing", "l2vpn-data-plane", "exit", "exit", ""])
    (example,) = [text for text in manual.blocks("vpls", "frr") if "l2vpn LAN" in text]
    net.pe1.config = example

    def before_routers():
        ThreePes.before_routers(net)
        for number in (1, 2, 3):
            pe, host = net.nodes[f"pe{number}"], net.nodes[f"h{number}"]
            net.wire(host.name, pe.name, "spare")
            host.ip("link set spare down", f"address add 192.168.5.{number}/24 dev to-pe{number}")
            if pe is net.pe1:
                pe.run("; ".join(manual.block("vpls", "br0")))
                continue
            pe.ip("link add br0 up type bridge", f"link set to-h{number} master br0", "link set spare master br0",
                  *(f"link add mpw{far} up master br0 type dummy" for far in {1, 2, 3} - {number}))

    net.before_routers = before_routers
    with net:
        net.wait_converged()
        for host, far in ((net.h1, 2), (net.h1, 3), (net.h2, 3)):
            packets.wait_ping(host, f"192.168.5.{far}")
        yield net


def send(host, port, to, source, token=b""):
    with host.socket(socket.AF_PACKET, socket.SOCK_RAW) as sender:
        sender.sendto(bytes.fromhex((to + source).replace(":", "") + "88b5") + token.ljust(46), (port, 0))


def copies(net, to):
    """How many each host gets of one frame from h1. The pings that follow it show that it has gone all the way."""
    token = os.urandom(16)
    with packets.capture([net.pe1, net.pe2, net.pe3]) as sent:
        send(net.h1, "to-pe1", to, "02:00:00:00:00:01", token)
        assert packets.ping(net.h1, "192.168.5.2", timeout=10) and packets.ping(net.h1, "192.168.5.3", timeout=10)
        ports = [port for frames in sent().values() for port, frame in frames if token in frame]
    return [ports.count(f"to-h{number}") for number in (1, 2, 3)]


def learned(pe):
    return next((line.split()[2] for line in pe.run("bridge fdb show br br0").splitlines() if ROAMER in line), None)


def speak(net, host, port, where):
    """Again if need be, since the withdrawal for a port that has just come up may still be on its way."""
    wait.equal(lambda: send(host, port, "ff:ff:ff:ff:ff:ff", ROAMER) or learned(net.pe1), where)


def test_flooding_and_split_horizon(net):
    assert copies(net, "ff:ff:ff:ff:ff:ff") == copies(net, ROAMER) == [0, 1, 1]


def test_learning_and_a_host_that_moves(net):
    speak(net, net.h2, "to-pe2", "mpw2")
    assert copies(net, ROAMER) == [0, 1, 0]
    speak(net, net.h3, "to-pe3", "mpw3")
    assert copies(net, ROAMER) == [0, 0, 1]


def test_each_pseudowire_follows_its_control_word_setting(net):
    for far, dissector in ((2, "pwethcw"), (3, "pwethnocw")):
        with packets.capture([net.pe1]) as sent:
            assert packets.ping(net.h1, f"192.168.5.{far}", size=1472)
            (frame,) = [frame for _, frame in sent()[net.pe1] if len(frame) > 1514]
        row = net.pe1.row("pseudowires", "l2vpn", interface=f"mpw{far}")
        assert row["controlWord"] == (far == 2)
        found = dissect.frame_fields([frame], ["ip.dst", "icmp.type"], "-d", f"mpls.label=={row['remoteLabel']},{dissector}")
        assert found == [[f"192.168.5.{far}", "8"]]


def test_vccv_with_and_without_the_control_word(net):
    net.pe1.extensions("lsp-ping")
    assert "has not signalled VCCV" in probe.text(net.pe1, "ping mpls l2vpn-pseudowire mpw2")
    for far in (2, 3):
        net.nodes[f"pe{far}"].extensions("lsp-ping")
        frames = probe.check(net, net.pe1, f"l2vpn-pseudowire mpw{far}", f"pe{far}")
        assert probe.standard_fecs(frames) == {10} and not [port for port, _ in frames if "to-h" in port]


def test_merged_frames_through_the_bridges(net):
    result = tcp.transfer(net.h1, net.h2, "192.168.5.2", 500000)
    assert result.retransmitted <= result.segments // 20
    wait.until(lambda: net.pe2.row("pseudowires", "l2vpn", interface="mpw1")["inBytes"] > 500000, "the count")


def test_a_member_that_comes_up_withdraws_the_other_pes_addresses(net):
    speak(net, net.h2, "to-pe2", "mpw2")
    net.h3.ip("link set spare up")
    wait.equal(lambda: learned(net.pe1), None, 20)
    assert copies(net, ROAMER) == [0, 1, 1]


@pytest.mark.parametrize("flush_own", [False, True])
def test_a_member_that_goes_down_withdraws_its_pes_addresses(net, flush_own):
    """A list spares the hosts of the PE's other members, and neither form touches those of another PE."""
    others = {"02:00:00:00:00:92": "mpw2", "02:00:00:00:00:93": "mpw3"}
    if flush_own:
        net.pe3.extensions("pseudowire-routing", "mac-flush-own 10.0.0.1")
        speak(net, net.h2, "to-pe2", "mpw2")
        net.h3.ip("link set spare up")
        wait.equal(lambda: learned(net.pe1), None, 20)
    speak(net, net.h3, "spare", "mpw3")
    for address, port in others.items():
        net.pe1.run(f"bridge fdb replace {address} dev {port} master dynamic")
    assert copies(net, ROAMER) == [0, 0, 0]
    net.h3.ip("link set spare down")
    wait.equal(lambda: learned(net.pe1), None, 20)
    assert copies(net, ROAMER) == [0, 1, 1]
    assert [address in net.pe1.run("bridge fdb show br br0") for address in others] == [True, not flush_own]
    if flush_own:
        net.pe3.extensions("pseudowire-routing", "no mac-flush-own 10.0.0.1")


def test_a_standby_member_takes_over_while_ldpd_is_busy(net):
    speak(net, net.h3, "to-pe3", "mpw3")
    with net.pe3.frozen("ldpd"):
        net.h3.ip("link set spare up", "link set to-pe3 down")
        wait.until(lambda: "is down" in net.pe3.vty("show interface to-h3", "zebra"), "zebra to hear of it")
    wait.equal(lambda: learned(net.pe1), None, 20)
    net.h3.ip("link set spare down", "link set to-pe3 up")
    packets.wait_ping(net.h1, "192.168.5.3")


def test_a_pseudowire_that_goes_down_takes_its_addresses(net):
    speak(net, net.h3, "to-pe3", "mpw3")
    net.pe3.ip("link set mpw1 down")
    wait.equal(lambda: learned(net.pe1), None, 20)
    net.pe3.ip("link set mpw1 up")
    packets.wait_ping(net.h1, "192.168.5.3")


def test_a_port_that_is_narrow_or_in_no_bridge_says_so(net):
    def row():
        return net.pe1.row("pseudowires", "l2vpn", interface="mpw2")

    net.pe1.ip("link set mpw2 mtu 1400 nomaster")
    wait.equal(lambda: (row().get("narrowMtu"), row().get("reason")), (1400, "the interface is not a port of the bridge"), 20)
    net.pe1.ip("link set mpw2 mtu 1500 master br0")
    wait.equal(lambda: (row().get("narrowMtu"), row()["status"]), (None, "forwarding"), 20)


def test_a_listed_address_is_withdrawn(net):
    """With no data plane, ldpd sends only its own list: the address of the member that has gone down."""
    net.pe3.ip(f"link set spare address {ROAMER}")
    net.h3.ip("link set spare up")
    net.pe3.extensions("pseudowire-routing", "no l2vpn-data-plane")
    wait.until(lambda: "ldp-pw" not in net.pe3.run("ip link"), "the data plane to go")
    wait.equal(lambda: net.pe1.row("pseudowires", "l2vpn", interface="mpw3")["status"], "forwarding")
    for address in (ROAMER, "02:00:00:00:00:98"):
        net.pe1.run(f"bridge fdb replace {address} dev mpw3 master dynamic")
    static = net.pe3.ip_json("link show to-h3")[0]["address"]
    net.pe1.run(f"bridge fdb replace {static} dev mpw3 master static")
    net.h3.ip("link set to-pe3 down")
    wait.until(lambda: "is down" in net.pe3.vty("show interface to-h3", "zebra"), "the first member to go")
    net.h3.ip("link set spare down")
    wait.equal(lambda: learned(net.pe1), None, 20)
    assert all(address in net.pe1.run("bridge fdb show br br0") for address in (static, "02:00:00:00:00:98"))
