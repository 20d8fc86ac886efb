# SPDX-License-Identifier: GPL-2.0-or-later
"""Next-nexthop labels against scripted peers: draft-shen-mpls-ldp-nnhop-label-01, sections 2.2 to 3.2."""

import pytest

from topotests.kit import wait, wire
from topotests.kit.scopes import configured, connected, routed
from topotests.kit.wire import MAPPING, NEXT_NEXTHOP, NOTIFICATION, message, octets, tuples
from topotests.scripts.nnh import CONFIG, EXTERNAL, FEATURE, REQUEST, WITHDRAW, X, X6, annotated, ask, held, wait_held

from .kit.testbed import testbed


@pytest.fixture
def bed():
    with testbed(CONFIG) as (router, peers):
        wait.until(lambda: router.bindings(X6), "the static routes")
        yield router, peers


@pytest.fixture
def r(bed):
    """Peer a is the next hop."""
    router, peers = bed
    with connected(peers, wire.EXTERNAL_CAPABILITY):
        yield router
    wait.equal(lambda: router.show("mpls ldp next-nexthop"), {"neighbor": [], "fec": []}, 10)


def test_on_request_against_literal_bytes(r, a, b, c):
    a.exchange(wire.mapping(X, 1000))
    own = wire.label(b.labels[X])
    assert b.exchange(message(NOTIFICATION, REQUEST)) == [
        (MAPPING, octets("0100 0008 02 0001 20 c0000201", own, "3f02 000c f0465252 000003e8 0a000002")),
    ]
    assert not [m for m in c.take() + c.history if m.get(NEXT_NEXTHOP)]


def test_the_drafts_own_figure_with_a_low_type(r, a, b):
    a.exchange(wire.mapping(X, 1000))
    with configured(r, "ldp-extensions", "code-point next-nexthop-tlv 0x3D02"):
        b.send(message(NOTIFICATION, REQUEST))
        assert b.expect(MAPPING, key=X).body.endswith(octets("3d02 0008 000003e8 0a000002"))


def test_ipv6_external_and_implicit_null(r, a, b):
    ask(b)
    a.send(wire.mapping(X, 3), wire.mapping(X6, 1001), wire.mapping(EXTERNAL[0], 1002, EXTERNAL[1]))
    for key, label in ((X, 3), (X6, 1001), (EXTERNAL, 1002)):
        wait_held(b, key, (label, a.id))
    a.send(wire.mapping(EXTERNAL[0], 1003, EXTERNAL[1]))
    wait_held(b, EXTERNAL, (1003, a.id))


def test_updates_keep_the_label(r, a, b, c):
    ask(b)
    label = b.labels[X]
    a.send(wire.mapping(X, 1000))
    c.send(wire.mapping(X, 2000))
    wait_held(b, X, (1000, a.id))
    with routed(r, X, c):
        wait_held(b, X, (1000, a.id), (2000, c.id))
    wait_held(b, X, (1000, a.id))
    a.send(wire.withdraw(X))
    wait_held(b, X)
    assert {(m.kind, m.label) for m in b.history if m.key == X} == {(MAPPING, label)}


def test_withdraw_ends_the_updates(r, a, b, c):
    ask(b)
    ask(c)
    assert b.exchange(message(NOTIFICATION, WITHDRAW)) == []
    a.send(wire.mapping(X, 1000))
    wait_held(c, X, (1000, a.id))
    assert b.take() == []


def test_a_request_ends_with_its_session(r, a, b):
    a.exchange(wire.mapping(X, 1000))
    ask(b)
    b.connect()
    assert held(b, X) is None


def test_advertise_to(r, a, b, c):
    a.exchange(wire.mapping(X, 1000))
    with configured(r, FEATURE, f"advertise to {b.id}"):
        wait_held(b, X, (1000, a.id))
        assert held(b.connect(), X) == tuples((1000, a.id)) and held(c, X) is None
    wait_held(b, X)


def test_a_request_is_remembered_while_the_feature_is_off(r, a, b):
    r.extensions("no next-nexthop")
    a.exchange(wire.mapping(X, 1000))
    assert b.connect().exchange(message(NOTIFICATION, REQUEST)) == []
    r.extensions("next-nexthop", "advertise on-request")
    wait_held(b, X, (1000, a.id))


