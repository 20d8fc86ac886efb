# SPDX-License-Identifier: GPL-2.0-or-later
"""The fixes that need a router with a configuration of their own. Each test fails on stock FRR."""

import itertools
import os
import re
import signal
import textwrap
from pathlib import Path

import pytest

from .kit import wait, wire
from .kit.net import BUILD, Net
from .kit.node import exit_status
from .kit.testbed import testbed
from .kit.zapi import Daemon, host_route

pytestmark = [pytest.mark.ldpd, pytest.mark.stock_fails]


class Ipv6Only(Net):
    def before_routers(self):
        self.r.ip("address flush dev lo scope global", "address flush dev to-h", "link set to-h down",
                  "link set to-h up", f"address add {self.r.id6}/128 dev lo")

    def _ldp_config(self, router):
        return []


@pytest.fixture(scope="module")
def net():
    net = Ipv6Only(__name__, ipv6=True, forwarding=False)
    net.router("r", "mpls label dynamic-block 5000 5999\n", daemons=("staticd", "ldpd"))
    net.host("h")
    net.link("r", "h")
    with net:
        yield net


@pytest.fixture
def r(net):
    yield net.r
    net.r.vtysh("configure terminal", "no mpls ldp")


def processes(router):
    """The parent, lde and ldpe"""
    parent, *children = router.pids("ldpd")
    return parent, *sorted(children, key=lambda pid: b"\0-E\0" in Path(f"/proc/{pid}/cmdline").read_bytes())


def wait_unread(router, pid):
    def unread():
        return any(int(line.split()[2]) for line in router.run("ss -Hxp").splitlines() if f"pid={pid}," in line)

    wait.until(unread, f"a message for process {pid}", 10)


# These have networks of their own, so they come before the first test that starts the module's.


@pytest.mark.parametrize("count", [1, 50000], ids=["reading", "writing"])
def test_a_process_exits_in_order_when_another_has_gone(count):
    """lde goes with messages unread, or with ldpe still writing them, as it may at any shutdown of a busy router."""
    with testbed(f"{__name__}_{count}", peers="a") as (router, (peer,)):
        peer.connect()
        parent, lde, ldpe = processes(router)
        for pid in (parent, lde):
            os.kill(pid, signal.SIGSTOP)
        try:
            peer.send_many([wire.mapping("198.51.100.0/24", 100)] * count)
            wait_unread(router, lde)
            assert exit_status(ldpe, lambda: os.kill(lde, signal.SIGKILL)) == 0
        finally:
            router.stop("ldpd", signal.SIGKILL)


def test_lde_exits_in_order_while_it_asks_for_an_access_list():
    config = "access-list A seq 5 permit any\nmpls ldp\n address-family ipv4\n  label remote accept for A\n"
    with testbed(f"{__name__}_list", config, peers="a") as (router, (peer,)):
        peer.connect()
        parent, lde, _ = processes(router)
        os.kill(parent, signal.SIGSTOP)
        try:
            peer.send_many([wire.mapping("198.51.100.0/24", 100)])
            wait_unread(router, parent)
            assert exit_status(lde, lambda: os.kill(parent, signal.SIGKILL)) == 0
        finally:
            router.stop("ldpd", signal.SIGKILL)


def test_routes_stay_when_others_go_during_a_yang_walk():
    """The walk pauses at a route that then goes. FRR 10.7's zebra does this to itself as it sweeps after a restart."""
    addresses = [host_route(number) for number in range(50000)]

    def counted(protocol):
        try:
            return sum(row["rib"] for row in router.show("ip route summary", "zebra")["routes"] if row["type"] == protocol)
        except ConnectionError as error:
            raise AssertionError("zebra has crashed") from error

    with testbed(f"{__name__}_walk", peers="a") as (router, (peer,)), Daemon(router, "OSPF") as staying:
        staying.add(addresses[99::100], peer.address)
        with router.vty_session(daemon="mgmtd") as walk:
            with Daemon(router) as going:
                # With no way to their gateway, they go at once, without a word from the kernel.
                going.add(sorted(set(addresses) - set(addresses[99::100])), "192.0.2.1")
                wait.equal(lambda: counted("isis"), 49500)
                # zebra builds every route, and answers with OSPF's. mgmtd drops its clients at an answer over 16 MB.
                walk.send("show mgmt get-data /frr-vrf:lib/vrf/frr-zebra:zebra/ribs/rib/route[route-entry/protocol='ospf']")
                wait.until(lambda: "nb_op_walk_continue" in router.vty("show event cpu", "zebra"), "the walk to pause")
            wait.equal(lambda: counted("isis"), 0, 20)
            assert addresses[-1] in walk.reply()
        assert counted("ospf") == 500


