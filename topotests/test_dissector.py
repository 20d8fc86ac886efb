# SPDX-License-Identifier: GPL-2.0-or-later
"""The Wireshark dissector, on messages made to order. The demos try it on real sessions."""

import struct

from .kit import dissect, pw, wire


def capture(folder, *messages):
    pdu = wire.pdu("10.0.0.2", *messages)
    tcp = struct.pack("!HHIIHHI", 40000, 646, 1, 1, 0x5018, 65535, 0) + pdu
    packet = struct.pack("!HHIBBH", 0x4500, 20 + len(tcp), 0, 255, 6, 0) + bytes([10, 0, 0, 2, 10, 0, 0, 1]) + tcp
    header = struct.pack("<IHHQII", 0xA1B2C3D4, 2, 4, 0, 65535, 101) + struct.pack("<QII", 0, len(packet), len(packet))
    (folder / "ldp.pcap").write_bytes(header + packet)
    return folder / "ldp.pcap"


def test_each_code_point(tmp_path):
    path = capture(
        tmp_path,
        wire.message(wire.CAPABILITY, wire.AII_CAPABILITY, wire.LM_CAPABILITY, wire.EXTERNAL_CAPABILITY),
        wire.mapping("203.0.113.1/32", 100, "192.0.2.7"),
        wire.withdraw("203.0.113.1/32", 100, "2001:db8::7"),
        wire.message(wire.MAPPING, wire.tlv(wire.FEC, "c0 0001 04 c0000209"), wire.label(101),
                     wire.tlv(wire.NEXT_NEXTHOP, "f0465252 000003e8 0a000005")),
        pw.addresses("65000:192.0.2.1/64", "65000:192.0.2.2:7/96"),
        wire.message(wire.NOTIFICATION, wire.status(wire.FORWARD | 0x3F000004)),
        wire.message(wire.REQUEST, wire.tlv(wire.FEC, "04"), wire.tlv(0xFF07, "f0465252 00000007")),
    )
    fields = "capability", "resolution_nexthop", "lm_address", "next_nexthop.label", "next_nexthop.router", "aii", "status"
    assert dissect.values(path, "path_identifier") == [{"7"}]
    assert dissect.values(path, *fields) == [
        {"AII", "LM-Address", "Resolution Nexthop"}, {"192.0.2.7", "2001:db8::7"}, {"192.0.2.9"}, {"1000"}, {"10.0.0.5"},
        {"65000:192.0.2.1/64", "65000:192.0.2.2:7/96"}, {"Label Value Not Available"},
    ]


def test_truncated_values_raise_no_error(tmp_path):
    short = [wire.tlv(wire.RESOLUTION_NEXTHOP, "f0465252 0001"), wire.tlv(wire.FEC, "c0 0001 10 00")]
    short += [wire.tlv(wire.ADDRESS_LIST, "fffe 60 00")]
    path = capture(tmp_path, wire.message(wire.MAPPING, *short))
    assert dissect.values(path, "resolution_nexthop", "lm_address", "aii") == [set()] * 3
