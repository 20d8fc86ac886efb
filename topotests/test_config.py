# SPDX-License-Identifier: GPL-2.0-or-later
"""The configuration as operators handle it: saved, checked, reloaded, and loaded as YANG."""

import json
import re

import pytest

from .kit import manual, wait, wire
from .kit.net import BUILD
from .kit.scopes import routed
from .kit.testbed import testbed

pytestmark = [pytest.mark.ldpd]

ROOT = "/frr-ldp-ext:ldp-extensions"
UNRELATED = "198.51.100.0/24"

# Each line of the grammar, and after a bar the same line with another value.
GRAMMAR = """\
ldp-extensions
 code-point dwl-conflict 0x3F000105 | code-point dwl-conflict 0x3F000106
 code-point ping-cr-lsp-fec 0x7BFF | code-point ping-cr-lsp-fec 0x7C00
 state-limit 5000 | state-limit 6000
 neighbor 192.0.2.1 assume-capable | neighbor 192.0.2.1 untrusted
 neighbor 192.0.2.2 untrusted
 neighbor 192.0.2.2 state-limit 10 | neighbor 192.0.2.2 state-limit 20
 accept-labels interface eth1 100 199 | accept-labels interface eth1 100 199 beneath
 accept-ip interface eth1
 explicit-path north
  index 1 address 192.0.2.1 | index 1 address 192.0.2.0/24 loose
  index 2 address 2001:db8::a loose
 exit
 dynamic-path south
  to 192.0.2.9 | to 2001:db8::9
  metric te | metric delay
  exclude address 192.0.2.1 | exclude address 2001:db8::a
  affinity include-any 0x3 | affinity include-any 0x30
  affinity include-all 0x1 | affinity include-all 0x10
  affinity exclude-any 0xC | affinity exclude-any 0xC0
  disjoint-from north | disjoint-from east
 exit
 external-prefixes
  originate 2001:db8:f::/48 resolution-nexthop 10.0.0.1 | originate 2001:db8:f::/48 resolution-nexthop 2001:db8::1
  redistribute bgp ipv4 resolution-nexthop 10.0.0.1 prefix-list PES | redistribute bgp ipv4 resolution-nexthop 10.0.0.1
  install-routes prefix-list PES | install-routes
 exit
 domain-wide-labels
  range 10000 19999 | range 10000 29999
  bind 192.0.2.9/32 label 10009 | bind 192.0.2.9/32 label 10010
  bind lm-address 192.0.2.9 label 10109 | bind lm-address 192.0.2.9 label 10110
  derive 192.0.2.0/24 base 11000 | derive 192.0.2.0/24 base 12000
  php disable
 exit
 source-route steer
  description By the north | description By the north, as agreed
  shutdown
  path north preference 200 | path north
  destination 203.0.113.0/25 | destination 203.0.113.0/26
  path south standby | path south preference 5 standby
  monitor | monitor interval 200
  class 5 | class 4
  binding-label 50001 | binding-label 50003
 exit
 cr-ldp
  terminate interface to-a next-hop 10.1.1.2 labels 1000 1999 | terminate interface to-a next-hop 10.1.1.2 labels 1000 2999
  lsp customer
   description Gold | description Silver
   shutdown
   path north | path north preference 7
   destination 203.0.113.128/25
   origin interface eth2 label 50002 | origin interface eth2 label 50004
   exit-label 1001 | exit-label 1002
   bandwidth 1000000 | bandwidth 2.5m
   police | police burst 5000
   class 1 | class 2
   monitor interval 500 | monitor
   priority 3 2 | priority 6 5
   resource-class 0xA | resource-class 0xB
   pinned
  exit
 exit
 next-nexthop
  advertise on-request
  advertise to 192.0.2.1 | advertise to 192.0.2.3
  dampening 500 | dampening 600
 exit
 protect neighbor any
  bypass source-route steer
  bypass cr-lsp customer
  bypass auto
  bfd profile fast | bfd
  revert-delay 3000 | revert-delay 4000
  hold-time 60 | hold-time 70
 exit
 pseudowire-routing
  switching-point 65000:10.0.0.1 | switching-point 65001:10.0.0.1
  l2vpn-data-plane
  mac-flush-own 192.0.2.2 | mac-flush-own 192.0.2.3
  advertise 65000:192.0.2.1/64 | advertise default
  route 65000:192.0.2.2/64 via 192.0.2.2 | route default via 192.0.2.2
  bgp rd 65000:1 | bgp rd 192.0.2.1:2
  aggregate 65000:192.0.2.0/56 | aggregate default
  pseudowire pw1
   description The shop | description The till
   shutdown
   local-aii 65000:192.0.2.1:7 | local-aii 65000:192.0.2.1:8
   remote-aii 65000:192.0.2.2:7 | remote-aii 65000:192.0.2.2:8
   interface to-b | interface lo
   mtu 1400 | mtu 9000
   control-word | control-word required
   flow-label
   bandwidth 10m | bandwidth 20m
   police burst 100000 | police
   class 5 | class 0
   propagate-link-state
   agi 65000:100 | agi 4200000000:7
  exit
 exit
 traffic-class
  dscp 26 class 4 | dscp 26 class 5
 exit
 statistics
  fec prefix-list PES | fec prefix-list others
 exit
 lsp-ping
  rate-limit 50 | rate-limit 60
  accept prefix-list probers | accept prefix-list others
 exit
 graceful-restart
  reconnect-time 60 | reconnect-time 90
  recovery-time 100 | recovery-time 200
  helper-only
 exit
exit
""".splitlines()
LINES = [line.split(" | ")[0] for line in GRAMMAR]
WHOLE = "\n".join(LINES) + "\n"
SETTINGS = [n for n, line in enumerate(LINES[:-1]) if line.strip() != "exit" and not LINES[n + 1].startswith(
    " " * (len(line) - len(line.lstrip()) + 1)
)]


