"""For each command, what the rules say must come of it."""

from strikeline_engine import commands
from strikeline_engine.reasons import Code
from strikeline_engine.terms import Capacity, Ending, SeriesStatus, TimeInForce, TradeKind
from tests.engine.simulation import monitor, opening, terms, trading, trading_day
from tests.engine.simulation.picture import Interest


def predict(picture, command, time):
    """Moves the picture on, and gives the facts that the engine's events must state."""
    picture.expected = []
    if isinstance(command, commands.Restart):
        picture.now = time
        quoting = {side.owner for book in picture.books for side in book.quotes}
        responding = {o for book in picture.books for e in book.exposures for o in e.responses}
        for owner in dict.fromkeys([*picture.rulebook.participants, *quoting, *responding]):
            trading_day.disconnect(picture, commands.Disconnect(owner))
        for book in picture.books:
            if not book.expired and trading_day.midnight_after(picture, book) <= time:
                trading_day.expire(picture, book)
        _settle(picture)
    picture.now = picture.now or time
    _pass_time(picture, time)
    _RULES[type(command)](picture, command)
    _settle(picture)
    return picture.expected


def _pass_time(picture, time):
    while True:
        timers = [(book.deadline, "round", book) for book in picture.books if book.deadline]
        for book in picture.books:
            timers += [(exposure.deadline, "exposure", exposure) for exposure in book.exposures]
            if not book.expired:
                timers.append(((trading_day.midnight_after(picture, book), 0), "expiry", book))
        deadline, kind, due = min(timers, key=lambda each: each[0], default=((time + 1,), 0, 0))
        if deadline[0] > time:
            picture.now = time
            return
        picture.now = max(picture.now, deadline[0])
        if kind == "round":
            opening.review(picture, due, round_ended=True)
        elif kind == "expiry":
            trading_day.expire(picture, due)
        else:
            trading.end_exposure(picture, due, Ending.TIMER)
            monitor.check(picture)
        _settle(picture)


def _settle(picture):
    while picture.changed:
        book = picture.books[min(picture.changed)]
        picture.changed.remove(book.series)
        if book.status in opening.WAITING:
            opening.review(picture, book)
        else:
            trading.review_exposures(picture, book)


def _time_in_force(asked, iso):
    return TimeInForce.IOC if iso and asked not in trading.IMMEDIATE else asked


def _bad_order(picture, series, command, time_in_force):
    book = picture.books[series]
    code = terms.bad_size(command.quantity) or terms.bad_price(picture, series, command.price)
    if command.price is None and command.instructions.iso:
        code = code or Code.INVALID_PRICE
    if code := code or terms.closed(book):
        return code
    if book.status is SeriesStatus.OPEN:
        if time_in_force is TimeInForce.OPENING:
            return Code.SERIES_ALREADY_OPEN
        return terms.far_through(picture, book, command.buy, command.price)
    return Code.SERIES_NOT_OPEN if time_in_force in trading.IMMEDIATE else None


def _reused(picture, owner, name):
    return Code.DUPLICATE_CLORDID if name in picture.orders[owner] else None


def _accept(picture, owner, series, price, asked):
    name = asked.cl_ord_id
    order = Interest("order", owner, name, series, asked.buy, price, asked.quantity)
    order.first_name, order.arrival = name, picture.next_arrival()
    capacity = asked.capacity or terms.participant(picture, owner).capacity
    order.customer = capacity is Capacity.CUSTOMER
    picture.orders[owner][name] = order
    picture.expect("accepted", owner, name)
    return order


def _new_order(picture, command):
    time_in_force = _time_in_force(command.time_in_force, command.instructions.iso)
    code = Code.UNKNOWN_SERIES
    if command.series is not None:
        code = _reused(picture, command.owner, command.cl_ord_id)
        code = code or _bad_order(picture, command.series.index, command, time_in_force)
    if code:
        picture.expect("rejected", command.owner, command.cl_ord_id, code)
        return
    order = _accept(picture, command.owner, command.series.index, command.price, command)
    order.time_in_force = time_in_force
    order.iso, order.do_not_route = command.instructions.iso, command.instructions.do_not_route
    trading.enter_order(picture, order)


def _target(picture, command):
    order = picture.orders[command.owner].get(command.orig_cl_ord_id)
    if order is not None and not order.open:
        return order, Code.TOO_LATE
    if order is None or order.name != command.orig_cl_ord_id:
        return order, Code.UNKNOWN_ORDER
    return order, _reused(picture, command.owner, command.cl_ord_id)


def _rename(picture, order, name):
    order.name = name
    picture.orders[order.owner][name] = order


def _cancel_order(picture, command):
    order, code = _target(picture, command)
    if code:
        picture.expect("cancel rejected", command.owner, command.cl_ord_id, code)
    else:
        _rename(picture, order, command.cl_ord_id)
        trading.withdraw(picture, order, None)


