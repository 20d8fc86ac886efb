# SPDX-License-Identifier: GPL-2.0-or-later
"""
An untrusted neighbor that has labels by BGP, on a LAN with a trusted one.

    out, friend - LAN - pe, which has the VRFs red and blue
"""

import dataclasses
import socket

import pytest

from .kit import wait
from .kit.net import Net
from .kit.peer import Peer
from .kit.scopes import configured
from .topologies.shared_pes import SINK, stack, udp

pytestmark = [pytest.mark.ldpd, pytest.mark.bgpd]

BGP = """
router bgp {}
 bgp router-id {}
 no bgp ebgp-requires-policy
 neighbor {peer} remote-as external
 neighbor {peer} timers connect 1
 address-family ipv4 vpn
  neighbor {peer} activate
 exit-address-family
exit
"""
VRF = """
router bgp 65001 vrf {0}
 bgp router-id 10.0.0.1
 address-family ipv4 unicast
  redistribute connected
  label vpn export {1}
  rd vpn export 65001:{1}
  rt vpn export 65001:{1}
  export vpn
 exit-address-family
exit
"""
POLICY = """
ip prefix-list RED seq 5 permit 192.168.1.0/24
route-map OUT permit 10
 match ip address prefix-list RED
exit
router bgp 65001
 address-family ipv4 vpn
  neighbor 10.1.1.2 route-map OUT out
 exit-address-family
exit
ldp-extensions
 neighbor 10.1.1.2 untrusted
exit
"""
RED, BLUE = 801, 802


@pytest.fixture(scope="module")
def net():
    net = Net(__name__)
    net.router("pe", BGP.format(65001, "10.0.0.1", peer="10.1.1.2") + VRF.format("red", RED) + VRF.format("blue", BLUE) + POLICY,
               ("ldpd", "bgpd"))
    net.router("out", BGP.format(65002, "10.0.0.2", peer="10.1.1.1"), ("bgpd",))
    net.host("friend")
    net.link("pe", "out", igp=False)

    def before_routers():
        for number, name in enumerate(("red", "blue"), 1):
            net.pe.ip(f"link add {name} up type vrf table {number}", f"link add in{name} up master {name} type dummy",
                      f"address add 192.168.{number}.1/24 dev in{name}")
        net.pe.sysctl("net.ipv4.udp_l3mdev_accept", 1)

    net.before_routers = before_routers
    with net:
        yield net


def arrives(net, label, target, node=None):
    to = bytes.fromhex(net.pe.ip_json("link show to-out")[0]["address"].replace(":", ""))
    with net.pe.socket(socket.AF_INET, socket.SOCK_DGRAM) as sink, (node or net.out).socket(socket.AF_PACKET,
                                                                                            socket.SOCK_DGRAM) as sender:
        sink.bind(("", SINK))
        sink.settimeout(0.3)
        sender.sendto(stack(label)[2:] + udp("192.168.9.9", target, b"token" * 4), ("to-pe", 0x8847, 0, 0, to))
        try:
            return bool(sink.recv(64))
        except TimeoutError:
            return False


def test_only_the_labels_that_bgp_has_given(net):
    wait.until(lambda: arrives(net, RED, "192.168.1.1") and BLUE in net.pe.kernel_labels(), "the label that was given")
    assert not arrives(net, BLUE, "192.168.2.1")
    with configured(net.pe, "", "ip prefix-list RED seq 10 permit 192.168.2.0/24"):
        wait.until(lambda: arrives(net, BLUE, "192.168.2.1"), "the new label")
    wait.until(lambda: not arrives(net, BLUE, "192.168.2.1"), "the label to be taken back")


def test_after_a_restart_of_bgpd(net):
    net.pe.stop("bgpd")
    net.pe.start("bgpd")
    wait.until(lambda: arrives(net, RED, "192.168.1.1") and BLUE in net.pe.kernel_labels(), "the label that was given")
    assert not arrives(net, BLUE, "192.168.2.1")


def test_a_trusted_neighbor_on_the_same_lan(net):
    friend = net.friend
    net.out.ip(f"link add link to-pe name lan netns {friend.gear.net.pid} type macvlan mode bridge")
    friend.ip("link set lan name to-pe up", "address add 10.1.1.3/24 dev to-pe", "route add default via 10.1.1.1")
    friend.ports["pe"] = dataclasses.replace(net.out.ports["pe"], node=friend)
    assert not arrives(net, BLUE, "192.168.2.1", friend)
    peer = Peer(friend, dual_stack=False)
    try:
        peer.connect()
        wait.until(lambda: arrives(net, BLUE, "192.168.2.1", friend), "the neighbor to be trusted", 10)
        assert not arrives(net, BLUE, "192.168.2.1") and arrives(net, RED, "192.168.1.1")
    finally:
        peer.stop()


def test_another_lsr_id_makes_no_friend(net):
    net.out.ip(f"route add {net.pe.id} via 10.1.1.1")
    peer = Peer(net.out, dual_stack=False)
    peer.id = "10.0.0.77"
    try:
        peer.connect()
        peer.sync()
        assert [arrives(net, BLUE, "192.168.2.1") for _ in range(5)] == [False] * 5
    finally:
        peer.stop()
