# SPDX-License-Identifier: GPL-2.0-or-later
"""A routing daemon for benchmarks: it gives zebra routes by ZAPI, far faster than vtysh could."""

import re
import socket
import struct
import threading
from pathlib import Path

from lib import topotest

from ..kit import wire

FRR = Path(topotest.__file__).parents[3]
COMMANDS = re.findall(r"^\t(ZEBRA_\w+),", (FRR / "lib/zclient.h").read_text().split("ZEBRA_INTERFACE_ADD,")[1], re.M)
TYPES = re.findall(r"^ZEBRA_ROUTE_(\w+),", (FRR / "lib/route_types.txt").read_text(), re.M)
HAS_NEXTHOPS, UNICAST, IPV4_GATEWAY = 0x01, 1, 2


def _message(command, body):
    return struct.pack("!HBBIH", 10 + len(body), 254, 6, 0, 1 + COMMANDS.index(command)) + body


def host_route(number):
    return socket.inet_ntoa(struct.pack("!I", 0xAC100000 + number))


class Daemon:
    def __init__(self, router):
        self.kind = TYPES.index("ISIS")
        self.socket = socket.socket(socket.AF_UNIX)
        self.socket.connect(str(router.path("/run/frr/zserv.api")))
        self.socket.sendall(_message("ZEBRA_HELLO", struct.pack("!BHIB", self.kind, 0, 0, 0)))
        threading.Thread(target=self._discard, daemon=True).start()

    def _discard(self):
        while self.socket.recv(1 << 16):
            pass

    def _send(self, command, addresses, flags, tail):
        head = struct.pack("!BHIIBBB", self.kind, 0, 0, flags, UNICAST, socket.AF_INET, 32)
        start = _message(command, head + bytes(4) + tail)[: 10 + len(head)]
        self.socket.sendall(b"".join(start + socket.inet_aton(address) + tail for address in addresses))

    def add(self, addresses, gateway):
        nexthop = struct.pack("!HIBB4sI", 1, 0, IPV4_GATEWAY, 0, wire.packed(gateway), 0)
        self._send("ZEBRA_ROUTE_ADD", addresses, HAS_NEXTHOPS, nexthop)

    def delete(self, addresses):
        self._send("ZEBRA_ROUTE_DELETE", addresses, 0, b"")
