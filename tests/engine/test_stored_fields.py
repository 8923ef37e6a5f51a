"""Each field of an order, command or event is stored, or is declared in `stored.TRANSIENT`.

Every field is changed in turn, and must come back changed. So one that is added later fails here
until it is stored, even if the samples leave it at its default.
"""

from datetime import date, timedelta
from enum import Enum
from fractions import Fraction
from typing import get_args

import pytest
from msgspec import Struct
from msgspec.structs import fields, replace

from strikeline_engine import commands as c
from strikeline_engine import events as e
from strikeline_engine.book.order import Order
from strikeline_engine.instructions import Instructions, Labels, Party, UnlistedTerms
from strikeline_engine.legs import ComplexFill, ComplexTerms, Leg
from strikeline_engine.market import Market
from strikeline_engine.prices import Increments
from strikeline_engine.reasons import Code, Reason, Term
from strikeline_engine.reference.risk_limit import RiskLimit
from strikeline_engine.reference.rulebook import Rulebook
from strikeline_engine.reference.series import Listing, OptionClass, Series
from strikeline_engine.stored.order_rows import decode_order, order_from, pack_order
from strikeline_engine.stored.step_reader import StepReader
from strikeline_engine.stored.steps import StepWriter
from strikeline_engine.terms import (
    Acknowledge,
    Capacity,
    Ending,
    Execution,
    Interest,
    Liquidity,
    OrderStatus,
    Phase,
    PositionEffect,
    SeriesStatus,
    TimeInForce,
    TradeKind,
)
from tests.engine.stored import TRANSIENT, all_fields, plain, stored_fields

DAY = date(2030, 1, 18)
LISTING = Listing([OptionClass("XYZ", [(DAY, 50_000, True), (DAY, 50_000, False)])])
MARKET = Market(Rulebook(LISTING))
PUT, CALL = LISTING.series
REASON = Reason(Code.UNKNOWN_SERIES, "a naïve message", number=1, term=Term.SIDE)
PARTY = Party(party_id=b"\xff", sub_ids=((b"desk", 1),))
UNLISTED = UnlistedTerms(
    root=b"Q",
    expiration=b"2",
    call=True,
    strike=b"5",
    buy=True,
    position_effect=PositionEffect.OPEN,
)
LABELS = Labels(
    symbol=b"XYZ",
    account=b"\xff",
    position_effect=PositionEffect.CLOSE,
    parties=(PARTY,),
    unlisted=(UNLISTED,),
)
TOLD = Instructions(expire_date=DAY)
RISK = c.RiskChange(Fraction(301, 3), 500, True, 1, 2, 3, True)
LEG = c.StockLeg("XYZ", "50.1", "100")
TERMS = c.ClassTerms(increments=Increments.PENNY, oqr=((0, 1),), valid_width=((0, 2),))
LEGS = (Leg(CALL, True, 2, True, b"\xff", PositionEffect.OPEN),)
COMPLEX = ComplexTerms(strategy_id="XYZ-S1", legs=LEGS, flipped=True, limit=-1, notionals=(1,))
WHO = {"time_us": 1 << 50, "owner": "O" * 40}
ABOUT = {**WHO, "series": CALL, "reason": REASON}


def order():
    made = Order(Interest.ORDER, MARKET.account("O"), MARKET.books[1], True, Capacity.FIRM)
    made.first_cl_ord_id, made.cl_ord_id, made.leaves = b"first", b"x" * 300, 70_000
    made.labels, made.instructions, made.complex = LABELS, TOLD, COMPLEX
    return made


def new_order():
    terms = {"time_in_force": TimeInForce.GTC, "capacity": Capacity.FIRM, "labels": LABELS}
    return c.NewOrder(
        "O", b"\xff", CALL, True, -1, 2, instructions=TOLD, reject_reason=REASON, legs=LEGS, **terms
    )


def entry():
    return c.QuoteEntry(
        CALL, -1, 2, 3, 4, entry_id=b"e", set_id=b"s", labels=LABELS, reject_reason=REASON
    )


def trade():
    return e.Trade(time_us=1, match_id=7, series=CALL, price=2, quantity=3, kind=TradeKind.QCC)


