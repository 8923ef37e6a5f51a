"""The latest events, in bounded memory.

Reports that are kept as objects push everything else out of the processor's caches. So those of a
flood are kept as the journal packed them, and are made again if someone asks.
"""

from collections import deque
from collections.abc import Iterator
from typing import Final, final

from strikeline_engine.events import Event, Report
from strikeline_engine.reference.series import Listing
from strikeline_engine.stored.step_reader import StepReader

_BLOCK: Final = 64  # events, at least


@final
class _Block:
    """With a `listing`, its events are still packed in `steps`."""

    def __init__(
        self, events: list[Event], count: int, steps: bytes = b"", listing: Listing | None = None
    ) -> None:
        self.count = count
        self._events = events
        self._steps = steps
        self._listing = listing

    def events(self) -> list[Event]:
        if self._listing is not None:
            steps = StepReader(self._listing).read(self._steps)
            self._events = [e for step in steps for e in step.events if isinstance(e, Report)]
            self._steps, self._listing = b"", None
        return self._events


@final
class Ring:
    """Old events go only at the end of a batch."""

    def __init__(self, size: int) -> None:
        self._size = size
        self._blocks: deque[_Block] = deque()
        self._in_blocks = 0
        self._latest: list[Event] = []
        self._earlier = 0  # how many of those are from earlier batches

    def append(self, event: Event) -> None:
        self._latest.append(event)

    def in_this_batch(self) -> int:
        return len(self._latest) - self._earlier

    def end_batch(self) -> None:
        if len(self._latest) >= _BLOCK:
            self._add(_Block(self._latest, len(self._latest)))
            self._latest = []
        self._earlier = len(self._latest)

    def end_batch_as(self, steps: bytes, listing: Listing) -> None:
        """Its events must be just the Reports that are in `steps`."""
        if self._earlier:
            self._add(_Block(self._latest[: self._earlier], self._earlier))
        self._add(_Block([], self.in_this_batch(), steps, listing))
        self._latest, self._earlier = [], 0

    def items(self) -> list[Event]:
        items: list[Event] = []
        for block in self._blocks:
            items.extend(block.events())
        items.extend(self._latest)
        return items[-self._size :]

    def newest_first(self) -> Iterator[Event]:
        """For a reader that may need only a few."""
        left = self._size
        for block in [_Block(self._latest, len(self._latest)), *reversed(self._blocks)]:
            events = block.events()[::-1][:left]
            yield from events
            left -= len(events)

    def _add(self, block: _Block) -> None:
        self._blocks.append(block)
        self._in_blocks += block.count
        while self._in_blocks - self._blocks[0].count >= self._size:
            self._in_blocks -= self._blocks.popleft().count
