"""One running exchange: the venue with its clock, drivers and data, from start to reset or stop."""

import asyncio
import secrets
from collections.abc import Callable
from pathlib import Path

from strikeline_config.resolved import ResolvedSettings
from strikeline_engine.commands import Restart
from strikeline_engine.events import ExposureStarted, RiskTripped
from strikeline_server.app.recovery import Origin, capture, recover
from strikeline_server.core.clock import Clock
from strikeline_server.core.sequencer import Venue
from strikeline_server.drivers.schedule import Schedule
from strikeline_server.drivers.scheduler import Driver, Scheduler
from strikeline_server.drivers.simulation import Simulation
from strikeline_server.fix.acceptor import Acceptor
from strikeline_server.fix.sessions import Members
from strikeline_server.journal.folder import DataFolder, Folder, ScratchFolder
from strikeline_server.journal.frames import DataError
from strikeline_server.journal.journal import Journal
from strikeline_server.logs import refusals

_POLL_S = 0.1
_STOP_WAIT_S = 1.0


class Exchange:
    def __init__(
        self,
        resolved: ResolvedSettings,
        data: Path | None,
        manual_clock: bool,
        needed_from: int | None = None,
    ) -> None:
        """Opens and recovers the data. Raises DataError, having changed no file, if it cannot.

        `needed_from` is a generation of the journal that must be kept, however large it is.
        """
        self.resolved = resolved
        self.data = data
        self.ports: dict[str, int] = {}
        self.stopping = asyncio.Event()
        # Told of each venue before its first command: at the start, and after every reset.
        self.observers: list[Callable[[Venue], None]] = []
        self._manual_clock = manual_clock
        self._poller: asyncio.Handle | None = None
        self.origin = Origin(
            resolved.settings.venue.comp_id, resolved.id_prefix, secrets.token_hex(6)
        )
        self.venue = self._new_venue(ScratchFolder() if data is None else DataFolder(data))
        self.acceptor = Acceptor(resolved, self.venue)
        self.scheduler = Scheduler(self.venue, [])
        self.venue.journal.needed_from = needed_from
        try:
            if data is None:
                self.venue.journal.begin()
            else:
                self.origin = recover(self.venue, resolved, self.origin)
        except (OSError, DataError) as error:
            self.venue.journal.close()
            raise DataError(getattr(error, "strerror", None) or str(error)) from None

    def start(self) -> None:
        venue, settings = self.venue, self.resolved.settings
        stopped_at = venue.engine.market.now
        venue.hooks.failed = self.stopping.set
        venue.hooks.journal_due = self._roll
        for observer in self.observers:
            observer(venue)
        venue.clock.move_to(stopped_at)
        venue.clock.read()
        if stopped_at:
            venue.submit(Restart())
        drivers: list[Driver] = []
        if settings.schedule is not None:
            drivers.append(Schedule(settings.schedule, venue, stopped_at))
        if settings.simulation is not None:
            simulation = Simulation(settings.simulation, settings.classes, venue)
            drivers.append(simulation)

            def hear(event: ExposureStarted | RiskTripped) -> None:
                simulation.hear(event)
                self.scheduler.arm()

            venue.hooks.rule_event = hear
        self.scheduler = Scheduler(venue, drivers)
        venue.hooks.deadline_changed = self.scheduler.arm
        self.scheduler.run_due()
        if self._poller is None:
            self._poll()

    def reset(self) -> None:
        """Back to the state at start. Only for a venue that keeps no data."""
        self._log_everyone_out("RESET: the venue was reset")
        self.venue.journal.close()
        self.venue = self._new_venue(ScratchFolder())
        self.venue.journal.begin()
        self.origin.run_id = secrets.token_hex(6)
        self.acceptor.serve(self.venue)
        self.start()

    async def stop(self) -> None:
        """Logs sessions out, and with a data folder leaves a snapshot."""
        venue = self.venue
        self.acceptor.accepting = False
        self.scheduler.stop()
        venue.begin()
        for member in venue.members.connected():
            member.session.log_out("SHUTDOWN: the venue is stopping")
        venue.flush()
        # Counting the clients' own Logouts leaves no gap at their next logon.
        deadline = asyncio.get_running_loop().time() + _STOP_WAIT_S
        while venue.members.connected() and not venue.failure:
            if asyncio.get_running_loop().time() > deadline:
                break
            await asyncio.sleep(0.005)
        self._log_everyone_out("")
        if self._poller is not None:
            self._poller.cancel()

    def close(self) -> None:
        venue = self.venue
        try:
            if self.data is not None and not venue.failure and venue.journal.has_batches():
                venue.journal.checkpoint(capture(venue, self.origin))
        finally:
            venue.journal.close()

    def _new_venue(self, folder: Folder) -> Venue:
        resolved, settings = self.resolved, self.resolved.settings.venue
        start = int(settings.clock_start.timestamp() * 1000) * 1000
        clock = Clock(start if self._manual_clock else None)
        names = [each.comp_id for each in resolved.settings.participants]
        members = Members(
            settings.comp_id,
            clock.wall,
            {name: resolved.rulebook.participants[name] for name in names},
        )
        journal = Journal(folder, settings.fsync, settings.snapshot_mb, settings.keep_mb)
        return Venue(resolved.rulebook, resolved.id_prefix, clock, members, journal)

    def _log_everyone_out(self, text: str) -> None:
        self.scheduler.stop()
        self.venue.clock.read()
        for member in self.venue.members.connected():
            member.session.close(text)
        self.venue.flush()

    def _roll(self) -> None:
        venue = self.venue
        for member in venue.members.all:
            member.store.forget_before(venue.journal.oldest)
        venue.journal.roll(lambda: capture(venue, self.origin))

    def _poll(self) -> None:
        self._poller = asyncio.get_running_loop().call_later(_POLL_S, self._poll)
        venue = self.venue
        venue.begin()
        for member in venue.members.connected():
            member.session.poll()
        venue.flush()
        venue.journal.poll()
        refusals.catch_up()
