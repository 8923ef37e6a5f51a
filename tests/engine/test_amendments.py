"""Random trading with busts, corrections and resets, against totals that are kept afresh."""

from collections import Counter, defaultdict
from fractions import Fraction
from random import Random

import pytest

from strikeline_engine import commands
from strikeline_engine.engine import Engine
from strikeline_engine.events import Report, Trade, TradeAmended
from strikeline_engine.market import Market
from strikeline_engine.terms import Execution, Interest, TradeKind
from tests.engine.simulation.generator import Generator
from tests.engine.simulation.twin import Twin
from tests.engine.simulation.venues import random_rulebook


class Blotter:
    def __init__(self):
        self.trades = {}  # by match id: the series, the parties, the price and the quantity
        self.today = []
        self.fills = defaultdict(dict)  # the match ids of each order, by ExecID
        self.amended = 0

    def record(self, events):
        for event in events:
            if type(event) is Trade:
                parties = [(event.buyer, 1)] * bool(event.buy_order_id)
                parties += [(event.seller, -1)] * bool(event.sell_order_id)
                self.trades[event.match_id] = [event.series, parties, event.price, event.quantity]
                self.today += [event.match_id] * (event.kind is not TradeKind.ROUTED)
            elif type(event) is TradeAmended:
                self.trades[event.match_id][2:] = event.price, event.quantity
                self.amended += 1
            elif type(event) is Report and event.trade is not None:
                self._check_report(event)

    def _check_report(self, report):
        fills = self.fills[report.order_id]
        if report.execution is Execution.FILL:
            fills[report.exec_id] = report.trade.match_id
        else:
            assert fills[report.fill_exec_id] == report.trade.match_id
        standing = [self.trades[each][2:] for each in fills.values()]
        assert report.filled == sum(quantity for _, quantity in standing)
        assert report.notional == sum(price * quantity for price, quantity in standing)
        if report.leaves and report.order.kind is Interest.ORDER:
            assert report.filled + report.leaves == report.quantity

    def check(self, market):
        held, cash = Counter(), Counter()
        for series, parties, price, quantity in self.trades.values():
            for owner, sign in parties:
                held[owner, series.index] += sign * quantity
                cash[owner, series.index] -= sign * quantity * price
        for owner, account in market.accounts.items():
            for index, position in account.positions.items():
                assert position.quantity == held.pop((owner, index))
                assert position.realised + position.unrealised(0) == cash[owner, index]
        assert not held
        for book in market.books:
            sales = [self.trades[each] for each in self.today]
            sales = [each[2:] for each in sales if each[0] is book.series and each[3]]
            prices = [price for price, _ in sales] or [0]
            found = book.open_price, book.high_price, book.low_price, book.last_price, book.volume
            assert found == (
                prices[0],
                max(prices),
                min(prices),
                prices[-1],
                sum(q for _, q in sales),
            )


def amendment(generator, blotter):
    if not blotter.trades or generator.chance(0.02):
        return commands.Reset(generator.time)
    match_id = generator.pick(list(blotter.trades)[-12:])
    series, _, _, quantity = blotter.trades[match_id]
    if generator.chance(0.4):
        return commands.BustTrade(match_id)
    lower = int(quantity * Fraction(generator.pick([1, 2, 3]), 3))
    return commands.CorrectTrade(match_id, generator.pick([None, generator.price(series)]), lower)


@pytest.mark.parametrize("seed", range(8))
def test_every_total_is_what_the_standing_trades_add_up_to(seed):
    rng = Random(seed)
    rulebook = random_rulebook(rng)
    engine, blotter = Engine(Market(rulebook)), Blotter()
    generator, twin = Generator(rng, engine.market), Twin(rulebook, Random(seed), Counter())
    for step in range(500):
        if blotter.trades and step % 12 == 0:
            generator.queued.append(amendment(generator, blotter))
        command, time = generator.next()
        events = engine.apply(command, time)
        twin.follow(command, time, events, engine.market)
        blotter.record(events)
        if type(command) in (commands.NewDay, commands.Reset):
            blotter.today = []
        if type(command) is commands.Reset:
            blotter.trades = {}
        blotter.check(engine.market)
    assert blotter.amended
