"""Strategies are limited, and released with their last order."""

from datetime import date
from itertools import combinations

from strikeline_engine.commands import CancelOrder, NewOrder
from strikeline_engine.engine import Engine
from strikeline_engine.legs import Leg
from strikeline_engine.market import Market
from strikeline_engine.reference.rulebook import Rulebook
from strikeline_engine.reference.series import Listing, OptionClass
from strikeline_engine.rules.complex.terms import MAX_FOR_PARTICIPANT, MAX_IN_CLASS


def test_a_participant_and_a_class_each_have_a_limit_and_a_cancel_makes_room():
    contracts = [(date(2030, 1, 18), strike * 10_000, True) for strike in range(1, 203)]
    listing = Listing([OptionClass("XYZ", contracts)])
    engine, pairs = Engine(Market(Rulebook(listing))), combinations(listing.series, 2)

    def refusal(owner, name, pair=None):
        legs = tuple(map(Leg, pair or next(pairs), (True, False), (1, 1)))
        [event] = engine.apply(NewOrder(owner, b"%d" % name, None, True, 1, 100, legs=legs), 1)
        return event.reason and event.reason.text()

    assert not any(refusal("A", at) for at in range(MAX_FOR_PARTICIPANT))
    assert refusal("A", -1).startswith("LIMIT_EXCEEDED: you have resting orders in 10000")
    assert not any(refusal("B", at) for at in range(MAX_IN_CLASS - MAX_FOR_PARTICIPANT))
    assert refusal("C", 1).startswith("LIMIT_EXCEEDED: XYZ has 20000 strategies")
    assert refusal("C", 2, listing.series[:2]) is None
    engine.apply(CancelOrder("A", b"X", b"7"), 1)
    assert refusal("A", -2) is None
