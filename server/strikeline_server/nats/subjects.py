"""The streams, their subjects, and which events go to each."""

from typing import Final

from strikeline_engine.events import (
    Event,
    ExposureEnded,
    ExposureStarted,
    Report,
    StatusChanged,
    Trade,
    TradeAmended,
)
from strikeline_engine.reference.series import Series
from strikeline_engine.reference.strategies import Strategy
from strikeline_engine.terms import TradeKind
from strikeline_server.core.feed_cursor import PublicEvent

FEED_STREAM: Final = "STRIKELINE"
FEED_PREFIX: Final = "strikeline"
# Executions name participants, so they have a prefix that can be permitted apart.
EXECUTIONS_STREAM: Final = "STRIKELINE_EXECUTIONS"
EXECUTIONS_PREFIX: Final = "strikeline-executions"
# Apart too, so that a subscriber to the whole feed gets only the kinds of message that it knows.
UNDERLYINGS_STREAM: Final = "STRIKELINE_UNDERLYINGS"
UNDERLYINGS_PREFIX: Final = "strikeline-underlyings"
STRATEGIES_STREAM: Final = "STRIKELINE_STRATEGIES"
STRATEGIES_PREFIX: Final = "strikeline-strategies"

Published = PublicEvent | Report
_KINDS: Final = {
    Trade: "trade",
    TradeAmended: "trade",
    StatusChanged: "status",
    ExposureStarted: "exposure",
    ExposureEnded: "exposure",
}


def as_published(event: Event) -> Published | None:
    if isinstance(event, Report):
        return event
    if isinstance(event, (Trade, TradeAmended)):
        return None if event.kind is TradeKind.ROUTED else event
    return event if isinstance(event, (StatusChanged, ExposureStarted, ExposureEnded)) else None


def feed_subject(kind: str, series: Series) -> str:
    return f"{FEED_PREFIX}.{kind}.{series.option_class.root}.{series.symbol}"


def underlying_subject(root: str) -> str:
    return f"{UNDERLYINGS_PREFIX}.{root}"


def strategy_subject(strategy: Strategy) -> str:
    return f"{STRATEGIES_PREFIX}.{strategy.root}.{strategy.strategy_id}"


def subject_of(event: Published) -> str:
    if isinstance(event, Report):
        series = event.order.book.series
        name = event.order.strategy_id() or series.symbol
        return f"{EXECUTIONS_PREFIX}.{series.option_class.root}.{name}"
    return feed_subject(_KINDS[type(event)], event.series)


def stream_of(subject: str) -> str:
    return EXECUTIONS_STREAM if subject.startswith(EXECUTIONS_PREFIX) else FEED_STREAM


def event_filters(root: str) -> list[str]:
    """Every subject of a class but its quotes."""
    kinds = dict.fromkeys(_KINDS.values())
    return [f"{EXECUTIONS_PREFIX}.{root}.*", *[f"{FEED_PREFIX}.{k}.{root}.*" for k in kinds]]
