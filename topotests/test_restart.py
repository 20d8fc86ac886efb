# SPDX-License-Identifier: GPL-2.0-or-later
"""Graceful restart with real daemons: no stream loses a packet. sim/ has the protocol's corners."""

import contextlib
import datetime
import os
import re
import runpy
import signal
import time
from pathlib import Path

import pytest

from .kit import packets, wait
from .kit.net import TOP
from .topologies.restarting import TUNNELLED, Restarting

pytestmark = [pytest.mark.ldpd, pytest.mark.ospfd]


@pytest.fixture(scope="module")
def net():
    with Restarting(__name__) as running:
        running.wait_ready()
        yield running


def labels(net):
    """Each label that a router has chosen, with what it is for"""
    found = set()
    for router in net.routers:
        found |= {(router, row["prefix"], row["localLabel"]) for row in router.show("mpls ldp binding")["bindings"]}
        for view in ("external-prefixes", "cr-lsps", "pseudowires"):
            found.add((router, view, *re.findall(r'"(?:localLabel|inLabel)":\s*(\d+)', router.vty(f"show mpls ldp {view} json"))))
    return found


def router_lsas(net):
    return re.findall(r"0x8\w{7}", net.q.vty("show ip ospf database", "ospfd").split("Opaque")[0])


def first_loss(stream):
    """As a time of day, to look for in the logs"""
    number = min(set(range(min(stream.received), len(stream.sent_at))) - stream.received)
    return str(datetime.datetime.now() - datetime.timedelta(seconds=time.monotonic() - stream.sent_at[number]))


@contextlib.contextmanager
def unnoticed(net):
    """No packet is lost, and afterwards each router has the labels that it had."""
    with net.streams() as streams:
        before = labels(net)
        yield
        net.wait_ready()
        wait.equal(lambda: labels(net) ^ before, set(), 10)
        for stream in streams.values():
            stream.wait_sent(10)
    assert {name: (stream.lost, first_loss(stream)) for name, stream in streams.items() if stream.lost} == {}


def helping(helper, router):
    return helper.row("graceful-restart", "neighbor", lsrId=router.id)


def crash(router, process):
    """One of ldpd's three processes dies, and the others follow."""
    pids = router.pids("ldpd")
    os.kill(next(pid for pid in pids if (process in Path(f"/proc/{pid}/cmdline").read_text().split("\0")
                                         if process else pid == pids[0])), signal.SIGKILL)
    router.stop("ldpd")


@pytest.mark.parametrize("names, how", [("p", "-L"), ("pe1", signal.SIGTERM), ("pe2", "-E"), ("s", ""), ("p s", signal.SIGKILL),
                                        ("s pe2", signal.SIGKILL)])
def test_ldpd_restarts(net, names, how):
    """-L is lde, and -E is ldpe. Neither OSPF nor protection takes it for a failure."""
    routers = [net.nodes[name] for name in names.split()]
    with unnoticed(net):
        lsas = router_lsas(net)
        for router in routers:
            crash(router, how) if isinstance(how, str) else router.stop("ldpd", how)
        helper = next(port.far.node for port in routers[0].ports.values() if port.far.node not in routers)
        wait.equal(lambda: helping(helper, routers[0])["status"], "reconnecting")
        assert helping(helper, routers[0])["stale"]
        for router in routers:
            router.start("ldpd")
        for router in routers:
            wait.equal(lambda: router.show("mpls ldp graceful-restart")["lastStart"], "graceful")
    assert router_lsas(net) == lsas
    assert not [router for router in (net.pe1, net.p) if "switched" in router.log() or "switchover" in router.log()]


def ospfd_first(net, router, daemons):
    """OSPF has its routes back while ldpd has no configuration, and the CR-LSP's stays in the kernel."""
    router.gear.net.startRouterDaemons(list(daemons))
    router.run("vtysh -d ospfd -f /etc/frr/frr.conf")
    wait.until(lambda: '"ospf"' in router.vty(f"show ip route {net.pe2.id}", "zebra"), "OSPF's route")
    assert "proto 193" in router.run(f"ip -N route show {net.pe2.id}")
    router.vtysh_boot()


def ldpd_first(net, router, daemons):
    """ldpd has heard its neighbors out before OSPF sends the route that the CR-LSP's hides."""
    router.start(*(daemon for daemon in daemons if daemon != "ospfd"))
    wait.until(lambda: router.vty("show mpls ldp neighbor").count("OPERATIONAL") == 2, "the sessions")
    router.start("ospfd")


@pytest.mark.parametrize("name, order", [("p", ospfd_first), ("p", ldpd_first), ("s", None), ("pe1", None), ("pe2", None)])
def test_all_of_frr_restarts(net, name, order):
    """OSPF keeps its costs, however long a new session would have to wait."""
    router = net.nodes[name]
    router.configure("mpls ldp", "wait-for-sync 600")
    router.save()
    with unnoticed(net):
        output = net.restart_frr(router, order and (lambda *daemons: order(net, router, daemons)))
        assert output == "FRR has restarted gracefully.\n"
    router.configure("mpls ldp", "wait-for-sync 1")
    router.save()


