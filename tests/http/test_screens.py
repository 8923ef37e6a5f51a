"""What a trader's screen asks for: a chain's figures, past quotes, order times and cancel all."""

from datetime import datetime
from itertools import pairwise

import pytest

from strikeline import Venue
from strikeline_server.reporting.quote_history import MAX_SAMPLES, MAX_SERIES
from tests.http.api import CALL, OTHER, PUT, START, pick
from tests.http.test_feed import subscribe

MONTHS = """
[venue]
open_access = true
clock_start = 2029-01-18T21:00:00Z

[[class]]
root = "XYZ"
expirations = [2029-01-19, 2030-01-18]
strikes = [50]
"""
LEGS = [{"series": CALL, "side": "buy"}, {"series": PUT, "side": "buy"}]


def figures(api, query=""):
    rows = api.api("GET", f"/api/classes/XYZ/chain{query}")
    return {row["series"]: pick(row, "implied_volatility", "delta") for row in rows}


def history(api, series=CALL):
    rows = api.api("GET", f"/api/books/{series}/history")
    return [(row["time"][11:23], row["bid"], row["national_ask"]) for row in rows]


def open_ids(api):
    return sorted(order["cl_ord_id"] for order in api.get("/api/orders?status=open"))


def test_the_chain_has_the_textbooks_volatility_and_delta(venue_pool):
    """A year out and at the money, 4.00 is 8% of the spot: N(v / 2) = 0.54, so v is 0.2009."""
    venue = venue_pool.fresh(MONTHS)
    venue.api("PUT", "/api/underlyings/XYZ", bid="49.99", ask="50.01")
    for series in (CALL, PUT):
        venue.api("PUT", f"/api/away/A/{series}", bid="3.90", bid_size=1, ask="4.10", ask_size=1)
    assert figures(venue, "?expiration=2030-01-18") == {PUT: (0.2009, -0.46), CALL: (0.2009, 0.54)}


def test_the_chain_is_the_first_that_has_not_expired(venue_pool):
    with Venue(venue_pool.fresh(MONTHS).url) as venue:
        assert {(str(row.expiration), row.days) for row in venue.chain("XYZ")} == {
            ("2029-01-19", 1)
        }
        venue.advance(2 * 86_400_000)
        assert {row.days for row in venue.chain("XYZ")} == {363}


def test_a_figure_that_the_prices_do_not_give_is_null(api):
    api.quote("MM1", "9.90", "10.10")
    assert figures(api) == {PUT: (None, None), CALL: (None, None)}
    api.api("PUT", "/api/underlyings/XYZ", bid="59.99", ask="60.01")
    assert figures(api) == {PUT: (None, None), CALL: (None, 1)}
    api.quote("MM1", "70.00", "71.00")
    assert figures(api)[CALL] == (None, None)


def test_only_a_cheap_option_with_no_bid_has_figures(api):
    api.api("PUT", "/api/underlyings/XYZ", bid="59.99", ask="60.01")
    api.quote("MM1", "0.05", "0.15", series=PUT)
    at_the_same_middle = figures(api)[PUT]
    api.api("POST", "/api/quotes/MM1", series=PUT, ask="0.20", ask_size=1)
    assert figures(api)[PUT] == at_the_same_middle != (None, None)
    api.api("POST", "/api/quotes/MM1", series=PUT, ask="5.00", ask_size=1)
    assert figures(api)[PUT] == (None, None)


def test_an_unlisted_expiration_names_the_nearest(api):
    status, answer = api.request("GET", "/api/classes/XYZ/chain?expiration=2030-01-19")
    assert (status, answer["message"][-25:]) == (404, "the nearest is 2030-01-18")
    assert api.refused("GET", "/api/classes/NONE/chain")[0] == 404
    assert api.refused("GET", "/api/books/XYZ300118C00051000/history")[0] == 404


def test_history_has_the_prices_that_stood_as_each_second_ended(api):
    api.quote("MM1", "1.00", "1.20")
    api.advance(1000)
    api.quote("MM1", "0.50", "1.20")
    api.advance(400)
    api.away("0.90", "1.15")
    api.quote("MM1", "1.05", "1.20")
    api.advance(3_600_000)
    api.advance(1000)
    assert history(api) == [("15:00:00.000", "1.00", "1.20"), ("15:00:01.400", "1.05", "1.15")]
    api.api("POST", "/api/reset", keep_sessions=True)
    assert history(api) == []


