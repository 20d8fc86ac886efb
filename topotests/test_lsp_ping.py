# SPDX-License-Identifier: GPL-2.0-or-later
"""
LSP ping and traceroute over prefixes, source routes, CR-LSPs and bypasses, by IPv4 and IPv6.

    a - b - c - e - out      b has two equal paths to e.
        `-- d --'
"""

import json
import socket
import struct
import subprocess

import pytest

from .kit import dissect, packets, probe, wait
from .kit.config import explicit_path, extensions
from .kit.net import Net
from .kit.scopes import configured

pytestmark = [pytest.mark.ldpd, pytest.mark.ospfd]

COMMON = extensions(
    "lsp-ping", "exit", "cr-ldp", "exit", "external-prefixes", "exit",
    "domain-wide-labels", "range 16384 32767", "derive 10.0.0.0/24 base 20000", "exit",
)
LINK_TO_E, EXIT = "10.1.5.5", "10.1.6.5"
EXTERNAL, LM_ADDRESS, CR_LSP = 31740, 31741, 31742


@pytest.fixture(scope="module")
def net():
    net = Net(__name__, ipv6=True)
    for name in "abcde":
        net.router(name, COMMON)
    net.chain(*"abce")
    net.chain(*"bde")
    net.host("out")
    net.link("e", "out", igp=False, ldp=False)
    with net:
        net.wait_converged()
        yield net


def test_a_prefix_by_ipv4_and_ipv6(net):
    frames = probe.check(net, net.a, f"ldp {net.c.id}/32", "b", "c") + probe.check(net, net.a, f"ldp {net.c.id6}/128", "b", "c")
    frames += probe.check(net, net.a, f"ldp {net.b.id}/32", "b") + probe.check(net, net.a, f"ldp {net.b.id6}/128", "b")
    assert probe.standard_fecs(frames) == {1, 2, 16}
    assert [20003] in [packets.label_stack(frame) for port, frame in frames if port == "to-b"]
    (downstream,) = probe.trace(net.a, f"ldp {net.c.id}/32")["probe"][0]["downstream"]
    assert downstream == {"address": "10.1.2.3", "labels": [3], "mtu": 1500, "followed": True}


def test_without_penultimate_hop_popping(net):
    for router in (net.b, net.c):
        router.extensions("domain-wide-labels", "php disable")
    wait.until(lambda: "dst" in net.b.kernel_labels()[20003] and "to 20003" in net.b.run("ip -M route show 20003"), "the swap")
    frames = probe.check(net, net.a, f"ldp {net.c.id}/32", "b", "c")
    assert [20003] in [packets.label_stack(frame) for port, frame in frames if port == "to-c"]
    for router in (net.b, net.c):
        router.extensions("domain-wide-labels", "no php disable")


@pytest.mark.parametrize("prefix", ["10.0.0.5/32", "2001:db8::5/128"])
def test_both_equal_paths_are_followed(net, prefix):
    def paths():
        result = probe.trace(net.a, f"ldp {prefix}")
        return result["success"] and sorted(probe.hops(net, result))

    wait.equal(paths, [("b", 8), ("c", 8), ("d", 8), ("e", 3), ("e", 3)], 30)


def test_an_lm_address_and_source_routes(net):
    net.e.extensions("domain-wide-labels", f"bind lm-address {LINK_TO_E} label 21000")
    frames = probe.check(net, net.a, f"lm-address {LINK_TO_E}", "b", "d", "e")
    net.a.extensions(*explicit_path("round", f"{net.d.id} loose", LINK_TO_E, net.c.id), "source-route round", "path round")
    frames += probe.check(net, net.a, "source-route round", "b", "d", "e", "c")
    frames += probe.check(net, net.a, f"source-route round source {net.a.id6}", "b", "d", "e", "c")
    assert probe.standard_fecs(frames) == {1, 16, LM_ADDRESS}
    assert dissect.own_fecs([frame for _, frame in frames]) == {f"LM-Address {LINK_TO_E}"}


