# SPDX-License-Identifier: GPL-2.0-or-later
"""RFC 8077 for both kinds of pseudowire, with peers that read it in either way."""

import struct

import pytest

from topotests.kit import pw, wait, wire
from topotests.kit.scopes import connected
from topotests.kit.wire import MAPPING, NOTIFICATION, RELEASE, WITHDRAW

from .kit.testbed import testbed

CONFIG = """
    mpls ldp
     address-family ipv4
      discovery targeted-hello accept
     exit-address-family
    exit
    ldp-extensions
     pseudowire-routing
      l2vpn-data-plane
      route default via 10.0.0.2
     exit
    exit
"""


class Fec128:
    table = "l2vpn"
    config = "l2vpn v type vpls\nmember pseudowire ac\nneighbor lsr-id 10.0.0.2\npw-id 7"

    def ours(self, c_bit, parameters=b""):
        return struct.pack("!BHBII", 0x80, c_bit << 15 | 5, 4 + len(parameters), 0, 7) + parameters

    theirs = ours

    def mapping(self, c_bit, *others, parameters="0104 05dc"):
        return pw.mapping(self.theirs(c_bit, wire.octets(parameters)), 100, usual=others)


class Fec129:
    table = "pseudowire"
    config = "ldp-extensions\npseudowire-routing\npseudowire p\ninterface ac\ncontrol-word\n"
    config += "local-aii 2:2.2.2.2:2\nremote-aii 1:1.1.1.1:1"

    def ours(self, c_bit):
        return pw.element("2:2.2.2.2:2", "1:1.1.1.1:1", c_bit)

    def theirs(self, c_bit):
        return pw.element("1:1.1.1.1:1", "2:2.2.2.2:2", c_bit)

    def mapping(self, c_bit, *others, parameters="0104 05dc"):
        return pw.mapping(self.theirs(c_bit), 100, usual=[wire.tlv(pw.PARAMETERS, parameters), *others])


@pytest.fixture
def bed():
    with testbed(CONFIG, peers="a", devices=["ac"]) as running:
        yield running


@pytest.fixture
def r(bed):
    router, peers = bed
    with connected(peers):
        peers[0].releases = False
        yield router


@pytest.fixture(params=[Fec128(), Fec129()], ids=["fec-128", "fec-129"])
def fec(request, r, a):
    """The router prefers the control word, and has said so."""
    r.configure(request.param.config)
    wait.until(lambda: r.row("pseudowires", request.param.table).get("localStatus") == 0, "the circuit")
    request.param.label = a.expect(MAPPING).label
    a.take()
    return request.param


def said(peer, seconds=0):
    """The type, the C bit and any status code of each message about a pseudowire"""
    peer.network.sleep(seconds)
    return [(m.kind, m.get(wire.FEC)[1] >> 7, m.status) for m in peer.take() if (m.get(wire.FEC) or b"\0")[0] >= 0x80]


def forwards(router, fec):
    return router.row("pseudowires", fec.table)["status"] == "forwarding"


def test_the_new_mapping_follows_a_wrong_c_bit_at_once(r, a, fec):
    """The peer has no control word, and does not answer the Withdraw."""
    a.send(fec.mapping(False, pw.status(0)))
    assert said(a, 60) == [(WITHDRAW, 1, pw.WRONG_C_BIT), (MAPPING, 0, None)] and forwards(r, fec)


@pytest.mark.parametrize("c_bit, has_label, code", [(1, True, 0), (0, True, 0), (0, False, 0), (1, True, pw.WRONG_C_BIT)])
def test_an_answer_to_a_wrong_c_bit_takes_nothing_down(r, a, fec, c_bit, has_label, code):
    """The peer does answer it. The router may repeat its mapping, and no more."""
    a.exchange(fec.mapping(False, pw.status(0)))
    a.send(pw.release(fec.ours(c_bit), fec.label if has_label else None, code))
    assert said(a, 60) in ([], [(MAPPING, 0, None)]) and forwards(r, fec)


def test_a_release_that_was_no_such_answer_is_not_lost(r, a, fec):
    """It cannot be told from one, so the peer is offered the mapping again."""
    a.exchange(fec.mapping(False, pw.status(0)))
    a.send(pw.release(fec.ours(0), fec.label))
    assert said(a) == [(MAPPING, 0, None)]


def test_a_wrong_c_bit_gets_no_answer_if_a_mapping_follows(r, a, fec):
    a.exchange(fec.mapping(True, pw.status(0)))
    a.send(pw.withdraw(fec.theirs(1), 100, pw.WRONG_C_BIT), fec.mapping(False, pw.status(0)))
    assert RELEASE not in [kind for kind, _, _ in said(a, 60)] and forwards(r, fec)


def test_a_peer_that_waits_for_that_answer_gets_it(r, a, fec):
    """Stock FRR is one."""
    a.exchange(fec.mapping(True, pw.status(0)))
    a.send(pw.withdraw(fec.theirs(1), 100, pw.WRONG_C_BIT))
    assert said(a) == [] and not forwards(r, fec)
    assert said(a, 2) == [(RELEASE, 1, None)]


