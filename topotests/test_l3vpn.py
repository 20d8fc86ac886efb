# SPDX-License-Identifier: GPL-2.0-or-later
"""
A provider's services over a core that has only IPv4: VPNs of both families, 6PE, and a static site.

    ce1 -- pe1 -- p -- pe2 -- ce2      ce1 and ce2 are in the VRF red.
    g1 ----' `--- q ---' `---- g2      g1 and g2 are in the default VRF.
"""

import pytest

from .kit import packets, wait
from .kit.config import explicit_path
from .kit.net import Net
from .kit.scopes import configured

pytestmark = [pytest.mark.ldpd, pytest.mark.bgpd, pytest.mark.ospfd]

PE = """
    router bgp 65000
     bgp router-id {me.id}
     no bgp default ipv4-unicast
     neighbor {far.id} remote-as 65000
     neighbor {far.id} update-source {me.id}
     neighbor {far.id} timers connect 1
     address-family ipv4 vpn
      neighbor {far.id} activate
     exit-address-family
     address-family ipv6 vpn
      neighbor {far.id} activate
     exit-address-family
     address-family ipv6 unicast
      network {network}
     exit-address-family
     address-family ipv6 labeled-unicast
      neighbor {far.id} activate
     exit-address-family
    exit
    router bgp 65000 vrf red
     bgp router-id {me.id}
"""
FAMILY = """
     address-family {} unicast
      redistribute connected
      label vpn export auto
      rd vpn export 65000:{}
      rt vpn both 65000:1
      export vpn
      import vpn
     exit-address-family
"""
LDP = "mpls ldp; address-family ipv4"
SITE, SITE6 = "203.0.113.1", "2001:db8:5::1"


class Provider(Net):
    def __init__(self, name):
        super().__init__(name)
        for router in ("pe1", "pe2"):
            self.router(router, daemons=("staticd", "ospfd", "ldpd", "bgpd"))
        for router in "pq":
            self.router(router)
            self.chain("pe1", router, "pe2")
        for number in "12":
            for host in ("ce", "g"):
                self.host(host + number)
                self.link(host + number, f"pe{number}", igp=False, ldp=False)
        for me, far, host in ((self.pe1, self.pe2, "g1"), (self.pe2, self.pe1, "g2")):
            me.config = PE.format(me=me, far=far, network=f"2001:db8:1:{me.ports[host].link}::/64")
            me.config += FAMILY.format("ipv4", me.number) + FAMILY.format("ipv6", me.number) + "exit\n"

    def before_routers(self):
        # pe2's LSR ID is on a dummy device, which unlike lo has a link-local address.
        self.pe2.ip("link add loop up type dummy", f"address add {self.pe2.id}/32 dev loop",
                    f"address del {self.pe2.id}/32 dev lo")
        self.pe1.ip("address add fe80::1/64 dev lo")
        self.pe2.config += "interface loop\n ip ospf area 0\nexit\n"
        for number in "12":
            pe = self.nodes[f"pe{number}"]
            pe.ip("link add red up type vrf table 10", f"link set to-ce{number} master red")
            for port in (pe.ports[f"ce{number}"], pe.ports[f"g{number}"]):
                pe.ip(f"address add {port.address6}/64 dev {port.name} nodad")
                port.far.node.ip(f"address add {port.far.address6}/64 dev {port.far.name} nodad",
                                 f"route add default via {port.address6}")
        self.g2.ip(f"address add {SITE}/32 dev lo", f"address add {SITE6}/128 dev lo")

    def way(self, kind, family, target=None):
        """The way of a packet from site 1 to site 2: None, or each hop with its number of labels"""
        near, far = (next(iter(self.nodes[kind + number].ports.values())) for number in "12")
        source, own = (port.address6 if family == 6 else port.address for port in (near, far))
        hops = packets.trace(self, near.node, target or own, far.node, source)
        return hops and [(name, len(labels)) for name, labels in hops]

    def gateways(self, family):
        far = self.ce2.ports["pe2"]
        prefix = f"2001:db8:1:{far.link}::/64" if family == 6 else f"10.1.{far.link}.0/24"
        routes = self.pe1.ip_json(f"-{family} route show vrf red {prefix}")
        return sorted(hop["dev"] for route in routes for hop in route.get("nexthops", [route]))


@pytest.fixture(scope="module")
def net():
    with Provider(__name__) as running:
        running.wait_converged()
        # A failure here must not pass for stock's fault.
        try:
            wait.equal(lambda: running.gateways(4), ["to-p", "to-q"], 120)
        except AssertionError as error:
            raise RuntimeError("the VPN has not come up") from error
        yield running


