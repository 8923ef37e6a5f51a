"""What a snapshot holds, and how a venue starts from its data folder.

Nothing is written until everything has been read, replayed and found to fit the settings.
"""

import os
from dataclasses import dataclass
from datetime import UTC, datetime

from strikeline_config.resolved import ResolvedSettings
from strikeline_engine import state
from strikeline_engine.engine import Engine
from strikeline_server.core.sequencer import Venue
from strikeline_server.journal.folder import Folder, check_complete, file_name, unusable
from strikeline_server.journal.frames import DataError, TornTail, first_line, read_records
from strikeline_server.journal.journal import Batch, read_batches
from strikeline_server.journal.replay import replay_batch
from strikeline_server.journal.snapshots import State, read_snapshot, unpacking
from strikeline_server.logs import log
from strikeline_server.reporting import audit


@dataclass
class Origin:
    """What a folder's data belongs to. `run_id` is made when the folder is first used."""

    comp_id: str
    id_prefix: str
    run_id: str


def capture(venue: Venue, origin: Origin) -> State:
    stored: State = {"engine": state.dump(venue.engine)}
    if venue.journal.folder.durable:
        stored |= {
            "origin": [origin.comp_id, origin.id_prefix, origin.run_id],
            "rulebook": state.dump_rulebook(venue.rulebook),
            "sessions": venue.members.dump(),
            "audit": {k.value: audit.rows(venue.history, k, venue.id_prefix) for k in audit.Kind},
        }
    return stored


def recover(venue: Venue, resolved: ResolvedSettings, fresh: Origin) -> Origin:
    """Brings a new venue to where its folder left off. An empty folder takes `fresh`."""
    try:
        if _is_unused(venue.journal.folder):
            venue.journal.checkpoint(capture(venue, fresh))
            return fresh
        return _recover(venue, resolved, fresh)
    except OSError as error:
        raise unusable(error) from None


def _is_unused(folder: Folder) -> bool:
    """A first start that was cut short leaves a journal with nothing in it."""
    first = file_name("journal", 1)
    return all(
        name == first and folder.size(name) == len(first_line(name)) for name in folder.names()
    )


def _recover(venue: Venue, resolved: ResolvedSettings, fresh: Origin) -> Origin:
    journal, folder = venue.journal, venue.journal.folder
    snapshots, journals = folder.generations("snapshot"), folder.generations("journal")
    check_complete(folder)
    latest = snapshots[-1]
    stored = read_snapshot(folder, latest)
    with unpacking(latest):
        origin = Origin(*stored["origin"])
        _check_origin(origin, fresh)
        # What was recorded is replayed under the settings that it was recorded with.
        unchanged = stored["rulebook"] == state.dump_rulebook(resolved.rulebook)
        rulebook = resolved.rulebook if unchanged else state.restore_rulebook(stored["rulebook"])
        engine = state.restore(rulebook, stored.pop("engine"))
        venue.members.restore(stored["sessions"])
        venue.history.earlier = stored["audit"]
    _check_earlier_files(folder, latest)
    torn: TornTail | None = None
    for generation in range(latest, journals[-1] + 1):
        try:
            for offset, batch in read_batches(folder, generation):
                _replay(venue, engine, batch, generation, offset)
        except TornTail as error:
            if generation != journals[-1]:
                raise
            torn = error
    venue.engine = engine if unchanged else _carry_over(engine, resolved, venue.clock.now)

    name = file_name("journal", journals[-1])
    size = folder.size(name)
    journal.resume(journals[-1], size if torn is None else torn.offset)
    if torn is not None:
        log.warning("dropped a torn tail", file=name, at=torn.offset, bytes=size - torn.offset)
    if not unchanged:
        journal.checkpoint(capture(venue, origin))
    ahead_s = (engine.market.now - venue.clock.now) // 1_000_000
    if ahead_s > 0 and not venue.clock.manual:
        log.warning("market time stands still until the clock catches up", seconds=ahead_s)
    return origin


def _check_earlier_files(folder: Folder, latest: int) -> None:
    """Recovery does not need them, but resends and `strikeline replay` do."""
    for kind in ("snapshot", "journal"):
        for name in [file_name(kind, each) for each in folder.generations(kind) if each < latest]:
            fd = folder.open(name)
            try:
                for _ in read_records(fd, name):
                    pass
            finally:
                os.close(fd)


def _check_origin(stored: Origin, wanted: Origin) -> None:
    if stored.comp_id != wanted.comp_id:
        raise DataError(
            f"the settings no longer fit the data: its sessions are with {stored.comp_id}, "
            f"and venue.comp_id is {wanted.comp_id}"
        )
    if stored.id_prefix != wanted.id_prefix:
        before = f"start with {stored.id_prefix[:-1]}" if stored.id_prefix else "were not given"
        raise DataError(f"--classes no longer fits the data: when it was written, they {before}")


def _replay(venue: Venue, engine: Engine, batch: Batch, generation: int, offset: int) -> None:
    for _, _, events in replay_batch(engine, batch, generation, offset):
        venue.history.record(events)
    for record in batch.sessions:
        member = venue.members.set_numbers(
            record.name, record.feed, record.next_in, record.next_out
        )
        if record.was_reset:
            member.store.clear()
        if record.sent:
            member.store.note(record.first, record.sent, generation, offset, record.offline)


def _carry_over(engine: Engine, resolved: ResolvedSettings, now: int) -> Engine:
    today = datetime.fromtimestamp(max(now, engine.market.now) // 1_000_000, UTC).date()
    reason = state.incompatibility(
        engine, resolved.rulebook, resolved.settings.venue.open_access, today
    )
    if reason is not None:
        raise DataError(f"the settings no longer fit the data: {reason}")
    carried = state.restore(resolved.rulebook, state.dump(engine))
    # Should the snapshot of this be lost, what follows must not replay under the old settings.
    carried.market.note_result(1)
    dropped = _open_orders(engine) - _open_orders(carried)
    log.info("the settings have changed", orders_dropped_in_expired_series=dropped)
    return carried


def _open_orders(engine: Engine) -> int:
    return sum(len(account.live) for account in engine.market.accounts.values())
