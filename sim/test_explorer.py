# SPDX-License-Identifier: GPL-2.0-or-later
"""Seeded histories. SEEDS=7 runs one, and prints all of its trace if it fails."""

import multiprocessing
import os

from .kit.explorer import explore


def test_every_history_ends_in_agreement():
    first, _, last = (os.environ.get("SEEDS") or "1-1000").partition("-")
    seeds = range(int(first), int(last or first) + 1)
    with multiprocessing.get_context("fork").Pool(len(os.sched_getaffinity(0))) as pool:
        failures = list(filter(None, pool.starmap(explore, [(seed, 40 if last else 20000) for seed in seeds], 10)))
    assert not failures, "\n".join([failures[0], *(failure.partition("\n")[0] for failure in failures[1:50])])
