# SPDX-License-Identifier: GPL-2.0-or-later
"""External prefixes against scripted peers: draft-minei-mpls-ldp-external-02, sections 2 and 3."""

import pytest

from topotests.kit import wait, wire
from topotests.kit.scopes import configured, connected, routed
from topotests.kit.wire import MAPPING, RELEASE, WITHDRAW, message, octets
from topotests.scripts.external import CONFIG, FEATURE, IPV4, KEY, NEXTHOP, OTHER, PREFIX, external, fecs, learn, out

from .kit.testbed import testbed

FEC = "0100 0008 02 0001 20 cb007101"
LABEL = "0200 0004 000003e8"
VIA = "3f01 000c f0465252 0001 0000 c0000207"

INCOMPATIBLE, MISSING_NEXTHOP, MISSING_FEC = 0xBF000001, 0xBF000002, 0xBF000003


@pytest.fixture
def bed():
    with testbed(CONFIG) as (router, peers):
        wait.until(lambda: router.bindings("192.0.2.8/32"), "the static routes")
        yield router, peers


@pytest.fixture
def r(bed):
    """Each test starts with new sessions, and must leave no FEC behind. Peer a is the next hop."""
    router, peers = bed
    with connected(peers, wire.EXTERNAL_CAPABILITY):
        yield router
    wait.equal(lambda: fecs(router), {}, 10)


# Section 2: the TLV


def test_mapping_is_used_and_passed_on_unchanged(r, a, b):
    a.send("0400 0028 00000009", FEC, LABEL, VIA)
    passed_on = b.expect(MAPPING, key=KEY)
    assert passed_on.body == octets(FEC, wire.label(passed_on.label), VIA)
    assert out(r) == [("10.1.1.2", [1000])]
    assert fecs(r)[KEY]["localLabel"] == passed_on.label >= 16
    assert fecs(r)[KEY]["origin"] == "learned"
    assert not r.remote_labels(PREFIX)


def test_ipv6(r, a, b):
    fec = "0100 000a 02 0002 30 20010db8000e"
    via = "3f01 0018 f0465252 0002 0000 20010db8000f0000 0000000000000007"
    key = ("2001:db8:e::/48", "2001:db8:f::7")
    a.send(message(MAPPING, fec, LABEL, via))
    label = wire.label(b.label_for(key))
    assert b.expect(MAPPING, key=key).body == octets(fec, label, via)
    assert out(r, key) == [("2001:db8:1:1::2", [1000])]

    assert (RELEASE, octets(fec, LABEL, via)) in a.exchange(message(WITHDRAW, fec, LABEL, via))
    assert b.expect(WITHDRAW, key=key).body == octets(fec, label, via)


def test_families_may_differ(r, a, b):
    key = ("2001:db8:e::/48", NEXTHOP)
    learn(a, key=key)
    assert b.label_for(key)
    assert out(r, key) == [("10.1.1.2", [1000])]


def test_host_fec_element(r, a, b):
    host = "0100 0008 03 0001 04 cb007101"
    a.send(message(MAPPING, host, LABEL, VIA))
    assert b.label_for(KEY)
    assert (RELEASE, octets(host, LABEL, VIA)) in a.exchange(message(WITHDRAW, host, LABEL, VIA))
    b.wait_gone(KEY)


def test_several_elements_in_one_mapping(r, a):
    prefixes = [f"203.0.{n // 256}.{n % 256}/32" for n in range(490)]
    prefixes += ["0.0.0.0/0"]
    a.send(message(MAPPING, wire.fec(*prefixes), LABEL, VIA))
    a.sync()
    assert set(fecs(r)) == {(prefix, NEXTHOP) for prefix in prefixes}


@pytest.mark.parametrize("kind", [MAPPING, WITHDRAW, RELEASE, wire.REQUEST, wire.ADDRESS])
def test_missing_fec_tlv(r, a, kind):
    a.send(message(kind, LABEL, VIA, id=77))
    notification = a.expect_close(MISSING_FEC)
    assert notification.body == octets("0300 000a bf000003 0000004d", kind.to_bytes(2, "big"))


