# SPDX-License-Identifier: GPL-2.0-or-later
"""A model of zebra and the kernel: routes, labels and circuits. What it tells ldpd waits in a queue."""

import functools
import ipaddress
import struct
from collections import namedtuple

from topotests.kit import lsdb
from topotests.kit.lsdb import LINK, OSPF, PORT, PREFIX, ROUTER, SELF, record

from .network import Errands, Port

RESERVE, UNRESERVE, CIRCUIT, AII_EXPORT, AII_IMPORT = 0, 1, 9, 12, 13
LSDB_CHANGED, LSDB_REQUEST, CONFIRM, LABEL_OUTCOMES = 14, 15, 17, 18
RESTART, (AFRESH, RECOVERING, TIMES, PRUNE, SWEEP, INHERITED) = 26, range(6)
ABSENT, INSTALLED = 0, 2
IMPLICIT_NULL, ALL_LABELS = 3, (16, 0xFFFFF)
LOOPBACK, PW_DEVICE = 1, 2

Route = namedtuple("Route", "protocol metric nexthops")
Circuit = namedtuple("Circuit", "index bridged entry exit options room")


@functools.cache
def bits(prefix):
    network = ipaddress.ip_network(prefix, strict=False)
    return f"{network.version}{int(network.network_address):0{network.max_prefixlen}b}"[:1 + network.prefixlen]


def text(words):
    return struct.pack("!H", len(words)) + words.encode()


def read_nexthops(words):
    """By gateway and interface, the labels that a packet leaves with"""
    fields = (word.split(",") for word in words)
    return {(gateway, int(index)): tuple(map(int, filter(None, labels.split("/")))) for gateway, index, labels in fields}


