# SPDX-License-Identifier: GPL-2.0-or-later
"""Settings for the suites in this folder, on top of FRR's own conftest."""

import os

import pytest
from lib import topotest

from .kit.net import BUILD, Net

RELEASE = "10.3" if BUILD.name == "build" else BUILD.name

if not os.path.exists("/proc/modules"):
    # FRR's framework cannot start on a kernel that has no module support.
    topotest.module_present_linux = lambda module, load: os.path.isdir("/proc/sys/net/mpls")


def pytest_configure(config):
    config.addinivalue_line("markers", "stock_fails(crashes=False): shows a fault of stock FRR")
    config.addinivalue_line("markers", "mended(release, *cases): stock FRR of that release passes the test, or those cases of it")


def pytest_runtest_logreport(report):
    if report.failed and Net.running:
        Net.running.dump()


def is_mended(item):
    for mark in item.iter_markers("mended"):
        release, *cases = mark.args
        if release == RELEASE and (not cases or item.callspec.id in cases):
            return True
    return False


def pytest_collection_modifyitems(items):
    """With LAB_VARIANT=stock, run only the tests of stock's faults, and require each to fail unless it is mended."""
    if os.environ.get("LAB_VARIANT") != "stock":
        return
    items[:] = [item for item in items if item.get_closest_marker("stock_fails")]
    for item in items:
        if not is_mended(item):
            # FRR's framework fails a test that has left a core dump, with an exception of its own.
            crashes = item.get_closest_marker("stock_fails").kwargs.get("crashes", False)
            item.add_marker(pytest.mark.xfail(strict=True, raises=(AssertionError, *[pytest.fail.Exception] * crashes)))


# A scripted-peer suite has the fixtures "bed", from testbed(), and "r", which opens the sessions.


@pytest.fixture
def a(bed, r):
    return bed[1][0]


@pytest.fixture
def b(bed, r):
    return bed[1][1]


@pytest.fixture
def c(bed, r):
    return bed[1][2]
