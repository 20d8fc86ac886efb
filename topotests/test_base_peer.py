# SPDX-License-Identifier: GPL-2.0-or-later
"""The fixes to ldpd itself, with no extension configured. `stock_fails` tests fail on stock FRR."""

import contextlib
import os
import re
import select
import signal
import socket
import struct
from pathlib import Path

import pytest

from .kit import wait, wire
from .kit.scopes import configured, routed
from .kit.testbed import testbed
from .kit.wire import MAPPING, NOTIFICATION, RELEASE, WITHDRAW, message, tlv
from .kit.zapi import Daemon, host_route

pytestmark = [pytest.mark.ldpd]
stock_fails = pytest.mark.stock_fails

IPV4, IPV6 = "mpls ldp; address-family ipv4", "mpls ldp; address-family ipv6"
PREFIX, GOOD = "203.0.113.1/32", "203.0.113.2/32"
FEC, LABEL, UNKNOWN = wire.fec(PREFIX), wire.label(1000), tlv(0x3A77, "cafe")
PW_FEC = tlv(wire.FEC, "80 0005 04 00000000 00000007")


@pytest.fixture(scope="module")
def bed():
    with testbed(__name__) as routers_and_peers:
        yield routers_and_peers


def restart_ldpd(router):
    with contextlib.suppress(FileNotFoundError):
        router.stop("ldpd", signal.SIGKILL)
    router.start("ldpd")


@pytest.fixture
def r(bed):
    router, peers = bed
    if router.variant == "stock":
        # Its faults include crashes and endless loops, which must not fail the next test.
        restart_ldpd(router)
    try:
        for peer in peers:
            peer.connect()
    except AssertionError as error:
        raise RuntimeError("the test could not start") from error
    yield router
    for peer in peers:
        peer.close()


def knows_address(router, peer, address):
    """Whether the router takes the address for the peer's, as a next hop."""
    peer.exchange(wire.mapping(GOOD, 1000))
    with configured(router, "", f"ip route {GOOD} {address}"):
        peer.label_for(GOOD)
        return any(row["inUse"] for row in router.bindings(GOOD))


# An unknown TLV with U=0 voids the whole message


@stock_fails
def test_unknown_tlv_in_mapping(r, a):
    ((kind, body),) = a.exchange(message(MAPPING, FEC, LABEL, UNKNOWN, id=77))
    assert body == wire.status(wire.UNKNOWN_TLV, 77, MAPPING) + tlv(0x8304, UNKNOWN)
    assert r.remote_labels(PREFIX) == {}


@stock_fails
@pytest.mark.parametrize("kind", [WITHDRAW, RELEASE, wire.REQUEST])
def test_unknown_tlv_in_other_label_messages(r, a, kind):
    ours = "10.0.0.1/32"
    a.send(wire.mapping(ours, 1000))
    assert [k for k, _ in a.exchange(message(kind, wire.fec(ours), UNKNOWN))] == [NOTIFICATION]
    assert r.remote_labels(ours) == {a.id: "1000"}
    advertised = r.show("mpls ldp binding detail")[ours]["advertisedTo"]
    assert {"neighborId": a.id} in advertised


@stock_fails
@pytest.mark.parametrize(
    "kind, address, known", [(wire.ADDRESS, "10.1.1.9", False), (wire.ADDRESS_WITHDRAW, "10.1.1.2", True)]
)
def test_unknown_tlv_in_address_messages(r, a, kind, address, known):
    listed = tlv(wire.ADDRESS_LIST, "0001", wire.packed(address))
    assert a.statuses(message(kind, listed, UNKNOWN)) == [wire.UNKNOWN_TLV]
    assert knows_address(r, a, address) == known


@stock_fails
def test_unknown_tlv_in_notification(r, a):
    assert a.statuses(message(NOTIFICATION, wire.status(wire.SHUTDOWN), UNKNOWN)) == [wire.UNKNOWN_TLV]


@stock_fails
def test_tlvs_in_keepalive(r, a):
    assert a.statuses(message(wire.KEEPALIVE, UNKNOWN)) == [wire.UNKNOWN_TLV]
    assert a.statuses(message(wire.KEEPALIVE, tlv(0xBA77))) == []


@stock_fails
def test_unknown_tlv_in_capability(r, a):
    withdrawal = message(wire.CAPABILITY, tlv(0x850B, "00"), UNKNOWN)
    assert a.statuses(withdrawal) == [wire.UNSUPPORTED_CAPABILITY]
    received = r.show("mpls ldp neighbor capabilities")[a.id]["receivedCapabilities"]
    assert "0x050B" in [capability["tlvType"] for capability in received]


@stock_fails
def test_unknown_tlv_in_initialization(r, a):
    a.open()
    a.send(a.init(UNKNOWN))
    a.expect(NOTIFICATION, status=wire.UNSUPPORTED_CAPABILITY)
    wait.until(lambda: a.closed or a.inbox, "the router's next move")
    assert a.closed and a.inbox == []


