# SPDX-License-Identifier: GPL-2.0-or-later
"""Dynamic paths against a search of every path. The router is 1, and its neighbors are among 2, 3 and 4."""

import itertools
import random

import pytest

from topotests.kit import wire
from topotests.kit.lsdb import DELAY, GROUPS, LINK, NETWORK, PREFIX, ROUTER, SELF, TE_METRIC, record
from topotests.kit.scopes import connected

from .kit.testbed import testbed
from .test_dwl_peer import lm_mapping
from .test_topology import ISIS, load, simple_paths

MOST = 9
CONFIG = "".join(f"ip route 10.0.0.{n}/32 10.1.{n - 1 if n < 5 else 1}.{n if n < 5 else 2}\n" for n in range(2, MOST + 1)) + """
    ip route 10.2.0.0/16 10.1.1.2
    ldp-extensions
     domain-wide-labels
      range 20000 29999
      derive 10.0.0.0/24 base 20000
     exit
     source-route alone
      path one
     exit
     source-route both
      path one preference 200
      path two standby
     exit
    exit
"""


def address(near, far):
    """Of the first of the two, on their link"""
    low, high = sorted((near, far))
    return f"10.1.{high - 1}.{near}" if low == 1 else f"10.2.{low * 10 + high}.{near}"


@pytest.fixture
def r():
    with testbed(CONFIG) as (router, peers), connected(peers, wire.LM_CAPABILITY):
        for peer in peers:
            peer.send(*(wire.mapping(f"10.0.0.{n}/32", 20000 + n) for n in range(2, MOST + 1)))
        for near, far in itertools.permutations(range(2, MOST + 1), 2):
            peers[0].send(lm_mapping(address(near, far), 21000 + near * 10 + far))
        router.network.settle()
        yield router


class Graph:
    """Each edge has its metrics and its admin groups."""

    def __init__(self, edges):
        self.edges = edges
        self.routers = sorted({near for near, _ in edges})

    @classmethod
    def made_up(cls, chance):
        numbers = range(1, chance.randint(5, MOST + 1))
        pairs = {(chance.choice(numbers[(at > 3):at]), numbers[at]) for at in range(1, len(numbers))}
        pairs |= {pair for pair in itertools.combinations(numbers, 2) if chance.random() < 0.35 and (pair[0] > 1 or pair[1] < 5)}
        return cls({way: {"igp": chance.randint(1, 3), "te": chance.randint(0, 4), "delay": chance.randint(0, 12),
                          "groups": chance.choice((0, 1, 1, 3, 3, 3, 3, 7))}
                    for pair in sorted(pairs) for way in (pair, pair[::-1])})

    @classmethod
    def of(cls, costs):
        return cls({way: {"igp": cost} for (one, other), cost in costs.items() for way in ((one, other), (other, one))})

    def records(self):
        found = [record(kind, n, prefix=f"10.0.0.{n}/32") for n in self.routers for kind in (ROUTER if n > 1 else SELF, PREFIX)]
        for way, edge in self.edges.items():
            kinds = {"igp": LINK, "te": TE_METRIC, "delay": DELAY, "groups": GROUPS}
            found += [record(kinds[name], *way, value, f"{address(*way)}/32") for name, value in edge.items() if value]
        return found

    def cost(self, path, wanted):
        """None if it breaks a constraint"""
        total = 0
        for way in zip(path, path[1:]):
            edge = self.edges[way]
            if ({f"10.0.0.{way[1]}", address(*way), address(*way[::-1])} & {wanted.get("exclude address")}
                    or edge["groups"] & wanted.get("affinity exclude-any", 0)
                    or ~edge["groups"] & wanted.get("affinity include-all", 0)
                    or not edge["groups"] & wanted.get("affinity include-any", -1) and "affinity include-any" in wanted
                    or wanted["metric"] == "delay" and not edge["delay"]):
                return None
            total += edge[wanted["metric"]] or edge["igp"]
        return total

    def paths(self, start, end, wanted):
        return {path: cost for path in simple_paths(self.edges, (start,), end) if (cost := self.cost(path, wanted))}

    def igp_paths(self, start, end):
        paths = self.paths(start, end, {"metric": "igp"})
        return [path for path, cost in paths.items() if cost == min(paths.values())]

    def one_label_leads(self, part, wanted):
        equal = self.igp_paths(part[0], part[-1])
        return part in equal and all((self.cost(path, wanted) or 999) <= self.cost(part, wanted) for path in equal)

    def fewest_labels(self, path, wanted):
        """From the end of the first link. Each link has a label of its own."""
        if len(path) == 1:
            return 0
        return 1 + min(self.fewest_labels(path[end:], wanted) for end in range(1, len(path))
                       if end == 1 or self.one_label_leads(path[:end + 1], wanted))

    def travelled(self, row):
        """Every path that the hops of a row of state allow"""
        paths = [(1,)]
        for hop in row["hop"]:
            end = int(hop.split()[0].split(".")[-1])
            paths = [path[:-1] + more for path in paths
                     for more in (self.igp_paths(path[-1], end) if "loose" in hop else [(path[-1], end)])]
        return paths


