# SPDX-License-Identifier: GPL-2.0-or-later
"""The writes to the kernel in the recovery from a graceful restart."""

import re
import signal
import time

from ..demos.stage import say
from ..kit import wait, wire
from ..kit.config import feature
from .bench_signalling import FECS, mappings, routes
from .report import ratio
from .rig import PATIENCE, rig

CONFIG = feature("graceful-restart")
CAPABILITIES = wire.UNKNOWN_NOTIFICATION_CAPABILITY, wire.ft_session(120, 0)


def writes(router):
    counters = re.findall(r"^(?:Route|LSP|Nexthop) updates: +(\d+)", router.vty("show zebra dplane", "zebra"), re.M)
    assert len(counters) >= 2
    return sum(map(int, counters))


def test_recovery():
    addresses = routes(FECS)
    labels = mappings(addresses)
    with rig("install", CONFIG, peers=2, capabilities=CAPABILITIES) as r:
        router = r.router
        router.sysctl("net.mpls.platform_labels", 4 * FECS)
        with r.phase("advertise", wire.MAPPING, FECS):
            r.igp.add(addresses, r.peers[0].address)
            r.peers[0].send_many(labels)
        before, table = writes(router), router.run("ip -M route")
        assert table.count("\n") >= FECS - 1

        router.stop("ldpd", signal.SIGKILL)
        start = time.monotonic()
        router.start("ldpd")
        for peer in r.peers:
            peer.connect(*CAPABILITIES)
            peer.send_many([*(labels if peer is r.peers[0] else ()), *wire.end_of_lib()])
        wait.equal(lambda: router.show("mpls ldp graceful-restart")["lastStart"], "graceful", PATIENCE)
        say(f"\n{FECS} FECs were recovered in {time.monotonic() - start:.1f} s")
        r.pids = router.pids("ldpd")
        r.wait_idle()
        assert router.run("ip -M route") == table
        ratio("Writes to the kernel in a recovery, to FECs", writes(router) - before, FECS, "", 0)
        # In a guest they would take longer to remove so many labels than the harness waits.
        for daemon in ("zebra", "ldpd"):
            router.stop(daemon, signal.SIGKILL)
