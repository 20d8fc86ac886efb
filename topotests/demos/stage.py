# SPDX-License-Identifier: GPL-2.0-or-later
"""What a demo prints, and the shell that `make lab` leaves open."""

import contextlib
import os
import subprocess
import tempfile
from pathlib import Path

from ..kit import dissect

# A descriptor from tools/demo.sh, since pytest's own output goes to a log. With none, the demo is a test.
CONSOLE = int(os.environ.get("LAB_CONSOLE", 1))
CAPTURE = Path("/run/lab/out/ldp.pcap")


def say(text=""):
    os.write(CONSOLE, (text + "\n").encode())


@contextlib.contextmanager
def staged(net, router, **fields):
    """Runs the network and records a router's sessions, in which the dissector must find these values."""
    recordings, prepare = [], net.before_routers
    net.before_routers = lambda: (prepare(), recordings.append(dissect.Recording(net.nodes[router], CAPTURE)))
    with net:
        yield net
        stay(net)
        recordings[0].stop()
    if "LAB_CONSOLE" not in os.environ:
        for found, wanted in zip(dissect.values(CAPTURE, *fields), fields.values()):
            assert wanted in found


def show_ping(node, target, source=None, count=3):
    command = ["ping", "-q", "-i", "0.2", "-c", str(count), target] + ["-I", source] * bool(source)
    summary = next(line for line in node.run(command).splitlines() if "received" in line)
    say(f"  {node}$ ping {target}\n  {summary.split(', time')[0]}")
    assert f"{count} received" in summary


def show_hops(start, hops, describe=None):
    """describe(node, depth, labels) may say what a label is."""
    for node, labels in hops:
        stack = [
            f"{label} ({describe(node, depth, labels)})" if describe else str(label)
            for depth, label in enumerate(labels)
        ]
        say(f"  {start:>5} -> {node:<5}  {' | '.join(stack) or 'no label'}")
        start = node


def show_table(router, what):
    say(f"  {router}# show mpls ldp {what}")
    for line in router.vty(f"show mpls ldp {what}").split("\n\n")[0].splitlines():
        say(f"  {line}".rstrip())


def stay(net):
    if not os.environ.get("LAB_STAY"):
        return
    say("\nThe lab is up, with the demo's configuration:")
    for node in net.nodes.values():
        say(f"  {node.name:6}{node.id:11}" + ", ".join(f"{port.name} {port.address}" for port in node.ports.values()))
    say("  vtysh ROUTER       opens vtysh there\n  on NODE COMMAND    runs a command there")
    say("  exit               takes the lab down")
    pids = " ".join(f"[{name}]={node.gear.net.pid}" for name, node in net.nodes.items())
    with tempfile.NamedTemporaryFile("w") as rc:
        rc.write(f"""
            PS1='lab> '
            declare -A pids=({pids})
            on() {{
                [ -n "${{pids[${{1:-?}}]:-}}" ] || {{ echo "Nodes: ${{!pids[*]}}"; return 1; }}
                nsenter --net --mount --uts -t "${{pids[$1]}}" "${{@:2}}"
            }}
            vtysh() {{ on "${{1:-}}" vtysh "${{@:2}}"; }}
        """)
        rc.flush()
        keyboard = CONSOLE + 1
        subprocess.run(["bash", "--rcfile", rc.name, "-i"], stdin=keyboard, stdout=CONSOLE, stderr=CONSOLE)
    say("Taking the lab down...")
