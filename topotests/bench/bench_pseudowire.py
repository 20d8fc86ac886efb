# SPDX-License-Identifier: GPL-2.0-or-later
"""A pseudowire beside Linux's VXLAN, and its cost for each frame among many circuits."""

import statistics

from ..demos.stage import say
from ..kit import packets, tcp, wait
from ..kit.net import Net
from ..topologies.figure_aii import FAR, NEAR, pseudowire, routing, targeted
from . import flood
from .report import RUNS, medians, ratio

MEGABYTES = 50
CIRCUITS = 1000


class Line(Net):
    """h1 - pe1 - p - pe2 - h2. The core must split merged frames, and the edges have their default offloads."""

    def __init__(self, name):
        super().__init__(name)
        for router in ("pe1", "p", "pe2"):
            self.router(router)
        self.chain("pe1", "p", "pe2")
        self.sides = []
        for number, far, aiis in ((1, self.pe2, (NEAR, FAR)), (2, self.pe1, (FAR, NEAR))):
            host, pe = self.host(f"h{number}"), self.nodes[f"pe{number}"]
            self.link(host.name, pe.name, igp=False, ldp=False)
            pe.config = routing(f"advertise {aiis[0]}/64", *pseudowire(1, *aiis, f"to-h{number}")[:-1], "control-word", "exit")
            pe.config += targeted(far).replace("holdtime 10", "holdtime 600")
            self.sides.append((number, host, pe, far, aiis))

    def before_routers(self):
        for router in self.routers:
            router.ip(*(f"link set {port.name} mtu 1600 gso_max_segs 1" for port in router.ports.values() if port.igp))
        for number, host, pe, _, _ in self.sides:
            host.ip(f"address add 192.168.0.{number}/24 dev to-{pe.name}")


def test_pseudowire_throughput():
    def measure(address):
        result = tcp.transfer(net.h1, net.h2, address, MEGABYTES << 20)
        return {"Mbit/s": 8e-6 * (MEGABYTES << 20) / result.seconds,
                "retransmitted %": 100 * result.retransmitted / result.segments}

    with Line("pseudowire_throughput") as net:
        for number, host, pe, far, _ in net.sides:
            net.wire(host.name, pe.name, "lan")
            host.ip(f"address add 192.168.1.{number}/24 dev lan")
            ends = f"local {pe.ports['p'].address} remote {far.ports['p'].address}"
            pe.ip("link add br0 up type bridge", "link set lan master br0",
                  f"link add vx up master br0 mtu 1500 type vxlan id 1 dstport 4789 {ends}")
        for address in ("192.168.0.2", "192.168.1.2"):
            packets.wait_ping(net.h1, address)
        ours, vxlan = medians(f"{MEGABYTES} MB by TCP", 2 * RUNS + 1,
                              pseudowire=lambda: measure("192.168.0.2"), vxlan=lambda: measure("192.168.1.2"))
    ratio("TCP's time, pseudowire against VXLAN", 8 * MEGABYTES / ours["Mbit/s"], 8 * MEGABYTES / vxlan["Mbit/s"], "s", 1 / 0.7)
    say(f"  => Retransmitted: {ours['retransmitted %']:.2f} % against {vxlan['retransmitted %']:.2f} %")


def test_pseudowire_cost():
    def forwarding(pe):
        return sum(row["status"] == "forwarding" for row in pe.show("mpls ldp pseudowires")["pseudowire"])

    def cost():
        frame = bytes.fromhex("020000000002 020000000001 88b5") + bytes(100)
        return statistics.median(flood.microseconds(net.h1, [frame], net.h2, "to-pe2") for _ in range(RUNS))

    say("\nThe kernel's time for each frame, from host to host")
    with Line("pseudowire_cost") as net:
        flood.multiply(net.h1, "to-pe1")
        packets.wait_ping(net.h1, "192.168.0.2")
        one = cost()
        for _, _, pe, _, aiis in net.sides:
            pe.sysctl("net.ipv6.conf.default.disable_ipv6", 1)
            pe.ip(*(f"link add ac{number} up type dummy" for number in range(2, CIRCUITS + 1)))
            lines = routing(*(line for number in range(2, CIRCUITS + 1) for line in pseudowire(number, *aiis, f"ac{number}")))
            pe.path("/etc/frr/more.conf").write_text(lines)
            pe.run("vtysh -f /etc/frr/more.conf")
        for pe in (net.pe1, net.pe2):
            wait.equal(lambda: forwarding(pe), CIRCUITS, 900)
        flood.wait_quiet()
        ratio(f"Cost of a frame among {CIRCUITS:,} circuits, against one", cost(), one, "us", 1.2)
