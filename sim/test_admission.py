# SPDX-License-Identifier: GPL-2.0-or-later
"""admission.c against a model of RFC 3212 (4.4), with seeded requests, releases and changes of the limit."""

import random
import struct

import pytest

from topotests.kit import cr, pw, wire
from topotests.kit.scopes import connected
from topotests.scripts.cr import B, CONFIG, R, established
from topotests.scripts.pw import CONFIG as SWITCHING, forwarded

from .kit.testbed import testbed


def make_room(lsps, room):
    """Preempts the weakest, and of those the newest. Each LSP is (number, rate, holding priority)."""
    while sum(rate for _, rate, _ in lsps) > room:
        lsps.remove(max(reversed(lsps), key=lambda lsp: lsp[2]))


def numbers(messages, kind):
    return {struct.unpack("!HH4s", m.get(wire.LSPID))[1] for m in messages if m.kind == kind}


@pytest.mark.parametrize("seed", range(10))
def test_the_link_has_what_the_model_has(seed):
    chance, lsps, limit = random.Random(seed), [], 1000
    with testbed(CONFIG) as (r, (a, b, _)), connected([a, b]):
        for number in range(1, 60):
            before, step = list(lsps), chance.random()
            if step < 0.1:
                limit = chance.choice((500, 1000, 1500))
                r.configure("interface to-b", "link-params", f"max-rsv-bw {limit}")
                make_room(lsps, limit)
            elif step < 0.3 and lsps:
                before.remove(gone := lsps.pop(chance.randrange(len(lsps))))
                a.send(cr.release(number=gone[0]))
            else:
                rate, setup = chance.choice((100, 250, 400, 700)), chance.randrange(8)
                holding = chance.randint(0, setup)
                a.send(cr.request([R, B], cr.traffic(rate), cr.priority(setup, holding), number=number, id=number))
                if rate + sum(other for _, other, held in lsps if held <= setup) > limit:
                    assert a.expect(wire.NOTIFICATION).status == cr.NO_RESOURCE
                else:
                    b.send(cr.mapping(b.expect(wire.REQUEST), 1000 + number))
                    make_room(lsps, limit - rate)
                    lsps.append((number, rate, holding))
            r.network.settle()
            assert numbers(a.take(), wire.WITHDRAW) == {lsp[0] for lsp in before if lsp not in lsps}
            links = r.show("mpls ldp cr-lsps summary")["link"]
            assert sum(link["reserved"] for link in links) == 8 * sum(rate for _, rate, _ in lsps)


def test_a_lower_limit_leaves_a_pseudowire_its_share():
    with testbed(CONFIG + SWITCHING) as (r, (a, b, _)), connected([a, b], wire.AII_CAPABILITY):
        for peer in (a, b):
            peer.targeted = True
            peer.hello()
        forwarded(a, b, pw.bandwidth(400))
        established(a, b, cr.traffic(500))
        r.configure("interface to-b", "link-params", "max-rsv-bw 800")
        assert a.expect(wire.WITHDRAW).status == cr.PREEMPTED