def _replace_order(picture, command):
    order, code = _target(picture, command)
    if not code:
        time_in_force = _time_in_force(
            command.time_in_force or order.time_in_force, command.instructions.iso
        )
        same = command.buy == order.buy and command.series in (None, picture.listed(order.series))
        code = _bad_order(picture, order.series, command, time_in_force)
        code = code if same else Code.ORDER_MISMATCH
    if code:
        picture.expect("cancel rejected", command.owner, command.cl_ord_id, code)
        return
    keeps_place = (
        order in picture.books[order.series].resting
        and command.price == order.limit
        and order.filled < command.quantity < order.size
        and time_in_force not in trading.IMMEDIATE
    )
    if keeps_place:
        picture.changed.add(order.series)
    else:
        trading.stop_exposure(picture, order, Ending.REPLACED)
        picture.remove_from_book(order)
        order.was_exposed, order.arrival = False, picture.next_arrival()
    _rename(picture, order, command.cl_ord_id)
    order.size, order.limit = command.quantity, command.price
    order.time_in_force, order.iso = time_in_force, command.instructions.iso
    order.do_not_route |= command.instructions.do_not_route
    picture.expect("replaced", order.owner, order.name, order.open, keeps_place)
    if order.open and not keeps_place:
        trading.enter_order(picture, order)


def _mass_cancel(picture, command):
    orders = [
        order
        for order in picture.open_orders(command.owner)
        if command.series in (None, picture.listed(order.series))
        and command.root in ("", picture.option_class(order.series).root)
        and command.buy in (None, order.buy)
    ]
    picture.expect("mass cancelled", command.owner, len(orders))
    for order in orders:
        trading.withdraw(picture, order, Code.MASS_CANCEL)


def _bad_entry(picture, owner, entry):
    if entry.series is None:
        return Code.UNKNOWN_SERIES
    if not terms.may_quote(picture, owner, entry.series.option_class.root):
        return Code.NOT_AUTHORIZED
    series = entry.series.index
    crossed = len(terms.sides_of(entry)) == 2 and entry.bid >= entry.ask
    code = terms.bad_sides(picture, series, entry) or terms.closed(picture.books[series])
    return code or (Code.CROSSED_QUOTE if crossed else None)


def _quotes(picture, command):
    owner = command.owner
    good = [entry for entry in command.entries if not _bad_entry(picture, owner, entry)]
    roots = [entry.series.option_class.root for entry in good]
    roots = [root for root in roots if command.reenter or (owner, root) not in picture.locked_out]
    if code := command.risk and monitor.change(picture, owner, roots, command.risk):
        picture.expect("quotes answered", owner, 0, (), code)
        return
    picture.locked_out -= {(owner, root) for root in roots if command.reenter}
    picture.tripped.clear()
    refused = []
    for entry in command.entries:
        code = _bad_entry(picture, owner, entry)
        if not code and (owner, entry.series.option_class.root) in picture.tripped:
            code = Code.RISK_MONITOR
        if not code and (owner, entry.series.option_class.root) in picture.locked_out:
            code = Code.REENTRY_REQUIRED
        if code:
            refused.append(code)
        else:
            _quote(picture, owner, command.quote_id, entry)
            monitor.check(picture)
            _settle(picture)
    accepted = len(command.entries) - len(refused)
    code = refused[0] if refused and not accepted else None
    picture.expect("quotes answered", owner, accepted, tuple(refused), code)


def _quote(picture, owner, name, entry):
    book = picture.books[entry.series.index]
    old = {side.buy: side for side in book.quotes if side.owner == owner}
    book.quotes = [side for side in book.quotes if side.owner != owner]
    sides = []
    for buy, price, size in terms.sides_of(entry):
        side = Interest("quote", owner, name, book.series, buy, price, size)
        sides.append(side)
        before = old.get(buy)
        if before and before.limit == price and before.open:
            side.arrival = before.arrival if size <= before.open else picture.next_arrival()
            book.resting[book.resting.index(before)] = side
            if size != before.open:
                picture.changed.add(book.series)
    for side in old.values():
        picture.drop(side)
    book.quotes += sides
    for side in sides:
        trading.enter_quote_side(picture, side)


def _cancel_quotes(picture, command):
    books = [picture.books[series.index] for series in command.series]
    books += [book for root in command.roots for book in picture.chain(root)]
    books = picture.books if command.everything else books
    picture.remove_responses(command.owner, books, Code.QUOTE_CANCEL)
    picture.expect("quotes cancelled", command.owner, picture.remove_quotes(command.owner, books))


def _set_risk(picture, command):
    maker = (command.owner, command.root)
    if not terms.may_quote(picture, *maker):
        picture.expect("refused", Code.NOT_AUTHORIZED)
    elif command.change is None:
        picture.limits[maker] = None
        picture.quote_fills[maker].clear()
        picture.locked_out.discard(maker)
    elif code := monitor.change(picture, command.owner, [command.root], command.change):
        picture.expect("refused", code)


