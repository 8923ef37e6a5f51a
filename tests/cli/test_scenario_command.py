import re

import pytest

from strikeline import Trader
from tests.support.process import PATIENCE_S

CALL = "XYZ300118C00050000"
QUOTE = '{ do = "quote", by = "MM1", bid = 1.00, ask = 1.20, size = 10 }'
BUY = '{ do = "order", by = "C", id = "A", side = "buy", quantity = 4, price = 1.20 }'


def text_of(*steps):
    return f'title = "Café"\nseries = "{CALL}"\nsteps = [\n' + ",\n".join(steps) + "\n]\n"


@pytest.fixture
def play(cli, api, tmp_path):
    def run(*steps, raw=None, options=()):
        (tmp_path / "it.toml").write_bytes(raw or text_of(*steps).encode())
        return cli("scenario", "run", tmp_path / "it.toml", "--url", api.url, *options)

    return run


def test_the_shipped_scenarios_pass_by_name_on_a_venue_of_their_own(cli):
    names = [line.split()[0] for line in cli("scenario", "list").stdout.splitlines()]
    assert names == [
        "exposure",
        "opening",
        "qcc",
        "quote-decrement",
        "risk-monitor",
        "spread",
        "stops",
    ]
    result = cli("scenario", "run", *names)
    assert (result.exit_code, result.stdout.splitlines()[-1]) == (0, "7 passed, 0 failed")


def test_a_shipped_scenario_is_a_start_for_ones_own(cli, play):
    text = cli("scenario", "show", "exposure").stdout
    result = play(raw=text.replace("quantity = 15, price = 1.20, s", "quantity = 16, s").encode())
    assert "trade 2: quantity: expected 16, got 15" in result.stdout


def test_the_other_steps(play):
    result = play(
        '{ say = "Hello" }',
        QUOTE,
        BUY.replace("1.20", "1.10"),
        '{ do = "replace", by = "C", id = "A", quantity = 9 }',
        '{ expect = "book", bid = 1.1, bid_size = 9, national_ask = "1.20" }',
        '{ do = "cancel", by = "C", id = "A" }',
        '{ do = "cancel-quotes", by = "MM1" }',
        '{ do = "underlying", bid = 49, ask = 50 }',
        '{ do = "fault", session = "C", drop = 1 }',
        '{ do = "halt" }',
        '{ expect = "book", status = "halted", bid = 0, ask = 0 }',
        '{ do = "close", root = "xyz" }',
        '{ expect = "book", status = "closed" }',
        '{ expect = "session", by = "C", logged_on = false }',
    )
    assert result.exit_code == 0, result.output


@pytest.mark.parametrize(
    ("step", "message"),
    [
        ('{ expect = "book", ask_size = 10, bid = 1 }', "ask_size: expected 10, got 6"),
        ('{ expect = "order", by = "C", filled = 0 }', "filled: expected 0, got 4"),
        ('{ expect = "order", by = "C", id = "B", filled = 0 }', "C has no order B"),
        ('{ expect = "trades", are = [] }', "trade 1: expected none, but C bought 4 at 1.20"),
        ('{ expect = "trades", are = [{price = 1.2}, {price = 1}] }', "trade 2: expected price=1"),
        ('{ expect = "risk", by = "MM1", trips = 1 }', "trips: expected 1, got 0"),
        ('{ expect = "exposure", quantity = 4 }', "no order is exposed"),
        ('{ wait = "session", by = "ME", timeout_s = 0.05 }', "still so after 0.05 s"),
        (BUY, "expected it accepted, got DUPLICATE_CLORDID"),
        (QUOTE.replace("}", ', refused = "CROSSED_QUOTE" }'), "but it was accepted"),
        (BUY.replace("}", ', refused = "TOO_LATE" }'), "refused with TOO_LATE, got DUPLICATE"),
    ],
)
def test_a_failing_step_shows_the_difference_and_stops(play, step, message):
    result = play(QUOTE, BUY, step, '{ say = "unreached" }', options=["--quiet"])
    assert result.exit_code == 1
    assert message in result.stdout.partition("FAIL  3")[2]
    assert not re.search("unreached| ok ", result.stdout)


