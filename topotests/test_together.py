# SPDX-License-Identifier: GPL-2.0-or-later
"""All five extensions in one network, with a stock router and TCP MD5, and a run of random faults."""

import os
import random
import re
import signal

import pytest

from .kit import packets, wait
from .kit.config import explicit_path, extensions
from .topologies.figure_aii import FAR, NEAR, SITE1, SITE2, pseudowire, routing, targeted
from .topologies.figure_nnh import FigureNnh

pytestmark = [pytest.mark.ldpd, pytest.mark.ospfd, pytest.mark.bfdd]

EXTERNAL, SOURCE_ROUTED, SIGNALLED = "203.0.113.1", "203.0.113.2", "203.0.113.3"
FAULTS, SEED = 50, int(os.environ.get("LAB_SEED", 646))
BLOCKS = ("external-prefixes", "domain-wide-labels", "cr-ldp", "next-nexthop", "pseudowire-routing", "protect neighbor any")


class Together(FigureNnh):
    """ce1 and a stock router hang off r1, and ce2 off x. r5 is the S-PE."""

    def __init__(self, name):
        super().__init__(name)
        r1, r5, x = self.r1, self.r5, self.x
        self.router("old", variant="stock", number=7)
        self.link("old", "r1")
        for number, ce, pe in ((11, "ce1", "r1"), (12, "ce2", "x")):
            self.host(ce, number)
            self.link(ce, pe, igp=False, ldp=False)

        x.config += extensions("external-prefixes", f"originate {EXTERNAL}/32 resolution-nexthop {x.id}", "exit")
        x.config += extensions("domain-wide-labels", f"bind {x.id}/32 label 10009", "exit")
        r1.config += extensions(
            "external-prefixes", "install-routes", "exit",
            *explicit_path("south", self.r2.id, self.r6.id, r5.id, x.id), *explicit_path("any", f"{x.id} loose"),
            "source-route south", "path south", f"destination {SOURCE_ROUTED}/32", "exit",
            "cr-ldp", "lsp any", "path any", f"destination {SIGNALLED}/32", "exit", "exit",
        )
        self.r2.config += extensions("protect neighbor any", "bypass auto", "hold-time 10", "revert-delay 2000", "exit")
        r1.config += targeted(r5) + routing(*pseudowire(1, NEAR, FAR, "to-ce1"))
        x.config += targeted(r5) + routing(*pseudowire(1, FAR, NEAR, "to-ce2"))
        r5.config += targeted(r1, x) + routing(f"switching-point 65000:{r5.id}", "advertise default")
        for one, other in ((self.r2, self.r4), (r1, self.old)):
            for near, far in ((one, other), (other, one)):
                near.config += f"mpls ldp\n neighbor {far.id} password secret\nexit\n"

    def before_routers(self):
        self.x.ip("link add far up type dummy", *(f"address add {a}/24 dev far" for a in (EXTERNAL, SOURCE_ROUTED, SIGNALLED)))
        self.ce1.ip(f"address add {SITE1}/24 dev to-r1")
        self.ce2.ip(f"address add {SITE2}/24 dev to-x")


@pytest.fixture(scope="module")
def net():
    with Together(__name__) as running:
        wait_services(running)
        wait_settled(running)
        running.fresh = {router: forwarding_state(router) for router in running.routers if router.variant != "stock"}
        yield running


def wait_services(net, timeout=120):
    north = ("r2", "r4", "r5", "x")

    def by(label_at, names=north):
        return [(name, [label_at(net.nodes[name])]) for name in names]

    def segment(router):
        return router.row("cr-lsps", "segment", ingress=net.r1.id, state="established").get("inLabel")

    net.wait_converged()
    for target, hops in (
        (net.x.id, [*by(lambda _: 10009, north[:-1]), ("x", [])]),
        (EXTERNAL, lambda: [*by(lambda r: r.row("external-prefixes", "fec").get("localLabel"), north[:-1]), ("x", [])]),
        (SOURCE_ROUTED, [("r2", [10006, 10005, 10009]), ("r6", [10005, 10009]), ("r5", [10009]), ("x", [])]),
        (SIGNALLED, lambda: by(segment)),
    ):
        packets.wait_trace(net, net.r1, target, net.x, hops, timeout=timeout)
    packets.wait_trace(net, net.old, net.x.id, net.x, [*by(lambda _: 10009, ("r1", *north[:-1])), ("x", [])], timeout=timeout)
    packets.wait_ping(net.ce1, SITE2, timeout=timeout)
    net.wait_coverage(f"{EXTERNAL}/32", "node")


