# SPDX-License-Identifier: GPL-2.0-or-later
"""Those tests of sim/test_pw_peer.py's subject that need the real daemons."""

import pytest

from .kit import pw, wait, wire
from .kit.net import HAS_MPLS
from .kit.scopes import connected
from .kit.testbed import testbed
from .kit.wire import ADDRESS, ADDRESS_WITHDRAW, WITHDRAW, message
from .scripts.pw import CONFIG, FORWARD, REVERSE, SOURCE, TARGET, TARGETS, last_status, routes, switched

pytestmark = [pytest.mark.ldpd]

# What an S-PE adds to a status where it cannot swap labels
OWN_FAULT = int(not HAS_MPLS)


@pytest.fixture(scope="module")
def bed():
    with testbed(__name__, CONFIG, peers="abcd", targeted="abc") as (router, peers):
        router.ip("link add ac up type veth peer name ce", "link set ce up")
        yield router, peers


@pytest.fixture
def r(bed):
    """Peers a, b and c are targeted, and d is on a link."""
    router, peers = bed
    with connected(peers, wire.AII_CAPABILITY):
        # zebra looks up the tunnels in order.
        peers[2].exchange(pw.addresses(TARGETS))
        wait.until(lambda: routes(router), "the last tunnel", 10)
        peers[2].exchange(pw.addresses(TARGETS, kind=ADDRESS_WITHDRAW))
        yield router
    wait.equal(lambda: (routes(router), router.show("mpls ldp pseudowires")["switched"]), ([], []), 10)


# AII reachability


def test_addresses_against_literal_bytes(r, a):
    literal = "0101 001e fffe 00 20 0000fde9 40 0000fde8 c0000201 60 0000fde8 c0000202 00000007"
    prefixes = ["default", TARGETS, "65000:192.0.2.2:7/96", "65001:0.0.0.0/32"]
    for _ in range(2):
        assert a.exchange(message(ADDRESS, literal)) == []
        assert routes(r) == [(prefix, a.id) for prefix in prefixes]
    assert a.exchange(pw.addresses("65000:192.0.2.1/63", "65000:9.9.9.9/64", TARGETS, kind=ADDRESS_WITHDRAW)) == []
    assert routes(r) == [(prefix, a.id) for prefix in prefixes if prefix != TARGETS]
    assert r.yang_state("/pseudowire-routing")["pseudowire-routing"]["total-routes"] == 3


# The S-PE


def test_reverse_takes_the_forward_path(r, a, b, c):
    c.exchange(pw.addresses("65000:192.0.2.9/64"))
    to_a, to_b = switched(a, b)
    segments = r.row("pseudowires", "switched")["segment"]
    assert [(s["neighbor"], s["localLabel"], s["remoteLabel"]) for s in segments] == [(a.id, to_a, 100), (b.id, to_b, 200)]
    assert c.take() == [] and a.exchange(pw.mapping(FORWARD, 100)) == [] and b.take() == []


# The T-PE. The data plane may be missing here, so the status may say "not forwarding".


@pytest.fixture
def circuit(r):
    """Gives a function that configures the pseudowire, and returns one that reads its row."""
    def configure(local, remote):
        r.extensions("pseudowire-routing", "pseudowire p", "interface ac", f"local-aii {local}", f"remote-aii {remote}")
        return lambda: r.row("pseudowires", "pseudowire")

    yield configure
    r.extensions("pseudowire-routing", "no pseudowire p")


def test_circuit_fault_is_signalled(r, a, circuit):
    circuit(TARGET, SOURCE)
    a.exchange(pw.mapping(FORWARD, 100))
    r.ip("link set ce down")
    wait.equal(lambda: last_status(a), 0x06, 10)
    r.ip("link set ce up")
    wait.equal(lambda: last_status(a) & 0x06, 0, 10)


def test_a_peer_with_no_status_tlv_is_told_by_a_withdraw(r, a, circuit):
    """Where the kernel has no MPLS, that is a fault from the start."""
    row = circuit(TARGET, SOURCE)
    a.exchange(pw.mapping(FORWARD, 100))
    wait.equal(lambda: last_status(a), OWN_FAULT, 10)
    assert HAS_MPLS or "the kernel has no MPLS" in row()["reason"]
    r.ip("link set ce down")
    a.send(pw.mapping(FORWARD, 100, usual=[pw.mtu(1500)]))
    a.expect(WITHDRAW, key=REVERSE)
    r.ip("link set ce up")


@pytest.mark.parametrize("lines, cause", [
    (["advertise 65000:192.0.2.1/65"], "32 to 64"),
    (["advertise 65000:192.0.2.1"], "not an AII prefix"),
    (["switching-point 4294967296:192.0.2.1"], "global ID and prefix"),
    (["pseudowire p", "local-aii 65000:192.0.2.1"], "not an AII"),
    (["pseudowire p", f"remote-aii {TARGET}"], "different AIIs"),
    (["pseudowire p", "agi 65000"], "reads like 65000:100"),
    (["pseudowire p", "agi 70000:70000"], "16 bits"),
])
def test_refused_configuration(r, circuit, lines, cause):
    circuit(TARGET, SOURCE)
    assert cause in r.refusal("ldp-extensions", "pseudowire-routing", *lines)
