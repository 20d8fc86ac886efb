# SPDX-License-Identifier: GPL-2.0-or-later
"""
What the view of one object and the log say as it goes up, down and over, and that "shutdown" stops its packets.

    h1 - a - b - c - h2
          `-----'
"""

import re

import pytest

from .kit import packets, wait
from .kit.config import explicit_path, extensions, feature
from .kit.net import Net
from .kit.scopes import configured
from .topologies.figure_aii import FAR, NEAR, pseudowire, routing, targeted

pytestmark = [pytest.mark.ldpd, pytest.mark.ospfd]

# Its block, show command, table and name in the log, and the address that it leads to
KINDS = {
    "source-route": ("source-route steer", "source-routes steer", "route", "source route steer", "198.51.100.1"),
    "cr-lsp": ("cr-ldp; lsp gold", "cr-lsps gold", "lsp", "CR-LSP gold", "198.51.100.2"),
    "pseudowire": ("pseudowire-routing; pseudowire pw1", "pseudowires pw1", "pseudowire", "pseudowire pw1", "192.168.0.2"),
}


@pytest.fixture(scope="module")
def net():
    net = Net(__name__)
    common = feature("domain-wide-labels", "range 20000 29999", "derive 10.0.0.0/24 base 20000") + feature("cr-ldp")
    a, b, c = (net.router(name, common) for name in "abc")
    net.chain("a", "b", "c", "a")
    for host, router in (("h1", "a"), ("h2", "c")):
        net.link(net.host(host).name, router, igp=False, ldp=False)
    paths = "path long preference 200", "path short"
    a.config += extensions(
        *explicit_path("long", b.id, c.id), *explicit_path("short", c.id),
        "source-route steer", *paths, "destination 198.51.100.1/32", "exit",
        "cr-ldp", "lsp gold", *paths, "destination 198.51.100.2/32", "exit", "exit",
    )
    a.config += targeted(c) + routing(*pseudowire(1, NEAR, FAR, "to-h1"))
    c.config += targeted(a) + routing(*pseudowire(1, FAR, NEAR, "to-h2"))
    with net:
        net.c.ip("address add 198.51.100.1/32 dev to-h2", "address add 198.51.100.2/32 dev to-h2")
        net.h1.ip("address add 192.168.0.1/24 dev to-a")
        net.h2.ip("address add 192.168.0.2/24 dev to-c")
        net.wait_converged()
        yield net


def arrives(net, kind):
    target = KINDS[kind][4]
    if kind == "pseudowire":
        return packets.path(packets.trace(net, net.h1, target, net.h2, "192.168.0.1"))
    return packets.path(packets.trace(net, net.a, target, net.c))


def changes(net, kind):
    _, command, table, *_ = KINDS[kind]
    return [(change["event"], change["cause"]) for change in net.a.show(f"mpls ldp {command}")[table][0].get("change", [])]


def logged(net, kind):
    return re.findall(rf"\] {KINDS[kind][3]} (is up|is down: .*|has switched over)", net.a.log())


def settle(net, kind):
    path, way = (["a", "c", "h2"], f"through {net.c.id}") if kind == "pseudowire" else (["b", "c"], "on path long")
    wait.equal(lambda: (arrives(net, kind), changes(net, kind)[0][1]), (path, way))


@pytest.mark.parametrize("kind", KINDS)
def test_shutdown(net, kind):
    settle(net, kind)
    before = len(logged(net, kind))
    with configured(net.a, f"ldp-extensions; {KINDS[kind][0]}", "description The one to watch", "shutdown"):
        wait.until(lambda: not arrives(net, kind), "the packets to stop")
        text = net.a.vty(f"show mpls ldp {KINDS[kind][1]}")
        assert "Status: it is shut down" in text and "Description: The one to watch" in text and "In this state for" in text
        assert changes(net, kind)[0] == ("down", "it is shut down")
    settle(net, kind)
    wait.equal(lambda: logged(net, kind)[before:], ["is down: it is shut down", "is up"])


def test_a_switchover_is_logged_once(net):
    kinds = "source-route", "cr-lsp"
    before = {kind: settle(net, kind) or len(logged(net, kind)) for kind in kinds}
    net.a.extensions("source-route steer", "path short preference 300", "exit", "cr-ldp", "lsp gold", "path short preference 300")
    for kind in kinds:
        wait.equal(lambda: (arrives(net, kind), changes(net, kind)[0]), (["c"], ("switchover", "on path short")))
        wait.equal(lambda: logged(net, kind)[before[kind]:], ["has switched over"])
