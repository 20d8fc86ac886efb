# SPDX-License-Identifier: GPL-2.0-or-later
"""What a router's show commands say, whether it is real or in the simulator."""

import json

from . import wait


class Views:
    """A subclass has vty()."""

    def show(self, what, daemon="ldpd"):
        return json.loads(self.vty(f"show {what} json", daemon))

    def row(self, what, table, **fields):
        """The first row of a table of `show mpls ldp` that has these values, or {}."""
        rows = self.show(f"mpls ldp {what}")[table]
        return next((row for row in rows if fields.items() <= row.items()), {})

    def sessions(self):
        neighbors = self.show("mpls ldp neighbor").get("neighbors", [])
        return {n["neighborId"] for n in neighbors if n["state"] == "OPERATIONAL"}

    def bindings(self, prefix):
        rows = self.show("mpls ldp binding").get("bindings", [])
        return [row for row in rows if row["prefix"] == prefix]

    def remote_labels(self, prefix):
        """Of a plain FEC, by neighbor."""
        rows = self.bindings(prefix)
        return {row["neighborId"]: row["remoteLabel"] for row in rows if row["remoteLabel"] != "-"}

    def local_label(self, prefix):
        """Of a plain FEC. A neighbor's mapping gives it a row before it has a route, and so a label."""
        label = wait.until(lambda: [row for row in self.bindings(prefix) if row["localLabel"] != "-"],
                           f"{self} to bind {prefix}")[0]
        return 3 if label["localLabel"] == "imp-null" else int(label["localLabel"])
