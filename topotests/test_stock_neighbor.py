# SPDX-License-Identifier: GPL-2.0-or-later
"""
CR-LDP, AII reachability and graceful restart next to stock FRR, with packets.

    old - pe - p - far
"""

import re
import signal

import pytest

from .kit import packets, wait
from .kit.config import explicit_path, feature
from .kit.net import Net
from .topologies.aii_bgp import bgp
from .topologies.figure_aii import routing, targeted

pytestmark = [pytest.mark.ldpd, pytest.mark.ospfd]


@pytest.fixture(scope="module")
def net():
    net = Net(__name__)
    for name in ("pe", "p", "far"):
        net.router(name, feature("cr-ldp") + feature("graceful-restart"))
    net.router("old", targeted(net.pe), ("ospfd", "ldpd", "bgpd"), variant="stock")
    net.pe.daemons += ("bgpd",)
    for near, far in ((net.old, net.pe), (net.pe, net.old)):
        text = bgp(near, 65000, (far.id, 65000)) + "router bgp 65000\nno bgp network import-check\n"
        text += f"address-family ipv4 unicast\nneighbor {far.id} activate\nnetwork 203.0.113.{near.number}/32\nexit\nexit\n"
        near.config += text if near is net.pe else re.sub(r"address-family l2vpn.*?exit-address-family", "", text, flags=re.S)
    net.pe.config += targeted(net.old) + routing(f"switching-point 65000:{net.pe.id}", "advertise default")
    net.chain("old", "pe", "p", "far")
    with net:
        net.wait_converged()
        yield net


def wait_ordinary_lsp(net):
    packets.wait_trace(net, net.old, net.far.id, net.far, lambda: [
        *((router.name, [router.local_label(f"{net.far.id}/32")]) for router in (net.pe, net.p)), ("far", []),
    ])


def test_stock_peer_is_sent_no_aii(net):
    wait_ordinary_lsp(net)
    detail = net.old.show("mpls ldp neighbor detail")[net.pe.id]
    assert net.old.id in net.pe.sessions() and {"notification": 0} in detail["sentMessages"]
    assert net.pe.row("extensions", "neighbor", lsrId=net.old.id, feature="pseudowire-routing")["status"] == "not-capable"


def test_a_stock_neighbor_keeps_its_session_and_is_not_helped(net):
    def status():
        return net.pe.row("graceful-restart", "neighbor", lsrId=net.old.id).get("status")

    def sessions():
        return net.old.log().count("to OPERATIONAL")

    wait_ordinary_lsp(net)
    assert status() == "not-capable"
    with packets.Stream(net.old, net.far.id, net.far) as stream:
        net.pe.extensions("no graceful-restart")
        net.pe.extensions("graceful-restart")
        wait.equal(lambda: net.pe.row("graceful-restart", "neighbor", lsrId=net.p.id).get("status"), "ready")
        net.p.stop("ldpd", signal.SIGKILL)
        net.p.start("ldpd")
        wait.equal(lambda: net.p.show("mpls ldp graceful-restart")["lastStart"], "graceful")
        stream.wait_sent(10)
    assert (stream.lost, sessions()) == (0, 1)
    net.old.stop("ldpd", signal.SIGKILL)
    wait.until(lambda: not status() and net.old.id not in net.pe.remote_labels(f"{net.far.id}/32"), "its labels to go", 10)
    net.old.start("ldpd")
    wait_ordinary_lsp(net)
    net.pe.stop("ldpd", signal.SIGKILL)
    net.pe.start("ldpd")
    wait_ordinary_lsp(net)
    assert status() == "not-capable"


def test_stock_next_hop(net):
    net.pe.extensions(*explicit_path("x", net.old.id), "cr-ldp", "lsp x", "path x")
    wait.until(lambda: "does not support CR-LDP" in net.pe.row("cr-lsps", "lsp").get("reason", ""), "the reason")
    net.pe.ip("address add 198.51.100.1/32 dev lo")
    wait.until(lambda: net.old.remote_labels("198.51.100.1/32"), "an ordinary mapping")
    wait_ordinary_lsp(net)


def test_a_stock_bgpd_keeps_its_session_and_its_family(net):
    net.pe.extensions("pseudowire-routing", "bgp rd 65000:1", "advertise 65000:192.0.2.1/64")
    wait.until(lambda: net.pe.show("bgp l2vpn mspw", "bgpd")["totalPaths"], "an AII route in BGP")
    for near, far in ((net.old, net.pe), (net.pe, net.old)):
        far.ip(f"address add 203.0.113.{far.number}/32 dev to-{near.name}")
        wait.until(lambda: f"203.0.113.{far.number}/32" in near.show("bgp ipv4 unicast", "bgpd")["routes"], "the IPv4 route")
        packets.wait_ping(near, f"203.0.113.{far.number}")
        assert near.show(f"bgp neighbors {far.id}", "bgpd")[far.id]["connectionsDropped"] == 0
