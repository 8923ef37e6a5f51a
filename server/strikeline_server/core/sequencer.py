"""The one way through: command, engine, journal, and only then the wire.

Whoever has work calls `begin`, then `submit` for each command, then `flush`, all in one turn of
the event loop. So nothing is sent, or seen by a reader, before the journal has it.
"""

from collections.abc import Callable
from typing import Any, Final, final

from strikeline_engine import state
from strikeline_engine.commands import Command, Disconnect, Tick
from strikeline_engine.engine import Engine
from strikeline_engine.events import Event, ExposureStarted, RiskTripped
from strikeline_engine.reference.rulebook import Rulebook
from strikeline_protocol.session import State
from strikeline_server.core.clock import Clock
from strikeline_server.core.feed_cursor import FeedCursor
from strikeline_server.core.history import History
from strikeline_server.fix.reporter import Reporter
from strikeline_server.fix.sessions import Member, Members
from strikeline_server.fix.traffic import Traffic
from strikeline_server.journal.frames import DataError
from strikeline_server.journal.journal import Journal
from strikeline_server.journal.records import to_record
from strikeline_server.journal.replay import replay_batch, replay_commands
from strikeline_server.journal.snapshots import read_snapshot
from strikeline_server.logs import log, refusals

_TICK: Final = Tick()


class CommandFailed(Exception):
    """The engine raised. The market is as it was before the command."""


class Hooks:
    """What the rest of the process wants to hear of. Each does nothing until it is set."""

    def __init__(self) -> None:
        self.deadline_changed: Callable[[], None] = _nothing
        self.journal_due: Callable[[], None] = _nothing
        self.failed: Callable[[], None] = _nothing
        self.rule_event: Callable[[ExposureStarted | RiskTripped], None] | None = None
        # Given a batch's events, what to journal with it for publishing.
        self.outbox: Callable[[list[Event]], object] | None = None


def _nothing() -> None:
    return None


