# SPDX-License-Identifier: GPL-2.0-or-later
"""AII addresses and FEC 129 on the wire."""

import struct

from . import wire
from .wire import message, tlv

PW_STATUS, PARAMETERS, GROUP, SWITCHING_POINT, BANDWIDTH = range(0x096A, 0x096F)
ILLEGAL_C_BIT, WRONG_C_BIT, STATUS_NOTIFICATION, UNKNOWN_TAI, MISCONFIGURATION = 0x24, 0x25, 0x28, 0x29, 0x2A
NO_BANDWIDTH, NO_RESOURCES, UNREACHABLE, LOOP = range(0x37, 0x3B)
AII_FAMILY = "fffe"


def aii(text):
    number, address, *circuit = text.split(":")
    return struct.pack("!I4sI", int(number), wire.packed(address), int(*circuit or [0]))


def prefix(text):
    if text == "default":
        return b"\0"
    value, length = text.split("/")
    return bytes([int(length)]) + aii(value)[: (int(length) + 7) // 8]


def addresses(*prefixes, kind=wire.ADDRESS):
    return message(kind, tlv(wire.ADDRESS_LIST, AII_FAMILY, *map(prefix, prefixes)))


def element(source, target, control_word=False, kind=5, agi="0100"):
    items = wire.octets(agi, "020c", aii(source), "020c", aii(target))
    return struct.pack("!BHB", 0x81, control_word << 15 | kind, len(items)) + items


def mtu(value):
    return tlv(PARAMETERS, "0104", struct.pack("!H", value))


def status(value):
    return tlv(0x8000 | PW_STATUS, struct.pack("!I", value))


def switching_point(address, router):
    return tlv(0x8000 | SWITCHING_POINT, "0304", wire.packed(address), "060e 020c", aii(router))


USUAL = (mtu(1500), status(0))


def mapping(fec, label, *others, usual=USUAL):
    return message(wire.MAPPING, tlv(wire.FEC, fec), wire.label(label), *usual, *others)


def _with_code(kind, fec, label, code):
    return message(kind, tlv(wire.FEC, fec), wire.label(label), wire.status(code, header=0x8300) if code else b"")


def withdraw(fec, label=None, code=0):
    return _with_code(wire.WITHDRAW, fec, label, code)


def release(fec, label=None, code=0):
    return _with_code(wire.RELEASE, fec, label, code)


def notification(fec, value, *others):
    return message(wire.NOTIFICATION, wire.status(STATUS_NOTIFICATION), status(value), tlv(wire.FEC, fec), *others)


def bandwidth(rate):
    return wire.tlv(0x8000 | BANDWIDTH, *[struct.pack("!3I3f2I", 7, 0x01000006, 0x7F000005, rate, 1, rate, 1, 1)] * 2)
