# SPDX-License-Identifier: GPL-2.0-or-later
r"""
CR-LSPs on dynamic paths, and their standbys. The IGP floods no bandwidth here, so only a refusal tells of a full link.

        b - c
       /     \
  a - s - d - z
       \     /
        e - f
"""

import pytest

from .kit import packets
from .kit.network import Network
from .kit.router import Router
from .kit.testbed import ldp_config, running

LINKS = {"as": 1, "sd": 1, "dz": 1, "sb": 1, "bc": 1, "cz": 1, "se": 2, "ef": 2, "fz": 2}


@pytest.fixture
def net():
    network = Network(igp=True)
    routers = [Router(network, name) for name in "asbcdefz"]
    for (one, other), cost in LINKS.items():
        network.link(one, other, cost)
    for router in routers:
        router.config = ldp_config(router, router.ports) + "ldp-extensions\ncr-ldp\nexit\nexit\n"
    with running(network):
        network.sleep(6)
        network.a.extensions("dynamic-path best", f"to {network.z.id}", "exit",
                             "dynamic-path spare", f"to {network.z.id}", "exit")
        yield network


def add(net, name, number, *lines, at="a"):
    net.nodes[at].extensions("cr-ldp", f"lsp {name}", "path best", "bandwidth 8000", f"destination 192.0.2.{number}/32", *lines)
    net.sleep(1)


def row(net, name, at="a"):
    return net.nodes[at].row("cr-lsps", "lsp", name=name)


def way(net, name, at="a"):
    """The routers that its label crosses"""
    node, names = net.nodes[at], ""
    entry = {(each["address"], 0): each["labels"] for each in row(net, name, at).get("nexthop", ())}
    while entry:
        ((gateway, _), labels), = entry.items()
        if not gateway:
            break
        node = net.owners[gateway]
        names += node.name
        entry = node.zebra.lsps.get(labels[0])
    return names


def limit(net, near, far, rate):
    net.nodes[near].configure(f"interface to-{far}", "link-params", f"max-rsv-bw {rate}")


def segments(net):
    return sum(router.show("mpls ldp cr-lsps summary")["totalSegments"] for router in net.nodes.values())


def test_a_refused_lsp_tries_again_without_that_link(net):
    limit(net, "d", "z", 1000)
    limit(net, "c", "z", 1000)
    for number, name in enumerate(("one", "two", "three")):
        add(net, name, number)
    assert [way(net, name) for name in ("one", "two", "three")] == ["sdz", "sbcz", "sefz"]
    assert row(net, "three")["attempts"] == 3

    net.a.extensions("cr-ldp", "no lsp one", "no lsp two")
    net.sleep(40)
    assert way(net, "three") == "sdz" and segments(net) == 4


def test_its_own_link_may_refuse_it_too(net):
    net.s.extensions("dynamic-path best", f"to {net.z.id}")
    limit(net, "s", "d", 10)
    add(net, "one", 1, at="s")
    net.sleep(5)
    assert (way(net, "one", "s"), row(net, "one", "s")["attempts"]) == ("bcz", 2)


def test_with_no_room_anywhere_it_slows_down_and_says_why(net):
    for near in "cdf":
        limit(net, near, "z", 10)
    add(net, "one", 1)
    net.sleep(60)
    assert "Resource Unavailable" in row(net, "one")["reason"] and row(net, "one")["attempts"] < 60
    limit(net, "f", "z", 1000)
    net.sleep(12)
    assert way(net, "one") == "sefz"


def test_a_better_path_that_refuses_it_leaves_it_up(net):
    limit(net, "d", "z", 10)
    add(net, "one", 1)
    net.sleep(100)
    changes = net.a.show("mpls ldp cr-lsps one")["lsp"][0]["change"]
    assert way(net, "one") == "sbcz" and [each["event"] for each in changes if each["event"] == "up"] == ["up"]


def test_it_follows_the_topology_and_names_the_constraint(net):
    add(net, "one", 1)
    net.a.extensions("dynamic-path best", f"exclude address {net.b.id}", f"exclude address {net.f.ports['z'].address}")
    net.set_link("d", "z", "down")
    net.sleep(1)
    assert row(net, "one")["reason"] == 'no path keeps "exclude address"'
    net.a.extensions("dynamic-path best", f"no exclude address {net.b.id}")
    net.sleep(1)
    assert way(net, "one") == "sbcz"
    net.set_link("d", "z", "up")
    net.sleep(50)
    assert way(net, "one") == "sdz" and segments(net) == 4


def test_a_standby_shares_the_reservation_and_takes_over_with_no_request(net):
    limit(net, "a", "s", 1000)
    net.a.extensions("explicit-path low", *(f"index {n} address {net.nodes[name].id}" for n, name in enumerate("sefz", 1)))
    add(net, "one", 1, "path low preference 50 standby")
    net.sleep(30)
    assert way(net, "one") == "sdz" and row(net, "one")["path"][1]["established"] and segments(net) == 9
    assert [link["reserved"] for link in net.a.show("mpls ldp cr-lsps summary")["link"]] == [8000]

    net.a.extensions("dynamic-path best", f"exclude address {net.b.id}", f"exclude address {net.e.id}")
    net.sleep(1)
    labels = set(net.f.zebra.lsps)
    net.set_link("d", "z", "down")
    net.settle()
    assert way(net, "one") == "sefz" and set(net.f.zebra.lsps) == labels
    net.set_link("d", "z", "up")
    net.sleep(60)
    assert way(net, "one") == "sdz" and set(net.f.zebra.lsps) == labels and segments(net) == 9
    changes = net.a.show("mpls ldp cr-lsps one")["lsp"][0]["change"]
    assert sum(each["event"] == "down" for each in changes) <= 1

    net.a.extensions("cr-ldp", "lsp one", "no path low")
    net.sleep(1)
    assert way(net, "one") == "sdz" and segments(net) == 4


def test_a_disjoint_standby_stays_while_the_other_is_mended(net):
    net.s.extensions("dynamic-path best", f"to {net.z.id}", "exit", "dynamic-path spare", f"to {net.z.id}", "disjoint-from best")
    add(net, "one", 1, "path spare preference 50 standby", at="s")
    assert way(net, "one", "s") == "dz" and row(net, "one", "s")["path"][1]["disjoint"] == "routers"
    labels = set(net.c.zebra.lsps)
    net.set_link("d", "z", "down")
    net.sleep(1)
    assert way(net, "one", "s") == "efz" and set(net.c.zebra.lsps) == labels
    net.sleep(10)
    assert way(net, "one", "s") == "bcz" and row(net, "one", "s")["path"][1]["established"]
    assert packets.to_prefix(net.s, "192.0.2.1/32") == {(net.z, ())}
