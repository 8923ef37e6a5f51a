"""The settings that make the simulated market look real, each on the manual clock."""

import signal
from collections import Counter
from decimal import Decimal
from itertools import pairwise

import pytest

from tests.server.simulated import CALL, book, chain, home, makers_trades_with_each_other, order
from tests.support.process import FREE_PORTS, run_command

QUIET = "orders_per_second = 0\nrequote_ms = 60000\naway_venues = 0\n"
FINE = 'increments = "penny-all"\n'
MONTHS = "2026-02-20, 2026-06-18, 2030-01-18"


def volatilities(venue, expiration):
    """By strike, of the options that are out of the money."""
    rows = venue.api("GET", f"/api/classes/XYZ/chain?expiration={expiration}")
    return {
        Decimal(row["strike"]): row["implied_volatility"]
        for row in rows
        if (row["type"] == "call") == (Decimal(row["strike"]) >= 50)
    }


def spot(venue):
    quote = venue.api("GET", "/api/underlyings/XYZ")
    return (Decimal(quote["bid"]) + Decimal(quote["ask"])) / 2


def trades(venue):
    return venue.api("GET", "/api/trades?limit=50000")


def test_a_smile_raises_both_wings_and_the_low_strikes_most(simulate):
    venue = simulate(QUIET + "smile = 0.4", "", FINE, MONTHS, "35, 45, 50, 55, 70")
    at = volatilities(venue, "2026-06-18")
    assert at[50] == pytest.approx(0.3, abs=0.002)
    assert at[35] > at[45] > at[50] > at[55]
    assert at[35] > at[70] > at[50]


@pytest.mark.parametrize(("slope", "front"), [(0.3, 0.246), (-0.3, 0.354)])
def test_a_term_structure_moves_the_near_months_and_leaves_the_far(simulate, slope, front):
    venue = simulate(QUIET + f"term_structure = {slope}", "", FINE, MONTHS)
    near, middle, far = (volatilities(venue, day)[50] for day in MONTHS.split(", "))
    assert (near, far) == pytest.approx((front, 0.3), abs=0.002)
    assert min(near, far) < middle < max(near, far)


def test_nobody_bids_for_a_worthless_option_and_it_opens_all_the_same(simulate):
    settings = "zero_bids = true\naway_better = 1\norders_per_second = 20"
    venue = simulate(settings, 'start = "preopen"', FINE, "2026-01-16", "30, 50, 70")
    venue.api("POST", "/api/classes/XYZ/open")
    for _ in range(5):
        venue.advance(1000)
        worthless = book(venue, "XYZ260116C00070000")
        assert (worthless["status"], worthless["nbbo"]["bid"]) == ("open", None)
        assert Decimal(worthless["nbbo"]["ask"]) <= Decimal("0.03")
    assert book(venue, "XYZ260116C00050000")["bids"]


def test_each_level_of_depth_is_one_increment_behind_the_last(simulate):
    found = book(simulate(QUIET + "makers = 4\ndepth_levels = 3"))
    for side, step in (("bids", "0.10"), ("asks", "-0.10")):
        prices = [Decimal(level["price"]) for level in found[side]]
        assert [a - b for a, b in pairwise(prices)] == [Decimal(step)] * 2


def test_more_levels_than_makers_are_refused(tmp_path):
    path = tmp_path / "venue.toml"
    path.write_text(
        '[[class]]\nroot = "XYZ"\nexpirations = [2030-01-18]\nstrikes = [50]\n'
        "[simulation]\ndepth_levels = 3"
    )
    result = run_command("serve", "--config", path, *FREE_PORTS)
    assert result.returncode == 1
    assert "simulation.depth_levels: expected at most 2" in result.stderr


@pytest.mark.parametrize(("side", "sign"), [("buy", 1), ("sell", -1)])
def test_makers_back_away_when_hit_and_come_back(simulate, side, sign):
    calm = FINE + "volatility = 0.1"
    venue = simulate(QUIET + "moves_when_hit = true", option_class=calm)
    bid, ask = home(book(venue))
    for ticks in (1, 2, 2):
        before = home(book(venue))
        order(venue, side, 1)
        venue.advance(199)
        assert home(book(venue)) == before
        venue.advance(1)
        move = sign * ticks * Decimal("0.01")
        assert home(book(venue)) == (bid + move, ask + move)
    venue.advance(3000)
    order(venue, side, 1)
    venue.advance(200)
    assert home(book(venue))[0] == bid + sign * Decimal("0.01")


def test_makers_that_are_hit_keep_to_put_call_parity(simulate):
    venue = simulate(QUIET + "moves_when_hit = true", expirations="2026-01-30")
    call, put = "XYZ260130C00045000", "XYZ260130P00045000"
    for side, other in (("sell", "buy"), ("buy", "sell")):
        for _ in range(4):
            order(venue, side, 1, series=call)
            order(venue, other, 1, series=put)
            venue.advance(200)
        (call_bid, call_ask), puts = home(book(venue, call)), book(venue, put)["nbbo"]
        assert call_bid - Decimal(puts["ask"]) < 50 - 45 < call_ask - Decimal(puts["bid"])


def test_focus_gathers_the_flow_near_the_money_and_in_the_front_month(simulate):
    settings = "focus = 1\norders_per_second = 100\nrequote_ms = 60000\nquote_size = 10000"
    venue = simulate(settings, expirations=MONTHS, strikes="40, 45, 50, 55, 60")
    venue.advance(5000)
    orders = [each["series"] for each in venue.api("GET", "/api/orders?limit=5000")]
    by_month, by_strike = Counter(s[3:9] for s in orders), Counter(int(s[-8:-3]) for s in orders)
    assert by_month["260220"] > 2 * by_month["260618"] > 4 * by_month["300118"] > 0
    assert by_strike[50] > len(orders) / 2 > 5 * (by_strike[40] + by_strike[60]) > 0


