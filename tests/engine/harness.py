"""An engine that is spoken to, and answers, in a trader's shorthand.

    venue = Venue()
    venue.quote("MM1", "1.00 x 1.20 (10)")
    assert venue.order("C1", "buy 4 at 1.20") == ["C1 accepted", "C1 buys 4 at 1.20 from MM1"]

C1 to C4 are customers, F1 to F4 firms and MM1 to MM4 makers. A participant's first ClOrdID is its
own name and the later ones are numbered: C1, C1.2, C1.3.
"""

import re
from collections import Counter
from datetime import date
from fractions import Fraction

import msgspec

from strikeline_engine import commands, state
from strikeline_engine.engine import Engine
from strikeline_engine.prices import format_price, parse_price
from strikeline_engine.reference.rulebook import Participant, Rulebook
from strikeline_engine.reference.series import Listing, OptionClass
from strikeline_engine.terms import Capacity, Phase, Role, TimeInForce
from tests.engine.shorthand import describe

JANUARY, JUNE = date(2030, 1, 18), date(2030, 6, 21)
START = 1_000_000_000
CALL, CALL2, CALL3, CALL4 = (f"ABC300118C000{strike}000" for strike in (50, 55, 60, 65))
PUT, JUNE_CALL, OTHER_CLASS = "ABC300118P00050000", "ABC300621C00050000", "XYZ300118C00050000"

_ORDER = re.compile(r"(buy|sell) (-?\d+) at (\S+)(.*)")
_QUOTE = re.compile(r"(\S+)(?: \((-?\d+)\))? x (\S+)(?: \((-?\d+)\))?")


def rulebook(participants=(), contracts=None, timing=None, start_open=True, **class_settings):
    if contracts is None:
        contracts = [(JANUARY, strike * 10_000, True) for strike in (50, 55, 60, 65)]
        contracts += [(JANUARY, 500_000, False), (JUNE, 500_000, True)]
    classes = [
        OptionClass("ABC", contracts, **class_settings),
        OptionClass("XYZ", [(JANUARY, 500_000, True)]),
    ]
    everyone = [
        Participant(f"{prefix}{number}", role, capacity)
        for prefix, role, capacity in [
            ("MM", Role.MARKET_MAKER, Capacity.MARKET_MAKER),
            ("C", Role.ORDER_ENTRY, Capacity.CUSTOMER),
            ("F", Role.ORDER_ENTRY, Capacity.FIRM),
        ]
        for number in range(1, 5)
    ]
    by_name = {each.comp_id: each for each in [*everyone, *participants]}
    return Rulebook(Listing(classes, ["FAR"]), by_name, start_open, **timing or {})


def sides(text):
    """`1.00 x 1.20 (10)`, `1.00 (5) x 1.20 (10)`, `1.00 (5) x -` or `- x -`."""
    bid, bid_size, ask, ask_size = _QUOTE.fullmatch(text).groups()
    bid_side = (0, 0) if bid == "-" else (parse_price(bid), int(bid_size or ask_size))
    return *bid_side, *((0, 0) if ask == "-" else (parse_price(ask), int(ask_size)))


def _terms(text):
    """`buy 10 at 1.20` or `sell 5 at market`, then a time in force, `iso` or `do-not-route`."""
    side, quantity, price, rest = _ORDER.fullmatch(text).groups()
    terms = {"buy": side == "buy", "quantity": int(quantity)}
    terms["price"] = None if price == "market" else parse_price(price)
    for word in rest.split():
        if word in ("iso", "do-not-route"):
            terms[word.replace("-", "_")] = True
        else:
            terms["time_in_force"] = TimeInForce(word)
    return terms