def test_unknown_tlv_in_abort(r, a):
    assert a.statuses(message(wire.ABORT, FEC, tlv(wire.REQUEST_ID, "00000001"), UNKNOWN)) == [wire.UNKNOWN_TLV]


def test_unknown_tlv_in_hello(r, a):
    for number, extra in ((97, UNKNOWN), (98, tlv(0xBA77, "cafe"))):
        hello = message(wire.HELLO, tlv(0x0400, "000f 0000"), tlv(0x0401, bytes([10, 1, 1, number])), extra)
        a.send_hello(wire.pdu(f"10.0.0.{number}", hello))
    wait.until(lambda: "10.0.0.98" in r.vty("show mpls ldp discovery"), "the second adjacency", 10)
    assert "10.0.0.97" not in r.vty("show mpls ldp discovery")


def test_unknown_tlv_with_u_set_is_skipped(r, a):
    assert a.statuses(message(MAPPING, FEC, LABEL, tlv(0xBA77, "cafe"))) == []
    assert r.remote_labels(PREFIX) == {a.id: "1000"}


# A non-fatal error costs only its own message


@stock_fails
@pytest.mark.parametrize(
    "bad, code",
    [
        pytest.param(message(MAPPING, tlv(wire.FEC, "77"), LABEL), wire.UNKNOWN_FEC, id="fec-type"),
        pytest.param(message(MAPPING, wire.WILDCARD, LABEL), wire.UNKNOWN_FEC, id="wildcard"),
        pytest.param(message(MAPPING, wire.ALL_IPV4, LABEL), wire.UNKNOWN_FEC, id="typed-wildcard"),
        pytest.param(message(WITHDRAW, tlv(wire.FEC, "05 77 00")), wire.UNKNOWN_FEC, id="wildcard-type"),
        pytest.param(message(MAPPING, tlv(wire.FEC, "02 0009 08 0a"), LABEL),
                     wire.UNSUPPORTED_FAMILY, id="fec-family"),
        pytest.param(message(WITHDRAW, tlv(wire.FEC, "05 02 02 0009")),
                     wire.UNSUPPORTED_FAMILY, id="wildcard-family"),
        pytest.param(message(wire.ADDRESS, tlv(wire.ADDRESS_LIST, "fffe 00")),
                     wire.UNSUPPORTED_FAMILY, id="address-family"),
        pytest.param(message(MAPPING, LABEL), wire.MISSING_PARAMETERS, id="no-fec"),
        pytest.param(message(MAPPING, FEC), wire.MISSING_PARAMETERS, id="no-label"),
        pytest.param(message(MAPPING, FEC, tlv(0xBA77)), wire.MISSING_PARAMETERS, id="other-for-label"),
        pytest.param(message(wire.ADDRESS, LABEL), wire.MISSING_PARAMETERS, id="no-address-list"),
        pytest.param(message(NOTIFICATION, tlv(0x0302, "00000000 00000000 0000")),
                     wire.MISSING_PARAMETERS, id="no-status"),
        pytest.param(message(NOTIFICATION, wire.status(0x28), PW_FEC),
                     wire.MISSING_PARAMETERS, id="no-pw-status"),
        pytest.param(message(NOTIFICATION, wire.status(0x2F)), wire.MISSING_PARAMETERS, id="end-of-lib"),
    ],
)
def test_advisory_error_costs_one_message(r, a, bad, code):
    assert a.statuses(bad, wire.mapping(GOOD, 1001)) == [code]
    assert r.remote_labels(GOOD) == {a.id: "1001"}
    assert r.remote_labels(PREFIX) == {}


def test_unknown_message_costs_one_message(r, a):
    sent = message(0x3A77), message(0xBA77), wire.mapping(GOOD, 1001)
    assert a.statuses(*sent) == [wire.UNKNOWN_MESSAGE]
    assert r.remote_labels(GOOD) == {a.id: "1001"}


@stock_fails
def test_buffered_pdus_are_read_after_an_error(r, a):
    bad = wire.pdu(a.id, message(MAPPING, tlv(wire.FEC, "77"), LABEL))
    a.operational = False
    a.send_raw(bad + wire.pdu(a.id, wire.withdraw(GOOD)))
    a.expect(RELEASE, key=GOOD)


# Lengths


