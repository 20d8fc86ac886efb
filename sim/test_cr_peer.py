# SPDX-License-Identifier: GPL-2.0-or-later
"""CR-LDP and soft permanent LSPs against scripted peers: RFCs 3212 and 3215, and draft-heinanen-mpls-splsp-00."""

import random
import struct

import pytest

from topotests.kit import cr, wait, wire
from topotests.kit.scopes import configured, connected, routed
from topotests.kit.wire import ABORT, CR_FEC, FORWARD, MAPPING, NOTIFICATION, RELEASE, REQUEST, WITHDRAW, message, octets
from topotests.scripts.cr import A, B, C, CONFIG, EXIT, FAR, R, established, pending, summary

from .kit.testbed import testbed

NO_ROUTE = FORWARD | wire.NO_ROUTE
AS_HOP, LSPID_HOP = wire.tlv(0x0803, "0000 fde8"), wire.tlv(0x0804, "0000 0001 c0000201")


@pytest.fixture
def bed():
    with testbed(CONFIG) as (router, peers):
        wait.until(lambda: router.bindings("198.51.100.0/24"), "the static route")
        yield router, peers


@pytest.fixture
def r(bed):
    """Peer a is upstream. The link to b has 1000 bytes a second to reserve."""
    router, peers = bed
    with connected(peers):
        yield router
    wait.equal(lambda: summary(router), (0, []), 10)


def states(router):
    return [row["state"] for row in router.show("mpls ldp cr-lsps")["segment"]]


def refused(peer, request):
    peer.send(request)
    return peer.expect(NOTIFICATION).status


# Choosing the next hop


@pytest.mark.parametrize("route, sent", [
    pytest.param(["~" + FAR], ["~" + FAR], id="1c"),
    pytest.param([R, "10.1.1.1", "2001:db8::1", B], [B], id="3"),
    pytest.param([R, B, "~" + FAR], [B, "~" + FAR], id="4"),
    pytest.param([R, "2001:db8::3"], ["2001:db8::3"], id="4-ipv6"),
    pytest.param(["10.0.0.0/30", FAR], ["10.0.0.0/30", FAR], id="5"),
    pytest.param([R, "~" + FAR], [B, "~" + FAR], id="5b-6"),
    pytest.param([R, B, AS_HOP, LSPID_HOP], [B, AS_HOP, LSPID_HOP], id="carried"),
])
def test_next_hop(r, a, b, route, sent):
    assert pending(a, b, route=route).get(cr.ROUTE) == cr.hops(*sent)


@pytest.mark.parametrize("route, code", [
    pytest.param([], cr.BAD_ROUTE, id="1a"),
    pytest.param([B], cr.BAD_INITIAL_HOP, id="1b"),
    pytest.param(["~203.0.113.1"], cr.BAD_LOOSE_NODE, id="1c"),
    pytest.param([R, FAR], cr.BAD_STRICT_NODE, id="5a"),
    pytest.param([R, "~203.0.113.1"], cr.BAD_LOOSE_NODE, id="5b"),
    pytest.param([R, "10.0.0.3/33"], cr.BAD_ROUTE, id="long-prefix"),
    pytest.param([R, "10.0.0.3/0"], cr.BAD_ROUTE, id="empty-prefix"),
    pytest.param([R, octets("0801 0008 00")], cr.BAD_ROUTE, id="cut-short"),
    pytest.param([R, AS_HOP], NO_ROUTE, id="as"),
    pytest.param([LSPID_HOP], NO_ROUTE, id="lspid"),
    pytest.param([R, B, wire.tlv(0x0877, "00")], NO_ROUTE, id="unknown-type"),
])
def test_bad_route(r, a, b, route, code):
    a.send(cr.request(route, id=41))
    refuser = wire.tlv(0x0301, wire.packed(r.id)) * (code == cr.BAD_STRICT_NODE)
    assert a.expect(NOTIFICATION).body == octets(wire.status(code, 41, REQUEST, 0x4300), cr.lspid(), refuser)
    assert b.take() == [] and r.row("cr-lsps", "error", localId=7)["lastError"]


