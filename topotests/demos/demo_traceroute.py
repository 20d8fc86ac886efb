# SPDX-License-Identifier: GPL-2.0-or-later
"""make demo DEMO=traceroute"""

from ..kit import probe, wait
from ..kit.config import feature
from ..kit.net import Net
from .stage import say, stay


def show(router, command, expected):
    output = probe.text(router, command)
    say(f"  {router}# {command}\n" + "".join(f"  {line}\n" for line in output.splitlines()))
    assert expected in output


def test_demo():
    say("LSP ping and traceroute: finding the router that has broken an LSP\n")
    say("  a - b - c - d\n      |\n      e\n")
    say("Starting five routers (about a minute in a guest kernel)...\n")
    net = Net(__name__)
    for name in "abcde":
        net.router(name, feature("lsp-ping"))
    net.chain(*"abcd")
    net.link("b", "e")
    with net:
        net.wait_converged()
        target = f"ldp {net.d.id}/32"
        wait.until(lambda: probe.ping(net.a, target, 1)["success"], "the LSP")
        show(net.a, f"ping mpls {target} count 3", "3 of 3")
        show(net.a, f"traceroute mpls {target}", "1 of 1")

        label, other = net.b.local_label(f"{net.d.id}/32"), net.c.local_label(f"{net.e.id}/32")
        way = f"via inet {net.c.ports['b'].address} dev to-c"
        with net.b.frozen("zebra"):
            for title, damage in (("deletes the label", f"delete {label}"),
                                  ("swaps it to that of e", f"replace {label} as {other} {way}")):
                say(f"With b's zebra paused, someone {title} in b's kernel:\n  b$ ip -M route {damage}\n")
                net.b.run(f"ip -M route {damage}")
                show(net.a, f"ping mpls {target} count 1", "0 of 1")
                show(net.a, f"traceroute mpls {target}", f"The fault is at {net.b.id}")
            net.b.run(f"ip -M route replace {label} as {net.c.local_label(f'{net.d.id}/32')} {way} proto 193")
        stay(net)
