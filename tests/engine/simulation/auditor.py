"""Holds the engine to the rules, one command at a time.

The auditor works out from its own picture what each command must bring about. The trades must be
those, in that order; every other event must be there, in any order; and the engine's books must
then be the picture's, order by order.
"""

from collections import Counter

from strikeline_engine.events import Report
from strikeline_engine.terms import Execution, SeriesStatus
from tests.engine.simulation.expectations import predict
from tests.engine.simulation.facts import facts_of
from tests.engine.simulation.ledger import Ledger
from tests.engine.simulation.monitor import net_bought
from tests.engine.simulation.picture import Picture, require


class Auditor:
    def __init__(self, rulebook):
        self.picture = Picture(rulebook)
        self.ledger = Ledger()
        self.feed = {}  # sizes by series, side and price, from the engine's change marks alone

    def audit(self, command, time, events, market):
        self.ledger.record(events)
        _compare(predict(self.picture, command, time), facts_of(events))
        self._learn_order_ids(events)
        self._check_counts(market)
        self._follow_changes(market)
        displayed = Counter()
        for seen, book in zip(self.picture.books, market.books, strict=True):
            _check_book(seen, book)
            _check_stops(seen, book)
            _check_sales(seen, book)
            for each in seen.resting:
                if each.limit:
                    displayed[seen.series, each.buy, each.limit] += each.shown
        require(self.feed == displayed, "a level changed and was not marked for the feed")

    def _learn_order_ids(self, events):
        for event in events:
            if type(event) is Report and event.execution is Execution.NEW:
                owner = event.order.account.comp_id
                order = self.picture.orders[owner][event.cl_ord_id]
                self.picture.numbered[owner, event.order_id] = order

    def _check_counts(self, market):
        """A wrong count seldom lasts long enough to show as a wrong trip."""
        for (owner, root), fills in self.picture.quote_fills.items():
            if fills:
                monitor = market.accounts[owner].makers[root].monitor
                same = (monitor.counts.calls, monitor.counts.puts) == net_bought(fills)
                require(same, f"{owner} has the wrong risk count in {root}")

    def _follow_changes(self, market):
        for book in market.changed:
            for level in book.touched:
                key = (book.series.index, level.buy, level.price)
                require(self.feed.pop(key, 0) == level.size_before, "a level's old size is wrong")
                if level.size:
                    self.feed[key] = level.size


def _compare(expected, stated):
    due, done = ([fact for fact in facts if fact[1] == "trade"] for facts in (expected, stated))
    missing, extra = Counter(expected) - Counter(stated), Counter(stated) - Counter(expected)
    if missing or extra:
        lines = [f"  missing {_plain(fact)}" for fact in missing]
        lines += [f"  unexpected {_plain(fact)}" for fact in extra]
        require(False, "\n".join(["the events are not what the rules call for", *lines]))
    require(due == done, "the right trades came in the wrong order")


def _plain(fact):
    return " ".join(map(str, fact))


def _check_stops(seen, book):
    wanted = {(each.owner, each.name, each.open) for each in seen.stops}
    waiting = book.stops.orders() if book.stops else []
    found = {(order.account.comp_id, order.cl_ord_id, order.leaves) for order in waiting}
    if found != wanted:
        require(False, f"the stops of {book.series.symbol} are {found} and should be {wanted}")


def _check_sales(seen, book):
    prices, sizes = zip(*seen.sales or [(0, 0)], strict=True)
    wanted = prices[0], max(prices), min(prices), prices[-1], sum(sizes), seen.open_interest
    found = book.open_price, book.high_price, book.low_price, book.last_price
    found += book.volume, book.open_interest
    if found != wanted:
        require(False, f"the day's figures of {book.series.symbol} are {found}, not {wanted}")


def _check_book(seen, book):
    symbol = book.series.symbol
    if book.status is SeriesStatus.OPEN:
        bids, asks = book.bids.levels, book.asks.levels
        apart = not bids or not asks or bids[-1].price < asks[-1].price
        require(apart, f"{symbol} is open and locked or crossed")
        require(not (book.bids.at_market or book.asks.at_market), f"{symbol} rests a market order")
    for ladder in (book.bids, book.asks):
        sign = -1 if ladder.buy else 1
        due = sorted(
            seen.side(ladder.buy),
            key=lambda e: (e.limit is not None, sign * (e.limit or 0), not e.customer, e.arrival),
        )
        wanted = [(e.owner, e.name, e.limit or 0, e.open, e.shown) for e in due]
        found = [
            (o.account.comp_id, o.cl_ord_id, o.price, o.leaves, o.shown()) for o in ladder.orders()
        ]
        if found != wanted:
            require(False, f"the book of {symbol} holds\n  {found}\nand should hold\n  {wanted}")
        require(ladder.away_price == (seen.abbo(ladder.buy) or 0), f"{symbol} has the wrong ABBO")
