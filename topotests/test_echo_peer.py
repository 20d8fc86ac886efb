# SPDX-License-Identifier: GPL-2.0-or-later
"""The LSP ping responder against requests written from RFC 8029's figures, as another vendor's router sends them."""

import socket
import struct

import pytest

from .kit import dissect, wait, wire
from .kit.scopes import connected
from .kit.testbed import testbed
from .kit.wire import octets
from .kit.zapi import Daemon

pytestmark = [pytest.mark.ldpd]

CONFIG = "ldp-extensions\n lsp-ping\n exit\nexit\n"
FAR, PORT = "192.0.2.1", 5503


@pytest.fixture(scope="module")
def bed():
    """FAR is behind b, whose label is 1001."""
    with testbed(__name__, CONFIG, peers="ab") as (router, peers), connected(peers), Daemon(router) as igp:
        igp.add([FAR], peers[1].address)
        peers[1].send(wire.mapping(f"{FAR}/32", 1001))
        label = peers[0].label_for(f"{FAR}/32")
        wait.until(lambda: label in router.kernel_labels(), "the label")
        yield router, peers[0], peers[1], label


def tlv(kind, *parts):
    value = octets(*parts)
    return struct.pack("!HH", kind, len(value)) + value + bytes(-len(value) % 4)


def fecs(*addresses):
    return tlv(1, *(tlv(1, wire.packed(address), "20") for address in addresses))


def mapping(address, label, kind=20, flags=0):
    head, labels = octets("05dc 01", bytes([flags]), wire.packed(address) * 2), struct.pack("!I", label << 12 | 0x103)
    return tlv(kind, head, "0000 0008", tlv(2, labels)) if kind == 20 else tlv(kind, head, "00 00 0000", labels)


def ask(bed, tlvs, label=None, ttl=1, flags=1, mode=2):
    """Returns the reply. A good request follows, so there is none if that is answered first."""
    router, a = bed[:2]
    mac = bytes.fromhex(router.ip_json("link show to-a")[0]["address"].replace(":", ""))

    def frame(sequence, body, stack, flags, mode):
        echo = struct.pack("!HHBBxxII16x", 1, flags, 1, mode, 7, sequence) + body
        ip = struct.pack("!BBHIBBH4s4sI", 0x46, 0, 32 + len(echo), 0, 1, 17, 0, wire.packed(a.address), b"\x7f\0\0\1", 0x94040000)
        ip = ip[:10] + struct.pack("!H", -sum(struct.unpack("!12H", ip)) % 0xFFFF) + ip[12:]
        udp = struct.pack("!HHHH", PORT, 3503, 8 + len(echo), 0)
        return mac * 2 + (b"\x88\x47" + stack if stack else b"\x08\0") + ip + udp + echo

    stack = struct.pack("!I", label << 12 | 0x100 | ttl) if label else b""
    host = a.port.node
    with host.socket(socket.AF_PACKET, socket.SOCK_RAW) as sender, host.socket(socket.AF_INET, socket.SOCK_DGRAM) as udp:
        udp.bind(("", PORT))
        udp.settimeout(10)
        sender.sendto(frame(1, tlvs, stack, flags, mode), (a.port.name, 0))
        sender.sendto(frame(2, fecs(router.id), stack and stack[:3] + b"\1", 1, 2), (a.port.name, 0))
        reply, sender_address = udp.recvfrom(4096)
        if reply[15] == 1:
            udp.recv(4096)
    assert sender_address == (router.id, 3503)
    return reply if reply[15] == 1 else None


def codes(reply):
    return reply[6], reply[7]


def test_at_the_egress(bed):
    assert codes(ask(bed, fecs(bed[0].id))) == (3, 1)
    assert codes(ask(bed, fecs("198.51.100.1"))) == (4, 1)
    assert codes(ask(bed, fecs(FAR))) == (10, 1)
    assert codes(ask(bed, fecs(bed[0].id), mode=3)) == (3, 1)


@pytest.mark.parametrize("kind", [20, 2], ids=["detailed", "deprecated"])
def test_in_transit_against_literal_bytes(bed, kind):
    _, a, b, label = bed
    reply = ask(bed, fecs(FAR) + mapping(a.port.far.address, label, kind), label)
    assert codes(reply) == (8, 1) and reply[32:] == mapping(b.address, 1001, kind)
    frame = bytes(12) + octets("0800 4500", struct.pack("!H", 28 + len(reply)), "00000000 4011 0000 0a000001 0a000002 0daf 157f")
    found = dissect.frame_fields([frame + struct.pack("!HH", 8 + len(reply), 0) + reply], ["mpls_echo.return_code", "_ws.expert"])
    assert found == [["8", ""]]


def test_faults_in_transit(bed):
    router, a, _, label = bed
    assert codes(ask(bed, fecs(FAR), 9999)) == (11, 1)
    assert codes(ask(bed, fecs(router.id), label)) == (10, 1)
    assert codes(ask(bed, fecs("198.51.100.1"), label)) == (4, 1)
    assert codes(ask(bed, fecs(FAR) + mapping("127.0.0.1", label), label)) == (6, 1)
    for wrong in (mapping("10.9.9.9", label), mapping(a.port.far.address, label + 1)):
        reply = ask(bed, fecs(FAR) + wrong, label)
        assert codes(reply)[0] == 5
        assert reply[32:] == tlv(7, "01000000", wire.packed(a.port.far.address) * 2, struct.pack("!I", label << 12 | 0x101))


def test_bad_and_unknown_tlvs(bed):
    own = fecs(bed[0].id)
    assert codes(ask(bed, b"")) == codes(ask(bed, own + octets("0003 0010 01"))) == (1, 0)
    reply = ask(bed, own + tlv(99, "01020304"))
    assert codes(reply) == (2, 0) and reply[32:] == tlv(9, tlv(99, "01020304"))
    assert codes(ask(bed, own + tlv(0x8063, "01"))) == (3, 1)
    assert ask(bed, own + tlv(3, "02aabbcc"))[32:] == tlv(3, "02aabbcc") and not ask(bed, own + tlv(3, "01aabbcc"))[32:]


def test_what_is_not_answered(bed):
    assert not ask(bed, fecs(bed[0].id), mode=1)
    assert not ask(bed, fecs(FAR), bed[3], ttl=2)
