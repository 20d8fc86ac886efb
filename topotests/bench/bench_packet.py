# SPDX-License-Identifier: GPL-2.0-or-later
"""What each feature adds to the kernel's work for a packet. The guest compiles BPF, and its clock counts instructions."""

from ..demos.stage import say
from ..kit import wait
from ..topologies.lone_plr import LonePlr, ip_packet
from . import flood
from .report import ratio

FEW, MANY = 10, 1000


def instructions(net):
    """From the sender's veth to the neighbor's, for a packet in transit and for one that takes the router's own route"""
    flood.wait_quiet()
    frames = {"transit": net.local_label(0), "own": None}
    return {traffic: 1000 * flood.microseconds(net.src, [net.frame(ip_packet(net.addresses[0], bytes(64)), label)], net.n, "to-r")
            for traffic, label in frames.items()}


def compare(name, ours, plain, **targets):
    for traffic, target in targets.items():
        ratio(f"Cost of {name}, {traffic} packet", ours[traffic], plain[traffic], "instructions", target)


def protection(net, plain):
    net.protect()
    net.connect("n")
    net.wait_armed()
    compare("protection", instructions(net), plain, transit=1.1, own=1.3)


def border(net, plain):
    """The port may send one label, and then a million."""
    label = net.local_label(0)
    for count in (1, 1000000):
        lines = [f"accept-labels interface to-src {label} {label + count - 1}",
                 f"neighbor {net.src.ports['r'].address} untrusted"]
        net.r.extensions(*lines)
        wait.equal(lambda: [row["status"] for row in net.r.show("mpls ldp ports")["port"]], ["closed"], 300)
        compare(f"a port's filter, {count:,} labels", instructions(net), plain, transit=1.15)
        net.r.extensions(*(f"no {line}" for line in lines))


def services(net, plain):
    """With "statistics", every FEC is counted."""
    net.r.configure("ip prefix-list all permit 0.0.0.0/0 le 32")
    for name, lines in {"classes": ["traffic-class"], "counters": ["statistics", "fec prefix-list all"]}.items():
        net.r.extensions(*lines)
        wait.until(lambda: "bpf" in net.r.run("tc filter show dev to-n egress"), "the programs")
        compare(f"{name}, {len(net.addresses):,} FECs", instructions(net), plain, transit=1.2, own=1.2)
        net.r.extensions(f"no {lines[0]}")
        wait.until(lambda: "bpf" not in net.r.run("tc filter show dev to-n egress"), "them to go")


def test_packet_cost():
    say("\nThe kernel's instructions for each packet, with one feature and with none")
    for size, features in ((FEW, [services]), (MANY, [services, border, protection])):
        with LonePlr(f"packet_cost_{size}") as net:
            net.load(size)
            flood.multiply(net.src, "to-r")
            for tap in net.taps.values():
                tap.close()
            plain = instructions(net)
            for feature in features:
                feature(net, plain)