@pytest.mark.parametrize("body, code", [
    ([cr.lspid()], NO_ROUTE),
    ([wire.tlv(cr.ROUTE, cr.hop(R))], wire.MISSING_PARAMETERS),
    ([cr.lspid(action=1), wire.tlv(cr.ROUTE, cr.hop(R))], cr.NO_MODIFY),
    ([cr.lspid(), wire.tlv(0x3A77)], wire.UNKNOWN_TLV),
])
def test_bad_request(r, a, body, code):
    assert refused(a, message(REQUEST, CR_FEC, *body)) == code


@pytest.mark.parametrize("extra, code", [
    (wire.tlv(wire.LSPID, "00000007"), wire.BAD_TLV_LENGTH),
    (wire.tlv(cr.TRAFFIC, "00"), wire.BAD_TLV_LENGTH),
    (wire.tlv(cr.PATH_VECTOR, "00"), wire.BAD_TLV_LENGTH),
    (cr.priority(8, 0), wire.MALFORMED_TLV),
])
def test_malformed_request(r, a, b, extra, code):
    a.send(cr.request([R], extra))
    a.expect_close(code)
    b.sync()


@pytest.mark.parametrize("loop", [
    wire.tlv(cr.PATH_VECTOR, wire.packed(A), wire.packed(R)),
    wire.tlv(cr.HOP_COUNT, "ff"),
])
def test_loop_detection(r, a, loop):
    assert refused(a, cr.request([R, B], loop)) == FORWARD | wire.LOOP_DETECTED


def test_our_own_lspid_is_a_loop(r, a):
    request = message(REQUEST, CR_FEC, cr.lspid(ingress=R), wire.tlv(cr.ROUTE, cr.hops(R, B)))
    assert refused(a, request) == FORWARD | wire.LOOP_DETECTED


def test_request_is_passed_on_against_literal_bytes(r, a, b):
    constraints = "0810 0018 00 01 00 00 447a0000 44bb8000 43fa0000 44bb8000 00000000"
    constraints += "0823 0004 80000000 0822 0004 00000003 0820 0004 03 02 0000"
    others = "0200 0004 00000001 0103 0001 02 0104 0004 0a000002 fa77 0001 aa ba78 0001 bb"
    assert pending(a, b, constraints, others).body == octets(
        "0100 0001 04 0821 0008 0000 0007 c0000201 0800 000c 0801 0008 00000020 0a000003", constraints,
        "0103 0001 03 0104 0008 0a000001 0a000002 fa77 0001 aa 0200 0004 00000001",
    )


# The state machine


def test_transit_answers_only_after_downstream(r, a, b):
    request = pending(a, b, id=5)
    assert a.take() == [] and states(r) == ["awaiting-mapping"]
    b.send(cr.mapping(request, 500))
    mapping = a.expect(MAPPING)
    segment = r.row("cr-lsps", "segment")
    assert mapping.number(wire.REQUEST_ID) == 5 and segment["inLabel"] == mapping.label
    assert segment["nexthop"] == [{"address": b.address, "labels": [500]}]


def test_mapping_when_out_of_labels(r, a, b):
    with configured(r, "", "mpls label dynamic-block 16 79"):
        a.send_many(cr.request([R], number=100 + n, id=n) for n in range(200))
        a.expect(NOTIFICATION, status=FORWARD | wire.NO_LABEL_RESOURCES)
        a.take()
        b.send(cr.mapping(pending(a, b), 500))
        assert b.expect(RELEASE).label == 500
        assert a.expect(NOTIFICATION).status == FORWARD | wire.NO_LABEL_RESOURCES
    wait.until(lambda: "labels are available again" in r.log(), "ldpd to ask zebra again")


