# SPDX-License-Identifier: GPL-2.0-or-later
"""
The state, and each change without loss, rest on what zebra reports of the kernel.

    a - b - c
     `- d -'
"""

import contextlib
import signal
import time

import pytest

from .kit import packets, wait
from .kit.net import PLATFORM_LABELS, Net

pytestmark = [pytest.mark.ldpd]

TARGET, HIGH = "203.0.113.1", 900001
CONFIG = """
    ldp-extensions
     explicit-path north
      index 1 address 10.0.0.2
      index 2 address 10.0.0.3
     exit
     explicit-path south
      index 1 address 10.0.0.4
      index 2 address 10.0.0.3
     exit
     domain-wide-labels
      range 16384 999999
      derive 10.0.0.0/24 base 20000
     exit
     cr-ldp
     exit
     external-prefixes
     exit
    exit
"""
# Longer than any wait that a router might take for an answer
BUSY_SECONDS = 4


@pytest.fixture(scope="module")
def net():
    net = Net(__name__)
    for name in "abcd":
        net.router(name, CONFIG)
    net.chain("a", "b", "c")
    net.chain("a", "d", "c", cost=15)
    with net:
        net.c.ip("link add own up type dummy", f"address add {TARGET}/32 dev own")
        net.wait_converged()
        packets.wait_trace(net, net.a, net.c.id, net.c, [("b", [20003]), ("c", [])])
        yield net


@contextlib.contextmanager
def extension(router, block, *lines, undo=None):
    router.extensions(*block, *lines)
    try:
        yield
    finally:
        router.extensions(*block[:-1], *undo or [f"no {block[-1]}"])


@contextlib.contextmanager
def setting(node, name, value, usual):
    node.sysctl(name, value)
    try:
        yield
    finally:
        node.sysctl(name, usual)


def dwl(router, prefix):
    return router.row("domain-wide-labels", "fec", prefix=prefix)


def bound(router, label):
    block, bind = "domain-wide-labels", f"bind {router.id}/32"
    return extension(router, [block], f"{bind} label {label}", undo=[block, f"no {bind}"])


def source_route(net):
    return extension(net.a, ["source-route s"], "path north", f"destination {TARGET}/32")


def cr_lsp(net):
    return extension(net.a, ["cr-ldp", "lsp l"], "path north", f"destination {TARGET}/32")


def wait_reason(probe, words):
    wait.until(lambda: words in probe().get("reason", "") and probe()["status"] == "not-forwarding", words)


def wait_forwarding(probe):
    wait.until(lambda: probe().get("status") == "forwarding", "it to forward")


def path_to_target(net):
    return packets.path(packets.trace(net, net.a, TARGET, net.c))


def test_a_refused_label_is_installed_when_there_is_room(net):
    prefix = f"{net.c.id}/32"
    for router in (net.a, net.c, net.d):
        router.sysctl("net.mpls.platform_labels", HIGH + 1)

    with packets.Stream(net.a, net.c.id, net.c) as stream:
        with bound(net.c, HIGH):
            wait_reason(lambda: dwl(net.b, prefix), "platform_labels")
            assert packets.trace(net, net.a, net.c.id, net.c) == [("b", [20003]), ("c", [])]

            net.b.sysctl("net.mpls.platform_labels", HIGH + 1)
            wait_forwarding(lambda: dwl(net.b, prefix))
            assert HIGH in net.b.kernel_labels()
            packets.wait_trace(net, net.a, net.c.id, net.c, [("b", [HIGH]), ("c", [])])
        packets.wait_trace(net, net.a, net.c.id, net.c, [("b", [20003]), ("c", [])])
    assert stream.lost == 0


def test_a_label_that_the_kernel_dropped_comes_back(net):
    with setting(net.b, "net.mpls.platform_labels", 1000, PLATFORM_LABELS):
        wait_reason(lambda: dwl(net.b, f"{net.c.id}/32"), "platform_labels")
        wait.until(lambda: not net.b.show("mpls table 20003", "zebra").get("installed"), "zebra to notice")
    packets.wait_trace(net, net.a, net.c.id, net.c, [("b", [20003]), ("c", [])])


@contextlib.contextmanager
def busy(router, stream):
    """Its zebra does nothing during the block, and for as long as some seconds of packets take."""
    with router.frozen("zebra"):
        yield
        start = time.monotonic()
        wait.until(lambda: stream.sent_at[-1] > start + BUSY_SECONDS, "packets to be sent meanwhile")


@pytest.mark.parametrize("slow", "ab")
def test_a_new_dwl_waits_for_a_busy_router(net, slow):
    prefix = f"{net.c.id}/32"
    with packets.Stream(net.a, net.c.id, net.c) as stream:
        with busy(net.nodes[slow], stream):
            net.c.extensions("domain-wide-labels", f"bind {prefix} label 30003")
            wait_reason(lambda: dwl(net.nodes[slow], prefix), "waiting for zebra")
        packets.wait_trace(net, net.a, net.c.id, net.c, [("b", [30003]), ("c", [])])
        wait.until(lambda: 20003 not in net.b.kernel_labels(), "the old label to go")
        net.c.extensions("domain-wide-labels", f"no bind {prefix}")
        packets.wait_trace(net, net.a, net.c.id, net.c, [("b", [20003]), ("c", [])])
    assert stream.lost == 0


