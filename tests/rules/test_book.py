import pytest

from tests.rules.market import AT_THE_OPENING, CALL, FOK, GTC, IOC, PENNY, PENNY_ALL, padded
from tests.support.wire import now


def test_customers_go_first_and_the_rest_share_pro_rata(market):
    market.mm1.quote("- x 1.20 (50)")
    market.mm2.quote("- x 1.20 (30)")
    market.cust1.sell(4, "1.20")
    market.firm.sell(20, "1.20")
    feed = market.watch()
    market.cust2.buy(11, "1.20")

    sold = [
        market.cust1.hears("150=0", "150=F|32=4|31=1.20|39=2|151=0|528=A|851=1")[1],
        market.mm1.hears("35=AI", "150=F|32=4|31=1.20|151=46|851=1")[1],
        market.mm2.hears("35=AI", "150=F|32=2|31=1.20|151=28|851=1")[1],
        market.firm.hears("150=0", "150=F|32=1|31=1.20|39=1|151=19|528=P|851=1")[1],
    ]
    bought = market.cust2.hears(
        f"35=8|150=0|39=0|11=O1|55={CALL}|48={padded(CALL)}|22=8|151=11|14=0",
        "150=F|39=1|32=4|14=4|151=7|851=2",
        "150=F|39=1|32=4|14=8|151=3|851=2",
        "150=F|39=1|32=2|14=10|151=1|851=2",
        "150=F|39=2|32=1|14=11|151=0|851=2|6=1.20",
    )[1:]
    assert [fill[527] for fill in sold] == [fill[527] for fill in bought]
    assert len({fill[527] for fill in sold}) == 4
    assert feed.news() == [
        *[f"trade {size}@1.20" for size in (4, 4, 2, 1)],
        "change offer 93@1.20",
    ]


def test_better_prices_trade_first_each_at_the_resting_price(market):
    market.cust1.sell(2, "1.25")
    market.firm.sell(1, "1.20")
    market.cust2.buy(5, "1.30")
    market.cust2.hears("150=0", "32=1|31=1.20", "32=2|31=1.25|6=1.233333|151=2")
    assert market.book() == "2@1.30 x -"


def test_customers_at_one_price_go_by_time(market):
    market.cust1.sell(5, "1.20")
    market.cust2.sell(50, "1.20")
    market.firm.buy(6, "1.20")
    assert (market.cust1.outcomes(), market.cust2.outcomes()) == (["5@1.20"], ["1@1.20"])


@pytest.mark.parametrize(
    ("capacity", "echoed", "filled"),
    [
        ("528=A", "A", 10),
        ("204=0", "A", 10),
        ("528=P", "P", 5),
        ("528=W", "W", 5),
        ("204=1", "P", 5),
    ],
)
def test_only_a_customer_capacity_has_priority(market, capacity, echoed, filled):
    market.mm1.quote("- x 1.20 (10)")
    market.cust1.sell(10, "1.20", capacity)
    market.cust2.buy(10, "1.20")
    market.cust1.hears(f"150=0|528={echoed}", f"150=F|32={filled}")


@pytest.mark.parametrize(
    ("series", "allowed", "refused"),
    [
        (CALL, ["0.05", "2.95", "3.00", "3.10"], ["0.01", "2.99", "3.05"]),
        (PENNY, ["0.01", "2.99", "3.00", "3.05"], ["0.015", "3.01"]),
        (PENNY_ALL, ["0.01", "2.99", "3.01"], ["3.005"]),
    ],
)
def test_increments_by_class(market, series, allowed, refused):
    for price in allowed:
        market.cust1.buy(1, price, series=series)
        market.cust1.hears(f"150=0|44={price}")
    for price in refused:
        market.cust1.buy(1, price, series=series)
        market.cust1.hears("150=8|39=8|58=INVALID_INCREMENT: *")


@pytest.mark.parametrize(
    ("order", "outcomes"),
    [
        ((15, None), ["10@1.20", "cancelled 5"]),
        ((15, "1.20", IOC), ["10@1.20", "cancelled 5"]),
        ((11, "1.20", FOK), ["cancelled 11"]),
        ((10, "1.20", FOK), ["10@1.20"]),
    ],
)
def test_market_ioc_and_fok_orders_never_rest(market, order, outcomes):
    market.mm1.quote("- x 1.20 (10)")
    market.cust1.buy(*order)
    assert market.cust1.outcomes() == outcomes
    assert market.book().startswith("- x")


