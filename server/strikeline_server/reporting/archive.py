"""Reading a data folder from the oldest thing it keeps. Safe beside a running venue."""

import os
import weakref
from collections.abc import Iterator
from pathlib import Path

from strikeline_engine import state
from strikeline_engine.book.order import Order
from strikeline_engine.commands import Command
from strikeline_engine.engine import Engine
from strikeline_engine.events import Event
from strikeline_server.app.recovery import Origin
from strikeline_server.journal.folder import (
    DataFolder,
    Folder,
    ScratchFolder,
    check_complete,
    file_name,
    unusable,
)
from strikeline_server.journal.frames import DataError, TornTail
from strikeline_server.journal.journal import read_batches
from strikeline_server.journal.replay import replay_batch
from strikeline_server.journal.snapshots import State, read_snapshot, unpacking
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
            self._first = read_snapshot(self._folder, self._snapshots[0])
        except OSError as error:
            raise unusable(error) from None
        with unpacking(self._snapshots[0]):
            self.id_prefix = Origin(*self._first["origin"]).id_prefix
        self.is_whole = self._snapshots[0] == 1
        self._engine: Engine | None = None

    def steps(self) -> Iterator[tuple[int, Command, list[Event]]]:
        """Every command kept, with its time and its events."""
        first, last = self._snapshots[0], self._folder.generations("journal")[-1]
        engine = self._restore(first, self._first)
        for generation in range(first, last + 1):
            try:
                # The settings may have changed at any snapshot.
                if generation in self._snapshots[1:]:
                    engine = self._restore(generation, read_snapshot(self._folder, generation))
                yield from self._replay(engine, generation, generation == last)
            except OSError as error:
                raise unusable(error) from None

    def find_order(self, owner: str, cl_ord_id: bytes) -> Order | None:
        """As of the batch that `steps` has reached."""
        return self._engine.find_order(owner, cl_ord_id) if self._engine else None

    def audit_rows(self, kind: audit.Kind) -> Iterator[audit.Row]:
        yield from self._first["audit"][kind.value]
        for _, _, events in self.steps():
            yield from audit.rows_of(events, kind, self.id_prefix)

    def _restore(self, generation: int, stored: State) -> Engine:
        with unpacking(generation):
            rulebook = state.restore_rulebook(stored["rulebook"])
            self._engine = state.restore(rulebook, stored["engine"])
        return self._engine

    def _replay(
        self, engine: Engine, generation: int, is_last: bool
    ) -> Iterator[tuple[int, Command, list[Event]]]:
        try:
            for offset, batch in read_batches(self._folder, generation):
                yield from replay_batch(engine, batch, generation, offset)
        except TornTail:
            if not is_last:
                raise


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
