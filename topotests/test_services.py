# SPDX-License-Identifier: GPL-2.0-or-later
"""Traffic classes, rates, counters, link state and ICMP, with packets."""

import contextlib
import ipaddress
import os
import select
import socket
import struct

import pytest

from .kit import packets, wait
from .kit.scopes import configured
from .topologies.figure_aii import FAR, NEAR, pseudowire
from .topologies.lone_plr import ip_packet
from .topologies.provider import SITE2, Provider

pytestmark = [pytest.mark.ldpd, pytest.mark.ospfd]

EF, PORT, BURST, PING_BYTES = 46, 35000, 40000, 60
SO_RCVBUFFORCE, SO_TIMESTAMPNS, IP_MTU_DISCOVER, IP_PMTUDISC_PROBE = 33, 35, 10, 3
SUBNET = "10.1.7.0/24"
PW = "ldp-extensions; pseudowire-routing; pseudowire pw1"
TUNNELS = {"source-route": ("source-route t",), "cr-lsp": ("cr-ldp", "lsp t")}


@pytest.fixture(scope="module")
def net():
    with Provider(__name__) as running:
        running.wait_ready()
        yield running


@contextlib.contextmanager
def everywhere(net, block, *lines):
    for router in net.routers:
        router.extensions(block, *lines)
    try:
        yield
    finally:
        for router in net.routers:
            router.extensions(f"no {block}")


@contextlib.contextmanager
def tunnel(net, kind, *lines):
    """It takes h1's packets for h2 by q."""
    net.a.extensions(*TUNNELS[kind], "path low", f"destination {SUBNET}", *lines)
    try:
        wait_route(net, "q")
        yield
    finally:
        net.a.extensions(*TUNNELS[kind][:-1], f"no {TUNNELS[kind][-1]}")
    wait_route(net, "p")


def wait_route(net, via):
    wait.equal(lambda: packets.path(packets.trace(net, net.h1, net.far, net.h2, net.near)), ["a", via, "s", "z", "h2"])


@contextlib.contextmanager
def flow(net, target, dscp=0, port=PORT):
    """Gives a socket of h1's that is connected to one of h2's, and that one."""
    with net.h1.socket(socket.AF_INET, socket.SOCK_DGRAM) as sender, net.h2.socket(socket.AF_INET, socket.SOCK_DGRAM) as receiver:
        receiver.setsockopt(socket.SOL_SOCKET, SO_RCVBUFFORCE, 1 << 24)
        receiver.setsockopt(socket.IPPROTO_IP, socket.IP_RECVTOS, 1)
        receiver.bind((target, port))
        sender.setsockopt(socket.IPPROTO_IP, socket.IP_TOS, dscp << 2)
        sender.connect((target, port))
        yield sender, receiver


def drain(receiver, quiet=0.3):
    count = 0
    while select.select([receiver], [], [], quiet)[0]:
        count += bool(receiver.recv(2000))
    return count


def classes(net, target, dscp):
    """The classes of one packet's labels, by the router that sends it. Its DSCP must arrive as it was."""
    token = os.urandom(16)
    with flow(net, target, dscp) as (sender, receiver), packets.capture(net.routers) as sent:
        sender.send(token)
        assert select.select([receiver], [], [], 2)[0], "the packet was lost"
        assert receiver.recvmsg(64, 64)[1][0][2][0] >> 2 == dscp
        return {router.name: {frame[16 + 4 * at] >> 1 & 7 for at, _ in enumerate(packets.label_stack(frame))}
                for router, frames in sent().items() for _, frame in frames if token in frame and packets.label_stack(frame)}


def send(net, target, count, size=100):
    with flow(net, target) as (sender, receiver):
        for _ in range(count):
            sender.send(bytes(size))
        assert drain(receiver) == count


def counted(router, kind):
    rows = [row for row in router.show("mpls ldp statistics")["service"] if row["kind"] == kind]
    return sum(int(row["packets"]) for row in rows), sum(int(row["bytes"]) for row in rows)


def has_steps(router):
    return "bpf" in router.run("tc filter show dev to-s egress")


def test_a_router_with_none_of_it_has_no_program_on_its_links(net):
    assert not has_steps(net.p) and classes(net, net.far, EF) == {"a": {0}, "p": {0}}


