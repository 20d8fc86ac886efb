# SPDX-License-Identifier: GPL-2.0-or-later
"""
One history for each seed. Two T-PEs are joined by one S-PE or two, and a foreign PE is next to
the first of each. Commits and failures come while messages are still on their way.
"""

import dataclasses
import random as randomness

from topotests.kit import wire

from . import packets, services
from .foreign import Foreign, Reading
from .ledger import Ledger
from .router import Router
from .testbed import ldp_config, running

# In seconds. The hold time is long, so that the quiet minutes take few steps.
HELLO, HOLD = 40, 700
# The longest that a session or a service may wait between two attempts
LONGEST_WAIT = 170
# A pseudowire that cannot work tries again, each 8 seconds at the slowest, with a few messages on each segment.
RETRY_MESSAGES_A_SECOND = 4
# A label is held for 180 seconds after a lost session, and ldpd collects its FECs after 300.
LONGEST_HOLD = 500
NO_HELLO = wire.FATAL | 0x10


class History:
    def __init__(self, seed):
        self.random = random = randomness.Random(seed)
        self.network = network = Ledger(igp=True)
        self.ordered = seed % 3 == 0
        names = ["t1", "s1", "s2", "t2"] if random.random() < 0.4 else ["t1", "s1", "t2"]
        self.routers = t1, *switches, t2 = [Router(network, name, seed=seed) for name in names]
        for switch in switches:
            network.link("t1", switch.name)
            network.link(switch.name, "t2")

        wires = [(services.Generalized, (t1, t2), (None, None)), (services.Identified, (t1, t2), (None, None))]
        if random.random() < 0.6:
            reading = Reading(*(random.random() < 0.5 for _ in dataclasses.fields(Reading)))
            network.note("f", reading)
            f = Foreign(network, "f", reading, global_id=random.choice((0, 1)))
            near = random.choice((t1, switches[0]))
            network.link("f", near.name)
            wires = [(services.Generalized, (f, t1), (near, None)), (services.Identified, (f, near), (near, None))] * 2 + wires
        wires = random.sample(wires, random.randint(1, 2))
        self.services = [kind(number, *rest) for number, (kind, *rest) in enumerate(wires, 1)]
        others = (services.DomainWideLabels, services.ExplicitNull, services.NextNexthop, services.ExternalPrefix,
                  services.ConstrainedLsp)
        self.services += [kind(self.routers) for kind in random.sample(others, random.randint(0, 2))]

        for router in self.routers:
            router.config = self.base_config(router, router in switches)
            # Small chunks bring a label round again soon.
            router.zebra.largest_chunk = 4

    def base_config(self, router, switches):
        neighbors = [port.far.node for port in router.ports.values()]
        lines = ["mpls ldp", "address-family ipv4", *(f"neighbor {each.id} targeted" for each in neighbors), "exit"]
        lines += ["ordered-control"] * self.ordered + ["exit"]
        lines += ["ldp-extensions", "pseudowire-routing", "l2vpn-data-plane"]
        if switches:
            lines += [f"switching-point 1:{router.id}", "advertise default"]
        else:
            lines += [f"advertise 1:{router.id}/64"]
        lines += [f"route {each.global_id}:{each.id}/64 via {each.id}" for each in neighbors if isinstance(each, Foreign)]
        if router.name == "s2" and "f" in self.network.nodes:
            lines.remove("advertise default")
            lines += [f"advertise 1:{each.id}/64" for each in neighbors]
        return ldp_config(router, router.ports, HELLO, HOLD) + "\n".join(lines)

    # Disturbing

    def trickle(self):
        """Delivers a few messages of those that wait, in any order between the queues."""
        random, network = self.random, self.network
        for _ in range(random.choice((0, 1, 2, 4, 8, 16, 40))):
            if ready := network.ready():
                random.choice(ready).release(random.choice((1, 1, 3, None)))
            else:
                network.jump(network.now + 1)

    def lose_session(self):
        """One end learns of it first."""
        ends = [end for router in self.routers for end in router.ends.values() if not end.closed]
        if ends:
            end = self.random.choice(ends)
            end.clear()
            end.put(None)
            end.release()

    def flap_link(self):
        one, other = self.random.choice(self.network.links)
        self.network.set_link(one.node.name, other.node.name, "down" if one.up else "up")

    def stall(self):
        """A queue stands still, as behind a slow peer or a busy zebra."""
        queues = [queue for router in self.routers for queue in (router.zebra, *router.ends.values())]
        queue = self.random.choice(queues)
        queue.held = True
        self.stalled.append(queue)

    def wait(self):
        seconds = self.random.choice((0.01, 0.2, 0.7, 1.5, 5, 45))
        self.network.sleep(seconds, step=int(seconds * 250))

    def more_steps(self):
        return []

    def disturb(self):
        self.stalled = []
        changes = [lambda service=service: service.change(self.random) for service in self.services]
        steps = changes * (8 // len(changes)) + [self.lose_session, self.flap_link, self.stall, self.wait, self.wait]
        steps += self.more_steps()
        for _ in range(self.random.randint(3, 12)):
            self.random.choice(steps)()
            self.trickle()
        for queue in self.stalled:
            queue.held = False
        for one, other in self.network.links:
            if not one.up:
                self.network.set_link(one.node.name, other.node.name, "up")

    # Checking

    def rest(self, seconds, longest_step):
        """The steps grow while nothing is said."""
        network, end = self.network, self.network.now + seconds * 1000
        while network.now < end:
            step = min(max(2 * (network.now - network.last_signal), 3000), longest_step * 1000, end - network.now)
            network.sleep(step / 1000, step)

    def check_quiet(self):
        self.network.signals.clear()
        self.network.sleep(40, 4000)
        # A router whose neighbor has stopped its targeted Hellos calls it until the adjacency expires.
        signals = [told for told in self.network.signals if told.kind != wire.INIT and told.number(wire.STATUS) != NO_HELLO]
        stray = [str(told) for told in signals if not any(each.may_retry(told) for each in self.services)]
        assert not stray, f"the messages do not end: {stray[:6]}"
        assert len(signals) <= 40 * RETRY_MESSAGES_A_SECOND * len(self.services), "the retries do not slow down"

    def check_services(self):
        for router in self.routers:
            for other in self.routers:
                fates = packets.to_prefix(router, f"{other.id}/32")
                assert other is router or fates == {(other, ())}, f"the LSP from {router} to {other} leads to {fates}"
            freed = {label for label in self.network.held_from(router) if 16 <= label < 20000} - router.recorded_labels()
            assert not freed, f"{router} has freed {freed}, which a neighbor still has"
        for service in self.services:
            service.check()

    def check_nothing_is_left(self):
        for router in self.routers:
            zebra = router.zebra
            rows = router.show("mpls ldp binding")["bindings"]
            own = {int(row["localLabel"]) for row in rows if row["localLabel"].isdigit()}
            assert router.recorded_labels() == own, f"{router} has leaked {router.recorded_labels() - own}"
            assert zebra.lsps.keys() <= own, f"{router}'s kernel has {zebra.lsps}"
            assert not zebra.circuits and not zebra.own_routes and not zebra.reserved, f"{router} has left things in zebra"
            # A foreign PE may take a Release that crossed its new mapping for the end of that, and never withdraw it.
            held = {each.label for node in self.network.nodes.values() for each in getattr(node, "wires", ()) if each.released}
            switched = [row for row in router.show("mpls ldp pseudowires")["switched"]
                        if row["reasonCode"] != "no-pseudowire" or row["segment"][0]["remoteLabel"] not in held]
            assert not switched, f"{router} still switches {switched}"

    def run(self):
        with running(self.network):
            if self.random.random() < 0.8:
                self.network.sleep(0.01)
            for service in self.services:
                service.start(self.random)
                self.trickle()
            if self.random.random() < 0.5:
                self.network.sleep(0.2, 100)
            self.disturb()
            self.network.calm_since = self.network.now + 1000
            self.rest(LONGEST_WAIT, HELLO // 2)
            self.check_quiet()
            self.check_services()
            for service in self.services:
                service.remove()
                self.trickle()
            self.rest(LONGEST_HOLD, HOLD // 5)
            self.check_nothing_is_left()


def explore(seed, lines=40, kind=History):
    """Returns None, or what went wrong with the end of the trace."""
    history = kind(seed)
    try:
        history.run()
    except (AssertionError, RuntimeError) as error:
        return f"seed {seed}: {str(error).splitlines()[0]}\n{history.network.story(lines)}"
    return None
