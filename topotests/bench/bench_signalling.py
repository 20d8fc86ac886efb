# SPDX-License-Identifier: GPL-2.0-or-later
"""What signalling costs ldpd, in CPU seconds and peak megabytes over its three processes."""

import statistics
import struct
import threading
import time

from ..demos.stage import say
from ..kit import bgp, cr, pw, wait, wire
from ..kit.config import feature
from ..kit.wire import MAPPING, RELEASE, REQUEST, WITHDRAW
from ..kit.zapi import host_route
from .report import medians, ratio
from .rig import rig

FECS = 100000
NEXTHOP = "192.0.2.7"
FILTERS = """
access-list FECS seq 5 deny 198.51.100.0/24
access-list FECS seq 10 permit any
mpls ldp
 address-family ipv4
  label local advertise for FECS
  label remote accept for FECS
 exit-address-family
exit
"""


def routes(count):
    return [host_route(number) for number in range(count)]


def mappings(addresses, first=100000, via=None, make=wire.mapping):
    """The same as make() gives, built faster."""
    model = make("1.2.3.4/32", 0xABCDE, via)
    start, middle, end = model.replace(bytes([1, 2, 3, 4]), b"|").replace(struct.pack("!I", 0xABCDE), b"|").split(b"|")
    return [start + wire.packed(a) + middle + struct.pack("!I", first + n) + end for n, a in enumerate(addresses)]


def plain(variant, count, config="", peers=4, reroute=False):
    addresses = routes(count)
    labels = mappings(addresses)
    with rig(variant, config, peers) as r:
        with r.phase("advertise", MAPPING, count):
            r.igp.add(addresses, r.peers[0].address)
        with r.phase("learn"):
            for peer in r.peers:
                peer.send_many(labels)
        if reroute:
            with r.phase("reroute"):
                r.igp.add(addresses, r.peers[1].address)
        moved = r.seconds.pop("reroute", 0)
        with r.phase("withdraw", WITHDRAW, count):
            r.igp.delete(addresses)
        return {**r.result(), **({"reroute": moved} if reroute else {})}


def external(count):
    addresses = routes(count)
    labels = mappings(addresses, via=NEXTHOP)
    with rig("install", feature("external-prefixes"), capabilities=[wire.EXTERNAL_CAPABILITY]) as r:
        r.igp.add([NEXTHOP], r.peers[0].address)
        with r.phase("advertise", MAPPING, count):
            r.peers[0].send_many(labels)
        with r.phase("learn"):
            for peer in r.peers[1:]:
                peer.send_many(labels)
        with r.phase("reroute"):
            r.igp.add([NEXTHOP], r.peers[1].address)
        shown = f"mpls ldp external-prefixes {addresses[-1]}/32"
        assert r.router.show(shown)["fec"][0]["nexthop"][0]["address"] == r.peers[1].address
        moved = r.seconds.pop("reroute")
        withdraws = mappings(addresses, via=NEXTHOP, make=wire.withdraw)
        with r.phase("withdraw", WITHDRAW, count):
            for peer in r.peers:
                peer.send_many(withdraws)
        return {**r.result(), "reroute": moved}


def test_fecs():
    stock, ours, ext = medians(
        f"{FECS:,} FECs, four peers",
        stock=lambda: plain("stock", FECS, reroute=True),
        patched=lambda: plain("install", FECS, reroute=True),
        external=lambda: external(FECS),
    )
    ratio("Plain FECs: CPU", ours["cpu"], stock["cpu"], "s", 0.1)
    ratio("Plain FECs: memory", ours["memory"], stock["memory"], "MB", 0.2)
    ratio("Plain FECs: CPU with zebra's", ours["cpu"] + ours["zebra"], stock["cpu"] + stock["zebra"], "s", 0.2)
    ratio("Plain FECs: memory with zebra's", *(side["memory"] + side["zebra memory"] for side in (ours, stock)), "MB", 0.4)
    ratio("External FECs: CPU", ext["cpu"], stock["cpu"], "s", 1)
    ratio("External FECs: memory", ext["memory"], stock["memory"], "MB", 1)
    ratio("External FECs: IGP change", ext["reroute"], stock["reroute"], "s", 0.2)


