"""Publishing, as a task beside the venue: matching only ever adds to the outbox.

Messages go in windows, and the next waits until JetStream has all of the last. After any failure
the publisher connects again and asks the streams for its own last message, so that nothing is
sent twice even after JetStream has forgotten the ids. Quotes are not queued at all: a series that
has changed is published as it then stands. So is an underlying or a strategy, though JetStream is
not waited for; all of those are published again after a failure.
"""

import asyncio
import secrets
import time
from contextlib import suppress
from itertools import islice
from pathlib import Path
from typing import Any

from strikeline_engine.reference.series import Series
from strikeline_engine.reference.strategies import Strategy
from strikeline_server.core.feed_cursor import EVERY_CLASS, FeedCursor
from strikeline_server.core.sequencer import Sequencer
from strikeline_server.journal.frames import DataError
from strikeline_server.logs import log
from strikeline_server.nats import subjects
from strikeline_server.nats.address import StreamSettings, describe
from strikeline_server.nats.outbox import (
    JournalOutbox,
    MemoryOutbox,
    Outbox,
    OutboxMessage,
    Position,
)
from strikeline_server.nats.payloads import encode
from strikeline_server.nats.status import BusStatus
from strikeline_server.nats.stream import Stream
from strikeline_server.reporting import views
from strikeline_server.reporting.strategy_views import strategy_message

_WINDOW = 10_000
_TURN = 500  # messages, after which matching gets the thread back
_STRATEGY_DEPTH = 10
_RETRY_S = 0.25
_IDLE_S = 0.25
_UPKEEP_S = 1
_DRAIN_S = 3
_FORMAT_1_ID_PARTS = 3  # it had no time of the start


