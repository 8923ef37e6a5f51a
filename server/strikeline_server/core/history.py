"""The recent past, in bounded memory: events for `explain`, and the records for `audit`."""

from collections import deque
from typing import Any, Final, final

from strikeline_engine.book.order import Order
from strikeline_engine.events import (
    CrossRecorded,
    Event,
    ExposureEnded,
    QuotesAnswered,
    QuotesCancelled,
    Report,
    RiskTripped,
    SeriesListed,
    StatusChanged,
    Trade,
    TradeAmended,
)
from strikeline_engine.market import Market
from strikeline_engine.reference.series import Listing
from strikeline_engine.stored.rows import TallyRow
from strikeline_engine.terms import Ending, Interest
from strikeline_server.core.listener import Listener
from strikeline_server.core.ring import Ring
from strikeline_server.core.strategies import KnownStrategies

MAX_EVENTS: Final = 50_000
MAX_RECORDS: Final = 50_000  # of each kind
# A batch is kept packed if it has this many reports, and not much else.
_FLOOD_REPORTS: Final = 64
_MAX_BYTES_A_REPORT: Final = 400


@final
class History(Listener):
    def __init__(self, listing: Listing) -> None:
        self._listing = listing
        self.trip_count = 0
        self.strategies = KnownStrategies()  # sessions that outlive a reset go on using their ids
        self.clear()

    def clear(self) -> None:
        self.events = Ring(MAX_EVENTS)
        self.trades = Ring(MAX_RECORDS)
        self.crosses: deque[CrossRecorded] = deque(maxlen=MAX_RECORDS)
        self.trips: deque[RiskTripped] = deque(maxlen=MAX_RECORDS)
        self.early_endings: deque[ExposureEnded] = deque(maxlen=MAX_RECORDS)
        self.amendments: deque[TradeAmended] = deque(maxlen=MAX_RECORDS)
        self.complex_fills: deque[Report] = deque(maxlen=MAX_RECORDS)
        # Audit rows from before the snapshot that the venue started from, by kind.
        self.earlier: dict[str, list[dict[str, Any]]] = {}

    def on_events(self, market: Market, events: list[Event]) -> None:
        self.record(events)

    def on_steps(self, steps: bytes, reports: int) -> None:
        is_flood = reports >= _FLOOD_REPORTS and len(steps) <= reports * _MAX_BYTES_A_REPORT
        if is_flood and self.events.in_this_batch() == reports:
            self.events.end_batch_as(steps, self._listing)
        self.end_batch()

    def end_batch(self) -> None:
        self.events.end_batch()
        self.trades.end_batch()

    def record(self, events: list[Event]) -> None:
        for event in events:
            if isinstance(event, Report):
                self.events.append(event)
                if event.complex is not None:
                    self.strategies.note(event.complex.strategy_id, event.complex.legs)
                if event.complex_fill is not None:
                    self.complex_fills.append(event)
            elif isinstance(event, Trade):
                self.trades.append(event)
            elif isinstance(event, QuotesAnswered):
                # The others come in floods or can be huge, and say nothing about any one order.
                if event.single is not None and event.reason is not None:
                    self.events.append(event)
            elif type(event) is StatusChanged:
                if event.imbalance is not None:
                    self.events.append(event)
            elif type(event) is not QuotesCancelled and type(event) is not SeriesListed:
                self._record_rare(event)

    def link_orders(self, market: Market) -> None:
        """After recovery, makes the reports of an order share its latest state, as live ones do."""
        latest: dict[int, Order] = {}
        for event in reversed(self.events.items()):
            if isinstance(event, Report) and event.order.kind is Interest.ORDER:
                if event.order_id not in latest:
                    account = market.account(event.order.account.comp_id)
                    found = account.find(event.cl_ord_id, market.books)
                    if found is None or found.order_id != event.order_id:
                        found = event.order
                    latest[event.order_id] = found
                event.order = latest[event.order_id]

    def _record_rare(self, event: Event) -> None:
        self.events.append(event)
        if type(event) is CrossRecorded:
            self.crosses.append(event)
        elif type(event) is TradeAmended:
            self.amendments.append(event)
        elif type(event) is RiskTripped:
            self.trips.append(event)
            self.trip_count += 1
        elif type(event) is ExposureEnded and event.ending is Ending.UNRELATED_ORDER:
            self.early_endings.append(event)


def still_needed(tallies: list[TallyRow | None]) -> list[bool]:
    """Which of a run of batches hold anything that a History would keep at the end of it."""
    needed: list[bool] = []
    reports = trades = 0  # in later batches
    for tally in reversed(tallies):
        if tally is None:
            needed.append(True)
            continue
        has_reports = tally.reports > 0 and reports < MAX_EVENTS
        has_trades = tally.trades > 0 and trades < MAX_RECORDS
        needed.append(has_reports or has_trades or tally.others > 0)
        reports += tally.reports
        trades += tally.trades
    return needed[::-1]


def trades_of(events: list[Event], participant: str, symbol: str) -> list[Event]:
    """`symbol` is a series or a root. An empty filter matches all."""
    return [
        event
        for event in events
        if isinstance(event, Trade)
        and (not participant or participant in (event.buyer, event.seller))
        and (not symbol or symbol in (event.series.symbol, event.series.option_class.root))
    ]
