"""A data folder as a readable timeline."""

import os
from collections.abc import Iterator
from contextlib import suppress

from msgspec import Struct

from strikeline_engine.commands import (
    Command,
    Disconnect,
    NewDay,
    Quotes,
    Restart,
    RiskChange,
    SetAway,
    SetRisk,
    SetUnderlying,
)
from strikeline_engine.events import (
    CancelRejected,
    Event,
    MassCancelled,
    OrderRejected,
    QuotesAnswered,
    QuotesCancelled,
    Refused,
    Report,
    ResponseAnswered,
    Trade,
)
from strikeline_engine.prices import format_price
from strikeline_engine.reference.rulebook import format_percentage
from strikeline_server.journal.frames import DataError
from strikeline_server.reporting import narration
from strikeline_server.reporting.archive import Archive
from strikeline_server.reporting.explain import Follower
from strikeline_server.reporting.narration import narrate, two_sided
from strikeline_server.reporting.views import time_of

# What follows the root in an OSI symbol: the date, C or P, and the strike.
_CONTRACT_LENGTH = 15


class Entry(Struct):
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
    for time, command, events in archive.steps():
        entries = [] if followers else _silent_command(time, command, events)
        for event in events:
            # Every follower must see every event, to keep up with its order.
            if not followers or [each for each in followers if each.concerns(event)]:
                step = narrate(event, archive.id_prefix)
                entries.append(
                    Entry(
                        step.time, _participants(event, command), _symbols(event, command, archive),
                        step.event, step.rule, step.text + _quoted_in(wanted, event, command),
                    )
                )  # fmt: skip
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
        for _, _, events in archive.steps():
            renamed.update(
                event.order_id
                for event in events
                if isinstance(event, Report)
                and event.orig_cl_ord_id
                and event.cl_ord_id in spellings
                and participant in (None, event.order.account.comp_id)
            )
    return [Follower(participant, raw, each) for raw in spellings for each in renamed or {0}]


def _overlap(one: str, other: str) -> bool:
    """What happens to a whole class concerns each of its series, and the other way round."""
    return one in (other, other[:-_CONTRACT_LENGTH]) or other == one[:-_CONTRACT_LENGTH]


def _quoted_in(symbol: str, event: Event, command: Command) -> str:
    """A mass quote is too long to spell out, but for the one series that was asked about."""
    if not (isinstance(event, QuotesAnswered) and isinstance(command, Quotes)) or event.single:
        return ""
    refused = {id(each.entry): each.reason for each in event.refused}
    return "".join(
        f" In {symbol} it is {two_sided(each.bid, each.bid_size, each.ask, each.ask_size)}"
        + (f", refused. {refused[id(each)].text()}." if id(each) in refused else ".")
        for each in command.entries
        if each.series and each.series.symbol == symbol
    )


def _silent_command(time: int, command: Command, events: list[Event]) -> list[Entry]:
    """Those that matter to a reader, and have no event of their own."""
    when = time_of(time)
    if any(isinstance(event, Refused) for event in events):
        return []
    if isinstance(command, SetAway):
        symbol = command.series.symbol
        return [
            Entry(
                when, [q.venue], [symbol], "away-quote", narration.AWAY,
                f"{q.venue} quotes {two_sided(q.bid, q.bid_size, q.ask, q.ask_size)}.",
            )
            for q in command.quotes
        ]  # fmt: skip
    if isinstance(command, SetUnderlying):
        text = f"{command.root} is {format_price(command.bid)} x {format_price(command.ask)}."
        return [Entry(when, [], [command.root], "underlying", narration.OPENING, text)]
    if isinstance(command, SetRisk):
        text = f"The risk monitor in {command.root} was {_risk_words(command.change)}."
        return [Entry(when, [command.owner], [command.root], "risk", narration.RISK, text)]
    if isinstance(command, Disconnect):
        text = f"The connection of {command.owner} ended."
        return [Entry(when, [command.owner], [], "disconnect", narration.BOOK, text)]
    if isinstance(command, Restart):
        return [Entry(when, [], [], "restart", narration.BOOK, "The venue started again.")]
    if isinstance(command, NewDay):
        return [Entry(when, [], [], "new-day", narration.BOOK, "A new trading day began.")]
    return []


def _risk_words(change: RiskChange | None) -> str:
    if change is None:
        return "turned off"
    words = "set"
    if change.percentage is not None:
        words += f" to {format_percentage(change.percentage)}%"
    if change.window_ms is not None:
        words += f" in {change.window_ms} ms"
    return words + ", rolling" * bool(change.rolling)


def _participants(event: Event, command: Command) -> list[str]:
    if isinstance(event, Report):
        return [event.order.account.comp_id]
    if isinstance(event, Trade):
        names = [event.buyer, event.seller]
    elif isinstance(event, OrderRejected | MassCancelled | QuotesCancelled | ResponseAnswered):
        names = [event.request.owner]
    elif isinstance(event, Refused) and isinstance(command, SetAway):
        names = [quote.venue for quote in command.quotes]
    else:
        subject = command if isinstance(event, Refused) else event
        names = [getattr(subject, "owner", ""), getattr(subject, "ended_by", "")]
    return [name for name in dict.fromkeys(names) if name]


def _symbols(event: Event, command: Command, archive: Archive) -> list[str]:
    if isinstance(event, Report):
        return [event.order.book.series.symbol]
    if isinstance(event, CancelRejected):
        order = archive.find_order(event.owner, event.orig_cl_ord_id) if event.order_id else None
        return [order.book.series.symbol] if order else []
    if isinstance(event, QuotesAnswered) and isinstance(command, Quotes):
        return list(dict.fromkeys(each.series.symbol for each in command.entries if each.series))
    if isinstance(event, QuotesCancelled):
        return [*event.request.roots, *(series.symbol for series in event.request.series)]
    subject: object = command if isinstance(event, Refused) else event
    if isinstance(event, OrderRejected | MassCancelled):
        subject = event.request
    series, root = getattr(subject, "series", None), getattr(subject, "root", "")
    return [series.symbol] if series else [root] * bool(root)