def test_the_class_comes_from_the_dscp_and_outlasts_swaps_and_pops(net):
    with everywhere(net, "traffic-class", "dscp 10 class 6"):
        for dscp, expected in ((EF, 5), (10, 6), (0, 0)):
            wait.until(lambda: all(found == {expected} for found in classes(net, net.far, dscp).values()), "the class")
        wait.equal(lambda: classes(net, SITE2, EF), dict.fromkeys("aps", {5}))
        for kind in TUNNELS:
            with tunnel(net, kind):
                assert all(found == {5} for found in classes(net, net.far, EF).values())
                net.a.extensions(*TUNNELS[kind], "class 3")
                wait.until(lambda: all(found == {3} for found in classes(net, net.far, EF).values()), "the service's class")
                assert classes(net, net.far, 0).keys() >= {"a", "q"}
        with configured(net.a, PW, "class 2"):
            wait.equal(lambda: classes(net, SITE2, EF), dict.fromkeys("aps", {2}))
    wait.until(lambda: not has_steps(net.p), "the programs to go")


def test_a_frames_class_is_its_802_1p(net):
    for host, number in ((net.h1, 1), (net.h2, 2)):
        host.ip("link add link ac name tagged up type vlan id 7 egress-qos-map " + " ".join(f"{n}:4" for n in range(8)),
                f"address add 192.168.7.{number}/24 dev tagged")
    with everywhere(net, "traffic-class"):
        wait.equal(lambda: classes(net, "192.168.7.2", EF), dict.fromkeys("aps", {4}))
    for host in (net.h1, net.h2):
        host.ip("link delete tagged")


def test_under_congestion_class_5_loses_nothing_and_class_0_does(net):
    net.p.run("tc qdisc add dev to-s root handle 1: tbf rate 500kbit burst 4k latency 1s")
    net.p.run("tc qdisc add dev to-s parent 1: handle 2: prio bands 3 priomap 2 2 2 1 1 0 0 0 2 2 2 2 2 2 2 2")
    for band in "123":
        net.p.run(f"tc qdisc add dev to-s parent 2:{band} pfifo limit 60")
    with everywhere(net, "traffic-class"), flow(net, net.far, EF) as voice, flow(net, net.far, 0, PORT + 1) as bulk:
        wait.equal(lambda: classes(net, SITE2, EF), dict.fromkeys("aps", {5}))
        # The kernel empties a link's queue as it gets its clsact qdisc, and that packet needed none at p.
        for router, link in ((net.p, "to-a ingress"), (net.p, "to-s egress"), (net.s, "to-z egress")):
            wait.until(lambda: "bpf" in router.run(f"tc filter show dev {link}"), f"{router}'s program")
        for _ in range(50):
            for _ in range(20):
                bulk[0].send(bytes(1200))
            voice[0].send(bytes(200))
            # Otherwise a guest's own backlog may overflow, ahead of any qdisc.
            assert select.select([voice[1]], [], [], 5 * wait.PATIENCE)[0] and voice[1].recv(2000), "a packet of class 5 was lost"
        assert drain(bulk[1]) < 500
    net.p.run("tc qdisc del dev to-s root")


def passes(net, target, overhead):
    """
    Offers far too many packets of 200 bytes. Returns the bits a second that arrive from the first loss on, and the losses.
    Each batch empties the bucket, which takes seconds to fill, so a sender that is kept waiting changes nothing.
    """
    with flow(net, target) as (sender, receiver):
        receiver.setsockopt(socket.SOL_SOCKET, SO_TIMESTAMPNS, 1)
        sent, times, first = 0, [], None
        while first is None or len(times) < first + 200:
            sent += sum(bool(sender.send(bytes(200 - overhead))) for _ in range(100))
            while select.select([receiver], [], [], 0.1)[0]:
                options = {kind: data for _, kind, data in receiver.recvmsg(2000, 128)[1]}
                whole, part = struct.unpack("qq", options[SO_TIMESTAMPNS])
                times.append(whole + part / 1e9)
            if first is None and sent > len(times):
                first = len(times) - 1
            assert sent < 20000
    return 8 * 200 * (len(times) - 1 - first) / (times[-1] - times[first]), sent - len(times)


def test_a_policed_lsp_is_held_to_its_bandwidth(net):
    """Its link need not take labelled packets in order to send them."""
    net.a.sysctl("net.mpls.conf.to-q.input", 0)
    with tunnel(net, "cr-lsp", "bandwidth 80k", f"police burst {BURST}"):
        wait.until(lambda: "bpf" in net.a.run("tc filter show dev to-q egress"), "the policer")
        rate, lost = passes(net, net.far, 28)
        assert 0.95 < rate / 80000 < 1.05
        wait.equal(lambda: int(net.a.row("cr-lsps", "lsp", name="t")["policeDrops"]), lost)
    net.a.sysctl("net.mpls.conf.to-q.input", 1)


