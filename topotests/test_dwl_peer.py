# SPDX-License-Identifier: GPL-2.0-or-later
"""Domain Wide Labels against scripted peers: draft-tian-mpls-lsp-source-route-01, sections 6, 7 and 10."""

import pytest

from .kit import wait, wire
from .kit.notifications import Notifications
from .kit.testbed import configured, connected, routed, testbed
from .kit.wire import MAPPING, NOTIFICATION, RELEASE, message, octets
from .kit.zapi import Daemon

pytestmark = [pytest.mark.ldpd]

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
CONFLICT = 0x3F000005
LM_ELEMENT = octets("c0 0001 04 0a010102")


def lm_element(address):
    return octets("c0", wire.family(address), bytes([len(wire.packed(address))]), wire.packed(address))


def lm_mapping(address, label):
    return message(MAPPING, wire.tlv(wire.FEC, lm_element(address)), wire.label(label))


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


def fec(router, prefix):
    return router.row("domain-wide-labels", "fec", prefix=prefix)


def wait_out(router, prefix, expected):
    wait.equal(lambda: [(hop["address"], hop["labels"]) for hop in fec(router, prefix).get("nexthop", [])], expected, 10)


def wait_label(peer, key, label):
    wait.equal(lambda: peer.labels.get(key), label, 20)


def wait_local(peer, key):
    wait.until(lambda: 16 <= peer.labels.get(key, 0) < 20000, f"a local label for {key}", 20)


def test_adopts_from_the_next_hop_in_a_generic_label_tlv(r, a, b):
    a.send(wire.mapping(ONE, 20001))
    assert b.expect(MAPPING, key=ONE).body == octets("0100 0008 02 0001 20 c0000201 0200 0004 00004e21")
    assert (fec(r, ONE)["origin"], fec(r, ONE)["localLabel"]) == ("adopted", 20001)
    assert r.yang_state("/domain-wide-labels")["domain-wide-labels"]["fec"][0]["dwl"] == 20001


@pytest.mark.parametrize("label, adopted", [(19999, False), (20000, True), (29999, True), (30000, False)])
def test_the_range_tells_a_dwl(r, a, label, adopted):
    a.exchange(wire.mapping(ONE, label))
    assert bool(fec(r, ONE)) == adopted


def test_not_adopted_from_another_neighbor_until_it_is_the_next_hop(r, a, b):
    b.exchange(wire.mapping("192.0.2.9/32", 20009), wire.mapping(ONE, 20001))
    assert not fec(r, ONE)
    with routed(r, "192.0.2.9/32", b):
        wait_label(a, "192.0.2.9/32", 20009)


def test_an_echo_does_not_keep_a_label_alive(r, a, b):
    a.send(wire.mapping(ONE, 20001))
    wait_label(b, ONE, 20001)
    b.exchange(wire.mapping(ONE, 20001))
    a.send(wire.mapping(ONE, 77))
    wait_local(b, ONE)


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


def test_a_peers_conflict_notification_is_advisory(r, a):
    assert a.exchange(message(NOTIFICATION, wire.status(CONFLICT), wire.tlv(wire.FEC, LM_ELEMENT))) == []
    wait.until(lambda: "has given one of our Domain Wide Labels" in r.log(), "the log line")


def test_bind_and_derive(r, b):
    lines = "bind 10.0.0.1/32 label 20100", "derive 10.0.0.0/8 base 21000", "derive 2001:db8::/112 base 22000"
    with configured(r, FEATURE, *lines):
        wait_label(b, "10.0.0.1/32", 20100)
        wait_label(b, "2001:db8::1/128", 22001)
        r.extensions("domain-wide-labels", "no bind 10.0.0.1/32")
        wait_label(b, "10.0.0.1/32", 21001)
        assert not fec(r, "10.0.0.2/32")
    wait_label(b, "10.0.0.1/32", wire.IMPLICIT_NULL)


