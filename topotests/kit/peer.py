# SPDX-License-Identifier: GPL-2.0-or-later
"""A scripted LDP speaker that runs in the test's process, with sockets in a host's namespace."""

import contextlib
import select
import socket
import threading
import time

from . import wire
from .speaker import Speaker

PORT = 646


class Peer(Speaker):
    def __init__(self, host, dual_stack=True, targeted=False):
        super().__init__(host, dual_stack, targeted)
        self.tcp = self.thread = None
        self.sending = threading.Lock()
        self.udp = self.hello_socket(self.address)

    def hello_socket(self, address):
        udp = self.host.socket(socket.AF_INET, socket.SOCK_DGRAM)
        udp.bind((address, PORT))
        udp.setsockopt(socket.IPPROTO_IP, socket.IP_MULTICAST_IF, wire.packed(address))
        return udp

    def send_hello(self, data):
        with contextlib.suppress(OSError):
            self.udp.sendto(data, (self.router.id if self.targeted else "224.0.0.2", PORT))

    def dial(self):
        self.tcp = self.host.socket(socket.AF_INET, socket.SOCK_STREAM)
        self.tcp.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self.tcp.bind((self.address, 0))
        self.tcp.connect((self.router.id, PORT))
        self.thread = threading.Thread(target=self._serve, args=(self.tcp,), daemon=True)
        self.thread.start()

    def close(self):
        if self.tcp:
            with contextlib.suppress(OSError):
                self.tcp.shutdown(socket.SHUT_RDWR)
            self.reading = True
            self.thread.join()
            self.tcp.close()
            self.tcp = None

    def send_raw(self, data):
        with self.sending, contextlib.suppress(BrokenPipeError, ConnectionResetError):
            self.tcp.sendall(data)

    def pause(self, seconds):
        """Waits for more to come, with the lock held. False if nothing has."""
        return self.changed.wait(seconds)

    def _serve(self, tcp):
        last_hello = 0
        while True:
            if time.monotonic() - last_hello > 1:
                last_hello = time.monotonic()
                self.hello()
                if self.operational and not self.sending.locked():
                    self.send(wire.message(wire.KEEPALIVE))
            if not select.select([tcp] * self.reading, [], [], 0.2)[0]:
                continue
            try:
                chunk = tcp.recv(1 << 18)
            except OSError:
                chunk = b""
            self.hear(chunk)
            if not chunk:
                return

    def stop(self):
        self.close()
        self.udp.close()
