# SPDX-License-Identifier: GPL-2.0-or-later
"""Domain Wide Labels and source routes, with packets, on the ring of the draft's figure 1."""

import pytest

from .kit import packets, wait
from .kit.config import explicit_path
from .kit.scopes import configured
from .topologies.ring import B, C, D, E, F, Ring

pytestmark = [pytest.mark.ldpd, pytest.mark.ospfd]

FEATURE = "ldp-extensions; domain-wide-labels"
ROUTE = "ldp-extensions; source-route to-c"
DIRECT = [("b", [C]), ("c", [])]
STRICT = [("d", [E, F, C]), ("e", [F, C]), ("f", [C]), ("c", [])]
LOOSE = [("d", [E, C]), ("e", [C]), ("f", [C]), ("c", [])]


@pytest.fixture(scope="module")
def net():
    with Ring(__name__, ipv6=True) as running:
        running.wait_converged()
        for router in running.routers:
            wait.equal(lambda: router.show("mpls ldp domain-wide-labels summary")["totalFecs"], 12)
        yield running


@pytest.fixture
def routed(net):
    net.add_source_route()
    to_c(net, STRICT)
    yield
    net.a.extensions("no source-route to-c")
    to_c(net, DIRECT)


def to_c(net, hops):
    packets.wait_trace(net, net.a, net.c.id, net.c, hops)


def dwl(router, prefix):
    return router.row("domain-wide-labels", "fec", prefix=prefix)


def test_set_up_sends_no_message_and_leaves_no_state_elsewhere(net):
    to_c(net, DIRECT)
    net.wait_still()
    before = net.mappings_sent(), [router.kernel_labels() for router in net.routers]
    net.add_source_route()
    to_c(net, STRICT)
    assert (net.mappings_sent(), [router.kernel_labels() for router in net.routers]) == before
    assert packets.ping(net.a, net.c.id, net.a.id)


def test_without_php(net, routed):
    for router in net.routers:
        router.extensions("domain-wide-labels", "php disable")
    to_c(net, [("d", [D, E, F, C]), ("e", [E, F, C]), ("f", [F, C]), ("c", [C])])
    with configured(net.a, ROUTE, "path loose preference 300"):
        to_c(net, [("d", [E, C]), ("e", [E, C]), ("f", [C]), ("c", [C])])
    for router in net.routers:
        router.extensions("domain-wide-labels", "no php disable")


def test_editing_and_changing_paths_loses_nothing(net, routed):
    with packets.Stream(net.a, net.c.id, net.c) as stream:
        with configured(net.a, ROUTE, "path loose preference 300"):
            to_c(net, LOOSE)
        to_c(net, STRICT)
        net.a.extensions("explicit-path strict", f"index 4 address {net.c.id} loose", "no index 3")
        to_c(net, LOOSE)
    assert stream.lost == 0


def test_a_reload_that_edits_a_path_loses_nothing(net, routed):
    def downs():
        return [change["event"] for change in net.a.show("mpls ldp source-routes to-c")["route"][0]["change"]].count("down")

    text, before = net.a.saved(), downs()
    edited = text.replace(f"  index 3 address {net.f.id}\n", "").replace(f"4 address {net.c.id}", f"4 address {net.c.id} loose")
    edited = edited.replace("path strict preference 200", "path strict preference 150")
    with packets.Stream(net.a, net.c.id, net.c) as stream:
        for wanted, hops in ((edited, LOOSE), (text, STRICT)):
            status, output = net.a.reload(wanted)
            assert status == 0, output
            to_c(net, hops)
    assert stream.lost == 0 and downs() <= before


def test_binding_label_and_ipv6(net, routed):
    six = [f"{router.id6}" for router in (net.d, net.e, net.f, net.c)]
    net.a.extensions(*explicit_path("six", *six), "source-route six", "path six", f"destination {net.c.id6}/128")
    hops = [("d", [11005, 11006, 11003]), ("e", [11006, 11003]), ("f", [11003]), ("c", [])]
    packets.wait_trace(net, net.a, net.c.id6, net.c, hops)
    net.a.extensions("no source-route six")

    with configured(net.a, ROUTE, "binding-label 50000", f"destination {net.c.id6}/128"):
        packets.wait_trace(net, net.a, net.c.id6, net.c, STRICT)
        net.b.ip(f"route add {net.c.id} encap mpls 50000 via {net.b.ports['a'].far.address}")
        packets.wait_trace(net, net.b, net.c.id, net.c, [("a", [50000]), *STRICT])
        net.b.ip(f"route del {net.c.id} metric 0")
    wait.until(lambda: 50000 not in net.a.kernel_labels(), "the binding label to go")


def test_follows_the_igp(net, routed):
    """With a's link to d costly, the strict hop cannot be honoured, and the loose path goes round."""
    with configured(net.a, ROUTE, "path loose"):
        net.set_cost("a", "d", 1000)
        to_c(net, [("b", [E, C]), ("c", [E, C]), ("f", [E, C]), ("e", [C]), ("f", [C]), ("c", [])])
        wait.until(lambda: "not the IGP's next hop" in net.a.row("source-routes", "route")["path"][0]["reason"], "the reason")
        net.set_cost("a", "d", 10)
        to_c(net, STRICT)


def test_follows_a_label(net, routed):
    net.e.extensions("domain-wide-labels", f"bind {net.e.id}/32 label 10055")
    to_c(net, [("d", [10055, F, C]), *STRICT[1:]])
    net.e.extensions("domain-wide-labels", f"bind {net.e.id}/32 label {E}")
    to_c(net, STRICT)


def test_unbinding_clears_the_ring_and_loses_nothing(net):
    prefix = f"{net.c.id}/32"
    with packets.Stream(net.d, net.c.id, net.c) as stream:
        net.c.extensions("domain-wide-labels", f"no bind {prefix}")
        for router in net.routers:
            wait.until(lambda: not dwl(router, prefix) and C not in router.kernel_labels(), f"{router} to drop it")
        net.c.extensions("domain-wide-labels", f"bind {prefix} label {C}")
        to_c(net, DIRECT)
        net.wait_still()
    assert stream.lost == 0


def test_conflict_clears_by_itself(net):
    prefix = f"{net.e.id}/32"
    net.e.extensions("domain-wide-labels", f"bind {prefix} label {B}")
    wait.until(lambda: dwl(net.e, prefix).get("conflict") == f"{net.b.id}/32", "the conflict")
    packets.wait_ping(net.a, net.e.id, net.a.id)
    net.b.extensions("domain-wide-labels", f"bind {net.b.id}/32 label 10025")
    packets.wait_trace(net, net.a, net.e.id, net.e, [("d", [B]), ("e", [])])
    assert not any(router.show("mpls ldp domain-wide-labels")["conflicts"] for router in net.routers)


def test_range_beyond_the_kernels_table(net):
    net.b.extensions("domain-wide-labels", "range 10000 200000")
    wait.until(lambda: "platform_labels" in net.b.vty("show mpls ldp domain-wide-labels summary"), "the report")
    to_c(net, DIRECT)


def test_removal_leaves_nothing(net):
    for router in net.routers:
        router.configure("no ldp-extensions")
    for router in net.routers:
        wait.equal(lambda: [label for label in router.kernel_labels() if label >= 10000], [])
        assert "10000" not in router.vty("show debugging label-table", "zebra")
    packets.wait_trace(net, net.a, net.c.id, net.c, lambda: [("b", [net.b.local_label(f"{net.c.id}/32")]), ("c", [])])
