"""Each series' recent quotes, sampled, so that a chart has a past. They are not stored."""

from collections import deque
from heapq import nsmallest
from typing import NamedTuple

from strikeline_engine.market import Market
from strikeline_engine.reference.series import Series

MAX_SERIES = 1_000
MAX_SAMPLES = 300  # for each series
SAMPLE_US = 1_000_000


class Sample(NamedTuple):
    time_us: int
    prices: tuple[int, int, int, int]  # home's bid and offer, and the national ones


class QuoteHistory:
    """On a venue with too many series, it follows those that expire first."""

    def __init__(self) -> None:
        self._samples: dict[Series, deque[Sample]] = {}
        self._listed = 0
        self._due_us = 0

    def of(self, series: Series) -> list[Sample]:
        return list(self._samples.get(series, ()))

    def sample(self, market: Market, now_us: int) -> None:
        """Does nothing within a second of the last time."""
        if now_us < self._due_us:
            return
        self._due_us = now_us + SAMPLE_US
        first = next(iter(self._samples), None)
        if self._listed != len(market.books) or (first and market.books[first.index].expired):
            self._choose_series(market)
        for series, samples in self._samples.items():
            bids, asks = market.books[series.index].bids, market.books[series.index].asks
            prices = (
                bids.best_price(),
                asks.best_price(),
                bids.national_price(),
                asks.national_price(),
            )
            if prices != (samples[-1].prices if samples else (0, 0, 0, 0)):
                samples.append(Sample(now_us, prices))

    def _choose_series(self, market: Market) -> None:
        self._listed = len(market.books)
        live = (book.series for book in market.books if not book.expired)
        self._samples = {
            series: self._samples.get(series) or deque(maxlen=MAX_SAMPLES)
            for series in nsmallest(MAX_SERIES, live, key=lambda series: series.expiration)
        }
