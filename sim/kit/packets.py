# SPDX-License-Identifier: GPL-2.0-or-later
"""Follows a packet through the label tables of the simulator's routers, on every equal path."""

from .zebra import IMPLICIT_NULL, PW_DEVICE

EXPLICIT_NULL = 0


def fates(node, nexthops, beneath=(), hops=0):
    """
    Where a packet ends that leaves by these next hops: a set of (node, what). That is a circuit's
    name, the labels if no entry has them, or () if it has no label left.
    """
    assert hops < 20, f"a packet loops through {node}"
    found = set()
    for (gateway, index), labels in nexthops.items():
        stack = (*(label for label in labels if label != IMPLICIT_NULL), *beneath)
        if index == PW_DEVICE:
            circuits = [each for each in node.zebra.circuits.values() if (each.exit,) == stack and each.room]
            found |= {(node, port.name) for port in node.zebra.interfaces for each in circuits if port.index == each.index}
            found |= set() if circuits else {(node, stack)}
        else:
            found |= arrive(node.network.owners[gateway] if gateway else node, stack, hops + 1)
    return found


def arrive(node, stack, hops=0):
    while stack and stack[0] == EXPLICIT_NULL:
        stack = stack[1:]
    entry = stack and hasattr(node, "zebra") and node.zebra.lsps.get(stack[0])
    return fates(node, entry, stack[1:], hops) if entry else {(node, stack)}


def circuit(router, name):
    """Of that interface, if frames may enter it"""
    index = router.zebra.interface(name).index
    return next((each for each in router.zebra.circuits.values() if each.index == index and each.room), None)


def from_circuit(router, name):
    attached = circuit(router, name)
    return arrive(router, (attached.entry,)) if attached else set()


def to_prefix(router, prefix):
    """By the extensions' own route if there is one, and else by the IGP's with its labels"""
    zebra = router.zebra
    own = [nexthops for (each, _), nexthops in sorted(zebra.own_routes.items()) if each == prefix]
    if own or prefix not in zebra.rib:
        return fates(router, own[-1] if own else {})
    return fates(router, {way: (zebra.route_labels.get((prefix, way), -1),) for way in zebra.rib[prefix].nexthops})
