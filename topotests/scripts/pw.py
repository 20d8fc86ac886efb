# SPDX-License-Identifier: GPL-2.0-or-later
"""What the two suites test_pw_peer.py share."""

from ..kit import pw
from ..kit.wire import MAPPING

CONFIG = """
    interface to-a
     link-params
      enable
      max-bw 1250000
      max-rsv-bw 1000
     exit-link-params
    exit
    mpls ldp
     address-family ipv4
      discovery targeted-hello accept
     exit-address-family
    exit
    ldp-extensions
     pseudowire-routing
      switching-point 65000:192.0.2.5
     exit
    exit
"""
SOURCE, TARGET, TARGETS = "65000:192.0.2.9:1", "65000:192.0.2.1:2", "65000:192.0.2.1/64"
FORWARD, REVERSE = pw.element(SOURCE, TARGET), pw.element(TARGET, SOURCE)


def routes(router):
    return [(row["prefix"], row["via"]) for row in router.show("mpls ldp pw-routes")["route"] if row["usable"]]


def forwarded(a, b, *others, fec=FORWARD):
    b.exchange(pw.addresses(TARGETS))
    a.send(pw.mapping(fec, 100, *others))
    return b.expect(MAPPING, key=fec)


def switched(a, b):
    """Returns the labels that a and b are given."""
    onward = forwarded(a, b)
    b.send(pw.mapping(REVERSE, 200))
    return a.expect(MAPPING, key=REVERSE).label, onward.label


def last_status(peer):
    return [m.number(pw.PW_STATUS) for m in peer.history if m.get(pw.PW_STATUS)][-1]