def test_an_open_series_refuses_at_the_opening_orders(market):
    market.cust1.buy(1, "1.00", AT_THE_OPENING)
    market.cust1.hears("150=8")


@pytest.mark.parametrize(
    ("changes", "keeps_place"),
    [
        ([(9, "1.00")], True),
        ([(10, "1.00")], False),
        ([(11, "1.00")], False),
        ([(9, "0.95"), (8, "1.00")], False),
    ],
)
def test_a_replace_keeps_its_place_only_by_lowering_the_size(market, changes, keeps_place):
    order = market.cust1.buy(10, "1.00")
    market.cust2.buy(10, "1.00")
    for quantity, price in changes:
        order = market.cust1.replace(order, quantity, price)
    market.firm.sell(1, "1.00")
    assert market.cust1.outcomes() == (["1@1.00"] if keeps_place else [])
    assert market.cust2.outcomes() == ([] if keeps_place else ["1@1.00"])


@pytest.mark.parametrize(("total", "left"), [(7, 3), (5, 1), (4, 0), (3, 0)])
def test_a_replace_names_the_new_total(market, total, left):
    order = market.cust1.buy(10, "1.00")
    market.firm.sell(4, "1.00")
    market.cust1.replace(order, total, "1.00")
    market.cust1.hears("150=0", "150=F", f"150=5|11=O2|41=O1|14=4|151={left}")
    assert market.book() == (f"{left}@1.00 x -" if left else "- x -")


def test_a_cancel_must_name_the_latest_cl_ord_id(market):
    first = market.cust1.buy(10, "1.00")
    second = market.cust1.replace(first, 9, "1.00")
    market.cust1.cancel(first)
    market.cust1.cancel(second)
    market.cust1.hears("150=0", "150=5", "35=9|41=O1|434=1", "150=4|41=O2|151=0")


def test_a_rejected_order_does_not_spend_its_cl_ord_id(market):
    for price in ("1.01", "1.00", "1.00"):
        market.cust1.send("D", f"11=A|55={CALL}|54=1|38=1|40=2|44={price}|60={now()}")
    market.cust1.hears("150=8", "150=0", "150=8|103=6")


def test_a_participant_may_trade_with_itself(market):
    market.cust1.buy(5, "1.00")
    market.cust1.sell(5, "1.00")
    assert market.cust1.outcomes() == ["5@1.00", "5@1.00"]


def test_cancel_on_disconnect_takes_gtc_orders_too(market):
    market.careful.buy(1, "1.00")
    market.careful.buy(2, "0.95", GTC)
    market.cust1.buy(3, "0.90")
    market.careful.drop()
    market.cust1.drop()
    assert market.book() == "3@0.90 x -"


def test_the_close_expires_day_orders_and_quotes_and_keeps_gtc(market):
    market.mm1.quote("1.00 x 1.20 (10)")
    market.cust1.buy(1, "0.95")
    market.cust2.buy(2, "0.90", GTC)
    feed = market.watch()
    market.tell("close")

    market.cust1.hears("150=0", "150=C|39=C|151=0")
    market.cust2.hears("150=0")
    market.mm1.hears("35=AI", "35=b|297=7|311=XYZ")
    assert sorted(feed.news()) == [
        "326=18", "delete bid 0.95", "delete bid 1.00", "delete offer 1.20",
    ]  # fmt: skip
    assert market.book() == "2@0.90 x -"


def test_a_closed_series_refuses_orders_and_quotes_but_not_cancels(market):
    order = market.cust1.buy(2, "0.90", GTC)
    market.tell("close")
    market.cust1.buy(1, "1.00", GTC)
    market.cust1.cancel(order)
    market.mm1.quote("1.00 x 1.20 (10)")
    assert market.cust1.outcomes() == ["rejected SERIES_CLOSED", "cancelled 2"]
    assert market.mm1.outcomes() == ["rejected SERIES_CLOSED"]