def forwarding_state(router):
    """Its label table, routes and tc filters, less the values that are chosen anew each time."""
    text = router.run(
        "ip -M route; ip route; for i in to-ce1 to-ce2 ldp-pw1; do tc filter show dev $i ingress 2>/dev/null; done; true"
    )
    text = re.sub(r"(nhid|index|handle|ref|bind|tag) \w+", "", text)
    return sorted(re.sub(r"(?<![\w.])\d+(?![\w.])", "N", " ".join(line.split())) for line in text.splitlines())


def wait_settled(net):
    """No repair is held, and each label in the kernel is one that ldpd or a bypass still has a use for."""
    def known(router):
        shown = " ".join(router.vty(f"show mpls ldp {what} json") for what in (
            "binding", "external-prefixes", "domain-wide-labels", "cr-lsps", "pseudowires",
        ))
        gates = re.findall(r"^ (\d+) +Repair", router.vty("show mpls table", "zebra"), re.M)
        return set(map(int, gates + re.findall(r'"(?:label|localLabel|inLabel)":\s*"?(\d+)', shown)))

    for router in net.routers:
        if router.variant != "stock":
            entries = int(router in (net.r1, net.x))
            wait.until(lambda: len(set(router.kernel_labels()) - known(router)) == entries, f"{router} to settle")
    wait.until(lambda: not any(row.get("held") for row in net.r2.show("mpls ldp protection summary")["neighbor"]), "no repair")


def test_every_service_forwards(net):
    wait_services(net)
    assert net.r2.show("mpls ldp neighbor detail")[net.r4.id]["authentication"] == "TCP MD5 Signature"


def test_services_survive_r4(net):
    with net.igp_held(), net.r4_down():
        for target in (net.x.id, EXTERNAL, SOURCE_ROUTED):
            wait.equal(lambda: packets.path(packets.trace(net, net.r1, target, net.x)), ["r2", "r6", "r5", "x"], 10)
    wait_services(net)


def test_a_repair_keeps_no_range_from_coming_back(net):
    with net.igp_held(), net.r4_down():
        wait.until(lambda: re.search(r"10009 +Repair", net.r2.vty("show mpls table", "zebra")), "the label to be held")
        net.r2.extensions("domain-wide-labels", "no range")
        net.r2.extensions("domain-wide-labels", "range 10000 19999")
    wait_services(net)


def flap(net, router, choose):
    port = choose(list(router.ports.values()))
    router.ip(f"link set {port.name} down")
    wait.until(lambda: "is down" in router.vty(f"show interface {port.name}", "zebra"), "zebra to notice")
    router.ip(f"link set {port.name} up")


def clear(net, router, choose):
    router.vty("clear mpls ldp neighbor")


def kill(net, router, choose):
    """When zebra dies, watchfrr restarts every daemon."""
    daemons = choose([["ldpd"], ["ldpd"], ["mgmtd"], ["zebra", *router.daemons]])
    for daemon in daemons:
        router.stop(daemon, signal.SIGKILL)
    router.start(*daemons)


def reconfigure(net, router, choose):
    router.extensions(f"no {choose([block for block in BLOCKS if block in router.config])}")
    router.vtysh_boot()


def test_random_faults(net):
    routers = list(net.fresh)
    choose = random.Random(SEED).choice
    for _ in range(FAULTS):
        fault, router = choose([flap, flap, clear, kill, reconfigure]), choose(routers)
        print(fault.__name__, router)
        fault(net, router, choose)

    wait_services(net, 300)
    for router in routers:
        wait.equal(lambda: forwarding_state(router), net.fresh[router], 120)
