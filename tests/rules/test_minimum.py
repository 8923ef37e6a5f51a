"""Minimum quantity and all-or-none, which only an order that cannot rest may have."""

from tests.rules.mirror import both_sides
from tests.rules.scenes import exposed_at_its_limit as exposed


def test_an_ioc_trades_at_least_its_minimum_over_all_its_prices_or_nothing(market):
    market.order("F1", "sell 3 at 1.15")
    market.quote("MM1", "- x 1.20 (2)")
    market.order("F2", "sell 9 at 1.25")
    assert market.order("C1", "buy 10 at 1.20 ioc minimum 6") == [
        "C1 accepted",
        "C1 cancelled: MINIMUM_UNFILLED",
    ]
    market.check_fix("C1", "150=0|110=6", "150=4|110=6|14=0")
    market.check_feed()
    assert market.order("C2", "buy 10 at 1.20 ioc minimum 5")[1:] == [
        "C2 buys 3 at 1.15 from F1",
        "C2 buys 2 at 1.20 from MM1",
        "C2 cancelled: IOC_UNFILLED",
    ]
    assert market.order("C3", "buy 8 at market ioc minimum 2")[1:] == ["C3 buys 8 at 1.25 from F2"]


@both_sides
def test_only_what_is_at_home_within_the_abbo_counts_unless_it_is_a_sweep(market):
    market.order("F1", "sell 3 at 1.20")
    market.order("F2", "sell 3 at 1.25")
    market.away("1.00 x 1.20 (100)")
    assert market.order("C1", "buy 9 at 1.25 ioc minimum 4")[1:] == [
        "C1 cancelled: MINIMUM_UNFILLED"
    ]
    assert market.order("C2", "buy 9 at 1.25 iso minimum 7")[1:] == [
        "C2 cancelled: MINIMUM_UNFILLED"
    ]
    assert market.order("C3", "buy 9 at 1.25 iso minimum 6")[1:] == [
        "C3 buys 3 at 1.20 from F1",
        "C3 buys 3 at 1.25 from F2",
        "C3 cancelled: IOC_UNFILLED",
    ]


def test_all_or_none_with_ioc_is_fok_and_a_minimum_never_loosens_either(market):
    market.order("F1", "sell 5 at 1.20")
    for owner, text in [
        ("C1", "ioc all-or-none"),
        ("C2", "ioc all-or-none minimum 2"),
        ("C3", "fok minimum 2"),
        ("C4", "iso all-or-none"),
    ]:
        lines = market.order(owner, f"buy 6 at 1.20 {text}")
        assert lines == [f"{owner} accepted", f"{owner} cancelled: FOK_UNFILLED"]
    assert market.order("F2", "buy 5 at 1.20 ioc all-or-none")[1:] == ["F2 buys 5 at 1.20 from F1"]
    market.check_fix("F2", "150=0|18=G|59=4", "150=F|18=G|39=2")


def test_either_is_rejected_on_an_order_that_may_rest(market):
    for text in ("minimum 2", "gtc minimum 5", "gtd minimum 2 until 16:00:00", "all-or-none"):
        assert market.order("C1", f"buy 5 at 1.00 {text}", name="C1") == [
            "C1 rejected: UNSUPPORTED"
        ]
    assert market.order("C2", "buy 5 at 1.00 minimum 1") == ["C2 accepted"]
    assert market.order("F1", "sell 1 at 1.00")[1:] == ["F1 sells 1 at 1.00 to C2"]
    market.phase("halt")
    for text in ("1.00 opening minimum 2", "market all-or-none"):
        assert market.order("C1", f"buy 5 at {text}", name="C1") == ["C1 rejected: UNSUPPORTED"]


def test_a_minimum_below_zero_or_above_the_orders_size_is_rejected(market):
    assert market.order("C1", "buy 5 at 1.00 ioc minimum 6") == ["C1 rejected: INVALID_QUANTITY"]
    assert market.order("C2", "buy 5 at 1.00 ioc minimum -1") == ["C2 rejected: INVALID_QUANTITY"]


def test_a_minimum_counts_an_exposed_order_and_a_failure_leaves_it_running(market):
    lines = exposed(market).order("F1", "sell 30 at 1.00 ioc minimum 21")
    assert lines[1:] == ["F1 cancelled: MINIMUM_UNFILLED"]
    assert market.order("F2", "sell 30 at 1.00 ioc minimum 20")[1:] == [
        "exposure 1 ends: unrelated-order F2",
        "C1 buys 10 at 1.20 from F2 (exposure)",
        "F2 sells 10 at 1.00 to MM1",
        "F2 cancelled: IOC_UNFILLED",
    ]


def test_a_minimum_counts_only_its_share_of_an_exposed_order(market):
    exposed(market).respond("MM2", "- x 1.15 (10)")
    lines = market.order("F1", "sell 10 at 1.15 ioc minimum 6")
    assert lines[1:] == ["F1 cancelled: MINIMUM_UNFILLED"]
    assert "C1 buys 5 at 1.15 from F2 (exposure)" in market.order(
        "F2", "sell 10 at 1.15 ioc minimum 5"
    )


def test_guarded_interest_does_not_count_and_a_failure_cancels_none_of_it(market):
    market.order("GUARDED", "sell 9 at 1.20 showing 2")
    market.order("F1", "sell 4 at 1.20")
    lines = market.order("GUARDED", "buy 6 at 1.20 ioc minimum 5")
    assert lines[1:] == ["GUARDED.2 cancelled: MINIMUM_UNFILLED"]
    assert market.order("GUARDED", "buy 6 at 1.20 ioc minimum 4")[1:] == [
        "GUARDED cancelled: SELF_TRADE",
        "GUARDED.3 buys 4 at 1.20 from F1",
        "GUARDED.3 cancelled: IOC_UNFILLED",
    ]
    assert market.book() == "- x -"