@pytest.mark.parametrize("kind", [MAPPING, WITHDRAW, RELEASE])
def test_label_tlv_must_be_present(r, a, kind):
    learn(a)
    assert a.statuses(message(kind, FEC, VIA)) == [wire.MISSING_PARAMETERS]
    assert out(r) == [("10.1.1.2", [1000])]
    assert fecs(r)[KEY]["advertisedTo"].count(a.id) == 1


@pytest.mark.parametrize(
    "tlvs, code",
    [
        ((FEC, LABEL, "3f01 0004 f0465252"), wire.MALFORMED_TLV),
        ((FEC, LABEL, "3f01 000b f0465252 0001 0000 c00002"), wire.MALFORMED_TLV),
        ((FEC, LABEL, "3f01 000d f0465252 0001 0000 c000020700"), wire.MALFORMED_TLV),
        ((FEC, LABEL, "3f01 000c f0465252 0002 0000 c0000207"), wire.MALFORMED_TLV),
        ((FEC, LABEL, VIA, VIA), wire.MALFORMED_TLV),
        ((FEC, LABEL, VIA, "0103 0009 01"), wire.BAD_TLV_LENGTH),
        (("0100 0000", LABEL, VIA), wire.BAD_TLV_LENGTH),
        (("0100 0009 02 0001 21 cb00710100", LABEL, VIA), wire.MALFORMED_TLV),
        ((FEC, "0200 0004 00000002", VIA), wire.MALFORMED_TLV),
        ((FEC, "0200 0004 00100000", VIA), wire.MALFORMED_TLV),
    ],
)
def test_malformed_mapping_ends_only_that_session(r, a, b, tlvs, code):
    a.send(message(MAPPING, *tlvs))
    a.expect_close(code)
    assert external(b.take()) == []


@pytest.mark.parametrize(
    "bad, code",
    [
        (message(MAPPING, FEC, LABEL, "3f01 000c f0465252 0009 0000 c0000207"), wire.UNSUPPORTED_FAMILY),
        (message(MAPPING, FEC, LABEL, "3f01 000c 0000cafe 0001 0000 c0000207"), wire.UNKNOWN_TLV),
        (message(MAPPING, FEC, LABEL, VIA, "3a77 0000"), wire.UNKNOWN_TLV),
        (message(MAPPING, "0100 0001 77", LABEL, VIA), wire.UNKNOWN_FEC),
        (message(MAPPING, wire.WILDCARD, LABEL, VIA), wire.UNKNOWN_FEC),
        (message(wire.REQUEST, FEC, VIA), wire.UNKNOWN_TLV),
    ],
    ids=["family", "experiment-id", "unknown-tlv", "fec-type", "wildcard", "request"],
)
def test_advisory_error_costs_only_its_message(r, a, bad, code):
    assert a.statuses(bad, wire.mapping("203.0.113.2/32", 1001, NEXTHOP)) == [code]
    assert list(fecs(r)) == [("203.0.113.2/32", NEXTHOP)]
    assert not r.remote_labels(PREFIX)


def test_reserved_bits_and_optional_tlvs_are_ignored(r, a):
    tlvs = (FEC, LABEL, "ba77 0001 00", "0103 0001 01", "3f01 000c f0465252 0001 ffff c0000207")
    assert a.statuses(message(MAPPING, *tlvs)) == []
    assert out(r) == [("10.1.1.2", [1000])]


# Section 3.1: mappings


def test_route_must_match_exactly(r, a, b):
    key = (PREFIX, "192.0.2.129")
    with routed(r, "192.0.2.128/25", a), routed(r, PREFIX, a):
        b.label_for(PREFIX)
        learn(a, key=key)
        assert out(r, key) == []
        assert fecs(r)[key]["reason"] == "no IGP route for exactly 192.0.2.129/32"
        assert external(b.take()) == []

        with routed(r, "192.0.2.129/32", a):
            label = b.label_for(key)
        b.wait_gone(key)
        assert out(r, key) == []
        with routed(r, "192.0.2.129/32", a):
            assert b.label_for(key) == label


