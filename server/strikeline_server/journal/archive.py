"""Reading a data folder from the oldest thing it keeps. Safe beside a running venue."""

from collections.abc import Iterator
from pathlib import Path

from strikeline_engine import state
from strikeline_engine.commands import Command
from strikeline_engine.events import Event
from strikeline_server import audit
from strikeline_server.journal.folder import DataFolder
from strikeline_server.journal.frames import DataError, TornTail
from strikeline_server.journal.journal import read_batches
from strikeline_server.journal.recovery import Origin
from strikeline_server.journal.replay import replay_batch
from strikeline_server.journal.snapshots import read_snapshot


class Archive:
    """Raises DataError, here or while reading, for a folder that cannot be read."""

    def __init__(self, path: Path) -> None:
        self._folder = DataFolder(path, read_only=True)
        self._folder.close()  # reading needs only the path
        self._snapshots = self._folder.generations("snapshot")
        if not self._snapshots:
            raise DataError("holds no Strikeline data")
        self._first = read_snapshot(self._folder, self._snapshots[0])
        self.id_prefix = Origin(*self._first["origin"]).id_prefix
        self.is_whole = self._snapshots[0] == 1

    def steps(self) -> Iterator[tuple[int, Command, list[Event]]]:
        """Every command kept, with its time and its events."""
        journals = [g for g in self._folder.generations("journal") if g >= self._snapshots[0]]
        try:
            for generation in journals:
                # The settings may have changed at any snapshot.
                if generation in self._snapshots:
                    stored = read_snapshot(self._folder, generation)
                    engine = state.restore(
                        state.restore_rulebook(stored["rulebook"]), stored["engine"]
                    )
                for offset, batch in read_batches(self._folder, generation):
                    yield from replay_batch(engine, batch, generation, offset)
        except TornTail:
            if generation != journals[-1]:
                raise
        except OSError as error:
            raise DataError(f"cannot be read: {error.strerror}") from None

    def audit_rows(self, kind: audit.Kind) -> Iterator[audit.Row]:
        yield from self._first["audit"][kind.value]
        for _, _, events in self.steps():
            yield from audit.rows_of(events, kind, self.id_prefix)