@stock_fails
@pytest.mark.parametrize(
    "bad, code",
    [
        pytest.param(message(MAPPING, tlv(wire.FEC), tlv(0x7777)), wire.BAD_TLV_LENGTH, id="empty-fec"),
        pytest.param(message(MAPPING, tlv(wire.FEC, "02 0001 28 0102030405"), LABEL),
                     wire.MALFORMED_TLV, id="ipv4-40-bits"),
        pytest.param(message(MAPPING, tlv(wire.FEC, "02 0002 ff", "41" * 32), LABEL),
                     wire.MALFORMED_TLV, id="ipv6-255-bits"),
        pytest.param(message(MAPPING, tlv(wire.FEC, "80 0005 06 00000000 00000007 7700"), LABEL),
                     wire.BAD_TLV_LENGTH, id="sub-tlv-0"),
        pytest.param(message(wire.ADDRESS, "0101 0000 0009"), wire.BAD_TLV_LENGTH, id="address-list-0"),
        pytest.param(message(NOTIFICATION, "0300 0004 0000000d 00000000 0000"),
                     wire.BAD_TLV_LENGTH, id="short-status"),
        pytest.param(message(NOTIFICATION, wire.status(0x2F), FEC), wire.MALFORMED_TLV, id="fatal-means-close"),
    ],
)
@pytest.mark.mended("10.7", "empty-fec", "sub-tlv-0", "address-list-0")
def test_bad_length_ends_only_that_session(r, a, b, bad, code):
    a.send(bad)
    a.expect_close(code)
    b.sync()


def test_sub_tlv_shorter_than_its_header(r, a):
    a.send(message(MAPPING, tlv(wire.FEC, "80 0005 07 00000000 00000007 770102"), LABEL))
    a.expect_close(wire.BAD_TLV_LENGTH)


@stock_fails
def test_overlong_pdu_is_refused_at_once(r, a):
    a.operational = False
    a.send_raw(wire.octets("0001 ffff", wire.packed(a.id), "0000"))
    a.expect_close(wire.BAD_PDU_LENGTH)


def test_pdu_shorter_than_its_header(r, a):
    a.send_raw(wire.octets("0001 0000", wire.packed(a.id), "0000"))
    a.expect_close(wire.BAD_PDU_LENGTH)


@stock_fails
def test_hello_ends_at_its_own_length(r, a):
    hello = message(wire.HELLO, tlv(0x0400, "000f 0000"), tlv(0x0401, "0a010163"))
    a.send_hello(wire.pdu("10.0.0.99", hello, message(wire.KEEPALIVE)))
    wait.until(lambda: "10.0.0.99" in r.vty("show mpls ldp discovery"), "the adjacency", 10)


@stock_fails
def test_notification_fits_the_peers_pdu(r, a):
    a.connect(max_pdu=256)
    ((_, body),) = a.exchange(message(wire.ADDRESS, tlv(wire.ADDRESS_LIST, "0001"), tlv(0x3A77, "00" * 230)))
    assert 6 + 8 + len(body) <= 256


@stock_fails
def test_capabilities_end_with_the_session(r, a):
    a.connect(usual=())
    assert not r.show("mpls ldp neighbor capabilities")[a.id].get("receivedCapabilities")


@stock_fails
def test_the_wait_for_synchronization_ends_with_the_session(r, a):
    def waits():
        return r.show("mpls ldp igp-sync")["to-a"]["timerRunning"]

    with configured(r, "mpls ldp", "wait-for-sync 600"):
        a.close()
        wait.equal(waits, False, 15)
        a.connect()
        wait.equal(waits, True, 10)
        a.close()
        wait.equal(waits, False, 10)


# Flag bits


@stock_fails
@pytest.mark.parametrize(
    "mapping",
    [
        pytest.param(message(0x8400, FEC, LABEL), id="message"),
        pytest.param(message(MAPPING, tlv(0xC100, wire.prefix_element(PREFIX)), LABEL), id="fec"),
        pytest.param(message(MAPPING, FEC, tlv(0x8200, "000003e8")), id="label"),
        pytest.param(message(MAPPING, FEC, LABEL, tlv(0x4103, "01")), id="hop-count"),
        pytest.param(message(MAPPING, FEC, LABEL, tlv(0x096A, "00000000")), id="pw-status"),
    ],
)
def test_types_are_compared_without_flags(r, a, mapping):
    assert a.statuses(mapping) == []
    assert r.remote_labels(PREFIX) == {a.id: "1000"}


@stock_fails
def test_status_is_compared_without_its_f_bit(r, a):
    """Only a PW Status notification that is recognised as one can lack its parameters."""
    status = wire.status(wire.FORWARD | 0x28, header=0x4300)
    assert a.statuses(message(NOTIFICATION, status)) == [wire.MISSING_PARAMETERS]


# Withdraws


@pytest.fixture
def ordered(r, a, b, c):
    with configured(r, "mpls ldp", "ordered-control"):
        for peer in (a, b, c):
            peer.connect()
        yield


LOSSES = {
    "withdraw": lambda peer: peer.send(wire.withdraw(PREFIX, 1000)),
    "wildcard": lambda peer: peer.send(message(WITHDRAW, wire.WILDCARD)),
    "typed-wildcard": lambda peer: peer.send(message(WITHDRAW, wire.ALL_IPV4)),
    "address": lambda peer: peer.send(wire.addresses(peer.address, kind=wire.ADDRESS_WITHDRAW)),
    "session": lambda peer: peer.close(),
}


