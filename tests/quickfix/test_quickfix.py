"""A real QuickFIX initiator, with its stock dictionary, in a process of its own."""

import json
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

import pytest

from tests.dialects.market import SETTINGS
from tests.support.process import VenueProcess, environment
from tests.support.wire import Received, capture

pytestmark = pytest.mark.skipif(not find_spec("quickfix"), reason="quickfix-py is not installed")
EXAMPLES = Path(__file__).parents[2] / "examples" / "quickfix"


def run(script, venue, folder):
    """Gives the script's output, once QuickFIX's own log shows that neither side sent a Reject."""
    ports = [f"--{name}-port={getattr(venue, name + '_port')}" for name in ("fix", "feed", "http")]
    done = subprocess.run(
        [sys.executable, script, *ports], cwd=folder, env=environment(PYTHONPATH=str(EXAMPLES)),
        capture_output=True, text=True, timeout=90, check=False,
    )  # fmt: skip
    assert done.returncode == 0, done.stdout + done.stderr
    messages = logged(folder, "*")
    assert {"A", "8", "5"} <= {each[35] for each in messages}
    assert [each for each in messages if each[35] in ("3", "j")] == []
    for each in messages:
        if each[49] == "STRIKELINE":
            capture(each.raw)
    return done.stdout


def logged(folder, name):
    paths = (folder / "quickfix-log").glob(f"FIX.4.?-{name}-*.messages.current.log")
    lines = [line for path in paths for line in path.read_bytes().splitlines()]
    return [Received(line.partition(b" : ")[2]) for line in lines]


def lines_of(output):
    return dict(line.split(maxsplit=1) for line in output.splitlines())


def test_the_example_on_an_empty_venue(start_venue, tmp_path):
    lines = lines_of(run(EXAMPLES / "trade.py", start_venue("--no-sim"), tmp_path))
    assert "269=2|270=1.20|271=5" in lines.pop("feed")
    assert lines == {
        "snapshot": "48=XYZ   300118C00050000",
        "quoted": "117=Q1|297=0",
        "filled": "6=1.20|14=5|150=F",
        "resting": "44=0.05|150=0|151=10",
        "replaced": "44=0.10|150=5|151=8",
        "cancelled": "44=0.10|150=4|151=0",
    }


def test_the_example_in_the_simulated_market(start_venue, tmp_path):
    lines = lines_of(run(EXAMPLES / "trade.py", start_venue("--clock", "manual"), tmp_path))
    assert "269=1" in lines["snapshot"]
    assert (lines["quoted"], lines["cancelled"]) == ("117=Q1|297=0", "44=0.10|150=4|151=0")


def test_an_exposed_order_is_routed_when_the_clock_moves(start_venue, tmp_path):
    venue = start_venue("--clock", "manual", "--no-sim")
    assert lines_of(run(EXAMPLES / "exposure.py", venue, tmp_path)) == {
        "exposed": "54=1|38=10|44=1.20",
        "routed": "30=BOX|31=1.20|32=10|39=2|851=3",
    }


def test_instructions_and_labels_pass_its_validation(start_venue, tmp_path):
    script = Path(__file__).with_name("use_instructions.py")
    labels = "1=ACCT|77=O|448=JO|57=DESK|128=CLIENT"
    assert json.loads(run(script, start_venue("--clock", "manual", "--no-sim"), tmp_path)) == [
        f"11=STOP|150=0|39=0|40=4|99=1.00|636=N|{labels}",
        "11=RESERVE|150=0|39=0|40=2|111=10|126=20291231-21:00:00.000",
        f"11=STOP|150=D|39=0|40=4|99=1.00|636=Y|{labels}",
        f"11=STOP|150=8|39=0|{labels}",
    ]


def test_a_spread_passes_its_validation(start_venue, tmp_path):
    script = Path(__file__).with_name("trade_spread.py")
    assert json.loads(run(script, start_venue("--clock", "manual", "--no-sim"), tmp_path)) == [
        "35=d",
        "35=8|150=0|442=3|54=B|151=5",
        "35=8|150=F|442=3|54=B|32=2|31=1.05|151=3",
        "35=8|150=F|442=2|54=1|32=2|31=1.06|151=3",
        "35=8|150=F|442=2|54=2|32=2|31=0.01|151=3",
        "35=8|150=5|442=3|54=B|151=2",
    ]


def test_both_dialects_of_fix_42_pass_its_validation(start_venue, tmp_path):
    script = Path(__file__).with_name("speak_dialects.py")
    seen = json.loads(run(script, start_venue(settings=SETTINGS), tmp_path))
    spread_and_qcc = "8/V/0/0 8/V/0/0 8/X/0/0 8/Y/0/0 8/X/0/2 8/Y/0/2"
    changes = "8/U/0/0 8/V/0/5 8/V/3/0 8/W/0/4 S f"
    assert " ".join(seen["STOCK"]) == f"8/S/0/0 8/S/0/2 8/S/1/1 b d {changes}"
    legs = [f"8/{each}" for each in ("W/0/E", "W/0/5", "Z/0/0", "Z/0/2", "W/0/2") for _ in "12"]
    assert seen["FIRM"][13:] == [*legs, "8/R/0/8", "9/T"]
    assert (
        " ".join(seen["FIRM"][:13])
        == f"8/A/0/0 8/B/0/E 8/B/0/5 8/B/0/1 8/B/1/0 8/C/0/6 8/C/0/4 {spread_and_qcc}"
    )
    assert {*spread_and_qcc.split(), "8/S/0/2", "8/B/1/0"} < set(seen["COPY"])


@pytest.fixture(scope="module")
def suffered(tmp_path_factory):
    folder = tmp_path_factory.mktemp("faults")
    with VenueProcess("--no-sim") as venue:
        return folder, json.loads(run(Path(__file__).with_name("suffer_faults.py"), venue, folder))


@pytest.mark.parametrize(
    ("fault", "sign"),
    [
        ("delay", None),
        ("drop", "49=drop|35=2"),
        ("garble", "49=garble|35=2"),
        ("duplicate", "49=STRIKELINE|35=8|43=Y"),
        ("reject", None),
        ("heartbeats", "49=heartbeats|35=1"),
        ("disconnect", "49=disconnect|35=2"),
    ],
)
def test_no_report_is_lost_or_doubled(suffered, fault, sign):
    folder, reports = suffered
    during = "during 8" if fault == "reject" else "during 0"
    assert reports[fault] == ["before 0", "unasked 0", during, "after 0"]
    if sign:
        assert sign in [each.show(49, 35, 43) for each in logged(folder, fault)]
