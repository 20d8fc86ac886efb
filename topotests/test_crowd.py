# SPDX-License-Identifier: GPL-2.0-or-later
"""An S-PE with more T-PEs than the usual limit of 1,024 files allows."""

import pytest

from .kit import wait
from .kit.crowd import crowd

pytestmark = [pytest.mark.ldpd]


def test_all_of_them_are_served():
    with crowd(__name__, 1100) as tpes:
        tpes.thread.start()
        wait.equal(tpes.sessions, 1100, 120)
        wait.equal(lambda: tpes.router.yang_state("/pseudowire-routing/total-routes")["pseudowire-routing"]["total-routes"], 1100)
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
