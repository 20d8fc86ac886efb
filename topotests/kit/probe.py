# SPDX-License-Identifier: GPL-2.0-or-later
"""Runs "ping mpls" and "traceroute mpls" as vtysh does, and has tshark read what they send."""

import contextlib
import json
import os
import select
import socket

from . import dissect, packets, wait


@contextlib.contextmanager
def started(router, command):
    """Gives the command's stream."""
    with router.vty_session() as session:
        session.send(command)
        data, fds, _, _ = socket.recv_fds(session.sock, 4096, 1)
    assert fds, data
    with socket.socket(fileno=fds[0]) as stream:
        stream.settimeout(120 * wait.PATIENCE)
        yield stream


def text(router, command):
    with started(router, command) as stream:
        return stream.makefile("rb").read()[:-2].decode()


def ping(router, target, count=2):
    return json.loads(text(router, f"ping mpls {target} count {count} json"))


def trace(router, target):
    return json.loads(text(router, f"traceroute mpls {target} json"))


def hops(net, result):
    """The (router's name, return code) of each probe"""
    names = {address: node.name for node in net.routers for address in (node.id, node.id6)}
    return [(names.get(row.get("responder")), row.get("returnCode")) for row in result.get("probe", [])]


def check(net, router, target, *path):
    """Pings and traces an LSP with one path, and returns the frames that every router sent for that."""
    wait.until(lambda: (result := ping(router, target, 1))["success"] or refuse(result), f"a ping of {target}")
    with packets.capture(net.routers) as sent:
        assert hops(net, ping(router, target)) == [(path[-1], 3)] * 2
        result = trace(router, target)
        frames = [each for seen in sent().values() for each in seen if is_echo(each[1])]
    assert hops(net, result) == [(name, 8) for name in path[:-1]] + [(path[-1], 3)] and result["success"], result
    return frames


def refuse(result):
    raise AssertionError(result)


def is_echo(frame):
    """It has the well-known port, and then version 1."""
    return any(frame[at:at + 2] == b"\x0d\xaf" and b"\0\1" in (frame[at + 6:at + 8], frame[at + 8:at + 10])
               for at in range(34, min(len(frame), 130), 2))


def standard_fecs(frames, *options):
    """The types of FEC that tshark finds in the frames, none of which it may complain of."""
    fields = "mpls_echo.msg_type", "mpls_echo.tlv.fec.type", "_ws.expert.severity", "_ws.malformed", "udp.checksum.status"
    rows = dissect.frame_fields([frame for _, frame in frames], fields, "-o", "udp.check_checksum:TRUE", *options)
    for kind, _, severities, malformed, checksum in rows:
        # A veth leaves a reply's checksum undone. A note, such as the one about a TTL of 1, is less than a warning.
        assert kind and not malformed and (kind == "2" or checksum == "1"), rows
        assert checksum != "1" or all(int(each) < 0x600000 for each in severities.split(",") if each), rows
    return {int(each) for row in rows for each in row[1].split(",") if each}


def interrupted(process):
    """Ctrl-C, once the process has printed a line. Returns all that it has printed."""
    assert select.select([process.stdout], [], [], 60)[0]
    os.kill(process.pid, 2)
    return process.communicate(timeout=60)[0]
