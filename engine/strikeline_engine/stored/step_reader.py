"""Reads StepRows back as commands and events, with no market behind them."""

from fractions import Fraction
from typing import Any, final

import msgspec

from strikeline_engine.book.book import Book
from strikeline_engine.book.order import Order
from strikeline_engine.commands import Command, NewOrder, QuoteEntry, Quotes
from strikeline_engine.events import Event, QuotesAnswered, Report, Share, Trade, TradeAmended
from strikeline_engine.orders.accounts import Account
from strikeline_engine.reference.rulebook import guest
from strikeline_engine.reference.series import Listing, Series, unlisted_series
from strikeline_engine.stored.members import (
    ACKNOWLEDGEMENTS,
    CAPACITIES,
    EXECUTIONS,
    INTERESTS,
    LIQUIDITIES,
    ORDER_STATUSES,
    TIMES_IN_FORCE,
    TRADE_KINDS,
)
from strikeline_engine.stored.rows import (
    NewOrderRecord,
    QuoteEntryRow,
    QuotesAnsweredRow,
    QuotesRow,
    RareEventRow,
    ReportRow,
    StepRow,
    TradeRow,
)
from strikeline_engine.stored.unsaved import Unsaved
from strikeline_engine.terms import SeriesStatus


@final
class Step:
    """An order, a cancel or a replace has no `command` and no time but those of its events."""

    def __init__(self, command: Command | None, time_us: int, events: list[Event]) -> None:
        self.command = command
        self.time_us = time_us
        self.events = events


@final
class StepReader:
    """Each Report gets an order of its own, as it then stood, with a stand-in account and book.

    A series is the one in `listing` if that has it.
    """

    def __init__(self, listing: Listing | None = None) -> None:
        self._listing = listing
        self._books: dict[str, Book] = {}
        self._accounts: dict[str, Account] = {}
        self._decode = msgspec.msgpack.Decoder(list[StepRow], dec_hook=self._from_stored).decode

    def read(self, packed: bytes | msgspec.Raw) -> list[Step]:
        rows: list[StepRow] = self._decode(packed)
        return [self._step(row) for row in rows]

    def _step(self, step: StepRow) -> Step:
        events: list[Event] = []
        trades: dict[int, Trade] = {}
        for row in step.events:
            if isinstance(row, ReportRow):
                events.append(self._report(row, trades))
            elif isinstance(row, TradeRow):
                trade = trades[row.match_id] = self._trade(row)
                events.append(trade)
            elif isinstance(row, RareEventRow):
                events.append(row.event)
                if type(row.event) is TradeAmended:
                    trades[row.event.match_id] = row.event.trade()
            else:
                events.append(self._answer(row))
        stored = step.command
        if stored is None:
            return Step(None, 0, events)
        command = self._quotes(stored) if isinstance(stored, QuotesRow) else stored.command
        return Step(command, stored.time_us, events)

    def _report(self, row: ReportRow, trades: dict[int, Trade]) -> Report:
        account, book = self._account(row.owner), self._book(row.series)
        order = Order(INTERESTS[row.kind], account, book, row.buy, CAPACITIES[row.capacity])
        order.order_id = row.order_id
        order.cl_ord_id = row.cl_ord_id
        order.entry_id = row.entry_id
        order.cross_id = row.cross_id
        order.labels = row.labels
        if row.instructions != order.instructions:  # the busy paths know "none" by identity
            order.instructions = row.instructions
        order.status = ORDER_STATUSES[row.status]
        order.time_in_force = TIMES_IN_FORCE[row.time_in_force]
        order.price = row.price
        order.quantity = row.quantity
        order.filled = row.filled
        order.leaves = row.leaves
        order.notional = row.notional
        order.awaits_election = row.awaits_election
        order.complex = row.complex
        report = Report(row.time_us, row.exec_id, EXECUTIONS[row.execution], order)
        report.orig_cl_ord_id = row.orig_cl_ord_id
        report.kept_place = row.kept_place
        report.fill_exec_id = row.fill_exec_id
        report.reason = row.reason
        report.complex_fill = row.complex_fill
        if row.match_id:
            report.trade = trades[row.match_id]
        if row.liquidity is not None:
            report.liquidity = LIQUIDITIES[row.liquidity]
        share = row.share
        if share is not None:
            report.share = Share(
                order, share.quantity, share.shared, share.pool, share.from_reserve
            )
            report.share.size = share.size
        return report

    def _trade(self, row: TradeRow) -> Trade:
        return Trade(
            time_us=row.time_us,
            match_id=row.match_id,
            series=self._book(row.series).series,
            price=row.price,
            quantity=row.quantity,
            kind=TRADE_KINDS[row.kind],
            buyer=row.buyer,
            buy_order_id=row.buy_order_id,
            seller=row.seller,
            sell_order_id=row.sell_order_id,
            in_opening=row.in_opening,
        )

    def _quotes(self, row: QuotesRow) -> Quotes:
        return Quotes(
            row.owner,
            row.quote_id,
            [self._quote_entry(entry) for entry in row.entries],
            mass=row.mass,
            acknowledge=ACKNOWLEDGEMENTS[row.acknowledge],
            risk=row.risk,
            reenter=row.reenter,
            reject_reason=row.reject_reason,
        )

    def _answer(self, row: QuotesAnsweredRow) -> QuotesAnswered:
        answer = QuotesAnswered(
            time_us=row.time_us,
            owner=row.owner,
            quote_id=row.quote_id,
            acknowledge=ACKNOWLEDGEMENTS[row.acknowledge],
            single=None if row.single is None else self._quote_entry(row.single),
        )
        answer.accepted, answer.refused, answer.reason = row.accepted, row.refused, row.reason
        return answer

    def _quote_entry(self, row: QuoteEntryRow) -> QuoteEntry:
        return QuoteEntry(
            None if row.series is None else self._book(row.series).series,
            bid=row.bid,
            bid_size=row.bid_size,
            ask=row.ask,
            ask_size=row.ask_size,
            entry_id=row.entry_id,
            set_id=row.set_id,
            valid_until_us=row.valid_until_us,
            labels=row.labels,
            reject_reason=row.reject_reason,
        )

    def _from_stored(self, kind: type, stored: Any) -> object:
        """For what a Record may hold that msgspec does not know."""
        if kind is Series:
            return self._book(stored).series
        if kind is Fraction:
            return Fraction(stored)
        if kind is QuoteEntry:
            return self._quote_entry(msgspec.convert(stored, QuoteEntryRow))
        if kind is NewOrder:
            record = msgspec.convert(stored, NewOrderRecord, dec_hook=self._from_stored)
            return NewOrder(**msgspec.structs.asdict(record))
        raise TypeError(f"no way to read {kind.__name__}")

    def _book(self, symbol: str) -> Book:
        book = self._books.get(symbol)
        if book is None:
            series = self._listing.find(symbol) if self._listing is not None else None
            book = self._books[symbol] = Book(
                series or unlisted_series(symbol), SeriesStatus.CLOSED
            )
        return book

    def _account(self, comp_id: str) -> Account:
        account = self._accounts.get(comp_id)
        if account is None:
            account = self._accounts[comp_id] = Account(guest(comp_id), Unsaved())
        return account
