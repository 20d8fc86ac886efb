# SPDX-License-Identifier: GPL-2.0-or-later
"""
Routers that keep running while a test wires and configures them anew, with the kinds of link
that real networks have. Router N is named rN, and has the loopbacks of net.py.
"""

import contextlib
import heapq
import itertools
import os
import select
import socket
import textwrap
from dataclasses import dataclass, field
from pathlib import Path

from . import packets, wait
from .net import Net

DWLS = range(16384, 32768)
DWL_BASE = 20000
DEAD_SECONDS = 6


@dataclass(eq=False)
class Link:
    """With more than two members it is a LAN, through a bridge. With no length it is unnumbered."""

    members: list
    cost: int = 10
    length: int = 24
    broadcast: bool = False
    carrier: str = "veth"  # or "vlan" or "bond"
    area: int = 0
    number: int = 0
    # The members whose port has failed, and how
    failed: dict = field(default_factory=dict, repr=False)

    @property
    def name(self):
        return f"l{self.number}" + ".7" * (self.carrier == "vlan")

    @property
    def wires(self):
        return [f"l{self.number}{side}" for side in ("ab" if self.carrier == "bond" else [""])]

    @property
    def live(self):
        return [router for router in self.members if router not in self.failed]

    def address(self, router):
        """Short subnets start at an address that ends in 0."""
        if not self.length:
            return router.id
        return f"10.{1 + self.number // 256}.{self.number % 256}.{self.members.index(router) + (self.length != 31)}"

    def address6(self, router):
        return f"2001:db8:1:{self.number}::{router.number}"


