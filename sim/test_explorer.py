# SPDX-License-Identifier: GPL-2.0-or-later
"""Seeded histories. SEEDS=7 runs one, and prints all of its trace if it fails."""

import multiprocessing
import os

import pytest

from .kit.explorer import History, explore
from .kit.restarts import Hitless, Restarting
from .kit.router import source


def explore_on(cpu, seeds, lines, kind):
    """A router and its driver take turns, which is quickest on one core."""
    os.sched_setaffinity(0, {cpu})
    with source():
        return [failure for seed in seeds if (failure := explore(seed, lines, kind))]


@pytest.mark.parametrize("kind, count", [(History, 1000), (Restarting, 100), (Hitless, 100)])
def test_every_history_ends_in_agreement(kind, count):
    first, _, last = (os.environ.get("SEEDS") or f"1-{count}").partition("-")
    seeds, cpus = range(int(first), int(last or first) + 1), sorted(os.sched_getaffinity(0))
    shares = [(cpu, seeds[number::len(cpus)], 40 if last else 20000, kind) for number, cpu in enumerate(cpus)]
    with multiprocessing.get_context("fork").Pool(len(cpus)) as pool:
        failures = sum(pool.starmap(explore_on, shares), [])
    if failures:
        pytest.fail("\n".join([failures[0], *(failure.partition("\n")[0] for failure in failures[1:50])]), pytrace=False)
