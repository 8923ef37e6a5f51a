"""A session on the feed port that keeps the books.

There is one subscription at a time, for all the symbols, so that none is heard twice. The venue
never resends market data, so a change of symbols, a gap and a reconnection are all handled alike:
subscribe again, and switch to the new subscription at its first snapshot.
"""

from dataclasses import dataclass, field
from decimal import Decimal
from typing import Unpack

from strikeline import _decoding
from strikeline import _fix44 as fix
from strikeline._errors import Refused
from strikeline._events import Book, FeedEvent, Gap, Level
from strikeline._fields import Fields, Pairs
from strikeline._inbox import Inbox
from strikeline._session import Listener, Session, SessionOptions, Settings
from strikeline._terms import TradingStatus, compact

_ENTRY_TYPES = (fix.MDENTRYTYPE_BID, fix.MDENTRYTYPE_OFFER, fix.MDENTRYTYPE_TRADE)


@dataclass
class _BookState:
    status: TradingStatus = "open"  # after a snapshot, the venue names any other
    bids: dict[Decimal, int] = field(default_factory=dict)
    asks: dict[Decimal, int] = field(default_factory=dict)
    last: Level | None = None

    def apply(self, entry: Fields) -> None:
        price, size = Decimal(entry[fix.TAG_MDENTRYPX]), entry.number(fix.TAG_MDENTRYSIZE)
        entry_type = entry.code(fix.TAG_MDENTRYTYPE)
        if entry_type == fix.MDENTRYTYPE_TRADE:
            self.last = Level(price, size)
            return
        side = self.bids if entry_type == fix.MDENTRYTYPE_BID else self.asks
        if entry.code(fix.TAG_MDUPDATEACTION) == fix.MDUPDATEACTION_DELETE:
            side.pop(price, None)
        else:
            side[price] = size

    def book(self, series: str) -> Book:
        bids = [Level(*each) for each in sorted(self.bids.items(), reverse=True)]
        asks = [Level(*each) for each in sorted(self.asks.items())]
        return Book(series, self.status, bids, asks, self.last)


