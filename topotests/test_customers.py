# SPDX-License-Identifier: GPL-2.0-or-later
"""Customers on shared PEs reach only their own sites, whatever they send. LAB_SEED gives another order of events."""

import contextlib
import json
import os
import random
import signal

import pytest

from .kit import wait
from .kit.scopes import configured
from .topologies import shared_pes
from .topologies.shared_pes import BROADCAST, CUSTOMERS, INWARD, LANS, LINK_ONLY, LSPS, OUTSIDER, WIRES
from .topologies.shared_pes import address, arp, origin, stack, udp

pytestmark = [pytest.mark.ldpd, pytest.mark.ospfd, pytest.mark.bgpd]

SEED = int(os.environ.get("LAB_SEED", 646))


@pytest.fixture(scope="module")
def net():
    with shared_pes.SharedPes(__name__) as net:
        net.wait_converged()
        net.wait_services()
        net.dice = random.Random(SEED)
        yield net


def port(pe, name):
    return pe.row("ports", "port", name=name)


def roster(pe):
    return json.loads(pe.path("/var/lib/frr/ldpd-ports.json").read_text())


def reaches_router(net, name, payload, token):
    net.sunk()
    net.send(name, net.pe1, [payload])
    list(net.arrivals(0.2))
    return token in net.sunk()


def test_at_rest(net):
    assert net.leaks(net.labels()) == []
    rows = net.pe1.show("mpls ldp ports")["port"]
    assert {row["status"] for row in rows} == {"closed"} and len(rows) == len(CUSTOMERS) - 1 + 2 * len(LANS)


def test_drops_are_counted_with_the_last_label(net):
    name = LSPS[0]
    net.send(name, net.pe1, [stack(776) + bytes(40)])
    wait.equal(lambda: port(net.pe1, name).get("lastRefusedLabel"), 776, 10)
    before = port(net.pe1, name)["drops"]
    net.send(name, net.pe1, [stack(777) + bytes(40)] * 3)
    wait.equal(lambda: [port(net.pe1, name)[key] for key in ("drops", "lastRefusedLabel")], [before + 3, 777], 10)
    state = net.pe1.yang_state(f"/extensions/port[name='{name}']")["extensions"]["port"][0]
    assert (state["role"], state["last-refused-label"]) == (["origin", "exit"], 777)
    assert "777" in net.pe1.vty(f"show mpls ldp ports {name}")


def test_an_lsp_that_leaves_by_a_port_carries_a_stack(net):
    net.send(LSPS[0], net.pe1, [stack(origin(LSPS[0]), 20002, 17) + b"a stack" * 8])
    assert [frame[12:] for site, _, frame in net.arrivals(0.5) if b"a stack" in frame][0][:5] == stack(1000, 0)[:5]


def test_what_the_operator_allows(net):
    token = os.urandom(16)
    name, pe = LSPS[0], net.pe1
    packet = udp(address(name, pe, 2), pe.id, token)
    assert reaches_router(net, name, b"\x08\0" + udp(address(name, pe, 2), address(name, pe, 1), token), token)
    for line, payload in ((f"accept-ip interface {name}", b"\x08\0"),
                          (f"accept-labels interface {name} 20001 20001", stack(20001))):
        with configured(pe, "ldp-extensions", line):
            wait.until(lambda: reaches_router(net, name, payload + packet, token), line, 10)
        wait.until(lambda: not reaches_router(net, name, payload + packet, token), "it to end", 10)


