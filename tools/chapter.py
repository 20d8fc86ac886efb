# SPDX-License-Identifier: GPL-2.0-or-later
"""Turns the command reference into a chapter of FRR's user guide."""

import re
import sys
import textwrap
from pathlib import Path

# The guide's index has these from other daemons.
SHARED = ("shutdown", "interface IFNAME")


def inline(text: str) -> str:
    text = re.sub(r"\[([^]]+)\]\([\w#.-]+\)", r"\1", text)
    return text.replace("\\|", "|").replace("`", "``")


def convert(paragraph: str) -> str:
    if paragraph.startswith("# "):
        title = "LDP extensions"
        rule = "*" * len(title)
        return f".. SPDX-License-Identifier: GPL-2.0-or-later\n\n.. _ldp-extensions:\n\n{rule}\n{title}\n{rule}"
    if paragraph.startswith("## "):
        title = inline(paragraph[3:])
        return f"{title}\n{'=' * len(title)}"
    if not paragraph.startswith("|"):
        return textwrap.fill(inline(paragraph), 79, break_on_hyphens=False)

    commands = []
    for row in paragraph.splitlines()[2:]:
        syntax, meaning = row.strip("| ").split(" | ")
        text = textwrap.indent(textwrap.fill(inline(meaning), 76, break_on_hyphens=False), "   ")
        command = inline(syntax).strip("`")
        options = "\n   :daemon: ldp" * (command in SHARED)
        commands.append(f".. clicmd:: {command}{options}\n\n{text}")
    return "\n\n".join(commands)


if __name__ == "__main__":
    print("\n\n".join(map(convert, Path(sys.argv[1]).read_text().strip().split("\n\n"))))
