# SPDX-License-Identifier: GPL-2.0-or-later
"""
Every kind of service between two PEs, on routers that have graceful restart.

    ce1 - pe1 - p - s - pe2 - ce2      s is the S-PE, and q is on a dearer way from pe1 to s
            \\__ q __/
"""

import contextlib
import signal
import subprocess

from ..kit import packets, wait
from ..kit.config import explicit_path, extensions, feature
from ..kit.net import TOP, Net
from .figure_aii import FAR, NEAR, pseudowire, routing, targeted

# Only pe2 has these, and no router but pe1 has a route to them.
TUNNELLED = {"plain LSP": "203.0.113.1", "external prefix": "203.0.113.2", "source route": "203.0.113.3", "CR-LSP": "203.0.113.4"}
WIRES = {"pseudowire": ("wire", "192.168.1"), "VPLS": ("lan", "192.168.2")}
EVERY_ROUTER = "log timestamp precision 3\n" + extensions(
    "graceful-restart", "exit", "external-prefixes", "exit", "cr-ldp", "exit", "next-nexthop", "advertise on-request", "exit",
    "domain-wide-labels", "range 10000 19999", "derive 10.0.0.0/24 base 10000", "exit",
) + "router ospf\n capability opaque\n graceful-restart grace-period 120\n graceful-restart helper enable\n mpls ldp-sync\nexit\n"
# With "mpls ldp-sync", the session of a link that returns must first go round it.
LDP = "mpls ldp\n wait-for-sync 1\n address-family ipv4\n  ttl-security disable\n exit-address-family\nexit\n"


def vpls(far):
    return f"l2vpn v type vpls\n bridge br0\n member interface lan\n member pseudowire mpw\n" \
        f" neighbor lsr-id {far.id}\n pw-id 7\nexit\nexit\n"


class Restarting(Net):
    def __init__(self, name):
        super().__init__(name)
        pe1, p, s, pe2, _ = (self.router(name, EVERY_ROUTER + LDP) for name in ("pe1", "p", "s", "pe2", "q"))
        self.chain("pe1", "p", "s", "pe2")
        self.chain("pe1", "q", "s", cost=30)
        self.host("ce1", 11)
        self.host("ce2", 12)
        plain, external, routed, signalled = TUNNELLED.values()
        pe1.daemons += ("staticd", "bfdd")
        p.daemons += ("bfdd",)
        pe1.config += f"ip route {plain}/32 {pe2.id}\n" + extensions(
            "external-prefixes", "install-routes", "exit", *explicit_path("north", p.id, s.id, pe2.id),
            "source-route north", "path north", f"destination {routed}/32", "exit",
            "cr-ldp", "lsp gold", "path north", "bandwidth 1m", f"destination {signalled}/32", "exit", "exit",
            f"protect neighbor {p.id}", "bypass auto", "bfd", "exit",
        )
        p.config += feature(f"protect neighbor {pe1.id}", "bypass auto", "bfd")
        # Its route hides the IGP's from the kernel, and pe1's packets for that prefix pass through p.
        p.config += extensions(*explicit_path("east", s.id, pe2.id), "cr-ldp", "lsp east", "path east",
                               f"destination {pe2.id}/32", "exit", "exit")
        pe2.config += feature("external-prefixes", f"originate {external}/32 resolution-nexthop {pe2.id}")
        for pe, far, aiis in ((pe1, pe2, (NEAR, FAR)), (pe2, pe1, (FAR, NEAR))):
            pe.config += targeted(s) + vpls(far) + routing("l2vpn-data-plane", *pseudowire(1, *aiis, "wire"))
        s.config += targeted(pe1, pe2) + routing(f"switching-point 65000:{s.id}", "advertise default")

    def before_routers(self):
        self.pe2.ip("link add far up type dummy", *(f"address add {each}/32 dev far" for each in TUNNELLED.values()))
        for number in (1, 2):
            for name, subnet in WIRES.values():
                self.wire(f"pe{number}", f"ce{number}", name)
                self.nodes[f"ce{number}"].ip(f"address add {subnet}.{number}/24 dev {name}")
            self.nodes[f"pe{number}"].ip("link add br0 up type bridge", "link add mpw up master br0 type dummy",
                                         "link set lan master br0")

    def wait_ready(self):
        """No router is restarting or helping, and protection is armed."""
        def is_ready(router):
            state = router.show("mpls ldp graceful-restart")
            assert state["status"] == "ready" and {row["status"] for row in state["neighbor"]} == {"ready"}, state
            return True

        self.wait_converged()
        for router in self.routers:
            wait.until(lambda: is_ready(router), f"{router} to be ready")
            wait.until(lambda: "65535" not in router.vty("show ip ospf database router self-originate", "ospfd"), "OSPF's costs")
        wait.equal(lambda: self.pe1.row("protection", "neighbor", lsrId=self.p.id).get("state"), "ready")
        for router, name in ((self.pe1, "gold"), (self.p, "east")):
            wait.until(lambda: router.row("cr-lsps", "lsp", name=name)["status"] == "forwarding", f"the CR-LSP {name}")

    @contextlib.contextmanager
    def streams(self):
        """Gives a stream for each service, and each direction of the two that carry frames."""
        ends = {name: (self.pe1, target, self.pe2, None) for name, target in TUNNELLED.items()}
        for name, (_, subnet) in WIRES.items():
            ends[name] = self.ce1, f"{subnet}.2", self.ce2, f"{subnet}.1"
            ends[f"{name}, back"] = self.ce2, f"{subnet}.1", self.ce1, f"{subnet}.2"
        with contextlib.ExitStack() as stack:
            yield {name: stack.enter_context(packets.Stream(*each, interval=0.02, port=35000 + number))
                   for number, (name, each) in enumerate(ends.items())}

    def restart_frr(self, router, start=None):
        """By ldp-restart.py, which waits for the end of its input in place of a service manager. Returns its output."""
        zebra = router.pids("zebra")[0]
        command = ["/usr/bin/python3", str(TOP / "tools/ldp-restart.py"), "--", "sh", "-c", "echo; cat"]
        with router.gear.popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.STDOUT) as tool:
            refusal = tool.stdout.readline().strip()
            assert not refusal, refusal
            router.path("/run/frr/zebra.pid").unlink(missing_ok=True)
            for daemon in (*router.daemons, "mgmtd"):
                router.stop(daemon, signal.SIGTERM)
            (start or router.start)("mgmtd", "zebra", *router.daemons)
            output = tool.communicate(timeout=300)[0]
        assert router.pids("zebra")[0] != zebra
        return output