def test_filters():
    stock, ours = medians(
        "10,000 FECs with label filters",
        stock=lambda: plain("stock", 10000, FILTERS),
        patched=lambda: plain("install", 10000, FILTERS),
    )
    ratio("With filters: CPU", ours["cpu"], stock["cpu"], "s", 0.125)


def lone_updates(variant):
    """From the routing daemon's message to the peer's mapping, on an idle router."""
    delays = []
    with rig(variant, peers=1) as r:
        (peer,) = r.peers
        for address in routes(25):
            r.wait_idle()
            start, before = time.monotonic(), peer.counts[MAPPING]
            r.igp.add([address], peer.address)
            with peer.changed:
                assert peer.changed.wait_for(lambda: peer.counts[MAPPING] > before, 10)
            delays.append(1000 * (time.monotonic() - start))
    return {"delay": statistics.median(delays)}


def test_lone_update():
    stock, ours = medians("A lone update", stock=lambda: lone_updates("stock"), patched=lambda: lone_updates("install"))
    ratio("A lone update: delay", ours["delay"], stock["delay"], "ms", 1.1)


def dwls(count):
    addresses = routes(count)
    with rig("install", feature("domain-wide-labels", "range 500000 999999")) as r:
        with r.phase("routes", MAPPING, count):
            r.igp.add(addresses, r.peers[0].address)
        with r.phase("adopt", MAPPING, count):
            r.peers[0].send_many(mappings(addresses, 500000))
        with r.phase("withdraw", WITHDRAW, count):
            r.igp.delete(addresses)
        return r.result()


def cr_lsps(count):
    with rig("install", feature("cr-ldp"), peers=2) as r:
        up, down = r.peers
        down.keep = True
        with r.phase("request", REQUEST, count, [down]):
            up.send_many(cr.request([r.router.id, down.id], cr.traffic(1), number=n, id=n) for n in range(1, count + 1))
        with r.phase("map", MAPPING, count, [up]):
            down.send_many(cr.mapping(m, 1000 + n) for n, m in enumerate(down.take()) if m.kind == REQUEST)
        with r.phase("release", RELEASE, count, [down]):
            up.send_many(cr.release(None, n) for n in range(1, count + 1))
        return r.result()


def next_nexthops(count):
    addresses = routes(count)
    with rig("install", feature("next-nexthop", "advertise on-request", "dampening 0")) as r:
        with r.phase("routes", MAPPING, count):
            r.igp.add(addresses, r.peers[0].address)
        for peer in r.peers:
            peer.exchange(wire.message(wire.NOTIFICATION, wire.status(0x3F000006)))
        r.seconds.clear()
        for name, first in (("first", 100000), ("second", 300000)):
            with r.phase(name, MAPPING, count):
                r.peers[0].send_many(mappings(addresses, first))
        return r.result()


def pseudowires(count):
    config = feature("pseudowire-routing", "switching-point 1:10.0.0.1")
    prefixes = [f"65000:{address}/64" for address in routes(10 * count)]
    pairs = [(f"65001:10.0.0.2:{n}", prefixes[10 * n].replace("/64", ":1")) for n in range(count)]
    with rig("install", config, 2, [wire.AII_CAPABILITY], targeted=True) as r:
        near, far = r.peers
        with r.phase("routes"):
            for at in range(0, len(prefixes), 400):
                far.send(pw.addresses(*prefixes[at:at + 400]))
        with r.phase("forward", MAPPING, count, [far]):
            near.send_many(pw.mapping(pw.element(*pair), 100 + n) for n, pair in enumerate(pairs))
        with r.phase("reverse", MAPPING, count, [near]):
            far.send_many(pw.mapping(pw.element(*pair[::-1]), 100 + n) for n, pair in enumerate(pairs))
        assert r.router.show("mpls ldp pseudowires summary")["connectedSwitched"] == count
        assert r.router.show("mpls ldp pw-routes summary")["totalRoutes"] == 10 * count
        return r.result()


