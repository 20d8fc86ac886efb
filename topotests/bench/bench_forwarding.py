# SPDX-License-Identifier: GPL-2.0-or-later
"""Benchmarks that need a kernel with MPLS."""

import os
import re

from ..demos.stage import say
from ..kit import packets, wait, wire
from ..topologies.figure_nnh import FigureNnh
from .bench_signalling import NEXTHOP, extensions, mappings, routes
from .report import medians, ratio
from .rig import PATIENCE, rig

# R4's own prefixes have no other path to move to.
NEAR_FECS = 10
SIZES = [int(size) for size in (os.environ.get("SIZES") or "100 1000 10000").split()]
DEFAULT_TIMERS = "router ospf\n no timers throttle spf\n no timers throttle lsa all\n no timers lsa min-arrival\nexit\n"


def kernel_labels(router):
    return int(router.run("ip -M route | wc -l"))


def test_kernel_table():
    count = 50000
    say(f"\n{count:,} external FECs in the kernel's label table")
    with rig("install", extensions("external-prefixes"), capabilities=[wire.EXTERNAL_CAPABILITY]) as r:
        r.igp.add([NEXTHOP], r.peers[0].address)
        zebra = r.router.pids("zebra")
        before = r.cpu(zebra)
        with r.phase("advertise", wire.MAPPING, count):
            r.peers[0].send_many(mappings(routes(count), via=NEXTHOP))
        assert kernel_labels(r.router) == count
        say(f"  => {count:,} entries; CPU: ldpd {r.seconds['advertise']:.1f} s, zebra {r.cpu(zebra) - before:.1f} s")


def wait_quiet(net):
    """The routers share one processor, and what is left of one failure would slow the next."""
    looks = [0] * 3

    def quiet():
        fields = list(map(int, open("/proc/stat").readline().split()[1:5]))
        looks.append((sum(fields[:3]), sum(fields)))
        return len(looks) > 9 and looks[-1][0] - looks[-4][0] <= 0.5 * (looks[-1][1] - looks[-4][1])

    wait.until(quiet, "the routers to be idle", PATIENCE)


def samples(net, addresses):
    """A repair goes through the FECs in some order. These are the ends of each order, and the middle."""
    table = re.findall(r"ipv4 (172\.\S+)/32\s+\S+\s+(\d+)", net.r2.vty("show mpls ldp binding"))
    by_label = sorted(set(table), key=lambda row: int(row[1]))
    return sorted({addresses[0], addresses[len(addresses) // 2], addresses[-1], by_label[0][0], by_label[-1][0]})


def through_r4(net):
    return int(net.r2.run("ip -M route | grep -c to-r4; true"))


def summary(net):
    return net.r2.show("mpls ldp protection summary")


def held(net):
    return sum(row["held"] for row in summary(net)["neighbor"])


def outage(net, addresses, protected):
    wait.until(lambda: through_r4(net) >= len(addresses), "the LSPs through R4", PATIENCE)
    if protected:
        wait.until(lambda: summary(net)["nodeProtected"] >= len(addresses) and not held(net), "the repairs", PATIENCE)
    say("  the LSPs are in place")
    wait_quiet(net)
    with packets.Stream(net.r1, samples(net, addresses), net.sink) as stream, net.r4_down():
        say("  R4 is down")
        stream.wait_flowing(stream.LONGEST)
        say("  packets arrive again")
        wait.until(lambda: not protected or held(net) < NEAR_FECS, "the IGP to take the traffic back", PATIENCE)
        stream.wait_flowing()
        stream.stop()
    return {"outage": 1000 * stream.longest_outage}


def outages(variant):
    net = FigureNnh(f"outage_{variant}", variant if variant == "stock" else None)
    sink = net.host("sink", 20)
    net.link("x", "sink", igp=False, ldp=False)
    net.x.config += "router ospf\n redistribute kernel\nexit\n"
    for router in net.routers:
        router.config += DEFAULT_TIMERS
    with net:
        sink.ip("route add local 172.16.0.0/16 dev lo")
        net.wait_converged()
        if variant != "stock":
            net.protect("bypass auto")
        for size in SIZES:
            addresses = routes(size + 1)[1:]
            net.x.ip(*(f"route replace {address} via {sink.ports['x'].address}" for address in addresses))
            title = f"Worst outage in ms, {size:,} FECs"
            yield medians(title, **{variant: lambda: outage(net, addresses, variant != "stock")})[0]


def test_protection():
    stock, ours = list(outages("stock")), list(outages("install"))
    say()
    for size, base, result in zip(SIZES, stock, ours):
        ratio(f"Outage at {size:,} FECs", result["outage"], base["outage"], "ms", 0.2 if size > 100 else 1)
