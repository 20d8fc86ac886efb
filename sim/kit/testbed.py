# SPDX-License-Identifier: GPL-2.0-or-later
"""One simulated router among scripted peers. The peers are used as those of the topotests are."""

import contextlib

from topotests.kit import wait, wire
from topotests.kit.speaker import Speaker

from .network import Network, Node
from .router import Router

KEEPALIVE_MS = 30000


class Host(Node):
    """It gives its speaker what arrives, and keeps the session alive."""

    speaker = None

    def hear_hello(self, source, port, pdu):
        pass

    def accept(self, end, source):
        return False

    def receive(self, end, data):
        self.speaker.hear(data)

    def hung_up(self, end):
        end.close()
        self.speaker.hear(b"")

    def tick(self):
        self.deadline = self.network.now + KEEPALIVE_MS
        self.speaker.hello()
        if self.speaker.operational:
            self.speaker.send(wire.message(wire.KEEPALIVE))


class Peer(Speaker):
    def __init__(self, host, dual_stack=True, targeted=False):
        super().__init__(host, dual_stack, targeted)
        self.network, self.end = host.network, None
        host.speaker = self

    def send_hello(self, data):
        self.network.send_hello(self.host, self.address, data, None if self.targeted else self.port, self.router.id)

    def dial(self):
        self.end = self.network.dial(self.host, self.address, self.router.id)
        self.host.deadline = self.network.now + KEEPALIVE_MS

    def close(self):
        if self.end:
            self.end.close()
            self.end = self.host.deadline = None

    def send_raw(self, data):
        self.end.send(data)

    def pause(self, seconds):
        heard, end = self.pdus, self.network.now + seconds * 1000
        self.network.settle()
        while self.pdus == heard and not self.closed and self.network.now < end:
            self.network.sleep(0.05)
        return self.pdus != heard or self.closed


def ldp_config(router, links, hello=5, hold=45, ipv6=False):
    """Has LDP on the links to these nodes."""
    lines = ["mpls ldp", f"router-id {router.id}"]
    for kind in ("hello", "targeted-hello"):
        lines += [f"discovery {kind} interval {hello}", f"discovery {kind} holdtime {hold}"]
    lines += ["dual-stack transport-connection prefer ipv4"] * ipv6
    families = [("ipv4", router.id), ("ipv6", router.id6)][:1 + ipv6]
    for family, address in families:
        lines += [f"address-family {family}", f"discovery transport-address {address}"]
        lines += [f"session holdtime {max(hold, 180)}", "exit-address-family"]
    for family, _ in families:
        lines += [f"address-family {family}", *(f"interface to-{name}\nexit" for name in links), "exit-address-family"]
    return "\n".join([*lines, "exit", ""])


@contextlib.contextmanager
def running(network):
    """Starts its routers and gives its clock to the waits. If all has gone well, each must stop with no leak."""
    routers = [node for node in network.nodes.values() if isinstance(node, Router)]
    before, wait.clock = wait.clock, network
    try:
        for router in routers:
            router.start()
        yield network
        for router in routers:
            if router.socket:
                router.stop()
    finally:
        wait.clock = before
        for router in routers:
            router.discard()


@contextlib.contextmanager
def testbed(config="", peers="abc", targeted="", devices=()):
    """
    Gives (router, peers). The router is 10.0.0.1. The first peer is 10.0.0.2,
    at 10.1.1.2, the second is 10.0.0.3, at 10.1.2.3, and so on.
    """
    network = Network(ipv6=True)
    router = Router(network, "r")
    for name in peers:
        Host(network, name)
        network.link("r", name)
    for name in devices:
        router.zebra.add_device(name)
    router.config = ldp_config(router, [name for name in peers if name not in targeted], ipv6=True) + config
    with running(network):
        network.settle()
        yield router, [Peer(network.nodes[name], targeted=name in targeted) for name in peers]


testbed.__test__ = False
