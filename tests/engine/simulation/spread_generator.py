"""The random commands again, with complex orders among them."""

from strikeline_engine import commands
from strikeline_engine.instructions import NO_INSTRUCTIONS, Instructions
from strikeline_engine.legs import Leg
from strikeline_engine.prices import CENT
from strikeline_engine.terms import TimeInForce
from tests.engine.simulation import extras
from tests.engine.simulation.generator import SECOND, Generator, odds
from tests.engine.simulation.venues import TRADERS

RATIOS = {2: [(1, 1), (1, 1), (1, 2), (3, 2), (3, 1)], 3: [(1, 1, 1), (1, 2, 1), (2, 3, 5)]}
TIMES_IN_FORCE = odds(dict(zip(TimeInForce, [55, 15, 10, 15, 0.5, 5], strict=True)))


class SpreadGenerator(Generator):
    def __init__(self, rng, market):
        super().__init__(rng, market)
        self._shapes = [self._shape() for _ in range(3)]
        kinds, totals = self.kinds
        more = {self._spread: 0.45, self._replace_spread: 0.08, self._cancel_spread: 0.03}
        for kind, share in more.items():
            kinds, totals = [*kinds, kind], [*totals, totals[-1] + share * self.kinds[1][-1]]
        self.kinds = kinds, totals

    def next(self):
        command, time = super().next()
        if isinstance(command, commands.Quotes):
            # No event says which entry of a mass quote a spread traded after.
            command.entries = command.entries[:1]
        return command, time

    def _shape(self):
        series = self.rng.sample(self.market.listing.chains["ABC"], self.pick([2, 2, 3]))
        ratios = self.pick(RATIOS[len(series)])
        return [Leg(s, self.chance(0.5), ratio) for s, ratio in zip(series, ratios, strict=True)]

    def _legs(self):
        flips = self.chance(0.5)
        legs = [Leg(e.series, e.buy != flips, e.ratio) for e in self.pick(self._shapes)]
        if self.chance(0.01):
            legs.append(Leg(self.pick(self.listed), True, self.pick([0, 1, 4])))
        return tuple(self.rng.sample(legs, len(legs)))

    def _net_price(self, legs):
        if self.chance(0.08):
            return None
        prices = [self.price(leg.series, spread=1.5) * leg.ratio for leg in legs]
        net = sum(price if leg.buy else -price for price, leg in zip(prices, legs, strict=True))
        return net + CENT * self.rng.randint(-2, 2)

    def _spread(self):
        legs, owner, name = self._legs(), self.pick(TRADERS), self.name()
        time_in_force, told = self.draw(TIMES_IN_FORCE), NO_INSTRUCTIONS
        if time_in_force is TimeInForce.GTD:
            told = Instructions(expire_time_us=self.time + self.pick([1, 2]) * SECOND)
        self.sent.append((owner, name))
        terms = self.chance(0.5), self.pick([1, 2, 5, 10, self.size()]), self._net_price(legs)
        more = {"time_in_force": time_in_force, "instructions": told, "labels": extras.labels(self)}
        return commands.NewOrder(owner, name, None, *terms, legs=legs, **more)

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
