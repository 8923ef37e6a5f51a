"""A new complex order, and the path of any incoming one. It is never exposed or routed."""

from strikeline_engine.book.order import Order
from strikeline_engine.book.strategy_book import StrategyBook
from strikeline_engine.commands import NewOrder
from strikeline_engine.legs import ComplexTerms, Leg, cash_limit, units_text
from strikeline_engine.market import Market
from strikeline_engine.orders import entry
from strikeline_engine.orders.terms import is_immediate, time_in_force_of
from strikeline_engine.orders.validation import check_room, check_unused
from strikeline_engine.reasons import Code, Reason
from strikeline_engine.reference.strategies import Strategy, check_legs, is_flipped
from strikeline_engine.rules.complex import matching, rehearsal, terms
from strikeline_engine.terms import Execution, TimeInForce


def new(market: Market, command: NewOrder, legs: tuple[Leg, ...]) -> None:
    account = market.account(command.owner)
    reason = check_unused(account, command.cl_ord_id) or command.reject_reason or check_legs(legs)
    if reason is not None:
        entry.reject(market, command, terms.with_cash(reason, command))
        return
    book = market.strategies.book_for(Strategy(legs), market.books)
    time_in_force = time_in_force_of(command.time_in_force, command.instructions)
    reason = terms.check(market, book, command, time_in_force, command.instructions)
    if reason is None and not is_immediate(time_in_force):
        reason = check_room(account) or terms.check_room(market, account, book)
    if reason is not None:
        entry.reject(market, command, terms.with_cash(reason, command))
        return
    order = entry.accept(market, account, book.legs[0], command)
    order.price, order.time_in_force, order.strategy = 0, time_in_force, book
    order.complex = ComplexTerms(
        strategy_id=book.strategy.strategy_id,
        legs=legs,
        flipped=is_flipped(legs),
        limit=command.price,
        notionals=(0,) * len(legs),
    )
    market.report(Execution.NEW, order)
    market.strategies.changed[book] = None
    enter(market, book, order)
    if order.leaves:
        account.index(order)
        market.update_expiry(order)


def enter(market: Market, book: StrategyBook, order: Order) -> None:
    """The caller has given the order its time."""
    if book.is_trading and order.time_in_force is TimeInForce.FOK:
        fillable = rehearsal.fillable(book, order)
        if fillable < order.leaves:
            message = f"only {fillable} of {units_text(order.leaves)} could trade"
            _cancel(market, order, Code.FOK_UNFILLED, message)
            return
    if book.is_trading:
        matching.trade_arrival(market, book, order)
    if not order.leaves:
        return
    assert order.complex is not None
    if is_immediate(order.time_in_force):
        message = f"{units_text(order.leaves)} could not trade at once"
        _cancel(market, order, Code.IOC_UNFILLED, message)
    elif book.is_trading and order.complex.limit is None:
        message = f"nothing is left to fill the last {units_text(order.leaves)} of a market order"
        market.cancel(order, Reason(Code.NO_LIQUIDITY, message))
    else:
        market.strategies.rest(order)
        market.strategies.note_traded(book)
        market.unsaved.note_order(order)


def _cancel(market: Market, order: Order, code: Code, message: str) -> None:
    assert order.complex is not None
    cash = cash_limit(order.buy, order.complex.limit)
    market.cancel(order, Reason(code, f"{message}; the order {cash}"))
