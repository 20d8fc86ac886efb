# SPDX-License-Identifier: GPL-2.0-or-later
"""
A Domain Wide Label is the same at each router, and must still use every equal path.

    h - a - b1 - c1 - d
        |    `-- c2 -'|
        `-- b2 - c3 --'
"""

import collections
import re
import socket

import pytest

from .kit import packets, wait
from .kit.config import feature
from .kit.net import Net

pytestmark = [pytest.mark.ldpd, pytest.mark.ospfd]

FLOWS = 200


def test_the_second_router_uses_both_of_its_links():
    net = Net(__name__)
    for name in ("d", "a", "b1", "b2", "c1", "c2", "c3"):
        net.router(name, feature("domain-wide-labels", "range 20000 29999", "derive 10.0.0.0/24 base 20000"))
    net.host("h")
    net.link("h", "a", igp=False, ldp=False)
    net.chain("a", "b1", "c1", "d")
    net.chain("b1", "c2", "d")
    net.chain("a", "b2", "c3", "d")
    with net, net.d.socket(socket.AF_INET, socket.SOCK_DGRAM) as sink:
        sink.bind((net.d.id, 9))
        net.a.sysctl("net.mpls.conf.to-h.input", 1)
        net.h.ip(f"route add {net.d.id} encap mpls 20001 via {net.h.ports['a'].far.address}")
        net.h.ip("route add local 10.9.0.0/24 dev lo")

        def crossed():
            with packets.capture([net.b1, net.b2]) as sent:
                for number in range(1, FLOWS + 1):
                    with net.h.socket(socket.AF_INET, socket.SOCK_DGRAM) as sender:
                        sender.bind((f"10.9.0.{number}", 0))
                        sender.sendto(b"flow", (net.d.id, 9))
                    if number % 20 == 0:
                        yield from (port for frames in sent().values() for port, frame in frames if frame.endswith(b"flow"))

        for router in (net.a, net.b1):
            wait.equal(lambda: len(set(re.findall(r"to 20001 .* dev (\S+)", router.run("ip -M route")))), 2, 90)
        wait.until(lambda: 20001 in net.b2.kernel_labels(), "the third path")
        links = collections.Counter(crossed())
        print(links)
        assert min(links[f"to-c{number}"] for number in (1, 2, 3)) > 0, links
