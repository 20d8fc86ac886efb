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
from .kit.net import Net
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


def test_a_route_that_leaves_ldp_has_a_null_label():
    """b is a targeted neighbor, and c's link has LDP for IPv4 only."""
    routes = {"198.51.100.1/32": "10.1.2.9", "198.51.100.2/32": "10.1.2.3", "2001:db8:f::/48": "2001:db8:1:3::9"}
    config = "".join(f"ip{'v6' * (':' in prefix)} route {prefix} {gateway}\n" for prefix, gateway in routes.items())
    config += "mpls ldp\n address-family ipv4\n  discovery targeted-hello accept\n exit-address-family\n"
    config += " address-family ipv6\n  no interface to-c\n exit-address-family\nexit\n"
    with testbed(f"{__name__}_static", config, targeted="b") as (router, (a, b, _)):
        a.connect()
        router.configure("ipv6 route 2001:db8:e::/48 2001:db8:1:3::9")
        assert [a.label_for(prefix) for prefix in (*routes, "2001:db8:e::/48")] == [wire.IMPLICIT_NULL] * 4
        b.connect()
        b.send(wire.mapping("198.51.100.2/32", 100))
        wait.until(lambda: a.labels.get("198.51.100.2/32", 0) >= 16, "a label that is switched to the neighbor", 10)
        assert router.bindings("198.51.100.2/32")[0]["inUse"] and a.labels["198.51.100.1/32"] == wire.IMPLICIT_NULL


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
         install allow-broken-lsp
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
    r.configure(lines)
    status, output = r.reload(textwrap.dedent(lines), "--test")
    changes = output.partition("Lines To")[2]
    r.configure("no l2vpn one type vpls")
    assert status == 0 and "mpls ldp" not in changes and "l2vpn" not in changes


def test_at_boot_zebra_has_its_label_block_first(r):
    blocks = "mpls label dynamic-block 5000 5999\n" * 2000
    done = re.findall(r"\|(\w+)\] done", r.load(blocks + "mpls ldp\n router-id 10.0.0.77\nexit\n")[1])
    assert done[:2] == ["mgmtd", "zebra"] and "ldpd" in done


@pytest.mark.parametrize("block", ["router ospf\n ospf router-id 10.0.0.1", "router ospf"], ids=["lines", "empty"])
def test_a_block_that_has_no_exit_ends_at_mpls_ldp(r, block):
    text = f"{block}\n!\nmpls ldp\n router-id 10.0.0.77\nexit\n"
    assert r.load(text)[0] == 0 and " router-id 10.0.0.77\n" in r.running()
    status, output = r.load(text, "-m")
    assert status == 0 and "exit\nmpls ldp\n" in output
    # An indented line is still the abbreviation of "mpls ldp-sync".
    assert "exit" not in r.load(f"{block}\n mpls ldp\n", "-m")[1]


@pytest.mark.parametrize("size", [4080, 4090, 5000, 8190, 20000])
@pytest.mark.mended("10.7", "4080", "4090", "5000")
def test_a_long_line_costs_only_itself(r, size):
    line = f"interface to-h\n description {'x' * size}\nexit\n"
    status, output = r.load(f"{line}! {'x' * size} ip route 198.19.0.0/24 blackhole\nmpls ldp\n router-id 10.0.0.77\nexit\n")
    running = r.running()
    r.configure("interface to-h", "no description")
    assert status != 124 and "router-id 10.0.0.77" in running and "198.19.0.0" not in running and "Unknown" not in output
    assert (status == 0) == ("x" * size in running) and (status == 0 or "line 2: % Longer than" in output), output


def test_a_long_first_line_takes_its_block_along(r):
    r.load(f"interface to-h\n description right\ninterface {'x' * 20000}\n description wrong\nexit\nmpls ldp\nexit\n")
    running = r.running()
    r.configure("interface to-h", "no description")
    assert "description right" in running and "mpls ldp" in running


def test_a_failure_names_the_file_that_was_loaded(r):
    assert "file[/etc/frr/test.conf]" in r.load("no such command\n")[1]


def test_a_long_command_is_answered(r):
    command = ["timeout", "20", str(r.prefix / "bin/vtysh"), "-c", "configure", "-c", "mpls ldp"]
    status, out, _ = r.gear.net.cmd_status([*command, "-c", f"neighbor 10.0.0.9 password {'x' * 8200}"], warn=False)
    assert status == 1 and "too long" in out and "Unknown" not in out


def test_a_refused_line_is_not_called_a_failure_to_communicate(r):
    status, output = r.load("mpls ldp\n address-family ipv6\n  neighbor fe80::1 targeted\n")
    assert status and "line 3: % Refused by ldpd" in output and "communicate" not in output


def test_a_second_ldpd_leaves_the_control_socket_to_the_first(r):
    first = r.pids("ldpd")
    _, out, _ = r.gear.net.cmd_status(f"timeout 20 {r.prefix}/lib/frr/ldpd 2>&1 | cat", warn=False)
    assert "Could not lock" in out
    wait.equal(lambda: r.pids("ldpd"), first, 10)
    assert r.path("/run/frr/ldpd.sock").exists() and r.vty("show mpls ldp neighbor")
