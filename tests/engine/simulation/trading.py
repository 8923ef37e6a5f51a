"""What the auditor expects of an open series: matching, away markets and exposure."""

import copy

from strikeline_engine.reasons import Code
from strikeline_engine.terms import Ending, SeriesStatus, TimeInForce, TradeKind
from tests.engine.simulation import monitor
from tests.engine.simulation.picture import Exposure, Interest, best, better, shares

IMMEDIATE = (TimeInForce.IOC, TimeInForce.FOK)


def enter_order(picture, order):
    book = picture.books[order.series]
    if book.status is not SeriesStatus.OPEN:
        picture.rest(order)
        return
    if order.time_in_force is TimeInForce.FOK and not _would_fill(picture, order):
        picture.cancel(order, Code.FOK_UNFILLED)
        return
    _trade_on_arrival(picture, order)
    away = book.protected(not order.buy)
    if not order.open:
        pass
    elif order.time_in_force in IMMEDIATE:
        picture.cancel(order, Code.IOC_UNFILLED)
    elif not order.accepts(away):
        _book(picture, order)
    elif not order.customer:
        picture.cancel(order, _locks_or_crosses(order, away))
    elif order.was_exposed:
        _place_balance(picture, order)
    else:
        _expose(picture, order, away)
    monitor.check(picture)


def enter_quote_side(picture, side):
    book = picture.books[side.series]
    if book.status is SeriesStatus.OPEN:
        _take_from_home(picture, side)
        away = book.protected(not side.buy)
        if side.open and side.accepts(away):
            code = _locks_or_crosses(side, away)
            picture.expect("side removed", side.owner, side.series, side.buy, side.open, code)
            picture.drop(side)
    if side.open and side not in book.resting:
        picture.rest(side)


def route(picture, order, contracts):
    """Sends up to `contracts` to the venue that has been longest at the best away price."""
    book = picture.books[order.series]
    price = book.abbo(not order.buy)
    venue = next(q for q in book.away if q.buy != order.buy and q.open and q.limit == price)
    quantity = min(contracts, venue.open)
    picture.trade(order, venue, quantity, price, TradeKind.ROUTED)
    return quantity


def end_exposure(picture, exposure, ending, unrelated=None):
    order = exposure.order
    book = picture.books[order.series]
    national = _national(book, order)
    if order.accepts(national):
        floor = book.nbbo(order.buy)
        offers = [(each.limit, each) for each in book.side(not order.buy)]
        offers += [(best(order.buy, [r.limit, floor]), r) for r in exposure.responses.values()]
        offers += [(national, unrelated)] if unrelated else []
        for price in sorted({price for price, _ in offers}, reverse=not order.buy):
            if not better(not order.buy, national, price):
                at_price = [each for offered, each in offers if offered == price]
                for each, quantity in shares(at_price, order.open):
                    picture.trade(order, each, quantity, price, TradeKind.EXPOSURE)
    stop_exposure(picture, order, ending, unrelated)
    _place_balance(picture, order)


def stop_exposure(picture, order, ending, unrelated=None):
    book = picture.books[order.series]
    for exposure in [each for each in book.exposures if each.order is order]:
        book.exposures.remove(exposure)
        picture.expect("exposure ended", exposure.number, ending, unrelated and unrelated.owner)
        for response in exposure.responses.values():
            if response.open:
                code = Code.EXPOSURE_ENDED
                picture.expect("response expired", response.owner, exposure.number, code)


def review_exposures(picture, book):
    for exposure in book.exposures:
        national = _national(book, exposure.order)
        if exposure.order.accepts(national) and book.home(not exposure.order.buy) == national:
            end_exposure(picture, exposure, Ending.HOME_AT_NBBO)
            monitor.check(picture)
            picture.changed.add(book.series)
            return


def _would_fill(picture, order):
    """Tries it on a copy."""
    book = picture.books[order.series]
    if not book.exposures:
        within = [each for each in book.side(not order.buy) if _may_take(book, order, each.limit)]
        return sum(each.open for each in within) >= order.open
    untouched = [picture.rulebook, picture.orders]
    trial, order = copy.deepcopy((picture, order), {id(each): each for each in untouched})
    _trade_on_arrival(trial, order)
    return not order.open


def _trade_on_arrival(picture, order):
    book = picture.books[order.series]
    order.arrival = picture.next_arrival()
    for exposure in list(book.exposures):
        exposed = exposure.order
        national = _national(book, exposed)
        meets = exposed.buy != order.buy and exposed.accepts(national) and order.accepts(national)
        if order.open and meets and not better(exposed.buy, book.home(exposed.buy), national):
            end_exposure(picture, exposure, Ending.UNRELATED_ORDER, order)
            if order.time_in_force is not TimeInForce.FOK:
                monitor.check(picture)
    _take_from_home(picture, order)


def _take_from_home(picture, taker):
    book = picture.books[taker.series]
    while taker.open and _may_take(book, taker, price := book.home(not taker.buy)):
        at_price = [each for each in book.side(not taker.buy) if each.limit == price]
        for each, quantity in shares(at_price, taker.open):
            picture.trade(taker, each, quantity, price, TradeKind.REGULAR)


def _may_take(book, taker, price):
    away_is_better = better(not taker.buy, book.protected(not taker.buy), price)
    return taker.accepts(price) and (taker.iso or not away_is_better)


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
    if option_class.primary and small and order.accepts(away):
        primary = Interest(
            "primary", option_class.primary, b"", order.series, not order.buy, away, order.open
        )
        picture.trade(order, primary, order.open, away, TradeKind.PRIMARY)
    while order.open and order.accepts(away := book.protected(not order.buy)):
        if order.do_not_route:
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
