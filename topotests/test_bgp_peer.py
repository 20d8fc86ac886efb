# SPDX-License-Identifier: GPL-2.0-or-later
"""RFC 7267, 4.1.3: an S-PE between a scripted BGP speaker, a scripted T-PE "a" and a scripted S-PE "b"."""

import signal

import pytest

from .kit import bgp, pw, wait, wire
from .kit.net import Net
from .kit.peer import Peer
from .kit.scopes import configured
from .topologies import aii_bgp
from .topologies.figure_aii import routing, targeted

pytestmark = [pytest.mark.ldpd, pytest.mark.bgpd]

FEATURE = "ldp-extensions; pseudowire-routing"
NEAR, FAR = "65000:192.0.2.1/64", "65000:192.0.2.2/64"
FEC = pw.element("65000:192.0.2.1:7", "65000:192.0.2.2:7")
B, SILENT, SILENT6 = "10.1.2.3", "10.1.3.4", "2001:db8:1:3::4"


@pytest.fixture(scope="module")
def bed():
    net = Net(__name__, ipv6=True, forwarding=False)
    router = net.router("r", daemons=("staticd", "ldpd", "bgpd"))
    for host in ("a", "b", "speaker"):
        net.link("r", net.host(host).name, ldp=host == "b")
    router.config = targeted() + aii_bgp.ACCEPT + aii_bgp.bgp(router, 65000, (SILENT, 65000))
    router.config += f"router bgp 65000\n no neighbor {SILENT} update-source\n neighbor {SILENT} passive\nexit\n"
    router.config += routing("switching-point 65000:10.0.0.1", "advertise default", "bgp rd 65000:1")
    with net:
        peers = Peer(net.a, targeted=True), Peer(net.b), bgp.Speaker(net.speaker)
        try:
            yield router, peers
        finally:
            for peer in peers[:2]:
                peer.stop()


@pytest.fixture
def r(bed):
    router, (a, b, speaker) = bed
    for peer in (a, b):
        peer.connect(wire.AII_CAPABILITY)
    speaker.connect()
    wait.equal(lambda: state(router)["bgpStatus"], "exchanging routes")
    yield router
    for peer in bed[1]:
        peer.close()
    wait.equal(lambda: (paths(router), state(router)["route"], state(router)["exported"]), ([], [], []))


@pytest.fixture
def speaker(c):
    return c


def state(r):
    return r.show("mpls ldp pw-routes")


def paths(r):
    return r.show("bgp l2vpn mspw", "bgpd")["routes"]


def own(r):
    return sorted(row["prefix"] for row in paths(r) if row["from"] == "local")


def imported(r):
    return [(row["prefix"], row["via"]) for row in state(r)["route"] if row["origin"] == "bgp"]


def sent(speaker, *parts):
    return wait.until(lambda: [whole for whole in speaker.received(bgp.UPDATE) if wire.octets(*parts) in whole], "the UPDATE")[0]


def test_the_update_is_that_of_figure_4(r, a, speaker):
    a.send(pw.addresses("65000:192.0.2.1:7/96"))
    nlri = "a0  0000 fde8 00000001  0000fde8  c0000201  00000007"
    assert sent(speaker, nlri) == wire.octets(
        "ff" * 16, "0048 02  0000  0031",
        "900e 001e  0019 06  04 0a000001  00", nlri,
        "400101 00  50020000  400504 00000064",
    )
    a.send(pw.addresses("65000:192.0.2.1:7/96", kind=wire.ADDRESS_WITHDRAW))
    assert sent(speaker, "900f 0018") == wire.octets("ff" * 16, "0033 02  0000  001c  900f 0018  0019 06", nlri)


