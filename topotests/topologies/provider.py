# SPDX-License-Identifier: GPL-2.0-or-later
"""
Two T-PEs and an S-PE. Each host has a routed link to its PE, and a wire "ac" that is a pseudowire's circuit.

  h1 = a - p - s - z = h2
        \\     /
         `- q
"""

from ..kit import packets, wait
from ..kit.config import explicit_path, extensions, feature
from ..kit.net import Net
from .figure_aii import FAR, NEAR, pseudowire, routing, targeted

SITE1, SITE2 = "192.168.0.1", "192.168.0.2"
DWLS = feature("domain-wide-labels", "range 10000 19999", "derive 10.0.0.0/24 base 10000")


class Provider(Net):
    def __init__(self, name):
        super().__init__(name)
        for router in "apsqz":
            self.router(router, DWLS + extensions("cr-ldp", "exit", "lsp-ping", "exit"))
        self.chain(*"apsz")
        self.chain(*"aqs", cost=15)
        for host, pe in (("h1", self.a), ("h2", self.z)):
            self.host(host)
            self.link(host, pe.name, igp=False, ldp=False)
            pe.config += f"interface to-{host}\n ip ospf area 0\n ip ospf passive\nexit\n" + targeted(self.s)
        self.a.config += routing(f"advertise {NEAR}/64", *pseudowire(1, NEAR, FAR, "ac"))
        self.z.config += routing(f"advertise {FAR}/64", *pseudowire(1, FAR, NEAR, "ac"))
        self.s.config += routing(f"switching-point 65000:{self.s.id}", "advertise default") + targeted(self.a, self.z)
        self.a.config += extensions(*explicit_path("high", self.p.id, self.s.id, self.z.id),
                                    *explicit_path("low", self.q.id, self.s.id, self.z.id))
        self.far = self.h2.ports["z"].address
        self.near = self.h1.ports["a"].address

    def before_routers(self):
        for router in self.routers:
            router.ip(*(f"link set {port.name} mtu 1600" for port in router.ports.values() if port.igp))
        for host, pe, site in ((self.h1, "a", SITE1), (self.h2, "z", SITE2)):
            self.wire(host.name, pe, "ac")
            host.sysctl("net.ipv6.conf.ac.disable_ipv6", 1)
            host.ip(f"address add {site}/24 dev ac")

    def wait_ready(self):
        self.wait_converged()
        packets.wait_ping(self.h1, SITE2)
        packets.wait_ping(self.h1, self.far)
        for router in self.routers:
            wait.equal(lambda: router.show("mpls ldp domain-wide-labels summary")["totalFecs"], 5)
