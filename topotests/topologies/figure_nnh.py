# SPDX-License-Identifier: GPL-2.0-or-later
"""
Figure 1 of draft-shen-mpls-ldp-nnhop-label-01. X is the loopback of a router
behind R5. Replies come back through R6, so only the way there needs protection.

    r1 - r2 - r4 - r5 - x
          `-- r6 --'
"""

import contextlib

from ..kit import packets, wait
from ..kit.config import explicit_path, extensions
from ..kit.net import Net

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
X, X6, FAR = "10.0.0.9", "2001:db8::9", "203.0.113.1"
BYPASSES = {"source-route": "source-route to-r5", "cr-lsp": "cr-lsp to-r5", "auto": "auto"}


def label(router, target):
    """FAR is an external prefix, in the suites that have one."""
    if target == FAR:
        return router.row("external-prefixes", "fec").get("localLabel")
    return router.local_label(target + ("/128" if ":" in target else "/32"))


class FigureNnh(Net):
    def __init__(self, name, variant=None, igp="ospfd", **options):
        super().__init__(name, **options)
        for router, number in (("r1", 1), ("r2", 2), ("r4", 4), ("r5", 5), ("r6", 6), ("x", 9)):
            bfd = ("bfdd",) * (router in ("r2", "r4") and not variant)
            self.router(router, "" if variant else COMMON, (igp, "ldpd", *bfd), variant, number)
        self.chain("r1", "r2", "r4", "r5", "x")
        self.chain("r2", "r6", "r5")
        self.r2.ports["r6"].cost = 15
        self.r5.ports["r6"].cost = self.r6.ports["r2"].cost = 1
        if variant:
            return

        for router in self.routers:
            self.export_topology(router)
        self.r2.config += extensions(
            *explicit_path("round", self.r6.id, self.r5.id),
            "source-route to-r5", "path round", "exit", "cr-ldp", "lsp to-r5", "path round", "exit", "exit",
        )
        self.r4.config += extensions(f"protect neighbor {self.r2.id}", "bfd profile patient", "revert-delay 2000", "exit")

    def protect(self, *lines):
        self.r2.extensions(f"no protect neighbor {self.r4.id}", f"protect neighbor {self.r4.id}", "revert-delay 2000", *lines)

    def wait_coverage(self, prefix, coverage):
        wait.equal(lambda: self.r2.row("protection", "fec", prefix=prefix).get("coverage"), coverage, 120)
        wait.until(self.is_prepared, "zebra to have the repairs")

    def is_prepared(self):
        state = self.r2.show("mpls ldp protection summary")
        return sum(row.get("prepared", 0) for row in state["neighbor"]) == state["nodeProtected"] + state["linkProtected"]

    def wait_path(self, target, names=("r2", "r4", "r5", "x")):
        packets.wait_trace(self, self.r1, target, self.x, lambda: [
            *((name, [label(self.nodes[name], target)]) for name in names[:-1]), (names[-1], []),
        ])

    def reset(self):
        """Puts R4 back in the path, with no protection."""
        self.r2.extensions(f"no protect neighbor {self.r4.id}", "no protect neighbor any")
        self.wait_converged()
        for target in (X, X6):
            self.wait_path(target)

    def repaired(self, target, kind="auto"):
        """The hops with R5's label under the bypass. A CR-LSP has a label on its last hop too."""
        bypass = [[R5], []]
        if kind == "cr-lsp":
            bypass = [[router.row("cr-lsps", "segment", state="established")["inLabel"]] for router in (self.r6, self.r5)]
        inner = label(self.r5, target)
        return [("r2", [label(self.r2, target)]), ("r6", [*bypass[0], inner]), ("r5", [*bypass[1], inner]), ("x", [])]

    def igp_held(self):
        """R2 cannot converge, so nothing but a repair can move its traffic."""
        return self.r2.frozen(*(daemon for daemon in self.r2.daemons if daemon.startswith(("ospf", "isis"))))

    @contextlib.contextmanager
    def r4_down(self):
        self.r4.set_links("down")
        try:
            yield
        finally:
            self.r4.set_links("up")

    def r4_silent(self):
        return self.r4.silent(*(port.name for port in self.r4.ports.values()))
