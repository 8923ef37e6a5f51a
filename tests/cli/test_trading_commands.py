import json
import signal
import socket
import subprocess
import sys

import pytest

from strikeline import Refused
from strikeline_cli.feed_lines import lines
from tests.support.process import PATIENCE_S, run_command

CALL = "XYZ300118C00050000"


def test_a_newcomers_first_order_fills_on_the_demo(cli, start_venue):
    demo = start_venue("--clock", "manual")
    result = cli("order", "buy", 1, "xyz", "5.00", "--iso", STRIKELINE_URL=demo.url)
    accepted, bought, _ = result.stdout.splitlines()
    assert accepted == "accepted   buy 1 XYZ260116C00050000 at 5.00"
    assert bought.startswith("bought     1 at ")


def test_a_root_follows_the_underlying(cli, api):
    api.set_underlying("XYZ", "55.90", "56.10")
    assert "XYZ260116C00055000" in cli("order", "buy", 1, "XYZ", "1.00").stdout


def test_a_root_or_a_series_may_have_any_spelling(cli, api):
    api.list_class("SPXW", "5000", underlying_symbol="SPX")
    assert "buy 1 SPXW2601" in cli("order", "buy", 1, "^spx", "1.00").stdout
    quoted = cli("quote", "XYZ 1/18/2030 50 C", "1.00", "1.20", "--seconds", "0.01")
    assert quoted.stdout.startswith(f"quoting    {CALL} ")


def test_an_order_shows_its_fills_and_explain_shows_why(cli, api):
    api.quote("MM1", CALL, "1.00", "1.20", 4)
    assert cli("order", "BUY", 10, CALL, "1.20", "--id", "A 1").stdout.splitlines() == [
        f"accepted   buy 10 {CALL} at 1.20",
        "bought     4 at 1.20; 6 left",
        "open       6 left",
        "Why: strikeline explain CUST1 'A 1'",
    ]
    head, *steps = cli("explain", "CUST1", "A 1").stdout.splitlines()
    assert head.endswith("partially-filled; 4 traded at an average of 1.20")
    assert "rest on the book at 1.20" in steps[-1]
    assert json.loads(cli("explain", "CUST1", "A 1", "--json").stdout)["order"]["leaves"] == 6


def test_an_order_stays_for_its_exposure_on_the_real_clock(cli, start_venue):
    running = start_venue("--no-sim")
    running.api("PUT", f"/api/away/CBOE/{CALL}", ask="1.20", ask_size=9)
    out = cli("order", "buy", 5, CALL, STRIKELINE_URL=running.url).stdout
    assert "bought     5 at 1.20, routed to CBOE" in out


def test_an_order_can_wait_for_its_end(spawn, api):
    api.set_away("CBOE", CALL, ask="1.20", size=9)
    order = spawn("order", "buy", 5, CALL, "--wait")
    assert [order.stdout.readline().split()[0] for _ in range(2)] == ["accepted", "exposed"]
    api.advance(1000)
    assert order.stdout.readline() == "bought     5 at 1.20, routed to CBOE\n"
    assert order.wait(PATIENCE_S) == 0


def test_quote_stays_until_interrupted_and_watch_sees_the_trade(spawn, api):
    watch = spawn("watch", CALL)
    assert watch.stdout.readline() == f"15:00:00.000  {CALL}  quote     - x -\n"
    quote = spawn("quote", CALL, "0", "1.20")
    assert quote.stdout.readline().startswith(f"quoting    {CALL} - x 1.20 (10) as MM1")
    assert watch.stdout.readline().endswith("quote     - x 1.20 (10)\n")
    api.order("CUST1", CALL, "buy", 4)
    assert quote.stdout.readline() == "sold       4 at 1.20; 6 left\n"
    assert watch.stdout.readline().endswith("trade     4 at 1.20\n")
    for each in (quote, watch):
        each.send_signal(signal.SIGINT)
        assert (each.wait(PATIENCE_S), each.stderr.read()) == (0, "")
    assert api.book(CALL).asks == []


