"""One running venue: its parts wired together, from start to reset or stop."""

import asyncio
import secrets
from collections.abc import Callable
from pathlib import Path

from strikeline_config.resolved import ResolvedSettings
from strikeline_engine.commands import Restart
from strikeline_protocol.dialects import Dialects, all_dialects
from strikeline_server.app.recovery import capture, recover
from strikeline_server.core.clock import Clock
from strikeline_server.core.history import History
from strikeline_server.core.sequencer import Sequencer
from strikeline_server.drivers.schedule import Schedule, closed_since
from strikeline_server.drivers.scheduler import Driver, Scheduler
from strikeline_server.drivers.simulation import Simulation
from strikeline_server.fix.acceptor import Acceptor
from strikeline_server.fix.gateway import Gateway
from strikeline_server.fix.sessions import Sessions
from strikeline_server.journal.contents import Origin, Snapshot, header_for
from strikeline_server.journal.folder import DataFolder, Folder, ScratchFolder
from strikeline_server.journal.frames import DataError
from strikeline_server.journal.journal import Journal
from strikeline_server.logs import refusals

_POLL_S = 0.1
_STOP_WAIT_S = 1.0


class Server:
    """A reset replaces `sequencer`, `gateway`, `history` and `scheduler`."""

    def __init__(
        self,
        resolved: ResolvedSettings,
        data: Path | None,
        manual_clock: bool,
        needed_from: int | None = None,
        sets_real_clock: bool = False,
    ) -> None:
        """Opens and recovers the data. Raises DataError, having changed no file, if it cannot.

        `needed_from` is a generation of the journal that must be kept, however large it is. With
        `sets_real_clock`, the real clock starts at `venue.clock_start` as the manual one does.
        """
        self.resolved = resolved
        self.data = data
        self.ports: dict[str, int] = {}
        self.stopping = asyncio.Event()
        # Told of each sequencer before its first command: at the start, and after every reset.
        self.observers: list[Callable[[Sequencer], None]] = []
        self._manual_clock = manual_clock
        self._is_clock_set = manual_clock or sets_real_clock
        self._poller: asyncio.Handle | None = None
        self._header = header_for(resolved.rulebook.listing.symbols())
        comp_id = resolved.settings.venue.comp_id
        self.origin = Origin(comp_id, resolved.id_prefix, secrets.token_hex(6))
        self._assemble(ScratchFolder() if data is None else DataFolder(data))
        self.acceptor = Acceptor(resolved, self.gateway, self.history)
        self.scheduler = Scheduler(self.sequencer, [])
        journal = self.sequencer.journal
        journal.needed_from = needed_from
        try:
            if data is None:
                journal.begin()
            else:
                self.origin = recover(self.gateway, self.history, resolved, self.origin)
        except OSError as error:
            journal.close()
            raise DataError(error.strerror or str(error)) from None
        except DataError:
            journal.close()
            raise

    def start(self) -> None:
        sequencer, settings = self.sequencer, self.resolved.settings
        stopped_at_us = sequencer.engine.market.now_us
        sequencer.on_failure = self._fail
        sequencer.on_journal_due = self._roll
        for observer in self.observers:
            observer(sequencer)
        sequencer.clock.read()
        if stopped_at_us:
            missed_close = closed_since(settings.schedule, sequencer, stopped_at_us)
            sequencer.submit(Restart(missed_close))
        drivers: list[Driver] = []
        self.scheduler = Scheduler(sequencer, drivers)
        if settings.schedule is not None:
            drivers.append(Schedule(settings.schedule, sequencer, stopped_at_us))
        if settings.simulation is not None:
            simulation = Simulation(
                settings.simulation, settings.classes, sequencer, self.scheduler.arm
            )
            drivers.append(simulation)
            sequencer.listeners.append(simulation)
        sequencer.on_deadline_changed = self.scheduler.arm
        self.scheduler.run_due()
        if self._poller is None:
            self._poll()

    def reset(self) -> None:
        """Back to the state at start. Only for a venue that keeps no data."""
        self._log_everyone_out("RESET: the venue was reset")
        self.sequencer.journal.close()
        self._assemble(ScratchFolder())
        self.sequencer.journal.begin()
        self.origin.run_id = secrets.token_hex(6)
        self.acceptor.serve(self.gateway, self.history)
        self.start()

    async def stop(self) -> None:
        """Logs sessions out."""
        sequencer, sessions = self.sequencer, self.gateway.sessions
        self.acceptor.accepting = False
        self.scheduler.stop()
        sequencer.begin()
        for session in sessions.connected():
            session.protocol.log_out("SHUTDOWN: the venue is stopping")
        sequencer.flush()
        # Counting the clients' own Logouts leaves no gap at their next logon.
        deadline_s = asyncio.get_running_loop().time() + _STOP_WAIT_S
        while sessions.connected() and not sequencer.failure:
            if asyncio.get_running_loop().time() > deadline_s:
                break
            await asyncio.sleep(0.005)
        self._log_everyone_out("")
        if self._poller is not None:
            self._poller.cancel()

    def close(self) -> None:
        """Leaves a data folder wholly on the disk, with a snapshot of everything."""
        journal = self.sequencer.journal
        try:
            if self.data is not None and not self.sequencer.failure:
                journal.sync_all()
                if journal.has_batches():
                    journal.checkpoint(self.snapshot())
        finally:
            journal.close()

    def snapshot(self) -> Snapshot:
        return capture(self.gateway, self.history, self.origin)

    def _assemble(self, folder: Folder) -> None:
        resolved, settings = self.resolved, self.resolved.settings.venue
        start_us = int(settings.clock_start.timestamp() * 1000) * 1000
        clock = Clock(self._manual_clock, start_us if self._is_clock_set else None)
        journal = Journal(
            folder,
            self._header,
            fsync=settings.fsync,
            snapshot_mb=settings.snapshot_mb,
            keep_mb=settings.keep_mb,
        )
        self.sequencer = Sequencer(resolved.rulebook, resolved.id_prefix, clock, journal)
        names = [each.comp_id for each in resolved.settings.participants]
        listed = {name: resolved.rulebook.participants[name] for name in names}
        dialects = Dialects(all_dialects(resolved.rulebook.listing, resolved.id_prefix))
        sessions = Sessions(settings.comp_id, clock.wall, listed, dialects)
        self.gateway = Gateway(self.sequencer, sessions)
        self.history = History()
        self.sequencer.listeners += [self.history, self.gateway]

    def _fail(self) -> None:
        self.gateway.abort_all()
        self.stopping.set()

    def _log_everyone_out(self, text: str) -> None:
        self.scheduler.stop()
        self.sequencer.clock.read()
        for session in self.gateway.sessions.connected():
            session.protocol.close(text)
        self.sequencer.flush()

    def _roll(self) -> None:
        journal = self.sequencer.journal
        for session in self.gateway.sessions.all:
            session.store.forget_before(journal.oldest)
        journal.roll(self.snapshot)

    def _poll(self) -> None:
        self._poller = asyncio.get_running_loop().call_later(_POLL_S, self._poll)
        sequencer = self.sequencer
        sequencer.begin()
        for session in self.gateway.sessions.connected():
            session.protocol.poll()
        sequencer.flush()
        sequencer.journal.poll()
        refusals.catch_up()
