"""What the auditor expects of an opening. It finds the best price by trying every one."""

from typing import NamedTuple

from strikeline_engine.reasons import Code
from strikeline_engine.terms import SeriesStatus, TimeInForce, TradeKind
from tests.engine.simulation import monitor, trading
from tests.engine.simulation.picture import best, require, shares

WAITING = (SeriesStatus.OPENING, SeriesStatus.DELAYED, SeriesStatus.IMBALANCE)


class Outcome(NamedTuple):
    price: int
    buying: int
    selling: int
    imbalance: int

    @property
    def contracts(self):
        return min(self.buying, self.selling)


def set_status(picture, book, status, imbalance=None):
    if imbalance is None:
        book.round, book.deadline = 0, None
    if (status, imbalance) != (book.status, book.imbalance):
        book.status, book.imbalance = status, imbalance
        picture.expect("status", book.series, status, imbalance)


def review(picture, book, round_ended=False):
    valid = _valid_width_sides(picture, book)
    if book.away_is_crossed():
        set_status(picture, book, SeriesStatus.DELAYED)
        return
    if not valid:
        set_status(picture, book, SeriesStatus.OPENING)
        return
    taking_part = [each for each in book.resting if each.kind == "order" or each in valid]
    first = None
    if not book.round:
        if not _locks_or_crosses(book, taking_part):
            _open(picture, book, taking_part, None)
            return
        ends = [best(buy, [s.limit for s in valid if s.buy == buy]) or 0 for buy in (True, False)]
        first = _best_price(picture, book, taking_part, min(ends), max(ends))
        if first and not first.imbalance:
            _open(picture, book, taking_part, first)
            return

    low, high = _quote_range(picture, book, valid)
    taking_part = [e for e in taking_part if e.kind == "order" or low <= e.limit <= high]
    outcome = _best_price(picture, book, taking_part, low, high)
    clears = not outcome.imbalance
    if clears and not first:
        _open(picture, book, taking_part, outcome)
    elif round_ended and book.round == picture.rulebook.imbalance_rounds:
        while _route(picture, book, taking_part, outcome, low, high):
            outcome = _best_price(picture, book, taking_part, low, high)
        _open(picture, book, taking_part, outcome)
    else:
        if round_ended or not book.round:
            book.round += 1
            deadline = picture.now + picture.rulebook.imbalance_ms * 1000
            book.deadline = (deadline, picture.next_arrival())
        shown = first if clears else outcome
        set_status(picture, book, SeriesStatus.IMBALANCE, (*shown, low, high, book.round))


def _row(table, bid):
    return [amount for floor, amount in table if floor <= bid][-1]


