# SPDX-License-Identifier: GPL-2.0-or-later
"""The exported series, built with --disable-ldp-extensions, is FRR with our fixes and no more."""

import re
import subprocess

import pytest

from .kit import packets
from .kit.net import BUILD, Net

pytestmark = [pytest.mark.ldpd, pytest.mark.ospfd, pytest.mark.bgpd]

BGP = "router bgp 65000\nexit\n"


@pytest.fixture(scope="module")
def net():
    net = Net(__name__)
    for name, variant in (("a", "plain"), ("b", "plain"), ("c", "stock")):
        net.router(name, BGP, ("ospfd", "ldpd", "bgpd"), variant)
    net.chain(*"abc")
    with net:
        yield net


def test_labelled_packets_cross_it(net):
    packets.wait_trace(net, net.a, net.c.id, net.c, lambda: [("b", [net.b.local_label(f"{net.c.id}/32")]), ("c", [])])


def test_vtysh_has_the_commands_of_stock(net):
    plain, stock = (router.run([str(router.prefix / "bin/vtysh"), "-C", "-c", "find ."]) for router in (net.a, net.c))
    assert "mpls ldp" in stock and sorted(plain.splitlines()) == sorted(stock.splitlines())


@pytest.mark.parametrize("daemon", ["mgmtd", "zebra", "ldpd", "bgpd", "ospfd"])
def test_a_daemon_has_the_models_and_privileges_of_stock(net, daemon):
    def privileges(router):
        return re.search(r"CapPrm:.*", open(f"/proc/{router.pids(daemon)[0]}/status").read())[0]

    assert privileges(net.a) == privileges(net.c)
    assert net.a.vty("show yang module", daemon) == net.c.vty("show yang module", daemon)
    assert b"ldpd/ext/" not in (net.a.prefix / "lib/frr" / daemon).read_bytes()


def test_bgpd_has_the_families_of_stock(net):
    assert net.a.show("bgp statistics-all", "bgpd").keys() == net.c.show("bgp statistics-all", "bgpd").keys()


@pytest.mark.parametrize("system, option, outcome", [
    ("true", "", "yes"), ("true", "no", "no"), ("false", "", "no"), ("false", "no", "no"), ("false", "yes", "need Linux"),
])
def test_the_switch_is_off_where_the_system_is_not_linux(system, option, outcome):
    """No compiler for another system is at hand, so only the switch's own part of the script is run."""
    (part,) = re.findall(r'^case "\$enable_ldp_extensions,\$is_linux".*?^esac', (BUILD / "frr-export/configure").read_text(),
                         re.M | re.S)
    script = f'as_fn_error() {{ echo "$2"; exit; }}; is_linux={system} enable_ldp_extensions={option}\n{part}\n'
    assert subprocess.getoutput(script + "echo $enable_ldp_extensions").endswith(outcome)