def test_a_branch_that_cannot_be_steered_is_named(net):
    """Linux looks at no address beneath five labels."""
    hops = [f"{router.id} loose" for router in (net.e, net.c, net.e, net.d, net.e)]
    net.a.extensions(*explicit_path("deep", *hops), "source-route deep", "path deep")
    output = probe.text(net.a, "traceroute mpls source-route deep")
    assert "no probe can be steered this way" in output and "1 of 1 path reached the egress; 1 more" in output


def test_an_external_prefix(net):
    net.e.extensions("external-prefixes", f"originate 203.0.113.0/24 resolution-nexthop {net.e.id}")
    net.e.ip(f"route add 203.0.113.0/24 via {net.out.ports['e'].address}")
    net.set_cost("b", "d", 50)
    wait.until(lambda: "to-d" not in net.b.run("ip -M route show 20005"), "one path")
    frames = probe.check(net, net.a, "ldp 203.0.113.0/24", "b", "c", "e")
    frames += probe.check(net, net.a, f"ldp 203.0.113.0/24 resolution-nexthop {net.e.id}", "b", "c", "e")
    assert dissect.own_fecs([frame for _, frame in frames]) == {f"External prefix 203.0.113.0/24 via {net.e.id}"}
    net.set_cost("b", "d", 10)


def test_a_cr_lsp_and_an_splsp_whose_exit_gets_no_probe(net):
    net.e.extensions("cr-ldp", f"terminate interface to-out next-hop {net.out.ports['e'].address} labels 5000 5999")
    net.a.extensions(*explicit_path("te", net.b.id, net.d.id, net.e.id),
                     *explicit_path("soft", net.b.id, net.d.id, net.e.id, EXIT),
                     "cr-ldp", "lsp te", "path te", "exit", "lsp soft", "path soft", "exit-label 5000")
    frames = probe.check(net, net.a, "cr-lsp te", "b", "d", "e") + probe.check(net, net.a, "cr-lsp soft", "b", "d", "e")
    assert probe.standard_fecs(frames) == {CR_LSP} and "to-out" not in [port for port, _ in frames]
    assert all(name.startswith(f"CR-LSP {net.a.id}") for name in dissect.own_fecs([frame for _, frame in frames]))

    net.e.extensions("no lsp-ping")
    with packets.capture([net.e]) as sent:
        assert "needs lsp-ping" in probe.ping(net.a, "cr-lsp soft", 1)["diagnosis"]
        assert probe.hops(net, probe.trace(net.a, "cr-lsp soft")) == [("b", 8), ("d", 8), (None, None)]
        assert not [frame for _, frame in sent()[net.e] if probe.is_echo(frame)]
    net.e.extensions("lsp-ping")


def test_idle_bypasses(net):
    net.b.extensions(f"protect neighbor {net.c.id}", "bypass auto")
    wait.until(lambda: probe.ping(net.b, f"bypass {net.c.id}")["success"], "the bypasses")
    with packets.capture([net.b]) as sent:
        result = probe.trace(net.b, f"bypass {net.c.id}")
        frames = [each for each in sent()[net.b] if probe.is_echo(each[1])]
    assert sorted(probe.hops(net, result)) == [("c", 3), ("d", 3), ("d", 8), ("d", 8), ("e", 3), ("e", 8)]
    assert {port for port, _ in frames} == {"to-d"} and probe.standard_fecs(frames) == {14}
    probe.check(net, net.a, f"ldp {net.c.id}/32", "b", "c")
    net.b.extensions(f"no protect neighbor {net.c.id}")