def in_use(router):
    return {row["neighborId"] for row in router.bindings(PREFIX) if row["inUse"]}


@stock_fails
@pytest.mark.parametrize("loss", LOSSES)
def test_ordered_control_withdraws_with_the_last_next_hop(r, a, b, c, ordered, loss):
    with routed(r, PREFIX, b, c):
        for peer in (b, c):
            peer.send(wire.mapping(PREFIX, 1000))
        wait.equal(lambda: in_use(r), {b.id, c.id})
        label = a.label_for(PREFIX)

        LOSSES[loss](c)
        wait.equal(lambda: in_use(r), {b.id})
        assert not [m for m in a.take() if m.kind == WITHDRAW]

        LOSSES[loss](b)
        assert a.expect(WITHDRAW, key=PREFIX).label == label

        b.connect().send(wire.mapping(PREFIX, 1000))
        assert a.label_for(PREFIX) == label


@stock_fails
def test_ordered_control_withdraws_on_a_route_change(r, a, b, c, ordered):
    with configured(r, "", f"ip route {PREFIX} {b.address} 20"):
        b.send(wire.mapping(PREFIX, 1000))
        a.label_for(PREFIX)
        with routed(r, PREFIX, c):
            a.expect(WITHDRAW, key=PREFIX)


def test_ordered_control_applies_to_known_routes(r, a, b):
    with routed(r, PREFIX, b):
        a.label_for(PREFIX)
        with configured(r, "mpls ldp", "ordered-control"):
            assert PREFIX not in a.connect().labels


@stock_fails
def test_no_withdraw_without_a_mapping(r, a, b):
    with configured(r, IPV4, "label local advertise for NOTHING"):
        a.connect()
        with routed(r, PREFIX, b):
            wait.until(lambda: r.bindings(PREFIX), "the route")
        with routed(r, "2001:db8:e::/48", b):
            a.label_for("2001:db8:e::/48")
        assert not [m for m in a.take() if m.key == PREFIX]


@stock_fails
def test_no_mapping_after_the_route_has_gone(r, a, b):
    a.releases = False
    for _ in range(2):
        with routed(r, PREFIX, b):
            label = b.label_for(PREFIX)
        b.wait_gone(PREFIX)
    assert a.exchange(wire.release(PREFIX, label)) == []


@stock_fails
def test_bgp_route_replaces_an_igp_route(r, a, b):
    with configured(r, "", f"ip route {PREFIX} {b.address} 250"):
        a.label_for(PREFIX)
        with Daemon(r, "BGP") as bgp:
            bgp.add([PREFIX[:-3]], b.address)
            a.expect(WITHDRAW, key=PREFIX)


@stock_fails
def test_advertise_filter_keeps_to_its_family(r, a):
    with configured(r, "", "access-list TO seq 10 permit any"):
        with configured(r, IPV4, "label local advertise to TO"):
            a.connect()
            with configured(r, "", f"access-list TO seq 5 deny {a.id}/32"):
                a.wait_gone("10.0.0.1/32")
                assert "2001:db8::1/128" in a.labels


@stock_fails
def test_ipv6_advertise_list_can_be_edited(r, a):
    with configured(r, "", "ipv6 access-list FOR seq 10 permit any"):
        with configured(r, IPV6, "label local advertise for FOR"):
            a.connect()
            with configured(r, "", "ipv6 access-list FOR seq 5 deny 2001:db8::1/128"):
                a.expect(WITHDRAW, key="2001:db8::1/128")


# Economy


@stock_fails
def test_a_reroute_repeats_no_mapping(r, a, b, c):
    with routed(r, PREFIX, b):
        a.label_for(PREFIX)
        c.exchange(wire.mapping(PREFIX, 1000))
        a.take()
        with routed(r, PREFIX, c):
            wait.equal(lambda: in_use(r), {c.id})
            assert a.take() == []


@stock_fails
def test_a_burst_shares_pdus(r, a, b):
    addresses = [host_route(number) for number in range(2000)]
    with Daemon(r) as igp:
        with r.frozen("ldpd"):
            igp.add(addresses, b.address)
            wait.until(lambda: r.ip_json(f"route show {addresses[-1]}"), "zebra to have them all")
        wait.until(lambda: all(f"{address}/32" in a.labels for address in addresses), "the mappings")
        pdus = {m.pdu for m in a.take()}
    wait.until(lambda: not any(f"{address}/32" in a.labels for address in addresses), "the withdraws")
    r.stop("ldpd")
    r.start("ldpd")
    assert len(pdus) < len(addresses) / 2


