"""Exposure of customer orders (ISE Rule 803, SR-ISE-2008-28).

A customer order that would have to go away for the best price is first shown to the makers for
up to a second. It then trades with their responses and the book at the NBBO as it stands, and the
primary market maker matches or routes the balance.
"""

from strikeline_engine.book.allocation import allocate
from strikeline_engine.book.book import Book, Exposure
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


def start(market: Market, order: Order, price: int) -> None:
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
        )
    )


def abandon(market: Market, order: Order, ending: Ending) -> None:
    """Ends the order's exposure, if it has one, with no trade. The caller deals with the order."""
    exposure = order.exposure
    if exposure is not None:
        _detach(market, exposure, ending, None)
        responses.expire_all(market, exposure)


def finish(
    market: Market, exposure: Exposure, ending: Ending, unrelated: Order | None = None
) -> None:
    """Allocates the exposed order and deals with its balance. The caller checks the monitors."""
    order = exposure.order
    _detach(market, exposure, ending, unrelated)
    national = _national_price(order)
    if order.reaches(national):
        resting = order.book.ladder(not order.buy)
        for price, hidden in _ranked(exposure, national, unrelated):
            shares = allocate(resting.find(price), order.leaves, hidden)
            market.trade_shares(order, shares, price, TradeKind.EXPOSURE)
    responses.expire_all(market, exposure)
    if order.leaves:
        handle_balance(market, order)


def review(market: Market, book: Book) -> None:
    """Ends the oldest exposure that can now trade at home at the NBBO."""
    for exposure in book.exposures:
        order = exposure.order
        national = _national_price(order)
        if order.reaches(national) and book.ladder(not order.buy).best_price() == national:
            finish(market, exposure, Ending.HOME_AT_NBBO)
            trips.check(market)
            market.touch(book)
            return


def meet_unrelated(market: Market, incoming: Order, check_risk: bool) -> None:
    """Ends, oldest first, the exposures that `incoming` could trade with at the NBBO."""
    incoming.priority = market.next_priority()
    for exposure in list(incoming.book.exposures):
        if incoming.leaves and _could_trade(exposure, incoming):
            finish(market, exposure, Ending.UNRELATED_ORDER, incoming)
            if check_risk:
                trips.check(market)


def available(incoming: Order) -> int:
    """How much of `incoming` the exposures would take. Changes nothing.

    An exposure that leaves some of it unfilled was itself filled at home, so nothing is routed in
    between and the NBBO holds.
    """
    quantity = incoming.leaves
    incoming.priority = 1 << 60
    for exposure in incoming.book.exposures:
        if incoming.leaves and _could_trade(exposure, incoming):
            wanted = exposure.order.leaves
            for _, hidden in _ranked(exposure, _national_price(exposure.order), incoming):
                for share in allocate(None, wanted, hidden):
                    wanted -= share.quantity
                    if share.order is incoming:
                        incoming.leaves -= share.quantity
    taken = quantity - incoming.leaves
    incoming.leaves = quantity
    return taken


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


def _national_price(order: Order) -> int:
    """The NBBO on the order's other side; 0 while a crossed ABBO makes it meaningless."""
    return 0 if order.book.away_crossed else order.book.ladder(not order.buy).national_price()


def _could_trade(exposure: Exposure, incoming: Order) -> bool:
    order = exposure.order
    price = _national_price(order)
    if order.buy == incoming.buy or not order.reaches(price) or not incoming.reaches(price):
        return False
    # An away market can move through the home book, which then has a better price for it.
    own = order.book.ladder(order.buy)
    return not own.better(own.best_price(), price)


def _ranked(
    exposure: Exposure, national: int, unrelated: Order | None
) -> list[tuple[int, list[Order]]]:
    """The hidden interest at or better than `national`, by price, best first.

    The home book is never better than `national`, so that price is always the last.
    """
    order = exposure.order
    own, other = order.book.ladder(order.buy), order.book.ladder(not order.buy)
    bound = own.national_price()
    ranked: dict[int, list[Order]] = {national: []}
    for response in exposure.responses.values():
        price = bound if bound and other.better(response.price, bound) else response.price
        if not other.better(national, price):
            ranked.setdefault(price, []).append(response)
    if unrelated is not None:
        ranked[national].append(unrelated)
    return [(price, ranked[price]) for price in sorted(ranked, reverse=not order.buy)]


def _offer_to_primary(market: Market, order: Order, price: int) -> None:
    option_class = order.book.series.option_class
    if not option_class.primary or order.leaves > option_class.primary_matches_up_to:
        return
    maker = market.account(option_class.primary).maker(option_class)
    match = maker.new_interest(Interest.PRIMARY, order.book, not order.buy)
    match.order_id = market.next_order_id()
    match.cl_ord_id = b"PRIMARY-%d" % match.order_id
    match.price = price
    match.quantity = match.leaves = order.leaves
    market.trade(order, match, order.leaves, price, TradeKind.PRIMARY)


def _detach(market: Market, exposure: Exposure, ending: Ending, unrelated: Order | None) -> None:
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
        price=_national_price(order),
        responses=len(exposure.responses),
    )
    if unrelated is not None:
        ended.ended_by = unrelated.account.comp_id
        ended.ended_by_order_id = unrelated.order_id
    market.events.append(ended)
