# SPDX-License-Identifier: GPL-2.0-or-later
"""make demo DEMO=external"""

from ..kit import packets
from ..topologies.option_c import OptionC
from .stage import say, show_hops, show_ping, show_table, staged


def test_demo():
    say("External prefixes: an inter-AS L3VPN (option C) whose core never learns the far PE\n")
    say("  ce1 - pe1 - p1 - asbr1 === asbr2 - p2 - pe2 - ce2")
    say("        `---- AS 65001 --'   `---- AS 65002 --'\n")
    say("Starting six routers (about a minute in a guest kernel)...")
    with staged(OptionC(__name__), "p1", resolution_nexthop="10.0.0.3") as net:
        say("Waiting for OSPF, LDP and BGP...")
        packets.wait_ping(net.ce1, net.site2, timeout=300)
        far = net.pe2.vpn_address

        say("\nThe customer's hosts reach each other:")
        show_ping(net.ce1, net.site2)

        say(f"\nThe far PE, {far}, is unknown to the IGP and to the core:")
        assert far not in net.p1.vty("show ip ospf database router", "ospfd")
        say("  p1: not in the OSPF database")
        assert not net.p1.ip_json(f"route show match {far}")
        say("  p1: no IP route covers it")

        say("\nLDP carries it all the same, by way of asbr1's loopback:")
        show_table(net.p1, "external-prefixes")

        say("\nOne packet's labels, captured on each link:")
        hops = packets.trace(net, net.ce1, net.site2, net.ce2, net.site1)
        kinds = {"p1": "external FEC", "asbr1": "external FEC", "asbr2": "BGP-LU", "p2": "LDP"}
        show_hops("ce1", hops, lambda node, depth, labels: kinds[node] if labels[depth + 1:] else "VPN")
