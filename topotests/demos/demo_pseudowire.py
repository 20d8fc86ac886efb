# SPDX-License-Identifier: GPL-2.0-or-later
"""make demo DEMO=pseudowire"""

from ..kit import packets
from ..topologies.figure_aii import FAR, NEAR, SITE2, FigureAii, pseudowire
from .stage import say, show_hops, show_ping, show_table, staged


def show_frames(net):
    for number, host, interface in ((1, net.ce1, "to-tpe1"), (2, net.ce2, "to-tpe2")):
        host.ip(
            f"address add fd00::{number}/64 dev {interface} nodad",
            f"link add link {interface} name vlan7 up type vlan id 7",
            f"address add 192.168.7.{number}/24 dev vlan7",
        )
    for kind, target, size in (("IPv4", SITE2, 1472), ("IPv6", "fd00::2", 1452), ("VLAN 7", "192.168.7.2", 1472)):
        packets.wait_ping(net.ce1, target)
        assert packets.ping(net.ce1, target, size=size)
        say(f"  {kind}: {target} answers a ping of 1500 bytes")


def test_demo():
    say("Multi-segment pseudowires: Ethernet across two S-PEs that have no configuration for it\n")
    say("  ce1 - tpe1 - spe1 - p - spe2 - tpe2 - ce2\n")
    say("Starting five routers (about a minute in a guest kernel)...")
    with staged(FigureAii(__name__), "spe1", aii=f"{NEAR}/64") as net:
        packets.wait_ping(net.ce1, SITE2, timeout=300)
        say("\nspe1 has learned where tpe1's circuits are:")
        show_table(net.spe1, "pw-routes")
        say("\nThe pseudowire has found its way:")
        show_table(net.tpe1, "pseudowires")
        say("\nThe two hosts are on one Ethernet:")
        show_frames(net)
        say("\nOne frame's labels, captured on each link:")
        show_hops("ce1", packets.trace(net, net.ce1, SITE2, net.ce2, "192.168.0.1"))

        say("\nA second circuit, configured on tpe1 and tpe2 alone:")
        for number, ce, pe, ends in ((1, net.ce1, net.tpe1, (NEAR, FAR)), (2, net.ce2, net.tpe2, (FAR, NEAR))):
            net.wire(ce.name, pe.name, "ac2")
            ce.ip(f"address add 192.168.2.{number}/24 dev ac2")
            pe.extensions("pseudowire-routing", *pseudowire(2, *ends, "ac2"))
        packets.wait_ping(net.ce1, "192.168.2.2")
        show_ping(net.ce1, "192.168.2.2")
