"""What a snapshot holds, and how a venue starts from its data folder.

Nothing is written until everything has been read and found to fit the settings.
"""

from datetime import UTC, date, datetime
from itertools import compress

from strikeline_config.resolved import SIMULATED_CUSTOMER, ResolvedSettings
from strikeline_engine.engine import Engine
from strikeline_engine.market import Market
from strikeline_engine.stored import state
from strikeline_engine.stored.image import MarketImage
from strikeline_engine.stored.restore import incompatibility, is_listed_alike, restore
from strikeline_engine.stored.rows import TallyRow
from strikeline_engine.stored.step_reader import StepReader
from strikeline_server.core.history import History, still_needed
from strikeline_server.fix.gateway import Gateway
from strikeline_server.journal.contents import Origin, Snapshot, header_for
from strikeline_server.journal.folder import Folder, check_complete, file_name, unusable
from strikeline_server.journal.frames import DataError, TornTail, read_records
from strikeline_server.journal.reading import Recording, journal_header, read_batches, unpacking
from strikeline_server.logs import log
from strikeline_server.reporting import audit


class OrdersDoNotFit(DataError):
    """The data has open orders that the settings have no place for."""


class DemoIsBehind(DataError):
    """The data has series of a later day than the demo's were chosen for."""

    def __init__(self, reached: date) -> None:
        super().__init__(f"has reached {reached}, and has series that the demo does not list")
        self.reached = reached


def capture(gateway: Gateway, history: History, origin: Origin) -> Snapshot:
    sequencer = gateway.sequencer
    snapshot = Snapshot(origin=origin, market=state.snapshot(sequencer.engine.market))
    if sequencer.journal.folder.durable:
        snapshot.sessions = gateway.sessions.records()
        snapshot.audit = {
            kind.value: audit.rows(history, kind, sequencer.id_prefix) for kind in audit.Kind
        }
    return snapshot


def recover(
    gateway: Gateway, history: History, resolved: ResolvedSettings, fresh: Origin
) -> Origin:
    """Brings a new venue to where its folder left off. An empty folder takes `fresh`."""
    journal = gateway.sequencer.journal
    try:
        if _is_unused(journal.folder):
            journal.checkpoint(capture(gateway, history, fresh))
            return fresh
        return _recover(gateway, history, resolved, fresh)
    except OSError as error:
        raise unusable(error) from None


def _is_unused(folder: Folder) -> bool:
    """A first start that was cut short leaves a journal with no batch in it."""
    names = folder.names()
    return not names or (names == [file_name("journal", 1)] and not any(read_batches(folder, 1)))


def _recover(
    gateway: Gateway, history: History, resolved: ResolvedSettings, fresh: Origin
) -> Origin:
    sequencer = gateway.sequencer
    journal, folder, clock = sequencer.journal, sequencer.journal.folder, sequencer.clock
    check_complete(folder)
    first, last = journal.latest_snapshot(), folder.generations("journal")[-1]
    recording = Recording(folder, first)
    origin = recording.snapshot.origin
    _check_origin(origin, fresh)
    _check_earlier_files(folder, first)
    gateway.sessions.restore(recording.snapshot.sessions)
    history.earlier = recording.snapshot.audit
    torn = _follow_journals(recording, range(first, last + 1), gateway, history)
    origin.started_ms = max(fresh.started_ms, origin.started_ms + 1)
    image = recording.market()
    with unpacking(file_name("snapshot", first)):
        market = restore(resolved.rulebook, image)
    _check_fit(image, market, resolved, clock.now_us)
    sequencer.engine = Engine(market)
    if market.listings:
        journal.set_header(header_for(market.listing.symbols()))
        gateway.reporter.note_listing()
    history.link_orders(market)
    for comp_id in market.accounts:
        if comp_id not in gateway.sessions.guests:  # one that has used only HTTP has no session
            gateway.sessions.note_active(comp_id)

    name = file_name("journal", last)
    size = folder.size(name)
    # Only one release, and one listing, ever writes to a journal.
    may_go_on = journal_header(folder, last) == journal.header
    journal.resume(last, size if torn is None else torn.offset)
    if torn is not None:
        log.warning("dropped a torn tail", file=name, at=torn.offset, bytes=size - torn.offset)
    is_alike = is_listed_alike(image, resolved.rulebook)
    if not is_alike:
        stored = sum(len(account.open_orders) for account in image.accounts.values())
        dropped = stored - sum(len(account.live) for account in market.accounts.values())
        log.info("the settings have changed", orders_dropped_in_expired_series=dropped)
    if recording.is_format_1 or not (is_alike and may_go_on):
        journal.checkpoint(capture(gateway, history, origin))
    if recording.is_format_1:
        log.info("the data was upgraded to format 2, which release 0.1.0 cannot open")
    clock.go_on_from(market.now_us)
    ahead_s = clock.wall_us_until(market.now_us) // 1_000_000
    if ahead_s > 0 and not clock.manual:
        log.warning("market time stands still until the clock catches up", seconds=ahead_s)
    return origin


def _follow_journals(
    recording: Recording, generations: range, gateway: Gateway, history: History
) -> TornTail | None:
    """Brings the market's image, the sessions and the recent events up to date."""
    torn: TornTail | None = None
    origin = recording.snapshot.origin
    steps: list[tuple[int, int, bytes]] = []
    tallies: list[TallyRow | None] = []
    for generation in generations:
        try:
            for offset, batch in recording.follow(generation):
                gateway.sessions.follow(batch.sessions, generation, offset)
                steps.append((generation, offset, bytes(batch.steps)))
                tallies.append(batch.tally)
                origin.started_ms = max(origin.started_ms, batch.started_ms)
        except TornTail as error:
            if generation != generations[-1]:
                raise
            torn = error
    reader = StepReader(gateway.sequencer.rulebook.listing)
    for generation, offset, packed in compress(steps, still_needed(tallies)):
        with unpacking(file_name("journal", generation), offset):
            for step in reader.read(packed):
                history.record(step.events)
        history.end_batch()
    return torn


def _check_earlier_files(folder: Folder, latest: int) -> None:
    """Recovery does not need them, but resends and `strikeline replay` do."""
    for kind in ("snapshot", "journal"):
        for name in [file_name(kind, each) for each in folder.generations(kind) if each < latest]:
            with folder.reading(name) as fd:
                for _ in read_records(fd, name):
                    pass


def _check_origin(stored: Origin, wanted: Origin) -> None:
    if stored.comp_id != wanted.comp_id:
        raise DataError(
            f"the settings no longer fit the data: its sessions are with {stored.comp_id}, "
            f"and venue.comp_id is {wanted.comp_id}"
        )
    if stored.id_prefix != wanted.id_prefix:
        before = f"start with {stored.id_prefix[:-1]}" if stored.id_prefix else "were not given"
        raise DataError(f"--classes no longer fits the data: when it was written, they {before}")


def _check_fit(image: MarketImage, market: Market, resolved: ResolvedSettings, now_us: int) -> None:
    today = datetime.fromtimestamp(max(now_us, market.now_us) // 1_000_000, UTC).date()
    if (resolved.demo_day or today) < today and not all(map(market.listing.find, image.symbols)):
        raise DemoIsBehind(today)
    reason = incompatibility(
        image, market, resolved.settings.venue.open_access, today, SIMULATED_CUSTOMER
    )
    if reason is not None:
        raise OrdersDoNotFit(f"the settings no longer fit the data: {reason}")