def test_history_keeps_only_the_latest_changes(api):
    for second in range(MAX_SAMPLES + 1):
        api.quote("MM1", "1.00" if second % 2 else "1.05", "1.20")
        api.advance(1000)
    kept = history(api)
    assert (len(kept), kept[0][0]) == (MAX_SAMPLES, "15:00:01.000")


def test_one_long_advance_of_a_simulation_leaves_its_course(venue_pool):
    with Venue(venue_pool.fresh(f"{MONTHS}underlying = 50\n[simulation]").url) as venue:
        venue.advance(120_000)
        times = [each.time for each in venue.quote_history(CALL)]
    assert len(times) > 2
    assert all(earlier < later for earlier, later in pairwise(times))


def test_a_large_venue_keeps_history_for_the_series_that_expire_first(venue_pool):
    strikes = list(range(1, MAX_SERIES // 2 + 1))
    venue = venue_pool.fresh(MONTHS.replace("[50]", str(strikes)))
    for series in (CALL, "XYZ290119C00050000"):
        venue.api("PUT", f"/api/away/A/{series}", ask="1.20", ask_size=1)
    venue.advance(1000)
    assert (len(history(venue, "XYZ290119C00050000")), history(venue)) == (1, [])
    venue.advance(2 * 86_400_000)
    venue.api("PUT", f"/api/away/A/{CALL}", ask="1.30", ask_size=1)
    venue.advance(1000)
    assert history(venue)[-1][2] == "1.30"


def test_a_listed_order_has_the_time_that_it_came_in(api):
    api.order("C", "buy", 1, "1.00", cl_ord_id="A")
    api.advance(1500)
    api.api("POST", "/api/orders/C", legs=LEGS, side="buy", quantity=1, price="2.00")
    api.advance(1000)
    api.api("PUT", "/api/orders/C/A", price="1.05")
    for query in ("", "?status=open"):
        times = [order["time"] for order in api.get(f"/api/orders{query}")]
        assert times == ["2026-01-05T15:00:01.500Z", START]
    with Venue(api.url) as venue:
        assert venue.orders()[-1].time == datetime.fromisoformat(START)


def test_cancel_all_takes_a_series_a_strategy_a_class_or_everything(api):
    for name, series in (("call", CALL), ("put", PUT), ("other", OTHER)):
        api.order("C", "buy", 1, "1.00", series=series, cl_ord_id=name)
    api.order("D", "buy", 1, "1.00", cl_ord_id="theirs")
    spread = api.api("POST", "/api/orders/C", legs=LEGS, side="buy", quantity=1, price="1.00")
    with Venue(api.url) as venue:
        for symbol, left in (
            (CALL, ["HTTP-5", "other", "put", "theirs"]),
            (spread["order"]["series"], ["other", "put", "theirs"]),
            ("XYZ", ["other", "theirs"]),
            (None, ["theirs"]),
        ):
            assert (venue.cancel_orders("C", symbol), open_ids(api)) == (1, left)
        assert venue.cancel_orders("C") == 0
    assert api.refused("DELETE", "/api/orders/D?symbol=NONE")[0] == 404
    assert api.refused("DELETE", "/api/orders/COPY") == (403, "NOT_AUTHORIZED")


@pytest.mark.parametrize("dialect", ["fix44", "fix42", "nasdaq"])
def test_cancel_all_is_reported_to_the_owners_session(api, dialect):
    wire = api.logon("C", dialect=dialect)
    api.order("C", "buy", 1, "1.00", cl_ord_id="A")
    wire.drain()
    api.api("DELETE", "/api/orders/C")
    told = [message.show(35, 150) for message in wire.drain()]
    assert told == ["35=r"] * (dialect == "fix44") + ["35=8|150=4"]


async def test_away_quotes_come_with_the_quote_only_when_asked_for(api):
    api.away("1.00", "1.20")
    async with subscribe(api, "away=true") as asked, subscribe(api) as plain:
        await asked.read()
        await plain.read()
        assert list(asked.books[CALL]["away"]) == ["CBOE"]
        assert "away" not in plain.books[CALL]

        # This one is behind the ABBO, so nothing else in the message changes.
        api.api("PUT", f"/api/away/BOX/{CALL}", ask="1.50", ask_size=3)
        away = (await asked.read())["away"]
        assert away["BOX"] == {"bid": None, "bid_size": 0, "ask": "1.50", "ask_size": 3}
