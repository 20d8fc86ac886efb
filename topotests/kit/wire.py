# SPDX-License-Identifier: GPL-2.0-or-later
"""LDP on the wire, for the scripted peer. It shares nothing with the code under test."""

import ipaddress
import struct
from dataclasses import dataclass

NOTIFICATION, HELLO, INIT, KEEPALIVE, CAPABILITY = 0x0001, 0x0100, 0x0200, 0x0201, 0x0202
ADDRESS, ADDRESS_WITHDRAW = 0x0300, 0x0301
MAPPING, REQUEST, WITHDRAW, RELEASE, ABORT = range(0x0400, 0x0405)

FEC, ADDRESS_LIST, LABEL, STATUS, REQUEST_ID = 0x0100, 0x0101, 0x0200, 0x0300, 0x0600
RESOLUTION_NEXTHOP, NEXT_NEXTHOP, LSPID = 0x3F01, 0x3F02, 0x0821

FATAL, FORWARD = 0x80000000, 0x40000000
BAD_PDU_LENGTH, BAD_MESSAGE_LENGTH = FATAL | 0x03, FATAL | 0x05
BAD_TLV_LENGTH, MALFORMED_TLV, SHUTDOWN = FATAL | 0x07, FATAL | 0x08, FATAL | 0x0A
UNKNOWN_MESSAGE, UNKNOWN_TLV, LOOP_DETECTED, UNKNOWN_FEC = 0x04, 0x06, 0x0B, 0x0C
NO_ROUTE, NO_LABEL_RESOURCES, REQUEST_ABORTED = 0x0D, 0x0E, 0x15
MISSING_PARAMETERS, UNSUPPORTED_FAMILY, UNSUPPORTED_CAPABILITY = 0x16, 0x17, 0x2E

EXPERIMENT_ID = bytes.fromhex("f0465252")
IMPLICIT_NULL = 3


def octets(*parts):
    """Joins bytes and strings of hexadecimal."""
    return b"".join(bytes.fromhex(part) if isinstance(part, str) else part for part in parts)


def tlv(kind, *value):
    value = octets(*value)
    return struct.pack("!HH", kind, len(value)) + value


def message(kind, *tlvs, id=1):
    body = octets(*tlvs)
    return struct.pack("!HHI", kind, len(body) + 4, id) + body


def pdu(lsr_id, *messages):
    body = octets(*messages)
    return struct.pack("!HH4sH", 1, len(body) + 6, packed(lsr_id), 0) + body


def packed(address):
    return ipaddress.ip_address(address).packed


def family(address):
    return b"\0\2" if ":" in address else b"\0\1"


def prefix_element(prefix):
    address, length = prefix.split("/")
    return b"\2" + family(address) + bytes([int(length)]) + packed(address)[: (int(length) + 7) // 8]


def fec(*prefixes):
    return tlv(FEC, *map(prefix_element, prefixes))


WILDCARD = tlv(FEC, "01")
CR_FEC = tlv(FEC, "04")
ALL_IPV4 = tlv(FEC, "05 02 02 0001")
ALL_IPV6 = tlv(FEC, "05 02 02 0002")


def label(value):
    return b"" if value is None else tlv(LABEL, struct.pack("!I", value))


def status(code, id=0, kind=0, header=STATUS):
    return tlv(header, struct.pack("!IIH", code, id, kind))


def via(address):
    if address is None:
        return b""
    return tlv(RESOLUTION_NEXTHOP, EXPERIMENT_ID, family(address), "0000", packed(address))


def tuples(*pairs):
    """A Next-Nexthop Label TLV, from labels and LSR IDs."""
    return tlv(NEXT_NEXTHOP, EXPERIMENT_ID, *(struct.pack("!I", n) + packed(id) for n, id in pairs))


def mapping(prefix, value, nexthop=None):
    return message(MAPPING, fec(prefix), label(value), via(nexthop))


def withdraw(prefix, value=None, nexthop=None):
    return message(WITHDRAW, fec(prefix), label(value), via(nexthop))


def release(prefix, value=None, nexthop=None):
    return message(RELEASE, fec(prefix), label(value), via(nexthop))


def addresses(*listed, kind=ADDRESS):
    return message(kind, tlv(ADDRESS_LIST, family(listed[0]), *map(packed, listed)))


def capability(kind, announce=True):
    return tlv(0x8000 | kind, EXPERIMENT_ID, "80000000" if announce else "00000000")


DYNAMIC_CAPABILITY = tlv(0x8506, "80")
TYPED_WILDCARD_CAPABILITY = tlv(0x850B, "80")
AII_CAPABILITY, EXTERNAL_CAPABILITY, LM_CAPABILITY = map(capability, (0x3F03, 0x3F04, 0x3F05))


UNKNOWN_NOTIFICATION_CAPABILITY = tlv(0x8603, "80")
END_OF_LIB, FT_SESSION = 0x2F, 0x0503


def ft_session(reconnect, recovery, flags=1):
    """The times are in seconds."""
    return tlv(0x8000 | FT_SESSION, struct.pack("!HHII", flags, 0, reconnect * 1000, recovery * 1000))


def end_of_lib(*types):
    """For each of "ipv4", "ipv6" and "pw", or for all three"""
    elements = {"ipv4": "05 02 02 0001", "ipv6": "05 02 02 0002", "pw": "05 80 02 7fff"}
    return [message(NOTIFICATION, status(END_OF_LIB), tlv(FEC, elements[each])) for each in types or elements]


def split_tlvs(data):
    """Yields (type with its flag bits, value)."""
    at = 0
    while at < len(data):
        kind, length = struct.unpack_from("!HH", data, at)
        assert at + 4 + length <= len(data), f"a TLV overruns {data.hex()}"
        yield kind, data[at + 4:at + 4 + length]
        at += 4 + length


@dataclass
class Message:
    kind: int
    id: int
    body: bytes
    pdu: int  # the number of the PDU that it came in

    def __repr__(self):
        return f"<{self.kind:04x} {self.body.hex()}>"

    def all(self, kind):
        return [value for found, value in split_tlvs(self.body) if found & 0x3FFF == kind]

    def get(self, kind):
        return next(iter(self.all(kind)), None)

    def number(self, kind):
        value = self.get(kind)
        return None if value is None else int.from_bytes(value[:4], "big")

    def release(self, value):
        """The Release of this label for its FEC."""
        naming = [tlv(kind, *self.all(kind)) for kind in (RESOLUTION_NEXTHOP, LSPID) if self.all(kind)]
        return message(RELEASE, tlv(FEC, self.get(FEC)), label(value), *naming)

    @property
    def label(self):
        return self.number(LABEL)

    @property
    def status(self):
        return self.number(STATUS)

    @property
    def answers(self):
        """The ID and type of the message that its Status TLV is about."""
        return struct.unpack("!IH", self.get(STATUS)[4:])

    @property
    def prefix(self):
        element = self.get(FEC)
        if not element or element[0] != 2:
            return None
        address = ipaddress.ip_address(element[4:].ljust(4 if element[2] == 1 else 16, b"\0"))
        return f"{address}/{element[3]}"

    @property
    def key(self):
        """Its FEC: a prefix, (prefix, resolution nexthop), or else the FEC TLV's value."""
        nexthop = self.get(RESOLUTION_NEXTHOP)
        if nexthop:
            return self.prefix, str(ipaddress.ip_address(nexthop[8:]))
        return self.prefix or self.get(FEC)
