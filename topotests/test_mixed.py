# SPDX-License-Identifier: GPL-2.0-or-later
"""Routers that are built on two releases of FRR work together, and load what the other has saved."""

from pathlib import Path

import pytest

from . import test_together as together
from .kit.net import Net
from .test_released import ROOT, block

pytestmark = [pytest.mark.ldpd, pytest.mark.ospfd, pytest.mark.bfdd]

OLDER = "default-release"


def release(router):
    return router.vtysh("show version")[1].split()[1]


@pytest.mark.parametrize("older", [("r1", "r4", "r6", "x"), ("r2", "r5")], ids="-".join)
def test_every_service_crosses_both(older):
    net = together.Together(f"{__name__}_{older[0]}")
    for name in older:
        net.nodes[name].variant = OLDER
    with net:
        assert release(net.r1) != release(net.r2)
        together.wait_services(net)
        together.test_services_survive_r4(net)


def test_each_loads_what_the_other_saved():
    everything = max(Path(__file__).with_name("released").glob("*.conf")).read_text()
    net = Net(f"{__name__}_saved")
    net.router("old", daemons=("ldpd", "bgpd"), variant=OLDER)
    net.router("new", daemons=("ldpd", "bgpd"))
    with net:
        assert release(net.old) != release(net.new)
        for writer, reader in ((net.old, net.new), (net.new, net.old)):
            writer.path("/etc/frr/given.conf").write_text(everything)
            writer.run("vtysh -f /etc/frr/given.conf && vtysh -c 'write memory'")
            saved = writer.path("/etc/frr/frr.conf").read_text()
            assert sorted(block(saved).splitlines()) == sorted(block(everything).splitlines())

            reader.configure("no ldp-extensions")
            reader.path("/etc/frr/other.conf").write_text(saved)
            reader.run("vtysh -f /etc/frr/other.conf")
            assert block(reader.running()) == block(saved)

            reader.configure("no ldp-extensions")
            _, text = writer.vtysh(f"show mgmt get-data {ROOT} datastore running only-config json")
            reader.path("/etc/frr/other.json").write_text(text)
            load = "mgmt load-config /etc/frr/other.json merge"
            assert reader.vtysh("configure terminal file-lock", load, "mgmt commit apply")[0] == 0
            assert block(reader.running()) == block(saved)