def constraints(chance, graph):
    wanted = {"metric": chance.choice(("igp", "igp", "te", "delay"))}
    way = chance.choice(sorted(graph.edges))
    others = {"exclude address": chance.choice((address(*way), f"10.0.0.{max(way)}")), "affinity exclude-any": 4,
              "affinity include-all": 3, "affinity include-any": 6}
    return wanted | {key: value for key, value in others.items() if chance.random() < (0.4 if "address" in key else 0.12)}


def define(router, name, target, wanted):
    router.extensions(f"no dynamic-path {name}")
    router.extensions(f"dynamic-path {name}", f"to 10.0.0.{target}", *(f"{key} {value}" for key, value in wanted.items()))


def rows(router, name):
    return router.row("source-routes", "route", name=name)["path"]


def routers_of(row):
    return (1, *(int(each.split(".")[-1]) for each in row.get("router", ())))


def apart(one, other):
    if {frozenset(way) for way in zip(one, one[1:])} & {frozenset(way) for way in zip(other, other[1:])}:
        return 0
    return 1 if set(one[1:-1]) & set(other[1:-1]) else 2


def check_path(graph, row, target, wanted):
    paths = graph.paths(1, target, wanted)
    if not paths:
        blamed = [key for key in wanted if key in row["reason"]]
        assert len(blamed) == 1 and "router" not in row
        return
    path = routers_of(row)
    assert "reason" not in row and paths[path] == row["cost"] == min(paths.values())
    assert len(row["hop"]) - 1 == graph.fewest_labels(path[1:], wanted)
    assert {paths.get(each) for each in graph.travelled(row)} == {row["cost"]}


def check_pair(graph, found, target, wanted):
    first, second = (graph.paths(1, target, each) for each in wanted)
    best = max((apart(one, other) for one in first for other in second), default=0)
    if not first or not best:
        assert ("router" in found[0], "router" in found[1]) == (bool(first), bool(second) and not first)
        return
    assert routers_of(found[0]) in first and routers_of(found[1]) in second
    assert found[1]["disjoint"] == ("links", "routers")[best - 1]
    assert min(apart(one, other) for one in graph.travelled(found[0]) for other in graph.travelled(found[1])) == best


@pytest.mark.parametrize("first", range(0, 1000, 250))
def test_the_path_the_stack_and_the_pair_agree_with_a_search_of_every_path(r, first):
    for seed in range(first, first + 250):
        chance = random.Random(seed)
        graph = Graph.made_up(chance)
        target, one = chance.choice(graph.routers[1:]), constraints(chance, graph)
        two = one if seed % 2 else constraints(chance, graph)
        load(r, graph.records())
        define(r, "one", target, one)
        define(r, "two", target, two | {"disjoint-from": "one"})
        r.network.sleep(0.5)
        try:
            check_path(graph, rows(r, "alone")[0], target, one)
            check_pair(graph, rows(r, "both"), target, (one, two))
        except (AssertionError, KeyError) as error:
            raise AssertionError(f"seed {seed}: {one}, {two}, {graph.edges}, {r.show('mpls ldp source-routes')}") from error


def test_the_best_path_gives_way_where_it_leaves_no_room_for_a_second(r):
    load(r, Graph.of({(1, 2): 1, (2, 5): 1, (5, 6): 1, (1, 3): 2, (3, 5): 2, (2, 7): 2, (7, 6): 2}).records())
    define(r, "one", 6, {})
    define(r, "two", 6, {"disjoint-from": "one"})
    r.network.sleep(0.5)
    assert routers_of(rows(r, "alone")[0]) == (1, 2, 5, 6)
    assert {routers_of(row) for row in rows(r, "both")} == {(1, 2, 7, 6), (1, 3, 5, 6)}