@pytest.mark.parametrize("damage, seen", [
    ("delete 20003", [("b", 11)]),
    ("replace 20003 as 20005 via inet 10.1.4.4 dev to-d", [("b", 8), ("d", 10)]),
    ("replace 20003 as 999 via inet 10.1.2.3 dev to-c", [("b", 8), ("c", 11)]),
])
def test_the_router_at_fault_is_named(net, damage, seen):
    """zebra would put the label back."""
    target = f"ldp {net.c.id}/32"
    with net.b.frozen("zebra"):
        net.b.run(f"ip -M route {damage}")
        assert not probe.ping(net.a, target, 1)["success"]
        result = probe.trace(net.a, target)
        net.b.run("ip -M route replace 20003 via inet 10.1.2.3 dev to-c proto 193")
    assert (probe.hops(net, result), result["routerAtFault"], result["success"]) == (seen, net.b.id, False)
    probe.check(net, net.a, target, "b", "c")


def test_beyond_a_router_that_does_not_answer(net):
    net.b.extensions("no lsp-ping", "domain-wide-labels", "php disable")
    net.a.extensions(*explicit_path("two", net.b.id, net.c.id), "source-route two", "path two", "exit",
                     "domain-wide-labels", "php disable")
    wait.equal(lambda: [row["labels"] for row in probe.ping(net.a, "source-route two", 1).get("probe", [])], [[20002, 20003]], 30)
    assert probe.hops(net, probe.trace(net.a, "source-route two"))[-1] == ("c", 3)
    with net.b.frozen("zebra"):
        net.b.run("ip -M route replace 20003 as 999 via inet 10.1.2.3 dev to-c")
        result = probe.trace(net.a, f"ldp {net.c.id}/32")
        net.b.run("ip -M route replace 20003 via inet 10.1.2.3 dev to-c proto 193")
    assert "routerAtFault" not in result and f"between {net.a.id} and {net.c.id}" in result["diagnosis"]
    for router in (net.a, net.b):
        router.extensions("lsp-ping", "exit", "domain-wide-labels", "no php disable")
    probe.check(net, net.a, f"ldp {net.c.id}/32", "b", "c")


def test_a_link_with_no_ldp_is_not_the_egress(net):
    """The prefix has no DWL, so b advertises implicit null for it."""
    def interface(word):
        for family in ("ipv4", "ipv6"):
            net.b.configure("mpls ldp", f"address-family {family}", f"{word} interface to-c")

    interface("no")
    try:
        wait.equal(lambda: probe.hops(net, probe.trace(net.a, f"ldp {net.c.id6}/128")), [("b", 9)], 30)
        assert not probe.ping(net.a, f"ldp {net.c.id6}/128", 1)["success"]
    finally:
        interface("")
    probe.check(net, net.a, f"ldp {net.c.id6}/128", "b", "c")


def test_sizes_and_refusals(net):
    assert probe.ping(net.a, f"ldp {net.c.id}/32 size 1496", 1)["success"]
    assert "too long" in probe.ping(net.a, f"ldp {net.c.id}/32 size 1497", 1)["probe"][0]["result"]
    for target, cause in (("ldp 198.51.100.0/24", "no such FEC"), ("cr-lsp none", "not configured"),
                          ("bypass 10.9.9.9", "not protected"), (f"ldp {net.c.id}/32 reply-mode channel", "only a pseudowire"),
                          (f"ldp {net.c.id}/32 source 192.0.2.1", "not an address of this router")):
        assert cause in probe.text(net.a, f"ping mpls {target}")


def test_vtysh_prints_each_line_as_it_comes_and_stops_on_ctrl_c(net):
    command = ["vtysh", "-c", f"ping mpls ldp {net.c.id}/32 count 5000"]
    process = net.a.gear.net.popen(command, stdout=subprocess.PIPE)
    output = probe.interrupted(process)
    assert "egress for the FEC" in output and "Stopped." in output and process.returncode == 0
    status, output = net.a.vtysh("traceroute mpls ldp 198.51.100.0/24")
    assert status and "no such FEC" in output


