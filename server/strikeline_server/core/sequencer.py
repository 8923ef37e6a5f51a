"""The one way through: command, engine, journal, and only then the wire.

Whoever has work calls `begin`, then `submit` for each command, then `flush`, all in one turn of
the event loop. So nothing is sent, or seen by a reader, before the journal has it.
"""

from collections.abc import Callable
from typing import Final, final

from msgspec import Raw

from strikeline_engine.commands import Command, Tick
from strikeline_engine.engine import Engine
from strikeline_engine.events import Event
from strikeline_engine.market import Market
from strikeline_engine.reference.rulebook import Rulebook
from strikeline_engine.stored.state import take_changes
from strikeline_engine.stored.steps import StepWriter
from strikeline_server.core.clock import Clock
from strikeline_server.core.listener import Listener
from strikeline_server.journal.contents import Batch, SessionRow
from strikeline_server.journal.frames import DataError
from strikeline_server.journal.journal import Journal
from strikeline_server.journal.rollback import journaled_market
from strikeline_server.logs import log

_TICK: Final = Tick()


class CommandFailed(Exception):
    """The engine raised. The market is as it was before the command."""


def _nothing() -> None:
    return None


@final
class Sequencer:
    def __init__(self, rulebook: Rulebook, id_prefix: str, clock: Clock, journal: Journal) -> None:
        self.rulebook = rulebook
        self.id_prefix = id_prefix
        self.clock = clock
        self.journal = journal
        self.engine = Engine(Market(rulebook))
        self.listeners: list[Listener] = []
        self.on_deadline_changed: Callable[[], None] = _nothing
        self.on_journal_due: Callable[[], None] = _nothing
        self.on_failure: Callable[[], None] = _nothing
        self.failure = ""  # why the venue can no longer keep its promises
        self.commands = 0
        self.started_ms = 0  # for each batch
        # The batch so far: its steps for the journal, and its commands in case of a rollback.
        self._steps = StepWriter()
        self._commands: list[Command] = []
        self._times_us: dict[int, int] = {}  # by position in `_commands`, where the time changes
        self._last_time_us = 0
        self._armed_deadline_us = 0
        self._run: list[list[Event]] | None = None  # its steps, which are not yet in `_steps`

    def begin(self) -> int:
        """Reads the clock and fires what is due; gives the wall time."""
        wall_us = self.clock.read()
        self.fire_deadlines()
        return wall_us

    def fire_deadlines(self) -> None:
        if 0 < self.engine.market.next_deadline_us <= self.clock.now_us and not self.failure:
            try:
                self.submit(_TICK)
            except CommandFailed:
                # It would only fail again, and nothing can go ahead of it.
                self.fail("an internal error stopped an exposure or an opening; see the log")

    def submit(self, command: Command) -> list[Event]:
        time_us = self.clock.now_us
        try:
            events = self.engine.apply(command, time_us)
        except Exception:
            log.exception("command failed", command=type(command).__name__)
            self._roll_back()
            raise CommandFailed from None
        try:
            if self._run is None:
                self._steps.add(command, time_us, events)
            else:
                self._run.append(events)
        except Exception as error:
            self.fail(f"cannot write the journal: {error}")
            return events
        if time_us != self._last_time_us or not self._commands:
            self._times_us[len(self._commands)] = self._last_time_us = time_us
        self._commands.append(command)
        self.commands += 1
        market = self.engine.market
        try:
            for listener in self.listeners:
                listener.on_events(market, events)
        except Exception:
            self._fail_to_report()
        return events

    def begin_run(self) -> None:
        """Until `end_run`, only orders, cancels and replaces are submitted, and nothing is sent."""
        self._run = []
        for listener in self.listeners:
            listener.begin_run()

    def end_run(self) -> None:
        run, self._run = self._run or [], None
        try:
            for events in run:
                self._steps.add_order(events)
        except Exception as error:
            self.fail(f"cannot write the journal: {error}")
        try:
            for listener in self.listeners:
                listener.end_run()
        except Exception:
            self._fail_to_report()

    def execute(self, command: Command) -> list[Event]:
        """One command as a batch of its own. Raises DataError if it could not be kept."""
        self.begin()
        try:
            events = self.submit(command)
        finally:
            self.flush()
        if self.failure:
            raise DataError(self.failure)
        return events

    def flush(self) -> None:
        try:
            # Sending can end a session, and that is a command with reports of its own.
            while not self.failure and self._has_batch():
                self._write_batch()
            if not self.failure and self.journal.is_due():
                self.on_journal_due()
        except DataError as error:
            self.fail(str(error))
        except Exception:
            self._fail_to_report()
        deadline_us = self.engine.market.next_deadline_us
        if deadline_us != self._armed_deadline_us and not self.failure:
            self._armed_deadline_us = deadline_us
            self.on_deadline_changed()

    def fail(self, why: str) -> None:
        if not self.failure:
            self.failure = why
            self.on_failure()

    def _fail_to_report(self) -> None:
        """A restart then finds either none of the batch, or all of it with its reports."""
        log.exception("reporting failed")
        self.fail("an internal error would have lost reports; see the log")

    def _has_batch(self) -> bool:
        return bool(self._commands) or any(each.has_output() for each in self.listeners)

    def _write_batch(self) -> None:
        sessions: list[SessionRow] = []
        for listener in self.listeners:
            listener.before_journal(sessions)
        steps, tally = self._steps.take()
        offset = self.journal.append(
            Batch(
                Raw(steps), Raw(take_changes(self.engine.market)), sessions, tally, self.started_ms
            )
        )
        self._commands.clear()
        self._times_us.clear()
        for listener in self.listeners:
            listener.on_steps(steps, tally.reports)
            listener.after_journal(self.journal.generation, offset)

    def _roll_back(self) -> None:
        """Rebuilds the market from the journal, since the command may have half applied."""
        try:
            engine = Engine(journaled_market(self.journal, self.rulebook))
            # These are not in the journal yet. The same release gives the same results for them.
            time_us = 0
            for position, command in enumerate(self._commands):
                time_us = self._times_us.get(position, time_us)
                engine.apply(command, time_us)
        except Exception as error:
            # Whatever the cause, the engine in use is half changed and must not go on.
            self.fail(f"cannot undo a failed command: {error}")
        else:
            self.engine = engine
