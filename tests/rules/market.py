"""The one vocabulary of the rules' examples. Each runs on the engine, and again over FIX.

    def test_a_customer_buys_from_a_quote(market):
        market.configure(increments="penny")
        market.quote("MM1", "1.00 x 1.21 (10)")
        assert market.order("C1", "buy 4 at 1.21") == ["C1 accepted", "C1 buys 4 at 1.21 from MM1"]
        assert market.top() == "1.00 (10) x 1.21 (6)"

C1 to C4 are customers, F1 to F4 firms and MM1 to MM4 makers; settings.py lists the rest. A
participant's first ClOrdID is its own name, and the later ones are numbered: C1, C1.2, C1.3.

Each step gives what happened, as lines. A trade's line stands for its fill reports too, and names
first the side that took liquidity. A change of status has a line only if the series is CALL or one
that the example has named.
"""

import re
from collections import Counter
from datetime import UTC, date, datetime
from functools import cached_property

from tests.rules.settings import CALL, FIRST_DAY, Settings

_ORDER = re.compile(r"(buy|sell) (-?\d+) at (\S+)(.*?)(?: as (\S+))?")
_QUOTE = re.compile(r"(\S+)(?: \((-?\d+)\))? x (\S+)(?: \((-?\d+)\))?")
_WORD = re.compile(r"([a-z-]+)(?: (-?\d\S*))?")
_FLAGS = ("iso", "do-not-route", "all-or-none", "post-only")
_SIZES = {"minimum": "min_quantity", "showing": "display_quantity"}


def instant(text):
    """`15:00:05` on the first day, or `2026-01-06T15:00:05`, in UTC."""
    whole = text if "T" in text else f"{FIRST_DAY}T{text}"
    return datetime.fromisoformat(whole).replace(tzinfo=UTC)


def quote_sides(text):
    """`1.00 x 1.20 (10)`, `1.00 (5) x 1.20 (10)`, `1.00 (5) x -` or `- x -`."""
    bid, bid_size, ask, ask_size = _QUOTE.fullmatch(text).groups()
    bid_side = (None, 0) if bid == "-" else (bid, int(bid_size or ask_size))
    return *bid_side, *((None, 0) if ask == "-" else (ask, int(ask_size)))


def order_terms(text):
    """`buy 10 at 1.20` or `sell 5 at market`; then a time in force or instructions; then `as firm`.

    An instruction is a flag, `stop 1.15`, `minimum 5`, `showing 10`, `until 15:00:05` or
    `through 2026-01-06`. `stop` with no price gives only the order's type.
    """
    side, quantity, price, words, capacity = _ORDER.fullmatch(text).groups()
    terms = {"side": side, "quantity": int(quantity), "price": None if price == "market" else price}
    for word, value in _WORD.findall(words):
        terms |= _instruction(word, value)
    return terms | ({"capacity": capacity} if capacity else {})


def _instruction(word, value):
    if word in _FLAGS:
        return {word.replace("-", "_"): True}
    if word in _SIZES:
        return {_SIZES[word]: int(value)}
    if word == "stop":
        return {"stop": True, "stop_price": value or None}
    if word == "until":
        return {"expire_time": instant(value)}
    if word == "through":
        return {"expire_date": date.fromisoformat(value)}
    return {"time_in_force": word}


def _entry(text):
    """A quote's sides, and the time of any `until 15:00:05` after them."""
    sides, _, until = text.partition(" until ")
    return quote_sides(sides), until and instant(until)


