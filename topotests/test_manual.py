# SPDX-License-Identifier: GPL-2.0-or-later
"""Each feature's page works as it is written: the routers get nothing but the manual's own lines."""

import re

import pytest

from .kit import manual, packets, wait
from .kit.net import Net

pytestmark = [pytest.mark.ldpd, pytest.mark.ospfd]

H1, H4 = "192.168.1.10", "192.168.4.10"


class Example(Net):
    def __init__(self, page, *daemons):
        super().__init__(f"{__name__}_{page.replace('-', '_')}")
        self.page = page
        for number in range(1, 6):
            self.router(f"r{number}", daemons=("ospfd", "ldpd", *daemons))
        self.host("h1")
        self.host("h4")
        self.chain("h1", "r1", "r2", "r3", "r4", "h4")
        self.chain("r2", "r5", "r4")

    def lines(self, language, node):
        return "".join(manual.for_node(page, language, node.name) for page in ("example-network", self.page))

    def _address(self, node):
        node.run(["sh", "-e"], stdin=self.lines("sh", node))

    def write_config(self, router):
        super().write_config(router)
        router.path("/etc/frr/frr.conf").write_text(self.lines("frr", router))

    def carries(self, *hops, near=H1, far=H4):
        """There and back, with these routers on the way there, and so many labels on the way to each"""
        packets.wait_ping(self.h1, far, timeout=180)
        wait.equal(lambda: [f"{name} {len(labels)}" for name, labels in packets.trace(self, self.h1, far, self.h4, near) or ()],
                   list(hops))
        for shown in manual.blocks(self.page, "text"):
            router, command = shown.split("\n")[0].split("# ")
            wait.until(lambda: shows(self.nodes[router].vty(command), shown.splitlines()[1:]), command)


def shows(output, lines):
    """But for labels, counts and times, which differ between runs"""
    def blurred(line):
        return re.sub(r"(?<![\w.:/])\d{1,4}(?![\w.:/])|\d\d:\d\d:\d\d", "N", " ".join(line.split()))

    assert lines and set(map(blurred, lines)) <= set(map(blurred, [*output.splitlines(), ""])), output
    return True


def test_external_prefixes():
    with Example("external-prefixes") as net:
        net.carries("r1 0", "r2 1", "r3 1", "r4 0", "h4 0")
        assert "192.168" not in net.r2.run("ip route")


def test_domain_wide_labels():
    with Example("domain-wide-labels") as net:
        net.carries("r1 0", "r2 2", "r5 1", "r4 0", "h4 0")
        net.set_link("r5", "r4", "down")
        wait.equal(lambda: packets.path(packets.trace(net, net.h1, H4, net.h4, H1)), ["r1", "r2", "r3", "r4", "h4"])


def test_soft_permanent_lsps():
    with Example("soft-permanent-lsps") as net:
        net.carries("r1 1", "r2 1", "r5 1", "r4 1", "h4 1")


def test_protection():
    with Example("protection", "bfdd") as net:
        net.carries("r1 0", "r2 1", "r3 1", "r4 0", "h4 0")
        wait.equal(lambda: net.r4.row("protection", "fec", prefix="192.168.1.0/24").get("coverage"), "node")
        with net.r2.frozen("ospfd"), net.r4.frozen("ospfd"):
            net.r3.set_links("down")
            packets.wait_ping(net.h1, H4)


def test_pseudowires():
    with Example("pseudowires", "bgpd") as net:
        net.carries("r1 0", "r2 1", "r3 1", "r4 1", "h4 0", near="192.168.9.1", far="192.168.9.4")


def test_l3vpn():
    with Example("l3vpn", "bgpd") as net:
        for near, far in ((H1, H4), ("2001:db8:1::10", "2001:db8:4::10")):
            net.carries("r1 0", "r2 2", "r3 2", "r4 1", "h4 0", near=near, far=far)