def _valid_width_sides(picture, book):
    series = picture.listed(book.series)
    underlying = picture.underlyings.get(series.option_class.root)
    sides = {(side.owner, side.buy): side for side in book.quotes if side.open}
    valid = []
    for (owner, buy), offer in sides.items():
        if buy:
            continue
        bid = sides.get((owner, True))
        bid_price = bid.limit if bid else 0
        widths = [_row(series.option_class.valid_width, bid_price)]
        if underlying:
            over_strike = sum(underlying) - 2 * series.strike
            if over_strike > 0 if series.call else over_strike < 0:
                step = picture.increment(book.series, bid_price)
                widths.append(-((underlying[0] - underlying[1]) // step) * step)
        if offer.limit - bid_price <= max(widths):
            valid += [bid, offer] if bid else [offer]
    return valid


def _locks_or_crosses(book, taking_part):
    for each in taking_part:
        against = [other.limit for other in taking_part if other.buy != each.buy]
        if not each.limit or each.accepts(best(not each.buy, [*against, book.abbo(not each.buy)])):
            return True
    return False


def _prices(picture, book, low, high):
    cents = range(max(-(-low // 100) * 100, 100), high + 1, 100)
    return [price for price in cents if price % picture.increment(book.series, price) == 0]


def _quote_range(picture, book, valid):
    offers = [side.limit for side in valid if not side.buy]
    bids = [side.limit for side in valid if side.buy]
    bids += [0] * (len(offers) - len(bids))
    highest_bid = best(True, [*bids, book.abbo(True)])
    lowest_offer = best(False, [*offers, book.abbo(False)])
    amount = _row(picture.option_class(book.series).oqr, highest_bid)
    low, high = highest_bid - amount, lowest_offer + amount
    if highest_bid > lowest_offer:
        low, high = book.abbo(True) or min(bids), book.abbo(False) or max(offers)
        if low > high:
            low, high = (low, low + amount) if book.abbo(True) else (high - amount, high)
    prices = _prices(picture, book, low, high)
    return prices[0], prices[-1]


def _outcome(taking_part, price):
    willing = [each for each in taking_part if each.accepts(price)]
    volumes = [sum(each.open for each in willing if each.buy == buy) for buy in (True, False)]
    unfilled = 0
    for buy in (True, False):
        through = sum(each.open for each in willing if each.buy == buy and each.limit != price)
        unfilled += max(through - min(volumes), 0)
    return Outcome(price, *volumes, unfilled)


def _best_price(picture, book, taking_part, low, high):
    low, high = best(True, [low, book.abbo(True)]), best(False, [high, book.abbo(False)])
    tied = [_outcome(taking_part, price) for price in _prices(picture, book, low, high)]
    if not tied:
        return None
    most = max(each.contracts for each in tied)
    tied = [each for each in tied if each.contracts == most]
    least = min(each.imbalance for each in tied)
    tied = [each for each in tied if each.imbalance == least]
    if all(each.buying > most for each in tied):
        return tied[-1]
    if all(each.selling > most for each in tied):
        return tied[0]
    return next(each for each in tied if 2 * each.price >= tied[0].price + tied[-1].price)


def _ranked(taking_part, buy):
    """Market orders, then each limit from the best."""
    side = [each for each in taking_part if each.buy == buy and each.open]
    side.sort(key=lambda each: each.arrival)
    limits = sorted({each.limit for each in side} - {None}, reverse=buy)
    return [[each for each in side if each.limit == limit] for limit in [None, *limits]]


def _fills(taking_part, buy, contracts):
    fills = []
    for group in _ranked(taking_part, buy):
        fills += shares(group, contracts - sum(quantity for _, quantity in fills))
    return fills


def _route(picture, book, taking_part, outcome, low, high):
    buy = outcome.buying > outcome.selling
    at_home, away, routed = _fills(taking_part, buy, outcome.contracts), book.abbo(not buy), False
    for order in [each for group in _ranked(taking_part, buy) for each in group]:
        stays_home = order.told.do_not_route or order.told.post_only
        if order.customer and not stays_home and order.is_through(outcome.price):
            unfilled = order.open - sum(quantity for each, quantity in at_home if each is order)
            while (
                unfilled
                and order.accepts(away)
                and low <= away <= high
                and book.abbo(not buy) == away
            ):
                unfilled -= trading.route(picture, order, unfilled)
                routed = True
    return routed


def _cross(picture, taking_part, outcome):
    buys, sells = (_fills(taking_part, buy, outcome.contracts) for buy in (True, False))
    unsold = [quantity for _, quantity in sells]
    for buyer, wanted in buys:
        for at, (seller, _) in enumerate(sells):
            if quantity := min(wanted, unsold[at]):
                picture.trade(buyer, seller, quantity, outcome.price, TradeKind.OPENING)
                unsold[at] -= quantity
                wanted -= quantity  # noqa: PLW2901
    require(not any(unsold), "the opening sold less than it bought")
    picture.refill(buys + sells)


def _open(picture, book, taking_part, outcome):
    held_out = [each for each in book.resting if each not in taking_part]
    for side in held_out:
        picture.remove_from_book(side)
    if outcome:
        _cross(picture, taking_part, outcome)
    set_status(picture, book, SeriesStatus.OPEN)
    monitor.check(picture)

    for order in [each for each in book.resting if each.kind == "order"]:
        if order.time_in_force is TimeInForce.OPENING:
            picture.cancel(order, Code.OPENING_LEFTOVER)
        elif outcome and order.is_through(outcome.price):
            picture.cancel(order, Code.PRICED_THROUGH_OPENING)
    for side in sorted(held_out, key=lambda each: each.arrival):
        trading.enter_quote_side(picture, side)
        monitor.check(picture)
    for buy in (True, False):
        for group in _ranked(book.resting, buy):
            for each in sorted(group, key=lambda each: not each.customer):
                if each not in book.resting or not each.accepts(book.abbo(not buy)):
                    continue
                if each.kind == "quote":
                    trading.enter_quote_side(picture, each)
                else:
                    picture.remove_from_book(each)
                    trading.enter_order(picture, each)
