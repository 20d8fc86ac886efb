# SPDX-License-Identifier: GPL-2.0-or-later
"""LSP ping and VCCV against messages written from RFC 8029's figures, as another vendor's router sends them."""

import contextlib
import json
import socket
import struct
from dataclasses import dataclass

import pytest

from .kit import dissect, echo, probe, pw, wait, wire
from .kit.config import extensions
from .kit.echo import BY_CHANNEL, BY_UDP, ROUTER_ALERT, tlv
from .kit.scopes import connected
from .kit.testbed import testbed
from .kit.wire import octets
from .kit.zapi import Daemon

pytestmark = [pytest.mark.ldpd]

FAR, PORT = "192.0.2.1", 5503
ROUTER, PEER, PEER_ADDRESS = "10.0.0.1", "10.0.0.2", "10.1.1.2"
# The control channels of RFC 5085, as bits of the VCCV parameter
WORD, ALERT, TTL = 1, 2, 4


@dataclass
class Pseudowire:
    """It ends at the router and at peer a, which signals these channels. `label` is the router's."""

    fec: int
    number: int
    channels: int
    label: int = 0

    def __str__(self):
        return f"{self.fec}-" + ("word" if self.word else "alert" if self.alert else "ttl")

    @property
    def word(self):
        return bool(self.channels & WORD)

    @property
    def alert(self):
        return self.channels & (WORD | ALERT) == ALERT

    @property
    def target(self):
        return f"{'l2vpn-' * (self.fec == 128)}pseudowire pw{self.number}"

    @property
    def aiis(self):
        return f"65000:{PEER}:{self.number}", f"65000:{ROUTER}:{self.number}"

    @property
    def peers_labels(self):
        return [ROUTER_ALERT] * self.alert + [700 + self.number]

    def configure(self, router):
        name = f"pw{self.number}"
        if self.fec == 129:
            router.ip(f"link add {name} up type dummy")
            router.extensions("pseudowire-routing", f"pseudowire {name}", f"remote-aii {self.aiis[0]}",
                              f"local-aii {self.aiis[1]}", f"interface {name}", *["control-word"] * self.word)
            return []
        router.ip(f"link add br{name} up type bridge", f"link add {name} up master br{name} type dummy")
        return [f"l2vpn {name} type vpls", f"bridge br{name}", f"member pseudowire {name}",
                *["control-word exclude"] * (not self.word), f"pw-id {self.number}", f"neighbor lsr-id {PEER}", "exit", "exit"]

    def signal(self, peer):
        parameters = octets("0104 05dc 0c04", bytes([self.channels, 2]))
        if self.fec == 129:
            peer.send(pw.mapping(pw.element(*self.aiis, self.word), 700 + self.number,
                                 usual=(wire.tlv(pw.PARAMETERS, parameters), pw.status(0))))
            self.label = peer.label_for(pw.element(*self.aiis[::-1], self.word))
            return
        element = struct.pack("!BHBII", 0x80, self.word << 15 | 5, 12, 0, self.number)
        peer.send(pw.mapping(element + parameters, 700 + self.number, usual=[pw.status(0)]))
        (self.label,) = wait.until(lambda: [label for key, label in dict(peer.labels).items() if key[:12] == element], "a label")

    def sub_tlv(self, number=None, kind=5, agi="0100", ends=(PEER_ADDRESS, ROUTER)):
        head = octets(*map(wire.packed, ends))
        if self.fec == 128:
            return tlv(10, head, struct.pack("!IH", number or self.number, kind))
        aiis = Pseudowire(129, number or self.number, 0).aiis
        return tlv(11, head, struct.pack("!H", kind), agi, *(octets("020c", pw.aii(each)) for each in aiis))

    def head(self, channel="10000021"):
        """What the peer puts before an IP packet in the control channel"""
        labels = echo.stack(*[(ROUTER_ALERT, 255)] * self.alert, (self.label, 1 if self.channels == TTL else 255))
        return labels + octets(channel) * self.word


PSEUDOWIRES = [Pseudowire(fec, fec % 128 * 3 + number, channels)
               for fec in (128, 129) for number, channels in enumerate((WORD | ALERT | TTL, ALERT | TTL, TTL), 1)]
WITH_WORD = PSEUDOWIRES[::3]


