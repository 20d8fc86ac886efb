# SPDX-License-Identifier: GPL-2.0-or-later
"""Dynamic paths over the attributes that IS-IS floods, and a bypass on one."""

import pytest

from .kit import packets, wait
from .kit.scopes import configured
from .scripts import dynamic_paths
from .topologies.three_ways import ThreeWays

pytestmark = [pytest.mark.ldpd, pytest.mark.isisd]


@pytest.fixture(scope="module")
def net():
    with ThreeWays(__name__, "isisd") as running:
        running.wait_ready()
        yield running


def test_a_path_keeps_each_constraint(net):
    dynamic_paths.keeps_each_constraint(net)


def test_a_second_lsp_goes_round_a_link_that_the_first_has_filled(net):
    dynamic_paths.goes_round_a_link_that_another_has_filled(net)


@pytest.mark.parametrize("kind", dynamic_paths.BLOCKS)
def test_a_bypass_follows_its_dynamic_path(net, kind):
    def repair():
        row = net.a.row(f"protection {net.z.id}/32", "fec")
        return row.get("coverage"), row.get("tunnel"), [each["address"] for each in row.get("nexthop", ())]

    def way():
        return packets.path(net.hops(net.z.id))

    bypass = f"{kind.removesuffix('s')} t"
    with configured(net.a, dynamic_paths.BEST, f"exclude address {net.b.id}"), dynamic_paths.tunnel(net, kind):
        net.a.extensions(f"protect neighbor {net.b.id}", f"bypass {bypass}")
        wait.equal(repair, ("node", bypass, [net.c.ports["a"].address]))
        net.set_link("c", "z", "down")
        wait.equal(repair, ("node", bypass, [net.d.ports["a"].address]))
        wait.until(lambda: net.a.row("protection", "neighbor")["prepared"], "zebra to have the repair")
        net.wait_way("de")
        assert way() == ["b", "z"]
        with net.a.frozen("isisd"):
            net.set_link("a", "b", "down")
            wait.equal(way, ["d", "e", "z"])
        net.a.extensions(f"no protect neighbor {net.b.id}")
        net.set_link("a", "b", "up")
        net.set_link("c", "z", "up")
        net.wait_way("c")
