"""Subscribers of every view join while seeded random flow is in flight, and stay right."""

import random
from collections import Counter
from itertools import count, cycle, product

import pytest

from tests.feed.subscription import TRADE, Subscription
from tests.rules.settings import CALL, PUT, Settings
from tests.support.messages import (
    away_fields,
    cross_fields,
    mass_quote_fields,
    now,
    order_fields,
    quote_fields,
)

SERIES = [CALL, PUT]
ROUNDS, BURST = 40, 30
VIEWS = [
    {"symbol": symbol, "types": types, **depth}
    for symbol, types, depth in product(
        [CALL, "ABC"],
        ["012", "01", "0", "12"],
        [{"depth": 0}, {"depth": 1}, {"depth": 2}, {"depth": 3}, {"depth": 1, "national": True}],
    )
]


class Flow:
    """Sends without waiting, so that commands and subscriptions share the venue's batches."""

    def __init__(self, venue, rng):
        self.rng = rng
        self.makers = [venue.logon(name) for name in ("MM1", "MM2", "MM3")]
        self.traders = [venue.logon(name) for name in ("C1", "C2", "F1")]
        self.away_market = venue.logon("AWAY")
        self.orders, self.ids = [], count(1)

    def step(self):
        moves = [self.order, self.amend, self.quote, self.away, self.pull, self.cross]
        self.rng.choices(moves, [12, 5, 6, 3, 1, 1])[0](self.rng.choice(SERIES))

    def settle(self):
        for wire in [*self.makers, *self.traders, self.away_market]:
            assert [message for message in wire.drain() if message[35] in "3j"] == []

    def order(self, series):
        wire, side = self.rng.choice(self.traders), self.rng.choice(["buy", "sell"])
        self.orders.append((wire, next(self.ids), series, side))
        more = self.rng.choice(["", "", "", "", "|59=1", "|59=3", "|59=4", "|18=f", "|18=h"])
        wire.send("D", self.terms(self.orders[-1][1], series, side) + more)

    def amend(self, _):
        if self.orders:
            wire, original, series, side = self.orders.pop(self.rng.randrange(len(self.orders)))
            self.orders.append((wire, next(self.ids), series, side))
            msg_type = self.rng.choice("FG")
            wire.send(msg_type, f"41={original}|{self.terms(self.orders[-1][1], series, side)}")

    def quote(self, _):
        listed = self.rng.sample(SERIES, self.rng.randint(1, 2))
        entries = [quote_fields(series, *self.two_sides()) for series in listed]
        self.rng.choice(self.makers).send("i", mass_quote_fields(next(self.ids), (None, *entries)))

    def away(self, series):
        venue, quote = self.rng.choice(["CBOE", "ISE"]), []
        for side in ("buy", "sell"):
            quote += [self.price(side, 2), self.rng.choice([0, 5, 20])]
        self.away_market.send("W", away_fields(series, {venue: quote}))

    def pull(self, _):
        if self.rng.random() < 0.7:
            self.rng.choice(self.makers).send("Z", f"117={next(self.ids)}|298=4")
        else:
            self.rng.choice(self.traders).send("q", f"11={next(self.ids)}|530=7|60={now()}")

    def cross(self, series):
        sides = [(next(self.ids), side, 1000) for side in ("buy", "sell")]
        self.traders[2].send("s", cross_fields(next(self.ids), sides, self.price("buy"), series))

    def terms(self, cl_ord_id, series, side):
        price = None if self.rng.random() < 0.05 else self.price(side)
        return order_fields(cl_ord_id, side, self.rng.randint(1, 30), price, series)

    def price(self, side, through=3):
        ticks = self.rng.randint(-through, 7)
        return dollars(120 - 5 * ticks if side == "buy" else 120 + 5 * ticks)

    def two_sides(self):
        bid = 5 * self.rng.randint(19, 25)
        ask = bid + 5 * self.rng.randint(1, 6)
        size = self.rng.choice([0, 5, 10, 20, 40])
        return dollars(bid), size, dollars(ask), size


def dollars(cents):
    return f"{cents // 100}.{cents % 100:02d}"


def home_trades(venue):
    return [
        (trade["match_id"], trade["series"], trade["quantity"], trade["price"])
        for trade in venue.api("GET", "/api/trades?limit=10000")
        if trade["kind"] != "routed"
    ]


@pytest.mark.parametrize("seed", range(4))
def test_a_strict_subscriber_always_has_the_venues_book(venue_pool, seed):
    settings = Settings()
    settings.change(participants={"MM3": {"risk": {"percentage": 100}}})
    venue = venue_pool.fresh(settings.toml())
    rng = random.Random(seed)
    flow = Flow(venue, rng)
    wires = [venue.logon(name, feed=True) for name in ("FEED", "MM1", "C1")]
    views, names = cycle(rng.sample(VIEWS, len(VIEWS))), map(str, count())
    live, wire_of, seen = {}, {}, Counter()

    def join(view):
        name = next(names)
        live[name], wire_of[name] = Subscription(name, **view), rng.choice(wires)
        wire_of[name].send("V", live[name].request())
        return live[name]

    tape = join({"symbol": "ABC"})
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
            venue.api("POST", f"/api/classes/ABC/{phase}")
        venue.advance(rng.choice([1, 400, 1000]))
        flow.settle()

        for message in [message for wire in wires for message in wire.drain()]:
            seen[message[35]] += 1
            if message[35] in "WX":
                live[message[262]].apply(message)
        if leaving:
            del live[leaving.name]

        books = {series: venue.api("GET", f"/api/books/{series}") for series in SERIES}
        for each in live.values():
            for series in SERIES if each.symbol == "ABC" else [each.symbol]:
                assert each.books[series] == each.expected(books[series]), (round_number, each)
            if each.name in counts_before and TRADE in each.types:
                fresh = [trade for trade in tape.trades[trades_before:] if trade[1] in each.books]
                assert each.trades[counts_before[each.name] :] == fresh, (round_number, each)

    assert tape.trades == home_trades(venue)
    assert len(tape.trades) > 50
    assert set(seen) == {"W", "X", "R", "f"}
