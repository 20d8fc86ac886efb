# SPDX-License-Identifier: GPL-2.0-or-later
"""A router at its limits, such as an S-PE with more T-PEs than the usual 1,024 files allow."""

import contextlib

import pytest

from .bench.bench_signalling import NEXTHOP, mappings
from .bench.rig import rig
from .kit import wait, wire
from .kit.config import feature
from .kit.crowd import crowd
from .kit.zapi import host_route

pytestmark = [pytest.mark.ldpd]


def test_all_of_them_are_served():
    with crowd(__name__, 1100) as tpes:
        tpes.thread.start()
        wait.equal(tpes.sessions, 1100, 120)
        wait.equal(lambda: tpes.router.yang_state("/pseudowire-routing/total-routes")["pseudowire-routing"]["total-routes"], 1100)
        tpes.router.extensions("lsp-ping")
        one = f"/extensions/neighbor[lsr-id='{tpes.tpes[7].id}']"
        assert {row["lsr-id"] for row in tpes.router.yang_state(one)["extensions"]["neighbor"]} == {tpes.tpes[7].id}
        tpes.signal(1)
        wait.equal(tpes.mappings, 1100, 30)
        assert not tpes.losses


def test_one_too_many_is_refused():
    with crowd(f"{__name__}_limit", 100) as tpes:
        router = tpes.router
        router.stop("ldpd")
        router.run(f"ulimit -n 100; {router.prefix}/lib/frr/ldpd -d --log file:/run/frr/limited.log >/dev/null 2>&1")
        router.vtysh_boot()
        tpes.thread.start()
        log = router.path("/run/frr/limited.log")
        wait.until(lambda: "limit of 100 open files" in log.read_text(), "the refusal")
        wait.until(lambda: len(router.show("mpls ldp discovery")["adjacencies"]) == 100, "every Hello")
        wait.until(lambda: 50 < len(router.sessions()) == tpes.sessions() < 100, "the others' sessions")
        assert log.read_text().count("open files") == 1 and not tpes.losses


def test_a_fec_that_was_left_out_is_counted_when_there_is_room():
    def left_out():
        with contextlib.suppress(KeyError):
            return r.router.yang_state("/statistics/fecs-left-out")["statistics"]["fecs-left-out"]

    addresses = [host_route(number) for number in range(32768 + 5)]
    counted = "ip prefix-list all permit 172.16.0.0/12 ge 32\n" + feature("statistics", "fec prefix-list all")
    with rig("install", counted + feature("external-prefixes"), peers=1, capabilities=[wire.EXTERNAL_CAPABILITY]) as r:
        r.igp.add([NEXTHOP], r.peers[0].address)
        r.peers[0].send_many(mappings(addresses, via=NEXTHOP))
        wait.equal(left_out, 5, 60)
        r.peers[0].send_many(mappings(addresses[:3], via=NEXTHOP, make=wire.withdraw))
        wait.equal(left_out, 2)
