# SPDX-License-Identifier: GPL-2.0-or-later
"""A mistake in a file costs only its own entry, and a restart of mgmtd costs nothing."""

import json
import re
import signal
from pathlib import Path

import pytest

from .kit import wait, wire
from .kit.config import extensions
from .kit.net import HAS_MPLS
from .kit.testbed import testbed

pytestmark = [pytest.mark.ldpd]

ROOT = "frr-ldp-ext:ldp-extensions"
BOM = b"\xef\xbb\xbf"
GOOD = """\
ldp-extensions
 domain-wide-labels
  range 20000 29999
  bind 192.0.2.2/32 label 20002
 exit
 source-route north
  destination 203.0.113.0/24
  binding-label 50001
 exit
 cr-ldp
  lsp gold
  exit
 exit
 pseudowire-routing
  pseudowire shop
   local-aii 65000:192.0.2.1:7
   interface eth2
  exit
  pseudowire till
  exit
 exit
exit
"""
OTHERS = "interface to-a\n ip address 198.51.100.1/24\nexit\n"
# The block, the bad line, and a part of the message
MISTAKES = [
    ("domain-wide-labels", "bind 192.0.2.1/32 label 30001", "must lie within the range"),
    ("domain-wide-labels", "bind lm-address 192.0.2.1 label 20002", "already bound to another FEC, the prefix 192.0.2.2/32"),
    ("domain-wide-labels", "derive 192.0.2.0/24 base 100", "must lie within the range"),
    ("pseudowire till", "interface eth2", "eth2 is already the circuit of pseudowire shop"),
    ("pseudowire till", "local-aii 65000:192.0.2.1:7", "is already the local AII of pseudowire shop"),
    ("lsp gold", "priority 1 5", "setup priority"),
    ("lsp gold", "origin interface to-a label 50001", "is already the binding label of a source route, north"),
    ("lsp gold", "bandwidth 1.5", "is not a bandwidth"),
    ("cr-ldp", "terminate interface to-a next-hop 10.1.1.2 labels 200 100", "ends before it starts"),
    ("ldp-extensions", "code-point resolution-nexthop-tlv 0x3F02", "same TLV type"),
]


@pytest.fixture(scope="module")
def bed():
    with testbed(__name__, peers="a") as running:
        yield running


@pytest.fixture
def r(bed):
    yield bed[0]
    bed[0].configure("no ldp-extensions", "interface to-a", "no ip address 198.51.100.1/24")


def block(router):
    found = re.search(r"^ldp-extensions\n.*?^exit\n", router.running(), re.M | re.S)
    return found[0] if found else ""


def vtysh(router, text, *options):
    router.path("/etc/frr/test.conf").write_bytes(text if isinstance(text, bytes) else text.encode())
    # The framework's logs must stay in ASCII.
    command = f"vtysh {' '.join(options)} -f /etc/frr/test.conf 2>&1 | tr -c '[:print:]\\n' '?'"
    status, out, err = router.gear.net.cmd_status(["bash", "-o", "pipefail", "-c", command], warn=False)
    return status, out + (err or "")


def with_line(opening, line):
    return GOOD.replace(f"{opening}\n", f"{opening}\n{line}\n", 1)


def has_the_rest(router):
    wait.until(lambda: "198.51.100.1" in router.run("ip address show to-a"), "the interface's address")
    return block(router) == GOOD and wait.until(lambda: router.row("cr-lsps", "lsp", name="gold"), "ldpd to have it")


@pytest.mark.parametrize("opening, line, message", MISTAKES, ids=[row[1].replace(" ", "_") for row in MISTAKES])
def test_a_bad_line_costs_only_itself(r, opening, line, message):
    text = OTHERS + with_line(opening, line)
    for options in (["-C"], []):
        assert block(r) == ""
        status, output = vtysh(r, text, *options)
        assert status and message in output and line in output, output
    assert has_the_rest(r)


def test_all_mistakes_are_found_at_once(r):
    text = GOOD
    for opening, line, _ in MISTAKES:
        text = text.replace(f"{opening}\n", f"{opening}\n{line}\n", 1)
    status, output = vtysh(r, text + OTHERS)
    assert status and all(line in output for _, line, _ in MISTAKES) and has_the_rest(r)


@pytest.mark.parametrize("lines, message", [
    (["domain-wide-labels", "range 21000 29999"], "must lie within the range"),
    (["domain-wide-labels", "range 16 29999"], "in use by ldp"),
    (["domain-wide-labels", "bind 192.0.2.2/32 label 30002"], "must lie within the range"),
    (["source-route a", "destination 203.0.113.0/24"], "the source route north"),
], ids=["range", "labels-in-use", "changed-entry", "earlier-name"])
def test_what_is_running_stays(r, lines, message):
    assert vtysh(r, GOOD)[0] == 0
    r.local_label("10.0.0.1/32")
    status, output = vtysh(r, f"ip route 198.18.0.0/24 10.1.1.2\n{OTHERS}" + extensions(*lines, "exit"))
    assert status and message in output and lines[1] in output, output
    r.extensions("no source-route a")
    assert has_the_rest(r)


