# SPDX-License-Identifier: GPL-2.0-or-later
"""
Configuration that each released format version saved, with every command in it, loads whole.

The files in released/ are never edited. A new version adds its own.
"""

import json
import re
from pathlib import Path

import pytest

from .kit import wait
from .kit.testbed import testbed

pytestmark = [pytest.mark.ldpd]

ROOT = "/frr-ldp-ext:ldp-extensions"
VERSIONS = sorted(Path(__file__).with_name("released").glob("*.conf"))


@pytest.fixture(scope="module")
def bed():
    with testbed(__name__, peers="ab", daemons=("staticd", "ldpd", "bgpd")) as running:
        yield running


@pytest.fixture
def r(bed):
    yield bed[0]
    bed[0].configure("no ldp-extensions")


def block(text):
    return re.search(r"^ldp-extensions\n.*?^exit\n", text, re.M | re.S)[0]


def has_all_of(router, saved):
    assert sorted(block(router.running()).splitlines()) == sorted(block(saved.read_text()).splitlines())
    return wait.until(lambda: router.row("pseudowires", "pseudowire", name="pw1"), "ldpd to have it")


@pytest.mark.parametrize("saved", VERSIONS, ids=lambda path: path.stem)
def test_frr_conf(r, saved):
    r.path("/etc/frr/saved.conf").write_text(saved.read_text())
    r.run("vtysh -f /etc/frr/saved.conf")
    assert has_all_of(r, saved)
    assert set(re.findall(r"^  neighbor .*", saved.read_text(), re.M)) <= set(r.running().splitlines())


@pytest.mark.parametrize("saved", VERSIONS, ids=lambda path: path.stem)
def test_yang_json(r, saved):
    text = saved.with_suffix(".json").read_text()
    r.path("/etc/frr/saved.json").write_text(text)
    assert r.vtysh("configure terminal file-lock", "mgmt load-config /etc/frr/saved.json merge", "mgmt commit apply")[0] == 0
    assert json.loads(r.vtysh(f"show mgmt get-data {ROOT} datastore running only-config json")[1]) == json.loads(text)
    assert has_all_of(r, saved)