def report():
    made = e.Report(1, 2, Execution.FILL, order())
    made.reason, made.trade, made.liquidity = REASON, trade(), Liquidity.ADDED
    made.complex_fill = ComplexFill(quantity=1, price=-2, leg_prices=(3,), match_ids=(4,))
    made.share = e.Share(made.order, 1, 2, 3)
    return made


def answer():
    made = e.QuotesAnswered(**WHO, quote_id=b"q", acknowledge=Acknowledge.ALL, single=entry())
    made.refused, made.reason = [e.RefusedEntry(1, entry(), REASON)], REASON
    return made


def mass_cancel():
    return c.MassCancel("O", b"i", CALL, "XYZ", False, reject_reason=REASON)


def cancel_quotes():
    return c.CancelQuotes("O", b"q", [CALL], ["XYZ"], reject_reason=REASON, unknown=[entry()])


def commands():
    sides = [c.CrossSide(b"b", True, 1, Capacity.FIRM, LABELS)]
    return [
        c.Quotes("O", b"q", [entry()], risk=RISK, reject_reason=REASON),
        mass_cancel(),
        cancel_quotes(),
        c.SetRisk("O", "XYZ", RISK),
        c.Reenter("O", "XYZ"),
        c.Respond("O", b"q", 7, entry(), True),
        c.Cross("O", b"x", CALL, 3, sides, stock_leg=LEG, reject_reason=REASON),
        c.SetAway(CALL, [c.AwayQuote("CBOE", 1, 2, 3, 4)]),
        c.SetUnderlying("XYZ", 1, 2),
        c.SetPhase("XYZ", Phase.CLOSE, DAY),
        c.ListSeries("XYZ", [(DAY, 1, True)], TERMS),
        c.CancelByVenue("O", b"a", "why"),
        c.BustTrade(7),
        c.CorrectTrade(7, 1, 2),
        c.Reset(5),
        c.NewDay(),
        c.Disconnect("O"),
        c.Forget("O"),
        c.Restart(),
        c.Tick(),
    ]


def numbered(kind, /, **given):
    """With a number in each field that is not given and has no default."""
    required = [each.name for each in fields(kind) if each.required and each.name not in given]
    return kind(**given, **{name: at for at, name in enumerate(required, 1)})


def events():
    ids = {"cl_ord_id": b"a", "orig_cl_ord_id": b"b"}
    quoted = {"quote_id": b"q", "labels": LABELS}
    shares = dict.fromkeys(["percentage", "calls", "puts"], Fraction(1, 3))
    ended = {"ending": Ending.TIMER, "ended_by": "E"}
    existing = numbered(
        e.OrderState, series=CALL, buy=True, status=OrderStatus.NEW, labels=LABELS, complex=COMPLEX
    )
    return [
        report(),
        trade(),
        answer(),
        numbered(
            e.OrderRejected, request=new_order(), reason=REASON, cross_id=b"x", existing=existing
        ),
        numbered(
            e.CancelRejected, **ABOUT, **ids, replace=True, status=OrderStatus.NEW, labels=LABELS
        ),
        numbered(e.MassCancelled, request=mass_cancel(), reason=REASON),
        numbered(e.QuotesCancelled, request=cancel_quotes(), reason=REASON),
        numbered(e.QuotesPurged, **WHO, root="XYZ", reason=REASON),
        numbered(e.QuoteSideRemoved, **ABOUT, **quoted, entry_id=b"e", buy=True),
        numbered(
            e.RiskTripped,
            **WHO,
            **shares,
            root="XYZ",
            limit=RiskLimit(Fraction(100)),
            reason=REASON,
        ),
        numbered(e.ExposureStarted, **WHO, series=CALL, buy=True),
        numbered(e.ExposureEnded, **WHO, **ended, series=CALL),
        numbered(
            e.ResponseAnswered,
            request=c.Respond("O", b"q", 7, entry(), True),
            series=CALL,
            reason=REASON,
        ),
        numbered(e.ResponseExpired, **ABOUT, **quoted),
        numbered(e.CrossRecorded, **ABOUT, cross_id=b"x", origin="HTTP", stock_leg=LEG),
        numbered(
            e.StatusChanged,
            series=CALL,
            status=SeriesStatus.OPEN,
            imbalance=numbered(e.Imbalance, buy=True),
        ),
        numbered(e.TradeAmended, series=CALL, kind=TradeKind.QCC, buyer="B", seller="S"),
        numbered(e.SeriesListed, root="XYZ", series=[CALL]),
        numbered(e.Refused, reason=REASON),
    ]


