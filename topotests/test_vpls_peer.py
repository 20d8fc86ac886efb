# SPDX-License-Identifier: GPL-2.0-or-later
"""
A PE and one scripted router of another make, which has two LSR IDs: one for the session on its link, and one for the
targeted session that has the pseudowires.
"""

import contextlib

import pytest

from .kit import pw, wait, wire
from .kit.peer import Peer
from .kit.scopes import configured
from .kit.testbed import testbed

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

    def members():
        return ["line protocol is up" in router.vty(f"show interface {name}", "zebra") for name in ("one", "two")]

    # zebra may still be behind the last test's addresses, and so not yet know of a member that has gone down.
    wait.equal(members, ["LOWER_UP" in router.run(f"ip link show {name}") for name in ("one", "two")])
    router.ip(*(f"link set {name} up" for name in ("one", "two", "ce-one", "ce-two")))
    wait.equal(members, [True, True])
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


def test_implicit_null_from_a_proxy_egress_is_no_tunnel(r, a, b):
    """The PE lists its interface, and the gateway is not that."""
    a.send(wire.mapping(f"{PE}/32", 3))
    wait.equal(lambda: tunnels(r), ("forwarding", True), 10)
    b.send(wire.addresses("10.7.7.7"))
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


@pytest.fixture
def pe(r, a, b):
    a.send(wire.mapping(f"{PE}/32", 3))
    wait.equal(lambda: tunnels(r), ("forwarding", True), 10)
    b.take()
    return b


def hosts(first, count):
    return {bytes([2, 0, 0, 0]) + number.to_bytes(2, "big") for number in range(first, first + count)}


def fdb(r, verb, addresses, port, kind="dynamic"):
    r.run("bridge -batch -", "".join(f"fdb {verb} {each.hex(':')} dev {port} master {kind}\n" for each in addresses))


def withdrawals(pe):
    with pe.changed:
        return [message for message in pe.inbox if message.kind == wire.ADDRESS_WITHDRAW]


def listed(pe):
    """Without the member's own address, which ldpd itself withdraws"""
    lists = [message.get(MAC_LIST) for message in withdrawals(pe)]
    return {each[at:at + 6] for each in lists for at in range(0, len(each), 6) if each[at:at + 4] == bytes([2, 0, 0, 0])}


@pytest.mark.parametrize("event", ["link set ce-one down", "link set one down"])
def test_a_member_that_goes_down_has_just_its_own_addresses_listed(r, pe, event):
    fdb(r, "replace", hosts(0, 720), "one")
    fdb(r, "replace", hosts(700, 10), "two")
    fdb(r, "del", hosts(710, 10), "one")
    fdb(r, "replace", hosts(800, 10), "mpw")
    r.ip(event)
    wait.equal(lambda: listed(pe), hosts(0, 700), 20)
    pe.sync()
    assert listed(pe) == hosts(0, 700)
    assert all(message.get(MAC_LIST) and not message.all(MAC_FLUSH) for message in withdrawals(pe))
    assert 256 - 6 < max(10 + 8 + len(message.body) for message in withdrawals(pe)) <= 256
    fdb(r, "del", hosts(700, 10), "two")


def test_a_member_with_no_addresses_draws_no_empty_list(r, pe):
    fdb(r, "replace", hosts(0, 1), "two")
    r.ip("link set ce-one down", "link set ce-two down")
    wait.equal(lambda: listed(pe), hosts(0, 1), 20)
    wait.until(lambda: len(withdrawals(pe)) >= 3, "the members' own addresses")
    pe.sync()
    assert all(message.get(MAC_LIST) for message in withdrawals(pe))


def test_addresses_from_before_the_data_plane_are_listed(r, pe):
    r.extensions("pseudowire-routing", "no l2vpn-data-plane")
    wait.until(lambda: "isolated off" in r.run("bridge -d link show dev mpw"), "the data plane to go")
    fdb(r, "replace", hosts(0, 3), "one")
    r.extensions("pseudowire-routing", "l2vpn-data-plane")
    wait.equal(lambda: tunnels(r), ("forwarding", True), 10)
    r.ip("link set ce-one down")
    wait.equal(lambda: listed(pe), hosts(0, 3), 20)


def test_more_addresses_than_zebras_socket_holds(r, pe):
    """zebra hears neither of the last addresses of one member, nor of the other member's end."""
    fdb(r, "replace", hosts(0, 3), "one")
    with r.thread_held("zebra", "dplane"):
        fdb(r, "replace", hosts(3, 10000), "two")
        r.ip("link set one down")
    wait.equal(lambda: listed(pe), hosts(0, 3), 20)
    r.ip("link set two down")
    wait.equal(lambda: len(listed(pe)), 10003, 20)


@pytest.mark.parametrize("named", [PE, "10.0.9.8"])
def test_mac_flush_own_is_for_one_pe(r, pe, named):
    fdb(r, "replace", hosts(0, 3), "one")
    with configured(r, "ldp-extensions; pseudowire-routing", f"mac-flush-own {named}"):
        r.ip("link set ce-one down")
        wait.until(lambda: len(withdrawals(pe)) >= 2, "ldpd's withdrawal and ours")
        pe.sync()
    flushes = [message.body for message in withdrawals(pe) if message.all(MAC_FLUSH)]
    own = wire.octets("0101 0002 0001  0100 000c 80 0005 04 00000000 00000064  8404 0000  c406 0001 40")
    assert (flushes, listed(pe)) == (([own], set()) if named == PE else ([], hosts(0, 3)))
