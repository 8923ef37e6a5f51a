"""Events made by hand, with no engine, to show the observer what no engine should ever do."""

from fractions import Fraction
from itertools import count

from strikeline_engine import commands, events
from strikeline_engine.book.order import Order
from strikeline_engine.instructions import Instructions
from strikeline_engine.market import Market
from strikeline_engine.prices import parse_price
from strikeline_engine.reasons import Code, Reason
from strikeline_engine.terms import (
    Acknowledge,
    Capacity,
    Ending,
    Execution,
    Interest,
    Liquidity,
    SeriesStatus,
    TimeInForce,
    TradeKind,
)
from tests.engine.harness import START, rulebook
from tests.engine.simulation.principles.observer import Observer

BUY, SELL = True, False


def breaks(principle):
    """Marks a case: a function of a Script, and of whether to play it with the one thing wrong."""

    def mark(case):
        case.principle = principle.__name__
        return case

    return mark


def exposed_buy(s, **terms):
    s.away("1.00", "1.20")
    return s.expose("C1", 10, "1.30", "1.20", **terms)


class Script:
    """All in one series. Events gather until `send`, which gives them a command."""

    def __init__(self):
        self.rulebook = rulebook()
        self.market = Market(self.rulebook)  # only for its accounts, and its books to show
        self.book = self.market.books[0]
        self.series = self.book.series
        self.time = START
        self.breached = set()
        self._observer = Observer(self.rulebook, stocktake_every=50)
        self._events = []
        self._ids = count(1)

    def send(self, command=None):
        happened, self._events = self._events, []
        self.book.changed = True
        command = command or commands.Tick()
        breaches = self._observer.watch(command, self.time, happened, self.market.books)
        self.breached |= {breach.principle for breach in breaches}

    def say(self, kind, /, **fields):
        self._events.append(kind(time_us=self.time, **fields))

    def interest(self, kind, owner, buy, size, price):
        capacity = Capacity.CUSTOMER if owner.startswith("C") else Capacity.FIRM
        order = Order(kind, self.market.account(owner), self.book, buy, capacity)
        order.order_id, order.price = next(self._ids), parse_price(price)
        order.quantity = order.leaves = size
        return order

    def arrive(self, owner, buy, size, price, time_in_force=TimeInForce.DAY, **told):
        order = self.interest(Interest.ORDER, owner, buy, size, price)
        order.time_in_force, order.instructions = time_in_force, Instructions(**told)
        self.report(Execution.NEW, order)
        return order

    def rest(self, owner, buy, size, price, **terms):
        order = self.arrive(owner, buy, size, price, **terms)
        self.send()
        return order

    def stop(self, owner, buy, stop_price):
        """Its limit is far from the market."""
        return self.rest(owner, buy, 5, "0.05" if buy else "9", stop_price=parse_price(stop_price))

    def elect(self, order):
        self.report(Execution.ELECTED, order)

    def cancel(self, order, code=None):
        order.leaves = 0
        self.report(Execution.CANCELLED, order).reason = code and Reason(code, "")

    def expire(self, order):
        order.leaves = 0
        self.report(Execution.EXPIRED, order)

    def quote(self, owner, bid, bid_size, ask, ask_size, **terms):
        entry = commands.QuoteEntry(
            self.series, parse_price(bid), bid_size, parse_price(ask), ask_size, **terms
        )
        answer = {"owner": owner, "quote_id": b"", "acknowledge": Acknowledge.ALL, "single": entry}
        self.say(events.QuotesAnswered, **answer)
        self.send(commands.Quotes(owner, b"", [entry]))
        return (
            self.interest(Interest.QUOTE, owner, BUY, bid_size, bid),
            self.interest(Interest.QUOTE, owner, SELL, ask_size, ask),
        )

    def away(self, bid, ask, venue="AWAY1"):
        quote = commands.AwayQuote(venue, parse_price(bid), 100, parse_price(ask), 100)
        self.send(commands.SetAway(self.series, [quote]))

    def expose(self, owner, size, limit, price, announced=0, **told):
        """A buy. Its exposure takes the order's id for its own."""
        order = self.arrive(owner, BUY, size, limit, **told)
        terms = {
            "buy": BUY,
            "quantity": announced or size,
            "price": parse_price(price),
            "home_price": 0,
        }
        self.say(events.ExposureStarted, **self._exposure(order), **terms, deadline_us=0)
        self.send()
        return order

    def end_exposure(self, order):
        terms = {"ending": Ending.TIMER, "elapsed_us": 0, "price": 0, "responses": 0}
        self.say(events.ExposureEnded, **self._exposure(order), **terms)

    def respond(self, owner, exposed, size, price, **terms):
        entry = commands.QuoteEntry(None, 0, 0, parse_price(price), size, **terms)
        request = commands.Respond(owner, b"", exposed.order_id, entry)
        self.say(events.ResponseAnswered, request=request, series=self.series, reason=None)
        self.send(request)
        return self.interest(Interest.RESPONSE, owner, SELL, size, price)

    def status(self, status, imbalance=None):
        self.say(events.StatusChanged, series=self.series, status=status, imbalance=imbalance)

    def imbalance(self, low="0.90", high="1.30", unfilled=5):
        ends = {"low": parse_price(low), "high": parse_price(high)}
        volumes = {"buy_volume": unfilled, "sell_volume": 0, "unfilled": unfilled}
        announced = events.Imbalance(buy=BUY, price=ends["high"], round=1, **ends, **volumes)
        self.status(SeriesStatus.IMBALANCE, announced)
        self.send()

    def trade(self, remover, adder, size, price, kind=TradeKind.REGULAR):
        trade = self._print(kind, size, price)
        self._fill(remover, trade, Liquidity.REMOVED)
        self._fill(adder, trade, Liquidity.ADDED)

    def route(self, buyer, size, price, venue="AWAY1"):
        trade = self._print(TradeKind.ROUTED, size, price)
        trade.seller = venue
        self._fill(buyer, trade, Liquidity.ROUTED)

    def hit(self, resting, size, price, owner="F1", iso=False):
        self.trade(self.arrive(owner, not resting.buy, size, price, iso=iso), resting, size, price)

    def trip(self, owner, limit):
        counts = dict.fromkeys(["percentage", "calls", "puts"], Fraction(100))
        reason = Reason(Code.RISK_MONITOR, "")
        terms = {"owner": owner, "root": "ABC", "limit": limit, "quotes_removed": 1}
        self.say(events.RiskTripped, **terms, **counts, reason=reason)

    def _exposure(self, order):
        ids = {"exposure_id": order.order_id, "order_id": order.order_id}
        return {**ids, "series": self.series, "owner": order.account.comp_id}

    def _print(self, kind, size, price):
        terms = {"price": parse_price(price), "quantity": size, "kind": kind}
        self.say(events.Trade, match_id=next(self._ids), series=self.series, **terms)
        return self._events[-1]

    def _fill(self, order, trade, liquidity):
        if order.buy:
            trade.buyer, trade.buy_order_id = order.account.comp_id, order.order_id
        else:
            trade.seller, trade.sell_order_id = order.account.comp_id, order.order_id
        order.leaves -= trade.quantity
        report = self.report(Execution.FILL, order)
        report.trade, report.liquidity = trade, liquidity

    def report(self, execution, order):
        self._events.append(events.Report(self.time, next(self._ids), execution, order))
        return self._events[-1]
