# SPDX-License-Identifier: GPL-2.0-or-later
"""Those tests of sim/test_nnh_peer.py's subject that need the real daemons."""

import pytest

from .kit import wait, wire
from .kit.scopes import configured, connected
from .kit.testbed import testbed
from .kit.wire import message
from .scripts.nnh import CONFIG, FEATURE, X, X6, annotated, ask, wait_held

pytestmark = [pytest.mark.ldpd]


@pytest.fixture(scope="module")
def bed():
    with testbed(__name__, CONFIG) as (router, peers):
        wait.until(lambda: router.bindings(X6), "the static routes")
        yield router, peers


@pytest.fixture
def r(bed):
    """Peer a is the next hop."""
    router, peers = bed
    with connected(peers, wire.EXTERNAL_CAPABILITY):
        yield router
    wait.equal(lambda: router.show("mpls ldp next-nexthop"), {"neighbor": [], "fec": []}, 10)


def received(router):
    return {
        row["prefix"]: [(item["label"], item["lsrId"]) for item in row["nextNexthop"]]
        for row in router.show("mpls ldp next-nexthop")["fec"]
    }


def test_dampening_under_a_flapping_link(r, a, b):
    """The route has a second, better next hop while the link is up."""
    r.ip("link add flap type veth peer name far", "link set far up", "address add 10.9.9.1/24 dev flap")
    a.exchange(wire.addresses("10.9.9.2"), wire.mapping("192.0.2.9/32", 1009))
    with configured(r, FEATURE, "dampening 60000"), configured(r, "", "ip route 192.0.2.9/32 10.9.9.2"):
        with configured(r, "", f"ip route 192.0.2.9/32 {b.address} 200"):
            ask(b)
            b.label_for("192.0.2.9/32")
            b.take()
            for state, gateway in [("up", "10.9.9.2"), ("down", b.address)] * 3:
                r.ip(f"link set flap {state}")
                wait.until(lambda: gateway in r.run("ip route show 192.0.2.9"), f"the link to be {state}")
            assert len([m for m in b.take() if m.key == "192.0.2.9/32"]) == 1
            r.extensions("next-nexthop", "dampening 0")
            wait_held(b, "192.0.2.9/32")
    r.ip("link del flap")


def test_received_tlv_lasts_as_long_as_its_mapping(r, a):
    pairs = [(500, "10.0.0.8"), (3, "10.0.0.9")]
    assert a.exchange(annotated(X, 1000, *pairs), wire.mapping(X6, 1001)) == []
    assert received(r) == {X: pairs} and r.remote_labels(X) == {a.id: "1000"}
    assert a.exchange(annotated(X, 1000, pairs[0])) == [] and received(r) == {X: pairs[:1]}
    assert r.yang_state("/next-nexthop")["next-nexthop"]["fec"][0]["next-nexthop"][0]["label"] == 500
    assert a.exchange(wire.mapping(X, 1000)) == [] and received(r) == {}
    a.exchange(annotated(X, 1000, *pairs), message(wire.WITHDRAW, wire.WILDCARD))
    wait.equal(lambda: received(r), {}, 10)


def test_a_mistyped_neighbor_or_bypass_shows(r):
    r.extensions("protect neighbor 10.0.0.99", "bypass cr-lsp nonesuch")
    state = r.yang_state("/protect")["protect"]
    r.extensions("no protect neighbor 10.0.0.99")
    assert state["neighbor"] == [{"lsr-id": "10.0.0.99", "state": "absent", "session": False}]
    assert [(row["tunnel"], row["reason"]) for row in state["bypass"]] == [("cr-lsp nonesuch", "it is not configured")]
