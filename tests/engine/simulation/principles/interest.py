"""The live interest in one series, as far as commands and events tell it."""

from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta
from enum import Enum
from math import inf
from zoneinfo import ZoneInfo

from strikeline_engine.events import Trade
from strikeline_engine.prices import format_price, step_for
from strikeline_engine.terms import Interest, SeriesStatus, TimeInForce

NEW_YORK = ZoneInfo("America/New_York")


def midnight_ending(day):
    return int(datetime.combine(day + timedelta(days=1), time(), NEW_YORK).timestamp()) * 1_000_000


def better(buy, price, other):
    """Whether `price` is the keener of two bids, or of two offers."""
    return price > other if buy else price < other


class Place(Enum):
    RESTING = "resting"
    EXPOSED = "exposed"  # also while the ending of its exposure is played out
    ARRIVING = "arriving"
    # No event says when a mass quote's entry takes hold, or which quotes an opening held out.
    UNSURE = "quoted"
    HIDDEN = "responding"
    WAITING = "waiting"  # a stop, until it is elected


RESTING, EXPOSED, ARRIVING, UNSURE, HIDDEN, WAITING = Place


@dataclass(slots=True, eq=False)
class Live:
    owner: str
    kind: Interest
    buy: bool
    price: int  # 0 at market
    leaves: int
    place: Place
    customer: bool = False
    since: int = 0
    quoted: int = 0
    iso: bool = False
    time_in_force: TimeInForce = TimeInForce.DAY
    exposure: "Exposure | None" = None
    cancelled_by: str = ""
    account: bytes = b""
    expires_us: float = inf
    expire_date: date | None = None
    minimum: int = 0  # an FOK's is its whole size
    traded: int = 0  # since it last arrived
    post_only: bool = False
    display: int = 0
    hidden: int = 0
    gave_hidden: bool = False  # since its display was last filled
    refilled: bool = False
    stop_price: int = 0
    # The turns of its book at which a stop first may have been due, and first surely was.
    maybe_due: int = 0
    surely_due: int = 0

    def reaches(self, price):
        return price > 0 and not (self.price and better(self.buy, price, self.price))

    def shown(self):
        return self.leaves - self.hidden

    def fill_display(self):
        self.hidden = max(self.leaves - self.display, 0) if self.display and self.price else 0
        self.gave_hidden = False

    def is_elected_by(self, price):
        return price > 0 and not better(self.buy, self.stop_price, price)

    def __str__(self):
        who = f"customer {self.owner}" if self.customer else self.owner
        price = format_price(self.price) if self.price else "market"
        side = "buy" if self.buy else "sell"
        terms = f" showing {self.shown()}" if self.hidden else ""
        terms += f" on a stop of {format_price(self.stop_price)}" if self.place is WAITING else ""
        return f"{who}'s {self.place.value} {side} of {self.leaves} at {price}{terms}"


@dataclass(slots=True, eq=False)
class Exposure:
    number: int
    order: Live
    announced: int
    running: bool = True
    ended_by_arrival: bool = False
    responses: dict = field(default_factory=dict)


@dataclass(slots=True)
class Print:
    """A trade and its parties at home, as they stood just before it."""

    trade: Trade
    parties: list
    remover: Live | None

    def against(self, party):
        first = self.parties[0]
        return first if first is not party else self.parties[1] if self.parties[1:] else None

    def __str__(self):
        trade = self.trade
        return f"the {trade.kind} trade of {trade.quantity} at {format_price(trade.price)}"


