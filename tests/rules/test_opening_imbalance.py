"""The opening (Phlx Rule 1017(l)): the Opening Quote Range, the rounds, and routing after them."""

import pytest

from tests.rules.scenes import after_the_last_round, last_round_ends, preopen


def quote_range(market, *quotes, size=500, **settings):
    preopen(market, *quotes, **settings)
    market.order("C1", f"buy {size} at market")
    _, announced = market.phase("open")
    return announced.partition(", range ")[2]


def test_an_imbalance_waits_three_rounds_and_what_is_left_through_the_price_is_cancelled(market):
    preopen(market, "1.00 x 1.20 (10)", "0.95 x 1.15 (10)")
    market.order("C1", "buy 50 at market")
    imbalance = "326=7|330=50|331=20|332=1.25|333=0.90"
    assert market.phase("open") == ["opening", "round 1: 30 to buy at 1.25, range 0.90 to 1.25"]
    market.check_feed("326=22", imbalance)
    for number in (2, 3):
        assert market.wait(1_000, ticks=-1) == []
        assert market.wait(ticks=1) == [f"round {number}: 30 to buy at 1.25, range 0.90 to 1.25"]
        market.check_feed(imbalance)
    assert market.wait(1_000, ticks=-1) == []
    assert market.wait(ticks=1) == [
        "C1 buys 10 at 1.25 from MM2 (opening)",
        "C1 buys 10 at 1.25 from MM1 (opening)",
        "open",
        "C1 cancelled: PRICED_THROUGH_OPENING",
    ]
    trades = ["trade 1.25 (10) R"] * 2
    market.check_feed(*trades, "326=17", "delete offer 1.15", "delete offer 1.20")


def test_a_sell_imbalance_with_its_own_timing(market):
    preopen(market, "1.00 x 1.20 (10)", venue={"imbalance_ms": 200, "imbalance_rounds": 1})
    market.order("C1", "sell 50 at market")
    assert market.phase("open") == ["opening", "round 1: 40 to sell at 0.90, range 0.90 to 1.30"]
    market.check_feed("326=22", "326=8|330=10|331=50|332=1.30|333=0.90")
    assert market.wait(200) == [
        "C1 sells 10 at 0.90 to MM1 (opening)",
        "open",
        "C1 cancelled: PRICED_THROUGH_OPENING",
    ]


@pytest.mark.parametrize("price", ["1.25", "1.30"])
def test_it_opens_as_soon_as_new_interest_clears_the_imbalance(market, price):
    preopen(market, "1.00 x 1.20 (10)")
    market.order("C1", "buy 50 at market")
    market.phase("open")
    assert market.order("F1", f"sell 39 at {price}") == [
        "F1 accepted",
        "round 1: 1 to buy at 1.30, range 0.90 to 1.30",
    ]
    assert market.order("F2", "sell 1 at 1.35") == ["F2 accepted"]
    assert market.status() == "imbalance"
    assert market.order("F3", "sell 1 at 1.30") == [
        "F3 accepted",
        "C1 buys 10 at 1.30 from MM1 (opening)",
        "F1 sells 39 at 1.30 to C1 (opening)",
        "F3 sells 1 at 1.30 to C1 (opening)",
        "open",
    ]
    assert (market.wait(3_000), market.status()) == ([], "open")


def test_an_imbalance_that_the_wider_range_clears_is_still_announced(market):
    preopen(market, "1.00 x 1.20 (10)")
    market.order("C1", "buy 15 at 1.25")
    assert market.phase("open") == ["opening", "round 1: 5 to buy at 1.20, range 0.90 to 1.30"]
    assert market.wait(1_000) == ["C1 buys 10 at 1.25 from MM1 (opening)", "open"]


def test_an_offer_that_only_the_wider_range_reaches_trades_after_one_round(market):
    preopen(market, "1.00 x 1.20 (10)")
    market.order("F1", "sell 40 at 1.30")
    market.order("C1", "buy 50 at market")
    assert market.phase("open") == ["opening", "round 1: 40 to buy at 1.20, range 0.90 to 1.30"]
    assert market.wait(1_000, ticks=-1) == []
    assert market.wait(ticks=1) == [
        "C1 buys 10 at 1.30 from MM1 (opening)",
        "C1 buys 40 at 1.30 from F1 (opening)",
        "open",
    ]


