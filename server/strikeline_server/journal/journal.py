"""Appending batches, starting new generations, and dropping old ones."""

import os
from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import Final

import msgspec

from strikeline_server.journal import frames
from strikeline_server.journal.contents import Batch, Header
from strikeline_server.journal.folder import Folder, file_name
from strikeline_server.journal.frames import (
    HEADER_BYTES,
    DataError,
    first_line,
    sync,
    write_all,
)
from strikeline_server.journal.reading import read_batches
from strikeline_server.journal.snapshots import BackgroundSnapshot, write_snapshot
from strikeline_server.journal.upgrade import Format1Batch
from strikeline_server.logs import log

MAX_GENERATIONS: Final = 100
# A snapshot costs more as the market grows, so the journal between two grows with it.
_JOURNAL_PER_SNAPSHOT: Final = 4
_SCRATCH_BUFFER_BYTES: Final = 1 << 16
_KEPT_RECORD_BYTES: Final = 4 << 20


class Journal:
    def __init__(
        self, folder: Folder, header: Header, *, fsync: bool, snapshot_mb: int, keep_mb: int
    ) -> None:
        self.header = header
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
        self._record = bytearray()  # used again and again, since new pages cost more than writing
        self._encoder = msgspec.msgpack.Encoder()
        self._header_record = frames.framed(self._encoder.encode(header))
        self._child: BackgroundSnapshot | None = None

    def set_header(self, header: Header) -> None:
        """For the generations to come. Its length is the same whatever the listing."""
        self.header = header
        self._header_record = frames.framed(self._encoder.encode(header))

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
        # A snapshot that was cut short is made up for at once, or each start could read more.
        self._roll_at = self._roll_size() if generation == self.latest_snapshot() else 0
        self._prune()

    def append(self, batch: Batch) -> int:
        """Gives the record's offset."""
        record = self._record
        try:
            self._encoder.encode_into(batch, record, HEADER_BYTES)
        except (OverflowError, UnicodeError) as error:
            self._failure = f"cannot write the journal: {error}"
        if self._failure:
            raise DataError(self._failure)
        with memoryview(record) as view:
            view[:HEADER_BYTES] = frames.header(view[HEADER_BYTES:])
        offset = self.size
        self.size += len(record)
        if self.folder.durable:
            self._write(record)
        else:
            self._unwritten += record
            if len(self._unwritten) >= _SCRATCH_BUFFER_BYTES:
                self._drain()
        if len(record) > _KEPT_RECORD_BYTES:
            self._record = bytearray()
        return offset

    def read(self, generation: int, start: int = 0) -> Iterator[tuple[int, Batch | Format1Batch]]:
        """Gives nothing for a generation that is no longer kept."""
        self._drain()
        if generation >= self.oldest:
            yield from read_batches(self.folder, generation, start)

    def has_batches(self) -> bool:
        """Whether a restart would have anything to read but the latest snapshot."""
        is_empty = self.size == len(self._start_of(self.generation))
        return not is_empty or self.generation != self.latest_snapshot()

    def latest_snapshot(self) -> int:
        return max(self.folder.generations("snapshot"), default=0)

    def sync_all(self) -> None:
        """For a clean stop. A roll does not wait for the disk, and nor did a killed venue."""
        self._abandon_child()
        try:
            self.folder.sync_all()
        except OSError as error:
            raise DataError(f"cannot sync the data: {error.strerror}") from None

    def is_due(self) -> bool:
        return self.size >= self._roll_at and self._child is None

    def roll(self, capture: Callable[[], object]) -> None:
        """Starts a generation, whose snapshot is written in the background.

        Trading does not depend on either, so a failure only puts them off.
        """
        self._roll_at = self.size + self._snapshot_bytes
        try:
            self._switch_to(self._draft_next())
            self._roll_at = self._snapshot_bytes
            self._child = BackgroundSnapshot(
                self.folder, self.generation, self._header_record, capture
            )
        except OSError as error:
            log.warning("snapshot failed", reason=error.strerror)

    def checkpoint(self, state: object) -> None:
        """Starts a generation, and waits for its snapshot.

        What is appended next may make sense only with that snapshot, so a failure is final.
        """
        self._abandon_child()
        try:
            if self._fd >= 0:
                self._drain()
                sync(self._fd)  # only the last journal may end in a torn tail
            self.begin()
            write_snapshot(self.folder, self.generation, self._header_record, state)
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
        self._drain()
        name = file_name("journal", self.generation + 1)
        fd = self.folder.draft(name)
        try:
            write_all(fd, self._start_of(self.generation + 1))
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
        self._fd, self.size = fd, len(self._start_of(self.generation + 1))
        self.generation += 1

    def _drain(self) -> None:
        unwritten, self._unwritten = self._unwritten, bytearray()
        if unwritten:
            self._write(unwritten)

    def _write(self, records: bytearray) -> None:
        try:
            write_all(self._fd, records)
            if self._fsync:
                sync(self._fd)
        except OSError as error:
            self.size -= len(records)
            with suppress(OSError):
                os.ftruncate(self._fd, self.size)
            # Whoever hears of it first, no later batch may follow the hole.
            self._failure = f"cannot write the journal: {error.strerror}"
            raise DataError(self._failure) from None

    def _start_of(self, generation: int) -> bytes:
        return first_line(file_name("journal", generation)) + self._header_record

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
        folder, latest = self.folder, self.latest_snapshot()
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
