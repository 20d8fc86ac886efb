# SPDX-License-Identifier: GPL-2.0-or-later
"""Which release of FRR make chooses from FRR= and FRR_SRC=. It only says what it would do."""

import os
import subprocess
import tarfile

import pytest

from .kit.net import TOP


def clean(*variables):
    command = ["make", "--dry-run", "--no-print-directory", "-C", TOP, "clean", *variables]
    result = subprocess.run(command, env={"PATH": os.environ["PATH"]}, capture_output=True, text=True)
    return result.returncode, result.stdout + result.stderr


@pytest.fixture(params=["checkout", "tarball"])
def source(request, tmp_path):
    def of_version(version):
        folder = tmp_path / "frr"
        folder.mkdir()
        (folder / "configure.ac").write_text(f"AC_INIT([frr], [{version}], [bugs@example.invalid])\n" * bool(version))
        if request.param == "checkout":
            return f"FRR_SRC={folder}"
        with tarfile.open(tmp_path / "frr.tar.xz", "w:xz") as archive:
            archive.add(folder, "frr")
        return f"FRR_SRC={archive.name}"

    return of_version


@pytest.mark.parametrize("given, folder", [([], "build"), (["FRR=10.7"], "build/10.7"), (["FRR=10.7.1"], "build/10.7")])
def test_each_release_has_its_folder(given, folder):
    assert clean(*given) == (0, f"rm -rf {folder}\n")


def test_an_unsupported_release_is_refused_by_name():
    status, output = clean("FRR=9.1")
    assert status and "FRR 9.1 is not supported" in output and "rm " not in output


@pytest.mark.parametrize("version, folder", [("10.3.2", "build"), ("10.7.1", "build/10.7"), ("10.7-dev", "build/10.7")])
def test_the_release_of_a_source_is_detected(source, version, folder):
    assert clean(source(version)) == (0, f"rm -rf {folder}\n")


@pytest.mark.parametrize("version, given, message", [
    ("9.1.2", [], "FRR 9.1.2 is not supported"),
    ("10.7.1", ["FRR=10.3"], "FRR=10.3, but FRR_SRC holds FRR 10.7.1"),
    ("", [], "is not the source of FRR"),
], ids=["unsupported", "other-release", "not-frr"])
def test_a_source_is_refused_with_the_cause(source, version, given, message):
    status, output = clean(source(version), *given)
    assert status and message in output and "rm " not in output