def test_the_range_follows_the_quotes_during_an_imbalance(market):
    assert quote_range(market, "1.00 x 1.20 (10)", size=50) == "0.90 to 1.30"
    lines = market.quote("MM1", "1.10 x 1.30 (20)")
    assert lines == ["MM1 quoted", "round 1: 30 to buy at 1.40, range 1.00 to 1.40"]
    market.check_feed(
        "326=7|330=50|331=20|332=1.40|333=1.00",
        "delete bid 1.00",
        "new bid 1.10 (20)",
        "delete offer 1.20",
        "new offer 1.30 (20)",
    )


def test_losing_the_last_valid_width_quote_stops_the_process(market):
    preopen(market, "1.00 x 1.20 (10)")
    market.order("C1", "buy 50 at market")
    market.phase("open")
    market.wait(2_500)
    assert market.quote("MM1", "1.00 x 1.30 (10)") == ["MM1 quoted", "opening"]
    assert market.wait(60_000) == []
    assert market.quote("MM1", "1.00 x 1.20 (10)") == [
        "MM1 quoted",
        "round 1: 40 to buy at 1.30, range 0.90 to 1.30",
    ]
    assert last_round_ends(market) == [
        "MM1 sells 10 at 1.30 to C1 (opening)",
        "open",
        "C1 cancelled: PRICED_THROUGH_OPENING",
    ]


def test_the_customer_imbalance_is_routed_after_the_last_round(market):
    oqr = quote_range(market, "1.00 x 1.20 (10)", size=50, away="1.05 x 1.25 (100)")
    assert oqr == "0.95 to 1.30"
    assert last_round_ends(market) == [
        "C1 buys 40 at 1.25 from AWAY (routed)",
        "C1 buys 10 at 1.25 from MM1 (opening)",
        "open",
    ]
    assert market.abbo() == "1.05 (100) x 1.25 (60)"
    market.check_fix("C1", "32=40|851=3|30=AWAY", "32=10|30=|39=2")


def test_routing_stops_at_the_end_of_the_range(market):
    preopen(market, "1.00 x 1.20 (10)", away="1.05 x 1.25 (5)")
    market.away("- x 1.30 (5)", "INSIDE")
    market.away("- x 1.35 (5)", "OUTSIDE")
    market.order("C1", "buy 50 at market")
    assert after_the_last_round(market) == [
        "C1 buys 5 at 1.25 from AWAY (routed)",
        "C1 buys 5 at 1.30 from INSIDE (routed)",
        "C1 buys 10 at 1.30 from MM1 (opening)",
        "open",
        "C1 cancelled: PRICED_THROUGH_OPENING",
    ]


@pytest.mark.parametrize(("owner", "terms"), [("F1", "market"), ("C1", "market do-not-route")])
def test_other_imbalances_are_not_routed(market, owner, terms):
    preopen(market, "1.00 x 1.20 (10)", away="1.05 x 1.25 (100)")
    market.order(owner, f"buy 50 at {terms}")
    assert after_the_last_round(market) == [
        f"{owner} buys 10 at 1.25 from MM1 (opening)",
        "open",
        f"{owner} cancelled: PRICED_THROUGH_OPENING",
    ]


@pytest.mark.parametrize(
    ("second", "away", "expected"),
    [
        ("- x -", "1.05 x 1.25 (100)", "0.95 to 1.30"),
        ("1.25 x 1.45 (10)", "1.05 x 1.30 (100)", "1.05 to 1.30"),
        ("- x -", "0.80 x 0.95 (100)", "0.80 to 0.95"),
        ("0.95 x 1.15 (10)", None, "0.90 to 1.25"),
        ("1.25 x 1.45 (10)", None, "1.00 to 1.45"),
        ("1.20 x 1.40 (10)", None, "1.10 to 1.30"),  # locked is not crossed
        ("1.25 x 1.55 (10)", None, "0.90 to 1.30"),  # too wide to count
        ("- x -", "1.10 (100) x -", "1.00 to 1.30"),
        ("1.25 x 1.45 (10)", "1.05 (100) x -", "1.05 to 1.45"),
        ("1.25 x 1.45 (10)", "- x 1.30 (100)", "1.00 to 1.30"),
    ],
)
def test_each_way_to_find_the_quote_range(market, second, away, expected):
    assert quote_range(market, "1.00 x 1.20 (10)", second, away=away) == expected


