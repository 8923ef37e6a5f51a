"""Each series' recent quotes, sampled, so that a chart has a past. They are not stored."""

from bisect import bisect_left
from collections import deque
from collections.abc import Iterator
from heapq import merge
from itertools import islice
from typing import NamedTuple

from strikeline_engine.market import Market
from strikeline_engine.reference.series import Series

MAX_SERIES = 1_000
MAX_SAMPLES = 300  # for each series
SAMPLE_US = 1_000_000
_NO_PRICES = (0, 0, 0, 0)


class Sample(NamedTuple):
    time_us: int
    prices: tuple[int, int, int, int]  # home's bid and offer, and the national ones


class QuoteHistory:
    """On a venue with too many series, it follows those that expire first."""

    def __init__(self) -> None:
        self._samples: dict[int, deque[Sample]] = {}  # by series index
        self._listed = 0
        self._second = 0

    def of(self, series: Series) -> list[Sample]:
        return list(self._samples.get(series.index, ()))

    def sample(self, market: Market, now_us: int) -> None:
        """On a real clock. Only the first call in each second does anything."""
        if now_us // SAMPLE_US != self._second:
            self._second = now_us // SAMPLE_US
            self._take(market, now_us)

    def before_move(self, market: Market, now_us: int, next_us: int, end_us: int) -> None:
        """On a manual clock, which is about to move to `next_us` on its way to `end_us`."""
        is_recent = end_us - next_us <= MAX_SAMPLES * SAMPLE_US
        if is_recent and next_us // SAMPLE_US > now_us // SAMPLE_US:
            self._take(market, now_us)

    def _take(self, market: Market, now_us: int) -> None:
        books, first = market.books, next(iter(self._samples), None)
        if self._listed != len(books) or (first is not None and books[first].expired):
            self._choose_series(market)
        for index, samples in self._samples.items():
            bids, asks = books[index].bids, books[index].asks
            prices = (
                bids.best_price(),
                asks.best_price(),
                bids.national_price(),
                asks.national_price(),
            )
            if prices != (samples[-1].prices if samples else _NO_PRICES):
                samples.append(Sample(now_us, prices))

    def _choose_series(self, market: Market) -> None:
        """Chains are in order of expiration, so a large venue need not be read whole."""
        self._listed = len(market.books)
        chains = [_unexpired(market, chain) for chain in market.listing.chains.values()]
        self._samples = {
            series.index: self._samples.get(series.index) or deque(maxlen=MAX_SAMPLES)
            for series in islice(merge(*chains, key=lambda each: each.expiration), MAX_SERIES)
        }


def _unexpired(market: Market, chain: list[Series]) -> Iterator[Series]:
    start = bisect_left(chain, True, key=lambda each: not market.books[each.index].expired)
    return islice(chain, start, None)
