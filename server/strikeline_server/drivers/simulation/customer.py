"""The simulated customer: single orders, and now and then a spread, a QCC or a sweep."""

from collections.abc import Callable
from functools import partial

from strikeline_config.resolved import SIMULATED_CUSTOMER
from strikeline_engine.book.book import Book
from strikeline_engine.commands import CancelOrder, Cross, CrossSide, NewOrder, StockLeg
from strikeline_engine.legs import Leg
from strikeline_engine.prices import CENT, DOLLAR, MAX_QUANTITY, round_up
from strikeline_engine.reference.rulebook import MIN_QCC_CONTRACTS
from strikeline_engine.rules.qcc import check_customers
from strikeline_engine.terms import SeriesStatus
from strikeline_server.drivers.simulation.away_venues import SWEEP
from strikeline_server.drivers.simulation.stage import Stage
from strikeline_server.drivers.simulation.underlying import Underlying

_ORDER_LIFE_US = 20_000_000
_FIRST_ORDER_US = 500_000
_SERIES_A_SWEEP = 3


class Customer:
    def __init__(self, stage: Stage, underlyings: dict[str, Underlying]) -> None:
        self._stage = stage
        self._underlyings = underlyings
        settings = stage.settings
        # Orders left by an earlier run on the same data have lost their cancels.
        for cl_ord_id in stage.market.account(SIMULATED_CUSTOMER).live:
            stage.after(_ORDER_LIFE_US, partial(self._cancel, cl_ord_id))
        self._plan(settings.orders_per_second, self._order)
        self._plan(settings.spreads_per_minute / 60, self._spread)
        self._plan(settings.qccs_per_minute / 60, self._cross)
        self._plan(settings.trips_per_minute / 60, self._sweep)
        if settings.focus and settings.orders_per_second:
            for underlying in underlyings.values():
                stage.after(_FIRST_ORDER_US, partial(self._first_order, underlying))

    def _plan(self, per_second: float, action: Callable[[], None]) -> None:
        def act() -> None:
            self._plan(per_second, action)
            action()

        if per_second:
            delay = self._stage.random.expovariate(per_second)
            self._stage.after(int(min(delay, 86_400) * 1e6) + 1, act)

    def _order(self) -> None:
        random, focus = self._stage.random, self._stage.settings.focus
        near = self._busy_books() if focus and random.random() < focus else []
        book = near[self._rank(len(near))] if near else random.choice(self._stage.market.books)
        # Most take the best price; the rest join the queue on their own side for a while.
        self._send_single(book, buy=random.random() < 0.5, takes=random.random() < 0.8)

    def _first_order(self, underlying: Underlying) -> None:
        """So that the series which a newcomer sees first has traded, whatever the dice say.

        On an expiration day, that series is in the second month.
        """
        for month in (0, 1):
            for book in self._near_the_money(underlying, month, call=True)[:1]:
                self._send_single(book, buy=True, takes=True)

    def _send_single(self, book: Book, buy: bool, takes: bool) -> None:
        stage, price = self._stage, book.ladder(buy != takes).national_price()
        if stage.settings.zero_bids and not book.bids.national_price():
            return  # what was left of a buy would rest, as a bid for a worthless option
        if book.status is SeriesStatus.OPEN and price:
            quantity = min(int(stage.random.paretovariate(0.8)), 2 * stage.settings.quote_size)
            self._send(
                NewOrder(
                    SIMULATED_CUSTOMER, stage.new_id(), book.series, buy, quantity, price=price
                )
            )

    def _spread(self) -> None:
        """A vertical, at the derived offer or half way to it from the derived bid."""
        random, books = self._stage.random, self._busy_books()[:2]
        if len(books) < 2 or not all(b.bids.best_price() and b.asks.best_price() for b in books):
            return
        bought, sold = books
        price = bought.asks.best_price() - sold.bids.best_price()
        if random.random() < 0.5:
            price = (price + bought.bids.best_price() - sold.asks.best_price()) // 2 // CENT * CENT
        self._send(
            NewOrder(
                SIMULATED_CUSTOMER,
                self._stage.new_id(),
                None,
                buy=True,
                quantity=random.randint(1, 10),
                price=price,
                legs=(Leg(bought.series, True, 1), Leg(sold.series, False, 1)),
            )
        )

    def _cross(self) -> None:
        stage = self._stage
        for book in self._busy_books()[:1]:
            bid, ask = book.bids.national_price(), book.asks.national_price()
            option_class, cross_id = book.series.option_class, stage.new_id()
            price = round_up(option_class.increments, (bid + ask) // 2)
            if not 0 < bid <= ask or check_customers(book, price):
                return
            quantity = MIN_QCC_CONTRACTS * stage.random.randint(1, 3)
            spot = self._underlyings[option_class.root].spot
            stage.submit(
                Cross(
                    owner=SIMULATED_CUSTOMER,
                    cross_id=cross_id,
                    series=book.series,
                    price=price,
                    sides=[
                        CrossSide(cross_id + b"-B", True, quantity),
                        CrossSide(cross_id + b"-S", False, quantity),
                    ],
                    origin="simulation",
                    # At the money, a contract is hedged with 50 shares.
                    stock_leg=StockLeg(
                        option_class.underlying_symbol, f"{spot:.2f}", str(50 * quantity)
                    ),
                )
            )

    def _sweep(self) -> None:
        """Buys the whole best offer in one series after another, until a maker trips."""
        stage = self._stage
        for book in self._busy_books()[:_SERIES_A_SWEEP]:
            pauses = self._underlyings[book.series.option_class.root].paused_until.values()
            if any(until_us > stage.now_us for until_us in pauses):
                return
            if level := book.asks.best():
                stage.submit(
                    NewOrder(
                        SIMULATED_CUSTOMER,
                        stage.new_id(),
                        book.series,
                        buy=True,
                        quantity=min(level.whole_size(), MAX_QUANTITY),
                        price=level.price,
                        instructions=SWEEP,
                    )
                )

    def _send(self, order: NewOrder) -> None:
        self._stage.submit(order)
        self._stage.after(_ORDER_LIFE_US, partial(self._cancel, order.cl_ord_id))

    def _cancel(self, cl_ord_id: bytes) -> None:
        stage = self._stage
        order = stage.market.account(SIMULATED_CUSTOMER).live.get(cl_ord_id)
        if order is not None:
            stage.submit(CancelOrder(SIMULATED_CUSTOMER, stage.new_id(), order.cl_ord_id))

    def _busy_books(self) -> list[Book]:
        """The calls or the puts of one class and month. Earlier classes and months are busier."""
        random, underlyings = self._stage.random, list(self._underlyings.values())
        weights = [1 / place for place in range(1, len(underlyings) + 1)]
        (underlying,) = random.choices(underlyings, weights)
        return self._near_the_money(
            underlying, self._rank(len(underlying.chain)), random.random() < 0.6
        )

    def _near_the_money(self, underlying: Underlying, month: int, call: bool) -> list[Book]:
        """Open books, the nearest first. `month` counts the expirations that have any, from 0."""
        books = [self._stage.book(series) for series in underlying.chain if series.call == call]
        books = [book for book in books if book.status is SeriesStatus.OPEN]
        months = sorted({book.series.expiration for book in books})
        return sorted(
            (book for book in books if book.series.expiration == months[month % len(months)]),
            key=lambda book: abs(book.series.strike - underlying.spot * DOLLAR),
        )

    def _rank(self, count: int) -> int:
        """From 0, with each about a third as likely as the one before."""
        return int(self._stage.random.expovariate(1)) % count
