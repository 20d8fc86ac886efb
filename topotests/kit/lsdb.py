# SPDX-License-Identifier: GPL-2.0-or-later
"""A link-state database, as an IGP sends it to lde."""

import functools
import ipaddress
import struct

LSDB = 16
SELF, ROUTER, NETWORK, LINK, ADDRESS, PREFIX, PORT, TE_METRIC, DELAY, GROUPS, UNRESERVED = range(11)
OSPF = 7 << 16
RECORDS_A_PART = 80


@functools.cache
def coded(prefix):
    interface = prefix and ipaddress.ip_interface(prefix)
    return bytes([len(interface.packed), *interface.packed, interface.network.prefixlen]) if prefix else b"\0"


def record(kind, node, far=0, metric=0, prefix=None, area=0):
    return struct.pack("!BQQII", kind, node, far, metric, area) + coded(prefix)


def messages(records, source=OSPF):
    for at in range(0, len(records), RECORDS_A_PART):
        part, last = records[at:at + RECORDS_A_PART], at + RECORDS_A_PART >= len(records)
        yield b"".join([struct.pack("!HH", LSDB, len(part)), *part, struct.pack("!I??", source, not at, last)])
