# SPDX-License-Identifier: GPL-2.0-or-later
"""A network that reads what crosses it, and so knows which labels each node may be sending."""

import struct

from topotests.kit import pw, wire

from .network import Network

NAMES = {
    wire.NOTIFICATION: "Notification", wire.INIT: "Initialization", wire.CAPABILITY: "Capability", wire.ADDRESS: "Address",
    wire.ADDRESS_WITHDRAW: "Address Withdraw", wire.MAPPING: "Mapping", wire.REQUEST: "Request",
    wire.WITHDRAW: "Withdraw", wire.RELEASE: "Release", wire.ABORT: "Abort",
}
SPARED_HELLOS_MS = 300000
PWID, GENERALIZED = 0x80, 0x81
NO_EXTERNAL = wire.capability(0x3F04, False)


class Told(bytes):
    """A PDU with one message"""

    def __init__(self, data):
        self.kind = int.from_bytes(data[10:12], "big")
        self.tlvs = {kind & 0x3FFF: value for kind, value in wire.split_tlvs(data[18:])}

    def number(self, kind):
        return int.from_bytes(self.tlvs[kind][:4], "big") if kind in self.tlvs else None

    @property
    def meaning(self):
        """Its FEC, without what may differ between the messages about one"""
        element = self.tlvs.get(wire.FEC, b"\0")
        if element[0] == PWID:
            return "PW", int.from_bytes(element[8:12], "big")
        if element[0] == GENERALIZED:
            return "PW", element[-26:-14].hex(), element[-12:].hex()
        return element, self.tlvs.get(wire.RESOLUTION_NEXTHOP), self.tlvs.get(wire.LSPID, b"")[2:]

    def __str__(self):
        element, words = self.tlvs.get(wire.FEC, b"\0"), [NAMES[self.kind]]
        if element[0] in (PWID, GENERALIZED):
            ends = self.meaning[1] if element[0] == PWID else f"{element[-1]} of {element[-19]} to {element[-5]}"
            words += [f"pw {ends}", f"C={element[1] >> 7}"]
        elif wire.LSPID in self.tlvs:
            words += [f"lsp {self.tlvs[wire.LSPID].hex()}"]
        elif element[0] == 2:
            words += [str(wire.Message(self.kind, 0, self[18:], 0).key)]
        words += [f"label {self.number(wire.LABEL)}"] * (wire.LABEL in self.tlvs)
        for name, kind in (("code", wire.STATUS), ("status", pw.PW_STATUS)):
            words += [f"{name} {self.number(kind):#x}"] if kind in self.tlvs else []
        return ", ".join(words)


class Ledger(Network):
    """It fails the test when a label arrives with one meaning while some node still has it with another."""

    def __init__(self, **options):
        super().__init__(**options)
        # By the end that has them, and then by meaning
        self.holdings = {}
        self.without_external = set()
        self.hellos, self.calm_since = {}, float("inf")
        self.last_signal = 0
        self.signals = []

    def send_hello(self, node, source, pdu, port=None, to=None):
        """Once the network is left alone, a Hello that says nothing new is seldom worth a step."""
        far = port.far.node if port else self.owners.get(to)
        last, before = self.hellos.get((source, far), (0, None))
        in_session = any(end.node is node and end.other.node is far and not end.other.closed for end in self.holdings)
        if not in_session or not self.calm_since < last < self.now < last + SPARED_HELLOS_MS or pdu[18:] != before:
            self.hellos[source, far] = self.now, pdu[18:]
            super().send_hello(node, source, pdu, port, to)

    def on_send(self, end, data):
        data, pieces = end.unsent + data, []
        while len(data) >= 4 and len(data) >= (length := 4 + int.from_bytes(data[2:4], "big")):
            at = 10
            while at < length:
                size = 4 + int.from_bytes(data[at + 2:at + 4], "big")
                pieces.append(Told(struct.pack("!HH", 1, size + 6) + data[4:10] + data[at:at + size]))
                at += size
            data = data[length:]
        end.unsent = data
        for told in pieces:
            if told.kind != wire.KEEPALIVE:
                self.last_signal = self.now
                self.signals.append(told)
                self.note(f"{end.node} > {end.other.node}", told)
            if told.kind == wire.RELEASE:
                self._drop(end, told)
            elif told.kind == wire.CAPABILITY and NO_EXTERNAL in told:
                self._drop_external(end)
                self.without_external.add(end)
            elif told.kind == wire.CAPABILITY and wire.EXTERNAL_CAPABILITY in told:
                self.without_external.discard(end)
        return pieces

    def _drop_external(self, end):
        """External prefixes go with their capability."""
        held = self.holdings.get(end, {})
        self.holdings[end] = {meaning: label for meaning, label in held.items() if meaning[0] == "PW" or not meaning[1]}

    def _drop(self, end, told):
        held, label = self.holdings.get(end, {}), told.number(wire.LABEL)
        element = told.tlvs[wire.FEC]
        for meaning in list(held) if element[0] in (1, 5) else [told.meaning]:
            if meaning in held and label in (None, held[meaning]):
                del held[meaning]

    def on_arrival(self, end, pieces):
        for told in pieces:
            if told.kind == wire.WITHDRAW:
                self._drop(end, told)
            elif told.kind == wire.CAPABILITY and NO_EXTERNAL in told:
                self._drop_external(end)
            elif told.kind == wire.MAPPING and not (wire.RESOLUTION_NEXTHOP in told.tlvs and end in self.without_external):
                self._take(end, told.meaning, told.number(wire.LABEL))

    def _take(self, end, meaning, label):
        self.holdings.setdefault(end, {})[meaning] = label
        for holder, held in self.holdings.items() if label >= 16 else ():
            if holder.other.node is end.other.node and label in held.values():
                others = [each for each, value in held.items() if value == label and each != meaning]
                assert not others, f"{end.other.node}'s label {label} means {meaning}, while {holder.node} has it for {others}"

    def on_close(self, end):
        self.holdings.pop(end, None)
        self.note(end.node, f"its connection with {end.other.node} has ended")

    def held_from(self, node):
        return {label for end, held in self.holdings.items() if end.other.node is node for label in held.values()}
