# SPDX-License-Identifier: GPL-2.0-or-later
"""A scripted BGP speaker for the family l2vpn mspw."""

import contextlib
import socket
import struct
import threading

from . import pw, wait, wire

OPEN, UPDATE, NOTIFICATION, KEEPALIVE, REFRESH = range(1, 6)
# The kinds of ROUTE-REFRESH in RFC 7313
REQUEST, BEGIN, END = range(3)
FAMILY = "0019 06"
# ORIGIN, an empty AS_PATH, and LOCAL_PREF
USUAL = "400101 00  400200  400504 00000064"


def message(kind, *parts):
    body = wire.octets(*parts)
    return b"\xff" * 16 + struct.pack("!HB", 19 + len(body), kind) + body


def attribute(code, *parts):
    value = wire.octets(*parts)
    return struct.pack("!BBH", 0x90, code, len(value)) + value


def update(*attributes):
    value = wire.octets(*attributes)
    return message(UPDATE, struct.pack("!HH", 0, len(value)), value)


def nlri(prefix, rd=1):
    """With the distinguisher 65000:rd"""
    value = pw.prefix(prefix)
    return bytes([value[0] + 64]) + struct.pack("!HHI", 0, 65000, rd) + value[1:] if value[0] else value


def reach(next_hop, *routes):
    address = wire.packed(next_hop)
    return update(attribute(14, FAMILY, bytes([len(address)]), address, "00", *routes), USUAL)


def unreach(*routes):
    return update(attribute(15, FAMILY, *routes))


def refresh(kind, family=FAMILY):
    afi, safi = family.split()
    return message(REFRESH, afi, bytes([kind]), safi)


class Speaker:
    """An internal neighbor in AS 65000, on a host that is linked to the router "r". It has no hold time."""

    def __init__(self, host):
        self.host = host
        self.tcp = None
        self.inbox = []

    def connect(self, *capabilities):
        wait.until(lambda: self._open(capabilities), "a BGP session")

    def _open(self, others):
        self.close()
        self.inbox = []
        self.tcp = self.host.socket(socket.AF_INET, socket.SOCK_STREAM)
        reader = threading.Thread(target=self._read, args=(self.tcp, self.inbox), daemon=True)
        with contextlib.suppress(OSError):
            self.tcp.connect((self.host.ports["r"].far.address, 179))
            reader.start()
            capabilities = map(wire.octets, ("0104 0019 00 06", "4104 0000fde8", *others))
            options = b"".join(bytes([2, len(each)]) + each for each in capabilities)
            self.send(message(OPEN, "04 fde8 0000", wire.packed(self.host.id), bytes([len(options)]), options),
                      message(KEEPALIVE))
            wait.until(lambda: self.received(KEEPALIVE) or not reader.is_alive(), "an answer to the OPEN")
        return self.received(KEEPALIVE)

    @staticmethod
    def _read(tcp, inbox):
        with contextlib.suppress(OSError), tcp.makefile("rb") as stream:
            while header := stream.read(19):
                inbox.append(header + stream.read(int.from_bytes(header[16:18], "big") - 19))

    def send(self, *messages):
        self.tcp.sendall(b"".join(messages))

    def received(self, kind):
        return [whole for whole in self.inbox if whole[18] == kind]

    def close(self):
        if self.tcp:
            with contextlib.suppress(OSError):
                self.tcp.shutdown(socket.SHUT_RDWR)
            self.tcp.close()
        self.tcp = None
