"""Commands as the journal stores them: a kind, the time, then the fields. A stored format."""

from datetime import date
from fractions import Fraction
from typing import Any

from strikeline_engine.commands import (
    AwayQuote,
    CancelOrder,
    CancelQuotes,
    Command,
    Cross,
    CrossSide,
    Disconnect,
    MassCancel,
    NewDay,
    NewOrder,
    QuoteEntry,
    Quotes,
    ReplaceOrder,
    Respond,
    Restart,
    RiskChange,
    SetAway,
    SetPhase,
    SetRisk,
    SetUnderlying,
    StockLeg,
    Tick,
)
from strikeline_engine.reasons import Code, Reason
from strikeline_engine.reference.series import Series
from strikeline_engine.terms import Acknowledge, Capacity, Phase, TimeInForce

# Calling an enum is slow, and a replay meets millions of these.
_CAPACITY: dict[str | None, Capacity] = {member.value: member for member in Capacity}
_TIME_IN_FORCE: dict[str | None, TimeInForce] = {member.value: member for member in TimeInForce}


def to_record(command: Command, time: int) -> list[object]:
    if isinstance(command, NewOrder):
        return [
            "order", time, command.owner, command.cl_ord_id, _index(command.series), command.buy,
            command.quantity, command.price, command.time_in_force, command.capacity, command.iso,
            command.do_not_route, command.echo, _fault(command.fault),
        ]  # fmt: skip
    if isinstance(command, CancelOrder):
        return ["cancel", time, command.owner, command.cl_ord_id, command.orig_cl_ord_id]
    if isinstance(command, Quotes):
        return [
            "quotes", time, command.owner, command.quote_id,
            [_entry(entry) for entry in command.entries], command.mass, command.acknowledge,
            _risk(command.risk), _fault(command.fault),
        ]  # fmt: skip
    if isinstance(command, ReplaceOrder):
        return [
            "replace", time, command.owner, command.cl_ord_id, command.orig_cl_ord_id,
            _index(command.series), command.buy, command.quantity, command.price,
            command.time_in_force, command.iso, command.do_not_route, _fault(command.fault),
        ]  # fmt: skip
    if isinstance(command, MassCancel):
        return [
            "mass-cancel", time, command.owner, command.cl_ord_id, _index(command.series),
            command.root, command.buy, command.echo, _fault(command.fault),
        ]  # fmt: skip
    if isinstance(command, CancelQuotes):
        return [
            "cancel-quotes", time, command.owner, command.quote_id,
            [series.index for series in command.series], command.roots, command.everything,
            command.acknowledge, _fault(command.fault), [_entry(each) for each in command.unknown],
        ]  # fmt: skip
    if isinstance(command, SetRisk):
        return ["risk", time, command.owner, command.root, _risk(command.change)]
    if isinstance(command, Respond):
        entry = _entry(command.entry)
        return ["respond", time, command.owner, command.quote_id, command.exposure_id, entry]
    if isinstance(command, Cross):
        leg = command.stock_leg
        return [
            "cross", time, command.owner, command.cross_id, _index(command.series), command.price,
            [[s.cl_ord_id, s.buy, s.quantity, s.capacity, s.echo] for s in command.sides],
            command.origin, [leg.symbol, leg.price, leg.quantity] if leg else None,
            _fault(command.fault),
        ]  # fmt: skip
    if isinstance(command, SetAway):
        quotes = [[q.venue, q.bid, q.bid_size, q.ask, q.ask_size] for q in command.quotes]
        return ["away", time, command.series.index, quotes]
    if isinstance(command, SetUnderlying):
        return ["underlying", time, command.root, command.bid, command.ask]
    if isinstance(command, SetPhase):
        day = command.trade_date.toordinal() if command.trade_date else None
        return ["phase", time, command.root, command.phase, day]
    if isinstance(command, Disconnect):
        return ["disconnect", time, command.owner]
    if isinstance(command, NewDay):
        return ["new-day", time]
    return ["restart" if isinstance(command, Restart) else "tick", time]


