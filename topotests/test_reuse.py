# SPDX-License-Identifier: GPL-2.0-or-later
"""No label gets a new meaning while a peer may still send it. zebra has one chunk to give, so a free label is taken at once."""

import contextlib
import signal
import time

import pytest

from .kit import pw, wait, wire
from .kit.scopes import connected, routed
from .kit.testbed import testbed
from .kit.wire import MAPPING, WITHDRAW
from .kit.zapi import Daemon, host_route

pytestmark = [pytest.mark.ldpd]

CONFIG = """
    mpls label dynamic-block 16 79
    mpls ldp
     address-family ipv4
      discovery targeted-hello accept
     exit-address-family
    exit
    ldp-extensions
     external-prefixes
     exit
     cr-ldp
     exit
     pseudowire-routing
      switching-point 65000:192.0.2.5
      route 65000:192.0.2.1/64 via 10.0.0.2
     exit
    exit
"""
OURS, THEIRS, PREFIX = "65000:192.0.2.9:1", "65000:192.0.2.1:1", "203.0.113.0/24"
# Longer than a label is held after its Release
SECONDS = 6


@pytest.fixture(scope="module")
def bed():
    with testbed(__name__, CONFIG, targeted="ab") as running:
        yield running


@pytest.fixture
def r(bed):
    """A new ldpd with no record has all of its labels free."""
    router, peers = bed
    router.stop("ldpd")
    router.path("/run/frr/ldpd.labels").unlink(missing_ok=True)
    router.start("ldpd")
    with connected(peers, wire.AII_CAPABILITY, wire.EXTERNAL_CAPABILITY):
        yield router


@contextlib.contextmanager
def crowded(router, gateway):
    """Gives a function that says whether any of more FECs than there are labels has got this one."""
    addresses = [host_route(number) for number in range(70)]
    with Daemon(router) as igp:
        igp.add(addresses, gateway.address)
        wait.until(lambda: len(router.show("mpls ldp binding").get("bindings", [])) >= len(addresses), "the FECs")
        yield lambda label: any(gateway.labels.get(f"{address}/32") == label for address in addresses)


def stays_free(taken, label):
    start = time.monotonic()
    wait.until(lambda: taken(label) or time.monotonic() > start + SECONDS, "the time to pass")
    return not taken(label)


@contextlib.contextmanager
def own_pseudowire(r, a, b, c):
    r.extensions("pseudowire-routing", "pseudowire one", f"local-aii {OURS}", f"remote-aii {THEIRS}")
    yield a.expect(MAPPING, key=pw.element(OURS, THEIRS)).label
    r.extensions("pseudowire-routing", "no pseudowire one")


@contextlib.contextmanager
def switched_pseudowire(r, a, b, c):
    b.send(pw.mapping(pw.element(OURS, THEIRS), 100))
    yield a.expect(MAPPING, key=pw.element(OURS, THEIRS)).label
    b.send(pw.withdraw(pw.element(OURS, THEIRS), 100))


@contextlib.contextmanager
def external_prefix(r, a, b, c):
    with routed(r, "192.0.2.7/32", c):
        c.send(wire.mapping(PREFIX, 100, "192.0.2.7"))
        yield a.label_for((PREFIX, "192.0.2.7"))
        c.send(wire.withdraw(PREFIX, 100, "192.0.2.7"))


@contextlib.contextmanager
def plain_prefix(r, a, b, c):
    with routed(r, PREFIX, c):
        yield a.label_for(PREFIX)
        r.configure("mpls ldp", "address-family ipv4", "label local allocate host-routes")
    r.configure("mpls ldp", "address-family ipv4", "no label local allocate host-routes")


@pytest.mark.parametrize("service", [own_pseudowire, switched_pseudowire, external_prefix, plain_prefix])
def test_a_label_waits_for_its_release(r, a, b, c, service):
    with contextlib.ExitStack() as stack:
        with service(r, a, b, c) as label:
            taken = stack.enter_context(crowded(r, c))
            a.releases = False
        a.expect(WITHDRAW, label=label)
        assert stays_free(taken, label)
        a.answer_late()
        wait.until(lambda: taken(label), "the label to be used again", 20)


def test_a_pw_id_that_moves_to_another_vpls_gets_another_label(r, a):
    def joins(name):
        r.configure(f"l2vpn {name} type vpls", f"member pseudowire m{name}", f"neighbor lsr-id {a.id}", "pw-id 7")
        return wait.until(lambda: r.show("l2vpn atom binding").get(f"{a.id}: 7", {}).get("localLabel"), "a label")

    first = joins("one")
    r.configure("no l2vpn one type vpls")
    second = joins("two")
    r.configure("no l2vpn two type vpls")
    assert isinstance(first, int) and first != second


def test_a_label_waits_for_a_peer_that_has_lost_its_session(r, a, b, c):
    with contextlib.ExitStack() as stack:
        with own_pseudowire(r, a, b, c) as label:
            taken = stack.enter_context(crowded(r, c))
            a.close()
            wait.until(lambda: a.id not in r.sessions(), "the session to end")
        assert stays_free(taken, label)
        a.connect()
        wait.until(lambda: taken(label), "the label to be used again", 20)


def test_a_new_ldpd_gives_each_label_its_old_meaning(r, a, b, c):
    def meanings():
        return {row["prefix"]: row["localLabel"] for row in r.show("mpls ldp binding")["bindings"] if row["localLabel"].isdigit()}

    with own_pseudowire(r, a, b, c) as label, crowded(r, c):
        wait.until(lambda: len(meanings()) > 50, "the labels")
        before = meanings()
        r.stop("ldpd", signal.SIGKILL)
        r.start("ldpd")
        a.connect(wire.AII_CAPABILITY)
        assert a.label_for(pw.element(OURS, THEIRS)) == label
        wait.until(lambda: meanings().items() >= before.items(), "the same labels")
