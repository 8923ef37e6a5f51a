"""What the auditor expects of a change of phase, an expiry, a new day and a disconnect."""

from datetime import datetime, time, timedelta
from functools import cache, partial

from strikeline_engine.reasons import Code
from strikeline_engine.terms import Ending, Phase, SeriesStatus, TimeInForce
from tests.engine.simulation import opening, terms, trading
from tests.engine.simulation.picture import NEW_YORK


def set_phase(picture, command):
    was = picture.phases.get(command.root)
    if was is Phase.CLOSE and command.phase is Phase.HALT:
        return
    if was is Phase.HALT and command.scheduled and command.phase is not Phase.CLOSE:
        return
    picture.phases[command.root] = command.phase
    books = [book for book in picture.chain(command.root) if not book.expired]
    trade_date = command.trade_date or picture.today()
    if command.phase is Phase.CLOSE:
        picture.closed_days[command.root].append(trade_date)
    for book in books:
        if command.phase is Phase.CLOSE:
            _close(picture, book, trade_date)
        elif command.phase is Phase.PREOPEN:
            _suspend(picture, book, SeriesStatus.PREOPEN, Ending.HALTED)
        elif command.phase is Phase.HALT:
            _suspend(picture, book, SeriesStatus.HALTED, Ending.HALTED)
        elif book.status not in (SeriesStatus.OPEN, *opening.WAITING):
            opening.set_status(picture, book, SeriesStatus.OPENING)
            picture.changed.add(book.series)
    if command.phase is Phase.CLOSE:
        for owner in sorted({side.owner for book in books for side in book.quotes}):
            _purge(picture, owner, command.root, Code.MARKET_CLOSED)


def expiries(picture):
    """Each deadline, with what it does. An order's comes first at any moment, then a series'."""
    found = {}
    for book in picture.books:
        if not book.expired:
            midnight = _midnight_after(picture.listed(book.series).expiration)
            found[midnight, 0, book.series] = partial(expire, picture, book)
        for each in _all_interest(book):
            if time_us := _good_until(picture, each):
                found[time_us, -1] = partial(_lapse, picture, time_us)
    return list(found.items())


@cache
def _midnight_after(day):
    midnight = datetime.combine(day + timedelta(days=1), time(), NEW_YORK)
    return int(midnight.timestamp()) * 1_000_000


def _all_interest(book):
    hidden = [each for e in book.exposures for each in (*e.responses.values(), e.order)]
    return book.resting + book.stops + hidden


def _good_until(picture, interest):
    time_us, day = interest.told.expire_time_us, interest.told.expire_date
    if day and day < picture.listed(interest.series).expiration:
        return min(filter(None, [time_us, _midnight_after(day)]))
    return time_us


def _lapse(picture, time_us):
    for book in picture.books:
        due = [each for each in _all_interest(book) if _good_until(picture, each) == time_us]
        # Oldest first, so an exposed order goes before its responses, and takes them with it.
        for each in sorted(due, key=lambda each: each.kind == "response"):
            if each.kind == "order":
                trading.stop_exposure(picture, each, Ending.EXPIRED)
                picture.expire(each, Code.ORDER_EXPIRED)
            elif each.kind == "quote":
                trading.remove_side(picture, each, Code.QUOTE_EXPIRED)
            for exposure in book.exposures:
                if exposure.responses.get(each.owner) is each:
                    picture.expire_response(exposure, each, Code.QUOTE_EXPIRED)


def expire(picture, book):
    book.expired = True
    _suspend(picture, book, SeriesStatus.CLOSED, Ending.EXPIRED)
    for each in book.resting + book.stops:
        if each.kind == "quote":
            trading.remove_side(picture, each, Code.SERIES_EXPIRED)
        else:
            picture.expire(each, Code.SERIES_EXPIRED)
    book.quotes = []


def new_day(picture, _):
    picture.underlyings.clear()
    picture.quote_fills.clear()
    for book in picture.books:
        book.away, book.sales = [], []
    picture.refused.clear()
    picture.numbered = {key: order for key, order in picture.numbered.items() if order.open}
    for owner in picture.orders:
        kept = picture.open_orders(owner)
        picture.orders[owner] = {n: order for order in kept for n in (order.first_name, order.name)}
        for order in kept:
            order.was_exposed = False


def disconnect(picture, command):
    for root in picture.rulebook.listing.classes:
        _purge(picture, command.owner, root, Code.DISCONNECTED)
    picture.remove_responses(command.owner, picture.books, Code.DISCONNECTED)
    if terms.participant(picture, command.owner).cancel_on_disconnect:
        for order in picture.open_orders(command.owner):
            trading.withdraw(picture, order, Code.DISCONNECTED)


def _suspend(picture, book, status, ending):
    for order in [exposure.order for exposure in book.exposures]:
        trading.stop_exposure(picture, order, ending)
        picture.rest(order)
    opening.set_status(picture, book, status)


def _purge(picture, owner, root, code):
    if count := picture.remove_quotes(owner, picture.chain(root)):
        picture.expect("purged", owner, root, count, code)


def _close(picture, book, trade_date):
    _suspend(picture, book, SeriesStatus.CLOSED, Ending.CLOSED)
    book.expired = picture.listed(book.series).expiration <= trade_date
    for order in book.orders():
        if order.time_in_force not in (TimeInForce.GTC, TimeInForce.GTD):
            picture.expire(order, Code.MARKET_CLOSED)
        elif order.told.expire_date and order.told.expire_date <= trade_date:
            picture.expire(order, Code.ORDER_EXPIRED)
        elif book.expired:
            picture.expire(order, Code.SERIES_EXPIRED)
