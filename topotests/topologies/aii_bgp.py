# SPDX-License-Identifier: GPL-2.0-or-later
"""
The AII draft's figure 1 with BGP in the core, and p as its route reflector. No router has a static PW route, and
no S-PE names another.

    ce1 - tpe1 - spe1 - p - spe2 - tpe2 - ce2
"""

from ..kit.net import Net
from .figure_aii import pseudowire, routing, targeted

ACCEPT = "mpls ldp\naddress-family ipv4\ndiscovery targeted-hello accept\nexit-address-family\nexit\n"


def aii(number):
    return f"65000:192.0.2.{number}"


def site(number, circuit=1):
    return f"192.168.{circuit}.{number}"


def bgp(router, asn, *neighbors):
    """Each neighbor is (address, its AS, more words for the family...)."""
    lines = [f"router bgp {asn}", f"bgp router-id {router.id}", "no bgp default ipv4-unicast", "no bgp ebgp-requires-policy"]
    family = []
    for address, remote, *options in neighbors:
        settings = [f"remote-as {remote}", "timers connect 1"] + ["update-source lo"] * (remote == asn)
        lines += [f"neighbor {address} {setting}" for setting in settings]
        family += [f"neighbor {address} {option}" for option in ("activate", *options)]
    return "\n".join([*lines, "address-family l2vpn mspw", *family, "exit-address-family", "exit", ""])


class AiiNet(Net):
    """The parts of such networks. T-PE N has the prefix aii(N), and the host ceN."""

    def spe(self, name, asn=65000):
        router = self.router(name, daemons=("ospfd", "ldpd", "bgpd"))
        router.config = targeted() + ACCEPT
        router.config += routing(f"switching-point {asn}:{router.id}", "advertise default", f"bgp rd {router.id}:1")
        return router

    def tpe(self, number, *spes):
        router = self.router(f"tpe{number}")
        for spe in spes:
            self.link(router.name, spe.name)
        self.link(self.host(f"ce{number}").name, router.name, igp=False, ldp=False)
        return router

    def join(self, one, other):
        """A pseudowire between the hosts of two T-PEs"""
        for near, far in ((one, other), (other, one)):
            self.nodes[f"tpe{near}"].config += routing(*pseudowire(1, aii(near), aii(far), f"to-ce{near}"))

    def before_routers(self):
        for node in self.nodes.values():
            if node in self.routers:
                node.ip(*(f"link set {port.name} mtu 1600" for port in node.ports.values() if port.far.node in self.routers))
            else:
                node.ip(f"address add {site(node.name[2:])}/24 dev to-tpe{node.name[2:]}")


def access(number, *spes):
    """All that a T-PE needs, but for its pseudowires"""
    return targeted(*spes) + routing(f"advertise {aii(number)}/64")


class FigureBgp(AiiNet):
    """tpe3 hangs on spe2, and runs nothing but OSPF and LDP."""

    def __init__(self, name):
        super().__init__(name)
        self.router("p", daemons=("ospfd", "ldpd", "bgpd"))
        for spe in (self.spe("spe1"), self.spe("spe2")):
            self.reflect(spe)
        self.tpe(1, self.spe1).config = access(1, self.spe1)
        self.tpe(2, self.spe2).config = access(2, self.spe2)
        self.tpe(3, self.spe2)
        self.join(1, 2)

    def reflect(self, spe):
        self.link(spe.name, "p")
        spe.config += bgp(spe, 65000, (self.p.id, 65000))
        self.p.config += bgp(self.p, 65000, (spe.id, 65000, "route-reflector-client"))

    def add_third(self):
        """Joins ce3 to a second port of ce1, by configuring tpe3 and tpe1 alone. Gives ce3's address."""
        self.wire("ce1", "tpe1", "ac2")
        self.ce1.ip(f"address add {site(1, 2)}/24 dev ac2")
        self.ce3.ip(f"address add {site(3, 2)}/24 dev to-tpe3")
        self.tpe1.extensions("pseudowire-routing", *pseudowire(2, aii(1), aii(3), "ac2"))
        self.tpe3.configure(access(3, self.spe2) + routing(*pseudowire(2, aii(3), aii(1), "to-ce3")))
        return site(3, 2)
