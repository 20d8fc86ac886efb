# SPDX-License-Identifier: GPL-2.0-or-later
"""The state as an operator asks for it: one object in full, long listings, and single rows by YANG."""

import json
import re

import pytest

from .kit import pw, wait, wire
from .kit.config import explicit_path
from .kit.scopes import configured, connected, routed
from .kit.testbed import testbed
from .kit.zapi import Daemon, host_route

pytestmark = [pytest.mark.ldpd]

STATE = "/frr-ldp-ext:ldp-extensions/state"
MANY = 6000
VIA = "192.0.2.7"
CONFIG = "mpls ldp\n address-family ipv4\n  discovery targeted-hello accept\n exit-address-family\nexit\n"


@pytest.fixture(scope="module")
def bed():
    with testbed(__name__, CONFIG, targeted="c") as running:
        yield running


@pytest.fixture
def r(bed):
    router, peers = bed
    router.extensions("external-prefixes", "exit", "pseudowire-routing")
    with connected(peers, wire.EXTERNAL_CAPABILITY, wire.AII_CAPABILITY):
        yield router
    router.configure("no ldp-extensions")


def get(router, path):
    return router.vtysh(f"show mgmt get-data {STATE}{path} json", daemon="mgmtd")


def changes(router, what, table, key):
    return [(change["event"], change["cause"]) for change in router.show(f"mpls ldp {what} {key}")[table][0]["change"]]


def test_a_long_listing_is_whole_and_one_row_needs_no_other(r, a):
    prefixes = [f"{host_route(number)}/32" for number in range(MANY)]
    a.send_many(wire.mapping(prefix, 100 + number, VIA) for number, prefix in enumerate(prefixes))
    a.exchange(wire.mapping(prefixes[499], 99, "192.0.2.8"))
    listed = json.loads(r.vtysh("show mpls ldp external-prefixes json")[1])
    assert [row["prefix"] for row in listed["fec"]] == prefixes[:500] + prefixes[499:] and listed["totalFecs"] == MANY + 1
    status, text = r.vtysh("show mpls ldp external-prefixes", "show mpls ldp extensions")
    assert status == 0 and len(re.findall(r"^172\.", text, re.M)) == MANY + 1 and "Code point" in text
    assert len(r.vtysh(f"show mpls ldp external-prefixes | include ^{prefixes[-1]}")[1].strip().splitlines()) == 1

    for more, count in (("", 2), (f"[resolution-nexthop='{VIA}']", 1)):
        predicate = f"[prefix='{prefixes[499]}']{more}"
        assert len(r.yang_state(f"/external-prefixes/fec{predicate}")["external-prefixes"]["fec"]) == count
    assert r.yang_state("/external-prefixes/total-fecs")["external-prefixes"]["total-fecs"] == MANY + 1
    for path in ("", "/external-prefixes/fec", "/external-prefixes/fec[origin='learned']"):
        assert "more than 2000 rows, at external-prefixes/fec" in get(r, path)[1]

    def page(**leaves):
        data = json.dumps({"frr-ldp-ext:get-state-page": {"container": "external-prefixes", **leaves}}, separators=(",", ":"))
        return r.vtysh("configure terminal", f"mgmt rpc /frr-ldp-ext:get-state-page json {data}")[1]

    paged, place = [], {}
    while not paged or place["from"]:
        answer = json.loads(page(list="fec", rows=500, **place))["frr-ldp-ext:get-state-page"]
        assert len(answer["row"]) <= 500
        paged += [json.loads(row)["prefix"] for row in answer["row"]]
        place = {"from": answer.get("next")}
    assert paged == [row["prefix"] for row in listed["fec"]]
    assert "no such list" in page(list="other")

    # A reader that stalls holds nothing up, and one that leaves does no harm.
    with r.vty_session() as stalled:
        stalled.send("show mpls ldp external-prefixes json")
        assert r.show("mpls ldp external-prefixes summary") == {"fec": [], "totalFecs": MANY + 1, "forwardingFecs": 0}
    assert len(r.show("mpls ldp external-prefixes")["fec"]) == MANY + 1


def test_a_union_of_two_rows(r):
    r.extensions("source-route north", "exit", "source-route south")
    text = get(r, f"/source-route/route[name='north']|{STATE}/source-route/route[name='south']")[1]
    assert "north" in text and "south" in text


@pytest.mark.parametrize("container, block", [("extensions", "lsp-ping"), ("graceful-restart", "graceful-restart"),
                                              ("next-nexthop", "next-nexthop"), ("protect", "protect neighbor any")])
def test_pages_of_neighbors(r, a, b, c, container, block):
    r.extensions(block)
    r.extensions(f"protect neighbor {c.id}")
    pages, place = [], {}
    while not pages or place["from"]:
        data = json.dumps({"frr-ldp-ext:get-state-page": {"container": container, "list": "neighbor", "rows": 1, **place}},
                          separators=(",", ":"))
        text = r.vtysh("configure terminal", f"mgmt rpc /frr-ldp-ext:get-state-page json {data}")[1]
        answer = json.loads(text)["frr-ldp-ext:get-state-page"]
        pages.append({json.loads(row)["lsr-id"] for row in answer["row"]})
        place = {"from": answer.get("next")}
    assert pages == [{peer.id} for peer in (a, b, c)]


