"""Simulated participants: a moving underlying, makers, away venues and customers.

They send ordinary commands, at market times, from one seeded generator. So the same seed and the
same outside inputs give the same market.
"""

import heapq
import math
from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import UTC, datetime, time
from functools import partial
from random import Random
from statistics import NormalDist

from strikeline_config.resolved import SIMULATED_CUSTOMER, SIMULATED_PREFIX, simulated_makers
from strikeline_config.settings import ClassSettings, SimulationSettings
from strikeline_engine.book.book import Book
from strikeline_engine.commands import (
    AwayQuote,
    CancelOrder,
    ListSeries,
    NewOrder,
    QuoteEntry,
    Quotes,
    Respond,
    SetAway,
    SetUnderlying,
)
from strikeline_engine.events import Event, ExposureStarted, RiskTripped, SeriesListed
from strikeline_engine.market import Market
from strikeline_engine.prices import CENT, DOLLAR, MAX_PRICE, round_down, round_up
from strikeline_engine.reference.series import Series
from strikeline_engine.terms import Acknowledge, SeriesStatus
from strikeline_server.core.listener import Listener
from strikeline_server.core.sequencer import Sequencer

_YEAR_US = 365 * 86_400 * 1_000_000
# The underlying moves as if a trading day passed in a few minutes, and is drawn back to its start.
_SPEED_UP = 400
_REVERSION_A_SECOND = 0.002
_SERIES_A_STEP = 50
_PAUSE_AFTER_TRIP_US = 500_000
_ORDER_LIFE_US = 20_000_000
_CDF = NormalDist().cdf


def black_scholes(spot: float, strike: float, years: float, volatility: float, call: bool) -> float:
    """With no interest or dividends. A model's opinion, which becomes a price only once rounded."""
    spread = volatility * math.sqrt(years)
    d1 = math.log(spot / strike) / spread + spread / 2
    value = spot * _CDF(d1) - strike * _CDF(d1 - spread)
    return value if call else value - spot + strike


def _meets(book: Book, bid: int, ask: int) -> bool:
    return book.bids.best_price() >= ask or 0 < book.asks.best_price() <= bid


@dataclass
class Underlying:
    root: str
    start: float
    volatility: float
    spot: float
    chain: list[Series]
    paused_until: dict[str, int] = field(default_factory=dict)
    quoted: dict[Series, tuple[int, int]] = field(default_factory=dict)


