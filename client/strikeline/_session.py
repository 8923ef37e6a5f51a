"""The initiator's side of a FIX 4.4 session: logon, heartbeats, resends and reconnection.

Whatever happens on the wire, the listener hears each message once and in order.
"""

import asyncio
import math
import os
import ssl
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple, TypedDict

from strikeline import _fix44 as fix
from strikeline import _requests
from strikeline._errors import Disconnected, HungUp, Refused, StrikelineError, TimedOut
from strikeline._fields import Fields, Pairs, encode, now, read_message

MAX_KEPT_MESSAGES = 10_000  # sent and kept for a resend; and received ahead of a gap
_ADMIN = (
    fix.MSGTYPE_HEARTBEAT,
    fix.MSGTYPE_TEST_REQUEST,
    fix.MSGTYPE_RESEND_REQUEST,
    fix.MSGTYPE_SEQUENCE_RESET,
    fix.MSGTYPE_LOGOUT,
    fix.MSGTYPE_LOGON,
)
_FIRST_PROBE_S = 0.25
_RETRY_S = 0.1
_LOGOUT_WAIT_S = 2.0
_BROKEN = (OSError, EOFError, asyncio.LimitOverrunError)


class SequenceNumbers(NamedTuple):
    next_out: int
    next_in: int


class SessionOptions(TypedDict, total=False):
    host: str
    port: int
    target: str
    password: str | None
    tls: ssl.SSLContext | None
    heartbeat_s: int
    timeout_s: float
    reconnect: bool
    resume: SequenceNumbers | None
    visit: bool


@dataclass(kw_only=True)
class Settings:
    host: str = "127.0.0.1"
    port: int
    target: str = "STRIKELINE"
    password: str | None = None
    tls: ssl.SSLContext | None = None
    heartbeat_s: int = 30
    timeout_s: float = 10.0
    reconnect: bool = True
    resume: SequenceNumbers | None = None
    visit: bool = False


@dataclass
class Listener:
    message: Callable[[Fields], None]
    reconnected: Callable[[str], None]
    # The venue answered a resend request with a gap fill over messages that never came.
    skipped: Callable[[], None] = lambda: None


