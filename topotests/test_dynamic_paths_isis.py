# SPDX-License-Identifier: GPL-2.0-or-later
"""Dynamic paths over the attributes that IS-IS floods."""

import pytest

from .scripts import dynamic_paths
from .topologies.three_ways import ThreeWays

pytestmark = [pytest.mark.ldpd, pytest.mark.isisd]


@pytest.fixture(scope="module")
def net():
    with ThreeWays(__name__, "isisd") as running:
        running.wait_ready()
        yield running


def test_a_path_keeps_each_constraint(net):
    dynamic_paths.keeps_each_constraint(net)


def test_a_second_lsp_goes_round_a_link_that_the_first_has_filled(net):
    dynamic_paths.goes_round_a_link_that_another_has_filled(net)