PORT = ["local-aii 65000:192.0.2.1:8", "interface to-a", "shutdown"]


@pytest.mark.parametrize("outer, opening, body, indent", [
    ("pseudowire-routing", "pseudowire big shop", PORT, "  "),
    ("pseudowire-routing", "psuedowire depot", ["! a note", *PORT[1:]], ""),
    ("pseudowire-routing", "pseudowire", [], "  "),
    ("ldp-extensions", "source-ruote south", ["description to the south", "shutdown"], " "),
    ("ldp-extensions", "cr-lpd", ["lsp silver", "shutdown", "exit"], ""),
], ids=["two-words", "unindented", "empty", "misspelt", "nested"])
def test_a_bad_opening_line_costs_only_its_block(r, outer, opening, body, indent):
    lines = [indent + opening, *(2 * indent + line for line in body), indent + "exit"]
    for options in (["-C"], []):
        status, output = vtysh(r, with_line(outer, "\n".join(lines)) + OTHERS, *options)
        assert status and opening in output and "early exit" not in output, output
    assert has_the_rest(r) and "shutdown" not in r.running()


@pytest.mark.parametrize("opening, lines", [
    ("domain-wide-labels", "range 29999 20000"),
    ("pseudowire-routing", "pseudowire a\nlocal-aii 1:192.0.2.1:1\nremote-aii 1:192.0.2.1:1\ninterface eth2\nexit"),
    ("ldp-extensions", "neighbor 192.0.2.9 untrusted\nneighbor 192.0.2.9 assume-capable"),
], ids=["reversed-range", "clash-with-a-bad-entry", "entry-without-a-line"])
def test_a_bad_entry_takes_no_good_one_with_it(r, opening, lines):
    assert vtysh(r, extensions("domain-wide-labels", "range 20000 29999", "exit"))[0] == 0
    text = with_line(opening, lines).replace("  range 20000 29999\n", "")
    assert vtysh(r, text + OTHERS)[0] and has_the_rest(r)


@pytest.mark.parametrize("lines, place", [
    ("ip prefix-list A seq 5 permit 10.0.0.0/24 ge 8\n", "prefix-list"),
    ("ip route 198.19.0.0/24 10.1.1.2\nip route 198.19.0.0/24 blackhole\n", "198.19.0.0/24"),
], ids=["zebra", "staticd"])
def test_a_line_that_another_daemon_refuses(r, lines, place):
    status, output = vtysh(r, lines + GOOD + OTHERS)
    assert status and place in output and has_the_rest(r), output


def routes(router):
    return re.findall(r"^ *ip route 203.*", router.running(), re.M)


@pytest.mark.parametrize("before, line", [
    ("", "ip route 203.0.113.0/24 10.1.1.2 label 9999999"),
    ("", "ip route 203.0.113.0/24 10.1.1.2 label 300"),
    ("ip route 203.0.113.0/24 10.1.1.2", "ip route 203.0.113.0/24 10.1.1.2 label 300"),
    ("ip route 203.0.113.0/24 10.1.1.2", "ip route 203.0.113.0/24 10.1.1.2 50 label 300"),
    ("ip route 203.0.113.0/24 10.1.1.2", "ip route 203.0.113.0/24 10.1.1.3 tag 7 label 300"),
], ids=["bad-value", "no-mpls", "same-next-hop", "other-distance", "shared-tag"])
@pytest.mark.parametrize("running", [False, True], ids=["one-file", "running"])
def test_a_refused_route_is_left_out_whole(r, before, line, running):
    """The suite's kernel has no MPLS, or else its label is refused for being reserved."""
    line = line.replace("label 300", "label 5") if HAS_MPLS else line
    if running:
        r.configure(before)
    status, output = vtysh(r, f"{'' if running else before}\n{line}\n{OTHERS}{GOOD}")
    kept = routes(r)
    r.configure(*(f"no {route}" for route in kept))
    assert status and line in output and "communicate" not in output and has_the_rest(r), output
    assert kept == [before] * bool(before)


def test_a_typed_route_with_a_bad_value_leaves_nothing(r):
    r.refusal("ip route 203.0.113.0/24 10.1.1.2 label 9999999")
    assert vtysh(r, OTHERS)[0] == 0 and routes(r) == []


@pytest.mark.parametrize("block, lines", [
    ([], ["no interface to-a"]),
    (["ldp-extensions"], ["no code-point next-nexthop-tlv"]),
    (["ldp-extensions", "domain-wide-labels"], ["no bind 192.0.2.2/32 label 20002", "bind 192.0.2.2/32 label 30002"]),
], ids=["what-zebra-needs", "what-another-line-needs", "what-a-bad-line-replaces"])
def test_a_removal_that_would_do_harm_is_left_out(r, block, lines):
    points = extensions("code-point next-nexthop-tlv 0x3F7F", "code-point resolution-nexthop-tlv 0x3F02")
    assert vtysh(r, OTHERS + GOOD + points)[0] == 0
    before = r.running()
    status, output = vtysh(r, "\n".join([*block, *lines, *["exit"] * len(block), extensions("state-limit 5")]))
    assert status and all(line in output for line in lines) and output.count("This is left out") == len(lines), output
    assert r.running().replace(" state-limit 5\n", "", 1) == before != r.running()


