# SPDX-License-Identifier: GPL-2.0-or-later
"""Those tests of sim/test_cr_peer.py's subject that need the real daemons."""

import subprocess
import time

import pytest

from .kit import cr, wait, wire
from .kit.notifications import Notifications
from .kit.scopes import connected
from .kit.testbed import testbed
from .kit.wire import CR_FEC, MAPPING, NOTIFICATION, RELEASE, REQUEST, WITHDRAW, message, octets
from .scripts.cr import B, C, CONFIG, FAR, R, established, summary

pytestmark = [pytest.mark.ldpd]


@pytest.fixture(scope="module")
def bed():
    with testbed(__name__, CONFIG) as (router, peers):
        wait.until(lambda: router.bindings("198.51.100.0/24"), "the static route")
        yield router, peers


@pytest.fixture
def r(bed):
    """Peer a is upstream. The link to b has 1000 bytes a second to reserve."""
    router, peers = bed
    with connected(peers):
        yield router
    wait.equal(lambda: summary(router), (0, []), 10)


# The state machine


def test_egress_answers(r, a):
    a.send(cr.request([R], id=5))
    mapping = a.expect(MAPPING)
    assert mapping.body == octets(CR_FEC, wire.label(mapping.label), "0600 0004 00000005", cr.lspid())
    assert r.yang_state("/cr-ldp")["cr-ldp"]["segment"][0]["role"] == "egress"


# Admission


def test_lowering_the_limit_preempts(r, a, b):
    established(a, b, cr.traffic(900))
    r.configure("interface to-b", "link-params", "max-rsv-bw 800")
    try:
        assert a.expect(WITHDRAW).status == cr.PREEMPTED
    finally:
        r.configure("interface to-b", "link-params", "max-rsv-bw 1000")


def test_follows_a_renumbered_link(r, a, b):
    def gateway():
        return r.row("cr-lsps", "segment")["nexthop"][0]["address"]

    established(a, b)
    old, new = b.udp, "10.1.2.99"
    b.host.ip(f"address add {new}/24 dev to-r")
    b.exchange(wire.addresses(new), wire.addresses(b.address, kind=wire.ADDRESS_WITHDRAW))
    assert gateway() == b.address
    with b.hello_socket(new) as udp:
        b.hold_time = 3
        b.hello()
        b.hold_time, b.udp = 0xFFFF, udp
        b.hello()
        try:
            wait.equal(gateway, new)
        finally:
            b.udp = old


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


def tshark_fields(tmp_path, found, *fields):
    data = wire.pdu(R, message(found.kind, found.body, id=found.id))
    (tmp_path / "hex").write_text("0000 " + data.hex(" ") + "\n")
    subprocess.run(["text2pcap", "-q", "-T", "646,646", tmp_path / "hex", tmp_path / "pcap"], check=True)
    options = [word for field in fields for word in ("-e", f"ldp.msg.tlv.{field}")]
    return subprocess.check_output(["tshark", "-r", tmp_path / "pcap", "-T", "fields", *options], text=True).split()


def test_tshark_agrees(r, a, b, lsp, tmp_path):
    request = b.expect(REQUEST)
    fields = "lspid.actflg lspid.lsrid generic.label set_prio hold_prio resource_class route_pinning cdr hc.value"
    seen = tshark_fields(tmp_path, request, *fields.split())
    assert seen == ["0x0000", R, "1000", "3", "2", "0x00000001", "1", "500", "1"]
    a.send(cr.request([B]))
    seen = tshark_fields(tmp_path, a.expect(NOTIFICATION), "status.data", "status.ebit", "status.fbit", "lspid.locallspid")
    assert seen == ["0x04000004", "0", "1", "0x0007"]
    a.send(cr.request([R], id=5))
    mapping = a.expect(MAPPING)
    seen = tshark_fields(tmp_path, mapping, "generic.label", "lbl_req_msg_id", "lspid.lsrid")
    assert seen == [str(mapping.label), "0x00000005", cr.INGRESS]


def test_originator_shows_the_error_and_keeps_trying(r, b, lsp):
    for _ in range(3):
        b.send(cr.refusal(b.expect(REQUEST), cr.LABEL_NOT_AVAILABLE))
    wait.until(lambda: "Label Value Not Available" in r.vty("show mpls ldp cr-lsps"), "the error")
    with Notifications(r) as events:
        b.send(cr.mapping(b.expect(REQUEST), 500))
        assert events.expect("cr-lsp-up") == {"name": "one", "path": "via-b"}
        b.send(message(WITHDRAW, CR_FEC, wire.label(500), wire.status(cr.PREEMPTED, header=0xC300)))
        assert "Preempted" in events.expect("cr-lsp-down")["reason"]
    b.expect(REQUEST)


def test_originator_backs_off_and_never_gives_up(r, b, lsp):
    """A slow machine only makes a wait longer, so each has a floor and no ceiling."""
    request = b.expect(REQUEST)
    for floor in (0.375, 0.75, 1.5):
        start = time.monotonic()
        b.send(cr.refusal(request, cr.NO_RESOURCE))
        request = b.expect(REQUEST, 30)
        assert time.monotonic() - start >= floor
    (state,) = r.yang_state("/cr-ldp")["cr-ldp"]["lsp"]
    assert state["attempts"] >= 4 and "Resource Unavailable" in state["last-error"]


@pytest.mark.parametrize("command", [
    ["clear mpls ldp cr-lsp one"],
    ["clear mpls ldp cr-lsp"],
    ["configure terminal", 'mgmt rpc /frr-ldp-ext:resignal-cr-lsp {"frr-ldp-ext:resignal-cr-lsp":{"name":"one"}}'],
])
def test_signal_again(r, b, lsp, command):
    b.exchange(cr.mapping(b.expect(REQUEST), 500))
    assert r.vtysh(*command)[0] == 0
    b.send(cr.mapping(b.expect(REQUEST), 501))
    assert b.expect(RELEASE).label == 500
    assert "no LSP of that name" in r.vtysh("clear mpls ldp cr-lsp two")[1]
