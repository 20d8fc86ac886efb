# SPDX-License-Identifier: GPL-2.0-or-later
"""MPLS echo messages on the wire, for a scripted peer. It shares nothing with the code under test."""

import contextlib
import ipaddress
import select
import socket
import struct
from dataclasses import dataclass

from . import packets, wait, wire
from .wire import octets

PORT = 3503
REQUEST, REPLY = 1, 2
BY_UDP, BY_CHANNEL = 2, 4
ROUTER_ALERT = 1


def tlv(kind, *parts):
    value = octets(*parts)
    return struct.pack("!HH", kind, len(value)) + value + bytes(-len(value) % 4)


def request(sequence, tlvs, flags=1, mode=BY_UDP):
    return struct.pack("!HHBBxxII16x", 1, flags, REQUEST, mode, 7, sequence) + tlvs


def stack(*entries):
    """From (label, TTL) pairs, the top one first"""
    words = [label << 12 | ttl for label, ttl in entries]
    return struct.pack(f"!{len(words)}I", *words[:-1], *(word | 0x100 for word in words[-1:]))


def _checksum(data):
    return struct.pack("!H", -int.from_bytes(data + bytes(len(data) % 2), "big") % 0xFFFF or 0xFFFF)


def datagram(source, destination, ports, payload, ttl=1, alert=False):
    """An IP packet. Its Router Alert option is the one that RFC 9570 has retired."""
    addresses, length = wire.packed(source) + wire.packed(destination), 8 + len(payload)
    udp = struct.pack("!HHH", *ports, length)
    udp += _checksum(addresses + struct.pack("!HH", 17, length) + udp + payload) + payload
    if ":" in source:
        options = octets("1100 0502 0045 0100") * alert
        return struct.pack("!IHBB", 6 << 28, len(options) + length, 0 if alert else 17, ttl) + addresses + options + udp
    head = struct.pack("!BBHIBB", 0x45 + alert, 0, 20 + 4 * alert + length, 0, ttl, 17)
    tail = addresses + octets("94040000") * alert
    return head + _checksum(head + tail) + tail + udp


@dataclass
class Heard:
    """An echo message that the router has sent, with what was round it"""

    labels: list
    channel: bool
    source: str
    destination: str
    ttl: int
    tos: int
    has_options: bool
    ports: tuple
    message: bytes

    @property
    def codes(self):
        return self.message[6], self.message[7]

    @property
    def tlvs(self):
        return self.message[32:]

    def reply(self, code, tlvs=b""):
        """The message that answers this request"""
        return octets("0001 0000", bytes([REPLY, self.message[5], code, 1]), self.message[8:32], tlvs)


def parse(frame):
    """None unless the Ethernet frame has an echo message."""
    labels = packets.label_stack(frame)
    ip = frame[14 + 4 * len(labels):]
    channel = bool(labels) and ip[0] == 0x10
    ip = ip[4 * channel:]
    if ip[0] >> 4 == 4 and ip[9] == 17:
        ends, ttl, tos, options, udp = (ip[12:16], ip[16:20]), ip[8], ip[1], ip[0] != 0x45, ip[4 * (ip[0] & 15):]
    elif ip[0] >> 4 == 6 and ip[6] in (0, 17):
        ends, ttl, tos, options = (ip[8:24], ip[24:40]), ip[7], (ip[0] << 4 | ip[1] >> 4) & 0xFF, not ip[6]
        udp = ip[40 + 8 * options:]
    else:
        return None
    *ports, length = struct.unpack_from("!HHH", udp)
    addresses = (str(ipaddress.ip_address(end)) for end in ends)
    return Heard(labels, channel, *addresses, ttl, tos, options, tuple(ports), udp[8:length]) if PORT in ports else None


class Tap:
    """A peer's end of its link to the router"""

    def __init__(self, peer, sock):
        self.sock = sock
        self.mac = bytes.fromhex(peer.router.ip_json(f"link show {peer.port.far.name}")[0]["address"].replace(":", ""))

    def send(self, labels, packet):
        kind = "8847" if labels else "86dd" if packet[0] >> 4 == 6 else "0800"
        self.sock.send(octets(self.mac * 2, kind, labels, packet))

    def hear(self, timeout=10):
        """The next echo message from the router, or None"""
        while select.select([self.sock], [], [], timeout * wait.PATIENCE)[0]:
            frame, (_, _, kind, *_) = self.sock.recvfrom(65535)
            if kind == socket.PACKET_HOST and (heard := parse(frame)):
                return heard
        return None


@contextlib.contextmanager
def tap(peer):
    with peer.host.socket(socket.AF_PACKET, socket.SOCK_RAW) as sock:
        sock.bind((peer.port.name, packets.ETH_P_ALL))
        yield Tap(peer, sock)