def test_mapping_must_come_from_the_next_hop(r, a, b, c):
    learn(b, 2000)
    assert out(r) == []
    assert fecs(r)[KEY]["reason"] == "no mapping from next hop 10.0.0.2"
    assert external(c.take()) == []
    learn(a)
    assert out(r) == [("10.1.1.2", [1000])]


def test_next_hop_is_known_by_its_addresses(r, a, b):
    learn(a)
    a.send(wire.addresses(a.address, kind=wire.ADDRESS_WITHDRAW))
    b.expect(WITHDRAW, key=KEY)
    assert fecs(r)[KEY]["reason"] == "no LDP session with next hop 10.1.1.2"
    a.send(wire.addresses(a.address))
    assert b.label_for(KEY)


def test_each_resolution_nexthop_makes_a_fec(r, a, b):
    with routed(r, PREFIX, a):
        a.send(wire.mapping(PREFIX, 900))
        learn(a, 1000)
        learn(a, 1001, (PREFIX, OTHER))
        assert len({b.label_for(key) for key in (PREFIX, KEY, (PREFIX, OTHER))}) == 3
        assert out(r) == [("10.1.1.2", [1000])]
        assert out(r, (PREFIX, OTHER)) == [("10.1.1.2", [1001])]

        a.send(wire.withdraw(PREFIX, 1000, NEXTHOP))
        b.wait_gone(KEY)
        assert PREFIX in b.labels and (PREFIX, OTHER) in b.labels


def test_new_label_releases_the_old(r, a, b):
    b.wait_gone(PREFIX)
    learn(a)
    b.take()
    assert a.exchange(wire.mapping(PREFIX, 1000, NEXTHOP)) == []
    assert a.exchange(wire.mapping(PREFIX, 1001, NEXTHOP)) == [(RELEASE, octets(FEC, LABEL, VIA))]
    assert out(r) == [("10.1.1.2", [1001])]
    assert b.take() == []


def test_unsupporting_router_drops_the_message(r, a):
    r.extensions("no external-prefixes")
    try:
        a.connect(wire.EXTERNAL_CAPABILITY)
        assert not a.router_init.get(0x3F04)
        assert a.statuses(message(MAPPING, FEC, LABEL, VIA)) == [wire.UNKNOWN_TLV]
        assert not fecs(r) and not r.remote_labels(PREFIX)
    finally:
        r.extensions("external-prefixes")


def test_sent_apart_from_plain_mappings(r, a, b):
    learn(a)
    b.connect(wire.EXTERNAL_CAPABILITY)
    ours = {m.pdu for m in external(b.history)}
    assert ours and all(m.get(wire.RESOLUTION_NEXTHOP) for m in b.history if m.pdu in ours)


# Sections 3.2 and 3.3: withdraws and releases


def test_withdraw_and_release_have_both_tlvs(r, a, b):
    learn(a)
    label = wire.label(b.label_for(KEY))
    assert (RELEASE, octets(FEC, LABEL, VIA)) in a.exchange(message(WITHDRAW, FEC, LABEL, VIA))
    assert b.expect(WITHDRAW).body == octets(FEC, label, VIA)


def test_plain_withdraw_of_a_plain_fec(r, a):
    a.send(wire.mapping(PREFIX, 1000))
    learn(a, 1001)
    assert a.exchange(message(WITHDRAW, FEC, LABEL)) == [(RELEASE, octets(FEC, LABEL))]
    assert not r.remote_labels(PREFIX)
    assert out(r) == [("10.1.1.2", [1001])]


def test_withdraw_without_the_tlv(r, a, b):
    learn(a)
    a.send(message(WITHDRAW, FEC, LABEL, id=77))
    assert a.expect_close(MISSING_NEXTHOP).body == octets("0300 000a bf000002 0000004d 0402")
    assert not [m for m in a.inbox if m.kind == RELEASE]
    b.wait_gone(KEY)


