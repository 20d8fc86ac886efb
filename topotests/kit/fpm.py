# SPDX-License-Identifier: GPL-2.0-or-later
"""Listens to zebra's module dplane_fpm_nl."""

import socket
import struct

from . import wait

RTM_NEWROUTE, RTA_DST = 24, 1


def _attributes(data):
    while data:
        length, kind = struct.unpack_from("HH", data)
        yield kind, data[4:length]
        data = data[(length + 3) & ~3:]


def routes(router, addresses):
    """What a new listener is told of these host routes"""
    found = {}
    with router.socket(socket.AF_INET, socket.SOCK_STREAM) as listener:
        listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        listener.bind(("127.0.0.1", 2620))
        listener.listen()
        listener.settimeout(20 * wait.PATIENCE)
        router.configure("no fpm use-next-hop-groups", "fpm address 127.0.0.1")
        with listener.accept()[0] as connection, connection.makefile("rb") as stream:
            connection.settimeout(20 * wait.PATIENCE)
            while not found.keys() >= set(addresses):
                data = stream.read(struct.unpack("!2xH", stream.read(4))[0] - 4)
                while data:
                    length, kind = struct.unpack_from("IH", data)
                    if kind == RTM_NEWROUTE and data[16] == socket.AF_INET:
                        attributes = dict(_attributes(data[28:length]))
                        found[socket.inet_ntoa(attributes[RTA_DST])] = data[16:28], attributes
                    data = data[(length + 3) & ~3:]
        router.configure("no fpm address")
    return {("fpm", address): found[address] for address in addresses}
