# SPDX-License-Identifier: GPL-2.0-or-later
"""What a pseudowire does to frames: the control word, flow labels, merged frames and counters."""

import array
import contextlib
import fcntl
import os
import select
import socket
import struct

import pytest

from .kit import dissect, packets, tcp, wait
from .topologies.figure_aii import FAR, NEAR, SITE2, pseudowire
from .topologies.three_pes import ThreePes

pytestmark = [pytest.mark.ldpd, pytest.mark.ospfd]

BOTH = ("control-word", "flow-label")
# A customer's frame, of a type that no host answers
FRAME = bytes.fromhex("ffffffffffff 020000000099 88b5")


@pytest.fixture(scope="module")
def net():
    with ThreePes(__name__) as net:
        net.wait_converged()
        packets.wait_ping(net.h1, SITE2)
        yield net


def row(router):
    return router.row("pseudowires", "pseudowire", name="pw1")


def offer(router, lines):
    others = [f"no {word}" for word in BOTH if not any(line.startswith(word) for line in lines)]
    router.extensions("pseudowire-routing", "pseudowire pw1", *others, *lines)


def agree(net, near, far):
    wanted = ["forwarding", *(word in near and word in far for word in BOTH)]
    offer(net.pe1, near)
    offer(net.pe2, far)
    # pe1 may not have heard of the change at pe2 until pe2 is forwarding again.
    for router in (net.pe1, net.pe2, net.pe1):
        wait.equal(lambda: [row(router)[key] for key in ("status", "controlWord", "flowLabelOut")], wanted)
    packets.wait_ping(net.h1, SITE2)


def send_flows(net, count, rounds=1):
    """Returns the (port of pe1, frame) of each packet on the core, and the packets as they arrived."""
    token = os.urandom(8)
    with net.h1.socket(socket.AF_INET, socket.SOCK_DGRAM) as sender, packets.capture([net.pe1]) as sent:
        receivers = [net.h2.socket(socket.AF_INET, socket.SOCK_DGRAM) for _ in range(count)]
        sender.bind(("", 4000))
        seen, arrived = [], []
        for flow, receiver in enumerate(receivers):
            receiver.bind((SITE2, 5000 + flow))
            receiver.settimeout(10)
            for number in range(rounds):
                sender.sendto(token + bytes([flow, number]), (SITE2, 5000 + flow))
            with receiver:
                arrived += [tuple(receiver.recv(64)[8:]) for _ in range(rounds)]
            seen += [(port, frame) for port, frame in sent()[net.pe1] if token in frame]
    return seen, arrived


@pytest.mark.parametrize("near, far, word, flow", [
    (BOTH, BOTH, True, True),
    (BOTH, ["flow-label"], False, True),
    (BOTH, ["control-word"], True, False),
    ([], BOTH, False, False),
])
def test_the_form_on_the_wire(net, near, far, word, flow):
    agree(net, near, far)
    ((_, frame),), _ = send_flows(net, 1)
    labels = packets.label_stack(frame)
    assert labels[1] == row(net.pe2)["localLabel"] and len(labels) == 2 + flow
    fields = "mpls.ttl", "pweth.cw.sequence_number", "ip.dst", "udp.dstport", "_ws.malformed"
    (found,) = dissect.frame_fields([frame], fields, "-d", f"mpls.label=={labels[-1]},pweth{'' if word else 'no'}cw")
    assert found[1:] == ["0" * word, SITE2, "5000", ""] and found[0].endswith(",1") == flow


def test_a_change_that_crosses_the_answer_to_the_last(net):
    for slow, quick in ((net.pe1, net.pe2), (net.pe2, net.pe1)):
        agree(net, *([BOTH, ["flow-label"]] if slow is net.pe1 else [["flow-label"], BOTH]))
        with slow.frozen("ldpd"):
            offer(quick, [])
            offer(quick, ["control-word"])
        for router in (slow, quick):
            wait.equal(lambda: [row(router)[key] for key in ("status", "controlWord")], ["forwarding", True])
        packets.wait_ping(net.h1, SITE2)


