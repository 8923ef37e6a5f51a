"""Random venues and commands, crowded into a few series and prices so that the rules collide."""

from datetime import date
from fractions import Fraction

from strikeline_engine import commands
from strikeline_engine.instructions import Instructions
from strikeline_engine.prices import Increments
from strikeline_engine.reference.risk_limit import RiskLimit
from strikeline_engine.reference.rulebook import Participant, Rulebook
from strikeline_engine.reference.series import Listing, OptionClass
from strikeline_engine.terms import Capacity, Phase, Role, SeriesStatus, TimeInForce

NEAR, FAR = date(2030, 1, 18), date(2030, 6, 21)
STRIKE = 500_000
MAKERS = ["MM1", "MM2", "MM3", "GUEST"]
TRADERS = ["C1", "C2", "C3", "F1", "F2", "MM1", "GUEST"]
# Around the bottom of the range, the change of increment, and each step of the opening's tables.
CENTRES = [1_500, 10_000, 20_000, 30_000, 50_000, 100_000, 200_000]


def random_rulebook(rng):
    def option_class(root, contracts):
        primary = rng.choice(["", "MM1"])
        increments = rng.choice([Increments.STANDARD, *Increments])
        return OptionClass(root, contracts, increments, primary, rng.choice([0, 5, 20]))

    def maker(name, classes=None):
        limit = RiskLimit(
            Fraction(rng.choice([100, 100, 150, 300])),
            rng.choice([100, 1_000, 15_000]),
            rng.random() < 0.5,
        )
        risk = rng.choice([limit, limit, None])
        return Participant(name, Role.MARKET_MAKER, Capacity.MARKET_MAKER, classes, risk=risk)

    classes = [
        option_class("ABC", [(NEAR, STRIKE, True), (FAR, STRIKE, True), (FAR, STRIKE, False)]),
        option_class("XYZ", [(FAR, STRIKE, False)]),
    ]
    participants = [
        maker("MM1"),
        maker("MM2"),
        maker("MM3", ["ABC"]),
        Participant("C1"),
        Participant("C2"),
        Participant("C3", cancel_on_disconnect=True),
        Participant("F1", capacity=Capacity.FIRM),
        Participant("F2", capacity=Capacity.BROKER_DEALER, on_floor=True),
    ]
    return Rulebook(
        Listing(classes),
        {each.comp_id: each for each in participants},
        start_open=rng.random() < 0.6,
        exposure_ms=rng.choice([100, 1_000, 1_000]),
        imbalance_ms=rng.choice([100, 1_000]),
        imbalance_rounds=rng.choice([1, 3]),
    )