@pytest.mark.parametrize("header", ["0300", "8300"])
def test_the_codes_mean_nothing_outside_a_notification(r, a, b, header):
    a.exchange(wire.mapping(X, 1000))
    assert b.exchange(message(MAPPING, wire.fec(X), wire.label(77), header, REQUEST[2:])) == []
    assert r.remote_labels(X)[b.id] == "77"
    assert not r.row("next-nexthop", "neighbor", lsrId=b.id)["itAsked"]


def test_the_first_change_is_not_dampened(r, a, b):
    with configured(r, FEATURE, "dampening 60000"):
        ask(b)
        a.send(wire.mapping(X, 1000))
        wait_held(b, X, (1000, a.id))
        for label in range(1001, 1020):
            a.exchange(wire.mapping(X, label))
        b.take()
        assert held(b, X) == tuples((1000, a.id))
    wait_held(b, X, (1019, a.id))


def test_requests_follow_protection(r, a, b):
    def notifications(peer):
        return [m.body for m in peer.take() if m.kind == NOTIFICATION]

    r.extensions(f"protect neighbor {a.id}")
    assert (notifications(a), notifications(b)) == ([REQUEST], [])
    r.extensions("protect neighbor any")
    assert (notifications(a), notifications(b)) == ([], [REQUEST])
    assert [m.body for m in a.connect().history if m.kind == NOTIFICATION] == [REQUEST]
    r.extensions(f"no protect neighbor {a.id}")
    assert notifications(a) == []
    r.extensions("no protect neighbor any")
    assert (notifications(a), notifications(b)) == ([WITHDRAW], [WITHDRAW])


@pytest.mark.parametrize("value", ["000001f4", "000001f4 0a000008 00", "00100000 0a000008", "00000005 0a000008"])
def test_malformed_tlv(r, a, b, value):
    a.send(message(MAPPING, wire.fec(X), wire.label(1000), wire.tlv(NEXT_NEXTHOP, wire.EXPERIMENT_ID, value)))
    a.expect_close(wire.MALFORMED_TLV)
    b.sync()


def test_tlv_elsewhere_or_of_another_experiment_is_unknown(r, a):
    foreign = wire.tlv(NEXT_NEXTHOP, "f0000001 000001f4 0a000008")
    assert a.statuses(message(MAPPING, wire.fec(X), wire.label(1000), foreign)) == [wire.UNKNOWN_TLV]
    assert a.statuses(message(wire.WITHDRAW, wire.fec(X), tuples((500, a.id)))) == [wire.UNKNOWN_TLV]
    assert r.remote_labels(X) == {}


def test_coverage_says_why(r, a):
    with configured(r, "ldp-extensions", f"protect neighbor {a.id}"):
        a.exchange(annotated(X, 1000, (500, "10.0.0.8")), wire.mapping(X6, 3), wire.mapping("192.0.2.7/32", 1007))
        rows = {row["prefix"]: row for row in r.show("mpls ldp protection")["fec"]}
        assert {row["coverage"] for row in rows.values()} == {"none"}
        assert rows[X]["reason"] == "no bypass ends at 10.0.0.8"
        assert "last hop" in rows[X6]["reason"] and "on-request" in rows["192.0.2.7/32"]["reason"]
        r.extensions(f"protect neighbor {a.id}", "bypass auto")
        wait.until(lambda: "mpls-te export" in r.row("protection", "fec", prefix=X)["reason"], "the reason")


def test_a_tlv_that_crosses_our_withdraw_is_not_kept(r, a):
    r.extensions(f"protect neighbor {a.id}")
    r.extensions(f"no protect neighbor {a.id}")
    a.exchange(annotated(X, 100, (500, "10.0.0.9")))
    assert r.show("mpls ldp next-nexthop")["fec"] == []


@pytest.mark.parametrize("returned", [b"", wire.tlv(0x8304, tuples((1000, "10.0.0.2")))], ids=["bare", "returned"])
def test_a_peer_that_refuses_the_tlv_gets_its_mappings_without(r, a, b, returned):
    a.exchange(wire.mapping(X, 1000))
    with configured(r, FEATURE, f"advertise to {b.id}"):
        wait_held(b, X, (1000, a.id))
        b.exchange(message(NOTIFICATION, wire.status(wire.UNKNOWN_TLV, 7, MAPPING), returned))
        assert held(b, X) is None
        ask(b)
        assert held(b, X) == tuples((1000, a.id))
