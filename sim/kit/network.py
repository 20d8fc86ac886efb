# SPDX-License-Identifier: GPL-2.0-or-later
"""
Nodes, links and a virtual clock. All that is on its way waits in a queue, until it is delivered.

The addresses are those of the topotests: node N has 10.0.0.N, and on link K it has 10.1.K.N/24.
"""

import collections
import heapq
from dataclasses import dataclass

# More deliveries than this with no time between them never end.
MOST_DELIVERIES = 20000
# With no wait, the queues are emptied with any timers that are due within so many milliseconds.
MOMENT = 2


@dataclass(eq=False)
class Port:
    node: "Node"
    name: str
    index: int
    link: int = 0
    cost: int = 10
    up: bool = True
    mtu: int = 1500
    reservable: int = -1
    groups: int = 0
    far: "Port" = None

    @property
    def address(self):
        return f"10.1.{self.link}.{self.node.number}"

    @property
    def address6(self):
        return f"2001:db8:1:{self.link}::{self.node.number}"


class Node:
    """A subclass has hear_hello(), accept(), receive() and hung_up(). One with timers has tick()."""

    deadline = None

    def __init__(self, network, name, number=None):
        self.network = network
        self.name = name
        self.number = number or len(network.nodes) + 1
        self.id = f"10.0.0.{self.number}"
        self.id6 = f"2001:db8::{self.number}"
        self.ports = {}
        network.nodes[name] = network.owners[self.id] = network.owners[self.id6] = self

    def __repr__(self):
        return self.name

    def routes_changed(self):
        pass


class Queue:
    """Its items keep their order. A subclass has deliver(), which takes a list of them."""

    held = False

    def __init__(self, network):
        self.network = network
        self.items = collections.deque()

    def put(self, item):
        self.items.append(item)
        self.network.queues[self] = None

    def is_open(self):
        return not self.held

    def clear(self):
        self.items.clear()
        self.network.queues.pop(self, None)

    def release(self, most=None):
        items = [self.items.popleft() for _ in range(min(most or len(self.items), len(self.items)))]
        if not self.items:
            self.clear()
        self.deliver(items)


class Errands(Queue):
    """Each item is a function and its arguments."""

    def deliver(self, items):
        for function, *arguments in items:
            function(*arguments)


class End(Queue):
    """One end of a TCP connection, with what has yet to arrive there. An item of None closes it."""

    def __init__(self, node):
        super().__init__(node.network)
        self.node = node
        self.other = self.handle = None
        self.closed = False
        self.unsent = b""

    def is_open(self):
        return not self.held and self.network.joined(self.node, self.other.node)

    def send(self, data):
        """The network may split it into its messages."""
        if self.closed:
            return
        for piece in self.network.on_send(self, data):
            self.other.put(piece)

    def close(self):
        if not self.closed:
            self.closed = True
            self.network.on_close(self)
            self.other.put(None)

    def deliver(self, items):
        data = [item for item in items if item]
        if data and not self.closed:
            self.network.on_arrival(self, data)
            self.node.receive(self, b"".join(data))
        if items[-1] is None and not self.closed:
            self.node.hung_up(self)


class Network:
    def __init__(self, igp=False, ipv6=False):
        self.igp, self.ipv6 = igp, ipv6
        self.now = 0
        self.nodes, self.owners = {}, {}
        self.links = []
        self.queues = {}
        self.datagrams = Errands(self)
        self.trace = collections.deque(maxlen=20000)
        self._trees = {}

    def __getattr__(self, name):
        try:
            return self.__dict__["nodes"][name]
        except KeyError:
            raise AttributeError(name)

    # The topology

    def link(self, one, other, cost=10):
        ends = []
        for near, far in ((one, other), (other, one)):
            node = self.nodes[near]
            port = node.ports[far] = Port(node, f"to-{far}", 10 + len(node.ports), len(self.links) + 1, cost)
            self.owners[port.address] = self.owners[port.address6] = node
            ends.append(port)
        ends[0].far, ends[1].far = ends[1], ends[0]
        self.links.append(ends)
        self._trees.clear()

    def set_link(self, one, other, state):
        port = self.nodes[one].ports[other]
        port.up = port.far.up = state == "up"
        self.note("link", f"{one}-{other} goes {state}")
        self._trees.clear()
        for node in self.nodes.values():
            node.routes_changed()

    def tree(self, root):
        """For each node that it reaches: the distance, and the ports that the shortest paths leave by"""
        if root not in self._trees:
            found, frontier = {root: (0, ())}, [(0, root.name)]
            while frontier:
                distance, name = heapq.heappop(frontier)
                node = self.nodes[name]
                for port in node.ports.values() if distance == found[node][0] else ():
                    far, length, ways = port.far.node, distance + port.cost, found[node][1] or (port,)
                    if port.up and (far not in found or length < found[far][0]):
                        found[far] = length, ways
                        heapq.heappush(frontier, (length, far.name))
                    elif port.up and length == found[far][0]:
                        found[far] = length, tuple(dict.fromkeys(found[far][1] + ways))
            self._trees[root] = found
        return self._trees[root]

    def joined(self, one, other):
        return other in self.tree(one)

    # Hellos and connections

    def send_hello(self, node, source, pdu, port=None, to=None):
        target = port.far.node if port else self.owners.get(to)
        if target and (port.up if port else self.joined(node, target)):
            self.datagrams.put((target.hear_hello, source, port and port.far, pdu))

    def dial(self, node, source, address):
        """Returns the caller's end, or None if the call is refused."""
        target = self.owners.get(address)
        if not target or not self.joined(node, target):
            return None
        near, far = End(node), End(target)
        near.other, far.other = far, near
        return near if target.accept(far, source) else None

    def on_send(self, end, data):
        return [data]

    def on_arrival(self, end, pieces):
        pass

    def on_close(self, end):
        pass

    # Time

    def ready(self):
        return [queue for queue in self.queues if queue.is_open()]

    def drain(self):
        """Delivers all that can be, with no time passing."""
        for _ in range(MOST_DELIVERIES):
            queue = next((queue for queue in self.queues if queue.is_open()), None)
            if not queue:
                return
            queue.release()
        raise AssertionError("the messages never end")

    def jump(self, time):
        """Moves the clock and runs the timers, but delivers nothing."""
        self.now = time
        for node in self.nodes.values():
            if node.deadline is not None and node.deadline <= time:
                node.tick()

    def next_deadline(self):
        return min((node.deadline for node in self.nodes.values() if node.deadline is not None), default=None)

    def settle(self):
        """Also runs the timers that stand for "as soon as the rest is done"."""
        self.drain()
        while (deadline := self.next_deadline()) is not None and deadline <= self.now + MOMENT:
            self.jump(max(deadline, self.now))
            self.drain()

    def sleep(self, seconds, step=0):
        """With a step, in milliseconds, a timer's messages may wait so long for their delivery."""
        end = self.now + max(round(seconds * 1000), 1)
        self.settle()
        while self.now < end:
            self.jump(min(end, max(self.next_deadline() or end, self.now + step)))
            self.settle()

    def monotonic(self):
        return self.now / 1000

    def note(self, who, what):
        self.trace.append((self.now, who, what))

    def story(self, lines, about=lambda line: True):
        told = (f"{time / 1000:8.3f} {who}: {what}" for time, who, what in self.trace)
        return "\n".join([line for line in told if about(line)][-lines:])
