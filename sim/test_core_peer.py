# SPDX-License-Identifier: GPL-2.0-or-later
"""The plugin core: configuration, capabilities, code points, trust and limits."""

import pytest

from topotests.kit import wait, wire
from topotests.kit.scopes import configured
from topotests.kit.wire import CAPABILITY, MAPPING, RELEASE, WITHDRAW, message, octets
from topotests.scripts.core import FEATURE, ORIGINATE, OURS, ROOT, mappings, originating, stored

from .kit.testbed import testbed

ANNOUNCE = octets("bf04 0008 f0465252 80000000")
RETRACT = octets("bf04 0008 f0465252 00000000")


@pytest.fixture
def bed():
    with testbed("ip route 192.0.2.7/32 10.1.1.2\n", peers="ab") as router_and_peers:
        wait.until(lambda: router_and_peers[0].bindings("192.0.2.7/32"), "the static route")
        yield router_and_peers


@pytest.fixture
def r(bed):
    yield from originating(*bed)


def neighbor(router, peer):
    rows = router.show("mpls ldp extensions")["neighbor"]
    return next(row for row in rows if row["lsrId"] == peer.id)


# Capabilities


def test_nothing_new_on_the_wire_until_configured(r, a):
    for lines in ([f"no {ROOT}"], [ROOT]):
        r.configure(*lines)
        a.connect(wire.EXTERNAL_CAPABILITY)
        assert [kind for kind, _ in wire.split_tlvs(a.router_init.body)] == [0x0500, 0x8506, 0x850B, 0x8603]
        assert all(isinstance(key, str) for key in a.labels)


def test_capability_at_initialization(r, a):
    assert a.router_init.body.endswith(ANNOUNCE)
    assert OURS in a.labels
    assert neighbor(r, a)["status"] == "capable"


def test_peer_announces_and_withdraws_later(r, a):
    a.connect()
    assert OURS not in a.labels
    assert neighbor(r, a)["status"] == "not-capable"
    assert [kind for kind, _ in a.exchange(message(CAPABILITY, ANNOUNCE))] == [MAPPING]
    assert a.exchange(message(CAPABILITY, RETRACT)) == []
    assert neighbor(r, a)["status"] == "not-capable"
    assert [kind for kind, _ in a.exchange(message(CAPABILITY, ANNOUNCE))] == [MAPPING]


def test_router_announces_and_withdraws_later(r, a):
    a.exchange(*mappings(1))
    r.extensions(f"no {FEATURE}")
    wait.equal(lambda: stored(r), 0)
    seen = a.take()
    assert [m.kind for m in seen] == [WITHDRAW, WITHDRAW, CAPABILITY]
    assert seen[-1].body == RETRACT

    r.extensions(FEATURE, ORIGINATE)
    assert a.expect(CAPABILITY).body == ANNOUNCE
    assert a.label_for(OURS)


def test_withdraw_that_crosses_our_reconfiguration(r, a):
    a.exchange(wire.mapping("203.0.113.0/32", 900), *mappings(1))
    r.extensions(f"no {FEATURE}")
    r.extensions(FEATURE)
    assert a.statuses(wire.withdraw("203.0.113.0/32", 1000, "192.0.2.7")) == []


def test_peer_without_capability_messages(r, a, b):
    r.extensions(f"no {FEATURE}")
    a.connect(wire.EXTERNAL_CAPABILITY, usual=())
    b.connect(usual=())
    r.extensions(FEATURE)
    a.expect_close(wire.SHUTDOWN)
    assert b.take() == []


@pytest.mark.parametrize(
    "tlvs, code",
    [((ANNOUNCE, ANNOUNCE), wire.MALFORMED_TLV), (("bf04 0004 f0465252",), wire.BAD_TLV_LENGTH)],
    ids=["twice", "no-s-bit"],
)
def test_malformed_capability(r, a, tlvs, code):
    a.send(message(CAPABILITY, *tlvs))
    a.expect_close(code)


def test_another_experiments_capability(r, a):
    assert OURS not in a.connect(octets("bf04 0008 0000cafe 80000000")).labels


