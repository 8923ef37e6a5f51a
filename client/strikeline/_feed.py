"""A session on the feed port that keeps the books.

There is one subscription at a time, for all the symbols, so that none is heard twice. The venue
never resends market data, so a change of symbols, a gap and a reconnection are all handled alike:
subscribe again, and go over to the new subscription at its first snapshot.
"""

from dataclasses import dataclass, field
from decimal import Decimal
from typing import Unpack

from strikeline import _decoding
from strikeline._errors import Refused
from strikeline._events import Book, FeedEvent, Gap, Level
from strikeline._fields import Fields, Pairs
from strikeline._inbox import Inbox
from strikeline._session import Listener, Session, SessionOptions, Settings
from strikeline._terms import TradingStatus, compact, root_of


@dataclass
class _Picture:
    status: TradingStatus = "open"  # after a snapshot, the venue names any other
    sides: dict[str, dict[Decimal, int]] = field(default_factory=lambda: {"0": {}, "1": {}})
    last: Level | None = None

    def apply(self, entry: Fields) -> None:
        price, size = Decimal(entry[270]), entry.number(271)
        if entry[269] == "2":
            self.last = Level(price, size)
        elif entry.get(279) == "2":
            self.sides[entry[269]].pop(price, None)
        else:
            self.sides[entry[269]][price] = size

    def book(self, series: str) -> Book:
        bids, asks = ([Level(*each) for each in sorted(self.sides[key].items())] for key in "01")
        return Book(series, self.status, bids[::-1], asks, self.last)


class AsyncFeed(Inbox[FeedEvent]):
    """`depth` is how many price levels to keep, 0 for all. With `nbbo`, a book is the NBBO."""

    def __init__(
        self, comp_id: str, *, depth: int = 0, nbbo: bool = False, **options: Unpack[SessionOptions]
    ) -> None:
        options.setdefault("port", 9879)
        listener = Listener(self._hear, lambda _: self._recover(), self._recover)
        super().__init__(Session(comp_id, Settings(**options), listener))
        self._view: Pairs = [(264, depth), (265, 1), (546, 2 if nbbo else None)]
        self._symbols: list[str] = []
        self._pictures: dict[str, _Picture] = {}
        self._requests = 0
        self._running: list[str] = []  # the ids of subscriptions, the newest last
        self._current: str | None = None
        self._refusal: Refused | None = None

    @property
    def books(self) -> dict[str, Book]:
        """By series, as of the last message read."""
        return {series: picture.book(series) for series, picture in self._pictures.items()}

    async def subscribe(self, *symbols: str) -> None:
        """Adds series or classes, and returns once their books are in."""
        await self._change([*self._symbols, *map(compact, symbols)])

    async def unsubscribe(self, *symbols: str) -> None:
        gone = set(map(compact, symbols))
        await self._change([symbol for symbol in self._symbols if symbol not in gone])

    async def book(self, series: str) -> Book:
        """The book with everything that the venue had done when this was called."""
        await self.sync()
        series = compact(series)
        if series not in self._pictures:
            raise KeyError(f"{self.comp_id} is not subscribed to a series {series}")
        return self._pictures[series].book(series)

    async def sync(self) -> None:
        """Waits until nothing is in flight in either direction, and any gap is mended."""
        requests = -1
        while requests != self._requests:
            requests = self._requests
            await super().sync()

    async def _change(self, symbols: list[str]) -> None:
        before, self._refusal = self._symbols, None
        try:
            self._symbols = list(dict.fromkeys(symbols))
            self._request()
            await self.sync()
        except ValueError:
            self._symbols = before
            raise
        if self._refusal is not None:
            refusal, self._symbols = self._refusal, before
            self._request()
            await self.sync()
            raise refusal
        wanted = set(self._symbols)
        self._pictures = {s: p for s, p in self._pictures.items() if wanted & {s, root_of(s)}}

    def _request(self) -> None:
        self._requests += 1
        name = str(self._requests)
        if not self._symbols:
            self._go_over(None)
            return
        self._send_request(name, 1, self._symbols)
        self._running.append(name)

    def _send_request(self, name: str, kind: int, symbols: list[str]) -> None:
        types: Pairs = [(267, 3), (269, 0), (269, 1), (269, 2)]
        named: Pairs = [(146, len(symbols)), *[(55, symbol) for symbol in symbols]]
        self._session.send("V", [(262, name), (263, kind), *self._view, *types, *named])

    def _go_over(self, name: str | None) -> None:
        for old in self._running:
            if old != name:
                self._send_request(old, 2, ["[N/A]"])
        self._current, self._running = name, [name] if name else []

    def _recover(self) -> None:
        if self._symbols:
            # One loss can be heard of twice before the snapshots come.
            if self._current is not None:
                self._deliver(Gap())
            self._current = None
            self._request()

    def _hear(self, message: Fields) -> None:
        kind, name = message[35], message.get(262)
        if kind == "W" and name == str(self._requests):
            if name != self._current:
                self._go_over(name)
            self._take_snapshot(message)
        elif kind == "X" and name == self._current:
            self._take_updates(message)
        elif kind == "R":
            self._deliver(_decoding.exposure(message))
        elif kind == "f":
            status = _decoding.series_status(message)
            if status.series in self._pictures:
                self._pictures[status.series].status = status.status
            self._deliver(status)
        elif kind in ("3", "j") or (kind == "Y" and name == str(self._requests)):
            self._refusal = Refused(*message.reason())

    def _take_snapshot(self, message: Fields) -> None:
        series = message.series()
        picture = self._pictures[series] = _Picture()
        for entry in message.entries(269):
            picture.apply(entry)
        self._deliver(picture.book(series))

    def _take_updates(self, message: Fields) -> None:
        changed: dict[str, _Picture] = {}
        for entry in message.entries(279):
            picture = changed[entry.series()] = self._pictures[entry.series()]
            picture.apply(entry)
            if entry[269] == "2":
                self._deliver(_decoding.trade(entry))
        for series, picture in changed.items():
            self._deliver(picture.book(series))
