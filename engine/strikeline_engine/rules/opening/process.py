"""The opening (Phlx Rule 1017(l), SR-Phlx-2010-111).

A series that has been told to open is reviewed after every change to it, until it opens.
"""

from strikeline_engine.book.allocation import allocate
from strikeline_engine.book.book import Book, Quote
from strikeline_engine.book.level import Ladder
from strikeline_engine.book.order import Order, by_priority
from strikeline_engine.events import Imbalance, Share
from strikeline_engine.market import Market
from strikeline_engine.orders import incoming
from strikeline_engine.prices import format_price
from strikeline_engine.reasons import Code, Reason
from strikeline_engine.rules import away
from strikeline_engine.rules.opening.pricing import (
    Demand,
    Match,
    best_match,
    inside_abbo,
    is_valid_width,
    match_at,
    quote_range,
)
from strikeline_engine.rules.quotes import decrement
from strikeline_engine.rules.risk import trips
from strikeline_engine.terms import Interest, SeriesStatus, TimeInForce, TradeKind


def review(market: Market, book: Book, round_ended: bool = False) -> None:
    underlying = market.underlyings.get(book.series.option_class.root)
    valid: list[Quote] = []
    held_out: list[Order] = []
    for quote in book.quotes.values():
        if is_valid_width(book, quote, underlying):
            valid.append(quote)
        else:
            held_out.extend([side for side in (quote.bid, quote.ask) if side.leaves])
    if book.away_crossed:
        market.set_status(book, SeriesStatus.DELAYED)
    elif not valid:
        market.set_status(book, SeriesStatus.OPENING)
    elif book.imbalance is None:
        _begin(market, book, valid, held_out)
    else:
        _continue(market, book, book.imbalance, valid, held_out, round_ended=round_ended)


def _begin(market: Market, book: Book, valid: list[Quote], held_out: list[Order]) -> None:
    buys, sells = Demand(book.bids, held_out), Demand(book.asks, held_out)
    highest_bid = max(buys.best_price(), book.bids.away_price)
    lowest_ask = min(sells.best_price(), book.asks.away_price or sells.best_price())
    locks = buys.best_price() >= lowest_ask or sells.best_price() <= highest_bid
    if not (locks or buys.at_market or sells.at_market):
        _open(market, book, None, held_out)
        return
    bid = max([quote.bid.price for quote in valid])
    ask = min([quote.ask.price for quote in valid])
    match = _best(book, held_out, min(bid, ask), max(bid, ask))
    if match is not None and not match.imbalance:
        _open(market, book, match, held_out)
        return
    low, high = quote_range(book, valid)
    held_out = held_out + _outside(valid, low, high)
    in_range = _best(book, held_out, low, high)
    # When the wider range clears the imbalance, announce the one that caused the wait.
    if match is None or (in_range is not None and in_range.imbalance):
        match = in_range
    _start_round(market, book)
    _announce(market, book, match or _stranded(book, held_out), (low, high), 1)


def _continue(
    market: Market,
    book: Book,
    last: Imbalance,
    valid: list[Quote],
    held_out: list[Order],
    round_ended: bool,
) -> None:
    low, high = quote_range(book, valid)
    held_out = held_out + _outside(valid, low, high)
    match = _best(book, held_out, low, high)
    if match is not None and not match.imbalance:
        _open(market, book, match, held_out)
    elif not round_ended:
        _announce(market, book, match or _stranded(book, held_out), (low, high), last.round)
    elif last.round < market.rulebook.imbalance_rounds:
        _start_round(market, book)
        _announce(market, book, match or _stranded(book, held_out), (low, high), last.round + 1)
    else:
        held_out = _hold_out(market, held_out)
        if match is not None:
            _route_imbalance(market, book, match, low, high)
        _open(market, book, _best(book, [], low, high), held_out)


def _best(book: Book, held_out: list[Order], low: int, high: int) -> Match | None:
    low, high = inside_abbo(book, low, high)
    buys, sells = Demand(book.bids, held_out), Demand(book.asks, held_out)
    return best_match(buys, sells, book.series.option_class.increments, low, high)


def _outside(valid: list[Quote], low: int, high: int) -> list[Order]:
    sides = [side for quote in valid for side in (quote.bid, quote.ask)]
    return [side for side in sides if not low <= side.price <= high]


