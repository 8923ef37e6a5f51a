"""For each command, what the rules say must come of it."""

from functools import partial
from operator import itemgetter

from strikeline_engine import commands
from strikeline_engine.instructions import Instructions
from strikeline_engine.reasons import Code
from strikeline_engine.terms import Ending, SeriesStatus, TradeKind
from tests.engine.simulation import monitor, opening, orders, stops, terms, trading, trading_day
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
        for deadline, fire in sorted(trading_day.expiries(picture), key=itemgetter(0)):
            if deadline[0] <= time:
                fire()
        _settle(picture)
    picture.now = picture.now or time
    _pass_time(picture, time)
    _RULES[type(command)](picture, command)
    _settle(picture)
    return picture.expected


def _pass_time(picture, time):
    while True:
        timers = trading_day.expiries(picture)
        for book in picture.books:
            timers += [(e.deadline, partial(_time_out, picture, e)) for e in book.exposures]
            if book.deadline:
                timers.append((book.deadline, partial(opening.review, picture, book, True)))
        deadline, fire = min(timers, key=itemgetter(0), default=((time + 1,), None))
        if deadline[0] > time:
            picture.now = time
            return
        picture.now = max(picture.now, deadline[0])
        fire()
        _settle(picture)


def _time_out(picture, exposure):
    trading.end_exposure(picture, exposure, Ending.TIMER)
    monitor.check(picture)


def _settle(picture):
    _review_auctions(picture)
    while due := stops.due(picture):
        for stop in due:
            stops.elect(picture, stop)
            _review_auctions(picture)
            stops.note_best_prices(picture.books[stop.series])


def _review_auctions(picture):
    while picture.changed:
        book = picture.books[min(picture.changed)]
        picture.changed.remove(book.series)
        if book.status in opening.WAITING:
            opening.review(picture, book)
        else:
            trading.review_exposures(picture, book)


def _maker_interest(kind, owner, name, series, entry):
    conditions = {"told": Instructions(expire_time_us=entry.valid_until_us), "labels": entry.labels}
    return [Interest(kind, owner, name, series, *s, **conditions) for s in terms.sides_of(entry)]


def _bad_entry(picture, owner, entry):
    if entry.series is None:
        return Code.UNKNOWN_SERIES
    if not terms.may_quote(picture, owner, entry.series.option_class.root):
        return Code.NOT_AUTHORIZED
    series = entry.series.index
    crossed = len(terms.sides_of(entry)) == 2 and entry.bid >= entry.ask
    code = terms.bad_sides(picture, series, entry) or terms.closed(picture.books[series])
    code = code or terms.past(picture, entry.valid_until_us)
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
    sides = _maker_interest("quote", owner, name, book.series, entry)
    for side in sides:
        before, size = old.get(side.buy), side.size
        if before and before.limit == side.limit and before.open:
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
    owner, account = command.owner, command.account
    picture.remove_responses(owner, books, Code.QUOTE_CANCEL, account)
    picture.expect("quotes cancelled", owner, picture.remove_quotes(owner, books, account))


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
    code = terms.bad_sides(picture, order.series, entry)
    return code or terms.past(picture, entry.valid_until_us)


def _respond(picture, command):
    running = {each.number: each for book in picture.books for each in book.exposures}
    exposure, owner = running.get(command.exposure_id), command.owner
    code = _bad_response(picture, command, exposure)
    picture.expect("response answered", owner, code)
    if not code:
        exposure.responses.pop(owner, None)
        series = exposure.order.series
        for response in _maker_interest("response", owner, command.quote_id, series, command.entry):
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
    if len(names) < 2 or any(orders.reused(picture, command.owner, name) for name in names):
        return Code.DUPLICATE_CLORDID
    return None


def _cross(picture, command):
    book, owner = picture.books[command.series.index], command.owner
    code = _bad_cross(picture, command, book)
    picture.expect("cross recorded", owner, book.nbbo(True) or 0, book.nbbo(False) or 0, code)
    if code:
        for side in command.sides:
            orders.reject(picture, owner, side.cl_ord_id, code)
    else:
        pair = [orders.accept(picture, owner, book.series, command.price, s) for s in command.sides]
        picture.trade(*pair, pair[0].size, command.price, TradeKind.QCC)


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
    commands.NewOrder: orders.new_order,
    commands.CancelOrder: orders.cancel_order,
    commands.ReplaceOrder: orders.replace_order,
    commands.MassCancel: orders.mass_cancel,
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
