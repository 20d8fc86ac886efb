# SPDX-License-Identifier: GPL-2.0-or-later
"""Domain Wide Labels against scripted peers: draft-tian-mpls-lsp-source-route-01, sections 6, 7 and 10."""

import pytest

from topotests.kit import wait, wire
from topotests.kit.scopes import configured, connected, routed
from topotests.kit.wire import MAPPING, NOTIFICATION, RELEASE, message, octets
from topotests.scripts.dwl import CONFIG, FEATURE, ONE, TWO, fec, wait_label, wait_local, wait_out

from .kit.testbed import testbed

CONFLICT = 0x3F000005
LM_ELEMENT = octets("c0 0001 04 0a010102")


def lm_element(address):
    return octets("c0", wire.family(address), bytes([len(wire.packed(address))]), wire.packed(address))


def lm_mapping(address, label):
    return message(MAPPING, wire.tlv(wire.FEC, lm_element(address)), wire.label(label))


@pytest.fixture
def bed():
    with testbed(CONFIG, targeted="c") as (router, peers):
        wait.until(lambda: router.bindings(TWO), "the static routes")
        yield router, peers


@pytest.fixture
def r(bed):
    """Peer a is the next hop, b is upstream, and c is only targeted."""
    router, peers = bed
    with connected(peers, wire.LM_CAPABILITY):
        yield router
    wait.equal(lambda: router.show("mpls ldp domain-wide-labels")["fec"], [], 10)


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
