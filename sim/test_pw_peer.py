# SPDX-License-Identifier: GPL-2.0-or-later
"""AII reachability and FEC 129 against scripted peers: the draft's sections 3 and 4, and RFC 7267."""

import re

import pytest

from topotests.kit import pw, wait, wire
from topotests.kit.scopes import configured, connected
from topotests.kit.wire import ADDRESS, ADDRESS_WITHDRAW, MAPPING, NOTIFICATION, RELEASE, WITHDRAW, message, octets
from topotests.scripts.pw import CONFIG, FORWARD, REVERSE, SOURCE, TARGET, TARGETS, forwarded, last_status, routes, switched

from .kit.testbed import testbed

FEATURE = "ldp-extensions; pseudowire-routing"


@pytest.fixture
def bed():
    with testbed(CONFIG, peers="abcd", targeted="abc", devices=["ac"]) as (router, peers):
        yield router, peers


@pytest.fixture
def r(bed):
    """Peers a, b and c are targeted, and d is on a link."""
    router, peers = bed
    with connected(peers, wire.AII_CAPABILITY):
        yield router
    wait.equal(lambda: (routes(router), router.show("mpls ldp pseudowires")["switched"]), ([], []), 10)


@pytest.fixture
def d(bed, r):
    return bed[1][3]


def aii_messages(peer):
    peer.sync()
    lists = [(m.kind, m.get(wire.ADDRESS_LIST)) for m in peer.history if m.kind in (ADDRESS, ADDRESS_WITHDRAW)]
    peer.history.clear()
    return [(kind, value[2:]) for kind, value in lists if value[:2] == octets(pw.AII_FAMILY)]


def refusal(peer, mapping):
    peer.send(mapping)
    return peer.expect(RELEASE).status


# AII reachability


def test_capability_at_initialization_and_later(r, a):
    assert octets("bf03 0008 f0465252 80000000") in a.router_init.body
    r.extensions("no pseudowire-routing")
    assert a.expect(wire.CAPABILITY).body == wire.capability(0x3F03, False)
    assert a.connect(wire.AII_CAPABILITY).statuses(pw.addresses(TARGETS)) == [wire.UNSUPPORTED_FAMILY]
    r.extensions("pseudowire-routing", "advertise default", "switching-point 65000:192.0.2.5")
    a.sync()
    assert [m.kind for m in a.history if m.kind in (wire.CAPABILITY, ADDRESS)][-2:] == [wire.CAPABILITY, ADDRESS]
    r.extensions("pseudowire-routing", "no advertise default")