class Zebra(Errands):
    """A method whose name starts with on_ takes a line from ldpd."""

    def __init__(self, router):
        super().__init__(router.network)
        self.router = router
        self.devices = {"lo": Port(router, "lo", LOOPBACK, mtu=65536), "ldp-pw0": Port(router, "ldp-pw0", PW_DEVICE)}
        self.statics = {}
        self.block = ALL_LABELS
        self.largest_chunk = 64
        self.rib = {}
        self.writes = 0
        # While it loads its programs, which takes seconds on a busy machine, the circuits wait for their answers.
        self.loading, self.unanswered = False, []
        # Its answer to a restarted ldpd, whose labels it has
        self.kept_as = RECOVERING
        self.forget_ldpd()

    def lose_ldpd(self):
        """As when its session ends"""
        if not self.keeps:
            self.forget_ldpd()
            return
        self.fresh = set()
        self.kept_chunks |= self.chunks
        self.circuits = {-circuit.exit: circuit for circuit in self.circuits.values()}
        self.inherited = {circuit.exit: circuit for circuit in self.circuits.values()}
        self.chunks, self.reserved, self.pseudowires, synchronised = {}, {}, {}, self.synchronised
        self.forget_session()
        self.synchronised = synchronised

    def forget_ldpd(self):
        # Through a restart: what has been sent again, and the circuits as the new ldpd would have them
        self.keeps, self.fresh, self.kept_chunks, self.inherited = False, None, {}, {}
        self.lsps, self.route_labels, self.own_routes = {}, {}, {}
        self.chunks, self.reserved, self.circuits, self.pseudowires = {}, {}, {}, {}
        self.forget_session()

    def forget_session(self):
        self.clear()
        self.redistributing = self.wants_topology = False
        self.told, self.tracked, self.reported, self.synchronised = {}, {}, set(), {}
        self.heard = []

    def tell(self, *words):
        self.put(" ".join(map(str, words)))

    def deliver(self, items):
        for line in items:
            self.router.call(line)

    def send(self, kind, *parts):
        self.tell("extension", b"".join([struct.pack("!H", kind), *parts]).hex())

    # Interfaces and routes

    @property
    def interfaces(self):
        return [*self.devices.values(), *self.router.ports.values()]

    def interface(self, name):
        return next(port for port in self.interfaces if port.name == name)

    def add_device(self, name):
        self.devices[name] = Port(self.router, name, 100 + len(self.devices))
        self.refresh()
        return self.devices[name]

    def addresses(self, port):
        if port.index == LOOPBACK:
            return [f"{self.router.id}/32", f"{self.router.id6}/128"][:1 + self.network.ipv6]
        return [f"{port.address}/24", f"{port.address6}/64"][:1 + self.network.ipv6] if port.link else []

    def _subnets(self, port):
        if port.index == LOOPBACK:
            return self.addresses(port)
        return [f"10.1.{port.link}.0/24", f"2001:db8:1:{port.link}::/64"][:len(self.addresses(port))]

    def _choose_routes(self):
        connected = {subnet: Route("connected", 0, (("", port.index),))
                     for port in self.interfaces if port.up for subnet in self._subnets(port)}
        rib = {}
        for node, (distance, ports) in self.network.tree(self.router).items() if self.network.igp else ():
            rib[f"{node.id}/32"] = Route("ospf", distance, tuple((port.far.address, port.index) for port in ports))
        for prefix, gateways in self.statics.items():
            links = {gateway: self._longest(connected, gateway) for gateway in gateways if gateway != "blackhole"}
            nexthops = [(gateway, connected[link].nexthops[0][1]) for gateway, link in links.items() if link]
            if nexthops or "blackhole" in gateways:
                rib[prefix] = Route("static", 0, tuple(nexthops) or (("", 0),))
        return rib | connected

    @staticmethod
    def _longest(routes, prefix):
        if prefix in routes:
            return prefix
        covering = (each for each in routes if bits(prefix).startswith(bits(each)))
        return max(covering, key=lambda each: len(bits(each)), default=None)

    def _tell_once(self, key, *words):
        line = " ".join(map(str, words))
        if self.told.get(key) != line:
            self.told[key] = line
            self.put(line)

    def refresh(self):
        """Tells ldpd of all that has changed."""
        before, self.rib = self.rib, self._choose_routes()
        self.route_labels = {(prefix, nexthop): label for (prefix, nexthop), label in self.route_labels.items()
                             if prefix in self.rib and nexthop in self.rib[prefix].nexthops}
        if not self.redistributing:
            return
        for port in self.interfaces:
            self._tell_once(port, "interface", port.name, port.index, int(port.up), port.mtu, port.reservable, port.groups,
                            *self.addresses(port))
        for prefix in sorted(before.keys() - self.rib.keys()):
            self._tell_once(prefix, "route", prefix, before[prefix].protocol, 0)
        for prefix, route in self.rib.items():
            nexthops = (f"{gateway},{index}," for gateway, index in route.nexthops)
            self._tell_once(prefix, "route", prefix, route.protocol, route.metric, *nexthops)
        for prefix in self.tracked:
            self._resolve(prefix)
        if self.wants_topology and self.network.igp:
            self.send(LSDB_CHANGED, struct.pack("!I", OSPF))

    def _resolve(self, match):
        prefix = self.tracked[match] = self._longest(self.rib, match)
        route = self.rib.get(prefix, Route("kernel", 0, ()))
        nexthops = (f"{each[0]},{each[1]},{self.route_labels.get((prefix, each), '')}" for each in route.nexthops)
        self._tell_once(("tracked", match), "tracked", match, prefix or match, route.protocol, route.metric, *nexthops)

    def on_redistribute(self, wanted):
        self.redistributing = wanted == "1"
        self.refresh()

    def on_track(self, wanted, prefix):
        self.told.pop(("tracked", prefix), None)
        self.tracked.pop(prefix, None)
        if wanted == "1":
            self._resolve(prefix)

    def on_route(self, prefix, kind, *nexthops):
        self._note_fresh((prefix, int(kind)))
        self.own_routes[prefix, int(kind)] = read_nexthops(nexthops)
        if not nexthops:
            del self.own_routes[prefix, int(kind)]

    def on_sync(self, index, done):
        self.synchronised[int(index)] = done == "1"

    # Labels

    def on_lsp(self, verb, label, prefix, *words):
        nexthops, entry = read_nexthops(words), self.lsps.pop(int(label), {})
        before = entry
        for way in nexthops if verb != "delete" else ():
            self._note_fresh((int(label), way), (prefix, way))
        if verb == "delete":
            entry = {way: labels for way, labels in entry.items() if nexthops and way not in nexthops}
        else:
            entry = entry | nexthops if verb == "add" else nexthops
        self.writes += entry != before
        if entry:
            self.lsps[int(label)] = entry

        for way, labels in nexthops.items() if prefix in self.rib else ():
            self.route_labels.pop((prefix, way), None)
            if verb == "add" and way in self.rib[prefix].nexthops:
                self.route_labels[prefix, way] = labels[0]
        for match in [match for match, route in self.tracked.items() if route == prefix]:
            self._resolve(match)

    def _taken(self, low, high):
        ranges = *self.chunks.items(), *self.kept_chunks.items(), *self.reserved.values()
        return next((end for start, end in ranges if start <= high and low <= end), 0)

    def on_chunk(self, base, size):
        start, size = int(base) or self.block[0], int(size) if int(base) else min(int(size), self.largest_chunk)
        if base != "0":
            self.kept_chunks = {low: high for low, high in self.kept_chunks.items() if high < start or low >= start + size}
        while base == "0" and (end := self._taken(start, start + size - 1)):
            start = end + 1
        if self._taken(start, start + size - 1) or (base == "0" and start + size - 1 > self.block[1]):
            return "0 0"
        self.chunks[start] = start + size - 1
        return f"{start} {self.chunks[start]}"

    def on_unchunk(self, start):
        del self.chunks[int(start)]

    def on_pseudowire(self, name, installed):
        self.pseudowires[name] = installed == "1"

    # The extensions' own messages

    def on_extension(self, digits):
        data = bytes.fromhex(digits)
        kind, body = int.from_bytes(data[:2], "big"), data[2:]
        handlers = {RESERVE: self._reserve, UNRESERVE: self._unreserve, CIRCUIT: self._attach, CONFIRM: self._confirm,
                    LSDB_REQUEST: self._send_topology, RESTART: self._restart}
        if kind in handlers:
            handlers[kind](body)
        else:
            self.heard.append((kind, body))

    def _reserve(self, body):
        number, low, high = struct.unpack_from("!III", body)
        self._unreserve(body)
        refusal = f"labels {low} to {high} are in use" if self._taken(low, high) else ""
        if not refusal:
            self.reserved[number] = low, high
        self.send(RESERVE, body[:12], text(refusal))

    def _unreserve(self, body):
        self.reserved.pop(int.from_bytes(body[:4], "big"), None)

    def _attach(self, body):
        number, *fields = struct.unpack_from("!IIBIIII", body)
        circuit, is_new = Circuit(*fields), number not in self.circuits
        old = self.circuits.pop(number, None) or self.circuits.pop(-circuit.exit, None)
        if old and old.exit in self.inherited and (old[:4] == circuit[:4] or not circuit.index):
            self.inherited[old.exit] = circuit
            number, circuit = number if circuit.index else -old.exit, circuit if circuit.index and circuit.room else old
        else:
            self.inherited.pop(circuit.exit, None)
        if circuit.index:
            self.circuits[number] = circuit
        if circuit.index and is_new:
            self.unanswered.append(body[:26])
            self.answer_circuits()

    def answer_circuits(self):
        while self.unanswered and not self.loading:
            self.send(CIRCUIT, self.unanswered.pop(0), text(""))

    def _note_fresh(self, *things):
        if self.fresh is not None:
            self.fresh.update(things)

    def _restart(self, body):
        signal, reconnect, _ = struct.unpack("!BII", body)
        if signal == RECOVERING:
            self.send(RESTART, struct.pack("!BII", AFRESH if self.fresh is None else self.kept_as, 0, 0))
        elif signal != PRUNE:
            self.keeps = bool(reconnect)
        if self.fresh is None or signal in (RECOVERING, TIMES):
            return
        for label, entry in list(self.lsps.items()):
            rest = {way: labels for way, labels in entry.items() if (label, way) in self.fresh}
            if rest != entry and (rest or signal != PRUNE):
                self.writes += 1
                self.lsps[label] = rest
        self.lsps = {label: entry for label, entry in self.lsps.items() if entry}
        if signal != PRUNE:
            self._sweep()

    def _sweep(self):
        self.route_labels = {key: label for key, label in self.route_labels.items() if key in self.fresh}
        self.own_routes = {key: ways for key, ways in self.own_routes.items() if key in self.fresh}
        self.circuits = {number: self.inherited.get(each.exit, each) for number, each in self.circuits.items() if number > 0}
        self.fresh, self.inherited = None, {}
        self.refresh()

    def _confirm(self, body):
        changed = sorted(self.lsps.keys() ^ self.reported)
        changes = [label << 8 | (INSTALLED if label in self.lsps else ABSENT) for label in changed]
        self.reported = set(self.lsps)
        for at in range(0, len(changes), 254):
            part = changes[at:at + 254]
            self.send(LABEL_OUTCOMES, struct.pack(f"!H{len(part)}I", len(part), *part))
        self.send(CONFIRM, body)

    def _send_topology(self, body):
        self.wants_topology = True
        records = []
        for node in sorted(self.network.nodes.values(), key=lambda node: node is not self.router) if self.network.igp else ():
            records += [record(ROUTER if records else SELF, node.number, prefix=f"{node.id}/32")]
            records += [record(PREFIX, node.number, prefix=f"{node.id}/32")]
            for port in node.ports.values():
                far = port.far.node.number
                records += [record(LINK, node.number, far, port.cost, f"{port.address}/32")] * port.up
                records += [record(PORT, node.number, each, port.index) for each in (0, far)[:1 + port.up] if node is self.router]
        if records:
            self.send_database(records)

    def send_database(self, records, source=OSPF):
        for message in lsdb.messages(records, source):
            self.tell("extension", message.hex())