def test_flows_take_every_path_and_each_keeps_its_order(net):
    agree(net, ["control-word"], ["control-word"])
    assert len({port for port, _ in send_flows(net, 24)[0]}) == 1
    agree(net, BOTH, BOTH)
    seen, arrived = send_flows(net, 24, 5)
    ways = {(frame[-2], port, packets.label_stack(frame)[-1]) for port, frame in seen}
    assert len(ways) == 24 and {port for _, port, _ in ways} == {"to-p", "to-pe3"}
    assert arrived == sorted(arrived)


def test_a_required_control_word(net):
    for strict, other in ((net.pe1, net.pe2), (net.pe2, net.pe1)):
        offer(strict, ["control-word required"])
        offer(other, [])
        for router in (strict, other):
            wait.until(lambda: "requires the control word" in row(router).get("reason", ""), "the reason")
        assert not packets.ping(net.h1, SITE2)
        offer(other, ["control-word"])
        packets.wait_ping(net.h1, SITE2)
        assert row(other)["controlWord"]


def test_only_the_customers_frames_reach_the_customer(net):
    """The others are of the associated channel, have a reserved flow label or none, or are too short."""
    agree(net, BOTH, BOTH)
    label, before = row(net.pe2)["localLabel"] << 12, row(net.pe2)["inDrops"]
    header = bytes.fromhex(net.pe2.ip_json("link show to-p")[0]["address"].replace(":", "") + "020000000001 8847")
    flow = 5000 << 12 | 0x101
    heads = [(label | 9, flow, 0x10000021), (label | 9, 13 << 12 | 0x101, 0), (label | 0x109, 0), (label | 9, flow, 0)]
    with net.p.socket(socket.AF_PACKET, socket.SOCK_RAW) as sender, \
            net.h2.socket(socket.AF_PACKET, socket.SOCK_RAW, socket.htons(0x88B5)) as tap:
        sender.sendto(header + struct.pack("!III", *heads[-1]) + FRAME[:8], ("to-pe2", 0))
        for number, head in enumerate(heads):
            sender.sendto(header + struct.pack(f"!{len(head)}I", *head) + FRAME + bytes([number]) * 50, ("to-pe2", 0))
        tap.settimeout(10)
        assert tap.recv(128) == FRAME + b"\3" * 50
    wait.equal(lambda: row(net.pe2)["inDrops"], before + 4)


@contextlib.contextmanager
def mtu(net, size):
    def set_all(value):
        for host, pe in ((net.h1, net.pe1), (net.h2, net.pe2)):
            host.ip(f"link set to-{pe.name} mtu {value}")
            pe.ip(f"link set to-{host.name} mtu {value}")

    set_all(size)
    try:
        yield
    finally:
        set_all(1500)


def test_counters_and_a_tunnel_that_is_too_narrow(net):
    def counters():
        ends = (row(net.pe1), "out"), (row(net.pe2), "in")
        return [end[way + what] for end, way in ends for what in ("Packets", "Bytes", "Drops")]

    def send(*sizes):
        with net.h1.socket(socket.AF_PACKET, socket.SOCK_RAW) as sender:
            for size in sizes:
                sender.sendto(FRAME.ljust(14 + size), ("to-pe1", 0))

    agree(net, BOTH, BOTH)
    for host in (net.h1, net.h2):
        host.ip("neighbor flush all")
    assert "narrowMtu" not in row(net.pe1)
    with mtu(net, 1700):
        wait.equal(lambda: [row(net.pe1).get(key) for key in ("narrowMtu", "remoteMtu", "status")], [1570, 1700, "forwarding"])
        wait.equal(lambda: row(net.pe2)["status"], "forwarding")
        # When these have been counted at both ends, so has all that went before.
        seen = counters()
        send(*[1500] * 40)
        wait.until(lambda: all(counters()[at] - seen[at] >= 40 * 1514 for at in (1, 4)), "the counts")
        before = counters()
        send(1570, 1571, 100)
        wait.equal(lambda: [now - then for now, then in zip(counters(), before)], [2, 1698, 1, 2, 1698, 0], 20)
        state = net.pe1.yang_state("/pseudowire-routing")["pseudowire-routing"]["pseudowire"][0]
        assert (int(state["out-drops"]), state["narrow-mtu"]) == (before[2] + 1, 1570)
        assert str(counters()[1]) in net.pe1.vty("show mpls ldp pseudowires")
    packets.wait_ping(net.h1, SITE2)


