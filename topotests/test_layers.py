# SPDX-License-Identifier: GPL-2.0-or-later
"""The checks of the source's shape, on small trees that break one rule each."""

import subprocess
import sys

import pytest

from .kit.net import BUILD, TOP

FEATURE = ["common/block", "common/feature", "mgmtd/cli", "parent/plugin", "parent/show", "lde/config", "lde/plugin", "lde/state"]


def code(defines, *calls):
    return "".join(f"void {name}(void);\n" for name in calls) + f"void {defines}(void) {{ {'(); '.join([*calls, ''])} }}\n"


def check(folder, files):
    """Compiles the files beside ldpd's real objects, and returns what the linter says."""
    (folder / "objects/ldpd").mkdir(parents=True)
    for built in (BUILD / "frr/obj-patched/ldpd").glob("*.o"):
        (folder / "objects/ldpd" / built.name).symlink_to(built)
    for name, text in {**{f"one/{name}.c": "" for name in FEATURE}, **files}.items():
        if text is None:
            continue
        source, compiled = folder / "sources" / name, (folder / "objects/ldpd/ext" / name).with_suffix(".o")
        for path in (source, compiled):
            path.parent.mkdir(parents=True, exist_ok=True)
        source.write_text(text)
        if name.endswith(".c"):
            subprocess.run(["gcc", "-c", source, "-o", compiled], check=True)
    result = subprocess.run([sys.executable, TOP / "tools/layers.py", folder / "sources", folder / "objects"],
                            capture_output=True, text=True)
    assert bool(result.returncode) == bool(result.stderr)
    return result.stderr.strip()


def test_calls_that_run_downwards_pass(tmp_path):
    assert check(tmp_path, {
        "core/lde/events/main.c": code("event", "service"),
        "one/lde/plugin.c": code("feature", "service", "lde_get_next_label"),
        "core/lde/fib.c": code("service", "codec"),
        "core/codec/codec.c": code("codec", "stream_putl"),
    }) == ""


@pytest.mark.parametrize("files, message", [
    ({"one/lde/plugin.c": code("a", "b"), "core/parent/zapi.c": code("b")}, "one/lde/plugin.c: b belongs to parent"),
    ({"one/lde/plugin.c": code("a", "session_shutdown")}, "one/lde/plugin.c: session_shutdown belongs to ldpe"),
    ({"one/parent/show.c": code("a", "fec_find")}, "one/parent/show.c: fec_find belongs to lde"),
    ({"one/common/feature.c": code("a", "main_imsg_compose_lde")}, "feature.c: main_imsg_compose_lde belongs to parent"),
    ({"one/codec/codec.c": code("a", "b"), "core/common/ipc.c": code("b")}, "one/codec/codec.c: b is not pure"),
    ({"core/lde/fib.c": code("a", "b"), "one/lde/plugin.c": code("b")}, "core/lde/fib.c: b belongs to a feature"),
    ({"core/lde/fib.c": code("a", "b"), "core/lde/events/main.c": code("b")}, "core/lde/fib.c: b is for events/"),
    ({"one/lde/plugin.c": code("a", "lyd_get_value")}, "one/lde/plugin.c: lyd_get_value is for config.c"),
    ({"one/lde/a.c": code("a", "b"), "one/lde/b.c": code("b", "a")}, "in a circle: one/lde/a.c one/lde/b.c"),
    ({"one/lde/state.c": None}, "one/lde/state.c: every feature has this file"),
    ({"one/other/a.c": ""}, "one/other/a.c: its folder names no process"),
])
def test_a_broken_rule_is_named(tmp_path, files, message):
    said = check(tmp_path, files)
    assert message in said and "\n" not in said


def test_the_headers_of_two_processes_do_not_compile_together():
    flags = f'BUILD="{BUILD}"; . "{TOP}/tools/cflags.sh"; clang "${{CLANG_FLAGS[@]}}" -fsyntax-only -x c -'

    def errors(*processes):
        text = "#include <zebra.h>\n" + "".join(f'#include "ldpd/ext/core/{name}/{name}.h"\n' for name in processes)
        result = subprocess.run(["bash", "-c", flags], input=text, capture_output=True, text=True)
        return result.stderr if result.returncode else ""

    assert errors("lde") == ""
    assert "the header of another process" in errors("lde", "parent")
