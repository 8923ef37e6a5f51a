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
    sync,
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
            try:
                batch = _DECODER.decode(payload)
            except msgspec.DecodeError:
                words = f"{name} is damaged: the record at byte {offset} is not a batch"
                raise DataError(words) from None
            yield offset, batch
    finally:
        os.close(fd)


class Journal:
    def __init__(self, folder: Folder, fsync: bool, snapshot_mb: int, keep_mb: int) -> None:
        self.folder = folder
        self.generation = 0
        self.oldest = 1
        self.size = 0
        self.needed_from: int | None = None  # a generation that a reader has yet to finish
        self._failure = ""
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
        if self._fsync:
            # A killed process may have left these in memory only, and now they will be relied on.
            sync(self._fd)
            self.folder.sync()
        self.generation, self.size = generation, size
        self.oldest = min(self.folder.generations("journal"))
        # A snapshot that was cut short is made up for at once, or each start could replay more.
        self._roll_at = self._roll_size() if generation == self._latest_snapshot() else 0
        self._prune()

    def append(self, batch: list[Any]) -> int:
        """Writes the fields of a Batch; gives the record's offset."""
        try:
            payload = self._encoder.encode(batch)
        except (OverflowError, UnicodeError) as error:
            self._failure = f"cannot write the journal: {error}"
        if self._failure:
            raise DataError(self._failure)
        offset = self.size
        self.size += HEADER_BYTES + len(payload)
        self._unwritten += header(payload)
        self._unwritten += payload
        if self.folder.durable or len(self._unwritten) >= _SCRATCH_BUFFER_BYTES:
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
        return self.size > len(first_line(name)) or self.generation != self._latest_snapshot()

    def is_due(self) -> bool:
        return self.size >= self._roll_at and self._child is None

    def roll(self, capture: Callable[[], State]) -> None:
        """Starts a generation, whose snapshot is written in the background.

        Trading does not depend on either, so a failure only puts them off.
        """
        self._roll_at = self.size + self._snapshot_bytes
        try:
            self._switch_to(self._draft_next())
            self._roll_at = self._snapshot_bytes
            self._child = BackgroundSnapshot(self.folder, self.generation, capture)
        except OSError as error:
            log.warning("snapshot failed", reason=error.strerror)

    def checkpoint(self, state: State) -> None:
        """Starts a generation, and waits for its snapshot.

        What is appended next may make sense only with that snapshot, so a failure is final.
        """
        self._abandon_child()
        try:
            if self._fd >= 0:
                self._write()
                sync(self._fd)  # so that a stopped venue's folder is wholly on the disk
            self.begin()
            write_snapshot(self.folder, self.generation, state)
            self._after_snapshot()
        except OSError as error:
            self._failure = f"cannot write a snapshot: {error.strerror}"
            raise DataError(self._failure) from None

    def begin(self) -> None:
        try:
            self._switch_to(self._draft_next())
        except OSError as error:
            raise DataError(f"cannot start a journal: {error.strerror}") from None

    def poll(self) -> None:
        if self._child is None:
            return
        try:
            if self._child.finish():
                self._child = None
                self._after_snapshot()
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

    def _draft_next(self) -> int:
        self._write()
        name = file_name("journal", self.generation + 1)
        fd = self.folder.draft(name)
        try:
            write_all(fd, first_line(name))
            if self.folder.durable:
                sync(fd)  # or a power loss could leave the name with nothing behind it
        except OSError:
            os.close(fd)
            raise
        return fd

    def _switch_to(self, fd: int) -> None:
        name = file_name("journal", self.generation + 1)
        try:
            self.folder.publish(name, fd)
        except OSError as error:
            # The name may be there, and only the last journal may grow.
            os.close(fd)
            self._failure = f"cannot start {name}: {error.strerror}"
            raise DataError(self._failure) from None
        if self._fd >= 0:
            os.close(self._fd)
        self._fd, self.size = fd, len(first_line(name))
        self.generation += 1

    def _write(self) -> None:
        if not self._unwritten:
            return
        try:
            write_all(self._fd, self._unwritten)
            if self._fsync:
                sync(self._fd)
        except OSError as error:
            self.size -= len(self._unwritten)
            with suppress(OSError):
                os.ftruncate(self._fd, self.size)
            # Whoever hears of it first, no later batch may follow the hole.
            self._failure = f"cannot write the journal: {error.strerror}"
            raise DataError(self._failure) from None
        finally:
            self._unwritten.clear()

    def _latest_snapshot(self) -> int:
        return max(self.folder.generations("snapshot"), default=0)

    def _roll_size(self) -> int:
        snapshot_size = self.folder.size(file_name("snapshot", self.generation))
        return max(self._snapshot_bytes, _JOURNAL_PER_SNAPSHOT * snapshot_size)

    def _after_snapshot(self) -> None:
        self._roll_at = self._roll_size()
        self._prune()

    def _prune(self) -> None:
        """Drops the oldest generations that recovery does not need, down to the size to keep.

        Some journal always stays, or a large snapshot could leave a resend nothing to read.
        """
        folder, latest = self.folder, self._latest_snapshot()
        sizes = {name: folder.size(name) for name in folder.names()}
        least = min(self._snapshot_bytes, self._keep_bytes)
        while self.oldest < min(latest, self.needed_from or latest):
            later = range(self.oldest + 1, self.generation + 1)
            left = sum(sizes.get(file_name("journal", each), 0) for each in later)
            is_too_large = sum(sizes.values()) > self._keep_bytes and left >= least
            if not is_too_large and len(later) < MAX_GENERATIONS:
                return
            for kind in ("snapshot", "journal"):
                sizes.pop(file_name(kind, self.oldest), None)
                folder.remove(file_name(kind, self.oldest))
            self.oldest += 1