class AsyncFeed(Inbox[FeedEvent]):
    """`depth` is how many price levels to keep, 0 for all. With `nbbo`, a book is the NBBO."""

    def __init__(
        self, comp_id: str, *, depth: int = 0, nbbo: bool = False, **options: Unpack[SessionOptions]
    ) -> None:
        options.setdefault("port", 9879)
        listener = Listener(self._on_message, lambda _: self._recover(), self._recover)
        super().__init__(Session(comp_id, Settings(**options), listener))
        self._view: Pairs = [
            (fix.TAG_MARKETDEPTH, depth),
            (fix.TAG_MDUPDATETYPE, fix.MDUPDATETYPE_INCREMENTAL),
            (fix.TAG_SCOPE, fix.SCOPE_NATIONAL if nbbo else None),
        ]
        self._symbols: list[str] = []
        self._states: dict[str, _BookState] = {}
        # Only the venue knows which series a name stands for, and its snapshots say.
        self._covered: set[str] = set()
        self._requests = 0
        self._running: list[str] = []  # the ids of subscriptions, the newest last
        self._current: str | None = None
        self._refusal: Refused | None = None

    @property
    def books(self) -> dict[str, Book]:
        """By series, as of the last message read."""
        return {series: state.book(series) for series, state in self._states.items()}

    async def subscribe(self, *symbols: str) -> None:
        """Adds series or classes, and returns once their books are in."""
        await self._change([*self._symbols, *symbols])

    async def unsubscribe(self, *symbols: str) -> None:
        gone = set(map(compact, symbols))
        await self._change([symbol for symbol in self._symbols if compact(symbol) not in gone])

    async def book(self, series: str) -> Book:
        """By its OSI symbol, with everything that the venue had done when this was called."""
        await self.sync()
        series = compact(series)
        if series not in self._states:
            raise KeyError(f"{self.comp_id} is not subscribed to a series {series} (an OSI symbol)")
        return self._states[series].book(series)

    async def sync(self) -> None:
        """Waits until nothing is in flight in either direction, and any gap is mended."""
        requests = -1
        while requests != self._requests:
            requests = self._requests
            await super().sync()

    async def _change(self, symbols: list[str]) -> None:
        before, self._refusal = self._symbols, None
        try:
            self._symbols = list({compact(symbol): symbol for symbol in symbols}.values())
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
        self._states = {s: state for s, state in self._states.items() if s in self._covered}

    def _request(self) -> None:
        self._requests += 1
        name = str(self._requests)
        if not self._symbols:
            self._switch_to(None)
            return
        self._send_request(name, fix.SUBSCRIPTIONREQUESTTYPE_SUBSCRIBE, self._symbols)
        self._running.append(name)

    def _send_request(self, name: str, kind: bytes, symbols: list[str]) -> None:
        pairs: Pairs = [
            (fix.TAG_MDREQID, name),
            (fix.TAG_SUBSCRIPTIONREQUESTTYPE, kind),
            *self._view,
            (fix.TAG_NOMDENTRYTYPES, len(_ENTRY_TYPES)),
            *[(fix.TAG_MDENTRYTYPE, entry_type) for entry_type in _ENTRY_TYPES],
            (fix.TAG_NORELATEDSYM, len(symbols)),
            *[(fix.TAG_SYMBOL, symbol) for symbol in symbols],
        ]
        self._session.send(fix.MSGTYPE_MARKET_DATA_REQUEST, pairs)

    def _switch_to(self, name: str | None) -> None:
        for old in self._running:
            if old != name:
                self._send_request(old, fix.SUBSCRIPTIONREQUESTTYPE_UNSUBSCRIBE, [fix.SYMBOL_NONE])
        self._current, self._running = name, [name] if name else []
        self._covered = set()

    def _recover(self) -> None:
        if self._symbols:
            # One loss can be heard of twice before the snapshots come.
            if self._current is not None:
                self._deliver(Gap())
            self._current = None
            self._request()

    def _on_message(self, message: Fields) -> None:
        kind, name = message.msg_type, message.get(fix.TAG_MDREQID)
        is_latest = name == str(self._requests)
        if kind == fix.MSGTYPE_MARKET_DATA_SNAPSHOT_FULL_REFRESH and is_latest:
            if name != self._current:
                self._switch_to(name)
            self._on_snapshot(message)
        elif kind == fix.MSGTYPE_MARKET_DATA_INCREMENTAL_REFRESH and name == self._current:
            self._on_updates(message)
        elif kind == fix.MSGTYPE_QUOTE_REQUEST:
            self._deliver(_decoding.exposure(message))
        elif kind == fix.MSGTYPE_SECURITY_STATUS:
            status = _decoding.series_status(message)
            if status.series in self._states:
                self._states[status.series].status = status.status
            self._deliver(status)
        elif _decoding.is_reject(message) or (
            kind == fix.MSGTYPE_MARKET_DATA_REQUEST_REJECT and is_latest
        ):
            self._refusal = Refused(*message.reason())

    def _on_snapshot(self, message: Fields) -> None:
        series = message.series()
        self._covered.add(series)
        state = self._states[series] = _BookState()
        for entry in message.entries(fix.TAG_MDENTRYTYPE):
            state.apply(entry)
        self._deliver(state.book(series))

    def _on_updates(self, message: Fields) -> None:
        changed: dict[str, _BookState] = {}
        is_amended = False
        for entry in message.entries(fix.TAG_MDUPDATEACTION):
            is_trade = entry.code(fix.TAG_MDENTRYTYPE) == fix.MDENTRYTYPE_TRADE
            if is_trade and entry.code(fix.TAG_MDUPDATEACTION) != fix.MDUPDATEACTION_NEW:
                is_amended = True
                self._deliver(_decoding.trade_amended(entry))
                continue
            state = changed[entry.series()] = self._states[entry.series()]
            state.apply(entry)
            if is_trade:
                self._deliver(_decoding.trade(entry))
        for series, state in changed.items():
            self._deliver(state.book(series))
        if is_amended:
            self._request()  # only a snapshot says what the last trade now is