def test_what_cannot_be_used_says_why(r):
    with configured(r, FEATURE, "bind 192.0.2.99/32 label 20099", "derive 10.0.0.0/24 base 29999"):
        assert fec(r, "192.0.2.99/32")["reason"] == "no route for exactly this prefix"
        assert fec(r, "10.0.0.1/32")["reason"] == "the label lies outside the range"


@pytest.mark.parametrize("prefix", ["10.0.0.2/32", "2001:db8::2/128"])
def test_php_follows_address_messages(r, a, prefix):
    address = prefix.split("/")[0]
    gateway = a.address6 if ":" in prefix else a.address
    a.send(wire.mapping(prefix, 20002))
    wait_out(r, prefix, [(gateway, [3])])
    a.send(wire.addresses(address, kind=wire.ADDRESS_WITHDRAW))
    wait_out(r, prefix, [(gateway, [20002])])
    a.send(wire.addresses(address))
    wait_out(r, prefix, [(gateway, [3])])
    with configured(r, FEATURE, "php disable"):
        wait_out(r, prefix, [(gateway, [20002])])


def test_no_php_for_a_shorter_prefix_or_a_targeted_neighbor(r, a, c):
    a.send(wire.addresses("198.51.100.0"), wire.mapping("198.51.100.0/24", 20003))
    c.send(wire.mapping("10.0.0.4/32", 20004))
    wait_out(r, "198.51.100.0/24", [(a.address, [20003])])
    wait_out(r, "10.0.0.4/32", [(c.address, [20004])])


def test_untrusted_neighbor_gives_and_gets_none(r, a, b):
    a.send(wire.mapping(ONE, 20001))
    with configured(r, FEATURE, "bind 10.0.0.1/32 label 20100"):
        wait_label(b, "10.0.0.1/32", 20100)
        with configured(r, "ldp-extensions", f"neighbor {b.id} untrusted"):
            wait_local(b, ONE)
            wait_label(b, "10.0.0.1/32", wire.IMPLICIT_NULL)
            b.connect(wire.LM_CAPABILITY)
            assert not [m for m in b.history if m.kind == MAPPING and m.label >= 20000]
        wait_label(b, ONE, 20001)
    with configured(r, "ldp-extensions", f"neighbor {a.id} untrusted"):
        wait_local(b, ONE)
    wait_label(b, ONE, 20001)


def test_changing_the_range(r, a, b):
    a.send(wire.mapping(ONE, 20001), wire.mapping(TWO, 35000))
    wait_label(b, ONE, 20001)
    try:
        r.extensions("domain-wide-labels", "range 25000 39999")
        wait_label(b, TWO, 35000)
        wait_local(b, ONE)
        assert (25000, 39999) in r.label_chunks()
    finally:
        r.extensions("domain-wide-labels", "range 20000 29999")
    wait_label(b, ONE, 20001)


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


def test_ipv6_bind_and_a_conflict_with_an_lm_address(r, a, b):
    with configured(r, FEATURE, "bind 2001:db8::1/128 label 20013"):
        wait_label(b, "2001:db8::1/128", 20013)
        a.send(lm_mapping(a.address, 20013))
        a.expect(NOTIFICATION, status=CONFLICT)
        wait_local(b, LM_ELEMENT)
    wait_label(b, LM_ELEMENT, 20013)


def test_ipv6_lm_address(r, a, b):
    element = octets("c0 0002 10 20010db8000100010000000000000002")
    a.send(lm_mapping(a.address6, 20012))
    wait_label(b, element, 20012)
    wait_out(r, f"{a.address6}/128", [(a.address6, [3])])


def test_one_label_for_two_fecs_is_refused(r):
    with configured(r, FEATURE, f"bind {ONE} label 20001"):
        message = r.refusal("ldp-extensions", "domain-wide-labels", f"bind {TWO} label 20001")
    assert "label" in message and ONE in message


