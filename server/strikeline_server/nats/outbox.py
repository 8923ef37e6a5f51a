"""Where trades, executions, statuses and exposures wait until JetStream has them.

Each message has a position that only rises. It is the message's id, and how the publisher finds
its place again. In a journal it starts with the time at which the writing process started, so it
still rises after a folder is put back from a backup.
"""

import os
from abc import abstractmethod
from collections import Counter, deque
from collections.abc import Iterator
from pathlib import Path
from typing import Final, final

import msgspec
from mypy_extensions import mypyc_attr

from strikeline_engine.events import Event
from strikeline_engine.market import Market
from strikeline_engine.stored.step_reader import StepReader
from strikeline_server.core.listener import Listener
from strikeline_server.core.sequencer import Sequencer
from strikeline_server.journal.contents import Batch
from strikeline_server.journal.folder import CURSOR_FILE, file_name
from strikeline_server.journal.frames import DataError
from strikeline_server.journal.reading import unpacking
from strikeline_server.journal.upgrade import Format1Batch
from strikeline_server.logs import log
from strikeline_server.nats.payloads import Payloads, encode
from strikeline_server.nats.status import BusStatus
from strikeline_server.nats.subjects import Published, as_published, subject_of
from strikeline_server.reporting.views import GapMessage

MAX_BUFFERED: Final = 100_000
# How many journal batches one `take` may look through, however few hold messages.
_BATCHES_A_TAKE: Final = 200

Position = tuple[int, ...]
_Place = tuple[int, int]  # a generation of the journal, and an offset in it
# Each with its position among all of its batch's events, which no later release can change.
_Waiting = list[tuple[int, Published]]
# The place before which all has been published, and what was passed over after it.
_Saved = tuple[_Place, frozenset[Position]]


@final
@mypyc_attr(acyclic=True)
class OutboxMessage:
    """Its position is that of its `batch`, which many share, and then its `number`."""

    def __init__(self, batch: Position, number: int, subject: str, payload: bytes) -> None:
        self.batch = batch
        self.number = number
        self.subject = subject
        self.payload = payload

    @property
    def position(self) -> Position:
        return (*self.batch, self.number)


class Outbox(Listener):
    def __init__(self, id_prefix: str, status: BusStatus) -> None:
        self._payloads = Payloads(id_prefix)
        self._status = status
        # Taken and not stored, though a stream may hold later ones.
        self.passed_over: frozenset[Position] = frozenset()

    def on_events(self, market: Market, events: list[Event]) -> None:
        self.add(events)

    def is_behind(self) -> bool:
        return self._status.connected and self._status.backlog > 0

    @abstractmethod
    def add(self, events: list[Event]) -> None:
        """Takes a command's events. Its batch is written before anything is next taken."""

    @abstractmethod
    def take(self, count: int) -> list[OutboxMessage]:
        """The next messages, up to about `count`. It may be none while some are still waiting."""

    @abstractmethod
    def stored(self) -> None:
        """Notes that JetStream has everything taken so far."""

    def floor(self, held: dict[int, Position]) -> Position:
        """How far a stream has got, from our last messages in it, by their sequence numbers."""
        return max(held.values(), default=())

    def _message_of(self, batch: Position, number: int, event: Published) -> OutboxMessage:
        return OutboxMessage(batch, number, subject_of(event), self._payloads.of(event))


class MemoryOutbox(Outbox):
    """When it is full the oldest go, and each subject that lost any is told of the gap."""

    def __init__(self, id_prefix: str, status: BusStatus, limit: int = MAX_BUFFERED) -> None:
        super().__init__(id_prefix, status)
        self._limit = limit
        self._events: deque[Published] = deque()
        self._missed: Counter[str] = Counter()
        self._count = 0

    def add(self, events: list[Event]) -> None:
        new = [event for _, event in _add_waiting([], events, 0)]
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
                taken.append(OutboxMessage((), self._count, subject, encode(gap)))
            else:
                taken.append(self._message_of((), self._count, self._events.popleft()))
        return taken

    def stored(self) -> None:
        """Nothing here outlives being taken."""


def read_cursor(data: Path) -> tuple[int, int] | None:
    """The generation and offset before which all has been published, if any ever was."""
    saved = _read_saved(data)
    return saved[0] if saved else None


def _read_saved(data: Path) -> _Saved | None:
    try:
        lines = (data / CURSOR_FILE).read_bytes().splitlines()
        (generation, offset), *passed_over = [tuple(map(int, line.split())) for line in lines]
    except (FileNotFoundError, NotADirectoryError):
        return None
    except (OSError, ValueError):
        raise DataError(f"{CURSOR_FILE} is damaged: expected a generation and an offset") from None
    return (generation, offset), frozenset(passed_over)


