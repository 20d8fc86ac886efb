# SPDX-License-Identifier: GPL-2.0-or-later
"""
Stock and patched FRR get the same seeded changes to "mpls ldp" and "l2vpn", typed and by
frr-reload.py, and each has a neighbor of the same kind as the other. Both must take the same lines, and end with the same
sessions and bindings. Stock FRR has faults of its own after some changes, so a third router is
stock FRR started afresh from the resulting file, and that one decides what is right.
"""

import contextlib
import os
import random
import re

import pytest

from .kit import host, wait
from .kit.net import Net

pytestmark = [pytest.mark.ldpd]

FIRST, _, LAST = os.environ.get("LAB_SEEDS", "1-4").partition("-")
SEEDS, ROUNDS = range(int(FIRST), int(LAST or FIRST) + 1), 4

LDP, VPLS = ("mpls ldp",), ("l2vpn one type vpls",)
IPV4, IPV6, PW = (*LDP, "address-family ipv4"), (*LDP, "address-family ipv6"), (*VPLS, "member pseudowire mpw0")
LINK4, LINK6 = (*IPV4, "interface to-n"), (*IPV6, "interface to-n")
TIMERS = [["discovery hello holdtime 30", "discovery hello holdtime 50"], ["discovery hello interval 2"]]
TARGETED = [["discovery targeted-hello holdtime 30"], ["discovery targeted-hello interval 2"]]
FAMILY = [
    *TIMERS, *TARGETED, ["session holdtime 60", "session holdtime 90"], ["ttl-security disable"],
    ["discovery targeted-hello accept", "discovery targeted-hello accept from PEER"],
    ["label local advertise for HOSTS", "label local advertise to PEER", "label local advertise to NOBODY"],
    ["label local advertise explicit-null", "label local advertise explicit-null for HOSTS"],
    ["label local allocate host-routes", "label local allocate for HOSTS"],
    ["label remote accept for HOSTS", "label remote accept from PEER", "label remote accept from NOBODY"],
]
# The neighbor has neither, and then there can be no session.
DISAGREEING = ["dual-stack transport-connection prefer ipv4", "dual-stack cisco-interop"]
# For each block, its settings, and for each of those the lines that replace one another
SETTINGS = {
    LDP: [
        *TIMERS, *TARGETED, ["router-id 10.0.0.1", "router-id 10.0.0.101"], ["ordered-control"], ["wait-for-sync 5"],
        ["install allow-broken-lsps"], *([line] for line in DISAGREEING),
        ["neighbor 10.0.0.2 session holdtime 30"], ["neighbor 10.0.0.9 password secret"],
        ["neighbor 10.0.0.2 ttl-security disable", "neighbor 10.0.0.2 ttl-security hops 2"],
    ],
    IPV4: [*FAMILY, ["neighbor 10.0.0.2 targeted"], *[[f"discovery transport-address 10.0.0.{n}" for n in (1, 101)]] * 2],
    IPV6: [*FAMILY, ["neighbor 2001:db8::2 targeted"], *[[f"discovery transport-address 2001:db8::{n}" for n in (1, 101)]] * 2],
    LINK4: TIMERS,
    LINK6: TIMERS,
    VPLS: [["mtu 1600"], ["bridge br0"], ["member interface ac0"], ["vc type ethernet-tagged"]],
    PW: [["neighbor lsr-id 10.0.0.2"], ["neighbor address 10.0.0.2"], ["pw-id 1", "pw-id 2"], ["control-word exclude"],
         ["pw-status disable"]],
}
START = {
    LDP: ["router-id 10.0.0.1", "discovery hello interval 2", "discovery targeted-hello interval 2"],
    IPV4: ["discovery transport-address 10.0.0.1"],
    IPV6: ["discovery transport-address 2001:db8::1"],
    LINK4: [], LINK6: [], VPLS: [],
    PW: ["neighbor lsr-id 10.0.0.2", "pw-id 1"],
}
OTHERS = """\
access-list HOSTS seq 5 permit 10.0.0.0/24
access-list NOBODY seq 5 deny any
access-list PEER seq 5 permit 10.0.0.2/32
ipv6 access-list HOSTS seq 5 permit 2001:db8::/120
ipv6 access-list PEER seq 5 permit 2001:db8::2/128
ip route 10.0.0.2/32 10.1.1.2
ip route 192.0.2.0/24 10.1.1.2
ipv6 route 2001:db8::2/128 2001:db8:1:1::2
"""
BEHIND = ("10.0.0.2/32", "192.0.2.0/24", "2001:db8::2/128")
NEIGHBOR = """\
ip route 10.0.0.0/24 10.1.1.1
ipv6 route 2001:db8::/112 2001:db8:1:1::1
mpls ldp
 router-id 10.0.0.2
 discovery hello interval 1
 discovery hello holdtime 7
 discovery targeted-hello interval 1
 discovery targeted-hello holdtime 7
 address-family ipv4
  discovery transport-address 10.0.0.2
  discovery targeted-hello accept
  interface to-r
  exit
 exit-address-family
 address-family ipv6
  discovery transport-address 2001:db8::2
  discovery targeted-hello accept
  interface to-r
  exit
 exit-address-family
exit
l2vpn one type vpls
 member pseudowire mpw0
  neighbor lsr-id 10.0.0.1
  pw-id 1
 exit
exit
"""


