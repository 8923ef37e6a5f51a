import pytest

from strikeline_engine.commands import AwayQuote, SetAway
from strikeline_engine.rules.away import MAX_VENUES
from tests.engine.harness import Venue


@pytest.fixture
def venue():
    """Home offers 5 at the away offer of 1.20, and 5 behind it."""
    venue = Venue()
    venue.away("1.00 x 1.20 (100)")
    venue.order("F3", "sell 5 at 1.20")
    venue.order("F4", "sell 5 at 1.25")
    return venue


def test_the_nbbo_adds_up_all_who_are_at_the_best_price(venue):
    venue.away("1.05 (7) x 1.20 (10)", "OTHER")
    bids, asks = venue.book().bids, venue.book().asks
    assert (bids.national_price(), bids.national_size()) == (10_500, 7)
    assert (asks.national_price(), asks.national_size()) == (12_000, 115)
    venue.away("- x -", "OTHER")
    assert (bids.national_price(), asks.national_size()) == (10_000, 105)


@pytest.mark.parametrize(
    ("owner", "terms", "code"),
    [
        ("F1", "1.20", "LOCKS_AWAY"),
        ("F1", "1.25", "CROSSES_AWAY"),
        ("F1", "market", "CROSSES_AWAY"),
        ("C1", "1.25 ioc", "IOC_UNFILLED"),
    ],
)
def test_an_order_trades_at_the_abbo_and_never_through_it(venue, owner, terms, code):
    assert venue.order(owner, f"buy 10 at {terms}") == [
        f"{owner} accepted",
        f"{owner} buys 5 at 1.20 from F3",
        f"{owner} cancelled: {code}",
    ]


def test_a_sell_is_protected_likewise(venue):
    venue.order("F2", "buy 5 at 0.95")
    assert venue.order("F1", "sell 5 at 0.95") == ["F1 accepted", "F1 cancelled: CROSSES_AWAY"]
    assert venue.order("F1", "sell 5 at 1.05") == ["F1.2 accepted"]


def test_an_fok_counts_only_what_is_within_the_abbo(venue):
    assert venue.order("C1", "buy 6 at 1.25 fok") == ["C1 accepted", "C1 cancelled: FOK_UNFILLED"]
    assert venue.order("C2", "buy 5 at 1.25 fok") == ["C2 accepted", "C2 buys 5 at 1.20 from F3"]


def test_an_iso_ignores_the_abbo_and_is_ioc(venue):
    assert venue.order("C1", "buy 11 at 1.25 iso") == [
        "C1 accepted",
        "C1 buys 5 at 1.20 from F3",
        "C1 buys 5 at 1.25 from F4",
        "C1 cancelled: IOC_UNFILLED",
    ]


def test_a_crossed_abbo_protects_nothing(venue):
    venue.away("1.25 x 1.40 (10)", "OTHER")
    assert venue.order("C1", "buy 11 at 1.25") == [
        "C1 accepted",
        "C1 buys 5 at 1.20 from F3",
        "C1 buys 5 at 1.25 from F4",
    ]
    assert venue.top() == "1.25 (1) x -"


def test_a_locked_abbo_still_protects(venue):
    venue.away("1.20 x 1.40 (10)", "OTHER")
    assert venue.order("F1", "buy 10 at 1.25") == [
        "F1 accepted",
        "F1 buys 5 at 1.20 from F3",
        "F1 cancelled: CROSSES_AWAY",
    ]


def test_a_resting_order_stays_when_an_away_market_moves_through_it(venue):
    assert venue.away("1.30 x 1.50 (10)") == []
    assert venue.order("C1", "buy 5 at 1.20") == ["C1 accepted", "C1 buys 5 at 1.20 from F3"]


def test_routing_goes_by_price_then_time_and_takes_the_size_off():
    venue = Venue()
    venue.away("- x 1.25 (10)", "THIRD")
    venue.away("- x 1.20 (3)", "FIRST")
    venue.away("1.00 x 1.20 (4)", "SECOND")
    venue.order("C1", "buy 9 at 1.25")
    assert venue.wait(1_000) == [
        "exposure 1 ends: timer",
        "C1 buys 3 at 1.20 from FIRST (routed)",
        "C1 buys 4 at 1.20 from SECOND (routed)",
        "C1 buys 2 at 1.25 from THIRD (routed)",
    ]
    book = venue.book()
    left = {name: (quote.bid_size, quote.ask_size) for name, quote in book.away.items()}
    assert (left, book.volume) == ({"THIRD": (0, 8), "SECOND": (4, 0)}, 0)


@pytest.mark.parametrize(
    ("bad", "code"),
    [
        (AwayQuote("two words", 10_000, 1, 0, 0), "INVALID_VENUE"),
        (AwayQuote("B", 10_100, 1, 0, 0), "INVALID_INCREMENT"),
        (AwayQuote("B", 0, 0, 12_000, -1), "INVALID_QUANTITY"),
    ],
)
def test_one_bad_away_quote_refuses_them_all(bad, code):
    venue = Venue()
    good = AwayQuote("A", 10_000, 1, 12_000, 1)
    assert venue.send(SetAway(venue.series(), [good, bad])) == [f"refused: {code}"]
    assert venue.book().away == {}


def test_the_number_of_venues_is_limited():
    venue = Venue()
    assert not any(venue.away("1.00 x 1.20 (1)", f"V{number}") for number in range(MAX_VENUES))
    assert venue.away("1.00 x 1.20 (1)", "MORE") == ["refused: LIMIT_EXCEEDED"]
    assert venue.away("1.00 x 1.20 (2)", "V0") == []
