"""Where trades, executions, statuses and exposures wait until JetStream has them.

Each message has a position that only rises. It is the message's id, and how the publisher finds
its place again.
"""

import os
from abc import abstractmethod
from collections import Counter, deque
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import msgspec

from strikeline_engine.events import Event
from strikeline_engine.market import Market
from strikeline_engine.stored.step_reader import StepReader
from strikeline_server.core.listener import Listener
from strikeline_server.journal.contents import Batch
from strikeline_server.journal.folder import CURSOR_FILE, file_name
from strikeline_server.journal.frames import DataError
from strikeline_server.journal.journal import Journal
from strikeline_server.journal.reading import unpacking
from strikeline_server.journal.upgrade import Format1Batch
from strikeline_server.logs import log
from strikeline_server.nats.status import BusStatus
from strikeline_server.nats.subjects import Published, encode, payload_of, published, subject_of
from strikeline_server.reporting.views import GapMessage

MAX_BUFFERED = 100_000
# How many journal batches one `take` may look through, however few hold messages.
_BATCHES_A_TAKE = 200

Position = tuple[int, ...]


class OutboxMessage(NamedTuple):
    position: Position
    subject: str
    payload: bytes


class Outbox(Listener):
    def __init__(self, id_prefix: str, status: BusStatus) -> None:
        self._id_prefix = id_prefix
        self._status = status

    def on_events(self, market: Market, events: list[Event]) -> None:
        self.add(events)

    @abstractmethod
    def add(self, events: list[Event]) -> None:
        """Takes a command's events. Its batch is written before anything is next taken."""

    @abstractmethod
    def take(self, count: int) -> list[OutboxMessage]:
        """The next messages, up to about `count`. It may be none while some are still waiting."""

    @abstractmethod
    def stored(self) -> None:
        """Notes that JetStream has everything taken so far."""

    def _message_of(self, event: Published) -> tuple[str, bytes]:
        return subject_of(event), payload_of(event, self._id_prefix)


class MemoryOutbox(Outbox):
    """When it is full the oldest go, and each subject that lost any is told of the gap."""

    def __init__(self, id_prefix: str, status: BusStatus, limit: int = MAX_BUFFERED) -> None:
        super().__init__(id_prefix, status)
        self._limit = limit
        self._events: deque[Published] = deque()
        self._missed: Counter[str] = Counter()
        self._count = 0

    def add(self, events: list[Event]) -> None:
        new = published(events)
        self._events.extend(new)
        self._status.backlog += len(new)
        while len(self._events) > self._limit:
            subject = subject_of(self._events.popleft())
            # The notice of the gap takes the place of the first one missed.
            self._status.backlog -= subject in self._missed
            self._status.dropped += 1
            self._missed[subject] += 1

    def take(self, count: int) -> list[OutboxMessage]:
        taken: list[OutboxMessage] = []
        while len(taken) < count and (self._missed or self._events):
            self._count += 1
            if self._missed:
                subject, missed = self._missed.popitem()
                root, series = subject.split(".")[-2:]
                gap = msgspec.to_builtins(GapMessage(missed)) | {"root": root, "series": series}
                payload = encode(gap)
            else:
                subject, payload = self._message_of(self._events.popleft())
            taken.append(OutboxMessage((self._count,), subject, payload))
        return taken

    def stored(self) -> None:
        """Nothing here outlives being taken."""


def read_cursor(data: Path) -> tuple[int, int] | None:
    """The generation and offset before which all has been published, if any ever was."""
    try:
        generation, offset = map(int, (data / CURSOR_FILE).read_bytes().split())
    except (FileNotFoundError, NotADirectoryError):
        return None
    except (OSError, ValueError):
        raise DataError(f"{CURSOR_FILE} is damaged: expected a generation and an offset") from None
    return generation, offset


class JournalOutbox(Outbox):
    """The messages are made from the events in the journal, as they are taken."""

    def __init__(self, id_prefix: str, status: BusStatus, journal: Journal, data: Path) -> None:
        super().__init__(id_prefix, status)
        self._journal = journal
        self._data = data
        self._reader = StepReader()
        end = (journal.generation, journal.size)
        self._next = min(read_cursor(data) or end, end)
        if self._next[0] < journal.oldest:
            log.warning("the journal was pruned while the venue ran without --nats")
            self._next = (journal.oldest, 0)
        self._stored, self._saved = self._next, (0, 0)
        self._unread: deque[OutboxMessage] = deque()
        status.backlog = sum(len(self._waiting_in(*each)) for each in self._batches())
        self.save()

    def add(self, events: list[Event]) -> None:
        self._status.backlog += len(published(events))

    def take(self, count: int) -> list[OutboxMessage]:
        if not self._unread:
            self._read(count)
        return [self._unread.popleft() for _ in range(min(count, len(self._unread)))]

    def stored(self) -> None:
        unread = self._unread[0].position if self._unread else self._next
        self._stored = (unread[0], unread[1])

    def save(self) -> None:
        """The file may lag, since the streams themselves say what they have."""
        if not self._status.backlog:
            # Pass over batches with nothing to publish, or they would be kept for ever.
            self._stored = self._next = (self._journal.generation, self._journal.size)
        if self._stored != self._saved:
            draft = self._data / f"{CURSOR_FILE}.new"
            try:
                with draft.open("w") as file:
                    print(*self._stored, file=file, flush=True)
                    if self._stored[0] != self._saved[0]:
                        os.fsync(file.fileno())
                draft.replace(self._data / CURSOR_FILE)
            except OSError as error:
                raise DataError(f"cannot write {CURSOR_FILE}: {error.strerror}") from None
            self._saved = self._stored
            self._journal.needed_from = self._stored[0]

    def _read(self, count: int) -> None:
        for seen, (place, batch) in enumerate(self._batches()):
            if len(self._unread) >= count or seen == _BATCHES_A_TAKE:
                self._next = place
                return
            for at, each in self._waiting_in(place, batch).items():
                made = each if isinstance(each, tuple) else self._message_of(each)
                self._unread.append(OutboxMessage((*place, at), *made))
        self._next = (self._journal.generation, self._journal.size)

    def _batches(self) -> Iterator[tuple[tuple[int, int], Batch | Format1Batch]]:
        first, start = self._next
        for generation in range(first, self._journal.generation + 1):
            for offset, batch in self._journal.read(
                generation, start if generation == first else 0
            ):
                yield (generation, offset), batch

    def _waiting_in(
        self, place: tuple[int, int], batch: Batch | Format1Batch
    ) -> dict[int, Published | tuple[str, bytes]]:
        """By position among all of the batch's events, which no later release can change."""
        if isinstance(batch, Format1Batch):
            return dict(enumerate(batch.outbox))
        with unpacking(file_name("journal", place[0]), place[1]):
            events = [event for step in self._reader.read(batch.steps) for event in step.events]
        return {at: each for at, event in enumerate(events) for each in published([event])}