@pytest.mark.parametrize(
    ("step", "message"),
    [
        ('{ do = "ordr" }', "step 2: do: 'ordr' is unknown; did you mean order?"),
        (BUY.replace("price", "prise"), "step 2: the key 'prise' is unknown; did you mean price?"),
        (BUY.replace("= 4", "= 4.5"), "step 2: quantity: expected a whole number, got '4.5'"),
        (BUY.replace("1.20", '"1,20"'), "step 2: price: expected a number, got '1,20'"),
        (BUY.replace("1.20", "nan"), "step 2: price: expected a number"),
        (BUY.replace('by = "C", ', ""), "step 2: by is missing"),
        (QUOTE.replace(", size = 10", ""), "step 2: bid needs size or bid_size"),
        ('{ expect = "book" }', "step 2: checks nothing"),
        ('{ expect = "trades", are = [1] }', "step 2: expected a { } table"),
        ('{ do = "halt", expect = "book" }', "step 2: expected exactly one of"),
        ('{ wait = "session", by = "C", timeout_s = 0 }', "step 2: timeout_s: expected"),
        (BUY.replace(" }", ", expire_time = 2026-01-05T16:00:00 }"), "expected a time with a zone"),
        (BUY.replace(" }", ", expire_date = 2026-01-05T16:00:00Z }"), "expected a date such as"),
        ('{ do = "replace", by = "C", id = "A", remove = ["stop"] }', "remove: 'stop' is unknown"),
        ("{ do = order }", "line 5"),
    ],
)
def test_a_bad_file_names_the_step_and_runs_nothing(play, step, message):
    result = play(QUOTE, step)
    (line,) = result.stderr.splitlines()
    assert (result.exit_code, result.stdout) == (2, "")
    assert "it.toml: " in line
    assert message in line


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be"])
def test_a_file_saved_on_windows_runs_the_same(play, encoding):
    saved = text_of(QUOTE, BUY).replace("\n", "\r\n").replace("= ", "=\xa0").encode(encoding)
    result = play(raw=saved)
    assert (result.exit_code, result.stdout) == (0, play(QUOTE, BUY).stdout)


def test_a_name_that_is_nothing_lists_the_shipped_ones(cli):
    result = cli("scenario", "run", "exposur")
    assert result.exit_code == 2
    assert "the shipped scenarios are exposure, " in result.stderr


def test_no_reset_keeps_the_venue_and_ignores_its_earlier_trades(play, api):
    api.quote("MM1", CALL, "1.00", "1.20", 10)
    api.order("EARLIER", CALL, "buy", 1)
    steps = (
        BUY,
        '{ expect = "trades", are = [{ quantity = 4 }] }',
        '{ expect = "trades", are = [] }',
    )
    assert play(*steps, options=["--no-reset"]).exit_code == 0
    assert play(*steps).exit_code == 1


def test_a_step_waits_for_the_users_own_client(spawn, tmp_path):
    (tmp_path / "own.toml").write_text(
        '[venue]\nopen_access = true\ncomp_id = "OWN"\n'
        '[[class]]\nroot = "XYZ"\nexpirations = [2030-01-18]\nstrikes = [50]\n'
    )
    (tmp_path / "it.toml").write_text(
        'config = "own.toml"\n'
        + text_of(
            '{ do = "away", ask = 1.20, size = 9 }',
            '{ wait = "order", by = "ME", exposed = true }',
            '{ do = "advance", ms = 1000 }',
            '{ wait = "session", by = "ME", logged_on = false }',
        )
    )
    run = spawn("scenario", "run", tmp_path / "it.toml")
    before_the_wait = "".join(run.stdout.readline() for _ in range(4))
    port = int(re.search(r"fix=127.0.0.1:(\d+)", before_the_wait)[1])
    with Trader("ME", port=port, target="OWN") as trader:
        trader.buy(CALL, 5)
        assert trader.next_fill().venue == "AWAY"
    assert run.wait(PATIENCE_S) == 0


def test_limits_in_contracts_and_reentry(play):
    barred = QUOTE.replace(" }", ', refused = "REENTRY_REQUIRED" }')
    buy = BUY.replace('id = "A", ', "")
    result = play(
        '{ do = "risk", by = "MM1", volume = 8, delta = 50, vega = 50, reentry = true }',
        QUOTE,
        buy,
        '{ expect = "risk", by = "MM1", volume_count = 4, delta_count = 4, vega_count = 4 }',
        buy,
        barred,
        '{ do = "reenter", by = "MM1" }',
        QUOTE,
        buy,
        buy,
        '{ expect = "risk", by = "MM1", trips = 2, awaits_reentry = true }',
        QUOTE.replace(" }", ", reenter = true }"),
        '{ expect = "risk", by = "MM1", awaits_reentry = true }',
    )
    assert re.findall(r"FAIL +(\d+)", result.stdout) == ["13"]
    assert "awaits_reentry: expected true, got false" in result.stdout


