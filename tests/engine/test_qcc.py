import pytest

from strikeline_engine.commands import Cross, CrossSide, StockLeg
from strikeline_engine.events import CrossRecorded, Trade
from strikeline_engine.reference.rulebook import Participant
from tests.engine.harness import START, Venue


@pytest.fixture
def venue():
    venue = Venue(participants=[Participant("FLOOR", on_floor=True)])
    venue.quote("MM1", "1.00 x 1.20 (10)")
    return venue


def refusal(venue, *terms, **more):
    venue.cross(*terms, **more)
    reason = venue.last(CrossRecorded).reason
    return reason and reason.code


@pytest.mark.parametrize("price", ["1.00", "1.10", "1.20"])
def test_1000_contracts_cross_at_or_between_the_nbbo_without_touching_the_book(venue, price):
    assert venue.cross(1_000, price) == [
        "F1 accepted",
        "F1.2 accepted",
        f"F1 buys 1000 at {price} from F1.2 (qcc)",
        "cross recorded",
    ]
    assert venue.top() == "1.00 (10) x 1.20 (10)"


def test_999_contracts_are_rejected_on_both_sides(venue):
    assert venue.cross(999, "1.10") == [
        "F1 rejected: QCC_BELOW_MINIMUM",
        "F1.2 rejected: QCC_BELOW_MINIMUM",
        "cross recorded: QCC_BELOW_MINIMUM",
    ]


def test_the_first_reason_that_applies_is_the_one_given(venue):
    venue.order("C1", "sell 1 at 1.25")
    venue.phase("halt")
    unequal = [(True, 998), (False, 999)]
    assert refusal(venue, 0, "1.26", "FLOOR", unequal) == "QCC_ON_FLOOR"
    assert refusal(venue, 0, "1.26", legs=unequal) == "QCC_NOT_OPEN"
    venue.phase("open")
    assert refusal(venue, 0, "1.26", legs=unequal) == "QCC_UNEQUAL_SIDES"
    assert refusal(venue, 999, "1.26") == "QCC_BELOW_MINIMUM"
    assert refusal(venue, 1_000, "1.26") == "INVALID_INCREMENT"
    assert refusal(venue, 1_000, "1.25") == "QCC_OUTSIDE_NBBO"
    venue.quote("MM1", "1.00 x 1.25 (10)")
    assert refusal(venue, 1_000, "1.25") == "QCC_CUSTOMER_AT_PRICE"
    venue.cancel("C1")
    assert refusal(venue, 1_000, "1.25") is None


@pytest.mark.parametrize("buys", [[], [True], [True, True], [False, False], [True, False, False]])
def test_it_takes_one_buy_and_one_sell(venue, buys):
    assert refusal(venue, 0, "1.10", legs=[(buy, 1_000) for buy in buys]) == "QCC_UNEQUAL_SIDES"


def test_away_quotes_narrow_the_nbbo(venue):
    venue.away("1.05 x 1.15 (1)")
    reasons = [refusal(venue, 1_000, price) for price in ("1.00", "1.05", "1.15", "1.20")]
    assert reasons == ["QCC_OUTSIDE_NBBO", None, None, "QCC_OUTSIDE_NBBO"]


@pytest.mark.parametrize(
    ("home", "away", "price", "code"),
    [
        ("- x 1.20 (10)", "- x -", "0.05", None),
        ("1.00 (10) x -", "- x -", "1.10", "QCC_OUTSIDE_NBBO"),
        ("1.00 x 1.20 (10)", "1.20 x 1.40 (10)", "1.20", None),
        ("1.00 x 1.20 (10)", "1.25 x 1.40 (10)", "1.20", "QCC_OUTSIDE_NBBO"),
        ("1.00 x 1.20 (10)", "1.25 x 1.40 (10)", "1.25", "QCC_OUTSIDE_NBBO"),
    ],
)
def test_one_sided_locked_and_crossed_markets(venue, home, away, price, code):
    venue.quote("MM1", home)
    venue.away(away)
    assert refusal(venue, 1_000, price) == code


@pytest.mark.parametrize("side", ["buy", "sell"])
@pytest.mark.parametrize(("owner", "code"), [("C1", "QCC_CUSTOMER_AT_PRICE"), ("F2", None)])
def test_only_a_customer_at_the_price_blocks_it(venue, side, owner, code):
    venue.order(owner, f"{side} 1 at 1.10")
    assert refusal(venue, 1_000, "1.10") == code


def test_each_side_needs_an_unused_clordid(venue):
    venue.order("F1", "buy 1 at 0.90", name="USED")
    for names in ([b"A", b"A"], [b"A", b"USED"]):
        sides = [CrossSide(names[0], True, 1_000), CrossSide(names[1], False, 1_000)]
        lines = venue.send(Cross("F1", b"X", venue.series(), 11_000, sides))
        assert lines[-1] == "cross recorded: DUPLICATE_CLORDID"


@pytest.mark.parametrize("quantity", [1_000, 999])
def test_it_leaves_a_record_traded_or_not(venue, quantity):
    venue.away("1.05 x 1.25 (1)")
    leg = StockLeg("ABC", "50.10", "50000")
    venue.cross(quantity, "1.10", origin="desk 4", stock_leg=leg)
    record = venue.last(CrossRecorded)
    assert (record.owner, record.origin, record.time) == ("F1", "desk 4", START)
    assert (record.national_bid, record.national_ask, record.stock_leg) == (10_500, 12_000, leg)
    assert (record.quantity, record.price) == (quantity, 11_000)
    assert record.match_id == (venue.last(Trade).match_id if quantity == 1_000 else 0)
