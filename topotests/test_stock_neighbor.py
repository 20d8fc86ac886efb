# SPDX-License-Identifier: GPL-2.0-or-later
"""
CR-LDP and AII reachability next to stock FRR, with packets.

    old - pe - p - far
"""

import pytest

from .kit import packets, wait
from .kit.config import explicit_path, feature
from .kit.net import Net
from .topologies.figure_aii import routing, targeted

pytestmark = [pytest.mark.ldpd, pytest.mark.ospfd]


@pytest.fixture(scope="module")
def net():
    net = Net(__name__)
    for name in ("pe", "p", "far"):
        net.router(name, feature("cr-ldp"))
    net.router("old", targeted(net.pe), variant="stock")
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


def test_stock_next_hop(net):
    net.pe.extensions(*explicit_path("x", net.old.id), "cr-ldp", "lsp x", "path x")
    wait.until(lambda: "does not support CR-LDP" in net.pe.row("cr-lsps", "lsp").get("reason", ""), "the reason")
    net.pe.ip("address add 198.51.100.1/32 dev lo")
    wait.until(lambda: net.old.remote_labels("198.51.100.1/32"), "an ordinary mapping")
    wait_ordinary_lsp(net)