def test_the_rpcs(net):
    def call(name, **leaves):
        data = json.dumps({f"frr-ldp-ext:{name}": leaves}, separators=(",", ":"))
        return net.a.vtysh("configure terminal", f"mgmt rpc /frr-ldp-ext:{name} json {data}")[1]

    result = json.loads(call("traceroute-mpls", kind="ldp", target=f"{net.c.id}/32"))["frr-ldp-ext:traceroute-mpls"]
    assert result["success"] and [row["responder"] for row in result["probe"]] == [net.b.id, net.c.id]
    assert json.loads(call("ping-mpls", kind="ldp", target=f"{net.c.id}/32", count=3))["frr-ldp-ext:ping-mpls"]["reached"] == 3
    assert "not configured" in call("ping-mpls", kind="cr-lsp", target="none")
    for name in ("ping-mpls", "traceroute-mpls"):
        assert "only a pseudowire" in call(name, kind="ldp", target=f"{net.c.id}/32", **{"reply-mode": "channel"})


def test_who_is_answered(net):
    def answered():
        return probe.ping(net.a, f"ldp {net.b.id}/32", 1)["success"]

    net.b.configure("ip prefix-list probers seq 5 permit 10.1.1.1/32")
    with configured(net.b, "ldp-extensions; lsp-ping", "accept prefix-list probers"):
        assert not answered() and probe.ping(net.a, f"ldp {net.b.id}/32 source 10.1.1.1", 1)["success"]
    net.b.sysctl("net.mpls.conf.to-a.input", 0)
    wait.until(lambda: not answered(), "silence")
    net.b.sysctl("net.mpls.conf.to-a.input", 1)
    wait.until(answered, "an answer")
    assert net.b.run("sysctl -n net.ipv4.conf.all.route_localnet net.ipv4.conf.to-a.route_localnet").split() == ["0", "0"]


def request_to_b(net):
    with packets.capture([net.a]) as sent:
        probe.ping(net.a, f"ldp {net.b.id}/32", 1)
        (frame,) = [frame for _, frame in sent()[net.a] if probe.is_echo(frame)]
    return frame


def test_a_flood_is_limited_and_costs_no_session(net):
    frame = request_to_b(net)
    closed, before = net.b.log().count("closing session"), net.b.show("mpls ldp lsp-ping")["answered"]
    with configured(net.b, "ldp-extensions; lsp-ping", "rate-limit 5"), net.a.socket(socket.AF_PACKET, socket.SOCK_RAW) as sender:
        for _ in range(20000):
            sender.sendto(frame, ("to-b", 0))
        state = wait.until(lambda: (now := net.b.show("mpls ldp lsp-ping"))["overLimit"] > 100 and now, "the limit")
    assert state["answered"] - before < state["overLimit"] / 10 and net.b.log().count("closing session") == closed
    wait.until(lambda: probe.ping(net.a, f"ldp {net.b.id}/32", 1)["success"], "an answer")


def test_senders_that_are_no_routers_share_one_limit(net):
    def counted():
        state = net.b.show("mpls ldp lsp-ping")
        return state["answered"], state["answered"] + state["overLimit"]

    frame = request_to_b(net)
    with configured(net.b, "ldp-extensions; lsp-ping", "rate-limit 5"), net.a.socket(socket.AF_PACKET, socket.SOCK_RAW) as sender:
        answered, heard = counted()
        # The halves of each source have the sum that those of a's have, so the checksums hold.
        for low in range(2, 52):
            sender.sendto(frame.replace(socket.inet_aton(net.a.id), struct.pack("!HH", 0x0A01 - low, low)), ("to-b", 0))
        wait.equal(lambda: counted()[1], heard + 50)
        assert 0 < counted()[0] - answered < 25


def test_without_the_block_no_socket_is_open(net):
    def sockets():
        return [line for line in net.a.run("ss -Hanp --packet --udp").splitlines() if "ldpd" in line and ":646 " not in line]

    assert sockets()
    net.a.extensions("no lsp-ping")
    probe.check(net, net.a, f"ldp {net.c.id}/32", "b", "c")
    wait.equal(sockets, [], 10)
