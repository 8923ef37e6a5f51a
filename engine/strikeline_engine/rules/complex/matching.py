"""Who trades next in a strategy: the best net price first, whether from its book or from its legs.

At one price, legging goes first for as long as it fills a customer, then the strategy's book, and
then the rest of the legs. The plans see to that: no cross is made at a customer's derived price.
"""

from strikeline_engine.book.allocation import allocate
from strikeline_engine.book.level import Level
from strikeline_engine.book.order import Order
from strikeline_engine.book.strategy_book import StrategyBook, is_within, own_terms
from strikeline_engine.market import Market
from strikeline_engine.rules import self_trade
from strikeline_engine.rules.complex import plans, steps
from strikeline_engine.rules.complex.plans import Plan
from strikeline_engine.rules.risk import trips
from strikeline_engine.terms import TimeInForce


def trade_arrival(market: Market, book: StrategyBook, order: Order) -> None:
    while order.leaves and _take_best(market, book, order, order.leaves):
        pass
    trips.check(market)


def may_match(book: StrategyBook) -> bool:
    """Quickly rules out the many strategies that a change in a leg leaves as they were."""
    bid, ask = book.bids.best(), book.asks.best()
    if bid is not None and ask is not None and bid.price >= ask.price:
        return True
    return book.strategy.may_leg and (_reaches_legs(book, bid) or _reaches_legs(book, ask))


def match_resting(market: Market, book: StrategyBook) -> None:
    while _cross_resting(market, book) or _leg_resting(market, book):
        pass


def _take_best(market: Market, book: StrategyBook, order: Order, units: int) -> bool:
    """Gives whether anything happened."""
    buy, limit = own_terms(order)
    legging, level = plans.legging(book, buy, limit), book.ladder(not buy).best()
    crossing = None if level is None else plans.crossing(book, level, limit)
    if crossing is not None and (legging is None or is_within(buy, legging.price, crossing.price)):
        assert level is not None
        self_trade.cancel_own(market, order, level)
        for share in allocate(level, units):
            steps.cross(market, book, order, share, crossing)
    elif legging is not None:
        _leg_in(market, book, order, legging, units)
    return crossing is not None or legging is not None


def _leg_in(market: Market, book: StrategyBook, order: Order, plan: Plan, units: int) -> None:
    """If it first has its owner's own interest to cancel, it does only that: the plan is stale."""
    if order.account.prevents_self_trades:
        buy, is_stale = own_terms(order)[0], False
        for leg, ratio in zip(book.legs, book.strategy.ratios, strict=True):
            level = leg.ladder(buy != (ratio > 0)).levels[-1]
            is_stale = is_stale or bool(self_trade.own_interest(order, level))
            self_trade.cancel_own(market, order, level)
        if is_stale:
            return
    steps.leg_in(market, book, order, plan, min(units, plan.units))
    # A trip part-way could take away the quotes that an FOK has been promised.
    if order.time_in_force is not TimeInForce.FOK:
        trips.check(market)


def _reaches_legs(book: StrategyBook, level: Level | None) -> bool:
    if level is None:
        return False
    price, units = book.derived(not level.buy, with_reserves=True)
    return units > 0 and is_within(level.buy, level.price, price)


def _cross_resting(market: Market, book: StrategyBook) -> bool:
    """The side that came later takes the other's price."""
    bid, ask = book.bids.best(), book.asks.best()
    if bid is None or ask is None or plans.crossing(book, ask, bid.price) is None:
        return False
    later = bid if _first_time(bid) > _first_time(ask) else ask
    for share in allocate(later, min(bid.size, ask.size)):
        _take_best(market, book, share.order, share.quantity)
    return True


def _leg_resting(market: Market, book: StrategyBook) -> bool:
    levels = [level for level in (book.bids.best(), book.asks.best()) if level is not None]
    for level in sorted(levels, key=_first_time):
        plan = plans.legging(book, level.buy, level.price)
        if plan is None:
            continue
        for share in allocate(level, plan.units):
            # A trip after the last share may have taken the rest of the price away.
            now = plans.legging(book, level.buy, level.price)
            if now is None or now.price != plan.price:
                break
            filled = share.order.filled
            _leg_in(market, book, share.order, now, share.quantity)
            if share.order.filled < filled + share.quantity:
                break
        return True
    return False


def _first_time(level: Level) -> int:
    firsts = [each for each in (level.first_customer, level.first_other) if each is not None]
    return min([each.priority for each in firsts])
