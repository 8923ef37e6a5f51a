"""Appending batches, starting new generations, and dropping old ones."""

import os
from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import Any, Final, NamedTuple

import msgspec

from strikeline_server.journal.folder import Folder, file_name
from strikeline_server.journal.frames import (
    HEADER_BYTES,
    DataError,
    first_line,
    header,
    read_records,
    write_all,
)
from strikeline_server.journal.snapshots import BackgroundSnapshot, State, write_snapshot
from strikeline_server.logs import log

MAX_GENERATIONS: Final = 100
# A snapshot costs more as the market grows, so the journal between two grows with it.
_JOURNAL_PER_SNAPSHOT: Final = 4
_SCRATCH_BUFFER_BYTES: Final = 1 << 16


class SessionRecord(NamedTuple):
    """A session's numbers after a batch, and what it was sent in it."""

    name: str
    feed: bool
    next_in: int
    next_out: int
    was_reset: bool
    offline: bool
    first: int
    sent: bytes


class Batch(NamedTuple):
    """One record. The parts that only some readers want are decoded by those readers."""

    commands: msgspec.Raw
    digest: int
    sessions: list[SessionRecord]
    outbox: msgspec.Raw


_DECODER: Final = msgspec.msgpack.Decoder(Batch)


def read_batches(folder: Folder, generation: int, start: int = 0) -> Iterator[tuple[int, Batch]]:
    name = file_name("journal", generation)
    fd = folder.open(name)
    try:
        for offset, payload in read_records(fd, name, start):
            yield offset, _DECODER.decode(payload)
    finally:
        os.close(fd)


class Journal:
    def __init__(self, folder: Folder, fsync: bool, snapshot_mb: int, keep_mb: int) -> None:
        self.folder = folder
        self.generation = 0
        self.oldest = 1
        self.size = 0
        self.needed_from: int | None = None  # a generation that a reader has yet to finish
        self._fsync = fsync and folder.durable
        self._snapshot_bytes = self._roll_at = snapshot_mb << 20
        self._keep_bytes = keep_mb << 20
        self._fd = -1
        self._unwritten = bytearray()
        self._encoder = msgspec.msgpack.Encoder()
        self._child: BackgroundSnapshot | None = None

    def resume(self, generation: int, size: int) -> None:
        """Goes on with a journal, cutting off whatever lies past `size`."""
        self.folder.discard_drafts()
        self._fd = self.folder.open(file_name("journal", generation), append=True)
        if os.fstat(self._fd).st_size != size:
            os.ftruncate(self._fd, size)
        self.generation, self.size = generation, size
        self._prune()

    def append(self, batch: list[Any]) -> int:
        """Writes the fields of a Batch; gives the record's offset."""
        buffer, offset = self._unwritten, self.size
        start = len(buffer)
        self._encoder.encode_into(batch, buffer, start + HEADER_BYTES)
        with memoryview(buffer) as view:
            head = header(view[start + HEADER_BYTES :])
        buffer[start : start + HEADER_BYTES] = head
        self.size += len(buffer) - start
        if self.folder.durable or len(buffer) >= _SCRATCH_BUFFER_BYTES:
            self._write()
        return offset

    def read(self, generation: int, start: int = 0) -> Iterator[tuple[int, Batch]]:
        """Gives nothing for a generation that is no longer kept."""
        self._write()
        if generation >= self.oldest:
            yield from read_batches(self.folder, generation, start)

    def has_batches(self) -> bool:
        """Whether a restart would have anything to replay."""
        name = file_name("journal", self.generation)
        snapshots = self.folder.generations("snapshot")
        return self.size > len(first_line(name)) or self.generation not in snapshots

    def is_due(self) -> bool:
        return self.size >= self._roll_at and self._child is None

    def roll(self, capture: Callable[[], State]) -> None:
        """Starts a generation, whose snapshot is written in the background."""
        self.begin()
        try:
            self._child = BackgroundSnapshot(self.folder, self.generation, capture)
        except OSError as error:
            log.warning("snapshot failed", reason=error.strerror)

    def checkpoint(self, state: State) -> None:
        """Starts a generation, and waits for its snapshot."""
        self._abandon_child()
        try:
            # The snapshot first: what follows in the journal may make sense only with it.
            write_snapshot(self.folder, self.generation + 1, state)
        except OSError as error:
            raise DataError(f"cannot write a snapshot: {error.strerror}") from None
        self.begin()
        self._prune()

    def begin(self) -> None:
        self._write()
        name = file_name("journal", self.generation + 1)
        try:
            fd = self.folder.draft(name)
            write_all(fd, first_line(name))
            if self._fsync:
                os.fsync(fd)
            self.folder.publish(name, fd)
        except OSError as error:
            raise DataError(f"cannot start {name}: {error.strerror}") from None
        if self._fd >= 0:
            os.close(self._fd)
        self._fd, self.size = fd, len(first_line(name))
        self.generation += 1

    def poll(self) -> None:
        if self._child is None:
            return
        try:
            if self._child.finish():
                self._child = None
                self._prune()
        except OSError as error:
            self._child = None
            log.warning("snapshot failed", reason=error.strerror)

    def close(self) -> None:
        self._abandon_child()
        if self._fd >= 0:
            os.close(self._fd)
            self._fd = -1
        self.folder.close()

    def _abandon_child(self) -> None:
        if self._child is not None:
            self._child.abandon()
            self._child = None

    def _write(self) -> None:
        if not self._unwritten:
            return
        try:
            write_all(self._fd, self._unwritten)
            if self._fsync:
                os.fsync(self._fd)
        except OSError as error:
            with suppress(OSError):
                os.ftruncate(self._fd, self.size - len(self._unwritten))
            raise DataError(f"cannot write the journal: {error.strerror}") from None
        finally:
            self._unwritten.clear()

    def _prune(self) -> None:
        """Drops the oldest generations that recovery does not need, down to the size to keep."""
        folder = self.folder
        sizes = {name: folder.size(name) for name in folder.names()}
        latest = max(folder.generations("snapshot"), default=0)
        snapshot_size = sizes.get(file_name("snapshot", latest), 0)
        self._roll_at = max(self._snapshot_bytes, _JOURNAL_PER_SNAPSHOT * snapshot_size)
        total = sum(sizes.values())
        self.oldest = min(folder.generations("journal"))
        while self.oldest < min(latest, self.needed_from or latest) and (
            total > self._keep_bytes or self.generation - self.oldest >= MAX_GENERATIONS
        ):
            for kind in ("snapshot", "journal"):
                total -= sizes.get(file_name(kind, self.oldest), 0)
                folder.remove(file_name(kind, self.oldest))
            self.oldest += 1
