# SPDX-License-Identifier: GPL-2.0-or-later
"""make demo DEMO=splsp"""

import signal

from ..kit import packets, wait
from ..topologies.splsp import ENTRY, EXIT, Splsp
from .stage import say, show_hops, show_ping, staged

NORTH, SOUTH = ["pe1", "p1", "p2", "pe2", "ce2"], ["pe1", "p3", "pe2", "ce2"]


def show_path(net, title, path):
    wait.equal(lambda: packets.path(packets.trace(net, net.ce1, net.ce2.id, net.ce2)), path, 180)
    packets.wait_ping(net.ce1, net.ce2.id, net.ce1.id)
    say(f"\n{title}")
    show_ping(net.ce1, net.ce2.id, net.ce1.id)
    hops = packets.trace(net, net.ce1, net.ce2.id, net.ce2)
    assert (hops[0][1], hops[-1][1]) == ([ENTRY["pe1"]], [EXIT["pe2"]])
    show_hops("ce1", hops)


def test_demo():
    say("Soft permanent LSPs: two customers with static labels, and a core that mends itself\n")
    say("  ce1 - pe1 - p1 - p2 - pe2 - ce2\n         `--- p3 ------'\n")
    say("Starting five routers (about a minute in a guest kernel)...")
    with staged(Splsp(__name__), "p1") as net:
        show_path(net, f"ce1 sends label {ENTRY['pe1']}, and ce2 expects {EXIT['pe2']}:", NORTH)
        net.set_link("p1", "p2", "down")
        show_path(net, "The link p1 - p2 is cut. The labels at the edges stay:", SOUTH)
        net.set_link("p1", "p2", "up")
        show_path(net, "It is mended, and the LSPs return:", NORTH)
        for daemon in ("ldpd", "ospfd", "zebra"):
            net.p2.stop(daemon, signal.SIGKILL)
        net.p2.set_links("down")
        show_path(net, "p2 is killed:", SOUTH)
