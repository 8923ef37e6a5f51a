"""The inbound side of a connection: an asyncio protocol that reads in fair slices.

Each slice is one batch: the messages of a millisecond or so, one journal write, one socket write.
With more left over, the connection stops reading and goes to the back of the event loop's queue.
"""

import asyncio
from collections.abc import Iterator
from typing import Final, final

from librt.time import time  # the wall clock, but cheap enough to read for every message

from strikeline_protocol.core import framing
from strikeline_protocol.core.errors import Rejection
from strikeline_protocol.core.framing import Framer
from strikeline_protocol.core.logon import is_logon
from strikeline_protocol.core.message import Message
from strikeline_protocol.core.redaction import hide_secrets, show_garbled
from strikeline_protocol.core.session import State
from strikeline_server.core.sequencer import CommandFailed
from strikeline_server.fix.acceptor import Acceptor
from strikeline_server.fix.gateway import Gateway
from strikeline_server.fix.handlers import FAILED
from strikeline_server.fix.link import Link
from strikeline_server.fix.order_run import OrderRun
from strikeline_server.fix.resending import pieces
from strikeline_server.fix.sessions import SessionState
from strikeline_server.fix.slicer import PAUSE_S
from strikeline_server.logs import log, refusals

MAX_LOGON_BYTES: Final = 8_192
_SLICE_S: Final = 0.001
# Each batch costs system calls, so a flood gets longer slices while the others want little.
_LONG_SLICE_S: Final = 0.004
_CONGESTED_BYTES: Final = 1 << 16
# A client that reconnects at once can be heard before the end of its last connection is.
_LOGON_RETRIES: Final = 50
_LOGON_RETRY_S: Final = 0.005


