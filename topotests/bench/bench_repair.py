# SPDX-License-Identifier: GPL-2.0-or-later
"""The switch to a repair, and the price of being ready for it, on one router among scripted neighbors."""

import contextlib
import itertools
import os
import re
import signal
import statistics
from pathlib import Path

from ..demos.stage import say
from ..kit import wait
from ..topologies.lone_plr import PATIENCE, LonePlr, ip_packet
from . import flood
from .report import RUNS, medians, ratio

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


def microseconds(net, label):
    return flood.microseconds(net.src, [net.frame(ip_packet(net.addresses[0], bytes(64)), label)], net.n, "to-r")


def test_border_cost():
    """The port may send one label, and then a million."""
    say("\nThe kernel's time for each labelled packet, on an open port and on an untrusted neighbor's")
    seen = {count: [] for count in (0, 1, 1000000)}
    with LonePlr("border_cost") as net:
        net.load(1000)
        label, neighbor = net.local_label(0), f"neighbor {net.src.ports['r'].address} untrusted"
        flood.multiply(net.src, "to-r")
        for _ in range(2 * RUNS + 1):
            for count, times in seen.items():
                lines = [f"accept-labels interface to-src {label} {label + count - 1}", neighbor] * bool(count)
                net.r.extensions(*lines)
                wait.equal(lambda: [row["status"] for row in net.r.show("mpls ldp ports")["port"]], ["closed"] * bool(count), 300)
                flood.wait_quiet()
                times.append(microseconds(net, label))
                net.r.extensions(*(f"no {line}" for line in lines))
    for count in (1, 1000000):
        ratio(f"Cost of a port's filter, {count:,} labels", statistics.median(seen[count]), statistics.median(seen[0]), "us",
              1.15)


def test_repair_cost():
    say("\nThe kernel's time for each packet, with protection and without")
    seen = {(armed, traffic): [] for armed in (False, True) for traffic in ("transit", "own")}
    with LonePlr("repair_cost") as net:
        net.load(1000)
        flood.multiply(net.src, "to-r")
        for tap in net.taps.values():
            tap.close()
        for armed in (True, False) * 2 * RUNS:
            if armed:
                net.protect()
                net.connect("n")
                net.wait_armed()
            else:
                net.r.extensions(f"no protect neighbor {net.n.id}")
                wait.until(lambda: "ldp-" not in net.r.run("ip link") and "nhid" in net.routes(net.addresses[0])[0], "it to end")
            for traffic, label in (("transit", net.local_label(0)), ("own", None)):
                seen[armed, traffic].append(microseconds(net, label))
    for traffic, target in (("transit", 1.1), ("own", 1.3)):
        armed, plain = (statistics.median(seen[side, traffic]) for side in (True, False))
        ratio(f"Cost of protection, {traffic} packet", armed, plain, "us", target)


def test_services_cost():
    """With "statistics", every one of the 1,000 FECs is counted."""
    say("\nThe kernel's time for each packet, with traffic classes, with counters and with neither")
    blocks = {"plain": (), "classes": ("traffic-class",), "counters": ("statistics", "fec prefix-list all")}
    seen = {(name, traffic): [] for name in blocks for traffic in ("transit", "own")}
    with LonePlr("services_cost") as net:
        net.load(1000)
        net.r.configure("ip prefix-list all permit 0.0.0.0/0 le 32")
        flood.multiply(net.src, "to-r")
        for tap in net.taps.values():
            tap.close()
        for name, lines in [*blocks.items()] * (2 * RUNS + 1):
            net.r.extensions("no traffic-class", "no statistics", *lines)
            wait.until(lambda: ("bpf" in net.r.run("tc filter show dev to-n egress")) == bool(lines), "the programs")
            flood.wait_quiet()
            for traffic, label in (("transit", net.local_label(0)), ("own", None)):
                seen[name, traffic].append(microseconds(net, label))
    for name, traffic in list(seen)[2:]:
        ours, plain = (statistics.median(seen[side, traffic]) for side in (name, "plain"))
        ratio(f"Cost of {name}, {traffic} packet", ours, plain, "us", 1.2)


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
