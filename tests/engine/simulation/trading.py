"""What the auditor expects of an open series: matching, away markets and exposure."""

import copy

from strikeline_engine.reasons import Code
from strikeline_engine.terms import Ending, SeriesStatus, TimeInForce, TradeKind
from tests.engine.simulation import monitor
from tests.engine.simulation.picture import Exposure, Interest, best, better, shares
from tests.engine.simulation.terms import participant

IMMEDIATE = (TimeInForce.IOC, TimeInForce.FOK)


def enter_order(picture, order):
    book = picture.books[order.series]
    if order.waits:
        book.stops.append(order)
        return
    if book.status is not SeriesStatus.OPEN:
        picture.rest(order)
        return
    if order.told.post_only and _would_take(book, order):
        picture.cancel(order, Code.POST_ONLY)
        return
    _arrive(picture, order)
    away = book.protected(not order.buy)
    if not order.open:
        pass
    elif order.time_in_force in IMMEDIATE:
        picture.cancel(order, Code.IOC_UNFILLED)
    elif not order.accepts(away):
        _book(picture, order)
    elif not order.customer:
        picture.cancel(order, _locks_or_crosses(order, away))
    elif order.was_exposed and all(e.order.buy != order.buy for e in book.exposures):
        _place_balance(picture, order)
    else:
        _expose(picture, order, away)
    monitor.check(picture)


def enter_quote_side(picture, side):
    book = picture.books[side.series]
    is_new = side.open and side not in book.resting
    if is_new:
        side.arrival = picture.next_arrival()
    if book.status is SeriesStatus.OPEN:
        if is_new:
            _arrive(picture, side)
        away = book.protected(not side.buy)
        if side.open and side.accepts(away):
            remove_side(picture, side, _locks_or_crosses(side, away))
    if side.open and is_new:
        picture.rest(side)


def remove_side(picture, side, code):
    picture.expect("side removed", side.owner, side.series, side.buy, side.open, code, side.labels)
    picture.drop(side)


def withdraw(picture, order, code):
    stop_exposure(picture, order, Ending.CANCELLED)
    picture.cancel(order, code)


def route(picture, order, contracts):
    """Sends up to `contracts` to the venue that has been longest at the best away price."""
    book = picture.books[order.series]
    price = book.abbo(not order.buy)
    venue = next(q for q in book.away if q.buy != order.buy and q.open and q.limit == price)
    quantity = min(contracts, venue.open)
    picture.trade(order, venue, quantity, price, TradeKind.ROUTED)
    return quantity


def end_exposure(picture, exposure, ending, arrival=None):
    _allocate(picture, exposure, arrival)
    stop_exposure(picture, exposure.order, ending, arrival)
    _place_balance(picture, exposure.order)


def stop_exposure(picture, order, ending, unrelated=None):
    book = picture.books[order.series]
    for exposure in [each for each in book.exposures if each.order is order]:
        book.exposures.remove(exposure)
        picture.expect("exposure ended", exposure.number, ending, unrelated and unrelated.owner)
        for response in [each for each in exposure.responses.values() if each.open]:
            picture.expire_response(exposure, response, Code.EXPOSURE_ENDED)


def review_exposures(picture, book):
    for exposure in book.exposures:
        national = _national(book, exposure.order)
        if exposure.order.accepts(national) and book.home(not exposure.order.buy) == national:
            end_exposure(picture, exposure, Ending.HOME_AT_NBBO)
            monitor.check(picture)
            picture.changed.add(book.series)
            return