def test_a_policed_pseudowire_is_held_to_its_bandwidth(net):
    with configured(net.a, PW, "bandwidth 80k", f"police burst {BURST}"):
        wait.until(lambda: "policeDrops" in net.a.row("pseudowires", "pseudowire", name="pw1"), "the policer")
        packets.wait_ping(net.h1, SITE2)
        rate, lost = passes(net, SITE2, 42)
        assert 0.95 < rate / 80000 < 1.05
        wait.until(lambda: int(net.a.row("pseudowires", "pseudowire", name="pw1")["policeDrops"]) >= lost > 0, "the drops")
    packets.wait_ping(net.h1, SITE2)


def test_an_spe_reserves_a_pseudowires_bandwidth_or_refuses_it(net):
    def status(name):
        return net.z.row("pseudowires", "pseudowire", name=name)

    net.s.configure("interface to-z", "link-params", "max-rsv-bw 200000")
    for pe in (net.a, net.z):
        pe.ip("link add ac2 up type veth peer name ac3", "link set ac3 up")
        pe.extensions("pseudowire-routing", "pseudowire pw1", "bandwidth 1m")
    wait.until(lambda: status("pw1")["status"] == "forwarding" and packets.ping(net.h1, SITE2), "the first pseudowire")
    for pe, ends in ((net.a, (NEAR, FAR)), (net.z, (FAR, NEAR))):
        pe.extensions("pseudowire-routing", *pseudowire(2, *ends, "ac2")[:-1], "bandwidth 1m")
    wait.until(lambda: "andwidth" in status("pw2").get("reason", ""), "the refusal")
    assert packets.ping(net.h1, SITE2)
    for pe in (net.a, net.z):
        pe.extensions("pseudowire-routing", "pseudowire pw1", "no bandwidth")
    wait.equal(lambda: status("pw2")["status"], "forwarding")
    for pe in (net.a, net.z):
        pe.extensions("pseudowire-routing", "no pseudowire pw2")
    net.s.configure("interface to-z", "no link-params")
    packets.wait_ping(net.h1, SITE2)


@pytest.mark.parametrize("kind", TUNNELS)
def test_a_tunnels_counters_outlast_a_change_of_path(net, kind):
    def beyond_pings():
        return [size - count * PING_BYTES for count, size in (counted(*place) for place in places)]

    def gained(place):
        return tuple(now - then for now, then in zip(counted(*place), first[place]))

    ingress = net.a, kind
    places = [ingress] + [(net.s, "cr-segment")] * (kind == "cr-lsp")
    with everywhere(net, "statistics"), tunnel(net, kind):
        wait.until(lambda: packets.ping(net.h1, net.far) and all(counted(*place)[0] for place in places), "the counters")
        # A reading may be a second old. It has all the pings once it has a packet of another size that has followed them.
        marked = [each + 128 - PING_BYTES for each in beyond_pings()]
        send(net, net.far, 1)
        wait.equal(beyond_pings, marked)
        first = {place: counted(*place) for place in places}
        send(net, net.far, 10)
        wait.equal(lambda: set(map(gained, places)), {(10, 1280)})
        net.a.extensions(*TUNNELS[kind], "path high preference 200")
        wait.until(lambda: "to-p" in net.a.run(f"ip route get {net.far}"), "the new path")
        send(net, net.far, 20)
        wait.equal(lambda: gained(ingress), (30, 3840))
        assert str(first[ingress][0] + 30) in [row["packets"] for row in net.a.yang_state("/statistics")["statistics"]["service"]]
        net.a.vtysh("clear mpls ldp statistics")
        assert counted(*ingress)[0] == 0


def test_fecs_and_switched_segments_are_counted(net):
    def fec(router, where):
        return int(router.row("statistics", "fec", prefix=SUBNET).get(f"{where}Packets", 0))

    for router in (net.a, net.p):
        router.configure(f"ip prefix-list counted permit {SUBNET}")
    with everywhere(net, "statistics", "fec prefix-list counted"):
        wait.until(lambda: packets.ping(net.h1, net.far) and fec(net.a, "ingress") and fec(net.p, "transit"), "the counters")
        wait.until(lambda: packets.ping(net.h1, SITE2) and counted(net.s, "switched-segment")[0], "the segment's counter")
        for router in (net.a, net.p, net.s):
            router.vtysh("clear mpls ldp statistics")
        send(net, net.far, 25)
        send(net, SITE2, 40)
        wait.until(lambda: 25 <= fec(net.a, "ingress") == fec(net.p, "transit") < 35, "the FEC's packets")
        wait.until(lambda: 40 <= counted(net.s, "switched-segment")[0] < 70, "the segment's packets")
        assert [row["prefix"] for row in net.p.show("mpls ldp statistics")["fec"]] == [SUBNET]
        assert SUBNET not in net.p.vty("show mpls ldp metrics") and SUBNET in net.p.vty("show mpls ldp metrics fec")