class Venue:
    """Each command gives its events in shorthand, and leaves them whole in `events`."""

    def __init__(self, **settings):
        self.engine = Engine(rulebook(**settings))
        self.time = START
        self.events = []
        self._ids = Counter()

    def send(self, command):
        self.events = self.engine.apply(command, self.time)
        return describe(self.events)

    def series(self, symbol=CALL):
        return self.engine.market.listing.find(symbol)

    def order(self, owner, text, series=CALL, name=None, **more):
        name = name.encode() if name else self._next_id(owner)
        return self.send(
            commands.NewOrder(owner, name, self.series(series), **_terms(text), **more)
        )

    def cancel(self, original):
        owner = original.split(".")[0]
        return self.send(commands.CancelOrder(owner, self._next_id(owner), original.encode()))

    def replace(self, original, text, series=None):
        owner, named = original.split(".")[0], series and self.series(series)
        ids = (self._next_id(owner), original.encode())
        return self.send(commands.ReplaceOrder(owner, *ids, named, **_terms(text)))

    def quote(self, owner, text, series=CALL, **more):
        entry = commands.QuoteEntry(self.series(series), *sides(text))
        return self.send(commands.Quotes(owner, owner.encode(), [entry], **more))

    def mass_quote(self, owner, *quotes, **more):
        entries = [commands.QuoteEntry(self.series(at), *sides(text)) for at, text in quotes]
        return self.send(commands.Quotes(owner, owner.encode(), entries, mass=True, **more))

    def risk(self, owner, percentage=100, window_ms=None, rolling=None, root="ABC"):
        change = commands.RiskChange(percentage and Fraction(percentage), window_ms, rolling)
        return self.send(commands.SetRisk(owner, root, change))

    def away(self, text, venue="AWAY", series=CALL):
        quote = commands.AwayQuote(venue, *sides(text))
        return self.send(commands.SetAway(self.series(series), [quote]))

    def respond(self, owner, text, exposure=1, series=None):
        entry = commands.QuoteEntry(series and self.series(series), *sides(text))
        return self.send(commands.Respond(owner, owner.encode(), exposure, entry))

    def cross(self, quantity, price, owner="F1", legs=None, **more):
        """`legs` are (buy, quantity) pairs, for a cross that is not one buy and one sell."""
        legs = [(True, quantity), (False, quantity)] if legs is None else legs
        both = [commands.CrossSide(self._next_id(owner), *leg) for leg in legs]
        cross = commands.Cross(owner, b"X", self.series(), parse_price(price), both, **more)
        return self.send(cross)

    def underlying(self, bid, ask, root="ABC"):
        return self.send(commands.SetUnderlying(root, parse_price(bid), parse_price(ask)))

    def phase(self, phase, root="ABC", trade_date=None):
        return self.send(commands.SetPhase(root, Phase(phase), trade_date))

    def disconnect(self, owner):
        return self.send(commands.Disconnect(owner))

    def wait(self, ms=0, us=0):
        self.time += ms * 1000 + us
        return self.send(commands.Tick())

    def restore(self, new_rulebook=None):
        """Goes on with an engine rebuilt from a stored snapshot."""
        stored = msgspec.msgpack.decode(msgspec.msgpack.encode(state.dump(self.engine)))
        self.engine = state.restore(new_rulebook or self.engine.market.rulebook, stored)

    def book(self, series=CALL):
        return self.engine.market.books[self.series(series).index]

    def top(self, series=CALL):
        """The home best bid and offer: `1.00 (5) x -`."""
        book = self.book(series)
        levels = (book.bids.best(), book.asks.best())
        return " x ".join(f"{format_price(at.price)} ({at.size})" if at else "-" for at in levels)

    def last(self, kind):
        return [event for event in self.events if isinstance(event, kind)][-1]

    def _next_id(self, owner):
        self._ids[owner] += 1
        return (owner if self._ids[owner] == 1 else f"{owner}.{self._ids[owner]}").encode()


def one_series(**settings):
    """A class of one call, so that a change of phase gives one series' events."""
    return Venue(contracts=[(JANUARY, 500_000, True)], **settings)
