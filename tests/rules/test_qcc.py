"""Qualified contingent crosses (Phlx Rule 1080(o))."""

import pytest

from tests.rules.settings import CALL


@pytest.fixture
def market(market):
    market.quote("MM1", "1.00 x 1.20 (10)")
    return market


def refusal(market, quantity, price, owner="F1", **more):
    """The code with which every side is rejected, or None if the cross trades."""
    trades = market.records("trades", "match_id")
    *sides, record = market.cross(quantity, price, owner, **more)
    code = record.partition(": ")[2] or None
    if code is None:
        assert sides[-1].endswith("(qcc)")
        return None
    count = len(more["sides"].split(",")) if "sides" in more else 2
    assert [line.partition(" ")[2] for line in sides] == [f"rejected: {code}"] * count
    assert market.records("qcc", "cross_id", "match_id")[-1] == ("X", None)
    assert market.records("trades", "match_id") == trades
    number = {"QCC_NOT_OPEN": 2, "DUPLICATE_CLORDID": 6}.get(code, 99)
    number = 13 if code in ("QCC_UNEQUAL_SIDES", "QCC_BELOW_MINIMUM") else number
    # A side whose ClOrdID is in use is told how that order stands.
    states = ["0" if name == "USED" else "8" for name in more.get("names", [""] * count)]
    market.check_fix(owner, *[f"35=8|150=8|39={each}|548=X|103={number}" for each in states])
    return code


@pytest.mark.parametrize("price", ["1.00", "1.10", "1.20"])
def test_1000_contracts_cross_at_or_between_the_nbbo_without_touching_the_book(market, price):
    assert market.cross(1_000, price) == [
        "F1 accepted",
        "F1.2 accepted",
        f"F1 buys 1000 at {price} from F1.2 (qcc)",
        "cross recorded",
    ]
    assert market.top() == "1.00 (10) x 1.20 (10)"
    market.check_fix(
        "F1",
        "150=0|548=X|11=F1|54=1",
        "150=0|548=X|11=F1.2|54=2",
        "150=F|39=2|548=X|151=0|11=F1|851=2",
        "150=F|39=2|548=X|151=0|11=F1.2|851=1",
    )
    market.check_fix("MM1")
    market.check_feed(f"trade {price} (1000) QCC")


def test_999_contracts_are_rejected_on_both_sides(market):
    assert market.cross(999, "1.10") == [
        "F1 rejected: QCC_BELOW_MINIMUM",
        "F1.2 rejected: QCC_BELOW_MINIMUM",
        "cross recorded: QCC_BELOW_MINIMUM",
    ]


def test_the_first_reason_that_applies_is_the_one_given(market):
    """Each cross also breaks every later rule that it can."""
    market.order("C1", "sell 1 at 1.25")
    market.phase("halt")
    unequal = "buy 998, sell 999"
    assert refusal(market, None, "1.26", "FLOOR", sides=unequal) == "QCC_ON_FLOOR"
    assert refusal(market, None, "1.26", sides=unequal) == "QCC_NOT_OPEN"
    market.phase("open")
    assert refusal(market, None, "1.26", sides=unequal) == "QCC_UNEQUAL_SIDES"
    assert refusal(market, None, "1.26", sides="buy 999, buy 999") == "QCC_UNEQUAL_SIDES"
    assert refusal(market, 999, "1.26") == "QCC_BELOW_MINIMUM"
    assert refusal(market, 1_000, "1.26") == "INVALID_INCREMENT"
    assert refusal(market, 1_000, "1.25") == "QCC_OUTSIDE_NBBO"
    assert refusal(market, None, "0.95", sides="sell 1000, buy 1000") == "QCC_OUTSIDE_NBBO"
    market.quote("MM1", "1.00 x 1.25 (10)")
    assert refusal(market, 1_000, "1.25") == "QCC_CUSTOMER_AT_PRICE"
    market.cancel("C1")
    assert refusal(market, 1_000, "1.25") is None


@pytest.mark.parametrize("sides", ["buy", "buy buy", "sell sell", "buy sell sell"])
def test_it_takes_one_buy_and_one_sell(market, sides):
    sized = ", ".join(f"{side} 1000" for side in sides.split())
    assert refusal(market, None, "1.10", sides=sized) == "QCC_UNEQUAL_SIDES"


def test_away_quotes_narrow_the_nbbo(market):
    market.away("1.05 x 1.15 (1)")
    reasons = [refusal(market, 1_000, price) for price in ("1.00", "1.05", "1.15", "1.20")]
    assert reasons == ["QCC_OUTSIDE_NBBO", None, None, "QCC_OUTSIDE_NBBO"]


@pytest.mark.parametrize(
    ("home", "away", "price", "code"),
    [
        ("- x 1.20 (10)", "- x -", "0.05", None),  # no bid counts as zero
        ("1.00 (10) x -", "- x -", "1.00", "QCC_OUTSIDE_NBBO"),
        ("1.00 (10) x -", "- x -", "1.10", "QCC_OUTSIDE_NBBO"),
        ("1.00 x 1.20 (10)", "1.20 x 1.40 (10)", "1.20", None),
        ("1.00 x 1.20 (10)", "1.25 x 1.40 (10)", "1.20", "QCC_OUTSIDE_NBBO"),
        ("1.00 x 1.20 (10)", "1.25 x 1.40 (10)", "1.25", "QCC_OUTSIDE_NBBO"),
        ("1.00 x 1.20 (10)", "0.80 x 1.00 (10)", "1.00", None),
        ("1.00 x 1.20 (10)", "0.80 x 0.95 (10)", "0.95", "QCC_OUTSIDE_NBBO"),
        ("1.00 x 1.20 (10)", "0.80 x 0.95 (10)", "1.00", "QCC_OUTSIDE_NBBO"),
    ],
)
def test_one_sided_locked_and_crossed_markets(market, home, away, price, code):
    market.quote("MM1", home)
    market.away(away)
    assert refusal(market, 1_000, price) == code


@pytest.mark.parametrize("side", ["buy", "sell"])
@pytest.mark.parametrize(
    ("owner", "code"), [("C1", "QCC_CUSTOMER_AT_PRICE"), ("F2", None), ("MM2", None)]
)
def test_only_a_customer_at_the_price_blocks_it(market, side, owner, code):
    market.order(owner, f"{side} 1 at 1.10")
    assert refusal(market, 1_000, "1.10") == code


@pytest.mark.parametrize("names", [["A", "A"], ["A", "USED"]])
def test_each_side_needs_an_unused_clordid(market, names):
    market.order("F1", "buy 1 at 0.90", name="USED")
    assert refusal(market, 1_000, "1.10", names=names) == "DUPLICATE_CLORDID"


@pytest.mark.parametrize(("quantity", "match_id"), [(1_000, "1"), (999, None)])
def test_it_leaves_a_record_traded_or_not(market, quantity, match_id):
    market.away("1.05 x 1.25 (1)")
    market.wait(1_500)
    market.cross(quantity, "1.10", stock_leg=("ABC", "50.10", "50000"))
    record = {
        "time": "2026-01-05T15:00:01.500Z",
        "participant": "F1",
        "origin": market.driver.origin("F1"),
        "cross_id": "X",
        "series": CALL,
        "quantity": quantity,
        "price": "1.10",
        "national_bid": "1.05",
        "national_ask": "1.20",
        "stock": "ABC",
        "stock_price": "50.10",
        "stock_quantity": "50000",
        "match_id": match_id,
    }
    assert market.records("qcc", *record) == [tuple(record.values())]
    assert market.records("trades", "match_id") == ([(match_id,)] if match_id else [])