@pytest.fixture
def by_p(net):
    net.set_cost("pe1", "q", 100)
    wait.equal(lambda: net.gateways(4), ["to-p"])
    yield
    net.set_cost("pe1", "q", 10)
    wait.equal(lambda: net.gateways(4), ["to-p", "to-q"])


def through(router, kind, *depths):
    return [("pe1", 0), (router, depths[0]), ("pe2", depths[1]), (f"{kind}2", 0)]


@pytest.mark.stock_fails
@pytest.mark.parametrize("off, on", ["qp", "pq"])
def test_a_vpn_keeps_off_a_path_without_ldp(net, off, on):
    net.pe1.configure(*LDP.split("; "), f"no interface to-{off}")
    try:
        for family in (4, 6):
            wait.equal(lambda: net.gateways(family), [f"to-{on}"], 15)
            wait.equal(lambda: net.way("ce", family), through(on, "ce", 2, 1), 15)
        assert len(net.pe1.ip_json(f"route show {net.pe2.id}")[0]["nexthops"]) == 2
    finally:
        net.pe1.configure(*LDP.split("; "), f"interface to-{off}")
        net.wait_converged()
    for family in (4, 6):
        wait.equal(lambda: net.gateways(family), ["to-p", "to-q"])


@pytest.mark.stock_fails
@pytest.mark.parametrize("kind", ["ce", "g"], ids=["6vpe", "6pe"])
def test_ipv6_crosses_the_ipv4_core(net, kind):
    wait.until(lambda: net.way(kind, 6) in [through(router, kind, 2, 1) for router in "pq"], "labelled packets", 20)
    near, far = (next(iter(net.nodes[kind + number].ports.values())) for number in "12")
    packets.wait_ping(near.node, far.address6, timeout=20)


@pytest.mark.stock_fails
def test_ipv6_between_neighbors_and_without_nexthop_objects(net):
    net.wire("pe1", "pe2", "to-pe")
    try:
        for host, pe in enumerate((net.pe1, net.pe2)):
            pe.ip(f"address add 10.9.9.{host}/31 dev to-pe")
            pe.configure("interface to-pe", "ip ospf network point-to-point", "ip ospf hello-interval 1", "ip ospf cost 1",
                         "ip ospf area 0", "mpls enable", "exit", *LDP.split("; "), "interface to-pe")
        wait.equal(lambda: net.gateways(6), ["to-pe"], 30)
        for kind in ("ce", "g"):
            packets.wait_ping(net.nodes[f"{kind}1"], net.nodes[f"{kind}2"].ports["pe2"].address6, timeout=20)
        net.pe1.configure("no zebra nexthop kernel enable")
    finally:
        net.pe1.ip("link del to-pe")
    try:
        wait.equal(lambda: net.gateways(6), ["to-p", "to-q"], 30)
        assert "nhid" not in net.pe1.run("ip -6 route show vrf red proto bgp")
        packets.wait_ping(net.ce1, net.ce2.ports["pe2"].address6, timeout=20)
    finally:
        net.pe1.configure("zebra nexthop kernel enable")


@pytest.mark.stock_fails
def test_a_session_from_an_interface_without_ipv6(net):
    def established():
        peer = net.pe1.show(f"bgp neighbors {net.pe2.id}", "bgpd")[net.pe2.id]
        return peer["bgpState"] == "Established" and peer["connectionsEstablished"]

    before = wait.until(established, "the session")
    net.pe1.ip("address del fe80::1/64 dev lo")
    try:
        net.pe1.vty("clear bgp *", "bgpd")
        wait.until(lambda: established() > before, "a new session", 15)
        packets.wait_ping(net.ce1, net.ce2.ports["pe2"].address6, timeout=20)
    finally:
        net.pe1.ip("address add fe80::1/64 dev lo")
        wait.equal(lambda: net.gateways(4), ["to-p", "to-q"], 90)


def test_a_loopback_with_a_global_ipv6_address(net):
    """The manual's remedy, for the next hop that an IPv4 core cannot reach"""
    net.pe2.ip("address add 2001:db8::77/128 dev loop nodad")
    net.pe2.vty("clear bgp *", "bgpd")
    wait.until(lambda: "2001:db8::77" in net.pe1.vty("show bgp ipv6 vpn", "bgpd"), "the new next hop")
    net.pe2.configure(f"route-map MAPPED permit 10\n set ipv6 vpn next-hop ::ffff:{net.pe2.id}\nexit")
    try:
        net.pe2.configure("router bgp 65000", "address-family ipv6 vpn", f"neighbor {net.pe1.id} route-map MAPPED out")
        packets.wait_ping(net.ce1, net.ce2.ports["pe2"].address6, timeout=20)
    finally:
        net.pe2.ip("address del 2001:db8::77/128 dev loop")
        net.pe2.configure("router bgp 65000", "address-family ipv6 vpn", f"no neighbor {net.pe1.id} route-map MAPPED out")
        net.pe2.vty("clear bgp *", "bgpd")
        packets.wait_ping(net.ce1, net.ce2.ports["pe2"].address6)


