# SPDX-License-Identifier: GPL-2.0-or-later
"""A session whose first SYN takes a wrong route, as it may while the IGP converges."""

import contextlib
import os
from pathlib import Path

import pytest

from .kit import packets, wait
from .kit.net import Net

pytestmark = [pytest.mark.ldpd]


@pytest.fixture(scope="module")
def net():
    net = Net(__name__)
    for name in "ab":
        net.router(name)
    net.chain("a", "b")
    net.host("nowhere")
    net.link("b", "nowhere", igp=False, ldp=False)
    with net:
        net.nowhere.ip("route delete default", f"route add {net.b.id} via {net.b.ports['nowhere'].address}")
        net.wait_converged()
        yield net


def unreachables(node):
    lines = Path(f"/proc/{node.gear.net.pid}/net/snmp").read_text().splitlines()
    names, values = (line.split() for line in lines if line.startswith("Icmp:"))
    return int(values[names.index("OutDestUnreachs")])


def has_unread_hello(router):
    return any(line.split()[1] != "0" for line in router.run("ss -Huan sport = :646").splitlines())


def is_asleep(pid):
    return Path(f"/proc/{pid}/stat").read_text().split(") ")[1][0] == "S"


def connect_by_a_wrong_route(net):
    """b has the active role. While its peer is frozen and ARP is done, the error may come before connect() returns."""
    net.nowhere.sysctl("net.ipv4.ip_forward", 1)
    gateway = net.nowhere.ports["b"].address
    net.a.stop("ldpd")
    wait.equal(net.b.sessions, set())
    with contextlib.ExitStack() as meanwhile:
        with net.b.frozen("ldpd"):
            net.a.start("ldpd")
            wait.until(lambda: has_unread_hello(net.b), "a's Hello")
            meanwhile.enter_context(net.a.frozen("ldpd"))
            net.b.ip(f"route add {net.a.id} via {gateway}")
            packets.wait_ping(net.b, gateway)
            before = unreachables(net.nowhere)
        wait.until(lambda: unreachables(net.nowhere) > before, "the ICMP error")
        # A second error would end the attempt.
        net.nowhere.sysctl("net.ipv4.ip_forward", 0)
        net.b.ip(f"route delete {net.a.id} via {gateway}")

    wait.equal(net.b.sessions, {net.a.id})
    wait.until(lambda: net.b.remote_labels(f"{net.a.id}/32"), "a's label")


@pytest.mark.stock_fails
@pytest.mark.mended("10.7")
def test_ldpd_rests_after_an_icmp_error_for_its_syn(net):
    """The error comes late while ksoftirqd waits for the processor, so ldpd must give way to it."""
    for pid in net.b.pids("ldpd"):
        os.sched_setscheduler(pid, os.SCHED_IDLE, os.sched_param(0))
    for _ in range(10):
        connect_by_a_wrong_route(net)
        wait.until(lambda: all(map(is_asleep, net.b.pids("ldpd"))), "ldpd to sleep", 10)
