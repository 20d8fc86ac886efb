# SPDX-License-Identifier: GPL-2.0-or-later
"""What the two suites test_external_peer.py share."""

from ..kit import wire

CONFIG = """
    ip route 192.0.2.7/32 10.1.1.2
    ip route 192.0.2.8/32 10.1.1.2
    ipv6 route 2001:db8:f::7/128 2001:db8:1:1::2
    ldp-extensions
     external-prefixes
     exit
    exit
"""
FEATURE = "ldp-extensions; external-prefixes"
IPV4 = "mpls ldp; address-family ipv4"

PREFIX, NEXTHOP, OTHER = "203.0.113.1/32", "192.0.2.7", "192.0.2.8"
KEY = (PREFIX, NEXTHOP)


def fecs(router):
    rows = router.show("mpls ldp external-prefixes")["fec"]
    return {(row["prefix"], row["resolutionNexthop"]): row for row in rows}


def out(router, key=KEY):
    return sorted((hop["address"], hop["labels"]) for hop in fecs(router)[key]["nexthop"])


def learn(peer, label=1000, key=KEY):
    peer.send(wire.mapping(key[0], label, key[1]))
    peer.sync()


def external(messages):
    return [m for m in messages if m.get(wire.RESOLUTION_NEXTHOP)]
