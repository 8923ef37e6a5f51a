"""The random commands again, with complex orders and the operator's amendments among them."""

from functools import partial

from strikeline_engine import commands
from strikeline_engine.instructions import NO_INSTRUCTIONS, Instructions
from strikeline_engine.legs import Leg
from strikeline_engine.prices import CENT
from strikeline_engine.terms import TimeInForce
from tests.engine.simulation import extras
from tests.engine.simulation.generator import SECOND, Generator, odds
from tests.engine.simulation.venues import CUSTOMERS, TRADERS

RATIOS = {
    2: [(1, 1), (1, 1), (1, 2), (3, 2), (3, 1), (7, 5)],
    3: [(1, 1, 1), (1, 2, 1), (2, 3, 5)],
    4: [(1, 1, 1, 1), (1, 3, 3, 1)],
    5: [(1, 1, 1, 1, 1), (2, 3, 2, 4, 5)],
}
TIMES_IN_FORCE = odds(dict(zip(TimeInForce, [55, 15, 10, 15, 0.5, 5], strict=True)))


def _net(legs, prices):
    ratios = [leg.ratio if leg.buy else -leg.ratio for leg in legs]
    return sum(ratio * price for ratio, price in zip(ratios, prices, strict=True))


class SpreadGenerator(Generator):
    def __init__(self, rng, market):
        super().__init__(rng, market)
        is_long = len(market.listing.chains["ABC"]) >= 5
        counts = [2, 4, 4, 5] if is_long else [self.pick([2, 2, 3]) for _ in range(3)]
        self._shapes = [self._shape(count) for count in counts]
        kinds, totals = self.kinds
        more = {self._spread: 0.45, self._replace_spread: 0.08, self._cancel_spread: 0.03}
        more |= {self._meet_in_the_legs: 0.06, self._amend: 0.08, self._cancel_by_venue: 0.01}
        for kind, share in more.items():
            kinds, totals = [*kinds, kind], [*totals, totals[-1] + share * self.kinds[1][-1]]
        self.kinds = kinds, totals

    def next(self):
        command, time = super().next()
        if isinstance(command, commands.Quotes):
            # No event says which entry of a mass quote a spread traded after.
            command.entries = command.entries[:1]
        return command, time

    def _shape(self, count):
        series = self.rng.sample(self.market.listing.chains["ABC"], count)
        ratios = self.pick(RATIOS[len(series)])
        return [Leg(s, self.chance(0.5), ratio) for s, ratio in zip(series, ratios, strict=True)]

    def _meet_in_the_legs(self):
        """Gives each leg a market and perhaps a customer, and sends spreads at what they derive."""
        shape = self.pick(self._shapes)
        for leg in shape:
            self.queued.append(partial(self.quotes, leg.series))
            if self.chance(0.5):
                self.queued.append(partial(self._join_best, leg.series))
        if self.chance(0.5):
            self.queued += [partial(self._at_derived_offer, shape, buy) for buy in (False, True)]
        self.queued += [partial(self._spread, shape)] * self.rng.randint(1, 3)
        return self.queued.pop(0)

    def _at_derived_offer(self, shape, buy):
        """A small sell and then a larger buy, which must choose between it and the legs."""
        terms = buy, 20 if buy else 2, _net(shape, self._derived(shape, bid=False))
        return commands.NewOrder(self.pick(TRADERS), self.name(), None, *terms, legs=tuple(shape))

    def _join_best(self, series):
        buy, size = self.chance(0.5), self.pick([1, 2, 5, 10])
        price = self.book(series).ladder(buy).best_price() or self.price(series)
        told = Instructions(display_quantity=self.pick([0, 0, 1]))
        terms = self.pick([*CUSTOMERS, "F1"]), self.name(), series, buy, size, price
        return commands.NewOrder(*terms, instructions=told)

    def _derived(self, legs, bid):
        ladders = [self.book(leg.series).ladder(bid == leg.buy) for leg in legs]
        return [each.best_price() for each in ladders]

    def _legs(self, shape):
        flips = self.chance(0.5)
        legs = [Leg(e.series, e.buy != flips, e.ratio) for e in shape]
        if self.chance(0.01):
            legs.append(Leg(self.pick(self.listed), True, self.pick([0, 1, 4])))
        return tuple(self.rng.sample(legs, len(legs)))

    def _net_price(self, legs):
        if self.chance(0.08):
            return None
        prices = self._derived(legs, self.chance(0.5))
        if not all(prices) or self.chance(0.3):
            prices = [self.price(leg.series, spread=1.5) for leg in legs]
        return _net(legs, prices) + CENT * self.pick([-2, -1, 0, 0, 0, 1, 2])

    def _spread(self, shape=None):
        legs = self._legs(shape or self.pick(self._shapes))
        owner, name = self.pick(TRADERS), self.name()
        time_in_force, told = self.draw(TIMES_IN_FORCE), NO_INSTRUCTIONS
        if time_in_force is TimeInForce.GTD:
            told = Instructions(expire_time_us=self.time + self.pick([1, 2]) * SECOND)
        self.sent.append((owner, name))
        terms = self.chance(0.5), self.pick([1, 2, 5, 10, self.size()]), self._net_price(legs)
        more = {"time_in_force": time_in_force, "instructions": told, "labels": extras.labels(self)}
        return commands.NewOrder(owner, name, None, *terms, legs=legs, **more)

    def _amend(self):
        match_id = max(self.market.last_match_id - self.rng.randint(0, 12), 0)
        if self.chance(0.5):
            return commands.BustTrade(match_id=match_id)
        price, quantity = self.pick([None, self.price(self.series())]), self.pick([None, 1, 2])
        return commands.CorrectTrade(match_id=match_id, price=price, quantity=quantity)

    def _cancel_by_venue(self):
        if not self.sent:
            return self._spread
        owner, name = self.pick(list(self.sent)[-10:])
        return commands.CancelByVenue(owner=owner, cl_ord_id=name)

    def _resting_spread(self):
        orders = [order for book in self.market.strategies.books.values() for order in book.orders]
        return self.pick(sorted(orders, key=lambda order: order.order_id)) if orders else None

    def _cancel_spread(self):
        if (order := self._resting_spread()) is None:
            return self._spread
        owner = order.account.comp_id
        if self.chance(0.2):
            return commands.MassCancel(owner, self.name(), strategy_id=order.strategy_id())
        return commands.CancelOrder(owner, self.name(), order.cl_ord_id)

    def _replace_spread(self):
        if (order := self._resting_spread()) is None:
            return self._spread
        legs = order.complex.legs
        return commands.ReplaceOrder(
            order.account.comp_id,
            self.name(),
            order.cl_ord_id,
            None,
            order.buy,
            quantity=self.pick([order.quantity, order.quantity - 1, self.size()]),
            price=self.pick([order.complex.limit, self._net_price(legs)]),
            time_in_force=self.draw(TIMES_IN_FORCE) if self.chance(0.2) else None,
            legs=legs,
        )