@pytest.mark.parametrize("prefix, nlri", [
    ("65000:0.0.0.0/32", "60  0000fde800000001  0000fde8"),
    ("65000:192.0.0.0/41", "69  0000fde800000001  0000fde8  c000"),
    (NEAR, "80  0000fde800000001  0000fde8  c0000201"),
])
def test_prefixes_in_both_directions(r, a, speaker, prefix, nlri):
    a.send(pw.addresses(prefix))
    sent(speaker, "0a000001 00", nlri, "400101")
    speaker.send(bgp.reach(B, nlri.replace("fde800000001", "fde800000002")))
    wait.equal(lambda: imported(r), [(prefix, B)])
    assert r.row("pw-routes", "route", origin="bgp")["rd"] == "65000:2"


@pytest.mark.parametrize("next_hop", [B, SILENT6])
def test_announced_changed_and_withdrawn(r, speaker, next_hop):
    speaker.send(bgp.reach(SILENT, bgp.nlri(FAR), bgp.nlri("default")))
    wait.equal(lambda: imported(r), [("default", SILENT), (FAR, SILENT)])
    speaker.send(bgp.reach(next_hop, bgp.nlri(FAR)), bgp.unreach(bgp.nlri("default")))
    wait.equal(lambda: imported(r), [(FAR, next_hop)])
    assert r.yang_state("/pseudowire-routing")["pseudowire-routing"]["route"][0]["via"] == next_hop
    assert own(r) == [] and next_hop in r.vtysh("show bgp l2vpn mspw")[1]


def test_a_link_local_address_after_the_next_hop(r, speaker):
    both = wire.packed(SILENT6) + wire.packed("fe80::1")
    speaker.send(bgp.update(bgp.attribute(14, bgp.FAMILY, "20", both, "00", bgp.nlri(FAR)), bgp.USUAL))
    wait.equal(lambda: imported(r), [(FAR, SILENT6)])


def test_a_next_hop_is_tracked(r, speaker):
    speaker.send(bgp.reach("198.51.100.1", bgp.nlri(FAR)))
    wait.equal(lambda: [row["valid"] for row in paths(r)], [False])
    assert imported(r) == []
    with configured(r, "", f"ip route 198.51.100.1/32 {B}"):
        wait.equal(lambda: imported(r), [(FAR, "198.51.100.1")])
    wait.equal(lambda: imported(r), [])


