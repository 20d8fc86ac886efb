# SPDX-License-Identifier: GPL-2.0-or-later
"""
Two PEs that several customers share, with every kind of service. Customer NAME has the port NAME on each PE,
whose other ends are NAME1 and NAME2 on the host "ce". That host has no addresses, and only sends and reads frames.

    pe1 - p - pe2
     `---------'
"""

import contextlib
import os
import select
import socket
import struct

from ..kit import packets, wait, wire
from ..kit.config import explicit_path, extensions
from ..kit.net import Net
from .figure_aii import FAR, NEAR, targeted

WIRES, LANS, LSPS = ("wirea", "wireb"), ("lana", "lanb"), ("lspa", "lspb")
# An LSP that ends at pe2 itself, a site in a VRF, and an untrusted neighbor
INWARD, VPN, OUTSIDER = "lspc", "vpn", "out"
CUSTOMERS = (*WIRES, *LANS, *LSPS, INWARD, VPN, OUTSIDER)
SINK, SO_RCVBUFFORCE = 9999, 33
BROADCAST, LINK_ONLY, SENDER = (bytes.fromhex(mac) for mac in ("ffffffffffff", "0180c200000e", "02000000ce00"))
COMMON = ("domain-wide-labels", "range 20000 29999", "derive 10.0.0.0/24 base 20000", "exit", "cr-ldp", "exit")
L3VPN = """
router bgp 65000
 bgp router-id {me.id}
 neighbor {far.id} remote-as 65000
 neighbor {far.id} update-source lo
 neighbor {far.id} timers connect 1
 address-family ipv4 vpn
  neighbor {far.id} activate
 exit-address-family
exit
router bgp 65000 vrf red
 bgp router-id {me.id}
 address-family ipv4 unicast
  redistribute connected
  label vpn export auto
  rd vpn export 65000:{me.number}
  rt vpn both 65000:1
  export vpn
  import vpn
 exit-address-family
exit
"""


def address(name, pe, host):
    return f"172.{16 + pe.number}.{CUSTOMERS.index(name)}.{host}"


def origin(name):
    return 50000 + CUSTOMERS.index(name)


def checksum(data):
    return struct.pack("!H", -sum(struct.unpack(f"!{len(data) // 2}H", data)) % 0xFFFF)


def udp(source, target, token):
    header = struct.pack("!BBHIBB2x4s4s", 0x45, 0, 28 + len(token), 0, 64, 17, wire.packed(source), wire.packed(target))
    return header[:10] + checksum(header) + header[12:] + struct.pack("!HHHH", 9, SINK, 8 + len(token), 0) + token


def arp(source, target):
    return bytes.fromhex("0806 0001 0800 0604 0001") + SENDER + wire.packed(source) + bytes(6) + wire.packed(target)


def advertisement():
    ends, body = wire.packed("fe80::ce") + wire.packed("ff02::1"), bytes.fromhex("86000000 4000 0708") + bytes(8)
    body = body[:2] + checksum(ends + struct.pack("!II", len(body), 58) + body) + body[4:]
    return b"\x86\xdd" + struct.pack("!IHBB", 6 << 28, len(body), 58, 255) + ends + body


def stack(*labels):
    return b"\x88\x47" + b"".join(struct.pack("!I", label << 12 | (at == len(labels)) << 8 | 64)
                                  for at, label in enumerate(labels, 1))


