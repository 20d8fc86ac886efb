# SPDX-License-Identifier: GPL-2.0-or-later
"""
Figure 1 of draft-tian-mpls-lsp-source-route-01, with 10000 added to its labels,
since 10 is reserved. The IPv6 loopbacks derive theirs from 11000.

    d(40) - e(50) - f(60)
      |               |
    a(10) - b(20) - c(30)
"""

from ..kit import wait
from ..kit.config import explicit_path
from ..kit.net import Net

DWL = """
    ldp-extensions
     domain-wide-labels
      range 10000 19999
      bind {me}/32 label {label}
      derive 2001:db8::/120 base 11000
     exit
    exit
"""
A, B, C, D, E, F = range(10010, 10070, 10)


class Ring(Net):
    def __init__(self, name, **options):
        super().__init__(name, **options)
        for router, label in zip("abcdef", (A, B, C, D, E, F)):
            self.router(router).config = DWL.format(me=f"10.0.0.{len(self.nodes) + 1}", label=label)
        self.chain(*"abcfeda")

    def add_source_route(self):
        self.a.extensions(
            *explicit_path("strict", self.d.id, self.e.id, self.f.id, self.c.id),
            *explicit_path("loose", f"{self.e.id} loose", f"{self.c.id} loose"),
            "source-route to-c", "path strict preference 200", f"destination {self.c.id}/32",
        )

    def wait_still(self):
        """No old label is still being retired, so no message is still to come."""
        for router in self.routers:
            wait.until(lambda: set(router.kernel_labels()) <= {
                int(row["localLabel"]) for row in router.show("mpls ldp binding")["bindings"] if row["localLabel"].isdigit()
            }, f"{router} to retire its old labels")

    def mappings_sent(self):
        """How many label and notification messages all the routers have sent."""
        return sum(
            count
            for router in self.routers
            for neighbor in router.show("mpls ldp neighbor detail").values()
            for counter in neighbor["sentMessages"]
            for kind, count in counter.items()
            if kind != "keepalive"
        )