@final
class Venue:
    def __init__(
        self, rulebook: Rulebook, id_prefix: str, clock: Clock, members: Members, journal: Journal
    ) -> None:
        self.rulebook = rulebook
        self.id_prefix = id_prefix
        self.clock = clock
        self.members = members
        self.journal = journal
        self.engine = Engine(rulebook)
        self.reporter = Reporter(rulebook.listing, id_prefix, members)
        self.history = History()
        self.traffic = Traffic()
        self.cursors: list[FeedCursor] = []
        self.hooks = Hooks()
        self.failure = ""  # why the venue can no longer keep its promises
        self.commands = 0
        self.messages_in = 0
        self.messages_out = 0
        self._records: list[list[Any]] = []
        self._unpublished: list[Event] = []
        self._armed_deadline = 0

    def begin(self) -> int:
        """Reads the clock and fires what is due; gives the wall time."""
        wall = self.clock.read()
        self.fire_deadlines()
        return wall

    def fire_deadlines(self) -> None:
        if 0 < self.engine.market.next_deadline <= self.clock.now and not self.failure:
            try:
                self.submit(_TICK)
            except CommandFailed:
                # It would only fail again, and nothing can go ahead of it.
                self.fail("an internal error stopped an exposure or an opening; see the log")

    def submit(self, command: Command) -> list[Event]:
        time = self.clock.now
        record = to_record(command, time)
        try:
            events = self.engine.apply(command, time)
        except Exception:
            log.exception("command failed", command=record[0])
            self._roll_back()
            raise CommandFailed from None
        self._records.append(record)
        self.commands += 1
        market = self.engine.market
        self.history.record(events)
        try:
            self.reporter.report(market, events)
        except Exception:
            log.exception("reporting failed", command=record[0])
        for cursor in self.cursors:
            cursor.note(events, market.changed)
        hooks = self.hooks
        if hooks.outbox is not None:
            self._unpublished.extend(events)
        if hooks.rule_event is not None:
            for event in events:
                if isinstance(event, (ExposureStarted, RiskTripped)):
                    hooks.rule_event(event)
        return events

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
            while not self.failure and (self._records or self.members.pending):
                self._flush_batch()
            if not self.failure and self.journal.is_due():
                self.hooks.journal_due()
        except DataError as error:
            self.fail(str(error))
        if self.failure:
            return
        for cursor in self.cursors:
            cursor.flushed()
        if self.engine.market.next_deadline != self._armed_deadline:
            self._armed_deadline = self.engine.market.next_deadline
            self.hooks.deadline_changed()

    def fail(self, why: str) -> None:
        if not self.failure:
            self.failure = why
            for member in self.members.connected():
                assert member.link is not None
                member.link.abort()
            self.hooks.failed()

    def detach(self, member: Member, why: str) -> None:
        """Ends a member's connection. The caller flushes."""
        link = member.link
        if link is None:
            return
        member.link = member.answer = None
        member.last_close = member.session.why_closed or why
        member.session_status_request = b""
        member.session.disconnected()
        link.close()
        self.reporter.feed.drop(member)
        log.info("logged off", session=member.name, feed=member.feed, reason=member.last_close)
        if member.is_admitted and not member.feed and not self.failure:
            try:
                self.submit(Disconnect(member.name))
            except CommandFailed:
                self.fail("an internal error left quotes with no maker behind them; see the log")

    def _flush_batch(self) -> None:
        self.reporter.feed.send_pending()
        members = [self.members.all[sender.number] for sender in self.members.pending]
        self.members.pending.clear()
        firsts = [member.sender.first_untaken for member in members]
        chunks = [member.sender.take() for member in members]
        sessions: list[list[object]] = []
        for at, member in enumerate(members):
            session = member.session
            sessions.append([
                member.name, member.feed, session.next_in, member.sender.next_out,
                session.was_reset, member.link is None, firsts[at],
                b"" if member.feed else chunks[at],
            ])  # fmt: skip
        outbox: object = None
        if self.hooks.outbox is not None and self._unpublished:
            outbox = self.hooks.outbox(self._unpublished)
            self._unpublished = []
        offset = self.journal.append([self._records, self.engine.market.digest, sessions, outbox])
        self._records = []

        generation = self.journal.generation
        for at, member in enumerate(members):
            chunk = chunks[at]
            if member.session.was_reset:
                member.session.was_reset = False
                member.store.clear()
            if chunk:
                self.messages_out += member.sender.first_untaken - firsts[at]
                self._send(member, chunk)
                if not member.feed:
                    member.store.note(firsts[at], chunk, generation, offset, member.link is None)
        for member in members:
            self._check_session(member)

    def _send(self, member: Member, chunk: bytes) -> None:
        link = member.link
        if link is None:
            return
        if member.faults is not None:
            chunk = member.faults.apply(chunk, member.sender)
            link.delay_ms = member.faults.delay_ms
        if chunk:
            link.write(chunk)
            self.traffic.add(self.clock.wall.time_us, member.name, member.feed, False, chunk)

    def _check_session(self, member: Member) -> None:
        session, link = member.session, member.link
        if session.warnings:
            for warning in session.warnings:
                refusals.log("message refused", session=member.name, reason=warning)
            session.warnings.clear()
        if session.state is State.CLOSING:
            # A Logout that is still waiting brings the session back here once it has gone.
            if not member.sender.untaken_bytes():
                self.detach(member, "")
        elif link is not None and link.is_overfull():
            session.close(
                f"LIMIT_EXCEEDED: the client is not reading, and over {link.max_unsent} bytes "
                "are unsent (limits.unsent_bytes)"
            )

    def _roll_back(self) -> None:
        """Rebuilds the engine from the last snapshot, since the command may have half applied."""
        journal = self.journal
        first = max(journal.folder.generations("snapshot"), default=0)
        try:
            engine = Engine(self.rulebook)
            if first:
                engine = state.restore(
                    self.rulebook, read_snapshot(journal.folder, first)["engine"]
                )
            for generation in range(max(first, 1), journal.generation + 1):
                for offset, batch in journal.read(generation):
                    replay_batch(engine, batch, generation, offset)
            replay_commands(engine, self._records)
        except Exception as error:
            # Whatever the cause, the engine in use is half changed and must not go on.
            self.fail(f"cannot undo a failed command: {error}")
        else:
            self.engine = engine
