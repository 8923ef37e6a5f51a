"""Random commands, crowded into a few series and prices so that the rules collide."""

from bisect import bisect
from collections import deque
from fractions import Fraction
from functools import cache, partial
from itertools import accumulate

from strikeline_engine import commands
from strikeline_engine.prices import increment_at
from strikeline_engine.terms import Capacity, Interest, Phase, SeriesStatus, TimeInForce
from tests.engine.simulation import extras, scenes
from tests.engine.simulation.principles.interest import midnight_ending
from tests.engine.simulation.principles.observer import needs_tick_first
from tests.engine.simulation.venues import (
    MAKERS,
    NEAR,
    STRIKE,
    TRADERS,
    risk_protections,
)

# Around the bottom of the range, the change of increment, and each step of the opening's tables.
CENTRES = [500, 1_500, 10_000, 20_000, 30_000, 50_000, 100_000, 200_000]
SECOND = 1_000_000


def odds(weights):
    """For `Generator.draw`."""
    return list(weights), list(accumulate(weights.values()))


# Round steps land exactly on deadlines, on the ends of windows and on midnight.
STEPS = odds(
    {0: 50, 1: 1, 10_000: 20, 50_000: 15, 100_000: 10, 999_999: 0.5, SECOND: 2, 15 * SECOND: 0.2}
)
WHILE_OPEN = odds(dict(zip(TimeInForce, [60, 15, 12, 8, 1, 8], strict=True)))
WHILE_NOT_OPEN = odds(dict(zip(TimeInForce, [60, 15, 2, 1, 15, 8], strict=True)))


@cache
def _ladder(increments, centre):
    cents = range(100, centre + 10_000, 100)
    prices = [price for price in cents if price % increment_at(increments, price) == 0]
    at = prices.index(centre)
    return prices[max(at - 7, 0) : at + 8]


