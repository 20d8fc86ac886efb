# SPDX-License-Identifier: GPL-2.0-or-later
"""
Services on a Fabric. Each has the steps that configure it, and a check() that holds once the
network has settled: what says "forwarding" forwards within its constraints, and what the graph
can carry is up.
"""

import os
import select
import socket

from . import wait
from .fabric import DWL_BASE, DWLS, routers_of


def agrees(row, possible):
    assert (row.get("status") == "forwarding") == possible, f"{'up' if possible else 'down'} was expected: {row}"
    assert possible or row["reason"]
    return possible


class Tunnel:
    """A strict path, given as (link, router) pairs, and a loose one to the same egress."""

    def __init__(self, net, ingress, hops, style="loopback"):
        """The hops name each router's "loopback", its "loopback6", or its address on the "link"."""
        self.net, self.ingress, self.hops, self.style = net, ingress, hops, style
        self.egress = hops[-1][1]
        number = next(net.numbers)
        self.name = f"t{number}"
        self.targets = [f"198.18.{number // 256}.{number % 256}"] + [f"2001:db8:f::{number}"] * net.dual

    def __repr__(self):
        return f"{type(self).__name__} {self.name} from {self.ingress} by {self.style}: {[(k.name, r) for k, r in self.hops]}"

    def address(self, link, router):
        return {"loopback": router.id, "loopback6": router.id6, "link": link.address(router)}[self.style]

    def steps(self):
        net, name = self.net, self.name
        strict = [f"index {index + 1} address {self.address(*hop)}" for index, hop in enumerate(self.hops)]
        destinations = [f"destination {target}/{128 if ':' in target else 32}" for target in self.targets]
        return [
            lambda: net.own(self.egress, *self.targets),
            net.extension_step(self.ingress, f"explicit-path {name}-strict", *strict),
            net.extension_step(self.ingress, f"explicit-path {name}-loose", f"index 1 address {self.egress.id} loose"),
            net.extension_step(self.ingress, *self.block(), f"path {name}-strict preference 200", f"path {name}-loose"),
            net.extension_step(self.ingress, *self.block(), *destinations),
        ]

    def legs(self):
        return zip([self.ingress, *(router for _, router in self.hops)], self.hops)

    def leg_works(self, near, link, far):
        edges = self.net.edges(near)
        return (link, far) in edges if self.style == "link" else any(router is far for _, router in edges)

    def strict_works(self):
        """None where either path may be in use."""
        return all(self.leg_works(near, link, far) for near, (link, far) in self.legs())

    def check(self):
        row = self.row()
        if not agrees(row, self.net.distance(self.ingress, self.egress) is not None):
            return
        strict = row["activePath"].endswith("strict")
        assert self.strict_works() in (strict, None), row
        for target in self.targets:
            hops = self.net.follow(self.ingress, target, self.egress)
            assert hops, f"{target} is lost: {row}"
            assert (hops[0][2] or [3]) in [nexthop["labels"] for nexthop in row["nexthop"]], f"{hops}: {row}"
            self.check_labels(hops)
            if strict:
                assert routers_of(hops) == [router for _, router in self.hops], hops
                assert self.style != "link" or [hop[:2] for hop in hops] == self.hops, hops


class SourceRoute(Tunnel):
    def block(self):
        return [f"source-route {self.name}"]

    def row(self):
        return self.ingress.row("source-routes", "route", name=self.name)

    def steps(self):
        def bind(link, router):
            label = DWL_BASE + 1000 + 8 * (link.number % 1000) + router.number
            return self.net.extension_step(router, "domain-wide-labels", f"bind lm-address {link.address(router)} label {label}")

        return super().steps() + [bind(*hop) for hop in self.hops if self.style == "link"]

    def leg_works(self, near, link, far):
        """A router's label follows the IGP, which must have no other way that is as short."""
        if not super().leg_works(near, link, far):
            return False
        best = self.net.distance(near, far)
        ways = {router for each, router in self.net.edges(near) if each.cost + self.net.distance(router, far) == best}
        return self.style == "link" or (far in ways if near is self.ingress else ways == {far})

    def strict_works(self):
        """The route to a LAN may end at a member that is cut off, which has no label for the others."""
        works = super().strict_works()
        return None if works and self.style == "link" and any(link.failed for link, _ in self.hops) else works

    def check_labels(self, hops):
        assert all(label in DWLS for _, _, labels in hops for label in labels), hops
        assert all(labels for _, _, labels in hops[:-1]), hops


class CrLsp(Tunnel):
    def block(self):
        return ["cr-ldp", f"lsp {self.name}"]

    def row(self):
        return self.ingress.row("cr-lsps", "lsp", name=self.name)

    def check_labels(self, hops):
        assert all(len(labels) == 1 and labels[0] not in DWLS for _, _, labels in hops), hops


