# SPDX-License-Identifier: GPL-2.0-or-later
"""tools/series.py on two small made-up releases, and what tools/passed.py remembers."""

import os
import shutil
import subprocess

import pytest

from .kit.net import TOP

ENVIRONMENT = {"PATH": os.environ["PATH"], "PYTHONDONTWRITEBYTECODE": "1"}
ENVIRONMENT |= {f"GIT_{role}_{field}": "a@example.invalid" for role in ("AUTHOR", "COMMITTER") for field in ("NAME", "EMAIL")}
LINES = "".join(f"line {number}\n" for number in range(30))
# The newer release has changed the line before the twelfth, and the twentieth itself.
SOURCES = {"1.0": LINES, "2.0": LINES.replace("line 11", "line eleven").replace("line 20", "line twenty")}


def run(folder, *command, **variables):
    done = subprocess.run(command, cwd=folder, env=ENVIRONMENT | variables, capture_output=True, text=True)
    return done.returncode, done.stdout + done.stderr


class Project:
    def __init__(self, folder):
        self.folder, self.patches = folder, folder / "patches"
        self.patches.mkdir()
        (self.patches / "series").write_text("[fixes]\n")
        for release, text in SOURCES.items():
            (folder / release).mkdir()
            (folder / release / "file").write_text(text)
            self.git(release, "init -q; git add file; git commit -qm plain; git tag base")
            assert self.tool("apply", release)[0] == 0

    def git(self, release, words):
        status, output = run(self.folder / release, "sh", "-ec", f"git {words}")
        assert status == 0, output

    def tool(self, action, release):
        return run(self.folder, "/usr/bin/python3", TOP / "tools/series.py", action, "patches", release, release, *SOURCES)

    def edit(self, release, old, new):
        path = self.folder / release / "file"
        path.write_text(path.read_text().replace(old, new))

    def add(self, old, new):
        """A patch that is made on the older release, and then tried on the newer"""
        self.edit("1.0", old, new)
        self.git("1.0", "commit -qam 'file: mend it' -m 'It was wrong.'")
        assert self.tool("save", "1.0")[0] == 0
        return self.tool("apply", "2.0")

    def files(self):
        return sorted(str(path.relative_to(self.patches)) for path in self.patches.rglob("*.patch"))

    def mend(self, old, new):
        self.edit("2.0", old, new)
        self.git("2.0", "commit -qaF .git/message")
        assert self.tool("save", "2.0")[0] == 0
        before = [(self.folder / release / "file").read_text() for release in SOURCES]
        for release in SOURCES:
            (self.folder / release / ".git/series.json").unlink()
            assert self.tool("apply", release)[0] == self.tool("check", release)[0] == 0
        assert [(self.folder / release / "file").read_text() for release in SOURCES] == before


@pytest.fixture
def project(tmp_path):
    return Project(tmp_path)


def test_a_new_patch_serves_every_release(project):
    assert project.add("line 3\n", "line three\n")[0] == 0
    assert "line three" in (project.folder / "2.0/file").read_text() and project.files() == ["file-mend-it.patch"]


def test_other_context_needs_no_variant(project):
    status, output = project.add("line 12\n", "line twelve\n")
    assert status and "file.rej" in output
    project.mend("line 12\n", "line twelve\n")
    assert project.files() == ["file-mend-it.patch"]


def test_a_variant_has_the_same_name(project):
    assert project.add("line 20\n", "line 20, mended\n")[0]
    project.mend("line twenty\n", "line twenty, mended\n")
    assert project.files() == ["2.0/file-mend-it.patch", "file-mend-it.patch"]

    shutil.copy(project.patches / "file-mend-it.patch", project.patches / "2.0")
    assert "differs only in context" in project.tool("check", "2.0")[1]


def test_a_release_leaves_out_what_it_has_mended(project):
    assert project.add("line 20\n", "line twenty\n")[0]
    project.git("2.0", "reset -q --hard")
    assert project.tool("save", "2.0")[0] == 0
    assert (project.patches / "series").read_text().split() == ["[fixes]", "file-mend-it.patch", "before", "2.0"]


def test_work_that_is_not_saved_is_not_lost(project):
    project.edit("2.0", "line 5\n", "unsaved\n")
    status, output = project.add("line 3\n", "line three\n")
    assert status and "not in patches/" in output and "unsaved" in (project.folder / "2.0/file").read_text()


@pytest.fixture
def checkout(tmp_path):
    """A copy of the project, whose lab only notes each suite that it is asked for, and passes unless it is told to fail"""
    for folder in ("tools", "topotests", "docs", "yang"):
        shutil.copytree(TOP / folder, tmp_path / folder)
    (tmp_path / "build/logs").mkdir(parents=True)
    (tmp_path / "topotests/suites.txt").write_text(
        "walk ldp_ext/test_walk.py\nsplsp ldp_ext/test_splsp.py\nmanual ldp_ext/test_manual.py reads:docs\n")
    (tmp_path / "tools/lab.sh").write_text("""#!/bin/bash
        while [[ $1 == -* || $1 == [0-9]* ]]; do shift; done
        echo "$1" >>ran && mkdir -p "build/lab/$1"
        echo '<r><testcase name="t"/></r>' >"build/lab/$1/results.xml"
        [ "$1" != "$FAIL" ]
    """)

    def ran(*command, **variables):
        (tmp_path / "ran").write_text("")
        status, output = run(tmp_path, "/usr/bin/python3", *(command or ("tools/suites.py", "--all")), **variables)
        assert bool(status) == ("FAIL" in variables), output
        return sorted((tmp_path / "ran").read_text().split())

    return ran


@pytest.mark.parametrize("changed, again", [
    ("topotests/test_walk.py", ["walk"]),
    ("topotests/topologies/splsp.py", ["splsp"]),
    ("docs/vpls.md", ["manual"]),
    ("topotests/kit/wait.py", ["manual", "splsp", "walk"]),
    ("yang/frr-ldp-ext.yang", ["manual", "splsp", "walk"]),
    ("topotests/test_views.py", []),
])
def test_a_suite_runs_again_only_after_a_change(checkout, tmp_path, changed, again):
    assert checkout() == ["manual", "splsp", "walk"]
    with (tmp_path / changed).open("a") as file:
        file.write("\n")
    assert checkout() == again


def test_a_long_run_goes_on_after_a_failure(checkout):
    assert len(checkout(FAIL="splsp")) == 3
    assert checkout() == ["splsp"] and checkout() == []
    assert len(checkout(AGAIN="1")) == len(checkout(LAB_SEED="7")) == len(checkout("tools/suites.py")) == 3


def test_the_benchmarks_go_on_too(checkout):
    assert "bench-scale_dwls" in checkout("tools/bench.py", "scale", FAIL="bench-scale_peers")
    assert checkout("tools/bench.py", "scale") == ["bench-scale_peers"]
