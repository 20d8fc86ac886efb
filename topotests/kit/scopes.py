# SPDX-License-Identifier: GPL-2.0-or-later
"""Sessions and configuration that last for a part of a test."""

import contextlib


@contextlib.contextmanager
def connected(peers, *capabilities):
    """Has a new session with each peer for a while."""
    for peer in peers:
        peer.connect(*capabilities)
    yield
    for peer in peers:
        peer.close()


@contextlib.contextmanager
def configured(router, context, *lines):
    """Has these lines in the configuration for a while."""
    context = context.split("; ") if context else []
    router.configure(*context, *lines)
    try:
        yield
    finally:
        router.configure(*context, *(f"no {line}" for line in reversed(lines)))


def routed(router, prefix, *peers):
    """Has a static route through these peers for a while."""
    if ":" in prefix:
        lines = [f"ipv6 route {prefix} {peer.address6}" for peer in peers]
    else:
        lines = [f"ip route {prefix} {peer.address}" for peer in peers]
    return configured(router, "", *lines)