@stock_fails
def test_a_new_label_takes_the_old_ones_place(r, a, b):
    with routed(r, PREFIX, b), configured(r, "", "debug mpls ldp zebra"):
        own = a.label_for(PREFIX)
        for label in (1114, 2114):
            b.exchange(wire.mapping(PREFIX, label))
            wait.until(lambda: f"labels {own}/{label} (add)" in r.log(), "zebra to be told", 10)
        assert f"labels {own}/1114 (delete)" not in r.log()


@stock_fails
def test_explicit_null_leaves_the_other_family_its_labels(r, a):
    with configured(r, IPV4, "label local advertise explicit-null"):
        wait.equal(lambda: (a.labels.get("10.0.0.1/32"), a.labels.get("2001:db8::1/128")), (0, wire.IMPLICIT_NULL), 10)


# Connections


def open_sockets(pid):
    count = 0
    for fd in Path(f"/proc/{pid}/fd").iterdir():
        with contextlib.suppress(FileNotFoundError):
            count += os.readlink(fd).startswith("socket:")
    return count


def reset(connection):
    connection.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("ii", 1, 0))
    connection.close()


@stock_fails
def test_reset_from_a_stranger(r, a):
    """ldpd used to keep the connection, and spin on it."""

    def sockets():
        return sum(map(open_sockets, r.pids("ldpd")[1:]))

    before = sockets()
    stranger = a.host.socket(socket.AF_INET, socket.SOCK_STREAM)
    r.ip(f"route replace {a.id}/32 via {a.address}")
    stranger.bind((a.id, 0))
    stranger.connect((r.id, 646))
    wait.equal(sockets, before + 1, 4)
    reset(stranger)
    r.ip(f"route del {a.id}/32")
    wait.equal(sockets, before, 10)


def test_reset_while_the_router_writes(r, a, b):
    """The sanitizer build sees the use after free that this used to cause."""
    for _ in range(5):
        a.connect()
        a.reading = a.operational = False
        a.send_many(wire.withdraw(f"203.0.{n // 256}.{n % 256}/32") for n in range(3000))
        connection = a.tcp.dup()
        connection.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("ii", 1, 0))
        connection.close()
        a.close()
        b.sync(30)


# Labels


@stock_fails
@pytest.mark.mended("10.7")
def test_enabling_an_interface_installs_its_labels(r, a, request):
    """zebra keeps no labels where the kernel has no MPLS, so this reads what it is sent."""
    r.ip("link add side up type veth peer name far", "link set far up", "address add 10.9.9.1/24 dev side")
    request.addfinalizer(lambda: r.ip("link del side"))
    r.ip("route add 203.0.113.77/32 via 10.9.9.2")
    assert a.label_for("203.0.113.77/32") == wire.IMPLICIT_NULL
    a.exchange(wire.addresses("10.9.9.2"), wire.mapping("203.0.113.77/32", 1077))
    with configured(r, "", "debug mpls ldp zebra"):
        r.configure("mpls ldp", "address-family ipv4", "interface side")
        request.addfinalizer(lambda: r.configure("mpls ldp", "address-family ipv4", "no interface side"))
        wait.until(lambda: f"labels {a.labels['203.0.113.77/32']}/1077 (add)" in r.log(), "the label to be installed", 5)


def test_an_interface_event_installs_no_fec_without_a_label(r, a):
    with configured(r, IPV4, "label local allocate host-routes"), configured(r, "", "debug mpls ldp zebra"):
        with routed(r, "198.18.7.0/24", a), routed(r, "198.18.8.1/32", a):
            a.label_for("198.18.8.1/32")
            a.exchange(wire.mapping("198.18.7.0/24", 1078), wire.mapping("198.18.8.1/32", 1079))
            r.ip("link set to-a mtu 1400", "link set to-a mtu 1500")
            a.exchange(wire.mapping("198.18.8.1/32", 1080))
            wait.until(lambda: "/1080 (add)" in r.log(), "the last label", 10)
            assert "-/1078 (add)" not in r.log()


@stock_fails
def test_recovers_when_labels_come_free(r, a, b):
    prefixes = [f"203.0.113.{n}/32" for n in range(1, 71)]
    routes = [f"route add {prefix} via {b.address}" for prefix in prefixes]

    def labelled():
        return {prefix for prefix in prefixes if prefix in a.labels}

    r.stop("ldpd")
    r.vtysh("configure terminal", "mpls label dynamic-block 1000 1063")
    r.start("ldpd")
    with contextlib.ExitStack() as stack:
        stack.callback(r.configure, "no mpls label dynamic-block")
        stack.callback(r.ip, "route flush root 203.0.113.0/24")
        a.connect()
        r.ip(*routes)
        wait.equal(lambda: len(labelled()), 64, 10)
        waiting = set(prefixes) - labelled()
        r.ip(*(f"route del {prefix}" for prefix in sorted(labelled())[:6]))
        wait.until(lambda: waiting <= labelled(), "the other six", 10)
        wait.until(lambda: "labels are available again" in r.log(), "the log line", 5)
        assert r.log().count("out of labels") == 1


