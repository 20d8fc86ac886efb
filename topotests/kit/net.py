# SPDX-License-Identifier: GPL-2.0-or-later
"""
Builds topologies on FRR's Topogen.

Node N has the loopbacks 10.0.0.N and 2001:db8::N. On link K it has 10.1.K.N/24
and 2001:db8:1:K::N/64, on an interface named after the node at the other end.
"""

import contextlib
import os
import re
import textwrap
from dataclasses import dataclass
from pathlib import Path
from unittest import mock

from lib import topotest
from lib.topogen import Topogen

from . import wait
from .node import Node, Router

BUILD = Path(os.environ.get("LAB_BUILD", Path(__file__).resolve().parents[2] / "build"))
TOP = next((folder.parent for folder in (BUILD, BUILD.parent) if folder.name == "build"), BUILD.parent)
HAS_MPLS = os.path.exists("/proc/sys/net/mpls/platform_labels")
PLATFORM_LABELS = 100000

FEATURES = (
    "external-prefixes", "domain-wide-labels", "source-routes", "cr-lsps", "next-nexthop", "protection",
    "pw-routes", "pseudowires",
)
DUMPED = [
    *(("zebra", what) for what in ("ip route vrf all", "mpls table")),
    ("ospfd", "ip ospf neighbor"),
    ("isisd", "isis database detail"),
    *(("bgpd", what) for what in ("bgp summary", "bgp ipv4 vpn", "bgp ipv4 labeled-unicast", "bgp l2vpn mspw")),
    *(("ldpd", f"mpls ldp {what}") for what in ("neighbor", "binding", *FEATURES)),
]
TROUBLE = re.compile(r"memory leak at exit|Sanitizer|runtime error:|assertion .* failed|Received signal")
# Stock FRR packs mgmtd's messages with no padding, and takes the first member of null pointers.
FRRS_OWN = re.compile(
    r"^\.\./(lib/(mgmt_\w+|yang|zlog_targets|northbound_oper)|mgmtd/\w+)\.c\S* runtime error: member access within.*", re.M
)


@dataclass
class Port:
    node: Node
    name: str
    link: int
    cost: int
    igp: bool
    ldp: bool
    far: "Port" = None

    @property
    def address(self):
        return f"10.1.{self.link}.{self.node.number}"

    @property
    def address6(self):
        return f"2001:db8:1:{self.link}::{self.node.number}"