class Simulation(Listener):
    def __init__(
        self,
        settings: SimulationSettings,
        classes: list[ClassSettings],
        sequencer: Sequencer,
        rearm: Callable[[], None],
    ) -> None:
        """`rearm` is called when an event may have brought `next_time_us` forward."""
        self._rearm = rearm
        self._settings = settings
        self._sequencer = sequencer
        self._random = Random(settings.seed)
        self._makers = simulated_makers(settings)
        self._venues = [f"{SIMULATED_PREFIX}AWAY{n}" for n in range(1, settings.away_venues + 1)]
        self._agenda: list[tuple[int, int, Callable[[], None]]] = []
        self._serial = 0
        self._underlyings: dict[str, Underlying] = {}
        for each in classes:
            self._follow(each.root, float(each.underlying or 0), each.volatility)
        self._follow_listings(sequencer.engine.market.listings)
        # Orders left by an earlier run on the same data have lost their cancels.
        for cl_ord_id in sequencer.engine.market.account(SIMULATED_CUSTOMER).live:
            self._after(_ORDER_LIFE_US, partial(self._cancel, cl_ord_id))
        self._plan_order()

    @property
    def next_time_us(self) -> int:
        return self._agenda[0][0] if self._agenda else 0

    def fire(self) -> None:
        heapq.heappop(self._agenda)[2]()

    def on_events(self, market: Market, events: list[Event]) -> None:
        for event in events:
            if type(event) is ExposureStarted or type(event) is RiskTripped:
                self._hear(event)
                self._rearm()
            elif type(event) is SeriesListed:
                self._follow_listings(market.listings[-1:])
                self._rearm()

    def _follow(self, root: str, price: float, volatility: float) -> None:
        """A series that joins the chain later is quoted with the next move."""
        chain = self._sequencer.rulebook.listing.chains.get(root)
        if chain and root not in self._underlyings:
            strikes = sorted(series.strike for series in chain)
            spot = price or strikes[len(strikes) // 2] / DOLLAR
            underlying = self._underlyings[root] = Underlying(root, spot, volatility, spot, chain)
            self._after(0, partial(self._move, underlying))

    def _follow_listings(self, listings: list[ListSeries]) -> None:
        for each in listings:
            if each.terms is not None:
                self._follow(each.root, each.terms.underlying_price / DOLLAR, each.terms.volatility)

    def _hear(self, event: ExposureStarted | RiskTripped) -> None:
        if type(event) is RiskTripped:
            if event.owner in self._makers:
                underlying = self._underlyings[event.root]
                underlying.paused_until[event.owner] = (
                    self._sequencer.clock.now_us + _PAUSE_AFTER_TRIP_US
                )
                self._after(_PAUSE_AFTER_TRIP_US, partial(self._return, event.owner, underlying))
            return
        for maker in self._makers:
            if self._random.random() < self._settings.response_rate:
                delay = int((event.deadline_us - event.time_us) * self._random.uniform(0.1, 0.6))
                self._after(delay, partial(self._respond, maker, event))

    def _after(self, delay_us: int, action: Callable[[], None]) -> None:
        self._serial += 1
        heapq.heappush(
            self._agenda, (self._sequencer.clock.now_us + delay_us, self._serial, action)
        )

    def _move(self, underlying: Underlying) -> None:
        cents = max(round(underlying.spot * 100), 2) * CENT
        self._sequencer.submit(SetUnderlying(underlying.root, cents - CENT, cents + CENT))
        self._requote(underlying, 0)

    def _requote(self, underlying: Underlying, first: int) -> None:
        """A few series at a time, so that a long chain does not hold up the venue."""
        books = self._books(underlying.chain[first : first + _SERIES_A_STEP])
        quotes = [self._fair_quote(underlying, book.series) for book in books]
        underlying.quoted.update(zip((book.series for book in books), quotes, strict=True))
        # Everyone steps out to the new prices together, so that nobody meets a stale quote.
        makers = [maker for maker in self._makers if not self._is_paused(maker, underlying.root)]
        self._pull_stale(makers, books, quotes)
        for book, (bid, ask) in zip(books, quotes, strict=True):
            if self._venues:
                away = [self._away_quote(name, book.series, bid, ask) for name in self._venues]
                self._sequencer.submit(SetAway(book.series, away))
        for maker in makers:
            self._quote(maker, books, quotes)
        if first + _SERIES_A_STEP < len(underlying.chain):
            self._after(0, partial(self._requote, underlying, first + _SERIES_A_STEP))
            return
        seconds = self._settings.requote_ms / 1000
        shock = underlying.volatility * math.sqrt(seconds * _SPEED_UP * 1e6 / _YEAR_US)
        pull = min(_REVERSION_A_SECOND * seconds, 1) * math.log(underlying.start / underlying.spot)
        underlying.spot *= math.exp(pull + min(shock, 0.05) * self._random.gauss())
        self._after(self._settings.requote_ms * 1000, partial(self._move, underlying))

    def _pull_stale(
        self, makers: list[str], books: list[Book], quotes: list[tuple[int, int]]
    ) -> None:
        for maker in makers:
            stale = [
                QuoteEntry(book.series)
                for book, (bid, ask) in zip(books, quotes, strict=True)
                if (old := book.quotes.get(maker))
                and (old.bid.price >= ask or 0 < old.ask.price <= bid)
            ]
            if stale:
                self._sequencer.submit(
                    Quotes(maker, b"pull", stale, mass=True, acknowledge=Acknowledge.NOTHING)
                )

    def _return(self, maker: str, underlying: Underlying) -> None:
        """At the prices that the others still show: newer ones could trade with theirs."""
        books = self._books(list(underlying.quoted))
        self._quote(maker, books, [underlying.quoted[book.series] for book in books])

    def _quote(self, maker: str, books: list[Book], quotes: list[tuple[int, int]]) -> None:
        # Each entry that will trade ends a mass quote, since a trip would refuse any behind it.
        batches: list[list[QuoteEntry]] = [[]]
        for book, (bid, ask) in zip(books, quotes, strict=True):
            batches[-1].append(QuoteEntry(book.series, bid, self._size(), ask, self._size()))
            if book.exposures or book.is_opening() or _meets(book, bid, ask):
                batches.append([])
        for entries in batches:
            if entries and not self._is_paused(maker, books[0].series.option_class.root):
                self._sequencer.submit(
                    Quotes(maker, self._id(), entries, mass=True, acknowledge=Acknowledge.NOTHING)
                )

    def _is_paused(self, maker: str, root: str) -> bool:
        return self._underlyings[root].paused_until.get(maker, 0) > self._now_us()

    def _fair_quote(self, underlying: Underlying, series: Series) -> tuple[int, int]:
        """Around the model's value, two-sided and narrow enough to open a series."""
        expiry = datetime.combine(series.expiration, time(21), UTC).timestamp() * 1e6
        years = max((expiry - self._now_us()) / _YEAR_US, 1 / 365)
        value = DOLLAR * black_scholes(
            underlying.spot, series.strike / DOLLAR, years, underlying.volatility, series.call
        )
        value = min(value, MAX_PRICE - 10 * DOLLAR)
        edge = min(3 * CENT + value * 0.01, 25 * CENT)
        increments = series.option_class.increments
        bid = max(round_down(increments, max(int(value - edge), 0)), round_up(increments, 1))
        return bid, round_up(increments, max(int(value + edge), bid + 1))

    def _away_quote(self, name: str, series: Series, bid: int, ask: int) -> AwayQuote:
        """Level with home or a tick behind it, and now and then a tick better on one side."""
        increments, chance = series.option_class.increments, self._random.random()
        share = self._settings.away_better / len(self._venues)
        above_bid, under_ask = round_up(increments, bid + 1), round_down(increments, ask - 1)
        if chance < share and above_bid < ask:
            # Which side is by series, so that two venues never improve into each other.
            bid, ask = (above_bid, ask) if series.index // 2 % 2 else (bid, under_ask)
        elif chance > 0.5:
            bid, ask = round_down(increments, bid - 1), round_up(increments, ask + 1)
        return AwayQuote(name, bid, self._size() if bid else 0, ask, self._size())

    def _respond(self, maker: str, event: ExposureStarted) -> None:
        if event.exposure_id in self._sequencer.engine.market.exposures:
            size = self._random.randint(1, event.quantity)
            bid_size, ask_size = (0, size) if event.buy else (size, 0)
            entry = QuoteEntry(event.series, event.price, bid_size, event.price, ask_size)
            self._sequencer.submit(Respond(maker, self._id(), event.exposure_id, entry))

    def _plan_order(self) -> None:
        if self._settings.orders_per_second:
            delay = self._random.expovariate(self._settings.orders_per_second)
            self._after(int(min(delay, 86_400) * 1e6) + 1, self._order)

    def _order(self) -> None:
        self._plan_order()
        market, random = self._sequencer.engine.market, self._random
        book, buy = random.choice(market.books), random.random() < 0.5
        # Most take the best price; the rest join the queue on their own side for a while.
        takes = random.random() < 0.8
        price = book.ladder(buy != takes).national_price()
        if book.status is SeriesStatus.OPEN and price:
            quantity = min(int(random.paretovariate(0.8)), 2 * self._settings.quote_size)
            cl_ord_id = self._id()
            self._sequencer.submit(
                NewOrder(
                    owner=SIMULATED_CUSTOMER,
                    cl_ord_id=cl_ord_id,
                    series=book.series,
                    buy=buy,
                    quantity=quantity,
                    price=price,
                )
            )
            self._after(_ORDER_LIFE_US, partial(self._cancel, cl_ord_id))

    def _cancel(self, cl_ord_id: bytes) -> None:
        order = self._sequencer.engine.market.account(SIMULATED_CUSTOMER).live.get(cl_ord_id)
        if order is not None:
            self._sequencer.submit(CancelOrder(SIMULATED_CUSTOMER, self._id(), order.cl_ord_id))

    def _books(self, chain: list[Series]) -> list[Book]:
        books = [self._sequencer.engine.market.books[series.index] for series in chain]
        return [book for book in books if book.status is not SeriesStatus.CLOSED]

    def _size(self) -> int:
        size = self._settings.quote_size
        return max(size // 2, 1) + int(self._random.random() * size)

    def _id(self) -> bytes:
        # The engine's counter survives a restart, so an id is never used twice.
        return b"SIM-%d" % (self._sequencer.engine.market.last_exec_id + 1)

    def _now_us(self) -> int:
        return self._sequencer.clock.now_us