def variants(value):
    """Yields the path to a field, and `value` with another value there. It may change in place."""
    if isinstance(value, Enum):
        yield "", next(member for member in type(value) if member is not value)
    elif isinstance(value, Series):
        yield "", PUT if value is CALL else CALL
    elif isinstance(value, bool):
        yield "", not value
    elif isinstance(value, int | float | Fraction | str | bytes | date):
        more = {str: "x", bytes: b"x", date: timedelta(1)}.get(type(value), 1)
        yield "", value + more
    elif isinstance(value, list | tuple):
        assert value, "give the sample's list a member"
        rest = value[1:]
        yield from ((path, type(value)([other, *rest])) for path, other in variants(value[0]))
    else:
        for name in stored_fields(value):
            yield from _variants_of_field(value, name)


def _variants_of_field(holder, name):
    before = getattr(holder, name)
    assert before is not None, f"give {type(holder).__name__}.{name} a value in the sample"
    if (type(holder), name) in ((e.Report, "order"), (Order, "account"), (Order, "book")):
        return  # these are not its own, and are compared by their names
    for path, other in variants(before):
        if isinstance(holder, Struct):
            yield f".{name}{path}", replace(holder, **{name: other})
        else:
            setattr(holder, name, other)
            yield f".{name}{path}", holder
            setattr(holder, name, before)


def through_the_journal(command, happened):
    writer = StepWriter()
    writer.add(command, 123, happened)
    [step] = StepReader(LISTING).read(writer.take()[0])
    return step


def name_of(value):
    return type(value).__name__


def test_no_kind_of_command_or_event_is_left_out():
    # A new order is stored as its acknowledgement, or whole inside its rejection.
    told_by_events = {c.NewOrder, c.CancelOrder, c.ReplaceOrder}
    assert {type(each) for each in commands()} == set(get_args(c.Command)) - told_by_events
    assert {type(each) for each in events()} == set(get_args(e.Event))


@pytest.mark.parametrize(
    "command",
    [c.CancelOrder("O", b"b", b"a"), c.ReplaceOrder("O", b"b", b"a", None, True, 1, None)],
    ids=name_of,
)
def test_a_command_that_is_not_stored_declares_every_field(command):
    assert set(all_fields(command)) == set(TRANSIENT[name_of(command)])


@pytest.mark.parametrize("command", commands(), ids=name_of)
def test_every_field_of_a_command_is_stored(command):
    assert through_the_journal(command, []).time_us == 123
    assert plain(through_the_journal(command, []).command) == plain(command)
    for path, other in variants(command):
        assert plain(through_the_journal(other, []).command) == plain(other), path


@pytest.mark.parametrize("event", events(), ids=name_of)
def test_every_field_of_an_event_is_stored(event):
    for path, other in variants(event):
        before = [other.trade] if isinstance(other, e.Report) else []
        assert plain(through_the_journal(c.Tick(), [*before, other]).events[-1]) == plain(other), (
            path
        )


def test_every_field_of_an_order_is_stored():
    for path, other in variants(order()):
        row = decode_order(pack_order(other))
        # Its kind, owner and first ClOrdID are in where its row is kept.
        back = order_from(
            row, other.kind, other.account, MARKET.books[row.series], other.first_cl_ord_id
        )
        assert plain(back) == plain(other), path


def test_the_instructions_and_labels_of_an_order_are_among_what_is_changed():
    paths = {path for path, _ in variants(order())}
    assert {f".instructions.{name}" for name in Instructions.__struct_fields__} <= paths
    paths = {".".join(path.split(".")[:3]) for path in paths}
    assert {f".labels.{name}" for name in Labels.__struct_fields__} <= paths
