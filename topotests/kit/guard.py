# SPDX-License-Identifier: GPL-2.0-or-later
"""A router of a Fabric that protects all its neighbors, with a stream of packets to each router that it calls covered."""

import contextlib

from lib.topolog import logger

from . import wait
from .meter import Meter

# In seconds. It is far less than any wait for an IGP or a session, and the true figure is logged.
LONGEST_OUTAGE = 0.2


def protection_step(net, router, *lines):
    return net.extension_step(router, "protect neighbor any", "bypass auto", *lines)


class Guard:
    def __init__(self, net, router):
        self.net, self.router = net, router

    def state(self):
        return self.router.show("mpls ldp protection")

    def neighbor(self, far):
        return self.router.row("protection", "neighbor", lsrId=far.id)

    def fec(self, far):
        return self.router.row("protection", "fec", prefix=f"{far.id}/32")

    def is_armed(self):
        state = self.state()
        rows = state["neighbor"]
        assert len(rows) == len(self.net.edges(self.router)), rows
        assert all((row.get("phase"), row.get("switch"), row.get("awaiting")) == ("available", "one-step", None)
                   for row in rows), rows
        assert {row["prefix"] for row in state["fec"]} >= {f"{far.id}/32" for far in self.net.wired if far is not self.router}
        return sum(row["prepared"] for row in rows) == state["nodeProtected"] + state["linkProtected"]

    def wait_armed(self):
        for router in self.net.wired:
            wait.equal(router.sessions, {far.id for _, far in self.net.edges(router)}, 90)
        wait.until(self.is_armed, f"{self.router} to be armed", 90)
        self.net.wait_shortest_paths()
        wait.until(self.is_armed, f"{self.router} to be armed", 30)

    def wait_handed_over(self, ends, cause="carrier"):
        def routed_by_the_igp():
            return all([route["protocol"] for route in self.router.ip_json(f"route show {far.id}")][:1] == [self.net.igp]
                       for far in ends)

        wait.until(lambda: any(row.get("cause") == cause and row["phase"] != "switching" for row in self.state()["neighbor"]),
                   "the failure")
        wait.until(routed_by_the_igp, "the IGP to take over")

    def covered(self, coverages, **where):
        """The routers whose traffic goes by such a row, each of which has such coverage"""
        rows = [row for row in self.state()["fec"] if where.items() <= row.items()]
        found = {far: {row["coverage"] for row in rows if row["prefix"] == f"{far.id}/32"} for far in self.net.wired}
        return [far for far, kinds in found.items() if kinds and kinds <= set(coverages)]

    @contextlib.contextmanager
    def lossless(self, ends):
        with Meter(self.router, ends) as meter:
            yield
        for far, flow in zip(ends, meter.flows):
            logger.info(f"{self.router} to {far}: {flow.lost} lost, outage {1000 * flow.outage:.0f} ms, "
                        f"{flow.most_hops} hops at most, {flow.gaps}")
            assert flow.outage < LONGEST_OUTAGE * max(wait.PATIENCE, 1), f"to {far}: {flow.gaps}"
            assert flow.most_hops <= 2 * (len(self.net.wired) - 1), f"a packet to {far} has looped"
