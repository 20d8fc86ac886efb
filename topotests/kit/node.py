# SPDX-License-Identifier: GPL-2.0-or-later
"""A host or router in a running topology."""

import contextlib
import ctypes
import fcntl
import json
import os
import re
import signal
import socket
from pathlib import Path

from . import host, wait
from .views import Views

CLONE_NEWNET = 0x40000000
PTRACE_CONT, PTRACE_DETACH, PTRACE_SEIZE, PTRACE_INTERRUPT, WAIT_FOR_THREADS = 7, 17, 0x4206, 0x4207, 0x40000000
LIBC = ctypes.CDLL(None, use_errno=True)
# FRR 10.7 says this of a line that is there already.
NO_CHANGE = "% Configuration applied with notes:\nNo changes found to be committed!"
# mgmtd refuses a command while it gives a daemon that has just connected its configuration.
LOCKED = re.compile(r"could not lock \w+ DS|datastore locked by another session")


def _setns(fd):
    if LIBC.setns(fd, CLONE_NEWNET):
        raise OSError(ctypes.get_errno(), "setns")


def _when_unlocked(attempt):
    """attempt() gives a status and an output."""
    def answered():
        status, output = attempt()
        assert not (status and LOCKED.search(output)), output
        return status, output

    return wait.until(answered, "mgmtd to take the command")


class Node:
    def __init__(self, name, number):
        self.name = name
        self.number = number
        self.id = f"10.0.0.{number}"
        self.id6 = f"2001:db8::{number}"
        self.ports = {}
        self.gear = None

    def __repr__(self):
        return self.name

    @contextlib.contextmanager
    def inside(self):
        """Puts this thread into the node's network namespace."""
        with open("/proc/thread-self/ns/net") as home:
            with open(f"/proc/{self.gear.net.pid}/ns/net") as target:
                _setns(target.fileno())
            try:
                yield
            finally:
                _setns(home.fileno())

    def socket(self, *args):
        with self.inside():
            return socket.socket(*args)

    def sysctl(self, name, value):
        with self.inside():
            Path("/proc/sys", name.replace(".", "/")).write_text(str(value))

    def run(self, command, stdin=None):
        return self.gear.net.cmd_raises(command, stdin=stdin)

    def ip(self, *commands):
        self.run(["ip", "-batch", "-"], stdin="\n".join(commands) + "\n")

    def ip_json(self, arguments):
        return json.loads(self.run(["ip", "-j", *arguments.split()]) or "[]")

    @contextlib.contextmanager
    def silent(self, *interfaces):
        """For a while, they keep their carrier and send nothing."""
        for name in interfaces:
            self.run(f"tc qdisc add dev {name} root netem loss 100%")
        try:
            yield
        finally:
            for name in interfaces:
                self.run(f"tc qdisc del dev {name} root")

    def path(self, path):
        """A file as the node sees it."""
        return Path(f"/proc/{self.gear.net.pid}/root{path}")


class VtySession:
    def __init__(self, sock, name):
        self.sock = sock
        self.name = name
        self.command = None

    def send(self, command):
        self.command = command
        self.sock.sendall(command.encode() + b"\0")

    def _read(self):
        reply = bytearray()
        while reply[-4:-1] != b"\0\0\0":
            chunk = self.sock.recv(1 << 20)
            assert chunk, f"{self.name} closed the connection"
            reply += chunk
        return reply[-1], reply[:-4].decode()

    def reply(self, succeeds=True):
        """The output of the last command, which is sent again if mgmtd was locked"""
        status, output = self._read()
        if status and LOCKED.search(output):
            status, output = _when_unlocked(lambda: self.send(self.command) or self._read())
        assert (status == 0) == succeeds, f"{self.name}: {self.command}: {output}"
        return output


