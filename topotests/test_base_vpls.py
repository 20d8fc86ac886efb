# SPDX-License-Identifier: GPL-2.0-or-later
"""ldpd's own MAC withdrawal, with no extension."""

import pytest

from .kit import wait, wire
from .kit.testbed import testbed

pytestmark = [pytest.mark.ldpd]

CONFIG = """
    l2vpn LAN type vpls
     member interface one
     member pseudowire mpw
      neighbor lsr-id 10.0.0.2
      pw-id 100
     exit
    exit
"""


@pytest.mark.stock_fails
def test_a_member_goes_down_while_a_neighbor_has_no_session():
    with testbed(__name__, CONFIG, peers="a") as (r, (a,)):
        def set_member(state):
            r.ip(f"link set one {state}")
            shown = {"up": "line protocol is up", "down": "one is down"}[state]
            wait.until(lambda: shown in r.vty("show interface one", "zebra"), "zebra to hear of it")

        r.ip("link add one type veth peer name ce", "link set ce up")
        set_member("up")
        wait.until(lambda: a.hello() or r.show("mpls ldp discovery").get("adjacencies"), "an adjacency")
        set_member("down")
        a.connect()
        set_member("up")
        set_member("down")
        assert a.expect(wire.ADDRESS_WITHDRAW).get(0x0404).hex(":") == r.ip_json("link show one")[0]["address"]
