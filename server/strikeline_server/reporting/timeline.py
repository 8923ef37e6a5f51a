"""A data folder as a readable timeline."""

import os
from collections.abc import Iterator
from contextlib import suppress
from typing import assert_never

from msgspec import Struct
from msgspec.structs import asdict, replace

from strikeline_engine.commands import (
    BustTrade,
    CancelByVenue,
    CancelOrder,
    CancelQuotes,
    Command,
    CorrectTrade,
    Cross,
    Disconnect,
    Forget,
    ListSeries,
    MassCancel,
    NewDay,
    NewOrder,
    Quotes,
    Reenter,
    ReplaceOrder,
    Reset,
    Respond,
    Restart,
    RiskChange,
    SetAway,
    SetPhase,
    SetRisk,
    SetUnderlying,
    Tick,
)
from strikeline_engine.events import (
    Event,
    MassCancelled,
    OrderRejected,
    QuotesAnswered,
    QuotesCancelled,
    Refused,
    Report,
    ResponseAnswered,
    SeriesListed,
    Trade,
    TradeAmended,
)
from strikeline_engine.prices import format_price
from strikeline_engine.reference.risk_limit import format_percentage
from strikeline_engine.stored.step_reader import Step
from strikeline_server.journal.frames import DataError
from strikeline_server.reporting import narration
from strikeline_server.reporting.archive import Archive
from strikeline_server.reporting.explain import Follower, refills
from strikeline_server.reporting.narration import narrate, two_sided
from strikeline_server.reporting.operator_text import OPERATOR
from strikeline_server.reporting.views import time_of

# What follows the root in an OSI symbol: the date, C or P, and the strike.
_CONTRACT_LENGTH = 15
_ToldByItsEvents = (
    NewOrder
    | CancelOrder
    | ReplaceOrder
    | MassCancel
    | Quotes
    | CancelQuotes
    | Respond
    | Cross
    | SetPhase
    | ListSeries
    | CancelByVenue
    | BustTrade
    | CorrectTrade
    | Tick
)


class Entry(Struct, kw_only=True):
    """Each of `symbols` is a series, or the root of a whole class."""

    time: str
    participants: list[str]
    symbols: list[str]
    event: str
    rule: str
    text: str


def timeline(
    archive: Archive, participant: str | None, symbol: str | None, order: str | None
) -> Iterator[Entry]:
    """`symbol` is a series or a root. `order` is a ClOrdID, or an OrderID after `#`."""
    followers = [] if order is None else _followers(participant, order, archive)
    wanted = (symbol or "").replace(" ", "").upper()
    for step in archive.steps():
        entries = [] if followers else _silent_command(step)
        refilled = refills(step.events)
        for event in step.events:
            # Every follower must see every event, to keep up with its order.
            if not followers or [each for each in followers if each.concerns(event)]:
                told = narrate(event, archive.id_prefix, step.events)
                entries.append(
                    Entry(
                        time=told.time,
                        participants=_participants(event, step.command),
                        symbols=_symbols(event, step.command),
                        event=told.event,
                        rule=told.rule,
                        text=told.text
                        + _quoted_in(wanted, event, step.command)
                        + _also_asked(event, step.command),
                    )
                )
                if isinstance(event, Report) and (refill := refilled.get(event)):
                    entries.append(replace(entries[-1], **asdict(refill)))
        for entry in entries:
            if participant and participant not in entry.participants:
                continue
            if not wanted or any(_overlap(wanted, each) for each in entry.symbols):
                yield entry


def _followers(participant: str | None, order: str, archive: Archive) -> list[Follower]:
    number = order.removeprefix(f"#{archive.id_prefix}")
    if number != order and number.isdecimal() and len(number) < 20:
        return [Follower(participant, order.encode(), int(number))]
    # An id shown as text came as UTF-8 or as Latin-1.
    spellings = {os.fsencode(order)}
    with suppress(UnicodeError):
        spellings.add(order.encode("latin-1"))
    # A replace gives its ClOrdID to an order whose life began earlier, so look for those first.
    renamed: set[int] = set()
    with suppress(DataError):  # the timeline will say so when it gets that far
        for step in archive.steps():
            renamed.update(
                event.order_id
                for event in step.events
                if isinstance(event, Report)
                and event.orig_cl_ord_id
                and event.cl_ord_id in spellings
                and participant in (None, event.order.account.comp_id)
            )
    return [Follower(participant, raw, each) for raw in spellings for each in renamed or {0}]


def _overlap(one: str, other: str) -> bool:
    """What happens to a whole class concerns each of its series, and the other way round."""
    return one in (other, other[:-_CONTRACT_LENGTH]) or other == one[:-_CONTRACT_LENGTH]


def _quoted_in(symbol: str, event: Event, command: Command | None) -> str:
    """A mass quote is too long to spell out, but for the one series that was asked about."""
    if not (isinstance(event, QuotesAnswered) and isinstance(command, Quotes)) or event.single:
        return ""
    refused = {each.position: each.reason for each in event.refused}
    return "".join(
        f" In {symbol} it is {two_sided(each.bid, each.bid_size, each.ask, each.ask_size)}"
        + (f", refused. {refused[position].text()}." if position in refused else ".")
        for position, each in enumerate(command.entries)
        if each.series and each.series.symbol == symbol
    )


