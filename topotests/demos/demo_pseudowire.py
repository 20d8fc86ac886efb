# SPDX-License-Identifier: GPL-2.0-or-later
"""make demo DEMO=pseudowire"""

from ..kit import packets
from ..topologies.aii_bgp import FigureBgp, aii, site
from .stage import say, show_hops, show_ping, show_table, staged


def show_frames(net):
    for number, host, interface in ((1, net.ce1, "to-tpe1"), (2, net.ce2, "to-tpe2")):
        host.ip(
            f"address add fd00::{number}/64 dev {interface} nodad",
            f"link add link {interface} name vlan7 up type vlan id 7",
            f"address add 192.168.7.{number}/24 dev vlan7",
        )
    for kind, target, size in (("IPv4", site(2), 1472), ("IPv6", "fd00::2", 1452), ("VLAN 7", "192.168.7.2", 1472)):
        packets.wait_ping(net.ce1, target)
        assert packets.ping(net.ce1, target, size=size)
        say(f"  {kind}: {target} answers a ping of 1500 bytes")


def test_demo():
    say("Multi-segment pseudowires: Ethernet across a core that has no configuration for any customer\n")
    say("  ce1 - tpe1 - spe1 - p - spe2 - tpe2 - ce2      p reflects BGP's routes")
    say("                            |")
    say("                          tpe3 - ce3\n")
    say("Starting six routers (about a minute in a guest kernel)...")
    with staged(FigureBgp(__name__), "spe1", aii=f"{aii(1)}/64") as net:
        packets.wait_ping(net.ce1, site(2), timeout=300)
        say("\nspe1 has learned tpe1's prefix by LDP, and tpe2's by BGP:")
        show_table(net.spe1, "pw-routes")
        say("\nThe pseudowire has found its way:")
        show_table(net.tpe1, "pseudowires")
        say("\nThe two hosts are on one Ethernet:")
        show_frames(net)
        say("\nOne frame's labels, captured on each link:")
        show_hops("ce1", packets.trace(net, net.ce1, site(2), net.ce2, site(1)))

        say("\nA third T-PE, with a pseudowire to tpe1. Only those two are configured:")
        third = net.add_third()
        packets.wait_ping(net.ce1, third)
        show_table(net.spe1, "pw-routes")
        show_ping(net.ce1, third)
