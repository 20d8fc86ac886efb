# SPDX-License-Identifier: GPL-2.0-or-later
"""A router of the simulator: the real ldpd in a process of its own, with a model of zebra."""

import array
import contextlib
import functools
import os
import re
import shutil
import socket
import subprocess
import tempfile
from pathlib import Path
from subprocess import PIPE

from topotests.kit.views import Views

from .network import Node
from .zebra import ALL_LABELS, Zebra

STATIC_ROUTE = re.compile(r"(no )?ip(?:v6)? route (\S+) (\S+)")
FOLDERS = []


@contextlib.contextmanager
def source():
    """Runs the program that makes each router of this process."""
    with tempfile.TemporaryDirectory(prefix="ldpd-sim-", dir="/dev/shm") as folder:
        with subprocess.Popen([os.environ["SIM_ROUTER"], "socket"], cwd=folder, stdin=PIPE, stdout=PIPE) as program:
            assert program.stdout.readline() == b"ready\n"
            FOLDERS.append(folder)
            try:
                yield
            finally:
                FOLDERS.pop()


class Router(Node, Views):
    """A method whose name starts with on_ takes a line from ldpd."""

    def __init__(self, network, name, config="", number=None, seed=1):
        super().__init__(network, name, number)
        self.config = config
        self.seed = seed
        self.folder = Path(tempfile.mkdtemp(dir=FOLDERS[-1]))
        self.zebra = Zebra(self)
        self.handlers = {name[3:]: getattr(each, name) for each in (self, self.zebra) for name in _handlers(type(each))}
        self.socket = None
        self.ends = {}
        self.logged = []
        self.commits = []

    # The process

    def start(self, *daemons):
        self.socket = socket.socket(socket.AF_UNIX)
        self.socket.connect(f"{FOLDERS[-1]}/socket")
        self.call(f"start {self.folder} {self.seed}")
        self.call("zebra")
        self.load(self.config)

    def stop(self, daemon="ldpd", kill=False):
        """As by SIGTERM, after which nothing may have leaked, or by SIGKILL"""
        if not kill:
            self.call("stop")
            assert not [line for line in self.logged if "memory leak" in line]
        self.socket.close()
        self.socket = self.deadline = None
        for end in self.ends.values():
            end.close()
        self.ends = {}
        self.zebra.lose_ldpd()

    def resume(self):
        """Starts it with all that it has been given, commit by commit."""
        commits, self.commits = self.commits, []
        self.start()
        for lines in commits:
            self.commit(*lines)

    def discard(self):
        if self.socket:
            self.socket.close()
        shutil.rmtree(self.folder)

    def call(self, line):
        if not self.socket:
            return
        self.socket.sendall(f"{self.network.now} {line}\n".encode())
        unread = ""
        while True:
            chunk = self.socket.recv(1 << 16)
            if not chunk:
                raise RuntimeError(f"{self} has crashed")
            *lines, unread = (unread + chunk.decode(errors="replace")).split("\n")
            for each in lines:
                verb, *words = each.split(" ")
                if verb == "idle":
                    self.deadline = None if words[0] == "-1" else int(words[0])
                    return
                if verb in ("lsp", "route"):
                    self.network.note(f"{self} > zebra", each)
                if answer := self.handlers[verb](*words):
                    self.socket.sendall(f"{answer}\n".encode())

    def tick(self):
        self.call("time")

    def on_log(self, priority, *words):
        self.logged.append(" ".join(words))
        self.network.note(self, self.logged[-1])

    def log(self):
        return "\n".join(self.logged)

    # Commands

    def on_answer(self, status, digits):
        self.answer = int(status), bytes.fromhex(digits).decode()

    def execute(self, *lines):
        """Returns the status and the output."""
        self.call("execute " + "\n".join(lines).encode().hex())
        return self.answer

    def on_fact(self, *words):
        self.heard.append(words)

    def facts(self, *words):
        """The answer to one of the commands of topology.c"""
        self.heard = []
        self.call(" ".join(words))
        return self.heard

    def vty(self, command, daemon="ldpd"):
        self.network.settle()
        status, output = self.execute(command)
        assert status == 0, f"{self}: {command}: {output}"
        return output

    def _for_ldpd(self, lines):
        """Acts on the lines that are zebra's and staticd's, and returns the others."""
        lines = [line.strip() for line in "\n".join(lines).splitlines() if line.strip()]
        rest, port = [], None
        for line, following in zip(lines, [*lines[1:], ""]):
            if following == "link-params":
                port = self.zebra.interface(line.split()[1])
            elif port:
                port.reservable = int(line.split()[1]) if line.startswith("max-rsv-bw") else port.reservable
                port.groups = int(line.split()[1], 0) if line.startswith("admin-grp") else port.groups
                port = None if line == "exit" else port
            elif "mpls label dynamic-block" in line:
                self.zebra.block = ALL_LABELS if line.startswith("no") else tuple(map(int, line.split()[3:]))
            elif route := STATIC_ROUTE.fullmatch(line):
                removed, prefix, gateway = route.groups()
                others = [each for each in self.zebra.statics.get(prefix, ()) if each != gateway]
                self.zebra.statics[prefix] = others + [gateway] * (not removed)
            else:
                rest.append(line)
        if len(rest) < len(lines):
            self.zebra.refresh()
        return rest

    def commit(self, *lines):
        """Types the lines, and delivers nothing."""
        self.network.note(self, "; ".join(lines))
        self.commits.append(lines)
        if not self.socket:
            return
        status, output = self.execute("configure terminal", *self._for_ldpd(lines), "end")
        assert status == 0 and "%" not in output, f"{self}: {lines}: {output}"

    def load(self, text):
        """As vtysh loads a file, in one commit"""
        lines = "XFRR_start_configuration", *self._for_ldpd([text]), "XFRR_end_configuration"
        status, output = self.execute("configure terminal", *lines, "end")
        assert status == 0 and "%" not in output, f"{self}: {output}"

    def configure(self, *lines):
        self.network.settle()
        self.commit(*lines)
        self.network.settle()

    def extensions(self, *lines):
        self.configure("ldp-extensions", *lines)

    def set_device(self, name, up):
        self.network.note(self, f"{name} goes {'up' if up else 'down'}")
        self.zebra.interface(name).up = up
        self.zebra.refresh()

    @contextlib.contextmanager
    def frozen(self, daemon):
        assert daemon == "zebra"
        self.zebra.held = True
        try:
            yield
        finally:
            self.zebra.held = False

    def label_chunks(self):
        return {*self.zebra.chunks.items(), *self.zebra.reserved.values()}

    def recorded_labels(self):
        """Those that ldpd's record has as in use or on hold"""
        record = self.folder / "ldpd.labels"
        data = record.read_bytes().rstrip(b"\0") if record.exists() else b""
        keys = array.array("Q", data + bytes(-len(data) % 8))
        return {label for label, key in enumerate(keys) if key and label >= 16}

    # The network

    def routes_changed(self):
        self.zebra.refresh()

    def on_hello(self, address, index, digits):
        port = next((port for port in self.ports.values() if port.index == int(index)), None)
        if port:
            source = f"fe80::{self.number}" if ":" in address else port.address
        else:
            source = self.id6 if ":" in address else self.id
        self.network.send_hello(self, source, bytes.fromhex(digits), port, address)

    def hear_hello(self, source, port, pdu):
        self.call(f"hello {source} {port.index if port else 0} {pdu.hex()}")

    def on_connect(self, handle, address):
        self.network.datagrams.put((self._dial, self.socket, handle, address))

    def _dial(self, process, handle, address):
        if process is not self.socket:
            return
        end = self.network.dial(self, self.id6 if ":" in address else self.id, address)
        if end:
            end.handle, self.ends[handle] = handle, end
        self.call(f"answered {handle} {int(bool(end))}")

    def accept(self, end, source):
        self.incoming = end
        self.call(f"call {source}")
        return end.handle is not None

    def on_accepted(self, handle):
        if handle != "-1":
            self.incoming.handle, self.ends[handle] = handle, self.incoming

    def on_data(self, handle, digits):
        self.ends[handle].send(bytes.fromhex(digits))

    def on_closed(self, handle):
        if handle in self.ends:
            self.ends.pop(handle).close()
            self.network.datagrams.put((self._finish, self.socket, handle))

    def _finish(self, process, handle):
        if process is self.socket:
            self.call(f"closed {handle}")

    def receive(self, end, data):
        for at in range(0, len(data), 1 << 15):
            self.call(f"data {end.handle} {data[at:at + (1 << 15)].hex()}")

    def hung_up(self, end):
        self.call(f"closed {end.handle}")


@functools.cache
def _handlers(kind):
    return [name for name in dir(kind) if name.startswith("on_")]