class Market:
    def __init__(self, start_driver):
        self._start_driver = start_driver
        self._settings = Settings()
        self._watched = {CALL}
        self._orders, self._quotes = Counter(), Counter()

    def configure(self, **settings):
        """Before the first step. See `Settings.change`."""
        assert not (settings and self.has_started()), "the venue has already started"
        self._settings.change(**settings)

    def has_started(self):
        return "driver" in vars(self)

    @cached_property
    def driver(self):
        return self._start_driver(self._settings, self._watched)

    def watch(self, *series):
        self._watched.update(series)

    # What participants do.

    def connect(self, *owners):
        """Others connect with their first step."""
        for owner in owners:
            self.driver.connect(owner)

    def disconnect(self, owner):
        return self.driver.disconnect(owner)

    def order(self, owner, text, series=CALL, name=None, **more):
        self.watch(series)
        name = name or self._cl_ord_id(owner)
        return self.driver.order(owner, name, series, **order_terms(text), **more)

    def cancel(self, original, owner=None, name=None):
        owner = owner or original.split(".")[0]
        return self.driver.cancel(owner, name or self._cl_ord_id(owner), original)

    def replace(self, original, text, series=None, **more):
        owner = original.split(".")[0]
        name = self._cl_ord_id(owner)
        return self.driver.replace(owner, name, original, series, **order_terms(text), **more)

    def mass_cancel(self, owner, series=None, root=None, side=None):
        return self.driver.mass_cancel(owner, self._cl_ord_id(owner), series, root, side)

    def cross(self, quantity, price, owner="F1", sides=None, names=None, stock_leg=None):
        """`sides`, such as `buy 998, sell 999`, is for other than one buy and one sell."""
        sides = f"buy {quantity}, sell {quantity}" if sides is None else sides
        terms = re.findall(r"(buy|sell) (\d+)", sides)
        names = names or [self._cl_ord_id(owner) for _ in terms]
        named = [(name, side, int(size)) for name, (side, size) in zip(names, terms, strict=True)]
        return self.driver.cross(owner, "X", named, price, CALL, stock_leg)

    def quote(self, owner, text, series=CALL, risk=None):
        """`risk` has what tags 7001 to 7007 can say, by name. QuoteIDs are Q1, Q2 and so on."""
        self.watch(series)
        return self.driver.quote(owner, self._quote_id(owner), series, _entry(text), risk)

    def mass_quote(self, owner, quotes, risk=None, until=None):
        """`quotes` is by series. They make one set, which is valid `until` a time if given."""
        self.watch(*quotes)
        entries = {series: _entry(text) for series, text in quotes.items()}
        until = until and instant(until)
        return self.driver.mass_quote(owner, self._quote_id(owner), entries, risk, until)

    def cancel_quotes(self, owner, series=None, root=None):
        return self.driver.cancel_quotes(owner, self._quote_id(owner), series, root)

    def respond(self, owner, text, exposure=1, series=None):
        quote_id = self._quote_id(owner)
        return self.driver.respond(owner, quote_id, exposure, series, _entry(text))

    def risk(self, owner, percentage=100, window_ms=15_000, rolling=False, root="ABC", **more):
        """`more` is `volume`, `delta`, `vega` or `reentry`. With no limit, the monitor goes off."""
        limit = {"percentage": percentage, "window_ms": window_ms, "rolling": rolling, **more}
        return self.driver.set_risk(owner, root, limit if percentage or more else None)

    def reenter(self, owner, root="ABC"):
        return self.driver.reenter(owner, root)

    # What happens around them.

    def away(self, text, venue="AWAY", series=CALL):
        return self.away_quotes({venue: text}, series)

    def away_quotes(self, quotes, series=CALL):
        """Several venues' quotes in one message."""
        self.watch(series)
        return self.driver.set_away(series, {at: quote_sides(text) for at, text in quotes.items()})

    def underlying(self, bid, ask, root="ABC"):
        return self.driver.set_underlying(root, bid, ask)

    def phase(self, phase, root="ABC"):
        """`preopen`, `open`, `halt` or `close`."""
        return self.driver.set_phase(root, phase)

    def wait(self, ms=0, ticks=0):
        """A tick is the clock's least step: a microsecond in the engine, a millisecond outside."""
        return self.driver.advance(ms * 1000 + ticks * self.driver.TICK_US)

    def restart(self, after_ms, **changes):
        """Kills a `durable` venue, and starts it again later, with any `changes` of settings."""
        driver = self.driver
        self._settings.change(**changes)
        return driver.restart(after_ms * 1000, self._settings if changes else None)

    # What can be looked up.

    def top(self, series=CALL):
        """The home best bid and offer: `1.00 (5) x -`."""
        return _two_sided(side[:1] for side in self.driver.depth(series))

    def book(self, series=CALL):
        """Every level, best first on each side: `1.00 (10), 0.95 (5) x 1.20 (10)`."""
        return _two_sided(self.driver.depth(series))

    def nbbo(self, series=CALL):
        return _two_sided(self.driver.nbbo(series))

    def abbo(self, series=CALL):
        return _two_sided(self.driver.abbo(series))

    def away_venues(self, series=CALL):
        return {venue: _two_sided(at) for venue, at in self.driver.away_venues(series).items()}

    def status(self, series=CALL):
        return self.driver.status(series)

    def last_sale(self, series=CALL):
        """The last price and size at home, and the day's volume."""
        return self.driver.last_sale(series)

    def underlying_quote(self, root="ABC"):
        return self.driver.underlying_quote(root)

    def exposures(self):
        """Those running: `buy 50 at 1.20 until 15:00:01.000`."""
        return self.driver.exposures()

    def order_status(self, owner, name):
        """`C1.2 sell 8 ABC300118P00050000 at 1.05 gtc: cancelled, 4 filled at 1.00, 0 open`.

        Any instructions follow the time in force, in the words of `order_terms`.
        """
        return self.driver.order_status(owner, name)

    def reports(self):
        """Each order's state as the last step reported it, with any fill's liquidity."""
        return self.driver.reports()

    def records(self, kind, *columns):
        """Columns of the audit's `trades`, `qcc`, `trips` or `early-endings`."""
        return [tuple(row[column] for column in columns) for row in self.driver.records(kind)]

    # The wire form of the last step. The engine has none, so only the FIX run checks these.

    def check_fix(self, owner, *patterns):
        """It was sent exactly these messages. See `Received.matches`."""
        self.driver.check_fix(owner, patterns)

    def check_feed(self, *lines, series=CALL):
        """The feed had exactly these for the series. See `feed_lines`."""
        self.driver.check_feed(series, list(lines))

    def _cl_ord_id(self, owner):
        self._orders[owner] += 1
        return owner if self._orders[owner] == 1 else f"{owner}.{self._orders[owner]}"

    def _quote_id(self, owner):
        self._quotes[owner] += 1
        return f"Q{self._quotes[owner]}"


def _two_sided(sides):
    return " x ".join(", ".join(f"{at} ({size})" for at, size in side) or "-" for side in sides)
