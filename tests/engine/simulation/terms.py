"""What the auditor takes for a valid price, size and participant."""

from strikeline_engine.reasons import Code
from strikeline_engine.reference.rulebook import Participant
from strikeline_engine.terms import Capacity, Role, SeriesStatus


def participant(picture, owner):
    unlisted = Participant(owner, Role.MARKET_MAKER, Capacity.CUSTOMER)
    return picture.rulebook.participants.get(owner, unlisted)


def may_quote(picture, owner, root):
    who = participant(picture, owner)
    return who.role is Role.MARKET_MAKER and (who.classes is None or root in who.classes)


def bad_size(size):
    return None if 1 <= size <= 1_000_000 else Code.INVALID_QUANTITY


def bad_price(picture, series, price):
    if price is None:
        return None
    if not 0 < price < 1_000_000_000:
        return Code.INVALID_PRICE
    return Code.INVALID_INCREMENT if price % picture.increment(series, price) else None


def sides_of(quote):
    """(buy, price, size) for each side that is there."""
    both = [(True, quote.bid, quote.bid_size), (False, quote.ask, quote.ask_size)]
    return [(buy, price, size) for buy, price, size in both if size and (price or not buy)]


def bad_sides(picture, series, quote):
    if quote.bid_size and not quote.bid and bad_size(quote.bid_size):
        return Code.INVALID_QUANTITY
    for _, price, size in sides_of(quote):
        if code := bad_size(size) or bad_price(picture, series, price):
            return code
    return None


def far_through(picture, book, buy, price):
    best = book.home(not buy) if book.away_is_crossed() else book.nbbo(not buy)
    if not (picture.option_class(book.series).price_protection and best and price):
        return None
    allowed = best if best <= 10_000 else best / 2
    is_far = price > best + allowed if buy else price < best - allowed
    return Code.PRICE_PROTECTION if is_far else None


def past(picture, expiry_us):
    return Code.INVALID_EXPIRY if 0 < expiry_us <= picture.now else None


def closed(book):
    if book.status is not SeriesStatus.CLOSED:
        return None
    return Code.SERIES_EXPIRED if book.expired else Code.SERIES_CLOSED
