# SPDX-License-Identifier: GPL-2.0-or-later
"""Multi-segment pseudowires, with frames. Beside the figure: a second S-PE for T-PE1, and a spare core link."""

import contextlib
import signal

import pytest

from .kit import host, packets, probe, wait
from .kit.notifications import Notifications
from .kit.scopes import configured
from .topologies.figure_aii import FAR, NEAR, SITE1, SITE2, FigureAii, pseudowire

pytestmark = [pytest.mark.ldpd, pytest.mark.ospfd]

FEATURE = "ldp-extensions; pseudowire-routing"


@pytest.fixture(scope="module")
def net():
    net = FigureAii(__name__)
    net.router("spe3", daemons=("ospfd", "ldpd", "staticd"))
    net.link("spe1", "spe2", cost=100)
    net.link("spe3", "spe2")
    net.home(net.spe3, f"{net.spe3.id}/32")
    net.before_routers = lambda: (FigureAii.before_routers(net), net.set_link("tpe1", "spe3", "down"))
    with net:
        # Until T-PE1 is attached to spe3, a slow reroute would move the pseudowire there in vain.
        net.spe2.extensions("pseudowire-routing", f"no route {NEAR}/64 via {net.spe3.id}")
        net.wait_converged()
        packets.wait_ping(net.ce1, SITE2)
        yield net


def row(router, name="pw1"):
    return router.row("pseudowires", "pseudowire", name=name)


def trace(net):
    return packets.trace(net, net.ce1, SITE2, net.ce2, SITE1)


def filters(router, interface):
    return router.run(f"tc filter show dev {interface} ingress")


def given(spe, neighbor):
    segments = spe.row("pseudowires", "switched").get("segment", [])
    return next((segment.get("localLabel") for segment in segments if segment["neighbor"] == neighbor.id), None)


def wait_signalled(net, control_word=False):
    """
    A change of options gives the S-PEs new labels, and frames use the old ones for a moment more. So a ping does
    not show that it is over. The state does, since the T-PE that changed has dropped its mapping at once.
    """
    def both_ends():
        return [(each["status"], each["controlWord"], each["flowLabelOut"]) for each in (row(net.tpe1), row(net.tpe2))]

    wait.equal(both_ends, [("forwarding", control_word, control_word)] * 2)
    packets.wait_ping(net.ce1, SITE2)


@contextlib.contextmanager
def answering(net):
    for router in net.routers:
        router.extensions("lsp-ping")
    yield
    for router in net.routers:
        router.extensions("no lsp-ping")


def test_three_segments(net):
    packets.wait_trace(net, net.ce1, SITE2, net.ce2, source=SITE1, expected=lambda: [
        ("tpe1", []),
        ("spe1", [given(net.spe1, net.tpe1)]),
        ("p", [net.p.local_label(f"{net.spe2.id}/32"), given(net.spe2, net.spe1)]),
        ("spe2", [given(net.spe2, net.spe1)]),
        ("tpe2", [row(net.tpe2)["localLabel"]]),
        ("ce2", []),
    ])
    wait_signalled(net)
    assert row(net.tpe1)["path"] == [f"65000:{net.spe1.id}", f"65000:{net.spe2.id}"]
    assert net.tpe1.yang_state("/pseudowire-routing")["pseudowire-routing"]["pseudowire"][0]["status"] == "forwarding"
    assert net.spe1.row("pw-routes", "route", prefix=f"{NEAR}/64")["origin"] == "learned"


def test_arp_ipv6_and_tagged_frames_of_full_size(net):
    for ce, pe, number in ((net.ce1, "tpe1", 1), (net.ce2, "tpe2", 2)):
        ce.ip(
            "neighbor flush all", f"address add fd00::{number}/64 dev to-{pe} nodad",
            f"link add link to-{pe} name tagged up type vlan id 7", f"address add 192.168.7.{number}/24 dev tagged",
        )
    for target, headers in ((SITE2, 28), ("fd00::2", 48), ("192.168.7.2", 28)):
        wait.until(lambda: packets.ping(net.ce1, target, size=1500 - headers), f"a full frame to {target}")


def test_vccv_finds_the_s_pe_that_has_lost_its_label(net):
    with contextlib.ExitStack() as stack:
        stack.enter_context(answering(net))
        probe.check(net, net.tpe1, "pseudowire pw1", "spe1", "spe2", "tpe2")
        stack.enter_context(net.spe2.frozen("zebra"))
        label = given(net.spe2, net.spe1)
        assert label in net.spe2.kernel_labels()
        net.spe2.run(f"ip -M route delete {label}")
        assert not probe.ping(net.tpe1, "pseudowire pw1", 1)["success"]
        assert probe.trace(net.tpe1, "pseudowire pw1")["routerAtFault"] == net.spe2.id
    packets.wait_ping(net.ce1, SITE2)