@pytest.mark.parametrize("code", [cr.BAD_LOOSE_NODE, cr.LABEL_NOT_AVAILABLE, wire.NO_ROUTE])
def test_notification_is_relayed(r, a, b, code):
    b.send(cr.refusal(pending(a, b, id=5), code))
    notification = a.expect(NOTIFICATION)
    assert (notification.status, notification.answers) == (FORWARD | code, (5, REQUEST))
    assert b.take() == [] and states(r) == []


@pytest.mark.parametrize("number", [7, None])
def test_abort(r, a, b, number):
    request = pending(a, b, id=5)
    a.send(cr.abort(5, number))
    assert a.expect(NOTIFICATION, status=wire.REQUEST_ABORTED).number(wire.REQUEST_ID) == 5
    assert b.expect(ABORT).number(wire.REQUEST_ID) == request.id
    b.send(cr.mapping(request, 500))
    assert b.expect(RELEASE).label == 500


def test_awaiting_mapping_loses_upstream(r, a, b):
    request = pending(a, b)
    a.close()
    assert b.expect(ABORT).number(wire.REQUEST_ID) == request.id


def test_awaiting_mapping_loses_downstream(r, a, b):
    pending(a, b)
    b.close()
    a.expect(NOTIFICATION, status=NO_ROUTE)


def test_awaiting_mapping_follows_the_next_hop(r, a, b, c):
    request = pending(a, b, route=[R, "~" + FAR])
    with routed(r, FAR + "/32", c):
        assert b.expect(ABORT).number(wire.REQUEST_ID) == request.id
        assert c.expect(REQUEST).get(cr.ROUTE) == cr.hops(C, "~" + FAR)


@pytest.mark.parametrize("by_label, number", [(True, 7), (True, None), (False, 7), (False, None)])
def test_release(r, a, b, by_label, number):
    label = established(a, b)
    a.send(cr.release(label if by_label else None, number))
    assert b.expect(RELEASE).body == octets(CR_FEC, wire.label(500), cr.lspid())
    assert states(r) == []


def test_established_loses_upstream(r, a, b):
    established(a, b)
    a.close()
    assert b.expect(RELEASE).label == 500


@pytest.mark.parametrize("end", ["release", "abort", "close"])
@pytest.mark.parametrize("cause", ["withdraw", "close"])
def test_awaiting_release(r, a, b, cause, end):
    a.releases = False
    label = established(a, b)
    if cause == "withdraw":
        for _ in range(2):
            assert b.exchange(cr.withdraw(500)) == [(RELEASE, octets(CR_FEC, wire.label(500), cr.lspid()))]
    else:
        b.close()
    assert a.expect(WITHDRAW).label == label and states(r) == ["awaiting-release"]

    if end == "close":
        a.close()
    else:
        a.send(cr.release(label) if end == "release" else cr.abort())
    wait.equal(lambda: states(r), [], 10)


def test_awaiting_release_releases_a_mapping(r, a, b):
    a.releases = False
    request = pending(a, b)
    b.exchange(cr.mapping(request, 500))
    b.exchange(cr.withdraw(500))
    assert b.exchange(cr.mapping(request, 501)) == [(RELEASE, octets(CR_FEC, wire.label(501), cr.lspid()))]
    assert states(r) == ["awaiting-release"]


def test_established_ignores_abort_and_notification(r, a, b):
    request = pending(a, b)
    b.exchange(cr.mapping(request, 500))
    assert a.exchange(cr.abort()) == [] and b.exchange(cr.refusal(request, cr.NO_RESOURCE)) == []
    assert states(r) == ["established"]