@stock_fails
def test_zebra_restart(r, a, b):
    r.ip(f"route add {PREFIX} via {b.address}", f"route add {GOOD} via {b.address}")
    label = a.label_for(PREFIX)
    a.label_for(GOOD)

    r.stop("zebra")
    r.ip(f"route del {GOOD}")
    r.start("zebra")
    try:
        wait.until(lambda: any(low <= label <= high for low, high in r.label_chunks()), "our chunk", 15)
        a.expect(WITHDRAW, timeout=20, key=GOOD)
        assert a.labels[PREFIX] == label
    finally:
        r.ip(f"route del {PREFIX}")


# Ordinary networks


@stock_fails
def test_an_address_on_two_interfaces_goes_with_the_last(r, a):
    def announced():
        a.sync()
        return [m.kind for m in a.history if wire.packed("192.0.2.99") in (m.get(wire.ADDRESS_LIST) or b"")]

    for number, name in enumerate(("one", "two")):
        r.ip(f"link add {name} up type bridge", *(f"address add 192.0.2.{host}/32 dev {name}" for host in (99, number)))
        a.label_for(f"192.0.2.{number}/32")
    try:
        r.ip("link delete one")
        a.wait_gone("192.0.2.0/32")
        assert announced() == [wire.ADDRESS]
    finally:
        r.ip("link delete two")
    wait.equal(announced, [wire.ADDRESS, wire.ADDRESS_WITHDRAW], 10)


@stock_fails
@pytest.mark.parametrize("number, before, together", [
    (1, [], ["link add late up type bridge", "address add 10.9.1.1/24 dev late"]),
    (2, ["link add late type veth peer name far", "link set far up", "address add 10.9.2.1/24 dev late"],
     ["link set late mtu 1400", "link set late up"]),
], ids=["new-link", "stale-report"])
def test_a_kernel_route_that_overtakes_its_link(r, a, number, before, together):
    prefix = f"198.18.{number}.1/32"
    if before:
        r.ip(*before)
        wait.until(lambda: f"10.9.{number}.1" in r.vty("show interface brief", "zebra"), "zebra to have the link")
    try:
        with r.thread_held("zebra", "dplane"):
            r.ip(*together, f"route add {prefix} via 10.9.{number}.2")
            wait.until(lambda: prefix in r.show("ip route", "zebra"), "zebra to read the route")
        a.label_for(prefix)
    finally:
        r.ip("link delete late")


@stock_fails
def test_a_pseudowire_with_no_remote_label_says_so(r):
    r.configure("l2vpn lonely type vpls", "member pseudowire mpw7", "neighbor lsr-id 10.0.0.99", "pw-id 7")
    try:
        wait.until(lambda: r.show("l2vpn atom binding"), "the binding")
        assert "no remote label" in r.vty("show l2vpn atom binding")
    finally:
        r.configure("no l2vpn lonely type vpls")


@stock_fails
def test_an_address_of_a_link_that_is_down_is_not_advertised(r, a):
    r.ip("link add idle type bridge", "address add 192.0.2.98/32 dev idle", "address add 192.0.2.97/32 dev lo")
    try:
        a.label_for("192.0.2.97/32")
        assert not [m for m in a.history if wire.packed("192.0.2.98") in (m.get(wire.ADDRESS_LIST) or b"")]
    finally:
        r.ip("link delete idle", "address delete 192.0.2.97/32 dev lo")


def test_ordered_control_stays_the_egress_outside_ldp(r, a, b, ordered):
    """The gateway is a neighbor's address, on an interface that has no LDP."""
    r.ip("link add outside up type bridge", "address add 10.9.9.1/24 dev outside")
    try:
        with configured(r, "", f"ip route {PREFIX} 10.9.9.2"):
            b.label_for(PREFIX)
            a.exchange(wire.addresses("10.9.9.2"), wire.mapping(PREFIX, 1000))
            a.exchange(wire.withdraw(PREFIX, 1000))
            b.sync()
            assert PREFIX in b.labels
    finally:
        r.ip("link delete outside")


def test_a_late_wildcard_release_does_not_hide_a_mapping(r, a):
    r.ip("address add 192.0.2.96/32 dev lo")
    a.label_for("192.0.2.96/32")
    with configured(r, IPV4, "label local advertise explicit-null"):
        wait.equal(lambda: a.labels.get("192.0.2.96/32"), 0, 10)
        a.sync()
        r.ip("address delete 192.0.2.96/32 dev lo")
        a.wait_gone("192.0.2.96/32")


def their_pw_mapping():
    return message(MAPPING, tlv(wire.FEC, "80 0005 08 00000000 00000007 0104 05dc"), wire.label(700), tlv(0x896A, "00000000"))


