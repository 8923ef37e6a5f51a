"""Runs the rules' examples on an engine in this process."""

import tempfile
from datetime import UTC, datetime, timedelta
from fractions import Fraction
from functools import cache
from pathlib import Path
from zoneinfo import ZoneInfo

from strikeline_config.resolved import load
from strikeline_engine import commands
from strikeline_engine import events as ev
from strikeline_engine.engine import Engine
from strikeline_engine.instructions import Instructions, Labels
from strikeline_engine.market import Market
from strikeline_engine.prices import format_price, parse_price
from strikeline_engine.reference.risk_limit import RiskChange
from strikeline_engine.terms import Capacity, Phase, TimeInForce
from tests.engine.stored import through_a_snapshot
from tests.rules import engine_lines

NEW_YORK = ZoneInfo("America/New_York")


@cache
def _load(text, served):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "settings.toml")
        path.write_text(text)
        return load(path, list(served) or None)


def _terms(side, price, time_in_force=None, capacity=None, account=None, **same):
    if stop_price := same.pop("stop_price", None):
        same["stop_price"] = parse_price(stop_price)
    if "expire_time" in same:
        same["expire_time_us"] = _microseconds(same.pop("expire_time"))
    instructions = {name: same.pop(name) for name in Instructions.__struct_fields__ if name in same}
    terms = {"buy": side == "buy", "price": price and parse_price(price), **same}
    if instructions:
        terms["instructions"] = Instructions(**instructions)
    if time_in_force:
        terms["time_in_force"] = TimeInForce(time_in_force)
    if capacity:
        terms["capacity"] = Capacity(capacity)
    if account:
        terms["labels"] = Labels(account=account.encode())
    return terms


def _sides(bid, bid_size, ask, ask_size):
    bid, ask = parse_price(bid or "0"), parse_price(ask or "0")
    return {"bid": bid, "bid_size": bid_size, "ask": ask, "ask_size": ask_size}


def _risk_change(percentage=None, **same):
    return RiskChange(percentage=percentage and Fraction(percentage), **same)


def _best(*sides):
    return [[(format_price(price), size)] if size else [] for price, size in sides]


def _bells(schedule, start):
    """The times and phases of a schedule, from the day before `start`."""
    zone = ZoneInfo(schedule.time_zone)
    day = start.astimezone(zone).date() - timedelta(days=1)
    while True:
        if f"{day:%a}".lower() in schedule.days and day not in schedule.holidays:
            for phase in ("preopen", "open", "close"):
                yield _microseconds(datetime.combine(day, getattr(schedule, phase), zone)), phase
        day += timedelta(days=1)


def _microseconds(instant):
    return round(instant.timestamp() * 1000) * 1000