def render(config, within=()):
    text = ""
    for block in config:
        if block[:-1] == within:
            lines = [block[-1], *(f" {line}" for line in config[block])]
            closing = "exit-address-family" if "family" in block[-1] else "exit"
            text += "".join(f"{line}\n" for line in lines) + render(config, block) + f"{closing}\n"
    return text


class Editor:
    """Each method changes the configuration, and gives the lines that one would type for that."""

    def __init__(self, seed):
        self.dice = random.Random(seed)
        self.config = {block: list(lines) for block, lines in START.items()}

    def enter(self, block):
        for outer in (block[:depth + 1] for depth in range(len(block))):
            if outer not in self.config:
                self.config[outer] = []
                yield list(outer)

    def replace(self, block, setting, new):
        yield from self.enter(block)
        old = [line for line in setting if line in self.config[block]]
        self.config[block] = [line for line in self.config[block] if line not in old] + [new] * bool(new)
        for line in [f"no {line}" for line in old] + [new] * bool(new):
            yield [*block, line]

    def change(self, block, setting):
        if setting:
            old = [line for line in setting if line in self.config.get(block, ())] or [None]
            yield from self.replace(block, setting, self.dice.choice([line for line in [*setting, None] if line not in old]))
        elif block in self.config:
            self.config = {each: lines for each, lines in self.config.items() if each[:len(block)] != block}
            yield [*block[:-1], f"no {block[-1]}"]

    def allow_a_session(self):
        yield from self.replace(LDP, DISAGREEING, None)
        families = [family for family in (IPV4, IPV6) if family in self.config] or [IPV4]
        for block, words in [(LDP, "router-id"), *((family, "discovery transport-address") for family in families)]:
            if not any(line.startswith(words) for line in self.config.get(block, ())):
                yield from self.replace(block, [], START[block][0])
        for family in families:
            yield from self.enter((*family, "interface to-n"))

    def rounds(self):
        """Every setting changes twice, and every block is removed once."""
        settings = [(block, setting) for block in SETTINGS for setting in SETTINGS[block]]
        changes = 2 * settings + [(block, None) for block in SETTINGS]
        self.dice.shuffle(changes)
        for number in range(ROUNDS):
            yield [self.change(*each) for each in changes[number::ROUNDS]] + [self.allow_a_session()]


