"""What a trading session and a feed session share: their life, and their unread events."""

import asyncio
import math
from collections import deque
from collections.abc import AsyncIterator, Callable
from typing import Generic, Self, TypeVar

from strikeline._errors import Disconnected, StrikelineError, TimedOut
from strikeline._session import SequenceNumbers, Session

MAX_UNREAD = 100_000
Event = TypeVar("Event")
Wanted = TypeVar("Wanted")


class Inbox(Generic[Event]):
    def __init__(self, session: Session) -> None:
        self._session = session
        self._unread: deque[Event] = deque(maxlen=MAX_UNREAD)
        self._dropped = 0
        self._readers: set[asyncio.Event] = set()
        self._closed = False

    @property
    def comp_id(self) -> str:
        return self._session.comp_id

    @property
    def sequence(self) -> SequenceNumbers:
        """For `resume`, so that a later session gets what was sent in between."""
        return SequenceNumbers(self._session.next_out, self._session.next_in)

    async def logon(self) -> Self:
        await self._session.logon()
        return self

    async def close(self) -> None:
        """Logs out. Events that have come can still be read."""
        self._closed = True
        await self._session.logout()

    async def __aenter__(self) -> Self:
        return self if self._session.why_ended is None else await self.logon()

    async def __aexit__(self, *_: object) -> None:
        await self.close()

    async def sync(self) -> None:
        """Waits until nothing is in flight in either direction."""
        await self._session.sync()

    async def next(
        self,
        kind: type[Wanted],
        where: Callable[[Wanted], bool] | None = None,
        *,
        timeout_s: float | None = None,
    ) -> Wanted:
        """Takes the oldest unread event of this kind, waiting if need be. Others stay unread."""
        return await self._next(kind, where, f"the next {kind.__name__}", timeout_s)

    async def drain(self) -> list[Event]:
        """Takes every event that the venue has sent so far, in flight or not."""
        if self._session.why_ended is None:
            await self.sync()
        self._check_none_dropped()
        events = list(self._unread)
        self._unread.clear()
        return events

    async def __aiter__(self) -> AsyncIterator[Event]:
        """Every event, until `close`. Raises Disconnected if the session ends any other way."""
        while True:
            self._check_none_dropped()
            if self._unread:
                yield self._unread.popleft()
                continue
            try:
                await self._arrival("an event", math.inf)
            except Disconnected:
                if self._closed:
                    return
                raise

    async def _next(
        self,
        kind: type[Wanted],
        where: Callable[[Wanted], bool] | None,
        what: str,
        seconds: float | None,
    ) -> Wanted:
        clock = asyncio.get_running_loop().time
        deadline = clock() + (self._session.settings.timeout_s if seconds is None else seconds)
        while True:
            self._check_none_dropped()
            for at, event in enumerate(self._unread):
                if isinstance(event, kind) and (where is None or where(event)):
                    del self._unread[at]
                    return event
            try:
                await self._arrival(what, deadline - clock())
            except TimedOut as error:
                unread = self._unread
                others = f"{len(unread)} unread, the last {unread[-1]}" if unread else "none unread"
                raise TimedOut(f"{error}; other events: {others}") from None

    async def _arrival(self, what: str, seconds: float) -> None:
        if self._session.why_ended is not None:
            raise self._session.ended(what)
        arrived = asyncio.Event()
        self._readers.add(arrived)
        try:
            await self._session.wait(arrived, what, seconds)
        finally:
            self._readers.discard(arrived)

    def _deliver(self, event: Event) -> None:
        self._dropped += len(self._unread) == self._unread.maxlen
        self._unread.append(event)
        for reader in self._readers:
            reader.set()

    def _check_none_dropped(self) -> None:
        dropped, self._dropped = self._dropped, 0
        if dropped:
            raise StrikelineError(
                f"{self.comp_id} left {MAX_UNREAD} events unread, and lost the first {dropped}"
            )
