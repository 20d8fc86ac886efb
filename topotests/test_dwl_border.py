# SPDX-License-Identifier: GPL-2.0-or-later
"""
Figure 2 of draft-tian-mpls-lsp-source-route-01, with a stock router.

    x ---- 100 ---- y - old - far
     `-- 1 - z - 1 -'
"""

import pytest

from .kit import packets, wait
from .kit.config import explicit_path
from .kit.net import Net

pytestmark = [pytest.mark.ldpd, pytest.mark.ospfd]

DWL = "ldp-extensions\n domain-wide-labels\n  range 16384 32767\n  derive 10.0.0.0/24 base 20000\n  {}\n exit\nexit\n"
X, Y, Z, LM = 20001, 20002, 20003, 20010


@pytest.fixture(scope="module")
def net():
    net = Net(__name__)
    for name in "xyz":
        net.router(name, DWL.format(f"bind lm-address 10.1.1.2 label {LM}" * (name == "y")))
    net.router("old", variant="stock")
    net.router("far", DWL.format(""))
    net.link("x", "y", cost=100)
    net.chain("x", "z", "y", cost=1)
    net.chain("y", "old", "far")
    for name in "xyz":
        net.export_topology(net.nodes[name])
    with net:
        net.wait_converged()
        yield net


def steer(router, target, *hops):
    router.extensions("no explicit-path p", *explicit_path("p", *hops), "source-route s", "path p", f"destination {target}/32")


def test_loopback_goes_round_and_lm_address_crosses_the_costly_link(net):
    packets.wait_trace(net, net.x, net.y.id, net.y, [("z", [Y]), ("y", [])])
    steer(net.x, net.y.id, "10.1.1.2")
    packets.wait_trace(net, net.x, net.y.id, net.y, [("y", [])])
    net.x.extensions("domain-wide-labels", "php disable")
    packets.wait_trace(net, net.x, net.y.id, net.y, [("y", [LM])])
    net.x.extensions("no source-route s", "domain-wide-labels", "no php disable")


def test_later_strict_hops_are_checked_against_the_topology(net):
    steer(net.z, net.y.id, net.x.id, net.y.id)
    wait.until(lambda: "detour" in net.z.row("source-routes", "route").get("reason", ""), "the reason", 120)
    steer(net.z, net.y.id, net.x.id, "10.1.1.2")
    packets.wait_trace(net, net.z, net.y.id, net.y, [("x", [LM]), ("y", [])])
    net.z.extensions("no source-route s")


def test_stock_router_in_the_path(net):
    far = f"{net.far.id}/32"
    packets.wait_trace(net, net.x, net.far.id, net.far, lambda: [
        *((router.name, [router.local_label(far)]) for router in (net.z, net.y, net.old)), ("far", [20005]),
    ])
    packets.wait_ping(net.far, net.x.id, net.far.id)


def test_an_untrusted_neighbor_reaches_a_dwl_by_a_local_label(net):
    net.z.extensions(f"neighbor {net.x.id} untrusted")
    local = wait.until(lambda: {int(net.x.remote_labels(f"{net.y.id}/32")[net.z.id])} - {Y}, "a local label").pop()
    packets.wait_trace(net, net.x, net.y.id, net.y, [("z", [local]), ("y", [])])

    def arrives(*stack):
        net.x.ip(f"route replace {net.y.id} encap mpls {'/'.join(map(str, stack))} via {net.x.ports['z'].far.address} metric 1")
        return bool(packets.trace(net, net.x, net.y.id, net.y))

    net.z.run("ip -M route add 900 dev lo")
    assert [arrives(*stack) for stack in ([local], [Y], [local, Y], [900], [900, local])] == [True, False, False, False, False]
    assert wait.until(lambda: net.z.row("ports", "port", name="to-x").get("lastRefusedLabel") == 900, "the count")
    # Falling silent opens nothing, even for a new ldpd.
    net.z.save()
    with net.x.frozen("ldpd"):
        net.z.stop("ldpd")
        net.z.start("ldpd")
        wait.equal(lambda: net.z.row("ports", "port", name="to-x").get("role"), ["border"])
        assert not arrives(900)
    net.x.ip(f"route delete {net.y.id} metric 1")
    net.z.extensions(f"no neighbor {net.x.id} untrusted")
    packets.wait_trace(net, net.x, net.y.id, net.y, [("z", [Y]), ("y", [])])


def test_a_label_that_is_bound_before_ldp_runs_on_the_link(net):
    target, label = "198.51.100.1", 30001
    net.z.configure("mpls ldp", "address-family ipv4", "no interface to-y")
    net.y.ip(f"address add {target}/32 dev lo")
    net.z.extensions("domain-wide-labels", f"bind {target}/32 label {label}")
    wait.until(lambda: net.z.kernel_labels().get(label, {}).get("dev") == "lo", "the pop")
    packets.wait_trace(net, net.x, target, net.y, [("z", [label]), ("y", [])])
    net.z.configure("mpls ldp", "address-family ipv4", "interface to-y")
    wait.until(lambda: net.z.kernel_labels().get(label, {}).get("dev") == "to-y", "the swap")
    packets.wait_trace(net, net.x, target, net.y, [("z", [label]), ("y", [])])
    net.z.extensions("domain-wide-labels", f"no bind {target}/32")
    net.wait_converged()


def test_changing_the_range_loses_nothing(net):
    with packets.Stream(net.x, net.y.id, net.y) as stream:
        for router in (net.x, net.y, net.z):
            router.extensions("domain-wide-labels", "range 16384 40000")
            wait.until(lambda: (16384, 40000) in router.label_chunks(), "the new range")
        packets.wait_trace(net, net.x, net.y.id, net.y, [("z", [Y]), ("y", [])])
        stream.wait_sent(400)
    assert stream.lost == 0