@pytest.fixture(scope="module")
def bed():
    with testbed(__name__, f"ip route {UNRELATED} 10.1.1.2\n", peers="ab") as running:
        running[1][0].connect()
        running[0].base = running[0].running().split("\n", 3)[3].replace("\nend", "\n")
        yield running


@pytest.fixture
def r(bed):
    yield bed[0]
    bed[0].configure("no ldp-extensions")


def block(router):
    found = re.search(r"^ldp-extensions\n.*?^exit\n", router.running(), re.M | re.S)
    return found[0] if found else ""


def same(one, other):
    return sorted(one.splitlines()) == sorted(other.splitlines())


def run(router, text, *command):
    router.path("/etc/frr/test.conf").write_bytes(text.encode())
    status, out, err = router.gear.net.cmd_status([*command, "/etc/frr/test.conf"], warn=False)
    return status, out + (err or "")


def load(router, text):
    assert run(router, text, "vtysh", "-f")[0] == 0
    return block(router)


def reload(router, text, mode="--reload"):
    status, output = router.reload(router.base + text, mode)
    assert status == 0, output
    return output


def nothing_to_do(router, text):
    return [line for line in reload(router, text, "--test").split("Lines To", 1)[-1].splitlines() if "ldp-ext" in line] == []


def test_survives_write_memory_and_a_restart(r, a):
    assert same(load(r, WHOLE), WHOLE)
    assert r.vtysh("write memory")[0] == 0
    daemons = ("ldpd", "staticd", "mgmtd")
    for daemon in daemons:
        r.stop(daemon)
    r.start(*daemons)
    assert same(block(r), WHOLE)
    assert r.row("cr-lsps", "lsp")["name"] == "customer"
    a.connect()


def test_vtysh_checks_a_file(r):
    assert run(r, WHOLE, "vtysh", "-C", "-f") == (0, "")
    status, output = run(r, WHOLE.replace("mtu 1400", "mtu 1"), "vtysh", "-C", "-f")
    assert status and f"line {LINES.index('   mtu 1400') + 1}" in output
    assert block(r) == ""


