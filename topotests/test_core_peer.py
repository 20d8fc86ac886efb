# SPDX-License-Identifier: GPL-2.0-or-later
"""Those tests of sim/test_core_peer.py's subject that need the real daemons."""

import json
from concurrent.futures import ThreadPoolExecutor

import pytest

from .kit import wait, wire
from .kit.scopes import configured
from .kit.testbed import testbed
from .scripts.core import FEATURE, ORIGINATE, OURS, ROOT, mappings, originating

pytestmark = [pytest.mark.ldpd]


@pytest.fixture(scope="module")
def bed():
    with testbed(__name__, "ip route 192.0.2.7/32 10.1.1.2\n", peers="ab") as router_and_peers:
        wait.until(lambda: router_and_peers[0].bindings("192.0.2.7/32"), "the static route")
        yield router_and_peers


@pytest.fixture
def r(bed):
    yield from originating(*bed)


# Code points


@pytest.mark.parametrize(
    "line, cause",
    [
        ("code-point resolution-nexthop-tlv 0x0200", "in use by LDP"),
        ("code-point resolution-nexthop-tlv 0x4000", "above 0x3FFF"),
        ("code-point resolution-nexthop-tlv 0x3F04", "same TLV type"),
        ("code-point lm-address-fec 4", "in use by LDP"),
        ("code-point aii-address-family 2", "in use by LDP"),
        ("code-point missing-fec-tlv 6", "in use by LDP"),
        ("code-point missing-fec-tlv 0x3F000001", "same status code"),
        ("code-point experiment-id 0x100000000", "32-bit"),
        ("code-point experiment-id twelve", "32-bit"),
        (f"{FEATURE}\noriginate 10.9.0.0/16 resolution-nexthop 224.0.0.1", "unicast"),
        (f"{FEATURE}\nredistribute bgp ipv6 resolution-nexthop fe80::1", "unicast"),
        ("neighbor 10.0.0.9 assume-capable", "both assume-capable and untrusted"),
    ],
)
def test_bad_configuration_is_refused(r, a, line, cause):
    r.extensions("neighbor 10.0.0.9 untrusted")
    assert cause in r.refusal(ROOT, line)
    assert a.take() == []
    r.extensions("state-limit 5")


EVERYTHING = """\
ldp-extensions
 code-point experiment-id 0x7
 state-limit 500
 neighbor 10.0.0.8 assume-capable
 neighbor 10.0.0.8 state-limit 7
 neighbor 10.0.0.9 untrusted
 external-prefixes
  originate 2001:db8:e::/48 resolution-nexthop 2001:db8::1
  originate 10.1.1.0/25 resolution-nexthop 10.0.0.1
  redistribute bgp ipv4 resolution-nexthop 10.0.0.1 prefix-list PES
  install-routes prefix-list PES
 exit
exit
"""


# Configuration


def test_every_line_has_a_no_form(r):
    r.configure(EVERYTHING)
    assert EVERYTHING in r.running()
    lines = [line for line in EVERYTHING.splitlines() if line.strip() not in (ROOT, FEATURE, "exit")]
    r.extensions(FEATURE, *(f"no {line.strip()}" for line in reversed(lines)))
    assert "ldp-extensions\n external-prefixes\n exit\nexit\n" in r.running()
    assert "neighbor" not in r.vtysh(f"show mgmt get-data /frr-ldp-ext:{ROOT} datastore running only-config")[1]


def test_configuration_as_yang(r, a):
    r.configure(f"no {ROOT}")
    origin = {"prefix": OURS[0], "resolution-nexthop": OURS[1]}
    r.path("/run/frr/ext.json").write_text(json.dumps({f"frr-ldp-ext:{ROOT}": {FEATURE: {"originate": [origin]}}}))
    status, output = r.vtysh("configure terminal file-lock", "mgmt load-config /run/frr/ext.json merge", "mgmt commit apply")
    assert status == 0, output
    wait.until(lambda: ORIGINATE in r.running(), "the configuration")
    a.label_for(OURS)
    assert r.yang_state("/extensions")["extensions"]["neighbor"][0]["status"] == "capable"


def test_prefix_list_during_a_commit_by_mgmtd(r, a):
    """mgmtd waits for the frozen staticd, which keeps ldpd between preparing and applying."""
    route, origin = "ip route 192.0.2.8/32 10.1.1.2", "originate 10.1.1.128/25 resolution-nexthop 10.0.0.1"
    entry = "ip prefix-list MEANWHILE seq 5 permit 192.0.2.8/32"
    r.path("/run/frr/both.conf").write_text("\n".join([route, ROOT, FEATURE, origin, ""]))
    r.vty("debug mgmt client backend")
    with ThreadPoolExecutor() as pool, r.vty_session("configure terminal") as session:
        with r.frozen("staticd"):
            commit = pool.submit(r.run, "vtysh -d mgmtd -f /run/frr/both.conf")
            wait.until(lambda: "Prepared configs" in r.log(), "ldpd to prepare")
            session.send(entry)
            assert a.id in r.sessions()
        session.reply()
        commit.result()
    r.vty("no debug mgmt client backend")
    a.label_for(("10.1.1.128/25", "10.0.0.1"))
    assert entry in r.vty("show running-config")
    r.configure(f"no {route}", f"no {entry}")


def test_restarted_ldpd_gets_its_configuration_from_mgmtd(r, a):
    r.stop("ldpd")
    r.start("ldpd")
    assert a.connect(wire.EXTERNAL_CAPABILITY).label_for(OURS)


def test_debug_switches(r, a):
    command = f"debug mpls ldp extensions {FEATURE}"
    line = "from 10.0.0.2: label mapping, 203.0.113.0/32 via 192.0.2.7, label 1000"
    assert line not in r.log()
    with configured(r, "", command):
        assert command in r.running()
        assert "LDP external prefixes" in r.vtysh("show debugging")[1]
        a.exchange(*mappings(1))
        wait.until(lambda: line in r.log(), "the log line")
    assert command not in r.running()
    assert "no LDP extension called" in r.refusal("debug mpls ldp extensions nonesuch")