class Generator:
    """It looks at the auditor's picture to aim at live orders and exposures."""

    def __init__(self, rng, picture):
        self.rng = rng
        self.picture = picture
        self.series = picture.rulebook.listing.series
        self.time = 1_000_000
        self.names = 0
        self.queued = []  # commands, or methods that will make one when its turn comes
        self.ladders = [self._ladder(series.index, rng.choice(CENTRES)) for series in self.series]
        self.focus = [rng.choice([1, 1, 6]) for _ in self.series]
        weights = {
            self._order: 30, self._cancel: 3, self._replace: 6, self._mass_cancel: 0.5,
            self._quotes: 20, self._cancel_quotes: 1, self._set_risk: 1, self._respond: 10,
            self._cross: 4, self._away: 10, self._underlying: 1, self._phase: 2,
            self._next_day: 0.15, self._disconnect: 0.7, self._restart: 0.15, self._tick: 2,
            self._crowd: 0.1, self._auctions: 1,
        }  # fmt: skip
        # Each seed has its own mix, so that some run long without what would reset the market.
        self.kinds = list(weights)
        self.weights = [weight * rng.choice([0.2, 1, 1, 2]) for weight in weights.values()]

    def next(self):
        # Round steps land exactly on deadlines and on the ends of windows.
        steps = [0, 1, 10_000, 50_000, 100_000, 999_999, 1_000_000, 15_000_000]
        self.time += self.rng.choices(steps, [50, 1, 20, 15, 10, 0.5, 2, 0.2])[0]
        if self.queued:
            command = self.queued.pop(0)
            return command() if callable(command) else command, self.time
        return self.rng.choices(self.kinds, self.weights)[0](), self.time

    def _ladder(self, series, centre):
        cents = range(100, centre + 10_000, 100)
        prices = [price for price in cents if price % self.picture.increment(series, price) == 0]
        at = prices.index(centre)
        return prices[max(at - 7, 0) : at + 8]

    def _chance(self, probability):
        return self.rng.random() < probability

    def _name(self):
        if self._chance(0.01):
            return b"%d" % self.rng.randint(0, self.names)
        self.names += 1
        return b"%d" % self.names

    def _series(self):
        exposed = [book.series for book in self.picture.books if book.exposures]
        if exposed and self._chance(0.4):
            return self.series[self.rng.choice(exposed)]
        return self.rng.choices(self.series, self.focus)[0]

    def _root(self):
        return self.rng.choice(self.series).option_class.root

    def _price(self, series, lean=0.0, spread=2.5):
        if self._chance(0.005):
            return self.rng.choice([0, -500, 10_050, 30_100, 2_000_000_000])
        ladder = self.ladders[series.index]
        at = round(self.rng.gauss(len(ladder) // 2 + lean, spread))
        return ladder[min(max(at, 0), len(ladder) - 1)]

    def _size(self):
        if self._chance(0.005):
            return self.rng.choice([0, -1, 1_000_001])
        return self.rng.choice([1, 2, 5, 5, 10, 10, 20, 50, self.rng.randint(1, 100)])

    def _two_sides(self, series, width):
        middle = self.rng.gauss(0, 1.2)
        bid, ask = (self._price(series, middle + lean, 0.6) for lean in (-width, width))
        bid_size, ask_size = (0 if self._chance(0.12) else self._size() for _ in range(2))
        return bid, bid_size, ask, ask_size

    def _order(self):
        series, buy = self._series(), self._chance(0.5)
        is_open = self.picture.books[series.index].status is SeriesStatus.OPEN
        weights = [60, 15, 10, 10, 1] if is_open else [60, 15, 1, 1, 15]
        return commands.NewOrder(
            self.rng.choice(TRADERS),
            self._name(),
            None if self._chance(0.003) else series,
            buy,
            self._size(),
            None if self._chance(0.12) else self._price(series),
            time_in_force=self.rng.choices(list(TimeInForce), weights)[0],
            capacity=self.rng.choice(list(Capacity)) if self._chance(0.1) else None,
            instructions=Instructions(iso=self._chance(0.04), do_not_route=self._chance(0.12)),
        )

    def _crowd(self):
        """Enough orders at one price for the engine to index the level by size."""
        series, buy = self._series(), self._chance(0.5)
        price = self._price(series, -1 if buy else 1, 0.5)
        for _ in range(45):
            size = self.rng.choice([1, 2, 3, self.rng.randint(1, 300)])
            self.queued.append(commands.NewOrder("F1", self._name(), series, buy, size, price))
        return self._tick()

    def _auctions(self):
        """Several exposures at once, responses to them, and then something to upset them."""
        series, buy = self._series(), self._chance(0.5)
        book, ladder = self.picture.books[series.index], self.ladders[series.index]
        price = book.nbbo(not buy) or ladder[len(ladder) // 2]
        inside = [each for each in ladder if (each < price if buy else each > price)]
        side = ((max if buy else min)(inside, default=price), self._size())
        for _ in range(self.rng.randint(2, 3)):
            owner = self.rng.choice(["C1", "C2", "C3"])
            order = commands.NewOrder(owner, self._name(), series, buy, self._size(), price)
            self.queued.append(order)
        keen = self.rng.choice(MAKERS)
        responders = [self._respond, lambda: self._respond(keen), lambda: self._respond(keen)]
        self.queued += self.rng.choices(responders, k=self.rng.randint(2, 6))
        upsets = [commands.Disconnect(keen), self._order, self._quotes, self._phase, self._next_day]
        self.queued += self.rng.choices(upsets, [4, 3, 3, 1, 0.5])
        sides = (0, 0, *side) if buy else (*side, 0, 0)
        return commands.SetAway(series, [commands.AwayQuote("AWAY1", *sides)])

    def _target(self):
        """An order and one of its ClOrdIDs; mostly an open one and its latest."""
        books = self.picture.books
        exposed = [exposure.order for book in books for exposure in book.exposures]
        resting = [each for book in books for each in book.resting if each.kind == "order"]
        orders = exposed if exposed and self._chance(0.25) else resting
        if orders and self._chance(0.9):
            order = self.rng.choice(orders)
            return order, order.name if self._chance(0.9) else order.first_name
        known = list(self.picture.orders[self.rng.choice(TRADERS)].items())
        return self.rng.choice(known)[::-1] if known else (None, b"none")

    def _cancel(self):
        order, name = self._target()
        return commands.CancelOrder(order.owner if order else "C1", self._name(), name)

    def _replace(self):
        order, name = self._target()
        if order is None:
            return commands.ReplaceOrder("C1", self._name(), name, None, True, 1, None)
        series = self.series[order.series]
        return commands.ReplaceOrder(
            order.owner,
            self._name(),
            name,
            self.rng.choices([None, series, self._series()], [10, 10, 1])[0],
            order.buy != self._chance(0.02),
            self.rng.choice([order.size, order.size - 1, order.filled or 1, self._size()]),
            self.rng.choices([order.limit, self._price(series), None], [10, 10, 1])[0],
            time_in_force=self.rng.choice(list(TimeInForce)) if self._chance(0.15) else None,
            instructions=Instructions(iso=self._chance(0.02), do_not_route=self._chance(0.05)),
        )

    def _mass_cancel(self):
        series = self.rng.choice([None, self._series()])
        root, buy = self.rng.choice(["", self._root()]), self.rng.choice([None, True, False])
        return commands.MassCancel(self.rng.choice(TRADERS), self._name(), series, root, buy)

    def _entry(self, owner):
        series = self._series()
        sides = list(self._two_sides(series, self.rng.choice([1, 1.5, 2, 2, 4])))
        for side in self.picture.books[series.index].quotes:
            # Requoting at one's own price is what decides whether a side keeps its time.
            if side.owner == owner and self._chance(0.3):
                at = 0 if side.buy else 2
                sides[at : at + 2] = side.limit, max(side.open + self.rng.randint(-1, 1), 0)
        return commands.QuoteEntry(None if self._chance(0.003) else series, *sides)

    def _quotes(self):
        owner = "C1" if self._chance(0.005) else self.rng.choice(MAKERS)
        entries = [self._entry(owner) for _ in range(self.rng.choice([1, 1, 1, 3, 5]))]
        risk = self._risk_change() if self._chance(0.03) else None
        return commands.Quotes(owner, self._name(), entries, mass=len(entries) > 1, risk=risk)

    def _cancel_quotes(self):
        series = [self._series() for _ in range(self.rng.randint(0, 2))]
        roots = [self._root()] if self._chance(0.3) else []
        owner = self.rng.choice(MAKERS)
        return commands.CancelQuotes(owner, self._name(), series, roots, self._chance(0.2))

    def _risk_change(self):
        percentages = [None, Fraction(999, 10), Fraction(100), Fraction(100), Fraction(241, 2)]
        return commands.RiskChange(
            self.rng.choice(percentages),
            self.rng.choice([None, None, 0, 100, 1_000, 15_000, 15_001]),
            self.rng.choice([None, True, False]),
        )

    def _set_risk(self):
        change = None if self._chance(0.15) else self._risk_change()
        return commands.SetRisk(self.rng.choice(MAKERS), self._root(), change)

    def _respond(self, owner=None):
        running = [exposure for book in self.picture.books for exposure in book.exposures]
        owner = owner or self.rng.choice(MAKERS)
        if not running:
            late = commands.QuoteEntry(None, 0, 0, 10_000, 1)
            number = self.picture.exposures_started
            respond = commands.Respond(owner, self._name(), number, late)
            return respond if self._chance(0.05) else self._order()
        exposure = self.rng.choice(running)
        series = self.series[exposure.order.series]
        sizes = [exposure.size, self.rng.randint(1, exposure.size), 0, exposure.size + 1]
        size = self.rng.choices(sizes, [5, 12, 1, 1])[0]
        side = (self.rng.choice([exposure.price, self._price(series)]), size)
        sides = (0, 0, *side) if exposure.order.buy != self._chance(0.03) else (*side, 0, 0)
        named = self.rng.choices([None, series, self._series()], [10, 10, 1])[0]
        entry = commands.QuoteEntry(named, *sides)
        return commands.Respond(owner, self._name(), exposure.number, entry)

    def _cross(self):
        series, buy = self._series(), self._chance(0.5)
        book = self.picture.books[series.index]
        size = self.rng.choice([999, 1_000, 1_000, 1_000, 1_000, 2_500])
        sides = [
            commands.CrossSide(self._name(), buy, size),
            commands.CrossSide(self._name(), buy == self._chance(0.03), size + self._chance(0.03)),
        ]
        edges = [book.nbbo(True), book.nbbo(False), *(each.price for each in book.exposures)]
        price = self.rng.choice([*edges, None, None]) or self._price(series, 0, 1.5)
        owner = "F2" if self._chance(0.05) else self.rng.choice(["F1", "C1"])
        return commands.Cross(owner, self._name(), series, price, sides[: 2 - self._chance(0.02)])

    def _away(self):
        series = self._series()
        quotes = []
        for venue in self.rng.sample(["AWAY1", "AWAY2", "AWAY3"], self.rng.choice([1, 1, 2, 3])):
            sides = self._two_sides(series, self.rng.choice([1, 2, 3]))
            quotes.append(commands.AwayQuote(venue, *((0,) * 4 if self._chance(0.3) else sides)))
        return commands.SetAway(series, quotes)

    def _underlying(self):
        bid = STRIKE + self.rng.choice([-20_000, -2_000, 0, 20_000])
        return commands.SetUnderlying(self._root(), bid, bid + self.rng.choice([-1, 4_000, 5_120]))

    def _phase(self):
        root = self._root()
        phase = self.rng.choices(list(Phase), [1, 4, 4, 1])[0]
        if phase is not Phase.OPEN:
            self._open_soon(root)
        return commands.SetPhase(root, phase, NEAR if self._chance(0.2) else None)

    def _open_soon(self, root):
        kinds = [self._order, self._order, self._quotes, self._away]
        self.queued += [self.rng.choice(kinds) for _ in range(self.rng.randint(0, 12))]
        self.queued.append(commands.SetPhase(root, Phase.OPEN))

    def _next_day(self):
        self.queued += [commands.SetPhase("XYZ", Phase.CLOSE), commands.NewDay()]
        self.queued += [commands.SetPhase(root, Phase.PREOPEN) for root in ("ABC", "XYZ")]
        self._open_soon("ABC")
        self._open_soon("XYZ")
        return commands.SetPhase("ABC", Phase.CLOSE)

    def _disconnect(self):
        return commands.Disconnect(self.rng.choice([*MAKERS, "C1", "C3"]))

    def _restart(self):
        return commands.Restart()

    def _tick(self):
        return commands.Tick()
