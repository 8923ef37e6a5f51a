"""What an arriving order or quote side does to the exposures in its series.

Hidden or not, an exposed order is never traded through and never loses its time (footnote 12 of
SR-ISE-2008-28). While it is marketable its price is the far side of the NBBO, and the arrival
meets it there in its turn. Once it is not, it goes on the book ahead of any that reaches its limit.
"""

from bisect import bisect_right
from collections.abc import Iterator

from strikeline_engine.book import matching
from strikeline_engine.book.allocation import allocate
from strikeline_engine.book.book import Exposure, by_age
from strikeline_engine.book.level import Level
from strikeline_engine.book.order import Order
from strikeline_engine.market import Market
from strikeline_engine.rules import self_trade
from strikeline_engine.rules.exposure import auction
from strikeline_engine.rules.risk import trips
from strikeline_engine.terms import Ending, Interest


def make_way(market: Market, arrival: Order) -> list[Order]:
    """Ends the exposures that must come before the arrival, and that it cannot meet at the NBBO.

    Gives the market orders that this has put on the book, where they may stay only for the arrival.
    """
    lent: list[Order] = []
    if not any(_is_in_the_way(each, arrival) for each in arrival.book.oldest_of_each_kind()):
        return lent
    for exposure in list(arrival.book.exposures):
        order = exposure.order
        if order.buy == arrival.buy and _compete_at_home(order, arrival):
            auction.finish(market, exposure, Ending.HOME_AT_NBBO)
        elif price := _reached_at(exposure, arrival):
            auction.finish_ahead_of(market, exposure, arrival, price)
            if order.leaves and not order.price:
                lent.append(order)
        elif _would_be_overtaken(exposure, arrival):
            auction.finish(market, exposure, Ending.HOME_AT_NBBO)
        trips.check(market)
        if not arrival.leaves:
            break  # it was a quote, and its maker has tripped
    return lent


def meet(market: Market, arrival: Order, to_refill: list[Order]) -> None:
    """Trades with each marketable exposure on the other side, and with what ranks ahead of it."""
    has_least_fill = arrival.least_fill() > 0
    for exposure in _oldest_first(_within_reach(arrival)):
        order = exposure.order
        price = auction.national_price(order)
        matching.sweep(market, arrival, better_than=price, to_refill=to_refill)
        level = order.book.ladder(order.buy).find(price)
        if arrival.leaves and level is not None and _earlier_customers(level, order):
            self_trade.cancel_own(market, arrival, level)
            earlier = sum([each.shown() for each in _earlier_customers(level, order)])
            matching.trade_at(market, arrival, level, min(earlier, arrival.leaves), to_refill)
        if not arrival.leaves:
            return
        auction.finish(market, exposure, Ending.UNRELATED_ORDER, arrival)
        # A trip part-way could take away the quotes that it has just been promised.
        if not has_least_fill:
            trips.check(market)


def would_meet(arrival: Order) -> bool:
    """Whether it would end an exposure on the other side. Changes nothing."""
    return bool(_within_reach(arrival)) or any(
        exposure.order.buy != arrival.buy
        and (_reached_at(exposure, arrival) or _takes_any_price(exposure.order))
        for exposure in arrival.book.oldest_of_each_kind()
    )


def available(arrival: Order) -> int:
    """How much of the arrival the exposures would take in `meet`. Changes nothing.

    An exposure that leaves some of it unfilled was itself filled at home, so nothing is routed in
    between and the far side of the NBBO holds.
    """
    quantity, taken = arrival.leaves, 0
    for exposure in _oldest_first(_within_reach(arrival)):
        ahead, bound = _ahead_of(exposure.order, arrival)
        if quantity <= ahead + taken:
            break
        arrival.leaves = quantity - ahead - taken
        wanted = exposure.order.leaves
        for _, hidden in auction.ranked(exposure, bound, arrival):
            for share in allocate(None, wanted, hidden):
                wanted -= share.quantity
                taken += share.quantity if share.order is arrival else 0
        arrival.leaves = quantity
    return taken