@pytest.mark.parametrize("withdraw", [cr.withdraw(None, None), message(WITHDRAW, wire.WILDCARD)], ids=["bare", "wildcard"])
def test_withdraw_of_every_lsp(r, a, b, withdraw):
    labels = {established(a, b, number=number, label=500 + number) for number in (7, 8)}
    b.send(withdraw)
    assert {a.expect(WITHDRAW, key=CR_FEC[4:]).label for _ in labels} == labels
    assert "withdrawn" in r.row("cr-lsps", "error", localId=8)["lastError"]


@pytest.mark.parametrize("bad", [
    message(MAPPING, CR_FEC, wire.label(500), cr.lspid()),
    message(MAPPING, CR_FEC, cr.request_id(1), cr.lspid()),
    message(ABORT, CR_FEC, cr.lspid()),
], ids=["mapping-no-request-id", "mapping-no-label", "abort-no-request-id"])
def test_missing_parameters(r, b, bad):
    assert b.statuses(bad) == [wire.MISSING_PARAMETERS]


def test_notification_names_only_the_lsp(r, a, b):
    pending(a, b)
    b.send(message(NOTIFICATION, wire.status(cr.NO_RESOURCE, header=0x4300), cr.lspid()))
    a.expect(NOTIFICATION, status=cr.NO_RESOURCE)


def test_another_peer_cannot_end_it(r, a, b, c):
    label = established(a, b)
    c.exchange(cr.release(label), cr.withdraw(500), cr.abort())
    assert states(r) == ["established"]


def test_loose_segment_follows_the_igp_unless_pinned(r, a, b, c):
    established(a, b, route=[R, "~" + FAR])
    established(a, b, wire.tlv(cr.PINNING, "80000000"), route=[R, "~" + FAR], number=8, label=501)
    with routed(r, FAR + "/32", c):
        request = c.expect(REQUEST)
        assert request.get(wire.LSPID) == cr.lspid()[4:]
        assert not [m for m in b.take() if m.key == CR_FEC[4:]]
        c.send(cr.mapping(request, 600))
        assert b.expect(RELEASE, key=CR_FEC[4:]).label == 500
        rows = r.show("mpls ldp cr-lsps")["segment"]
        assert [row["nexthop"][0]["labels"] for row in rows] == [[600], [501]]
        assert not [m for m in a.take() + c.take() if m.key == CR_FEC[4:]]


def test_refused_reroute_keeps_the_old_way_and_is_tried_again(r, a, b, c):
    established(a, b, route=[R, "~" + FAR])
    with routed(r, FAR + "/32", c):
        c.exchange(cr.refusal(c.expect(REQUEST), cr.NO_RESOURCE))
        assert r.row("cr-lsps", "segment")["downstream"] == B
        c.send(cr.mapping(c.expect(REQUEST, 30), 600))
        assert b.expect(RELEASE, key=CR_FEC[4:]).label == 500


# Admission


def reserved(router):
    return router.row("cr-lsps", "link", interface="to-b").get("reserved", 0) // 8


def test_bandwidth(r, a, b):
    label = established(a, b, cr.traffic(600))
    assert refused(a, cr.request([R, B], cr.traffic(401), number=8)) == cr.NO_RESOURCE
    assert refused(a, cr.request([R, B], cr.traffic(float("inf")), number=8)) == cr.NO_RESOURCE
    established(a, b, cr.traffic(400), number=8)
    a.exchange(cr.release(label))
    assert reserved(r) == 400


@pytest.mark.parametrize("rates", [(500, 400), (float("nan"), 400), (-1, 400)])
def test_bad_traffic_parameters(r, a, rates):
    assert refused(a, cr.request([R, B], cr.traffic(*rates))) == cr.BAD_TRAFFIC


def test_bad_traffic_parameters_in_a_mapping(r, a, b):
    b.send(cr.mapping(pending(a, b, cr.traffic(500)), 500, cr.traffic(500, 400)))
    assert b.expect(RELEASE).status == cr.BAD_TRAFFIC
    assert a.expect(NOTIFICATION).status == FORWARD | wire.REQUEST_ABORTED


