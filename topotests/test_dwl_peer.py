# SPDX-License-Identifier: GPL-2.0-or-later
"""Those tests of sim/test_dwl_peer.py's subject that need the real daemons."""

import pytest

from .kit import wait, wire
from .kit.notifications import Notifications
from .kit.scopes import configured, connected
from .kit.testbed import testbed
from .kit.wire import MAPPING, NOTIFICATION, octets
from .kit.zapi import Daemon
from .scripts.dwl import CONFIG, FEATURE, ONE, TWO, fec, wait_label, wait_local, wait_out

pytestmark = [pytest.mark.ldpd]


@pytest.fixture(scope="module")
def bed():
    with testbed(__name__, CONFIG, targeted="c") as (router, peers):
        wait.until(lambda: router.bindings(TWO), "the static routes")
        yield router, peers


@pytest.fixture
def r(bed):
    """Peer a is the next hop, b is upstream, and c is only targeted."""
    router, peers = bed
    with connected(peers, wire.LM_CAPABILITY):
        yield router
    wait.equal(lambda: router.show("mpls ldp domain-wide-labels")["fec"], [], 10)


def test_adopts_from_the_next_hop_in_a_generic_label_tlv(r, a, b):
    a.send(wire.mapping(ONE, 20001))
    assert b.expect(MAPPING, key=ONE).body == octets("0100 0008 02 0001 20 c0000201 0200 0004 00004e21")
    assert (fec(r, ONE)["origin"], fec(r, ONE)["localLabel"]) == ("adopted", 20001)
    assert r.yang_state("/domain-wide-labels")["domain-wide-labels"]["fec"][0]["dwl"] == 20001


def test_conflict_and_its_end(r, a, b):
    a.send(wire.mapping(ONE, 20005))
    wait_label(b, ONE, 20005)
    with Notifications(r) as events:
        a.send(wire.mapping(TWO, 20005))
        notification = a.expect(NOTIFICATION)
        assert notification.body == octets("0300 000a 3f000005 00000000 0400", wire.fec(TWO))
        assert events.expect("dwl-conflict") == {
            "label": 20005, "prefix": TWO, "type": "prefix", "holder": ONE, "cleared": False,
        }
        wait_local(b, TWO)
        wait_out(r, TWO, [(a.address, [20005])])
        assert fec(r, TWO)["conflict"] == ONE and ONE in r.vty("show mpls ldp domain-wide-labels")
        assert a.statuses(wire.mapping(TWO, 20005)) == []

        a.send(wire.withdraw(ONE))
        assert events.expect("dwl-conflict")["cleared"]
    wait_label(b, TWO, 20005)
    wait_local(b, ONE)


@pytest.mark.parametrize("line, cause", [
    ("range 16 29999", "in use by ldp"),
    ("range 29999 20000", "ends before it starts"),
    ("bind 192.0.2.1/32 label 30000", "within the range"),
])
def test_refused_configuration(r, line, cause):
    assert cause in r.refusal("ldp-extensions", "domain-wide-labels", line)


def test_range_may_not_overlap_a_segment_routing_block(r):
    with configured(r, "", "mpls label global-block 40000 40999"):
        assert "global-block" in r.refusal("ldp-extensions", "domain-wide-labels", "range 20000 40000")


def test_no_daemon_gets_a_label_from_the_range(r):
    with Daemon(r, "BGP") as bgp:
        bgp.ask_for_labels(10, base=20000)
        bgp.ask_for_labels(25000)
        wait.equal(lambda: r.label_chunks("bgp"), {(30000, 54999)}, 10)
        assert "in use by bgp" in r.refusal("ldp-extensions", "domain-wide-labels", "range 20000 30000")


def test_a_range_that_was_taken_at_start_up_is_granted_later(r, a, b):
    r.stop("ldpd")
    with Daemon(r, "OSPF") as igp:
        igp.ask_for_labels(1000, base=20000)
        wait.until(lambda: r.label_chunks("ospf"), "its block")
        r.start("ldpd")
        wait.until(lambda: "a block reserved by ospf" in r.vty("show mpls ldp domain-wide-labels"), "the owner")
    b.connect()
    a.connect().send(wire.mapping(ONE, 20001))
    wait_label(b, ONE, 20001)


def test_one_label_for_two_fecs_is_refused(r):
    with configured(r, FEATURE, f"bind {ONE} label 20001"):
        message = r.refusal("ldp-extensions", "domain-wide-labels", f"bind {TWO} label 20001")
    assert "label" in message and ONE in message