def test_the_routes_are_ldps_again_after_that(net):
    """The new zebra has had their labels from the kernel, which does not say whose they are."""
    def pushed():
        return net.pe2.run(f"ip route show {net.pe1.id}").partition("encap mpls")[2].split()[:1]

    before = pushed()
    with net.pe2.frozen("ldpd"):
        assert net.pe2.vtysh("configure terminal", "interface to-s", "ip ospf cost 11", daemon="ospfd")[0] == 0
        wait.until(lambda: "metric 31" in net.pe2.vty(f"show ip route {net.pe1.id}", "zebra"), "the route's update")
        assert pushed() == before != []
    net.set_cost("pe2", "s", 10)


def test_nothing_is_restarted_if_ospf_refuses(net):
    net.q.configure("router ospf vrf customer")
    with pytest.raises(AssertionError, match="nothing has been restarted.*opaque capability"):
        net.restart_frr(net.q)
    net.q.configure("no router ospf vrf customer")


def test_nor_if_ospf_has_numbered_instances():
    tool = runpy.run_path(str(TOP / "tools/ldp-restart.py"))
    router = tool["Router"](None)
    router.vtysh = lambda command, daemon: "router ospf 2\n graceful-restart\nexit\n" * (daemon == "ospfd")
    with pytest.raises(tool["Refusal"], match="instance's number"):
        tool["prepare_igps"](router, False)


def crosses(net):
    return packets.path(packets.trace(net, net.pe1, TUNNELLED["external prefix"], net.pe2))


@pytest.mark.parametrize("away", ["pe1", "p"])
def test_bfd_acts_while_an_ldpd_is_away(net, away):
    """The link keeps its carrier, and OSPF hears of nothing."""
    wait.equal(lambda: net.pe1.row("protection", "neighbor", lsrId=net.p.id).get("bfd"), "up")
    net.nodes[away].stop("ldpd", signal.SIGKILL)
    assert crosses(net) == ["p", "s", "pe2"]
    with net.p.silent("to-pe1"):
        wait.equal(lambda: crosses(net), ["q", "s", "pe2"], 10)
        packets.wait_ping(net.pe1, TUNNELLED["plain LSP"], net.pe1.id, 10)
    net.nodes[away].start("ldpd")
    net.wait_ready()
    wait.equal(lambda: crosses(net), ["p", "s", "pe2"])


def test_a_link_that_fails_while_ldpd_is_away_is_repaired(net):
    net.pe1.stop("ldpd", signal.SIGKILL)
    with net.pe1.frozen("ospfd"):
        net.set_link("p", "pe1", "down")
        wait.equal(lambda: crosses(net), ["q", "s", "pe2"], 10)
        packets.wait_ping(net.ce1, "192.168.1.2", "192.168.1.1", 10)
    wait.equal(lambda: helping(net.p, net.pe1), {}, 10)
    net.pe1.start("ldpd")
    wait.equal(lambda: net.pe1.show("mpls ldp graceful-restart")["lastStart"], "graceful")
    wait.equal(lambda: crosses(net), ["q", "s", "pe2"], 10)
    assert "to-p" not in net.pe1.run("ip -M route")
    net.set_link("p", "pe1", "up")
    net.wait_ready()


def test_what_was_removed_meanwhile_is_swept(net):
    saved = net.pe1.path("/etc/frr/frr.conf")
    text, before = saved.read_text(), set(net.pe1.kernel_labels())
    net.pe1.stop("ldpd", signal.SIGKILL)
    net.pe1.vtysh("configure terminal", "ldp-extensions", "no source-route north", "pseudowire-routing", "no pseudowire pw1")
    saved.write_text(re.sub(r" *(source-route north|pseudowire pw1)\n.*?exit\n", "", text, flags=re.S))
    net.pe1.start("ldpd")
    wait.equal(lambda: len(before - set(net.pe1.kernel_labels())), 2)
    wait.equal(lambda: net.pe1.run(f"ip route show {TUNNELLED['source route']}").strip(), "")
    wait.equal(lambda: net.s.show("mpls ldp pseudowires")["switched"], [])
    saved.write_text(text)
    net.pe1.vtysh_boot()
    net.wait_ready()


def test_everything_goes_if_ldpd_stays_away(net):
    net.pe2.extensions("graceful-restart", "reconnect-time 5")
    net.s.extensions("graceful-restart", "reconnect-time 5")
    net.pe2.stop("ldpd")
    assert net.pe2.kernel_labels()
    wait.equal(net.pe2.kernel_labels, {}, 30)
    wait.until(lambda: "ldp-pw0" not in net.pe2.run("ip link") and "mpls" not in net.pe2.run("ip route"), "the rest to go")
    wait.equal(lambda: helping(net.s, net.pe2), {}, 30)
    wait.until(lambda: "65535" in net.s.vty("show ip ospf database router self-originate", "ospfd"), "OSPF to hear of it")
    net.pe2.start("ldpd")
    wait.equal(lambda: net.pe2.show("mpls ldp graceful-restart")["lastStart"], "ordinary, since zebra had kept nothing")
    net.wait_ready()
