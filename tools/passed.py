# SPDX-License-Identifier: GPL-2.0-or-later
"""Remembers which suites and benchmarks have passed, and on what, so that a long run can go on where it stopped."""

import hashlib
import json
import os
import re
from pathlib import Path
from typing import Any, Iterable, Optional

TOP = Path(__file__).resolve().parents[1]
FRR = os.environ.get("FRR", "10.3")
BUILD = TOP / "build" / ("" if FRR == "10.3" else FRR)
TESTS = TOP / "topotests"
# What the daemons are made of and with, and what every test runs in
PRODUCT = ("patches", "ldpd-ext", "yang", "tools/build-*.sh", "tools/fetch.sh", "tools/lab*.sh", "tools/topotest.sh",
           "topotests/conftest.py", "topotests/kit/launcher.py")
# The first has only the name of the commit, and the second is no part of a daemon.
NOT_PRODUCT = (TOP / "ldpd-ext/version.h", TOP / "ldpd-ext/tests")
SETTINGS = ("FRR_SRC", "LIBYANG_SRC", "KERNEL", "LAB_SEED", "LAB_SEEDS", "LAB_PATIENCE", "RUNS", "SIZES", "KINDS")


def files(patterns: Iterable[str]) -> set[Path]:
    found = {each for pattern in patterns for path in TOP.glob(pattern) for each in (path, *path.rglob("*"))}
    return {path for path in found if path.is_file() and "__pycache__" not in path.parts}


def with_imports(path: Path, found: set[Path]) -> set[Path]:
    """Adds a file of the tests, and all of ours that it imports."""
    if path not in found and path.is_file():
        found.add(path)
        for dots, module, names in re.findall(r"^from (\.+)([\w.]*) import (\([^)]*\)|.*)", path.read_text(), re.M):
            base = path.parents[len(dots) - 1].joinpath(*filter(None, module.split(".")))
            for each in (base, *(base / name for name in re.findall(r"\w+", names))):
                with_imports(each.with_suffix(".py"), found)
    return found


class Record:
    """`test` is its file among FRR's topotests, and `reads` has patterns for the other files that it depends on."""

    def __init__(self, name: str, test: str, reads: Iterable[str], options: Iterable[str] = ()) -> None:
        own = with_imports(TESTS / test.removeprefix("ldp_ext/"), set()) if test.startswith("ldp_ext/") else set()
        product = {path for path in files(PRODUCT) if not any(path.is_relative_to(each) for each in NOT_PRODUCT)}
        digest = hashlib.sha256(repr((test, *options, *(os.environ.get(each, "") for each in SETTINGS))).encode())
        for path in sorted(product | own | files(reads)):
            digest.update(bytes(path.relative_to(TOP)) + hashlib.sha256(path.read_bytes()).digest())
        self.digest = digest.hexdigest()
        self.file = BUILD / "passed" / f"{name}.json"

    def recall(self) -> Optional[Any]:
        """What was noted when it passed, if nothing has changed since and AGAIN= does not ask for a new run"""
        noted = json.loads(self.file.read_text()) if self.file.exists() and not os.environ.get("AGAIN") else {}
        return noted["result"] if noted.get("digest") == self.digest else None

    def forget(self) -> None:
        self.file.unlink(missing_ok=True)

    def note(self, result: Any) -> None:
        self.file.parent.mkdir(parents=True, exist_ok=True)
        partial = self.file.with_suffix(".new")
        partial.write_text(json.dumps({"digest": self.digest, "result": result}))
        partial.replace(self.file)
