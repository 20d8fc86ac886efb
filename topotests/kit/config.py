# SPDX-License-Identifier: GPL-2.0-or-later
"""Pieces of configuration."""


def extensions(*lines):
    """For a file. The lines close their own blocks."""
    return "\n".join(["ldp-extensions", *lines, "exit", ""])


def feature(name, *lines):
    return extensions(name, *lines, "exit")


def explicit_path(name, *hops):
    return [f"explicit-path {name}", *(f"index {n} address {hop}" for n, hop in enumerate(hops, 1)), "exit"]
