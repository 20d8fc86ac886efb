# SPDX-License-Identifier: GPL-2.0-or-later
"""
What the explorer configures. Each service can make one random change, check itself once all is
quiet, and remove itself.
"""

from topotests.kit import wire

from . import packets
from .foreign import Foreign

CONTROL_WORD = 1


class Pseudowire:
    """Either end may be a foreign PE. An end's settings are a dict, or None while it is not configured."""

    def __init__(self, number, ends, neighbors):
        self.number, self.ends = number, ends
        self.port = f"ac{number}"
        self.settings = dict.fromkeys(ends)
        for end, neighbor in zip(ends, neighbors):
            if isinstance(end, Foreign):
                self.wire = end.add(neighbor, self.name_at(end))
            else:
                end.zebra.add_device(self.port)

    def other(self, end):
        return self.ends[end is self.ends[0]]

    def set(self, end, settings):
        before, self.settings[end] = self.settings[end], settings
        if isinstance(end, Foreign):
            end.configure(self.wire, settings)
        elif before or settings:
            end.commit(*self.lines(end, before, settings))

    def start(self, random):
        for end in self.ends:
            self.set(end, {"mtu": 1500, "control-word": random.choice(("", "preferred"))})

    def change(self, random):
        end = random.choice(self.ends)
        settings, ours = self.settings[end], not isinstance(end, Foreign)
        what = random.choice(("exists", "control-word", "control-word", "mtu", *("port", *self.MORE) * ours))
        if what == "port":
            end.set_device(self.port, not end.zebra.interface(self.port).up)
        elif not settings or what == "exists":
            self.set(end, None if settings else {"mtu": 1500, "control-word": random.choice(("", "preferred"))})
        elif what == "required":
            self.set(end, settings | {"control-word": "required"})
        else:
            usual, other = {"control-word": ("", "preferred"), "mtu": (1500, 1600)}.get(what, (False, True))
            self.set(end, settings | {what: other if settings.get(what, usual) == usual else usual})

    def remove(self):
        for end in self.ends:
            self.set(end, None)

    @property
    def should_work(self):
        one, other = self.settings.values()
        return bool(
            one and other and all(one.get(key, False) == other.get(key, False) for key in ("mtu", "agi"))
            and {one["control-word"], other["control-word"]} != {"", "required"}
            and not one.get("shutdown") and not other.get("shutdown")
            and all(end.zebra.interface(self.port).up for end in self.ends if not isinstance(end, Foreign))
        )

    def may_retry(self, told):
        return not self.should_work and f"pw {self.number}" in str(told)

    def check(self):
        words = set()
        for end in self.ends:
            far = self.other(end)
            if isinstance(end, Foreign):
                works, word = self.wire.is_up, self.wire.sent
                fates = works and packets.arrive(self.wire.neighbor, (self.wire.theirs.number(wire.LABEL),))
            else:
                row = self.row(end)
                works, fates = row.get("status") == "forwarding", packets.from_circuit(end, self.port)
                word = works and bool(packets.circuit(end, self.port).options & CONTROL_WORD)
                assert works == self.should_work, f"{end} has {row} for {self.settings}"
            assert works or not self.should_work, f"pw {self.number} is down at {end}, with {self.settings}"
            if self.should_work:
                exit = (self.wire.label,) if isinstance(far, Foreign) else self.port
                assert fates == {(far, exit)}, f"the frames of pw {self.number} go from {end} to {fates}"
                words.add(word)
        assert len(words) < 2, f"the ends of pw {self.number} disagree on the control word"
        assert True not in words or all(each["control-word"] for each in self.settings.values())


class Generalized(Pseudowire):
    """FEC 129, through an S-PE"""

    MORE = ("shutdown", "flow-label", "required", "agi")

    def aii(self, end):
        return f"{end.global_id if isinstance(end, Foreign) else 1}:{end.id}:{self.number}"

    def name_at(self, end):
        return self.aii(end), self.aii(self.other(end))

    def lines(self, end, before, now):
        lines = ["ldp-extensions", "pseudowire-routing", f"{'' if now else 'no '}pseudowire p{self.number}"]
        if now and not before:
            lines += [f"interface {self.port}", "local-aii {}\nremote-aii {}".format(*self.name_at(end))]
        for key, value in now.items() if now else ():
            words = {"mtu": f"mtu {value}", "agi": "agi 1:1", "control-word": f"{key} required" if value == "required" else key}
            lines += [f"{'' if value else 'no '}{words.get(key, key)}"] * (value != (before or {}).get(key, ""))
        return lines

    def row(self, end):
        return end.row("pseudowires", "pseudowire", name=f"p{self.number}")

    def change(self, random):
        super().change(random)
        # The foreign PE takes any AGI.
        for end in self.ends:
            if isinstance(self.other(end), Foreign) and (self.settings[end] or {}).get("agi"):
                self.set(end, self.settings[end] | {"agi": False})


