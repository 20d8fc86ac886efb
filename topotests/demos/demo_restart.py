# SPDX-License-Identifier: GPL-2.0-or-later
"""make demo DEMO=restart"""

import signal
import subprocess

from ..kit import wait
from ..topologies.restarting import Restarting
from .stage import CAPTURE, say, staged


def show_state(router):
    say(f"  {router}# show mpls ldp graceful-restart")
    for line in router.vty("show mpls ldp graceful-restart").splitlines():
        say(f"  {line}".rstrip())


def test_demo():
    say("Graceful restart: a crash and an upgrade under traffic\n")
    say("  ce1 - pe1 - p - s - pe2 - ce2      s switches the pseudowire")
    say("          \\__ q __/\n")
    say("Starting five routers (about a minute in a guest kernel)...")
    with staged(Restarting(__name__), "p", capability="Graceful restart") as net:
        net.wait_ready()
        with net.streams() as streams:
            say("\nldpd is killed on p. Its neighbor keeps its labels:")
            net.p.stop("ldpd", signal.SIGKILL)
            wait.equal(lambda: net.s.row("graceful-restart", "neighbor", lsrId=net.p.id)["status"], "reconnecting")
            show_state(net.s)
            net.p.start("ldpd")
            net.wait_ready()

            say("\nEvery daemon on pe2 is replaced by ldp-restart.py, as in an upgrade of the package:")
            say(f"  {net.restart_frr(net.pe2).strip()}")
            net.wait_ready()
            show_state(net.pe2)
        say()
        for name, stream in streams.items():
            say(f"  {name:18}{len(stream.sent_at):6} packets sent, {stream.lost} lost")
        assert not any(stream.lost for stream in streams.values())
    fields = [f"-eldp.msg.tlv.ft_sess.{field}" for field in ("flag_l", "reconn_to")]
    decoded = subprocess.check_output(["tshark", "-r", CAPTURE, "-Y", "ldp.msg.tlv.ft_sess.flags", "-T", "fields", *fields],
                                      text=True)
    assert {tuple(line.split()) for line in decoded.splitlines()} <= {("1", "120000"), ("True", "120000")} and decoded