def test_lm_address_against_literal_bytes(r, a, b):
    a.send(octets("0400 0018 0000000a 0100 0008 c0 0001 04 0a010102 0200 0004 00004e2a"))
    assert b.expect(MAPPING, key=LM_ELEMENT).body == octets("0100 0008", LM_ELEMENT, "0200 0004 00004e2a")
    wait_out(r, "10.1.1.2/32", [(a.address, [3])])
    a.send(message(wire.WITHDRAW, wire.tlv(wire.FEC, LM_ELEMENT)))
    a.expect(RELEASE, key=LM_ELEMENT)
    b.wait_gone(LM_ELEMENT)


def test_lm_address_follows_the_longest_match(r, a, b):
    a.send(lm_mapping("198.51.100.7", 20007))
    b.send(lm_mapping("198.51.100.7", 20007))
    wait_out(r, "198.51.100.7/32", [(a.address, [20007])])
    with routed(r, "198.51.100.0/28", b):
        wait_out(r, "198.51.100.7/32", [(b.address, [20007])])
    wait_out(r, "198.51.100.7/32", [(a.address, [20007])])


def test_lm_address_goes_only_to_capable_peers(r, a, b):
    b.connect()
    with configured(r, FEATURE, "bind lm-address 2001:db8:1:1::1 label 20011"):
        wait_label(a, lm_element("2001:db8:1:1::1"), 20011)
        assert b.take() == []
    a.wait_gone(lm_element("2001:db8:1:1::1"))


@pytest.mark.parametrize("element, code", [
    ("c0 0001", wire.BAD_TLV_LENGTH),
    ("c0 0001 04 0a01", wire.BAD_TLV_LENGTH),
    ("c0 0001 03 0a0101", wire.MALFORMED_TLV),
    ("c0 0001 10 20010db8000000000000000000000001", wire.MALFORMED_TLV),
    ("c0 0007 04 0a010102", wire.UNSUPPORTED_FAMILY),
    ("c0 0001 04 0a010102 77", wire.UNKNOWN_FEC),
])
def test_malformed_lm_address(r, a, b, element, code):
    bad = message(MAPPING, wire.tlv(wire.FEC, element), wire.label(20001))
    if code & wire.FATAL:
        a.send(bad)
        a.expect_close(code)
    else:
        assert a.statuses(bad) == [code]
    b.sync()
    assert LM_ELEMENT not in b.labels


def test_source_route_reasons(r, a):
    deep = [f"index {n} address 192.0.2.1 loose" for n in range(1, 18)]
    paths = {
        "none": (["index 1 address 192.0.2.2 loose"], "192.0.2.2/32 has no DWL"),
        "strict": (["index 1 address 192.0.2.1"], "is not the IGP's next hop"),
        "deep": (deep, "deeper than the 16 labels"),
        "undefined": ([], "not defined"),
    }
    a.exchange(wire.mapping(ONE, 20001))
    for name, (hops, reason) in paths.items():
        r.extensions(f"explicit-path {name}", *hops, "exit", "source-route s", f"path {name}")
        assert reason in r.row("source-routes", "route")["reason"]
        r.extensions(f"no explicit-path {name}", "no source-route s")


def test_a_flapping_dwl_leaves_few_old_labels(r, a, b):
    """With 64 labels to give, a pile of old ones would soon leave none."""
    with configured(r, "", "mpls label dynamic-block 16 79"):
        for _ in range(80):
            for label in (20001, 500):
                a.exchange(wire.mapping(ONE, label))
                assert r.bindings(ONE)[0]["localLabel"] != "-"


def test_a_host_address_fec(r, a, b):
    a.send(message(MAPPING, wire.tlv(wire.FEC, "03 0001 04", wire.packed(ONE[:-3])), wire.label(20001)))
    wait.equal(lambda: b.labels.get(ONE), 20001, 10)
    assert [m for m in a.take() if m.kind == NOTIFICATION] == []
