# SPDX-License-Identifier: GPL-2.0-or-later
"""What the two suites test_dwl_peer.py share."""

from ..kit import wait

CONFIG = """
    ip route 192.0.2.1/32 10.1.1.2
    ip route 192.0.2.2/32 10.1.1.2
    ip route 198.51.100.0/24 10.1.1.2
    ip route 10.0.0.2/32 10.1.1.2
    ip route 10.0.0.4/32 10.1.3.4
    ipv6 route 2001:db8::2/128 2001:db8:1:1::2
    mpls ldp
     address-family ipv4
      discovery targeted-hello accept
     exit-address-family
    exit
    ldp-extensions
     domain-wide-labels
      range 20000 29999
     exit
    exit
"""
FEATURE = "ldp-extensions; domain-wide-labels"
ONE, TWO = "192.0.2.1/32", "192.0.2.2/32"


def fec(router, prefix):
    return router.row("domain-wide-labels", "fec", prefix=prefix)


def wait_out(router, prefix, expected):
    wait.equal(lambda: [(hop["address"], hop["labels"]) for hop in fec(router, prefix).get("nexthop", [])], expected, 10)


def wait_label(peer, key, label):
    wait.equal(lambda: peer.labels.get(key), label, 20)


def wait_local(peer, key):
    wait.until(lambda: 16 <= peer.labels.get(key, 0) < 20000, f"a local label for {key}", 20)