class ExternalPrefix:
    def __init__(self, net, border, ingress):
        self.net, self.border, self.ingress = net, border, ingress
        number = next(net.numbers)
        self.target = f"198.19.{number // 256}.{number % 256}"

    def __repr__(self):
        return f"external prefix {self.target} from {self.ingress} to {self.border}"

    def steps(self):
        return [
            lambda: self.net.own(self.border, self.target),
            self.net.extension_step(self.border, "external-prefixes",
                                    f"originate {self.target}/32 resolution-nexthop {self.border.id}"),
            self.net.extension_step(self.ingress, "external-prefixes", "install-routes"),
        ]

    def check(self):
        row = self.ingress.row("external-prefixes", "fec", prefix=f"{self.target}/32")
        distance = self.net.distance(self.ingress, self.border)
        if (row or distance) and agrees(row, distance is not None):
            hops = self.net.follow(self.ingress, self.target, self.border)
            assert row["ipRoute"] == "selected" and hops, row
            assert all(labels for _, _, labels in hops[:-1]), hops
            for router, (link, _, _) in zip([self.ingress, *routers_of(hops)], hops):
                routes = router.show(f"ip route {self.border.id}/32", "zebra").get(f"{self.border.id}/32", [])
                assert link.name in [hop.get("interfaceName") for route in routes for hop in route["nexthops"]], hops


class Pseudowire:
    """Between two T-PEs with a targeted session. Each has its customer's end of the circuit too."""

    def __init__(self, net, one, other):
        self.net, self.ends = net, (one, other)
        self.name = f"pw{next(net.numbers)}"

    def __repr__(self):
        return f"pseudowire {self.name} between {self.ends}"

    def steps(self):
        steps, name = [], self.name
        for near, far in (self.ends, self.ends[::-1]):
            steps += [
                lambda near=near: near.ip(f"link add {name} up type veth peer name {name}ce", f"link set {name}ce up"),
                self.net.ldp_step(near, "address-family ipv4", f"neighbor {far.id} targeted"),
                self.net.extension_step(near, "pseudowire-routing", f"route 65000:{far.id}/64 via {far.id}"),
                self.net.extension_step(near, "pseudowire-routing", f"pseudowire {name}", f"local-aii 65000:{near.id}:1",
                                        f"remote-aii 65000:{far.id}:1", f"interface {name}"),
            ]
        return steps

    def crosses(self, start, end):
        frame = bytes.fromhex("020000000002 020000000001 88b5") + os.urandom(50)
        with start.socket(socket.AF_PACKET, socket.SOCK_RAW) as sender:
            with end.socket(socket.AF_PACKET, socket.SOCK_RAW) as receiver:
                receiver.bind((f"{self.name}ce", 0x88B5))
                sender.sendto(frame, (f"{self.name}ce", 0))
                return bool(select.select([receiver], [], [], 0.5)[0]) and receiver.recv(128) == frame

    def row(self, router):
        return router.row("pseudowires", "pseudowire", name=self.name)

    def check(self):
        for near, far in (self.ends, self.ends[::-1]):
            row = self.row(near)
            if agrees(row, self.net.distance(near, far) is not None):
                assert self.crosses(near, far), f"frames are lost: {row}"


class Vpls(Pseudowire):
    """Stock "l2vpn" between two PEs"""

    def __repr__(self):
        return f"VPLS {self.name} between {self.ends}"

    def steps(self):
        steps, name = [], self.name
        for near, far in (self.ends, self.ends[::-1]):
            steps += [
                lambda near=near: near.ip(f"link add {name}br up type bridge", f"link add m{name} up master {name}br type dummy",
                                          f"link add {name} up master {name}br type veth peer name {name}ce",
                                          f"link set {name}ce up"),
                self.net.ldp_step(near, "exit", f"l2vpn {name} type vpls", f"bridge {name}br", f"member interface {name}",
                                  f"member pseudowire m{name}", f"neighbor lsr-id {far.id}", f"pw-id {name[2:]}"),
                self.net.extension_step(near, "pseudowire-routing", "l2vpn-data-plane"),
            ]
        return steps

    def row(self, router):
        return router.row("pseudowires", "l2vpn", interface=f"m{self.name}")


class Protection:
    """Automatic bypasses for every neighbor of one router."""

    def __init__(self, net, router):
        self.net, self.router = net, router

    def __repr__(self):
        return f"protection at {self.router}"

    def steps(self):
        return [self.net.extension_step(self.router, "protect neighbor any", "bypass auto", "revert-delay 500", "hold-time 5")]

    def rows(self, link, far):
        rows = self.router.show("mpls ldp protection")["fec"]
        return [row for row in rows if row["prefix"] == f"{far.id}/32" and row.get("interface") == link.name]

    def check(self):
        """Only a label for a link may be missing, which the operator has to bind."""
        net, router = self.net, self.router
        for link, far in net.edges(router):
            if link.cost == net.distance(router, far):
                (row,) = [row for row in self.rows(link, far) if row["lsrId"] == far.id] or [None]
                assert row, f"{far} on {link.name} is not protected"
                if net.distance(router, far, without=link) is not None:
                    assert row["coverage"] != "none" or "lm-address" in row["reason"] or "for the link" in row["reason"], row

    def covered(self, link):
        """The routers whose traffic over the link is said to survive its failure."""
        found = {far: self.rows(link, far) for far in self.net.wired}
        return [far for far, rows in found.items() if rows and all(row["coverage"] != "none" for row in rows)]

    def survives(self, link):
        """Takes the router's port down, with no IGP to help, and returns the routers that were said to be covered."""
        covered = self.covered(link)
        with self.net.igps_frozen():
            self.net.fail(link, self.router)
            for far in covered:
                wait.until(lambda: self.net.follow(self.router, far.id, far), f"{self} to carry packets to {far}", 5)
        return covered


def settle(services, timeout=120):
    """Waits until every check holds at once."""
    def hold():
        for service in services:
            try:
                service.check()
            except AssertionError as error:
                raise AssertionError(f"{service}: {error}") from None
        return True

    wait.until(hold, "the services", timeout)
