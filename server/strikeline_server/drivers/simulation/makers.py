"""The simulated market makers: they quote, answer exposures, and come back after a trip."""

from functools import partial

from strikeline_config.resolved import simulated_makers
from strikeline_engine.book.book import Book
from strikeline_engine.commands import QuoteEntry, Quotes, Respond
from strikeline_engine.events import ExposureStarted
from strikeline_engine.reference.series import Series
from strikeline_engine.terms import Acknowledge, SeriesStatus
from strikeline_server.drivers.simulation.away_venues import AwayVenues, behind
from strikeline_server.drivers.simulation.stage import Stage
from strikeline_server.drivers.simulation.underlying import Underlying

_PAUSE_AFTER_TRIP_US = 500_000
_REACTION_US = 200_000


class Makers:
    def __init__(self, stage: Stage) -> None:
        self.names = simulated_makers(stage.settings)
        self._stage = stage
        self._away = AwayVenues(stage)
        self._hit: set[Series] = set()  # and not yet quoted again

    def requote(self, underlying: Underlying, some_series: list[Series]) -> None:
        """Everyone steps out to the new prices together, so that nobody meets a stale quote."""
        books = self._books(some_series)
        quotes = [underlying.fair_quote(book.series) for book in books]
        underlying.quoted.update(zip((book.series for book in books), quotes, strict=True))
        makers = [maker for maker in self.names if not self._is_paused(maker, underlying)]
        self._pull_stale(makers, books, quotes)
        for book, (bid, ask) in zip(books, quotes, strict=True):
            self._away.quote(book.series, bid, ask)
        for maker in makers:
            self._quote(maker, underlying, books)
        if self._stage.settings.away_takes:
            for book in books:
                self._away.take_what_they_meet(book)

    def on_hit(self, underlying: Underlying, series: Series, sold: bool) -> None:
        """However many fills come before they react, they move once."""
        if series not in self._hit:
            self._hit.add(series)
            self._stage.after(_REACTION_US, partial(self._move_away, underlying, series, sold))

    def on_trip(self, underlying: Underlying, maker: str) -> None:
        underlying.paused_until[maker] = self._stage.now_us + _PAUSE_AFTER_TRIP_US
        self._stage.after(_PAUSE_AFTER_TRIP_US, partial(self._return, maker, underlying))

    def on_exposure(self, event: ExposureStarted) -> None:
        stage = self._stage
        for maker in self.names:
            if stage.random.random() < stage.settings.response_rate:
                delay = int((event.deadline_us - event.time_us) * stage.random.uniform(0.1, 0.6))
                stage.after(delay, partial(self._respond, maker, event))

    def _move_away(self, underlying: Underlying, series: Series, up: bool) -> None:
        self._hit.remove(series)
        underlying.push(series, up)
        self.requote(underlying, [series])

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
                self._send(maker, b"pull", stale)

    def _return(self, maker: str, underlying: Underlying) -> None:
        """At the prices that the others still show: newer ones could trade with theirs."""
        self._quote(maker, underlying, self._books(list(underlying.quoted)))

    def _quote(self, maker: str, underlying: Underlying, books: list[Book]) -> None:
        stage = self._stage
        ticks_behind = self.names.index(maker) % stage.settings.depth_levels
        # Each entry that will trade ends a mass quote, since a trip would refuse any behind it.
        batches: list[list[QuoteEntry]] = [[]]
        for book in books:
            bid, ask = underlying.quoted[book.series]
            for _ in range(ticks_behind):
                bid, ask = behind(book.series, bid, ask)
            sizes = stage.quote_size(), stage.quote_size()
            batches[-1].append(QuoteEntry(book.series, bid, sizes[0], ask, sizes[1]))
            if _may_trade(book, bid, ask):
                batches.append([])
        for entries in batches:
            if entries and not self._is_paused(maker, underlying):
                self._send(maker, stage.new_id(), entries)

    def _send(self, maker: str, quote_id: bytes, entries: list[QuoteEntry]) -> None:
        self._stage.submit(
            Quotes(maker, quote_id, entries, mass=True, acknowledge=Acknowledge.NOTHING)
        )

    def _respond(self, maker: str, event: ExposureStarted) -> None:
        stage = self._stage
        if event.exposure_id in stage.market.exposures:
            size = stage.random.randint(1, event.quantity)
            bid_size, ask_size = (0, size) if event.buy else (size, 0)
            entry = QuoteEntry(event.series, event.price, bid_size, event.price, ask_size)
            stage.submit(Respond(maker, stage.new_id(), event.exposure_id, entry))

    def _is_paused(self, maker: str, underlying: Underlying) -> bool:
        return underlying.paused_until.get(maker, 0) > self._stage.now_us

    def _books(self, chain: list[Series]) -> list[Book]:
        books = map(self._stage.book, chain)
        return [book for book in books if book.status is not SeriesStatus.CLOSED]


def _may_trade(book: Book, bid: int, ask: int) -> bool:
    meets = book.bids.best_price() >= ask or 0 < book.asks.best_price() <= bid
    return meets or book.is_opening() or bool(book.exposures or book.strategies)