@pytest.mark.parametrize("update", [
    *(bgp.reach(B, bgp.nlri(FAR), bytes([bits]) + bytes((bits + 7) // 8)) for bits in (1, 64, 95, 129, 159, 161)),
    bgp.reach(B, bgp.nlri(FAR)[:-1]),
    bgp.unreach(bytes([136]) + bytes(17)),
], ids=[1, 64, 95, 129, 159, 161, "short", "withdrawn"])
def test_an_invalid_length_is_a_bad_packet(r, a, speaker, update):
    speaker.send(update)
    assert wait.until(lambda: speaker.received(bgp.NOTIFICATION), "a NOTIFICATION")[0][19:21] == b"\3\x09"
    assert paths(r) == [] and not a.closed


def test_what_is_exported(r, a, b, speaker):
    """Neither the default, nor a static route that leads nowhere, nor BGP's own routes"""
    a.send(pw.addresses(NEAR))
    speaker.send(bgp.reach(SILENT, bgp.nlri(FAR)))
    lines = "advertise 1:1.1.1.1/64", f"route 2:2.2.2.2/64 via {b.id}", "route 3:3.3.3.3/64 via 192.0.2.9"
    with configured(r, FEATURE, *lines):
        wait.equal(lambda: (own(r), len(imported(r))), (["1:1.1.1.1/64", "2:2.2.2.2/64", NEAR], 1))
        b.close()
        wait.equal(lambda: own(r), ["1:1.1.1.1/64", NEAR])
    r.extensions("pseudowire-routing", "no bgp")
    wait.equal(lambda: (own(r), imported(r)), ([], []))
    r.extensions("pseudowire-routing", "bgp rd 192.0.2.1:5")
    wait.equal(lambda: ([row["rd"] for row in paths(r) if row["from"] == "local"], len(imported(r))), (["192.0.2.1:5"], 1))
    r.extensions("pseudowire-routing", "bgp rd 65000:1")


def test_a_t_pe_is_exported_though_it_speaks_bgp_and_an_s_pe_never(r, a, speaker):
    speaker.send(bgp.reach(a.address, bgp.nlri(NEAR, 2)))
    wait.equal(lambda: imported(r), [(NEAR, a.address)])
    a.send(pw.addresses(NEAR))
    wait.equal(lambda: own(r), [NEAR])
    a.send(pw.addresses("default"))
    wait.equal(lambda: own(r), [])
    a.send(pw.addresses("default", kind=wire.ADDRESS_WITHDRAW))
    wait.equal(lambda: own(r), [NEAR])
    a.send(pw.mapping(FEC, 100, pw.switching_point(a.address, "65000:10.0.0.2")))
    wait.equal(lambda: own(r), [])


def test_an_aggregate_that_leads_back_is_no_loop(r, b, speaker):
    speaker.send(bgp.reach(B, bgp.nlri("65000:192.0.2.0/56")))
    wait.until(lambda: imported(r), "the route")
    b.send(pw.mapping(FEC, 100))
    assert b.expect(wire.RELEASE).status == pw.UNREACHABLE


def test_an_aggregate_stands_in_while_it_covers_anything(r, a):
    other = "65001:192.0.2.1/64"
    a.send(pw.addresses(NEAR, FAR, other))
    with configured(r, FEATURE, "aggregate 65000:192.0.2.0/56", "aggregate 65000:192.0.2.0/60", "aggregate 7:0.0.0.0/32"):
        wait.equal(lambda: own(r), ["65000:192.0.2.0/56", other])
        a.exchange(pw.addresses(NEAR, kind=wire.ADDRESS_WITHDRAW))
        assert r.row("pw-routes", "exported", prefix="65000:192.0.2.0/56")["contributors"] == 1
        a.send(pw.addresses(FAR, kind=wire.ADDRESS_WITHDRAW))
        wait.equal(lambda: own(r), [other])
        a.send(pw.addresses(NEAR))
    wait.equal(lambda: own(r), [NEAR, other])


def test_bgp_comes_behind_a_learned_route(r, a, b, speaker):
    speaker.send(bgp.reach(B, bgp.nlri(FAR)))
    wait.equal(lambda: imported(r), [(FAR, B)])
    a.exchange(pw.addresses(FAR))
    a.send(pw.mapping(FEC, 100))
    assert a.expect(wire.RELEASE).status == pw.LOOP
    a.send(pw.addresses(FAR, kind=wire.ADDRESS_WITHDRAW), pw.mapping(FEC, 100))
    wait.equal(lambda: [s["neighbor"] for s in r.row("pseudowires", "switched").get("segment", [])], [a.id, b.id])


def test_a_refused_mapping_is_asked_for_when_its_route_comes(r, a, speaker):
    a.send(pw.mapping(FEC, 100))
    assert a.expect(wire.RELEASE).status == pw.UNREACHABLE
    speaker.send(bgp.reach(B, bgp.nlri(FAR)))
    assert a.expect(wire.REQUEST).get(wire.FEC) == FEC


def test_a_next_hop_that_does_not_accept_the_session(r, a, speaker):
    speaker.send(bgp.reach(SILENT, bgp.nlri(FAR)))
    wait.equal(lambda: imported(r), [(FAR, SILENT)])
    assert SILENT not in r.vty("show mpls ldp discovery detail")
    assert not [m for m in a.exchange(pw.mapping(FEC, 100)) if m.kind == wire.RELEASE]
    assert SILENT in r.row("pseudowires", "switched")["reason"] and SILENT in r.vty("show mpls ldp discovery detail")
    assert a.expect(wire.RELEASE, timeout=30).status == pw.NO_RESOURCES
    assert "targeted-hello accept" in r.row("pw-routes", "route", origin="bgp")["reason"]
    wait.until(lambda: SILENT not in r.vty("show mpls ldp discovery detail"), "the Hellos to stop")


# Route refresh, its enhanced form, IPv4 unicast, and graceful restart with this family's forwarding kept
REFRESHES, IPV4, RESTARTS = ("0200", "4600"), "0104 0001 00 01", "4006 0078 0019 06 80"
FAMILY = "router bgp 65000; address-family l2vpn mspw"


def with_two_routes(r, speaker, *capabilities):
    speaker.connect(*capabilities)
    speaker.send(bgp.reach(B, bgp.nlri(NEAR), bgp.nlri(FAR)), bgp.unreach())
    wait.equal(lambda: imported(r), [(NEAR, B), (FAR, B)])


def of_neighbor(r, which):
    rows = r.show(f"bgp l2vpn mspw neighbors {SILENT} {which}", "bgpd")["routes"]
    return [(row["prefix"], row["nextHop"], row["valid"]) for row in rows]


@pytest.mark.parametrize("restarts", [(), (RESTARTS,)], ids=["plain", "graceful"])
def test_an_enhanced_refresh_purges_what_is_not_sent_again(r, speaker, restarts):
    """The rest goes with the session, since graceful restart does not cover the family."""
    with_two_routes(r, speaker, *REFRESHES, *restarts)
    speaker.send(bgp.refresh(bgp.BEGIN), bgp.reach(B, bgp.nlri(FAR), bgp.nlri("default")))
    wait.equal(lambda: imported(r), [("default", B), (NEAR, B), (FAR, B)])
    speaker.send(bgp.refresh(bgp.END))
    wait.equal(lambda: imported(r), [("default", B), (FAR, B)], 10)
    speaker.close()
    wait.equal(lambda: paths(r), [], 10)


@pytest.mark.parametrize("families", [(bgp.FAMILY, "0001 01"), ("0001 01", bgp.FAMILY)])
def test_the_refreshes_of_two_families_overlap(r, speaker, families):
    with configured(r, "router bgp 65000; address-family ipv4 unicast", f"neighbor {SILENT} activate"):
        with_two_routes(r, speaker, *REFRESHES, IPV4)
        speaker.send(*(bgp.refresh(bgp.BEGIN, family) for family in families), bgp.refresh(bgp.END, "0001 01"),
                     bgp.reach(B, bgp.nlri(FAR)), bgp.refresh(bgp.END))
        wait.equal(lambda: imported(r), [(FAR, B)], 10)


def test_a_refresh_that_never_ends_is_timed_out(r, speaker):
    with configured(r, "router bgp 65000", "bgp graceful-restart stalepath-time 1"):
        with_two_routes(r, speaker, *REFRESHES)
        speaker.send(bgp.refresh(bgp.BEGIN), bgp.reach(B, bgp.nlri(FAR)))
        wait.equal(lambda: imported(r), [(FAR, B)], 10)


def test_our_own_refresh_has_the_routes_between_its_marks(r, a, speaker):
    speaker.connect(*REFRESHES)
    a.send(pw.addresses(NEAR))
    update = sent(speaker, bgp.nlri(NEAR))
    sent(speaker, "800f03 0019 06")
    speaker.send(bgp.refresh(bgp.REQUEST))
    wait.equal(lambda: speaker.inbox[-3:], [bgp.refresh(bgp.BEGIN), update, bgp.refresh(bgp.END)], 10)


def test_soft_reconfiguration_brings_no_purged_route_back(r, speaker):
    assert "soft-reconfiguration" in r.vtysh(f"show bgp l2vpn mspw neighbors {SILENT} received-routes")[1]
    with configured(r, FAMILY, f"neighbor {SILENT} soft-reconfiguration inbound"):
        with_two_routes(r, speaker, *REFRESHES)
        speaker.send(bgp.refresh(bgp.BEGIN), bgp.reach(B, bgp.nlri(FAR)), bgp.refresh(bgp.END))
        wait.equal(lambda: imported(r), [(FAR, B)], 10)
        with configured(r, FAMILY, f"neighbor {SILENT} route-map ABSENT in"):
            wait.equal(lambda: (of_neighbor(r, "routes"), of_neighbor(r, "received-routes")), ([], [(FAR, B, False)]), 10)
        wait.equal(lambda: (of_neighbor(r, "routes"), of_neighbor(r, "received-routes")), ([(FAR, B, True)],) * 2, 10)


@pytest.mark.parametrize("words, asks, sends", [
    ("* soft", 1, 1), (f"{SILENT} soft in", 1, 0), ("65000 in", 1, 0), (f"{SILENT} out", 0, 1), ("* soft out", 0, 1),
])
def test_a_soft_clear(r, a, speaker, words, asks, sends):
    def copies():
        return len([whole for whole in speaker.received(bgp.UPDATE) if bgp.nlri(NEAR) in whole])

    speaker.connect(*REFRESHES)
    a.send(pw.addresses(NEAR))
    wait.equal(copies, 1)
    assert r.vtysh(f"clear bgp l2vpn mspw {words}") == (0, "")
    wait.equal(copies, 1 + sends, 10)
    a.send(pw.addresses(FAR))
    sent(speaker, bgp.nlri(FAR))
    assert (speaker.received(bgp.REFRESH), copies()) == ([bgp.refresh(bgp.REQUEST)] * asks, 1 + sends)


def test_a_hard_clear_and_those_that_are_refused(r, speaker):
    for words, reason in (("192.0.2.9", "not a neighbor"), ("external", "No such"), ("65001", "No such"),
                          ("peer-group none", "No such"), ("* in", "neither route refresh")):
        assert reason in r.vtysh(f"clear bgp l2vpn mspw {words}")[1]
    assert not speaker.received(bgp.NOTIFICATION)
    r.vtysh(f"clear bgp l2vpn mspw {SILENT}")
    assert wait.until(lambda: speaker.received(bgp.NOTIFICATION), "a NOTIFICATION")[0][19] == 6


def test_advertised_routes(r, a, speaker):
    speaker.send(bgp.reach(B, bgp.nlri(FAR)))
    a.send(pw.addresses(NEAR))
    wait.equal(lambda: (of_neighbor(r, "advertised-routes"), of_neighbor(r, "routes")), ([(NEAR, r.id, True)], [(FAR, B, True)]))
    assert NEAR in r.vtysh(f"show bgp l2vpn mspw neighbors {SILENT} advertised-routes")[1]
    a.send(pw.addresses(NEAR, kind=wire.ADDRESS_WITHDRAW))
    wait.equal(lambda: of_neighbor(r, "advertised-routes"), [])


@pytest.mark.parametrize("daemon", ["bgpd", "ldpd", "zebra"])
def test_a_restart_loses_no_route(r, a, speaker, daemon):
    r.extensions("pseudowire-routing", f"advertise {NEAR}")
    r.save()
    speaker.send(bgp.reach(B, bgp.nlri(FAR)))
    wait.equal(lambda: (own(r), imported(r)), ([NEAR], [(FAR, B)]))
    r.stop(daemon, signal.SIGKILL)
    if daemon == "bgpd":
        wait.equal(lambda: (state(r)["bgpStatus"], imported(r)), ("bgpd is not running", []))
    elif daemon == "ldpd":
        wait.equal(lambda: own(r), [])
    r.start(daemon)
    if daemon == "bgpd":
        speaker.connect()
        speaker.send(bgp.reach(B, bgp.nlri(FAR)))
    speaker.send(bgp.reach(B, bgp.nlri("default")))
    wait.equal(lambda: (own(r), imported(r)), ([NEAR], [("default", B), (FAR, B)]))
    r.extensions("pseudowire-routing", f"no advertise {NEAR}")


@pytest.mark.parametrize("rd", ["1", "65536:65536", "1:4294967296", "192.0.2.1:65536", "a:1"])
def test_a_bad_distinguisher_is_refused(r, rd):
    assert "route distinguisher" in r.refusal("ldp-extensions", "pseudowire-routing", f"bgp rd {rd}")
