# SPDX-License-Identifier: GPL-2.0-or-later
"""A scripted routing daemon. It speaks ZAPI to zebra, which for many routes is far faster than vtysh."""

import contextlib
import re
import socket
import struct
import threading
from pathlib import Path

from lib import topotest

from . import wire

FRR = Path(topotest.__file__).parents[3]
COMMANDS = re.findall(r"^\t(ZEBRA_\w+),", (FRR / "lib/zclient.h").read_text().split("ZEBRA_INTERFACE_ADD,")[1], re.M)
TYPES = re.findall(r"^ZEBRA_ROUTE_(\w+),", (FRR / "lib/route_types.txt").read_text(), re.M)
HAS_DISTANCE = 0x02
HAS_METRIC = 0x04
HAS_NEXTHOPS, HAS_LABELS, UNICAST, IPV4_GATEWAY, IPV6_GATEWAY = 0x01, 0x02, 1, 2, 4
FOR_ROUTE, LDP_LSP = 0x01, 2
RECURSIVE, IBGP = 0x01, 0x04


def _message(command, body, vrf=0):
    return struct.pack("!HBBIH", 10 + len(body), 254, 6, vrf, 1 + COMMANDS.index(command)) + body


def _nexthops(gateway, label, ifindex=0):
    kind = (IPV6_GATEWAY if ":" in gateway else IPV4_GATEWAY) + bool(ifindex)
    nexthop = struct.pack("!HIBB", 1, 0, kind, HAS_LABELS * bool(label)) + wire.packed(gateway) + ifindex.to_bytes(4, "big")
    return nexthop + (struct.pack("=BBI", 1, 0, label) if label else b"")


def host_route(number):
    return socket.inet_ntoa(struct.pack("!I", 0xAC100000 + number))


class Daemon:
    """Its routes are host routes, and go with it at the end of a "with" block."""

    def __init__(self, router, protocol="ISIS"):
        self.kind = TYPES.index(protocol)
        self.socket = socket.socket(socket.AF_UNIX)
        self.socket.connect(str(router.path("/run/frr/zserv.api")))
        self.socket.sendall(_message("ZEBRA_HELLO", struct.pack("!BHIB", self.kind, 0, 0, 0)))
        threading.Thread(target=self._discard, daemon=True).start()

    def __enter__(self):
        return self

    def __exit__(self, *exception):
        with contextlib.suppress(OSError):
            self.socket.shutdown(socket.SHUT_RDWR)

    def _discard(self):
        with self.socket, contextlib.suppress(OSError):
            while self.socket.recv(1 << 16):
                pass

    def _send(self, command, addresses, flags, tail, recursive=False):
        family, size = (socket.AF_INET6, 16) if ":" in addresses[0] else (socket.AF_INET, 4)
        head = struct.pack("!BHIIBBB", self.kind, 0, recursive, flags, UNICAST, family, 8 * size)
        start = _message(command, head + bytes(size) + tail)[: 10 + len(head)]
        self.socket.sendall(b"".join(start + socket.inet_pton(family, address) + tail for address in addresses))

    def add(self, addresses, gateway, label=None, distance=0, ifindex=0, recursive=False, metric=0):
        flags = HAS_NEXTHOPS | HAS_DISTANCE * bool(distance) | HAS_METRIC * bool(metric)
        tail = _nexthops(gateway, label, ifindex) + bytes([distance]) * bool(distance) + struct.pack("!I", metric) * bool(metric)
        self._send("ZEBRA_ROUTE_ADD", addresses, flags, tail, recursive)

    def add_vpn(self, vrf, address, gateway, label):
        """As bgpd does for another PE's IPv4 route. The VRF is given by its interface's index."""
        head = struct.pack("!BHIIBBB", self.kind, 0, RECURSIVE | IBGP, HAS_NEXTHOPS, UNICAST, socket.AF_INET, 32)
        self.socket.sendall(_message("ZEBRA_ROUTE_ADD", head + wire.packed(address) + _nexthops(gateway, label), vrf))

    def delete(self, addresses):
        self._send("ZEBRA_ROUTE_DELETE", addresses, 0, b"")

    def send_extension(self, *bodies):
        self.socket.sendall(b"".join(_message("ZEBRA_LDP_EXTENSION", body) for body in bodies))

    def ask_for_labels(self, count, base=0):
        self.socket.sendall(_message("ZEBRA_GET_LABEL_CHUNK", struct.pack("!BHBII", self.kind, 0, 0, count, base)))

    def add_label(self, own, gateway, ifindex, label, address, owner=None):
        """As ldpd does, for the LSP and for the route to an IPv4 address that this daemon or the owner has."""
        route = struct.pack("!HB4sBH", socket.AF_INET, 32, wire.packed(address), (owner or self).kind, 0)
        body = struct.pack("!BBI", FOR_ROUTE, LDP_LSP, own) + route + _nexthops(gateway, label, ifindex)
        self.socket.sendall(_message("ZEBRA_MPLS_LABELS_ADD", body))

    def delete_label(self, own):
        self.socket.sendall(_message("ZEBRA_MPLS_LABELS_DELETE", struct.pack("!BBIH", 0, LDP_LSP, own, 0)))