def test_negotiation(r, a, b):
    request = pending(a, b, cr.traffic(5000, negotiable=0x04))
    assert cr.committed_rate(request) == reserved(r) == 1000
    b.send(cr.mapping(request, 500, cr.traffic(300, 5000, 0x04)))
    assert cr.committed_rate(a.expect(MAPPING)) == reserved(r) == 300
    a.send(cr.request([R], cr.traffic(700, negotiable=0x04), number=8))
    assert cr.committed_rate(a.expect(MAPPING)) == 700


def test_resource_class(r, a, b):
    pending(a, b, wire.tlv(cr.RESOURCE_CLASS, "00000006"))
    assert refused(a, cr.request([R, B], wire.tlv(cr.RESOURCE_CLASS, "00000004"), number=8)) == cr.NO_RESOURCE


def test_preemption_takes_the_weakest_first(r, a, b):
    label = established(a, b, cr.traffic(400), cr.priority(6, 6), number=1)
    waiting = pending(a, b, cr.traffic(300), cr.priority(5, 5), number=2, id=2)
    established(a, b, cr.traffic(300), cr.priority(2, 2), number=3)
    assert refused(a, cr.request([R, B], cr.traffic(100), cr.priority(6, 6), number=4)) == cr.NO_RESOURCE
    assert refused(a, cr.request([R, B], cr.traffic(800), cr.priority(3, 3), number=4)) == cr.NO_RESOURCE

    pending(a, b, cr.traffic(400), number=5)
    assert a.expect(WITHDRAW, label=label).status == b.expect(RELEASE).status == cr.PREEMPTED
    assert a.take() == []
    pending(a, b, cr.traffic(300), number=6)
    assert a.expect(NOTIFICATION, status=cr.PREEMPTED).answers == (2, REQUEST)
    assert b.expect(ABORT).number(wire.REQUEST_ID) == waiting.id and reserved(r) == 1000


def test_a_link_that_leaves_the_class_ends_its_lsps(r, a, b):
    established(a, b, wire.tlv(cr.RESOURCE_CLASS, "00000002"))
    r.configure("interface to-b", "link-params", "admin-grp 0x1")
    try:
        assert a.expect(WITHDRAW).status == cr.NO_RESOURCE
    finally:
        r.configure("interface to-b", "link-params", "admin-grp 0x3")


# Soft permanent LSPs


def splsp(label, route=(R, EXIT), **names):
    return cr.request(route, wire.label(label), **names)


def test_ends_at_an_interface(r, a):
    a.send(splsp(1000))
    label = a.expect(MAPPING).label
    segment = r.row("cr-lsps", "segment", inLabel=label)
    assert (segment["interface"], segment["nexthop"]) == ("to-c", [{"address": "10.1.3.4", "labels": [1000]}])
    assert refused(a, splsp(1000, number=8)) == cr.LABEL_NOT_AVAILABLE
    a.send(cr.release(label), splsp(1000, number=8))
    a.expect(MAPPING)


@pytest.mark.parametrize("bad", [splsp(999), splsp(2000), splsp(3), splsp(1000, [R]), splsp(1000, ["10.1.3.0/24"])])
def test_label_value_not_available(r, a, bad):
    assert refused(a, bad) == cr.LABEL_NOT_AVAILABLE


def test_reroute_from_another_neighbor_takes_over(r, a, b):
    a.send(splsp(1000))
    old = a.expect(MAPPING).label
    b.send(splsp(1000))
    b.expect(MAPPING)
    a.expect(WITHDRAW, label=old)
    wait.equal(lambda: [row["upstream"] for row in r.show("mpls ldp cr-lsps")["segment"]], [B], 10)


def test_failed_reroute_leaves_the_old_lsp(r, a, b, c):
    established(a, b, cr.traffic(1000))
    b.send(cr.refusal(pending(c, b, cr.traffic(1000)), cr.BAD_STRICT_NODE))
    c.expect(NOTIFICATION, status=cr.BAD_STRICT_NODE)
    assert a.take() == [] and states(r) == ["established"] and reserved(r) == 1000


