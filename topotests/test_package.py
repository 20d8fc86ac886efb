# SPDX-License-Identifier: GPL-2.0-or-later
"""The Debian package and `make install`, started by FRR's own script on routers that cannot see the checkout."""

import gzip
import re
import shutil
import subprocess
from pathlib import Path

import pytest

from .kit import packets, wait
from .kit.net import BUILD, TOP, Net
from .topologies.restarting import Restarting

pytestmark = [pytest.mark.ldpd, pytest.mark.ospfd]

DEBIANS = ("frr", "frr-pythontools", "frr-rpki-rtrlib", "frr-snmp")
CONFIG = "ldp-extensions\n domain-wide-labels\n  range 10000 19999\n  derive 10.0.0.0/24 base 10000\n exit\nexit\n"


class Installed(Net):
    def start_router(self, router):
        router.run(f"mount -t tmpfs none {TOP}")
        self.write_config(router)
        router.path("/etc/frr/daemons").write_text(self.daemons.replace("ldpd=no", "ldpd=yes").replace("ospfd=no", "ospfd=yes"))
        router.run(f"chown -R frr:frr /etc/frr; {self.service} start </dev/null >service.log 2>&1")


def by_make_install():
    subprocess.run(["cp", "-r", BUILD / "staged/opt", BUILD / "staged/etc", "/"], check=True)
    # FRR's test library looks for these files. Empty ones let nothing run from the wrong prefix.
    for daemon in ("zebra", "mgmtd"):
        subprocess.run(["install", "-D", "-m", "644", "/dev/null", f"/usr/lib/frr/{daemon}"], check=True)
    return "/opt/ldpd-ext"


def by_dpkg(folder=BUILD / "deb", options=()):
    (package,) = folder.glob("*.deb")
    subprocess.run(["dpkg", "--force-unsafe-io", "--no-triggers", "--path-include=/usr/share/*", *options, "-i", package],
                   check=True, stdin=subprocess.DEVNULL)
    return "/usr"


def remove_frr():
    subprocess.run(["dpkg", "--force-unsafe-io", "--no-triggers", "--purge", "frr-ldpd-ext", *DEBIANS], check=True)
    subprocess.run("rm -rf /usr/lib/frr /usr/bin/vtysh /opt/ldpd-ext /etc/frr/*", shell=True, check=True)


@pytest.mark.parametrize("install", [by_make_install, by_dpkg])
def test_installs_and_forwards(install):
    remove_frr()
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


def test_an_upgrade_loses_no_packet():
    """The PE has the package installed over itself, whose script restarts FRR."""
    class Upgraded(Installed, Restarting):
        service = "/usr/lib/frr/frrinit.sh"

        def start_router(self, router):
            self.daemons = usual.replace("bfdd=no", "bfdd=yes") if "bfdd" in router.daemons else usual
            super().start_router(router)

    remove_frr()
    by_dpkg()
    usual = Path("/etc/frr/daemons").read_text()
    (package,) = (BUILD / "deb").glob("*.deb")
    copy = shutil.copy(package, "/var/lib/dpkg")
    with Upgraded(f"{__name__}_upgrade") as net:
        net.wait_ready()
        before = {daemon: net.pe2.pids(daemon)[0] for daemon in ("zebra", "ldpd", "ospfd")}
        with net.streams() as streams:
            net.pe2.run(f"dpkg --force-unsafe-io --force-confold --no-triggers -i {copy} </dev/null >upgrade.log 2>&1")
            net.wait_ready()
        assert net.pe2.show("mpls ldp graceful-restart")["lastStart"] == "graceful"
        assert all(net.pe2.pids(daemon)[0] != pid for daemon, pid in before.items())
        assert {name: stream.lost for name, stream in streams.items() if stream.lost} == {}
        for router in net.routers:
            router.run(f"{net.service} stop")


