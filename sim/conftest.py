# SPDX-License-Identifier: GPL-2.0-or-later
"""A suite with scripted peers has the fixtures "bed", from testbed(), and "r", which opens the sessions."""

import pytest

pytest.register_assert_rewrite("topotests.kit", "sim.kit")

from .kit.router import source  # noqa: E402


@pytest.fixture(scope="session", autouse=True)
def routers():
    with source():
        yield


@pytest.fixture
def a(bed, r):
    return bed[1][0]


@pytest.fixture
def b(bed, r):
    return bed[1][1]


@pytest.fixture
def c(bed, r):
    return bed[1][2]
