# SPDX-License-Identifier: GPL-2.0-or-later
"""Hears a router's YANG notifications, with the tool that users get."""

import runpy

from . import wait
from .net import TOP

Session = runpy.run_path(str(TOP / "tools/ldp-notifications.py"))["Session"]


class Notifications(Session):
    def __init__(self, router):
        super().__init__(str(router.path("/run/frr/mgmtd_fe.sock")), 30 * wait.PATIENCE)

    def __enter__(self):
        return self

    def __exit__(self, *exception):
        self.socket.close()

    def expect(self, name):
        """Returns the leaves of the next notification of this name."""
        return next(each[f"frr-ldp-ext:{name}"] for each in self.notifications() if f"frr-ldp-ext:{name}" in each)
