"""Protection of the away markets' quotes, and routing to them."""

import pytest

from strikeline_engine.rules.away import MAX_VENUES
from tests.rules.settings import CALL


def around_the_away_offer(market):
    """Home offers 5 at the away offer of 1.20, and 5 behind it."""
    market.away("1.00 x 1.20 (100)")
    market.order("F3", "sell 5 at 1.20")
    market.order("F4", "sell 5 at 1.25")


def test_an_away_quote_replaces_that_venues_last(market):
    assert market.away_quotes({"CBOE": "1.00 x 1.20 (10)", "ISE": "- x 1.20 (5)"}) == []
    assert market.abbo() == "1.00 (10) x 1.20 (15)"
    assert market.away("- x 1.25 (7)", "CBOE") == []
    assert market.abbo() == "- x 1.20 (5)"
    assert market.away("- x 1.20 (0)", "ISE") == []
    assert market.abbo() == "- x 1.25 (7)"
    market.check_fix("AWAY")


def test_an_away_quote_outlives_its_senders_session(market):
    market.away("1.00 x 1.20 (10)", "CBOE")
    market.disconnect("AWAY")
    assert market.abbo() == "1.00 (10) x 1.20 (10)"


def test_http_sets_the_same_quote_as_fix_by_the_same_rules(fix_market):
    def put(**quote):
        return fix_market.driver.request("PUT", f"away/CBOE/{CALL}", quote)

    assert put(bid="0.90", bid_size=3, ask="1.10", ask_size=3) == []
    fix_market.away("1.00 x 1.20 (10)", "CBOE")
    assert put(bid="1.01", bid_size=10) == ["refused: INVALID_INCREMENT"]
    assert fix_market.abbo() == "1.00 (10) x 1.20 (10)"
    assert put() == []
    assert fix_market.abbo() == "- x -"


@pytest.mark.parametrize(
    ("venue", "quote", "code"),
    [
        ("two words", "1.00 (1) x -", "INVALID_VENUE"),
        ("B", "1.01 (1) x -", "INVALID_INCREMENT"),
        ("B", "- x 1.20 (-1)", "INVALID_QUANTITY"),
    ],
)
def test_one_bad_away_quote_refuses_them_all(market, venue, quote, code):
    assert market.away_quotes({"A": "1.00 x 1.20 (1)", venue: quote}) == [f"refused: {code}"]
    assert (market.away_venues(), market.abbo()) == ({}, "- x -")
    market.check_fix("AWAY", "35=j|372=W")


def test_the_number_of_venues_is_limited(market):
    assert not any(market.away("1.00 x 1.20 (1)", f"V{number}") for number in range(MAX_VENUES))
    assert market.away("1.00 x 1.20 (1)", "MORE") == ["refused: LIMIT_EXCEEDED"]
    assert market.away("1.00 x 1.20 (2)", "V0") == []


def test_the_nbbo_adds_up_all_who_are_at_the_best_price(market):
    around_the_away_offer(market)
    market.away("1.05 (7) x 1.20 (10)", "OTHER")
    assert market.nbbo() == "1.05 (7) x 1.20 (115)"
    market.away("- x -", "OTHER")
    assert market.nbbo() == "1.00 (100) x 1.20 (105)"


def test_the_nbbo_is_the_better_of_home_and_away_side_by_side(market):
    market.quote("MM1", "1.05 x 1.30 (10)")
    market.away("1.00 x 1.20 (7)")
    assert market.nbbo() == "1.05 (10) x 1.20 (7)"


@pytest.mark.parametrize(
    ("owner", "order", "prices", "code"),
    [
        ("F1", "30 at 1.15", ["1.15"], None),
        ("F1", "30 at 1.20", ["1.15", "1.20"], "LOCKS_AWAY"),
        ("F1", "30 at 1.25", ["1.15", "1.20"], "CROSSES_AWAY"),
        ("F1", "30 at market", ["1.15", "1.20"], "CROSSES_AWAY"),
        ("C1", "30 at 1.25 ioc", ["1.15", "1.20"], "IOC_UNFILLED"),
        ("C1", "21 at 1.25 fok", [], "FOK_UNFILLED"),
        ("C1", "20 at 1.25 fok", ["1.15", "1.20"], None),
        ("C1", "35 at 1.25 iso", ["1.15", "1.20", "1.25"], "IOC_UNFILLED"),
        ("F1", "35 at 1.30 iso", ["1.15", "1.20", "1.25"], "IOC_UNFILLED"),
    ],
)
def test_only_an_iso_trades_through_the_abbo(market, owner, order, prices, code):
    for price in ("1.15", "1.20", "1.25"):
        market.order("F2", f"sell 10 at {price}", name=f"offer-{price}")
    market.away("1.00 x 1.20 (100)")
    assert market.order(owner, f"buy {order}") == [
        f"{owner} accepted",
        *(f"{owner} buys 10 at {price} from offer-{price}" for price in prices),
        *([f"{owner} cancelled: {code}"] if code else []),
    ]
    assert (market.exposures(), market.abbo()) == ([], "1.00 (100) x 1.20 (100)")


