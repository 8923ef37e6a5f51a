import json

import pytest

from strikeline_cli.load_generator.drive import new_histogram, pace
from strikeline_cli.load_generator.flows import KINDS, Flow
from strikeline_cli.load_generator.peer import Peer
from tests.support.process import run_command

XYZ = "XYZ300118C00050000"


@pytest.fixture
def venue(start_venue):
    return start_venue("--no-sim", "--clock", "manual")


def load(venue, *arguments):
    result = run_command("load", "--url", venue.url, "--json", *arguments)
    assert result.returncode == 0, result.stderr
    return json.loads(result.stdout)


def test_every_kind_of_message_is_accepted_and_nothing_is_left_resting(venue):
    outcome = load(venue, "--rate", 2000, "--seconds", 0.2, "--mix", ",".join(KINDS))
    assert (outcome["sent"], outcome["refused"]) == (400, {})
    assert outcome["fills"] == 2 * len(venue.api("GET", "/api/trades")) > 0
    assert 0 < outcome["latency_us"]["median"] <= outcome["latency_us"]["max"]
    assert venue.api("GET", "/api/orders?status=open") == []


def test_flat_out_in_one_series(venue):
    outcome = load(venue, "--rate", 0, "--seconds", 0.001, "--mix", "trade", "--symbol", XYZ)
    assert outcome["received"] == 2 * outcome["sent"] == 2 * outcome["fills"]
    assert {trade["series"] for trade in venue.api("GET", "/api/trades")} == {XYZ}


def test_refusals_are_counted_by_code(venue):
    venue.api("POST", "/api/classes/XYZ/close")
    outcome = load(venue, "--seconds", 0.02, "--mix", "rest,quote,mass-quote", "--symbol", "XYZ")
    assert outcome["refused"] == {"SERIES_CLOSED": 20}


def test_a_role_that_may_not_trade_is_told_so(venue):
    assert load(venue, "--seconds", 0.01, "--as", "AWAY")["refused"] == {"NOT_AUTHORIZED": 10}


def test_a_stall_counts_against_every_message_behind_it(venue):
    peer = Peer(("127.0.0.1", venue.fix_port), "LOAD")
    peer.log_on()
    venue.api("POST", "/api/sessions/LOAD/faults", delay_ms=100)
    flow, latencies = Flow(peer, []), new_histogram()
    orders = [flow.order(XYZ.encode(), True, 1, 100) for _ in range(20)]
    pace(peer, orders, rate=1000, prefix=flow.prefix, first=0, latencies=latencies)
    peer.close()
    assert latencies.get_total_count() == 20
    assert latencies.get_min_value() >= 95_000


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["--mix", "swap=1"], "expected KIND=WEIGHT"),
        (["--symbol", "NONE"], "does not list NONE"),
        (["--as", "x" * 65], "refused the logon (--as): SenderCompID(49) must be"),
    ],
)
def test_mistakes_get_one_line(venue, arguments, cause):
    result = run_command("load", "--url", venue.url, *arguments)
    assert (result.returncode, result.stderr.count("\n")) == (1, 1)
    assert cause in result.stderr
