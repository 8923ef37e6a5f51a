"""`strikeline replay`."""

import json
import os
import shutil
import subprocess

import pytest
from typer.testing import CliRunner

from strikeline_cli import app
from strikeline_server.reporting.archive import Archive
from tests.journal.support import CALL, FIXTURES, PUT, SETTINGS, contents, flip, offsets, order
from tests.support.process import COMMAND, PATIENCE_S, environment, run_command

FIXTURE = FIXTURES / "format-1" / "data"


def replay(*arguments):
    return CliRunner().invoke(app, ["replay", *map(str, arguments)], catch_exceptions=False)


def entries(*filters, folder=FIXTURE):
    done = replay(folder, "--json", *filters)
    assert done.exit_code == 0, done.stderr
    return [json.loads(line) for line in done.stdout.splitlines()]


def events(*filters, folder=FIXTURE):
    return " ".join(entry["event"] for entry in entries(*filters, folder=folder))


def test_each_line_has_the_time_who_where_what_and_words():
    lines, everything = replay(FIXTURE).stdout.splitlines(), entries()
    assert lines[0].split(maxsplit=4) == [
        "2026-01-05T15:00:00.000Z", "MM1", "XYZ", "risk",
        "The risk monitor in XYZ was set to 100% in 5000 ms, rolling.",
    ]  # fmt: skip
    assert [line.split(maxsplit=1)[0] for line in lines] == sorted(e["time"] for e in everything)
    assert {"restart", "new-day", "disconnect", "away-quote"} <= {e["event"] for e in everything}


def test_by_participant():
    assert entries("--participant", "CUST1") == [
        e for e in entries() if "CUST1" in e["participants"]
    ]
    assert events("--participant", "CBOE") == "away-quote away-quote trade away-quote trade"


def test_by_series_in_any_spelling_with_what_concerns_its_class():
    found = entries("--series", "xyz   300118p00050000")
    assert found == entries("--series", PUT)
    assert all({PUT, "XYZ"} & set(entry["symbols"]) for entry in found)
    assert "risk-trip" in {entry["event"] for entry in found}
    [mass_quote] = [entry["text"] for entry in found if "MASS-QUOTE" in entry["text"]]
    assert f"In {PUT} it is 0.41 (5) x none, refused. INVALID_INCREMENT" in mass_quote
    assert "request-rejected" in events("--series", CALL)


def test_by_class():
    assert {symbol[:3] for e in entries("--series", "ABC") for symbol in e["symbols"]} == {"ABC"}


def test_by_order_through_its_ids_and_across_a_restart():
    accepted = entries("--order", "GTC")[0]["text"]
    order_id = accepted.partition(" as ")[2].partition(":")[0]
    for name in ("GTC", "GTC-2", f"#{order_id}"):
        assert events("--order", name) == "accepted replaced filled"
    assert events("--order", "EXPOSED") == "accepted exposed exposure-ended routed"
    assert events("--order", "REFUSED") == "rejected"


@pytest.mark.parametrize(
    "filters",
    [["--order", "GTC", "--participant", "CUST2"], ["--order", "#²"], ["--series", "NONE"]],
)
def test_no_match_is_said_on_standard_error(filters):
    done = replay(FIXTURE, *filters)
    assert (done.exit_code, done.stdout, done.stderr) == (0, "", "Nothing in the folder matches.\n")


@pytest.mark.parametrize(
    ("folder", "words"),
    [
        (FIXTURE / "absent", "cannot be opened as a data folder: No such file or directory"),
        (FIXTURE / "journal-00000001", "cannot be opened as a data folder: Not a directory"),
        (FIXTURE.parent, "holds no Strikeline data; expected the folder given to --data"),
    ],
)
def test_a_wrong_folder(folder, words):
    done = replay(folder)
    assert (done.exit_code, done.stderr) == (1, f"strikeline: {folder}: {words}\n")


