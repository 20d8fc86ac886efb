# SPDX-License-Identifier: GPL-2.0-or-later
"""
Figure 1 of draft-shen-mpls-ldp-nnhop-label-01. X is the loopback of a router
behind R5. Replies come back through R6, so only the way there needs protection.

    r1 - r2 - r4 - r5 - x
          `-- r6 --'
"""

import contextlib

from ..kit import wait
from ..kit.net import Net
from .ring import explicit_path

COMMON = """
    bfd
     profile patient
      detect-multiplier 5
     exit
    exit
    ldp-extensions
     external-prefixes
     exit
     cr-ldp
     exit
     next-nexthop
      advertise on-request
     exit
     domain-wide-labels
      range 10000 19999
      derive 10.0.0.0/29 base 10000
     exit
    exit
"""
R5 = 10005
BYPASSES = {"source-route": "source-route to-r5", "cr-lsp": "cr-lsp to-r5", "auto": "auto"}


class FigureNnh(Net):
    def __init__(self, name, variant=None, **options):
        super().__init__(name, **options)
        for router, number in (("r1", 1), ("r2", 2), ("r4", 4), ("r5", 5), ("r6", 6), ("x", 9)):
            bfd = ("bfdd",) * (router in ("r2", "r4") and not variant)
            self.router(router, "" if variant else COMMON, ("ospfd", "ldpd", *bfd), variant, number)
        self.chain("r1", "r2", "r4", "r5", "x")
        self.chain("r2", "r6", "r5")
        self.r2.ports["r6"].cost = 15
        self.r5.ports["r6"].cost = self.r6.ports["r2"].cost = 1
        if variant:
            return

        for router in self.routers:
            self.export_topology(router)
        self.r2.config += "\n".join([
            "ldp-extensions", *explicit_path("round", self.r6.id, self.r5.id),
            "source-route to-r5", "path round", "exit", "cr-ldp", "lsp to-r5", "path round", "exit", "exit", "exit", "",
        ])
        self.r4.config += f"ldp-extensions\n protect neighbor {self.r2.id}\n  bfd profile patient\n exit\nexit\n"

    def protect(self, *lines):
        self.r2.extensions(f"no protect neighbor {self.r4.id}", f"protect neighbor {self.r4.id}", *lines)

    def wait_coverage(self, prefix, coverage):
        wait.equal(lambda: self.r2.row("protection", "fec", prefix=prefix).get("coverage"), coverage, 120)

    def igp_held(self):
        """R2 cannot converge, so nothing but a repair can move its traffic."""
        return self.r2.frozen(*(daemon for daemon in self.r2.daemons if daemon.startswith("ospf")))

    @contextlib.contextmanager
    def r4_down(self):
        self.r4.set_links("down")
        try:
            yield
        finally:
            self.r4.set_links("up")

    @contextlib.contextmanager
    def r4_silent(self):
        for port in self.r4.ports.values():
            self.r4.run(f"tc qdisc add dev {port.name} root netem loss 100%")
        try:
            yield
        finally:
            for port in self.r4.ports.values():
                self.r4.run(f"tc qdisc del dev {port.name} root")
