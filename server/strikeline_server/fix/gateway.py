"""The outbound side of the FIX ports: what each session is told, once the journal has it.

Messages collect in each session's sender while commands run. At a flush they are taken into the
batch, journaled with it, and only then written to the sockets. Of market data, the journal has
only the sequence numbers that it used.
"""

from typing import Final, final

from strikeline_engine.commands import Disconnect
from strikeline_engine.events import Event
from strikeline_engine.market import Market
from strikeline_engine.reasons import Code, Reason
from strikeline_protocol.core.redaction import hide_run_on, hide_secrets
from strikeline_protocol.core.session import State
from strikeline_server.core.listener import Listener
from strikeline_server.core.sequencer import CommandFailed, Sequencer
from strikeline_server.fix.link import Link
from strikeline_server.fix.reporter import Reporter
from strikeline_server.fix.sessions import Sessions, SessionState
from strikeline_server.fix.slicer import Slicer
from strikeline_server.fix.traffic import RefusedLogon, Traffic
from strikeline_server.journal.contents import SessionRow
from strikeline_server.logs import log, refusals

_SHOWN_BYTES: Final = 1_024  # of a refused message


@final
class Gateway(Listener):
    def __init__(self, sequencer: Sequencer, sessions: Sessions) -> None:
        self.sequencer = sequencer
        self.sessions = sessions
        self.reporter = Reporter(sequencer.rulebook.listing, sessions)
        self.slicer = Slicer(sequencer, sessions)
        self.traffic = Traffic()
        self.messages_in = 0
        self.messages_out = 0
        # Each session in the batch being written, with its first number, its messages, and the runs
        # of them that are kept for a resend.
        self._batch: list[tuple[SessionState, int, bytes, list[tuple[int, bytes]]]] = []

    def begin_run(self) -> None:
        self.reporter.put_off_executions()

    def end_run(self) -> None:
        self.reporter.catch_up()

    def on_events(self, market: Market, events: list[Event]) -> None:
        self.reporter.report(market, events)

    def has_output(self) -> bool:
        return bool(self.sessions.pending)

    def before_journal(self, sessions: list[SessionRow]) -> None:
        self.reporter.feed.send_pending()
        for sender in self.sessions.pending:
            session, first = self.sessions.all[sender.number], sender.first_untaken
            runs = [] if session.feed or session.host else sender.runs_to_resend()
            chunk = sender.take()
            kept = [
                (number, _part(chunk, start, end)) for number, start, end in runs if start < end
            ]
            self._batch.append((session, first, chunk, kept))
            if session.host is not None:
                continue
            # A row's messages are consecutive, so market data between two reports starts another.
            was_reset = session.protocol.was_reset
            for number, run in kept or [(first, b"")]:
                sessions.append(
                    SessionRow(
                        name=session.name,
                        feed=session.feed,
                        next_in=session.protocol.next_in,
                        next_out=sender.next_out,
                        was_reset=was_reset,
                        offline=session.link is None,
                        first=number,
                        sent=run,
                        logon_day=session.logon_day,
                        dialect=session.dialect.name,
                    )
                )
                was_reset = False
        self.sessions.pending.clear()

    def after_journal(self, generation: int, offset: int) -> None:
        batch, self._batch = self._batch, []
        for session, first, chunk, kept in batch:
            if session.protocol.was_reset:
                session.protocol.was_reset = False
                session.store.clear()
            if chunk:
                self.messages_out += session.sender.first_untaken - first
                self._send(session, chunk)
                for number, run in kept:
                    session.store.note(number, run, generation, offset, session.link is None)
        for session, _, _, _ in batch:
            self._check_session(session)
        self.slicer.go_on()

    def abort_all(self) -> None:
        """For a venue that has failed, and may say nothing more."""
        for session in self.sessions.connected():
            assert session.link is not None
            session.link.abort()

    def detach(self, session: SessionState, why: str) -> None:
        """Ends a session's connection. The caller flushes."""
        link, sequencer = session.link, self.sequencer
        if link is None:
            return
        session.link = session.answer = None
        session.awaits_reports = False
        session.last_close = session.protocol.why_closed or why
        session.venue_status_request = b""
        mismatch = session.protocol.why_it_left() if session.is_admitted else None
        if mismatch is not None:
            self.note_refused_logon(link, session.feed, mismatch, session.name, b"")
        self.sessions.note_active(session.name)
        if session.host is not None:
            self.sessions.end_visit(session, session.host)
        session.protocol.disconnected()
        link.close()
        self.reporter.feed.drop(session)
        log.info("logged off", session=session.name, feed=session.feed, reason=session.last_close)
        if session.is_admitted and not session.feed and not sequencer.failure:
            if session.held is not None and session.participant.cancel_on_disconnect:
                text = f"the connection of {session.name} ended while the order was held"
                session.held.refuse_orders(Reason(Code.DISCONNECTED, text))
            try:
                sequencer.submit(Disconnect(session.name, session.first_order_id))
            except CommandFailed:
                sequencer.fail(
                    "an internal error left quotes with no maker behind them; see the log"
                )

    def note_refused_logon(
        self, link: Link, feed: bool, reason: str, name: str, raw: bytes
    ) -> None:
        traffic, time_us = self.traffic, self.sequencer.clock.wall.time_us
        shown, reason = hide_secrets(raw)[:_SHOWN_BYTES], hide_run_on(reason)
        traffic.refused_logons.append(
            RefusedLogon(
                time_us=time_us,
                comp_id=name,
                feed=feed,
                peer=link.peer,
                reason=reason,
                message=shown,
            )
        )
        traffic.refused_count += 1
        refusals.log("logon refused", session=name, feed=feed, peer=link.peer, reason=reason)

    def record(self, session: SessionState, chunk: bytes, *, inbound: bool) -> None:
        """Keeps it among the recent traffic."""
        if chunk:
            wall_us = self.sequencer.clock.wall.time_us
            self.traffic.add(wall_us, session, chunk, inbound=inbound)

    def _send(self, session: SessionState, chunk: bytes) -> None:
        link = session.link
        if link is None:
            return
        if session.faults is not None:
            chunk = session.faults.apply(chunk, session.sender)
            link.delay_ms = session.faults.delay_ms
        if chunk:
            link.write(chunk)
            self.record(session, chunk, inbound=False)

    def _check_session(self, session: SessionState) -> None:
        protocol, link = session.protocol, session.link
        if protocol.warnings:
            for warning in protocol.warnings:
                refusals.log("message refused", session=session.name, reason=warning)
            protocol.warnings.clear()
        if protocol.state is State.CLOSING:
            # A Logout that is still waiting brings the session back here once it has gone.
            if not session.sender.untaken_bytes():
                self.detach(session, "")
        elif link is not None and link.is_overfull():
            protocol.close(
                f"LIMIT_EXCEEDED: the client is not reading, and over {link.max_unsent} bytes "
                "are unsent (limits.unsent_bytes)"
            )


def _part(chunk: bytes, start: int, end: int) -> bytes:
    """Compiled, a slice is a copy even if it is of the whole."""
    return chunk if end - start == len(chunk) else chunk[start:end]