def gro(node, interface, setting=None):
    """Reads or sets generic receive offload, as ethtool does."""
    value = array.array("I", [0x2B, 0] if setting is None else [0x2C, setting])
    with node.socket() as handle:
        fcntl.ioctl(handle, 0x8946, struct.pack("16sP16x", interface.encode(), value.buffer_info()[0]))
    return bool(value[1])


CIRCUITS = {
    "port": ("ac", []),
    "vlan": ("ac.7", ["link add link ac name ac.7 up type vlan id 7"]),
    "bond": ("bond7", ["link add bond7 type bond", "link set ac down", "link set ac master bond7", "link set bond7 up"]),
}


@pytest.mark.parametrize("kind", CIRCUITS)
def test_merged_frames(net, kind):
    """The hosts send them, and the PEs' ports have GRO on. The customer has tags and a VXLAN of its own."""
    name, commands = CIRCUITS[kind]
    for host, pe, number, aiis in ((net.h1, net.pe1, 1, (NEAR, FAR)), (net.h2, net.pe2, 2, (FAR, NEAR))):
        net.wire(host.name, pe.name, "ac")
        gro(pe, "ac", True)
        pe.ip(*commands)
        host.ip(*commands, f"address add 192.168.1.{number}/24 dev {name}",
                f"link add link {name} name tagged up type vlan id 9", f"address add 192.168.2.{number}/24 dev tagged",
                f"link add own up mtu 1450 type vxlan id 1 remote 192.168.1.{3 - number} dstport 4789",
                f"address add 192.168.3.{number}/24 dev own")
        pe.extensions("pseudowire-routing", *pseudowire(2, *aiis, name)[:-1], *BOTH)
    try:
        for address in ("192.168.1.2", "192.168.2.2", "192.168.3.2"):
            packets.wait_ping(net.h1, address, timeout=30)
            result = tcp.transfer(net.h1, net.h2, address, 500000)
            assert result.retransmitted <= result.segments // 20
        assert gro(net.pe1, "ac")
    finally:
        for host, pe in ((net.h1, net.pe1), (net.h2, net.pe2)):
            pe.extensions("pseudowire-routing", "no pseudowire pw2")
            host.ip("link delete own", "link delete ac", *["link delete bond7"] * (kind == "bond"))
            pe.ip(*["link delete bond7"] * (kind == "bond"))


def test_a_merged_frame_from_a_virtual_machine(net):
    """A tap's frames do not say how many segments they have."""
    with net.pe1.inside(), open("/dev/net/tun", "r+b", buffering=0) as tap:
        fcntl.ioctl(tap, 0x400454CA, struct.pack("16sH22x", b"vm", 0x5002))
        net.pe1.ip("link set vm up")
        net.pe1.extensions("pseudowire-routing", "pseudowire pw1", "interface vm")
        wait.until(lambda: net.pe1.run("tc filter show dev vm ingress") and row(net.pe1)["status"] == "forwarding", "the circuit")
        wait.equal(lambda: row(net.pe2)["status"], "forwarding")

        ip = struct.pack("!BBHIBBH4s4s", 0x45, 0, 4040, 0, 64, 6, 0, bytes([192, 0, 2, 1]), bytes([192, 0, 2, 2]))
        segment = struct.pack("!HHIIHHI", 1, 2, 0, 0, 0x5010, 1000, 0) + b"merged!!" * 500
        with packets.capture([net.pe1]) as sent, net.h2.socket(socket.AF_PACKET, socket.SOCK_RAW, socket.htons(0x0800)) as far:
            tap.write(struct.pack("BBHHHH", 1, 1, 54, 1000, 34, 16) + FRAME[:12] + b"\x08\0" + ip + segment)
            assert select.select([far], [], [], 10)[0]
            assert [frame.count(b"merged!!") for _, frame in sent()[net.pe1] if b"merged!!" in frame] == [125] * 4
        net.pe1.extensions("pseudowire-routing", "pseudowire pw1", "interface to-h1")