@pytest.fixture(scope="module")
def bed():
    """FAR is behind b, whose label is 1001."""
    config = extensions("lsp-ping", "exit", "pseudowire-routing", "l2vpn-data-plane", "exit")
    with testbed(__name__, config, peers="ab") as (router, peers):
        router.configure(f"ip route {PEER}/32 {PEER_ADDRESS}", *(line for each in PSEUDOWIRES for line in each.configure(router)))
        with connected(peers), Daemon(router) as igp:
            igp.add([FAR], peers[1].address)
            peers[1].send(wire.mapping(f"{FAR}/32", 1001))
            peers[0].send(wire.mapping(f"{PEER}/32", wire.IMPLICIT_NULL))
            label = peers[0].label_for(f"{FAR}/32")
            for each in PSEUDOWIRES:
                each.signal(peers[0])
            wait.equal(lambda: {label, *(each.label for each in PSEUDOWIRES)} - set(router.kernel_labels()), set(), 20)
            yield router, peers[0], peers[1], label


def fecs(*addresses):
    return tlv(1, *(tlv(1, wire.packed(address), "20") for address in addresses))


def mapping(address, label, kind=20, flags=0, interface=None, more=b""):
    head = octets("05dc 01", bytes([flags]), wire.packed(address), wire.packed(interface or address))
    labels = struct.pack("!I", label << 12 | 0x103)
    if kind != 20:
        return tlv(kind, head, "00 00 0000", labels)
    return tlv(kind, head, struct.pack("!I", 8 + len(more)), tlv(2, labels), more)


def exchange(bed, head, tlvs, flags=1, mode=BY_UDP, to="127.0.0.1", alert=True):
    """Returns the reply, or None. A good request follows by the same socket of the router's, and ends the wait."""
    router, a, _, label = bed
    source = a.address6 if ":" in to else a.address
    follower = (echo.stack((label, 1)) if head else b"", "::ffff:127.0.0.1" if ":" in to else "127.0.0.1")
    with echo.tap(a) as tap:
        tap.send(head, echo.datagram(source, to, (PORT, echo.PORT), echo.request(1, tlvs, flags, mode), alert=alert))
        tap.send(follower[0], echo.datagram(source, follower[1], (PORT, echo.PORT), echo.request(2, fecs(router.id))))
        reply = tap.hear()
        assert reply and (reply.message[15] == 2 or tap.hear())
    assert (reply.source, reply.ports) == (router.id6 if ":" in to else router.id, (echo.PORT, PORT))
    return reply if reply.message[15] == 1 else None


def ask(bed, tlvs, label=None, ttl=1, **options):
    reply = exchange(bed, echo.stack((label, ttl)) if label else b"", tlvs, **options)
    return reply and reply.message


def codes(reply):
    return reply[6], reply[7]


@contextlib.contextmanager
def probing(bed, peer, command):
    """Gives the peer's tap, and a function that waits for the command's result."""
    with echo.tap(peer) as tap, probe.started(bed[0], f"{command} json") as stream:
        yield tap, lambda: json.loads(stream.makefile("rb").read()[:-2])


def answer(tap, request, message, head=b"", to=None, port=None):
    ports = echo.PORT, port or request.ports[0]
    tap.send(head, echo.datagram(PEER, to or request.source, ports, message, ttl=255))


def test_at_the_egress(bed):
    assert codes(ask(bed, fecs(bed[0].id))) == (3, 1)
    assert codes(ask(bed, fecs("198.51.100.1"))) == (4, 1)
    assert codes(ask(bed, fecs(FAR))) == (10, 1)
    assert codes(ask(bed, fecs(bed[0].id), mode=3)) == (3, 1)


@pytest.mark.parametrize("kind", [20, 2], ids=["detailed", "deprecated"])
def test_in_transit_against_literal_bytes(bed, kind):
    _, a, b, label = bed
    reply = ask(bed, fecs(FAR) + mapping(a.port.far.address, label, kind), label)
    assert codes(reply) == (8, 1) and reply[32:] == mapping(b.address, 1001, kind)
    frame = bytes(12) + octets("0800 4500", struct.pack("!H", 28 + len(reply)), "00000000 4011 0000 0a000001 0a000002 0daf 157f")
    found = dissect.frame_fields([frame + struct.pack("!HH", 8 + len(reply), 0) + reply], ["mpls_echo.return_code", "_ws.expert"])
    assert found == [["8", ""]]


