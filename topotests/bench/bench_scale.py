# SPDX-License-Identifier: GPL-2.0-or-later
"""How the cost grows with the number of neighbours, and of routers in the area."""

import random
import signal
import time

from ..demos.stage import say
from ..kit import wait
from ..kit.config import explicit_path, extensions, feature
from ..kit.crowd import crowd
from ..kit.zapi import host_route
from .area import FIRST, area, loopback
from .report import medians, ratio
from .rig import PATIENCE, Rig

PSEUDOWIRES, REST_SECONDS = 4, 20


def serve(count, restart=False):
    with crowd(f"crowd{time.monotonic_ns()}", count) as tpes:
        router = tpes.router
        meter = Rig(router, tpes.host, [])

        def signal_all():
            wait.equal(tpes.sessions, count, PATIENCE)
            state = "/pseudowire-routing/total-routes"
            wait.equal(lambda: router.yang_state(state)["pseudowire-routing"]["total-routes"], count, PATIENCE)
            up = meter.cpu()
            tpes.signal(PSEUDOWIRES)
            wait.equal(tpes.mappings, count * PSEUDOWIRES, PATIENCE)
            return up

        start = meter.cpu()
        tpes.thread.start()
        up = signal_all()
        signalled = meter.cpu()
        # This is the measured time, and no wait for a condition.
        time.sleep(REST_SECONDS)
        result = {"sessions": up - start, "pseudowires": signalled - up, "rest": meter.cpu() - signalled,
                  "memory": meter.megabytes()}
        assert not tpes.losses
        if restart:
            router.stop("ldpd", signal.SIGKILL)
            wait.equal(tpes.sessions, 0)
            start = time.monotonic()
            router.start("ldpd")
            meter.pids = router.pids("ldpd")
            signal_all()
            say(f"  after a restart, all were back in {time.monotonic() - start:.0f} s")
            # A session that comes before mgmtd has given ldpd the extensions is restarted, to announce their capability.
            assert tpes.losses == count + router.log().count("restarting the session to announce")
        return result


def test_ten_times_the_tpes():
    large, small = medians(f"An S-PE of 3,000 T-PEs and of 300, with {PSEUDOWIRES} pseudowires each",
                           large=lambda: serve(3000), small=lambda: serve(300))
    for key, work in (("sessions", "Sessions come up"), ("pseudowires", "Pseudowires come up"), ("rest", "At rest")):
        ratio(f"{work}, 3,000 T-PEs to 300", large[key], small[key], "s", 12)


def test_five_thousand():
    (result,) = medians("An S-PE of 5,000 T-PEs", runs=1, all=lambda: serve(5000, restart=True))
    ratio("Share of a core at rest, with 5,000 T-PEs", result["rest"], REST_SECONDS, "s", 0.05)


def beside(count, prepare, event, started=True):
    """The CPU time of an event on a router with so many T-PEs"""
    with crowd(f"crowd{time.monotonic_ns()}", count) as tpes:
        meter = Rig(tpes.router, tpes.host, [])
        prepare(tpes)
        if started:
            join(tpes)
            meter.wait_idle()
        start = meter.cpu()
        event(tpes, meter)
        return {"cpu": meter.cpu() - start}


def join(tpes, *_):
    tpes.thread.start()
    wait.equal(tpes.sessions, len(tpes.tpes), PATIENCE)


def own_addresses(count):
    lines = [f"address add {host_route(n)}/32 dev lo" for n in range(count)]

    def prepare(tpes):
        tpes.router.ip(*lines)
        Rig(tpes.router, tpes.host, []).wait_idle()

    return beside(300, prepare, join, started=False)


def routes(count):
    def add(tpes, meter):
        meter.igp.add([host_route(n) for n in range(count * 3)], tpes.host.ports["r"].address)
        meter.wait_idle()

    return beside(count, lambda tpes: None, add)


def members(count):
    text = "".join(f"l2vpn v{n} type vpls\n member interface m{n}\nexit\n" for n in range(count))

    def appear(tpes, meter):
        tpes.router.ip(*(f"link add m{n} type veth peer name m{n + 1}" for n in range(0, count, 2)))
        meter.wait_idle()

    return beside(2, lambda tpes: tpes.router.load(text), appear)


def idle_lsps(count):
    lines = [line for n in range(count) for line in (f"lsp l{n}", "path p", f"destination {host_route(n)}/32", "exit")]
    text = extensions(*explicit_path("p", "10.77.0.1"), "cr-ldp", *lines, "exit")

    def prepare(tpes):
        tpes.router.load(text)
        wait.equal(lambda: len(tpes.router.show("mpls ldp cr-lsps")["lsp"]), count, PATIENCE)

    return beside(count, prepare, join, started=False)


def test_other_dimensions():
    for title, work in (("300 sessions come up, by own addresses", own_addresses), ("Routes come, by routes and T-PEs", routes),
                        ("Members appear, by l2vpns", members), ("Sessions come up, by T-PEs and idle CR-LSPs", idle_lsps)):
        large, small = medians(f"{title}: 3,000 and 300", large=lambda: work(3000), small=lambda: work(300))
        ratio(title, large["cpu"], small["cpu"], "s", 12)


def protect(count):
    with area(count, feature("protect neighbor any", "bypass auto")) as a:
        assert {row["coverage"] for row in a.router.show("mpls ldp protection")["fec"]} >= {"node"}
        return {"change": a.change_distant_metric(), "memory": a.megabytes()}


def test_distant_metric():
    large, small = medians("A distant metric changes, with bypass auto among 2,000 routers and 200",
                           large=lambda: protect(2000), small=lambda: protect(200))
    ratio("A distant metric, 2,000 routers to 200", large["change"], small["change"], "s", 12)


def compute(count=1000):
    """Each path has its own end and its own excluded router, so none shares another's search."""
    chance = random.Random(2)
    lines = []
    for n in range(count):
        end, excluded = (loopback(node) for node in chance.sample(range(FIRST, FIRST + 2000), 2))
        lines += [f"dynamic-path p{n}", f"to {end}", f"exclude address {excluded}", "exit"]
        lines += [f"source-route s{n}", f"path p{n}", "exit"]
    with area(2000, extensions(*lines)) as a:
        a.wait_improved()
        rows = a.router.show("mpls ldp source-routes")["route"]
        assert sum("activePath" in row for row in rows) > 0.95 * count
        return {"change": a.change_distant_metric(3, a.wait_improved), "memory": a.megabytes()}


def test_computed_paths():
    (result,) = medians("A distant metric changes among 2,000 routers, with 1,000 computed paths", all=compute)
    ratio("Seconds of CPU for a distant change, with 1,000 computed paths", result["change"], 1, "s", 1)