@pytest.mark.stock_fails
def test_a_redistributed_static_route_is_reached(net, by_p):
    with configured(net.pe2, "", f"ip route {SITE}/32 {net.g2.ports['pe2'].address}"):
        with configured(net.pe2, "router ospf", "redistribute static"):
            wait.equal(lambda: net.way("g", 4, SITE), through("p", "g", 1, 0), 20)


def test_an_external_ipv6_prefix_has_an_ipv4_resolution_nexthop(net, by_p):
    for router in net.routers:
        router.extensions("external-prefixes", *["install-routes"] * (router is net.pe1))
    with configured(net.pe2, "", f"ipv6 route {SITE6}/128 {net.g2.ports['pe2'].address6}"):
        net.pe2.extensions("external-prefixes", f"originate {SITE6}/128 resolution-nexthop {net.pe2.id}")
        wait.equal(lambda: packets.path(net.way("g", 6, SITE6)), ["pe1", "p", "pe2", "g2"])
        assert net.pe1.row("external-prefixes", "fec")["ipRoute"] == "selected"
    for router in net.routers:
        router.configure("no ldp-extensions")


@pytest.fixture
def dwls(net):
    for router in net.routers:
        router.extensions("domain-wide-labels", "range 10000 19999", "derive 10.0.0.0/24 base 10000")
    for router in net.routers:
        wait.equal(lambda: router.show("mpls ldp domain-wide-labels summary")["totalFecs"], 4)
    yield
    for router in net.routers:
        router.configure("no ldp-extensions")


def test_a_source_route_takes_an_ipv6_destination(net, by_p, dwls):
    far = net.g2.ports["pe2"].address6
    net.set_cost("pe1", "q", 15)
    net.pe1.extensions(*explicit_path("round", net.q.id, net.pe2.id), "source-route round", "path round",
                       f"destination {far}/128")
    wait.equal(lambda: net.way("g", 6), through("q", "g", 1, 0))
    assert net.pe1.row("source-routes", "route")["status"] == "forwarding"


def test_an_ipv6_vpn_is_repaired(net, by_p, dwls):
    net.set_cost("pe1", "q", 15)
    net.pe1.extensions(f"protect neighbor {net.p.id}", "bypass auto")
    wait.equal(lambda: net.pe1.row("protection", "fec", prefix=f"{net.pe2.id}/32").get("coverage"), "node")
    wait.until(lambda: net.pe1.row("protection", "neighbor").get("prepared"), "zebra to have the repair")
    wait.equal(lambda: net.way("ce", 6), through("p", "ce", 2, 1))
    with net.pe1.frozen("ospfd", "bgpd"):
        net.p.set_links("down")
        wait.equal(lambda: packets.path(net.way("ce", 6)), ["pe1", "q", "pe2", "ce2"], 10)
    net.p.set_links("up")


@pytest.mark.stock_fails
def test_a_configured_rd_and_rt_outlast_the_router_id(net):
    def kept():
        return all(line in net.pe1.running() for line in ("rd vpn export 64512:7", "rt vpn both 64512:1"))

    def router_id():
        return net.pe1.show("bgp vrfs", "bgpd")["vrfs"]["blue"]["routerId"]

    net.pe1.ip("link add blue up type vrf table 11", "link add port up master blue type dummy")
    net.pe1.configure("router bgp 65000 vrf blue", "address-family ipv4 unicast", "redistribute connected",
                      "label vpn export auto", "rd vpn export 64512:7", "rt vpn both 64512:1", "export vpn", "import vpn")
    net.pe1.ip("address add 192.0.2.1/24 dev port")
    wait.equal(router_id, "192.0.2.1")
    assert kept()
    net.pe1.configure("router bgp 65000 vrf blue", "bgp router-id 192.0.2.9")
    assert router_id() == "192.0.2.9" and kept()
    wait.until(lambda: "RT:64512:1" in net.pe2.vty("show bgp ipv4 vpn rd 64512:7 192.0.2.0/24", "bgpd"), "the far PE to have it")


@pytest.mark.stock_fails(crashes=True)
@pytest.mark.mended("10.7")
def test_the_statistics_of_all_vrfs(net):
    for what in ("statistics", "ipv4 unicast statistics", "ipv6 vpn statistics", "l2vpn evpn statistics", "statistics-all"):
        assert net.pe1.show(f"bgp vrf all {what}", "bgpd")
