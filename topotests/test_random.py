# SPDX-License-Identifier: GPL-2.0-or-later
"""
Networks, services, orders of configuration and failures that a seed makes up.

Each seed is a test. LAB_SEEDS names others than the usual two, as in 1-30 or 7,12.
"""

import contextlib
import os
import random

import pytest
from lib.topolog import logger

from .kit import wait
from .kit.fabric import DWLS, Fabric, Link
from .kit.guard import Guard, protection_step
from .kit.services import CrLsp, ExternalPrefix, Protection, Pseudowire, SourceRoute, settle

pytestmark = [pytest.mark.ldpd]

ANYCAST = "10.0.0.200"


def pytest_generate_tests(metafunc):
    spans = [span.split("-") for span in os.environ.get("LAB_SEEDS", "1-2").split(",")]
    metafunc.parametrize("seed", [seed for span in spans for seed in range(int(span[0]), int(span[-1]) + 1)])


@pytest.fixture(scope="module")
def net():
    with Fabric(__name__, 5) as net:
        yield net


def make_links(dice, routers, costs=(10, 10, 10, 15, 25), rings=0.8):
    """A ring, or now and then a line, with some more links, which may be parallel ones or a LAN."""
    groups = [list(pair) for pair in zip(routers, routers[1:] + routers[:dice.random() < rings])]
    groups += [dice.sample(routers, dice.choice((2, 2, 3))) for _ in range(dice.randint(1, 2))]
    links = []
    for members in groups:
        link = Link(members, dice.choice(costs), broadcast=True, carrier=dice.choice(("veth", "vlan")))
        if len(members) == 2:
            link.length = dice.choice((24, 30, 31, 0))
            link.broadcast = link.length in (24, 30) and dice.random() < 0.5
            link.carrier = dice.choice(("veth", "veth", "vlan", "bond"))
        links.append(link)
    return links


def make_tunnel(dice, net, kind):
    ingress = router = dice.choice(net.wired)
    hops = []
    while len(hops) < 3:
        visited = [ingress, *(each for hop in hops for each in hop)]
        onward = [(link, far) for link, far in net.edges(router) if link not in visited and far not in visited]
        if not onward:
            break
        hops.append(dice.choice(onward))
        router = hops[-1][1]
    styles = ["loopback"] + ["loopback6"] * net.dual + ["link"] * 2 * all(link.length for link, _ in hops)
    return kind(net, ingress, hops, dice.choice(styles))


def has_parallel(link, links):
    return any(len(set(link.members) & set(other.members)) > 1 for other in links if other is not link)


def leftovers(router):
    labels = [label for label in router.kernel_labels() if label in DWLS]
    return labels + router.ip_json("route show proto 193") + router.ip_json("-6 route show proto 193")


def test_made_up_network(net, seed):
    dice = random.Random(seed)
    igp, dual = dice.choice(("ospf", "isis")), dice.random() < 0.4
    links = make_links(dice, dice.sample(net.routers, dice.randint(4, 5)))
    steps = net.describe(links, igp, dual)

    protection = Protection(net, dice.choice(net.wired))
    services = [make_tunnel(dice, net, kind) for kind in (SourceRoute, SourceRoute, CrLsp, CrLsp)]
    for route in services[:2]:
        # Without TE, IS-IS cannot tell which of two parallel links it has lost.
        if igp == "isis" and route.style == "link" and any(has_parallel(link, links) for link, _ in route.hops):
            route.style = "loopback"
    services += [ExternalPrefix(net, *dice.sample(net.wired, 2)), Pseudowire(net, *dice.sample(net.wired, 2)), protection]
    for router in net.wired:
        steps += [net.dwl_step(router), net.extension_step(router, "cr-ldp"), net.extension_step(router, "external-prefixes")]
        steps += [net.extension_step(router, "next-nexthop", "advertise on-request")] * (dice.random() < 0.5)
    steps += [step for service in services for step in service.steps()]
    dice.shuffle(steps)

    def settled(when):
        logger.info(f"seed {seed}: checking {when}")
        try:
            settle(services)
        except AssertionError as error:
            failed = {link.name: link.failed for link in links if link.failed}
            raise AssertionError(f"{when}, with {failed}: {error}") from None
        logger.info(f"seed {seed}: all holds")

    logger.info(f"seed {seed}: {igp}, dual {dual}, {len(steps)} steps, {links}")
    with net.built(steps):
        settled("at first")

        first = dice.choice(net.links_of(protection.router))
        protection.survives(first)
        settled("after one failure")

        second = dice.choice([link for link in links if link is not first])
        victim = dice.choice(second.members)
        net.fail(second, victim, dice.choice(("mute", "mute", "down")))
        settled("after two failures")

        net.mend(first, protection.router)
        settled("after one repair")
        net.mend(second, victim)
        settled("after both repairs")

        for router in net.wired:
            net.tell(router, "mgmtd", "no ldp-extensions")
        for router in net.wired:
            wait.equal(lambda: leftovers(router), [])


def test_what_is_called_protected(net, seed):
    """Each router has its own SPF delay, one may be plain, and two share an address. The guard has a firewall."""
    dice = random.Random(-seed)
    routers = dice.sample(net.routers, dice.randint(4, 5))
    links = make_links(dice, routers, (10, 10, 12, 15), 1)
    steps = net.describe(links, dice.choice(("ospf", "isis")), gtsm=True)
    routers.insert(0, routers.pop(dice.randrange(len(routers))))
    guard, plain, sharing = Guard(net, routers[0]), routers[-1:] * dice.randint(0, 1), dice.sample(routers, 2)
    for router in routers[:len(routers) - len(plain)]:
        steps += [net.dwl_step(router), protection_step(net, router, "revert-delay 3000", "hold-time 20")]
        steps += [net.extension_step(router, "next-nexthop", "advertise on-request")] * (dice.random() < 0.5)

    with net.built(steps), contextlib.ExitStack() as undo:
        for router in sharing:
            router.ip(f"address add {ANYCAST}/32 dev lo")
            undo.callback(router.ip, f"address delete {ANYCAST}/32 dev lo")
        guard.router.run("iptables -P OUTPUT DROP; iptables -A OUTPUT -o ldp+ -j DROP; iptables -A OUTPUT -o l+ -j ACCEPT")
        undo.callback(guard.router.run, "iptables -P OUTPUT ACCEPT; iptables -F")
        guard.wait_armed()
        delays = {router: dice.randrange(0, 1600, 100) for router in routers}
        for router, ms in delays.items():
            net.delay_spf(router, ms)
        guard.wait_armed()

        # Only the loss of its carrier tells the guard at once, and on a LAN that is its own.
        choices = [(net.cut(far if len(link.members) == 2 else guard.router, link), f"{link.name} to {far}",
                    guard.covered(("node", "link"), interface=link.name)) for link, far in net.edges(guard.router)]
        choices += [(net.powered_off(far), far, guard.covered(("node",), lsrId=far.id)) for _, far in net.edges(guard.router)
                    if all(len(link.members) == 2 and not set(link.members) & set(plain) for link in net.links_of(far))]
        failure, what, ends = dice.choice([choice for choice in choices if choice[2]] or choices)
        logger.info(f"seed {seed}: {net.igp}, {links}, plain {plain}, {delays}, {guard.router} loses {what}, covering {ends}")
        with guard.lossless(ends):
            with failure:
                guard.wait_handed_over(ends)
            guard.wait_armed()
