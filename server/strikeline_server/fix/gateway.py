"""The outbound side of the FIX ports: what each session is told, once the journal has it."""

from typing import final

from strikeline_engine.commands import Disconnect
from strikeline_engine.events import Event
from strikeline_engine.market import Market
from strikeline_protocol.core.session import State
from strikeline_server.core.listener import Listener
from strikeline_server.core.sequencer import CommandFailed, Sequencer
from strikeline_server.fix.reporter import Reporter
from strikeline_server.fix.sessions import Member, Members
from strikeline_server.fix.traffic import Traffic
from strikeline_server.journal.contents import SessionRow
from strikeline_server.logs import log, refusals


@final
class Gateway(Listener):
    def __init__(self, sequencer: Sequencer, members: Members) -> None:
        self.sequencer = sequencer
        self.members = members
        self.reporter = Reporter(sequencer.rulebook.listing, sequencer.id_prefix, members)
        self.traffic = Traffic()
        self.messages_in = 0
        self.messages_out = 0
        # Each session in the batch being written, with its first number and its messages.
        self._batch: list[tuple[Member, int, bytes]] = []

    def on_events(self, market: Market, events: list[Event]) -> None:
        try:
            self.reporter.report(market, events)
        except Exception:
            log.exception("reporting failed")

    def has_output(self) -> bool:
        return bool(self.members.pending)

    def before_journal(self, sessions: list[SessionRow]) -> None:
        self.reporter.feed.send_pending()
        for sender in self.members.pending:
            member, first = self.members.all[sender.number], sender.first_untaken
            chunk = sender.take()
            self._batch.append((member, first, chunk))
            sessions.append(
                SessionRow(
                    name=member.name,
                    feed=member.feed,
                    next_in=member.session.next_in,
                    next_out=sender.next_out,
                    was_reset=member.session.was_reset,
                    offline=member.link is None,
                    first=first,
                    sent=b"" if member.feed else chunk,
                )
            )
        self.members.pending.clear()

    def after_journal(self, generation: int, offset: int) -> None:
        batch, self._batch = self._batch, []
        for member, first, chunk in batch:
            if member.session.was_reset:
                member.session.was_reset = False
                member.store.clear()
            if chunk:
                self.messages_out += member.sender.first_untaken - first
                self._send(member, chunk)
                if not member.feed:
                    member.store.note(first, chunk, generation, offset, member.link is None)
        for member, _, _ in batch:
            self._check_session(member)

    def abort_all(self) -> None:
        """For a venue that has failed, and may say nothing more."""
        for member in self.members.connected():
            assert member.link is not None
            member.link.abort()

    def detach(self, member: Member, why: str) -> None:
        """Ends a session's connection. The caller flushes."""
        link, sequencer = member.link, self.sequencer
        if link is None:
            return
        member.link = member.answer = None
        member.last_close = member.session.why_closed or why
        member.session_status_request = b""
        member.session.disconnected()
        link.close()
        self.reporter.feed.drop(member)
        log.info("logged off", session=member.name, feed=member.feed, reason=member.last_close)
        if member.is_admitted and not member.feed and not sequencer.failure:
            try:
                sequencer.submit(Disconnect(member.name))
            except CommandFailed:
                sequencer.fail(
                    "an internal error left quotes with no maker behind them; see the log"
                )

    def record(self, member: Member, chunk: bytes, *, inbound: bool) -> None:
        """Keeps it among the recent traffic."""
        if chunk:
            wall_us = self.sequencer.clock.wall.time_us
            self.traffic.add(wall_us, member.name, member.feed, inbound, chunk)

    def _send(self, member: Member, chunk: bytes) -> None:
        link = member.link
        if link is None:
            return
        if member.faults is not None:
            chunk = member.faults.apply(chunk, member.sender)
            link.delay_ms = member.faults.delay_ms
        if chunk:
            link.write(chunk)
            self.record(member, chunk, inbound=False)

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
