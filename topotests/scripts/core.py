# SPDX-License-Identifier: GPL-2.0-or-later
"""What the two suites test_core_peer.py share."""

from ..kit import wait, wire

ROOT = "ldp-extensions"
FEATURE = "external-prefixes"
ORIGINATE = "originate 10.1.1.0/25 resolution-nexthop 10.0.0.1"
OURS = ("10.1.1.0/25", "10.0.0.1")


def stored(router):
    return router.show("mpls ldp external-prefixes summary")["totalFecs"]


def mappings(count):
    return [wire.mapping(f"203.0.113.{n}/32", 1000 + n, "192.0.2.7") for n in range(count)]


def originating(router, peers):
    """The body of a fixture in which every peer has the router's label for OURS"""
    router.extensions(FEATURE, ORIGINATE)
    for peer in peers:
        peer.connect(wire.EXTERNAL_CAPABILITY).label_for(OURS)
        peer.take()
    yield router
    for peer in peers:
        peer.close()
    router.configure(f"no {ROOT}")
    wait.equal(lambda: stored(router), 0, 10)
