"""Price first, then customers by time, whether displayed or exposed (SR-ISE-2008-28, note 12)."""

from strikeline_engine.prices import format_price
from strikeline_engine.terms import Interest
from tests.engine.simulation.principles.interest import EXPOSED, HIDDEN, RESTING, better


def no_trade_through_live_interest(book, printed):
    price = printed.trade.price
    for party in printed.parties:
        buy, contra = party.buy, printed.against(party)
        for other in book.sides[buy].values():
            if other.place is RESTING:
                if better(buy, other.price, price) and other is not party:
                    return f"{printed} passed {other}"
            elif other.place is EXPOSED and other is not party and contra.place is not HIDDEN:
                standing = book.standing(other, contra)
                # An exposed order may get a better price than the one at which it ranks.
                if better(buy, standing, _rank(book, party, contra, price)):
                    return f"{printed} passed {other}, standing at {format_price(standing)}"
        if contra.place is EXPOSED:
            for response in contra.exposure.responses.values():
                if response is not party and better(buy, book.standing(response, contra), price):
                    return f"{printed} passed {response}"
    return None


def customers_first_and_by_time(book, printed):
    """Among displayed sizes, and again among hidden ones. `reserve` judges a refill's time."""
    for party in printed.parties:
        contra = printed.against(party)
        if contra.place is HIDDEN:
            continue  # a response, or the primary's match, is for its own exposure alone
        rank = _rank(book, party, contra, printed.trade.price)
        if rank != _rank(book, party, contra, printed.trade.price, to_come=False):
            continue  # it turns on an entry of a mass quote, which may not have been taken yet
        for other in book.sides[party.buy].values():
            if (
                other.customer
                and _goes_before(other, party)
                and (other.shown() or not party.shown())
                and not (other.place is RESTING and _is_customers_refill(party))
                and (other.place is RESTING or other.place is EXPOSED)
                and book.standing(other, contra) == rank
                and not _exposed_first_by_price(party, other)
            ):
                return f"{printed} filled {party} before {other}"
    return None


def opening_fills_in_priority(book, prints):
    """Judged once all has printed. Of the quotes, only one that traded surely took part."""
    filled = dict.fromkeys(party for each in prints if each.parties[1:] for party in each.parties)
    for party in filled:
        for other in book.sides[party.buy].values():
            if other.kind is not Interest.ORDER and other not in filled:
                continue
            if other.price == party.price:
                in_line = other.shown() or party.gave_hidden
                passed = other.customer and _goes_before(other, party) and in_line
            else:
                passed = _keener_limit(other, party)
            if passed:
                return f"the opening filled {party} and left {other}"
    return None


def _rank(book, party, contra, price, to_come=True):
    if party.place is not EXPOSED:
        return price
    return (max if party.buy else min)(price, book.standing(party, contra, to_come))


def _goes_before(customer, party):
    return not party.customer or customer.since < party.since


def _is_customers_refill(party):
    return party.refilled and party.customer and party.shown()


def _keener_limit(one, other):
    return other.price and (not one.price or better(one.buy, one.price, other.price))


def _exposed_first_by_price(party, other):
    """An opening's leftovers are exposed best price first, whichever came first."""
    return (
        party.place is EXPOSED
        and other.place is EXPOSED
        and party.exposure.number < other.exposure.number
        and _keener_limit(party, other)
    )