def aii_routes(count):
    """So many routes go from LDP to BGP, as many the other way, and all are withdrawn. zebra and bgpd count too."""
    config = feature("pseudowire-routing", "switching-point 1:10.0.0.1", "bgp rd 65000:1") + """
        router bgp 65000
         neighbor 10.1.1.250 remote-as 65000
         neighbor 10.1.1.250 passive
         address-family l2vpn mspw
          neighbor 10.1.1.250 activate
    """
    near, far = ([f"{asn}:{address}/64" for address in routes(count)] for asn in (65001, 65002))
    with rig("install", config + "exit\nexit\n", 1, [wire.AII_CAPABILITY], targeted=True, daemons=("ldpd", "bgpd")) as r:
        def wait_for(routes, paths):
            wait.equal(lambda: r.router.show("mpls ldp pw-routes summary")["totalRoutes"], routes, 600)
            wait.equal(lambda: r.router.show("bgp l2vpn mspw summary", "bgpd")["peers"]["10.1.1.250"]["pfxSnt"], paths, 600)

        speaker = bgp.Speaker(r.host)
        speaker.connect()
        r.pids += r.router.pids("bgpd") + r.router.pids("zebra")
        batches = [slice(at, at + 200) for at in range(0, count, 200)]
        with r.phase("announce"):
            for batch in batches:
                r.peers[0].send(pw.addresses(*near[batch]))
                speaker.send(bgp.reach("10.1.1.250", *map(bgp.nlri, far[batch])))
            wait_for(2 * count, count)
        with r.phase("withdraw"):
            for batch in batches:
                r.peers[0].send(pw.addresses(*near[batch], kind=wire.ADDRESS_WITHDRAW))
                speaker.send(bgp.unreach(*map(bgp.nlri, far[batch])))
            wait_for(0, 0)
        speaker.close()
        return r.result()


def tenfold(name, small, measure, **options):
    few, many = medians(
        f"{name}: {small:,} and {10 * small:,}", few=lambda: measure(small), many=lambda: measure(10 * small), **options
    )
    ratio(f"Ten times the {name}", many["cpu"], few["cpu"], "s", 12)


def test_scale_fecs():
    tenfold("FECs", 50000, lambda count: plain("install", count))


def test_scale_peers():
    tenfold("peers", 10, lambda count: plain("install", 5000, peers=count))


def test_scale_dwls():
    tenfold("DWLs", 5000, dwls)


def test_scale_cr_lsps():
    tenfold("CR-LSPs", 1000, cr_lsps)


def test_scale_next_nexthops():
    tenfold("next-nexthop updates", 5000, next_nexthops)


def test_scale_pseudowires():
    tenfold("switched pseudowires", 1000, pseudowires)


def test_scale_aii_routes():
    tenfold("AII routes in BGP", 10000, aii_routes)


def test_load():
    """500,000 FECs with a hold time of 15 seconds, while one peer reads nothing."""
    count, slowest, done = 5 * FECS, [0], threading.Event()
    addresses = routes(count)
    say("\nThe largest load, with a peer that has stopped reading")
    with rig("install", "mpls ldp\n address-family ipv4\n  session holdtime 15\n exit-address-family\nexit\n") as r:
        def ask():
            while not done.wait(0.5):
                start = time.monotonic()
                r.router.vtysh("show mpls ldp neighbor")
                slowest.append(time.monotonic() - start)

        stalled, r.peers = r.peers[-1], r.peers[:-1]
        stalled.reading = False
        asker = threading.Thread(target=ask)
        asker.start()
        try:
            with r.phase("advertise", MAPPING, count):
                r.igp.add(addresses, r.peers[0].address)
            with r.phase("withdraw", WITHDRAW, count):
                r.igp.delete(addresses)
        finally:
            done.set()
            asker.join()
        assert r.router.sessions() >= {peer.id for peer in r.peers} and not any(peer.closed for peer in r.peers)
        say(f"  => the other sessions stayed up; the slowest vtysh took {max(slowest):.2f} s")
        wait.until(lambda: stalled.id not in r.router.sessions(), "the stalled session to close", 30)
        say(f"  => peak memory {r.megabytes():.0f} MB; the stalled session was closed")


def test_record():
    kept, without = medians(f"{FECS} FECs, with graceful-restart and with no extension",
                            record=lambda: plain("install", FECS, feature("graceful-restart")),
                            none=lambda: plain("install", FECS))
    ratio("ldpd's CPU with the record, to without", kept["cpu"], without["cpu"], "s", 1.1)