def _also_asked(event: Event, command: Command | None) -> str:
    """What an accepted quote did to its maker's risk monitor, which has no event of its own."""
    if not (isinstance(event, QuotesAnswered) and isinstance(command, Quotes)) or event.reason:
        return ""
    text = f" With it the risk monitor was {_risk_change(command.risk)}." if command.risk else ""
    return text + " It asked to re-enter." * command.reenter


def _silent_command(step: Step) -> list[Entry]:
    """Those that matter to a reader, and have no event of their own."""

    def entry(event: str, rule: str, text: str, who: str = "", where: str = "") -> Entry:
        return Entry(
            time=time_of(step.time_us),
            participants=[who] if who else [],
            symbols=[where] if where else [],
            event=event,
            rule=rule,
            text=text,
        )

    command = step.command
    if command is None or isinstance(command, _ToldByItsEvents):
        return []
    if any(isinstance(event, Refused) for event in step.events):
        return []
    if isinstance(command, SetAway):
        quoted = [
            (q.venue, f"{q.venue} quotes {two_sided(q.bid, q.bid_size, q.ask, q.ask_size)}.")
            for q in command.quotes
        ]
        symbol = command.series.symbol
        return [entry("away-quote", narration.AWAY, text, venue, symbol) for venue, text in quoted]
    if isinstance(command, SetUnderlying):
        text = f"{command.root} is {format_price(command.bid)} x {format_price(command.ask)}."
        return [entry("underlying", narration.OPENING, text, where=command.root)]
    if isinstance(command, SetRisk):
        text = f"The risk monitor in {command.root} was {_risk_change(command.change)}."
        return [entry("risk", narration.RISK, text, command.owner, command.root)]
    if isinstance(command, Reenter):
        text = f"{command.owner} asked to re-enter {command.root}."
        return [entry("reentry", narration.RISK, text, command.owner, command.root)]
    if isinstance(command, Disconnect):
        text = f"The connection of {command.owner} ended."
        return [entry("disconnect", narration.BOOK, text, command.owner)]
    if isinstance(command, Restart):
        return [entry("restart", narration.BOOK, "The venue started again.")]
    if isinstance(command, NewDay):
        return [entry("new-day", narration.BOOK, "A new trading day began.")]
    if isinstance(command, Reset):
        return [entry("reset", OPERATOR, "The market was reset.")]
    if isinstance(command, Forget):
        text = f"The guest {command.owner} was forgotten, to make room for another."
        return [entry("forgotten", OPERATOR, text, command.owner)]
    assert_never(command)


def _risk_change(change: RiskChange | None) -> str:
    """The journal has what was asked for, and not which limits that left on."""
    if change is None:
        return "turned off"
    parts = ["rolling"] if change.rolling else []
    for name, most in (("volume", change.volume), ("delta", change.delta), ("vega", change.vega)):
        if most is not None:
            parts.append(f"{name} {most or 'off'}")
    if change.reentry is not None:
        parts.append("with re-entry" if change.reentry else "without re-entry")
    if change.percentage is None:
        window = [f"window {change.window_ms} ms"] if change.window_ms else []
        return "given a change: " + ", ".join([*window, *parts])
    span = f" in {change.window_ms} ms" if change.window_ms else ""
    return ", ".join([f"set to {format_percentage(change.percentage)}%{span}", *parts])


def _participants(event: Event, command: Command | None) -> list[str]:
    if isinstance(event, Report):
        return [event.order.account.comp_id]
    if isinstance(event, Trade | TradeAmended):
        names = [event.buyer, event.seller]
    elif isinstance(event, OrderRejected | MassCancelled | QuotesCancelled | ResponseAnswered):
        names = [event.request.owner]
    elif isinstance(event, Refused) and isinstance(command, SetAway):
        names = [quote.venue for quote in command.quotes]
    else:
        subject = command if isinstance(event, Refused) else event
        names = [getattr(subject, "owner", ""), getattr(subject, "ended_by", "")]
    return [name for name in dict.fromkeys(names) if name]


def _symbols(event: Event, command: Command | None) -> list[str]:
    legs = event.complex.legs if isinstance(event, Report) and event.complex else None
    if legs := legs or (event.request.legs if isinstance(event, OrderRejected) else None):
        return [leg.series.symbol for leg in legs]
    if isinstance(event, Report):
        return [event.order.book.series.symbol]
    if isinstance(event, QuotesAnswered) and isinstance(command, Quotes):
        return list(dict.fromkeys(each.series.symbol for each in command.entries if each.series))
    if isinstance(event, SeriesListed):
        return [event.root]
    if isinstance(event, QuotesCancelled):
        return [*event.request.roots, *(series.symbol for series in event.request.series)]
    subject: object = command if isinstance(event, Refused) else event
    if isinstance(event, OrderRejected | MassCancelled):
        subject = event.request
    series, root = getattr(subject, "series", None), getattr(subject, "root", "")
    return [series.symbol] if series else [root] * bool(root)
