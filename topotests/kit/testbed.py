# SPDX-License-Identifier: GPL-2.0-or-later
"""One router among scripted peers, for protocol tests on any kernel."""

import contextlib

from .net import Net
from .peer import Peer


@contextlib.contextmanager
def testbed(name, config="", peers="abc", targeted="", daemons=("staticd", "ldpd"), **options):
    """
    Gives (router, peers). The router is 10.0.0.1. The first peer is 10.0.0.2,
    at 10.1.1.2, the second is 10.0.0.3, at 10.1.2.3, and so on.
    """
    net = Net(name, ipv6=True, forwarding=False)
    router = net.router("r", config, daemons=daemons, **options)
    for host in peers:
        net.host(host)
        net.link("r", host, ldp=host not in targeted)

    with net, contextlib.ExitStack() as stack:
        speakers = [Peer(net.nodes[host], targeted=host in targeted) for host in peers]
        for peer in speakers:
            stack.callback(peer.stop)
        yield router, speakers


testbed.__test__ = False
