# SPDX-License-Identifier: GPL-2.0-or-later
"""A pseudowire beside Linux's VXLAN, and its cost for each frame among many circuits."""

from ..demos.stage import say
from ..kit import packets, tcp, wait
from ..kit.net import Net
from ..topologies.figure_aii import FAR, NEAR, pseudowire, routing, targeted
from . import flood
from .report import RUNS, medians, ratio

MEGABYTES = 50
CIRCUITS = 1000


class Line(Net):
    """
    h1 - pe1 - p - pe2 - h2. The core must split merged frames, and the edges have their default offloads.
    Its twin is h3 - pe3 - q - pe4 - h4.
    """

    def __init__(self, name, twin=False):
        super().__init__(name)
        self.sides = []
        self.add(1, "p")
        if twin:
            self.add(3, "q")

    def add(self, first, core):
        near, _, far = (self.router(name) for name in (f"pe{first}", core, f"pe{first + 1}"))
        self.chain(near.name, core, far.name)
        for number, pe, other, aiis in ((first, near, far, (NEAR, FAR)), (first + 1, far, near, (FAR, NEAR))):
            host = self.host(f"h{number}")
            self.link(host.name, pe.name, igp=False, ldp=False)
            pe.config = routing(f"advertise {aiis[0]}/64", *pseudowire(1, *aiis, f"to-h{number}")[:-1], "control-word", "exit")
            pe.config += targeted(other).replace("holdtime 10", "holdtime 600")
            self.sides.append((number, host, pe, other, aiis))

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
    ratio("TCP's time, pseudowire against VXLAN", 8 * MEGABYTES / ours["Mbit/s"], 8 * MEGABYTES / vxlan["Mbit/s"], "s", 1 / 0.85)
    say(f"  => Retransmitted: {ours['retransmitted %']:.2f} % against {vxlan['retransmitted %']:.2f} %")


def test_pseudowire_cost():
    """The two lines take turns, since a machine's speed can drift by more than the difference between them."""
    def forwarding(pe):
        return sum(row["status"] == "forwarding" for row in pe.show("mpls ldp pseudowires")["pseudowire"])

    def cost(start, end, interface):
        frame = bytes.fromhex("020000000002 020000000001 88b5") + bytes(100)
        return {"us": flood.microseconds(start, [frame], end, interface)}

    with Line("pseudowire_cost", twin=True) as net:
        for host, pe, far in ((net.h1, "pe1", "192.168.0.2"), (net.h3, "pe3", "192.168.0.4")):
            flood.multiply(host, f"to-{pe}")
            packets.wait_ping(host, far)
        for _, _, pe, _, aiis in net.sides[2:]:
            pe.sysctl("net.ipv6.conf.default.disable_ipv6", 1)
            pe.ip(*(f"link add ac{number} up type dummy" for number in range(2, CIRCUITS + 1)))
            lines = routing(*(line for number in range(2, CIRCUITS + 1) for line in pseudowire(number, *aiis, f"ac{number}")))
            pe.path("/etc/frr/more.conf").write_text(lines)
            pe.run("vtysh -f /etc/frr/more.conf")
        for pe in (net.pe3, net.pe4):
            wait.equal(lambda: forwarding(pe), CIRCUITS, 900)
        flood.wait_quiet()
        one, many = medians("The kernel's time for each frame, from host to host", 5 * RUNS,
                            one=lambda: cost(net.h1, net.h2, "to-pe2"), many=lambda: cost(net.h3, net.h4, "to-pe4"))
    ratio(f"Cost of a frame among {CIRCUITS:,} circuits, against one", many["us"], one["us"], "us", 1.2)
