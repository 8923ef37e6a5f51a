"""Writes what happened: each command with its events, as StepRows."""

from typing import Final, final

from strikeline_engine.commands import CancelOrder, Command, NewOrder, Quotes, ReplaceOrder
from strikeline_engine.events import Event, QuotesAnswered, Report, Trade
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
from strikeline_engine.stored.packer import Packer
from strikeline_engine.stored.rows import (
    QUOTES_TAG,
    REPORT_TAG,
    TRADE_TAG,
    RareCommandRow,
    RareEventRow,
    TallyRow,
)


@final
class StepWriter:
    def __init__(self) -> None:
        self._out: Final = Packer()
        self._out.open_array()
        self._count = self._reports = self._trades = self._others = 0

    def add(self, command: Command, time_us: int, events: list[Event]) -> None:
        if isinstance(command, (NewOrder, CancelOrder, ReplaceOrder)):
            self.add_order(events)
            return
        self._out.array(2)
        if isinstance(command, Quotes):
            _pack_quotes(self._out, command, time_us)
        else:
            self._out.value(RareCommandRow(time_us, command))
        self._end_step(events)

    def add_order(self, events: list[Event]) -> None:
        """The step of an order, a cancel or a replace."""
        self._out.array(2)
        self._out.nothing()
        self._end_step(events)

    def _end_step(self, events: list[Event]) -> None:
        out = self._out
        self._count += 1
        out.array(len(events))
        for event in events:
            if isinstance(event, Report):
                self._reports += 1
                _pack_report(out, event)
            elif isinstance(event, Trade):
                self._trades += 1
                _pack_trade(out, event)
            elif isinstance(event, QuotesAnswered):
                self._others += event.reason is not None
                _pack_answer(out, event)
            else:
                self._others += 1
                out.value(RareEventRow(event))

    def take(self) -> tuple[bytes, TallyRow]:
        """The list of the steps added since the last call."""
        steps = self._out.take_array(self._count)
        tally = TallyRow(self._reports, self._trades, self._others)
        self._count = self._reports = self._trades = self._others = 0
        self._out.open_array()
        return steps, tally


def _pack_report(out: Packer, report: Report) -> None:
    order, trade, share = report.order, report.trade, report.share
    rare_bytes = len(report.entry_id) + len(order.cross_id) + len(report.orig_cl_ord_id)
    is_flagged = report.kept_place or report.awaits_election or report.fill_exec_id != 0
    is_plain = (
        report.reason is None and report.complex is None and not rare_bytes and not is_flagged
    )
    out.array(32 if not is_plain else 20 if trade is None else 23)
    out.number(REPORT_TAG)
    out.number(report.time_us)
    out.number(report.exec_id)
    out.member(EXECUTIONS, report.execution)
    out.text(order.account.comp_id_bytes)
    out.text(order.book.series.symbol_bytes)
    out.member(INTERESTS, order.kind)
    out.flag(order.buy)
    out.member(CAPACITIES, order.capacity)
    out.number(report.order_id)
    out.binary(report.cl_ord_id)
    out.member(ORDER_STATUSES, report.status)
    out.member(TIMES_IN_FORCE, report.time_in_force)
    out.number(report.price)
    out.number(report.quantity)
    out.number(report.filled)
    out.number(report.leaves)
    out.number(report.notional)
    out.labels(report.labels)
    out.instructions(report.instructions)
    if is_plain and trade is None:
        return
    out.number(0 if trade is None else trade.match_id)
    if report.liquidity is None:
        out.nothing()
    else:
        out.member(LIQUIDITIES, report.liquidity)
    if share is None:
        out.nothing()
    else:
        out.array(5 if share.from_reserve else 4)
        out.number(share.quantity)
        out.number(share.size)
        out.number(share.shared)
        out.number(share.pool)
        if share.from_reserve:
            out.flag(True)
    if is_plain:
        return
    out.binary(report.entry_id)
    out.binary(order.cross_id)
    out.binary(report.orig_cl_ord_id)
    out.flag(report.kept_place)
    out.value(report.reason)
    out.flag(report.awaits_election)
    out.number(report.fill_exec_id)
    out.value(report.complex)
    out.value(report.complex_fill)


def _pack_trade(out: Packer, trade: Trade) -> None:
    out.array(12)
    out.number(TRADE_TAG)
    out.number(trade.time_us)
    out.number(trade.match_id)
    out.text(trade.series.symbol_bytes)
    out.number(trade.price)
    out.number(trade.quantity)
    out.member(TRADE_KINDS, trade.kind)
    out.text(trade.buyer.encode())
    out.number(trade.buy_order_id)
    out.text(trade.seller.encode())
    out.number(trade.sell_order_id)
    out.flag(trade.in_opening)


def _pack_quotes(out: Packer, command: Quotes, time_us: int) -> None:
    out.array(10)
    out.number(QUOTES_TAG)
    out.number(time_us)
    out.text(command.owner.encode())
    out.binary(command.quote_id)
    out.array(len(command.entries))
    for entry in command.entries:
        out.quote_entry(entry)
    out.flag(command.mass)
    out.member(ACKNOWLEDGEMENTS, command.acknowledge)
    out.value(command.risk)
    out.value(command.reject_reason)
    out.flag(command.reenter)


def _pack_answer(out: Packer, answer: QuotesAnswered) -> None:
    out.array(9)
    out.number(QUOTES_TAG)
    out.number(answer.time_us)
    out.text(answer.owner.encode())
    out.binary(answer.quote_id)
    out.member(ACKNOWLEDGEMENTS, answer.acknowledge)
    if answer.single is None:
        out.nothing()
    else:
        out.quote_entry(answer.single)
    out.number(answer.accepted)
    if answer.refused:
        out.value(answer.refused)
    else:
        out.array(0)
    out.value(answer.reason)