def _reenter(picture, command):
    if not terms.may_quote(picture, command.owner, command.root):
        picture.expect("refused", Code.NOT_AUTHORIZED)
    picture.locked_out.discard((command.owner, command.root))


def _bad_response(picture, command, exposure):
    if exposure is None:
        return Code.UNKNOWN_EXPOSURE
    order, entry = exposure.order, command.entry
    if not terms.may_quote(picture, command.owner, picture.option_class(order.series).root):
        return Code.NOT_AUTHORIZED
    wrong = [buy == order.buy or size > exposure.size for buy, _, size in terms.sides_of(entry)]
    if any(wrong) or entry.series not in (None, picture.listed(order.series)):
        return Code.INVALID_RESPONSE
    if not order.buy and entry.bid_size and not entry.bid:
        too_large = entry.bid_size > exposure.size
        return (
            Code.INVALID_RESPONSE
            if too_large
            else terms.bad_size(entry.bid_size) or Code.INVALID_PRICE
        )
    return terms.bad_sides(picture, order.series, entry)


def _respond(picture, command):
    running = {each.number: each for book in picture.books for each in book.exposures}
    exposure, owner = running.get(command.exposure_id), command.owner
    code = _bad_response(picture, command, exposure)
    picture.expect("response answered", owner, code)
    if not code:
        exposure.responses.pop(owner, None)
        for side in terms.sides_of(command.entry):
            response = Interest("response", owner, command.quote_id, exposure.order.series, *side)
            response.arrival = picture.next_arrival()
            exposure.responses[owner] = response


def _bad_cross(picture, command, book):
    sides, price = command.sides, command.price
    bid, offer = book.nbbo(True) or 0, book.nbbo(False)
    customers_at = [each.limit for each in book.resting if each.customer]
    customers_at += [exposure.price for exposure in book.exposures]
    names = {side.cl_ord_id for side in sides}
    if terms.participant(picture, command.owner).on_floor:
        return Code.QCC_ON_FLOOR
    if book.status is not SeriesStatus.OPEN:
        return Code.QCC_NOT_OPEN
    if sorted(side.buy for side in sides) != [False, True] or len({s.quantity for s in sides}) > 1:
        return Code.QCC_UNEQUAL_SIDES
    if sides[0].quantity < 1000:
        return Code.QCC_BELOW_MINIMUM
    if code := terms.bad_price(picture, book.series, price):
        return code
    if offer is None or not bid <= price <= offer:
        return Code.QCC_OUTSIDE_NBBO
    if price in customers_at:
        return Code.QCC_CUSTOMER_AT_PRICE
    if len(names) < 2 or any(_reused(picture, command.owner, name) for name in names):
        return Code.DUPLICATE_CLORDID
    return None


def _cross(picture, command):
    book, owner = picture.books[command.series.index], command.owner
    code = _bad_cross(picture, command, book)
    picture.expect("cross recorded", owner, book.nbbo(True) or 0, book.nbbo(False) or 0, code)
    if code:
        for side in command.sides:
            picture.expect("rejected", owner, side.cl_ord_id, code)
    else:
        orders = [_accept(picture, owner, book.series, command.price, s) for s in command.sides]
        picture.trade(*orders, orders[0].size, command.price, TradeKind.QCC)


def _set_away(picture, command):
    book = picture.books[command.series.index]
    for quote in command.quotes:
        if code := terms.bad_sides(picture, book.series, quote):
            picture.expect("refused", code)
            return
    for quote in command.quotes:
        book.away = [side for side in book.away if side.owner != quote.venue]
        for side in terms.sides_of(quote):
            book.away.append(Interest("away", quote.venue, b"", book.series, *side))
    picture.changed.add(book.series)


def _set_underlying(picture, command):
    if 0 < command.bid <= command.ask:
        picture.underlyings[command.root] = (command.bid, command.ask)
        picture.changed.update(book.series for book in picture.chain(command.root))
    else:
        picture.expect("refused", Code.INVALID_PRICE)


def _nothing_more(picture, command):
    pass


_RULES = {
    commands.NewOrder: _new_order,
    commands.CancelOrder: _cancel_order,
    commands.ReplaceOrder: _replace_order,
    commands.MassCancel: _mass_cancel,
    commands.Quotes: _quotes,
    commands.CancelQuotes: _cancel_quotes,
    commands.SetRisk: _set_risk,
    commands.Reenter: _reenter,
    commands.Respond: _respond,
    commands.Cross: _cross,
    commands.SetAway: _set_away,
    commands.SetUnderlying: _set_underlying,
    commands.SetPhase: trading_day.set_phase,
    commands.NewDay: trading_day.new_day,
    commands.Disconnect: trading_day.disconnect,
    commands.Restart: _nothing_more,
    commands.Tick: _nothing_more,
}
