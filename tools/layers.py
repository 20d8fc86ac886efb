# SPDX-License-Identifier: GPL-2.0-or-later
"""
Checks the shape of ldpd-ext that docs/architecture.md describes, from its includes and its object files.

    layers.py SOURCES OBJECTS

OBJECTS is the top of an FRR build, which has ours under ldpd/ext.
"""

import re
import subprocess
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

PROCESSES = ("ldpe", "lde", "parent", "mgmtd", "vtysh", "zebra", "igp", "bgpd", "bpf", "boot")
SHARED = ("common", "codec")
FEATURE_FILES = (
    "common/block.c", "common/feature.c", "mgmtd/cli.c", "parent/plugin.c", "parent/show.c",
    "lde/config.c", "lde/plugin.c", "lde/state.c",
)
# All that a codec may use outside the codec folders
PURE = ("core/common/prefix", "core/common/codepoint.h")
# In a feature, each of these is for one file alone.
JOBS = {r"core/lde/tree\.[ch]|lyd_\w+|yang_dnode_\w+": "config.c", "ext_state_add": "state.c"}

# ldpd is one program, so the linker cannot tell its processes apart. A symbol's name decides, or else its file.
LDPD_NAMES = {
    r"ldpe_\w+|leconf": "ldpe",
    r"(lde|l2vpn_(pw|recv|send))_\w+|ldeconf": "lde",
    # It searches whichever configuration it is given.
    r"if_lookup_name": "common",
    r"main_\w+|ldpd_conf|vty_conf": "parent",
}
LDPD_FILES = {
    "ldpe": "accept address adjacency control hello init interface keepalive labelmapping ldpe neighbor notification packet",
    "lde": "lde lde_lib",
    "parent": "ldp_vty_cmds ldp_vty_conf ldp_vty_exec ldp_zebra",
}


@dataclass(frozen=True)
class Use:
    """A file uses a symbol or a header. FRR's own symbols have a file of "frr/PROCESS/"."""

    user: str
    what: str
    file: str


def folder(path: str) -> str:
    return path.split("/")[1]


def symbols(objects: list[Path]) -> Iterator[tuple[Path, str, bool]]:
    """Each global symbol of each object, and whether it is defined there."""
    for line in subprocess.check_output(["nm", "-AgP", *objects], text=True).splitlines() if objects else ():
        path, _, rest = line.rpartition(": ")
        name, kind = rest.split()[:2]
        yield Path(path), name, kind not in "Uwv"


def ldpd_homes(objects: Path) -> dict[str, str]:
    homes = {}
    for path, name, defined in symbols(sorted(objects.glob("ldpd/*.o"))):
        found = [process for pattern, process in LDPD_NAMES.items() if re.fullmatch(pattern, name)]
        found += [process for process, files in LDPD_FILES.items() if path.stem in files.split()]
        if defined:
            homes[name] = f"frr/{found[0] if found else 'common'}/"
    return homes


def read_uses(sources: Path, objects: Path, files: list[str]) -> list[Use]:
    uses, compiled = [], {}
    for file in files:
        for header in re.findall(r'#include "ldpd/ext/(\S+/\S+\.h)"', (sources / file).read_text()):
            uses.append(Use(file, header, header))
        if file.endswith(".c"):
            # automake puts the program's name in front of some.
            place = objects / "ldpd/ext" / file
            found = [*place.parent.glob(f"{place.stem}.o"), *place.parent.glob(f"*-{place.stem}.o")]
            if not found:
                sys.exit(f"{file}: it has not been compiled; is it in its subdir.am?")
            compiled[found[0]] = file

    table = list(symbols(list(compiled)))
    homes = ldpd_homes(objects) | {name: compiled[path] for path, name, defined in table if defined}
    return uses + [Use(compiled[path], name, homes.get(name, "frr/lib/")) for path, name, defined in table if not defined]


def is_plugin_list(use: Use) -> bool:
    return bool(re.fullmatch(r"ext_\w+_plugins", use.what))


def objection(use: Use) -> str:
    ours, theirs = folder(use.user), folder(use.file)
    feature, other = use.user.split("/")[0], use.file.split("/")[0]
    if theirs in PROCESSES and theirs != ours:
        return f"belongs to {theirs}"
    if ours == "codec" and theirs != "lib" and theirs != "codec" and not use.file.startswith(PURE):
        return "is not pure"
    if feature == "core" and other not in ("core", "frr"):
        return "belongs to a feature"
    if "/events/" in use.file and "/events/" not in use.user and not (is_plugin_list(use) and feature != "core"):
        return "is for events/, which nothing below it may call"
    if feature != other and other not in ("core", "frr") and use.file.endswith(".h") and theirs == ours != "codec":
        return "" if use.file.endswith("/lookup.h") else f"is private to {other}; other features get its lookup.h"
    for pattern, name in JOBS.items():
        if feature != "core" and ours == "lde" and re.fullmatch(pattern, use.what) and Path(use.user).name != name:
            return f"is for {name}"
    return ""


def circles(uses: list[Use]) -> list[set[str]]:
    """The sets of files in which each one leads to every other."""
    reach: dict[str, set[str]] = {}
    for use in uses:
        if use.file.endswith(".c") and not is_plugin_list(use):
            reach.setdefault(use.user, set()).add(use.file)
    for middle in reach:
        for reached in reach.values():
            if middle in reached:
                reached |= reach[middle]
    found = {frozenset(other for other in reached if file in reach.get(other, ())) for file, reached in reach.items()}
    return [set(circle) for circle in found if circle]


def problems(sources: Path, objects: Path) -> Iterator[str]:
    paths = (path.relative_to(sources) for path in sorted(sources.glob("*/**/*.[ch]")))
    files = [str(path) for path in paths if path.parts[0] != "tests"]
    for file in files:
        if folder(file) not in PROCESSES + SHARED:
            yield f"{file}: its folder names no process"
    for feature in sorted({file.split("/")[0] for file in files} - {"core"}):
        wanted = (f"{feature}/{name}" for name in FEATURE_FILES)
        yield from (f"{file}: every feature has this file" for file in wanted if file not in files)

    uses = read_uses(sources, objects, files)
    yield from (f"{use.user}: {use.what} {objection(use)}" for use in uses if objection(use))
    yield from (f"these call each other in a circle: {' '.join(sorted(circle))}" for circle in circles(uses))


if __name__ == "__main__":
    sys.exit("\n".join(problems(Path(sys.argv[1]), Path(sys.argv[2]))) or None)