def test_control_word_and_flow_labels_across_the_s_pes(net):
    """Each end in turn is the last to ask for them, and the first to give them up."""
    def depth():
        hops = trace(net)
        return hops and (len(hops[1][1]), row(net.tpe1)["controlWord"], row(net.tpe2)["controlWord"])

    for first, last in ((net.tpe1, net.tpe2), (net.tpe2, net.tpe1)):
        with configured(first, f"{FEATURE}; pseudowire pw1", "control-word", "flow-label"):
            wait.equal(depth, (1, False, False))
            with configured(last, f"{FEATURE}; pseudowire pw1", "control-word", "flow-label"):
                wait.equal(depth, (2, True, True))
            wait.equal(depth, (1, False, False))
    wait_signalled(net)


def test_both_ends_change_their_options_at_once(net):
    """Their Withdraws, Releases and Requests wait at the S-PEs, and then cross."""
    for no in ("", "no "):
        with net.spe1.frozen("ldpd"), net.spe2.frozen("ldpd"):
            for router in (net.tpe1, net.tpe2):
                router.extensions("pseudowire-routing", "pseudowire pw1", f"{no}control-word", f"{no}flow-label")
        wait_signalled(net, control_word=not no)


def test_vccv_hop_by_hop(net):
    """The tunnel between the S-PEs is longer than the TTL of a probe's label, and no customer gets a probe."""
    assert "needs lsp-ping" in probe.text(net.tpe1, "ping mpls pseudowire pw1")
    with answering(net):
        for lines in ([], ["control-word", "flow-label"]):
            with contextlib.ExitStack() as stack:
                for router in (net.tpe1, net.tpe2):
                    stack.enter_context(configured(router, f"{FEATURE}; pseudowire pw1", *lines))
                wait_signalled(net, control_word=bool(lines))
                frames = probe.check(net, net.tpe1, "pseudowire pw1", "spe1", "spe2", "tpe2")
                frames += probe.check(net, net.tpe2, "pseudowire pw1", "spe2", "spe1", "tpe1")
                assert probe.standard_fecs(frames) == {11} and not [port for port, _ in frames if "ce" in port]
    wait_signalled(net)


def test_an_s_pe_says_that_its_tunnel_is_too_narrow(net):
    net.spe1.ip("link set to-tpe1 mtu 1500")
    wait.equal(lambda: {each["neighbor"]: each.get("narrowMtu") for each in net.spe1.row("pseudowires", "switched")["segment"]},
               {net.tpe1.id: 1482, net.spe2.id: None})
    net.spe1.ip("link set to-tpe1 mtu 1600")


def test_second_circuit_touches_only_the_t_pes_and_leaves_nothing(net):
    net.wire("ce1", "tpe1", "ac2")
    net.wire("ce2", "tpe2", "ac2")
    net.ce1.ip("address add 192.168.2.1/24 dev ac2")
    net.ce2.ip("address add 192.168.2.2/24 dev ac2")
    net.tpe1.run("tc qdisc add dev ac2 ingress")
    net.tpe1.run("tc filter add dev ac2 ingress protocol 0x88b5 matchall action drop")
    before = filters(net.tpe1, "ac2"), [set(router.kernel_labels()) for router in net.routers]

    net.tpe1.extensions("pseudowire-routing", *pseudowire(2, NEAR, FAR, "ac2"))
    net.tpe2.extensions("pseudowire-routing", *pseudowire(2, FAR, NEAR, "ac2"))
    packets.wait_ping(net.ce1, "192.168.2.2")
    assert packets.ping(net.ce1, SITE2)

    for router in (net.tpe1, net.tpe2):
        router.extensions("pseudowire-routing", "no pseudowire pw2")
    wait.equal(lambda: (filters(net.tpe1, "ac2"), [set(router.kernel_labels()) for router in net.routers]), before)


def test_circuit_fault_is_seen_at_the_far_end(net):
    with Notifications(net.tpe1) as events:
        net.set_link("ce2", "tpe2", "down")
        assert "attachment circuit fault" in events.expect("pseudowire-down")["reason"]
        assert row(net.tpe1)["remoteStatus"] == 0x06
        net.set_link("ce2", "tpe2", "up")
        events.expect("pseudowire-up")
    packets.wait_ping(net.ce1, SITE2)


