"""The engine's one door: a command and its time go in, and events come out."""

from datetime import date
from typing import assert_never, final

from strikeline_engine.book.book import Book, Exposure
from strikeline_engine.book.order import Expiry, Order
from strikeline_engine.commands import (
    BustTrade,
    CancelByVenue,
    CancelOrder,
    CancelQuotes,
    Command,
    CorrectTrade,
    Cross,
    Disconnect,
    Forget,
    ListSeries,
    MassCancel,
    NewDay,
    NewOrder,
    Quotes,
    Reenter,
    ReplaceOrder,
    Reset,
    Respond,
    Restart,
    SetAway,
    SetPhase,
    SetRisk,
    SetUnderlying,
    Tick,
)
from strikeline_engine.events import Event
from strikeline_engine.market import Market
from strikeline_engine.orders import changes, mass_endings
from strikeline_engine.orders import entry as order_entry
from strikeline_engine.rules import (
    away,
    busts,
    expiry,
    good_till,
    listings,
    qcc,
    reset,
    stops,
    trading_day,
)
from strikeline_engine.rules.complex import entry as complex_entry
from strikeline_engine.rules.complex import review as complex_review
from strikeline_engine.rules.exposure import auction, responses
from strikeline_engine.rules.opening import process as opening
from strikeline_engine.rules.quotes import entry as quote_entry
from strikeline_engine.rules.review import review_books
from strikeline_engine.rules.risk import trips
from strikeline_engine.terms import Ending


@final
class Engine:
    """Others may read `market`, and only `apply` changes it.

    `market.next_deadline_us` says when to send a Tick, and so does any of `market.mass_endings`.
    Until the next command, `market.changed` lists the books that the last one changed, and each
    book's `touched` its changed levels.
    `market.changed_underlyings` lists the roots whose underlying has a new quote, or now has none,
    and `market.strategies.changed` the strategies' books.
    """

    def __init__(self, market: Market) -> None:
        self.market = market

    def apply(self, command: Command, time_us: int) -> list[Event]:
        """Deadlines up to `time_us` fire first, each at its own time."""
        market = self.market
        self._forget_changes()
        events: list[Event] = []
        market.events = events
        if not isinstance(command, (NewOrder, CancelOrder, Quotes)) and type(command) is Restart:
            self._restart(command, time_us)
        if not market.now_us:
            market.now_us = time_us  # what expired before the market began, expires now
        while 0 < market.next_deadline_us <= time_us:
            self._fire(market.timers.peekitem(0)[0])
            review_books(market)
        market.now_us = max(market.now_us, time_us)
        self._dispatch(command)
        review_books(market)
        return events

    def find_order(self, owner: str, cl_ord_id: bytes, order_id: int = 0) -> Order | None:
        account = self.market.accounts.get(owner)
        return None if account is None else account.find(cl_ord_id, self.market.books, order_id)

    def _dispatch(self, command: Command) -> None:
        market = self.market
        if isinstance(command, NewOrder):
            if command.legs is None:
                order_entry.new(market, command)
            else:
                complex_entry.new(market, command, command.legs)
        elif isinstance(command, CancelOrder):
            changes.cancel(market, command)
        elif isinstance(command, Quotes):
            quote_entry.enter(market, command)
        elif isinstance(command, ReplaceOrder):
            changes.replace(market, command)
        elif type(command) is MassCancel:
            changes.mass_cancel(market, command)
        elif type(command) is CancelQuotes:
            quote_entry.cancel(market, command)
        elif type(command) is SetRisk or type(command) is Reenter:
            trips.apply(market, command)
        elif type(command) is Respond:
            responses.respond(market, command)
        elif type(command) is Cross:
            qcc.cross(market, command)
        elif type(command) is SetAway:
            away.set_quotes(market, command)
        elif type(command) is SetUnderlying:
            trading_day.set_underlying(market, command)
        elif type(command) is SetPhase:
            trading_day.set_phase(market, command)
        elif type(command) is ListSeries:
            listings.list_series(market, command)
        elif type(command) is CancelByVenue:
            changes.cancel_by_venue(market, command)
        elif type(command) is BustTrade or type(command) is CorrectTrade:
            mass_endings.report_all(market)
            busts.amend(market, command)
        elif type(command) is Reset:
            mass_endings.report_all(market)
            reset.reset(market, command)
        elif type(command) is NewDay:
            trading_day.new_day(market)
        elif type(command) is Disconnect:
            trading_day.disconnect(market, market.account(command.owner), command.first_order_id)
        elif type(command) is Forget:
            market.forget_account(command.owner)
        elif type(command) is Tick:
            mass_endings.report_slice(market)
        elif type(command) is not Restart:
            assert_never(command)

    def _restart(self, command: Restart, time_us: int) -> None:
        """The deadlines that passed meanwhile fire now, so none may be left in what has ended."""
        market = self.market
        market.now_us = max(market.now_us, time_us)
        for account in list(market.accounts.values()):
            trading_day.disconnect(market, account)
        for timer, subject in list(market.timers.items()):
            if (
                isinstance(subject, (date, Expiry))
                and timer[0] <= time_us
                and timer in market.timers
            ):
                self._fire(timer)
        if command.missed_close:
            for exposure in list(market.exposures.values()):
                auction.suspend(market, exposure.order.book, Ending.CLOSED)
            stops.pass_over(market)
            complex_review.pass_over(market)
        review_books(market)

    def _fire(self, timer: tuple[int, int]) -> None:
        market = self.market
        subject = market.timers[timer]
        market.stop_timer(timer)
        market.now_us = max(market.now_us, timer[0])
        if isinstance(subject, Book):
            opening.review(market, subject, round_ended=True)
        elif isinstance(subject, Exposure):
            auction.finish(market, subject, Ending.TIMER)
            trips.check(market)
        elif isinstance(subject, Expiry):
            good_till.expire(market, subject)
        else:
            expiry.end_day(market, subject)

    def _forget_changes(self) -> None:
        market = self.market
        if market.changed_underlyings:
            market.changed_underlyings = []
        if market.strategies.changed:
            market.strategies.changed = {}
        if not market.changed:
            return
        for book in market.changed:
            book.changed = False
            if book.touched:
                for level in book.touched:
                    level.touched = False
                book.touched.clear()
        market.changed.clear()
