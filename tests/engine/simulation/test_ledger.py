"""The ledger notices a spread whose legs are out of ratio, or do not add up."""

import pytest
from msgspec.structs import replace

from strikeline_engine.commands import NewOrder
from strikeline_engine.engine import Engine
from strikeline_engine.legs import Leg
from strikeline_engine.market import Market
from strikeline_engine.prices import CENT
from tests.engine.harness import START, rulebook
from tests.engine.simulation.ledger import Ledger


@pytest.fixture
def happened():
    """Two spreads, of one A to two B, that trade with each other."""
    engine = Engine(Market(rulebook()))
    legs = tuple(map(Leg, engine.market.listing.series, (True, False), (1, 2)))
    orders = [NewOrder("C1", b"%d" % buy, None, buy, 3, CENT, legs=legs) for buy in (True, False)]
    events = [event for order in orders for event in engine.apply(order, START)]
    Ledger().record(events)
    return events


def test_a_leg_that_is_a_contract_short(happened):
    happened[-1].quantity -= 1
    with pytest.raises(AssertionError, match="not the units times the ratios"):
        Ledger().record(happened)


def test_leg_prices_that_are_a_cent_off(happened):
    report = happened[2]
    first, second = report.complex_fill.leg_prices
    report.complex_fill = replace(report.complex_fill, leg_prices=(first + CENT, second))
    with pytest.raises(AssertionError, match="do not add up to the net price"):
        Ledger().record(happened)
