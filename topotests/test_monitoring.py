# SPDX-License-Identifier: GPL-2.0-or-later
"""The metrics with Debian's node_exporter, Prometheus and promtool, all in one router's namespace, and the notifications."""

import contextlib
import json
import socket
import subprocess
import urllib.parse

import pytest

from .kit import packets, wait
from .kit.net import TOP
from .kit.scopes import configured
from .topologies.provider import SITE2, Provider

pytestmark = [pytest.mark.ldpd, pytest.mark.ospfd]

PROGRAMS, RULES = TOP / "build/prometheus/usr/bin", TOP / "packaging/ldp-alerts.yml"
AWKWARD = 'g"o\\ld{,=}'


@pytest.fixture(scope="module")
def net():
    with Provider(__name__) as running:
        running.wait_ready()
        running.a.extensions("statistics", "exit", f"source-route {AWKWARD}", "path low", "destination 10.1.7.0/24", "exit",
                             "cr-ldp", "lsp silver", "path high", "exit", "exit",
                             f"protect neighbor {running.p.id}", "bypass auto")
        yield running


@contextlib.contextmanager
def started(router, *command):
    with router.gear.popen([str(word) for word in command], stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        try:
            yield process
        finally:
            process.kill()


def ask(router, path):
    with router.socket(socket.AF_INET, socket.SOCK_STREAM) as server:
        assert not server.connect_ex(("127.0.0.1", 9090))
        server.sendall(f"GET /api/v1/{path} HTTP/1.0\r\n\r\n".encode())
        head, body = server.makefile("rb").read().split(b"\r\n\r\n", 1)
    assert b" 200 " in head
    return json.loads(body)["data"]


def test_promtool_finds_nothing_wrong(net):
    subprocess.run([PROGRAMS / "promtool", "check", "rules", RULES], check=True)
    for router in net.routers:
        metrics = router.vty("show mpls ldp metrics fec")
        subprocess.run([PROGRAMS / "promtool", "check", "metrics"], input=metrics.encode(), check=True)


def test_a_failed_pseudowire_fires_an_alert(net, tmp_path):
    def fresh(path):
        net.a.run(f"{TOP}/tools/ldp-metrics.sh {tmp_path}")
        return ask(net.a, path)

    def firing():
        labels = [each["labels"] for each in fresh("alerts")["alerts"] if each["state"] == "firing"]
        return [(each["alertname"], each.get("name")) for each in labels]

    def carried():
        packets.ping(net.h1, net.far)
        rows = fresh("query?query=" + urllib.parse.quote("ldp_source_route_packets_total > 0"))["result"]
        return [row["metric"]["name"] for row in rows]

    (tmp_path / "prometheus.yml").write_text(json.dumps({
        "global": {"scrape_interval": "2s", "evaluation_interval": "2s"}, "rule_files": [str(RULES)],
        "scrape_configs": [{"job_name": "node", "static_configs": [{"targets": ["127.0.0.1:9100"]}]}],
    }))
    exporter = ("--web.listen-address=127.0.0.1:9100", "--collector.disable-defaults", "--collector.textfile",
                f"--collector.textfile.directory={tmp_path}")
    server = ("--web.listen-address=127.0.0.1:9090", f"--config.file={tmp_path}/prometheus.yml",
              f"--storage.tsdb.path={tmp_path}/data")
    with started(net.a, PROGRAMS / "prometheus-node-exporter", *exporter), started(net.a, PROGRAMS / "prometheus", *server):
        wait.equal(carried, [AWKWARD], 120)
        assert firing() == []
        net.h2.ip("link set ac down")
        wait.equal(firing, [("LdpPseudowireDown", "pw1")], 120)
        net.h2.ip("link set ac up")
        wait.equal(firing, [], 120)
    packets.wait_ping(net.h1, SITE2)


def test_the_tool_prints_each_notification(net):
    with started(net.a, "timeout", 120, "/usr/bin/python3", TOP / "tools/ldp-notifications.py") as tool:
        assert "listening" in tool.stderr.readline()
        with configured(net.a, "ldp-extensions; pseudowire-routing; pseudowire pw1", "shutdown"):
            assert json.loads(tool.stdout.readline())["frr-ldp-ext:pseudowire-down"]["name"] == "pw1"
        tool.terminate()


def test_a_bypass_is_counted(net):
    def carried():
        return sum(int(row["packets"]) for row in net.a.show("mpls ldp statistics")["service"] if row["kind"] == "bypass")

    wait.until(lambda: net.a.row("protection", "neighbor").get("prepared"), "the repairs")
    with net.a.frozen("ospfd"):
        net.set_link("p", "a", "down")
        wait.until(lambda: net.a.show("mpls ldp protection summary")["switchovers"], "the switchover")
        with packets.Stream(net.a, net.z.id, net.z) as stream:
            stream.wait_sent(50)
        wait.until(lambda: carried() >= 50, "the bypass's packets")
    assert "ldp_protection_switchovers_total" in net.a.vty("show mpls ldp metrics")