def test_a_status_has_the_c_bit_and_no_parameters(r, a, fec):
    a.exchange(fec.mapping(True, pw.status(0)))
    r.set_device("ac", False)
    status = a.expect(NOTIFICATION, status=pw.STATUS_NOTIFICATION)
    assert status.get(wire.FEC) == fec.ours(1) and status.answers[0] == 0 and not status.get(pw.PARAMETERS)


def test_a_fault_from_before_the_negotiation_withdraws_the_mapping(r, a, fec):
    """The peer has no Status TLV, and so cannot have read the one in the router's mapping."""
    r.set_device("ac", False)
    a.take()
    a.send(fec.mapping(True))
    withdraw = a.expect(WITHDRAW)
    assert withdraw.get(wire.FEC) == fec.ours(1) and not withdraw.get(pw.PARAMETERS)
    a.send(pw.release(fec.ours(1), fec.label))
    assert said(a, 60) == []
    r.set_device("ac", True)
    assert said(a, 1)[-1] == (MAPPING, 1, None) and forwards(r, fec)


def test_a_release_has_the_fec_of_the_mapping(r, a, fec):
    a.exchange(fec.mapping(True, pw.status(0)))
    a.send(pw.withdraw(fec.theirs(1), 100))
    assert a.expect(RELEASE).body == wire.tlv(wire.FEC, fec.theirs(1)) + wire.label(100)


def test_unknown_parameters_are_passed_over(r, a, fec):
    assert a.exchange(fec.mapping(True, pw.status(0), parameters="7e06 01020304 0305 616263 0104 05dc")) == []
    assert forwards(r, fec)


@pytest.mark.parametrize("parameters", ["0104 05dd", "7e04 0000"], ids=["another", "none"])
def test_it_is_not_enabled_without_the_same_mtu(r, a, fec, parameters):
    a.exchange(fec.mapping(True, pw.status(0), parameters=parameters))
    assert r.row("pseudowires", fec.table)["reasonCode"] == "mtu-mismatch"


@pytest.mark.parametrize("kind", [Fec128(), Fec129()], ids=["fec-128", "fec-129"])
def test_the_status_in_a_mapping_that_came_first_counts(r, a, kind):
    r.extensions("pseudowire-routing", "advertise 2:2.2.2.2/64")
    a.exchange(kind.mapping(True, pw.status(6)))
    r.configure(kind.config)
    assert r.row("pseudowires", kind.table)["reasonCode"] == "remote-fault"


def test_a_request_for_an_unknown_pseudowire_is_answered(r, a):
    for fec in (Fec128(), Fec129()):
        assert a.statuses(wire.message(wire.REQUEST, wire.tlv(wire.FEC, fec.theirs(0)))) == [wire.NO_ROUTE]


@pytest.mark.parametrize("release_first, seconds", [(False, 1), (False, 60), (True, 60)])
def test_the_control_word_comes_back_after_a_wrong_c_bit(r, a, fec, release_first, seconds):
    """RFC 8077, 7.3, with a peer that has rightly not answered the Withdraw"""
    a.exchange(fec.mapping(False, pw.status(0)))
    said(a, seconds)
    ends = [pw.withdraw(fec.theirs(0), 100), pw.release(fec.ours(0), fec.label)]
    a.send(*reversed(ends) if release_first else ends)
    said(a, 0.1)
    a.send(wire.message(wire.REQUEST, wire.tlv(wire.FEC, fec.ours(1))))
    assert [c_bit for kind, c_bit, _ in said(a, 5) if kind == MAPPING][-1] == 1


def test_the_reason_names_an_unwanted_control_word(r, a, fec):
    r.configure(fec.config + ("\ncontrol-word exclude" if isinstance(fec, Fec128) else "\nno control-word"))
    a.network.sleep(1)
    if a.closed:
        a.close()
        a.connect()
    a.exchange(fec.mapping(True, pw.status(0)))
    assert r.row("pseudowires", fec.table)["reasonCode"] == "control-word"


def test_a_later_mapping_with_another_mtu_takes_it_down(r, a, fec):
    a.exchange(fec.mapping(True, pw.status(0)))
    assert forwards(r, fec)
    a.exchange(fec.mapping(True, pw.status(0), parameters="0104 0640"))
    assert r.row("pseudowires", fec.table)["reasonCode"] == "mtu-mismatch"


@pytest.mark.parametrize("fec", [Fec128()], indirect=True)
def test_zebras_fault_is_signalled_only_without_an_lsp(r, a, fec):
    """zebra reports one whenever the route to the neighbor is being replaced."""
    a.exchange(fec.mapping(True, pw.status(0)))
    r.zebra.tell("pseudowire-status", "ac", 1)
    assert said(a, 5) == [] and forwards(r, fec)
    r.configure(f"ip route {a.address}/32 blackhole")
    assert [kind for kind, *_ in said(a, 5)] == [NOTIFICATION]