class SharedPes(Net):
    def __init__(self, name):
        super().__init__(name)
        for router in ("pe1", "pe2"):
            self.router(router, daemons=("ospfd", "ldpd", "bgpd"))
        self.router("p", extensions(*COMMON))
        self.chain("pe1", "p", "pe2")
        self.link("pe1", "pe2", cost=50)
        self.host("ce")
        self.pes, self.stack = (self.pe1, self.pe2), contextlib.ExitStack()
        for pe, far in (self.pes, self.pes[::-1]):
            pe.config = targeted(far) + L3VPN.format(me=pe, far=far) + extensions(
                *COMMON, "protect neighbor any", "bypass auto", "revert-delay 500", "exit",
                "pseudowire-routing", "l2vpn-data-plane", f"route {FAR if pe is self.pe1 else NEAR}/64 via {far.id}", "exit",
                f"neighbor {address(OUTSIDER, pe, 2)} untrusted",
            ) + "".join("\n".join(self.service(name, pe)) + "\n" for name in (*WIRES, *LANS, *LSPS, INWARD))

    def service(self, name, pe):
        far, number = self.pes[pe is self.pe1], CUSTOMERS.index(name)
        if name in WIRES:
            local, remote = (NEAR, FAR)[::1 if pe is self.pe1 else -1]
            return ["ldp-extensions", "pseudowire-routing", f"pseudowire {name}", f"local-aii {local}:{number + 1}",
                    f"remote-aii {remote}:{number + 1}", f"interface {name}", "exit", "exit", "exit"]
        if name in LANS:
            return [f"l2vpn {name} type vpls", f"bridge br{name}", f"member interface {name}", f"member pseudowire m{name}",
                    f"neighbor lsr-id {far.id}", f"pw-id {number}", "exit", "exit"]
        ends = [address(name, far, 1)] * (name != INWARD)
        return ["ldp-extensions", *explicit_path(name, f"{far.id} loose", *ends), "cr-ldp",
                *[f"terminate interface {name} next-hop {address(name, pe, 2)} labels 1000 1999"] * len(ends),
                f"lsp {name}", f"path {name}", f"origin interface {name} label {origin(name)}", *["exit-label 1000"] * len(ends),
                "exit", "exit", "exit"]

    @staticmethod
    def removal(name):
        if name in LANS:
            return [f"no l2vpn {name} type vpls"]
        return ["ldp-extensions",
                *(["pseudowire-routing", f"no pseudowire {name}"] if name in WIRES else ["cr-ldp", f"no lsp {name}"])]

    def before_routers(self):
        """Every port would take labels and router advertisements, as on a host where those are the defaults."""
        self.ce.sysctl("net.ipv6.conf.default.disable_ipv6", 1)
        for pe in self.pes:
            pe.sysctl("net.ipv6.conf.default.accept_ra", 2)
            lines = ["link add red up type vrf table 10"]
            lines += [f"link add {name} up type veth peer name {name}{pe.number} netns {self.ce.gear.net.pid}"
                      for name in CUSTOMERS]
            for name in LANS:
                lines += [f"link add br{name} up type bridge", f"link set {name} master br{name}",
                          f"link add m{name} up master br{name} type dummy"]
            lines += [f"link set {VPN} master red"]
            for name in (*LSPS, INWARD, VPN, OUTSIDER):
                lines += [f"address add {address(name, pe, 1)}/24 dev {name}"]
                lines += [f"neighbor add {address(name, pe, 2)} lladdr 02:00:00:00:ce:00 dev {name}"]
            pe.ip(*lines)
            for name in {*CUSTOMERS, *(f"br{name}" for name in LANS)} - {VPN}:
                pe.sysctl(f"net.mpls.conf.{name}.input", 1)
            self.ce.ip(*(f"link set {name}{pe.number} up" for name in CUSTOMERS))

    def __enter__(self):
        super().__enter__()
        self.tokens = {name: os.urandom(16) for name in CUSTOMERS}
        self.macs = {(pe, link["ifname"]): bytes.fromhex(link["address"].replace(":", "")) for pe in self.pes
                     for link in pe.ip_json("link") if link.get("link_type") == "ether"}
        self.sites = self.tap(self.ce)
        self.sinks = [self.stack.enter_context(router.socket(socket.AF_INET, socket.SOCK_DGRAM)) for router in self.routers]
        for sink in self.sinks:
            sink.bind(("", SINK))
        return self

    def __exit__(self, *exception):
        self.stack.close()
        super().__exit__(*exception)

    def tap(self, node):
        tap = self.stack.enter_context(node.socket(socket.AF_PACKET, socket.SOCK_RAW, socket.htons(packets.ETH_P_ALL)))
        tap.setsockopt(socket.SOL_SOCKET, SO_RCVBUFFORCE, 1 << 24)
        return tap

    # Frames

    def send(self, name, pe, payloads, to=None):
        """Each payload starts with its type."""
        to = to or self.macs[pe, f"br{name}" if name in LANS else name]
        for payload in payloads:
            self.sites.sendto(to + SENDER + payload, (f"{name}{pe.number}", 0))

    def arrivals(self, timeout=0):
        """The (customer, PE's number, frame) of each that has reached a site"""
        while select.select([self.sites], [], [], timeout)[0]:
            frame, (port, _, kind, *_) = self.sites.recvfrom(2048)
            if kind != socket.PACKET_OUTGOING and port != "lo":
                # A port that has been deleted since has no name.
                if port:
                    yield port[:-1], int(port[-1]), frame

    def sunk(self):
        """What has reached a router's own sockets"""
        return [sink.recv(2048) for sink in self.sinks for _ in iter(lambda: bool(select.select([sink], [], [], 0)[0]), False)]

    def carries(self, name, pe):
        far, token = self.pes[pe is self.pe1], os.urandom(16)
        packet = udp(address(name, pe, 2), far.id if name == INWARD else address(name, far, 2), token)
        self.send(name, pe, [(stack(origin(name)) if name in (*LSPS, INWARD) else b"\x08\0") + packet],
                  BROADCAST * (name in LANS))
        if name == INWARD:
            return select.select(self.sinks, [], [], 0.3)[0] and token in self.sunk()
        return any((site, number) == (name, far.number) and token in frame for site, number, frame in self.arrivals(0.3))

    def wait_services(self, timeout=120):
        for name in set(CUSTOMERS) - {OUTSIDER}:
            for pe in self.pes:
                wait.until(lambda: self.carries(name, pe), f"{name} to be carried from {pe}", timeout)

    def labels(self):
        return sorted({0, 2, *map(origin, CUSTOMERS), *(label for router in self.routers for label in router.kernel_labels())})

    def mischief(self, name, pe, labels):
        """Every label, alone, stacked and tagged, and then the provider's addresses"""
        token, source, far = self.tokens[name], address(name, pe, 2), self.pes[pe is self.pe1]
        targets = [router.id for router in self.routers] + [address(other, each, 2) for other in (*LSPS, VPN)
                                                            for each in self.pes]
        inners = [udp(source, far.id, token), udp(source, address(VPN, far, 2), token),
                  bytes(4) + BROADCAST + SENDER + b"\x88\xb5" + token]
        own = origin(name) if name in (*LSPS, INWARD) else 0
        for label in labels:
            for inner in inners if label != own or name != INWARD else ():
                yield stack(label) + inner
                yield stack(own, label) + inner
                yield b"\x81\0\0\0" * (1 + label % 3) + stack(label) + inner
        # A VRF and an untrusted neighbor's port are routed.
        if name not in (VPN, OUTSIDER):
            yield from (b"\x08\0" + udp(source, target, token) for target in targets)
            yield from (arp(source, router.id) for router in self.routers)
            yield advertisement()

    def leaks(self, labels, senders=CUSTOMERS):
        """Has the customers do their worst, and names what has got where it should not."""
        found, own = set(), {mac for (_, port), mac in self.macs.items()}
        list(self.arrivals())
        self.sunk()
        for name in senders:
            for pe in self.pes:
                payloads = list(self.mischief(name, pe, labels))
                self.send(name, pe, payloads)
                for to in (BROADCAST, LINK_ONLY):
                    self.send(name, pe, [each for each in payloads if each[:2] not in (b"\x88\x47", b"\x81\0")], to)
                for site, number, frame in self.arrivals(0.02):
                    found |= {f"{other} has reached {site}{number}"
                              for other, token in self.tokens.items() if other != site and token in frame}
                    if site in senders and frame[6:12] in own and (site in (*WIRES, *LANS)
                                                                   or frame[12:14] + frame[20:22] == b"\x08\6\0\2"):
                        found.add(f"the PE has sent {frame.hex()} to {site}{number}")
                found |= {f"{other} has reached a router" for data in self.sunk()
                          for other, token in self.tokens.items() if token in data}
        return sorted(found) + [f"{pe} has a customer's route"
                                for pe in self.pes if "fe80::ce" in pe.run("ip -6 route show proto ra")]