def test_reload_adds_and_removes_everything(r, a):
    reload(r, WHOLE)
    assert same(block(r), WHOLE) and nothing_to_do(r, WHOLE)
    reload(r, "")
    assert block(r) == "" and not a.closed


@pytest.mark.parametrize("number", SETTINGS, ids=lambda n: LINES[n].strip().replace(" ", "_"))
def test_reload_one_line(r, a, number):
    label = a.label_for(UNRELATED)
    load(r, WHOLE)
    a.take()
    for lines in ([], *([" " * (len(LINES[number]) - len(LINES[number].lstrip())) + text.strip()]
                        for text in GRAMMAR[number].split(" | "))):
        text = "\n".join([*LINES[:number], *lines, *LINES[number + 1:], ""])
        reload(r, text)
        assert same(block(r), text)
    assert nothing_to_do(r, text)
    assert not [m for m in a.take() if m.kind in (wire.MAPPING, wire.WITHDRAW) and m.key == UNRELATED]
    assert a.labels[UNRELATED] == label


def reordered(text):
    parts = re.findall(r"^ \S.*\n(?:  .*\n)*(?: exit\n)?", text, re.M)
    return "ldp-extensions\n" + "".join(reversed(parts)) + "exit\n"


@pytest.mark.parametrize("change", [
    lambda text: text.replace("\n", "\r\n"),
    lambda text: re.sub(r"^ +", lambda spaces: "\t" * len(spaces[0]), text, flags=re.M),
    lambda text: text.replace("\n", "  \n"),
    lambda text: text.replace("2001:db8:f", "2001:DB8:F").replace("2001:db8::a", "2001:0DB8:0::A/128"),
    lambda text: text.replace("derive 192.0.2.0/", "derive 192.0.2.5/").replace("113.128/", "113.129/"),
    lambda text: text.replace("0x3F000105", "0x3f000105").replace("0xA", "10"),
    lambda text: text.replace("path north\n   d", "path north preference 100\n   d"),
    reordered,
], ids=["crlf", "tabs", "trailing-spaces", "ipv6", "host-bits", "numbers", "default", "order"])
def test_a_file_as_people_save_it(r, change):
    assert same(load(r, change(WHOLE)), WHOLE)
    assert nothing_to_do(r, change(WHOLE))


@pytest.mark.parametrize("name", ["it's", 'a"b', "100%s%n", "a/b[c]=d"])
def test_names_stay_text(r, name):
    text = f"ldp-extensions\n source-route {name}\n  path {name}\n exit\n"
    text += f" cr-ldp\n  lsp {name}\n   path {name}\n  exit\n exit\nexit\n"
    assert load(r, text) == text
    assert wait.until(lambda: r.row("cr-lsps", "lsp", name=name), "the LSP")["path"][0]["name"] == name
    assert name in r.vty("show mpls ldp source-routes")
    assert r.yang_state()["cr-ldp"]["lsp"][0]["name"] == name
    r.extensions(f"no source-route {name}", "cr-ldp", f"no lsp {name}")
    assert name not in block(r)


def commit(router, tree):
    router.path("/etc/frr/test.json").write_text(json.dumps(tree))
    return router.vtysh("configure terminal file-lock", "mgmt load-config /etc/frr/test.json merge", "mgmt commit apply")


def test_loads_as_yang_json(r):
    load(r, WHOLE)
    tree = json.loads(r.vtysh(f"show mgmt get-data {ROOT} datastore running only-config json")[1])
    r.configure("no ldp-extensions")

    bad = json.loads(json.dumps(tree))
    bad[ROOT[1:]]["domain-wide-labels"]["range"]["low"] = 16
    assert "in use by ldp" in commit(r, bad)[1]
    r.vtysh("configure terminal file-lock", "mgmt commit abort")
    assert block(r) == ""

    assert commit(r, tree)[0] == 0
    assert same(block(r), WHOLE)
    wait.until(lambda: r.row("pseudowires", "pseudowire", name="pw1"), "the pseudowire")


