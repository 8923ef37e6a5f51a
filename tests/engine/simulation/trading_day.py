"""What the auditor expects of a change of phase, an expiry, a new day and a disconnect."""

from datetime import datetime, time, timedelta
from zoneinfo import ZoneInfo

from strikeline_engine.reasons import Code
from strikeline_engine.terms import Ending, Phase, SeriesStatus, TimeInForce
from tests.engine.simulation import opening, terms, trading

NEW_YORK = ZoneInfo("America/New_York")


def set_phase(picture, command):
    was = picture.phases.get(command.root)
    if was is Phase.CLOSE and command.phase is Phase.HALT:
        return
    if was is Phase.HALT and command.scheduled and command.phase is not Phase.CLOSE:
        return
    picture.phases[command.root] = command.phase
    books = [book for book in picture.chain(command.root) if not book.expired]
    today = datetime.fromtimestamp(picture.now // 1_000_000, NEW_YORK).date()
    for book in books:
        if command.phase is Phase.CLOSE:
            _close(picture, book, command.trade_date or today)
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


def midnight_after(picture, book):
    day = picture.listed(book.series).expiration + timedelta(days=1)
    return int(datetime.combine(day, time(), NEW_YORK).timestamp()) * 1_000_000


def expire(picture, book):
    book.expired = True
    _suspend(picture, book, SeriesStatus.CLOSED, Ending.EXPIRED)
    for each in list(book.resting):
        if each.kind == "quote":
            trading.remove_side(picture, each, Code.SERIES_EXPIRED)
        else:
            picture.drop(each)
            picture.expect("expired", each.owner, each.name, Code.SERIES_EXPIRED)
    book.quotes = []


def new_day(picture, _):
    picture.underlyings.clear()
    picture.quote_fills.clear()
    for book in picture.books:
        book.away = []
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
    for order in [each for each in book.resting if each.kind == "order"]:
        stays = order.time_in_force is TimeInForce.GTC
        if book.expired or not stays:
            picture.drop(order)
            code = Code.SERIES_EXPIRED if stays else Code.MARKET_CLOSED
            picture.expect("expired", order.owner, order.name, code)