def test_an_untrusted_neighbor_never_sends_a_dwl(net):
    token = os.urandom(16)
    packet = udp(address(OUTSIDER, net.pe1, 2), net.pe1.id, token)
    net.pe1.run("ip -M route add 900 dev lo")
    with configured(net.pe1, "ldp-extensions", f"accept-labels interface {OUTSIDER} 16 1048575"):
        wait.until(lambda: reaches_router(net, OUTSIDER, stack(900, 900) + packet, token), "a static label", 10)
        for labels in ([20001], [900, 20001], [900] * 5 + [20001], [900] * 9 + [20001]):
            assert not reaches_router(net, OUTSIDER, stack(*labels) + packet, token)
    net.pe1.run("ip -M route add 901 dev lo")
    with configured(net.pe1, "ldp-extensions", f"accept-labels interface {OUTSIDER} 900 900"):
        with configured(net.pe1, "ldp-extensions", f"accept-labels interface {OUTSIDER} 16 9999 beneath"):
            wait.until(lambda: reaches_router(net, OUTSIDER, stack(900, 901) + packet, token), "a label beneath", 10)
            assert not reaches_router(net, OUTSIDER, stack(901) + packet, token)
    net.pe1.run("ip -M route delete 900; ip -M route delete 901")


def test_a_bridge_with_an_address_is_joined_to_the_router(net):
    token, name = os.urandom(16), LANS[0]
    payload = b"\x08\0" + udp("192.168.7.2", "192.168.7.1", token)
    net.pe1.ip(f"address add 192.168.7.1/24 dev br{name}")
    wait.until(lambda: reaches_router(net, name, payload, token), "the bridge to open", 10)
    wait.equal(lambda: port(net.pe1, f"br{name}").get("reason"), "the bridge has an address or a VRF", 10)
    net.pe1.ip(f"address delete 192.168.7.1/24 dev br{name}", f"link add link br{name} name irb up type vlan id 5",
               "address add 192.168.7.1/24 dev irb")
    wait.until(lambda: reaches_router(net, name, b"\x81\0\0\5" + payload, token), "its VLAN to open", 10)
    assert not reaches_router(net, name, payload, token)
    net.pe1.ip("link delete irb")


def test_an_address_from_an_advertisement_joins_nothing(net):
    name = LANS[0]
    net.pe1.ip(f"address add 2001:db8:7::1/64 dev br{name} valid_lft 600 preferred_lft 600")
    wait.until(lambda: "2001:db8:7::1" in net.pe1.vty(f"show interface br{name}", "zebra"), "zebra to have the address")
    assert net.leaks([], [name]) == [] and port(net.pe1, f"br{name}")["status"] == "closed"
    net.pe1.ip(f"address add 2001:db8:8::1/64 dev br{name}")
    wait.equal(lambda: port(net.pe1, f"br{name}")["status"], "open", 10)
    net.pe1.ip(f"address flush dev br{name} scope global")


def test_a_vlan_of_a_member(net):
    """With nothing of its own it is closed. With an address it is routed, and the far site has no way into it."""
    def crosses(tags):
        token = os.urandom(16)
        net.send(name, net.pe2, [tags + b"\x88\xb5" + token * 3], BROADCAST)
        return any(token in frame for site, number, frame in net.arrivals(0.3) if number == 1)

    def answered():
        net.send(name, net.pe1, [nine + arp("192.168.9.2", "192.168.9.1")], BROADCAST)
        return any(b"\x08\6\0\1\x08\0\6\4\0\2" in frame for _, _, frame in net.arrivals(0.3))

    name, token, nine = LANS[0], os.urandom(16), b"\x81\0\0\x09"
    net.pe1.ip(f"link add link {name} name nine up type vlan id 9")
    wait.equal(lambda: port(net.pe1, "nine").get("status"), "closed", 10)
    net.sunk()
    net.send(name, net.pe1, [nine + b"\x08\0" + udp("192.168.9.2", net.pe1.id, token)], net.macs[net.pe1, name])
    wait.until(lambda: port(net.pe1, "nine")["drops"], "the drop", 10)
    assert token not in net.sunk()

    net.pe1.ip("address add 192.168.9.1/24 dev nine")
    wait.until(answered, "the VLAN to be routed", 10)
    assert [crosses(tags) for tags in (b"", b"\x81\0\0\x08", nine, b"\x81\0\0\0" + nine)] == [True, True, False, False]
    net.pe1.ip("link delete nine")


