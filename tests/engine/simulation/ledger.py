"""The books of account: what must add up in the events alone, whatever the rules."""

from collections import Counter

from strikeline_engine.events import OrderRejected, Report, Trade, TradeAmended
from strikeline_engine.terms import Execution, OrderStatus, TradeKind
from tests.engine.simulation.picture import require


class _Step:
    """The contracts of one command, by match id; and by order, series, side and price for legs."""

    def __init__(self):
        self.sides = Counter(), Counter()  # sold and bought
        self.printed, self.legs = Counter(), Counter()


class Ledger:
    def __init__(self):
        self.time = 0
        self.exec_id = 0
        self.match_id = 0
        self.filled = Counter()  # by order id
        self.notional = Counter()
        self.fills = {}  # by ExecID: the size and the price, as they now stand
        self.finished = set()
        self.complex = set()

    def record(self, events):
        opening_prices, step = {}, _Step()
        for event in events:
            require(event.time_us >= self.time, "time ran backwards")
            self.time = event.time_us
            if isinstance(event, Report | OrderRejected):
                require(event.exec_id > self.exec_id, "an ExecID was used again")
                self.exec_id = event.exec_id
            if isinstance(event, Trade):
                require(event.match_id > self.match_id, "a match id was used again")
                require(event.quantity > 0, "a trade of nothing")
                self.match_id = event.match_id
                self._print(event, event.quantity, event.price, step)
                if event.kind is TradeKind.OPENING:
                    price = opening_prices.setdefault(event.series, event.price)
                    require(price == event.price, "an opening printed at two prices")
            elif isinstance(event, TradeAmended):
                self._print(event, event.old_quantity, event.old_price, step)
            elif isinstance(event, Report):
                if event.complex_fill:
                    step.legs.update(_legs_of(event))
                if trade := event.trade:
                    size = (
                        self.fills[event.fill_exec_id][0] if event.fill_exec_id else trade.quantity
                    )
                    step.sides[event.order.buy][trade.match_id] += size
                self._report(event)
        sold, bought = step.sides
        require(bought == sold == step.printed, "contracts bought, sold and printed differ")
        in_ratio = not any(step.legs.values())
        require(in_ratio, "the legs that printed are not the units times the ratios")

    def _print(self, trade, quantity, price, step):
        """A trade, or what a bust or a correction takes back."""
        step.printed[trade.match_id] = quantity
        for buy, number in ((True, trade.buy_order_id), (False, trade.sell_order_id)):
            if not number or number in self.complex:  # no report of its own is to come
                step.sides[buy][trade.match_id] += quantity
            if number in self.complex:
                step.legs[number, trade.series, buy, price] -= quantity

    def _count(self, number, exec_id, quantity, price):
        before, price_before = self.fills.get(exec_id, (0, 0))
        self.fills[exec_id] = quantity, price
        self.filled[number] += quantity - before
        self.notional[number] += quantity * price - before * price_before

    def _report(self, report):
        number, trade = report.order_id, report.trade
        is_open = number not in self.finished
        only_restates = report.fill_exec_id and not report.leaves
        require(is_open or only_restates, f"order {number} was reported on after its end")
        if report.complex is not None:
            self.complex.add(number)
        if report.execution is Execution.BUSTED:
            self._count(number, report.fill_exec_id, 0, 0)
        elif report.execution is Execution.CORRECTED:
            self._count(number, report.fill_exec_id, trade.quantity, trade.price)
        elif fill := report.complex_fill:
            self._count(number, report.exec_id, fill.quantity, fill.price)
        elif report.execution is Execution.FILL:
            self._count(number, report.exec_id, trade.quantity, trade.price)
            saving = (report.price - trade.price) * (1 if report.order.buy else -1)
            require(not report.price or saving >= 0, f"order {number} filled beyond its limit")
            side = trade.buy_order_id if report.order.buy else trade.sell_order_id
            require(side == number, f"order {number} is not the one that its trade names")
        require(self.filled[number] <= report.quantity, f"order {number} filled beyond its size")
        totals = (self.filled[number], self.notional[number])
        require((report.filled, report.notional) == totals, f"order {number} is not its fills' sum")
        if report.status in (OrderStatus.CANCELLED, OrderStatus.EXPIRED):
            require(report.leaves == 0, f"order {number} ended with size open")
        else:
            left = report.quantity - report.filled
            require(report.leaves == left, f"order {number} has the wrong open size")
            require((report.status is OrderStatus.FILLED) == (left == 0), "a wrong status")
        if not report.leaves:
            self.finished.add(number)


def _legs_of(report):
    """The contracts that a complex order's fill must print, by series, side and price."""
    fill, legs = report.complex_fill, report.complex.legs
    priced = list(zip(legs, fill.leg_prices, strict=True))
    net = sum(leg.ratio * (price if leg.buy else -price) for leg, price in priced)
    require(net == fill.price, "the legs' prices do not add up to the net price")
    return {
        (report.order_id, leg.series, leg.buy == report.order.buy, price): fill.quantity * leg.ratio
        for leg, price in priced
    }