@pytest.mark.parametrize(("price", "code"), [("1.00", "LOCKS_AWAY"), ("0.95", "CROSSES_AWAY")])
def test_a_sell_is_protected_likewise(market, price, code):
    around_the_away_offer(market)
    market.order("F2", "buy 5 at 0.95")
    assert market.order("F1", f"sell 5 at {price}") == ["F1 accepted", f"F1 cancelled: {code}"]
    market.check_fix("F1", "150=0", "150=4|39=4|151=0")
    assert market.order("F1", "sell 5 at 1.05") == ["F1.2 accepted"]


def test_a_crossed_abbo_protects_nothing(market):
    around_the_away_offer(market)
    market.away("1.25 x 1.40 (10)", "OTHER")
    assert market.order("C1", "buy 11 at 1.25") == [
        "C1 accepted",
        "C1 buys 5 at 1.20 from F3",
        "C1 buys 5 at 1.25 from F4",
    ]
    assert (market.exposures(), market.book()) == ([], "1.25 (1) x -")


def test_a_locked_abbo_still_protects(market):
    around_the_away_offer(market)
    market.away("1.20 x 1.40 (10)", "OTHER")
    assert market.order("F1", "buy 10 at 1.25") == [
        "F1 accepted",
        "F1 buys 5 at 1.20 from F3",
        "F1 cancelled: CROSSES_AWAY",
    ]


def test_a_resting_order_stays_when_an_away_market_moves_through_it(market):
    around_the_away_offer(market)
    assert market.away("1.30 x 1.50 (10)") == []
    assert market.order("C1", "buy 5 at 1.20") == ["C1 accepted", "C1 buys 5 at 1.20 from F3"]


def test_protection_is_for_the_incoming_order_only(market):
    market.order("C1", "buy 5 at 1.25")
    market.away("1.00 x 1.20 (100)")
    assert market.order("F1", "sell 5 at 1.25") == ["F1 accepted", "F1 sells 5 at 1.25 to C1"]


def test_routing_goes_by_price_then_time_and_takes_the_size_off(market):
    market.away("- x 1.25 (10)", "THIRD")
    market.away("- x 1.20 (3)", "FIRST")
    market.away("1.00 x 1.20 (4)", "SECOND")
    market.order("C1", "buy 9 at 1.25")
    assert market.wait(1_000) == [
        "exposure 1 ends: timer",
        "C1 buys 3 at 1.20 from FIRST (routed)",
        "C1 buys 4 at 1.20 from SECOND (routed)",
        "C1 buys 2 at 1.25 from THIRD (routed)",
    ]
    assert market.away_venues() == {"THIRD": "- x 1.25 (8)", "SECOND": "1.00 (4) x -"}
    assert market.last_sale() == (None, 0, 0)


def test_a_routed_fill_names_its_venue_and_does_not_print_at_home(market):
    market.quote("MM1", "1.00 x 1.25 (5)")
    market.away_quotes({"ISE": "- x 1.30 (100)", "CBOE": "- x 1.20 (10)"})
    market.order("C1", "buy 30 at 1.30")
    assert market.wait(1_000) == [
        "exposure 1 ends: timer",
        "C1 buys 10 at 1.20 from CBOE (routed)",
        "C1 buys 5 at 1.25 from MM1",
        "C1 buys 15 at 1.30 from ISE (routed)",
    ]
    assert market.abbo() == "- x 1.30 (85)"
    market.check_fix("C1", "851=3|30=CBOE", "851=2|30=", "851=3|30=ISE|39=2")
    market.check_feed("trade 1.25 (5)", "delete offer 1.25")


@pytest.mark.parametrize(
    ("price", "rest", "book"),
    [("1.00", [], "- x 1.00 (20)"), ("market", ["C1 cancelled: NO_LIQUIDITY"], "- x -")],
)
def test_what_routing_cannot_fill_rests_unless_at_market(market, price, rest, book):
    market.away("1.00 (10) x -")
    market.order("C1", f"sell 30 at {price}")
    routed = ["exposure 1 ends: timer", "C1 sells 10 at 1.00 to AWAY (routed)"]
    assert market.wait(1_000) == [*routed, *rest]
    assert (market.book(), market.abbo()) == (book, "- x -")


@pytest.mark.parametrize("side", ["buy", "sell"])
def test_a_sweep_needs_a_limit(market, side):
    market.quote("MM1", "1.00 x 1.20 (10)")
    assert market.order("F1", f"{side} 5 at market iso") == ["F1 rejected: INVALID_PRICE"]
    market.order("F2", f"{side} 5 at 1.10")
    lines = market.replace("F2", f"{side} 5 at market iso")
    assert lines == ["replace of F2 refused: INVALID_PRICE"]
