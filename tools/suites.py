# SPDX-License-Identifier: GPL-2.0-or-later
"""Runs the topotest suites, one on each core, each in a lab of its own."""

import argparse
import os
import queue
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import cached_property
from xml.etree import ElementTree

from passed import BUILD, FRR, TOP, Record

LABS = BUILD / "lab"
TIME_LIMIT = 2400
# FRR's own suites skip these unless a leak report is asked for.
LEAK_REPORTS = ("test_memory_leak", "test_shutdown_check_stderr", "test_shutdown_check_memleak")
# What the suites with each option need.
BUILDS = {
    "long": [["build-frr.sh", "stock"]],
    "sanitized": [["build-frr.sh", "sanitized"]],
    "exported": [["check-export.sh"]],
    "plain": [["export.sh"], ["build-frr.sh", "plain"]],
    "package": [["deb.sh"], ["packages.sh", "package"], ["mibs.sh"]],
    "packaged": [["install.sh", str(BUILD / "staged"), "/opt/ldpd-ext"], ["deb.sh"], ["released-deb.sh"]],
    "mixed": [["build-default.sh"]],
    "prometheus": [["prometheus.sh"]],
}
# What those builds are made of, besides the product
EXPORT = ("tools/export.sh", "tools/check-export.sh", "tools/chapter.py", "docs/commands.md")
PACKAGE = ("tools/deb.sh", "tools/install.sh", "tools/account.sh", "packaging")
READS = {"exported": EXPORT, "plain": EXPORT, "package": PACKAGE, "packaged": PACKAGE}
VARIANTS = ("stock", "sanitized", "exported", "plain", "package")


@dataclass
class Suite:
    name: str
    path: str
    options: list[str]

    @property
    def variant(self) -> str:
        return next((word for word in VARIANTS if word in self.options), "install")

    @cached_property
    def record(self) -> Record:
        reads = [pattern for word in self.options for pattern in READS.get(word, ())]
        reads += [word.removeprefix("reads:") for word in self.options if word.startswith("reads:")]
        return Record(self.name, self.path, reads, self.options)


@dataclass
class Result:
    passed: int
    failures: list[str]


def read_suites() -> list[Suite]:
    lines = (TOP / "topotests/suites.txt").read_text().splitlines()
    rows = [line.split() for line in lines if line.strip() and not line.startswith("#")]
    return [Suite(name, path, options) for name, path, *options in rows]


def read_result(suite: Suite, status: int) -> Result:
    """A skipped test is a failure, and so is a suite that ran none."""
    result = Result(0, [])
    report = LABS / suite.name / "results.xml"
    for case in ElementTree.parse(report).iter("testcase") if report.exists() else ():
        name = case.get("name", "")
        problems = [child for child in case if child.tag in ("failure", "error", "skipped")]
        may_skip = name in LEAK_REPORTS or f"skips:{name}" in suite.options
        if may_skip and [problem.tag for problem in problems] == ["skipped"]:
            continue
        if all(problem.get("type") == "pytest.xfail" for problem in problems):
            result.passed += 1
        else:
            message = problems[0].get("message", "").partition("\n")[0]
            result.failures.append(f"{name}: {problems[0].tag}: {message[:300]}")
    if not result.failures and (status or not result.passed):
        result.failures.append(f"exit status {status}, {result.passed} tests ran")
    return result


def run(suite: Suite, cpus: "queue.Queue[int]") -> Result:
    suite.record.forget()
    cpu = cpus.get()
    start = time.monotonic()
    command = [str(TOP / "tools/lab.sh"), "--limit", str(TIME_LIMIT), "--cpu", str(cpu)]
    command += ["--signalling"] * ("signalling" in suite.options)
    settings = [f"{name}={value}" for name, value in os.environ.items() if name in ("LAB_SEED", "LAB_SEEDS", "LAB_PATIENCE")]
    command += [suite.name, "env", f"LAB_VARIANT={suite.variant}", *settings, "tools/topotest.sh", suite.path]
    log = BUILD / "logs" / f"{suite.name}.log"
    print(f"    {suite.name} started", flush=True)
    kernel = {"KERNEL": word.removeprefix("kernel:") for word in suite.options if word.startswith("kernel:")}
    with log.open("w") as output:
        status = subprocess.call(command, stdin=subprocess.DEVNULL, stdout=output, stderr=output, env=os.environ | kernel)
    cpus.put(cpu)

    result = read_result(suite, status)
    if not result.failures:
        suite.record.note(result.passed)
    verdict = "FAILED" if result.failures else "ok"
    lines = [f"==> {suite.name}: {verdict}, {result.passed} tests passed in {time.monotonic() - start:.0f} s"]
    lines += [f"    {failure}" for failure in result.failures]
    lines += [f"    See {log} and {LABS / suite.name}"] * bool(result.failures)
    print("\n".join(lines), flush=True)
    return result


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--all", action="store_true", help="also run the long suites, and none that has passed and is unchanged")
    parser.add_argument("names", nargs="*", help="only these suites")
    arguments = parser.parse_args()

    suites = read_suites()
    known = [suite.name for suite in suites]
    for name in arguments.names:
        if name not in known:
            parser.error(f"there is no suite called {name}; choose from: {' '.join(known)}")
    if arguments.names:
        suites = [suite for suite in suites if suite.name in arguments.names]
    elif not arguments.all:
        suites = [suite for suite in suites if "long" not in suite.options]
    if FRR == "10.3" and any("newer" in suite.options for suite in suites):
        if arguments.names:
            parser.error("that suite needs FRR= to name a newer release, as in FRR=10.7")
        suites = [suite for suite in suites if "newer" not in suite.options]
    # Each record is made now, of the files that the daemons have been built from.
    earlier = {suite.name: count for suite in suites if (count := suite.record.recall()) and arguments.all}
    for name, count in earlier.items():
        print(f"==> {name}: ok, {count} tests passed in an earlier run")
    suites = [suite for suite in suites if suite.name not in earlier]
    commands = [tuple(each) for option in BUILDS for each in BUILDS[option] if any(option in suite.options for suite in suites)]
    for script, *words in dict.fromkeys(commands):
        if subprocess.call([str(TOP / "tools" / script), *words]):
            return 1

    cpus: "queue.Queue[int]" = queue.Queue()
    for cpu in sorted(os.sched_getaffinity(0))[:4]:
        cpus.put(cpu)
    with ThreadPoolExecutor(cpus.qsize()) as pool:
        results = list(pool.map(lambda suite: run(suite, cpus), suites))

    failures = [f"FAILED {suite.name}: {text}" for suite, result in zip(suites, results) for text in result.failures]
    passed = sum(result.passed for result in results) + sum(earlier.values())
    print(*failures, f"{passed} passed, {len(failures)} failed", sep="\n")
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
