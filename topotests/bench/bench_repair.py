# SPDX-License-Identifier: GPL-2.0-or-later
"""The switch to a repair, and the price of loading its routes, on one router among scripted neighbors."""

import contextlib
import itertools
import os
import re
import signal
from pathlib import Path

from ..demos.stage import say
from ..kit import wait
from ..topologies.lone_plr import PATIENCE, LonePlr
from . import flood
from .report import medians, ratio

SIZES = [int(size) for size in (os.environ.get("SIZES") or "100 10000 100000").split()]
KINDS = (os.environ.get("KINDS") or "plain dwl external").split()
FLOOR_MS, SECOND_ROUTES = 50, 10000


def longest_gap(packets, failed_at):
    """In ms. What n got after it was known to have failed is lost too, and the detection time does not count."""
    start = packets[0][0]
    delivered = [(at, number) for number, (at, name) in enumerate(packets)
                 if name and not (failed_at and name == "n" and at > failed_at)]
    assert packets[delivered[-1][1]][1] == "b" and delivered[-1][1] > len(packets) - 3, "the repair does not carry it"
    gaps = [late - max(early, start) for (early, one), (late, other) in zip(delivered, delivered[1:]) if other > one + 1]
    return 1000 * max(gaps, default=0)


def outage(net, cause):
    """Until every label and route has been rewritten, and the router is idle again."""
    samples = (0, len(net.addresses) // 2, -1)
    flows = [(net.addresses[number], label) for number in samples for label in (net.local_label(number), None)]
    with contextlib.ExitStack() as failure:
        with net.stream(flows, 0.012) as results:
            failure.enter_context(net.down("n") if cause == "carrier" else net.n.frozen("bfdd"))
            wait.until(lambda: net.state()["held"] >= len(net.addresses), "the switch", PATIENCE)
            wait.until(lambda: net.r.ip_json(f"route get {net.addresses[-1]}")[0]["dev"] == "to-b", "the routes", PATIENCE)
            flood.wait_quiet()
        *packets, bfd = results
        gaps = [longest_gap(flow, bfd[0] if cause == "bfd" else None) for flow in packets]
    return {"transit": max(gaps[::2]), "own": max(gaps[1::2])}


def outages(kind, size):
    """BFD comes first: its failure leaves the session and its labels for the next one."""
    with LonePlr(f"repair_{kind}_{size}", bfd=True) as net:
        net.protect("bfd profile slow", "revert-delay 500", "hold-time 900")
        net.load(size, kind, (0, size // 2, -1))
        for cause in ("bfd", "carrier"):
            net.wait_armed(60 + size // 100)
            flood.wait_quiet()
            wait.equal(lambda: (net.state()["bfd"], net.state()["state"]), ("up", "ready"))
            result = outage(net, cause)
            say(f"  {size:,} {kind} FECs, {cause}: transit {result['transit']:.0f} ms, own {result['own']:.0f} ms")
            yield from (((cause, traffic), value) for traffic, value in result.items())
        net.r.stop("zebra", signal.SIGKILL)


def test_repair_time():
    say("\nThe worst outage when a neighbor fails")
    found = {(kind, size): dict(outages(kind, size)) for kind in KINDS for size in SIZES}
    for size, traffic in itertools.product(SIZES[1:], ("transit", "own")):
        def bound(kind, cause):
            return max(FLOOR_MS, 2 * found[kind, SIZES[0]][cause, traffic])

        kind, cause = max(itertools.product(KINDS, ("bfd", "carrier")),
                          key=lambda case: found[case[0], size][case[1], traffic] / bound(*case))
        ratio(f"Repair of {traffic} traffic at {size:,} FECs", found[kind, size][cause, traffic], bound(kind, cause), "ms", 1)


def kilobytes(path, name):
    return int(re.search(rf"{name}:\s+(\d+)", path.read_text())[1])


def test_second_routes():
    """The kernel's memory is that of its slab caches, and zebra's CPU time includes the kernel's work for it."""
    def load(armed):
        with LonePlr(f"second_routes_{armed}") as net:
            process = Path(f"/proc/{net.r.pids('zebra')[0]}")

            def used():
                return {"CPU s": sum(map(int, (process / "stat").read_text().split()[13:15])) / os.sysconf("SC_CLK_TCK"),
                        "zebra MB": kilobytes(process / "status", "VmRSS") / 1024,
                        "kernel MB": kilobytes(Path("/proc/meminfo"), "SUnreclaim") / 1024}

            if armed:
                net.protect()
            before = used()
            net.load(SECOND_ROUTES)
            wait.until(lambda: "encap" in net.routes(net.addresses[-1])[0], "the routes", PATIENCE)
            if armed:
                net.wait_armed(PATIENCE)
            flood.wait_quiet()
            after = used()
            net.r.stop("zebra", signal.SIGKILL)
        return {name: after[name] - before[name] for name in after}

    plain, armed = medians(f"Loading {SECOND_ROUTES:,} FECs", 1, unprotected=lambda: load(False), protected=lambda: load(True))
    for name in plain:
        say(f"  => {name}: {armed[name]:.3g} / {plain[name]:.3g} = {armed[name] / plain[name]:.3g}")
