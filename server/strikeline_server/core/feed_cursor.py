"""A cheap way to follow the market: changes are noted at once, and the reader looks later."""

from collections.abc import Callable, Iterable
from typing import Final, final

from strikeline_engine.events import (
    Event,
    ExposureEnded,
    ExposureStarted,
    QuotesAnswered,
    Report,
    SeriesListed,
    StatusChanged,
    Trade,
    TradeAmended,
)
from strikeline_engine.market import Market
from strikeline_engine.reference.series import Series
from strikeline_engine.reference.strategies import Strategy
from strikeline_engine.terms import TradeKind
from strikeline_server.core.listener import Listener

PublicEvent = Trade | TradeAmended | StatusChanged | ExposureStarted | ExposureEnded
MAX_EVENTS: Final = 100_000
EVERY_CLASS: Final = "*"


@final
class FeedCursor(Listener):
    """`wanted` is by series index, and `roots` are the classes whose underlyings are wanted.

    A series that is listed later is wanted if it is of one of the `classes`. `strategies` are ids
    and roots. Among any of these, EVERY_CLASS stands for all. `wake` is called once there is
    something new to take.
    """

    def __init__(
        self,
        wanted: list[bool],
        wake: Callable[[], None],
        max_events: int = MAX_EVENTS,
        *,
        roots: Iterable[str] = (),
        classes: Iterable[str] = (),
        strategies: Iterable[str] = (),
    ) -> None:
        self._wanted = wanted
        self._wake = wake
        self._max_events = max_events
        self._events: list[PublicEvent] = []
        self._missed = 0
        self._is_changed = [False] * len(wanted)
        self._changed: list[Series] = []
        self._roots = set(roots)
        self._classes = set(classes)
        self._changed_roots: dict[str, None] = {}
        self._strategies = set(strategies)
        self._changed_strategies: dict[str, Strategy] = {}
        self._is_woken = False

    def on_events(self, market: Market, events: list[Event]) -> None:
        for event in events:
            if isinstance(event, (Report, QuotesAnswered)):
                continue  # private, and quicker to rule out than the Records below
            if isinstance(event, Trade):
                if event.kind is not TradeKind.ROUTED:
                    self._keep(event)
            elif type(event) is StatusChanged:
                self._keep(event)
                # A quote carries the status too, which is how a reader gets it after a gap.
                self._mark(event.series)
            elif (
                type(event) is ExposureStarted
                or type(event) is ExposureEnded
                or (type(event) is TradeAmended and event.kind is not TradeKind.ROUTED)
            ):
                self._keep(event)
            elif type(event) is SeriesListed:
                self._add(event)
        for book in market.changed:
            self._mark(book.series)
        for root in market.changed_underlyings:
            if root in self._roots or EVERY_CLASS in self._roots:
                self._changed_roots[root] = None
        if self._strategies:
            for each in market.strategies.changed:
                self.mark_strategy(each.strategy)

    def mark_strategy(self, strategy: Strategy) -> None:
        if self._strategies.isdisjoint((EVERY_CLASS, strategy.root, strategy.strategy_id)):
            return
        changed = self._changed_strategies
        if len(changed) < MAX_EVENTS or strategy.strategy_id in changed:
            changed[strategy.strategy_id] = strategy
        else:
            self._missed += 1

    def after_journal(self, generation: int, offset: int) -> None:
        changed = self._changed or self._changed_roots or self._changed_strategies
        if not self._is_woken and (self._events or changed):
            self._is_woken = True
            self._wake()

    def take(self) -> tuple[list[PublicEvent], list[Series], int]:
        """The events, the series whose books changed, and how many events there was no room for."""
        events, changed, missed = self._events, self._changed, self._missed
        self._events, self._changed, self._missed = [], [], 0
        for series in changed:
            self._is_changed[series.index] = False
        self._is_woken = False
        return events, changed, missed

    def take_underlyings(self) -> list[str]:
        """The roots whose underlyings changed. Call it after `take`, which re-arms `wake`."""
        roots = list(self._changed_roots)
        self._changed_roots.clear()
        return roots

    def take_strategies(self) -> list[Strategy]:
        """Those whose books changed. Call it after `take` too."""
        strategies = list(self._changed_strategies.values())
        self._changed_strategies.clear()
        return strategies

    def _add(self, event: SeriesListed) -> None:
        is_wanted = event.root in self._classes or EVERY_CLASS in self._classes
        for series in event.series:
            self._wanted.append(is_wanted)
            self._is_changed.append(False)
            self._mark(series)

    def _mark(self, series: Series) -> None:
        index = series.index
        if self._wanted[index] and not self._is_changed[index]:
            self._is_changed[index] = True
            self._changed.append(series)

    def _keep(self, event: PublicEvent) -> None:
        if not self._wanted[event.series.index]:
            return
        if len(self._events) < self._max_events:
            self._events.append(event)
        else:
            self._missed += 1