class EngineDriver:
    """`events` has the last step's events whole."""

    TICK_US = 1

    def __init__(self, rulebook, watched, time_us):
        self.engine, self.time_us = Engine(Market(rulebook)), time_us
        self.events, self._history = [], []
        self._watched = watched
        self._bells, self._next_bell, self._zone = None, None, NEW_YORK

    @classmethod
    def start(cls, settings, watched):
        loaded = _load(settings.toml(), tuple(settings.served or ()))
        start, schedule = loaded.settings.venue.clock_start, loaded.settings.schedule
        driver = cls(loaded.rulebook, watched, _microseconds(start))
        if schedule is not None:
            driver._follow(schedule, start)
        return driver

    def send(self, *several):
        events = [event for each in several for event in self.engine.apply(each, self.time_us)]
        self.events = events
        self._history += events
        return engine_lines.describe(events, self._watched)

    def series(self, symbol):
        return symbol and self.engine.market.listing.find(symbol)

    def book(self, symbol):
        return self.engine.market.books[self.series(symbol).index]

    def connect(self, owner):
        """The engine hears only of disconnections."""

    def disconnect(self, owner):
        return self.send(commands.Disconnect(owner=owner))

    def origin(self, owner):
        return f"the desk of {owner}"

    def order(self, owner, name, series, stop=False, **terms):
        named = {"owner": owner, "cl_ord_id": name.encode(), "series": self.series(series)}
        return self.send(commands.NewOrder(**named, **_terms(**terms)))

    def cancel(self, owner, name, original):
        ids = {"cl_ord_id": name.encode(), "orig_cl_ord_id": original.encode()}
        return self.send(commands.CancelOrder(owner=owner, **ids))

    def replace(self, owner, name, original, series, stop=False, **terms):
        ids = {"cl_ord_id": name.encode(), "orig_cl_ord_id": original.encode()}
        afresh = self.engine.market.account(owner).participant.strict
        terms = _terms(**terms, series=self.series(series), stop=stop, afresh=afresh)
        return self.send(commands.ReplaceOrder(owner=owner, **ids, **terms))

    def mass_cancel(self, owner, name, series, root, side):
        scope = {"series": self.series(series), "root": root or "", "buy": side and side == "buy"}
        return self.send(commands.MassCancel(owner=owner, cl_ord_id=name.encode(), **scope))

    def cross(self, owner, cross_id, sides, price, series, stock_leg):
        leg = stock_leg and dict(zip(("symbol", "price", "quantity"), stock_leg, strict=True))
        cross = commands.Cross(
            owner=owner,
            cross_id=cross_id.encode(),
            series=self.series(series),
            price=parse_price(price),
            sides=[
                commands.CrossSide(cl_ord_id=name.encode(), buy=side == "buy", quantity=quantity)
                for name, side, quantity in sides
            ],
            origin=self.origin(owner),
            stock_leg=leg and commands.StockLeg(**leg),
        )
        return self.send(cross)

    def quote(self, owner, quote_id, series, entry, risk):
        return self.mass_quote(owner, quote_id, {series: entry}, risk, until=None, mass=False)

    def mass_quote(self, owner, quote_id, quotes, risk, until, mass=True):
        risk = dict(risk or {})
        reenter = risk.pop("reenter", False)
        command = commands.Quotes(
            owner=owner,
            quote_id=quote_id.encode(),
            entries=[self._entry(series, *entry, until) for series, entry in quotes.items()],
            mass=mass,
            risk=_risk_change(**risk) if risk else None,
            reenter=reenter,
        )
        return self.send(command)

    def cancel_quotes(self, owner, quote_id, series, root):
        command = commands.CancelQuotes(
            owner=owner,
            quote_id=quote_id.encode(),
            series=[self.series(series)] if series else [],
            roots=[root] if root else [],
            everything=not (series or root),
        )
        return self.send(command)

    def respond(self, owner, quote_id, exposure, series, entry):
        ids = {"quote_id": quote_id.encode(), "exposure_id": exposure}
        return self.send(commands.Respond(owner=owner, **ids, entry=self._entry(series, *entry)))

    def set_away(self, series, quotes):
        quotes = [commands.AwayQuote(venue=at, **_sides(*sides)) for at, sides in quotes.items()]
        return self.send(commands.SetAway(series=self.series(series), quotes=quotes))

    def set_risk(self, owner, root, limit):
        change = limit and _risk_change(**limit)
        return self.send(commands.SetRisk(owner=owner, root=root, change=change))

    def reenter(self, owner, root):
        return self.send(commands.Reenter(owner=owner, root=root))

    def set_underlying(self, root, bid, ask):
        command = commands.SetUnderlying(root=root, bid=parse_price(bid), ask=parse_price(ask))
        return self.send(command)

    def set_phase(self, root, phase):
        return self.send(commands.SetPhase(root, Phase(phase), self._today()))

    def advance(self, duration_us):
        lines, target = [], self.time_us + duration_us
        while self._next_bell and self._next_bell[0] <= target:
            self.time_us, phase = self._next_bell
            self._next_bell = next(self._bells)
            lines += self._start_day() if phase == "preopen" else self._ring(phase)
        self.time_us = target
        return lines + self.send(commands.Tick())

    def restore(self, rulebook=None):
        """Goes on with an engine rebuilt from a stored snapshot."""
        self.engine = Engine(through_a_snapshot(self.engine.market, rulebook))

    def restart(self, after_us, settings):
        self.restore(settings and _load(settings.toml(), tuple(settings.served or ())).rulebook)
        self.time_us += after_us
        return self.send(commands.Restart())

    def depth(self, series):
        return [
            [(format_price(level.price), level.size) for level in reversed(ladder.levels)]
            for ladder in self._ladders(series)
        ]

    def nbbo(self, series):
        return _best(*[(at.national_price(), at.national_size()) for at in self._ladders(series)])

    def abbo(self, series):
        return _best(*[(at.away_price, at.away_size) for at in self._ladders(series)])

    def away_venues(self, series):
        quotes = self.book(series).away.items()
        return {name: _best((at.bid, at.bid_size), (at.ask, at.ask_size)) for name, at in quotes}

    def status(self, series):
        return self.book(series).status

    def last_sale(self, series):
        book = self.book(series)
        return engine_lines.price_or_none(book.last_price), book.last_size, book.volume

    def underlying_quote(self, root):
        quote = self.engine.market.underlyings.get(root)
        return quote and " x ".join(map(format_price, quote))

    def exposures(self):
        return list(map(engine_lines.running_exposure, self.engine.market.exposures.values()))

    def order_status(self, owner, name):
        order = self.engine.find_order(owner, name.encode())
        return order and engine_lines.order_status(order)

    def reports(self):
        told = (each for each in self.events if isinstance(each, ev.Report | ev.CancelRejected))
        return list(map(engine_lines.report, told))

    def records(self, kind):
        return [row for event in self._history if (row := engine_lines.record(kind, event))]

    def check_fix(self, owner, patterns):
        """The engine has no wire form."""

    def check_feed(self, series, expected):
        """The engine has no wire form."""

    def _entry(self, series, sides, *times):
        """The engine is given only the earlier of an entry's time and its set's."""
        until_us = min((_microseconds(each) for each in times if each), default=0)
        return commands.QuoteEntry(self.series(series), **_sides(*sides), valid_until_us=until_us)

    def _ladders(self, series):
        return self.book(series).bids, self.book(series).asks

    def _today(self):
        return datetime.fromtimestamp(self.time_us // 1_000_000, UTC).astimezone(self._zone).date()

    def _follow(self, schedule, start):
        """The schedule belongs to the server, so here the driver rings its bells."""
        self._bells, self._zone = _bells(schedule, start), ZoneInfo(schedule.time_zone)
        current = "close"
        while (bell := next(self._bells))[0] <= self.time_us:
            current = bell[1]
        self._next_bell = bell
        self._ring(current)

    def _start_day(self):
        states = self.engine.market.class_states
        halted = [root for root, state in states.items() if state.phase is Phase.HALT]
        lines = self._ring("close", days_ago=1) + self.send(commands.NewDay())
        return lines + self._ring("preopen") + self._ring("halt", roots=halted)

    def _ring(self, phase, days_ago=0, roots=None):
        day = self._today() - timedelta(days_ago)
        roots = self.engine.market.listing.classes if roots is None else roots
        bells = [commands.SetPhase(root, Phase(phase), day, scheduled=True) for root in roots]
        return self.send(*bells)
