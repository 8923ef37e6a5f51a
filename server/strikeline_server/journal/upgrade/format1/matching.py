"""Trading with the book and with away venues, and removing a maker's interest."""

from . import format2
from .book import Book, Exposure, Level, Maker, Order
from .checks import Reason, locking_reason, percent
from .market import Market
from .stored import TradeKind


def may_trade_at(order: Order, price: int) -> bool:
    if not order.reaches(price):
        return False
    return order.iso or not order.far.better(order.protected_price(), price)


def sweep(market: Market, order: Order) -> None:
    while order.leaves and may_trade_at(order, price := order.far.best_price()):
        trade_at(market, order, price=price, hidden=[], kind="regular")


def trade_at(
    market: Market, order: Order, *, price: int, hidden: list[Order], kind: TradeKind
) -> None:
    level = order.far.levels.get(price) or Level()
    for share in level.allocate(order.leaves, hidden):
        market.trade(
            order, share.order, quantity=share.quantity, price=price, kind=kind, adder_share=share
        )


def route_to_best(market: Market, order: Order, quantity: int) -> int:
    """Gives how many contracts were filled."""
    price, routed = order.far.away_price, 0
    for quote in order.book.away.values():
        offered, size = (quote.ask, quote.ask_size) if order.buy else (quote.bid, quote.bid_size)
        take = min(size, quantity - routed)
        if offered == price and take:
            routed += take
            if order.buy:
                quote.ask_size -= take
            else:
                quote.bid_size -= take
            market.trade(order, quote.venue, quantity=take, price=price, kind="routed")
    order.book.refresh_away()
    market.touch(order.book)
    return routed


def enter_quote_side(market: Market, side: Order) -> None:
    if side.book.status == "open" and side.leaves:
        if side.level is None:
            sweep(market, side)
        if side.leaves and side.reaches(away_price := side.protected_price()):
            market.emit(
                "quote-side-removed",
                owner=side.account.comp_id,
                quote_id=side.cl_ord_id,
                entry_id=side.entry_id,
                series=side.book,
                labels=format2.labels(side.echo, side.book),
                buy=side.buy,
                price=side.price,
                size=side.leaves,
                reason=locking_reason(side, away_price),
            )
            market.reduce(side, side.leaves)
    if side.leaves and side.level is None:
        market.rest(side)


def remove_quote(market: Market, maker: Maker, book: Book) -> bool:
    """Whether it had any size left."""
    quote = maker.quotes.pop(book, None)
    if quote is None:
        return False
    del book.quotes[maker.account.comp_id]
    was_live = any(side.leaves for side in quote)
    for side in quote:
        market.reduce(side, side.leaves)
    return was_live


def remove_quotes(market: Market, maker: Maker) -> int:
    return sum(remove_quote(market, maker, book) for book in list(maker.quotes))


def withdraw_responses(market: Market, maker: Maker, reason: Reason) -> None:
    for exposure_id in sorted(maker.responding_to):
        expire_response(market, market.exposures[exposure_id], maker.account.comp_id, reason)


def expire_response(market: Market, exposure: Exposure, owner: str, reason: Reason) -> None:
    response = exposure.responses.pop(owner)
    response.account.makers[response.book.root].responding_to.remove(exposure.exposure_id)
    if response.leaves:
        market.emit(
            "response-expired",
            owner=owner,
            quote_id=response.cl_ord_id,
            exposure_id=exposure.exposure_id,
            series=response.book,
            labels=format2.labels(response.echo, response.book),
            reason=reason,
        )


def check_risk(market: Market) -> None:
    makers, market.filled_makers = market.filled_makers, {}
    for maker in makers:
        limit, calls, puts = maker.limit, maker.net[True], maker.net[False]
        if limit is None or (percentage := abs(calls) + abs(puts)) < limit.percentage:
            continue
        count = remove_quotes(market, maker)
        reason = Reason(
            "RISK_MONITOR",
            f"{percent(percentage)}% traded within {limit.window_ms} ms reached the limit of "
            f"{percent(limit.percentage)}%, so all quotes in {maker.root} were removed",
        )
        market.emit(
            "risk-tripped",
            owner=maker.account.comp_id,
            root=maker.root,
            percentage=percentage,
            calls=calls,
            puts=puts,
            limit=format2.named(limit),
            quotes_removed=count,
            reason=reason,
        )
        withdraw_responses(market, maker, reason)
        maker.restart()
        market.tripped.add(maker)
        market.note_result(count)
