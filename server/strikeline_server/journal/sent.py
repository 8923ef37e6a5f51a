"""What a session was sent, for resends. The bytes stay in the journal; this knows where.

What a client is likeliest to lack is also kept here, so that others' traffic cannot push it out:
what it was sent while offline, and what may have been on the way when its connection ended.
"""

from collections import deque
from collections.abc import Iterator
from typing import Final, final

from strikeline_protocol.core.framing import count_messages
from strikeline_server.journal.contents import SessionRecord
from strikeline_server.journal.journal import Journal

# One mark covers the batches that start within this much of it, which keeps marks few.
_WINDOW_BYTES: Final = 1 << 16
WAITING_BYTES: Final = 16 << 20
RECENT_BYTES: Final = 1 << 16


@final
class _Latest:
    """The fewest whole runs of messages that hold the last `limit` bytes."""

    def __init__(self, limit: int) -> None:
        self.runs: deque[tuple[int, bytes]] = deque()
        self._limit = limit
        self._bytes = 0

    def add(self, first: int, chunk: bytes) -> None:
        self.runs.append((first, chunk))
        self._bytes += len(chunk)
        while self._bytes > self._limit and self._bytes - len(self.runs[0][1]) >= self._limit:
            self.take()

    def take(self) -> tuple[int, bytes]:
        run = self.runs.popleft()
        self._bytes -= len(run[1])
        return run


@final
class SentStore:
    def __init__(self, name: str) -> None:
        self.name = name
        # First message number, generation and offset.
        self._marks: deque[tuple[int, int, int]] = deque()
        self._generation = 0
        self._window_end = 0
        self._waiting = _Latest(WAITING_BYTES)
        self._recent = _Latest(RECENT_BYTES)  # all later than those waiting
        self._resent_until = 0
        self.unseen = 0  # how many were made while it was offline, since its last Logon

    def note(self, first: int, chunk: bytes, generation: int, offset: int, offline: bool) -> None:
        if generation != self._generation or offset >= self._window_end:
            self._marks.append((first, generation, offset))
            self._generation = generation
            self._window_end = offset + _WINDOW_BYTES
        if offline:
            self.unseen += count_messages(chunk)
            self._wait(first, chunk)
        else:
            self._recent.add(first, chunk)

    def delivered(self, first: int, last: int) -> None:
        """A resend can be lost on the way, so only a later request shows that it arrived."""
        runs, arrived_until = self._waiting.runs, min(first, self._resent_until)
        while len(runs) > 1 and runs[1][0] <= arrived_until:
            self._waiting.take()
        self._resent_until = max(self._resent_until, last + 1)

    def clear(self) -> None:
        self._marks.clear()
        self._waiting = _Latest(WAITING_BYTES)
        self._recent = _Latest(RECENT_BYTES)
        self._generation = self._resent_until = self.unseen = 0

    def forget_before(self, generation: int) -> None:
        while self._marks and self._marks[0][1] < generation:
            self._marks.popleft()

    def chunks(self, journal: Journal, first: int, last: int) -> Iterator[tuple[int, bytes]]:
        """In order, the runs that may hold `first` to `last`, each with its first number.

        The journal may be pruned between two of them, so what is in memory fills in throughout.
        """
        self.forget_before(journal.oldest)
        held = deque([run for run in [*self._waiting.runs, *self._recent.runs] if run[0] <= last])
        while len(held) > 1 and held[1][0] <= first:
            held.popleft()
        for number, chunk in self._journaled(journal, first, last):
            while held and held[0][0] <= number:
                run: tuple[int, bytes] = held.popleft()
                if run[0] < number:
                    yield run
            yield number, chunk
        yield from held

    def record(
        self, feed: bool, next_in: int, next_out: int, logon_day: int, dialect: str
    ) -> SessionRecord:
        return SessionRecord(
            name=self.name,
            feed=feed,
            next_in=next_in,
            next_out=next_out,
            marks=list(self._marks),
            waiting=list(self._waiting.runs),
            recent=list(self._recent.runs),
            logon_day=logon_day,
            unseen=self.unseen,
            dialect=dialect,
        )

    def restore(self, record: SessionRecord) -> None:
        self._marks = deque(record.marks)
        self.unseen = record.unseen
        for first, chunk in record.waiting:
            self._waiting.add(first, chunk)
        for first, chunk in record.recent:
            self._recent.add(first, chunk)

    def _journaled(self, journal: Journal, first: int, last: int) -> Iterator[tuple[int, bytes]]:
        marks = list(self._marks)
        for at in range(len(marks)):
            number, generation, start = marks[at]
            if number > last:
                return
            if at + 1 < len(marks) and marks[at + 1][0] <= first:
                continue
            for offset, batch in journal.read(generation, start):
                if offset >= start + _WINDOW_BYTES:
                    break
                for row in batch.sessions:
                    if row.sent and row.name == self.name:
                        yield row.first, row.sent

    def _wait(self, first: int, chunk: bytes) -> None:
        while self._recent.runs:
            number, earlier = self._recent.take()
            self._waiting.add(number, earlier)
        self._waiting.add(first, chunk)
