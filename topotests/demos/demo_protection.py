# SPDX-License-Identifier: GPL-2.0-or-later
"""make demo DEMO=protection"""

from ..kit import packets, wait
from ..topologies.figure_nnh import FigureNnh
from .stage import say, show_hops, staged

PACKETS = 200


def fail_r4(net, protected):
    net.wait_converged()
    wait.equal(lambda: packets.path(packets.trace(net, net.r1, net.x.id, net.x)), ["r2", "r4", "r5", "x"])
    if protected:
        net.wait_coverage(f"{net.x.id}/32", "node")
    with packets.Stream(net.r1, net.x.id, net.x) as stream, net.igp_held(), net.r4_down():
        stream.wait_sent(PACKETS)
        stream.stop()
        hops = packets.trace(net, net.r1, net.x.id, net.x)
    say(f"  {len(stream.sent_at)} packets sent to x, one every 10 ms, while r4 fails; {stream.lost} lost")
    assert bool(hops) == protected
    return hops


def test_demo():
    say("Node protection: r4 fails while r2's IGP is frozen, so only a repair can help\n")
    say("  r1 - r2 - r4 - r5 - x\n        `-- r6 --'\n")
    say("Starting six routers (about a minute in a guest kernel)...")
    with staged(FigureNnh(__name__), "r2", status="Next-Nexthop Request") as net:
        say("\nWithout protection:")
        fail_r4(net, False)

        say("\nWith 'protect neighbor any' and 'bypass auto' on r2:")
        net.r2.extensions("protect neighbor any", "bypass auto")
        hops = fail_r4(net, True)

        say("\nThe repair on the wire:")
        show_hops("r1", hops, lambda node, depth, labels: (
            "bypass to r5" if labels[depth + 1:] else f"{'r2' if node == 'r2' else 'r5'}'s label for x"
        ))
