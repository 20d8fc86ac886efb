#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-or-later
"""Restarts all of FRR while the kernel goes on forwarding. It needs graceful-restart under ldp-extensions."""

import argparse
import json
import os
import signal
import socket
import struct
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

HERE = Path(__file__).resolve().parent
SOL_PACKET, PACKET_ADD_MEMBERSHIP, PACKET_MR_PROMISC = 263, 1, 1
# For each daemon: the start of its block, and the command that asks its neighbors for help
OSPFS = {"ospfd": ("router ospf", "ip ospf"), "ospf6d": ("router ospf6", "ipv6 ospf")}


class Refusal(Exception):
    pass


class Router:
    def __init__(self, pathspace: str | None) -> None:
        self.pathspace = [pathspace] if pathspace else []
        self.folder = Path("/var/run/frr", *self.pathspace)

    def vtysh(self, command: str, daemon: str | None = None) -> str:
        words = ["vtysh", *(f"-N{name}" for name in self.pathspace), "-c", command]
        return subprocess.run(words + ["-d", daemon] if daemon else words, capture_output=True, text=True).stdout

    def show(self, what: str) -> dict[str, Any]:
        text = self.vtysh(f"show {what} json")
        return dict(json.loads(text)) if text.startswith("{") else {}

    def blocks(self, daemon: str, start: str) -> list[str]:
        """Of the daemon's configuration, for the default VRF"""
        blocks = self.vtysh("show running-config", daemon).split("\n!\n")
        return [block for block in blocks if block.startswith(start) and " vrf " not in block.partition("\n")[0]]


def wait_until(condition: Callable[[], bool], seconds: float) -> bool:
    deadline = time.monotonic() + seconds
    while not condition():
        if time.monotonic() > deadline:
            return False
        time.sleep(0.3)
    return True


def prepare_igps(router: Router, force: bool) -> None:
    ospfs = {daemon: blocks for daemon, (start, _) in OSPFS.items() if (blocks := router.blocks(daemon, start))}
    if router.blocks("isisd", "router isis") and not force:
        raise Refusal("isisd has no graceful restart. Drain the router as the manual says, and then use --force.")
    for daemon, blocks in ospfs.items():
        lines = [line.split() for block in blocks for line in block.splitlines()]
        if not force and any(words[:2] == ["router", "ospf"] and words[-1].isdigit() for words in lines):
            raise Refusal("the kernel does not record an OSPF instance's number, so its routes would lose their labels.")
        if not force and not any(words[:1] == ["graceful-restart"] and "helper" not in words for words in lines):
            raise Refusal(f'"{OSPFS[daemon][0]}" has no "graceful-restart", so its neighbors would route round this router.')
    for daemon in ospfs:
        answer = router.vtysh(f"graceful-restart prepare {OSPFS[daemon][1]}", daemon)
        if "%" in answer and not force:
            raise Refusal(f"{daemon} says: {answer.strip()}")

    def acknowledged() -> bool:
        neighbors = router.show("ip ospf neighbor").get("neighbors", {}).values()
        return not any(link.get("linkStateRetransmissionListCounter") for links in neighbors for link in links)

    wait_until(acknowledged, 10)


def hold_circuits(router: Router) -> socket.socket:
    """A circuit is promiscuous only for as long as some process asks for that."""
    holder = socket.socket(socket.AF_PACKET, socket.SOCK_RAW)
    indexes = {name: index for index, name in socket.if_nameindex()}
    for port in router.show("mpls ldp ports").get("port", []):
        if "circuit" in port["role"] and port["name"] in indexes:
            membership = struct.pack("iHH8x", indexes[port["name"]], PACKET_MR_PROMISC, 0)
            holder.setsockopt(SOL_PACKET, PACKET_ADD_MEMBERSHIP, membership)
    return holder


def stop_zebra(router: Router) -> None:
    """It goes first, since it would remove the routes of each daemon that it saw go."""
    process = Path("/proc", (router.folder / "zebra.pid").read_text().strip())
    request = router.folder / "ldpd.restart"
    request.touch()
    try:
        os.kill(int(process.name), signal.SIGTERM)
        wait_until(lambda: not (process / "exe").exists(), 60)
    finally:
        request.unlink()


def restart_command(router: Router) -> list[str]:
    if Path("/run/systemd/system").is_dir():
        return ["systemctl", "restart", "@".join(["frr", *router.pathspace])]
    return [str(HERE / "frrinit.sh"), "restart", *router.pathspace]


def restart(router: Router, command: list[str], force: bool) -> None:
    state = router.show("mpls ldp graceful-restart")
    if state.get("status") != "ready":
        raise Refusal(f"graceful restart is {state.get('status', 'not available, since ldpd does not answer')}.")
    for neighbor in state["neighbor"]:
        if neighbor["status"] == "not-capable":
            print(f"{neighbor['lsrId']} will not help, so the LSPs through it will break for a while.", flush=True)
    seconds = state["reconnectTime"] + state["recoveryTime"]

    def has_started() -> bool:
        state.update(router.show("mpls ldp graceful-restart") or {"status": ""})
        return bool(state["status"] == "ready")

    with hold_circuits(router):
        prepare_igps(router, force)
        stop_zebra(router)
        if subprocess.run(command).returncode:
            sys.exit(f"ldp-restart: {' '.join(command)} has failed. The kernel still has what FRR left.")
        if not wait_until(has_started, seconds):
            sys.exit("ldp-restart: ldpd has not come back with graceful-restart. Had the configuration been saved?")
    if state["lastStart"] != "graceful":
        sys.exit(f"ldp-restart: the start was {state['lastStart']}.")
    print("FRR has restarted gracefully.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("-N", "--pathspace", help="the instance of FRR, whose network namespace this must be run in")
    parser.add_argument("--force", action="store_true", help="also with an IGP that cannot restart gracefully")
    parser.add_argument("--if-configured", action="store_true", help="do nothing without graceful-restart")
    parser.add_argument("command", nargs="*", help="what restarts FRR; by default systemctl or frrinit.sh")
    options = parser.parse_args()
    os.environ["PATH"] = f"{HERE.parents[1]}/bin:{os.environ.get('PATH', os.defpath)}"
    router = Router(options.pathspace)
    if options.if_configured and router.show("mpls ldp graceful-restart").get("status") in (None, "off", "helper-only"):
        return
    try:
        restart(router, options.command or restart_command(router), options.force)
    except (Refusal, PermissionError) as error:
        sys.exit(f"ldp-restart: nothing has been restarted: {error}")


if __name__ == "__main__":
    main()