def test_instructions_are_given_checked_and_removed(play):
    told = 'stop_price = 2, account = "X", expire_time = 2026-01-05T10:00:01-05:00'
    result = play(
        QUOTE.replace(" }", ', valid_until = "2026-01-05T15:00:01Z" }'),
        BUY.replace("1.20 }", f"1.10, {told} }}"),
        f'{{ expect = "order", by = "C", awaits_election = true, {told} }}',
        '{ do = "replace", by = "C", id = "A", remove = ["stop_price", "Account"] }',
        '{ do = "replace", by = "C", id = "A", time_in_force = "gtd", expire_date = 2026-01-06 }',
        '{ do = "advance", ms = 1000 }',
        '{ expect = "book", bid = 1.10, ask = 0 }',
        '{ expect = "order", by = "C", stop_price = 0, account = "", expire_date = "2026-01-06" }',
        f'{{ expect = "order", by = "C", time_in_force = "gtd", {told} }}',
    )
    assert re.findall(r"FAIL +(\d+)", result.stdout) == ["9"]
    assert "expire_time: expected 2026-01-05T10:00:01-05:00, got none" in result.stdout


def test_the_operators_steps(play):
    new = 'series = "AAPL300118C00232500"'
    result = play(
        QUOTE,
        BUY,
        '{ expect = "quote", by = "MM1", ask = 1.20, ask_size = 6 }',
        '{ do = "correct", price = 1.15, quantity = 3 }',
        '{ expect = "position", by = "C", quantity = 3, average_price = 1.15, unrealised = -15 }',
        '{ do = "bust", by = "C" }',
        '{ expect = "order", by = "C", status = "cancelled", filled = 0 }',
        '{ do = "bust", refused = "TOO_LATE" }',
        '{ do = "list-class", root = "AAPL", underlying = 230 }',
        f'{{ do = "list-series", {new} }}',
        f'{{ do = "order", by = "C", side = "buy", quantity = 1, price = 1.01, {new} }}',
        '{ do = "cancel-by-venue", by = "C", text = "no" }',
        '{ do = "cancel-by-venue", by = "C", refused = "UNKNOWN_ORDER" }',
        '{ do = "fault", session = "C", hold = 1, reject_on = "cancel", reject_reason = 0 }',
        '{ do = "release", session = "C" }',
        '{ expect = "session", by = "C", logged_on = false, held = 0 }',
        '{ do = "reset", keep_sessions = true }',
        '{ expect = "position", by = "C", quantity = 3 }',
    )
    assert re.findall(r"FAIL +(\d+)", result.stdout) == ["18"], result.output


@pytest.mark.parametrize("name", [".XYZ300118C50", f"O:{CALL}", "XYZ 01/18/2030 50.00 C"])
def test_a_series_may_have_any_spelling_and_the_file_a_code_fence(play, name):
    steps = [
        '{ do = "away", bid = 1.00, ask = 1.20, size = 10 }',
        BUY,
        '{ do = "respond", by = "MM1", quantity = 4, price = 1.15 }',
        '{ expect = "exposure", responses = 1 }',
        '{ do = "halt" }',
        '{ expect = "book", status = "halted" }',
    ]
    result = play(raw=f"```toml\n{text_of(*steps).replace(CALL, name)}```\n".encode())
    assert result.exit_code == 0, result.output


def test_a_scenario_sets_a_sessions_numbers_and_ends_its_faults(play, api):
    result = play(
        '{ do = "fault", session = "C", hold = 3 }',
        '{ do = "clear-faults", session = "C" }',
        '{ do = "set-sequence", session = "C", next_out = 70 }',
    )
    assert result.exit_code == 0, result.output
    (found,) = [each for each in api.sessions() if each.comp_id == "C"]
    assert (found.next_in, found.next_out, found.faults.hold) == (1, 70, 0)