def test_the_backup_link_of_a_bond(net):
    token = os.urandom(16)
    lines = ["link add bond up type bond mode active-backup"]
    for leg in ("first", "second"):
        lines += [f"link add {leg} type veth peer name {leg}1 netns {net.ce.gear.net.pid}", f"link set {leg} master bond"]
    net.pe1.ip(*lines, f"link set bond master br{LANS[0]}")
    net.ce.ip("link set first1 up", "link set second1 up")
    wait.until(lambda: "ldp-customer" in net.pe1.run("tc filter show dev second ingress"), "the link's filter", 10)
    net.sunk()
    net.send("second", net.pe1, [b"\x08\0" + udp("192.168.9.2", net.pe1.id, token), arp("192.168.9.2", net.pe1.id)], LINK_ONLY)
    assert not [site for site, _, frame in net.arrivals(0.3) if frame[12:14] == b"\x08\6" and site == "second"]
    assert token not in net.sunk()
    net.pe1.ip("link delete bond", "link delete first", "link delete second")


def test_a_member_that_is_in_no_bridge(net):
    name = LANS[0]
    net.pe1.ip(f"link set {name} nomaster")
    before = port(net.pe1, name)["drops"]
    wait.until(lambda: net.send(name, net.pe1, [b"\x88\xb5" + bytes(46)]) or port(net.pe1, name)["drops"] > before + 2,
               "the port to close", 20)
    assert net.leaks([], [name]) == []
    net.pe1.ip(f"link set {name} master br{name}")


@pytest.mark.parametrize("priority", ["", "prio 1"])
def test_behind_the_operators_policers(net, priority):
    def closed():
        # An advertisement that came before zebra had seen the policer must not count against the next try.
        net.pe1.run("ip -6 route flush proto ra")
        return all(port(net.pe1, name)["status"] == "closed" for name in names) and net.leaks(labels, names) == []

    names, labels = (WIRES[0], LANS[0], LSPS[0], INWARD, OUTSIDER), net.labels()
    police = f"{priority} matchall action police rate 1gbit burst 10m drop"
    net.pe1.run("tc -batch -",
                stdin="".join(f"filter add dev {name} {way} {police}\n" for name in names for way in ("ingress", "egress")))
    wait.until(closed, "the ports to be closed", 20)
    net.wait_services(10)
    net.pe1.run("tc -batch -", stdin="".join(f"qdisc del dev {name} clsact\n" for name in names))
    wait.until(lambda: not any(word in net.pe1.run("ip link") for word in ("xdp", "ldp-ac", "qdisc prio")),
               "the catchers to go", 10)
    assert closed()


def test_during_a_repair(net):
    labels = net.labels()
    wait.equal(lambda: [net.pe1.row("protection", "neighbor", lsrId=net.p.id).get(key) for key in ("state", "switch")],
               ["ready", "one-step"])
    with net.pe1.frozen("ospfd"), net.p.frozen("ospfd", "ldpd"), contextlib.ExitStack() as undo:
        undo.callback(net.set_link, "p", "pe1", "up")
        net.set_link("p", "pe1", "down")
        wait.until(lambda: net.carries(WIRES[0], net.pe1), "the repair", 5)
        assert net.leaks(labels) == []
    net.wait_services()


