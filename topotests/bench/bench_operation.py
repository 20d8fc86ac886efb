# SPDX-License-Identifier: GPL-2.0-or-later
"""What large configurations and large tables cost the operator."""

import os

from ..demos.stage import say
from ..kit import wire
from ..kit.config import explicit_path, feature
from ..kit.wire import MAPPING
from ..kit.zapi import host_route
from .bench_signalling import NEXTHOP, mappings, routes
from .report import medians, ratio
from .rig import rig

STATE = "/frr-ldp-ext:ldp-extensions/state/external-prefixes"
RANGE, RD = "range 500000 999999", "bgp rd 1:1"
# For each list: the lines of the block that it is in, and those of an entry with a number and an address
LISTS = {
    "neighbors": ([], lambda n, a: [f"neighbor {a} untrusted"]),
    "explicit paths": ([], lambda n, a: explicit_path(f"p{n}", a)),
    "hops": (["explicit-path long"], lambda n, a: [f"index {n + 1} address {a}"]),
    "source routes": ([], lambda n, a: [f"source-route s{n}", "path p", f"destination {a}/32",
                                        f"binding-label {50000 + n}", "exit"]),
    "destinations": (["source-route one"], lambda n, a: [f"destination {a}/32"]),
    "originated prefixes": (["external-prefixes"], lambda n, a: [f"originate {a}/32 resolution-nexthop 10.0.0.1"]),
    "binds": (["domain-wide-labels", RANGE], lambda n, a: [f"bind {a}/32 label {500000 + n}"]),
    "lm-address binds": (["domain-wide-labels", RANGE], lambda n, a: [f"bind lm-address {a} label {500000 + n}"]),
    "derives": (["domain-wide-labels", RANGE], lambda n, a: [f"derive {a}/32 base {500000 + n}"]),
    "CR-LSPs": (["cr-ldp"], lambda n, a: [f"lsp l{n}", "path p", f"destination {a}/32", f"origin interface lo label {50000 + n}",
                                          "priority 5 3", "exit"]),
    "terminations": (["cr-ldp"], lambda n, a: [f"terminate interface e{n} next-hop {a} labels 100 200"]),
    "next-nexthop neighbors": (["next-nexthop"], lambda n, a: [f"advertise to {a}"]),
    "protected neighbors": ([], lambda n, a: [f"protect neighbor {a}", "bypass auto", "exit"]),
    "AII prefixes": (["pseudowire-routing", RD], lambda n, a: [f"advertise 1:{a}/64", f"aggregate 2:{a}/64"]),
    "PW routes": (["pseudowire-routing"], lambda n, a: [f"route 1:{a}/64 via 10.0.0.2"]),
    "pseudowires": (["pseudowire-routing"], lambda n, a: [f"pseudowire w{n}", f"local-aii 1:{a}:1", f"remote-aii 2:{a}:1",
                                                          f"interface e{n}", "exit"]),
}
# The same for stock's own blocks
STOCK_LISTS = {
    "stock neighbors": (["mpls ldp"], lambda n, a: [f"neighbor {a} session holdtime 100"]),
    "stock targeted neighbors": (["mpls ldp", "address-family ipv4"], lambda n, a: [f"neighbor {a} targeted"]),
    "stock interfaces": (["mpls ldp", "address-family ipv4"], lambda n, a: [f"interface e{n}", "discovery hello holdtime 40",
                                                                            "exit"]),
    "stock l2vpns": ([], lambda n, a: [f"l2vpn v{n} type vpls", f"member interface e{n}", "exit"]),
    "stock pseudowires": (["l2vpn v type vpls"], lambda n, a: [f"member pseudowire p{n}", "neighbor lsr-id 10.0.0.2",
                                                               f"pw-id {n + 1}", "exit"]),
}
BLOCKS = {**{name: (["ldp-extensions", *opening], entry) for name, (opening, entry) in LISTS.items()}, **STOCK_LISTS}


def load(name, count):
    """The line that is timed by itself is the last of one more entry."""
    opening, entry = BLOCKS[name]
    lines = [line for number in range(count) for line in entry(number, host_route(number))]
    more = entry(count, host_route(count))
    *first, last = (line for line in more if line != "exit")
    with rig("install", peers=1) as r:
        r.pids += r.router.pids("mgmtd") + r.router.pids("zebra")
        r.router.path("/etc/frr/large.conf").write_text("\n".join([*opening, *lines, "end", ""]))
        with r.phase("load"):
            r.router.run("vtysh -f /etc/frr/large.conf")
        r.router.configure(*opening, *first)
        r.wait_idle()
        with r.phase("one more"):
            r.router.configure(*(line for line in opening if line not in (RANGE, RD)), *first[:"exit" in more], last)
        return r.seconds


def test_scale_configuration():
    for name in os.environ.get("KINDS", "").split(",") if os.environ.get("KINDS") else BLOCKS:
        few, many = medians(f"{name}: 1,000 and 10,000", few=lambda: load(name, 1000), many=lambda: load(name, 10000))
        ratio(f"Ten times the {name}: loading", many["load"], few["load"], "s", 12)
        ratio(f"One more line beside 10,000 {name}, in seconds", many["one more"], 1, "s", 0.3)


def queries(count):
    addresses = routes(count)
    with rig("install", feature("external-prefixes"), capabilities=[wire.EXTERNAL_CAPABILITY]) as r:
        r.igp.add([NEXTHOP], r.peers[0].address)
        with r.phase("routes", MAPPING, count):
            r.peers[0].send_many(mappings(addresses, via=NEXTHOP))
        before = r.megabytes()
        with r.phase("row"), r.router.vty_session(daemon="mgmtd") as session:
            for address in addresses[::count // 100]:
                session.send(f"show mgmt get-data {STATE}/fec[prefix='{address}/32'] json")
                assert address in session.reply()
        with r.phase("listing"):
            assert r.router.vty("show mpls ldp external-prefixes").count("learned") == count
            assert r.router.vty("show mpls ldp external-prefixes json").count("learned") == count
        with r.phase("whole"):
            assert ("more than" in r.router.vtysh(f"show mgmt get-data {STATE}/fec json")[1]) == (count > 2000)
        return {**r.seconds, "before": before, "after": r.megabytes()}


def test_queries():
    few, many = medians("Queries among 2,000 and 100,000 external FECs", few=lambda: queries(2000), many=lambda: queries(100000))
    ratio("One row among 50 times as many", many["row"], few["row"], "s", 1.5)
    for size, seen in (("2,000", few), ("100,000", many)):
        ratio(f"Peak memory after queries of {size} rows", seen["after"], seen["before"], "MB", 1.5)


def addresses(count):
    known = routes(count)
    with rig("install", feature("domain-wide-labels", RANGE)) as r:
        with r.phase("routes", MAPPING, count):
            r.igp.add(known, r.peers[0].address)
        with r.phase("adopt", MAPPING, count):
            r.peers[0].send_many(mappings(known, 500000))
        r.pids += r.router.pids("zebra")
        for name, kind in (("add", wire.ADDRESS), ("withdraw", wire.ADDRESS_WITHDRAW)):
            with r.phase(name):
                r.peers[0].send(wire.addresses(*(f"198.18.0.{number}" for number in range(200)), kind=kind))
        return {"addresses": r.seconds["add"] + r.seconds["withdraw"]}


def test_addresses():
    say("\nOne Address message with 200 addresses, and its withdrawal")
    few, many = medians("Beside 2,000 and 20,000 DWLs", few=lambda: addresses(2000), many=lambda: addresses(20000))
    ratio("200 addresses beside ten times the DWLs", many["addresses"], few["addresses"], "s", 2)
