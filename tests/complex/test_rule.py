"""Who trades with whom, and when. Each spread here is sent over HTTP."""

import pytest

from tests.complex.market import (
    JUNE,
    SERIES,
    SETTINGS,
    A,
    B,
    legs,
    quote_both,
    spread,
    state,
    story,
    trades,
)
from tests.operator.market import order, quote, refusal


def away(venue, series, bid, ask):
    venue.api("PUT", f"/api/away/BOX/{series}", bid=bid, bid_size=50, ask=ask, ask_size=50)


def test_at_one_price_customers_in_the_legs_go_first_then_spreads_then_the_rest(venue):
    quote_both(venue)
    order(venue, "CUST2", "sell", 2, "2.10", A)
    spread(venue, "FIRM", "sell", 3, "1.10", "+A -B")
    spread(venue, "CUST1", "buy", 7, "1.10", "+A -B")
    assert trades(venue) == [
        "CUST1 buys 2 A at 2.10 from CUST2",
        "MM1 buys 2 B at 1.00 from CUST1",
        "CUST1 buys 3 A at 2.10 from FIRM",
        "FIRM buys 3 B at 1.00 from CUST1",
        "CUST1 buys 2 A at 2.10 from MM1",
        "MM1 buys 2 B at 1.00 from CUST1",
    ]


def test_the_strategys_book_serves_customers_first_and_then_pro_rata(venue):
    quote_both(venue)
    sizes = {"FIRM": 10, "FIRM2": 30, "CUST2": 2}
    resting = [spread(venue, owner, "sell", size, "1.05", "+A -B") for owner, size in sizes.items()]
    spread(venue, "CUST1", "buy", 10, None, "+A -B")
    assert [state(venue, each)[1] for each in resting] == [2, 6, 2]


@pytest.mark.parametrize(
    ("text", "may_leg"),
    [
        ("+A +B", False),
        ("+A +P +B", False),
        ("+A -B +C -D +E", False),
        ("+A +P", True),
        ("+A -B +C -D", True),
    ],
)
def test_some_shapes_trade_only_with_each_other(venue, text, may_leg):
    for series in "ABCDEP":
        quote(venue, "MM1", "1.00", "1.10", series=SERIES[series])
    assert spread(venue, "CUST1", "buy", 1, "4.00", text)["filled"] == may_leg
    if not may_leg:
        assert spread(venue, "FIRM", "sell", 1, None, text)["filled"] == 1


def test_spreads_do_not_cross_at_a_customers_derived_price_but_a_cent_inside(venue):
    quote_both(venue)
    order(venue, "CUST2", "sell", 2, "2.10", A)
    resting = spread(venue, "FIRM", "buy", 1, "3.15", "+A +B")
    assert spread(venue, "FIRM2", "sell", 1, "3.15", "+A +B", time_in_force="ioc")["filled"] == 0
    assert spread(venue, "FIRM2", "sell", 1, "3.00", "+A +B")["average_price"] == "3.14"
    assert state(venue, resting) == ("filled", 1, 0)


def test_crossed_spreads_trade_once_the_legs_make_room(venue):
    quote_both(venue)
    first = spread(venue, "FIRM", "buy", 1, "3.20", "+A +B")
    spread(venue, "FIRM2", "sell", 1, "3.20", "+A +B")
    assert trades(venue) == []
    quote(venue, "MM1", "2.00", "2.20", series=A)
    assert state(venue, first) == ("filled", 1, 0)


def test_no_leg_trades_over_ten_cents_through_its_away_market(venue):
    quote_both(venue)
    away(venue, A, "1.90", "1.95")
    resting = spread(venue, "CUST1", "buy", 1, "1.10", "+A -B", cl_ord_id="V")
    assert "over 0.10 through its away market" in story(venue, "CUST1", "V")[-1]
    away(venue, A, "1.90", "2.00")
    assert state(venue, resting) == ("filled", 1, 0)


def test_nothing_legs_into_a_side_with_an_exposed_order_until_it_ends(venue):
    quote_both(venue)
    away(venue, A, "2.05", "2.15")
    assert order(venue, "CUST2", "sell", 1, "2.05", A)["exposed"]
    resting = spread(venue, "CUST1", "buy", 1, "1.10", "+A -B")
    assert resting["filled"] == 0
    venue.advance(1000)
    assert state(venue, resting) == ("filled", 1, 0)


