# SPDX-License-Identifier: GPL-2.0-or-later
"""RFC 3478 with scripted peers. a is the next hop for the prefix, and b is upstream."""

import struct

import pytest

from topotests.kit import wait, wire
from topotests.kit.wire import MAPPING, NOTIFICATION, WITHDRAW

from .kit.testbed import testbed
from .kit.zebra import INHERITED

PREFIX, OTHER = "203.0.113.1/32", "203.0.113.2/32"
CONFIG = f"""
    ip route {PREFIX} 10.1.1.2
    ip route {OTHER} 10.1.1.2
    mpls ldp
     ordered-control
    exit
    ldp-extensions
     graceful-restart
"""


def connect(peer, reconnect=60, recovery=0):
    return peer.connect(wire.UNKNOWN_NOTIFICATION_CAPABILITY, wire.ft_session(reconnect, recovery))


@pytest.fixture
def bed():
    with testbed(CONFIG, peers="ab") as (router, peers):
        for peer in peers:
            connect(peer)
        peers[0].send(wire.mapping(PREFIX, 100), wire.mapping(OTHER, 101))
        peers[1].label_for(PREFIX)
        router.network.sleep(15)
        peers[1].take()
        yield router, peers


@pytest.fixture
def r(bed):
    return bed[0]


def pushed(router):
    return {prefix: label for (prefix, _), label in router.zebra.route_labels.items()}


def row(router, peer):
    return router.row("graceful-restart", "neighbor", lsrId=peer.id)


def offered(peer):
    """The router's flags, and its two times in milliseconds"""
    flags, _, *times = struct.unpack("!HHII", peer.router_init.get(wire.FT_SESSION))
    return flags, *times


def synchronised(router, peer):
    """ldpd's word to the IGP is whether synchronization has to start."""
    return not router.zebra.synchronised[peer.port.far.index]


# Helping


def test_the_tlv(r, a):
    assert wire.octets("8503 000c 0001 0000 0001d4c0 00000000") in a.router_init.body
    r.extensions("graceful-restart", "helper-only")
    assert offered(connect(a))[:2] == (1, 0)


def test_end_of_lib_follows_the_mappings(b):
    kinds = [message.status if message.kind == NOTIFICATION else message.kind for message in b.history]
    assert kinds.count(wire.END_OF_LIB) == 3 and MAPPING in kinds[:kinds.index(wire.END_OF_LIB)]


def test_bindings_stay_until_the_time_is_up(r, a, b):
    a.close()
    r.network.sleep(59, 1000)
    assert pushed(r) == {PREFIX: 100, OTHER: 101} and b.take() == [] and synchronised(r, a)
    assert [row(r, a)[key] for key in ("status", "stale", "reconnectTime")] == ["reconnecting", 2, 60]
    r.network.sleep(2)
    assert pushed(r) == {} and PREFIX not in b.labels and not synchronised(r, a) and row(r, a) == {}


def test_no_more_time_is_granted_than_we_ask_for(r, a):
    connect(a, reconnect=4000000).exchange(wire.mapping(PREFIX, 100))
    a.close()
    r.network.sleep(121, 1000)
    assert pushed(r) == {}


@pytest.mark.parametrize("ends", [True, False])
def test_what_is_not_sent_again_is_swept(r, a, b, ends):
    a.close()
    connect(a, recovery=30).send(wire.mapping(PREFIX, 200), *wire.end_of_lib("ipv6"))
    r.network.sleep(5)
    assert pushed(r) == {PREFIX: 200, OTHER: 101} and row(r, a)["stale"] == 1 and b.take() == []
    a.send(*wire.end_of_lib("ipv4")) if ends else r.network.sleep(26)
    assert [(message.kind, message.key) for message in b.take()] == [(WITHDRAW, OTHER)] and pushed(r) == {PREFIX: 200}


def test_a_neighbor_that_has_kept_nothing_loses_all_at_once(r, a):
    a.close()
    connect(a, recovery=0)
    assert pushed(r) == {}


