# SPDX-License-Identifier: GPL-2.0-or-later
"""Runs the benchmarks, each in a lab of its own, and plots their ratios. One that has passed gives its earlier figures."""

import argparse
import os
import re
import subprocess
import sys
from typing import Optional

import plot
from passed import BUILD, TESTS, TOP, Record

SIGNALLING, FORWARDING = ("signalling", "operation", "scale"), ("forwarding", "repair", "packet", "pseudowire", "vpls", "restart")
COUNTING = ("packet", "vpls")
IN_THE_LAB = 'tools/topotest.sh "$0" 7>&1 </dev/null >/run/lab/out/pytest.log 2>&1'


def measure(part: str, name: str) -> Optional[dict[str, str]]:
    """What it has printed and its ratios, or None if it has failed"""
    lab = BUILD / "lab" / f"bench-{name}"
    command = [str(TOP / "tools/lab.sh"), "--limit", "7200", *["--signalling"] * (part in SIGNALLING), lab.name]
    command += ["env", "LAB_CONSOLE=7", *(f"{each}={os.environ.get(each, '')}" for each in ("RUNS", "SIZES", "KINDS"))]
    command += ["bash", "-c", IN_THE_LAB, f"ldp_ext/bench/bench_{part}.py::test_{name}"]
    printed = ""
    settings = os.environ | ({"KERNEL": "qemu-counting"} if part in COUNTING else {})
    with subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, text=True, env=settings) as process:
        for line in process.stdout or ():
            print(line, end="", flush=True)
            printed += line
    log, ratios = lab / "pytest.log", lab / "ratios.jsonl"
    if process.returncode:
        print(*re.findall(r"^E .*", log.read_text() if log.exists() else "", re.M), f"{name} has failed: see {lab}", sep="\n")
        return None
    return {"printed": printed, "ratios": ratios.read_text() if ratios.exists() else ""}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("name", nargs="?", default="", help="only those whose name has this in it")
    wanted = parser.parse_args().name

    known = [(part, name) for part in (*SIGNALLING, *FORWARDING)
             for name in re.findall(r"^def test_(\w+)", (TESTS / f"bench/bench_{part}.py").read_text(), re.M)]
    chosen = [(part, name) for part, name in known if wanted in name]
    if not chosen:
        parser.error(f"there is no benchmark called {wanted}; choose from: {' '.join(name for _, name in known)}")

    ratios, failed = "", []
    for part, name in chosen:
        record = Record(f"bench-{name}", f"ldp_ext/bench/bench_{part}.py", ())
        if result := record.recall():
            print(f"{result['printed']}  These figures are from an earlier run, and AGAIN=1 measures them anew.")
        else:
            record.forget()
            if result := measure(part, name):
                record.note(result)
        ratios += result["ratios"] if result else ""
        failed += [name] * (not result)

    (BUILD / "performance.svg").write_text(plot.draw(ratios))
    print(f"\n==> The plot is in {BUILD}/performance.svg", *(f"FAILED {name}" for name in failed), sep="\n")
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