@pytest.mark.parametrize("held", [OTHER, None], ids=["different", "not-existent"])
def test_withdraw_with_another_tlv(r, a, held):
    a.send(wire.mapping(PREFIX, 1000, held), message(WITHDRAW, FEC, LABEL, VIA, id=77))
    assert a.expect_close(INCOMPATIBLE).body == octets("0300 000a bf000001 0000004d 0402")
    assert not [m for m in a.inbox if m.kind == RELEASE]


def test_withdraw_with_no_mapping_is_released(r, a, b):
    learn(b, 2000, (PREFIX, OTHER))
    assert a.exchange(message(WITHDRAW, FEC, LABEL, VIA)) == [(RELEASE, octets(FEC, LABEL, VIA))]
    assert a.exchange(message(WITHDRAW, FEC, LABEL)) == [(RELEASE, octets(FEC, LABEL))]


def test_withdraw_of_another_label_changes_nothing(r, a):
    learn(a)
    assert [kind for kind, _ in a.exchange(wire.withdraw(PREFIX, 999, NEXTHOP))] == [RELEASE]
    assert out(r) == [("10.1.1.2", [1000])]


def test_label_is_kept_until_released(r, a, b):
    learn(a)
    label = b.label_for(KEY)
    b.releases = False
    a.exchange(wire.withdraw(PREFIX, 1000, NEXTHOP))
    b.expect(WITHDRAW)
    assert KEY in fecs(r)
    b.send(wire.release(PREFIX, label, NEXTHOP))
    wait.equal(lambda: fecs(r), {})


def test_late_release_does_not_cancel_a_new_mapping(r, a, b):
    learn(a)
    label = b.label_for(KEY)
    b.releases = False
    a.exchange(wire.withdraw(PREFIX, 1000, NEXTHOP), wire.mapping(PREFIX, 1000, NEXTHOP))
    b.exchange(wire.release(PREFIX, label, NEXTHOP))
    a.send(wire.withdraw(PREFIX, 1000, NEXTHOP))
    assert b.expect(WITHDRAW).label == label


def test_released_mapping_is_not_withdrawn(r, a, b):
    learn(a)
    b.exchange(wire.release(PREFIX, b.label_for(KEY), NEXTHOP))
    a.exchange(wire.withdraw(PREFIX, 1000, NEXTHOP))
    assert b.take() == []


@pytest.mark.parametrize(
    "tlvs, left",
    [
        ((wire.WILDCARD,), set()),
        ((wire.WILDCARD, LABEL), {1001, 1002}),
        ((wire.ALL_IPV4,), {1002}),
        ((wire.ALL_IPV6,), {1000, 1001}),
        ((wire.WILDCARD, wire.label(1001), VIA), {1000, 1001, 1002}),
        ((wire.ALL_IPV4, LABEL, VIA), {1001, 1002}),
    ],
)
def test_wildcard_withdraw(r, a, tlvs, left):
    learn(a, 1000)
    learn(a, 1001, (PREFIX, OTHER))
    learn(a, 1002, ("2001:db8:e::/48", "2001:db8:f::7"))
    answers = a.exchange(message(WITHDRAW, *tlvs))
    assert [body for kind, body in answers if kind != WITHDRAW] == [octets(*tlvs)]
    assert {m["label"] for row in fecs(r).values() for m in row["mapping"]} == left


def test_wildcard_release_and_request(r, a, b):
    learn(a)
    b.exchange(message(RELEASE, wire.WILDCARD))
    assert b.id not in fecs(r)[KEY]["advertisedTo"]
    b.send(message(wire.REQUEST, wire.ALL_IPV4, id=55))
    assert b.expect(MAPPING, key=KEY).number(wire.REQUEST_ID) == 55
    assert b.id in fecs(r)[KEY]["advertisedTo"]


# The border router


