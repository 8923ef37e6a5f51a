"""Whether a complex order, or a replace of one, makes sense in its strategy as it stands."""

from typing import Final

from msgspec.structs import replace

from strikeline_engine.book.order import Order
from strikeline_engine.book.strategy_book import StrategyBook
from strikeline_engine.commands import NewOrder, ReplaceOrder
from strikeline_engine.instructions import Instructions
from strikeline_engine.legs import NET_PRICE_MEANING, ComplexTerms, Leg, cash_limit
from strikeline_engine.market import Market
from strikeline_engine.orders.accounts import Account
from strikeline_engine.orders.terms import check_expiry, check_together, is_immediate
from strikeline_engine.orders.validation import check_not_closed
from strikeline_engine.prices import CENT, MAX_PRICE, MAX_QUANTITY, format_price
from strikeline_engine.reasons import Code, Reason, Term
from strikeline_engine.reference.strategies import Strategy, is_flipped
from strikeline_engine.terms import SeriesStatus, TimeInForce

# Of strategies with resting orders.
MAX_IN_CLASS: Final = 20_000
MAX_FOR_PARTICIPANT: Final = 10_000


def check(
    market: Market,
    book: StrategyBook,
    command: NewOrder | ReplaceOrder,
    time_in_force: TimeInForce,
    told: Instructions,
) -> Reason | None:
    assert command.legs is not None
    return (
        _check_units(book.strategy, command.quantity)
        or _check_net_price(command.price)
        or _check_offered(time_in_force, told)
        or check_together(time_in_force, told)
        or check_expiry(market, book.legs[0], time_in_force, told)
        or _check_states(book, time_in_force)
        or _check_vertical(book.strategy, is_flipped(command.legs), command.price)
    )


def check_room(market: Market, account: Account, book: StrategyBook) -> Reason | None:
    root = book.strategy.root
    if not book.orders and market.strategies.counts.get(root, 0) >= MAX_IN_CLASS:
        message = f"{root} has {MAX_IN_CLASS} strategies with resting orders, which is the limit"
    elif book not in account.strategies and len(account.strategies) >= MAX_FOR_PARTICIPANT:
        message = f"you have resting orders in {MAX_FOR_PARTICIPANT} strategies, which is the limit"
    else:
        return None
    return Reason(Code.LIMIT_EXCEEDED, message)


def check_replace(
    market: Market,
    order: Order,
    command: ReplaceOrder,
    time_in_force: TimeInForce,
    told: Instructions,
) -> Reason | None:
    """For one in which the order or the replace has legs."""
    terms, book, legs = order.complex, order.strategy, command.legs
    if terms is None or book is None:
        message = "the order has one leg, and a replace cannot add any"
        return Reason(Code.ORDER_MISMATCH, message, term=Term.SERIES)
    if legs is None or _spelled(legs) != _spelled(terms.legs):
        message = "the order is a complex order, and a replace must give its legs as they were"
        return Reason(Code.ORDER_MISMATCH, message, term=Term.SERIES)
    return check(market, book, command, time_in_force, told)


def restated(terms: ComplexTerms, command: ReplaceOrder) -> ComplexTerms:
    """A leg keeps its place, and any label that the replace leaves out."""
    stated = {leg.series: leg for leg in command.legs or ()}
    legs: list[Leg] = []
    for leg in terms.legs:
        new = stated[leg.series]
        old = new if command.afresh else leg
        effect = new.position_effect or old.position_effect
        legs.append(replace(leg, ref_id=new.ref_id or old.ref_id, position_effect=effect))
    return replace(terms, legs=tuple(legs), limit=command.price)


def with_cash(reason: Reason, command: NewOrder | ReplaceOrder) -> Reason:
    cash = f"as sent, the order {cash_limit(command.buy, command.price)}"
    if command.price == 0 and command.reject_reason is not None:
        cash = NET_PRICE_MEANING  # 0 may stand for a price that was missing or could not be read
    return replace(reason, message=f"{reason.message}; {cash}")


def _spelled(legs: tuple[Leg, ...]) -> list[tuple[str, bool, int]]:
    return sorted([(leg.series.symbol, leg.buy, leg.ratio) for leg in legs])


def _check_units(strategy: Strategy, units: int) -> Reason | None:
    most = MAX_QUANTITY // max([abs(each) for each in strategy.ratios])
    if 0 < units <= most:
        return None
    return Reason(Code.INVALID_QUANTITY, f"{units} is not a number of units from 1 to {most}")


def _check_net_price(price: int | None) -> Reason | None:
    if price is not None and abs(price) > MAX_PRICE:
        message = f"{format_price(price)} is over {format_price(MAX_PRICE)} from 0"
        return Reason(Code.INVALID_PRICE, message)
    if price is not None and price % CENT:
        return Reason(Code.INVALID_INCREMENT, f"{format_price(price)} is not in whole cents")
    return None


def _check_offered(time_in_force: TimeInForce, told: Instructions) -> Reason | None:
    """It is never routed, so do-not-route asks for nothing."""
    asked = {
        "an at-the-opening order": time_in_force is TimeInForce.OPENING,
        "an intermarket sweep": told.iso,
        "a stop order": told.stop_price != 0,
        "given a minimum quantity": told.min_quantity > 1,
        "a reserve order": told.display_quantity != 0,
        "post-only": told.post_only,
    }
    for what, is_asked in asked.items():
        if is_asked:
            return Reason(Code.UNSUPPORTED, f"a complex order cannot be {what}")
    return None


def _check_states(book: StrategyBook, time_in_force: TimeInForce) -> Reason | None:
    for leg in book.legs:
        reason = check_not_closed(leg)
        if reason is not None:
            return reason
    for leg in book.legs if is_immediate(time_in_force) else []:
        if leg.status is not SeriesStatus.OPEN:
            message = f"{leg.series.symbol} is {leg.status.value}"
            return Reason(Code.SERIES_NOT_OPEN, f"IOC and FOK orders need open legs; {message}")
    return None


def _check_vertical(strategy: Strategy, flipped: bool, limit: int | None) -> Reason | None:
    """Price protection: a one-to-one vertical is worth from 0 to the gap between its strikes."""
    low, high = strategy.series[0], strategy.series[-1]
    is_vertical = (low.expiration, low.call) == (high.expiration, high.call)
    if not (low.option_class.price_protection and is_vertical and strategy.ratios == [1, -1]):
        return None
    # The strategy buys the lower strike, which is the dearer call and the cheaper put.
    price = (limit or 0) if flipped != low.call else -(limit or 0)
    if 0 <= price <= high.strike - low.strike:
        return None
    dearer = f"the {format_price(low.strike if low.call else high.strike)} strike"
    message = (
        f"a vertical that buys {dearer} is worth from 0 to "
        f"{format_price(high.strike - low.strike)}, and this prices it at {format_price(price)}"
    )
    return Reason(Code.PRICE_PROTECTION, message, term=Term.LEGS)