def test_spreads_trade_and_their_strategies_are_released(simulate):
    venue = simulate("orders_per_second = 0\nspreads_per_minute = 60\nrequote_ms = 5000")
    venue.advance(100_000)
    orders = venue.api("GET", "/api/orders?limit=5000")
    assert 80 < len(orders) < 120
    assert {len(each["legs"]) for each in orders} == {2}
    assert {each["status"] for each in orders} >= {"filled", "cancelled"}
    resting = {each["series"] for each in orders if each["leaves"]}
    assert len(venue.api("GET", "/api/strategies")) == len(resting) <= 4
    assert sum(each["leaves"] > 0 for each in orders) < 20


def test_qccs_are_crossed_with_a_stock_leg_and_never_refused(simulate):
    venue = simulate(QUIET + "qccs_per_minute = 120")
    venue.advance(20_000)
    crosses = venue.api("GET", "/api/qcc")
    assert 25 < len(crosses) < 55
    assert {each["quantity"] for each in crosses} == {1000, 2000, 3000}
    assert all(each["stock_quantity"] == str(50 * each["quantity"]) for each in crosses)
    assert CALL in {each["series"] for each in crosses}
    ask = home(book(venue))[1]
    order(venue, "buy", 1, str(ask - Decimal("0.10")))
    order(venue, "sell", 1, str(ask))
    venue.advance(20_000)
    later = {each["series"] for each in venue.api("GET", "/api/qcc")[len(crosses) :]}
    assert later == {"XYZ300118P00050000"}  # customers are in the way in the call
    assert "warning" not in venue.log()


def test_each_sweep_trips_the_maker_at_the_best_offer(simulate):
    venue = simulate("orders_per_second = 0\nmakers = 1\ntrips_per_minute = 6")
    venue.advance(200_000)
    assert 12 < len(venue.api("GET", "/api/trips")) < 28
    assert "warning" not in venue.log()


@pytest.mark.parametrize("takes", [True, False])
def test_an_away_venue_takes_a_resting_order_that_it_would_cross(simulate, takes):
    settings = f"orders_per_second = 0\nmakers = 0\njumps_stay = true\naway_takes = {takes}"
    venue = simulate(settings.lower())
    price = book(venue)["nbbo"]["bid"]
    order(venue, "buy", 500, price, display_quantity=10)
    venue.api("PUT", "/api/underlyings/XYZ", bid="39.99", ask="40.01")
    venue.advance(0)
    nbbo = book(venue)["nbbo"]
    assert (Decimal(nbbo["bid"]) < Decimal(nbbo["ask"])) == takes
    taken = [
        each for each in trades(venue) if (each["seller"], each["price"]) == ("SIM-AWAY1", price)
    ]
    assert sum(each["quantity"] for each in taken) == 500 * takes


@pytest.mark.parametrize(("stays", "level"), [("true", 60), ("false", 50)])
def test_a_jump_of_the_underlying_stays_until_a_reset(simulate, stays, level):
    venue = simulate(f"orders_per_second = 0\nrequote_ms = 5000\njumps_stay = {stays}")
    before = home(book(venue))
    venue.api("PUT", "/api/underlyings/XYZ", bid="59.90", ask="60.10")
    venue.advance(0)
    assert (home(book(venue))[0] > before[1] + 5) == (level == 60)
    venue.advance(600_000)
    assert abs(spot(venue) - level) < 3
    assert makers_trades_with_each_other(venue) == []
    venue.api("POST", "/api/reset", keep_sessions=True)
    assert (spot(venue), home(book(venue))) == (50, before)


@pytest.mark.parametrize("price", ["0.01", "99999.99"])
def test_the_simulation_outlives_a_jump_to_either_end(simulate, price):
    lively = "smile = 0.5\nterm_structure = 0.5\nzero_bids = true\nmoves_when_hit = true\n"
    flow = "away_takes = true\nspreads_per_minute = 60\nqccs_per_minute = 60\ndepth_levels = 2\n"
    venue = simulate(lively + flow + "jumps_stay = true\norders_per_second = 10")
    venue.api("PUT", "/api/underlyings/XYZ", bid=price, ask=price)
    venue.advance(10_000)
    assert all(each["asks"] for each in chain(venue))
    assert makers_trades_with_each_other(venue) == []


def test_a_jump_outlives_a_kill(simulate, tmp_path):
    venue = simulate(QUIET + "jumps_stay = true", flags=["--data", tmp_path / "data"])
    venue.api("PUT", "/api/underlyings/XYZ", bid="59.90", ask="60.10")
    venue.stop(signal.SIGKILL)
    assert spot(simulate(QUIET + "jumps_stay = true", flags=["--data", tmp_path / "data"])) == 60


def test_new_monthlies_are_listed_and_quoted_as_old_ones_expire(simulate):
    settings = "orders_per_second = 0\nrequote_ms = 3600000\nlists_expirations = true"
    venue = simulate(settings, expirations="2026-01-16, 2026-02-20, 2026-03-20", strikes="50, 55")
    venue.api("POST", "/api/classes/XYZ/series", series=["XYZ260417C00050000"])

    def quoted():
        return Counter(each["expiration"] for each in chain(venue) if each["asks"])

    venue.advance(11 * 86_400_000)
    assert quoted() == {"2026-01-16": 4, "2026-02-20": 4, "2026-03-20": 4, "2026-04-17": 1}
    venue.advance(86_400_000)
    assert quoted() == {"2026-02-20": 4, "2026-03-20": 4, "2026-04-17": 4}
