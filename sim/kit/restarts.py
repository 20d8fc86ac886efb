# SPDX-License-Identifier: GPL-2.0-or-later
"""Histories in which the routers have graceful restart, and use it."""

import json

from . import packets, services
from .explorer import HELLO, LONGEST_WAIT, History
from .testbed import running

# With the default times, in seconds
LONGEST_RESTART = 240


def has_recovered(router):
    status, text = router.execute("show mpls ldp graceful-restart json")
    state = json.loads(text)
    return state["status"] == "ready" and not any("secondsLeft" in row for row in state["neighbor"])


class Restarting(History):
    """ldpd also stops and starts at any step, and all must end as after a cold start."""

    def base_config(self, router, switches):
        return super().base_config(router, switches) + "\nexit\ngraceful-restart"

    def toggle(self):
        router = self.random.choice(self.routers)
        self.network.note(router, "stops" if router.socket else "starts")
        if router.socket:
            router.stop(kill=self.random.random() < 0.5)
        if not router.socket and self.random.random() < 0.7:
            router.resume()

    def more_steps(self):
        return [self.toggle] * 4

    def disturb(self):
        if self.random.random() < 0.7:
            self.network.sleep(2, 200)
        super().disturb()
        for router in self.routers:
            if not router.socket:
                router.resume()
        self.rest(LONGEST_RESTART, HELLO // 4)


class Hitless(Restarting):
    """Nothing else changes while one or two routers restart, so after every step each packet must end where it did."""

    def fates(self):
        found = {(near, far): packets.to_prefix(near, f"{far.id}/32")
                 for near in self.routers for far in self.routers if near != far}
        for service in self.services:
            if isinstance(service, services.Pseudowire):
                for end in set(service.ends) & set(self.routers):
                    circuit = packets.circuit(end, service.port)
                    found[end, service.port] = packets.from_circuit(end, service.port), circuit and circuit.options
            elif prefix := getattr(service, "prefix", getattr(service, "PREFIX", None)):
                found[service.ingress, prefix] = packets.to_prefix(service.ingress, prefix)
        return found

    def watch(self, seconds, before):
        network, end = self.network, self.network.now + seconds * 1000
        while network.now < end:
            if ready := network.ready():
                self.random.choice(ready).release(self.random.choice((1, 3, None)))
                now = self.fates()
                lost = {key: (fate, now[key]) for key, fate in before.items() if fate != now[key]}
                assert not lost, f"packets are lost: {lost}"
            else:
                network.jump(min(end, max(network.next_deadline() or end, network.now + 100)))

    def run(self):
        with running(self.network):
            # A PE of another make does not help.
            self.services = [each for each in self.services if set(getattr(each, "ends", ())) <= set(self.routers)]
            for service in self.services:
                service.start(self.random)
            self.rest(LONGEST_WAIT // 2, HELLO // 4)
            self.check_services()
            before = self.fates()
            chosen = self.random.sample(self.routers, self.random.choice((1, 1, 2)))
            for router in chosen:
                self.network.note(router, "stops")
                router.stop(kill=self.random.random() < 0.5)
                self.watch(self.random.choice((0, 0.1, 3)), before)
            for router in chosen:
                self.network.note(router, "starts")
                router.zebra.loading = self.random.random() < 0.5
                router.resume()
                self.watch(self.random.choice((0, 1, 4)), before)
            self.watch(8, before)
            for router in chosen:
                router.zebra.loading = False
                router.zebra.answer_circuits()
            deadline = self.network.now + LONGEST_RESTART * 1000
            while not all(map(has_recovered, self.routers)):
                assert self.network.now < deadline, "the restart does not end"
                self.watch(4, before)
            self.check_services()
