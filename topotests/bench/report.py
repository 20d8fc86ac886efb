# SPDX-License-Identifier: GPL-2.0-or-later
"""Repeats measurements, and prints their medians and ratios."""

import json
import os
import statistics
from pathlib import Path

from ..demos.stage import say

RUNS = int(os.environ.get("RUNS") or 3)
RESULTS = Path("/run/lab/out/ratios.jsonl")


def medians(title, runs=RUNS, **sides):
    """Runs the sides in turn, several times. Each returns a dict of figures."""
    say(f"\n{title}")
    seen = {side: [] for side in sides}
    for run in range(runs):
        for side, measure in sides.items():
            seen[side].append(measure())
            say(f"  run {run + 1}, {side}: " + ", ".join(f"{name} {value:.3g}" for name, value in seen[side][-1].items()))
    return [{name: statistics.median(each[name] for each in results) for name in results[0]} for results in seen.values()]


def ratio(name, ours, base, unit, target):
    value = ours / base
    verdict = "met" if value <= target else "MISSED"
    say(f"  => {name}: {ours:.4g} {unit} / {base:.4g} {unit} = {value:.3g}; target {target:.3g} {verdict}")
    with RESULTS.open("a") as results:
        results.write(json.dumps({"name": name, "ratio": value, "target": target}) + "\n")
