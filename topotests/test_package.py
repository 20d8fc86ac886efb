# SPDX-License-Identifier: GPL-2.0-or-later
"""The Debian package and `make install`, started by FRR's own script on routers that cannot see the checkout."""

import subprocess

import pytest

from .kit import packets
from .kit.net import BUILD, Net

pytestmark = [pytest.mark.ldpd, pytest.mark.ospfd]

CONFIG = "ldp-extensions\n domain-wide-labels\n  range 10000 19999\n  derive 10.0.0.0/24 base 10000\n exit\nexit\n"


class Installed(Net):
    def start_router(self, router):
        router.run(f"mount -t tmpfs none {BUILD.parent}")
        self.write_config(router)
        router.path("/etc/frr/daemons").write_text(self.daemons.replace("ldpd=no", "ldpd=yes").replace("ospfd=no", "ospfd=yes"))
        router.run(f"chown -R frr:frr /etc/frr; {self.service} start </dev/null >service.log 2>&1")


def by_make_install():
    subprocess.run(["cp", "-r", BUILD / "staged/opt", BUILD / "staged/etc", "/"], check=True)
    # FRR's test library looks for these files. Empty ones let nothing run from the wrong prefix.
    for daemon in ("zebra", "mgmtd"):
        subprocess.run(["install", "-D", "-m", "644", "/dev/null", f"/usr/lib/frr/{daemon}"], check=True)
    return "/opt/ldpd-ext"


def by_dpkg():
    (package,) = (BUILD / "deb").glob("*.deb")
    subprocess.run(["dpkg", "--force-unsafe-io", "--no-triggers", "-i", package], check=True)
    return "/usr"


@pytest.mark.parametrize("install", [by_make_install, by_dpkg])
def test_installs_and_forwards(install):
    subprocess.run("rm -rf /usr/lib/frr /usr/bin/vtysh /opt/ldpd-ext /etc/frr/*", shell=True, check=True)
    net = Installed(f"{__name__}_{install.__name__}")
    net.service = f"{install()}/lib/frr/frrinit.sh"
    with open("/etc/frr/daemons") as daemons:
        net.daemons = daemons.read()
    for name in "abc":
        net.router(name, CONFIG)
    net.chain(*"abc")
    with net:
        packets.wait_trace(net, net.a, net.c.id, net.c, [("b", [10003]), ("c", [])])
        assert not net.b.path(BUILD).exists()

        saved = net.c.path("/etc/frr/frr.conf")
        saved.write_text(saved.read_text().replace("base 10000", "base 11000"))
        net.c.run(f"{net.service} reload </dev/null >>service.log 2>&1")
        packets.wait_trace(net, net.a, net.c.id, net.c, [("b", [11003]), ("c", [])])
        for router in net.routers:
            router.run(f"{net.service} stop")
            assert router.kernel_labels() == {}
