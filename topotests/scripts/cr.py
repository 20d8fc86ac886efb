# SPDX-License-Identifier: GPL-2.0-or-later
"""What the two suites test_cr_peer.py share."""

from ..kit import cr
from ..kit.wire import CR_FEC, MAPPING, REQUEST

CONFIG = """
    ip route 198.51.100.0/24 10.1.2.3
    interface to-b
     link-params
      enable
      max-bw 1250000
      max-rsv-bw 1000
      admin-grp 0x3
     exit-link-params
    exit
    ldp-extensions
     cr-ldp
      terminate interface to-c next-hop 10.1.3.4 labels 1000 1999
     exit
    exit
"""
R, A, B, C, FAR, EXIT = "10.0.0.1", "10.0.0.2", "10.0.0.3", "10.0.0.4", "198.51.100.1", "10.1.3.1"


def summary(router):
    state = router.show("mpls ldp cr-lsps summary")
    return state["totalSegments"], state["link"]


def pending(a, b, *others, route=(R, B), **names):
    a.send(cr.request(route, *others, **names))
    return b.expect(REQUEST)


def established(a, b, *others, label=500, **names):
    b.send(cr.mapping(pending(a, b, *others, **names), label))
    return a.expect(MAPPING, key=CR_FEC[4:]).label