def test_upgrade_keeps_the_configuration():
    remove_frr()
    by_dpkg(TOP / "build/released/build/deb")
    saved, daemons = Path("/etc/frr/frr.conf"), Path("/etc/frr/daemons")
    saved.write_text(Path(__file__).with_name("released").joinpath("version-1.conf").read_text())
    daemons.write_text(daemons.read_text().replace("ldpd=no", "ldpd=yes"))
    before = {path: path.read_text() for path in (saved, daemons)}

    by_dpkg()
    assert {path: path.read_text() for path in before} == before

    def block(text):
        return sorted("".join(re.findall(r"^ldp-extensions\n.*?^exit\n", text, re.M | re.S)).splitlines())

    # The lab has made the folder, for root. FRR's script makes it for its own user.
    subprocess.run("rm -rf /run/frr; /usr/lib/frr/frrinit.sh start </dev/null >/dev/null 2>&1", shell=True, check=True)
    try:
        wait.equal(lambda: block(subprocess.getoutput("vtysh -c 'show running-config'")), block(before[saved]))
        assert "pw1" in subprocess.getoutput("vtysh -c 'show mpls ldp pseudowires'")
    finally:
        subprocess.run(["/usr/lib/frr/frrinit.sh", "stop"], check=True)


def installed():
    rows = subprocess.getoutput("dpkg-query -W -f '${db:Status-Status} ${Package}\\n' 'frr*'").splitlines()
    return {row.split()[1] for row in rows if row.startswith("installed")}


def test_takes_the_place_of_debians_packages():
    """Debian 12's own are of an older FRR, so the libraries' names, the models and IRDP are not compared."""
    remove_frr()
    # Debian's package makes its own accounts, and refuses the lab's.
    subprocess.run("userdel -f frr; groupdel frr; groupdel frrvty", shell=True, check=True)
    theirs = sorted((TOP / "build/debian").glob("*.deb"))
    subprocess.run(["dpkg", "--force-unsafe-io", "--force-depends", "--no-triggers", "-i", *theirs], check=True)
    names = installed()
    assert names == set(DEBIANS)
    listed = subprocess.check_output(["dpkg", "-L", *names], text=True).splitlines()
    files = [name for name in listed
             if Path(name).is_file() and not re.search(r"/share/(doc|lintian|yang)/|/libfrr\w*\.so\.|irdp", name)]
    daemons = Path("/etc/frr/daemons")
    daemons.write_text(daemons.read_text().replace("ldpd=no", "ldpd=yes"))

    # apt takes the same two steps.
    subprocess.run(["dpkg", "--force-unsafe-io", "--no-triggers", "--remove", *names], check=True)
    by_dpkg(options=["--force-confold"])
    assert installed() == {"frr-ldpd-ext"} and "ldpd=yes" in daemons.read_text()
    assert [name for name in files if not Path(name).exists()] == []
    assert Path("/etc/systemd/system/multi-user.target.wants/frr.service").exists()
    assert all(word in Path("/usr/share/doc/frr-ldpd-ext/copyright").read_text() for word in ("FRRouting", "CESNET", "GPL"))
    options = subprocess.getoutput("/usr/lib/frr/zebra --version")
    assert all(word in options for word in ("multipath=256", "enable-scripting", "with-libpam", "enable-fpm"))


def test_closes_the_customers_ports_at_boot():
    """The unit and the rule are only read, since the lab runs neither systemd nor udev."""
    def closed():
        return re.findall(r"\d+: (\w+):.*xdpgeneric", subprocess.getoutput("ip link"))

    remove_frr()
    by_dpkg()
    Path("/var/lib/frr/ldpd-ports.json").write_text('{"early": true, "late": true}')
    subprocess.run("ip link add early type dummy && ip link add other type dummy", shell=True, check=True)
    unit = Path("/usr/lib/systemd/system/multi-user.target.wants/ldp-close-ports.service").read_text()
    subprocess.run(re.search("ExecStart=(.*)", unit)[1], shell=True, check=True)
    assert closed() == ["early"]

    subprocess.run("ip link set early xdpgeneric off && ip link add late type dummy", shell=True, check=True)
    for name in ("other", "late"):
        said = subprocess.getoutput(f"udevadm test --action=add /sys/class/net/{name}")
        subprocess.run(re.search("run: '(.*ldp-close-ports.*)'", said)[1], shell=True, check=True)
    assert closed() == ["late"]
    Path("/var/lib/frr/ldpd-ports.json").unlink()


def test_has_manual_pages_and_rotates_logs():
    remove_frr()
    by_dpkg()
    for page in ("man1/vtysh.1", "man8/frr-ldpd.8", "man8/frr-zebra.8"):
        assert b".TH" in gzip.open(f"/usr/share/man/{page}.gz").read()
    Path("/var/log/frr/frr.log").write_text("one line\n")
    subprocess.run(["logrotate", "--force", "/etc/logrotate.d/frr"], check=True)
    assert gzip.open("/var/log/frr/frr.log.1.gz").read() == b"one line\n"
