# SPDX-License-Identifier: GPL-2.0-or-later
"""Pseudowires that BGP routes, with frames. Beside the figure: spe3, a second home for tpe1 and tpe2."""

import signal

import pytest

from .kit import packets, wait
from .kit.scopes import configured
from .topologies.aii_bgp import FigureBgp, aii, site
from .topologies.figure_aii import targeted

pytestmark = [pytest.mark.ldpd, pytest.mark.ospfd, pytest.mark.bgpd]

FEATURE = "ldp-extensions; pseudowire-routing"


@pytest.fixture(scope="module")
def net():
    net = FigureBgp(__name__)
    net.reflect(net.spe("spe3"))
    for tpe in ("tpe1", "tpe2"):
        net.link(tpe, "spe3", cost=15)
    with net:
        net.wait_converged()
        packets.wait_ping(net.ce1, site(2))
        yield net


def routes(router, origin="bgp"):
    return {(row["prefix"], row["via"]) for row in router.show("mpls ldp pw-routes")["route"] if row["origin"] == origin}


def trace(net):
    return packets.trace(net, net.ce1, site(2), net.ce2, site(1))


def through(tpe):
    return [hop.split(":")[1] for hop in tpe.row("pseudowires", "pseudowire", name="pw1").get("path", [])]


def test_frames_cross_with_no_static_route(net):
    def given(spe, neighbor):
        return next(s["localLabel"] for s in spe.row("pseudowires", "switched")["segment"] if s["neighbor"] == neighbor.id)

    packets.wait_trace(net, net.ce1, site(2), net.ce2, source=site(1), expected=lambda: [
        ("tpe1", []),
        ("spe1", [given(net.spe1, net.tpe1)]),
        ("p", [net.p.local_label(f"{net.spe2.id}/32"), given(net.spe2, net.spe1)]),
        ("spe2", [given(net.spe2, net.spe1)]),
        ("tpe2", [net.tpe2.row("pseudowires", "pseudowire")["localLabel"]]),
        ("ce2", []),
    ])
    wait.equal(lambda: routes(net.spe3), {(f"{aii(1)}/64", net.spe1.id), (f"{aii(2)}/64", net.spe2.id)})
    assert not any(routes(router, "static") for router in net.routers)
    assert net.spe3.sessions() == {net.p.id, net.tpe1.id, net.tpe2.id}


def test_a_third_t_pe_touches_no_s_pe(net):
    core = [net.spe1, net.p, net.spe2, net.spe3]
    before = [router.running() for router in core]
    packets.wait_ping(net.ce1, net.add_third())
    assert [router.running() for router in core] == before


def test_a_restart_of_bgpd_loses_no_frame(net):
    before, known = trace(net), routes(net.spe2)
    with packets.Stream(net.ce1, site(2), net.ce2, site(1), interval=0.05) as stream:
        for router in (net.spe2, net.p):
            router.stop("bgpd", signal.SIGKILL)
            wait.equal(lambda: routes(net.spe2), set())
            stream.wait_sent(10)
            router.start("bgpd")
            wait.equal(lambda: routes(net.spe2), known)
        wait.until(lambda: (f"{aii(2)}/64", net.spe2.id) in routes(net.spe1), "spe2's routes")
    assert stream.lost == 0 and trace(net) == before


def test_a_restart_of_ldpd(net):
    known = routes(net.spe1), routes(net.spe2)
    net.spe1.stop("ldpd", signal.SIGKILL)
    wait.equal(lambda: routes(net.spe2), set())
    net.spe1.start("ldpd")
    wait.equal(lambda: (routes(net.spe1), routes(net.spe2)), known)
    packets.wait_ping(net.ce1, site(2))


@pytest.mark.parametrize("homed, failing, other", [("tpe1", "spe1", "spe2"), ("tpe2", "spe2", "spe1")], ids=["passive", "active"])
def test_failover_of_a_dual_homed_t_pe(net, homed, failing, other):
    """The S-PE is cut off without a word, and its sessions would last for minutes: only the IGP knows."""
    tpe, spe = net.nodes[homed], net.nodes[failing]
    for router in (net.tpe1, net.tpe2, net.spe1, net.spe2):
        router.configure("mpls ldp", "address-family ipv4", "discovery targeted-hello holdtime 600")
    wait.equal(lambda: through(tpe), [spe.id, net.nodes[other].id])
    with configured(tpe, "mpls ldp; address-family ipv4", f"neighbor {net.spe3.id} targeted"):
        wait.until(lambda: (f"{aii(homed[3:])}/64", net.spe3.id) in routes(net.nodes[other]), "the second home")
        assert failing in packets.path(trace(net))
        spe.set_links("down")
        wait.until(lambda: {failing, "spe3"} & set(packets.path(trace(net)) or ()) == {"spe3"}, "frames through spe3", 90)
        assert through(tpe) == [net.spe3.id, net.nodes[other].id]
        spe.set_links("up")
        net.wait_converged()
    net.spe3.vty("clear mpls ldp neighbor")
    wait.until(lambda: failing in (packets.path(trace(net)) or ()), "frames through the first S-PE again", 120)
    for router in (net.tpe1, net.tpe2, net.spe1, net.spe2):
        router.configure(targeted())


def test_a_session_goes_after_its_last_pseudowire(net):
    assert net.spe2.id in net.spe1.sessions()
    net.tpe2.extensions("pseudowire-routing", "no pseudowire pw1")
    net.tpe3.extensions("pseudowire-routing", "no pseudowire pw2")
    wait.until(lambda: net.spe2.id not in net.spe1.sessions(), "the session to go", 90)
    wait.until(lambda: "no session yet" in net.spe2.row("pw-routes", "route", origin="bgp").get("reason", ""), "the reason")
