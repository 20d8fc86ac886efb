# SPDX-License-Identifier: GPL-2.0-or-later
"""The tests of dynamic paths that depend on the IGP, and so run with each."""

import contextlib

from ..kit import packets, wait
from ..kit.scopes import configured
from ..topologies.three_ways import SERVED

BEST = "ldp-extensions; dynamic-path best"
BLOCKS = {"source-routes": ("source-route",), "cr-lsps": ("cr-ldp", "lsp")}


@contextlib.contextmanager
def tunnel(net, kind, *lines, name="t", target=SERVED[0]):
    """Gives a function that returns its row."""
    *outer, word = BLOCKS[kind]
    net.a.extensions(*outer, f"{word} {name}", "path best", f"destination {target}/32", *lines)
    try:
        yield lambda: net.a.row(kind, "lsp" if outer else "route", name=name)
    finally:
        net.a.extensions(*outer, f"no {word} {name}")


def keeps_each_constraint(net):
    with tunnel(net, "source-routes") as row:
        net.wait_way("b")
        link = f"exclude address {net.z.ports['b'].address}"
        for line, middle in (("metric te", "c"), ("metric delay", "de"), ("affinity include-any 0x4", "de"),
                             ("affinity include-all 0x2", "c"), ("affinity exclude-any 0x1", "c"), (link, "c")):
            with configured(net.a, BEST, line):
                net.wait_way(middle)
            net.wait_way("b")
        with packets.Stream(net.a, SERVED[0], net.z) as stream, configured(net.a, BEST, "metric delay"):
            wait.equal(net.hops, [("d", [10005, 10006]), ("e", [10006]), ("z", [])])
        assert stream.lost == 0
        with configured(net.a, BEST, "affinity include-all 0x3"):
            wait.equal(lambda: row().get("reason"), 'no path keeps "affinity include-all"')


def goes_round_a_link_that_another_has_filled(net):
    """The second is never refused, since the IGP has told of the first."""
    def flooded():
        commands = {"isisd": "show isis database detail", "ospfd": "show ip ospf database opaque-area"}
        return net.a.vty(commands[net.a.daemons[0]], net.a.daemons[0]).count("[7]: 75000")

    with tunnel(net, "cr-lsps", "bandwidth 1m"):
        net.wait_way("b")
        wait.equal(flooded, 2)
        with tunnel(net, "cr-lsps", "bandwidth 1m", name="second", target=SERVED[1]) as second:
            net.wait_way("c", SERVED[1])
            assert "lastError" not in second(), second()
            with tunnel(net, "cr-lsps", "bandwidth 2m", name="large", target=SERVED[2]) as large:
                wait.equal(lambda: large().get("reason"), 'no path has room for the "bandwidth"')
            net.wait_way("b")
    wait.equal(flooded, 0)