class Session:
    def __init__(self, comp_id: str, settings: Settings, listener: Listener) -> None:
        self.comp_id = comp_id
        self.settings = settings
        self.next_out, self.next_in = settings.resume or (1, 1)
        self.why_ended: str | None = "it has not logged on"
        self._listener = listener
        self._writer: asyncio.StreamWriter | None = None
        self._task: asyncio.Task[None] | None = None
        self._sent: dict[int, tuple[bytes, str, Pairs]] = {}
        self._early: dict[int, Fields] = {}
        self._asked_through = 0
        self._pings: dict[str, asyncio.Event] = {}
        self._waits: set[asyncio.Event] = set()
        self._logging_out = False
        self._sent_at = self._received_at = self._probed_at = 0.0

    async def logon(self) -> None:
        if self._task is not None:
            raise StrikelineError(f"{self.comp_id} has logged on before; make a new session")
        reader = await self._connect(reset=self.settings.resume is None)
        self.why_ended = None
        self._task = asyncio.create_task(self._run(reader))

    async def logout(self) -> None:
        if self._task is None or self._task.done():
            return
        self._logging_out = True
        if self._writer is not None:
            self._send(fix.MSGTYPE_LOGOUT, [])
            await asyncio.wait([self._task], timeout=_LOGOUT_WAIT_S)
        self._task.cancel()
        await asyncio.wait([self._task])
        self._end("it logged out")

    def send(self, msg_type: bytes, pairs: Pairs) -> int:
        """Gives its MsgSeqNum(34). Between connections it is only kept, and goes by resend."""
        if self.why_ended is not None:
            raise Disconnected(f"the session {self.comp_id} is not up: {self.why_ended}")
        return self._send(msg_type, pairs)

    async def wait(self, event: asyncio.Event, what: str, seconds: float) -> None:
        """Returns when the event is set or the session has ended."""
        if event.is_set():
            return
        deadline, pause = _time() + seconds, _FIRST_PROBE_S
        self._waits.add(event)
        try:
            while self.why_ended is None and not event.is_set():
                if _time() >= deadline:
                    raise TimedOut(f"{self.comp_id} timed out waiting for {what}")
                try:
                    async with asyncio.timeout_at(min(_time() + pause, deadline)):
                        await event.wait()
                except TimeoutError:
                    # If what we wait for was lost, only a later message can show the gap.
                    pause *= 2
                    if seconds != math.inf:
                        self._send_test_request()
        finally:
            self._waits.discard(event)

    def ended(self, what: str) -> Disconnected:
        return Disconnected(f"{self.comp_id} was waiting for {what}, but {self.why_ended}")

    async def sync(self) -> None:
        """Returns once the venue has handled all we sent, and we all that it had sent by then."""
        name, what = f"sync-{self.next_out}", "the answer to a TestRequest"
        self.send(fix.MSGTYPE_TEST_REQUEST, [(fix.TAG_TESTREQID, name)])
        answered = self._pings[name] = asyncio.Event()
        # A Heartbeat can be stopped by a fault or lost with a connection. A status cannot.
        fallback = asyncio.get_running_loop().call_later(
            2 * _FIRST_PROBE_S,
            self._send,
            fix.MSGTYPE_TRADING_SESSION_STATUS_REQUEST,
            _requests.market_status(name),
        )
        try:
            await self.wait(answered, what, self.settings.timeout_s)
            if name in self._pings:
                raise self.ended(what)
        finally:
            fallback.cancel()
            self._pings.pop(name, None)

    async def _connect(self, reset: bool) -> asyncio.StreamReader:
        settings, writer = self.settings, None
        where = f"{settings.host}:{settings.port}"
        reset = reset or settings.visit  # each connection is a visit of its own
        logon: Pairs = [
            (fix.TAG_TARGET_SUBID, fix.TARGETSUBID_VISIT if settings.visit else None),
            (fix.TAG_ENCRYPTMETHOD, fix.ENCRYPTMETHOD_NONE),
            (fix.TAG_HEARTBTINT, settings.heartbeat_s),
            (fix.TAG_RESETSEQNUMFLAG, fix.YES if reset else None),
            (fix.TAG_PASSWORD, settings.password),
        ]
        try:
            async with asyncio.timeout(settings.timeout_s):
                reader, writer = await asyncio.open_connection(
                    settings.host, settings.port, ssl=settings.tls
                )
                self._writer = writer
                if reset:
                    self.next_out = self.next_in = 1
                self._send(fix.MSGTYPE_LOGON, logon)
                reply = await read_message(reader)
            if reply is None or reply.msg_type != fix.MSGTYPE_LOGON:
                raise Refused(*reply.reason()) if reply else ConnectionError("a garbled Logon")
            self._early.clear()
            self._asked_through = 0
            self._receive(reply)
        except BaseException as error:
            self._hang_up()
            if isinstance(error, TimeoutError):
                raise TimedOut(
                    f"{self.comp_id} timed out waiting for a Logon from {where}"
                ) from None
            if not isinstance(error, _BROKEN):
                raise
            if writer is not None and isinstance(error, EOFError | ConnectionResetError):
                raise HungUp(
                    f"{where} hung up on the Logon of {self.comp_id}: an unknown CompID, one "
                    "logged on already, or a wrong target or TLS; see GET /api/refused-logons"
                ) from None
            raise Disconnected(f"cannot connect to {where}: {cause_of(error)}") from None
        return reader

    async def _run(self, reader: asyncio.StreamReader) -> None:
        why = "it logged out"
        try:
            while True:
                lost = await self._read_until_lost(reader)
                if self._logging_out:
                    return
                if not self.settings.reconnect:
                    raise Disconnected(lost)
                reader = await self._reconnect(lost)
                self._listener.reconnected(lost)
        except StrikelineError as error:
            why = str(error)
        except Exception as error:
            why = f"a message from the venue could not be read: {error!r}"
        finally:
            self._end(why)

    async def _read_until_lost(self, reader: asyncio.StreamReader) -> str:
        """Gives how the connection was lost."""
        heartbeats = asyncio.create_task(self._keep_alive())
        try:
            while True:
                try:
                    message = await read_message(reader)
                except _BROKEN as error:
                    if heartbeats.done():
                        return "the venue stopped sending heartbeats"
                    return f"the connection was lost ({cause_of(error)})"
                if message is not None:
                    self._receive(message)
        finally:
            heartbeats.cancel()
            self._hang_up()

    async def _reconnect(self, lost: str) -> asyncio.StreamReader:
        deadline = _time() + self.settings.timeout_s
        while True:
            try:
                return await self._connect(reset=False)
            except (Disconnected, TimedOut) as error:
                if _time() >= deadline:
                    raise Disconnected(f"{lost}, and then {error}") from None
            await asyncio.sleep(_RETRY_S)

    async def _keep_alive(self) -> None:
        """Returns once it has given the connection up for dead."""
        interval = self.settings.heartbeat_s or math.inf
        while _time() - self._received_at < 2.4 * interval:
            if _time() - max(self._received_at, self._probed_at) >= 1.2 * interval:
                self._send_test_request()
            elif _time() - self._sent_at >= interval:
                self._send(fix.MSGTYPE_HEARTBEAT, [])
            await asyncio.sleep(min(interval / 10, 1))
        self._hang_up()

    def _receive(self, message: Fields) -> None:
        self._received_at = _time()
        kind, number = message.msg_type, message.number(fix.TAG_MSGSEQNUM)
        if kind == fix.MSGTYPE_LOGOUT:
            self.next_in += number == self.next_in
            if self._logging_out:
                raise Disconnected("it logged out")
            self._send(fix.MSGTYPE_LOGOUT, [])
            reason = message.get(fix.TAG_TEXT) or "no reason given"
            raise Disconnected(f"the venue logged it out: {reason}")
        if kind == fix.MSGTYPE_SEQUENCE_RESET and message.code(fix.TAG_GAPFILLFLAG) != fix.YES:
            self.next_in = max(self.next_in, message.number(fix.TAG_NEWSEQNO))
        elif number >= self.next_in:
            # At once, or two sides that each miss something would wait for ever.
            if kind == fix.MSGTYPE_RESEND_REQUEST and number not in self._early:
                last = message.number(fix.TAG_ENDSEQNO) or self.next_out - 1
                self._resend(message.number(fix.TAG_BEGINSEQNO), last)
            # Past the limit it can go, since the resend that we asked for has no end.
            if number == self.next_in or len(self._early) < MAX_KEPT_MESSAGES:
                self._early[number] = message
        elif message.code(fix.TAG_POSSDUPFLAG) != fix.YES:
            text = f"expected MsgSeqNum(34) {self.next_in}, got {number}"
            self._send(fix.MSGTYPE_LOGOUT, [(fix.TAG_TEXT, f"SEQUENCE_TOO_LOW: {text}")])
            raise Refused("SEQUENCE_TOO_LOW", f"{text}; the venue has started this session afresh")
        while (due := self._early.pop(self.next_in, None)) is not None:
            self.next_in += 1
            self._dispatch(due)
        if self._early and self.next_in > self._asked_through:
            self._asked_through = max(self._early)
            self._send(
                fix.MSGTYPE_RESEND_REQUEST,
                [(fix.TAG_BEGINSEQNO, self.next_in), (fix.TAG_ENDSEQNO, fix.ENDSEQNO_INFINITY)],
            )

    def _dispatch(self, message: Fields) -> None:
        kind = message.msg_type
        ping_id = message.get(fix.TAG_TESTREQID) or message.get(fix.TAG_TRADSESREQID) or ""
        if kind == fix.MSGTYPE_SEQUENCE_RESET:
            self._skip_to(message.number(fix.TAG_NEWSEQNO))
        elif kind == fix.MSGTYPE_TEST_REQUEST:
            self._send(fix.MSGTYPE_HEARTBEAT, [(fix.TAG_TESTREQID, message[fix.TAG_TESTREQID])])
        elif answered := self._pings.pop(ping_id, None):
            answered.set()
        elif kind not in _ADMIN:
            self._listener.message(message)

    def _skip_to(self, number: int) -> None:
        self.next_in = max(self.next_in, number)
        self._listener.skipped()
        # A gap fill also covers messages that did come, early, and that still count.
        for early in sorted(each for each in self._early if each < number):
            self._dispatch(self._early.pop(early))

    def _resend(self, first: int, last: int) -> None:
        last = min(last, self.next_out - 1)
        kept = [number for number in self._sent if first <= number <= last]
        for number in [*kept, last + 1]:
            if first < number:
                gap_fill: Pairs = [(fix.TAG_GAPFILLFLAG, fix.YES), (fix.TAG_NEWSEQNO, number)]
                self._write(fix.MSGTYPE_SEQUENCE_RESET, first, _resent(now()) + gap_fill)
            if number <= last:
                msg_type, time, pairs = self._sent[number]
                self._write(msg_type, number, _resent(time) + pairs)
            first = number + 1

    def _send(self, msg_type: bytes, pairs: Pairs) -> int:
        number, time = self.next_out, now()
        self._write(msg_type, number, pairs)
        self.next_out += 1
        if msg_type not in _ADMIN:
            self._sent[number] = (msg_type, time, pairs)
            if len(self._sent) > MAX_KEPT_MESSAGES:
                del self._sent[next(iter(self._sent))]
        return number

    def _write(self, msg_type: bytes, number: int, pairs: Pairs) -> None:
        header: Pairs = [
            (fix.TAG_MSGTYPE, msg_type),
            (fix.TAG_MSGSEQNUM, number),
            (fix.TAG_SENDER_COMPID, self.comp_id),
            (fix.TAG_TARGET_COMPID, self.settings.target),
            (fix.TAG_SENDING_TIME, now()),
        ]
        raw = encode(header + pairs)
        if self._writer is not None and not self._writer.is_closing():
            self._writer.write(raw)
            self._sent_at = _time()

    def _send_test_request(self) -> None:
        if self._writer is not None and _time() - self._probed_at >= _FIRST_PROBE_S / 2:
            self._probed_at = _time()
            self._send(fix.MSGTYPE_TEST_REQUEST, [(fix.TAG_TESTREQID, f"probe-{self.next_out}")])

    def _hang_up(self) -> None:
        if self._writer is not None:
            self._writer.transport.abort()
            self._writer = None

    def _end(self, why: str) -> None:
        self._hang_up()
        self.why_ended = self.why_ended or why
        for event in self._waits:
            event.set()


def _resent(first_sent: str) -> Pairs:
    return [(fix.TAG_POSSDUPFLAG, fix.YES), (fix.TAG_ORIGSENDINGTIME, first_sent)]


def cause_of(error: BaseException) -> str:
    if isinstance(error, EOFError):
        return "closed by the venue"
    if isinstance(error, OSError) and error.errno and not isinstance(error, ssl.SSLError):
        # asyncio's own message for a failed connection leaves out the cause.
        return os.strerror(error.errno) if error.errno > 0 else str(error.strerror)
    return str(error) or type(error).__name__


def _time() -> float:
    return asyncio.get_running_loop().time()
