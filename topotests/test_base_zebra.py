# SPDX-License-Identifier: GPL-2.0-or-later
"""The fixes to zebra and ospfd, with no ldpd. Each test fails on stock FRR."""

import contextlib
import signal

import pytest

from .kit import wait
from .kit.net import PLATFORM_LABELS, Net
from .kit.scopes import configured
from .kit.zapi import Daemon

pytestmark = [pytest.mark.ospfd, pytest.mark.stock_fails]

GATEWAY = "10.1.1.2"


@pytest.fixture(scope="module")
def net():
    net = Net(__name__)
    for name in "abc":
        net.router(name, daemons=("ospfd",))
    net.chain(*"abc", cost=1000)
    for router in net.routers:
        net.export_topology(router)
    with net:
        net.ifindex = net.a.ip_json("link show to-b")[0]["ifindex"]
        yield net


@pytest.fixture
def igp(net):
    with Daemon(net.a) as daemon:
        yield daemon


def pushed(router, address):
    return router.run(f"ip route show {address}").partition("encap mpls")[2].split()[:1]


def ready(probe):
    """A failure here must not pass for stock's fault."""
    try:
        wait.until(probe, "zebra", 20)
    except AssertionError as error:
        raise RuntimeError("the test could not start") from error


def test_a_routes_label_is_replaced(net, igp):
    igp.add(["203.0.113.1"], GATEWAY)
    igp.add_label(101, GATEWAY, net.ifindex, 1000, "203.0.113.1")
    ready(lambda: pushed(net.a, "203.0.113.1") == ["1000"])
    igp.add_label(101, GATEWAY, net.ifindex, 2000, "203.0.113.1")
    wait.equal(lambda: pushed(net.a, "203.0.113.1"), ["2000"], 10)


def test_an_updated_route_keeps_its_label(net, igp):
    igp.add(["203.0.113.2"], GATEWAY)
    igp.add_label(102, GATEWAY, net.ifindex, 1000, "203.0.113.2")
    ready(lambda: pushed(net.a, "203.0.113.2") == ["1000"])
    igp.add(["203.0.113.2", "203.0.113.3"], GATEWAY)
    ready(lambda: net.a.ip_json("route show 203.0.113.3"))
    assert pushed(net.a, "203.0.113.2") == ["1000"]


def test_a_delete_does_not_overtake_an_add(net, igp):
    with net.a.frozen("zebra"):
        igp.add_label(103, GATEWAY, net.ifindex, 1000, "203.0.113.4")
        igp.delete_label(103)
        igp.add_label(104, GATEWAY, net.ifindex, 1000, "203.0.113.5")
    ready(lambda: 104 in net.a.kernel_labels())
    assert 103 not in net.a.kernel_labels()


def test_a_large_metric_is_exported_whole(net):
    def metrics():
        edges = net.a.show("ip ospf mpls-te database", "ospfd")["ted"].get("edges", [])
        return [edge.get("metric") for edge in edges]

    ready(lambda: len(metrics()) == 4 and all(metrics()))
    assert metrics() == [1000] * 4


def test_labels_do_not_outlive_their_daemon(net, igp):
    def client():
        return net.a.vty("show zebra client", "zebra").partition("Client: ldp")[2].partition("Client:")[0]

    # The label is still in zebra's queue when its daemon closes.
    with configured(net.a, "", "zebra work-queue 3000"):
        with Daemon(net.a, "LDP") as ldpd:
            ldpd.add_label(105, GATEWAY, net.ifindex, 1000, "203.0.113.6")
            ready(lambda: "ZEBRA_MPLS_LABELS_ADD" in client())
        ready(lambda: not client())
    igp.add_label(106, GATEWAY, net.ifindex, 1000, "203.0.113.7")
    ready(lambda: 106 in net.a.kernel_labels())
    assert 105 not in net.a.kernel_labels()


def test_a_label_is_tried_again_when_the_table_grows(net, igp):
    igp.add_label(PLATFORM_LABELS + 1, GATEWAY, net.ifindex, 1000, "203.0.113.8")
    igp.add_label(107, GATEWAY, net.ifindex, 1000, "203.0.113.9")
    ready(lambda: 107 in net.a.kernel_labels())
    net.a.sysctl("net.mpls.platform_labels", 2 * PLATFORM_LABELS)
    wait.until(lambda: PLATFORM_LABELS + 1 in net.a.kernel_labels(), "the label", 10)


def test_a_next_hop_on_an_unnumbered_link(net, igp):
    net.wire("a", "b", "bare")
    net.a.ip(f"address add {net.a.id}/32 dev bare")
    ready(lambda: net.a.id in net.a.vty("show interface bare", "zebra"))
    igp.add_label(108, net.b.id, net.a.ip_json("link show bare")[0]["ifindex"], 1000, "203.0.113.10")
    wait.until(lambda: net.a.kernel_labels().get(108, {}).get("dev") == "bare", "the label", 10)


@pytest.mark.mended("10.7")
def test_a_link_whose_address_ends_in_0_is_in_the_ted(net):
    net.wire("a", "b", "zero")
    for host, router in enumerate((net.a, net.b)):
        router.ip(f"address add 10.9.9.{host}/31 dev zero")
        router.configure("interface zero", "ip ospf network point-to-point", "ip ospf hello-interval 1", "ip ospf area 0")
    ready(lambda: "10.9.9.1" in net.a.vty("show ip ospf mpls-te database edge", "ospfd"))
    wait.until(lambda: "Edge (10.9.9.0)" in net.a.vty("show ip ospf mpls-te database edge", "ospfd"), "the edge", 10)


