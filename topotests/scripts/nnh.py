# SPDX-License-Identifier: GPL-2.0-or-later
"""What the two suites test_nnh_peer.py share."""

from ..kit import wait, wire
from ..kit.wire import MAPPING, NEXT_NEXTHOP, NOTIFICATION, message, octets, tuples

CONFIG = """
    ip route 192.0.2.1/32 10.1.1.2
    ip route 192.0.2.7/32 10.1.1.2
    ipv6 route 2001:db8:f::1/128 2001:db8:1:1::2
    ldp-extensions
     external-prefixes
     exit
     next-nexthop
      advertise on-request
     exit
    exit
"""
FEATURE = "ldp-extensions; next-nexthop"
X, X6, EXTERNAL = "192.0.2.1/32", "2001:db8:f::1/128", ("203.0.113.1/32", "192.0.2.7")
REQUEST, WITHDRAW = (octets(f"0300 000a 3f00000{digit} 00000000 0000") for digit in "67")


def annotated(prefix, label, *pairs):
    return message(MAPPING, wire.fec(prefix), wire.label(label), tuples(*pairs))


def ask(peer):
    peer.exchange(message(NOTIFICATION, REQUEST))


def held(peer, key):
    """The TLV of the last mapping for the FEC."""
    value = [m for m in peer.history if m.kind == MAPPING and m.key == key][-1].get(NEXT_NEXTHOP)
    return value and wire.tlv(NEXT_NEXTHOP, value)


def wait_held(peer, key, *pairs):
    peer.label_for(key)
    wait.equal(lambda: held(peer, key), tuples(*pairs) if pairs else None, 10)