@pytest.mark.parametrize(
    ("second", "away", "oqr", "fills"),
    [
        (
            "0.95 x 1.15",
            "1.05 x 1.25",
            "0.95 to 1.25",
            "30 at 1.25 AWAY, 10 at 1.25 MM2, 10 at 1.25 MM1",
        ),
        ("1.25 x 1.45", "1.05 x 1.30", "1.05 to 1.30", "40 at 1.30 AWAY, 10 at 1.30 MM1"),
        ("0.95 x 1.15", None, "0.90 to 1.25", "10 at 1.25 MM2, 10 at 1.25 MM1, cancelled"),
        ("1.25 x 1.45", None, "1.00 to 1.45", "10 at 1.45 MM1, 10 at 1.45 MM2, cancelled"),
        # The offer of 1.15 crosses the away bid, and being outside the range it takes no part.
        ("0.95 x 1.15", "1.20 x 1.30", "1.20 to 1.30", "40 at 1.30 AWAY, 10 at 1.25 MM1"),
        # Quotes that lock do not cross.
        ("1.20 x 1.40", None, "1.10 to 1.30", "10 at 1.30 MM1, cancelled"),
        # The end that the away market lacks comes from home.
        ("1.25 x 1.45", "- x 1.30", "1.00 to 1.30", "40 at 1.30 AWAY, 10 at 1.30 MM1"),
    ],
)
def test_a_market_buy_of_50_trades_within_each_kind_of_range(market, second, away, oqr, fills):
    quotes = "1.00 x 1.20 (10)", f"{second} (10)"
    assert quote_range(market, *quotes, size=50, away=away and f"{away} (100)") == oqr
    own = [line.split() for line in last_round_ends(market) if line.startswith("C1")]
    told = [
        " ".join([*words[2:5], words[6]]) if "buys" in words else words[1][:-1] for words in own
    ]
    assert ", ".join(told) == fills


@pytest.mark.parametrize(
    ("quote", "expected"),
    [
        ("1.99 x 2.00", "1.89 to 2.10"),
        ("2.00 x 2.01", "1.80 to 2.21"),
        ("4.99 x 5.00", "4.79 to 5.20"),
        ("5.00 x 5.01", "4.70 to 5.31"),
        ("9.99 x 10.00", "9.69 to 10.30"),
        ("10.00 x 10.01", "9.50 to 10.51"),
        ("19.99 x 20.00", "19.49 to 20.50"),
        ("20.00 x 20.01", "19.30 to 20.71"),
    ],
)
def test_each_step_of_the_amount(market, quote, expected):
    assert quote_range(market, f"{quote} (10)", increments="penny-all") == expected


@pytest.mark.parametrize(
    ("quote", "expected"),
    [
        ("0.05 x 0.20", "0.05 to 0.30"),
        ("1.95 x 2.10", "1.85 to 2.20"),
        ("2.00 x 2.10", "1.80 to 2.30"),
        ("2.75 x 2.95", "2.55 to 3.10"),
        ("2.80 x 2.95", "2.60 to 3.10"),
        ("4.90 x 5.10", "4.70 to 5.30"),
        ("5.00 x 5.10", "4.70 to 5.40"),
        ("9.90 x 10.10", "9.60 to 10.40"),
        ("10.00 x 10.10", "9.50 to 10.60"),
        ("19.90 x 20.10", "19.40 to 20.60"),
        ("20.00 x 20.10", "19.30 to 20.80"),
    ],
)
def test_the_range_is_rounded_inward_and_stays_above_zero(market, quote, expected):
    assert quote_range(market, f"{quote} (10)") == expected


def test_an_away_bid_can_set_the_amount(market):
    assert quote_range(market, "1.90 x 2.10 (10)", away="2.00 x 2.20 (10)") == "1.80 to 2.30"


@pytest.mark.parametrize(
    ("amount", "quote", "expected"),
    [
        (0.05, "1.00 x 6.00", "0.95 to 6.00"),
        (0.07, "1.00 x 1.20", "0.95 to 1.25"),
        (0.27, "1.00 x 1.50", "0.75 to 1.75"),
    ],
)
def test_a_class_may_set_its_own_widths_and_amounts(market, amount, quote, expected):
    assert quote_range(market, f"{quote} (10)", valid_width=5, oqr=[[0, amount]]) == expected


def test_a_quote_side_outside_the_range_takes_no_part_and_then_enters(market):
    preopen(market, "1.00 x 1.20 (10)", "1.25 x 1.45 (10)", away="1.05 x 1.30 (100)")
    market.order("F1", "buy 50 at market")
    assert after_the_last_round(market) == [
        "F1 buys 10 at 1.30 from MM1 (opening)",
        "open",
        "F1 cancelled: PRICED_THROUGH_OPENING",
    ]
    assert market.top() == "1.25 (10) x 1.45 (10)"
