"""Reading a data folder from the oldest thing it keeps. Safe beside a running venue."""

import os
import weakref
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from strikeline_engine.events import TradeAmended
from strikeline_engine.stored.step_reader import Step, StepReader
from strikeline_server.journal.contents import Batch
from strikeline_server.journal.folder import (
    DataFolder,
    Folder,
    ScratchFolder,
    check_complete,
    file_name,
    unusable,
)
from strikeline_server.journal.frames import DataError, TornTail
from strikeline_server.journal.reading import Recording, journal_header, read_batches, unpacking
from strikeline_server.reporting import audit


class Archive:
    """Raises DataError, here or while reading, for a folder that cannot be read."""

    def __init__(self, path: Path) -> None:
        # Open files outlive their names, so a venue may prune while this reads.
        self._folder = ScratchFolder()
        weakref.finalize(self, self._folder.close)
        try:
            _hold_open(path, self._folder)
            self._snapshots = self._folder.generations("snapshot")
            if not self._folder.names():
                raise DataError("holds no Strikeline data; expected the folder given to --data")
            check_complete(self._folder)
            first = Recording(self._folder, self._snapshots[0]).snapshot
        except OSError as error:
            raise unusable(error) from None
        self.id_prefix = first.origin.id_prefix
        self.is_whole = self._snapshots[0] == 1
        self._earlier_rows = first.audit

    def steps(self) -> Iterator[Step]:
        """All that happened, in order."""
        folder, reader = self._folder, StepReader()
        first, last = self._snapshots[0], folder.generations("journal")[-1]
        for generation in range(first, last + 1):
            try:
                # Format 1 is run again, under the settings of the snapshot before it.
                if generation == first or (
                    generation in self._snapshots and journal_header(folder, generation) is None
                ):
                    recording = Recording(folder, generation)
                for offset, batch in recording.batches(generation):
                    with unpacking(file_name("journal", generation), offset):
                        steps = reader.read(batch.steps)
                    yield from steps
            except TornTail:
                if generation != last:
                    raise
            except OSError as error:
                raise unusable(error) from None

    def audit_rows(self, kind: audit.Kind) -> Iterator[audit.Row]:
        rows = self._rows(kind)
        is_trades = kind is audit.Kind.TRADES
        return audit.as_amended(rows, self._amendments(), self.id_prefix) if is_trades else rows

    def _amendments(self) -> Iterator[TradeAmended]:
        """Reads only the batches that have a rare event. Damage is left for `steps` to report."""
        reader = StepReader()
        with suppress(DataError, OSError):
            for generation in self._folder.generations("journal"):
                for offset, batch in read_batches(self._folder, generation):
                    if isinstance(batch, Batch) and (batch.tally is None or batch.tally.others):
                        with unpacking(file_name("journal", generation), offset):
                            events = [
                                each for step in reader.read(batch.steps) for each in step.events
                            ]
                        yield from (each for each in events if isinstance(each, TradeAmended))

    def _rows(self, kind: audit.Kind) -> Iterator[audit.Row]:
        yield from (audit.as_of_now(row, kind) for row in self._earlier_rows.get(kind.value, []))
        for step in self.steps():
            yield from audit.rows_of(step.events, kind, self.id_prefix)


def _hold_open(path: Path, held: Folder) -> None:
    """Newest first, the reverse of pruning, so whatever goes meanwhile leaves no gap."""
    folder = DataFolder(path, read_only=True)
    folder.close()  # reading needs only the path
    snapshots = folder.generations("snapshot")
    for generation in sorted({*snapshots, *folder.generations("journal")}, reverse=True):
        for kind in ("journal", "snapshot"):
            name = file_name(kind, generation)
            try:
                fd = folder.open(name)
            except FileNotFoundError:
                continue
            try:
                held.publish(name, fd)
            finally:
                os.close(fd)
