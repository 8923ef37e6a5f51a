"""Exposure of customer orders (ISE Rule 803, SR-ISE-2008-28).

A customer order that would have to go away for the best price is first shown to the makers for
up to a second. It then trades with their responses and the book at the NBBO as it stands, and the
primary market maker matches or routes the balance.
"""

from strikeline_engine.book.allocation import allocate
from strikeline_engine.book.book import Book, Exposure, by_age
from strikeline_engine.book.matching import sweep
from strikeline_engine.book.order import Order
from strikeline_engine.events import ExposureEnded, ExposureStarted
from strikeline_engine.market import Market
from strikeline_engine.prices import format_price
from strikeline_engine.reasons import Code, Reason
from strikeline_engine.rules import away
from strikeline_engine.rules.exposure import responses
from strikeline_engine.rules.risk import trips
from strikeline_engine.terms import Ending, Interest, TradeKind


def start(market: Market, order: Order, price: int, left_by_opening: bool) -> None:
    market.last_exposure_id += 1
    exposure = Exposure(market.last_exposure_id, order, price, market.now_us)
    exposure.timer = market.timer_in(market.rulebook.exposure_ms)
    market.add_exposure(exposure)
    book = order.book
    market.events.append(
        ExposureStarted(
            time_us=market.now_us,
            exposure_id=exposure.exposure_id,
            series=book.series,
            owner=order.account.comp_id,
            order_id=order.order_id,
            buy=order.buy,
            quantity=order.leaves,
            price=price,
            home_price=book.ladder(not order.buy).best_price(),
            deadline_us=exposure.timer[0],
            left_by_opening=left_by_opening,
        )
    )


def abandon(market: Market, order: Order, ending: Ending) -> None:
    """Ends the order's exposure, if it has one, with no trade. The caller deals with the order."""
    exposure = order.exposure
    if exposure is not None:
        _end(market, exposure, ending, None)
        responses.expire_all(market, exposure)


def suspend(market: Market, book: Book, ending: Ending) -> None:
    """For a series that stops trading. Its exposed orders join the book, each in its own time."""
    for order in [running.order for running in book.exposures]:
        abandon(market, order, ending)
        market.rest(order)


def finish(
    market: Market, exposure: Exposure, ending: Ending, arrival: Order | None = None
) -> None:
    """Allocates the exposed order and deals with its balance. The caller checks the monitors."""
    _end(market, exposure, ending, arrival)
    _allocate(market, exposure, arrival)
    if exposure.order.leaves:
        handle_balance(market, exposure.order)


def finish_ahead_of(market: Market, exposure: Exposure, arrival: Order, price: int) -> None:
    """For an order that is no longer marketable. What is left of it rests at `price`."""
    _end(market, exposure, Ending.UNRELATED_ORDER, arrival).made_way = True
    _allocate(market, exposure, None)
    if exposure.order.leaves:
        market.rest(exposure.order, price)


def review(market: Market, book: Book) -> None:
    """Ends the oldest exposure that can now trade at home at the NBBO."""
    ready = [each for each in book.oldest_of_each_kind() if _can_trade_at_home(each.order)]
    if ready:
        finish(market, min(ready, key=by_age), Ending.HOME_AT_NBBO)
        trips.check(market)
        market.touch(book)


def handle_balance(market: Market, order: Order) -> None:
    """For an order that has had its exposure: home and away by price, then the book."""
    book = order.book
    sweep(market, order)
    price = book.protected_price(not order.buy)
    if order.leaves and order.reaches(price):
        _offer_to_primary(market, order, price)
    while order.leaves and order.reaches(price):
        if order.instructions.do_not_route:
            message = f"the order may not be routed to the away price {format_price(price)}"
            market.cancel(order, Reason(Code.DO_NOT_ROUTE, message))
            return
        away.route_to_best(market, order, order.leaves)
        sweep(market, order)
        price = book.protected_price(not order.buy)
    if order.leaves:
        rest_or_cancel(market, order)


def rest_or_cancel(market: Market, order: Order) -> None:
    """For what nothing in an open series can fill."""
    if order.price:
        market.rest(order)
    else:
        message = f"nothing is left to fill the last {order.leaves} of a market order"
        market.cancel(order, Reason(Code.NO_LIQUIDITY, message))