def from_record(r: list[Any], listed: list[Series]) -> Command:
    kind: str = r[0]
    if kind == "order":
        return NewOrder(
            r[2], r[3], _series(listed, r[4]), r[5], r[6], r[7], _TIME_IN_FORCE[r[8]],
            _CAPACITY.get(r[9]), r[10], r[11], r[12], _reason(r[13]),
        )  # fmt: skip
    if kind == "cancel":
        return CancelOrder(r[2], r[3], r[4])
    if kind == "quotes":
        entries = [_quote_entry(row, listed) for row in r[4]]
        return Quotes(r[2], r[3], entries, r[5], Acknowledge(r[6]), _change(r[7]), _reason(r[8]))
    if kind == "replace":
        return ReplaceOrder(
            r[2], r[3], r[4], _series(listed, r[5]), r[6], r[7], r[8], _TIME_IN_FORCE.get(r[9]),
            r[10], r[11], _reason(r[12]),
        )  # fmt: skip
    if kind == "mass-cancel":
        return MassCancel(r[2], r[3], _series(listed, r[4]), r[5], r[6], r[7], _reason(r[8]))
    if kind == "cancel-quotes":
        series = [listed[index] for index in r[4]]
        unknown = [_quote_entry(row, listed) for row in r[9]]
        return CancelQuotes(
            r[2], r[3], series, r[5], r[6], Acknowledge(r[7]), _reason(r[8]), unknown
        )
    if kind == "risk":
        return SetRisk(r[2], r[3], _change(r[4]))
    if kind == "respond":
        return Respond(r[2], r[3], r[4], _quote_entry(r[5], listed))
    if kind == "cross":
        sides = [CrossSide(s[0], s[1], s[2], _CAPACITY.get(s[3]), s[4]) for s in r[6]]
        leg = StockLeg(*r[8]) if r[8] else None
        return Cross(r[2], r[3], _series(listed, r[4]), r[5], sides, r[7], leg, _reason(r[9]))
    if kind == "away":
        return SetAway(listed[r[2]], [AwayQuote(*row) for row in r[3]])
    if kind == "underlying":
        return SetUnderlying(r[2], r[3], r[4])
    if kind == "phase":
        return SetPhase(r[2], Phase(r[3]), date.fromordinal(r[4]) if r[4] else None)
    if kind == "disconnect":
        return Disconnect(r[2])
    bare: dict[str, Command] = {"new-day": NewDay(), "restart": Restart(), "tick": Tick()}
    return bare[kind]


def _index(series: Series | None) -> int | None:
    return None if series is None else series.index


def _series(listed: list[Series], index: int | None) -> Series | None:
    return None if index is None else listed[index]


def _fault(reason: Reason | None) -> list[str] | None:
    return None if reason is None else [reason.code.value, reason.words]


def _reason(row: list[str] | None) -> Reason | None:
    return None if row is None else Reason(Code(row[0]), row[1])


def _entry(entry: QuoteEntry) -> list[object]:
    return [
        _index(entry.series), entry.bid, entry.bid_size, entry.ask, entry.ask_size, entry.entry_id,
        entry.set_id, entry.echo, _fault(entry.fault),
    ]  # fmt: skip


def _quote_entry(r: list[Any], listed: list[Series]) -> QuoteEntry:
    return QuoteEntry(
        _series(listed, r[0]), r[1], r[2], r[3], r[4], r[5], r[6], r[7], _reason(r[8])
    )


def _risk(change: RiskChange | None) -> list[object] | None:
    if change is None:
        return None
    percentage = None if change.percentage is None else str(change.percentage)
    return [percentage, change.window_ms, change.rolling]


def _change(row: list[Any] | None) -> RiskChange | None:
    if row is None:
        return None
    return RiskChange(None if row[0] is None else Fraction(row[0]), row[1], row[2])
