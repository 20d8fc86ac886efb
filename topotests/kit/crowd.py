# SPDX-License-Identifier: GPL-2.0-or-later
"""Thousands of scripted T-PEs on one host, in one thread, around a router that is their S-PE."""

import contextlib
import ipaddress
import resource
import selectors
import socket
import struct
import threading
import time

from . import pw, wire
from .net import Net
from .peer import PORT
from .zapi import Daemon

NETWORK = ipaddress.ip_network("10.64.0.0/16")
# LDP would otherwise give each T-PE a label for every other's loopback.
CONFIG = """
    access-list own permit 10.0.0.1/32
    mpls ldp
     address-family ipv4
      discovery targeted-hello accept
      label local allocate for own
     exit-address-family
    exit
    ldp-extensions
     pseudowire-routing
      switching-point 65000:192.0.2.5
     exit
    exit
"""
HOLD_SECONDS, KEEPALIVE_SECONDS = 45, 180
HELLO_EVERY, KEEPALIVE_EVERY = HOLD_SECONDS // 3, KEEPALIVE_SECONDS // 3
# In each tick, a slice of the crowd does what is due.
TICKS_A_SECOND = 10
IP_PKTINFO, IMPLICIT_NULL = 8, 3


class Tpe:
    def __init__(self, number):
        self.id = str(NETWORK[number + 1])
        self.tcp = self.partner = None
        self.heard = self.operational = False
        self.unread, self.mappings = b"", 0

    def send(self, *messages):
        with contextlib.suppress(OSError):
            self.tcp.sendall(wire.pdu(self.id, *messages))

    def mapping(self, circuit):
        return pw.mapping(pw.element(f"65000:{self.id}:{circuit}", f"65000:{self.partner.id}:{circuit}"), 100 + circuit)


class Crowd:
    """Each T-PE connects when it has heard a Hello, and again after any end of its session."""

    def __init__(self, router, host, count):
        self.router, self.host = router, host
        self.tpes = [Tpe(number) for number in range(count)]
        self.by_id = {tpe.id: tpe for tpe in self.tpes}
        for one, other in zip(self.tpes[::2], self.tpes[1::2]):
            one.partner, other.partner = other, one
        # The sessions that have ended after they were operational
        self.losses = 0
        self.running = True
        self.selector = selectors.DefaultSelector()
        self.udp = host.socket(socket.AF_INET, socket.SOCK_DGRAM)
        self.udp.setsockopt(socket.IPPROTO_IP, IP_PKTINFO, 1)
        self.udp.bind(("", PORT))
        self.udp.setblocking(False)
        self.selector.register(self.udp, selectors.EVENT_READ)
        self.thread = threading.Thread(target=self._serve, daemon=True)

    def sessions(self):
        return sum(tpe.operational for tpe in self.tpes)

    def mappings(self):
        return sum(tpe.mappings for tpe in self.tpes)

    def signal(self, circuits):
        """One of each pair signals so many pseudowires, and the other answers."""
        for tpe in self.tpes[::2]:
            tpe.send(*map(tpe.mapping, range(1, circuits + 1)))

    def stop(self):
        self.running = False
        if self.thread.ident:
            self.thread.join()
        for key in list(self.selector.get_map().values()):
            key.fileobj.close()

    def _serve(self):
        tick, due = 0, time.monotonic()
        with self.host.inside():
            while self.running:
                for key, _ in self.selector.select(max(0, due - time.monotonic())):
                    self._read(key.data) if key.data else self._hear_hellos()
                if time.monotonic() >= due:
                    self._tick(tick)
                    tick, due = tick + 1, due + 1 / TICKS_A_SECOND

    def _tick(self, tick):
        def share(seconds):
            return self.tpes[tick % (seconds * TICKS_A_SECOND)::seconds * TICKS_A_SECOND]

        for tpe in share(HELLO_EVERY) + [tpe for tpe in share(3) if not tpe.tcp]:
            address = wire.packed(tpe.id)
            hello = wire.message(wire.HELLO, wire.tlv(0x0400, f"{HOLD_SECONDS:04x} c000"), wire.tlv(0x0401, address))
            source = socket.IPPROTO_IP, IP_PKTINFO, struct.pack("I4s4x", 0, address)
            with contextlib.suppress(OSError):
                self.udp.sendmsg([wire.pdu(tpe.id, hello)], [source], 0, (self.router.id, PORT))
            if tpe.heard and not tpe.tcp:
                self._dial(tpe)
        for tpe in share(KEEPALIVE_EVERY):
            if tpe.operational:
                tpe.send(wire.message(wire.KEEPALIVE))

    def _hear_hellos(self):
        with contextlib.suppress(BlockingIOError):
            while True:
                self.by_id[socket.inet_ntoa(self.udp.recvmsg(256, 64)[1][0][2][8:12])].heard = True

    def _dial(self, tpe):
        try:
            tpe.tcp = socket.create_connection((self.router.id, PORT), 10, (tpe.id, 0))
        except OSError:
            return
        self.selector.register(tpe.tcp, selectors.EVENT_READ, tpe)
        session = struct.pack("!HHBBH4sH", 1, KEEPALIVE_SECONDS, 0, 0, 0, wire.packed(self.router.id), 0)
        tpe.send(wire.message(wire.INIT, wire.tlv(0x0500, session), wire.AII_CAPABILITY))

    def _read(self, tpe):
        chunk = b""
        with contextlib.suppress(OSError):
            chunk = tpe.tcp.recv(65536)
        if not chunk:
            self.selector.unregister(tpe.tcp)
            tpe.tcp.close()
            self.losses += tpe.operational
            tpe.tcp, tpe.operational, tpe.unread, tpe.mappings = None, False, b"", 0
            return
        tpe.unread += chunk
        while len(tpe.unread) >= (end := 4 + int.from_bytes(tpe.unread[2:4], "big")):
            messages, tpe.unread = tpe.unread[10:end], tpe.unread[end:]
            while messages:
                kind, length = struct.unpack_from("!HH", messages)
                self._answer(tpe, kind, messages[8:4 + length])
                messages = messages[4 + length:]

    def _answer(self, tpe, kind, body):
        if kind == wire.INIT:
            tpe.send(wire.message(wire.KEEPALIVE))
        elif kind == wire.KEEPALIVE and not tpe.operational:
            tpe.send(wire.addresses(tpe.id), pw.addresses(f"65000:{tpe.id}/64"))
            tpe.operational = True
        elif kind == wire.MAPPING and body[4] == 0x81:
            tpe.mappings += 1
            if int(ipaddress.ip_address(tpe.id)) % 2 == 0:
                tpe.send(tpe.mapping(int.from_bytes(body[34:38], "big")))


@contextlib.contextmanager
def crowd(name, count):
    """The T-PEs are silent until their thread is started. ldpd has the file limits of FRR's systemd unit."""
    net = Net(name, forwarding=False)
    router = net.router("r", CONFIG, daemons=("ldpd",))
    host = net.host("crowd")
    net.link("r", "crowd", ldp=False)
    limits = resource.getrlimit(resource.RLIMIT_NOFILE)
    resource.setrlimit(resource.RLIMIT_NOFILE, (1024, max(16384, limits[1])))
    with net, contextlib.ExitStack() as stack:
        resource.setrlimit(resource.RLIMIT_NOFILE, (16384, max(16384, limits[1])))
        host.ip(f"route add local {NETWORK} dev lo")
        tpes = Crowd(router, host, count)
        stack.callback(tpes.stop)
        stack.enter_context(Daemon(router)).add(list(tpes.by_id), host.ports["r"].address, label=IMPLICIT_NULL)
        yield tpes
