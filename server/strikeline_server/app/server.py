"""One running venue: its parts wired together, from start to reset or stop."""

import asyncio
import secrets
import time
from collections.abc import Callable
from decimal import Decimal
from pathlib import Path

from strikeline_config.resolved import ResolvedSettings
from strikeline_config.usual_chain import usual_class
from strikeline_engine.commands import Reset, Restart
from strikeline_engine.reasons import Code, Reason
from strikeline_protocol.dialects import Dialects
from strikeline_server.app.recovery import capture, recover
from strikeline_server.core.clock import Clock
from strikeline_server.core.history import History
from strikeline_server.core.sequencer import Sequencer
from strikeline_server.drivers.lister import Lister
from strikeline_server.drivers.schedule import Schedule, closed_since
from strikeline_server.drivers.scheduler import Driver, Scheduler
from strikeline_server.drivers.simulation import Simulation
from strikeline_server.fix.acceptor import Acceptor
from strikeline_server.fix.gateway import Gateway
from strikeline_server.fix.handlers import Handlers
from strikeline_server.fix.sessions import Sessions
from strikeline_server.journal.contents import Origin, Snapshot, header_for
from strikeline_server.journal.folder import DataFolder, Folder, ScratchFolder
from strikeline_server.journal.frames import DataError
from strikeline_server.journal.journal import Journal
from strikeline_server.logs import refusals
from strikeline_server.reporting.quote_history import QuoteHistory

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
        tickers: dict[str, Decimal] | None = None,
        auto_list: bool = False,
    ) -> None:
        """Opens and recovers the data. Raises DataError, having changed no file, if it cannot.

        `needed_from` is a generation of the journal that must be kept, however large it is. With
        `sets_real_clock`, the real clock starts at `venue.clock_start` as the manual one does.
        `tickers` are listed at each start, with a usual chain around each price.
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
        self._tickers = tickers or {}
        self._auto_list = auto_list
        self._header = header_for(resolved.rulebook.listing.symbols())
        comp_id = resolved.settings.venue.comp_id
        self.origin = Origin(comp_id, resolved.id_prefix, secrets.token_hex(6), int(time.time()))
        self.origin.started_ms = time.time_ns() // 1_000_000
        self._assemble(ScratchFolder() if data is None else DataFolder(data))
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
        self.sequencer.started_ms = self.origin.started_ms
        self.acceptor = Acceptor(resolved, self.gateway, self._handlers())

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
            # Data from before this was stored must not make its sessions' next Logon a day's first.
            for session in self.gateway.sessions.all:
                if not session.logon_day and session.protocol.next_in > 1:
                    session.logon_day = self.acceptor.day_of(stopped_at_us)
        self._start_drivers(stopped_at_us)
        if self._poller is None:
            self._poll()

    def reset(self) -> None:
        """Back to the state at start. Only for a venue that keeps no data."""
        self._log_everyone_out("RESET: the venue was reset")
        self.sequencer.journal.close()
        self.resolved.rulebook.listing.forget_added()
        self._assemble(ScratchFolder())
        self.sequencer.journal.begin()
        self._begin_market()
        self.acceptor.serve(self.gateway, self._handlers())
        self.start()

    def reset_market(self) -> None:
        """As `reset`, but the sessions stay up, and their numbers and the venue's ids go on."""
        sequencer, clock = self.sequencer, self.sequencer.clock
        self.scheduler.stop()
        self._refuse_held(Reason(Code.RESET, "the market was reset"))
        for session in self.gateway.sessions.all:
            session.end_faults()
        start_us = self._clock_start_us() if clock.manual else clock.now_us
        sequencer.submit(Reset(start_us))
        sequencer.flush()
        clock.now_us = start_us
        for session in self.gateway.sessions.all:
            session.logon_day = session.logon_day and self.acceptor.day_of(start_us)
        self.history.clear()
        self.quote_history = QuoteHistory()
        self._begin_market()
        self._start_drivers(0)

    async def stop(self) -> None:
        """Logs sessions out."""
        sequencer, sessions = self.sequencer, self.gateway.sessions
        self.acceptor.accepting = False
        self.scheduler.stop()
        sequencer.begin()
        self._refuse_held(Reason(Code.INJECTED_FAULT, "the venue stopped while it was held"))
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
                    self._note_listing()
                    journal.checkpoint(self.snapshot())
        finally:
            journal.close()

    def snapshot(self) -> Snapshot:
        return capture(self.gateway, self.history, self.origin)

    def _assemble(self, folder: Folder) -> None:
        resolved, settings = self.resolved, self.resolved.settings.venue
        clock = Clock(self._manual_clock, self._clock_start_us() if self._is_clock_set else None)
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
        fixed = {p.comp_id: p.dialect.value for p in resolved.settings.participants if p.dialect}
        dialects = Dialects(resolved.rulebook.listing, resolved.id_prefix, fixed)
        sessions = Sessions(settings.comp_id, clock.wall, listed, dialects)
        self.gateway = Gateway(self.sequencer, sessions)
        self.history = History(resolved.rulebook.listing)
        self.quote_history = QuoteHistory()
        self.lister = Lister(self.sequencer, self._auto_list)
        self.sequencer.listeners += [self.history, self.gateway]

    def _start_drivers(self, stopped_at_us: int) -> None:
        sequencer, settings = self.sequencer, self.resolved.settings
        sequencer.listeners = [
            each for each in sequencer.listeners if not isinstance(each, Simulation)
        ]
        drivers: list[Driver] = []
        self.scheduler = Scheduler(sequencer, drivers)
        if settings.schedule is not None:
            schedule = Schedule(settings.schedule, sequencer, stopped_at_us)
            drivers.append(schedule)
            self.lister.on_new_class = schedule.take_hold
        if settings.simulation is not None:
            simulation = Simulation(
                settings.simulation, settings.classes, sequencer, self.lister, self.scheduler.arm
            )
            drivers.append(simulation)
            sequencer.listeners.append(simulation)
        sequencer.on_deadline_changed = self.scheduler.arm
        # So that the order which lists a series finds the simulation's quotes there.
        self.lister.on_missing_listed = self.scheduler.run_due
        self.scheduler.run_due()
        for root, price in self._tickers.items():
            self.lister.list_class(usual_class(root, price))
        if self._tickers:
            self.scheduler.run_due()

    def _handlers(self) -> Handlers:
        return Handlers(
            self.gateway,
            self.history,
            self.origin,
            self.lister.list_missing if self._auto_list else None,
        )

    def _note_listing(self) -> None:
        """Before a new generation of the journal, whose header says what its rows count in."""
        market = self.sequencer.engine.market
        if market.listings:
            self.sequencer.journal.set_header(header_for(market.listing.symbols()))

    def _begin_market(self) -> None:
        self.origin.run_id, self.origin.began_s = secrets.token_hex(6), int(time.time())

    def _clock_start_us(self) -> int:
        return int(self.resolved.settings.venue.clock_start.timestamp() * 1000) * 1000

    def _fail(self) -> None:
        self.gateway.abort_all()
        self.stopping.set()

    def _refuse_held(self, reason: Reason) -> None:
        """Their senders have been told that they are pending, and wait for an answer."""
        for session in self.gateway.sessions.all:
            self.acceptor.handlers.intake.release(session, reason)

    def _log_everyone_out(self, text: str) -> None:
        self.scheduler.stop()
        self.gateway.slicer.is_stopped = True
        self.sequencer.clock.read()
        for session in self.gateway.sessions.connected():
            session.protocol.close(text)
        self.sequencer.flush()

    def _roll(self) -> None:
        journal = self.sequencer.journal
        for session in self.gateway.sessions.all:
            session.store.forget_before(journal.oldest)
        self._note_listing()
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
        if not sequencer.clock.manual:
            self.quote_history.sample(sequencer.engine.market, sequencer.clock.now_us)
