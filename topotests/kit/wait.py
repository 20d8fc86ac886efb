# SPDX-License-Identifier: GPL-2.0-or-later
"""Waiting on conditions."""

import os
import time

# Scales every time limit: the lab raises it for QEMU.
PATIENCE = float(os.environ.get("LAB_PATIENCE", 1))
POLL = 0.05
POLL_MAX = 0.5
# The simulator puts its own in this place.
clock = time


def until(probe, what, timeout=60):
    """Returns the first true value of probe(). A failed assertion in it counts as false."""
    deadline = clock.monotonic() + timeout * PATIENCE
    pause = POLL
    while True:
        try:
            seen = probe()
            if seen:
                return seen
        except AssertionError as error:
            seen = error
        assert clock.monotonic() < deadline, f"timed out waiting for {what}; last saw: {seen!r}"
        clock.sleep(pause)
        pause = min(pause * 1.5, POLL_MAX)


def equal(probe, expected, timeout=60):
    """Waits until probe() gives the expected value."""

    def same():
        seen = probe()
        assert seen == expected, f"{seen!r}"
        return True

    until(same, repr(expected), timeout)