def test_mtu_mismatch_carries_nothing(net):
    with configured(net.tpe1, f"{FEATURE}; pseudowire pw1", "mtu 1400"):
        wait.until(lambda: "1500 here and 1400" in row(net.tpe2).get("reason", ""), "the reason")
        wait.until(lambda: not trace(net), "frames to stop")
    packets.wait_ping(net.ce1, SITE2)


def test_core_reroute_keeps_the_labels(net):
    before = wait.until(lambda: trace(net), "a frame")
    net.set_link("spe1", "p", "down")
    wait.equal(lambda: trace(net), before[:2] + before[3:])
    net.set_link("spe1", "p", "up")
    wait.equal(lambda: trace(net), before)


def test_dual_homed_failover(net):
    net.spe2.extensions("pseudowire-routing", f"route {NEAR}/64 via {net.spe3.id}")
    net.set_link("tpe1", "spe3", "up")
    wait.until(lambda: net.spe3.row("pw-routes", "route", origin="learned", via=net.tpe1.id), "spe3 to learn the route")
    net.set_link("tpe1", "spe1", "down")
    wait.equal(lambda: packets.path(trace(net)), ["tpe1", "spe3", "spe2", "tpe2", "ce2"], 120)
    packets.wait_ping(net.ce1, SITE2)
    net.set_link("tpe1", "spe1", "up")


def test_fec_128_between_two_bridges(net):
    for ce, pe, far, number in ((net.ce1, net.spe1, net.tpe2, 1), (net.ce2, net.tpe2, net.spe1, 2)):
        net.wire(ce.name, pe.name, "lan")
        ce.ip(f"address add 192.168.3.{number}/24 dev lan")
        pe.ip("link add br0 up type bridge", "link add mpw0 up master br0 type dummy", "link set lan master br0")
        pe.configure(
            "l2vpn LAN type vpls", "bridge br0", "member interface lan",
            "member pseudowire mpw0", f"neighbor lsr-id {far.id}", "pw-id 100",
        )
    wait.until(lambda: net.tpe2.id in net.spe1.sessions(), "the session")
    assert not packets.ping(net.ce1, "192.168.3.2")
    for pe in (net.spe1, net.tpe2):
        pe.extensions("pseudowire-routing", "l2vpn-data-plane")
    packets.wait_ping(net.ce1, "192.168.3.2")

    with packets.capture([net.spe2]) as sent:
        assert packets.ping(net.ce1, "192.168.3.2", size=1472)
        stacks = [packets.label_stack(frame) for port, frame in sent()[net.spe2] if port == "to-tpe2" and len(frame) > 1500]
    assert stacks == [[net.tpe2.row("pseudowires", "l2vpn")["localLabel"]]]
    assert "isolated on" in net.spe1.run("bridge -d link show dev mpw0")
    net.spe1.ip("link set mpw0 nomaster", "link set mpw0 master br0")
    wait.until(lambda: "isolated on" in net.spe1.run("bridge -d link show dev mpw0"), "the new port to be isolated")
    net.spe1.extensions("pseudowire-routing", "no l2vpn-data-plane")
    wait.until(lambda: "ldp-pw" not in net.spe1.run("ip link"), "the veth pair to go")
    wait.equal(lambda: net.spe1.run("tc filter show dev mpw0 egress"), "")


def test_a_data_plane_that_cannot_be_set_up_is_signalled_and_tried_again(net):
    with host.read_only_settings(net.tpe1):
        net.tpe1.ip("link del ldp-pw0")
        wait.until(lambda: "zebra cannot set" in row(net.tpe1).get("reason", ""), "the reason")
        wait.equal(lambda: row(net.tpe2).get("remoteStatus"), 0x01)
    packets.wait_ping(net.ce1, SITE2)


def test_cleans_up_after_a_crash(net):
    """Only the circuit's filter stays, which keeps it closed."""
    net.tpe1.stop("ldpd", signal.SIGKILL)
    wait.until(lambda: "ldp-pw" not in net.tpe1.run("ip link"), "the pair to go")
    net.tpe1.start("ldpd")
    packets.wait_ping(net.ce1, SITE2)

    for daemon in ("zebra", "ldpd"):
        net.tpe1.stop(daemon, signal.SIGKILL)
    assert "ldp-pw" in net.tpe1.run("ip link")
    net.tpe1.start("zebra")
    wait.until(lambda: "ldp-pw" not in net.tpe1.run("ip link"), "the pair to go")
    assert "ldp-customer" in filters(net.tpe1, "to-ce1")
