"""What a session was sent, for resends. The bytes stay in the journal; this knows where."""

from collections import deque
from collections.abc import Iterator
from typing import Any, Final, final

from strikeline_server.journal.journal import Journal

# One mark covers the batches that start within this much of it, which keeps marks few.
_WINDOW_BYTES: Final = 1 << 16
MAX_WAITING_BYTES: Final = 16 << 20


@final
class SentStore:
    def __init__(self, name: str) -> None:
        self.name = name
        # First message number, generation and offset.
        self._marks: deque[tuple[int, int, int]] = deque()
        self._generation = 0
        self._window_end = 0
        # Sent while offline, and kept here too, so that others' traffic cannot push it out.
        self._waiting: deque[tuple[int, bytes]] = deque()
        self._waiting_bytes = 0

    def note(self, first: int, chunk: bytes, generation: int, offset: int, offline: bool) -> None:
        if generation != self._generation or offset >= self._window_end:
            self._marks.append((first, generation, offset))
            self._generation = generation
            self._window_end = offset + _WINDOW_BYTES
        if offline:
            self._wait(first, chunk)

    def delivered(self, first: int, last: int) -> None:
        if self._waiting and first <= self._waiting[0][0] and self._waiting[-1][0] <= last:
            self._waiting.clear()
            self._waiting_bytes = 0

    def clear(self) -> None:
        self._marks.clear()
        self._waiting.clear()
        self._generation = self._waiting_bytes = 0

    def forget_before(self, generation: int) -> None:
        while self._marks and self._marks[0][1] < generation:
            self._marks.popleft()

    def chunks(self, journal: Journal, first: int, last: int) -> Iterator[tuple[int, bytes]]:
        """In order, the runs that may hold `first` to `last`, each with its first number."""
        self.forget_before(journal.oldest)
        marks = list(self._marks)
        for number, chunk in list(self._waiting):
            if number <= last and (not marks or number < marks[0][0]):
                yield number, chunk
        for at in range(len(marks)):
            number, generation, start = marks[at]
            if number > last:
                return
            if at + 1 < len(marks) and marks[at + 1][0] <= first:
                continue
            for offset, batch in journal.read(generation, start):
                if offset >= start + _WINDOW_BYTES:
                    break
                for record in batch.sessions:
                    if record.sent and record.name == self.name:
                        yield record.first, record.sent

    def dump(self) -> list[Any]:
        return [list(self._marks), list(self._waiting)]

    def restore(self, stored: list[Any]) -> None:
        self._marks = deque(
            [(first, generation, offset) for first, generation, offset in stored[0]]
        )
        for first, chunk in stored[1]:
            self._wait(first, chunk)

    def _wait(self, first: int, chunk: bytes) -> None:
        self._waiting.append((first, chunk))
        self._waiting_bytes += len(chunk)
        while self._waiting_bytes > MAX_WAITING_BYTES:
            self._waiting_bytes -= len(self._waiting.popleft()[1])
