"""Which strategies a change in a leg has looked at again, and in what order they trade."""

from datetime import date

import pytest

from strikeline_engine.commands import NewOrder, QuoteEntry, Quotes
from strikeline_engine.engine import Engine
from strikeline_engine.events import Report
from strikeline_engine.legs import Leg
from strikeline_engine.market import Market
from strikeline_engine.prices import CENT
from strikeline_engine.reference.rulebook import Rulebook
from strikeline_engine.reference.series import Listing, OptionClass

SPOKES = range(2, 42)


class CountedWalks(dict):
    """In the place of a leg's strategies, since a compiled function cannot be patched."""

    walks = 0

    def __iter__(self):
        self.walks += 1
        return super().__iter__()


class Hub:
    """Series 0 is a leg of a strategy with each of the spokes, and series 1 is a leg of none."""

    def __init__(self):
        contracts = [(date(2030, 1, 18), (at + 1) * 10_000, True) for at in range(SPOKES.stop)]
        self.engine = Engine(Market(Rulebook(Listing([OptionClass("XYZ", contracts)]))))
        self.series = self.engine.market.listing.series
        for at in range(SPOKES.stop):
            self.quote(at, 100, 120)
        for at in reversed(SPOKES):
            legs = Leg(self.series[0], True, 1), Leg(self.series[at], False, 1)
            self.engine.apply(NewOrder("C", b"%d" % at, None, True, 1, 10 * CENT, legs=legs), 1)
        self.quote(0, 100, 125)
        book = self.engine.market.books[0]
        self.strategies = book.strategies = CountedWalks(book.strategies)

    def quote(self, at, bid, ask, size=50, maker="MM1"):
        """Gives the spokes whose spreads it fills."""
        entry = QuoteEntry(self.series[at], bid * CENT, size, ask * CENT, size)
        events = self.engine.apply(Quotes(maker, b"Q", [entry]), 1)
        return [int(e.cl_ord_id) for e in events if isinstance(e, Report) and e.complex_fill]


@pytest.fixture
def hub():
    return Hub()


def test_a_leg_is_reviewed_only_when_its_own_best_prices_offer_more(hub):
    hub.quote(1, 105, 115)
    hub.quote(2, 105, 115)
    hub.quote(0, 90, 130, maker="MM2")
    hub.quote(0, 100, 125, size=40)
    assert hub.strategies.walks == 0
    hub.quote(0, 100, 125, size=41)
    hub.quote(0, 100, 120, size=41)
    assert hub.strategies.walks == 2


def test_strategies_trade_oldest_first_and_do_not_each_review_the_others(hub):
    assert hub.quote(0, 100, 110, size=30) == list(reversed(SPOKES))[:30]
    assert hub.strategies.walks == 2  # for the quote, and for the end of its offer