class Net:
    """Describe it with router(), host() and link(); then use it in a "with" statement."""

    running = None

    def __init__(self, name, ipv6=False, forwarding=True):
        self.name = name
        self.ipv6 = ipv6
        self.forwarding = forwarding
        self.nodes = {}
        self.links = []
        self.tgen = None

    def __getattr__(self, name):
        try:
            return self.__dict__["nodes"][name]
        except KeyError:
            raise AttributeError(name)

    @property
    def routers(self):
        return [node for node in self.nodes.values() if isinstance(node, Router)]

    def router(self, name, config="", daemons=("ospfd", "ldpd"), variant=None, number=None):
        variant = variant or os.environ.get("LAB_VARIANT", "install")
        number = number or len(self.nodes) + 1
        if self.ipv6 and "ospfd" in daemons and variant != "stock":
            daemons = (*daemons, "ospf6d")
        self.nodes[name] = Router(name, number, textwrap.dedent(config), daemons)
        self.set_variant(self.nodes[name], variant)
        return self.nodes[name]

    @staticmethod
    def set_variant(router, variant):
        """Chooses the build that it will run."""
        router.variant = variant
        router.prefix = TOP / "build/install" if variant == "default-release" else BUILD / variant

    def host(self, name, number=None):
        self.nodes[name] = Node(name, number or len(self.nodes) + 1)
        return self.nodes[name]

    def link(self, one, other, cost=10, igp=True, ldp=True):
        ends = []
        for near, far in ((one, other), (other, one)):
            node = self.nodes[near]
            node.ports[far] = Port(node, f"to-{far}", len(self.links) + 1, cost, igp, ldp)
            ends.append(node.ports[far])
        ends[0].far, ends[1].far = ends[1], ends[0]
        self.links.append(ends)

    def chain(self, *names, **options):
        for one, other in zip(names, names[1:]):
            self.link(one, other, **options)

    def set_link(self, one, other, state):
        self.nodes[one].ip(f"link set to-{other} {state}")

    def wire(self, one, other, name):
        """Joins two running nodes by one more veth pair, with no addresses."""
        self.nodes[one].ip(f"link add {name} up type veth peer name {name} netns {self.nodes[other].gear.net.pid}")
        self.nodes[other].ip(f"link set {name} up")

    def export_topology(self, router):
        """Has its IGP run TE, and export that database. Call it before the start."""
        for port in router.ports.values():
            router.config += f"interface {port.name}\n link-params\n  enable\n exit-link-params\nexit\n" * port.igp
        router.config += "router isis core\n" if "isisd" in router.daemons else "router ospf\n capability opaque\n"
        router.config += f" mpls-te on\n mpls-te router-address {router.id}\n mpls-te export\nexit\n"

    def set_cost(self, one, other, cost):
        for near, far in ((one, other), (other, one)):
            lines = [f"ip ospf cost {cost}"] + [f"ipv6 ospf6 cost {cost}"] * self.ipv6
            self.nodes[near].configure(f"interface to-{far}", *lines)

    def _isis_config(self, router):
        families = ["ip router isis core"] + ["ipv6 router isis core"] * self.ipv6
        lines = ["router isis core", f"net 49.0000.0000.0000.{router.number:04}.00", "is-type level-2-only"]
        lines += ["lsp-gen-interval 1", "exit", "interface lo", *families, "isis passive", "exit"]
        for port in router.ports.values():
            settings = ("network point-to-point", "hello-interval 1", "hello-multiplier 100", f"metric {port.cost}")
            lines += [f"interface {port.name}", *families, *(f"isis {setting}" for setting in settings), "exit"] * port.igp
        return lines

    def _igp_config(self, router):
        if "isisd" in router.daemons:
            return self._isis_config(router)
        ports = [port for port in router.ports.values() if port.igp]
        lines = []
        for daemon, word, family in (("ospfd", "ospf", "ip"), ("ospf6d", "ospf6", "ipv6")):
            if daemon not in router.daemons:
                continue
            lines += ["interface lo", f" {family} {word} area 0", "exit"]
            for port in ports:
                settings = ("network point-to-point", "hello-interval 1", "dead-interval 120")
                settings += ("retransmit-interval 2", f"cost {port.cost}", "area 0")
                lines += [f"interface {port.name}"]
                lines += [f" {family} {word} {setting}" for setting in settings] + ["exit"]
            lines += [f"router {word}", f" {word} router-id {router.id}"]
            lines += [" timers throttle spf 0 50 500", " timers lsa min-arrival 0"]
            lines += [" timers throttle lsa all 0"] * (word == "ospf") + ["exit"]
        return lines

    def _ldp_config(self, router):
        lines = ["mpls ldp", f" router-id {router.id}", " discovery hello interval 1"]
        lines += [" discovery hello holdtime 40"]
        lines += [" dual-stack transport-connection prefer ipv4"] * self.ipv6
        families = [("ipv4", router.id), ("ipv6", router.id6)][: 1 + self.ipv6]
        # Both families before any interface: an adjacency from a single-stack Hello times out.
        for family, address in families:
            lines += [f" address-family {family}", f"  discovery transport-address {address}"]
            lines += [" exit-address-family"]
        for family, _ in families:
            lines += [f" address-family {family}"]
            for port in router.ports.values():
                lines += [f"  interface {port.name}", "  exit"] * port.ldp
            lines += [" exit-address-family"]
        return lines + ["exit"]

    def _address(self, node):
        commands = [f"address add {node.id}/32 dev lo"]
        commands += [f"address add {node.id6}/128 dev lo"] * self.ipv6
        for port in node.ports.values():
            commands += [f"address add {port.address}/24 dev {port.name}"]
            commands += [f"address add {port.address6}/64 dev {port.name} nodad"] * self.ipv6
        if not isinstance(node, Router) and node.ports:
            gateway = next(iter(node.ports.values())).far
            commands += [f"route add default via {gateway.address}"]
            commands += [f"route add default via {gateway.address6}"] * self.ipv6
        node.ip(*commands)

        if HAS_MPLS:
            node.sysctl("net.mpls.platform_labels", PLATFORM_LABELS)
            for name in ["lo", *(port.name for port in node.ports.values())]:
                node.sysctl(f"net.mpls.conf.{name}.input", 1)

    def _build(self, tgen):
        for node in self.nodes.values():
            node.gear = tgen.add_router(node.name)
        for one, other in self.links:
            tgen.add_link(one.node.gear, other.node.gear, one.name, other.name)

    def write_config(self, router):
        lines = [f"hostname {router.name}", *self._igp_config(router)]
        lines += self._ldp_config(router) * ("ldpd" in router.daemons)
        router.path("/etc/frr/frr.conf").write_text("\n".join(lines) + "\n" + router.config)
        router.path("/etc/frr/vtysh.conf").write_text("service integrated-vtysh-config\n")

    def start_router(self, router):
        self.write_config(router)
        frr = router.gear.net
        frr.unified_config = True
        prefix = router.prefix
        if router.variant != "install":
            frr.daemondir = str(prefix / "lib/frr")
        if router.variant in ("default-release", "plain"):
            router.run(f"mount --bind {prefix}/bin/vtysh /usr/bin/vtysh")
        for daemon in ("mgmtd", "zebra", *router.daemons):
            frr.daemons[daemon] = 1
        # As in FRR's own /etc/frr/daemons. With the default buffer, zebra misses interfaces when hundreds come at once.
        frr.daemons_options["zebra"] += " -s 90000000"
        frr.startRouterDaemons()
        assert router.variant == "install" or os.path.samefile(prefix / "lib/frr/zebra", f"/proc/{router.pids('zebra')[0]}/exe")
        status, out, err = frr.cmd_status(["vtysh", "-b"], warn=False)
        assert status == 0, f"{router}: {out}{err}"
        router.wait_configured()

    def __enter__(self):
        assert HAS_MPLS or not self.forwarding, "this suite needs a kernel with MPLS"
        with mock.patch.object(topotest, "fix_netns_limits", _limits_and_no_dad):
            self.tgen = Topogen(self._build, self.name)
        try:
            self.tgen.start_topology()
            for node in self.nodes.values():
                self._address(node)
            self.before_routers()
            for router in self.routers:
                self.start_router(router)
        except BaseException:
            self.tgen.stop_topology()
            raise
        Net.running = self
        return self

    def before_routers(self):
        """For a topology that needs more of the kernel than addresses."""

    def __exit__(self, failure, *details):
        if failure:
            self.dump()
        Net.running = None
        try:
            self.tgen.stop_topology()
        except AssertionError as error:
            if not self._is_stock_leak(str(error)):
                raise
        ours = [router.name for router in self.routers if router.variant != "stock"]
        for name in ours:
            folder = Path(self.tgen.logdir)
            for log in [*folder.glob(f"{name}/*.log"), *folder.glob(f"{name}/*.err"),
                        *folder.glob(f"{name}.asan.*")]:
                found = TROUBLE.search(FRRS_OWN.sub("", log.read_text(errors="replace")))
                assert not found, f"{log}: {found.group()}"

    def _is_stock_leak(self, report):
        """FRR 10.7's framework refuses what stock OSPF and 10.3's bgpd hold at exit. TROUBLE finds what our types hold."""
        holders = [r"\w+: ospf6?d", *(f"{router}: bgpd" for router in self.routers if router.variant == "default-release")]
        leak = rf"\s+({'|'.join(holders)}) has memory leaks:"
        return re.fullmatch(rf"Errors found post shutdown.*({leak})+\s*(assert False)?", report)

    def wait_converged(self):
        """Waits until each link has its adjacencies and its session, and each router knows them."""
        for router in self.routers:
            wait.until(lambda: self._converged(router), f"{router} to converge", 180)

    def _converged(self, router):
        if "ldpd" in router.daemons:
            speakers = [r for r in self.routers if "ldpd" in r.daemons]
            ports = router.ports.values()
            wanted = {port.far.node.id for port in ports if port.ldp and port.far.node in speakers}
            assert wanted <= router.sessions()

        for daemon, command, pattern in (
            ("ospfd", "show ip ospf database router", "another Router"),
            ("ospf6d", "show ipv6 ospf6 database router detail", "Type: Point-To-Point"),
            ("isisd", "show isis database detail", "Extended Reachability"),
        ):
            if daemon in router.daemons:
                assert router.vty(command, daemon).count(pattern) == self._adjacencies(router, daemon)
        return True

    def _adjacencies(self, router, daemon):
        """How many ends of links there are in the router's IGP area."""
        area, ends = [router], 0
        for node in area:
            for port in node.ports.values():
                far = port.far.node
                if port.igp and daemon in getattr(far, "daemons", ()):
                    ends += 1
                    area += [far] * (far not in area)
        return ends

    def dump(self, name="state.txt"):
        """Saves each router's state beside its logs."""
        for router in self.routers:
            parts = [router.gear.net.cmd_status("ip route; ip -6 route; ip -M route", warn=False)[1]]
            parts.append(router.running())
            for daemon, what in DUMPED:
                with contextlib.suppress(AssertionError, OSError):
                    parts.append(router.vty(f"show {what}", daemon))
            Path(self.tgen.logdir, router.name, name).write_text("\n".join(parts))


def _limits_and_no_dad(namespace):
    """A link-local address must be usable as soon as its link is up. FRR's framework changes a default that matters here."""
    _limits(namespace)
    defaults = (f"net.ipv{family}.conf.{name}.ignore_routes_with_linkdown=0" for family in "46" for name in ("all", "default"))
    namespace.cmd_raises(f"sysctl -w net.ipv6.conf.default.accept_dad=0 {' '.join(defaults)}")


_limits = topotest.fix_netns_limits