def test_a_description_with_a_vertical_bar(r):
    assert vtysh(r, with_line("lsp gold", "description Shop | ticket 42"))[0] == 0
    assert "description Shop | ticket 42\n" in block(r)


def test_the_check_needs_no_daemon_and_does_nothing(r):
    with r.frozen("mgmtd", "zebra", "ldpd"):
        assert vtysh(r, "log file /etc/frr/unwanted.log\n" + OTHERS + GOOD, "-C") == (0, "")
    assert block(r) == "" and not r.path("/etc/frr/unwanted.log").exists()


def test_a_name_in_latin_1_costs_only_its_block(r):
    log = Path(r.gear.net.logdir, "r/mgmtd.log")
    text = with_line("pseudowire-routing", "pseudowire caf\xe9\ninterface to-a\nmtu 1400\nexit") + OTHERS
    for options in (["-C"], []):
        status, output = vtysh(r, text.encode("latin-1"), *options)
        log.write_bytes(log.read_bytes().replace(b"\xe9", b"?"))
        assert status and "not in UTF-8" in output and "line 15" in output, output
    assert has_the_rest(r)


def test_byte_order_marks(r):
    assert "UTF-16" in vtysh(r, GOOD.encode("utf-16"))[1]
    assert vtysh(r, BOM + GOOD.encode(), "-C")[0] == vtysh(r, BOM + (GOOD + OTHERS).encode())[0] == 0
    assert has_the_rest(r)


def load_json(router, data):
    router.path("/etc/frr/test.json").write_bytes(data)
    return router.vtysh("configure terminal file-lock", "mgmt load-config /etc/frr/test.json merge", "mgmt commit apply")


@pytest.mark.parametrize("tree, words", [
    ({"state-limit": "5"}, ["Near line", "state-limit", "non-number"]),
    ({"state-limt": 5}, ["Near line", "state-limt"]),
    ({"pseudowire-routing": {"pseudowire": [{"name": name, "interface": "eth2"} for name in ("shop", "till")]}},
     ["eth2 is already the circuit of pseudowire shop", "till"]),
    ({"source-route": [{"name": "a", "description": "x\nshutdown"}]}, ["description is one line"]),
], ids=["quoted-number", "unknown-key", "clash", "two-lines"])
def test_bad_json_gets_the_cause_and_the_place(r, tree, words):
    status, output = load_json(r, json.dumps({ROOT: tree}, indent=1).encode())
    assert status and all(word in output for word in words), output
    assert block(r) == ""


@pytest.mark.parametrize("rest", [json.dumps({ROOT: {"cr-ldp": {}}}), "}"], ids=["second-document", "stray-brace"])
def test_json_is_not_loaded_in_part(r, rest):
    status, output = load_json(r, f"{json.dumps({ROOT: {'state-limit': 5}})}\n\n{rest}\n".encode())
    assert status and "line 3: more follows" in output, output
    assert block(r) == ""


@pytest.mark.parametrize("start, end", [(BOM, b""), (b"\r\n", b" \t\r\n\r\n")], ids=["byte-order-mark", "blank-lines"])
def test_json_as_editors_save_it(r, start, end):
    assert load_json(r, start + json.dumps({ROOT: {"state-limit": 5}}).encode() + end)[0] == 0
    assert "state-limit 5" in block(r)


def test_a_typed_clash_names_the_holder(r):
    vtysh(r, GOOD)
    assert "eth2 is already the circuit of pseudowire shop" in r.refusal(
        "ldp-extensions", "pseudowire-routing", "pseudowire till", "interface eth2")


def test_mgmtd_goes_and_comes_back(r, a):
    r.save()
    saved = r.path("/etc/frr/frr.conf").read_text()
    vtysh(r, GOOD)
    r.extensions("pseudowire-routing", "advertise default")
    before = block(r)
    a.connect(wire.AII_CAPABILITY)
    a.take()

    r.stop("mgmtd", signal.SIGKILL)
    status, output = r.vtysh("write memory")
    assert status and "mgmtd" in output and r.path("/etc/frr/frr.conf").read_text() == saved
    status, output = vtysh(r, GOOD)
    assert status and "no connection to mgmtd" in output

    with r.frozen("ldpd"):
        r.gear.net.startRouterDaemons(["mgmtd"])
        wait.until(lambda: before in r.vty("show running-config", "mgmtd"), "mgmtd to have what ldpd has")
        assert r.vtysh("configure terminal", "ldp-extensions", "no source-route north", daemon="mgmtd")[0] == 0
    wait.equal(lambda: r.show("mpls ldp source-routes")["route"], [])
    assert r.row("cr-lsps", "lsp", name="gold") and not [m for m in a.take() if m.kind != wire.KEEPALIVE]
    assert r.vtysh("write memory")[0] == 0 and "lsp gold" in r.path("/etc/frr/frr.conf").read_text()
    a.close()


def test_show_version(r):
    assert re.search(r"ldpd-ext \S+ \(\w+\)", r.vtysh("show version")[1])
