# SPDX-License-Identifier: GPL-2.0-or-later
"""
Turns patches/ into the commits of a tree of FRR, and those commits back into patches/.

In the tree, the tag "base" is plain FRR. Above it, an empty commit stands for each heading of
the series, and every other commit is the patch that is named after its subject.
"""

import argparse
import hashlib
import json
import os
import re
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import NoReturn, Optional

import context

# A patch that serves several releases may have context on one side only.
APPLY = ("apply", "--unidiff-zero", "--whitespace=nowarn")
# This lets it serve a release in which the outer lines of its context have changed.
LEEWAY = "-C1"


def die(*lines: str) -> NoReturn:
    sys.exit("error: " + "\n       ".join(lines))


def version(release: str) -> list[int]:
    return [int(part) for part in release.split(".") if part]


@dataclass
class Entry:
    """A line of the series: a group's heading, or a patch and the releases that have it."""

    name: str
    since: str = ""
    before: str = ""

    @classmethod
    def parse(cls, line: str) -> "Entry":
        name, *words = [line] if line.startswith("[") else line.split()
        return cls(name, **dict(zip(words[::2], words[1::2])))

    @property
    def is_heading(self) -> bool:
        return self.name.startswith("[")

    def is_in(self, release: str) -> bool:
        return version(self.since) <= version(release) and not (self.before and version(self.before) <= version(release))

    def __str__(self) -> str:
        if self.is_heading:
            return f"\n{self.name}"
        return self.name + f"  since {self.since}" * bool(self.since) + f"  before {self.before}" * bool(self.before)


class Series:
    def __init__(self, folder: Path, releases: list[str]) -> None:
        self.folder, self.releases = folder, releases
        lines = (folder / "series").read_text().splitlines()
        self.comments = [line for line in lines if line.startswith("#")]
        self.entries = [Entry.parse(line) for line in lines if line and not line.startswith("#")]

    def of(self, release: str) -> list[Entry]:
        return [entry for entry in self.entries if entry.is_in(release)]

    def paths(self, name: str, release: str) -> list[Path]:
        """Where the release looks for a patch: its own place first, and then each older release's."""
        later = self.releases[1:self.releases.index(release) + 1]
        return [*(self.folder / each / name for each in reversed(later)), self.folder / name]

    def path(self, name: str, release: str) -> Path:
        return next((path for path in self.paths(name, release) if path.exists()), self.folder / name)

    def digest(self, release: str) -> str:
        texts = [entry.name.encode() if entry.is_heading else self.path(entry.name, release).read_bytes()
                 for entry in self.of(release)]
        return hashlib.sha256(b"\0".join(texts)).hexdigest()

    def rearrange(self, release: str, names: list[str]) -> None:
        """Gives the release these entries, in this order. An entry that only others have stays behind its neighbour."""
        known = {entry.name: entry for entry in self.entries}
        since = "" if release == self.releases[0] else release
        entries = [known.get(name, Entry(name, since)) for name in names]
        for entry in entries:
            if not entry.is_in(release):
                entry.since, entry.before = min(entry.since, since, key=version), ""
        place = 0
        for entry in self.entries:
            if entry.name in names:
                place = entries.index(entry) + 1
            elif not entry.is_in(release) or entry.since != since:
                entry.before = release if entry.is_in(release) else entry.before
                entries.insert(place, entry)
                place += 1
        self.entries = entries

    def used(self) -> set[Path]:
        return {self.path(entry.name, release) for release in self.releases for entry in self.of(release) if not entry.is_heading}

    def write(self) -> None:
        (self.folder / "series").write_text("\n".join([*self.comments, *map(str, self.entries)]) + "\n")
        for path in set(self.folder.glob("**/*.patch")) - self.used():
            path.unlink()

    def faults(self) -> list[str]:
        used, names = self.used(), [entry.name for entry in self.entries]
        found = [f"{name} is in the series twice" for name in set(names) if names.count(name) > 1]
        found += [f"{path} is missing" for path in used if not path.exists()]
        for path in sorted(self.folder.glob("**/*.patch")):
            older = [] if path.parent == self.folder else self.paths(path.name, path.parent.name)[1:]
            if path not in used:
                found.append(f"{path} is in no release's series")
            elif any(each.exists() and context.same_changes(each.read_text(), path.read_text()) for each in older):
                found.append(f"{path} differs only in context: make its changes beside lines that the releases share")
        return found