class Publisher:
    """Whoever makes one has it `follow` each sequencer, from before its first command."""

    def __init__(
        self,
        sequencer: Sequencer,
        data: Path | None,
        run_id: str,
        options: dict[str, Any],
        settings: StreamSettings,
    ) -> None:
        self.status = BusStatus()
        self._sequencer = sequencer
        self._options = options
        self._settings = settings
        self._woken = asyncio.Event()
        self._drained = asyncio.Event()
        self._nonce = secrets.token_hex(6)
        self._outbox: Outbox
        if data is None:
            self._outbox, self._run_id = MemoryOutbox(sequencer.id_prefix, self.status), self._nonce
        else:
            self._outbox = JournalOutbox(self.status, sequencer, data)
            self._run_id = run_id
        self._window: list[OutboxMessage] = []
        self._stale: dict[Series, None] = {}
        self._stale_roots: list[str] = []
        self._quotes_sent = 0
        self._cursor = FeedCursor([], self._woken.set)
        self._task = asyncio.create_task(self._run())

    async def stop(self) -> None:
        """Gives what is waiting a moment to go."""
        if self.status.connected and not self._sequencer.failure:
            self._drained.clear()
            self._woken.set()
            with suppress(TimeoutError):
                await asyncio.wait_for(self._drained.wait(), _DRAIN_S)
        # The library can swallow a cancellation while it connects or closes.
        while self._task.cancel():
            await asyncio.wait([self._task], timeout=_RETRY_S)
        if self.status.backlog:
            log.warning("messages not published", count=self.status.backlog)
        self._save()

    def follow(self, sequencer: Sequencer) -> None:
        # A reset empties the old market's strategies without a word.
        before = [*self._cursor.take_strategies(), *self._resting_strategies()]
        self._sequencer = sequencer
        listed, roots = sequencer.rulebook.listing.series, sequencer.rulebook.listing.classes
        self._cursor = FeedCursor(
            [True] * len(listed),
            self._woken.set,
            0,
            roots=[EVERY_CLASS],
            classes=[EVERY_CLASS],
            strategies=[EVERY_CLASS],
        )
        for strategy in before:
            self._cursor.mark_strategy(strategy)
        sequencer.listeners += [self._outbox, self._cursor]
        self._stale, self._stale_roots = dict.fromkeys(listed), list(roots)

    async def _run(self) -> None:
        while not self._sequencer.failure:
            stream = Stream(self._options, self._settings)
            try:
                await stream.open()
                await self._publish_all(stream)
            except DataError as error:
                self._sequencer.fail(str(error))
            except Exception as error:
                if self.status.error != describe(error):
                    log.warning("NATS is away; trading goes on", reason=describe(error))
                self.status.connected, self.status.error = False, describe(error)
            finally:
                await stream.close()
            await asyncio.sleep(_RETRY_S)

    async def _publish_all(self, stream: Stream) -> None:
        floors = await self._floors(stream)
        quoted_from, upkeep_due = -1, 0.0
        self._stale_roots = list(self._sequencer.rulebook.listing.classes)
        for strategy in self._resting_strategies():
            self._cursor.mark_strategy(strategy)
        while not self._sequencer.failure:
            if time.monotonic() >= upkeep_due:
                upkeep_due = time.monotonic() + _UPKEEP_S
                self._save()
                # Retention takes a quiet series' last quote too, so put it back when it might have.
                first, last = await stream.feed_span()
                if first > quoted_from:
                    quoted_from = last + 1
                    self._stale = dict.fromkeys(self._sequencer.rulebook.listing.series)
            self._woken.clear()
            await self._publish_window(stream, floors)
            if not self.status.connected:
                self.status.connected, self.status.error = True, None
                log.info("publishing to NATS", backlog=self.status.backlog)
            if self.status.backlog or self._stale or self._woken.is_set():
                await asyncio.sleep(0)
                continue
            self._drained.set()
            with suppress(TimeoutError):
                async with asyncio.timeout(_IDLE_S):
                    await self._woken.wait()
            stream.check()

    async def _publish_window(self, stream: Stream, floors: dict[str, Position]) -> None:
        try:
            if self._window:
                # A failure left it, and nothing new may overtake it.
                await stream.send(self._run_id, self._not_stored(self._window, floors))
            else:
                await self._fill_window(stream, floors)
            await stream.send(f"{self._nonce}q", self._quotes())
            await stream.announce(self._underlyings() + self._strategies())
            self.status.published += await stream.confirm()
        except BaseException:
            self._keep_what_failed(stream)
            raise
        outbox = self._outbox
        if outbox.passed_over and self._window:
            last = self._window[-1].position
            outbox.passed_over = frozenset(each for each in outbox.passed_over if each > last)
        self.status.backlog -= len(self._window)
        self._window = []
        outbox.stored()

    async def _fill_window(self, stream: Stream, floors: dict[str, Position]) -> None:
        while len(self._window) < min(self.status.backlog, _WINDOW):
            taken = self._outbox.take(_TURN)
            self._window += taken
            await stream.send(self._run_id, self._not_stored(taken, floors))
            if len(taken) < _TURN:
                break
            await asyncio.sleep(0)

    def _keep_what_failed(self, stream: Stream) -> None:
        stored, passed_over = stream.outcome()
        left = [each for each in self._window if each.position not in stored]
        self.status.published += len(stored)
        self.status.backlog -= len(self._window) - len(left)
        self._window = left
        passed_over &= {each.position for each in left}  # a quote is never sent again
        self._outbox.passed_over = (self._outbox.passed_over - stored) | passed_over
        self._save()

    def _not_stored(
        self, messages: list[OutboxMessage], floors: dict[str, Position]
    ) -> list[OutboxMessage]:
        if messages and messages[0].position > max(floors.values()):
            return messages
        return [
            each
            for each in messages
            if each.position > floors[subjects.stream_of(each.subject)]
            or each.position in self._outbox.passed_over
        ]

    def _quotes(self) -> list[OutboxMessage]:
        sequencer = self._sequencer
        self._stale.update(dict.fromkeys(self._cursor.take()[1]))
        messages: list[OutboxMessage] = []
        for series in list(islice(self._stale, _TURN)):
            del self._stale[series]
            self._quotes_sent += 1
            quote = views.quote_message(
                sequencer.engine.market.books[series.index], sequencer.clock.now_us
            )
            subject = subjects.feed_subject("quote", series)
            # Below any other message's position, so it is never taken for one.
            messages.append(OutboxMessage((0,), self._quotes_sent, subject, encode(quote)))
        return messages

    def _underlyings(self) -> list[tuple[str, bytes]]:
        roots = dict.fromkeys(self._stale_roots + self._cursor.take_underlyings())
        self._stale_roots = []
        market, now_us = self._sequencer.engine.market, self._sequencer.clock.now_us
        quotes = [views.underlying_message(market, root, now_us) for root in roots]
        return [(subjects.underlying_subject(each.root), encode(each)) for each in quotes]

    def _strategies(self) -> list[tuple[str, bytes]]:
        market, now_us = self._sequencer.engine.market, self._sequencer.clock.now_us
        return [
            (
                subjects.strategy_subject(each),
                encode(strategy_message(market, each, now_us, _STRATEGY_DEPTH)),
            )
            for each in self._cursor.take_strategies()
        ]

    def _resting_strategies(self) -> list[Strategy]:
        return [book.strategy for book in self._sequencer.engine.market.strategies.books.values()]

    async def _floors(self, stream: Stream) -> dict[str, Position]:
        """The position of the last of our messages that each stream holds."""
        held: dict[str, dict[int, Position]] = {
            subjects.FEED_STREAM: {},
            subjects.EXECUTIONS_STREAM: {},
        }
        for root in self._sequencer.rulebook.listing.classes if self.status.backlog else []:
            for subject in subjects.event_filters(root):
                sequence, message_id = await stream.last(subject)
                run_id, *position = message_id.split("-")
                if run_id == self._run_id:
                    if len(position) == _FORMAT_1_ID_PARTS:
                        position.insert(0, "0")
                    held[subjects.stream_of(subject)][sequence] = tuple(map(int, position))
        return {name: self._outbox.floor(by_sequence) for name, by_sequence in held.items()}

    def _save(self) -> None:
        if isinstance(self._outbox, JournalOutbox) and not self._sequencer.failure:
            self._outbox.save()
