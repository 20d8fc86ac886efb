# SPDX-License-Identifier: GPL-2.0-or-later
"""What a scripted LDP speaker says and hears, whether it has sockets or lives in the simulator."""

import struct
import threading

from . import wait, wire

MARKER = "198.18.255.255/32"
USUAL_CAPABILITIES = (wire.DYNAMIC_CAPABILITY, wire.TYPED_WILDCARD_CAPABILITY)


class Speaker:
    """
    Speaks to the router at the other end of the host's link, and always opens the connection.
    A subclass has send_hello(), dial(), send_raw(), pause() and close().

    `labels` holds the router's current mappings. `inbox` has each message that
    expect() or take() has not yet returned. Withdraws and replaced labels are
    released unless `releases` is cleared, and then by answer_late().
    """

    def __init__(self, host, dual_stack=True, targeted=False):
        self.host = host
        self.id = host.id
        self.port = next(iter(host.ports.values()))
        self.address = self.port.address
        self.address6 = self.port.address6
        self.router = self.port.far.node
        self.dual_stack = dual_stack
        self.targeted = targeted
        self.changed = threading.Condition()
        self.hold_time = 0xFFFF

    def hello(self, *extra):
        parameters = wire.tlv(0x0400, f"{self.hold_time:04x}", "c000" if self.targeted else "0000")
        tlvs = [parameters, wire.tlv(0x0401, wire.packed(self.address))]
        tlvs += [wire.tlv(0x8701, "40000000")] * self.dual_stack
        self.send_hello(wire.pdu(self.id, wire.message(wire.HELLO, *tlvs, *extra)))

    def init(self, *capabilities, max_pdu=0, keepalive=180):
        session = struct.pack("!HHBBH4sH", 1, keepalive, 0, 0, max_pdu, wire.packed(self.router.id), 0)
        return wire.message(wire.INIT, wire.tlv(0x0500, session), *capabilities)

    def open(self):
        """Makes the TCP connection, and no more."""
        self.close()
        self.inbox, self.labels, self.history, self.unanswered = [], {}, [], []
        self.releases = self.reading = True
        self.unread, self.pdus = b"", 0
        self.closed = self.operational = False

        def adjacent():
            self.hello()
            found = self.router.show("mpls ldp discovery").get("adjacencies", [])
            return any(entry["neighborId"] == self.id for entry in found)

        wait.until(adjacent, f"an adjacency with {self.id}", 20)
        wait.until(lambda: self.id not in self.router.sessions(), "the old session to end", 20)
        self.dial()

    def connect(self, *capabilities, usual=USUAL_CAPABILITIES, **session):
        """Opens a new session, sends its addresses, and empties the inbox."""
        self.open()
        self.send(self.init(*usual, *capabilities, **session))
        self.router_init = self.expect(wire.INIT)
        self.send(wire.message(wire.KEEPALIVE))
        self.operational = True
        self.send(wire.addresses(self.address, self.id))
        if self.dual_stack:
            self.send(wire.addresses(self.address6, self.host.id6))
        self.take()
        return self

    def send(self, *messages):
        """Sends them in one PDU."""
        self.send_raw(wire.pdu(self.id, *messages))

    def send_many(self, messages):
        messages = list(messages)
        self.send_raw(b"".join(
            wire.pdu(self.id, *messages[at:at + 30]) for at in range(0, len(messages), 30)
        ))

    def hear(self, chunk):
        """Takes more of the router's bytes, or with none the end of the connection."""
        data, at, answers = self.unread + chunk, 0, []
        with self.changed:
            while len(data) - at >= 4:
                end = at + 4 + struct.unpack_from("!H", data, at + 2)[0]
                if end > len(data):
                    break
                self.pdus += 1
                self._read_pdu(data[at + 10:end], self.pdus, answers)
                at = end
            self.unread = data[at:]
            self.closed = not chunk
            # Under the lock, so that no test can send between a Withdraw and its Release.
            if answers and self.releases:
                self.send_many(answers)
            else:
                self.unanswered += answers
            self.changed.notify_all()

    def answer_late(self):
        """Returns whether there was anything to answer."""
        with self.changed:
            answers, self.unanswered = self.unanswered, []
            self.send_many(answers)
        return bool(answers)

    def _read_pdu(self, data, number, answers):
        at = 0
        while at < len(data):
            kind, length, id = struct.unpack_from("!HHI", data, at)
            message = wire.Message(kind, id, data[at + 8:at + 4 + length], number)
            at += 4 + length
            if kind != wire.KEEPALIVE:
                self._track(message, answers)
                self.inbox.append(message)
                self.history.append(message)

    def _track(self, message, answers):
        if message.kind == wire.MAPPING:
            key, label = message.key, message.label
            old = self.labels.get(key, label)
            self.labels[key] = label
            if old != label and key != wire.CR_FEC[4:]:
                answers.append(message.release(old))
        elif message.kind == wire.WITHDRAW:
            covered = list(self.labels) if message.key == b"\1" else [message.key]
            for key in covered:
                if message.label in (None, self.labels.get(key)):
                    self.labels.pop(key, None)
            answers.append(message.release(message.label))

    def expect(self, kind, timeout=10, **fields):
        """Takes the first message of this kind with these attributes out of the inbox."""
        deadline = wait.clock.monotonic() + timeout * wait.PATIENCE
        seen = 0
        with self.changed:
            while True:
                for at in range(seen, len(self.inbox)):
                    message = self.inbox[at]
                    if message.kind == kind and all(
                        getattr(message, name) == value for name, value in fields.items()
                    ):
                        return self.inbox.pop(at)
                seen = len(self.inbox)
                assert not self.closed and self.pause(deadline - wait.clock.monotonic()), (
                    f"no {kind:04x} with {fields}; closed: {self.closed}; inbox: {self.inbox[-20:]}"
                )

    def sync(self, timeout=10):
        """Returns when the router has dealt with all that was sent, and we have its answers."""
        self.send(wire.withdraw(MARKER))
        self.expect(wire.RELEASE, timeout, key=MARKER)

    def take(self):
        """Empties the inbox, once all answers are in it."""
        self.sync()
        with self.changed:
            taken, self.inbox = self.inbox, []
        return taken

    def exchange(self, *messages):
        """Sends one PDU, and returns all that it draws as (type, body)."""
        self.take()
        self.send(*messages)
        return [(message.kind, message.body) for message in self.take()]

    def statuses(self, *messages):
        """Sends one PDU, and returns the codes of the Notifications that it draws."""
        self.take()
        self.send(*messages)
        return [m.status for m in self.take() if m.kind == wire.NOTIFICATION]

    def expect_close(self, code):
        """Waits for a Notification with this code, and for the end of the session."""
        notification = self.expect(wire.NOTIFICATION, status=code)
        wait.until(lambda: self.closed, "the session to end", 10)
        return notification

    def label_for(self, key, timeout=10):
        return wait.until(lambda: [self.labels[key]] if key in self.labels else None,
                          f"{self.id} to get a label for {key}", timeout)[0]

    def wait_gone(self, key):
        """A mapping that is still on its way does not count as gone."""
        self.sync()
        wait.until(lambda: key not in self.labels, f"{key} to be withdrawn from {self.id}", 10)