def _is_in_the_way(exposure: Exposure, arrival: Order) -> bool:
    is_rival = exposure.order.buy == arrival.buy and _compete_at_home(exposure.order, arrival)
    return is_rival or _reached_at(exposure, arrival) != 0


def _takes_any_price(order: Order) -> bool:
    """A market order with nothing on the other side trades with whatever comes to rest there."""
    return not (order.price or order.book.away_crossed or auction.national_price(order))


def _compete_at_home(order: Order, rival: Order) -> bool:
    """Whether both could trade with home's best price, as they can while the ABBO is crossed."""
    home = order.book.ladder(not order.buy).best_price()
    return matching.may_trade_at(order, home) and rival.reaches(home)


def _would_be_overtaken(exposure: Exposure, arrival: Order) -> bool:
    """By a later exposure that the arrival is about to end."""
    order = exposure.order
    return order.book.away_crossed and any(
        later.order.buy == order.buy
        and later.exposure_id > exposure.exposure_id
        and _compete_at_home(order, later.order)
        and _reached_at(later, arrival)
        for later in [alike[-1] for alike in order.book.exposures_by_kind.values()]
    )


def _reached_at(exposure: Exposure, arrival: Order) -> int:
    """The limit of an order that is no longer marketable, if the arrival reaches or joins it."""
    order = exposure.order
    if auction.is_marketable(order):
        return 0
    # Only under a crossed ABBO can a market order wait while home has a price for it.
    limit = order.price or order.book.ladder(not order.buy).best_price() or exposure.price
    if order.buy == arrival.buy:
        return limit if arrival.price == limit else 0
    # A customer that would be exposed in its turn can trade with a market order instead.
    if not order.price and arrival.customer and not matching.may_trade_at(arrival, limit):
        limit = order.book.protected_price(order.buy)
    return limit if arrival.reaches(limit) else 0


def _within_reach(arrival: Order) -> list[list[Exposure]]:
    """By kind. A quote side that is not itself marketable rests, and so brings home in."""
    contra = arrival.book.ladder(not arrival.buy)
    if arrival.kind is Interest.QUOTE and not arrival.reaches(contra.national_price()):
        return []
    return [
        alike
        for alike in arrival.book.exposures_by_kind.values()
        if alike[0].order.buy != arrival.buy
        and auction.is_marketable(alike[0].order)
        and matching.may_trade_at(arrival, auction.national_price(alike[0].order))
    ]


def _oldest_first(kinds: list[list[Exposure]]) -> Iterator[Exposure]:
    """One at a time, since an arrival seldom needs many. The caller may end each."""
    last_id = 0
    while True:
        places = [(alike, bisect_right(alike, last_id, key=by_age)) for alike in kinds]
        following = [alike[at] for alike, at in places if at < len(alike)]
        if not following:
            return
        oldest = min(following, key=by_age)
        last_id = oldest.exposure_id
        yield oldest


def _earlier_customers(level: Level, order: Order) -> list[Order]:
    found: list[Order] = []
    customer = level.first_customer
    while customer is not None and customer.priority < order.priority:
        found.append(customer)
        customer = customer.behind
    return found


def _ahead_of(order: Order, arrival: Order) -> tuple[int, int]:
    """The resting contracts that the arrival would trade first, and the best price left then."""
    ladder, price = order.book.ladder(order.buy), auction.national_price(order)
    contracts = matching.available(arrival, better_than=price)
    for level in reversed(ladder.levels):
        if ladder.better(level.price, price):
            continue
        earlier = set(_earlier_customers(level, order)) if level.price == price else set()
        own = set(self_trade.own_interest(arrival, level)) if earlier else set()
        traded = sum([each.shown() for each in earlier - own])
        contracts += traded
        if level.whole_size() > traded + sum([each.leaves for each in own]):
            is_best = ladder.better(level.price, ladder.away_price)
            return contracts, level.price if is_best else ladder.away_price
    return contracts, ladder.away_price
