# SPDX-License-Identifier: GPL-2.0-or-later
"""Those tests of sim/test_external_peer.py's subject that need the real daemons."""

import pytest

from .kit import wait, wire
from .kit.net import HAS_MPLS
from .kit.scopes import configured, connected, routed
from .kit.testbed import testbed
from .kit.wire import MAPPING
from .kit.zapi import Daemon
from .scripts.external import CONFIG, FEATURE, IPV4, KEY, NEXTHOP, OTHER, PREFIX, external, fecs, learn, out

pytestmark = [pytest.mark.ldpd]


@pytest.fixture(scope="module")
def bed():
    with testbed(__name__, CONFIG) as (router, peers):
        wait.until(lambda: router.bindings("192.0.2.8/32"), "the static routes")
        yield router, peers


@pytest.fixture
def r(bed):
    """Each test starts with new sessions, and must leave no FEC behind. Peer a is the next hop."""
    router, peers = bed
    with connected(peers, wire.EXTERNAL_CAPABILITY):
        yield router
    wait.equal(lambda: fecs(router), {}, 10)


# Section 3.1: mappings


def test_igp_change_needs_no_signalling(r, a, b, c):
    key = (PREFIX, "192.0.2.9")
    learn(a, 1000, key)
    learn(b, 2000, key)
    with configured(r, "", "ip route 192.0.2.9/32 10.1.1.2 20"):
        c.expect(MAPPING, key=key)
        with configured(r, "", "ip route 192.0.2.9/32 10.1.2.3 20"):
            wait.equal(lambda: out(r, key), [("10.1.1.2", [1000]), ("10.1.2.3", [2000])])
        wait.equal(lambda: out(r, key), [("10.1.1.2", [1000])])
        with configured(r, "", "ip route 192.0.2.9/32 10.1.2.3 10"):
            wait.equal(lambda: out(r, key), [("10.1.2.3", [2000])])
        assert external(c.take()) == []


# Sections 3.2 and 3.3: withdraws and releases


def test_no_plain_withdraw_for_what_was_never_sent(r, a, b):
    """Such a Withdraw would be a Missing Resolution Nexthop at the peer."""
    learn(a)
    with configured(r, IPV4, "label local advertise for NOTHING"):
        for peer in (a, b):
            peer.connect(wire.EXTERNAL_CAPABILITY)
        with routed(r, PREFIX, a):
            wait.until(lambda: r.bindings(PREFIX), "the route")
        wait.until(lambda: PREFIX not in r.vty("show ip route", "zebra"), "the route to go")
        r.vty("show mpls ldp extensions")
        assert b.take() == []


def test_clear_neighbor(r, a, b):
    learn(a)
    b.label_for(KEY)
    assert r.vtysh(f"clear mpls ldp neighbor {a.address}")[0] == 0
    a.expect_close(wire.SHUTDOWN)
    b.wait_gone(KEY)
    learn(a.connect(wire.EXTERNAL_CAPABILITY))
    assert b.label_for(KEY)


# The border router


def test_a_route_is_not_called_missing_before_zebra_has_looked(r, a, b):
    def reason():
        return fecs(r).get((PREFIX, r.id), {}).get("reason")

    line = f"originate {PREFIX} resolution-nexthop {r.id}"
    with r.frozen("zebra"):
        with r.vty_session("configure terminal", *FEATURE.split("; "), line, "end", daemon="mgmtd"):
            wait.equal(reason, "waiting for zebra to look up the route", 10)
    wait.equal(reason, "no route covers the prefix", 10)
    r.configure(*FEATURE.split("; "), f"no {line}")


@pytest.mark.parametrize("family, address, length", [("ipv4", "203.0.113.9", 32), ("ipv6", "2001:db8:e::9", 128)])
def test_redistribute_follows_bgp_and_takes_its_label(r, a, b, family, address, length):
    own, gateway = (r.id, a.address) if family == "ipv4" else (r.id6, a.address6)
    key = (f"{address}/{length}", own)
    label = 777 if HAS_MPLS else None  # another kernel refuses the route
    with configured(r, FEATURE, f"redistribute bgp {family} resolution-nexthop {own}"), Daemon(r, "BGP") as bgp:
        bgp.add([address], gateway, label)
        assert b.label_for(key) >= 16 and fecs(r)[key]["origin"] == "bgp"
        wait.equal(lambda: out(r, key), [(gateway, [label or wire.IMPLICIT_NULL])], 10)
        bgp.delete([address])
        b.wait_gone(key)