@pytest.mark.parametrize("capabilities", [(), (wire.ft_session(0, 0),), (wire.ft_session(60, 0, flags=8),)])
def test_a_neighbor_that_does_not_restart_gracefully_is_not_kept(r, a, capabilities):
    a.connect(*capabilities).exchange(wire.mapping(PREFIX, 100))
    a.close()
    r.network.settle()
    assert pushed(r) == {}


def test_a_shutdown_is_no_restart(r, a):
    a.send(wire.message(NOTIFICATION, wire.status(wire.SHUTDOWN)))
    r.network.settle()
    assert pushed(r) == {} and not synchronised(r, a)


def test_a_lost_link_ends_the_help(r, a, b):
    a.close()
    r.network.settle()
    r.network.set_link("r", "a", "down")
    assert row(r, a) == {} and b.expect(WITHDRAW, key=PREFIX)


def test_turning_it_off_ends_the_help(r, a):
    a.close()
    r.extensions("no graceful-restart")
    r.network.sleep(1)
    assert pushed(r) == {} and not (r.folder / "ldpd.neighbors").exists()


def test_a_tlv_of_the_wrong_length(a):
    a.open()
    a.send(a.init(wire.tlv(0x8503, "0001")))
    a.expect_close(wire.BAD_TLV_LENGTH)


def test_turning_it_on_restarts_only_the_sessions_that_gain(r, a, b):
    r.extensions("no graceful-restart")
    connect(a)
    b.connect()
    r.extensions("graceful-restart")
    a.expect_close(wire.SHUTDOWN)
    b.sync()


# Restarting


def test_it_leaves_silently_only_where_that_was_agreed(r, a, b):
    b.connect()
    r.stop()
    r.network.settle()
    assert [sum(message.status == wire.SHUTDOWN for message in peer.inbox) for peer in (a, b)] == [0, 1]


def test_it_listens_and_then_says_what_it_said_before(r, a, b):
    labels, writes = dict(b.labels), r.zebra.writes
    r.stop(kill=True)
    r.start()
    connect(b).send(*wire.end_of_lib())
    r.network.sleep(5)
    assert 110000 < offered(b)[2] <= 120000 and b.labels == {} and row(r, a)["status"] == "awaited"
    connect(a).send(wire.mapping(OTHER, 101), wire.mapping(PREFIX, 100), *wire.end_of_lib())
    b.expect(NOTIFICATION, status=wire.END_OF_LIB)
    assert b.labels == labels and r.zebra.writes == writes and synchronised(r, a)
    assert r.show("mpls ldp graceful-restart")["lastStart"] == "graceful"


def restarted(router):
    router.stop(kill=True)
    router.start()


def ends(peer):
    return [message for message in peer.take() if message.kind == NOTIFICATION and message.status == wire.END_OF_LIB]


def test_a_helper_gets_its_end_of_lib_after_a_neighbor_that_restarts_too(r, a, b):
    restarted(r)
    connect(b, recovery=120).send(*wire.end_of_lib())
    connect(a, recovery=120).send(wire.mapping(PREFIX, 100))
    r.network.sleep(15)
    assert ends(a) and not ends(b)
    a.send(wire.mapping(OTHER, 101), *wire.end_of_lib())
    b.expect(NOTIFICATION, status=wire.END_OF_LIB)
    assert OTHER in b.labels


@pytest.mark.parametrize("capabilities, types", [((), ()), ((wire.UNKNOWN_NOTIFICATION_CAPABILITY,), ("ipv4", "ipv6"))])
def test_another_make_need_not_send_every_end_of_lib(r, a, b, capabilities, types):
    restarted(r)
    connect(b).send(*wire.end_of_lib())
    a.connect(*capabilities, wire.ft_session(60, 120))
    a.send(wire.mapping(PREFIX, 100), wire.mapping(OTHER, 101), *(wire.end_of_lib(*types) if types else ()))
    wait.equal(lambda: r.show("mpls ldp graceful-restart")["lastStart"], "graceful", 20)


