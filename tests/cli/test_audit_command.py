import csv
import io
import json

import pytest

from strikeline import Refused, StockLeg, Venue

CALL = "XYZ300118C00050000"
KINDS = {"trades": 5, "qcc": 2, "trips": 1, "early-endings": 3}


def make_records(venue):
    venue.set_risk("MM1", "XYZ", 100)
    venue.quote("MM1", CALL, "1.00", "1.30", 10)
    venue.qcc("FIRM1", CALL, 1000, "1.10", cross_id="=1+1", stock_leg=StockLeg("a;@b"))
    with pytest.raises(Refused, match="QCC_BELOW_MINIMUM"):
        venue.qcc("FIRM1", CALL, 999, "1.10", cross_id=" -2+3\x9b")
    venue.order("CUST1", CALL, "buy", 10)
    venue.set_away("CBOE", CALL, "1.00", "1.20", 100)
    for sender in ("ONCE", "OFTEN", "OFTEN"):
        venue.order("CUST1", CALL, "buy", 1)
        venue.order(sender, CALL, "sell", 1, "1.20")


def test_a_venue_and_its_data_folder_give_the_same_rows(cli, start_venue, tmp_path):
    running = start_venue("--clock", "manual", "--no-sim", "--data", tmp_path / "data")
    with Venue(running.url) as venue:
        make_records(venue)
    for kind, count in KINDS.items():
        for options, expected in (([], count), (["--limit", 1], 1), (["--symbol", "abc"], 0)):
            live, kept = (
                json.loads(cli("audit", kind, "--format", "json", *options, *source).stdout)
                for source in (["--url", running.url], ["--data", tmp_path / "data"])
            )
            assert live == kept
            assert len(live) == expected


def test_csv_cells_are_never_formulas_and_numbers_stay_numbers(cli, api):
    make_records(api)

    def rows(kind):
        return list(csv.DictReader(io.StringIO(cli("audit", kind, "--format", "csv").stdout)))

    assert [(row["cross_id"], row["stock"]) for row in rows("qcc")] == [
        ("'=1+1", "a;'@b"),
        ("' -2+3\\x9b", ""),
    ]
    assert rows("trips")[0]["calls"] == "-100"


def test_early_endings_are_counted_by_participant(cli, api):
    make_records(api)
    table, counts = cli("audit", "early-endings").stdout.split("\n\n")
    assert len(table.splitlines()) == 4
    assert counts.splitlines() == ["participant  count", "OFTEN            2", "ONCE             1"]
    only = cli("audit", "trades", "--counts", "--participant", "CUST1", "--format", "csv")
    assert only.stdout == "participant,count\nCUST1,4\n"


def test_nothing_to_show_and_a_folder_that_is_no_venues(cli, tmp_path):
    assert cli("audit").stderr == "No records match.\n"
    result = cli("audit", "--data", tmp_path)
    assert result.exit_code == 1
    assert result.stderr.startswith(f"strikeline: {tmp_path}: ")


def test_a_trip_says_which_limit_was_reached(cli, api):
    api.set_risk("MM1", "XYZ", vega=4)
    api.quote("MM1", CALL, "1.00", "1.30", 10)
    api.order("CUST1", CALL, "buy", 5)
    (row,) = csv.DictReader(io.StringIO(cli("audit", "trips", "--format", "csv").stdout))
    assert (row["percentage"], row["limit"]) == ("50", "0")
    assert row["reason"].startswith("RISK_MONITOR: a vega of 5 contracts within 15000 ms")
