# SPDX-License-Identifier: GPL-2.0-or-later
"""Reads the examples out of the manual, so that what it shows is what is tested."""

import re
from pathlib import Path

HERE = Path(__file__).resolve().parents[1]


def beside(folder, name):
    """A file or folder of the project. In the exported series it is among the tests."""
    return HERE / name if (HERE / name).exists() else HERE.parent / folder / name


DOCS = beside(".", "docs")


def blocks(page, language):
    text = (DOCS / f"{page}.md").read_text()
    return re.findall(rf"^```{language}\n(.*?)^```", text, re.M | re.S)


def block(page, containing):
    """The commands of the shell example that has this text."""
    (found,) = [text for text in blocks(page, "sh") if containing in text]
    return [line for line in found.replace("\\\n", " ").splitlines() if not line.startswith("#")]


def snippets(page):
    """The configurations that are for no router of the example network"""
    return [text for text in blocks(page, "frr") if not text.startswith("! ")]


def for_node(page, language, node):
    """The examples whose first line is a comment that names the node, or for a router every router"""
    names = {node, "every"} if node.startswith("r") else {node}
    named = [(re.findall(r"\w+", text.split("\n")[0]), text) for text in blocks(page, language) if text[0] in "!#"]
    return "".join(text for words, text in named if names & set(words))