def test_fecs_with_one_label_are_counted_apart(net):
    """p's own two prefixes first have no label, and then both have explicit null."""
    loopback, link = f"{net.p.id}/32", net.p.ports["s"]
    subnet = str(ipaddress.ip_interface(f"{link.address}/24").network)

    def counts():
        return [int(net.a.row("statistics", "fec", prefix=prefix).get("ingressPackets", 0)) for prefix in (loopback, subnet)]

    def check():
        wait.until(lambda: packets.ping(net.h1, link.address) and counts()[1], "the counters")
        before = counts()
        with net.h1.socket(socket.AF_INET, socket.SOCK_DGRAM) as sender:
            for target in [net.p.id] * 20 + [link.address] * 50:
                sender.sendto(b"", (target, PORT))
        wait.until(lambda: all(now - then >= sent for now, then, sent in zip(counts(), before, (20, 50))), "each FEC's packets")

    with configured(net.a, "", f"ip prefix-list own permit {loopback}", f"ip prefix-list own permit {subnet}"):
        with everywhere(net, "statistics", "fec prefix-list own"):
            check()
            with configured(net.p, "mpls ldp; address-family ipv4", "label local advertise explicit-null"):
                wait.until(lambda: "encap mpls" in net.a.run(f"ip route get {link.address}"), "the label")
                check()


def test_the_far_port_follows_the_near_one_and_both_return(net):
    def carrier(host):
        return "LOWER_UP" in host.ip_json("link show ac")[0]["flags"]

    with configured(net.a, PW, "propagate-link-state"), configured(net.z, PW, "propagate-link-state"):
        net.h1.ip("link set ac down")
        wait.until(lambda: not carrier(net.h2), "the far port to go down")
        net.h1.ip("link set ac up")
        packets.wait_ping(net.h1, SITE2)
        with configured(net.z, PW, "shutdown"):
            wait.until(lambda: not carrier(net.h1) and not carrier(net.h2), "both ports to go down")
            net.a.configure("interface ac", "shutdown")
        wait.until(lambda: not list(net.a.path("/run/frr").glob("zebra.down.*")), "the hold to end")
        assert not carrier(net.h1)
        net.a.configure("interface ac", "no shutdown")
        packets.wait_ping(net.h1, SITE2)
    assert carrier(net.h1) and carrier(net.h2)


def icmp_about(net, size, ttl):
    """The sender, the type and the rest of the ICMP message that one packet from h1 brings"""
    with net.h1.socket(socket.AF_INET, socket.SOCK_RAW, socket.IPPROTO_ICMP) as icmp, flow(net, net.far) as (sender, _):
        sender.setsockopt(socket.IPPROTO_IP, socket.IP_TTL, ttl)
        sender.setsockopt(socket.IPPROTO_IP, IP_MTU_DISCOVER, IP_PMTUDISC_PROBE)
        sender.send(bytes(size - 28))
        assert select.select([icmp], [], [], 2)[0], "there was no answer"
        data, (source, _) = icmp.recvfrom(2000)
        return net.nodes[" apsqz"[int(source.split(".")[-1])]], data[20], data[20:]


def test_an_ordinary_traceroute_shows_each_router_and_its_labels(net):
    for ttl, router in ((2, net.p), (3, net.s)):
        sender, kind, message = wait.until(lambda: icmp_about(net, 60, ttl), "the answer")
        extension = message[8 + 4 * message[5]:]
        assert (sender, kind, extension[0] >> 4, extension[6:8]) == (router, 11, 2, b"\1\1")
        assert int.from_bytes(extension[8:12], "big") >> 12 == router.local_label(SUBNET)


