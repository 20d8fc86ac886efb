# SPDX-License-Identifier: GPL-2.0-or-later
"""CR-LSPs and soft permanent LSPs, with packets."""

import contextlib
import signal

import pytest

from .kit import packets, wait
from .kit.config import explicit_path
from .topologies.splsp import ENTRY, EXIT, Splsp

pytestmark = [pytest.mark.ldpd, pytest.mark.ospfd]

NORTH, SOUTH = ("p1", "p2", "pe2"), ("p3", "pe2")
SERVICE = "203.0.113.1"


@pytest.fixture(scope="module")
def net():
    with Splsp(__name__) as net:
        for node in (net.pe2, net.ce2):
            node.ip(f"address add {SERVICE}/32 dev lo")
        net.wait_converged()
        yield net


def lsp(net, name):
    return net.pe1.row("cr-lsps", "lsp", name=name)


def signalled(net, name, routers):
    """The hops along these routers, with the labels that each says it gave."""
    key = {"ingress": net.pe1.id, "localId": lsp(net, name)["localId"], "state": "established"}
    return [(router, [net.nodes[router].row("cr-lsps", "segment", **key).get("inLabel")]) for router in routers]


def wait_customer(net, routers):
    packets.wait_trace(net, net.ce1, net.ce2.id, net.ce2, lambda: [
        ("pe1", [ENTRY["pe1"]]), *signalled(net, "customer", routers), ("ce2", [EXIT["pe2"]]),
    ])
    packets.wait_ping(net.ce1, net.ce2.id, net.ce1.id)


@contextlib.contextmanager
def extra(net, name, *lines, hops=None):
    hops = hops or [net.nodes[router].id for router in SOUTH]
    net.pe1.extensions(*explicit_path(name, *hops), "cr-ldp", f"lsp {name}", *lines, f"path {name}")
    try:
        yield
    finally:
        net.pe1.extensions(f"no explicit-path {name}", "cr-ldp", f"no lsp {name}")


def wait_service(net, name, routers):
    packets.wait_trace(net, net.pe1, SERVICE, net.pe2, lambda: signalled(net, name, routers))


def test_interface_to_interface(net):
    wait_customer(net, NORTH)


def test_link_failure_and_return_without_loss(net):
    net.set_link("p1", "p2", "down")
    wait_customer(net, SOUTH)
    with packets.Stream(net.ce1, net.ce2.id, net.ce2) as stream:
        net.set_link("p1", "p2", "up")
        wait_customer(net, NORTH)
        wait.equal(lambda: net.p3.show("mpls ldp cr-lsps")["totalSegments"], 0)
    assert stream.lost == 0


def test_router_failure(net):
    net.p2.stop("ldpd", signal.SIGKILL)
    wait_customer(net, SOUTH)
    net.p2.start("ldpd")
    wait_customer(net, NORTH)


def test_router_to_router(net):
    with extra(net, "x", f"destination {SERVICE}/32"):
        wait_service(net, "x", SOUTH)


def test_router_to_interface(net):
    hops = [net.p3.id, net.pe2.ports["ce2"].address]
    net.ce2.run("ip -M route add 1500 dev lo")
    with extra(net, "x", f"destination {SERVICE}/32", "exit-label 1500", hops=hops):
        packets.wait_trace(net, net.pe1, SERVICE, net.ce2, lambda: [*signalled(net, "x", SOUTH), ("ce2", [1500])])
        net.pe1.extensions("cr-ldp", "lsp x", f"exit-label {EXIT['pe2']}")
        wait.until(lambda: "Label Value Not Available" in lsp(net, "x").get("reason", ""), "the error")


def test_interface_to_router(net):
    net.ce1.ip(f"route add {SERVICE} encap mpls 50005 via {net.ce1.ports['pe1'].far.address}")
    with extra(net, "x", "origin interface to-ce1 label 50005"):
        packets.wait_trace(net, net.ce1, SERVICE, net.pe2, lambda: [("pe1", [50005]), *signalled(net, "x", SOUTH)])


def test_loose_path_follows_the_igp_unless_pinned(net, request):
    request.addfinalizer(lambda: net.set_cost("p1", "p2", 10))
    loose = [f"{net.pe2.id} loose"]
    with extra(net, "x", f"destination {SERVICE}/32", hops=loose), contextlib.ExitStack() as stack:
        wait_service(net, "x", NORTH)
        stack.enter_context(extra(net, "pinned", "pinned", hops=loose))
        wait.until(lambda: signalled(net, "pinned", ["p1"]) != [("p1", [None])], "the pinned LSP")
        with packets.Stream(net.pe1, SERVICE, net.pe2) as stream:
            net.set_cost("p1", "p2", 100)
            wait_service(net, "x", SOUTH)
            wait.equal(lambda: signalled(net, "x", ["p1"]), [("p1", [None])])
        assert stream.lost == 0 and signalled(net, "pinned", ["p2"]) != [("p2", [None])]


def test_bandwidth_and_preemption(net):
    net.pe2.ip("link add far up type dummy", "address add 203.0.113.2/32 dev far")
    net.p3.configure("interface to-pe2", "link-params", "enable", "max-bw 1250000", "max-rsv-bw 125000")
    with extra(net, "weak", f"destination {SERVICE}/32", "bandwidth 600000", "priority 6 6"):
        wait_service(net, "weak", SOUTH)
        with extra(net, "strong", "bandwidth 600000", "priority 6 6"):
            wait.until(lambda: "Resource Unavailable" in lsp(net, "strong").get("reason", ""), "the refusal")
            net.pe1.extensions("cr-ldp", "lsp strong", "priority 1 1", "destination 203.0.113.0/24")
            packets.wait_trace(net, net.pe1, "203.0.113.2", net.pe2, lambda: signalled(net, "strong", SOUTH))
            assert lsp(net, "weak")["status"] == "not-forwarding"
        wait_service(net, "weak", SOUTH)


def test_removal_leaves_nothing(net):
    wait_customer(net, NORTH)
    labels = {r: {row.get("inLabel") for row in r.show("mpls ldp cr-lsps")["segment"]} for r in net.routers}
    for pe in (net.pe1, net.pe2):
        pe.configure("no ldp-extensions")
    for router in net.routers:
        wait.equal(lambda: router.show("mpls ldp cr-lsps")["segment"], [])
        wait.equal(lambda: (labels[router] | set(ENTRY.values())) & set(router.kernel_labels()), set())