def test_originate_follows_the_covering_route(r, a, b):
    key = (PREFIX, r.id)
    with configured(r, FEATURE, f"originate {PREFIX} resolution-nexthop {r.id}"):
        wait.equal(lambda: fecs(r)[key]["reason"], "no route covers the prefix", 10)
        assert fecs(r)[key]["origin"] == "originate"
        assert external(b.take()) == []
        with routed(r, "203.0.0.0/16", a):
            label = b.label_for(key)
            assert out(r, key) == [("10.1.1.2", [3])]
            with routed(r, "203.0.113.0/24", b):
                wait.equal(lambda: out(r, key), [("10.1.2.3", [3])])
                assert b.labels[key] == label
        b.wait_gone(key)


def test_explicit_null(r, a, b):
    key = ("10.1.1.0/25", r.id)
    with configured(r, FEATURE, f"originate {key[0]} resolution-nexthop {r.id}"):
        assert b.label_for(key) == wire.IMPLICIT_NULL
        with configured(r, IPV4, "label local advertise explicit-null"):
            wait.equal(lambda: b.labels.get(key), 0)
        wait.equal(lambda: b.labels.get(key), wire.IMPLICIT_NULL)
        b.sync()
    b.wait_gone(key)


def test_null_label_outlives_the_other_familys_wildcard(r, b):
    key = ("10.1.1.0/25", r.id)
    with configured(r, FEATURE, f"originate {key[0]} resolution-nexthop {r.id}"):
        b.label_for(key)
        with configured(r, "mpls ldp; address-family ipv6", "label local advertise explicit-null"):
            assert any(m.kind == WITHDRAW for m in b.take())
            assert b.labels[key] == b.label_for(f"{r.id}/32") == wire.IMPLICIT_NULL


# ldpd's own settings


@pytest.mark.parametrize(
    "setting, denied, used",
    [
        ("label local advertise for LIST", PREFIX, True),
        ("label local advertise to LIST", "10.0.0.3/32", True),
        ("label local allocate for LIST", PREFIX, True),
        ("label remote accept for LIST", PREFIX, False),
        ("label remote accept from LIST", "10.0.0.2/32", False),
    ],
)
def test_label_filters(r, a, b, setting, denied, used):
    with configured(r, "", "access-list LIST seq 10 permit any"), configured(r, IPV4, setting):
        b.connect(wire.EXTERNAL_CAPABILITY)
        learn(a.connect(wire.EXTERNAL_CAPABILITY))
        b.label_for(KEY)
        with configured(r, "", f"access-list LIST seq 5 deny {denied}"):
            b.wait_gone(KEY)
            assert bool(out(r)) == used
        b.label_for(KEY)


def test_filtered_plain_mapping_is_no_missing_nexthop(r, a):
    with configured(r, IPV4, "label remote accept for NOTHING"):
        learn(a.connect(wire.EXTERNAL_CAPABILITY))
        assert a.statuses(wire.mapping(PREFIX, 900), wire.withdraw(PREFIX, 900)) == []
        a.exchange(wire.mapping(PREFIX, 900))
        with configured(r, "", "access-list NOTHING seq 5 permit any"):
            a.expect(wire.REQUEST)
            learn(a)
            assert a.statuses(wire.withdraw(PREFIX, 900)) == []


def test_host_routes_only(r, a, b):
    network = ("203.0.113.0/24", NEXTHOP)
    learn(a)
    learn(a, 1001, network)
    b.label_for(network)
    with configured(r, IPV4, "label local allocate host-routes"):
        b.wait_gone(network)
        assert KEY in b.labels
        assert "label local allocate" in fecs(r)[network]["reason"]
    b.label_for(network)


def test_ordered_control(r, a, b):
    with configured(r, "mpls ldp", "ordered-control"):
        b.connect(wire.EXTERNAL_CAPABILITY)
        learn(a.connect(wire.EXTERNAL_CAPABILITY))
        b.label_for(KEY)
        a.send(wire.withdraw(PREFIX, 1000, NEXTHOP))
        b.wait_gone(KEY)
