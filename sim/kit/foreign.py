# SPDX-License-Identifier: GPL-2.0-or-later
"""A PE of another make. It keeps to RFC 8077, and each place that can be read two ways is a setting."""

import collections
import itertools
import struct
from dataclasses import dataclass, field

from topotests.kit import pw, wire

from .ledger import GENERALIZED, PWID, Told
from .network import Node

RETRY_MS, HELLO_MS = 3000, 40000


@dataclass
class Reading:
    # RFC 8077 (7.2) says that a Withdraw for a Wrong C-bit gets no Release. RFC 5036 says that each gets one.
    answers_wrong_c_bit: bool = False
    awaits_that_answer: bool = False
    repeats_status: bool = False
    release_has_label: bool = True
    has_status_tlv: bool = True
    keeps_label: bool = True
    releases_unknown: bool = False


@dataclass
class Wire:
    """One pseudowire. With FEC 129 it has two AIIs in place of an ID."""

    neighbor: Node
    name: object
    wanted: dict = None
    label: int = None
    # The C bit of the mapping that the neighbor has, or None
    sent: bool = None
    theirs: Told = None
    status: int = 0
    due: collections.Counter = field(default_factory=collections.Counter)
    awaits: bool = False
    # Its last mapping was released, and not withdrawn.
    released: bool = False

    def element(self, control_word, mtu=None):
        if not isinstance(self.name, int):
            return pw.element(*self.name, control_word)
        parameters = struct.pack("!BBH", 1, 4, mtu) if mtu else b""
        return struct.pack("!BHBII", PWID, control_word << 15 | 5, 4 + len(parameters), 0, self.name) + parameters

    @property
    def goes_first(self):
        return isinstance(self.name, int) or pw.aii(self.name[0]) > pw.aii(self.name[1])

    @property
    def their_c_bit(self):
        return self.theirs and bool(self.theirs.tlvs[wire.FEC][1] & 0x80)

    @property
    def their_mtu(self):
        parameters = self.theirs.tlvs.get(pw.PARAMETERS) or self.theirs.tlvs[wire.FEC][12:]
        return int.from_bytes(parameters[2:4], "big")

    @property
    def is_up(self):
        agreed = self.wanted and self.theirs and self.sent == self.their_c_bit
        return bool(agreed and self.their_mtu == self.wanted["mtu"] and not self.status)