def test_quote_with_no_prices_joins_the_nbbo(cli, api):
    api.set_away("CBOE", CALL, "1.00", "1.20", 9)
    assert "1.00 (3) x 1.20 (3)" in cli("quote", CALL, "--size", 3, "--seconds", 0).stdout


def test_watch_prints_json_and_stops_at_a_count(cli):
    snapshot = json.loads(cli("watch", "xyz,ABC", "--json", "--count", 1).stdout)
    assert {book["root"] for book in snapshot["books"]} == {"XYZ", "ABC"}


def test_every_kind_of_feed_message_has_its_line(api):
    stream = api.stream_json(CALL)
    next(stream)
    api.set_away("CBOE", CALL, "1.00", "1.20", 9)
    api.order("CUST1", CALL, "buy", 5)
    api.halt_class("XYZ")
    api.quote("MM1", CALL, "1.00", "1.20", 10)
    api.order("CUST1", CALL, "buy", 50)
    api.open_class("XYZ")
    seen = []
    while not seen or not seen[-1].startswith("status    imbalance"):
        seen += [line.partition(f"{CALL}  ")[2] for line in lines(next(stream))]
    assert {
        "quote     - x -  NBBO 1.00 (9) x 1.20 (9)",
        "exposure  #1 buy 5 at 1.20",
        "exposure  #1 ended: halted",
        "status    halted",
    } <= set(seen)
    assert "OQR 0.90 to 1.30" in seen[-1]
    assert lines({"type": "gap", "missed": 3}) == ["3 events were missed here"]
    assert lines({"type": "from-a-later-release"}) == []


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["order", "buy", 1, CALL, "1.01"], "INVALID_INCREMENT: "),
        (["order", "buy", 1, CALL, "cheap"], "expected a number"),
        (["order", "buy", 1, "NOPE"], "UNKNOWN_CLASS: "),
        (["order", "buy", 1, CALL, "--ca", "absent.pem"], "--ca absent.pem: No such file"),
        (["quote", CALL], "has no NBBO to join"),
        (["watch", "NOPE"], "UNKNOWN_CLASS: "),
        (["explain", "CUST1", "a\x1b[2J"], "has no order a\\x1b[2J"),
    ],
)
def test_a_refusal_is_one_plain_line(cli, arguments, message):
    result = cli(*arguments)
    (line,) = result.stderr.splitlines()
    assert (result.exit_code, result.stdout) == (1, "")
    assert message in line


@pytest.mark.parametrize(
    "command", ["order buy 1 XYZ", "quote XYZ", "watch", "explain A B", "audit"]
)
def test_a_venue_that_is_not_there_is_one_plain_line(cli, command):
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        url = f"http://127.0.0.1:{unused.getsockname()[1]}"
        result = cli(*command.split(), "--url", url)
    assert result.exit_code == 1
    assert result.stderr == f"strikeline: no venue at {url}: Connection refused\n"


def test_token_and_password_come_from_the_environment(cli, start_venue):
    settings = (
        '[[class]]\nroot = "XYZ"\nexpirations = [2030-01-18]\nstrikes = [50]\n'
        '[[participant]]\ncomp_id = "CUST1"\npassword = "sesame"'
    )
    running = start_venue(settings=settings, env={"STRIKELINE_TOKEN": "t0ken"})
    order = ("order", "buy", 1, "XYZ", "1.00", "--url", running.url)
    assert "set STRIKELINE_TOKEN" in cli(*order).stderr
    assert "WRONG_PASSWORD" in cli(*order, STRIKELINE_TOKEN="t0ken").stderr
    assert cli(*order, STRIKELINE_TOKEN="t0ken", STRIKELINE_PASSWORD="sesame").exit_code == 0


def test_an_id_that_the_terminal_cannot_spell_is_escaped(api):
    api.order("CUST1", CALL, "buy", 1, "1.00", cl_ord_id="é")
    done = run_command("explain", "CUST1", "é", "--url", api.url, env={"PYTHONIOENCODING": "ascii"})
    assert done.stdout.startswith("CUST1 \\xe9: buy 1 ")