def test_removing_terminate_withdraws(r, a):
    a.send(splsp(1000))
    a.expect(MAPPING)
    r.extensions("cr-ldp", "no terminate interface to-c")
    assert a.expect(WITHDRAW).status == cr.LABEL_NOT_AVAILABLE
    r.extensions("cr-ldp", "terminate interface to-c next-hop 10.1.3.4 labels 1000 1999")


# The originator


@pytest.fixture
def lsp(r):
    """Gives a function that returns its row. It prefers b to c."""
    r.extensions(
        "explicit-path via-b", f"index 1 address {B}", f"index 2 address {FAR} loose", "exit",
        "explicit-path via-c", f"index 1 address {C}", "exit",
        "cr-ldp", "lsp one", "exit-label 1000", "bandwidth 4000", "priority 3 2", "resource-class 0x1", "pinned",
        "path via-b preference 200",
    )
    yield lambda: r.row("cr-lsps", "lsp", name="one")
    r.extensions("no explicit-path via-b", "no explicit-path via-c", "cr-ldp", "no lsp one")


def test_lsps_that_fail_together_retry_in_another_order(r, b):
    """Equal waits would keep the order of the refusals."""
    names = [f"lsp crowd{n}" for n in range(20)]
    r.extensions("explicit-path crowd", f"index 1 address {B}", "exit",
                 "cr-ldp", *(line for name in names for line in (name, "path crowd", "exit")))
    try:
        requests = [b.expect(REQUEST) for _ in names]
        b.send(*(cr.refusal(request, cr.NO_RESOURCE) for request in requests))
        before = [request.get(wire.LSPID) for request in requests]
        after = [b.expect(REQUEST, 30).get(wire.LSPID) for _ in names]
        assert sorted(after) == sorted(before) and after != before
    finally:
        r.extensions("no explicit-path crowd", "cr-ldp", *(f"no {name}" for name in names))


def test_originator_moves_after_a_preemption(r, b, c, lsp):
    r.extensions("cr-ldp", "lsp one", "no resource-class", "path via-c")
    request = [m for m in b.take() if m.kind == REQUEST][-1]
    b.exchange(cr.mapping(request, 500))
    b.send(message(WITHDRAW, CR_FEC, wire.label(500), wire.status(cr.PREEMPTED, header=0xC300)))
    b.send(cr.refusal(b.expect(REQUEST), cr.NO_RESOURCE))
    c.send(cr.mapping(c.expect(REQUEST), 600))
    wait.equal(lambda: lsp().get("activePath"), "via-c", 10)


def test_originator_falls_back_and_returns(r, b, c, lsp):
    r.extensions("cr-ldp", "lsp one", "no resource-class", "path via-c")
    b.close()
    c.send(cr.mapping(c.expect(REQUEST), 600))
    wait.equal(lambda: lsp().get("activePath"), "via-c", 10)
    b.connect()
    request = wait.until(lambda: [m for m in b.history if m.kind == REQUEST], "a request", 30)[0]
    assert lsp()["activePath"] == "via-c"
    b.send(cr.mapping(request, 500))
    assert c.expect(RELEASE).label == 600 and lsp()["activePath"] == "via-b"


def test_originator_preempts_its_own_lsp(r, b, lsp):
    b.exchange(cr.mapping(b.expect(REQUEST), 500))
    r.extensions("explicit-path short", f"index 1 address {B}", "index 2 address 192.0.2.77", "exit",
                 "cr-ldp", "lsp strong", "bandwidth 8000", "priority 1 1", "path short")
    try:
        assert b.expect(RELEASE, label=500).status == cr.PREEMPTED
        assert b.expect(REQUEST).get(cr.ROUTE) == cr.hops(B, "192.0.2.77")
    finally:
        r.extensions("no explicit-path short", "cr-ldp", "no lsp strong")