def test_it_speaks_within_half_of_a_helpers_time():
    with testbed(CONFIG.replace("ordered-control", ""), peers="ab") as (r, (a, b)):
        for peer in (a, b):
            connect(peer)
        r.network.sleep(15)
        restarted(r)
        connect(b, recovery=40).send(*wire.end_of_lib())
        r.network.sleep(15)
        assert OTHER not in b.labels
        r.network.sleep(8)
        assert OTHER in b.labels


def test_the_igp_hears_of_a_failure_during_the_recovery(r, a, b):
    restarted(r)
    connect(b)
    r.network.sleep(12)
    b.send(wire.message(NOTIFICATION, wire.status(wire.SHUTDOWN)))
    r.network.sleep(1)
    assert not synchronised(r, b) and synchronised(r, a)


def asked(router, peer):
    """What the IGP is told, if anything"""
    link = peer.port.far
    router.zebra.synchronised.clear()
    router.zebra.tell("ask-sync", link.name, link.index)
    router.network.settle()
    return synchronised(router, peer) if link.index in router.zebra.synchronised else None


def upgraded(router, hidden=None):
    """All of FRR restarts, and ldpd has yet to be configured."""
    router.stop(kill=True)
    router.zebra.kept_as, router.zebra.synchronised = INHERITED, {}
    router.config = ""
    router.zebra.statics.pop(hidden, None)
    router.zebra.refresh()
    router.start()
    router.network.settle()


def test_a_new_igp_may_use_the_links_whenever_it_asks(r, a, b):
    config = r.config
    upgraded(r)
    assert synchronised(r, a) and asked(r, a)
    r.load(config)
    assert asked(r, a)
    for peer in (a, b):
        connect(peer).send(*wire.end_of_lib())
    wait.equal(lambda: r.show("mpls ldp graceful-restart")["lastStart"], "graceful", 5)
    assert asked(r, a)


@pytest.mark.parametrize("seconds", [10, 40])
def test_it_waits_for_a_route_that_the_kernel_did_not_have(r, a, b, seconds):
    """A tunnel's route hid it there, so the new zebra lacks it until the IGP has restarted."""
    config, labels = r.config, dict(b.labels)
    upgraded(r, hidden=PREFIX)
    r.load(config.replace(f"ip route {PREFIX} 10.1.1.2", ""))
    connect(b).send(*wire.end_of_lib())
    connect(a).send(wire.mapping(OTHER, 101), wire.mapping(PREFIX, 100), *wire.end_of_lib())
    r.network.sleep(seconds)
    assert labels[PREFIX] in r.zebra.lsps and not ends(b)
    r.configure(f"ip route {PREFIX} 10.1.1.2")
    b.expect(NOTIFICATION, status=wire.END_OF_LIB)
    assert b.labels == labels


def test_it_may_not_use_a_link_that_had_no_session(r, a, b):
    b.send(wire.message(NOTIFICATION, wire.status(wire.SHUTDOWN)))
    r.network.sleep(1)
    config = r.config
    upgraded(r)
    assert not asked(r, b)
    r.load(config)
    assert asked(r, b) is False and asked(r, a)


def test_nor_one_whose_new_session_has_no_labels_yet(r, a, b):
    b.send(wire.message(NOTIFICATION, wire.status(wire.SHUTDOWN)))
    r.network.sleep(1)
    restarted(r)
    connect(b)
    r.network.sleep(15)
    assert asked(r, b) is False
    connect(a).send(*wire.end_of_lib())
    b.send(*wire.end_of_lib())
    wait.until(lambda: synchronised(r, b), "the end of the recovery", 10)


