# SPDX-License-Identifier: GPL-2.0-or-later
"""
Undoes at random what the routers have put in the kernel, under every kind of service. LAB_SEED gives another sequence.

    r1 - r2 - r3
     `--------'
"""

import os
import random
import time

import pytest
from lib.topolog import logger

from .kit import host, wait
from .kit.fabric import Fabric, Link
from .kit.services import CrLsp, ExternalPrefix, Protection, Pseudowire, SourceRoute, Vpls, settle

pytestmark = [pytest.mark.ldpd]

ROUNDS, SEED = 24, int(os.environ.get("LAB_SEED", 646))
OF_A_DEVICE = ("ip link delete {}", "ip link set {} down", "ip link set {} mtu 600", "ip link set {} address 02:00:00:00:00:77",
               "sysctl net.mpls.conf.{}.input=0", "ip link set {0} down; ip link set {0} name was-{0}")
OF_A_FILTER = ("tc qdisc del dev {} clsact", "tc filter del dev {} ingress", "tc filter del dev {} egress",
               "tc filter add dev {} ingress matchall action police rate 100mbit burst 1m drop")


@pytest.fixture(scope="module")
def net():
    with Fabric(__name__, 3) as net:
        r1, r2, r3 = net.routers
        links = [Link([r1, r2]), Link([r2, r3]), Link([r1, r3], cost=25)]
        steps = net.describe(links)
        hops = [(links[0], r2), (links[1], r3)]
        net.protection = Protection(net, r1)
        net.circuits = [Pseudowire(net, r1, r3), Vpls(net, r1, r3)]
        net.services = [SourceRoute(net, r1, hops), CrLsp(net, r1, hops), ExternalPrefix(net, r3, r1), *net.circuits]
        for router in net.routers:
            steps += [net.dwl_step(router), net.extension_step(router, "cr-ldp", "exit", "external-prefixes")]
        with net.built(steps + [step for service in (*net.services, net.protection) for step in service.steps()]):
            settle([*net.services, net.protection], 180)
            yield net


def disturbances(router):
    """A list of commands for each kind"""
    devices = [link["ifname"] for link in router.ip_json("link") if link["ifname"].startswith("ldp-")]
    ports = [line.split()[4] for line in router.run("tc qdisc").splitlines() if "clsact" in line]
    labels = [f"ip -M route {verb}" for label in router.kernel_labels()
              for verb in (f"delete {label}", f"replace {label} dev lo proto 193")]
    return [kind for kind in (
        [command.format(device) for device in devices for command in OF_A_DEVICE],
        [command.format(port) for port in ports for command in OF_A_FILTER if not ("police" in command and port in devices)],
        [command.format(port) for port in ports if port.startswith("mpw") for command in (
            "bridge link set dev {} isolated off",
            "tc filter add dev {} egress matchall action police rate 1gbit burst 1m drop")],
        labels,
        ["ip -M route flush proto 193", "ip route flush proto 193", "ip nexthop flush"],
    ) if kind]


def wait_armed(router):
    wait.equal(lambda: {row["switch"] for row in router.show("mpls ldp protection summary")["neighbor"]}, {"one-step"}, 30)


def test_traffic_returns(net):
    dice = random.Random(SEED)
    for _ in range(ROUNDS):
        router = dice.choice((net.r1, net.r1, net.r2, net.r3))
        commands = [dice.choice(dice.choice(disturbances(router))) for _ in range(dice.randint(1, 2))]
        router.run("; ".join(commands) + "; true")
        start = time.monotonic()
        try:
            settle(net.services, 30)
            logger.info(f"{router}: {commands}: all holds after {time.monotonic() - start:.1f} s")
            wait_armed(net.r1)
        except AssertionError as error:
            raise AssertionError(f"seed {SEED}, after {commands} on {router}: {error}") from None


def test_the_state_is_true_of_what_cannot_be_mended(net):
    with host.read_only_settings(net.r1):
        net.r1.run("for each in $(ls /sys/class/net | grep ^ldp-); do ip link delete $each; done; true")
        for circuit in net.circuits:
            wait.until(lambda: "Read-only file system" in circuit.row(net.r1).get("reason", ""), "the reason", 30)
            assert not circuit.crosses(*circuit.ends)
        settle([service for service in net.services if service not in net.circuits], 30)
    settle(net.services, 30)


def test_protection_still_works(net):
    wait_armed(net.r1)
    assert net.r3 in net.protection.survives(net.wiring[0])
