# SPDX-License-Identifier: GPL-2.0-or-later
"""Records a router's LDP sessions, and reads them back through our Wireshark dissector."""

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
