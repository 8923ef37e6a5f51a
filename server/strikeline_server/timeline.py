"""A data folder as a readable timeline."""

from collections.abc import Iterator

from msgspec import Struct

from strikeline_engine.commands import (
    Command,
    NewDay,
    Quotes,
    Restart,
    SetAway,
    SetRisk,
    SetUnderlying,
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
    Trade,
)
from strikeline_engine.prices import format_price
from strikeline_engine.series import Series
from strikeline_server import narration
from strikeline_server.explain import Follower
from strikeline_server.journal.archive import Archive
from strikeline_server.narration import Step, narrate, two_sided
from strikeline_server.views import time_of


class Entry(Struct):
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
    follower = None
    if order is not None:
        number = order.removeprefix(f"#{archive.id_prefix}")
        by_id = number != order and number.isdigit()
        follower = Follower(participant, order.encode(), int(number) if by_id else 0)
    wanted = (symbol or "").replace(" ", "").upper()
    for time, command, events in archive.steps():
        entries = [] if follower else _silent_command(time, command, events)
        for event in events:
            if follower is None or follower.concerns(event):
                step = narrate(event, archive.id_prefix)
                entries.append(_entry(step, _participants(event), _symbols(event, command)))
        for entry in entries:
            if participant and not follower and participant not in entry.participants:
                continue
            # What happens to a whole class concerns each of its series.
            if not wanted or any(
                wanted in (s, s[:-15]) or s == wanted[:-15] for s in entry.symbols
            ):
                yield entry


def _entry(step: Step, participants: list[str], symbols: list[str]) -> Entry:
    return Entry(step.time, participants, symbols, step.event, step.rule, step.text)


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
                f"{q.venue} quotes {symbol} at {two_sided(q.bid, q.bid_size, q.ask, q.ask_size)}.",
            )
            for q in command.quotes
        ]  # fmt: skip
    if isinstance(command, SetUnderlying):
        text = f"{command.root} is {format_price(command.bid)} x {format_price(command.ask)}."
        return [Entry(when, [], [command.root], "underlying", narration.OPENING, text)]
    if isinstance(command, SetRisk):
        text = (
            f"The risk monitor in {command.root} was {'set' if command.change else 'turned off'}."
        )
        return [Entry(when, [command.owner], [command.root], "risk", narration.RISK, text)]
    if isinstance(command, Restart):
        return [Entry(when, [], [], "restart", narration.BOOK, "The venue started again.")]
    if isinstance(command, NewDay):
        return [Entry(when, [], [], "new-day", narration.BOOK, "A new trading day began.")]
    return []


def _participants(event: Event) -> list[str]:
    if isinstance(event, Report):
        return [event.order.account.comp_id]
    if isinstance(event, Trade):
        return [event.buyer, event.seller]
    if isinstance(event, OrderRejected | MassCancelled | QuotesCancelled | ResponseAnswered):
        return [event.request.owner]
    return [name for name in (getattr(event, "owner", ""), getattr(event, "ended_by", "")) if name]


def _symbols(event: Event, command: Command) -> list[str]:
    named: list[Series | None] = [getattr(event, "series", None)]
    if isinstance(event, Report):
        named = [event.order.book.series]
    elif isinstance(event, OrderRejected | MassCancelled):
        named = [event.request.series]
    elif isinstance(event, QuotesAnswered) and isinstance(command, Quotes):
        named = [entry.series for entry in command.entries]
    elif isinstance(event, QuotesCancelled):
        return [*event.request.roots, *(series.symbol for series in event.request.series)]
    root = getattr(event, "root", "")
    return [series.symbol for series in named if series] + [root] * bool(root)
