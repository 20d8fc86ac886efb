# SPDX-License-Identifier: GPL-2.0-or-later
"""External prefixes, with packets: the inter-AS L3VPN of the demo."""

import pytest

from .kit import packets, wait
from .topologies.option_c import OptionC

pytestmark = [pytest.mark.ldpd, pytest.mark.bgpd, pytest.mark.ospfd]


@pytest.fixture(scope="module")
def net():
    with OptionC(__name__) as running:
        packets.wait_ping(running.ce1, running.site2, timeout=300)
        yield running


def fec(router, prefix):
    return next(iter(router.show(f"mpls ldp external-prefixes {prefix}")["fec"]), None)


def test_labels_hop_by_hop(net):
    far = f"{net.pe2.vpn_address}/32"
    (route,) = net.asbr1.show(f"ip route {far}", "zebra")[far]
    (bgp_label,) = route["nexthops"][0]["labels"]
    hops = wait.until(lambda: packets.trace(net, net.ce1, net.site2, net.ce2, net.site1), "a packet")
    vpn = hops[-2][1][0]
    assert net.pe2.kernel_labels()[vpn]["dev"] == "red"
    assert hops == [
        ("pe1", []),
        ("p1", [fec(net.p1, far)["localLabel"], vpn]),
        ("asbr1", [fec(net.asbr1, far)["localLabel"], vpn]),
        ("asbr2", [bgp_label, vpn]),
        ("p2", [net.p2.local_label(f"{net.pe2.id}/32"), vpn]),
        ("pe2", [vpn]),
        ("ce2", []),
    ]
    assert (fec(net.asbr1, far)["origin"], fec(net.p1, far)["origin"]) == ("bgp", "learned")
    assert fec(net.p1, far)["status"] == "forwarding"


def test_core_does_not_know_the_far_pe(net):
    for core, far in ((net.p1, net.pe2), (net.p2, net.pe1)):
        assert far.vpn_address not in core.vty("show ip ospf database router", "ospfd")
        assert not core.ip_json(f"route show match {far.vpn_address}")


def test_follows_bgp(net):
    far = f"{net.pe2.vpn_address}/32"
    labels = {router: fec(router, far)["localLabel"] for router in (net.p1, net.asbr1)}
    context = "router bgp 65002", "address-family ipv4 unicast"
    net.pe2.configure(*context, f"no network {far}")
    for router, label in labels.items():
        wait.until(lambda: not fec(router, far), f"{router} to drop the FEC")
        wait.until(lambda: label not in router.kernel_labels(), f"{router} to drop the label")
    wait.until(lambda: not net.pe1.ip_json(f"route show {far}"), "pe1 to drop the route")
    assert not packets.ping(net.ce1, net.site2)

    net.pe2.configure(*context, f"network {far}")
    packets.wait_ping(net.ce1, net.site2)


def test_prefix_list_chooses_the_bgp_routes(net):
    far = f"{net.pe2.vpn_address}/32"
    rule = f"redistribute bgp ipv4 resolution-nexthop {net.asbr1.id} prefix-list PES"
    net.asbr1.extensions("external-prefixes", rule)
    wait.until(lambda: not fec(net.p1, far), "the FEC to go")
    net.asbr1.configure(f"ip prefix-list PES seq 5 permit {far}")
    packets.wait_ping(net.ce1, net.site2)


def test_configured_after_the_bgp_route(net):
    far = f"{net.pe2.vpn_address}/32"
    net.asbr1.configure("no ldp-extensions")
    wait.until(lambda: not fec(net.p1, far), "the FEC to go")
    net.asbr1.extensions("external-prefixes", f"redistribute bgp ipv4 resolution-nexthop {net.asbr1.id}")
    packets.wait_ping(net.ce1, net.site2)