@pytest.mark.parametrize("restart", [lambda router: None, restarted], ids=["ordinary", "recovering"])
@pytest.mark.parametrize("graceful", [False, True], ids=["not-capable", "capable"])
def test_nor_one_whose_session_ended_before_its_wait_did(r, b, restart, graceful):
    if restart is not restarted:
        b.send(wire.message(NOTIFICATION, wire.status(wire.SHUTDOWN)))
    restart(r)
    connect(b) if graceful else b.connect()
    r.network.sleep(2)
    b.send(wire.message(NOTIFICATION, wire.status(wire.SHUTDOWN)))
    for seconds in (1, 15):
        r.network.sleep(seconds)
        assert not synchronised(r, b)


def test_a_session_that_never_comes_up_tells_the_igp_nothing(r, b):
    """Each word would start the IGP's holddown again."""
    b.send(wire.message(NOTIFICATION, wire.status(wire.SHUTDOWN)))
    r.network.sleep(1)
    r.zebra.synchronised.clear()
    b.dial()
    r.network.sleep(1)
    b.close()
    r.network.sleep(1)
    assert r.zebra.synchronised == {}


def test_nor_one_that_has_lost_its_ldp(r, a):
    upgraded(r)
    r.network.sleep(40)
    assert not synchronised(r, a)


def test_a_stale_binding_is_not_released(r, a):
    a.close()
    connect(a, recovery=30).exchange(*wire.end_of_lib())
    assert pushed(r) == {}
    assert not [message for message in a.history if message.kind == wire.RELEASE and message.key in (PREFIX, OTHER)]


@pytest.mark.parametrize("cause", ["link", "configuration"])
def test_a_neighbor_on_a_lost_link_is_not_awaited(r, a, b, cause):
    tlvs = wire.tlv(0x0400, "ffff0000"), wire.tlv(0x0403, wire.packed(a.host.id6)), wire.tlv(0x8701, "40000000")
    r.hear_hello("fe80::2", a.port.far, wire.pdu(a.id, wire.message(wire.HELLO, *tlvs)))
    r.network.sleep(1)
    assert len(r.show("mpls ldp discovery")["adjacencies"]) == 3
    r.stop(kill=True)
    a.close()
    if cause == "link":
        r.network.set_link("r", "a", "down")
    else:
        r.config = r.config.replace("interface to-a\nexit", "")
    r.start()
    connect(b).send(*wire.end_of_lib())
    wait.equal(lambda: r.show("mpls ldp graceful-restart")["lastStart"], "graceful", 10)


def test_a_neighbor_that_never_returns_is_swept_when_the_time_is_up(r, a, b):
    r.stop(kill=True)
    a.close()
    r.start()
    connect(b).send(*wire.end_of_lib())
    r.network.sleep(80, 1000)
    assert len(pushed(r)) == 2
    wait.equal(lambda: pushed(r), {}, 45)


@pytest.mark.parametrize("name", ["ldpd.labels", "ldpd.neighbors"])
@pytest.mark.parametrize("damage", [lambda data: None, lambda data: data[:140], lambda data: b"\x09" + data[1:]],
                         ids=["missing", "cut short", "another version"])
def test_a_bad_record_means_an_ordinary_start(r, a, b, name, damage):
    """A neighbor that has yet to hear of that may still send the old labels, so none gets a new meaning."""
    before = {label: prefix for prefix, label in b.labels.items() if label > 15}
    r.stop(kill=True)
    data = damage((r.folder / name).read_bytes())
    (r.folder / name).unlink()
    if data:
        (r.folder / name).write_bytes(data)
    r.start()
    connect(a).send(wire.mapping(OTHER, 101), wire.mapping(PREFIX, 100))
    assert offered(connect(b))[2] == 0 and r.show("mpls ldp graceful-restart")["lastStart"] == "ordinary"
    assert all(before.get(b.label_for(prefix), prefix) == prefix for prefix in (PREFIX, OTHER))
    assert set(r.zebra.lsps) == {b.labels[PREFIX], b.labels[OTHER]}