@pytest.mark.parametrize("hop, reason", [("203.0.113.1", "Bad Strict Node"), ("203.0.113.1 loose", "Bad Loose Node")])
def test_originator_cannot_reach_its_first_hop(r, lsp, hop, reason):
    r.extensions("explicit-path via-b", f"index 1 address {hop}")
    wait.until(lambda: reason in lsp()["reason"], "the reason", 10)


def test_local_delete_releases(r, b, lsp):
    b.exchange(cr.mapping(b.expect(REQUEST), 500))
    r.extensions("cr-ldp", "no lsp one")
    assert b.expect(RELEASE).label == 500


def test_unanswered_request_times_out(r, b, lsp):
    request = b.expect(REQUEST)
    assert b.expect(ABORT, 30).number(wire.REQUEST_ID) == request.id
    assert b.expect(REQUEST).id != request.id and "no answer" in lsp()["lastError"]


def test_local_delete_aborts(r, b, lsp):
    request = b.expect(REQUEST)
    r.extensions("cr-ldp", "no lsp one")
    assert b.expect(ABORT).number(wire.REQUEST_ID) == request.id


def test_untrusted_and_state_limit(r, a, b):
    with configured(r, "ldp-extensions", f"neighbor {A} state-limit 1"):
        label = established(a, b)
        assert refused(a, cr.request([R], number=8)) == FORWARD | wire.NO_LABEL_RESOURCES
    with configured(r, "ldp-extensions", f"neighbor {A} untrusted"):
        a.expect(WITHDRAW, label=label)
        assert refused(a, cr.request([R])) == wire.UNKNOWN_FEC


def test_a_thousand_lsps_leave_nothing(r, a, b, c):
    """Memory is checked when ldpd exits, where any of ours that is left fails the suite."""
    def labels_held():
        return sum(end - start + 1 for start, end in r.label_chunks())

    before, dice = labels_held(), random.Random(1)
    for failure in ("withdraw", "downstream", "upstream", "release"):
        a.send_many(cr.request([R, B], cr.traffic(1), number=n, id=n) for n in range(1, 1001))
        a.sync()
        requests = [m for m in b.take() if m.kind == REQUEST]
        answers = [lambda m: cr.mapping(m, 1000 + m.id % 100000)] * 8 + [lambda m: cr.refusal(m, cr.NO_RESOURCE), None]
        b.send_many(answer(m) for m in requests if (answer := dice.choice(answers)))
        b.sync()
        assert len(requests) == 1000 and 800 < summary(r)[0] < 1000

        numbers = [struct.unpack_from("!H", m.get(wire.LSPID), 2)[0] for m in requests]
        if failure == "withdraw":
            b.send_many(cr.withdraw(None, n) for n in numbers)
        if failure in ("withdraw", "release"):
            a.send_many(m for n in numbers for m in (cr.abort(n, n), cr.release(None, n)))
        else:
            (b if failure == "downstream" else a).connect()
        wait.equal(lambda: summary(r), (0, []), 20)
        b.take()
    wait.until(lambda: labels_held() <= before + 64, "the labels to be free", 20)


def test_no_error_outlives_its_originator_or_has_no_ingress(bed):
    router = bed[0]
    router.stop("ldpd")
    router.start("ldpd")
    router.extensions("explicit-path early", f"index 1 address {B}", "exit", "cr-ldp", "lsp early", "path early")
    wait.equal(lambda: router.row("cr-lsps", "lsp").get("reason"), "there is no LDP session", 10)
    assert router.show("mpls ldp cr-lsps")["error"] == []

    with connected(bed[1][:1]):
        assert wait.until(lambda: router.row("cr-lsps", "error"), "an error")["ingress"] == R
        router.extensions("no explicit-path early", "cr-ldp", "no lsp early")
        assert router.show("mpls ldp cr-lsps")["error"] == []


