# SPDX-License-Identifier: GPL-2.0-or-later
"""From Linux 6.2, a network manager can rename an interface that is up."""

import pytest

from .kit import wait
from .kit.net import Net

pytestmark = [pytest.mark.stock_fails]


def test_zebra_follows_an_interface_that_is_renamed_while_up():
    net = Net(__name__)
    router = net.router("r", daemons=())
    with net:
        router.ip("link add early up type dummy", "address add 192.0.2.1/24 dev early")
        wait.until(lambda: "early" in router.vty("show ip route 192.0.2.0/24", "zebra"), "the route")
        router.ip("link set early name late")
        wait.until(lambda: "late" in router.vty("show ip route 192.0.2.0/24", "zebra"), "the new name", 10)
        assert "early" not in router.vty("show interface brief", "zebra")
