# SPDX-License-Identifier: GPL-2.0-or-later
r"""
Three ways from a to z, each dearer than the one above it. The IGP floods TE attributes, and every router answers LSP ping.

      b
    /   \
  a - c - z
    \   /
    d - e
"""

from ..kit import packets, wait
from ..kit.config import extensions, feature
from ..kit.net import Net

FEATURES = feature("domain-wide-labels", "range 10000 19999", "derive 10.0.0.0/24 base 10000")
FEATURES += extensions("cr-ldp", "exit", "lsp-ping", "exit")
# By the router in the middle: the IGP's metric, and the attributes
WAYS = {"b": (10, "metric 100", "delay 900", "admin-grp 0x1"), "c": (15, "metric 10", "delay 500", "admin-grp 0x2"),
        "de": (20, "metric 50", "delay 100", "admin-grp 0x6")}
SERVED = ("192.0.2.1", "192.0.2.2", "192.0.2.3")


class ThreeWays(Net):
    def __init__(self, name, igp="ospfd"):
        super().__init__(name)
        for router in "abcdez":
            self.router(router, FEATURES, daemons=(igp, "ldpd"))
        for middle, (cost, *attributes) in WAYS.items():
            self.chain("a", *middle, "z", cost=cost)
            for port in (port for ends in self.links[-len(middle) - 1:] for port in ends):
                lines = [f"interface {port.name}", "link-params", "enable", "max-rsv-bw 200000", *attributes]
                port.node.config += "\n".join([*lines, "exit-link-params", "exit", ""])
        for router in self.routers:
            router.config += "router isis core\n" if igp == "isisd" else "router ospf\n capability opaque\n"
            router.config += f" mpls-te on\n mpls-te router-address {router.id}\nexit\n"
        self.a.config += extensions("dynamic-path best", f"to {self.z.id}", "exit",
                                    "dynamic-path spare", f"to {self.z.id}", "disjoint-from best", "exit")

    def before_routers(self):
        self.z.ip("link add served up type dummy", *(f"address add {address}/32 dev served" for address in SERVED))

    def wait_ready(self):
        self.wait_converged()
        for router in self.routers:
            wait.equal(lambda: router.show("mpls ldp domain-wide-labels summary")["totalFecs"], 6)

    def hops(self, target=SERVED[0]):
        return packets.trace(self, self.a, target, self.z)

    def wait_way(self, middle, target=SERVED[0]):
        wait.equal(lambda: packets.path(self.hops(target)), [*middle, "z"])

    def drop_labelled(self, router, port="to-a"):
        """Silently, as they arrive"""
        router.run(f"tc qdisc add dev {port} clsact")
        router.run(f"tc filter add dev {port} ingress protocol mpls_uc u32 match u32 0 0 action drop")

    def stop_dropping(self, router, port="to-a"):
        router.run(f"tc qdisc del dev {port} clsact")
