# SPDX-License-Identifier: GPL-2.0-or-later
"""Strict hops, automatic bypasses and LSP ping on each kind of link, with IGPs that have no TE configuration."""

import pytest

from .kit import probe, wait
from .kit.fabric import Fabric, Link, routers_of
from .kit.services import CrLsp, Protection, Pseudowire, SourceRoute, settle

pytestmark = [pytest.mark.ldpd]

KINDS = {"31": {"length": 31}, "broadcast": {"broadcast": True}, "unnumbered": {"length": 0}}
# Links with no Ethernet header. The IPv6 ones have link-layer addresses of 16 octets.
TUNNELS = {"gre": "gre", "ipip": "ipip mode any", "sit": "sit mode any", "ip6gre": "ip6gre encaplimit none"}


class FabricWithTunnels(Fabric):
    """A link's carrier may also be one of TUNNELS, which runs over a veth of its own."""

    def _plug(self, link):
        if link.carrier not in TUNNELS:
            super()._plug(link)
            return
        wire, ipv6 = f"under{link.number}", link.carrier == "ip6gre"
        ends = [f"fd00:{link.number}::{end}" if ipv6 else f"172.31.{link.number}.{end}" for end in (1, 2)]
        link.members[0].ip(f"link add {wire} type veth peer name {wire} netns {link.members[1].gear.net.pid}")
        for router, local, remote in zip(link.members, ends, ends[::-1]):
            router.ip(f"link set {wire} up", f"address add {local}/{'64 nodad' if ipv6 else 24} dev {wire}",
                      f"link add {link.name} type {TUNNELS[link.carrier]} local {local} remote {remote} ttl 64",
                      f"address add {link.address(router)}/{link.length or 32} dev {link.name}",
                      f"link set {link.name} up multicast on")
            self.accept_labels(router, link, True)

    def clear(self):
        tunnels = [link for link in self.wiring if link.carrier in TUNNELS]
        super().clear()
        for link in tunnels:
            for router in link.members:
                router.ip(f"link delete {link.name}")


@pytest.fixture(scope="module")
def net():
    with FabricWithTunnels(__name__, 5) as net:
        yield net


def with_services(net, steps, services):
    for router in net.wired:
        steps += [net.dwl_step(router), net.extension_step(router, "cr-ldp")]
    return net.built(steps + [step for service in services for step in service.steps()])


@pytest.mark.parametrize("igp", ["ospf", "isis"])
@pytest.mark.parametrize("kind", KINDS)
def test_ring(net, igp, kind):
    a, b, c, d = net.routers[:4]
    ab, bc, cd, da = (Link(list(pair), cost, **KINDS[kind]) for *pair, cost in ((a, b, 10), (b, c, 10), (c, d, 10), (d, a, 25)))
    steps = net.describe([ab, bc, cd, da], igp)
    protection = Protection(net, a)
    services = [tunnel(net, a, [(ab, b), (bc, c), (cd, d)]) for tunnel in (SourceRoute, CrLsp)] + [protection]

    with with_services(net, steps, services):
        settle(services)
        assert all(service.row()["activePath"].endswith("strict") for service in services[:2])

        net.fail(bc, b)
        settle(services)
        wait.until(lambda: "not adjacent" in services[0].row()["path"][0]["reason"], "the reason")
        wait.equal(lambda: routers_of(net.follow(a, services[0].targets[0], d)), [d])

        net.mend(bc, b)
        settle(services)
        wait.until(lambda: {b, c} <= set(protection.covered(ab)), "both to be covered")
        assert protection.rows(ab, c)[0]["coverage"] == "node"
        protection.survives(ab)


