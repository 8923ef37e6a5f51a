"""A reset that keeps the sessions: everyone is told what they lose, and the market begins again."""

from datetime import date

from strikeline_engine.book.order import by_id
from strikeline_engine.commands import Reset
from strikeline_engine.market import Market
from strikeline_engine.orders import changes
from strikeline_engine.reasons import Code, Reason
from strikeline_engine.rules import trading_day
from strikeline_engine.rules.exposure import responses
from strikeline_engine.stored.rows import ClassState
from strikeline_engine.terms import STATUS_IN, Phase


def reset(market: Market, command: Reset) -> None:
    reason = Reason(Code.RESET, "the market was reset")
    for account in market.accounts.values():
        for maker in account.makers.values():
            trading_day.purge_quotes(market, maker, reason)
            responses.withdraw(market, maker, reason)
            maker.monitor.set_limit(None)
            maker.monitor.set_limit(account.participant.risk)
    for account in market.accounts.values():
        for order in sorted(account.live.values(), key=by_id):
            changes.withdraw(market, order, reason)
        account.positions.clear()
    market.unsaved.positions, market.unsaved.positions_forgotten = [], True
    trading_day.new_day(market)
    market.now_us = command.start_us
    _start_again(market)


def _start_again(market: Market) -> None:
    rulebook = market.rulebook
    phase = Phase.OPEN if rulebook.start_open else Phase.PREOPEN
    for root in market.class_states:
        market.class_states[root] = market.unsaved.class_states[root] = ClassState(phase)
    today = rulebook.date_at(market.now_us)
    days: set[date] = set()
    for book in market.books:
        if book.open_interest:
            book.open_interest = 0
            market.touch(book)
        if book.series.expiration >= today:
            book.expired = False
            market.set_status(book, STATUS_IN[phase])
            days.add(book.series.expiration)
    for day in days:
        market.set_timer(market.expiry_timer(day), day)
