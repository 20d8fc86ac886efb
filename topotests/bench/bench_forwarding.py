# SPDX-License-Identifier: GPL-2.0-or-later
"""Benchmarks that need a kernel with MPLS."""

import os
import re

from ..demos.stage import say
from ..kit import packets, wait, wire
from ..kit.config import feature
from ..topologies.figure_nnh import FigureNnh
from .bench_signalling import NEXTHOP, mappings, routes
from .report import medians, ratio
from .rig import PATIENCE, rig

# R4's own prefixes have no other path to move to.
NEAR_FECS = 10
STEP = 1000
SIZES = [int(size) for size in (os.environ.get("SIZES") or "100 1000").split()]
DEFAULT_TIMERS = "router ospf\n no timers throttle spf\n no timers throttle lsa all\n no timers lsa min-arrival\nexit\n"


class WithoutIcmpErrors(FigureNnh):
    """One that answers a SYN can leave stock's ldpd in a busy loop, and the routers would then never be idle."""

    def before_routers(self):
        for router in self.routers:
            for kind in ("destination-unreachable", "time-exceeded"):
                router.run(f"iptables -A OUTPUT -p icmp --icmp-type {kind} -j DROP")


def kernel_labels(router):
    return int(router.run("ip -M route | wc -l"))


def zebra_seconds(variant, with_ldp):
    """For routes that come and go, with and without an ldpd that gives each a label"""
    count = 20000
    addresses = routes(count)
    with rig(variant, peers=1) as r:
        (peer,) = r.peers
        if with_ldp:
            with r.phase("labels"):
                peer.send_many(mappings(addresses))
        else:
            r.router.stop("ldpd")
            r.pids, r.peers = r.zebra, []
        with r.phase("add"):
            r.igp.add(addresses, peer.address)
            wait.until(lambda: "ISIS" in r.router.run(f"ip route show {addresses[-1]}").upper(), "the routes", PATIENCE)
        assert kernel_labels(r.router) == count * with_ldp
        with r.phase("delete"):
            r.igp.delete(addresses)
            wait.until(lambda: not r.router.run(f"ip route show {addresses[-1]}"), "the routes to go", PATIENCE)
        assert kernel_labels(r.router) == 0
        return r.zebra_seconds["add"] + r.zebra_seconds["delete"]


def test_zebras_share():
    def added(variant):
        alone, whole = zebra_seconds(variant, False), zebra_seconds(variant, True)
        return {"alone": alone, "with LDP": whole, "added": whole - alone}

    stock, ours = medians("zebra's CPU seconds for 20,000 routes", stock=lambda: added("stock"), patched=lambda: added("install"))
    ratio("What LDP adds to zebra's CPU", ours["added"], stock["added"], "s", 0.5)


def test_kernel_table():
    count = 50000
    say(f"\n{count:,} external FECs in the kernel's label table")
    with rig("install", feature("external-prefixes"), capabilities=[wire.EXTERNAL_CAPABILITY]) as r:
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
    return sum(row.get("held", 0) for row in summary(net)["neighbor"])


def outage(net, addresses, protected):
    wait.until(lambda: through_r4(net) >= len(addresses), "the LSPs through R4", PATIENCE)
    if protected:
        wait.until(lambda: summary(net)["nodeProtected"] >= len(addresses) and not held(net), "the repairs", PATIENCE)
        wait.until(net.is_prepared, "zebra to have them", PATIENCE)
    say("  the LSPs are in place")
    wait_quiet(net)
    targets = samples(net, addresses)
    transit = packets.Stream(net.r1, targets, net.sink)
    own = packets.Stream(net.r2, [addresses[0], addresses[-1]], net.sink, interval=0.05, port=transit.port + 1)
    with transit, own, net.r4_down():
        say("  R4 is down")
        wait.until(lambda: "is down" in net.r2.vty("show interface to-r4", "zebra"), "R2 to notice", PATIENCE)
        wait.until(lambda: not protected or held(net), "the switch", PATIENCE)
        for stream in (transit, own):
            stream.wait_flowing(stream.LONGEST)
        say("  packets arrive again")
        wait.until(lambda: not protected or held(net) < NEAR_FECS, "the IGP to take the traffic back", PATIENCE)
        wait_quiet(net)
        for stream in (transit, own):
            stream.wait_flowing()
            stream.stop()
    return {"transit": 1000 * transit.longest_outage, "own": 1000 * own.longest_outage}


def add_routes(net, addresses):
    """In steps, or OSPF would retransmit faster than six routers on one processor can read."""
    for at in range(0, len(addresses), STEP):
        step = addresses[at:at + STEP]
        net.x.ip(*(f"route add {address} via {net.sink.ports['x'].address}" for address in step))
        wait.until(lambda: "label" in net.r1.vty(f"show ip route {step[-1]}/32", "zebra"), "an LSP", PATIENCE)
        wait_quiet(net)
        say(f"  {at + len(step):,} of {len(addresses):,} more routes")


def outages(variant):
    """Each run has a new network, so that none depends on how the one before it recovered."""
    found = {}
    net = WithoutIcmpErrors(f"outage_{variant}", variant if variant == "stock" else None)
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
        added = 0
        for size in sorted(SIZES):
            addresses = routes(size + 1)[1:]
            add_routes(net, addresses[added:])
            added = size
            for traffic, value in outage(net, addresses, variant != "stock").items():
                found[f"{traffic} at {size:,}"] = value
    return found


def test_protection():
    stock, ours = medians("Worst outage in ms", stock=lambda: outages("stock"), patched=lambda: outages("install"))
    for size in sorted(SIZES):
        for traffic, suffix in (("transit", ""), ("own", ", own traffic")):
            key = f"{traffic} at {size:,}"
            ratio(f"Outage at {size:,} FECs{suffix}", ours[key], stock[key], "ms", 0.2 if size > 100 else 1)
