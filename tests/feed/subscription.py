"""A feed session, and the books that a strict subscriber builds from what it is sent."""

from dataclasses import dataclass, field

from tests.support.feed import feed_lines
from tests.support.messages import market_data_request
from tests.support.wire import check_messages

NEW, CHANGE, DELETE = "0", "1", "2"
BID, OFFER, TRADE = "0", "1", "2"


class Subscriber:
    """`send` returns once the venue has acted, so that trading cannot overtake a request."""

    def __init__(self, wire):
        self.wire = wire
        self._inbox = []

    def send(self, msg_type, fields):
        self.wire.send(msg_type, fields)
        self._inbox += self.wire.drain()

    def watch(self, *symbols, **view):
        """Subscribes, and passes over the snapshots."""
        self.send("V", market_data_request(*symbols, **view))
        assert self.take()[0][35] == "W"

    def take(self):
        """All that it has been sent since it was last asked."""
        messages, self._inbox = self._inbox + self.wire.drain(), []
        return messages

    def hears(self, *patterns):
        return check_messages(self.take(), *patterns)

    def news(self):
        return feed_lines(self.take())


@dataclass
class Subscription:
    name: str
    symbol: str
    depth: int = 0
    types: str = "012"
    national: bool = False
    books: dict = field(default_factory=dict)  # by series, then MDEntryType, then price
    trades: list = field(default_factory=list)

    def request(self, kind=1):
        more = "546=2" if self.national else None
        return market_data_request(
            self.symbol, name=self.name, kind=kind, depth=self.depth, types=self.types, more=more
        )

    def apply(self, message):
        entries = message.entries(269 if message[35] == "W" else 279)
        assert len(entries) == int(message[268]), message
        assert all(entry[269] in self.types for entry in entries), message
        if message[35] == "W":
            self._start(message[48].replace(" ", ""), entries)
        else:
            assert entries, message
            for entry in entries:
                self._update(entry[48].replace(" ", ""), entry)

    def expected(self, book):
        """Its share of a book as the HTTP port gives it."""
        wanted = {BID: {}, OFFER: {}}
        for kind, side in ((BID, "bid"), (OFFER, "ask")):
            if self.national:
                levels = [(book["nbbo"][side], book["nbbo"][f"{side}_size"])]
            else:
                levels = [(level["price"], level["size"]) for level in book[f"{side}s"]]
            if kind in self.types:
                wanted[kind] = {price: size for price, size in levels[: self.depth or None] if size}
        return wanted

    def _start(self, series, entries):
        assert series not in self.books, f"a second snapshot of {series}"
        self.books[series] = {BID: {}, OFFER: {}}
        for entry in entries:
            if entry[269] != TRADE:
                self._update(series, entry | {279: NEW})

    def _update(self, series, entry):
        assert series in self.books, f"an update before the snapshot: {entry}"
        price = entry[270]
        if entry[269] == TRADE:
            self.trades.append((entry[278], series, int(entry[271]), price))
            return
        levels = self.books[series][entry[269]]
        assert (price in levels) == (entry[279] != NEW), f"{entry} does not fit {levels}"
        if entry[279] == DELETE:
            del levels[price]
        else:
            assert 0 < int(entry[271]) != levels.get(price), f"{entry} changes nothing"
            levels[price] = int(entry[271])
        assert not self.depth or len(levels) <= self.depth, f"{entry} goes past the depth"