def national_price(order: Order) -> int:
    """The NBBO on the order's other side; 0 while a crossed ABBO makes it meaningless."""
    return 0 if order.book.away_crossed else order.book.ladder(not order.buy).national_price()


def is_marketable(order: Order) -> bool:
    return order.reaches(national_price(order))


def ranked(exposure: Exposure, bound: int, arrival: Order | None) -> list[tuple[int, list[Order]]]:
    """The hidden interest that the order may trade with, by price, best first.

    Nothing ranks through `bound`, which is the best price on the exposed order's own side.
    """
    order = exposure.order
    contra = order.book.ladder(not order.buy)
    by_price: dict[int, list[Order]] = {}
    is_quote = arrival is not None and arrival.kind is Interest.QUOTE
    for each in [*exposure.responses.values(), *([arrival] if arrival and is_quote else [])]:
        price = bound if bound and contra.better(each.price, bound) else each.price
        if _may_allocate_at(order, price):
            by_price.setdefault(price, []).append(each)
    prices = sorted(by_price, reverse=not order.buy)
    if arrival is not None and not is_quote:
        # It joins the best response within its limit, so that it need not lose to a maker.
        joined = [price for price in prices if arrival.reaches(price)]
        by_price.setdefault(joined[0] if joined else national_price(order), []).append(arrival)
    return [(price, by_price[price]) for price in sorted(by_price, reverse=not order.buy)]


def _can_trade_at_home(order: Order) -> bool:
    home = order.book.ladder(not order.buy).best_price()
    return is_marketable(order) and home == national_price(order)


def _may_allocate_at(order: Order, price: int) -> bool:
    """At the NBBO or better. A crossed ABBO stops routing, and leaves only the order's limit."""
    if order.book.away_crossed:
        return order.reaches(price)
    contra = order.book.ladder(not order.buy)
    return is_marketable(order) and price != 0 and not contra.better(national_price(order), price)


def _allocate(market: Market, exposure: Exposure, arrival: Order | None) -> None:
    """With the hidden interest and the book together, in price order."""
    order, book = exposure.order, exposure.order.book
    own, contra = book.ladder(order.buy), book.ladder(not order.buy)
    bound = own.best_price() if book.away_crossed else own.national_price()
    hidden = dict(ranked(exposure, bound, arrival))
    prices, size = set(hidden), 0
    for level in reversed(contra.levels):
        if size >= order.leaves or not _may_allocate_at(order, level.price):
            break
        prices.add(level.price)
        size += level.whole_size()
    for price in sorted(prices, reverse=not order.buy):
        shares = allocate(contra.find(price), order.leaves, hidden.get(price))
        market.trade_shares(order, shares, price, TradeKind.EXPOSURE)
    responses.expire_all(market, exposure)


def _offer_to_primary(market: Market, order: Order, price: int) -> None:
    option_class = order.book.series.option_class
    if not option_class.primary or order.leaves > option_class.primary_matches_up_to:
        return
    # An away market can move through the home book, and the match would then trade through it.
    own = order.book.ladder(order.buy)
    if own.better(own.best_price(), price):
        return
    maker = market.account(option_class.primary).maker(option_class)
    match = maker.new_interest(Interest.PRIMARY, order.book, not order.buy)
    match.order_id = market.next_order_id()
    match.cl_ord_id = b"PRIMARY-%d" % match.order_id
    match.price = price
    match.quantity = match.leaves = order.leaves
    market.trade(order, match, order.leaves, price, TradeKind.PRIMARY)


def _end(
    market: Market, exposure: Exposure, ending: Ending, arrival: Order | None
) -> ExposureEnded:
    order = exposure.order
    market.remove_exposure(exposure)
    ended = ExposureEnded(
        time_us=market.now_us,
        exposure_id=exposure.exposure_id,
        series=order.book.series,
        owner=order.account.comp_id,
        order_id=order.order_id,
        ending=ending,
        elapsed_us=market.now_us - exposure.started_us,
        price=national_price(order),
        responses=len(exposure.responses),
        away_crossed=order.book.away_crossed,
    )
    if arrival is not None:
        ended.ended_by = arrival.account.comp_id
        ended.ended_by_order_id = arrival.order_id
        ended.ended_by_quote_id = arrival.cl_ord_id if arrival.kind is Interest.QUOTE else b""
    market.events.append(ended)
    return ended
