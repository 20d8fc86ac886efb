# SPDX-License-Identifier: GPL-2.0-or-later
"""CR-LDP on the wire: RFC 3212."""

import struct

from . import wire
from .wire import CR_FEC, message, tlv

ROUTE, TRAFFIC, PREEMPTION, RESOURCE_CLASS, PINNING = 0x0800, 0x0810, 0x0820, 0x0822, 0x0823
HOP_COUNT, PATH_VECTOR = 0x0103, 0x0104

(BAD_ROUTE, BAD_STRICT_NODE, BAD_LOOSE_NODE, BAD_INITIAL_HOP, NO_RESOURCE, BAD_TRAFFIC, PREEMPTED,
 NO_MODIFY) = range(0x44000001, 0x44000009)
LABEL_NOT_AVAILABLE = 0x7F000004

INGRESS = "192.0.2.1"


def lspid(number=7, action=0, ingress=INGRESS):
    return tlv(wire.LSPID, struct.pack("!HH", action, number), wire.packed(ingress))


def hop(text):
    """An address or a prefix; with "~" in front, a loose one. Bytes are taken as they are."""
    if isinstance(text, bytes):
        return text
    address, _, length = text.lstrip("~").partition("/")
    ipv6 = ":" in address
    word = text.startswith("~") << 31 | int(length or (128 if ipv6 else 32))
    return tlv(0x0801 + ipv6, struct.pack("!I", word), wire.packed(address))


def hops(*listed):
    return b"".join(map(hop, listed))


def traffic(committed, peak=None, negotiable=0):
    """The rates are in bytes a second."""
    peak = committed if peak is None else peak
    return tlv(TRAFFIC, struct.pack("!4B5f", negotiable, 0, 0, 0, peak, 1500, committed, 1500, 0))


def committed_rate(found):
    return struct.unpack_from("!f", found.get(TRAFFIC), 12)[0]


def priority(setup, holding):
    return tlv(PREEMPTION, bytes([setup, holding, 0, 0]))


def request(route, *others, number=7, id=1):
    return message(wire.REQUEST, CR_FEC, lspid(number), tlv(ROUTE, hops(*route)), *others, id=id)


def _lspid_of(cause):
    return tlv(wire.LSPID, cause.get(wire.LSPID))


def request_id(id):
    return tlv(wire.REQUEST_ID, struct.pack("!I", id))


def mapping(cause, label, *others):
    return message(wire.MAPPING, CR_FEC, wire.label(label), request_id(cause.id), _lspid_of(cause), *others)


def refusal(cause, code):
    return message(wire.NOTIFICATION, wire.status(code, cause.id, wire.REQUEST, 0x4300), _lspid_of(cause))


def withdraw(label=None, number=7):
    return message(wire.WITHDRAW, CR_FEC, wire.label(label), lspid(number) if number else b"")


def release(label=None, number=7):
    return message(wire.RELEASE, CR_FEC, wire.label(label), lspid(number) if number else b"")


def abort(id=1, number=7):
    return message(wire.ABORT, CR_FEC, request_id(id), lspid(number) if number else b"", id=99)