@pytest.mark.parametrize(
    ("away_offer", "leg_price"), [("2.00", "2.00"), ("2.10", "2.10"), ("2.25", "2.15")]
)
def test_spreads_never_cross_through_an_exposed_order_as_the_away_price_moves(
    venue, away_offer, leg_price
):
    quote_both(venue)
    quote(venue, "MM1", "2.00", "2.20", series=A)
    away(venue, A, "1.90", "2.05")
    assert order(venue, "CUST2", "buy", 1, "2.15", A)["exposed"]
    away(venue, A, "1.90", away_offer)
    spread(venue, "FIRM", "sell", 1, "0.90", "+A -B")
    spread(venue, "FIRM2", "buy", 1, "1.15", "+A -B")
    # At the derived bid itself they would go ahead of it, so B is a cent under its offer.
    assert trades(venue) == [
        f"FIRM2 buys 1 A at {leg_price} from FIRM",
        "FIRM buys 1 B at 1.04 from FIRM2",
    ]


def test_hidden_size_legs_in_the_same_step_as_what_is_shown(venue):
    order(venue, "FIRM", "sell", 500_000, "2.10", A, display_quantity=1)
    order(venue, "FIRM", "buy", 1_000_000, "1.00", B, display_quantity=1)
    spread(venue, "CUST1", "buy", 500_000, "0.10", "+A -2B", time_in_force="fok")
    assert [row["quantity"] for row in venue.api("GET", "/api/spreads")] == [500_000]


def test_a_customers_hidden_size_goes_before_the_strategys_book_in_one_step(venue):
    quote_both(venue)
    order(venue, "FIRM", "buy", 1_000, "1.00", B)
    order(venue, "CUST2", "sell", 100, "2.10", A, display_quantity=1)
    order(venue, "FIRM", "sell", 50, "2.10", A, display_quantity=5)
    spread(venue, "FIRM2", "sell", 3, "1.10", "+A -B")
    spread(venue, "CUST1", "buy", 120, "1.10", "+A -B")
    steps = [row for row in venue.api("GET", "/api/spreads") if row["participant"] == "CUST1"]
    assert [(row["quantity"], row["contra"]) for row in steps] == [
        (115, None),
        (3, "FIRM2"),
        (2, None),
    ]


def test_a_monitor_trips_after_a_step_and_for_an_fok_after_its_last(venue):
    for time_in_force, filled in (("ioc", 10), ("fok", 15)):
        venue.api("POST", "/api/reset")
        venue.api("PUT", "/api/risk/MM1/XYZ", volume=5)
        quote(venue, "MM1", "2.00", "2.10", series=A)
        quote(venue, "MM1", "1.00", "1.05", 20, series=B)
        order(venue, "FIRM", "sell", 5, "2.15", A)
        sent = spread(venue, "CUST1", "buy", 15, "1.15", "+A -B", time_in_force=time_in_force)
        assert (sent["filled"], len(venue.api("GET", "/api/trips"))) == (filled, 1)


def test_an_fok_that_cannot_fill_trades_nothing_and_a_market_order_never_rests(venue):
    quote_both(venue)
    assert spread(venue, "CUST1", "buy", 11, "1.10", "+A -B", time_in_force="fok")["filled"] == 0
    assert state(venue, spread(venue, "CUST1", "buy", 11, None, "+A -B")) == ("cancelled", 10, 0)


def test_legs_decrement_quotes_and_move_positions_and_volume(venue):
    quote_both(venue)
    spread(venue, "CUST1", "buy", 2, "0.10", "+A -2B")
    quotes, held = venue.api("GET", "/api/quotes/MM1"), venue.api("GET", "/api/positions")
    assert [(each["bid_size"], each["ask_size"]) for each in quotes] == [(10, 8), (6, 10)]
    assert [each["quantity"] for each in held] == [2, -4, -2, 4]
    assert venue.api("GET", f"/api/books/{B}")["volume"] == 4


def test_a_guarded_participant_cancels_its_own_interest_in_a_leg(venue):
    quote_both(venue)
    own = order(venue, "GUARDED", "sell", 5, "2.05", A)
    assert spread(venue, "GUARDED", "buy", 1, "1.10", "+A -B")["average_price"] == "1.10"
    assert state(venue, own) == ("cancelled", 0, 0)


def test_orders_collect_in_a_halt_and_come_in_oldest_first(venue):
    quote_both(venue)
    venue.api("POST", "/api/classes/XYZ/halt")
    first = spread(venue, "FIRM", "buy", 10, "1.10", "+A -B", cl_ord_id="V")
    second = spread(venue, "CUST1", "buy", 10, "1.20", "+A -B")
    terms = {"legs": legs("+A -B"), "side": "buy", "quantity": 1, "time_in_force": "ioc"}
    assert refusal(venue, "POST", "/api/orders/CUST1", **terms) == (422, "SERIES_NOT_OPEN")
    assert "waits for every leg to be open" in story(venue, "FIRM", "V")[-1]
    venue.api("POST", "/api/classes/XYZ/open")
    assert (state(venue, first), state(venue, second)) == (("filled", 10, 0), ("new", 0, 10))