@pytest.mark.parametrize("slow", "adc")
def test_a_cr_lsp_moves_without_loss_past_a_busy_router(net, slow):
    with cr_lsp(net):
        wait.equal(lambda: path_to_target(net), ["b", "c"])
        with packets.Stream(net.a, TARGET, net.c) as stream:
            with busy(net.nodes[slow], stream):
                net.a.extensions("cr-ldp", "lsp l", "path south preference 200")
            wait.equal(lambda: path_to_target(net), ["d", "c"])
            wait.equal(lambda: net.b.show("mpls ldp cr-lsps")["totalSegments"], 0)
        assert stream.lost == 0


def test_a_route_is_not_forwarding_before_zebra_has_it(net):
    with contextlib.ExitStack() as stack:
        with net.a.frozen("zebra"):
            stack.enter_context(source_route(net))
            wait_reason(lambda: net.a.row("source-routes", "route"), "waiting for zebra")
        wait_forwarding(lambda: net.a.row("source-routes", "route"))
        assert path_to_target(net) == ["b", "c"]


def test_the_loser_of_a_destination_names_the_winner(net):
    def external():
        return net.a.row("external-prefixes", "fec").get("ipRoute")

    originate = f"originate {TARGET}/32 resolution-nexthop {net.c.id}"
    with extension(net.c, ["external-prefixes"], originate, undo=["external-prefixes", f"no {originate}"]):
        with extension(net.a, ["external-prefixes"], "install-routes", undo=["external-prefixes", "no install-routes"]):
            wait.equal(external, "selected")
            with cr_lsp(net):
                wait.equal(external, "overridden")
                with source_route(net):
                    wait_reason(lambda: net.a.row("cr-lsps", "lsp"), f"a source route has the traffic for {TARGET}/32")
                    wait_forwarding(lambda: net.a.row("source-routes", "route"))

                    net.a.ip(f"route add {TARGET}/32 via {net.d.ports['a'].address}")
                    wait_reason(lambda: net.a.row("source-routes", "route"), "a kernel route has the traffic")
                    net.a.ip(f"route delete {TARGET}/32 via {net.d.ports['a'].address} metric 0")
                wait_forwarding(lambda: net.a.row("cr-lsps", "lsp"))
            wait.equal(external, "selected")


def test_a_cr_lsp_is_refused_by_a_router_that_drops_its_packets(net):
    with contextlib.ExitStack() as stack:
        with setting(net.b, "net.mpls.conf.to-a.input", 0, 1):
            stack.enter_context(cr_lsp(net))
            wait_reason(lambda: net.a.row("cr-lsps", "lsp"), "cannot install")
            assert '"mpls enable" on interface to-a' in net.b.row("cr-lsps", "error")["lastError"]
        wait_forwarding(lambda: net.a.row("cr-lsps", "lsp"))
        assert path_to_target(net) == ["b", "c"]
        with setting(net.c, "net.mpls.conf.to-b.input", 0, 1):
            wait_reason(lambda: net.a.row("cr-lsps", "lsp"), "cannot install")


def test_a_static_lsp_takes_a_dwl(net):
    line = f"mpls lsp 20003 {net.a.ports['b'].address} 3000"
    net.b.configure(line)
    wait_reason(lambda: dwl(net.b, f"{net.c.id}/32"), "a static LSP")
    net.b.configure(f"no {line}")
    wait_forwarding(lambda: dwl(net.b, f"{net.c.id}/32"))


def test_a_dwl_that_a_static_lsp_has_is_not_announced(net):
    prefix, line = f"{net.c.id}/32", f"mpls lsp 30003 {net.a.ports['b'].address} 3000"
    net.b.configure(line)
    with bound(net.c, 30003):
        wait_reason(lambda: dwl(net.b, prefix), "a static LSP")
        assert packets.trace(net, net.a, net.c.id, net.c) == [("b", [20003]), ("c", [])]
        net.b.configure(f"no {line}")
        packets.wait_trace(net, net.a, net.c.id, net.c, [("b", [30003]), ("c", [])])
    packets.wait_trace(net, net.a, net.c.id, net.c, [("b", [20003]), ("c", [])])


def test_a_deleted_label_comes_back(net):
    net.b.run("ip -M route delete 20003")
    packets.wait_trace(net, net.a, net.c.id, net.c, [("b", [20003]), ("c", [])], timeout=10)


def test_nothing_forwards_without_zebra(net):
    with source_route(net):
        wait_forwarding(lambda: net.a.row("source-routes", "route"))
        net.a.stop("zebra", signal.SIGKILL)
        wait_reason(lambda: net.a.row("source-routes", "route"), "zebra is not running")
        net.a.start("zebra")
        wait_forwarding(lambda: net.a.row("source-routes", "route"))
        assert path_to_target(net) == ["b", "c"]