# What a neighbor may do that ours do not


@pytest.mark.parametrize("kind", [0x0201, 0x0202], ids=["atm", "frame-relay"])
def test_a_label_of_another_kind(r, a, b, kind):
    label = wire.tlv(kind, "00010020")
    assert pending(a, b, label).body.endswith(label)
    assert refused(a, cr.request([R, EXIT], label, number=8)) == cr.LABEL_NOT_AVAILABLE


def test_a_second_mapping_replaces_the_first(r, a, b):
    request = pending(a, b)
    b.send(cr.mapping(request, 2000))
    label = a.expect(MAPPING).label
    b.send(cr.mapping(request, 2001))
    assert b.expect(RELEASE).label == 2000 and a.expect(MAPPING).label == label
    assert r.row("cr-lsps", "segment")["nexthop"][0]["labels"] == [2001]


@pytest.mark.parametrize("kind", [0x0105, 0x0310, 0x0555, 0x3A77])
def test_an_unknown_tlv_that_asks_for_it_is_passed_on(r, a, b, kind):
    unknown = wire.tlv(0xC000 | kind, "cafe")
    request = pending(a, b, unknown)
    b.send(cr.mapping(request, 500, unknown))
    assert unknown in request.body and unknown in a.expect(MAPPING).body


def test_too_long_for_the_next_router(r, a, b):
    ballast = wire.tlv(0xFA77, bytes(300))
    b.connect(max_pdu=256)
    assert refused(a, cr.request([R, B], ballast)) == cr.NO_RESOURCE and b.take() == []
    assert "maximum PDU length" in r.row("cr-lsps", "error")["lastError"]

    a.send(cr.mapping(pending(b, a, route=[R, A]), 500, ballast))
    assert b.expect(NOTIFICATION).status == cr.NO_RESOURCE and a.expect(RELEASE).label == 500


def test_long_requests_reach_the_limit_sooner(r, a, b):
    with configured(r, "ldp-extensions", "state-limit 100"):
        for number in range(100):
            a.send(cr.request([R, B], wire.tlv(0xFA77, bytes(3000)), number=number, id=number + 1))
        a.expect(NOTIFICATION, status=FORWARD | wire.NO_LABEL_RESOURCES)
        a.sync()
        assert 1 <= summary(r)[0] <= 10


def test_a_reroute_counts_once(r, a, b, c):
    established(a, b, cr.traffic(600))
    pending(c, b, cr.traffic(700))
    assert reserved(r) == 700
    established(a, b, cr.traffic(300), number=8)
    c.exchange(cr.abort())
    assert reserved(r) == 900


def test_an_lsp_with_a_broken_path_preempts_once(r, a, b):
    def strong():
        return pending(a, b, cr.traffic(1000), cr.priority(1, 1), number=77)

    established(a, b, cr.traffic(1000))
    b.send(cr.refusal(strong(), cr.BAD_STRICT_NODE))
    assert a.expect(WITHDRAW).status == cr.PREEMPTED
    a.expect(NOTIFICATION)

    label = established(a, b, cr.traffic(1000))
    for _ in range(3):
        b.send(cr.refusal(strong(), cr.BAD_STRICT_NODE))
        a.expect(NOTIFICATION, status=cr.BAD_STRICT_NODE)
    assert a.take() == [] and states(r) == ["established"]

    b.send(cr.mapping(strong(), 600))
    assert a.expect(WITHDRAW, label=label).status == cr.PREEMPTED
    assert a.expect(MAPPING) and reserved(r) == 1000


def test_a_replaced_request_is_answered(r, a, b):
    pending(a, b, id=5)
    pending(a, b, id=6)
    assert a.expect(NOTIFICATION, status=FORWARD | wire.REQUEST_ABORTED).answers == (5, REQUEST)