def test_loading_the_command_loads_no_subcommands_work():
    program = "import sys, strikeline_cli; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", program], text=True).split()
    assert not {"strikeline", "aiohttp", "simplefix", "strikeline_engine", "nats"} & set(loaded)


def test_quote_sets_limits_in_the_window_that_it_finds_and_reenters(cli, api):
    api.set_risk("MM1", "XYZ", 100, 2000, "rolling", reentry=True)
    api.quote("MM1", CALL, "1.00", "1.20", 10)
    api.order("CUST1", CALL, "buy", 10)
    command = ("quote", CALL, "1.00", "1.20", "--seconds", 0)
    refused = cli(*command)
    assert (refused.exit_code, "REENTRY_REQUIRED" in refused.stderr) == (1, True)
    limits = ("--risk-percentage", 120, "--risk-volume", 3, "--risk-delta", 4, "--risk-vega", 5)
    assert cli(*command, "--reenter", *limits).exit_code == 0
    (state,) = api.risk()
    assert (state.percentage, state.volume, state.delta, state.vega) == (120, 3, 4, 5)
    assert (state.window_ms, state.window, state.awaits_reentry) == (2000, "rolling", False)


def test_quote_says_which_side_an_expiry_removed(spawn, api):
    series = "XYZ260116C00050000"
    quote = spawn("quote", series, "1.00", "1.20")
    assert quote.stdout.readline().startswith("quoting")
    api.advance(12 * 86_400_000)
    for side in ("bid", "offer"):
        line = quote.stdout.readline()
        assert line == f"removed    the {side}; SERIES_EXPIRED: {series} has expired\n"


def test_the_file_from_init_has_price_protection_and_the_demo_has_none(cli, start_venue, tmp_path):
    assert cli("init", tmp_path / "made.toml").exit_code == 0
    made = start_venue("--config", tmp_path / "made.toml").url
    for url, refused in (({"STRIKELINE_URL": made}, True), ({}, False)):
        assert cli("order", "sell", 1, CALL, "0.80", **url).exit_code == 0
        result = cli("order", "buy", 1, CALL, "1.65", **url)
        assert (result.exit_code, "PRICE_PROTECTION" in result.stderr) == (refused, refused)


def test_a_stop_order_says_that_it_waits(cli):
    told = ["--stop-price", "1.20", "--display-quantity", 2, "--expire-date", "2026-01-06"]
    terms = f"buy 5 {CALL} at 1.25, stop 1.20, showing 2, good until the end of 2026-01-06"
    out = cli("order", "buy", 5, CALL, "1.25", "--id", "S", "--tif", "gtd", *told).stdout
    assert out.splitlines()[:2] == [f"accepted   {terms}", "waiting    5 for the stop price 1.20"]
    assert cli("explain", "CUST1", "S").stdout.startswith(f"CUST1 S: {terms}; waiting; 0 traded\n")


def test_waiting_follows_a_stop_past_a_duplicate_and_its_election(spawn, api):
    api.quote("MM1", CALL, "1.00", "1.20", 10)
    order = spawn("order", "buy", 5, CALL, "--stop-price", "1.20", "--id", "S", "--wait")
    assert order.stdout.readline().startswith("accepted")
    with pytest.raises(Refused, match="DUPLICATE_CLORDID"):
        api.order("CUST1", CALL, "buy", 1, cl_ord_id="S")
    api.order("CUST2", CALL, "buy", 1)
    assert order.wait(PATIENCE_S) == 0
    assert [line.split()[0] for line in order.stdout] == ["elected", "bought", "Why:"]


def test_waiting_ends_with_a_cancelled_post_only_order(cli, api):
    api.quote("MM1", CALL, "1.00", "1.20", 10)
    out = cli("order", "buy", 5, CALL, "1.20", "--post-only", "--wait").stdout
    assert out.splitlines()[1].startswith("cancelled  POST_ONLY: ")


def test_an_expiry_with_no_zone_is_an_error(cli, api):
    result = cli("order", "buy", 5, CALL, "1.20", "--expire-time", "2026-01-05T16:00:00")
    assert (result.exit_code, api.orders()) == (1, [])
    assert "expire_time must be a time with a zone" in result.stderr
