"""The path of an incoming order, through its exposure if it has one."""

from .book import Book, Exposure, Level, Order
from .checks import Reason, away_best, dollars, locking_reason
from .market import Market
from .matching import check_risk, expire_response, may_trade_at, route_to_best, sweep, trade_at


def enter(market: Market, order: Order) -> None:
    if order.book.status != "open":
        market.rest(order)
        return
    all_or_none = order.time_in_force == "fok"
    if all_or_none and (fillable := _on_the_book(order) + _in_exposures(order)) < order.leaves:
        message = f"only {fillable} of {order.leaves} could trade at home{_protection(order)}"
        market.cancel(order, Reason("FOK_UNFILLED", message))
        return
    if order.book.exposures:
        order.priority = market.next_priority()
    for exposure in list(order.book.exposures):
        if order.leaves and _could_trade(exposure.order, order):
            finish_exposure(market, exposure, "unrelated-order", order)
            if not all_or_none:
                check_risk(market)
    sweep(market, order)
    if order.leaves:
        _handle_rest(market, order)
    check_risk(market)


def finish_exposure(
    market: Market, exposure: Exposure, ending: str, unrelated: Order | None = None
) -> None:
    order = exposure.order
    _detach(market, exposure, ending, unrelated)
    if order.reaches(_national_price(order)):
        for price, hidden in _ranked(exposure, unrelated):
            trade_at(market, order, price=price, hidden=hidden, kind="exposure")
    _expire_responses(market, exposure)
    if order.leaves:
        _handle_balance(market, order)


def abandon_exposure(market: Market, order: Order, ending: str) -> None:
    if exposure := order.exposure:
        _detach(market, exposure, ending, None)
        _expire_responses(market, exposure)


def review_exposures(market: Market, book: Book) -> None:
    for exposure in book.exposures:
        national = _national_price(exposure.order)
        if exposure.order.reaches(national) and exposure.order.far.best_price() == national:
            finish_exposure(market, exposure, "home-at-nbbo")
            check_risk(market)
            market.touch(book)
            return


def _on_the_book(order: Order) -> int:
    total = 0
    for price in order.far.prices():
        if total >= order.leaves or not may_trade_at(order, price):
            break
        total += order.far.levels[price].size
    return min(total, order.leaves)


def _in_exposures(order: Order) -> int:
    quantity = order.leaves
    order.priority = 1 << 60
    for exposure in order.book.exposures:
        if order.leaves and _could_trade(exposure.order, order):
            wanted = exposure.order.leaves
            for _, hidden in _ranked(exposure, order):
                for share in Level().allocate(wanted, hidden):
                    wanted -= share.quantity
                    if share.order is order:
                        order.leaves -= share.quantity
    taken, order.leaves = quantity - order.leaves, quantity
    return taken


def _protection(order: Order) -> str:
    price = order.protected_price()
    return "" if order.iso or not order.reaches(price) else f" within {away_best(order, price)}"


def _handle_rest(market: Market, order: Order) -> None:
    away_price = order.protected_price()
    if order.time_in_force in ("ioc", "fok"):
        message = f"{order.leaves} could not trade at once{_protection(order)}"
        market.cancel(order, Reason("IOC_UNFILLED", message))
    elif not order.reaches(away_price):
        _rest_or_cancel(market, order)
    elif not order.customer:
        market.cancel(order, locking_reason(order, away_price))
    elif order.was_exposed:
        _handle_balance(market, order)
    else:
        _expose(market, order, away_price)


def _rest_or_cancel(market: Market, order: Order) -> None:
    if order.price:
        market.rest(order)
    else:
        message = f"nothing is left to fill the last {order.leaves} of a market order"
        market.cancel(order, Reason("NO_LIQUIDITY", message))


def _expose(market: Market, order: Order, price: int) -> None:
    market.last_exposure_id += 1
    exposure = Exposure(
        exposure_id=market.last_exposure_id,
        order=order,
        price=price,
        quantity=order.leaves,
        started_us=market.now_us,
        timer=market.timer_after(market.rulebook.exposure_ms),
        responses={},
    )
    market.add_exposure(exposure)
    market.emit(
        "exposure-started",
        exposure_id=exposure.exposure_id,
        series=order.book,
        owner=order.account.comp_id,
        order_id=order.order_id,
        buy=order.buy,
        quantity=order.leaves,
        price=price,
        home_price=order.far.best_price(),
        deadline_us=exposure.timer[0],
    )


def _handle_balance(market: Market, order: Order) -> None:
    sweep(market, order)
    option_class, price = order.book.option_class, order.protected_price()
    is_small = 0 < order.leaves <= option_class.primary_matches_up_to
    if option_class.primary and is_small and order.reaches(price):
        primary = market.account(option_class.primary).maker(option_class.root)
        match = Order("primary", primary.account, order.book, not order.buy, price=price)
        match.order_id = market.next_order_id()
        match.cl_ord_id = b"PRIMARY-%d" % match.order_id
        match.quantity = match.leaves = order.leaves
        market.trade(order, match, quantity=order.leaves, price=price, kind="primary")
    while order.leaves and order.reaches(price := order.protected_price()):
        if order.do_not_route:
            message = f"the order may not be routed to the away price {dollars(price)}"
            market.cancel(order, Reason("DO_NOT_ROUTE", message))
            return
        route_to_best(market, order, order.leaves)
        sweep(market, order)
    if order.leaves:
        _rest_or_cancel(market, order)


def _national_price(order: Order) -> int:
    return 0 if order.book.is_away_crossed() else order.far.national_price()


def _could_trade(exposed: Order, incoming: Order) -> bool:
    price = _national_price(exposed)
    if exposed.buy == incoming.buy or not (exposed.reaches(price) and incoming.reaches(price)):
        return False
    return not exposed.own.better(exposed.own.best_price(), price)


def _ranked(exposure: Exposure, unrelated: Order | None) -> list[tuple[int, list[Order]]]:
    """The hidden interest at or better than the NBBO, by price, best first."""
    order = exposure.order
    national, bound = _national_price(order), order.own.national_price()
    ranked: dict[int, list[Order]] = {national: [unrelated] if unrelated else []}
    for response in exposure.responses.values():
        price = bound if bound and order.far.better(response.price, bound) else response.price
        if not order.far.better(national, price):
            ranked.setdefault(price, []).append(response)
    return [(price, ranked[price]) for price in sorted(ranked, reverse=not order.buy)]


def _detach(market: Market, exposure: Exposure, ending: str, unrelated: Order | None) -> None:
    order = exposure.order
    order.exposure = None
    order.book.exposures.remove(exposure)
    del market.exposures[exposure.exposure_id]
    market.timers.pop(exposure.timer, None)
    market.emit(
        "exposure-ended",
        exposure_id=exposure.exposure_id,
        series=order.book,
        owner=order.account.comp_id,
        order_id=order.order_id,
        ending=ending,
        elapsed_us=market.now_us - exposure.started_us,
        price=_national_price(order),
        responses=len(exposure.responses),
        ended_by=unrelated.account.comp_id if unrelated else "",
        ended_by_order_id=unrelated.order_id if unrelated else 0,
    )


def _expire_responses(market: Market, exposure: Exposure) -> None:
    for owner, response in list(exposure.responses.items()):
        message = f"the exposure ended with {response.leaves} of the response unfilled"
        expire_response(market, exposure, owner, Reason("EXPOSURE_ENDED", message))
