# SPDX-License-Identifier: GPL-2.0-or-later
"""make demo DEMO=source-route"""

from ..kit import packets, wait
from ..topologies.ring import C, D, E, F, Ring
from .stage import say, show_hops, staged

OWNERS = {C: "c", D: "d", E: "e", F: "f"}


def show_path(net, title, expected):
    packets.wait_trace(net, net.a, net.c.id, net.c, expected)
    say(f"\n{title}")
    show_hops("a", packets.trace(net, net.a, net.c.id, net.c), lambda node, depth, labels: OWNERS[labels[depth]])


def test_demo():
    say("Source routes: a path that is nothing but a stack of Domain Wide Labels\n")
    say("  d - e - f\n  |       |\n  a - b - c\n")
    say("Starting six routers (about a minute in a guest kernel)...")
    with staged(Ring(__name__), "a", capability="LM-Address") as net:
        net.wait_converged()
        for router in net.routers:
            wait.until(lambda: router.show("mpls ldp domain-wide-labels summary")["totalFecs"] == 6, "the labels")
        show_path(net, "The IGP's path from a to c:", [("b", [C]), ("c", [])])

        net.wait_still()
        before = net.mappings_sent()
        net.add_source_route()
        show_path(net, "The strict source route d, e, f, c:", [("d", [E, F, C]), ("e", [F, C]), ("f", [C]), ("c", [])])
        sent = net.mappings_sent() - before
        say(f"  LDP messages sent to set it up: {sent}")
        assert sent == 0

        net.a.extensions("source-route to-c", "path loose preference 300")
        show_path(net, "The loose source route e, c:", [("d", [E, C]), ("e", [C]), ("f", [C]), ("c", [])])

        net.a.extensions("source-route to-c", "no path loose")
        for router in net.routers:
            router.extensions("domain-wide-labels", "php disable")
        hops = [("d", [D, E, F, C]), ("e", [E, F, C]), ("f", [F, C]), ("c", [C])]
        show_path(net, "The strict one again, without penultimate hop popping:", hops)
