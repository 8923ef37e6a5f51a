"""The simulated exchanges, which quote at or near home's prices."""

from strikeline_config.resolved import simulated_venues
from strikeline_engine.book.book import Book
from strikeline_engine.commands import AwayQuote, NewOrder, SetAway
from strikeline_engine.instructions import Instructions
from strikeline_engine.prices import MAX_QUANTITY, round_down, round_up
from strikeline_engine.reference.series import Series
from strikeline_engine.terms import SeriesStatus
from strikeline_server.drivers.simulation.stage import Stage

SWEEP = Instructions(iso=True)


class AwayVenues:
    def __init__(self, stage: Stage) -> None:
        self._stage = stage
        self._names = simulated_venues(stage.settings)

    def quote(self, series: Series, bid: int, ask: int) -> None:
        if self._names:
            quotes = [self._quote_of(name, series, bid, ask) for name in self._names]
            self._stage.submit(SetAway(series, quotes))

    def take_what_they_meet(self, book: Book) -> None:
        """A real exchange that would lock or cross another must first sweep it."""
        for quote in [book.away[name] for name in self._names if name in book.away]:
            if quote.bid_size:
                self._sweep(quote.venue, book, True, quote.bid)
            if quote.ask_size:
                self._sweep(quote.venue, book, False, quote.ask)

    def _sweep(self, venue: str, book: Book, buy: bool, price: int) -> None:
        ladder = book.ladder(not buy)
        met = [each for each in ladder.by_rank() if not ladder.better(price, each.price)]
        if met and book.status is SeriesStatus.OPEN:
            quantity = min(sum(level.whole_size() for level in met), MAX_QUANTITY)
            cl_ord_id = self._stage.new_id()
            self._stage.submit(
                NewOrder(
                    venue, cl_ord_id, book.series, buy, quantity, price=price, instructions=SWEEP
                )
            )

    def _quote_of(self, name: str, series: Series, bid: int, ask: int) -> AwayQuote:
        """Level with home or a tick behind it, and now and then a tick better on one side."""
        stage, increments = self._stage, series.option_class.increments
        chance, share = stage.random.random(), stage.settings.away_better / len(self._names)
        above_bid, under_ask = round_up(increments, bid + 1), round_down(increments, ask - 1)
        if chance < share and above_bid < ask:
            # Which side is by series, so that two venues never improve into each other.
            bid, ask = (above_bid, ask) if bid and series.index // 2 % 2 else (bid, under_ask)
        elif chance > 0.5:
            bid, ask = behind(series, bid, ask)
        return AwayQuote(name, bid, stage.quote_size() if bid else 0, ask, stage.quote_size())


def behind(series: Series, bid: int, ask: int) -> tuple[int, int]:
    """A tick wider on each side."""
    increments = series.option_class.increments
    return round_down(increments, max(bid - 1, 0)), round_up(increments, ask + 1)
