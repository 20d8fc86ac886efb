# SPDX-License-Identifier: GPL-2.0-or-later
"""Hears a router's YANG notifications, as a front-end client of mgmtd."""

import json
import socket
import struct

from . import wait

NATIVE_MARKER = 0x23232301
NOTIFY, SESSION_REQUEST = 4, 10
HEADER = struct.Struct("=IIHHIQQ")


class Notifications:
    def __init__(self, router):
        self.socket = socket.socket(socket.AF_UNIX)
        self.socket.settimeout(30 * wait.PATIENCE)
        self.socket.connect(str(router.path("/run/frr/mgmtd_fe.sock")))
        body = bytes(8) + b"test\0"
        self.socket.sendall(HEADER.pack(NATIVE_MARKER, HEADER.size + len(body), SESSION_REQUEST, 0, 0, 0, 1) + body)
        self._receive()

    def __enter__(self):
        return self

    def __exit__(self, *exception):
        self.socket.close()

    def _read(self, size):
        data = b""
        while len(data) < size:
            chunk = self.socket.recv(size - len(data))
            assert chunk, "mgmtd closed the connection"
            data += chunk
        return data

    def _receive(self):
        _, length, code, _, split, _, _ = HEADER.unpack(self._read(HEADER.size))
        return code, self._read(length - HEADER.size)[8 + split:]

    def expect(self, name):
        """Returns the leaves of the next notification of this name."""
        while True:
            code, data = self._receive()
            leaves = json.loads(data.rstrip(b"\0")).get(f"frr-ldp-ext:{name}") if code == NOTIFY else None
            if leaves is not None:
                return leaves
