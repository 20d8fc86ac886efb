# SPDX-License-Identifier: GPL-2.0-or-later
"""
Three PEs, with a host at each. Two equal paths join pe1 and pe2. Core links must split merged
frames, as real ones do, and everything else has its default offloads.

    h1 - pe1 --- p --- pe2 - h2
          `---- pe3 ----'
                 h3
"""

from ..kit.net import Net
from .figure_aii import FAR, NEAR, pseudowire, routing, targeted


class ThreePes(Net):
    def __init__(self, name):
        super().__init__(name)
        for router in ("pe1", "pe2", "pe3", "p"):
            self.router(router)
        self.chain("pe1", "p", "pe2", "pe3", "pe1")
        for number in "123":
            self.host(f"h{number}")
            self.link(f"h{number}", f"pe{number}", igp=False, ldp=False)
        self.pe1.config = routing(*pseudowire(1, NEAR, FAR, "to-h1")) + targeted(self.pe2)
        self.pe2.config = routing(*pseudowire(1, FAR, NEAR, "to-h2")) + targeted(self.pe1)
        self.pe3.config = routing()

    def before_routers(self):
        for router in self.routers:
            core = [port for port in router.ports.values() if port.igp]
            router.ip(*(f"link set {port.name} mtu 1600 gso_max_segs 1" for port in core))
        for number in "12":
            self.nodes[f"h{number}"].ip(f"address add 192.168.0.{number}/24 dev to-pe{number}")
            self.nodes[f"h{number}"].sysctl(f"net.ipv6.conf.to-pe{number}.disable_ipv6", 1)
            self.nodes[f"pe{number}"].sysctl(f"net.ipv6.conf.to-h{number}.disable_ipv6", 1)