def test_a_route_whose_nexthop_object_is_deleted(net, igp):
    igp.add(["203.0.113.11"], GATEWAY, 1000)
    ready(lambda: pushed(net.a, "203.0.113.11"))
    net.a.run("ip nexthop flush")
    wait.equal(lambda: pushed(net.a, "203.0.113.11"), ["1000"], 10)


@pytest.mark.mended("10.3")
@pytest.mark.parametrize("end", "ab", ids=["shutdown", "carrier"])
def test_a_route_that_is_sent_again_after_a_flap_is_put_back(net, igp, end):
    """isisd sends the same routes if the link is back before its SPF runs. FRR 10.3 never had this fault."""
    def connected():
        return "C>* 10.8.8.0/24" in net.a.vty("show ip route 10.8.8.0/24 longer-prefixes", "zebra")

    name, address = f"flap-{end}", f"203.0.113.{ord(end)}"
    net.wire("a", "b", name)
    net.a.ip(f"address add 10.8.8.1/24 dev {name}")
    ready(connected)
    igp.add([address], "10.8.8.2", 1000)
    ready(lambda: pushed(net.a, address))
    net.nodes[end].ip(f"link set {name} down")
    ready(lambda: not connected() and not pushed(net.a, address))
    net.nodes[end].ip(f"link set {name} up")
    ready(connected)
    igp.add([address], "10.8.8.2", 1000)
    try:
        wait.equal(lambda: pushed(net.a, address), ["1000"], 10)
    finally:
        net.a.ip(f"link del {name}")
        ready(lambda: not connected())


def test_a_vpn_route_never_leaves_with_its_own_label_alone(net, igp):
    """bgpd may send it just as the next hop loses its LSP."""
    net.a.ip("link add red up type vrf table 10")
    vrf = net.a.ip_json("link show red")[0]["ifindex"]
    igp.add(["198.51.100.61"], GATEWAY)
    igp.add(["198.51.100.62"], GATEWAY, label=1000)
    ready(lambda: pushed(net.a, "198.51.100.62") and "red" in net.a.vty("show vrf", "zebra"))
    with Daemon(net.a, "BGP") as bgp:
        for number in (61, 62):
            bgp.add_vpn(vrf, f"203.0.113.{number}", f"198.51.100.{number}", 500)
        ready(lambda: pushed(net.a, "vrf red 203.0.113.62") == ["1000/500"])
        assert not pushed(net.a, "vrf red 203.0.113.61")


@pytest.mark.mended("10.3")
def test_a_restarting_ospfd_keeps_its_old_lsa(net):
    """RFC 3623, 2. c does not answer, so the restart is not over."""
    def age():
        areas = net.b.show("ip ospf database router self-originate", "ospfd")["routerLinkStates"]["areas"]
        return areas["0.0.0.0"][0]["lsaAge"]

    for router in net.routers:
        router.configure("router ospf", "graceful-restart", "graceful-restart helper enable")
    net.b.save()
    ready(lambda: all(f"{far.id}/32" in near.vty("show ip ospf route", "ospfd")
                      for near, far in ((net.a, net.c), (net.c, net.a))))
    net.b.vty("graceful-restart prepare ip ospf", "ospfd")
    ready(lambda: all(net.b.id in each.vty("show ip ospf graceful-restart helper detail", "ospfd") for each in (net.a, net.c)))
    with net.c.frozen("ospfd"):
        net.b.stop("ospfd", signal.SIGKILL)
        net.b.start("ospfd")
        ready(lambda: "Full" in net.b.vty("show ip ospf neighbor", "ospfd"))
        assert age() < 3600


def restart_zebra(router, options):
    router.gear.net.daemons_options["zebra"] = options
    router.stop("zebra")
    router.start("zebra")


@contextlib.contextmanager
def retained(net, address, label):
    """A labelled route, in a zebra that runs with -r"""
    restart_zebra(net.a, "-r")
    try:
        with Daemon(net.a) as igp, Daemon(net.a, "LDP") as ldp:
            igp.add([address], GATEWAY)
            ready(lambda: net.a.run(f"ip route show {address}"))
            ldp.add_label(label, GATEWAY, net.ifindex, 1000, address, owner=igp)
            ready(lambda: pushed(net.a, address) == ["1000"] and label in net.a.kernel_labels())
            yield
    finally:
        restart_zebra(net.a, "")


def test_labels_are_retained(net):
    with retained(net, "203.0.113.40", 140):
        restart_zebra(net.a, "-K60")
        assert pushed(net.a, "203.0.113.40") == ["1000"] and 140 in net.a.kernel_labels()


@pytest.mark.parametrize("address, sent_again", [("203.0.113.41", False), ("203.0.113.42", True)], ids=["as-read", "sent-again"])
def test_a_label_that_was_read_back_is_replaced(net, address, sent_again):
    with retained(net, address, 141):
        net.a.stop("zebra", signal.SIGKILL)
        net.a.gear.net.daemons_options["zebra"] = "-K60"
        net.a.start("zebra")
        with Daemon(net.a) as igp:
            ready(lambda: address in net.a.vty("show ip route", "zebra"))
            if sent_again:
                with net.a.frozen("zebra"):
                    igp.add([address, "203.0.113.43"], GATEWAY)
                    igp.add_label(141, GATEWAY, net.ifindex, 1000, address)
                ready(lambda: net.a.run("ip route show 203.0.113.43") and pushed(net.a, address) == ["1000"])
            igp.add_label(141, GATEWAY, net.ifindex, 2000, address)
            wait.equal(lambda: pushed(net.a, address), ["2000"], 10)
