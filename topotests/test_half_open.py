# SPDX-License-Identifier: GPL-2.0-or-later
"""A session that one router has closed, and the other has not heard of, with TTL security on."""

import signal

import pytest

from .kit import wait
from .kit.net import Net

pytestmark = [pytest.mark.ldpd]

# Far less than the 180 s after which the session times out
RECOVERY_SECONDS = 40


@pytest.fixture(scope="module")
def net():
    net = Net(__name__)
    for name in "abc":
        net.router(name)
    net.chain("a", "b", "c")
    with net:
        net.wait_converged()
        yield net


def connection(router, other):
    return [line.split()[2:4] for line in router.run(f"ss -Htn state established dst {other.id}").splitlines()]


# Stock FRR does not always stall when the active router closes.
@pytest.mark.parametrize("closing", [pytest.param("a", marks=pytest.mark.stock_fails), "c"], ids=["passive", "active"])
def test_the_session_comes_back(net, closing):
    """b sends a mapping after the other has closed. All that the other sends meanwhile is lost."""
    router, prefix = net.nodes[closing], f"198.18.0.{net.nodes[closing].number}/32"
    old = connection(net.b, router)
    router.run("tc qdisc add dev to-b root netem loss 100%")
    router.vty("clear mpls ldp neighbor")
    wait.until(lambda: "OPERATIONAL" not in router.vty("show mpls ldp neighbor"), "the session to close")
    net.b.ip(f"address add {prefix} dev lo")
    wait.until(lambda: "backoff:" in net.b.run(f"ss -Htni state established dst {router.id}"), "b to repeat its mapping")
    router.run("tc qdisc delete dev to-b root")

    wait.until(lambda: connection(net.b, router) != old and router.remote_labels(prefix), "a new session", RECOVERY_SECONDS)


@pytest.mark.stock_fails
def test_a_passive_router_restarts_unheard(net):
    """b has the higher address, and so a cannot connect to it. b's next retransmission is far off."""
    old = connection(net.b, net.a)
    net.a.run("tc qdisc add dev to-b root netem loss 100%")
    net.a.stop("ldpd", signal.SIGKILL)
    net.b.ip("address add 198.18.0.9/32 dev lo")
    wait.until(lambda: "backoff:6" in net.b.run(f"ss -Htni state established dst {net.a.id}"), "b to repeat its mapping")
    net.a.run("ss -K state all dst 10.0.0.2; tc qdisc delete dev to-b root")
    net.a.start("ldpd")
    wait.until(lambda: connection(net.b, net.a) != old and net.b.id in net.a.sessions(), "a new session", RECOVERY_SECONDS)
