# SPDX-License-Identifier: GPL-2.0-or-later
"""Cuts a patch down to the context that two releases of FRR share, so that one file serves both."""

import itertools
import re
from dataclasses import dataclass, field
from typing import Callable, Iterable, Optional


@dataclass
class Change:
    """A run of added and removed lines, which starts at a line of the old file and of the new."""

    path: str
    old: int
    new: int
    before: list[str]
    lines: list[str] = field(default_factory=list)
    after: list[str] = field(default_factory=list)

    def count(self, sign: str) -> int:
        return sum(line[0] == sign for line in self.lines)

    def old_text(self) -> str:
        return "".join(line[1:] for line in self.before + self.lines + self.after if line[0] != "+")


def split(patch: str) -> tuple[str, str]:
    """The mail with its diffstat, and the diff"""
    start = patch.index("\ndiff --git ") + 1
    return patch[:start], patch[start:]


def changes(patch: str) -> list[Change]:
    found: list[Change] = []
    for section in re.split(r"^diff --git a/\S+ b/", split(patch)[1], flags=re.M)[1:]:
        path = section.partition("\n")[0]
        for hunk in re.split(r"^@@ -", section, flags=re.M)[1:]:
            header, *lines = (line + "\n" for line in hunk.split("\n")[:-1])
            old, new = map(int, re.findall(r"(?:^|\+)(\d+)", header)[:2])
            runs = [list(run) for _, run in itertools.groupby(lines, lambda line: line[0] == " ")]
            padded: list[list[str]] = [[], *runs, []]
            for before, run, after in zip(padded, runs, padded[2:]):
                if run[0][0] != " ":
                    found.append(Change(path, old, new, before, run, after))
                old += sum(line[0] != "+" for line in run)
                new += sum(line[0] != "-" for line in run)
    return found


def same_changes(one: str, other: str) -> bool:
    def signed(patch: str) -> list[tuple[str, str]]:
        return [(change.path, line) for change in changes(patch) for line in change.lines]

    return signed(one) == signed(other)


def _common(one: Iterable[str], other: Iterable[str]) -> list[str]:
    return [pair[0] for pair in itertools.takewhile(lambda pair: pair[0] == pair[1], zip(one, other))]


def _hunks(trimmed: list[Change]) -> list[Change]:
    """Joins the changes whose contexts meet."""
    hunks: list[Change] = []
    for change in trimmed:
        last = hunks[-1] if hunks and hunks[-1].path == change.path else None
        if last and last.after == change.before and last.old + last.count("-") + last.count(" ") + len(last.after) == change.old:
            last.lines += last.after + change.lines
            last.after = change.after
        else:
            hunks.append(change)
    return hunks


def shared(patch: str, variant: str, source: Callable[[str], str]) -> Optional[str]:
    """The patch with only the context that the variant has too, if that still tells one place in the variant's source"""
    ours, theirs = changes(patch), changes(variant)
    if [(change.path, change.lines) for change in ours] != [(change.path, change.lines) for change in theirs]:
        return None
    cut = set()
    for one, other in zip(ours, theirs):
        before, after = _common(one.before[::-1], other.before[::-1])[::-1], _common(one.after, other.after)
        if (before, after) != (one.before, one.after):
            cut.add(one.path)
        one.before, one.after = before, after

    text = split(patch)[0]
    for path, hunks in itertools.groupby(_hunks(ours), lambda hunk: hunk.path):
        text += f"diff --git a/{path} b/{path}\n--- a/{path}\n+++ b/{path}\n"
        for hunk in hunks:
            if path in cut and min(len(hunk.before), len(hunk.after)) < 2 and source(path).count(hunk.old_text()) != 1:
                return None
            lead, context = len(hunk.before), len(hunk.before) + hunk.count(" ") + len(hunk.after)
            text += f"@@ -{hunk.old - lead},{context + hunk.count('-')} +{hunk.new - lead},{context + hunk.count('+')} @@\n"
            text += "".join(hunk.before + hunk.lines + hunk.after)
    return text