class Fabric(Net):
    def __init__(self, name, size, bfd=False):
        super().__init__(name, ipv6=True)
        for number in range(1, size + 1):
            self.router(f"r{number}", daemons=("ospfd", "isisd", "staticd", "ldpd", *["bfdd"] * bfd))
        self.host("switch")
        self.numbers = itertools.count(1)
        self.wiring, self.igp, self.dual, self.gtsm = [], "ospf", False, False

    def write_config(self, router):
        router.path("/etc/frr/frr.conf").write_text(f"hostname {router.name}\n")
        router.path("/etc/frr/vtysh.conf").write_text("service integrated-vtysh-config\n")

    @staticmethod
    def tell(router, daemon, *lines):
        """Configures one daemon directly, which in a guest is far quicker than starting vtysh."""
        commands = [line.strip() for line in textwrap.dedent("\n".join(lines)).splitlines() if line.strip()]
        with router.vty_session("configure terminal", *commands, "end", daemon=daemon):
            pass

    def step(self, router, daemon, *lines):
        return lambda: self.tell(router, daemon, *lines)

    def extension_step(self, router, *lines):
        return self.step(router, "mgmtd", "ldp-extensions", *lines)

    # Wiring

    def _plug(self, link):
        near, far = link.members[0], link.members[-1]
        base = f"l{link.number}"
        commands = {router: [] for router in link.members}
        if len(link.members) > 2:
            self.switch.ip(f"link add {base} up type bridge", *(
                f"link add {base}r{router.number} up master {base} type veth peer name {base} netns {router.gear.net.pid}"
                for router in link.members
            ))
        else:
            near.ip(*(f"link add {wire} type veth peer name {wire} netns {far.gear.net.pid}" for wire in link.wires))

        for router, lines in commands.items():
            if link.carrier == "bond":
                lines += [f"link add {base} type bond mode balance-rr miimon 100"]
                lines += [f"link set {base}{side} master {base}" for side in "ab"]
            if link.carrier == "vlan":
                lines += [f"link set {base} up", f"link add {link.name} link {base} type vlan id 7"]
            lines += [f"address add {link.address(router)}/{link.length or 32} dev {link.name}"]
            router.ip(*lines, f"link set {link.name} up", *self._addresses6(link, router))
            self.accept_labels(router, link, True)

    def _addresses6(self, link, router):
        return [f"address replace {link.address6(router)}/64 dev {link.name} nodad"] * (self.dual and bool(link.length))

    @staticmethod
    def accept_labels(router, link, accept):
        with router.inside():
            Path("/proc/sys/net/mpls/conf", link.name, "input").write_text(str(int(accept)))

    def _port_steps(self, router, link):
        enter = f"interface {link.name}"
        kind = "broadcast" if link.broadcast else "point-to-point"
        if self.igp == "isis":
            lines = ["ip router isis core", *["ipv6 router isis core"] * self.dual, "isis hello-interval 1"]
            lines += [f"isis hello-multiplier {DEAD_SECONDS}", f"isis metric {link.cost}", "isis csnp-interval 2"]
            yield self.step(router, "isisd", enter, *lines, *["isis network point-to-point"] * (not link.broadcast))
        else:
            settings = (f"network {kind}", "hello-interval 1", f"dead-interval {DEAD_SECONDS}", "retransmit-interval 2",
                        f"cost {link.cost}", f"area {link.area}")
            for daemon, words in (("ospfd", "ip ospf"), ("ospf6d", "ipv6 ospf6"))[:1 + self.dual]:
                yield self.step(router, daemon, enter, *(f"{words} {setting}" for setting in settings))
        for family in ("ipv4", "ipv6")[:1 + self.dual]:
            yield self.step(router, "ldpd", *self._ldp(router), f"address-family {family}", enter)

    def _ldp(self, router):
        """Each step has all of it: an adjacency from a single-stack Hello would have to time out."""
        lines = ["mpls ldp", f"router-id {router.id}", "discovery hello interval 1", f"discovery hello holdtime {DEAD_SECONDS}"]
        lines += ["dual-stack transport-connection prefer ipv4"] * self.dual
        for family, address in (("ipv4", router.id), ("ipv6", router.id6))[:1 + self.dual]:
            lines += [f"address-family {family}", f"discovery transport-address {address}"]
            lines += ["ttl-security disable"] * (not self.gtsm) + ["exit-address-family"]
        return lines

    def ldp_step(self, router, *lines):
        return self.step(router, "ldpd", *self._ldp(router), *lines)

    def _router_steps(self, router):
        if self.igp == "isis":
            yield self.step(router, "isisd", "router isis core", "is-type level-2-only", "lsp-gen-interval 1",
                            "spf-interval 1", f"net 49.0000.0000.0000.{router.number:04}.00")
            yield self.step(router, "isisd", "interface lo", "ip router isis core", *["ipv6 router isis core"] * self.dual,
                            "isis passive")
            return
        timers = ("timers throttle spf 0 50 500", "timers lsa min-arrival 0")
        yield self.step(router, "ospfd", "router ospf", f"ospf router-id {router.id}", *timers, "timers throttle lsa all 0")
        yield self.step(router, "ospfd", "interface lo", "ip ospf area 0")
        if self.dual:
            yield self.step(router, "ospf6d", "router ospf6", f"ospf6 router-id {router.id}", *timers)
            yield self.step(router, "ospf6d", "interface lo", "ipv6 ospf6 area 0")

    def describe(self, links, igp="ospf", dual=False, gtsm=False):
        """Returns the steps that make this network, which may be taken in any order."""
        self.wiring, self.igp, self.dual, self.gtsm = links, igp, dual, gtsm
        steps = []
        for link in links:
            link.number = next(self.numbers)
            steps.append(lambda link=link: self._plug(link))
        for router in self.wired:
            steps += self._router_steps(router)
            steps += [step for link in self.links_of(router) for step in self._port_steps(router, link)]
        return steps

    def dwl_step(self, router):
        return self.extension_step(router, "domain-wide-labels", f"range {DWLS[0]} {DWLS[-1]}",
                                   f"derive 10.0.0.0/24 base {DWL_BASE}",
                                   *[f"bind {router.id6}/128 label {DWL_BASE + 256 + router.number}"] * self.dual)

    def delay_spf(self, router, ms):
        if self.igp == "isis":
            self.tell(router, "isisd", "router isis core",
                      f"spf-delay-ietf init-delay {ms} short-delay {ms} long-delay {ms} holddown 5000 time-to-learn 500")
        else:
            self.tell(router, "ospfd", "router ospf", f"timers throttle spf {ms} {ms} {ms}")

    def clear(self):
        """Removes all configuration and all links."""
        for router in self.routers:
            for daemon, line in (("mgmtd", "no ldp-extensions"), ("ldpd", "no mpls ldp"), ("ospfd", "no router ospf"),
                                 ("ospf6d", "no router ospf6"), ("isisd", "no router isis core")):
                with contextlib.suppress(AssertionError):
                    self.tell(router, daemon, line)
        for node in self.nodes.values():
            names = [link["ifname"] for link in node.ip_json("link") if link.get("link_type") == "ether"]
            commands = "".join(f"link delete {name}\n" for name in names)
            node.gear.net.cmd_status(["ip", "-force", "-batch", "-"], stdin=commands, warn=False)
        self.wiring = []

    @contextlib.contextmanager
    def built(self, steps):
        try:
            for step in steps:
                step()
            yield
        except BaseException:
            self.dump(f"state-{next(self.numbers)}.txt")
            raise
        finally:
            self.clear()

    # Failures

    def fail(self, link, router, how="down"):
        """With "mute", the router's port still receives."""
        link.failed[router] = how
        if how == "down":
            router.ip(f"link set {link.name} down")
        else:
            router.run(f"tc qdisc add dev {link.name} root netem loss 100%")

    @contextlib.contextmanager
    def cut(self, router, *links):
        """The cables go, so that the far ends lose their carrier. The router's daemons say no last word."""
        with router.frozen("ldpd", "isisd" if self.igp == "isis" else "ospfd"):
            router.ip(*(f"link set {wire} down" for link in links for wire in link.wires))
        for link in links:
            link.failed[router] = "down"
        yield
        router.ip(*(f"link set {wire} up" for link in links for wire in link.wires))
        for link in links:
            self.mend(link, router)

    def powered_off(self, router):
        return self.cut(router, *self.links_of(router))

    def mend(self, link, router):
        if link.failed.pop(router) == "down":
            router.ip(f"link set {link.name} up", *self._addresses6(link, router))
        else:
            router.run(f"tc qdisc delete dev {link.name} root")

    def _takes_a_shortest_path(self, start, end):
        hops, distance = self.follow(start, end.id, end), self.distance(start, end)
        assert distance is None or hops and sum(link.cost for link, _, _ in hops) == distance, f"{start} to {end}: {hops}"
        return True

    def wait_shortest_paths(self):
        for start, end in itertools.permutations(self.wired, 2):
            wait.until(lambda: self._takes_a_shortest_path(start, end), "the IGP to converge")

    @contextlib.contextmanager
    def igps_frozen(self):
        """Only once they have converged: one router can have its new routes while another still waits to run SPF."""
        self.wait_shortest_paths()
        with contextlib.ExitStack() as stack:
            for router in self.wired:
                stack.enter_context(router.frozen(*(("isisd",) if self.igp == "isis" else ("ospfd", "ospf6d"))))
            yield

    # The graph

    @property
    def wired(self):
        return [router for router in self.routers if self.links_of(router)]

    def links_of(self, router):
        return [link for link in self.wiring if router in link.members]

    def edges(self, router):
        return [(link, far) for link in self.wiring if router in link.live for far in link.live if far is not router]

    def distance(self, start, end, without=None):
        """None if no path leads there. It may be asked for without one link."""
        frontier, done = [(0, start.number, start)], set()
        while frontier:
            distance, _, router = heapq.heappop(frontier)
            if router is end:
                return distance
            if router not in done:
                done.add(router)
                for link, far in self.edges(router):
                    if link is not without:
                        heapq.heappush(frontier, (distance + link.cost, far.number, far))
        return None

    # Packets

    def follow(self, start, target, end):
        """Sends one UDP packet. Returns [(link, router, labels), ...] as it arrived at each, or None if it was lost."""
        token, ipv6 = os.urandom(16), ":" in target
        family = socket.AF_INET6 if ipv6 else socket.AF_INET
        with contextlib.ExitStack() as stack:
            sender = stack.enter_context(start.socket(family, socket.SOCK_DGRAM))
            receiver = stack.enter_context(end.socket(family, socket.SOCK_DGRAM))
            receiver.bind(("", packets.PROBE_PORT))
            sender.bind((start.id6 if ipv6 else start.id, 0))
            taps = {router: stack.enter_context(router.socket(socket.AF_PACKET, socket.SOCK_RAW, socket.htons(3)))
                    for router in self.wired}
            try:
                sender.sendto(token, (target, packets.PROBE_PORT))
            except OSError:
                return None
            if not select.select([receiver], [], [], max(0.5, wait.PATIENCE / 2))[0] or receiver.recv(64) != token:
                return None
            seen = {router: list(self._frames(tap, token)) for router, tap in taps.items()}

        hops, router = [], start
        while sent := next((each for each in seen[router] if each[1] == socket.PACKET_OUTGOING), None):
            seen[router].remove(sent)
            link, _, frame = sent
            arrival = (link, socket.PACKET_HOST, frame)
            router = next(member for member in link.members if arrival in seen[member])
            seen[router].remove(arrival)
            hops.append((link, router, packets.label_stack(frame)))
        return hops

    def _frames(self, tap, token):
        links = {link.name: link for link in self.wiring}
        while select.select([tap], [], [], 0)[0]:
            frame, (interface, _, kind, *_) = tap.recvfrom(65535)
            if interface in links and token in frame:
                yield links[interface], kind, frame

    def own(self, router, *addresses):
        """Gives the router addresses that the IGP does not have."""
        name = f"own{next(self.numbers)}"
        router.ip(f"link add {name} up type dummy", *(f"address add {address} dev {name}" for address in addresses))


def routers_of(hops):
    return hops and [router for _, router, _ in hops]