@final
class Connection:
    def __init__(self, acceptor: Acceptor, feed: bool) -> None:
        self._acceptor = acceptor
        self._feed = feed
        self._framer = Framer(MAX_LOGON_BYTES)
        self._link: Link | None = None
        self._session: SessionState | None = None
        self._gateway = acceptor.gateway
        self._handlers = acceptor.handlers
        self._is_paused = False
        self._logon_retries = 0
        self._cut_short_at = 0.0  # when a slice last ran out of time
        self._recorded = 0  # how much of the framer's data is in the recent traffic
        self._logon_timer: asyncio.Handle | None = None

    def connection_made(self, transport: asyncio.Transport) -> None:
        acceptor, limits = self._acceptor, self._acceptor.limits
        link = self._link = Link(transport, limits.unsent_bytes)
        transport.set_write_buffer_limits(_CONGESTED_BYTES)
        if len(acceptor.links) >= limits.connections:
            text = f"LIMIT_EXCEEDED: {limits.connections} connections are open (limits.connections)"
            text += "; close one, or raise the limit"
            acceptor.gateway.sequencer.clock.read()
            acceptor.refuse(link, self._feed, text)
            link.abort()
            return
        acceptor.links.add(link)
        loop = asyncio.get_running_loop()
        self._logon_timer = loop.call_later(limits.logon_ms / 1000, self._logon_timed_out)

    def data_received(self, data: bytes) -> None:
        link = self._link
        if link is not None and not link.closed:
            self._framer.feed(data)
            if not self._is_paused:
                self._pump()

    def eof_received(self) -> bool:
        # Not left to `connection_lost`, which waits for the client to read what it was sent.
        self._detach("closed by the client")
        return False

    def connection_lost(self, error: Exception | None) -> None:
        link = self._link
        if self._logon_timer is not None:
            self._logon_timer.cancel()
        if link is not None:
            link.lost()
            self._acceptor.links.discard(link)
            self._detach(str(error or "closed by the client"))

    def pause_writing(self) -> None:
        if self._link is not None:
            self._link.is_congested = True

    def resume_writing(self) -> None:
        if self._link is not None:
            self._link.is_congested = False
            self._link.drain()

    def _detach(self, why: str) -> None:
        session = self._session
        if session is not None and session.link is self._link:
            self._gateway.sequencer.begin()
            self._gateway.detach(session, f"the connection was lost: {why}")
            self._gateway.sequencer.flush()

    def _logon_timed_out(self) -> None:
        link, acceptor = self._link, self._acceptor
        if link is not None and not link.closed:
            acceptor.gateway.sequencer.clock.read()
            text = f"no Logon came within {acceptor.limits.logon_ms} ms (limits.logon_ms)"
            acceptor.refuse(link, self._feed, f"LIMIT_EXCEEDED: {text}; log on at once")

    def _pump(self) -> None:
        link = self._link
        if link is None or link.closed:
            return
        if self._session is None:
            self._log_on(link)
        session, gateway = self._session, self._gateway
        if session is None:
            return
        more = self._read_slice(gateway, session, session.dialect.message)
        gateway.sequencer.flush()
        if link.closed:
            return
        resend = session.protocol.resend
        if resend is not None:
            session.protocol.resend = None
            link.stream(pieces(gateway, session, resend), self._pump)
        elif more and session.awaits_reports:
            asyncio.get_running_loop().call_later(PAUSE_S, self._pump)
        elif more:
            self._cut_short_at = time()
            asyncio.get_running_loop().call_soon(self._pump)
        self._pause(link, more or resend is not None)

    def _pause(self, link: Link, should_pause: bool) -> None:
        if should_pause != self._is_paused and not link.transport.is_closing():
            self._is_paused = should_pause
            if should_pause:
                link.transport.pause_reading()
            else:
                link.transport.resume_reading()

    def _log_on(self, link: Link) -> None:
        framer, acceptor = self._framer, self._acceptor
        found = framer.next()
        if found == framing.NEED_MORE:
            return
        # A reset may have come since the connection was made.
        self._gateway, self._handlers = acceptor.gateway, acceptor.handlers
        self._gateway.sequencer.clock.read()
        if not acceptor.accepting:
            acceptor.refuse(
                link, self._feed, "the venue is stopping; log on once it has started again"
            )
        elif found == framing.TOO_LARGE:
            acceptor.refuse(
                link, self._feed, f"LIMIT_EXCEEDED: {framer.why} for a Logon; shorten it"
            )
        elif found != framing.FRAME:
            hint = "; this port takes FIX messages, with SOH after each field"
            if framer.data.startswith(b"\x16\x03"):
                hint = " (it looks like TLS); turn the client's TLS off, or the venue's on"
            acceptor.refuse(link, self._feed, f"the first message is garbled: {framer.why}{hint}")
        else:
            dialect = self._gateway.sessions.dialects.read_logon(
                framer.data, framer.start, framer.end
            )
            if self._logon_retries < _LOGON_RETRIES and acceptor.is_taken(
                dialect.message, self._feed
            ):
                self._logon_retries += 1
                framer.end = framer.start
                self._pause(link, True)
                asyncio.get_running_loop().call_later(_LOGON_RETRY_S, self._pump)
                return
            self._session = acceptor.admit(dialect, link, self._feed)
            framer.max_bytes = acceptor.limits.message_bytes
        if self._logon_timer is not None:
            self._logon_timer.cancel()

    def _read_slice(self, gateway: Gateway, session: SessionState, message: Message) -> bool:
        """True when time ran out, so that there may be more to read."""
        framer, protocol = self._framer, session.protocol
        self._recorded = framer.end
        gateway.sequencer.begin()
        ends = time()
        is_alone = ends - self._cut_short_at < _LONG_SLICE_S and not any(
            each.is_behind() for each in gateway.sequencer.listeners
        )
        ends += _LONG_SLICE_S if is_alone else _SLICE_S
        run = OrderRun(gateway, self._handlers, session, framer)
        more = False
        while protocol.state is not State.CLOSING and protocol.resend is None and not more:
            if session.answer is not None:
                self._continue_answer(session, session.answer)
                gateway.sequencer.begin()
                more = time() >= ends
                continue
            if session.awaits_reports:
                protocol.last_received_us = gateway.sequencer.clock.wall.time_us
                more = session.awaits_reports = bool(gateway.sequencer.engine.market.mass_endings)
                continue
            queued = protocol.next_queued()
            if queued is not None:
                message.read(queued, 0, len(queued))
                self._handle(session, message, queued=True)
            else:
                found = self._past_orders(run, message, ends)
                if found == framing.NEED_MORE:
                    break
                if found == framing.FRAME:
                    gateway.messages_in += 1
                    if is_logon(message):
                        self._record_as(session, hide_secrets(message.raw()))
                        # It may restart the numbers, so what has the old ones goes out first.
                        gateway.sequencer.flush()
                        if session.link is None:
                            return False
                    self._handle(session, message, queued=False)
                elif found == framing.TOO_LARGE:
                    protocol.close(f"LIMIT_EXCEEDED: {framer.why} (limits.message_bytes)")
                elif found == framing.GARBLED:
                    refusals.log("garbled message", session=session.name, reason=framer.why)
                    self._record_as(session, show_garbled(framer.data[framer.start : framer.end]))
            gateway.sequencer.begin()
            more = time() >= ends
        self._record(session, framer.data[self._recorded : framer.end])
        return more

    def _past_orders(self, run: OrderRun, message: Message, ends: float) -> int | None:
        """Handles any run of orders. Gives what the framer found next, unless it has not looked.

        A frame has then been read into `message`.
        """
        framer = self._framer
        while (found := framer.next()) == framing.FRAME:
            message.read(framer.data, framer.start, framer.end)
            if not run.add(message):
                break
            if run.is_full() or time() >= ends:
                run.finish(_LONG_SLICE_S)
                return None
        return found if run.finish(_LONG_SLICE_S) else None

    def _continue_answer(self, session: SessionState, answer: Iterator[bool]) -> None:
        # The client's next messages are not being read, so its silence is not its own.
        session.protocol.last_received_us = self._gateway.sequencer.clock.wall.time_us
        try:
            if not next(answer, False):
                session.answer = None
        except Exception:
            log.exception("answer failed", session=session.name)
            session.protocol.close("INTERNAL_ERROR: an answer could not be finished")

    def _record_as(self, session: SessionState, shown: bytes) -> None:
        """Records what was read so far, with `shown` in the place of the framer's last find."""
        framer = self._framer
        self._record(session, framer.data[self._recorded : framer.start])
        self._record(session, shown)
        self._recorded = framer.end

    def _record(self, session: SessionState, chunk: bytes) -> None:
        self._gateway.record(session, chunk, inbound=True)

    def _handle(self, session: SessionState, message: Message, queued: bool) -> None:
        protocol = session.protocol
        try:
            if session.participant.strict and message.rejection is None:
                message.rejection = session.dialect.strict_rejection(message)
            if protocol.receive(message, queued):
                self._handlers.handle(session, message)
        except Rejection as rejection:
            protocol.reject(message, rejection)
        except Exception as error:
            if not isinstance(error, CommandFailed):
                log.exception("message failed", session=session.name)
            session.refuse(message, FAILED)