def test_a_close_ends_a_day_order_and_the_first_expiration_ends_any(start_venue):
    venue = start_venue(
        "--clock", "manual", "--clock-start", "2030-01-17T15:00:00Z", settings=SETTINGS
    )
    day = spread(venue, "CUST1", "buy", 1, "1", "+J -A")
    lasting = spread(venue, "CUST1", "buy", 1, "1", "+J -A", time_in_force="gtc")
    venue.api("POST", "/api/classes/XYZ/close")
    assert (state(venue, day)[0], state(venue, lasting)[0]) == ("expired", "new")
    venue.advance(2 * 86_400_000)
    assert state(venue, lasting)[0] == "expired"
    assert venue.api("GET", f"/api/strategies?symbol={JUNE}") == []


def test_a_lower_size_keeps_its_place_and_a_new_price_does_not(venue):
    first, second = (
        spread(venue, owner, "buy", 5, "1.00", "+A -B") for owner in ("CUST1", "CUST2")
    )
    venue.api("PUT", f"/api/orders/CUST1/{first['cl_ord_id']}", quantity=4)
    spread(venue, "FIRM", "sell", 1, "1.00", "+A -B")
    for price in ("0.99", "1.00"):
        venue.api("PUT", f"/api/orders/CUST1/{first['cl_ord_id']}", price=price)
    spread(venue, "FIRM", "sell", 2, "1.00", "+A -B")
    assert (state(venue, first)[1], state(venue, second)[1]) == (1, 2)


@pytest.mark.parametrize(
    ("price", "status"), [("-0.01", 422), ("0", 200), ("5", 200), ("5.01", 422)]
)
def test_price_protection_holds_a_vertical_to_what_it_can_be_worth(venue, price, status):
    vertical = [
        {"series": f"ABC300118C000{k}000", "side": s} for k, s in ((50, "buy"), (55, "sell"))
    ]
    body = {"legs": vertical, "side": "buy", "quantity": 1, "price": price}
    assert venue.request("POST", "/api/orders/CUST1", body)[0] == status


@pytest.mark.parametrize("end", ["close", "stop"], ids=["killed", "from a snapshot"])
def test_a_restart_loses_no_order_place_or_fill(start_venue, tmp_path, end):
    flags = ("--data", tmp_path / "data", "--clock", "manual")
    venue = start_venue(*flags, settings=SETTINGS)
    first = spread(venue, "CUST1", "buy", 5, "-1.00", "-A +B")
    second = spread(venue, "CUST2", "sell", 5, "1.00", "+A -B")
    spread(venue, "FIRM", "buy", 2, "1.00", "+A -B")
    paths = ("/api/strategies", "/api/spreads", "/api/positions")
    before = [venue.api("GET", path) for path in paths]
    getattr(venue, end)()

    venue = start_venue(*flags, settings=SETTINGS)
    assert [venue.api("GET", path) for path in paths] == before
    assert (state(venue, first), state(venue, second)) == (
        ("partially-filled", 2, 3),
        ("new", 0, 5),
    )
    spread(venue, "FIRM", "buy", 4, "1.00", "+A -B")
    venue.api("POST", "/api/trades/1/bust")
    assert (state(venue, first), state(venue, second)[1]) == (("cancelled", 3, 0), 1)


def test_a_step_cannot_be_busted_once_a_leg_has_left_the_settings(start_venue, tmp_path):
    flags = ("--data", tmp_path / "data", "--clock", "manual")
    venue = start_venue(*flags, settings=SETTINGS)
    for side in ("buy", "sell"):
        spread(venue, "CUST1", side, 1, "1.00", "+A -E")
    venue.close()

    venue = start_venue(*flags, settings=SETTINGS.replace("65, 70]", "65]"))
    assert refusal(venue, "POST", "/api/trades/1/bust") == (404, "UNKNOWN_SERIES")


def test_a_strategy_is_known_by_its_id_after_a_restart_only_if_its_legs_are_listed(
    start_venue, tmp_path
):
    flags = ("--data", tmp_path / "data", "--clock", "manual")
    venue = start_venue(*flags, settings=SETTINGS)
    gone, kept = (
        spread(venue, "CUST1", "buy", 1, None, text)["series"] for text in ("+A -B", "+B -C")
    )
    venue.close()

    venue = start_venue(*flags, settings=SETTINGS.replace("[50, 55, 60", "[55, 60"))
    quote(venue, "MM1", "1.00", "1.05", series=B)
    quote(venue, "MM1", "0.50", "0.60", series=SERIES["C"])
    assert refusal(venue, "GET", f"/api/strategies/{gone}") == (404, "UNKNOWN_SERIES")
    assert venue.api("GET", f"/api/strategies/{kept}")["derived"]["bid"] == "0.40"
