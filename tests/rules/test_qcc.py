import pytest

from tests.rules.market import PUT


@pytest.fixture
def market(market):
    market.mm1.quote("1.00 x 1.30 (10)")
    market.set_away("0.95 x 1.20 (10)")
    return market


def assert_rejected(market, sender, cross_id, code):
    told = f"35=8|150=8|39=8|548={cross_id}|58={code}: *"
    sides = sender.hears(f"{told}|11={cross_id}A", f"{told}|11={cross_id}B")
    assert all(side.get(103) for side in sides)
    record = market.get("qcc")[-1]
    assert (record["cross_id"], record["reason"], record["match_id"]) == (
        cross_id, sides[0][58], None,
    )  # fmt: skip
    assert market.get("trades") == []


@pytest.mark.parametrize("price", ["1.00", "1.10", "1.20"])
def test_a_qcc_trades_whole_at_or_between_the_nbbo_and_leaves_the_book(market, price):
    feed = market.watch()
    market.firm.cross(1000, price)
    filled = f"150=F|39=2|548=X1|32=1000|31={price}|151=0"
    reports = market.firm.hears(
        "150=0|548=X1|11=X1A|54=1",
        "150=0|548=X1|11=X1B|54=2",
        f"{filled}|11=X1A|851=2",
        f"{filled}|11=X1B|851=1",
    )
    assert reports[2][527] == reports[3][527]
    assert feed.news() == [f"trade 1000@{price} QCC"]
    market.mm1.hears("35=AI")


def test_the_record_says_who_from_where_when_the_nbbo_and_the_stock_leg(market):
    market.advance(1500)
    market.firm.cross(1000, "1.10", leg="311=XYZ|810=50.05|879=100000")
    host, port = market.firm.wire.socket.getsockname()
    [record] = market.get("qcc")
    assert f"{host}:{port}" in record.pop("origin")
    assert record == {
        "time": market.get("clock")["time"],
        "participant": "FIRM",
        "cross_id": "X1",
        "series": "XYZ300118C00050000",
        "quantity": 1000,
        "price": "1.10",
        "national_bid": "1.00",
        "national_ask": "1.20",
        "stock": "XYZ",
        "stock_quantity": "100000",
        "stock_price": "50.05",
        "match_id": market.firm.take()[-1][527],
        "reason": None,
    }


# Each case also breaks every later rule that it can, to show which reason comes first.
@pytest.mark.parametrize(
    ("sender", "halted", "sides", "price", "code"),
    [
        ("floor", True, [(1, 999), (2, 998)], "1.27", "QCC_ON_FLOOR"),
        ("firm", True, [(1, 999), (2, 998)], "1.27", "QCC_NOT_OPEN"),
        ("firm", False, [(1, 999), (2, 998)], "1.27", "QCC_UNEQUAL_SIDES"),
        ("firm", False, [(1, 999), (1, 999)], "1.27", "QCC_UNEQUAL_SIDES"),
        ("firm", False, [(1, 999), (2, 999)], "1.27", "QCC_BELOW_MINIMUM"),
        ("firm", False, [(1, 1000), (2, 1000)], "1.27", "INVALID_INCREMENT"),
        ("firm", False, [(1, 1000), (2, 1000)], "1.25", "QCC_OUTSIDE_NBBO"),
        ("firm", False, [(2, 1000), (1, 1000)], "0.95", "QCC_OUTSIDE_NBBO"),
    ],
)
def test_both_sides_are_rejected_with_the_first_reason(market, sender, halted, sides, price, code):
    market.cust1.sell(1, "1.25")
    if halted:
        market.tell("halt")
    sender = getattr(market, sender)
    assert_rejected(market, sender, sender.cross(None, price, sides=sides), code)


@pytest.mark.parametrize("side", [1, 2])
def test_a_customer_at_the_price_blocks_it_on_either_side(market, side):
    order = market.cust1.order(side, 1, "1.10")
    assert_rejected(market, market.firm, market.firm.cross(1000, "1.10"), "QCC_CUSTOMER_AT_PRICE")
    market.cust1.cancel(order, side)
    market.mm2.order(side, 1, "1.10")
    market.firm.cross(1000, "1.10")
    assert market.firm.outcomes() == ["1000@1.10"] * 2


def test_no_bid_counts_as_zero(market):
    market.mm1.quote("- x 0.50 (10)", series=PUT)
    market.firm.cross(1000, "0.05", series=PUT)
    assert market.firm.outcomes() == ["1000@0.05"] * 2


def test_no_offer_admits_no_price(market):
    market.mm1.quote("0.50 x - (10)", series=PUT)
    cross_id = market.firm.cross(1000, "0.50", series=PUT)
    assert_rejected(market, market.firm, cross_id, "QCC_OUTSIDE_NBBO")


def test_a_crossed_nbbo_admits_no_price_and_a_locked_one_admits_one(market):
    market.set_away("0.80 x 0.95 (10)")
    for price in ("0.95", "1.00"):
        assert_rejected(market, market.firm, market.firm.cross(1000, price), "QCC_OUTSIDE_NBBO")
    market.set_away("0.80 x 1.00 (10)")
    market.firm.cross(1000, "1.00")
    assert market.firm.outcomes() == ["1000@1.00"] * 2