class Tree:
    """Commits are made through an index of our own, so that make sees only the files that really change."""

    def __init__(self, folder: Path, series: Series, release: str) -> None:
        self.folder, self.series, self.release = folder, series, release
        self.own = folder / ".git"
        self.state_file = self.own / "series.json"
        self.state = json.loads(self.state_file.read_text()) if self.state_file.exists() else {}

    def run(self, *words: str, stdin: str = "", **variables: str) -> "subprocess.CompletedProcess[str]":
        return subprocess.run(["git", "-C", self.folder, *words], input=stdin, env={**os.environ, **variables},
                              capture_output=True, text=True)

    def git(self, *words: str, stdin: str = "", **variables: str) -> str:
        done = self.run(*words, stdin=stdin, **variables)
        if done.returncode:
            die(f"git {words[0]} has failed in {self.folder}", done.stderr)
        return done.stdout.removesuffix("\n")

    def record(self, head: str, stopped_at: str = "") -> None:
        self.state = {"digest": self.series.digest(self.release), "head": head, "stopped_at": stopped_at}
        self.state_file.write_text(json.dumps(self.state))

    def is_dirty(self) -> bool:
        return bool(self.git("status", "--porcelain", "--untracked-files=no"))

    def refuse_to_lose_work(self, cause: str) -> None:
        if self.state and (self.is_dirty() or self.state["head"] != self.git("rev-parse", "HEAD")):
            die(f"{cause}, but {self.folder} has changes that are not in patches/",
                f"Commit them there and run 'make patches FRR={self.release}', or drop them by removing that folder.")

    def patched(self, commit: str, patch: str, *options: str) -> Optional[str]:
        """The git tree that the patch makes of a commit"""
        index = {"GIT_INDEX_FILE": str(self.own / "trial")}
        self.git("read-tree", commit, **index)
        if self.run(*APPLY, "--cached", *options, stdin=patch, **index).returncode:
            return None
        return self.git("write-tree", **index)

    def read_mail(self, patch: str) -> tuple[str, dict[str, str]]:
        """The commit's message, and the variables that name its author"""
        body = self.own / "body"
        fields = dict(re.findall(r"^(\w+): (.*)", self.git("mailinfo", str(body), os.devnull, stdin=patch), re.M))
        author = {"GIT_AUTHOR_NAME": fields["Author"], "GIT_AUTHOR_EMAIL": fields["Email"], "GIT_AUTHOR_DATE": fields["Date"]}
        return f"{fields['Subject']}\n\n{body.read_text()}", author

    def stack(self, commit: str, entries: list[Entry]) -> tuple[str, str]:
        """Puts the entries on top of a commit. Gives the last commit, and the name of a patch that does not apply."""
        for entry in entries:
            if entry.is_heading:
                commit = self.git("commit-tree", "-p", commit, "-m", entry.name, f"{commit}^{{tree}}")
                continue
            patch = self.series.path(entry.name, self.release).read_text()
            message, author = self.read_mail(patch)
            tree = self.patched(commit, patch, LEEWAY)
            if not tree:
                return commit, entry.name
            commit = self.git("commit-tree", "-p", commit, tree, stdin=message, **author)
        return commit, ""

    def add(self, commit: str, entries: list[Entry]) -> None:
        """If a patch does not apply, the tree is left ready for mending it."""
        commit, failed = self.stack(commit, entries)
        self.git("reset", "-q", "--hard", commit)
        self.record(self.git("rev-parse", "HEAD"), failed)
        if failed:
            path = self.series.path(failed, self.release)
            (self.own / "message").write_text(self.read_mail(path.read_text())[0])
            rejects = re.findall(r"^Applying patch (\S+) with", self.run(*APPLY, LEEWAY, "--reject", str(path)).stderr, re.M)
            die(f"{path} does not apply to FRR {self.release}",
                f"In {self.folder}, mend by hand what is in: {' '.join(name + '.rej' for name in rejects)}",
                "Then run 'git commit -aF .git/message' there, or 'git reset --hard' if FRR needs the patch no longer.",
                f"'make patches FRR={self.release}' goes on from that point.")

    def is_current(self) -> bool:
        """Whether the series makes the commits that it made last. Saving another release may have cut its context."""
        def history(commit: str) -> str:
            return self.git("log", "--format=%T %B", f"base..{commit}")

        if self.state and self.state["digest"] != self.series.digest(self.release):
            commit, failed = self.stack("base", self.series.of(self.release))
            if history(commit) != history(self.state["head"]):
                return False
            self.record(self.state["head"], failed)
        return bool(self.state)

    def apply(self) -> None:
        if not self.is_current() or self.state["stopped_at"]:
            self.refuse_to_lose_work("the series is not applied")
            entries = self.series.of(self.release)
            print(f"==> Applying {sum(not entry.is_heading for entry in entries)} patches", flush=True)
            self.add("base", entries)

    def serves(self, patch: str, commit: str, *options: str) -> bool:
        return (self.read_mail(patch)[0].strip() == self.git("log", "-1", "--format=%B", commit).strip()
                and self.patched(f"{commit}^", patch, *options) == self.git("rev-parse", f"{commit}^{{tree}}"))

    def save_patch(self, commit: str, name: str) -> None:
        """A file that still makes the commit stays as it is, so that a change shows in one patch alone."""
        own, *older = self.series.paths(name, self.release)
        inherited = next((path for path in older if path.exists()), None)
        if inherited and self.serves(inherited.read_text(), commit, LEEWAY):
            own.unlink(missing_ok=True)
            return
        patch = self.git("format-patch", "-1", "--stdout", "--zero-commit", "--no-signature", commit) + "\n"
        patch = re.sub(r"^index [0-9a-f]+\.\..*\n", "", patch, flags=re.M)
        shared = inherited and context.shared(inherited.read_text(), patch,
                                              lambda path: self.git("show", f"{commit}^:{path}") + "\n")
        if inherited and shared and self.serves(shared, commit, LEEWAY):
            inherited.write_text(shared)
            own.unlink(missing_ok=True)
        elif not own.exists() or not self.serves(own.read_text(), commit):
            own.parent.mkdir(exist_ok=True)
            own.write_text(patch)

    def save(self) -> None:
        if self.is_dirty():
            die(f"{self.folder} has uncommitted changes", "Commit them there first.")
        if not self.is_current():
            die(f"patches/ has changed since it was applied to {self.folder}",
                f"Keep your commits on a branch there, and remove {self.state_file}.",
                f"Then run 'make sources FRR={self.release}', and pick them from the branch.")
        if self.state["stopped_at"]:
            entries = self.series.of(self.release)
            self.add("HEAD", entries[[entry.name for entry in entries].index(self.state["stopped_at"]) + 1:])

        names = []
        for line in self.git("log", "--reverse", "--format=%H %f %s", "base..HEAD").splitlines():
            commit, slug, subject = line.split(" ", 2)
            names.append(subject if subject.startswith("[") else f"{slug}.patch")
            if names.count(names[-1]) > 1 or subject.startswith(("fixup!", "squash!")):
                die(f"this commit belongs in an earlier one: {subject}", "Run 'git rebase -i --autosquash base' there first.")
            if not subject.startswith("["):
                self.save_patch(commit, names[-1])
        self.series.rearrange(self.release, names)
        self.series.write()
        self.record(self.git("rev-parse", "HEAD"))
        print(f"==> Wrote {sum(name.endswith('.patch') for name in names)} patches")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("action", choices=["apply", "save", "check", "unchanged"])
    parser.add_argument("patches", type=Path)
    parser.add_argument("tree", type=Path)
    parser.add_argument("release")
    parser.add_argument("releases", nargs="+", help="all releases, the oldest first")
    arguments = parser.parse_args()

    series = Series(arguments.patches.resolve(), arguments.releases)
    tree = Tree(arguments.tree.resolve(), series, arguments.release)
    if arguments.action == "apply":
        tree.apply()
    elif arguments.action == "save":
        tree.save()
    elif arguments.action == "unchanged":
        tree.refuse_to_lose_work("FRR_SRC has changed")
    elif faults := series.faults():
        die(*faults)


if __name__ == "__main__":
    main()
