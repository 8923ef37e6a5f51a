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
    best_limit,
    best_match,
    bid_of,
    inside_abbo,
    is_valid_width,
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
    best_buy, best_sell = best_limit(book.bids, held_out), best_limit(book.asks, held_out)
    highest_bid = max(best_buy, book.bids.away_price)
    lowest_ask = min(best_sell, book.asks.away_price or best_sell)
    locks = best_buy >= lowest_ask or best_sell <= highest_bid
    if not (locks or book.bids.at_market or book.asks.at_market):
        _open(market, book, None, held_out)
        return
    bid = max([bid_of(quote) for quote in valid])
    ask = min([quote.ask.price for quote in valid])
    match = _best(book, held_out, min(bid, ask), max(bid, ask))
    if match is not None and not match.imbalance:
        _open(market, book, match, held_out)
        return
    oqr = quote_range(book, valid)
    held_out = held_out + _outside(valid, oqr)
    in_range = _best_in(book, held_out, oqr)
    if match is None and not in_range.imbalance:
        _open(market, book, in_range, held_out)
        return
    # When the wider range clears the imbalance, announce the one that caused the wait.
    _start_round(market, book)
    _announce(market, book, in_range if match is None or in_range.imbalance else match, oqr, 1)


def _continue(
    market: Market,
    book: Book,
    last: Imbalance,
    valid: list[Quote],
    held_out: list[Order],
    round_ended: bool,
) -> None:
    oqr = quote_range(book, valid)
    held_out = held_out + _outside(valid, oqr)
    match = _best_in(book, held_out, oqr)
    if not match.imbalance:
        _open(market, book, match, held_out)
    elif not round_ended:
        _announce(market, book, match, oqr, last.round)
    elif last.round < market.rulebook.imbalance_rounds:
        _start_round(market, book)
        _announce(market, book, match, oqr, last.round + 1)
    else:
        held_out = _hold_out(market, held_out)
        # One away price at a time, since home may be next best.
        while _route_imbalance(market, book, match, oqr):
            match = _best_in(book, [], oqr)
        _open(market, book, match, held_out)


def _best(book: Book, held_out: list[Order], low: int, high: int) -> Match | None:
    low, high = inside_abbo(book, low, high)
    buys, sells = Demand(book.bids, held_out, low, high), Demand(book.asks, held_out, low, high)
    return best_match(buys, sells, book.series.option_class.increments, low, high)


def _best_in(book: Book, held_out: list[Order], oqr: tuple[int, int]) -> Match:
    match = _best(book, held_out, oqr[0], oqr[1])
    assert match is not None  # the OQR always overlaps an ABBO that is not crossed
    return match


def _outside(valid: list[Quote], oqr: tuple[int, int]) -> list[Order]:
    sides = [side for quote in valid for side in (quote.bid, quote.ask) if side.leaves]
    return [side for side in sides if not oqr[0] <= side.price <= oqr[1]]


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


def _route_imbalance(market: Market, book: Book, match: Match, oqr: tuple[int, int]) -> bool:
    """Routes to the away best price the customers that would be left unfilled through the price.

    Gives whether anything was routed.
    """
    heavy = book.ladder(match.buy_volume > match.sell_volume)
    contra = book.ladder(not heavy.buy)
    price, routed = contra.away_price, 0
    if not oqr[0] <= price <= oqr[1]:
        return False
    at_home: dict[Order, int] = {}
    for share in _shares(heavy, match.contracts):
        at_home[share.order] = at_home.get(share.order, 0) + share.quantity
    for order in heavy.orders():
        if contra.away_price != price or not order.reaches(price):
            break
        told = order.instructions
        may_route = order.customer and not (told.do_not_route or told.post_only)
        unfilled = order.leaves - at_home.get(order, 0)
        if may_route and unfilled and _is_through(order, match.price):
            routed += away.route_to_best(market, order, unfilled)
    return routed > 0


def _open(market: Market, book: Book, match: Match | None, held_out: list[Order]) -> None:
    held_out = _hold_out(market, held_out)
    if match is not None:
        _trade(market, book, match)
    market.set_status(book, SeriesStatus.OPEN)
    trips.check(market)
    _cancel_leftovers(market, book, match)
    for side in held_out:
        decrement.enter_side(market, side)
        trips.check(market)
    for order in book.bids.orders() + book.asks.orders():
        if order.level is None or not order.reaches(book.protected_price(not order.buy)):
            continue
        if order.kind is Interest.QUOTE:
            decrement.enter_side(market, order)
        else:
            market.remove_from_book(order)
            incoming.enter(market, order, left_by_opening=True)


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
    for share in buys + sells:
        market.refill(share.order)


def _shares(ladder: Ladder, contracts: int) -> list[Share]:
    """Market orders first, then by limit, then as in any level."""
    shares: list[Share] = []
    for level in ladder.by_rank():
        if not contracts:
            break
        shares.extend(allocate(level, contracts))
        contracts -= min(contracts, level.whole_size())
    return shares


def _is_through(order: Order, price: int) -> bool:
    return order.reaches(price) and order.price != price