def test_faults_in_transit(bed):
    router, a, _, label = bed
    assert codes(ask(bed, fecs(FAR), 9999)) == (11, 1)
    assert codes(ask(bed, fecs(router.id), label)) == (10, 1)
    assert codes(ask(bed, fecs("198.51.100.1"), label)) == (4, 1)
    assert codes(ask(bed, fecs(FAR) + mapping("127.0.0.1", label), label)) == (6, 1)
    for wrong in (mapping("10.9.9.9", label), mapping(a.port.far.address, label + 1)):
        reply = ask(bed, fecs(FAR) + wrong, label)
        assert codes(reply)[0] == 5
        assert reply[32:] == tlv(7, "01000000", wire.packed(a.port.far.address) * 2, struct.pack("!I", label << 12 | 0x101))


def test_bad_and_unknown_tlvs(bed):
    own = fecs(bed[0].id)
    assert codes(ask(bed, b"")) == codes(ask(bed, own + octets("0003 0010 01"))) == (1, 0)
    reply = ask(bed, own + tlv(99, "01020304"))
    assert codes(reply) == (2, 0) and reply[32:] == tlv(9, tlv(99, "01020304"))
    assert codes(ask(bed, own + tlv(0x8063, "01"))) == (3, 1)
    assert ask(bed, own + tlv(3, "02aabbcc"))[32:] == tlv(3, "02aabbcc") and not ask(bed, own + tlv(3, "01aabbcc"))[32:]


def test_what_is_not_answered(bed):
    assert not ask(bed, fecs(bed[0].id), mode=1)
    assert not ask(bed, fecs(FAR), bed[3], ttl=2)


def test_no_router_alert_is_sent_or_needed(bed):
    """RFC 9570 has also retired the reply mode that asked for it."""
    for to in ("127.0.0.1", "::ffff:127.0.0.1"):
        for alert in (False, True):
            reply = exchange(bed, b"", fecs(ROUTER), mode=3, to=to, alert=alert)
            assert (reply.codes, reply.ttl, reply.has_options) == ((3, 1), 255, False)
    for source in (ROUTER, bed[0].id6):
        with probing(bed, bed[2], f"ping mpls ldp {FAR}/32 count 1 source {source}") as (tap, _):
            request = tap.hear()
        assert (request.source, request.ttl, request.has_options) == (source, 1, False)


@pytest.mark.parametrize("alert", [False, True])
def test_a_request_to_the_ipv6_loopback_address(bed, alert):
    assert codes(ask(bed, fecs(ROUTER), to="::1", alert=alert)) == (3, 1)
    assert codes(ask(bed, fecs(FAR), bed[3], to="::1", alert=alert)) == (8, 1)


def test_a_request_to_any_other_address_is_not_answered(bed):
    assert not ask(bed, fecs(FAR), bed[3], to=FAR)


def test_unknown_sub_tlvs(bed):
    """RFC 9041 gives them the ranges of TLVs. Type 4 is RFC 8611's question about bundles."""
    _, a, _, label = bed
    far = tlv(1, wire.packed(FAR), "20")
    for unknown in (mapping(a.port.far.address, label, more=tlv(99, "01020304")), tlv(4, "00000000")):
        reply = ask(bed, fecs(FAR) + unknown, label)
        assert codes(reply) == (2, 0) and reply[32:] == tlv(9, unknown)
    assert codes(ask(bed, fecs(FAR) + mapping(a.port.far.address, label, more=tlv(0x8063, "01")), label)) == (8, 1)
    assert codes(ask(bed, tlv(1, far, tlv(0x8063, "01")), label)) == (8, 1)
    assert codes(ask(bed, tlv(1, far, tlv(99, "01")), label)) == codes(ask(bed, tlv(1, tlv(0x8063, "01")), label)) == (2, 0)


def test_a_pad_is_copied_with_its_alignment_and_after_an_error(bed):
    assert ask(bed, fecs(ROUTER) + tlv(3, "02aa"))[32:] == tlv(3, "02aa")
    assert ask(bed, fecs(ROUTER) + tlv(99) + tlv(3, "02aa"))[32:] == tlv(9, tlv(99)) + tlv(3, "02aa")


def test_each_part_of_a_mapping_is_checked(bed):
    router, a, _, label = bed
    link = a.port.far.address
    assert codes(ask(bed, fecs(FAR) + mapping(router.id, label, interface=link), label)) == (8, 1)
    assert codes(ask(bed, fecs(FAR) + mapping("10.9.9.9", label, interface=link), label)) == (5, 1)
    assert codes(ask(bed, fecs(FAR) + mapping("127.0.0.1", label + 1), label)) == (5, 1)
    assert codes(ask(bed, fecs(FAR) + mapping("224.0.0.2", label + 1), label)) == (8, 1)