@pytest.mark.parametrize("igp", ["ospf", "isis"])
def test_lan(net, igp):
    """a, b and c are on the LAN. The bypass for b must not come back to it through c."""
    a, b, c, d, e = net.routers
    lan, ad, db, ce = Link([a, b, c], broadcast=True), Link([a, d]), Link([d, b]), Link([c, e])
    steps = net.describe([lan, ad, db, ce], igp, dual=True)
    protection = Protection(net, a)
    services = [SourceRoute(net, d, [(db, b), (lan, c), (ce, e)], style) for style in ("loopback", "loopback6", "link")]
    services += [CrLsp(net, d, [(db, b), (lan, c), (ce, e)], "link"), protection]

    with with_services(net, steps, services):
        settle(services)
        assert all(service.row()["activePath"].endswith("strict") for service in services[:4])
        wait.until(lambda: {b, c, e} <= set(protection.covered(lan)), "all behind the LAN to be covered")
        protection.survives(lan)
        assert routers_of(net.follow(a, b.id, b)) == [d, b]
        net.fail(lan, b, "mute")
        settle(services)


def test_a_neighbor_that_is_cut_off_by_a_link_that_only_receives(net):
    """It leaves the topology, and its Shutdown has no route."""
    a, b = net.routers[:2]
    link = Link([a, b])
    steps = net.describe([link])
    lsp = CrLsp(net, a, [(link, b)], "link")

    with with_services(net, steps, [lsp]):
        settle([lsp])
        net.fail(link, a, "mute")
        settle([lsp], 40)


@pytest.mark.parametrize("igp", ["ospf", "isis"])
def test_parallel_link_that_only_receives(net, igp):
    """The session lives on, and so does the adjacency of the router that cannot send."""
    a, b = net.routers[:2]
    one, other = Link([a, b]), Link([a, b])
    steps = net.describe([one, other], igp)
    services = [tunnel(net, a, [(one, b)], "link") for tunnel in (SourceRoute, CrLsp)]

    with with_services(net, steps, services):
        settle(services)
        net.fail(one, a, "mute")
        settle(services)
        assert all(service.row()["activePath"].endswith("loose") for service in services)


def test_isis_takes_the_cheaper_of_two_links(net):
    """Each in turn has the older adjacency."""
    a, b = net.routers[:2]
    cheap, dear = Link([a, b]), Link([a, b], 15)
    with net.built(net.describe([cheap, dear], "isis")):
        for link in (cheap, dear):
            net.fail(link, a)
            wait.until(lambda: link.name not in a.vty("show isis neighbor", "isisd"), "the adjacency to end")
            net.mend(link, a)
            wait.equal(lambda: a.vty("show isis database detail r1.00-00", "isisd").count("Extended Reachability"), 2)
            wait.equal(lambda: [hop[0] for hop in net.follow(a, b.id, b) or []], [cheap])


def test_isis_goes_round_a_lan_that_only_receives(net):
    a, b, c = net.routers[:3]
    lan = Link([a, b, c], broadcast=True)
    with net.built(net.describe([lan, Link([a, b]), Link([b, c])], "isis")):
        wait.equal(lambda: routers_of(net.follow(a, c.id, c)), [c])
        net.fail(lan, a, "mute")
        wait.equal(lambda: routers_of(net.follow(a, c.id, c)), [b, c])


def test_a_route_within_an_area_beats_a_shorter_one(net):
    """The loopbacks are in area 0, so b reaches d through c. All but c are in area 1 too."""
    a, b, c, d = net.routers[:4]
    ab, bd = Link([a, b]), Link([b, d], area=1)
    steps = net.describe([ab, Link([b, c]), Link([c, d]), bd, Link([a, d], 100, area=1)])
    route = SourceRoute(net, a, [(ab, b), (bd, d)])

    with with_services(net, steps, [route]):
        wait.until(lambda: "detour" in route.row()["path"][0].get("reason", ""), "the strict path to be refused", 90)
        wait.equal(lambda: routers_of(net.follow(a, route.targets[0], d)), [b, c, d])


