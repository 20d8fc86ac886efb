# SPDX-License-Identifier: GPL-2.0-or-later
"""
Figure 1 of draft-ietf-pwe3-ldp-aii-reachability-03, with a P router in the core.
T-PE1 runs no IGP. T-PE2 has the greater AIIs, so it signals first.

    ce1 - tpe1 - spe1 - p - spe2 - tpe2 - ce2
"""

from ..kit import wait
from ..kit.config import feature
from ..kit.net import Net

SITE1, SITE2 = "192.168.0.1", "192.168.0.2"
NEAR, FAR = "65000:192.0.2.1", "65000:192.0.2.2"


def targeted(*routers):
    lines = [f"discovery targeted-hello holdtime {round(10 * max(1, wait.PATIENCE))}", "discovery targeted-hello interval 1"]
    lines += [f"neighbor {router.id} targeted" for router in routers]
    return "\n".join(["mpls ldp", "address-family ipv4", *lines, "exit-address-family", "exit", ""])


def routing(*lines):
    return feature("pseudowire-routing", *lines)


def pseudowire(number, local, remote, interface):
    aiis = f"local-aii {local}:{number}", f"remote-aii {remote}:{number}"
    return f"pseudowire pw{number}", *aiis, f"interface {interface}", "exit"


class FigureAii(Net):
    def __init__(self, name):
        super().__init__(name)
        self.router("tpe1", daemons=("staticd", "ldpd"))
        for router in ("spe1", "p", "spe2", "tpe2"):
            self.router(router, daemons=("ospfd", "ldpd", *["staticd"] * (router == "spe1")))
        self.chain("spe1", "p", "spe2", "tpe2")
        for ce, pe in (("ce1", "tpe1"), ("ce2", "tpe2")):
            self.host(ce)
            self.link(ce, pe, igp=False, ldp=False)

        self.tpe1.config = routing(f"advertise {NEAR}/64", *pseudowire(1, NEAR, FAR, "to-ce1"))
        self.tpe2.config = routing(f"advertise {FAR}/64", *pseudowire(1, FAR, NEAR, "to-ce2")) + targeted(self.spe2)
        self.spe2.config = routing(f"switching-point 65000:{self.spe2.id}", "advertise default") + targeted(self.tpe2)
        self.home(self.spe1, "0.0.0.0/0")

    def home(self, spe, route):
        """Attaches T-PE1 to an S-PE, which is given no PW route for it."""
        self.link("tpe1", spe.name, igp=False, ldp=False)
        port = self.tpe1.ports[spe.name]
        self.tpe1.config += f"ip route {route} {port.far.address}\n" + targeted(spe)
        spe.config += f"ip route {self.tpe1.id}/32 {port.address}\n" + targeted(self.tpe1, self.spe2)
        spe.config += routing(f"switching-point 65000:{spe.id}", "advertise default", f"route {FAR}/64 via {self.spe2.id}")
        self.spe2.config += targeted(spe) + routing(f"route {NEAR}/64 via {spe.id}")

    def before_routers(self):
        for router in self.routers:
            core = [port for port in router.ports.values() if port.far.node in self.routers]
            router.ip(*(f"link set {port.name} mtu 1600" for port in core))
        self.ce1.ip(f"address add {SITE1}/24 dev to-tpe1")
        self.ce2.ip(f"address add {SITE2}/24 dev to-tpe2")