def test_an_unnumbered_link_is_reported_by_router_id_and_index(bed):
    router, a = bed[:2]
    router.ip("link add bare up type veth peer name wire", "link set wire up", "address add 192.0.2.77/32 dev bare")
    try:
        router.sysctl("net.mpls.conf.bare.input", 1)
        a.label_for("192.0.2.77/32")
        (link,) = router.ip_json("link show bare")
        request = echo.request(1, fecs(ROUTER) + mapping("224.0.0.2", 3, flags=2))
        with echo.tap(a) as tap, router.socket(socket.AF_PACKET, socket.SOCK_RAW) as sender:
            packet = echo.datagram(a.address, "127.0.0.1", (PORT, echo.PORT), request)
            sender.sendto(octets(link["address"].replace(":", "") * 2, "0800", packet), ("wire", 0))
            assert tap.hear().tlvs == tlv(7, "02000000", wire.packed(ROUTER), struct.pack("!I", link["ifindex"]))
    finally:
        router.ip("link delete bare")


def test_a_nil_fec_hides_the_stack_only_from_its_top(bed):
    nil, other = tlv(16, "00000000"), tlv(1, wire.packed("198.51.100.1"), "20")
    assert codes(ask(bed, tlv(1, nil, other), bed[3])) == (8, 1)
    assert codes(ask(bed, tlv(1, other, nil), bed[3])) == (10, 1)


def test_a_trace_heeds_changes_of_the_fec_stack(bed):
    """b sends the LSP into a tunnel, and then says that the FEC ends there."""
    push, pop = tlv(3, "01 00 08 00", tlv(16, "00000000")), tlv(3, "02 00 00 00")
    with probing(bed, bed[2], f"traceroute mpls ldp {FAR}/32") as (tap, result):
        request = tap.hear()
        answer(tap, request, request.reply(8, mapping("10.9.9.9", 2002, more=push)))
        request = tap.hear()
        assert request.tlvs.startswith(tlv(1, tlv(16, "00000000")))
        answer(tap, request, request.reply(3))
        assert result()["success"]
    with probing(bed, bed[2], f"traceroute mpls ldp {FAR}/32") as (tap, result):
        request = tap.hear()
        answer(tap, request, request.reply(15, mapping("10.9.9.9", 3, more=pop)))
        assert [row.get("returnCode") for row in result()["probe"]] == [3]


def test_a_trace_asks_for_no_validation_after_a_silent_hop(bed):
    with probing(bed, bed[2], f"traceroute mpls ldp {FAR}/32") as (tap, _):
        assert [tap.hear().message[3] for _ in range(2)] == [1, 0]


# Pseudowires


def ask_along(bed, pseudowire, *sub_tlvs, more=b"", mode=BY_CHANNEL, **options):
    return exchange(bed, pseudowire.head(), tlv(1, *sub_tlvs) + more, mode=mode, **options)


@pytest.mark.parametrize("pseudowire", PSEUDOWIRES, ids=str)
def test_a_reply_along_a_pseudowire_has_the_standard_form(bed, pseudowire):
    reply = ask_along(bed, pseudowire, pseudowire.sub_tlv(), more=tlv(10, "b8000000"))
    assert (reply.codes, reply.labels, reply.channel) == ((3, 1), pseudowire.peers_labels, pseudowire.word)
    assert (reply.destination, reply.ttl, reply.tos, reply.has_options, reply.tlvs) == (PEER_ADDRESS, 255, 0xB8, False, b"")
    reply = ask_along(bed, pseudowire, pseudowire.sub_tlv(), mode=BY_UDP)
    assert (reply.codes, reply.labels) == ((3, 1), [])


@pytest.mark.parametrize("pseudowire", WITH_WORD, ids=str)
def test_the_channel_header_by_ipv6_and_with_reserved_bits(bed, pseudowire):
    reply = exchange(bed, pseudowire.head("10ff0057"), tlv(1, pseudowire.sub_tlv()), mode=BY_CHANNEL, to="::1")
    assert (reply.codes, reply.channel, reply.destination, reply.ttl) == ((3, 1), True, bed[1].address6, 255)


