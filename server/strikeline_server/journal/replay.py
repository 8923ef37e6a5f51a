"""Running recorded commands through an engine again."""

from typing import Any

import msgspec

from strikeline_engine.commands import Command
from strikeline_engine.engine import Engine
from strikeline_engine.events import Event
from strikeline_server.journal.folder import file_name
from strikeline_server.journal.frames import DataError
from strikeline_server.journal.journal import Batch
from strikeline_server.journal.records import from_record


def replay_commands(
    engine: Engine, records: list[list[Any]]
) -> list[tuple[int, Command, list[Event]]]:
    """Each command with its time and its events."""
    listed = engine.market.listing.series
    steps: list[tuple[int, Command, list[Event]]] = []
    for record in records:
        command, time = from_record(record, listed), int(record[1])
        steps.append((time, command, engine.apply(command, time)))
    return steps


def replay_batch(
    engine: Engine, batch: Batch, generation: int, offset: int
) -> list[tuple[int, Command, list[Event]]]:
    """Raises DataError unless the results are the ones recorded."""
    try:
        steps = replay_commands(engine, msgspec.msgpack.decode(batch.commands))
    except (LookupError, TypeError, ValueError) as error:
        place = f"{file_name('journal', generation)}: the batch at byte {offset}"
        raise DataError(f"{place} cannot be replayed: {error!r}") from None
    if engine.market.digest != batch.digest:
        raise DataError(
            f"{file_name('journal', generation)}: replaying the batch at byte {offset} gives "
            "results that differ from those recorded; start and stop the release that wrote it, "
            "which leaves a snapshot with nothing to replay"
        )
    return steps