class Foreign(Node):
    """It has a session with each neighbor. Its number must be the highest, since it only dials."""

    def __init__(self, network, name, reading, global_id=1):
        super().__init__(network, name)
        self.global_id = global_id
        self.reading = reading
        self.wires, self.prefixes = [], {}
        self.sessions, self.operational = {}, set()
        self.labels = itertools.count(5000)
        self.deadline = self.next_hello = 0

    def add(self, neighbor, name):
        self.wires.append(Wire(neighbor, name))
        return self.wires[-1]

    def send(self, neighbor, *messages):
        self.sessions[neighbor].send(wire.pdu(self.id, *messages))

    # Sessions

    def tick(self):
        now = self.network.now
        for port in self.ports.values() if now >= self.next_hello else ():
            self.next_hello, neighbor = now + HELLO_MS, port.far.node
            for source, flags, link in ((port.address, "0000", port), (self.id, "c000", None)):
                hello = wire.message(wire.HELLO, wire.tlv(0x0400, "ffff", flags), wire.tlv(0x0401, wire.packed(self.id)))
                self.network.send_hello(self, source, wire.pdu(self.id, hello), link, neighbor.id)
            if neighbor in self.operational:
                self.send(neighbor, wire.message(wire.KEEPALIVE))
        self.deadline = self.next_hello
        for each in self.wires:
            if each.goes_first or each.theirs:
                self.offer(each)

    def hear_hello(self, source, port, pdu):
        neighbor = self.network.owners[source]
        if neighbor not in self.sessions and (end := self.network.dial(self, self.id, neighbor.id)):
            self.sessions[neighbor] = end
            session = struct.pack("!HHBBH4sH", 1, 700, 0, 0, 0, wire.packed(neighbor.id), 0)
            self.send(neighbor, wire.message(wire.INIT, wire.tlv(0x0500, session)))

    def accept(self, end, source):
        return False

    def hung_up(self, end):
        neighbor = end.other.node
        end.close()
        del self.sessions[neighbor]
        self.operational.discard(neighbor)
        for each in self.wires:
            if each.neighbor is neighbor:
                each.sent, each.theirs, each.awaits = None, None, False
                each.due.clear()

    def receive(self, end, data):
        neighbor = end.other.node
        while data:
            length = 4 + int.from_bytes(data[2:4], "big")
            told, data = Told(data[:length]), data[length:]
            if told.kind == wire.INIT:
                own = wire.addresses(self.id, *(port.address for port in self.ports.values()))
                self.send(neighbor, wire.message(wire.KEEPALIVE), own, wire.mapping(f"{self.id}/32", wire.IMPLICIT_NULL))
                self.operational.add(neighbor)
                self.deadline = self.network.now
            elif told.tlvs.get(wire.FEC, b"\0")[0] in (PWID, GENERALIZED):
                self.signalled(self.wire_of(neighbor, told), told)
            elif told.kind == wire.WITHDRAW:
                self.prefixes.pop((end, told.meaning), None)
                self.release(neighbor, told)
            elif told.kind == wire.MAPPING:
                old, self.prefixes[end, told.meaning] = self.prefixes.get((end, told.meaning), told), told
                if old.number(wire.LABEL) != told.number(wire.LABEL):
                    self.release(neighbor, old)

    # Pseudowires

    def wire_of(self, neighbor, told):
        element = told.tlvs[wire.FEC]
        for each in self.wires:
            if isinstance(each.name, int):
                named = element[0] == PWID and told.meaning[1] == each.name
            else:
                named = set(told.meaning[1:]) == {pw.aii(aii).hex() for aii in each.name}
            if named and each.neighbor is neighbor:
                return each
        raise AssertionError(f"{neighbor} has sent {self} {told}")

    def release(self, neighbor, told, code=0):
        element = told.tlvs[wire.FEC]
        element = element[:3] + b"\4" + element[4:12] if element[0] == PWID else element
        named = self.reading.release_has_label or element[0] not in (PWID, GENERALIZED)
        self.send(neighbor, pw.release(element, told.number(wire.LABEL) if named else None, code))

    def offer(self, each, request=None):
        if not each.wanted or each.neighbor not in self.operational or each.awaits or (each.sent is not None and not request):
            return
        if each.sent is None:
            each.sent = bool(each.wanted["control-word"] and (not each.theirs or each.their_c_bit))
            each.label = each.label if each.label and self.reading.keeps_label else next(self.labels)
        mtu, each.released = each.wanted["mtu"], False
        tlvs = [pw.mtu(mtu)] * (not isinstance(each.name, int)) + [pw.status(0)] * self.reading.has_status_tlv
        tlvs += [wire.tlv(wire.REQUEST_ID, request[14:18])] if request else []
        self.send(each.neighbor, pw.mapping(each.element(each.sent, mtu), each.label, usual=tlvs))

    def withdraw(self, each, code=0):
        if each.sent is not None:
            self.send(each.neighbor, pw.withdraw(each.element(each.sent), each.label, code))
            each.awaits = code == pw.WRONG_C_BIT and self.reading.awaits_that_answer
            each.due[each.label] += each.awaits or not code
            each.sent = None

    def configure(self, each, wanted):
        """A change of the control word is negotiated as in section 7.3."""
        self.network.note(self, f"pw {each.name}: {wanted}")
        self.withdraw(each)
        asks = each.theirs or not each.goes_first or self.reading.releases_unknown
        if each.theirs and (wanted or self.reading.releases_unknown):
            self.release(each.neighbor, each.theirs)
            each.theirs = None
        each.wanted = wanted
        if asks and wanted and each.neighbor in self.operational:
            element = each.element(False) if isinstance(each.name, int) else pw.element(*reversed(each.name))
            self.send(each.neighbor, wire.message(wire.REQUEST, wire.tlv(wire.FEC, element)))
        self.deadline = min(self.deadline, self.network.now + RETRY_MS)

    def signalled(self, each, told):
        label, code = told.number(wire.LABEL), told.number(wire.STATUS) or 0
        if told.kind == wire.MAPPING:
            self.mapped(each, told)
        elif told.kind == wire.WITHDRAW:
            if each.theirs and label in (None, each.theirs.number(wire.LABEL)):
                each.theirs = None
            if code != pw.WRONG_C_BIT or self.reading.answers_wrong_c_bit:
                self.release(each.neighbor, told, code if code == pw.WRONG_C_BIT and self.reading.repeats_status else 0)
        elif told.kind == wire.RELEASE and not code and each.due[label]:
            each.due[label] -= 1
            if each.awaits and not each.due.total():
                each.awaits = False
                self.offer(each)
        elif told.kind == wire.RELEASE and label == each.label:
            each.sent, each.released = None, True
            self.deadline = min(self.deadline, self.network.now + RETRY_MS)
        elif told.kind == wire.REQUEST and each.wanted:
            self.offer(each, told)
        elif told.kind == wire.REQUEST:
            refusal = wire.status(wire.NO_ROUTE, int.from_bytes(told[14:18], "big"), wire.REQUEST)
            self.send(each.neighbor, wire.message(wire.NOTIFICATION, refusal))
        elif told.kind == wire.NOTIFICATION and each.theirs:
            each.status = told.number(pw.PW_STATUS)

    def mapped(self, each, told):
        if not each.wanted and self.reading.releases_unknown:
            self.release(each.neighbor, told, 0 if isinstance(each.name, int) else pw.UNKNOWN_TAI)
            return
        if each.theirs and each.theirs.number(wire.LABEL) != told.number(wire.LABEL) and self.reading.release_has_label:
            self.release(each.neighbor, each.theirs)
        each.theirs, each.status = told, self.reading.has_status_tlv and told.number(pw.PW_STATUS) or 0
        if each.sent and not each.their_c_bit:
            self.withdraw(each, pw.WRONG_C_BIT)
        self.offer(each)
