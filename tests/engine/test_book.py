"""What only the engine shows of a book: a share's workings, changed levels, and the size index."""

from random import Random

import pytest

from strikeline_engine.events import Report, Trade
from tests.engine.harness import CALL, Venue


def test_a_share_keeps_its_workings():
    venue = Venue()
    venue.quote("MM1", "- x 1.20 (50)")
    venue.quote("MM2", "- x 1.20 (30)")
    venue.order("C1", "sell 4 at 1.20")
    venue.order("F1", "sell 20 at 1.20")
    venue.order("C2", "buy 11 at 1.20")
    shares = [e.share for e in venue.events if isinstance(e, Report) and e.share]
    workings = [(share.size, share.shared, share.pool) for share in shares]
    assert workings == [(4, 0, 0), (50, 7, 100), (30, 7, 100), (20, 7, 100)]


def test_changed_levels_are_marked_until_the_next_command():
    venue = Venue()
    venue.order("F1", "sell 5 at 1.20")
    venue.order("C1", "buy 8 at 1.20")
    assert venue.engine.market.changed == [venue.driver.book(CALL)]
    touched = [
        (at.buy, at.price, at.size_before, at.size) for at in venue.driver.book(CALL).touched
    ]
    assert touched == [(False, 12_000, 5, 0), (True, 12_000, 0, 3)]
    venue.wait(1)
    assert venue.engine.market.changed == venue.driver.book(CALL).touched == []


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
        assert venue.driver.book(CALL).asks.best().by_magnitude is not None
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