def _stranded(book: Book, held_out: list[Order]) -> Match:
    """When a one-sided away market leaves no price in range, the interest that reaches it."""
    price = book.bids.away_price or book.asks.away_price
    return match_at(Demand(book.bids, held_out), Demand(book.asks, held_out), price)


def _start_round(market: Market, book: Book) -> None:
    book.timer = market.timer_in(market.rulebook.imbalance_ms)
    market.set_timer(book.timer, book)


def _announce(
    market: Market, book: Book, match: Match, oqr: tuple[int, int], round_number: int
) -> None:
    imbalance = Imbalance(
        buy=match.buy_volume >= match.sell_volume,
        price=match.price,
        buy_volume=match.buy_volume,
        sell_volume=match.sell_volume,
        unfilled=match.imbalance,
        low=oqr[0],
        high=oqr[1],
        round=round_number,
    )
    market.set_status(book, SeriesStatus.IMBALANCE, imbalance)


def _route_imbalance(market: Market, book: Book, match: Match, low: int, high: int) -> None:
    """Routes the customer orders that would be left unfilled through the price."""
    heavy = book.ladder(match.buy_volume > match.sell_volume)
    other = book.ladder(not heavy.buy)
    at_home = {share.order: share.quantity for share in _shares(heavy, match.contracts)}
    for order in heavy.orders():
        if (
            not order.customer
            or order.instructions.do_not_route
            or not _is_through(order, match.price)
        ):
            continue
        unfilled = order.leaves - at_home.get(order, 0)
        while unfilled and low <= other.away_price <= high and order.reaches(other.away_price):
            unfilled -= away.route_to_best(market, order, unfilled)


def _open(market: Market, book: Book, match: Match | None, held_out: list[Order]) -> None:
    held_out = _hold_out(market, held_out)
    if match is not None:
        _trade(market, book, match)
    market.set_status(book, SeriesStatus.OPEN)
    trips.check(market)
    _cancel_leftovers(market, book, match)
    # All are picked before any is lifted, so that neither side of a lock jumps the other.
    locking = [
        order
        for order in book.bids.orders() + book.asks.orders()
        if not order.price or order.reaches(book.ladder(not order.buy).national_price())
    ]
    for order in held_out + _hold_out(market, locking):
        if order.kind is Interest.QUOTE:
            decrement.enter_side(market, order)
            trips.check(market)
        else:
            incoming.enter(market, order)


def _cancel_leftovers(market: Market, book: Book, match: Match | None) -> None:
    for order in book.bids.orders() + book.asks.orders():
        if order.time_in_force is TimeInForce.OPENING:
            message = f"{order.leaves} of an at-the-opening order did not trade in the opening"
            market.cancel(order, Reason(Code.OPENING_LEFTOVER, message))
        elif match is not None and order.kind is Interest.ORDER and _is_through(order, match.price):
            message = (
                f"{order.leaves} left priced through the opening at {format_price(match.price)}"
            )
            market.cancel(order, Reason(Code.PRICED_THROUGH_OPENING, message))


def _hold_out(market: Market, sides: list[Order]) -> list[Order]:
    for side in sides:
        market.remove_from_book(side)
    return sorted(sides, key=by_priority)


def _trade(market: Market, book: Book, match: Match) -> None:
    buys, sells = _shares(book.bids, match.contracts), _shares(book.asks, match.contracts)
    at = taken = 0
    for buy in buys:
        wanted = buy.quantity
        while wanted:
            sell = sells[at]
            quantity = min(wanted, sell.quantity - taken)
            later, earlier = (
                (buy, sell) if buy.order.priority > sell.order.priority else (sell, buy)
            )
            removed, added = market.trade(
                later.order, earlier.order, quantity, match.price, TradeKind.OPENING
            )
            removed.share, added.share = later, earlier
            wanted -= quantity
            taken += quantity
            if taken == sell.quantity:
                at, taken = at + 1, 0


def _shares(ladder: Ladder, contracts: int) -> list[Share]:
    """Market orders first, then by limit, then as in any level."""
    shares: list[Share] = []
    for level in ladder.by_rank():
        if not contracts:
            break
        shares.extend(allocate(level, contracts))
        contracts -= min(contracts, level.size)
    return shares


def _is_through(order: Order, price: int) -> bool:
    return order.reaches(price) and order.price != price