class SeenBook:
    def __init__(self, series, status):
        self.series = series
        self.status = status
        self.expires_us = midnight_ending(series.expiration)
        self.last_close = date.min
        self.told_to_open = False
        self.sides = ({}, {})  # offers and bids: orders by id, quote sides by owner
        self.stops = {}  # those that wait, by id
        self.turn = 1  # counts the elections
        self.used_up = ([], [])  # on each side, the displays that are yet to be refilled
        self.taker = [None, None]  # and who was last trading with that side, at what price
        self.has_had_reserve = False
        self.soonest_expiry_us = inf
        self.exposures = {}
        self.entries_to_come = []
        self.away = {}  # by venue: [(offer, size), (bid, size)]
        self.abbo = [0, 0]
        self.away_crossed = False
        self.imbalance = None
        self.imbalance_since_us = 0
        self.opening_prints = []

    def is_open(self):
        return self.status is SeriesStatus.OPEN

    def everything(self):
        places = [*self.sides, self.stops, *(each.responses for each in self.exposures.values())]
        return [live for place in places for live in place.values()]

    def find(self, buy, key):
        return self.sides[buy].get(key) or self.stops.get(key)

    def expire_by(self, live, time_us):
        """0 is no time."""
        if time_us:
            live.expires_us = min(live.expires_us, time_us)
            self.soonest_expiry_us = min(self.soonest_expiry_us, time_us)

    def note_sale(self, price):
        for stop in self.stops.values():
            if stop.is_elected_by(price):
                stop.maybe_due = stop.maybe_due or self.turn
                stop.surely_due = stop.surely_due or self.turn

    def note_best_prices(self):
        """For the moments at which stops are looked at: no order is then half-way through."""
        for stop in self.stops.values():
            buy = stop.buy
            for live in self.sides[buy].values():
                if stop.is_elected_by(live.price) and not (live.exposure and live.exposure.running):
                    stop.maybe_due = stop.maybe_due or self.turn
                    if live.place is RESTING:
                        stop.surely_due = stop.surely_due or self.turn
            if any(stop.is_elected_by(e.bid if buy else e.ask) for e in self.entries_to_come):
                stop.maybe_due = stop.maybe_due or self.turn

    def set_away(self, quote):
        self.away[quote.venue] = [(quote.ask, quote.ask_size), (quote.bid, quote.bid_size)]

    def copy_away(self, quotes):
        self.away = {}
        for quote in quotes:
            self.set_away(quote)
        self.refresh_abbo()

    def take_away(self, venue, buy, quantity):
        if venue in self.away:
            price, size = self.away[venue][buy]
            self.away[venue][buy] = price, max(size - quantity, 0)
            self.refresh_abbo()

    def refresh_abbo(self):
        best_ask = best_bid = 0
        for (ask, ask_size), (bid, bid_size) in self.away.values():
            if ask_size and (not best_ask or ask < best_ask):
                best_ask = ask
            if bid_size and bid > best_bid:
                best_bid = bid
        self.abbo = [best_ask, best_bid]
        self.away_crossed = 0 < best_ask < best_bid

    def protected(self, buy):
        """The away best bid or offer, or 0: a crossed ABBO protects nothing."""
        return 0 if self.away_crossed else self.abbo[buy]

    def standing(self, live, contra=None, to_come=True):
        """The price at which it stands. Hidden interest stands at its limit, but never beyond
        the far side of the NBBO, which `contra` is no part of unless it rests.

        Whatever may be on the far side counts, so that doubt never makes a breach.
        """
        if live.place is not EXPOSED and live.place is not HIDDEN:
            return live.price
        buy = live.buy
        away = self.protected(not buy)
        prices, has_far_side = [live.price, away], bool(away)
        for other in self.sides[not buy].values():
            if other.place is RESTING:
                has_far_side = True
            elif other is contra or (other.place is EXPOSED and other.exposure.running):
                continue
            prices.append(other.price)
        prices += [entry.ask if buy else entry.bid for entry in self.entries_to_come if to_come]
        if not live.price and not has_far_side:
            prices.append(live.exposure.announced)
        return (min if buy else max)(price for price in prices if price > 0)

    def valid_width_makers(self):
        """By the class's table alone: a wide underlying only ever adds to them."""
        offers, bids = self.sides
        table = self.series.option_class.valid_width
        makers = []
        for owner, offer in offers.items():
            if offer.kind is Interest.QUOTE:
                bid = bids[owner].price if owner in bids else 0
                if offer.price - bid <= step_for(table, bid):
                    makers.append(owner)
        return makers