def test_pages_of_the_other_lists(r, a, b, c):
    count = 1100
    addresses = [host_route(number) for number in range(count)]
    r.extensions("domain-wide-labels", "range 20000 29999", "bind 10.9.9.9/32 label 29000",
                 "bind lm-address 172.16.2.0 label 29001", "exit", "protect neighbor any")
    with Daemon(r) as igp:
        igp.add(addresses, a.address)
        for peer in (a, b):
            peer.send_many(wire.message(wire.MAPPING, wire.fec(f"{address}/32"), wire.label(20000 + n), wire.tuples((70, VIA)))
                           for n, address in enumerate(addresses))
        for at in range(0, count, 100):
            c.send(pw.addresses(*(f"1:{address}/64" for address in addresses[at:at + 100])))
        for what, table, wanted in (("domain-wide-labels", "fec", count + 2), ("next-nexthop", "fec", 2 * count),
                                    ("protection", "fec", count), ("pw-routes", "route", count)):
            wait.equal(lambda: len(r.show(f"mpls ldp {what}")[table]), wanted)
            assert len({json.dumps(row) for row in r.show(f"mpls ldp {what}")[table]}) == wanted

        one = f"{addresses[-1]}/32"
        assert changes(r, "domain-wide-labels", "fec", one) == [("label", f"{20000 + count - 1}, from {a.id}")]
        assert [row["lsrId"] for row in r.show(f"mpls ldp next-nexthop {one}")["fec"]] == [a.id, b.id]
        a.exchange(wire.message(wire.MAPPING, wire.fec(one), wire.label(20000 + count - 1), wire.tuples((80, VIA))))
        assert changes(r, "next-nexthop", "fec", one)[0] == ("labels", f"the neighbor has 1, the first 80 from {VIA}")
        assert changes(r, "protection", "fec", one)[0][0] == "unprotected"
        for what, path in (("domain-wide-labels",) * 2, ("next-nexthop",) * 2, ("protection", "protect")):
            assert "In this state for: 00:00:" in r.vty(f"show mpls ldp {what} {one}")
            assert "state-age" in r.yang_state(f"/{path}/fec[prefix='{one}']")[path]["fec"][0]
            assert "There is no" in r.vtysh(f"show mpls ldp {what} 198.51.100.0/24")[1]


def test_each_path_has_a_line_of_its_own(r):
    r.extensions(*explicit_path("one", "192.0.2.1 loose", "192.0.2.0/24"), "source-route north",
                 "description To the north, via one", "path one preference 200", "path two")
    assert re.search(r"^north +two +100( +-){3} +the explicit-path is not defined", r.vty("show mpls ldp source-routes"), re.M)
    text = r.vty("show mpls ldp source-routes north")
    assert "Description: To the north, via one" in text and "192.0.2.1 loose,192.0.2.0/24" in text and ",," not in text


def test_a_neighbor_whose_session_has_gone_is_shown(r, a):
    r.extensions("protect neighbor any")
    with routed(r, "198.51.100.0/24", a):
        a.exchange(wire.mapping("198.51.100.0/24", 100))
        wait.equal(lambda: r.row("protection", "neighbor", lsrId=a.id).get("session"), True)
        wait.until(lambda: re.search(rf"^198.51.100.0/24 +- +{a.id} +to-a ", r.vty("show mpls ldp protection"), re.M), "the FEC")
        a.close()
        wait.until(lambda: r.row("protection", "neighbor", lsrId=a.id, state="failed", cause="session", session=False), "the row")


@pytest.mark.parametrize("typed, shown, bits", [
    ("62000", "62000", 62000), ("10m", "10m", 10**7), ("1G", "1g", 10**9), ("2.50g", "2.5g", 25 * 10**8), ("0.001k", "0.001k", 1),
])
def test_bandwidth_with_a_unit(r, typed, shown, bits):
    with configured(r, "ldp-extensions; cr-ldp; lsp gold", f"bandwidth {typed}"):
        assert f"   bandwidth {shown}\n" in r.running()
        tree = r.vtysh("show mgmt get-data /frr-ldp-ext:ldp-extensions/cr-ldp datastore running only-config json")[1]
        assert json.loads(tree)["frr-ldp-ext:ldp-extensions"]["cr-ldp"]["lsp"][0]["bandwidth"] == str(bits)
    assert "bandwidth" not in r.running()


@pytest.mark.parametrize("typed", ["0", "m", "1.5", "10mb", "1.2.3m", "1000001g", "99999999999999999999999", "-1"])
def test_a_bad_bandwidth(r, typed):
    r.extensions("cr-ldp", "lsp gold")
    assert "is not a bandwidth" in r.refusal("ldp-extensions", "cr-ldp", "lsp gold", f"bandwidth {typed}")