class Pairs(Net):
    def __init__(self, name):
        super().__init__(name, ipv6=True, forwarding=False)
        for router, variant in (("ours", None), ("stock", "stock"), ("fresh", "stock")):
            self.router(router, OTHERS + render(START), ("staticd", "ldpd"), variant, number=1)
            self.router(f"{router}_n", NEIGHBOR, ("staticd", "ldpd"), number=2)
            self.link(router, f"{router}_n")
            for port, name in zip(self.links[-1], ("to-n", "to-r")):
                port.name, port.link = name, 1

    def _ldp_config(self, router):
        return []

    def before_routers(self):
        for router in self.routers:
            router.ip(*(f"link add {name} up type bridge" for name in ("br0", "ac0", "mpw0")))
            if router.number == 1:
                router.ip("address add 10.0.0.101/32 dev lo", "address add 2001:db8::101/128 dev lo")

    def ask(self, router, *views):
        """Stock ldpd hangs for good if a show command meets a check of an access list, so it is asked only at rest."""
        with contextlib.ExitStack() as stack:
            if router.variant == "stock":
                stack.enter_context(self.nodes[f"{router}_n"].frozen("ldpd"))
                stack.enter_context(router.frozen("zebra"))
                wait.until(lambda: host.are_asleep(router.pids("ldpd")), "stock ldpd to rest")
            return [router.show(view) for view in views]

    def observe(self, router):
        """All but the numbers of the labels"""
        def kind(label):
            return "label" if str(label).isdigit() else label

        seen = {"listens": re.findall(r"^(\w+) .* (\S+):646\b", router.run("ss -Hlntu"), re.M)}
        for name, end in (("router", router), ("neighbor", self.nodes[f"{router}_n"])):
            sessions, bindings, pseudowires = self.ask(end, "mpls ldp neighbor", "mpls ldp binding", "l2vpn atom binding")
            rows = sessions.get("neighbors", [])
            seen[f"{name}'s sessions"] = [(row["neighborId"], row["transportAddress"], row["state"]) for row in rows]
            rows = [row for row in bindings.get("bindings", []) if row["remoteLabel"] != "-"]
            seen[f"{name}'s labels"] = sorted((row["prefix"], kind(row["remoteLabel"])) for row in rows)
            seen[f"{name}'s pseudowires"] = [(key, kind(row.get("remoteLabel"))) for key, row in pseudowires.items()]
        # Under ordered control, the next hop gets a label only if that is sent before its addresses have come.
        racing = [("neighbor's labels", prefix, "label") for prefix in BEHIND] * ("ordered-control" in self.fresh.config)
        return {(key, *row) for key, rows in seen.items() for row in rows} - set(racing)

    def agree(self):
        right, ours = self.observe(self.fresh), self.observe(self.ours)
        assert [row[-1] for row in right if row[0] == "router's sessions"] == ["OPERATIONAL"], f"stock has {sorted(right)}"
        # Stock FRR keeps a few traces of earlier lines, and ours may keep those and no others.
        stock = right if ours == right else self.observe(self.stock)
        traces = stock ^ right if all(row in stock for row in right if "sessions" in row[0] or row[0] == "listens") else set()
        assert ours ^ right <= traces, f"extra: {ours - right}; missing: {right - ours}; in stock: {stock ^ right}"
        return True

    def start_afresh(self, config):
        self.fresh.config = OTHERS + render(config)
        self.write_config(self.fresh)
        self.fresh.stop("ldpd")
        # Stock FRR never gets a session if it hears a Hello before it has both of its families.
        with self.fresh_n.frozen("ldpd"):
            self.fresh.start("ldpd")
        wait.until(self.agree, f"the same state after these lines:\n{render(config)}", 90)


@pytest.mark.parametrize("how", ["typed", "reloaded"])
@pytest.mark.parametrize("seed", SEEDS)
def test_the_same_changes_leave_the_same(seed, how):
    editor = Editor(f"{how} {seed}")
    with Pairs(f"{__name__}_{how}_{seed}") as net:
        net.start_afresh(editor.config)
        for changes in editor.rounds():
            for number, lines in enumerate(changes, 1):
                for typed in list(lines):
                    if how == "typed":
                        ours, stock = (router.vtysh("configure terminal", *typed) for router in (net.ours, net.stock))
                        assert ours[0] == 0 or stock[0] != 0, f"{typed}: {ours[1]}"
                if how == "reloaded" and (number % 8 == 0 or number == len(changes)):
                    ours, stock = (router.reload(OTHERS + render(editor.config)) for router in (net.ours, net.stock))
                    assert ours[0] == 0 or stock[0] != 0, ours[1]

            net.start_afresh(editor.config)
            assert "mpls ldp" not in net.ours.reload(net.fresh.saved(), "--test")[1].partition("Lines To Add")[2]