class Identified(Pseudowire):
    """FEC 128, as FRR's own l2vpn"""

    MORE = ("no-status",)

    def name_at(self, end):
        return self.number

    def lines(self, end, before, now):
        block = f"l2vpn v{self.number} type vpls"
        if not now:
            return [f"no {block}"]
        return [
            block, f"mtu {now['mtu']}", f"member pseudowire {self.port}",
            f"control-word {'include' if now['control-word'] else 'exclude'}",
            f"{'' if now.get('no-status') else 'no '}pw-status disable",
            f"neighbor lsr-id {self.other(end).id}", f"pw-id {self.number}",
        ]

    def row(self, end):
        return end.row("pseudowires", "l2vpn", pwId=self.number)


class Switch:
    """Lines that each of these routers has or has not. A subclass says what must then hold."""

    def __init__(self, routers):
        self.on = dict.fromkeys(routers, False)

    def set(self, router, on):
        if on != self.on[router]:
            self.on[router] = on
            router.commit(*self.lines(router, "" if on else "no "))

    def start(self, random):
        for router in self.on:
            self.set(router, random.random() < 0.8)

    def change(self, random):
        router = random.choice(list(self.on))
        self.set(router, not self.on[router])

    def remove(self):
        for router in self.on:
            self.set(router, False)

    def may_retry(self, told):
        return False

    def check(self):
        """The LSPs between the loopbacks, which the explorer always checks, show whether it works."""


class DomainWideLabels(Switch):
    def lines(self, router, no):
        return ["ldp-extensions", f"{no}domain-wide-labels", *["range 20000 20099", "derive 10.0.0.0/27 base 20000"] * (not no)]

    def check(self):
        for router in self.on if all(self.on.values()) else ():
            assert {20000 + other.number for other in self.on if other is not router} <= router.zebra.lsps.keys()


class ExplicitNull(Switch):
    def lines(self, router, no):
        return ["mpls ldp", "address-family ipv4", f"{no}label local advertise explicit-null"]


class NextNexthop(Switch):
    def lines(self, router, no):
        neighbors = [f"advertise to {port.far.node.id}" for port in router.ports.values() if port.far.node in self.on]
        return ["ldp-extensions", f"{no}next-nexthop", *neighbors * (not no)]


class ExternalPrefix(Switch):
    """From the first router to the last"""

    def __init__(self, routers):
        super().__init__(routers)
        self.ingress, self.egress = routers[0], routers[-1]
        self.prefix = f"10.1.{next(iter(self.egress.ports.values())).link}.128/25"

    def lines(self, router, no):
        role = {self.ingress: ["install-routes"], self.egress: [f"originate {self.prefix} resolution-nexthop {router.id}"]}
        return ["ldp-extensions", f"{no}external-prefixes", *role.get(router, []) * (not no)]

    def check(self):
        transit = [on for router, on in self.on.items() if router not in (self.ingress, self.egress)]
        works = self.on[self.ingress] and self.on[self.egress] and any(transit)
        fates = packets.to_prefix(self.ingress, self.prefix)
        assert fates == ({(self.egress, ())} if works else set()), f"{self.prefix} goes to {fates}, with {self.on}"


class ConstrainedLsp(Switch):
    """From the first router to the last, through any one of the others"""

    PREFIX = "198.51.100.0/24"

    def __init__(self, routers):
        super().__init__(routers)
        self.ingress, *self.transit, self.egress = routers

    def lines(self, router, no):
        if no or router is not self.ingress:
            return ["ldp-extensions", f"{no}cr-ldp"]
        paths = [f"explicit-path {hop}\nindex 1 address {hop.id}\nindex 2 address {self.egress.id}\nexit" for hop in self.transit]
        choices = [f"path {hop} preference {hop.number}" for hop in self.transit]
        return ["ldp-extensions", *paths, "cr-ldp", "lsp gold", "bandwidth 1m", f"destination {self.PREFIX}", *choices]

    def may_retry(self, told):
        return not all(self.on.values()) and (told.kind == wire.NOTIFICATION or "lsp" in str(told))

    def check(self):
        works = self.on[self.ingress] and self.on[self.egress] and any(self.on[hop] for hop in self.transit)
        fates = packets.to_prefix(self.ingress, self.PREFIX)
        assert fates == ({(self.egress, ())} if works else set()), f"the CR-LSP goes to {fates}, with {self.on}"