def test_after_a_reboot(net):
    """The network manager takes a bridge apart as the host shuts down. Then our filters are gone, and /run is empty."""
    def leaks():
        """But for the IPv6 multicasts that a link sends by itself"""
        return [leak for leak in net.leaks(labels, unrouted) if not leak.startswith("the PE has sent 3333")]

    pe, labels, daemons = net.pe1, net.labels(), ("ldpd", "ospfd", "bgpd", "zebra", "mgmtd")
    unrouted = (*WIRES, *LANS, *LSPS, INWARD)
    wait.until(pe.path("/run/frr/ldpd.screened").exists, "the configuration to count as complete", 90)
    assert set(roster(pe)) & set(CUSTOMERS) == set(unrouted)
    pe.ip(f"link set m{LANS[0]} nomaster")
    wait.until(lambda: "Master" not in pe.vty(f"show interface m{LANS[0]}", "zebra"), "zebra to have seen that")
    for daemon in daemons:
        pe.stop(daemon)
    assert f"m{LANS[0]}" in roster(pe) and not pe.path("/run/frr/ldpd.screened").exists()
    pe.ip(f"link set m{LANS[0]} master br{LANS[0]}")
    ports = [qdisc["dev"] for qdisc in json.loads(pe.run("tc -j qdisc")) if qdisc["kind"] == "clsact"]
    pe.run("tc -batch - && rm /run/frr/ldpd.*", stdin="".join(f"qdisc del dev {name} clsact\n" for name in ports))
    assert reaches_router(net, WIRES[0], b"\x08\0" + udp(address(LSPS[0], pe, 2), pe.id, b"unclosed"), b"unclosed")

    assert WIRES[0] in pe.run("/usr/lib/frr/ldp-close-ports 2>&1")
    assert leaks() == []
    pe.gear.net.startRouterDaemons(list(daemons))
    assert leaks() == []
    pe.vtysh_boot()
    net.wait_services()
    assert "xdp" not in pe.run("ip link")

    assert WIRES[0] in pe.run(f"rm -f /run/frr/ldpd.screened; /usr/lib/frr/ldp-close-ports {WIRES[0]} 2>&1")
    wait.until(lambda: net.carries(WIRES[0], pe), "zebra to open a port that udev has closed late", 10)


def test_while_services_are_removed_and_added(net):
    for _ in range(3):
        labels, pe = net.labels(), net.dice.choice(net.pes)
        names = net.dice.sample((*WIRES, *LANS, *LSPS), 2)
        # The other PE goes on sending the old labels.
        with net.pes[pe is net.pe1].frozen("ldpd"):
            for name in names:
                pe.configure(*net.removal(name))
            # Otherwise "closed" below may be zebra's word from before the removal.
            wait.until(lambda: all(port(pe, name).get("role") in (None, ["exit"]) for name in names), "the services to go", 10)
            for name in reversed(names):
                pe.configure(*net.service(name, pe))
            wait.until(lambda: all(port(pe, name).get("status") == "closed" for name in names), "the ports", 10)
            assert net.leaks(labels) == []
        net.wait_services()


@pytest.mark.parametrize("daemons", ["ldpd", "mgmtd", "bgpd", "zebra ldpd ospfd bgpd", "mgmtd zebra ldpd ospfd bgpd"])
def test_while_daemons_restart(net, daemons):
    labels, pe, how = net.labels(), net.dice.choice(net.pes), net.dice.choice((signal.SIGTERM, signal.SIGKILL))
    for daemon in daemons.split():
        pe.stop(daemon, how)
    assert net.leaks(labels) == []
    pe.gear.net.startRouterDaemons(daemons.split())
    assert net.leaks(labels) == []
    pe.vtysh_boot()
    assert net.leaks(labels) == []
    net.wait_services()


def test_a_port_opens_when_its_service_is_removed(net):
    """The second is removed from the file while FRR is stopped. pe2's new ldpd is given no file at all."""
    def filtered(name, pe=net.pe1):
        return "ldp-customer" in pe.run(f"tc filter show dev {name} ingress; tc filter show dev {name} egress")

    net.pe1.configure(*net.removal(WIRES[0]))
    wait.until(lambda: not filtered(WIRES[0]), "the port to open", 10)
    daemons = ("ldpd", "zebra", "mgmtd")
    for daemon in daemons:
        net.pe1.stop(daemon)
        net.pe2.stop(daemon)
    net.pe2.gear.net.startRouterDaemons(list(daemons))
    net.pe1.config = ""
    net.write_config(net.pe1)
    net.pe1.start(*daemons)
    net.pe1.run("/usr/lib/frr/ldp-close-ports")
    assert filtered(WIRES[1]) and "xdp" in net.pe1.run("ip link")
    wait.until(lambda: "clsact" not in net.pe1.run("tc qdisc") and "xdp" not in net.pe1.run("ip link"), "every port to open", 90)
    assert "ldpd-ports" not in net.pe1.run("ls /var/lib/frr") and WIRES[1] in roster(net.pe2)
    assert filtered(WIRES[1], net.pe2) and OUTSIDER in net.pe2.path("/var/lib/frr/ldpd-borders.json").read_text()
