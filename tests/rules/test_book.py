"""Priority and allocation."""

import pytest

from tests.rules.settings import CALL
from tests.support.messages import padded


def test_the_best_price_trades_first_and_at_its_own_price(market):
    market.order("C1", "sell 5 at 1.30")
    market.order("F1", "sell 5 at 1.20")
    market.order("F2", "sell 5 at 1.25")
    assert market.order("C2", "buy 20 at 1.25") == [
        "C2 accepted",
        "C2 buys 5 at 1.20 from F1",
        "C2 buys 5 at 1.25 from F2",
    ]
    assert market.top() == "1.25 (10) x 1.30 (5)"


def test_a_customer_goes_first_and_the_rest_share_pro_rata(market):
    market.quote("MM1", "- x 1.20 (50)")
    market.quote("MM2", "- x 1.20 (30)")
    market.order("C1", "sell 4 at 1.20")
    market.order("F1", "sell 20 at 1.20")
    assert market.order("C2", "buy 11 at 1.20") == [
        "C2 accepted",
        "C2 buys 4 at 1.20 from C1",
        "C2 buys 4 at 1.20 from MM1",
        "C2 buys 2 at 1.20 from MM2",
        "C2 buys 1 at 1.20 from F1",
    ]
    assert len(set(market.records("trades", "match_id"))) == 4
    market.check_fix("C1", "150=F|32=4|31=1.20|39=2|151=0|528=A|851=1")
    market.check_fix("MM1", "150=F|32=4|31=1.20|151=46|851=1")
    market.check_fix("MM2", "150=F|32=2|31=1.20|151=28|851=1")
    market.check_fix("F1", "150=F|32=1|31=1.20|39=1|151=19|528=P|851=1")
    market.check_fix(
        "C2",
        f"35=8|150=0|39=0|11=C2|55={CALL}|48={padded(CALL)}|22=8|151=11|14=0",
        "150=F|39=1|32=4|14=4|151=7|851=2",
        "150=F|39=1|32=4|14=8|151=3|851=2",
        "150=F|39=1|32=2|14=10|151=1|851=2",
        "150=F|39=2|32=1|14=11|151=0|851=2|6=1.20",
    )
    market.check_feed(*[f"trade 1.20 ({size})" for size in (4, 4, 2, 1)], "change offer 1.20 (93)")


def test_customers_go_by_time_whatever_their_size(market):
    market.order("C1", "buy 2 at 1.00")
    market.order("C2", "buy 100 at 1.00")
    market.order("C3", "buy 100 at 1.00")
    assert market.order("F1", "sell 5 at 1.00") == [
        "F1 accepted",
        "F1 sells 2 at 1.00 to C1",
        "F1 sells 3 at 1.00 to C2",
    ]


def test_the_residue_goes_by_time_and_not_by_size(market):
    market.order("F1", "buy 1 at 1.00")
    market.order("F2", "buy 99 at 1.00")
    assert market.order("C1", "sell 1 at 1.00") == ["C1 accepted", "C1 sells 1 at 1.00 to F1"]


@pytest.mark.parametrize("capacity", ["broker-dealer", "firm"])
def test_an_order_may_state_its_own_capacity(market, capacity):
    market.order("C1", f"buy 5 at 1.00 as {capacity}")
    market.order("F1", "buy 5 at 1.00 as customer")
    assert market.order("F2", "sell 5 at 1.00") == ["F2 accepted", "F2 sells 5 at 1.00 to F1"]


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
def test_either_tag_states_a_capacity(fix_market, capacity, echoed, filled):
    fix_market.quote("MM1", "- x 1.20 (10)")
    fix_market.order("C1", "sell 10 at 1.20", tags=capacity)
    fix_market.check_fix("C1", f"150=0|528={echoed}")
    fix_market.order("C2", "buy 10 at 1.20")
    fix_market.check_fix("C1", f"150=F|32={filled}")


def test_a_participant_may_trade_with_itself(market):
    market.order("C1", "buy 5 at 1.00")
    assert market.order("C1", "sell 5 at 1.00") == ["C1.2 accepted", "C1.2 sells 5 at 1.00 to C1"]


def test_each_report_keeps_the_state_after_its_own_step(market):
    market.order("C2", "sell 2 at 1.25")
    market.order("F1", "sell 1 at 1.20")
    market.order("C1", "buy 5 at 1.30")
    assert market.reports() == [
        "C1 new, 0 filled, 5 open",
        "C1 partially-filled, 1 filled at 1.20, 4 open, removed",
        "F1 filled, 1 filled at 1.20, 0 open, added",
        "C1 partially-filled, 3 filled at 1.233333, 2 open, removed",
        "C2 filled, 2 filled at 1.25, 0 open, added",
    ]
    assert (market.book(), market.last_sale()) == ("1.30 (2) x -", ("1.25", 2, 3))
    market.order("F2", "sell 1 at 1.30")
    assert market.reports() == [
        "F2 new, 0 filled, 1 open",
        "F2 filled, 1 filled at 1.30, 0 open, removed",
        "C1 partially-filled, 4 filled at 1.25, 1 open, added",
    ]
