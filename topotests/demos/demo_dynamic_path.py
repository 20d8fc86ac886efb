# SPDX-License-Identifier: GPL-2.0-or-later
"""make demo DEMO=dynamic-path"""

from ..kit import wait
from ..topologies.three_ways import SERVED, ThreeWays
from .stage import say, show_hops, staged


def paths(net):
    return net.a.row("source-routes", "route")["path"]


def show_way(net, title, middle):
    net.wait_way(middle)
    say(f"\n{title}")
    show_hops("a", net.hops(), lambda node, depth, labels: " abcdez"[labels[depth] % 100])


def test_demo():
    say("Dynamic paths: a source route that finds its own way, and proves that it works\n")
    say("      b\n    /   \\\n  a - c - z\n    \\   /\n    d - e\n")
    say("Starting six routers (about a minute in a guest kernel)...")
    with staged(ThreeWays(__name__), "a", capability="LM-Address") as net:
        net.wait_ready()
        net.a.extensions("source-route gold", "path best", f"destination {SERVED[0]}/32")
        show_way(net, "With no constraint, it is the IGP's path:", "b")
        net.a.extensions("dynamic-path best", f"exclude address {net.b.id}")
        show_way(net, f"With \"exclude address {net.b.id}\", which is b:", "c")

        net.a.extensions("source-route gold", "path spare preference 50 standby", "monitor interval 300", "exit",
                         "dynamic-path spare", f"exclude address {net.b.id}")
        wait.equal(lambda: [path["monitor"] for path in paths(net)], ["sound"] * 2)
        net.drop_labelled(net.c)
        show_way(net, "c silently drops labelled packets. The probes notice, and the disjoint standby takes over:", "de")
        wait.equal(lambda: paths(net)[0].get("routerAtFault"), net.c.id)
        say(f"  The first path: {paths(net)[0]['reason']}")
        net.stop_dropping(net.c)
        show_way(net, "When the first path has been sound for five seconds, it returns:", "c")
