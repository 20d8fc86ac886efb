# SPDX-License-Identifier: GPL-2.0-or-later
"""A neighbor that has a password gets a session only by a signed connection, and always by one."""

import contextlib
import socket
import struct

import pytest

from .kit import wait, wire
from .kit.peer import PORT
from .kit.testbed import testbed

pytestmark = [pytest.mark.ldpd]

TCP_MD5SIG, SECRET = 14, b"secret"


@pytest.fixture
def bed(request):
    with testbed(f"{__name__}_{request.node.name[5:20]}", targeted="a") as (router, peers):
        router.configure("mpls ldp", f"neighbor {peers[0].id} password {SECRET.decode()}",
                         "address-family ipv4", "discovery targeted-hello accept")
        yield router, peers[0]


def dial(peer, address, key=b""):
    """A connection, or None"""
    tcp = peer.host.socket(socket.AF_INET, socket.SOCK_STREAM)
    if key:
        signature = struct.pack("H2x4s122xH4x80s", socket.AF_INET, wire.packed(address), len(key), key)
        tcp.setsockopt(socket.IPPROTO_TCP, TCP_MD5SIG, signature)
    tcp.settimeout(2 * wait.PATIENCE)
    tcp.bind((peer.address, 0))
    return None if tcp.connect_ex((address, PORT)) else tcp


def is_answered(peer, tcp):
    """Whether the router answers an Initialization on it"""
    if tcp:
        with tcp, contextlib.suppress(OSError):
            tcp.sendall(wire.pdu(peer.id, peer.init()))
            return tcp.recv(12)[10:] == struct.pack("!H", wire.INIT)
    return False


def greet(peer):
    def adjacent():
        peer.hello()
        return peer.router.show("mpls ldp discovery").get("adjacencies")

    wait.until(adjacent, "the adjacency")


@pytest.mark.stock_fails
def test_a_connection_ahead_of_the_first_hello(bed):
    r, peer = bed
    early = wait.until(lambda: dial(peer, r.id), "the connection")
    greet(peer)
    assert not is_answered(peer, early)
    wait.until(lambda: is_answered(peer, dial(peer, r.id, SECRET)), "a signed session")


def test_a_new_transport_address(bed):
    r, peer = bed
    greet(peer)
    address = peer.port.far.address
    r.configure("mpls ldp", "address-family ipv4", f"discovery transport-address {address}")
    wait.until(lambda: f"{address}:{PORT}" in r.run("ss -ltn"), "the new socket")
    greet(peer)
    assert not is_answered(peer, dial(peer, address))
    wait.until(lambda: is_answered(peer, dial(peer, address, SECRET)), "a signed session", 15)


@pytest.mark.stock_fails
def test_more_keys_than_the_kernel_takes(bed):
    r, peer = bed
    r.sysctl("net.core.optmem_max", 64)
    greet(peer)
    assert not is_answered(peer, dial(peer, r.id))
    assert r.log().count("optmem_max") == 1
    r.sysctl("net.core.optmem_max", 131072)
    wait.until(lambda: peer.hello() or is_answered(peer, dial(peer, r.id, SECRET)), "a signed session", 60)