def _allocate(picture, exposure, arrival):
    order = exposure.order
    book = picture.books[order.series]
    national, crossed = _national(book, order), book.away_is_crossed()
    if not crossed and not order.accepts(national):
        return
    floor = book.home(order.buy) if crossed else book.nbbo(order.buy)
    responses = [
        *exposure.responses.values(),
        *[arrival] * bool(arrival and arrival.kind == "quote"),
    ]
    offers = [(best(order.buy, [each.limit, floor]), each) for each in responses]
    if arrival and arrival.kind == "order":
        joined = [price for price, _ in offers if arrival.accepts(price)]
        offers.append((best(arrival.buy, [*joined, national]), arrival))
    offers += [(each.limit, each) for each in book.side(not order.buy)]
    for price in sorted({price for price, _ in offers}, reverse=not order.buy):
        if order.accepts(price) and not better(not order.buy, national, price):
            at_price = [each for offered, each in offers if offered == price]
            allocated = shares(at_price, order.open)
            for each, quantity in allocated:
                picture.trade(order, each, quantity, price, TradeKind.EXPOSURE)
            picture.refill(allocated)


def _would_take(book, order):
    for exposure in [each for each in book.exposures if each.order.buy != order.buy]:
        price = _national(book, exposure.order)
        meets = exposure.order.accepts(price) and _may_take(book, order, price)
        # A market order with nothing else to trade with would take it as soon as it rested.
        stranded = not (price or book.away_is_crossed()) and exposure.order.accepts(order.limit)
        if meets or stranded or _reached_at(book, exposure, order):
            return True
    return order.accepts(book.home(not order.buy)) or order.accepts(book.protected(not order.buy))


def _arrive(picture, arrival):
    lent = _make_way(picture, arrival)
    if arrival.least_fill() and _fillable(picture, arrival) < arrival.least_fill():
        whole = arrival.time_in_force is TimeInForce.FOK
        picture.cancel(arrival, Code.FOK_UNFILLED if whole else Code.MINIMUM_UNFILLED)
    _trade_on_arrival(picture, arrival)
    for order in lent:
        order.limit = None
        if order.open:
            picture.cancel(order, Code.NO_LIQUIDITY)


def _make_way(picture, arrival):
    """Gives the market orders that it has put on the book."""
    book, lent = picture.books[arrival.series], []
    for exposure in list(book.exposures):
        if not arrival.open:
            break
        order, limit = exposure.order, _reached_at(book, exposure, arrival)
        later = book.exposures[book.exposures.index(exposure) + 1 :]
        rivals = [each.order for each in later if not limit and _reached_at(book, each, arrival)]
        home = book.home(not order.buy)
        if _may_take(book, order, home) and any(
            each.buy == order.buy and each.accepts(home) for each in [arrival, *rivals]
        ):
            end_exposure(picture, exposure, Ending.HOME_AT_NBBO)
        elif limit:
            _allocate(picture, exposure, None)
            stop_exposure(picture, order, Ending.UNRELATED_ORDER, arrival)
            if order.open:
                lent += [] if order.limit else [order]
                picture.rest(order)
                order.limit = limit  # only now, since a market order hides nothing
        monitor.check(picture)
    return lent


def _reached_at(book, exposure, arrival):
    """The price at which an order that is no longer marketable must rest ahead of the arrival."""
    order = exposure.order
    if order.accepts(_national(book, order)):
        return None
    limit = order.limit or book.home(not order.buy) or exposure.price
    if order.buy == arrival.buy:
        return limit if arrival.limit == limit else None
    if not order.limit and arrival.customer and not _may_take(book, arrival, limit):
        limit = book.protected(order.buy)
    return limit if arrival.accepts(limit) else None


def _fillable(picture, order):
    """Tries it on a copy."""
    book = picture.books[order.series]
    if not book.exposures:
        within = [each for each in book.side(not order.buy) if _may_take(book, order, each.limit)]
        return sum(each.open for each in within if not _is_own(picture, order, each))
    untouched = [picture.rulebook, picture.orders, picture.numbered, picture.refused]
    trial, tried = copy.deepcopy((picture, order), {id(each): each for each in untouched})
    _trade_on_arrival(trial, tried)
    return order.open - tried.open