@pytest.mark.parametrize("value, code", [
    *((f"{length:02x}" + "00" * ((length + 7) // 8), wire.MALFORMED_TLV) for length in (1, 31, 65, 95, 97)),
    ("40 0000fde8", wire.BAD_TLV_LENGTH),
])
def test_invalid_lengths(r, a, b, value, code):
    b.exchange(pw.addresses(TARGETS))
    a.send(message(ADDRESS, wire.tlv(wire.ADDRESS_LIST, pw.AII_FAMILY, value)))
    a.expect_close(code)
    assert routes(r) == [(TARGETS, b.id)]


def test_routes_go_with_the_capability_or_the_session(r, a, b):
    for peer in (a, b):
        peer.exchange(pw.addresses(TARGETS))
    assert routes(r) == [(TARGETS, a.id), (TARGETS, b.id)]
    a.exchange(message(wire.CAPABILITY, wire.capability(0x3F03, False)))
    assert routes(r) == [(TARGETS, b.id)]
    b.close()
    wait.equal(lambda: routes(r), [], 10)


def test_only_on_targeted_sessions_with_capable_peers(r, a, b, d):
    b.connect()
    with configured(r, FEATURE, "advertise 65000:192.0.2.5/64"):
        own = pw.prefix("65000:192.0.2.5/64")
        assert (aii_messages(a), aii_messages(b), aii_messages(d)) == ([(ADDRESS, own)], [], [])
        b.send(message(wire.CAPABILITY, wire.AII_CAPABILITY))
        assert aii_messages(b) == [(ADDRESS, own)]
    assert aii_messages(a) == [(ADDRESS_WITHDRAW, own)]
    d.exchange(pw.addresses(TARGETS))
    assert routes(r) == []


def test_learned_routes_are_not_passed_on(r, a, b):
    a.exchange(pw.addresses(TARGETS))
    assert aii_messages(b) == [] and aii_messages(b.connect(wire.AII_CAPABILITY)) == []


def test_many_to_a_message(r, a):
    lines = [f"advertise 65000:10.9.{n // 256}.{n % 256}/64" for n in range(60)]
    with configured(r, FEATURE, *lines):
        sizes = [len(value) // 9 for _, value in aii_messages(a.connect(wire.AII_CAPABILITY, max_pdu=512))]
        assert sizes == [54, 6]


def test_uncovered_circuit_is_advertised_by_itself(r, a):
    whole, covering = pw.prefix(f"{TARGET}/96"), pw.prefix(TARGETS)
    r.extensions("pseudowire-routing", "pseudowire p", f"local-aii {TARGET}")
    with configured(r, FEATURE, f"advertise {TARGETS}"):
        assert aii_messages(a) == [(ADDRESS, whole), (ADDRESS, covering), (ADDRESS_WITHDRAW, whole)]
        r.extensions("pseudowire-routing", "no pseudowire p")
        assert aii_messages(a) == []


def test_state_limit(r, a):
    with configured(r, "ldp-extensions", f"neighbor {a.id} state-limit 2"):
        a.exchange(pw.addresses(*(f"65000:10.0.0.{n}/64" for n in range(5))))
        assert len(routes(r)) == 2 and r.row("extensions", "neighbor", lsrId=a.id)["refused"] == 3


# The S-PE


def test_forward_mapping_against_literal_bytes(r, a, b):
    fec = "0100 0022 81 8005 1e 0100 020c 0000fde8 c0000209 00000001 020c 0000fde8 c0000201 00000002"
    earlier = pw.switching_point("192.0.2.77", "65000:192.0.2.77")
    b.exchange(pw.addresses(TARGETS))
    a.send(message(MAPPING, fec, "096b 0008 0104 05dc 0c04 0702", wire.label(17), pw.status(0), earlier,
                   wire.tlv(pw.GROUP, "00000009")))
    onward = b.expect(MAPPING)
    assert onward.body == octets(
        fec, wire.label(onward.label), "096b 0008 0104 05dc 0c04 0502 896a 0004 00000000", earlier,
        "896d 0016 0304 0a000001 060e 020c 0000fde8 c0000205 00000000",
    )


def test_longest_match_and_static_before_learned(r, a, b, c):
    def next_pe(circuit):
        fec = pw.element(SOURCE, f"65000:192.0.2.1:{circuit}")
        a.exchange(pw.mapping(fec, 100 + circuit))
        return [peer for peer in (b, c) if any(m.key == fec for m in peer.take())]

    b.exchange(pw.addresses("default"))
    assert next_pe(1) == [b]
    c.exchange(pw.addresses(TARGETS))
    b.exchange(pw.addresses("65000:192.0.2.1:3/96"))
    assert (next_pe(2), next_pe(3)) == ([c], [b])
    with configured(r, FEATURE, f"route {TARGETS} via {b.id}"):
        assert [next_pe(circuit) for circuit in range(4, 10)] == [[b]] * 6
    b.exchange(pw.addresses(TARGETS))
    assert {next_pe(circuit)[0] for circuit in range(10, 30)} == {b, c}


def test_a_retry_avoids_the_next_pe_that_has_refused(r, a, b, c):
    """Two pseudowires fail in step, so that no count of refusals could stand in for knowing who refused."""
    fecs = [pw.element(SOURCE, f"65000:192.0.2.1:{circuit}") for circuit in (1, 2)]
    refused_by = {}
    for peer in (b, c):
        peer.exchange(pw.addresses(TARGETS))
    for _ in range(12):
        a.exchange(*(pw.mapping(fec, 100 + number) for number, fec in enumerate(fecs)))
        asked = {m.key: peer for peer in (b, c) for m in peer.take() if m.kind == MAPPING}
        for fec in fecs:
            assert asked[fec] is not refused_by.get(fec)
            refused_by[fec] = asked[fec]
            asked[fec].exchange(pw.release(fec, code=pw.UNREACHABLE))
    b.exchange(pw.addresses(TARGETS, kind=ADDRESS_WITHDRAW))
    for _ in range(2):
        a.send(pw.mapping(fecs[0], 100))
        c.expect(MAPPING, key=fecs[0])
        c.exchange(pw.release(fecs[0], code=pw.UNREACHABLE))


def test_one_that_has_no_answer_follows_a_new_route(r, a, b, c):
    forwarded(a, b)
    c.send(pw.addresses(f"{TARGET}/96"))
    b.expect(WITHDRAW, key=FORWARD)
    c.expect(MAPPING, key=FORWARD)
    c.send(pw.mapping(REVERSE, 300))
    a.expect(MAPPING, key=REVERSE)


def test_a_kept_mapping_is_placed_when_its_route_arrives(r, a, b):
    target = "65000:192.0.2.5:7"
    assert a.exchange(pw.mapping(pw.element(SOURCE, target), 100)) == []
    b.send(pw.addresses(f"{target}/96"))
    b.expect(MAPPING, key=pw.element(SOURCE, target))


@pytest.mark.parametrize("fec", [FORWARD, REVERSE])
def test_any_other_sender_is_a_loop(r, a, b, c, fec):
    forwarded(a, b)
    assert refusal(c, pw.mapping(fec, 300)) == pw.LOOP and a.take() == b.take() == []


def test_no_route_against_literal_bytes(r, a):
    a.send(message(MAPPING, wire.tlv(wire.FEC, FORWARD), wire.label(17), id=6))
    assert a.expect(RELEASE).body == octets("0100 0022", FORWARD, wire.label(17), "8300 000a 00000039 00000006 0400")


def test_loops(r, a, b):
    a.exchange(pw.addresses("default"))
    assert refusal(a, pw.mapping(FORWARD, 100)) == pw.LOOP
    b.exchange(pw.addresses(TARGETS))
    assert refusal(a, pw.mapping(pw.element("65000:192.0.2.5:1", TARGET), 100)) == pw.LOOP
    assert refusal(a, pw.mapping(FORWARD, 100, pw.switching_point(r.id, "1:1.1.1.1"))) == pw.LOOP


def test_resources_unavailable(r, a, b):
    with configured(r, FEATURE, f"route {TARGETS} via 10.0.0.99"):
        assert refusal(a, pw.mapping(FORWARD, 100)) == pw.NO_RESOURCES
    switched(a, b)
    r.extensions("pseudowire-routing", "no switching-point")
    assert a.expect(RELEASE).status == b.expect(RELEASE).status == pw.NO_RESOURCES
    assert refusal(a, pw.mapping(FORWARD, 100)) == pw.NO_RESOURCES
    r.extensions("pseudowire-routing", "switching-point 65000:192.0.2.5")


def test_no_tunnel_to_the_previous_pe(r, a, b):
    def releases_sent():
        return [count for count in r.show("mpls ldp neighbor detail")[a.id]["sentMessages"] if "labelRelease" in count]

    # Nothing from a is acknowledged meanwhile, and after a KeepAlive its TCP would hold the mapping back.
    a.operational = False
    b.exchange(pw.addresses(TARGETS))
    a.exchange(pw.addresses("65000:192.0.2.9/64"))
    with configured(r, "", f"ip route {a.address}/32 blackhole"):
        wait.equal(lambda: routes(r), [(TARGETS, b.id)], 10)
        before = releases_sent()
        a.send(pw.mapping(FORWARD, 100))
        wait.until(lambda: releases_sent() != before, "the Release")
    assert a.expect(RELEASE, 30, key=FORWARD).status == pw.NO_RESOURCES and b.take() == []


@pytest.mark.parametrize("new", "ab", ids=["previous-pe", "next-pe"])
def test_a_mapping_waits_for_zebra_to_find_a_new_peers_tunnel(r, a, b, new):
    with r.frozen("zebra"):
        {"a": a, "b": b}[new].connect(wire.AII_CAPABILITY)
        b.exchange(pw.addresses(TARGETS))
        assert a.exchange(pw.mapping(FORWARD, 100)) == []
        assert "waiting for zebra to look up the route" in str(r.show("mpls ldp pseudowires")["switched"])
    assert b.expect(MAPPING, key=FORWARD).number(pw.PW_STATUS) == 0


def test_bandwidth(r, a, b):
    b.exchange(pw.addresses(TARGETS))
    assert refusal(a, pw.mapping(FORWARD, 100, pw.bandwidth(1001))) == pw.NO_BANDWIDTH
    a.exchange(pw.addresses("65000:192.0.2.9/64"))
    assert refusal(b, pw.mapping(REVERSE, 200, pw.bandwidth(1001))) == pw.NO_BANDWIDTH
    assert pw.bandwidth(1000) in forwarded(a, b, pw.bandwidth(1000)).body


def test_other_kinds_of_aii(r, a):
    assert refusal(a, pw.mapping(octets("81 0005 0e 0100 0104 00000001 0104 00000002"), 100)) == pw.UNKNOWN_TAI


@pytest.mark.parametrize("bad, code", [
    (pw.mapping(FORWARD[:-1], 100), wire.BAD_TLV_LENGTH),
    (pw.mapping(octets("81 0005 02 0105"), 100), wire.MALFORMED_TLV),
    (pw.mapping(octets("81 0005 00"), 100), wire.MALFORMED_TLV),
    (pw.mapping(FORWARD, 3), wire.MALFORMED_TLV),
    (pw.mapping(FORWARD, 100, usual=[wire.tlv(pw.PARAMETERS, "0101")]), wire.MALFORMED_TLV),
    (pw.mapping(FORWARD, 100, wire.tlv(0x896D, "0309 00")), wire.MALFORMED_TLV),
])
def test_malformed_mapping(r, a, b, bad, code):
    a.send(bad)
    a.expect_close(code)
    b.sync()


def test_status_is_relayed(r, a, b):
    switched(a, b)
    for fec, value in ((FORWARD, 0x06), (REVERSE, 0)):
        a.send(pw.notification(fec, value))
        assert b.expect(NOTIFICATION).body == pw.notification(FORWARD, value)[8:]
    b.send(pw.notification(octets("81 0005 00"), 0x20, wire.tlv(pw.GROUP, "00000000")))
    assert a.expect(NOTIFICATION, key=REVERSE).number(pw.PW_STATUS) == 0x20


def test_tunnel_fault_is_reported_on_both_segments(r, a, b):
    switched(a, b)
    with configured(r, "", f"ip route {b.address}/32 blackhole"):
        assert a.expect(NOTIFICATION).number(pw.PW_STATUS) == 0x08
    assert b.expect(NOTIFICATION, 30).number(pw.PW_STATUS) == 0x10
    assert a.expect(NOTIFICATION).number(pw.PW_STATUS) == 0


def test_a_withheld_mapping_shows_its_cause(r, a, b):
    b.exchange(pw.addresses(TARGETS))
    a.exchange(pw.mapping(FORWARD, 100, usual=(pw.mtu(1500),)))
    b.exchange(pw.mapping(REVERSE, 200, usual=(pw.mtu(1500),)))
    with configured(r, "", f"ip route {b.address}/32 blackhole"):
        b.expect(WITHDRAW, key=FORWARD)
        assert r.row("pseudowires", "switched")["reason"] == f"no LSP leads to {b.id}"


def test_failure_release_tears_down_both_segments(r, a, b):
    switched(a, b)
    b.send(pw.release(FORWARD, code=pw.UNREACHABLE))
    assert a.expect(RELEASE, key=FORWARD).status == pw.UNREACHABLE
    a.expect(WITHDRAW, key=REVERSE)
    b.expect(RELEASE, key=REVERSE)


def test_session_loss_tears_it_down_but_a_route_change_does_not(r, a, b):
    switched(a, b)
    b.exchange(pw.addresses(TARGETS, kind=ADDRESS_WITHDRAW))
    assert a.take() == []
    b.close()
    assert a.expect(RELEASE, key=FORWARD).status == pw.NO_RESOURCES


@pytest.mark.parametrize("wildcard", [
    message(WITHDRAW, wire.WILDCARD),
    message(WITHDRAW, wire.tlv(wire.FEC, "81 0005 00"), wire.tlv(pw.GROUP, "00000000")),
], ids=["all", "group"])
def test_wildcard_withdraw_is_passed_on(r, a, b, wildcard):
    _, label = switched(a, b)
    a.send(wildcard)
    assert b.expect(WITHDRAW, key=FORWARD).label == label


def test_control_word_is_negotiated_through_it(r, a, b):
    with_word = pw.element(SOURCE, TARGET, True)
    b.releases = False
    forwarded(a, b, fec=with_word)
    b.send(pw.mapping(REVERSE, 200))
    a.expect(MAPPING, key=REVERSE)
    assert a.exchange(pw.withdraw(with_word, 100, pw.WRONG_C_BIT), pw.mapping(FORWARD, 100)) == []
    assert [(m.kind, m.key, m.status) for m in b.take()] == [(WITHDRAW, with_word, pw.WRONG_C_BIT), (MAPPING, FORWARD, None)]


def test_a_request_is_always_answered(r, a, b):
    request = message(wire.REQUEST, wire.tlv(wire.FEC, FORWARD), id=8)
    assert b.statuses(request) == [wire.NO_ROUTE]
    forwarded(a, b)
    b.send(request)
    assert b.expect(MAPPING).number(wire.REQUEST_ID) == 8


# The T-PE


@pytest.fixture
def circuit(r):
    """Gives a function that configures the pseudowire, and returns one that reads its row."""
    def configure(local, remote):
        r.extensions("pseudowire-routing", "pseudowire p", "interface ac", f"local-aii {local}", f"remote-aii {remote}")
        return lambda: r.row("pseudowires", "pseudowire")

    yield configure
    r.extensions("pseudowire-routing", "no pseudowire p")


def test_passive_end_answers_the_same_peer(r, a, b, c, circuit):
    b.exchange(pw.addresses("default"))
    row = circuit(TARGET, SOURCE)
    assert row()["role"] == "passive" and not [m for m in b.take() if m.kind == MAPPING]
    a.send(pw.mapping(FORWARD, 100, pw.switching_point("192.0.2.7", "1:192.0.2.7"), pw.switching_point(a.id, "1:10.0.0.2")))
    answer = a.expect(MAPPING)
    assert answer.body[:-1] == pw.mapping(REVERSE, answer.label)[8:-1]
    assert (row()["remoteLabel"], row()["path"]) == (100, ["1:10.0.0.2", "1:192.0.2.7"])
    assert refusal(c, pw.mapping(FORWARD, 300)) == pw.LOOP


def test_mapping_is_kept_for_a_circuit_that_comes_later(r, a, circuit):
    with configured(r, FEATURE, "pseudowire other"):
        r.extensions("pseudowire-routing", "pseudowire other", "local-aii 65000:192.0.2.1:9", "remote-aii 9:9.9.9.9:9")
        a.take()
        assert a.exchange(pw.mapping(FORWARD, 100)) == []
        circuit(TARGET, SOURCE)
        a.expect(MAPPING, key=REVERSE)


def test_active_end_starts_when_the_route_arrives(r, a, b, circuit):
    row = circuit(SOURCE, TARGET)
    assert row()["role"] == "active" and "neighbor" not in row()
    a.send(pw.addresses("default"))
    a.expect(MAPPING, key=FORWARD)
    assert refusal(b, pw.mapping(REVERSE, 300)) == pw.LOOP
    a.exchange(pw.mapping(REVERSE, 200))
    assert row()["remoteLabel"] == 200


def test_active_end_retries_and_backs_off(r, a, circuit):
    row = circuit(SOURCE, TARGET)
    a.send(pw.addresses("default"))
    for _ in range(4):
        a.send(pw.release(FORWARD, a.expect(MAPPING, key=FORWARD).label, pw.UNREACHABLE))
    a.sync()
    assert "AII Unreachable" in row()["lastError"] and "neighbor" not in row()
    a.expect(MAPPING, key=FORWARD)


def test_releases_that_have_crossed_do_not_go_round_for_ever(r, a, circuit):
    """A passive end answers a Release with its own, and a mapping with its own."""
    row = circuit(SOURCE, TARGET)
    a.send(pw.addresses("default"))
    release, mapping = pw.release(FORWARD, a.expect(MAPPING, key=FORWARD).label), pw.mapping(REVERSE, 200)
    a.send(mapping)
    assert [kind for kind, _ in a.exchange(release, mapping)] == [RELEASE]
    a.send(release)
    a.expect(MAPPING, key=FORWARD)
    assert RELEASE not in dict(a.exchange(mapping)) and row()["remoteLabel"] == 200


def test_a_new_route_ends_the_back_off(r, a, b, circuit):
    row = circuit(SOURCE, TARGET)
    a.send(pw.addresses("default"))
    for _ in range(5):
        a.send(pw.release(FORWARD, a.expect(MAPPING, key=FORWARD).label, pw.UNREACHABLE))
    a.sync()
    b.exchange(pw.addresses(TARGETS))
    b.sync()
    assert row().get("neighbor") == b.id


def test_peer_without_fec_129(r, a, circuit):
    row = circuit(SOURCE, TARGET)
    a.send(pw.addresses("default"))
    a.exchange(message(NOTIFICATION, wire.status(wire.UNKNOWN_FEC, a.expect(MAPPING, key=FORWARD).id, MAPPING)))
    assert "does not support FEC 129" in row()["lastError"]


def test_mtu_type_group_and_control_word(r, a, circuit):
    row = circuit(TARGET, SOURCE)
    assert refusal(a, pw.mapping(pw.element(SOURCE, TARGET, kind=4), 100)) == pw.MISCONFIGURATION
    assert refusal(a, pw.mapping(pw.element(SOURCE, TARGET, agi="0108 0000000000000001"), 100)) == pw.UNKNOWN_TAI
    a.send(pw.mapping(pw.element(SOURCE, TARGET, True), 100, usual=(pw.mtu(9000), pw.status(0))))
    assert a.expect(MAPPING).key == REVERSE and last_status(a) & 1
    assert (row()["mtu"], row()["remoteMtu"], row()["status"]) == (1500, 9000, "not-forwarding")


def options(r, *lines):
    r.extensions("pseudowire-routing", "pseudowire p", *lines)


def test_a_passive_end_follows_the_c_bit(r, a, circuit):
    circuit(TARGET, SOURCE)
    options(r, "control-word")
    a.send(pw.mapping(pw.element(SOURCE, TARGET, True), 100))
    assert a.expect(MAPPING).key == pw.element(TARGET, SOURCE, True)
    a.releases = False
    a.send(pw.withdraw(pw.element(SOURCE, TARGET, True), 100, pw.WRONG_C_BIT), pw.mapping(FORWARD, 100))
    assert a.expect(WITHDRAW).status == pw.WRONG_C_BIT and a.expect(MAPPING).key == REVERSE


def test_an_active_end_gives_up_the_control_word_unless_it_is_required(r, a, circuit):
    with_word = pw.element(SOURCE, TARGET, True)
    circuit(SOURCE, TARGET)
    options(r, "control-word")
    a.releases = False
    a.send(pw.addresses("default"))
    a.expect(MAPPING, key=with_word)
    a.send(pw.mapping(REVERSE, 100))
    assert a.expect(WITHDRAW, key=with_word).status == pw.WRONG_C_BIT
    a.expect(MAPPING, key=FORWARD)

    options(r, "control-word required")
    for kind in (WITHDRAW, RELEASE, wire.REQUEST):
        a.expect(kind)
    a.expect(MAPPING, key=with_word)
    assert refusal(a, pw.mapping(REVERSE, 100)) == pw.ILLEGAL_C_BIT


def test_flow_label_sub_tlv(r, a, circuit):
    circuit(TARGET, SOURCE)
    options(r, "flow-label")
    a.send(pw.mapping(FORWARD, 100))
    assert a.expect(MAPPING).get(pw.PARAMETERS).startswith(octets("0104 05dc 1704 c000"))
    a.send(pw.mapping(FORWARD, 100, usual=[wire.tlv(pw.PARAMETERS, "0104 05dc 1703 c0")]))
    a.expect_close(wire.MALFORMED_TLV)


@pytest.mark.parametrize("labels, hidden", [("16/17", False), ("16/17/18", True)])
def test_a_flow_label_beneath_four_others_is_shown(r, a, d, circuit, labels, hidden):
    row = circuit(TARGET, SOURCE)
    options(r, "flow-label")
    with configured(r, "", f"ip route {a.address}/32 {d.address}"):
        r.zebra.route_labels[f"{a.address}/32", (d.address, r.ports["d"].index)] = labels
        r.zebra.refresh()
        a.send(pw.mapping(FORWARD, 100, usual=[wire.tlv(pw.PARAMETERS, "0104 05dc 1704 c000")]))
        wait.equal(lambda: row()["status"], "forwarding")
        assert row().get("flowLabelHidden", False) == hidden


@pytest.mark.parametrize("text, vpls_id, distinguisher", [
    ("65000:100", "0108 000a fde8 00000064", "0108 0000 fde8 00000064"),
    ("4200000000:7", "0108 020a fa56ea00 0007", "0108 0002 fa56ea00 0007"),
])
def test_agi(r, a, circuit, text, vpls_id, distinguisher):
    row = circuit(TARGET, SOURCE)
    options(r, f"agi {text}")
    for other in ("0100", "0108 000a fde8 00000065"):
        assert refusal(a, pw.mapping(pw.element(SOURCE, TARGET, agi=other), 100)) == pw.UNKNOWN_TAI
    assert "AGIs differ" in row()["lastError"]
    a.send(pw.mapping(pw.element(SOURCE, TARGET, agi=distinguisher), 100))
    assert a.expect(MAPPING).key == pw.element(TARGET, SOURCE, agi=distinguisher)
    options(r, f"local-aii {SOURCE[:-1]}5")
    options(r, f"remote-aii {TARGET}")
    a.send(pw.addresses("default"))
    a.expect(MAPPING, key=pw.element(f"{SOURCE[:-1]}5", TARGET, agi=vpls_id))


def test_no_mapping_stays_under_another_form_of_the_agi(r, a, circuit):
    def held():
        a.sync()
        last = {m.key: m.kind for m in a.history if m.kind in (MAPPING, WITHDRAW) and isinstance(m.key, bytes)}
        return [key for key, kind in last.items() if kind == MAPPING]

    circuit(TARGET, SOURCE)
    for agi in ("0108 0000 0000 00000000", "0100"):
        a.send(pw.mapping(pw.element(SOURCE, TARGET, agi=agi), 100))
        wait.equal(held, [pw.element(TARGET, SOURCE, agi=agi)], 10)
        a.exchange(pw.withdraw(pw.element(SOURCE, TARGET, agi=agi), 100))
        assert held() == [pw.element(TARGET, SOURCE, agi=agi)]
    options(r, f"no remote-aii {SOURCE}")
    wait.equal(held, [], 10)


@pytest.mark.parametrize("tlvs, codes", [
    ("0100 000c 80 0005 04 00000000 00000064 8404 0000", []),
    ("0101 0002 0001 8404 0000", [wire.MISSING_PARAMETERS]),
])
def test_mac_withdraw_for_no_pseudowire(r, a, tlvs, codes):
    assert a.statuses(message(ADDRESS_WITHDRAW, tlvs)) == codes


# What a neighbor may do that ours do not


def request(fec, id=44):
    return message(wire.REQUEST, wire.tlv(wire.FEC, fec), id=id)


def test_turned_on_between_initialization_and_keepalive(r, a, b):
    """The peer takes no Capability message, so its session must start again."""
    r.extensions("no pseudowire-routing")
    a.open()
    a.send(a.init(wire.AII_CAPABILITY))
    a.expect(wire.INIT)
    r.extensions("pseudowire-routing", "switching-point 65000:192.0.2.5")
    b.expect(wire.CAPABILITY, body=wire.AII_CAPABILITY)
    a.send(message(wire.KEEPALIVE))
    a.expect_close(wire.SHUTDOWN)
    b.sync()


@pytest.mark.parametrize("fec", [FORWARD, REVERSE], ids=["its-own", "ours"])
def test_a_passive_end_answers_a_request_after_a_release(r, a, circuit, fec):
    circuit(TARGET, SOURCE)
    a.send(pw.mapping(FORWARD, 100))
    a.exchange(pw.withdraw(FORWARD, 100), pw.release(REVERSE, a.expect(MAPPING).label))
    a.send(request(fec))
    assert a.expect(MAPPING, key=REVERSE).number(wire.REQUEST_ID) == 44


@pytest.mark.parametrize("fec", [FORWARD, REVERSE], ids=["its-own", "ours"])
def test_a_request_after_a_release_is_passed_on(r, a, b, fec):
    label, _ = switched(a, b)
    a.exchange(pw.addresses("65000:192.0.2.9/64"), pw.withdraw(FORWARD, 100), pw.release(REVERSE, label))
    b.take()
    a.send(request(fec))
    assert b.expect(wire.REQUEST).key == fec
    b.send(pw.mapping(REVERSE, 201))
    assert a.expect(MAPPING, key=REVERSE).number(wire.REQUEST_ID) == 44
    a.send(pw.mapping(FORWARD, 101))
    b.expect(MAPPING, key=FORWARD)


def test_the_refusal_of_a_request_is_passed_back(r, a, b):
    b.exchange(pw.addresses(TARGETS))
    a.send(request(REVERSE))
    b.send(message(NOTIFICATION, wire.status(wire.NO_ROUTE, b.expect(wire.REQUEST).id, wire.REQUEST)))
    assert a.expect(NOTIFICATION, status=wire.NO_ROUTE).answers == (44, wire.REQUEST)
    assert r.show("mpls ldp pseudowires")["switched"] == []


def test_a_group_withdraw_is_answered_with_the_group(r, a, b):
    group = octets(wire.tlv(wire.FEC, "81 0005 00"), wire.tlv(pw.GROUP, "00000009"))
    assert a.exchange(message(WITHDRAW, group)) == [(RELEASE, group)]


def test_typed_wildcards(r, a, b):
    every, other_type = octets("05 81 02 7fff"), octets("05 81 02 0004")
    switched(a, b)
    a.send(request(every))
    assert a.expect(MAPPING, key=REVERSE).number(wire.REQUEST_ID) == 44
    a.send(pw.notification(every, 0x06))
    assert b.expect(NOTIFICATION).number(pw.PW_STATUS) == 0x06

    assert a.exchange(pw.withdraw(other_type)) == [(RELEASE, wire.tlv(wire.FEC, other_type))] and b.take() == []
    a.send(pw.withdraw(every))
    b.expect(WITHDRAW, key=FORWARD)
    a.send(pw.release(every))
    b.expect(RELEASE, key=REVERSE)


def test_a_relayed_status_keeps_its_switching_point(r, a, b):
    point = pw.switching_point("192.0.2.77", "65000:192.0.2.77")
    switched(a, b)
    a.send(pw.notification(FORWARD, 0x08, point))
    assert b.expect(NOTIFICATION).body.endswith(point)


def test_a_mapping_too_long_for_the_next_pe_is_refused(r, a, b):
    b.connect(wire.AII_CAPABILITY, max_pdu=256).exchange(pw.addresses(TARGETS))
    assert refusal(a, pw.mapping(FORWARD, 100, wire.tlv(0xFA77, bytes(300)))) == pw.NO_RESOURCES


def test_refused_routes_are_asked_for_again(r, a):
    with configured(r, "ldp-extensions", "state-limit 1"):
        a.exchange(pw.addresses("default", TARGETS))
        assert len(routes(r)) == 1
    assert [a.expect(wire.CAPABILITY).body for _ in range(2)] == [wire.capability(0x3F03, False), wire.AII_CAPABILITY]
    a.exchange(pw.addresses("default", TARGETS))
    assert len(routes(r)) == 2


@pytest.mark.parametrize("route", [TARGETS, "default"])
@pytest.mark.parametrize("fec", [FORWARD, REVERSE], ids=["own", "wanted"])
def test_a_request_needs_no_route_back(r, a, b, fec, route):
    b.exchange(pw.addresses(route))
    a.send(request(fec))
    b.expect(wire.REQUEST)
    b.send(pw.mapping(REVERSE, 201))
    assert a.expect(MAPPING, key=REVERSE).number(wire.REQUEST_ID) == 44
    a.send(pw.mapping(FORWARD, 101))
    b.expect(MAPPING, key=FORWARD)


def test_a_request_too_long_for_the_next_pe_is_refused(r, a, b):
    b.connect(wire.AII_CAPABILITY, max_pdu=256).exchange(pw.addresses(TARGETS))
    assert a.statuses(request(pw.element(TARGET, SOURCE, agi=bytes([1, 220]) + bytes(220)))) == [wire.NO_ROUTE]


def test_a_groups_status_and_release(r, a, b):
    group = octets(wire.tlv(wire.FEC, "81 0005 00"), wire.tlv(pw.GROUP, "00000000"))
    switched(a, b)
    a.send(message(NOTIFICATION, wire.status(pw.STATUS_NOTIFICATION), pw.status(0x06), group))
    assert b.expect(NOTIFICATION).number(pw.PW_STATUS) == 0x06
    a.send(message(RELEASE, group))
    b.expect(RELEASE, key=REVERSE)


def test_long_mappings_reach_the_limit_sooner(r, a, b):
    def accepted(padding):
        a.connect(wire.AII_CAPABILITY)
        for number in range(1, 11):
            a.send(pw.mapping(pw.element(f"65000:192.0.2.9:{number}", TARGET), 100 + number, *padding))
        return 10 - sum(each.kind == RELEASE for each in a.take())

    b.exchange(pw.addresses(TARGETS))
    with configured(r, "ldp-extensions", "state-limit 10"):
        assert accepted([]) == 10 > accepted([wire.tlv(0xFA77, bytes(3500))])


def test_a_thousand_retries_each_avoid_the_next_pe_that_has_refused(r, a, b, c):
    fecs = [pw.element(SOURCE, f"65000:192.0.2.1:{circuit}") for circuit in range(1, 1001)]
    for peer in (b, c):
        peer.exchange(pw.addresses(TARGETS))

    def attempt():
        a.send_many(pw.mapping(fec, 100 + number) for number, fec in enumerate(fecs))
        a.take()
        asked = {m.key: peer for peer in (b, c) for m in peer.take() if m.kind == MAPPING}
        for peer in (b, c):
            peer.send_many(pw.release(fec, code=pw.UNREACHABLE) for fec in fecs if asked[fec] is peer)
            peer.take()
        return asked

    first, second = attempt(), attempt()
    assert [fec for fec in fecs if first[fec] is second[fec]] == []


def test_a_request_waits_for_the_next_pe(r, a, b):
    with r.frozen("zebra"):
        b.connect(wire.AII_CAPABILITY).exchange(pw.addresses(TARGETS))
        assert a.exchange(request(REVERSE)) == []
        assert r.row("pseudowires", "switched")["segment"] == [{"signalling": "idle-asked", "neighbor": a.id}]
    b.expect(wire.REQUEST, key=REVERSE)
    b.send(pw.mapping(REVERSE, 201))
    assert a.expect(MAPPING, key=REVERSE).number(wire.REQUEST_ID) == 44


def test_a_waiting_request_is_refused_when_its_route_goes(r, a, b):
    with r.frozen("zebra"):
        b.connect(wire.AII_CAPABILITY).exchange(pw.addresses(TARGETS))
        a.exchange(request(REVERSE))
        b.exchange(pw.addresses(TARGETS, kind=wire.ADDRESS_WITHDRAW))
        assert a.expect(NOTIFICATION, status=wire.NO_ROUTE).answers == (44, wire.REQUEST)


def test_each_transition_is_logged_and_each_reason_has_a_code(r, a, circuit):
    def state():
        return row()["signalling"], row().get("reasonCode")

    r.vty("debug mpls ldp extensions pseudowire-routing")
    row = circuit(SOURCE, TARGET)
    assert state() == ("closed", "no-route")
    a.exchange(pw.addresses("default"))
    assert state() == ("offered", "no-mapping")
    for usual, code in (((pw.mtu(9000), pw.status(0)), "mtu-mismatch"), ((pw.mtu(1500), pw.status(6)), "remote-fault"),
                        (pw.USUAL, None)):
        a.exchange(pw.mapping(REVERSE, 200, usual=usual))
        assert state() == ("established", code)
    r.set_device("ac", False)
    assert state() == ("established", "circuit-down")
    assert re.findall(rf"segment from {SOURCE} to {TARGET}, with {a.id}: (.*)", r.log()) == [
        "closed, open, idle", "idle, mapping sent, offered", "offered, mapping received, established",
    ]


def test_an_abort_ends_a_request_on_both_segments(r, a, b):
    b.exchange(pw.addresses(TARGETS))
    a.send(request(REVERSE))
    passed_on = b.expect(wire.REQUEST)
    a.send(message(wire.ABORT, wire.tlv(wire.FEC, REVERSE), wire.tlv(wire.REQUEST_ID, (44).to_bytes(4, "big"))))
    assert a.expect(NOTIFICATION).number(wire.REQUEST_ID) == 44
    assert b.expect(wire.ABORT).number(wire.REQUEST_ID) == passed_on.id
    assert r.show("mpls ldp pseudowires")["switched"] == []


@pytest.mark.parametrize("code", [0, pw.WRONG_C_BIT])
def test_a_label_is_held_for_a_peer_that_has_not_read_its_withdraw(r, a, b, c, code):
    r.zebra.largest_chunk = 4
    b.exchange(pw.addresses(TARGETS))
    c.exchange(pw.addresses("65000:192.0.2.77/64"))
    with_word = pw.element(SOURCE, TARGET, True)
    a.send(pw.mapping(with_word, 100))
    label = b.expect(MAPPING).label
    b.send(pw.mapping(REVERSE, 200))
    a.expect(MAPPING)
    b.end.held, b.releases = True, False
    a.send(pw.withdraw(with_word, 100, code), pw.mapping(FORWARD, 100))
    a.network.sleep(60, 1000)
    a.send_many(pw.mapping(pw.element(SOURCE, f"65000:192.0.2.77:{n}"), 300 + n) for n in range(1, 200))
    a.network.sleep(1)
    used = {each.label for each in c.take() if each.kind == MAPPING}
    b.end.held = False
    assert len(used) == 199 and label not in used


def test_a_release_that_crosses_a_second_copy_draws_a_withdraw(r, a, b):
    _, label = switched(a, b)
    a.send(pw.mapping(FORWARD, 100, usual=[pw.mtu(1600), pw.status(0)]))
    b.expect(MAPPING)
    b.send(pw.release(FORWARD, label))
    assert b.expect(WITHDRAW).label == label