class Router(Node, Views):
    def __init__(self, name, number, config, daemons):
        super().__init__(name, number)
        self.config = config
        self.daemons = daemons
        self.variant = self.prefix = None

    @contextlib.contextmanager
    def vty_session(self, *commands, daemon="ldpd"):
        """A connection to a daemon's command socket, after these commands."""
        with socket.socket(socket.AF_UNIX) as sock:
            sock.settimeout(120)
            try:
                sock.connect(str(self.path(f"/run/frr/{daemon}.vty")))
            except OSError as error:
                raise AssertionError(f"{self}: {daemon} is not running: {error}")
            session = VtySession(sock, f"{self}: {daemon}")
            for command in ("enable", *commands):
                session.send(command)
                session.reply()
            yield session

    def vty(self, command, daemon="ldpd"):
        """Asks a daemon directly, which in a guest is far quicker than starting vtysh."""
        with self.vty_session(daemon=daemon) as session:
            session.send(command)
            return session.reply()

    def vtysh(self, *lines, daemon=None):
        """Returns the exit status and the output."""
        command = ["vtysh"] + ["-d", daemon] * bool(daemon)
        for line in "\n".join(lines).splitlines():
            if line.strip():
                command += ["-c", line.strip()]

        def attempt():
            status, out, err = self.gear.net.cmd_status(command, warn=False)
            return status, out + (err or "")

        return _when_unlocked(attempt)

    def configure(self, *lines):
        """Returns when lde has the new configuration."""
        status, output = self.vtysh("configure terminal", *lines)
        assert status == 0 and "%" not in output.replace(NO_CHANGE, ""), f"{self}: {lines}: {output}"
        if self.variant not in ("stock", "plain") and "ldpd" in self.daemons:
            self.vty("show mpls ldp extensions")

    def extensions(self, *lines):
        """In a guest, where vtysh takes seconds to start, they go straight to mgmtd."""
        if os.environ.get("LAB_KERNEL", "host") == "host":
            self.configure("ldp-extensions", *lines)
            return
        commands = [line.strip() for line in "\n".join(lines).splitlines() if line.strip()]
        with self.vty_session("configure terminal", "ldp-extensions", *commands, "end", daemon="mgmtd"):
            self.vty("show mpls ldp extensions")

    def refusal(self, *lines):
        """Returns the message for configuration that must be refused and change nothing."""
        before = self.running()
        status, output = self.vtysh("configure terminal", *lines)
        assert status != 0, f"{lines} was accepted"
        assert self.running() == before
        return output

    def running(self):
        return self.vtysh("show running-config")[1]

    def yang_state(self, path=""):
        xpath = "/frr-ldp-ext:ldp-extensions/state" + path
        data = json.loads(self.vtysh(f"show mgmt get-data {xpath} json", daemon="mgmtd")[1])
        return data["frr-ldp-ext:ldp-extensions"]["state"]

    def kernel_labels(self):
        return {int(route["dst"]): route for route in self.ip_json("-M route")}

    def label_chunks(self, protocol="ldp"):
        chunks = self.show("debugging label-table", "zebra").get("chunks", [])
        return {(chunk["start"], chunk["end"]) for chunk in chunks if chunk["protocol"] == protocol}

    def log(self, daemon="ldpd"):
        return Path(self.gear.net.logdir, self.name, f"{daemon}.log").read_text()

    def pids(self, daemon):
        """The daemon's own process first. ldpd's children are found by their namespace."""
        main = int(self.path(f"/run/frr/{daemon}.pid").read_text())
        namespace = os.readlink(f"/proc/{self.gear.net.pid}/ns/net")
        others = []
        for process in Path("/proc").glob("[0-9]*"):
            with contextlib.suppress(OSError):
                if (
                    int(process.name) != main
                    and (process / "comm").read_text().strip() == daemon
                    and os.readlink(process / "ns/net") == namespace
                ):
                    others.append(int(process.name))
        return [main, *others]

    def stop(self, daemon, how=signal.SIGTERM):
        pids = self.pids(daemon)
        for pid in pids if how == signal.SIGKILL else pids[:1]:
            with contextlib.suppress(ProcessLookupError):
                os.kill(pid, how)
        wait.until(lambda: not any(map(_alive, pids)), f"{daemon} to exit")
        self.path(f"/run/frr/{daemon}.pid").unlink(missing_ok=True)

    def frozen(self, *daemons):
        """Keeps the daemons from running for a while."""
        return host.stopped([pid for daemon in daemons for pid in self.pids(daemon)])

    @contextlib.contextmanager
    def thread_held(self, daemon, name):
        """Keeps one thread of a daemon from running for a while, as a busy machine may."""
        threads = Path(f"/proc/{self.pids(daemon)[0]}/task").iterdir()
        thread = next(int(path.name) for path in threads if name in (path / "comm").read_text())
        if LIBC.ptrace(PTRACE_SEIZE, thread, None, None) or LIBC.ptrace(PTRACE_INTERRUPT, thread, None, None):
            raise OSError(ctypes.get_errno(), "ptrace")
        os.waitpid(thread, WAIT_FOR_THREADS)
        try:
            yield
        finally:
            LIBC.ptrace(PTRACE_DETACH, thread, None, None)

    def set_links(self, state):
        """All at once, as with the power: ldpd cannot tell one neighbor that it has lost another."""
        with self.frozen(*["ldpd"] * self.path("/run/frr/ldpd.pid").exists()):
            self.ip(*(f"link set {port.name} {state}" for port in self.ports.values()))

    def start(self, *daemons):
        """Starts stopped daemons and gives them the saved configuration, as watchfrr does."""
        self.gear.net.startRouterDaemons(list(daemons))
        self.vtysh_boot()
        self.wait_configured()

    def wait_configured(self):
        """mgmtd configures a new ldpd in its own time, after vtysh has gone. ldpd then holds a lock on its copy."""
        def has_copy():
            with contextlib.suppress(FileNotFoundError), self.path("/run/frr/ldp-extensions.json").open() as copy:
                try:
                    fcntl.flock(copy, fcntl.LOCK_SH | fcntl.LOCK_NB)
                except BlockingIOError:
                    return True

        running = all(self.path(f"/run/frr/{daemon}.pid").exists() for daemon in ("ldpd", "mgmtd", "zebra"))
        if running and (has_copy() or "\nldp-extensions\n" in self.vty("show running-config", "mgmtd")):
            wait.until(has_copy, f"mgmtd to configure {self}'s ldpd")
            self.vty("show mpls ldp extensions")

    def vtysh_boot(self):
        self.gear.net.cmd_status(["vtysh", "-b"], warn=False)

    def saved(self):
        """What "write memory" would put in the file"""
        return self.running().split("\n", 3)[3]

    def save(self):
        self.path("/etc/frr/frr.conf").write_text(self.saved())

    def _run_on(self, text, *command):
        self.path("/etc/frr/test.conf").write_text(text)
        status, out, err = self.gear.net.cmd_status([*map(str, command), "/etc/frr/test.conf"], warn=False)
        return status, out + (err or "")

    def load(self, text, *options):
        """By its own build's "vtysh -f". Returns the exit status and the output."""
        return self._run_on(text, "timeout", 60 * wait.PATIENCE, self.prefix / "bin/vtysh", *options, "-f")

    def reload(self, text, mode="--reload"):
        """By its own build's frr-reload.py. Returns the exit status and the output."""
        tool = self.prefix / "lib/frr/frr-reload.py"
        return self._run_on(text, "/usr/bin/python3", tool, mode, "--stdout", "--bindir", self.prefix / "bin")


def exit_status(pid, cause):
    """Of a daemon's process that exits once cause() has been called. It is not our child, so we trace it."""
    def exited():
        changed, status = os.waitpid(pid, os.WNOHANG)
        if changed and os.WIFSTOPPED(status):
            LIBC.ptrace(PTRACE_CONT, pid, None, ctypes.c_void_p(os.WSTOPSIG(status)))
        return changed and not os.WIFSTOPPED(status) and [os.waitstatus_to_exitcode(status)]

    if LIBC.ptrace(PTRACE_SEIZE, pid, None, None):
        raise OSError(ctypes.get_errno(), "ptrace")
    cause()
    return wait.until(exited, f"process {pid} to exit", 30)[0]


def _alive(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().split(") ")[1][0] != "Z"
    except OSError:
        return False