def test_an_excluded_link_that_is_half_down_excludes_no_router(r):
    load(r, Graph.of({(1, 2): 1, (2, 5): 1}).records() + [record(PREFIX, 5, prefix="10.2.56.0/24")])
    define(r, "one", 5, {"exclude address": "10.2.56.6"})
    r.network.sleep(0.5)
    assert routers_of(rows(r, "alone")[0]) == (1, 2, 5)


def test_a_path_keeps_away_from_a_third_whether_or_not_a_tunnel_uses_that(r):
    load(r, Graph.of({(1, 2): 1, (2, 5): 1, (1, 3): 2, (3, 5): 2}).records())
    define(r, "one", 5, {"disjoint-from": "three"})
    define(r, "two", 5, {"disjoint-from": "one"})
    r.network.sleep(0.5)
    assert rows(r, "both")[0]["reason"] == 'the path that "disjoint-from" names is not defined'
    define(r, "three", 5, {})
    r.network.sleep(0.5)
    assert [routers_of(row) for row in rows(r, "both")] == [(1, 3, 5), (1, 2, 5)]


def test_a_path_stays_while_its_igp_is_away(r):
    load(r, Graph.of({(1, 2): 1, (2, 5): 1}).records())
    load(r, Graph.of({(1, 3): 1, (3, 5): 1}).records(), ISIS)
    define(r, "one", 5, {})
    r.network.sleep(0.5)
    load(r, [record(PREFIX, 9)])
    for seconds, expected in ((60, (1, 2, 5)), (70, (1, 3, 5))):
        r.network.sleep(seconds)
        assert routers_of(rows(r, "alone")[0]) == expected


def test_a_broadcast_network_is_one_link(r):
    lan = [record(NETWORK, 99), *(each for n in (2, 3, 5) for each in (record(LINK, n, 99, 1), record(LINK, 99, n)))]
    load(r, Graph.of({(1, 2): 1, (1, 3): 2, (3, 6): 5, (6, 5): 5}).records() + lan)
    define(r, "one", 5, {})
    define(r, "two", 5, {"disjoint-from": "one"})
    r.network.sleep(0.5)
    assert [routers_of(row) for row in rows(r, "both")] == [(1, 2, 5), (1, 3, 6, 5)]


def test_a_broken_path_moves_at_once_and_a_flapping_link_is_taken_later_each_time(r):
    without = {(1, 2): 1, (1, 3): 2, (3, 5): 2}
    up, down = Graph.of(without | {(2, 5): 1}).records(), Graph.of(without).records()
    load(r, up)
    define(r, "one", 5, {})
    waits = []
    for _ in range(4):
        r.network.sleep(0.5)
        load(r, down)
        r.network.sleep(0.25)
        assert routers_of(rows(r, "alone")[0]) == (1, 3, 5)
        load(r, up)
        start = r.network.now
        while routers_of(rows(r, "alone")[0]) != (1, 2, 5) and r.network.now < start + 60000:
            r.network.sleep(0.5)
        waits.append((r.network.now - start) / 1000)
    assert 3 <= waits[0] < waits[1] < waits[2] < waits[3] < 30


@pytest.mark.parametrize("groups, wanted", [((1, 2), "exclude-any 1"), ((1, 2), "include-any 2"), ((0, 2), "include-all 2")])
def test_each_of_two_unnumbered_links_must_keep_an_affinity(r, groups, wanted):
    """They join 2 and 5, and one label leads over both. The way by 3 is dearer."""
    graph = Graph.of({(1, 2): 1, (1, 3): 5, (3, 5): 5})
    for edge in graph.edges.values():
        edge["groups"] = 2
    twins = [record(kind, *way, value) for way in ((2, 5), (5, 2)) for each in groups
             for kind, value in ((LINK, 1), (GROUPS, each)) if value]
    define(r, "one", 5, {})
    load(r, graph.records() + twins)
    r.network.sleep(20)
    assert routers_of(rows(r, "alone")[0]) == (1, 2, 5)
    r.extensions("dynamic-path one", f"affinity {wanted}")
    r.network.sleep(20)
    assert routers_of(rows(r, "alone")[0]) == (1, 3, 5)
