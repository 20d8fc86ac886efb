# SPDX-License-Identifier: GPL-2.0-or-later
"""graph.c and spf.c. Each test gives lde a link-state database, in which it is router 1."""

import itertools
import random

import pytest

from topotests.kit.lsdb import LINK, NETWORK, OSPF, PREFIX, ROUTER, SELF, record

from .kit.testbed import testbed

CONFIG = "ldp-extensions\ndomain-wide-labels\nrange 20000 29999\nexit\nsource-route any"
ISIS, LAN = 9 << 16, 1000


@pytest.fixture
def r():
    with testbed(CONFIG, peers="") as (router, _):
        yield router


def loopback(number):
    return f"10.0.0.{number}/32"


def routers(*numbers, area=0):
    kinds = [(ROUTER if number != 1 else SELF, number) for number in numbers] + [(PREFIX, number) for number in numbers]
    return [record(kind, number, prefix=loopback(number), area=area) for kind, number in kinds]


def link(one, other, metric=10, back=None, subnet=None, area=0):
    return [record(LINK, near, far, cost, subnet and f"{subnet}.{near}/32", area)
            for near, far, cost in ((one, other, metric), (other, one, back or metric))]


def load(router, records, source=OSPF):
    router.zebra.send_database(records, source)
    router.network.settle()


def number(address):
    return int(address.split(".")[-1])


def edges(facts):
    return [(number(near), number(far), int(metric)) for kind, near, far, metric, *_ in (f for f in facts if f[0] == "edge")]


def graph(router):
    return sorted(edges(router.facts("edges")))


def test_a_link_needs_both_its_ends(r):
    load(r, routers(1, 2, 3) + link(1, 2, 5, 7) + [record(LINK, 2, 3, 1), record(LINK, 1, 1, 1), record(LINK, 1, 99, 1)])
    assert graph(r) == [(1, 2, 5), (2, 1, 7)]


def test_what_lies_beyond_a_partition_is_left_out(r):
    load(r, routers(1, 2, 3, 4) + link(1, 2) + link(3, 4))
    assert graph(r) == [(1, 2, 10), (2, 1, 10)] and r.facts("owner", loopback(3)) == []


def test_a_lan_joins_each_of_its_routers_to_each_other(r):
    members = [each for number in (1, 2, 3) for each in (record(LINK, number, LAN, number), record(LINK, LAN, number))]
    load(r, routers(1, 2, 3, 4) + [record(NETWORK, LAN), record(LINK, 4, LAN, 1), *members])
    assert graph(r) == [(near, far, near) for near, far in itertools.permutations((1, 2, 3), 2)]


def test_parallel_links_keep_their_own_addresses(r):
    load(r, routers(1, 2) + link(1, 2, 5, subnet="10.1.1") + link(1, 2, 6, subnet="10.1.2") + link(1, 2, 7, subnet="10.0.0"))
    assert [(metric, far) for _, near, _, metric, _, far in r.facts("edges") if number(near) == 1] == [
        ("5", "10.1.1.2"), ("6", "10.1.2.2"), ("7", ""),
    ]


def test_an_anycast_address_names_no_router(r):
    anycast = [record(PREFIX, each, prefix="9.9.9.9/32") for each in (2, 3)]
    load(r, routers(1, 2, 3) + link(1, 2) + link(1, 3) + anycast, ISIS)
    assert r.facts("owner", "9.9.9.9/32") == [] and r.facts("owner", loopback(3)) == [("owner", "10.0.0.3")]
    assert sorted(r.facts("exits", loopback(1), "9.9.9.9/32")) == [("exit", "10.0.0.2"), ("exit", "10.0.0.3")]


def test_a_route_within_the_area_beats_a_shorter_one(r):
    load(r, routers(1, 2) + routers(3, area=1) + link(1, 2, 100) + link(1, 3, 1, area=1) + link(3, 2, 1, area=1))
    facts = r.facts("paths", loopback(1), loopback(2), loopback(3))
    assert facts[:3] == [("distance", "100"), ("avoids", "1"), ("next-hop", "10.0.0.2")]


def simple_paths(links, path, to):
    if path[-1] == to:
        yield path
        return
    for far in {far for near, far in links if near == path[-1]} - set(path):
        yield from simple_paths(links, (*path, far), to)


def test_paths_agree_with_a_search_of_every_path(r):
    for seed in range(200):
        chance = random.Random(seed)
        numbers = range(1, chance.randint(4, 8))
        pairs = {(chance.choice(numbers[:at]), numbers[at]) for at in range(1, len(numbers))}
        pairs |= {pair for pair in itertools.combinations(numbers, 2) if chance.random() < 0.3}
        costs = {way: chance.randint(1, 3) for pair in sorted(pairs) for way in (pair, pair[::-1])}
        load(r, routers(*numbers) + [record(LINK, *way, cost) for way, cost in costs.items()])

        source, target, avoided = chance.sample(numbers, 3)
        lengths = {path: sum(map(costs.get, zip(path, path[1:]))) for path in simple_paths(costs, (source,), target)}
        best = [path for path, length in lengths.items() if length == min(lengths.values())]
        facts = r.facts("paths", *map(loopback, (source, target, avoided)))
        assert facts[:2] == [("distance", str(lengths[best[0]])), ("avoids", str(int(all(avoided not in p for p in best))))], seed
        assert {number(fact[1]) for fact in facts if fact[0] == "next-hop"} == {path[1] for path in best}, seed
        found = (source, *(far for _, far, _ in edges(facts)))
        round_it = [length for path, length in lengths.items() if avoided not in path]
        assert avoided not in found and lengths.get(found) == min(round_it, default=None), seed
