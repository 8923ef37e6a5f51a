import pytest

from strikeline_engine.commands import CancelQuotes, Quotes
from strikeline_engine.reasons import Code, Reason
from strikeline_engine.reference.rulebook import Participant
from strikeline_engine.terms import Role
from tests.engine.harness import CALL, CALL2, OTHER_CLASS, PUT, Venue


def test_a_bid_of_100_buys_100_and_never_199():
    venue = Venue()
    venue.quote("MM1", "1.00 x 1.20 (100)")
    venue.order("C1", "sell 99 at 1.00")
    assert venue.top() == "1.00 (1) x 1.20 (100)"
    assert venue.order("C2", "sell 100 at 1.00 ioc") == [
        "C2 accepted",
        "C2 sells 1 at 1.00 to MM1",
        "C2 cancelled: IOC_UNFILLED",
    ]
    assert venue.top() == "- x 1.20 (100)"


@pytest.mark.parametrize(
    ("quote", "top"),
    [
        ("1.00 x 1.20 (10)", "1.00 (10) x 1.20 (10)"),
        ("0.95 (3) x 1.25 (4)", "0.95 (3) x 1.25 (4)"),
        ("1.00 (0) x 1.20 (10)", "- x 1.20 (10)"),
        ("1.00 (10) x -", "1.00 (10) x -"),
        ("- x -", "- x -"),
        ("1.25 x 1.45 (10)", "1.25 (10) x 1.45 (10)"),  # through its own old offer
    ],
)
def test_a_new_quote_replaces_both_sides(quote, top):
    venue = Venue()
    venue.quote("MM1", "1.00 x 1.20 (10)")
    venue.order("C1", "sell 4 at 1.00")
    assert venue.quote("MM1", quote) == ["MM1 quoted"]
    assert venue.top() == top


@pytest.mark.parametrize(("size", "first"), [(5, "MM1"), (6, "MM1"), (7, "MM2")])
def test_a_side_keeps_its_time_up_to_its_decremented_size(size, first):
    venue = Venue()
    venue.quote("MM1", "1.00 (10) x -")
    venue.order("C1", "sell 4 at 1.00")
    venue.quote("MM2", "1.00 (10) x -")
    venue.quote("MM1", f"1.00 ({size}) x -")
    assert venue.order("C2", "sell 1 at 1.00") == ["C2 accepted", f"C2 sells 1 at 1.00 to {first}"]


def test_a_quote_trades_like_an_order():
    venue = Venue()
    venue.order("C1", "sell 4 at 1.05")
    venue.quote("MM2", "0.90 x 1.10 (3)")
    assert venue.quote("MM1", "1.10 x 1.30 (10)") == [
        "MM1 quoted",
        "MM1 buys 4 at 1.05 from C1",
        "MM1 buys 3 at 1.10 from MM2",
    ]
    assert venue.top() == "1.10 (3) x 1.30 (10)"


@pytest.mark.parametrize(("bid", "code"), [("1.20", "LOCKS_AWAY"), ("1.25", "CROSSES_AWAY")])
def test_a_side_that_would_lock_or_cross_the_abbo_is_removed(bid, code):
    venue = Venue()
    venue.away("1.00 x 1.20 (10)")
    venue.order("C1", "sell 4 at 1.20")
    venue.order("C2", "sell 4 at 1.25")
    assert venue.quote("MM1", f"{bid} x 1.40 (10)") == [
        "MM1 quoted",
        "MM1 buys 4 at 1.20 from C1",
        f"MM1 bid of 6 at {bid} removed: {code}",
    ]
    assert venue.top() == "- x 1.25 (4)"


@pytest.mark.parametrize(
    ("quote", "code"),
    [
        ("1.20 x 1.20 (10)", "CROSSED_QUOTE"),
        ("1.25 x 1.20 (10)", "CROSSED_QUOTE"),
        ("1.00 x 1.21 (10)", "INVALID_INCREMENT"),
        ("0 x 1.20 (10)", "INVALID_PRICE"),
        ("1.00 (-1) x 1.20 (10)", "INVALID_QUANTITY"),
    ],
)
def test_a_refused_quote_leaves_the_last_one_standing(quote, code):
    venue = Venue()
    venue.quote("MM1", "0.95 x 1.15 (5)")
    assert venue.quote("MM1", quote) == [f"MM1 quote refused: {code}"]
    assert venue.top() == "0.95 (5) x 1.15 (5)"


def test_only_a_maker_in_the_class_may_quote():
    venue = Venue(participants=[Participant("MM1", Role.MARKET_MAKER, classes=["XYZ"])])
    assert venue.quote("C1", "1.00 x 1.20 (10)") == ["C1 quote refused: NOT_AUTHORIZED"]
    assert venue.quote("MM1", "1.00 x 1.20 (10)") == ["MM1 quote refused: NOT_AUTHORIZED"]
    assert venue.quote("MM1", "1.00 x 1.20 (10)", OTHER_CLASS) == ["MM1 quoted"]


def test_a_guests_quote_has_no_customer_priority():
    venue = Venue()
    venue.quote("GUEST", "1.00 x 1.20 (10)")
    venue.order("C1", "buy 1 at 1.00")
    assert venue.order("F1", "sell 1 at 1.00") == ["F1 accepted", "F1 sells 1 at 1.00 to C1"]


def test_each_entry_of_a_mass_quote_stands_alone():
    venue = Venue()
    good, crossed = "1.00 x 1.20 (10)", "1.20 x 1.00 (10)"
    assert venue.mass_quote("MM1", (CALL, crossed), ("NONE", good), (PUT, good)) == [
        "MM1 quoted, but CROSSED_QUOTE, but UNKNOWN_SERIES"
    ]
    assert (venue.top(CALL), venue.top(PUT)) == ("- x -", "1.00 (10) x 1.20 (10)")


def test_a_quote_that_could_not_be_read_is_refused():
    unreadable = Quotes("MM1", b"Q", [], fault=Reason(Code.UNSUPPORTED, "indicative"))
    assert Venue().send(unreadable) == ["MM1 quote refused: UNSUPPORTED"]


def test_quotes_are_cancelled_by_series_by_class_or_all_together():
    venue = Venue()
    venue.mass_quote("MM1", *[(at, "1.00 x 1.20 (10)") for at in (CALL, CALL2, PUT, OTHER_CLASS)])
    assert venue.send(CancelQuotes("MM1", b"Q", [venue.series()], [])) == ["MM1 cancels 1 quoted"]
    assert venue.send(CancelQuotes("MM1", b"Q", [], ["ABC"])) == ["MM1 cancels 2 quoted"]
    assert (venue.top(PUT), venue.top(OTHER_CLASS)) == ("- x -", "1.00 (10) x 1.20 (10)")
    assert venue.send(CancelQuotes("MM1", b"Q", [], [], True)) == ["MM1 cancels 1 quoted"]


def test_a_disconnect_removes_quotes_and_leaves_orders():
    venue = Venue()
    venue.mass_quote("MM1", (CALL, "1.00 x 1.20 (10)"), (OTHER_CLASS, "1.00 x 1.20 (10)"))
    venue.order("MM1", "buy 1 at 0.90")
    assert venue.disconnect("MM1") == [
        "MM1 loses 1 quoted in ABC: DISCONNECTED",
        "MM1 loses 1 quoted in XYZ: DISCONNECTED",
    ]
    assert venue.top() == "0.90 (1) x -"