def test_what_comes_before_damage_is_shown(data):
    journal = shutil.copytree(FIXTURE, data) / "journal-00000002"
    flip(journal, offsets(journal)[5])
    done = replay(data)
    assert done.exit_code == 1
    assert "The venue started again." in done.stdout
    assert done.stderr.startswith(f"strikeline: {data}: journal-00000002 is damaged")


def test_a_torn_tail_is_passed_over_and_left_alone(data):
    with (shutil.copytree(FIXTURE, data) / "journal-00000002").open("ab") as journal:
        journal.write(b"torn")
    before = contents(data)
    assert entries(folder=data) == entries()
    assert contents(data) == before


def test_pruning_does_not_cut_a_replay_short_and_is_mentioned_in_the_next(data):
    archive = Archive(shutil.copytree(FIXTURE, data))
    for path in data.glob("*-00000001"):
        path.unlink()
    assert len(list(archive.steps())) == len(list(Archive(FIXTURE).steps()))
    assert replay(data).stderr == "Earlier history is no longer kept (venue.keep_mb).\n"


def test_a_closed_pipe_ends_it_quietly():
    reader, writer = os.pipe()
    os.close(reader)
    with os.fdopen(writer, "w") as pipe:
        done = subprocess.run(
            [*COMMAND, "replay", FIXTURE, "--order", "GTC"], stdout=pipe, stderr=subprocess.PIPE,
            env=environment(), timeout=PATIENCE_S, check=False,
        )  # fmt: skip
    assert (done.returncode, done.stderr) == (0, b"")


def test_beside_a_running_venue_and_with_text_that_stays_text(start, data):
    venue = start(SETTINGS)
    assert replay(data).stderr == "Nothing in the folder yet.\n"
    wire = venue.logon("CUST1")
    wire.order("a\nb\x1b[2J\x9b", "buy", 1, "1.00", CALL)
    wire.order("café", "buy", 1, "1.00", CALL)  # in Latin-1
    wire.drain()
    order(venue, "CUST2", "[bold]\u202e", "buy", 1, "1.00")

    for lines in (replay(data).stdout, replay(data, "--json").stdout):
        assert [line.isprintable() for line in lines.split("\n")[:-1]] == [True] * 3
    assert "Order [bold]\\u202e was" in replay(data).stdout
    done = run_command("replay", data, "--order", "café", env={"PYTHONIOENCODING": "ascii"})
    assert "Order caf\\xe9 was accepted" in done.stdout
    assert order(venue, "CUST2", "STILL-RUNNING", "buy", 1, "1.00")["status"] == "new"


def test_instructions_read_from_the_journal_as_they_were_explained(start, data):
    venue = start(SETTINGS)
    order(venue, "CUST1", "RESERVE", "sell", 100, "1.20", display_quantity=10, account="X")
    order(venue, "CUST2", "STOP", "buy", 30, None, stop_price="1.20")
    order(venue, "MM1", "FIRST", "buy", 1, "1.20")
    assert events("--order", "STOP", folder=data) == "accepted elected filled filled"
    assert events("--order", "RESERVE", folder=data) == "accepted filled filled filled refilled"
    for owner, name in [("CUST1", "RESERVE"), ("CUST2", "STOP")]:
        steps = venue.api("GET", f"/api/orders/{owner}/{name}")["steps"]
        told = [
            (s["rule"], s["text"]) for s in steps if s["event"] not in ("allocation", "resting")
        ]
        assert [(e["rule"], e["text"]) for e in entries("--order", name, folder=data)] == told
    audit = CliRunner().invoke(app, ["audit", "--data", str(data), "--format", "json"])
    assert [row["quantity"] for row in json.loads(audit.stdout)] == [1, 9, 21]
    lapsing = {"series": PUT, "bid": "1.00", "bid_size": 1, "valid_until": "2029-01-01T00:00:00Z"}
    venue.api("POST", "/api/quotes/MM1", **lapsing)
    assert entries(folder=data)[-1]["text"].endswith("good until 2029-01-01 00:00:00.000 UTC.")
