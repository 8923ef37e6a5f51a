"""Subscribers of every view join while seeded random flow is in flight, and stay right."""

import random
from collections import Counter
from itertools import count, cycle, product

import pytest

from tests.feed.subscription import TRADE, Subscription
from tests.rules.market import CALL, PUT, quote_fields
from tests.support.wire import now

SERIES = [CALL, PUT]
ROUNDS, BURST = 40, 30
VIEWS = [
    {"symbol": symbol, "types": types, **depth}
    for symbol, types, depth in product(
        [CALL, "XYZ"],
        ["012", "01", "0", "12"],
        [{"depth": 0}, {"depth": 1}, {"depth": 2}, {"depth": 3}, {"depth": 1, "national": True}],
    )
]


class Flow:
    """Sends without waiting, so that commands and subscriptions share the venue's batches."""

    def __init__(self, market, rng):
        self.market, self.rng = market, rng
        self.makers = [market.mm1.wire, market.mm2.wire, market.fixed.wire]
        self.traders = [market.cust1.wire, market.cust2.wire, market.firm.wire]
        self.away_market = market.away.wire
        self.orders, self.ids = [], count(1)

    def step(self):
        moves = [self.order, self.amend, self.quote, self.away, self.pull, self.cross]
        self.rng.choices(moves, [12, 5, 6, 3, 1, 1])[0](self.rng.choice(SERIES))

    def settle(self):
        for wire in [*self.makers, *self.traders, self.away_market]:
            assert [message for message in wire.drain() if message[35] in "3j"] == []

    def order(self, series):
        wire, side = self.rng.choice(self.traders), self.rng.choice([1, 2])
        self.orders.append((wire, next(self.ids), series, side))
        more = self.rng.choice(["", "", "", "", "|59=1", "|59=3", "|59=4", "|18=f", "|18=h"])
        wire.send("D", f"11={self.orders[-1][1]}|{self.terms(series, side)}{more}")

    def amend(self, _):
        if self.orders:
            wire, original, series, side = self.orders.pop(self.rng.randrange(len(self.orders)))
            self.orders.append((wire, next(self.ids), series, side))
            ids = f"11={self.orders[-1][1]}|41={original}"
            wire.send(self.rng.choice("FG"), f"{ids}|{self.terms(series, side)}")

    def quote(self, _):
        listed = self.rng.sample(SERIES, self.rng.randint(1, 2))
        entries = [f"299={one}|55={one}|{quote_fields(self.two_sides())}" for one in listed]
        head = f"117={next(self.ids)}|296=1|302=1|304={len(listed)}|295={len(listed)}"
        self.rng.choice(self.makers).send("i", "|".join([head, *entries]))

    def away(self, series):
        venue, sizes = self.rng.choice(["CBOE", "ISE"]), [0, 5, 20]
        entries = [
            f"269={side - 1}|270={self.price(side, 2)}|271={self.rng.choice(sizes)}|275={venue}"
            for side in (1, 2)
        ]
        self.away_market.send("W", "|".join([f"55={series}|268=2", *entries]))

    def pull(self, _):
        if self.rng.random() < 0.7:
            self.rng.choice(self.makers).send("Z", f"117={next(self.ids)}|298=4")
        else:
            self.rng.choice(self.traders).send("q", f"11={next(self.ids)}|530=7|60={now()}")

    def cross(self, series):
        sides = [f"54={side}|11={next(self.ids)}|38=1000" for side in (1, 2)]
        head = f"548={next(self.ids)}|549=1|550=0|552=2"
        terms = f"55={series}|60={now()}|40=2|44={self.price(1)}"
        self.traders[2].send("s", "|".join([head, *sides, terms]))

    def terms(self, series, side):
        limit = "40=1" if self.rng.random() < 0.05 else f"40=2|44={self.price(side)}"
        return f"55={series}|54={side}|38={self.rng.randint(1, 30)}|{limit}|60={now()}"

    def price(self, side, through=3):
        ticks = self.rng.randint(-through, 7)
        return dollars(120 - 5 * ticks if side == 1 else 120 + 5 * ticks)

    def two_sides(self):
        bid = 5 * self.rng.randint(19, 25)
        ask = bid + 5 * self.rng.randint(1, 6)
        return f"{dollars(bid)} x {dollars(ask)} ({self.rng.choice([0, 5, 10, 20, 40])})"


def dollars(cents):
    return f"{cents // 100}.{cents % 100:02d}"


def home_trades(market):
    return [
        (trade["match_id"], trade["series"], trade["quantity"], trade["price"])
        for trade in market.get("trades?limit=10000")
        if trade["kind"] != "routed"
    ]


@pytest.mark.parametrize("seed", range(4))
def test_a_strict_subscriber_always_has_the_venues_book(market, seed):
    rng = random.Random(seed)
    flow = Flow(market, rng)
    wires = [market.venue.logon(name, feed=True) for name in ("FEED", "MM1", "CUST1")]
    views, names = cycle(rng.sample(VIEWS, len(VIEWS))), map(str, count())
    live, wire_of, seen = {}, {}, Counter()

    def join(view):
        name = next(names)
        live[name], wire_of[name] = Subscription(name, **view), rng.choice(wires)
        wire_of[name].send("V", live[name].request())
        return live[name]

    tape = join({"symbol": "XYZ"})
    for message in wire_of[tape.name].drain():
        tape.apply(message)

    for round_number in range(ROUNDS):
        joining_at, leaving = rng.sample(range(BURST), 2), None
        trades_before = len(tape.trades)
        members = list(live.values())
        counts_before = {each.name: len(each.trades) for each in members}
        for step in range(BURST):
            flow.step()
            if step in joining_at:
                join(next(views))
        if len(members) > 1 and rng.random() < 0.5:
            leaving = rng.choice(members[1:])
            wire_of[leaving.name].send("V", leaving.request(kind=2))
        phases = {3: "halt", 4: "open", 14: "close", 15: "open"}
        if phase := phases.get(round_number % 20):
            market.tell(phase)
        market.advance(rng.choice([1, 400, 1000]))
        flow.settle()

        for message in [message for wire in wires for message in wire.drain()]:
            seen[message[35]] += 1
            if message[35] in "WX":
                live[message[262]].apply(message)
        if leaving:
            del live[leaving.name]

        books = {series: market.get(f"books/{series}") for series in SERIES}
        for each in live.values():
            for series in SERIES if each.symbol == "XYZ" else [each.symbol]:
                assert each.books[series] == each.expected(books[series]), (round_number, each)
            if each.name in counts_before and TRADE in each.types:
                fresh = [trade for trade in tape.trades[trades_before:] if trade[1] in each.books]
                assert each.trades[counts_before[each.name] :] == fresh, (round_number, each)

    assert tape.trades == home_trades(market)
    assert len(tape.trades) > 50
    assert set(seen) == {"W", "X", "R", "f"}
