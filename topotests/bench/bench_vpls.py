# SPDX-License-Identifier: GPL-2.0-or-later
"""How the cost of an interface's event grows with the number of VPLS instances. The guest's clock counts instructions."""

import time

from ..kit import wait
from ..kit.config import feature
from .report import medians, ratio
from .rig import rig

SECONDS, FLAPS = 8, 2


def flap(count, variant="install"):
    instances = "".join(f"l2vpn v{n} type vpls\n bridge br{n}\n member interface m{n}\n member pseudowire w{n}\n"
                        f" neighbor lsr-id 10.0.0.2\n pw-id {n + 1}\n exit\nexit\n" for n in range(count))
    ours = variant == "install"
    with rig(variant, instances + feature("pseudowire-routing", "l2vpn-data-plane") * ours, peers=1) as r:
        r.router.ip("link add port up type veth peer name ce", "link set ce up")
        r.router.ip(*(line for n in range(count) for line in (
            f"link add br{n} up type bridge", f"link add w{n} up master br{n} type dummy",
            f"link add m{n} link port up master br{n} type vlan id {n + 1}",
        )))
        wait.until(lambda: f"m{count - 1}" in r.router.vty("show interface brief", "zebra"), "the interfaces", 300)
        if ours:
            wait.equal(lambda: {row.get("reason") for row in r.router.show("mpls ldp ports")["port"]}, {None}, 300)
        r.pids += r.zebra

        def cost(state=None):
            start = r.cpu()
            if state:
                r.router.ip(f"link set ce {state}")
            # This is the measured time, and no wait for a condition.
            time.sleep(SECONDS)
            spent = r.cpu() - start
            assert f"line protocol is {state or 'up'}" in r.router.vty(f"show interface m{count - 1}", "zebra")
            return spent

        # zebra reads a new interface's speed again after a while.
        for _ in range(4):
            rest = cost()
        result = {"flap": sum(cost(state) - rest for state in ("down", "up") * FLAPS) / FLAPS, "rest": rest}
        assert result["flap"] > 0
        return result


def test_port_flap():
    large, small = medians("A port flaps under 300 VPLS instances and 30", 1, large=lambda: flap(300), small=lambda: flap(30))
    medians("The same on stock FRR", 1, large=lambda: flap(300, "stock"), small=lambda: flap(30, "stock"))
    ratio("A port flaps, 300 VPLS instances to 30", large["flap"], small["flap"], "s", 12)
