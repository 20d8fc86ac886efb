# SPDX-License-Identifier: GPL-2.0-or-later
"""The kernel's label table agrees with zebra's, on one router among scripted neighbors."""

import re
import signal

import pytest

from .kit import wait
from .topologies.lone_plr import THEIRS, LonePlr

pytestmark = [pytest.mark.ldpd]

COUNT, OLD = 1500, 99999
SWEEP_SECONDS = 15


@pytest.fixture(scope="module")
def net():
    with LonePlr(__name__) as net:
        net.load(COUNT)
        wait.until(lambda: len(labels(net)) > COUNT, "the labels", 180)
        yield net


def labels(net):
    return set(re.findall(r"^\d+", net.r.run("ip -M route show proto 193"), re.M))


def forwards(net):
    return [net.fate(net.addresses[at], net.local_label(at)) for at in (0, -1)] == [("n", [THEIRS]), ("n", [THEIRS + COUNT - 1])]


def test_a_flush(net):
    before = labels(net)
    net.r.run("ip -M route flush proto 193")
    wait.until(lambda: labels(net) >= before and forwards(net), "every label", 30)


def test_a_flush_that_overflows_the_notifications(net):
    before = labels(net)
    with net.r.frozen("zebra"):
        net.r.run("ip -M route flush proto 193")
        assert not labels(net)
    wait.until(lambda: labels(net) >= before and forwards(net), "every label", 30)


@pytest.mark.parametrize("protocol", ["193", "static"])
def test_a_label_that_is_replaced(net, protocol):
    net.r.run(f"ip -M route replace {net.local_label(0)} as 77 via inet {net.peers['b'].address} proto {protocol}")
    wait.until(lambda: forwards(net), "the label to be put right", 10)


def restart(net, options=""):
    """It leaves one label that no daemon will want."""
    for daemon in ("ldpd", "zebra"):
        net.r.stop(daemon, signal.SIGKILL)
    net.r.run(f"ip -M route flush proto 193; ip -M route add {OLD} via inet {net.peers['b'].address} proto 193")
    net.r.gear.net.daemons_options["zebra"] = options
    net.r.start("zebra", "ldpd")


def age(net):
    """Of zebra, in seconds"""
    started = int(open(f"/proc/{net.r.pids('zebra')[0]}/stat").read().split(") ")[1].split()[19]) / 100
    return float(open("/proc/uptime").read().split()[0]) - started


def test_the_sweep_waits_as_long_as_zebra_was_told(net):
    restart(net, f"-K{2 * SWEEP_SECONDS}")
    wait.until(lambda: str(OLD) not in labels(net), "the sweep", 90)
    assert age(net) >= 2 * SWEEP_SECONDS


def test_there_is_no_sweep_without_an_extension(net):
    net.r.configure("no ldp-extensions")
    net.r.save()
    restart(net, "-K1")
    wait.until(lambda: age(net) > SWEEP_SECONDS + 3, "the time of a sweep to pass")
    assert str(OLD) in labels(net)
    net.r.extensions("external-prefixes")
    wait.until(lambda: str(OLD) not in labels(net), "the sweep")