def test_assume_capable(r, a):
    a.connect()
    with configured(r, ROOT, f"neighbor {a.id} assume-capable"):
        a.label_for(OURS)
        assert neighbor(r, a)["status"] == "assumed-capable"
        # It may have refused what it was sent before it announced.
        assert [kind for kind, _ in a.exchange(message(CAPABILITY, ANNOUNCE))] == [MAPPING]
        a.connect()
    a.wait_gone(OURS)


def test_untrusted(r, a, b):
    theirs = ("203.0.113.0/32", "192.0.2.7")
    a.exchange(*mappings(1))
    b.label_for(theirs)
    with configured(r, ROOT, f"neighbor {a.id} untrusted"):
        a.wait_gone(OURS)
        b.wait_gone(theirs)
        assert a.expect(CAPABILITY).body == RETRACT
        assert [kind for kind, _ in a.exchange(*mappings(1))] == [RELEASE]

        a.connect(wire.EXTERNAL_CAPABILITY)
        assert not a.router_init.get(0x3F04) and OURS not in a.labels
        assert a.statuses(*mappings(1)) == [wire.UNKNOWN_TLV]
        assert neighbor(r, a)["status"] == "untrusted"
    a.label_for(OURS)


# Code points


def test_low_code_points_give_the_drafts_figure(r, a):
    fec = "0100 0008 02 0001 19 0a010100 0200 0004 00000003"
    r.extensions("code-point resolution-nexthop-tlv 0x3d01")
    wait.until(lambda: [m for m in a.inbox if m.get(0x3D01)], "the new mapping")
    withdraw, retract, announce, mapping = a.take()
    assert withdraw.body == octets(fec, wire.via("10.0.0.1"))
    assert (retract.body, announce.body) == (RETRACT, ANNOUNCE)
    assert mapping.body == octets(fec, "3d01 0008 0001 0000 0a000001")

    r.extensions("code-point resolution-nexthop-capability 15620", "code-point missing-fec-tlv 0x3f000099")
    a.expect(CAPABILITY, body=octets("bd04 0004 80000000"))
    assert neighbor(r, a)["status"] == "not-capable"
    a.send(message(MAPPING, wire.label(16), "3d01 0008 0001 0000 0a000001"))
    a.expect_close(0xBF000099)


def test_peer_that_changed_its_code_points_first(r, a):
    a.connect(octets("bf04 0008 00000007 80000000"))
    r.extensions("code-point experiment-id 7")
    assert a.expect(MAPPING).get(0x3F01).startswith(octets("00000007"))


# Limits


def test_limit(r, a, b):
    assert neighbor(r, a)["limit"] == 1000000
    r.extensions(f"neighbor {a.id} state-limit 10")
    lines = r.log().count("state-limit of 10")

    a.send(*mappings(15))
    refused = [m for m in a.take() if m.kind == RELEASE]
    assert [(m.label, m.status) for m in refused] == [(n, wire.NO_LABEL_RESOURCES) for n in range(1010, 1015)]
    assert (neighbor(r, a)["stored"], neighbor(r, a)["refused"]) == (10, 5)
    wait.equal(lambda: r.log().count("state-limit of 10"), lines + 1)

    assert RELEASE not in [kind for kind, _ in b.exchange(*mappings(15))]
    assert neighbor(r, b)["stored"] == 15
    # Its Withdraw may cross our Release.
    a.send(wire.mapping("203.0.113.14/32", 900))
    assert a.statuses(wire.withdraw("203.0.113.14/32", 1014, "192.0.2.7")) == []


@pytest.mark.parametrize("cure", ["raise", "withdraw"])
def test_asks_again_when_there_is_room(r, a, cure):
    r.extensions("state-limit 10")
    a.exchange(*mappings(11))
    if cure == "raise":
        r.extensions("state-limit 11")
    else:
        a.send(*(wire.withdraw(f"203.0.113.{n}/32", 1000 + n, "192.0.2.7") for n in range(2)))
    assert a.expect(wire.REQUEST).body == wire.ALL_IPV4


def test_withheld_releases_count_against_the_limit(r, a):
    r.extensions("state-limit 10")
    a.releases = False
    for n in range(15):
        a.exchange(mappings(15)[n], wire.withdraw(f"203.0.113.{n}/32", 1000 + n, "192.0.2.7"))
    assert (stored(r), neighbor(r, a)["stored"], neighbor(r, a)["refused"]) == (11, 10, 5)