def test_an_answer_goes_on_along_the_lsp_with_its_next_label(net):
    net.a.extensions("accept-ip interface to-h1")
    with tunnel(net, "cr-lsp", "origin interface to-h1 label 50001"):
        net.h1.ip(f"route add {net.far} encap mpls 50001 via {net.a.ports['h1'].address}")
        try:
            with packets.capture([net.a]) as sent, flow(net, net.far) as (sender, _):
                sender.setsockopt(socket.IPPROTO_IP, socket.IP_TTL, 1)
                sender.send(b"expires at a")
                frames = wait.until(lambda: [frame for _, frame in sent()[net.a] if b"expires" in frame], "a's answer")
            assert list(map(packets.label_stack, frames)) == [net.a.row("cr-lsps", "lsp")["nexthop"][0]["labels"]]
            for ttl, router in ((2, net.q), (3, net.s), (4, net.z)):
                assert wait.until(lambda: icmp_about(net, 60, ttl), f"{router}'s answer")[:2] == (router, 11)
        finally:
            net.h1.ip(f"route del {net.far}")


def test_an_origin_port_in_a_vrf_keeps_the_class_of_its_label(net):
    def crossed():
        with packets.capture([net.a]) as sent, net.a.socket(socket.AF_PACKET, socket.SOCK_RAW) as sender:
            sender.sendto(frame, ("customer", 0))
            return [each[16] >> 1 & 7 for port, each in sent()[net.a] if port == "to-q" and b"marked" in each]

    frame = bytes.fromhex("020000000007 020000000008 8847") + struct.pack("!I", 50002 << 12 | 5 << 9 | 0x140)
    frame += ip_packet(net.far, b"marked")
    net.a.ip("link add red up type vrf table 10",
             "link add edge address 02:00:00:00:00:07 up master red type veth peer name customer", "link set customer up")
    with configured(net.a, "interface edge", "mpls enable"), everywhere(net, "traffic-class"):
        with tunnel(net, "cr-lsp", "origin interface edge label 50002"):
            wait.equal(crossed, [5])
    net.a.ip("link del edge", "link del red")


def test_a_silent_egress_leaves_an_origins_only_path_in_use(net):
    def row():
        return net.a.row("cr-lsps", "lsp", name="t")

    net.a.extensions("accept-ip interface to-h1", "cr-ldp", "lsp t", "path low", "origin interface to-h1 label 50001",
                     "monitor interval 200")
    net.h1.ip(f"route add {net.far} encap mpls 50001 via {net.a.ports['h1'].address}")
    try:
        wait.equal(lambda: row()["status"], "forwarding")
        wait_route(net, "q")
        with packets.Stream(net.h1, net.far, net.h2) as stream:
            net.z.extensions("no lsp-ping")
            wait.equal(lambda: (row()["status"], row()["path"][0].get("routerAtFault")), ("unverified", net.z.id))
            net.z.extensions("lsp-ping")
            wait.equal(lambda: row()["status"], "forwarding")
        assert stream.lost == 0
    finally:
        net.h1.ip(f"route del {net.far}")
        net.a.extensions("no accept-ip interface to-h1", "cr-ldp", "no lsp t")


def test_a_labelled_packet_that_is_too_long_is_answered(net):
    for router, port in ((net.p, "to-s"), (net.s, "to-p")):
        router.ip(f"link set {port} mtu 1400")
    sender, kind, message = wait.until(lambda: icmp_about(net, 1450, 64), "the answer")
    assert (sender, kind, message[1], int.from_bytes(message[6:8], "big")) == (net.p, 3, 4, 1396)
    for router, port in ((net.p, "to-s"), (net.s, "to-p")):
        router.ip(f"link set {port} mtu 1600")


def test_a_tagged_pseudowire_carries_frames(net):
    for pe, other, host, number in ((net.a, net.z, net.h1, 1), (net.z, net.a, net.h2, 2)):
        net.wire(host.name, pe.name, "trunk")
        host.ip(f"link add link trunk name customer up type vlan id {10 * number}",
                f"address add 192.168.9.{number}/24 dev customer")
        pe.ip(f"link add link trunk name trunk.1 up type vlan id {10 * number}", "link add br0 up type bridge",
              "link set trunk.1 master br0", "link add mpw0 up master br0 type dummy")
        pe.extensions("pseudowire-routing", "l2vpn-data-plane")
        pe.configure("l2vpn tagged type vpls", "vc type ethernet-tagged", "bridge br0", "member interface trunk.1",
                     "member pseudowire mpw0", f"neighbor lsr-id {other.id}", "pw-id 9")
    packets.wait_ping(net.h1, "192.168.9.2")
    with packets.capture([net.p]) as sent:
        assert packets.ping(net.h1, "192.168.9.2")
        frames = [frame[14 + 4 * len(packets.label_stack(frame)):] for _, frame in sent()[net.p] if b"\xc0\xa8\x09\x02" in frame]
    assert frames and all(frame[16:18] == b"\x81\x00" for frame in frames)
