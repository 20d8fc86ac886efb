# SPDX-License-Identifier: GPL-2.0-or-later
"""Dynamic paths, standbys and "monitor", with packets."""

import contextlib

import pytest

from .kit import packets, wait
from .kit.scopes import configured
from .scripts import dynamic_paths
from .scripts.dynamic_paths import BEST, BLOCKS, tunnel
from .topologies.three_ways import SERVED, ThreeWays

pytestmark = [pytest.mark.ldpd, pytest.mark.ospfd]

STANDBY = "path spare preference 50 standby"


@pytest.fixture(scope="module")
def net():
    with ThreeWays(__name__) as running:
        running.wait_ready()
        yield running


def verdicts(row):
    return [path["monitor"] for path in row()["path"]]


def test_a_path_keeps_each_constraint(net):
    dynamic_paths.keeps_each_constraint(net)


def test_a_second_lsp_goes_round_a_link_that_the_first_has_filled(net):
    dynamic_paths.goes_round_a_link_that_another_has_filled(net)


@pytest.mark.parametrize("kind", BLOCKS)
def test_a_path_on_which_a_router_drops_labelled_packets_is_left_until_it_heals(net, kind):
    with tunnel(net, kind, STANDBY, "monitor interval 300") as row:
        wait.equal(lambda: verdicts(row), ["sound", "sound"])
        assert row()["status"] == "forwarding" and "uncheckedHop" not in row()
        net.drop_labelled(net.b)
        net.wait_way("c")
        wait.equal(lambda: row()["path"][0].get("routerAtFault"), net.b.id)
        assert net.b.id in row()["path"][0]["reason"] and row()["activePath"] == "spare"
        with packets.Stream(net.a, SERVED[0], net.z) as stream:
            net.stop_dropping(net.b)
            net.wait_way("b")
        assert stream.lost == 0 and row()["path"][0]["timesBroken"] == 1


def test_a_link_that_also_silences_the_replies_leaves_the_standby_in_use(net):
    with tunnel(net, "cr-lsps", STANDBY, "monitor interval 300") as row:
        wait.equal(lambda: verdicts(row), ["sound", "sound"])
        with net.b.silent("to-z"), net.z.silent("to-b"):
            wait.until(lambda: all("routerAtFault" in path for path in row()["path"]), "both traceroutes")
            assert (row()["status"], packets.path(net.hops())) == ("unverified", ["c", "z"])


def test_an_egress_that_never_answers_takes_no_traffic_down(net):
    net.z.extensions("no lsp-ping")
    with tunnel(net, "source-routes") as row:
        net.wait_way("b")
        wait.equal(lambda: (row()["status"], row()["uncheckedHop"]), ("forwarding", [net.z.id]))
        with packets.Stream(net.a, SERVED[0], net.z) as stream:
            net.a.extensions("source-route t", "monitor interval 100")
            wait.until(lambda: row()["path"][0]["probesLost"] > 30, "the probes and the traceroute to be lost")
            assert (verdicts(row), row()["status"]) == (["unanswered"], "unverified") and "never answered" in row()["reason"]
            net.z.extensions("lsp-ping")
            wait.equal(lambda: row()["status"], "forwarding")
        assert stream.lost == 0


def test_ingresses_that_together_exceed_the_rate_limit_of_their_egress_lose_no_probe(net):
    """Each is told to probe at the whole limit, and keeps to half of it."""
    def paths():
        return [router.row("source-routes", "route", name="t")["path"][0] for router in ingresses]

    ingresses = (net.b, net.c, net.d, net.e)
    with contextlib.ExitStack() as stack:
        for router in (net.z, *ingresses):
            stack.enter_context(configured(router, "ldp-extensions; lsp-ping", "rate-limit 10"))
        before = net.z.show("mpls ldp lsp-ping")["overLimit"]
        for router in ingresses:
            router.extensions("dynamic-path p", f"to {net.z.id}", "exit", "source-route t", "path p", "monitor interval 100")
            stack.callback(router.extensions, "no source-route t", "no dynamic-path p")
        wait.until(lambda: all(path.get("probesSent", 0) > 20 for path in paths()), "some seconds of probes")
        assert net.z.show("mpls ldp lsp-ping")["overLimit"] == before
        wait.equal(lambda: [path["monitor"] for path in paths()], ["sound"] * 4)


def test_a_destination_takes_none_of_ldps_own_packets(net):
    """The route to the neighbor c goes round by z, where TTL security would end the session."""
    net.a.extensions("explicit-path round", f"index 1 address {net.b.id}", f"index 2 address {net.z.id}",
                     f"index 3 address {net.c.id}", "exit", "source-route t", "path round", f"destination {net.c.id}/32")
    wait.equal(lambda: packets.path(packets.trace(net, net.a, net.c.id, net.c)), ["b", "z", "c"])
    with configured(net.a, "interface lo", "ip address 198.51.100.1/32"):
        wait.until(lambda: net.a.id in net.c.remote_labels("198.51.100.1/32"), "a mapping to cross the session")
    net.c.vtysh(f"clear mpls ldp neighbor {net.a.id}")
    with configured(net.a, "interface lo", "ip address 198.51.100.2/32"):
        wait.until(lambda: net.a.id in net.c.remote_labels("198.51.100.2/32"), "the session to return")
    net.a.extensions("no source-route t", "no explicit-path round")
    wait.until(lambda: "646" not in net.a.run("ip rule; ip route show table all"), "the rules to go")


@pytest.mark.parametrize("kind", BLOCKS)
def test_a_path_avoids_an_excluded_router_before_and_after_a_failure(net, kind):
    with configured(net.a, BEST, f"exclude address {net.b.id}"), tunnel(net, kind):
        net.wait_way("c")
        net.set_link("c", "z", "down")
        net.wait_way("de")
        with packets.Stream(net.a, SERVED[0], net.z) as stream:
            net.set_link("c", "z", "up")
            net.wait_way("c")
        assert stream.lost == 0
