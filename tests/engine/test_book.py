from random import Random

import pytest

from strikeline_engine.events import Report, Trade
from strikeline_engine.terms import Capacity, Liquidity
from tests.engine.harness import Venue


def test_the_best_price_trades_first_and_at_its_own_price():
    venue = Venue()
    venue.order("C1", "sell 5 at 1.30")
    venue.order("F1", "sell 5 at 1.20")
    venue.order("F2", "sell 5 at 1.25")
    assert venue.order("C2", "buy 20 at 1.25") == [
        "C2 accepted",
        "C2 buys 5 at 1.20 from F1",
        "C2 buys 5 at 1.25 from F2",
    ]
    assert venue.top() == "1.25 (10) x 1.30 (5)"


def test_a_customer_goes_first_and_the_rest_share_pro_rata():
    venue = Venue()
    venue.quote("MM1", "- x 1.20 (50)")
    venue.quote("MM2", "- x 1.20 (30)")
    venue.order("C1", "sell 4 at 1.20")
    venue.order("F1", "sell 20 at 1.20")
    assert venue.order("C2", "buy 11 at 1.20") == [
        "C2 accepted",
        "C2 buys 4 at 1.20 from C1",
        "C2 buys 4 at 1.20 from MM1",
        "C2 buys 2 at 1.20 from MM2",
        "C2 buys 1 at 1.20 from F1",
    ]
    shares = [e.share for e in venue.events if isinstance(e, Report) and e.share]
    workings = [(share.size, share.shared, share.pool) for share in shares]
    assert workings == [(4, 0, 0), (50, 7, 100), (30, 7, 100), (20, 7, 100)]


def test_customers_go_by_time_whatever_their_size():
    venue = Venue()
    venue.order("C1", "buy 2 at 1.00")
    venue.order("C2", "buy 100 at 1.00")
    venue.order("C3", "buy 100 at 1.00")
    assert venue.order("F1", "sell 5 at 1.00") == [
        "F1 accepted",
        "F1 sells 2 at 1.00 to C1",
        "F1 sells 3 at 1.00 to C2",
    ]


def test_the_residue_goes_by_time_and_not_by_size():
    venue = Venue()
    venue.order("F1", "buy 1 at 1.00")
    venue.order("F2", "buy 99 at 1.00")
    assert venue.order("C1", "sell 1 at 1.00") == ["C1 accepted", "C1 sells 1 at 1.00 to F1"]


def test_an_order_may_state_its_own_capacity():
    venue = Venue()
    venue.order("C1", "buy 5 at 1.00", capacity=Capacity.BROKER_DEALER)
    venue.order("F1", "buy 5 at 1.00", capacity=Capacity.CUSTOMER)
    assert venue.order("F2", "sell 5 at 1.00") == ["F2 accepted", "F2 sells 5 at 1.00 to F1"]


def test_a_participant_may_trade_with_itself():
    venue = Venue()
    venue.order("C1", "buy 5 at 1.00")
    assert venue.order("C1", "sell 5 at 1.00") == ["C1.2 accepted", "C1.2 sells 5 at 1.00 to C1"]


def test_each_report_keeps_the_state_after_its_own_step():
    venue = Venue()
    venue.order("F1", "sell 1 at 1.20")
    venue.order("F2", "sell 5 at 1.25")
    venue.order("C1", "buy 3 at 1.25")
    reports = [event for event in venue.events if isinstance(event, Report)]
    assert [
        (r.cl_ord_id, r.status, r.filled, r.leaves, r.notional, r.liquidity) for r in reports
    ] == [
        (b"C1", "new", 0, 3, 0, None),
        (b"C1", "partially-filled", 1, 2, 12_000, Liquidity.REMOVED),
        (b"F1", "filled", 1, 0, 12_000, Liquidity.ADDED),
        (b"C1", "filled", 3, 0, 37_000, Liquidity.REMOVED),
        (b"F2", "partially-filled", 2, 3, 25_000, Liquidity.ADDED),
    ]
    book = venue.book()
    assert (book.last_price, book.last_size, book.volume) == (12_500, 2, 3)


def test_changed_levels_are_marked_until_the_next_command():
    venue = Venue()
    venue.order("F1", "sell 5 at 1.20")
    venue.order("C1", "buy 8 at 1.20")
    assert venue.engine.market.changed == [venue.book()]
    touched = [(at.buy, at.price, at.size_before, at.size) for at in venue.book().touched]
    assert touched == [(False, 12_000, 5, 0), (True, 12_000, 0, 3)]
    venue.wait(1)
    assert venue.engine.market.changed == venue.book().touched == []


def plain_pro_rata(sizes, contracts):
    pool = sum(sizes.values())
    shares = {name: contracts * size // pool for name, size in sizes.items()}
    for name in list(shares)[: contracts - sum(shares.values())]:
        shares[name] += 1
    return [(name, share) for name, share in shares.items() if share]


@pytest.mark.parametrize("seed", range(20))
def test_a_level_indexed_by_size_allocates_by_the_plain_formula(seed):
    rng = Random(seed)
    venue = Venue()
    sizes = {}
    largest = rng.choice([3, 8, 14])
    for turn in range(40):
        for number in range(rng.randint(33, 120) - len(sizes)):
            # Sizes at and next to powers of two sit on the edges of the index's groups.
            size = max(2 ** rng.randint(0, largest) + rng.randint(-1, 1), 1)
            venue.order("F1", f"sell {size} at 1.20", name=f"F1.{turn}.{number}")
            sizes[f"F1.{turn}.{number}"] = size
        assert venue.book().asks.best().by_magnitude is not None
        cancelled = rng.choice(list(sizes))
        venue.cancel(cancelled)
        del sizes[cancelled]

        contracts = rng.randint(1, min(rng.choice([3, 30, 300, 30_000]), sum(sizes.values())))
        venue.order("C1", f"buy {contracts} at 1.20")
        fills = [e for e in venue.events if isinstance(e, Report) and e.share]
        shares = [(fill.cl_ord_id.decode(), fill.trade.quantity) for fill in fills]
        assert shares == plain_pro_rata(sizes, contracts)
        assert venue.last(Trade).price == 12_000
        for name, share in shares:
            sizes[name] -= share
        sizes = {name: size for name, size in sizes.items() if size}
