# SPDX-License-Identifier: GPL-2.0-or-later
"""Records a router's LDP sessions, and reads them back through our Wireshark dissector."""

import struct
import subprocess

from . import manual, wait

LUA = manual.beside("tools", "ldp-ext.lua")


class Recording:
    def __init__(self, router, path):
        self.path = path
        command = ["tcpdump", "-Z", "root", "-i", "any", "-U", "--immediate-mode", "-c", "100000", "-w", str(path)]
        self.process = router.gear.net.popen([*command, "tcp port 646"])
        wait.until(path.exists, "tcpdump to start")

    def stop(self):
        self.process.terminate()
        self.process.wait()


def values(path, *fields):
    """For each field of the dissector, the set of its values in the capture."""
    command = ["tshark", "-X", f"lua_script:{LUA}", "-r", str(path), "-T", "fields", "-e", "_ws.lua.error"]
    output = subprocess.check_output([*command, *(f"-eldp_ext.{field}" for field in fields)], text=True)
    errors, *columns = zip(*(line.split("\t") for line in output.splitlines()))
    assert not any(errors)
    return [{value for cell in column for value in cell.split(",") if value} for column in columns]


def frame_fields(frames, fields, *options):
    """What tshark's own dissectors make of some Ethernet frames: a list of these fields for each."""
    capture = struct.pack("IHHIIII", 0xA1B2C3D4, 2, 4, 0, 0, 65535, 1)
    capture += b"".join(struct.pack("IIII", 0, 0, len(frame), len(frame)) + frame for frame in frames)
    command = ["tshark", "-n", "-r", "-", *options, "-T", "fields", *(f"-e{field}" for field in fields)]
    return [line.split("\t") for line in subprocess.check_output(command, input=capture).decode().splitlines()]


def own_fecs(frames):
    """What our dissector makes of the experimental FECs in some echo messages"""
    rows = frame_fields(frames, ["ldp_ext.ping_fec", "_ws.lua.error"], "-X", f"lua_script:{LUA}")
    assert not any(error for _, error in rows)
    return {fec for fecs, _ in rows for fec in fecs.split(",") if fec}