def test_an_installed_route_does_not_hide_one_from_internal_bgp(r, a, b):
    def distances():
        return [route["distance"] for route in r.show(f"ip route {PREFIX}", "zebra").get(PREFIX, [])]

    with configured(r, FEATURE, "install-routes"), Daemon(r, "BGP") as bgp:
        learn(a, wire.IMPLICIT_NULL)
        wait.equal(distances, [150], 10)
        with configured(r, FEATURE, f"redistribute bgp ipv4 resolution-nexthop {r.id}"):
            wait.equal(distances, [210], 10)
            bgp.add(["203.0.113.1"], b.address, distance=200)
            a.label_for((PREFIX, r.id))
            wait.equal(distances, [200], 10)


@pytest.fixture
def no_held_labels(bed):
    """Earlier tests have lost sessions, for which ldpd holds their labels."""
    bed[0].stop("ldpd")
    bed[0].path("/run/frr/ldpd.labels").unlink()
    bed[0].start("ldpd")


def test_out_of_labels_and_recovery(no_held_labels, r, a, b):
    def labelled():
        return {key for key in keys if key in b.labels}

    def reasons_for_the_rest():
        rows = fecs(r)
        return {rows[key].get("reason") for key in set(keys) - labelled()}

    keys = [(f"203.0.113.{n}/32", NEXTHOP) for n in range(200)]
    with configured(r, "", "mpls label dynamic-block 16 79"):
        a.send_many(wire.mapping(prefix, 1000, via) for prefix, via in keys)
        a.sync()
        wait.equal(reasons_for_the_rest, {"out of labels"})
    wait.equal(labelled, set(keys), 20)


# ldpd's own settings


def ldp_routes(router):
    table = router.show("ip route", "zebra")
    return {
        prefix: sorted(hop["labels"] for hop in route["nexthops"])
        for prefix, routes in table.items()
        for route in routes
        if route["protocol"] == "ldp"
    }


def test_install_routes_and_its_prefix_list(r, a, b):
    other = "203.0.113.2/32"
    learn(a)
    learn(a, 1001, (other, NEXTHOP))
    learn(a, 1002, (other, OTHER))
    assert ldp_routes(r) == {}

    with configured(r, FEATURE, "install-routes"):
        wait.equal(lambda: ldp_routes(r), {PREFIX: [[1000]], other: [[1001], [1002]]})
        a.send(wire.withdraw(other, 1001, NEXTHOP))
        wait.equal(lambda: ldp_routes(r), {PREFIX: [[1000]], other: [[1002]]})

        r.configure("ldp-extensions", "external-prefixes", "install-routes prefix-list PES")
        wait.equal(lambda: ldp_routes(r), {})
        assert fecs(r)[KEY]["ipRoute"] == "filtered"
        with configured(r, "", f"ip prefix-list PES seq 5 permit {PREFIX}"):
            wait.equal(lambda: ldp_routes(r), {PREFIX: [[1000]]})
            assert PREFIX not in [m.key for m in b.take()]
        wait.equal(lambda: ldp_routes(r), {})
        r.configure("ldp-extensions", "external-prefixes", "install-routes")
        wait.until(lambda: ldp_routes(r), "the routes")
    wait.equal(lambda: ldp_routes(r), {})


# State


def test_state_in_every_form(r, a, b):
    learn(a)
    label = b.label_for(KEY)
    wait.until(lambda: not HAS_MPLS or fecs(r)[KEY]["status"] == "forwarding", "the kernel's answer")
    row = fecs(r)[KEY]
    assert row["mapping"] == [{"lsrId": a.id, "label": 1000, "filtered": False}]

    text = r.vtysh("show mpls ldp external-prefixes")[1]
    assert [PREFIX, NEXTHOP, "learned", str(label), "1000", "10.1.1.2"] == text.split("\n")[1].split()[:6]
    assert r.show("mpls ldp external-prefixes summary")["totalFecs"] == 1
    assert r.show("mpls ldp external-prefixes 203.0.113.9/32")["fec"] == []

    entry = f"/external-prefixes/fec[prefix='{PREFIX}'][resolution-nexthop='{NEXTHOP}']"
    for path in ("", entry):
        (fec,) = r.yang_state(path)["external-prefixes"]["fec"]
        assert fec["local-label"] == label and fec["status"] == row["status"]
        assert fec["nexthop"] == [{"address": "10.1.1.2", "labels": [1000]}]
        assert sorted(fec["advertised-to"]) == sorted(row["advertisedTo"])


def test_says_when_the_kernel_has_no_mpls(r, a):
    learn(a)
    has_mpls = "yes" in r.vty("show mpls status", "zebra")
    assert fecs(r)[KEY].get("reason", "").startswith("not installed") != has_mpls