def _trade_on_arrival(picture, arrival):
    """No display is refilled until the arrival has finished."""
    book, taken = picture.books[arrival.series], []
    has_least_fill = arrival.least_fill() > 0
    meets = arrival.kind == "order" or arrival.accepts(book.nbbo(not arrival.buy))
    for exposure in [each for each in book.exposures if meets and each.order.buy != arrival.buy]:
        order, price = exposure.order, _national(book, exposure.order)
        if not (arrival.open and order.accepts(price) and _may_take(book, arrival, price)):
            continue
        while arrival.open and better(order.buy, book.home(order.buy), price):
            taken += _take_at(picture, arrival, book.home(order.buy))
        customers = [e for e in book.side(order.buy) if e.customer and e.limit == price]
        if arrival.open and (earlier := [e for e in customers if e.arrival < order.arrival]):
            taken += _take_at(picture, arrival, price, earlier)
        if arrival.open:
            end_exposure(picture, exposure, Ending.UNRELATED_ORDER, arrival)
            if not has_least_fill:
                monitor.check(picture)
    _take_from_home(picture, arrival, taken)


def _take_from_home(picture, taker, taken=()):
    book, taken = picture.books[taker.series], list(taken)
    while taker.open and _may_take(book, taker, price := book.home(not taker.buy)):
        taken += _take_at(picture, taker, price)
    picture.refill(taken)


def _take_at(picture, taker, price, only=None):
    """Gives the shares. Of `only` those orders, it takes no more than they show."""
    at_price = [e for e in picture.books[taker.series].side(not taker.buy) if e.limit == price]
    for own in [each for each in at_price if _is_own(picture, taker, each)]:
        if own.kind == "quote":
            remove_side(picture, own, Code.SELF_TRADE)
        else:
            picture.cancel(own, Code.SELF_TRADE)
    contracts = min(taker.open, sum(each.shown for each in only)) if only else taker.open
    allocated = shares(only or at_price, contracts)
    for each, quantity in allocated:
        picture.trade(taker, each, quantity, price, TradeKind.REGULAR)
    return allocated


def _is_own(picture, taker, resting):
    return taker.owner == resting.owner and participant(picture, taker.owner).prevents_self_trades


def _may_take(book, taker, price):
    away_is_better = better(not taker.buy, book.protected(not taker.buy), price)
    return taker.accepts(price) and (taker.told.iso or not away_is_better)


def _expose(picture, order, price):
    picture.exposures_started += 1
    number = picture.exposures_started
    deadline = picture.now + picture.rulebook.exposure_ms * 1000
    order.was_exposed = True
    picture.books[order.series].exposures.append(
        Exposure(number, order, price, order.open, (deadline, picture.next_arrival()))
    )
    picture.expect("exposed", number, order.owner, order.buy, order.open, price, deadline)


def _place_balance(picture, order):
    book, option_class = picture.books[order.series], picture.option_class(order.series)
    _take_from_home(picture, order)
    away = book.protected(not order.buy)
    small = 0 < order.open <= option_class.primary_matches_up_to
    inside_home = not better(order.buy, book.home(order.buy), away)
    if option_class.primary and small and order.accepts(away) and inside_home:
        primary = Interest(
            "primary", option_class.primary, b"", order.series, not order.buy, away, order.open
        )
        picture.trade(order, primary, order.open, away, TradeKind.PRIMARY)
    while order.open and order.accepts(away := book.protected(not order.buy)):
        if order.told.do_not_route:
            picture.cancel(order, Code.DO_NOT_ROUTE)
        else:
            route(picture, order, order.open)
            _take_from_home(picture, order)
    if order.open:
        _book(picture, order)


def _book(picture, order):
    if order.limit is None:
        picture.cancel(order, Code.NO_LIQUIDITY)
    else:
        picture.rest(order)


def _national(book, order):
    return None if book.away_is_crossed() else book.nbbo(not order.buy)


def _locks_or_crosses(interest, away):
    return Code.LOCKS_AWAY if interest.limit == away else Code.CROSSES_AWAY