def test_a_refused_commit_stays_in_no_other_daemon(r):
    r.extensions("domain-wide-labels")
    refused = "ip route 192.0.2.66/32 10.1.1.2", "ldp-extensions", "domain-wide-labels", "range 16 19999", "exit", "exit"
    assert "in use by ldp" in r.vtysh("configure terminal file-lock", *refused, "mgmt commit apply")[1]
    with routed(r, "192.0.2.67/32", r.ports["a"].far):
        wait.until(lambda: r.bindings("192.0.2.67/32"), "the later route")
        assert not r.bindings("192.0.2.66/32")


def test_a_refusal_overtakes_another_daemons_answer(r):
    r.extensions("domain-wide-labels")
    lines = "ip route 192.0.2.66/32 10.1.1.2", "ldp-extensions", "domain-wide-labels", "range 16 19999", "exit", "exit"
    with r.vty_session("configure terminal file-lock", *lines, daemon="mgmtd") as session:
        with r.frozen("staticd"):
            session.send("mgmt commit apply")
            assert "in use by ldp" in session.reply(succeeds=False)
        assert "192.0.2.66" not in r.vty("show running-config", "staticd")
        session.send("mgmt commit apply")
        assert "in use by ldp" in session.reply(succeeds=False)


def test_a_refused_commit_loses_no_grouped_command(r):
    r.extensions("domain-wide-labels")
    with r.vty_session("configure terminal", "XFRR_start_configuration", "access-list KEPT seq 5 permit any") as session:
        assert r.vtysh("configure terminal", "ldp-extensions", "domain-wide-labels", "range 16 19999", daemon="mgmtd")[0]
        session.send("XFRR_end_configuration")
        session.reply()
    assert "permit any" in r.vty("show ip access-list KEPT")
    r.configure("no access-list KEPT")


def test_state_validates(r):
    load(r, WHOLE)
    data = r.vtysh(f"show mgmt get-data {ROOT}/state json")[1]
    assert {"cr-ldp", "domain-wide-labels", "pseudowire-routing", "protect"} <= set(json.loads(data)[ROOT[1:]]["state"])
    r.path("/etc/frr/state.json").write_text(data)
    models = BUILD / "frr/yang"
    r.run([str(BUILD / "libyang/bin/yanglint"), "-p", str(models), "-t", "get", str(models / "frr-ldp-ext.yang"),
           "/etc/frr/state.json"])


@pytest.mark.parametrize("lines, name", [
    (["source-route steer", "path "], "north"),
    (["protect neighbor any", "bypass source-route "], "steer"),
    (["protect neighbor any", "bypass cr-lsp "], "customer"),
    (["pseudowire-routing", "no pseudowire "], "pw1"),
])
def test_names_are_completed(r, lines, name):
    load(r, WHOLE)
    *context, line = lines
    script = "\n".join(["configure terminal", "ldp-extensions", *context, line + "?\x15end", "exit", ""])
    assert name in r.run(["vtysh"], stdin=script).split(line.strip(), 1)[1]


def test_every_word_has_help(r):
    """Types each line of the grammar, with a question mark before each word. Names on offer are indented further."""
    script = ["configure terminal"]
    for line in LINES:
        words = line.split()
        script += ["".join(word + " ?" for word in words[:-1]) + words[-1]]
    output = r.run(["vtysh"], stdin="\n".join([*script, "end", "exit", ""]))
    offers = [line.split(None, 1) for line in output.splitlines() if re.match(r"  \S", line)]
    assert len(offers) > len(LINES) and "%" not in output
    assert {offer[0] for offer in offers if len(offer) == 1} <= {"<cr>"}


@pytest.mark.parametrize("page", sorted(path.stem for path in manual.DOCS.glob("*.md") if manual.snippets(path.stem)))
def test_the_manuals_examples_load(r, page):
    for example in manual.snippets(page):
        status, output = run(r, example, "vtysh", "-f")
        assert status == 0 and "%" not in output, output
        ours = re.search(r"^ldp-extensions\n.*?^exit\n", example, re.M | re.S)[0]
        assert same(block(r), ours)
        r.configure("no ldp-extensions")
