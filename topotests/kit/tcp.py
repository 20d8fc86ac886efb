# SPDX-License-Identifier: GPL-2.0-or-later
"""Sends a block of data by TCP, and reads the sender's statistics."""

import os
import socket
import struct
import threading
import time
from dataclasses import dataclass

# Offsets in struct tcp_info
TOTAL_RETRANS, SEGS_OUT = 100, 136


@dataclass
class Transfer:
    seconds: float
    segments: int
    retransmitted: int


def transfer(start, end, address, size):
    data, got = os.urandom(min(size, 1 << 20)), memoryview(bytearray(size))
    data = (data * (size // len(data) + 1))[:size]
    with end.socket() as server, start.socket() as client:
        server.bind((address, 0))
        server.listen()
        client.settimeout(120)
        client.connect(server.getsockname())
        sender = threading.Thread(target=client.sendall, args=(data,))
        with server.accept()[0] as accepted:
            accepted.setsockopt(socket.SOL_SOCKET, socket.SO_RCVTIMEO, struct.pack("ll", 120, 0))
            began = time.monotonic()
            sender.start()
            count = accepted.recv_into(got, size, socket.MSG_WAITALL)
            seconds = time.monotonic() - began
        sender.join()
        info = client.getsockopt(socket.IPPROTO_TCP, socket.TCP_INFO, 160)
    assert count == size and got == data
    return Transfer(seconds, *(struct.unpack_from("I", info, at)[0] for at in (SEGS_OUT, TOTAL_RETRANS)))