def test_labels_come_from_the_dynamic_block(r):
    r.configure("ipv6 route 2001:db8:f::/48 fe80::9 to-h")
    r.configure("mpls ldp", "router-id 10.0.0.1", "address-family ipv6", "interface to-h")
    wait.until(lambda: 5000 <= r.local_label("2001:db8:f::/48") <= 5999, "a label of the block", 10)


def test_discovery_starts_in_any_order(r):
    parts = [["router-id 10.0.0.1"], ["address-family ipv6", f"discovery transport-address {r.id6}"],
             ["address-family ipv6", "interface to-h"]]
    for order in itertools.permutations(parts):
        for lines in order:
            r.configure("mpls ldp", *lines)
        wait.equal(lambda: [row["state"] for row in r.show("mpls ldp interface").values()], ["ACTIVE"], 10)
        r.configure("no mpls ldp")


@pytest.mark.parametrize("lines", [
    ["install allow-broken-lsps"],
    ["discovery hello holdtime 40", "address-family ipv6", "discovery hello holdtime 15"],
    ["discovery targeted-hello interval 9", "address-family ipv6", "discovery targeted-hello interval 5"],
    ["discovery hello interval 1", "address-family ipv6", "interface to-h", "discovery hello interval 5"],
], ids=lambda lines: lines[-1].replace(" ", "_"))
def test_a_line_is_printed_as_it_was_typed(r, lines):
    r.configure("mpls ldp", *lines)
    assert set(lines) <= {line.strip() for line in r.running().splitlines()}


@pytest.mark.mended("10.7")
def test_lsr_ids_that_are_far_apart(r):
    ids = [f"{net}.{host}" for host in range(1, 9) for net in ("10.0.0", "100.64.0", "172.16.0", "192.168.0")]
    r.configure("mpls ldp", *(f"neighbor {id} password secret" for id in ids))
    r.configure("mpls ldp", *(f"no neighbor {id} password secret" for id in ids))
    assert "password" not in r.running()


def test_a_reload_has_nothing_to_redo(r):
    lines = """
        mpls ldp
         router-id 10.0.0.1
         discovery hello holdtime 15
         discovery targeted-hello interval 5
         wait-for-sync 10
         neighbor 10.0.0.2 ttl-security hops 1
         address-family ipv6
          discovery transport-address 2001:db8::1
          discovery hello holdtime 15
          discovery targeted-hello accept from peers
          session holdtime 180
          label local advertise for prefixes to peers
          label remote accept for prefixes from peers
          label local advertise explicit-null for prefixes
          label local allocate host-routes
          neighbor 2001:DB8:0::2 targeted
          interface to-h
           discovery hello interval 5
          exit
         exit-address-family
        exit
        l2vpn one type vpls
         mtu 1500
         vc type ethernet
         member pseudowire mpw1
          control-word include
          neighbor lsr-id 10.0.0.2
          pw-id 1
         exit
        exit
    """
    r.path("/etc/frr/test.conf").write_text(textwrap.dedent(lines))
    r.configure(lines)
    tool = BUILD / r.variant / "lib/frr/frr-reload.py"
    changes = r.run(f"/usr/bin/python3 {tool} --test --stdout --bindir /usr/bin /etc/frr/test.conf").partition("Lines To")[2]
    r.configure("no l2vpn one type vpls")
    assert "mpls ldp" not in changes and "l2vpn" not in changes


def test_at_boot_zebra_has_its_label_block_first(r):
    blocks = "mpls label dynamic-block 5000 5999\n" * 2000
    r.path("/etc/frr/test.conf").write_text(blocks + "mpls ldp\n router-id 10.0.0.77\nexit\n")
    output = r.run(f"{BUILD / r.variant}/bin/vtysh -f /etc/frr/test.conf 2>&1")
    done = re.findall(r"\|(\w+)\] done", output)
    assert done[:2] == ["mgmtd", "zebra"] and "ldpd" in done
