# SPDX-License-Identifier: GPL-2.0-or-later
"""Changes that stock FRR takes, as frr-reload.py makes them. test_differential_config.py has the long form."""

import re

import pytest

from .kit import wait
from .kit.testbed import testbed

pytestmark = [pytest.mark.ldpd]


@pytest.fixture(scope="module")
def bed():
    with testbed(__name__, peers="a") as running:
        yield running


def listeners(router):
    return set(re.findall(r"(\S+):646\b", router.run("ss -Hlnt")))


def test_the_transport_address_changes(bed):
    router, (peer,) = bed
    text = router.saved()
    for wanted, address in ((text.replace("address 10.0.0.1\n", "address 10.1.1.1\n"), "10.1.1.1"), (text, router.id)):
        assert router.reload(wanted)[0] == 0
        wait.equal(lambda: listeners(router), {address, f"[{router.id6}]"}, 10)
    assert peer.connect().label_for("10.0.0.1/32")


def test_ttl_security_comes_before_the_address(bed):
    router = bed[0]
    router.configure("mpls ldp", "no address-family ipv6")
    wait.equal(lambda: listeners(router), {router.id}, 10)
    for line in ("ttl-security disable", f"discovery transport-address {router.id6}"):
        router.configure("mpls ldp", "address-family ipv6", line)
    wait.equal(lambda: listeners(router), {router.id, f"[{router.id6}]"}, 10)