class Generator:
    """It looks at the engine's market to aim at live orders and exposures."""

    def __init__(self, rng, market):
        self.rng = rng
        self.random = rng.random
        self.market = market
        self.listed = market.listing.series
        before_midnight = rng.choice([2, 10, 30]) if self.chance(0.2) else 60 * 3_600
        self.time = midnight_ending(NEAR) - before_midnight * SECOND
        self.names = 0
        self.sent = deque(maxlen=100)  # the owners and ClOrdIDs of recent orders
        self.replaces = deque(maxlen=3)
        self.spice = rng.choice([0.1, 0.35, 0.35, 0.7])  # how many carry instructions or labels
        self.queued = []  # commands, or functions that will make one when its turn comes
        self.held = None  # a command that is waiting for its Tick
        self.ladders = [
            _ladder(series.option_class.increments, rng.choice(CENTRES)) for series in self.listed
        ]
        self.focus = odds({series: rng.choice([1, 1, 6]) for series in self.listed})
        weights = {
            self.order: 30, self._cancel: 3, self.replace: 8, self._mass_cancel: 0.8,
            self.quotes: 20, self._cancel_quotes: 1, self._set_risk: 1, self.respond: 10,
            self._cross: 4, self.away: 10, self._underlying: 1, self.phase: 1.5,
            self.next_day: 0.15, self._disconnect: 0.7, self.restart: 0.3, self._tick: 2,
            self._reenter: 1,
        }  # fmt: skip
        weights |= {partial(scene, self): weight for scene, weight in scenes.WEIGHTS.items()}
        # Each seed has its own mix, so that some run long without what would reset the market.
        self.kinds = odds(
            {kind: weight * rng.choice([0.2, 1, 1, 2]) for kind, weight in weights.items()}
        )

    def next(self):
        if self.held is not None:
            command, self.held = self.held, None
            return command, self.time
        self.time += self.draw(STEPS)
        command = self.queued.pop(0) if self.queued else self.draw(self.kinds)
        while callable(command):
            command = command()
        if needs_tick_first(command, self.time, self.market):
            self.held, command = command, commands.Tick()
        return command, self.time

    def chance(self, probability):
        return self.random() < probability

    def pick(self, choices):
        """Like `draw`, much quicker than Random's own."""
        return choices[int(self.random() * len(choices))]

    def draw(self, table):
        choices, totals = table
        return choices[bisect(totals, self.random() * totals[-1])]

    def name(self):
        if self.random() < 0.01:
            return b"%d" % self.rng.randint(0, self.names)
        self.names += 1
        return b"%d" % self.names

    def series(self):
        if self.market.exposures and self.random() < 0.4:
            return self.pick(self._exposures()).order.book.series
        return self.draw(self.focus)

    def book(self, series):
        return self.market.books[series.index]

    def _exposures(self):
        return list(self.market.exposures.values())

    def _root(self):
        return self.pick(self.listed).option_class.root

    def price(self, series, lean=0.0, spread=2.5):
        random = self.random
        if random() < 0.005:
            return self.pick([0, -500, 10_050, 30_100, 2_000_000_000])
        ladder = self.ladders[series.index]
        bell = (random() + random() + random() - 1.5) * 2
        at = round(len(ladder) // 2 + lean + bell * spread)
        return ladder[0] if at < 0 else ladder[at] if at < len(ladder) else ladder[-1]

    def size(self):
        if self.random() < 0.005:
            return self.pick([0, -1, 1_000_001])
        return self.pick((1, 2, 5, 5, 10, 10, 20, 50, 0)) or 1 + int(self.random() * 100)

    def _two_sides(self, series, width):
        random = self.random
        middle = (random() - random()) * 3
        bid, ask = self.price(series, middle - width, 0.6), self.price(series, middle + width, 0.6)
        bid_size = 0 if random() < 0.12 else self.size()
        ask_size = 0 if random() < 0.12 else self.size()
        if random() < (0.3 if ask <= 2_500 else 0.02):
            bid, bid_size = 0, self.pick((0, bid_size))
        return bid, bid_size, ask, ask_size

    def order(self, series=None):
        random = self.random
        series, owner, name = series or self.series(), self.pick(TRADERS), self.name()
        is_open = self.book(series).status is SeriesStatus.OPEN
        if self.sent and random() < 0.02:
            owner, name = self.pick([self.sent[-1], self.pick(self.sent)])
        self.sent.append((owner, name))
        buy, time_in_force = random() < 0.5, self.draw(WHILE_OPEN if is_open else WHILE_NOT_OPEN)
        routing = {"iso": random() < 0.04, "do_not_route": random() < 0.12}
        return commands.NewOrder(
            owner,
            name,
            None if random() < 0.003 else series,
            buy,
            self.size(),
            None if random() < 0.12 else self.price(series),
            time_in_force=time_in_force,
            capacity=self.pick(list(Capacity)) if random() < 0.1 else None,
            instructions=extras.instructions(self, series, buy, time_in_force, **routing),
            labels=extras.labels(self),
        )

    def _target(self):
        """An open order, or None; and how a request names it, mostly by its latest ClOrdID."""
        if self.market.exposures and self.chance(0.25):
            orders = [exposure.order for exposure in self._exposures()]
        else:
            orders = [o for o in self.book(self.series()).orders() if o.kind is Interest.ORDER]
            special = [order for order in orders if order.reserve or order.instructions.stop_price]
            orders = special if special and self.chance(0.4) else orders
        order = self.pick(orders) if orders and self.chance(0.9) else None
        if order is None:
            owner, name = self.pick(self.sent) if self.sent else ("C1", b"none")
            if self.replaces and self.chance(0.5):
                owner, name = self.pick(self.replaces)  # some of which were refused
            number = self.market.last_order_id - self.rng.randint(0, 9)
        else:
            owner, number = order.account.comp_id, order.order_id
            name = order.cl_ord_id if self.chance(0.9) else order.first_cl_ord_id
        naming = {"owner": owner, "cl_ord_id": self.name(), "orig_cl_ord_id": name}
        if self.chance(0.2):
            naming["orig_cl_ord_id"] = self.pick([b"", b"", b"none", name])
            naming["order_id"] = max(number, 0)
        if self.chance(0.05):
            naming["root"] = self._root()
        return order, naming

    def _cancel(self):
        _, naming = self._target()
        if self.chance(0.1):
            naming |= self.pick([{"series": self.series()}, {"buy": self.chance(0.5)}])
        return commands.CancelOrder(**naming)

    def replace(self):
        order, naming = self._target()
        self.replaces.append((naming["owner"], naming["cl_ord_id"]))
        if order is None:
            terms = {"buy": self.chance(0.5), "quantity": 5, "price": self.price(self.series())}
            return commands.ReplaceOrder(**naming, series=None, **terms)
        series, whole = order.book.series, order.quantity
        price = self.pick([order.price or None, self.price(series)])
        time_in_force = self.pick(list(TimeInForce)) if self.chance(0.15) else None
        routing = {"iso": self.chance(0.02), "do_not_route": self.chance(0.05)}
        told = extras.instructions(self, series, order.buy, time_in_force, **routing)
        return commands.ReplaceOrder(
            **naming,
            series=self.series() if self.chance(0.05) else self.pick([None, series]),
            buy=order.buy != self.chance(0.02),
            quantity=self.pick([whole, whole - 1, whole - 1, order.filled or 1, self.size()]),
            price=None if self.chance(0.05) else price,
            capacity=self.pick(list(Capacity)) if self.chance(0.05) else None,
            time_in_force=time_in_force,
            stop=self.pick([bool(order.instructions.stop_price), None, None, self.chance(0.2)]),
            instructions=order.instructions if self.chance(0.2) else told,
            labels=extras.labels(self),
            afresh=self.chance(0.25),
        )

    def _mass_cancel(self):
        series = self.pick([None, self.series()])
        root, buy = self.pick(["", self._root()]), self.pick([None, True, False])
        owner, account = self.pick(TRADERS), extras.account(self)
        return commands.MassCancel(owner, self.name(), series, root, buy, account=account)

    def _entry(self, owner, series, position):
        sides = list(self._two_sides(series, self.pick((1, 1.5, 2, 2, 4, 7))))
        quote = self.book(series).quotes.get(owner)
        if quote is not None:
            for at, side in ((0, quote.bid), (2, quote.ask)):
                # Requoting at one's own price is what decides whether a side keeps its time.
                if side.leaves and self.chance(0.3):
                    sides[at : at + 2] = side.price, side.leaves + self.pick((-1, 0, 1))
        # The observer tells by these ids how far a mass quote has got.
        entry_id = b"%d.%d" % (self.names, position)
        named = None if self.chance(0.003) else series
        return commands.QuoteEntry(named, *sides, entry_id=entry_id, **extras.for_quote(self))

    def quotes(self, series=None):
        owner = "C1" if self.chance(0.005) else self.pick(MAKERS)
        self.names += 1
        count = self.pick((1, 1, 1, 1, 3, 5))
        entries = [self._entry(owner, series or self.series(), at) for at in range(count)]
        risk = self._risk_change() if self.chance(0.03) else None
        again = self.chance(0.1)
        return commands.Quotes(
            owner, self.name(), entries, mass=count > 1, risk=risk, reenter=again
        )

    def _reenter(self):
        return commands.Reenter(self.pick(MAKERS), self._root())

    def _cancel_quotes(self):
        series = [self.series() for _ in range(self.rng.randint(0, 2))]
        roots = [self._root()] if self.chance(0.3) else []
        owner, everything, account = self.pick(MAKERS), self.chance(0.3), extras.account(self)
        return commands.CancelQuotes(owner, self.name(), series, roots, everything, account=account)

    def _risk_change(self):
        percentages = [None, Fraction(999, 10), Fraction(100), Fraction(100), Fraction(241, 2)]
        return commands.RiskChange(
            self.pick(percentages),
            self.pick([None, None, 0, 100, 1_000, 15_000, 15_001]),
            self.pick([None, True, False]),
            **risk_protections(self.rng),
        )

    def _set_risk(self):
        change = None if self.chance(0.15) else self._risk_change()
        return commands.SetRisk(self.pick(MAKERS), self._root(), change)

    def respond(self, owner=None):
        running = self._exposures()
        owner = owner or self.pick(MAKERS)
        if not running:
            late = commands.QuoteEntry(None, 0, 0, 10_000, 1)
            number = self.market.last_exposure_id
            respond = commands.Respond(owner, self.name(), number, late)
            return respond if self.chance(0.05) else self.order()
        exposure = self.pick(running)
        series = exposure.order.book.series
        sizes = [
            exposure.quantity,
            self.rng.randint(1, exposure.quantity),
            0,
            exposure.quantity + 1,
        ]
        size = self.rng.choices(sizes, [5, 12, 1, 1])[0]
        side = (self.pick([exposure.price, self.price(series)]), size)
        sides = (0, 0, *side) if exposure.order.buy != self.chance(0.03) else (*side, 0, 0)
        named = self.rng.choices([None, series, self.series()], [10, 10, 1])[0]
        entry = commands.QuoteEntry(named, *sides, **extras.for_quote(self))
        return commands.Respond(owner, self.name(), exposure.exposure_id, entry)

    def _cross(self):
        series, buy = self.series(), self.chance(0.5)
        book = self.book(series)
        size = self.pick([999, 1_000, 1_000, 1_000, 1_000, 2_500])
        sides = [
            commands.CrossSide(self.name(), buy, size, labels=extras.labels(self)),
            commands.CrossSide(self.name(), buy == self.chance(0.03), size + self.chance(0.03)),
        ]
        edges = [book.bids.national_price(), book.asks.national_price()]
        edges += [each.price for each in book.exposures]
        price = self.pick([*edges, None, None]) or self.price(series, 0, 1.5)
        owner = "F2" if self.chance(0.05) else self.pick(["F1", "C1"])
        return commands.Cross(owner, self.name(), series, price, sides[: 2 - self.chance(0.02)])

    def away(self, series=None):
        series = series or self.series()
        quotes = []
        for venue in self.rng.sample(["AWAY1", "AWAY2", "AWAY3"], self.pick([1, 1, 2, 3])):
            sides = self._two_sides(series, self.pick([1, 2, 3]))
            quotes.append(commands.AwayQuote(venue, *((0,) * 4 if self.chance(0.3) else sides)))
        return commands.SetAway(series, quotes)

    def _underlying(self):
        bid = STRIKE + self.pick([-20_000, -2_000, 0, 20_000])
        return commands.SetUnderlying(self._root(), bid, bid + self.pick([-1, 4_000, 5_120]))

    def phase(self):
        root = self._root()
        phase = self.rng.choices(list(Phase), [1, 4, 4, 1])[0]
        if phase is not Phase.OPEN:
            self._open_soon(root)
        return commands.SetPhase(root, phase, NEAR if self.chance(0.2) else None)

    def _open_soon(self, root):
        kinds = [self.order, self.order, self.quotes, self.away]
        self.queued += [self.pick(kinds) for _ in range(self.rng.randint(0, 12))]
        if self.chance(0.3):
            self.queued += [commands.SetPhase(root, Phase.OPEN, scheduled=True), self.pick(kinds)]
        self.queued.append(commands.SetPhase(root, Phase.OPEN))

    def next_day(self):
        self.queued += [commands.SetPhase("XYZ", Phase.CLOSE), commands.NewDay()]
        self.queued += [commands.SetPhase(root, Phase.PREOPEN) for root in ("ABC", "XYZ")]
        self._open_soon("ABC")
        self._open_soon("XYZ")
        return commands.SetPhase("ABC", Phase.CLOSE)

    def _disconnect(self):
        return commands.Disconnect(self.pick([*MAKERS, "C1", "C3"]))

    def restart(self):
        self.time += self.pick([0, SECOND, 5 * SECOND])
        return commands.Restart()

    def _tick(self):
        return commands.Tick()
