#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-or-later
"""Prints each YANG notification of this router as a line of JSON. It is a front-end client of mgmtd."""

import argparse
import json
import socket
import struct
import sys
from collections.abc import Iterator
from typing import Any

NATIVE_MARKER = 0x23232301
NOTIFY, SESSION_REQUEST = 4, 10
HEADER = struct.Struct("=IIHHIQQ")


class Session:
    def __init__(self, path: str, timeout: float | None = None) -> None:
        self.socket = socket.socket(socket.AF_UNIX)
        self.socket.settimeout(timeout)
        self.socket.connect(path)
        body = bytes(8) + b"ldp-notifications\0"
        self.socket.sendall(HEADER.pack(NATIVE_MARKER, HEADER.size + len(body), SESSION_REQUEST, 0, 0, 0, 1) + body)
        self._receive()

    def _read(self, size: int) -> bytes:
        data = b""
        while len(data) < size:
            chunk = self.socket.recv(size - len(data))
            if not chunk:
                raise ConnectionError("mgmtd has closed the connection")
            data += chunk
        return data

    def _receive(self) -> tuple[int, bytes]:
        _, length, code, _, split, _, _ = HEADER.unpack(self._read(HEADER.size))
        return code, self._read(length - HEADER.size)[8 + split:]

    def notifications(self) -> Iterator[dict[str, Any]]:
        while True:
            code, data = self._receive()
            if code == NOTIFY:
                yield json.loads(data.rstrip(b"\0"))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--socket", default="/run/frr/mgmtd_fe.sock", help="mgmtd's socket, by default %(default)s")
    path = parser.parse_args().socket
    try:
        session = Session(path)
        print(f"ldp-notifications: listening to {path}", file=sys.stderr, flush=True)
        for notification in session.notifications():
            print(json.dumps(notification), flush=True)
    except OSError as error:
        sys.exit(f"ldp-notifications: {path}: {error.strerror or error}")
    except KeyboardInterrupt:
        pass


if __name__ == "__main__":
    main()