@pytest.fixture
def pseudowire(r, a):
    """Gives our label for a FEC 128 pseudowire to a, and a's mapping for it."""
    r.configure("l2vpn one type vpls", "member pseudowire mpw7", "control-word exclude", "pw-id 7", f"neighbor lsr-id {a.id}")
    yield pw_mapping(a).label, their_pw_mapping()
    r.configure("no l2vpn one type vpls")


def pw_mapping(peer):
    while (found := peer.expect(MAPPING)).get(wire.FEC)[0] != 0x80:
        pass
    return found


@stock_fails
@pytest.mark.mended("10.7")
def test_a_released_pseudowire_label_is_sent_again(r, a, pseudowire):
    label, theirs = pseudowire
    a.exchange(message(RELEASE, PW_FEC, wire.label(label)))
    a.send(theirs)
    assert pw_mapping(a).label == label


@stock_fails
def test_ordered_control_does_not_hold_a_pseudowire_back(r, a, ordered, request):
    assert request.getfixturevalue("pseudowire")[0] >= 16


def test_a_pseudowire_label_that_the_peer_holds_is_not_sent_again(r, a, pseudowire):
    a.sync()
    assert MAPPING not in [kind for kind, _ in a.exchange(pseudowire[1])]


def test_a_label_that_came_before_its_pseudowire_is_used(r, a, request):
    a.exchange(their_pw_mapping())
    request.getfixturevalue("pseudowire")
    used = re.compile("Last failure: (No Error|local not forwarding)")
    wait.until(lambda: used.search(r.vty("show l2vpn atom binding")), "the label to be used", 10)


@stock_fails
def test_a_pseudowires_request_is_answered_in_full(r, a, pseudowire):
    a.take()
    a.send(message(wire.REQUEST, PW_FEC))
    assert pw_mapping(a).get(wire.FEC) == wire.octets("80 0005 08 00000000 00000007 0104 05dc")


def test_a_withdrawn_null_label_leaves_a_pseudowire_alone(r, a, pseudowire):
    def reason():
        return r.vty("show l2vpn atom binding").partition("Last failure: ")[2].splitlines()[0]

    a.exchange(pseudowire[1])
    a.exchange(message(WITHDRAW, wire.WILDCARD, wire.label(0)))
    assert reason() in ("No Error", "local not forwarding")


@stock_fails
def test_a_closing_client_takes_only_its_own_routes(r, a):
    with Daemon(r) as igp:
        for number in range(1, 9):
            with r.frozen("zebra"), Daemon(r, "RIP"):
                igp.add([host_route(number)], a.address)
            a.label_for(f"{host_route(number)}/32")


def test_late_releases_of_a_label_that_came_back(r, a, b):
    """Its labels are null, a local one and null again. Then it is withdrawn, and returns."""
    address, outside = "192.0.2.95", "10.9.9.2"
    prefix = f"{address}/32"
    r.ip("link add outside up type veth peer name outside2", "link set outside2 up", "address add 10.9.9.1/24 dev outside")
    a.label_for("10.9.9.0/24")

    def route(gateway, holder=a):
        before = holder.labels.get(prefix)
        igp.add([address], gateway) if gateway else igp.delete([address])
        wait.until(lambda: holder.labels.get(prefix) != before, "the next label", 10)

    with Daemon(r) as igp:
        route(outside)
        a.releases = False
        for gateway in (b.address, outside, None):
            route(gateway)
        b.wait_gone(prefix)
        route(outside, b)
        a.answer_late()
        a.releases = True
        assert a.label_for(prefix) == wire.IMPLICIT_NULL
        a.sync()
        route(None)
    r.ip("link delete outside")


@stock_fails
@pytest.mark.mended("10.7")
def test_two_quick_changes_leave_one_set_of_sockets(r, a):
    def sockets():
        return sorted(line.split()[1] for line in r.run("cat /proc/net/udp").splitlines() if ":0286 " in line)

    before = sockets()
    (ldpe,) = [pid for pid in r.pids("ldpd") if "-E" in Path(f"/proc/{pid}/cmdline").read_text().split("\0")]
    os.kill(ldpe, signal.SIGSTOP)
    try:
        for address in (a.port.far.address, r.id):
            r.vtysh("configure terminal", *IPV4.split("; "), f"discovery transport-address {address}", daemon="ldpd")
    finally:
        os.kill(ldpe, signal.SIGCONT)
    a.connect()
    assert sockets() == before and "error binding" not in r.log()


@stock_fails
def test_a_removed_pseudowires_label_is_released(r, a):
    a.exchange(message(MAPPING, PW_FEC, wire.label(700)))
    assert [kind for kind, _ in a.exchange(message(WITHDRAW, PW_FEC, wire.label(700)))] == [RELEASE]