def test_stub_router_with_a_default_route(net):
    """It runs no IGP, and the others reach it by a static route."""
    stub, b, c = net.routers[:3]
    access, core = Link([stub, b]), Link([b, c])
    steps = net.describe([access, core])
    steps += [
        net.step(stub, "ospfd", "no router ospf"),
        net.step(stub, "mgmtd", f"ip route 0.0.0.0/0 {access.address(b)}"),
        net.step(b, "mgmtd", f"ip route {stub.id}/32 {access.address(stub)}"),
        net.extension_step(c, "domain-wide-labels", f"bind lm-address {core.address(c)} label 30000"),
        net.extension_step(stub, "explicit-path lm", f"index 1 address {core.address(c)} loose"),
        net.extension_step(stub, "explicit-path far", f"index 1 address {c.id} loose"),
        net.extension_step(stub, "source-route s", "path lm", "destination 203.0.113.1/32"),
        net.extension_step(stub, "cr-ldp", "lsp l", "path far", "destination 203.0.113.2/32"),
        lambda: net.own(c, "203.0.113.1", "203.0.113.2"),
    ]

    def labels(target):
        return [stack for _, _, stack in net.follow(stub, target, c) or []]

    with with_services(net, steps, []):
        wait.equal(lambda: labels("203.0.113.1"), [[30000], []], 90)
        wait.equal(lambda: [len(stack) for stack in labels("203.0.113.2")], [1, 1])

        net.tell(stub, "mgmtd", f"no ip route 0.0.0.0/0 {access.address(b)}")
        wait.equal(lambda: stub.row("source-routes", "route")["status"], "not-forwarding")
        net.tell(b, "mgmtd", f"no ip route {stub.id}/32 {access.address(stub)}")


@pytest.mark.parametrize("kind", ["broadcast", "unnumbered"])
def test_a_pes_own_pseudowire_is_repaired_without_ldpd(net, kind):
    a, b, c, d = net.routers[:4]
    links = [Link(list(pair), cost, **KINDS[kind]) for *pair, cost in ((a, b, 10), (b, c, 10), (c, d, 10), (d, a, 15))]
    steps = net.describe(links)
    pseudowire, protection = Pseudowire(net, a, c), Protection(net, a)

    with with_services(net, steps, [pseudowire, protection]):
        settle([pseudowire, protection])
        wait.until(lambda: c in protection.covered(links[0]), "c to be covered")
        wait.until(lambda: {row["switch"] for row in a.show("mpls ldp protection")["neighbor"]} == {"one-step"}, "the switch")
        with net.igps_frozen(), a.frozen("ldpd"):
            net.fail(links[0], b)
            wait.until(lambda: pseudowire.crosses(a, c), "frames to cross", 3)
            wait.equal(lambda: routers_of(net.follow(a, c.id, c)), [d, c], 3)


@pytest.mark.parametrize("kinds", [
    [KINDS["broadcast"], {"carrier": "vlan"}, {"carrier": "bond"}, KINDS["unnumbered"]],
    [{"carrier": "gre", "length": 0}, {"carrier": "ipip"}, {"carrier": "sit"}, {"carrier": "ip6gre"}],
], ids=["ethernet", "tunnels"])
def test_lsp_ping(net, kinds):
    """Each link of a chain is the first, a middle and the last one of some probe, and carries VCCV."""
    chain = net.routers
    steps = net.describe([Link(chain[at:at + 2], **kind) for at, kind in enumerate(kinds)])
    pseudowires = [Pseudowire(net, chain[0], chain[-1]), Pseudowire(net, chain[1], chain[-2])]
    steps += [net.extension_step(router, "lsp-ping") for router in chain]

    with with_services(net, steps, pseudowires):
        settle(pseudowires)
        for row in (chain, chain[::-1]):
            for at, router in enumerate(row[:-1]):
                probe.check(net, router, f"ldp {row[at + 1].id}/32", row[at + 1].name)
                probe.check(net, router, f"ldp {row[-1].id}/32", *(each.name for each in row[at + 1:]))
        for pseudowire in pseudowires:
            for near, far in (pseudowire.ends, pseudowire.ends[::-1]):
                for mode in ("udp", "channel"):
                    probe.check(net, near, f"pseudowire {pseudowire.name} reply-mode {mode}", far.name)
