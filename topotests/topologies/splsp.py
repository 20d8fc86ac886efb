# SPDX-License-Identifier: GPL-2.0-or-later
"""
Two customer routers with only static labels, joined by a pair of soft permanent LSPs.

    ce1 - pe1 - p1 - p2 - pe2 - ce2
           `--- p3 ------'
"""

from ..kit.config import explicit_path, extensions, feature
from ..kit.net import Net

ENTRY, EXIT = {"pe1": 50001, "pe2": 50002}, {"pe1": 1001, "pe2": 1002}


class Splsp(Net):
    def __init__(self, name):
        super().__init__(name)
        for router in ("pe1", "p1", "p2", "pe2", "p3"):
            self.router(router, feature("cr-ldp"))
        self.chain("pe1", "p1", "p2", "pe2")
        self.chain("pe1", "p3", "pe2", cost=20)
        for ce, pe in (("ce1", "pe1"), ("ce2", "pe2")):
            self.host(ce)
            self.link(ce, pe, igp=False, ldp=False)
        self._edge(self.pe1, "ce1", (self.p1, self.p2), self.pe2.ports["ce2"])
        self._edge(self.pe2, "ce2", (self.p2, self.p1), self.pe1.ports["ce1"])

    def _edge(self, pe, ce, core, far):
        pe.config = extensions(
            *explicit_path("north", *(router.id for router in core), far.node.id, far.address),
            *explicit_path("south", self.p3.id, far.node.id, far.address),
            "cr-ldp",
            f"terminate interface to-{ce} next-hop {pe.ports[ce].far.address} labels 1000 1999",
            "lsp customer", "path north preference 200", "path south",
            f"origin interface to-{ce} label {ENTRY[pe.name]}", f"exit-label {EXIT[far.node.name]}",
            "exit", "exit",
        )

    def before_routers(self):
        for ce, pe, far in ((self.ce1, "pe1", self.ce2), (self.ce2, "pe2", self.ce1)):
            ce.ip("route del default", f"route add {far.id} encap mpls {ENTRY[pe]} via {ce.ports[pe].far.address}")
            ce.run(f"ip -M route add {EXIT[pe]} dev lo")
