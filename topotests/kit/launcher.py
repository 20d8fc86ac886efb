# SPDX-License-Identifier: GPL-2.0-or-later
"""
A pytest plugin that runs the framework's commands with fewer processes.

The framework starts nsenter and bash for each command, down to reading a pid file, and in a
guest that is most of a suite's time. Here a thread enters the node's namespaces instead.
"""

import glob
import os
import re
import shlex
import shutil
import subprocess
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from types import SimpleNamespace

from munet import linux
from munet.base import Commander

WORDS = re.compile(r"""(?:[\w\s./:,+=@%-]|'[^']*'|"[^"$`\\]*")+""")
PATH = r"(/[\w./-]+)"


def _setting(name):
    return Path("/proc/sys", name.replace(".", "/"))


def _set(name, value):
    _setting(name).write_text(value)
    return f"{name} = {value}\n"


def _find(pattern):
    found = sorted(glob.glob(pattern))
    os.stat(found[0] if found else pattern)
    return "".join(f"{name}\n" for name in found)


def _each(action):
    def apply(names):
        for name in names.split():
            action(Path(name))
        return ""

    return apply


# Each returns the command's output. After an OSError the real command runs, and gives its own message.
SHORTCUTS = [
    (rf"cat {PATH}", lambda name: Path(name).read_text()),
    (r"ls -1 (/[\w./*-]+)", _find),
    (r"mkdir -p((?: /[\w./-]+)+)", _each(lambda path: path.mkdir(parents=True, exist_ok=True))),
    (r"rm -f((?: /[\w./-]+)+)", _each(lambda path: path.unlink(missing_ok=True))),
    (rf"rm -- {PATH}", _each(Path.unlink)),
    # Newer releases mark each test in the daemons' logs, with three runs of vtysh on each router.
    (r"vtysh -c 'send log level info === TEST-.*", lambda: ""),
    (r"sysctl -n ([\w.-]+)", lambda name: _setting(name).read_text()),
    (r'sysctl -w ([\w.-]+)="?([\w %.-]+)"?', _set),
]


def _answer(line):
    """The exit status and the output of a command that needs no process, or None."""
    if found := re.fullmatch(rf"(?:/usr/bin/)?test -([de]) {PATH}", line):
        return int(not (os.path.isdir if found[1] == "d" else os.path.exists)(found[2])), ""
    if (found := re.fullmatch(r"which (\w+)", line)) and shutil.which(found[1]):
        return 0, shutil.which(found[1]) + "\n"
    for pattern, action in SHORTCUTS:
        if found := re.fullmatch(pattern, line):
            try:
                return 0, action(*found.groups())
            except OSError:
                break
    return None


def _arguments(command):
    if not isinstance(command, str):
        return command
    words = shlex.split(command) if WORDS.fullmatch(command) and "\n" not in command else []
    return words if words and shutil.which(words[0]) else ["/bin/bash", "-c", command]


def _enter(options):
    """Does for this thread what nsenter does with these options."""
    linux.unshare(linux.CLONE_FS)
    handles = {name: os.open(path, os.O_RDONLY) for name, path in options.items()}
    for name in sorted(handles, key="--wd".__eq__):
        if name == "--wd":
            os.fchdir(handles[name])
        else:
            linux.setns(handles[name], 0)
        os.close(handles[name])


def _run(options, command, stdin, stderr, name):
    _enter(options)
    answer = _answer(command.strip() if isinstance(command, str) else shlex.join(command))
    if answer:
        return SimpleNamespace(returncode=answer[0], args=command, pid=0), answer[1], ""
    text, stdin = Commander._cmd_status_input(stdin)
    process = subprocess.Popen(_arguments(command), stdin=stdin, stdout=subprocess.PIPE, stderr=stderr, encoding="utf-8",
                               env={"MUNET_NODENAME": name, **os.environ})
    return process, *process.communicate(text)


def _cmd_status(self, command, raises=False, warn=True, stdin=None, stderr=subprocess.PIPE, ns_only=False, **others):
    before = self._get_pre_cmd(False, False, ns_only=ns_only)
    options = dict(word.partition("=")[::2] for word in before[1:] if word != "-F")
    if others or before[:1] not in ([], ["/usr/bin/nsenter"]) or set(options) - {"--mount", "--net", "--uts", "--wd"}:
        return _slow_cmd_status(self, command, raises, warn, stdin, stderr=stderr, ns_only=ns_only, **others)

    command = command if isinstance(command, str) else list(map(str, command))
    self.logger.debug("cmd_status(%r)", command)
    with ThreadPoolExecutor(1) as thread:
        process, out, err = thread.submit(_run, options, command, stdin, stderr, self.name).result()
    return self._cmd_status_finish(process, command, process.args, out, err, raises, warn)


_slow_cmd_status, Commander._cmd_status = Commander._cmd_status, _cmd_status