@pytest.mark.parametrize("pseudowire", PSEUDOWIRES, ids=str)
def test_a_standard_reply_along_a_pseudowire_is_heard(bed, pseudowire):
    """The first two replies are for another port and another router. Some makes reply to 127.0.0.1."""
    with probing(bed, bed[1], f"ping mpls {pseudowire.target} count 2") as (tap, result):
        for to in (ROUTER, "127.0.0.1"):
            request = tap.hear()
            assert (request.labels, request.channel) == (pseudowire.peers_labels, pseudowire.word)
            assert request.message[5] == BY_CHANNEL
            answer(tap, request, request.reply(4), pseudowire.head(), port=request.ports[0] ^ 1)
            answer(tap, request, request.reply(4), pseudowire.head(), to=FAR)
            answer(tap, request, request.reply(3, tlv(99)), pseudowire.head(), to=to)
        assert [(row.get("responder"), row.get("returnCode")) for row in result()["probe"]] == [(PEER, 3)] * 2


@pytest.mark.parametrize("pseudowire", WITH_WORD, ids=str)
@pytest.mark.parametrize("command", ["ping mpls {} count 1", "traceroute mpls {}"], ids=["ping", "traceroute"])
def test_the_reply_mode_can_be_chosen(bed, pseudowire, command):
    for name, mode, head in (("udp", BY_UDP, b""), ("channel", BY_CHANNEL, pseudowire.head())):
        with probing(bed, bed[1], f"{command.format(pseudowire.target)} reply-mode {name}") as (tap, result):
            request = tap.hear()
            answer(tap, request, request.reply(3), head)
            assert request.message[5] == mode and result()["success"]


@pytest.mark.parametrize("pseudowire", PSEUDOWIRES, ids=str)
def test_a_crossed_pseudowire_is_answered_by_its_label(bed, pseudowire):
    cases = [(other.sub_tlv(), (10, 1)) for other in PSEUDOWIRES if other is not pseudowire]
    cases += [(pseudowire.sub_tlv(number=99), (4, 1)), (tlv(8, bytes(14)), (4, 1)), (tlv(99), (2, 0)), (tlv(10, "00"), (1, 0))]
    for sub_tlv, expected in cases:
        reply = ask_along(bed, pseudowire, sub_tlv)
        assert reply and (reply.codes, reply.labels) == (expected, pseudowire.peers_labels), sub_tlv.hex()
    reply = ask_along(bed, pseudowire, cases[0][0], more=mapping("224.0.0.2", 0), mode=BY_UDP)
    assert (reply.codes, reply.tlvs) == ((10, 1), b"")


def test_a_pseudowires_fec_must_match_exactly(bed):
    old, new = WITH_WORD
    wrong = [(old, {"kind": 4}), (old, {"ends": (ROUTER, PEER_ADDRESS)}), (old, {"ends": (PEER_ADDRESS, FAR)}),
             (old, {"ends": (bed[2].id, ROUTER)}), (new, {"kind": 4}), (new, {"agi": "0108 0000fde800000001"})]
    for pseudowire, fields in wrong:
        assert ask_along(bed, pseudowire, pseudowire.sub_tlv(**fields), mode=BY_UDP).codes == (4, 1), fields
    assert ask_along(bed, old, old.sub_tlv(ends=(PEER, ROUTER))).codes == (3, 1)
    assert ask_along(bed, new, new.sub_tlv(agi="0000")).codes == (3, 1)


def test_the_deprecated_fec_128(bed):
    for number, code in ((1, 3), (2, 10), (99, 4)):
        assert ask_along(bed, PSEUDOWIRES[0], tlv(9, wire.packed(ROUTER), struct.pack("!IH", number, 5))).codes == (code, 1)


def test_a_pseudowires_request_that_expires_in_its_tunnel(bed):
    """It is answered only if it names the tunnel too."""
    head, inner = echo.stack((bed[3], 1), (900, 2)), PSEUDOWIRES[0].sub_tlv(number=99)
    assert not exchange(bed, head, tlv(1, inner))
    assert exchange(bed, head, tlv(1, tlv(1, wire.packed(FAR), "20"), inner)).codes == (8, 2)


def test_a_trace_takes_the_next_segments_fec_from_an_s_pe_and_stops_at_silence(bed):
    pseudowire = PSEUDOWIRES[0]
    onward = tlv(1, pseudowire.sub_tlv(number=55, ends=(PEER, FAR)))
    with probing(bed, bed[1], f"traceroute mpls {pseudowire.target}") as (tap, result):
        request = tap.hear()
        answer(tap, request, request.reply(8, onward), pseudowire.head())
        assert tap.hear().tlvs.startswith(onward)
        assert [row.get("returnCode") for row in result()["probe"]] == [8, None]