class JournalOutbox(Outbox):
    """The messages are made as they are taken, from the events in the journal.

    The latest `limit` events are at hand in memory too, which saves reading them back.
    """

    def __init__(
        self, status: BusStatus, sequencer: Sequencer, data: Path, limit: int = MAX_BUFFERED
    ) -> None:
        super().__init__(sequencer.id_prefix, status)
        self._limit = limit
        journal = self._journal = sequencer.journal
        self._started_ms = sequencer.started_ms
        self._data = data
        self._reader = StepReader()
        end: _Place = (journal.generation, journal.size)
        saved = _read_saved(data) or (end, self.passed_over)
        self._next: _Place = min(saved[0], end)
        self.passed_over = saved[1]
        if self._next[0] < journal.oldest:
            log.warning("the journal was pruned while the venue ran without --nats")
            self._next = (journal.oldest, 0)
        self._stored: _Place = self._next
        self._saved: _Saved = ((0, 0), frozenset())
        self._unread: list[OutboxMessage] = []
        self._unwritten: _Waiting = []
        self._unwritten_events = 0
        # Every batch with messages, from `_recent_from` on.
        self._recent: deque[tuple[_Place, _Waiting]] = deque()
        self._recent_from: _Place = end
        self._recent_count = 0
        for place, batch in self._batches():
            if isinstance(batch, Format1Batch):
                status.backlog += len(batch.outbox)
            else:
                status.backlog += len(self._waiting_in(place, batch))
        self.save()

    def add(self, events: list[Event]) -> None:
        _add_waiting(self._unwritten, events, self._unwritten_events)
        self._unwritten_events += len(events)

    def after_journal(self, generation: int, offset: int) -> None:
        waiting, self._unwritten, self._unwritten_events = self._unwritten, [], 0
        self._status.backlog += len(waiting)
        self._recent_count += len(waiting)
        if waiting:
            self._recent.append(((generation, offset), waiting))
        while self._recent_count > self._limit:
            self._recent_count -= len(self._recent.popleft()[1])
            self._recent_from = self._recent[0][0] if self._recent else self._end()

    def take(self, count: int) -> list[OutboxMessage]:
        if self._next >= self._recent_from:
            self._recall(count)
        elif len(self._unread) < count:
            self._read(count)
        taken, self._unread = self._unread[:count], self._unread[count:]
        return taken

    def stored(self) -> None:
        unread: Position = self._unread[0].position[1:] if self._unread else self._next
        self._stored = (unread[0], unread[1])

    def floor(self, held: dict[int, Position]) -> Position:
        """A start that is later than this one was lost in a restore, and had a faster clock."""
        started_ms = held[max(held)][0] if held else 0
        if started_ms > self._started_ms:
            return ()
        return max([each for each in held.values() if each[0] == started_ms], default=())

    def save(self) -> None:
        """The file may lag, since the streams themselves say what they have."""
        if not self._status.backlog:
            # Pass over batches with nothing to publish, or they would be kept for ever.
            self._stored = self._next = self._end()
        if (self._stored, self.passed_over) != self._saved:
            draft = self._data / f"{CURSOR_FILE}.new"
            try:
                with draft.open("w") as file:
                    for line in [self._stored, *self.passed_over]:
                        print(*line, file=file)
                    file.flush()
                    if self._stored[0] != self._saved[0][0]:
                        os.fsync(file.fileno())
                draft.replace(self._data / CURSOR_FILE)
            except OSError as error:
                raise DataError(f"cannot write {CURSOR_FILE}: {error.strerror}") from None
            self._saved = self._stored, self.passed_over
            self._journal.needed_from = self._stored[0]

    def _end(self) -> _Place:
        return self._journal.generation, self._journal.size

    def _recall(self, count: int) -> None:
        while self._recent and len(self._unread) < count:
            place, waiting = self._recent.popleft()
            self._recent_count -= len(waiting)
            if place >= self._next:
                self._queue(self._started_ms, place, waiting)
        self._next = max(self._next, self._recent[0][0] if self._recent else self._end())

    def _read(self, count: int) -> None:
        for seen, (place, batch) in enumerate(self._batches()):
            if len(self._unread) >= count or seen == _BATCHES_A_TAKE:
                self._next = place
                return
            if isinstance(batch, Format1Batch):
                for at, (subject, payload) in enumerate(batch.outbox):
                    self._unread.append(OutboxMessage((0, *place), at, subject, payload))
            else:
                self._queue(batch.started_ms, place, self._waiting_in(place, batch))
        self._next = self._end()

    def _queue(self, started_ms: int, place: _Place, waiting: _Waiting) -> None:
        batch: Position = (started_ms, place[0], place[1])
        self._unread += [self._message_of(batch, at, event) for at, event in waiting]

    def _batches(self) -> Iterator[tuple[_Place, Batch | Format1Batch]]:
        first, start = self._next
        for generation in range(first, self._journal.generation + 1):
            for offset, batch in self._journal.read(
                generation, start if generation == first else 0
            ):
                yield (generation, offset), batch

    def _waiting_in(self, place: _Place, batch: Batch) -> _Waiting:
        with unpacking(file_name("journal", place[0]), place[1]):
            events = [event for step in self._reader.read(batch.steps) for event in step.events]
        return _add_waiting([], events, 0)


def _add_waiting(waiting: _Waiting, events: list[Event], first: int) -> _Waiting:
    for at, event in enumerate(events):
        published = as_published(event)
        if published is not None:
            waiting.append((first + at, published))
    return waiting