@stock_fails
def test_a_request_brings_the_control_word_back(r, a, pseudowire):
    def next_offer():
        found = pw_mapping(a)
        return found.label, bool(found.get(wire.FEC)[1] & 0x80)

    r.configure("l2vpn one type vpls", "member pseudowire mpw7", "control-word include")
    wait.until(lambda: a.closed, "the session to be reset", 10)
    a.connect()
    a.exchange(pseudowire[1])
    a.exchange(message(WITHDRAW, PW_FEC), message(RELEASE, PW_FEC))
    a.send(message(wire.REQUEST, PW_FEC))
    assert next_offer()[1]


@stock_fails
def test_the_control_word_is_given_up_once(r, a, pseudowire):
    r.configure("l2vpn one type vpls", "member pseudowire mpw7", "control-word include")
    wait.until(lambda: a.closed, "the session to be reset", 10)
    a.connect()
    assert WITHDRAW in [kind for kind, _ in a.exchange(pseudowire[1])]
    assert WITHDRAW not in [kind for kind, _ in a.exchange(pseudowire[1])]


def test_ordered_control_becomes_the_egress_when_ldp_leaves(r, a, b, c, ordered):
    with Daemon(r) as igp:
        igp.add(["203.0.113.1"], c.address)
        r.local_label(PREFIX)
        a.sync()
        assert PREFIX not in a.labels
        r.configure(*IPV4.split("; "), "no interface to-c", "exit", "address-family ipv6", "no interface to-c")
        try:
            wait.equal(lambda: a.labels.get(PREFIX), wire.IMPLICIT_NULL, 10)
        finally:
            r.configure(*IPV4.split("; "), "interface to-c", "exit", "exit", "address-family ipv6", "interface to-c")


@stock_fails
def test_a_route_that_goes_while_ldp_is_off_is_forgotten(r, a, b):
    gone, kept = host_route(1), host_route(2)
    with Daemon(r) as igp:
        igp.add([gone, kept], b.address)
        a.label_for(f"{gone}/32")
        r.configure("no mpls ldp")
        igp.delete([gone])
        wait.until(lambda: gone not in r.vty("show ip route", "zebra"), "zebra to forget it")
        r.vtysh_boot()
        a.connect()
        a.label_for(f"{kept}/32")
        a.sync()
        assert f"{gone}/32" not in a.labels


@stock_fails
def test_a_filter_without_its_list_is_logged_once(r, a):
    with configured(r, "mpls ldp; address-family ipv4", "label local advertise for MISSPELT"):
        a.connect()
        wait.equal(lambda: r.log().count("access list MISSPELT does not exist"), 1, 10)


@stock_fails
def test_an_ipv6_hello_from_a_global_address_is_logged(r, a):
    hello = wire.pdu(a.id, message(wire.HELLO, wire.tlv(0x0400, "000f", "0000")))
    with a.host.socket(socket.AF_INET6, socket.SOCK_DGRAM) as udp:
        udp.bind((a.address6, 646))
        udp.setsockopt(socket.IPPROTO_IPV6, socket.IPV6_MULTICAST_HOPS, 255)
        for _ in range(3):
            udp.sendto(hello, ("ff02::2", 646, 0, a.host.ip_json("link show to-r")[0]["ifindex"]))
    wait.equal(lambda: r.log().count(f"link Hellos from {a.address6}, which is not a link-local"), 1, 10)


@stock_fails
def test_a_neighbor_that_becomes_dual_stack(r, a):
    def hello(*tlvs):
        return wire.pdu(a.id, message(wire.HELLO, wire.tlv(0x0400, "000f", "0000"), *tlvs))

    def adjacencies(count):
        wait.equal(lambda: sum(row["neighborId"] == a.id for row in r.show("mpls ldp discovery").get("adjacencies", [])), count)

    a.close()
    with contextlib.ExitStack() as stack:
        stack.callback(r.configure, "mpls ldp", "dual-stack transport-connection prefer ipv4")
        r.configure("mpls ldp", "no dual-stack transport-connection prefer ipv4")
        adjacencies(0)
        a.send_hello(hello(wire.tlv(0x0401, wire.packed(a.address))))
        adjacencies(1)
        udp = stack.enter_context(a.host.socket(socket.AF_INET6, socket.SOCK_DGRAM))
        udp.setsockopt(socket.IPPROTO_IPV6, socket.IPV6_MULTICAST_HOPS, 255)
        udp.sendto(hello(wire.tlv(0x0403, wire.packed(a.address6)), wire.tlv(0x8701, "60000000")),
                   ("ff02::2", 646, 0, a.host.ip_json("link show to-r")[0]["ifindex"]))
        adjacencies(2)
        tcp = stack.enter_context(a.host.socket(socket.AF_INET6))
        tcp.setsockopt(socket.IPPROTO_IPV6, socket.IPV6_UNICAST_HOPS, 255)
        tcp.settimeout(10)
        tcp.connect((r.id6, 646))
        tcp.sendall(wire.pdu(a.id, a.init()))
        assert select.select([tcp], [], [], 10)[0] and tcp.recv(64)[10:12] == wire.INIT.to_bytes(2, "big")
