"""More orders than are reported at once: they leave the market at once all the same."""

from datetime import date

import pytest

from strikeline_engine import commands as c
from strikeline_engine.engine import Engine
from strikeline_engine.events import CancelRejected, Report, Trade
from strikeline_engine.instructions import NO_INSTRUCTIONS, Instructions
from strikeline_engine.market import Market
from strikeline_engine.orders.mass_endings import EVENTS_AT_ONCE
from strikeline_engine.reasons import Code
from strikeline_engine.reference.rulebook import Rulebook
from strikeline_engine.reference.series import Listing, OptionClass
from strikeline_engine.stored import state
from strikeline_engine.stored.image import image_of
from strikeline_engine.stored.restore import restore
from strikeline_engine.terms import Phase, TimeInForce

NOW_US = 1_767_625_200_000_000
COUNT = EVENTS_AT_ONCE + 1_200
RULEBOOK = Rulebook(Listing([OptionClass("XYZ", [(date(2030, 1, 18), 500_000, True)])]))
(CALL,) = RULEBOOK.listing.series
LAST = b"%d" % (COUNT - 1)


def crowded(told=NO_INSTRUCTIONS):
    engine = Engine(Market(RULEBOOK))
    in_force = TimeInForce.GTD if told.expire_time_us else TimeInForce.DAY
    for number in range(COUNT):
        order = c.NewOrder(
            "A", b"%d" % number, CALL, True, 1, 10_000, time_in_force=in_force, instructions=told
        )
        engine.apply(order, NOW_US)
    return engine


def reports(events):
    return [each for each in events if isinstance(each, Report)]


def the_rest(engine):
    found = []
    while engine.market.mass_endings:
        found += reports(engine.apply(c.Tick(), NOW_US))
    return found


def mass_cancel(engine):
    return engine.apply(c.MassCancel(owner="A", cl_ord_id=b"M"), NOW_US)


@pytest.mark.parametrize(
    ("command", "told", "code"),
    [
        (c.MassCancel(owner="A", cl_ord_id=b"M"), NO_INSTRUCTIONS, Code.MASS_CANCEL),
        (
            c.MassCancel(owner="A", cl_ord_id=b"M"),
            Instructions(stop_price=20_000),
            Code.MASS_CANCEL,
        ),
        (c.SetPhase(root="XYZ", phase=Phase.CLOSE), NO_INSTRUCTIONS, Code.MARKET_CLOSED),
        (c.Tick(), Instructions(expire_time_us=NOW_US + 1), Code.ORDER_EXPIRED),
    ],
)
@pytest.mark.parametrize("stored", ["never", "journal", "snapshot"])
def test_each_is_reported_once_and_in_order(command, told, code, stored):
    engine = crowded(told)
    state.take_changes(engine.market)
    image = image_of(state.snapshot(engine.market))
    first = reports(engine.apply(command, NOW_US + 1))
    image.update(state.take_changes(engine.market))
    first += reports(engine.apply(c.Tick(), NOW_US + 1))
    image.update(state.take_changes(engine.market))
    if stored != "never":
        image = image if stored == "journal" else image_of(state.snapshot(engine.market))
        engine = Engine(restore(RULEBOOK, image))
    assert len(first) < COUNT
    assert engine.market.books[0].orders() == []
    every = first + the_rest(engine)
    assert [each.order_id for each in every] == list(range(1, COUNT + 1))
    assert {(each.reason.code, each.leaves) for each in every} == {(code, 0)}
    assert engine.market.account("A").live == {}


def test_one_that_is_still_unreported_cannot_trade_or_be_changed():
    engine = crowded()
    told = len(reports(mass_cancel(engine)))
    events = engine.apply(c.NewOrder("B", b"S", CALL, False, 5, 10_000), NOW_US)
    assert not any(isinstance(each, Trade) for each in events)
    change = c.ReplaceOrder("A", b"R", LAST, CALL, buy=True, quantity=2, price=10_000)
    cancelled, refused = engine.apply(change, NOW_US)
    assert (cancelled.cl_ord_id, cancelled.reason.code) == (LAST, Code.MASS_CANCEL)
    assert (type(refused), refused.reason.code) == (CancelRejected, Code.TOO_LATE)
    assert mass_cancel(engine)[0].count == 0
    assert told + 1 + len(the_rest(engine)) == COUNT
