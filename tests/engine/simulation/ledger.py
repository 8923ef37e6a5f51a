"""The books of account: what must add up in the events alone, whatever the rules."""

from collections import Counter

from strikeline_engine.events import OrderRejected, Report, Trade
from strikeline_engine.terms import Execution, OrderStatus, TradeKind
from tests.engine.simulation.picture import require


class Ledger:
    def __init__(self):
        self.time = 0
        self.exec_id = 0
        self.match_id = 0
        self.filled = Counter()  # by order id
        self.notional = Counter()
        self.finished = set()
        self.complex = set()

    def record(self, events):
        bought, sold, printed = Counter(), Counter(), Counter()  # by match id
        opening_prices, legs = {}, Counter()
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
                printed[event.match_id] = event.quantity
                if event.kind is TradeKind.ROUTED:
                    (sold if event.buy_order_id else bought)[event.match_id] += event.quantity
                if event.kind is TradeKind.COMPLEX:
                    for side, buy, number in (
                        (bought, True, event.buy_order_id),
                        (sold, False, event.sell_order_id),
                    ):
                        if number in self.complex:
                            side[event.match_id] += event.quantity
                            legs[number, event.series, buy, event.price] -= event.quantity
                if event.kind is TradeKind.OPENING:
                    price = opening_prices.setdefault(event.series, event.price)
                    require(price == event.price, "an opening printed at two prices")
            elif isinstance(event, Report):
                self._report(event)
                if event.complex_fill:
                    legs.update(_legs_of(event))
                if event.trade:
                    side = bought if event.order.buy else sold
                    side[event.trade.match_id] += event.trade.quantity
        require(bought == sold == printed, "contracts bought, sold and printed differ")
        require(not any(legs.values()), "the legs that printed are not the units times the ratios")

    def _report(self, report):
        number, trade = report.order_id, report.trade
        require(number not in self.finished, f"order {number} was reported on after its end")
        if report.complex is not None:
            self.complex.add(number)
        if fill := report.complex_fill:
            self.filled[number] += fill.quantity
            self.notional[number] += fill.quantity * fill.price
        elif report.execution is Execution.FILL:
            self.filled[number] += trade.quantity
            self.notional[number] += trade.quantity * trade.price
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
