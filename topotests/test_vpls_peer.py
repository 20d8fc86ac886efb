# SPDX-License-Identifier: GPL-2.0-or-later
"""
A PE and one scripted router of another make, which has two LSR IDs: one for the session on its link, and one for the
targeted session that has the pseudowires.
"""

import contextlib

import pytest

from .kit import pw, wait, wire
from .kit.peer import Peer
from .kit.testbed import configured, testbed

pytestmark = [pytest.mark.ldpd]

PE = "10.0.9.9"
LOCAL, REMOTE = "65000:192.0.2.1:2", "65000:192.0.2.9:1"
CONFIG = f"""
    ip route {PE}/32 10.1.1.2
    mpls ldp
     address-family ipv4
      discovery targeted-hello accept
     exit-address-family
    exit
    l2vpn LAN type vpls
     bridge br0
     member interface one
     member interface two
     member pseudowire mpw
      neighbor lsr-id {PE}
      pw-id 100
      control-word exclude
     exit
    exit
    ldp-extensions
     pseudowire-routing
      l2vpn-data-plane
      pseudowire p
       local-aii {LOCAL}
       remote-aii {REMOTE}
       interface ac
      exit
     exit
    exit
"""
MAC_LIST, MAC_FLUSH = 0x0404, 0x0406
NO_LSP = "no LSP leads to the neighbor, or it is untrusted"


@pytest.fixture(scope="module")
def bed():
    with testbed(__name__, CONFIG, peers="a") as (router, (link,)):
        link.host.ip(f"address add {PE}/32 dev lo")
        link.udp.close()
        targeted = Peer(link.host, targeted=True)
        targeted.udp.close()
        targeted.id = targeted.address = PE
        for peer in (link, targeted):
            peer.udp = peer.hello_socket(peer.address)
        router.sysctl("net.ipv6.conf.default.disable_ipv6", 1)
        router.ip("link add br0 up type bridge", "link add mpw up master br0 type dummy",
                  *(f"link add {name} up type veth peer name ce-{name}" for name in ("one", "two", "ac")),
                  "link set one master br0", "link set two master br0", "link set ce-ac up")
        with contextlib.closing(targeted.udp):
            yield router, (link, targeted)


@pytest.fixture
def r(bed):
    """The targeted session takes PDUs of 256 bytes at most, and lists none of the link's IPv4 addresses."""
    router, (link, targeted) = bed
    router.ip(*(f"link set {name} up" for name in ("one", "two", "ce-one", "ce-two")))
    wait.until(lambda: all("is up, line protocol is up" in router.vty(f"show interface {name}", "zebra") for name in ("one", "two")),
               "the members")
    link.connect()
    targeted.connect(wire.AII_CAPABILITY, max_pdu=256)
    targeted.exchange(pw.mapping(wire.octets("80 0005 08 00000000 00000064 0104 05dc"), 200, usual=[pw.status(0)]),
                      pw.addresses("default"))
    yield router
    targeted.close()
    link.close()


def tunnels(r):
    """What FEC 128 and FEC 129 make of the way to the PE"""
    row = r.row("pseudowires", "l2vpn", interface="mpw")
    return row.get("reason", row["status"]), r.row("pw-routes", "route", prefix="default")["usable"]


def test_implicit_null_from_another_session_is_a_tunnel(r, a, b):
    wait.equal(lambda: tunnels(r), (NO_LSP, False), 10)
    a.send(wire.mapping(f"{PE}/32", 3))
    wait.equal(lambda: tunnels(r), ("forwarding", True), 10)
    b.send(pw.mapping(pw.element(REMOTE, LOCAL), 100))
    wait.equal(lambda: r.row("pseudowires", "pseudowire")["status"], "forwarding", 10)
    a.send(wire.withdraw(f"{PE}/32", 3))
    wait.equal(lambda: tunnels(r), (NO_LSP, False), 10)


@pytest.mark.parametrize("end", ["withdrawn", "closed"])
def test_an_unlabelled_route_is_a_tunnel_while_its_gateway_has_the_pes_address(r, a, end):
    wait.equal(lambda: tunnels(r), (NO_LSP, False), 10)
    a.send(wire.addresses(PE))
    wait.equal(lambda: tunnels(r), ("forwarding", True), 10)
    if end == "closed":
        a.close()
    else:
        a.send(wire.addresses(PE, kind=wire.ADDRESS_WITHDRAW))
    wait.equal(lambda: tunnels(r), (NO_LSP, False), 10)
