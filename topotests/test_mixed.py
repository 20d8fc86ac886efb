# SPDX-License-Identifier: GPL-2.0-or-later
"""Routers that are built on two releases of FRR work together, and load what the other has saved."""

import re
from pathlib import Path

import pytest

from . import test_aii_inter_as as inter_as
from . import test_together as together
from .kit import probe
from .kit.net import Net
from .test_config import WHOLE
from .test_released import ROOT, block

pytestmark = [pytest.mark.ldpd, pytest.mark.ospfd, pytest.mark.bfdd, pytest.mark.bgpd]

OLDER = "default-release"


def release(router):
    return router.vtysh("show version")[1].split()[1]


@pytest.mark.parametrize("older", [("r1", "r4", "r6", "x"), ("r2", "r5")], ids="-".join)
def test_every_service_crosses_both(older):
    net = together.Together(f"{__name__}_{older[0]}")
    for name in older:
        net.set_variant(net.nodes[name], OLDER)
    with net:
        assert release(net.r1) != release(net.r2)
        together.wait_services(net)
        together.test_services_survive_r4(net)


def test_aii_routes_and_probes_cross_both():
    """Each LDP and BGP session is between the two releases."""
    net = inter_as.two_systems(f"{__name__}_bgp")
    for router in net.routers:
        router.config += "ldp-extensions\nlsp-ping\nexit\nexit\n"
    for router in (net.tpe1, net.asbr1, net.spe2):
        net.set_variant(router, OLDER)
    with net:
        assert release(net.asbr1) != release(net.asbr2)
        net.wait_converged()
        inter_as.test_frames_cross_the_border(net)
        probe.check(net, net.tpe1, f"ldp {net.asbr1.id}/32", "spe1", "asbr1")


def lines(text):
    """Each line of a configuration, with those that it is inside"""
    found, inside = set(), ()
    for line in text.splitlines():
        inside = (*inside[:len(line) - len(line.lstrip())], line.strip())
        found.add(inside)
    return found


def bgp_family(text):
    return re.search(r"^ address-family l2vpn mspw\n.*?^ exit-address-family\n", text, re.M | re.S)[0]


def test_each_loads_what_the_other_saved():
    released = max(Path(__file__).with_name("released").glob("*.conf")).read_text()
    net = Net(f"{__name__}_saved")
    net.router("old", daemons=("ldpd", "bgpd"), variant=OLDER)
    net.router("new", daemons=("ldpd", "bgpd"))
    with net:
        assert release(net.old) != release(net.new)
        for writer, reader in ((net.old, net.new), (net.new, net.old)):
            writer.path("/etc/frr/given.conf").write_text(released.replace(block(released), WHOLE))
            writer.run("vtysh -f /etc/frr/given.conf && vtysh -c 'write memory'")
            saved = writer.path("/etc/frr/frr.conf").read_text()
            assert lines(block(saved)) == lines(WHOLE)

            reader.configure("no ldp-extensions", "router bgp 65000", "exit", "no router bgp 65000")
            reader.path("/etc/frr/other.conf").write_text(saved)
            reader.run("vtysh -f /etc/frr/other.conf")
            assert block(reader.running()) == block(saved) and bgp_family(reader.running()) == bgp_family(released)

            reader.configure("no ldp-extensions")
            _, text = writer.vtysh(f"show mgmt get-data {ROOT} datastore running only-config json")
            reader.path("/etc/frr/other.json").write_text(text)
            load = "mgmt load-config /etc/frr/other.json merge"
            assert reader.vtysh("configure terminal file-lock", load, "mgmt commit apply")[0] == 0
            assert block(reader.running()) == block(saved)
