"""The FIX 4.4 session rules, for the acceptor.

    OFFLINE --Logon--> ACTIVE --our Logout--> LOGGING_OUT --their Logout, or 2 s--> CLOSING
                          `--their Logout, a fatal fault, silence---------------------^

CLOSING asks the caller to send what is waiting and hang up; `disconnected` returns to OFFLINE.
The sequence numbers outlive connections. Time comes only from the shared `clock`.
"""

from enum import StrEnum
from typing import Final, final

from mypy_extensions import i64

from strikeline_protocol.core.errors import Fault, Rejection, missing
from strikeline_protocol.core.message import HUGE, Message
from strikeline_protocol.core.sender import Resend, Sender
from strikeline_protocol.core.wire import Stamp, field

MAX_CLOCK_SKEW_S: Final = 120
MAX_HEARTBEAT_S: Final = 86_400
MAX_QUEUED_MESSAGES: Final = 10_000
MAX_QUEUED_BYTES: Final = 16 << 20
_LOGOUT_WAIT_US: Final = 2_000_000
_ASK_AGAIN_US: Final = 10_000_000
# On a reject, each third-party routing tag comes back as its opposite.
_REVERSED: Final = ((115, 128), (116, 129), (144, 145), (128, 115), (129, 116), (145, 144))


class State(StrEnum):
    OFFLINE = "offline"
    ACTIVE = "active"
    LOGGING_OUT = "logging-out"
    CLOSING = "closing"


def check_logon(message: Message, venue: str, now_us: int) -> str | None:
    """Why a connection's first message is no valid Logon. Says nothing of who may log on."""
    if not message.equals(8, b"FIX.4.4"):
        return f"BeginString(8) is {message.text(8)}, and this venue speaks FIX.4.4"
    if message.msg_type != b"A":
        return f"the first message has MsgType(35) {message.text(35)}, and must be a Logon (A)"
    if message.fault is not None:
        return message.fault.text
    if message.text(56) != venue:
        return f"TargetCompID(56) is {message.text(56)}, and this venue is {venue}"
    if abs(message.seconds(52) - now_us // 1_000_000) > MAX_CLOCK_SKEW_S:
        return f"SendingTime(52) {message.text(52)} is over {MAX_CLOCK_SKEW_S} s from UTC now"
    if message.integer(98) != 0:
        return "EncryptMethod(98) must be 0"
    if not 0 <= message.integer(108) <= MAX_HEARTBEAT_S:
        return f"HeartBtInt(108) must be from 0 to {MAX_HEARTBEAT_S}"
    if not 0 < message.integer(34) < HUGE:
        return "MsgSeqNum(34) must be 1 or more, and under 10^17"
    if message.flag(141) and message.integer(34) != 1:
        return "with ResetSeqNumFlag(141)=Y, MsgSeqNum(34) must be 1"
    return None


@final
class Session:
    def __init__(self, venue: str, client: str, clock: Stamp, pending: list[Sender]) -> None:
        self.client = client
        self.sender = Sender(venue, client, clock, pending)
        self.state = State.OFFLINE
        self.next_in: i64 = 1
        self.heartbeat_s = 0
        self.last_received_us = 0
        self.silent = False  # an injected fault: no Heartbeat or TestRequest goes out
        # For the caller to act on and clear.
        self.was_reset = False
        self.resend: Resend | None = None
        self.warnings: list[str] = []
        self.why_closed = ""
        self._venue_id = venue.encode()
        self._client_id = client.encode()
        self._clock = clock
        # Messages that came early, by number; empty for one already acted on.
        self._queued: dict[int, bytes] = {}
        self._queued_bytes = 0
        self._asked_through = 0
        self._asked_at = (0, 0)  # the time, and the number expected then
        self._testing = False
        self._logout_us = 0

    def log_on(self, message: Message, always_reset: bool) -> None:
        """Takes a Logon that `check_logon` has passed."""
        sender = self.sender
        self.state = State.ACTIVE
        self.heartbeat_s = message.integer(108)
        self.last_received_us = self._clock.time_us
        sender.route(field(50, message.get(57)[:64]) + field(57, message.get(50)[:64]))
        resets = always_reset or message.flag(141)
        number, expected = message.integer(34), message.integer(789)
        # Before the reset, so that a refused Logon does not cost the reports that are waiting.
        upcoming = 1 if resets else sender.next_out
        if expected > upcoming:
            self.close(
                f"SEQUENCE_TOO_HIGH: NextExpectedMsgSeqNum(789) is {expected}, "
                f"and the venue's next message is {upcoming}"
            )
            return
        if resets:
            self.reset()
        if number < self.next_in:
            self._too_low(number)
            return
        if number == self.next_in:
            self.next_in += 1
        body = b"98=0\x01" + field(108, self.heartbeat_s)
        body += b"141=Y\x01" if message.flag(141) else b""
        body += field(789, self.next_in) if expected >= 0 else b""
        sender.send(b"A", body)
        if 0 < expected < sender.next_out - 1:
            self.resend = Resend(sender, expected, sender.next_out - 1)
        if number >= self.next_in:
            self._queue(number, b"")
            # Our NextExpectedMsgSeqNum(789) already asks for the gap.
            if expected >= 0:
                self._note_asked()
            self.ask_for_gap()

    def receive(self, message: Message, queued: bool = False) -> bool:
        """True for an application message that is in sequence and well formed.

        A Logon may restart the numbers, so the caller first takes what the sender holds.
        """
        self.last_received_us = self._clock.time_us
        self._testing = False
        number = message.integer(34)
        if not queued and not self._check_envelope(message, number):
            return False
        kind = message.msg_type
        code = kind[0] if len(kind) == 1 else 0
        sound = message.fault is None
        if code == ord("5") and sound:
            self._answer_logout(message, number)
        elif code == ord("A") and sound and message.flag(141) and not message.flag(43):
            self._start_again(message)
        elif code == ord("4") and not message.flag(123):
            self._reset_inbound(message)
        elif code == ord("2") and sound:
            self._answer_resend_request(message, number)
        elif number > self.next_in:
            self._queue(number, message.raw())
            self.ask_for_gap()
        elif number < self.next_in:
            if message.flag(43):
                self._check_duplicate(message)
            else:
                self._too_low(number)
        else:
            self.next_in += 1
            self.sender.mark_pending()
            if message.fault is not None:
                self.reject(message, message.fault)
            elif not message.flag(43) or self._check_duplicate(message):
                return self._take(message, code)
        return False

    def next_queued(self) -> bytes | None:
        """The early message whose turn has come, for `receive` with `queued`."""
        while self._queued:
            raw = self._queued.pop(self.next_in, None)
            if raw is None:
                self.ask_for_gap()
                return None
            self._queued_bytes -= len(raw)
            if raw:
                return raw
            self.next_in += 1
            self.sender.mark_pending()
        return None

    def ask_for_gap(self) -> None:
        if self._queued and self.next_in > self._asked_through and self.state is State.ACTIVE:
            self._note_asked()
            self.warnings.append(
                f"SEQUENCE_GAP: expected MsgSeqNum(34) {self.next_in}, so asked for a resend"
            )
            self.sender.send(b"2", field(7, self.next_in) + b"16=0\x01")

    def poll(self) -> None:
        """Acts on the passing of time."""
        now = self._clock.time_us
        if self.state is State.LOGGING_OUT and now - self._logout_us >= _LOGOUT_WAIT_US:
            self._hang_up()
        if self.state is not State.ACTIVE:
            return
        if self._queued and now - self._asked_at[0] >= _ASK_AGAIN_US:
            if self._asked_at[1] == self.next_in:
                self._asked_through = 0
            self._asked_at = (now, self.next_in)
            self.ask_for_gap()
        interval = self.heartbeat_s * 1_000_000
        silence = now - self.last_received_us
        if not interval:
            return
        if silence >= interval * 12 // 5:
            self.close(f"HEARTBEAT_TIMEOUT: nothing was received for {silence // 1000} ms")
        elif self._testing or self.silent:
            return
        elif silence >= interval * 6 // 5:
            self._testing = True
            self.sender.send(b"1", field(112, self._clock.text))
        elif now - self.sender.last_sent_us >= interval:
            self.sender.send(b"0", b"")

    def reject(self, message: Message, rejection: Rejection) -> None:
        body = field(371, "" if rejection.tag is None else rejection.tag)
        body += field(372, message.msg_type[:16]) + field(373, rejection.fault.value)
        self._refuse(b"3", message, body, rejection.text)

    def reject_business(self, message: Message, reason: int, text: str) -> None:
        """`reason` is BusinessRejectReason(380)."""
        message.focus_top()
        ids = [message.get(tag) for tag in (11, 117, 548, 262, 584, 320, 324, 335)]
        body = field(372, message.msg_type) + field(379, max(ids, key=bool)[:128])
        self._refuse(b"j", message, body + field(380, reason), text)

    def log_out(self, text: str) -> None:
        """Starts the Logout handshake."""
        if self.state is State.ACTIVE:
            self.sender.send(b"5", field(58, text))
            self.state = State.LOGGING_OUT
            self.why_closed = text
            self._logout_us = self._clock.time_us

    def close(self, text: str) -> None:
        """Says why, and does not wait for an answer."""
        self.log_out(text)
        self._hang_up()

    def disconnected(self) -> None:
        self.state = State.OFFLINE
        self.resend = None
        self.why_closed = ""
        self.silent = False
        self._testing = False
        self._drop_queued(HUGE)

    def reset(self) -> None:
        self.next_in = 1
        self.sender.restart_at(1)
        self.sender.mark_pending()
        self.was_reset = True
        self._drop_queued(HUGE)

    def _check_envelope(self, message: Message, number: i64) -> bool:
        """The faults that end a session."""
        if not message.equals(8, b"FIX.4.4"):
            text = f"BEGIN_STRING: BeginString(8) is {message.text(8)}, not FIX.4.4"
            self._end_over(number, text)
            return False
        if not 0 <= number < HUGE:
            self.close("REQUIRED_TAG_MISSING: MsgSeqNum(34) is missing or is not a usable number")
            return False
        if not message.equals(49, self._client_id) and message.get(49):
            fatal = Rejection(Fault.COMPID_PROBLEM, 49, f"must be {self.client}")
        elif not message.equals(56, self._venue_id) and message.get(56):
            fatal = Rejection(Fault.COMPID_PROBLEM, 56, f"must be {self._venue_id.decode()}")
        else:
            sent = message.seconds(52)
            if sent == -1 or abs(sent - self._clock.time_us // 1_000_000) <= MAX_CLOCK_SKEW_S:
                return True
            words = f"is over {MAX_CLOCK_SKEW_S} s from the venue's clock"
            fatal = Rejection(Fault.SENDING_TIME_ACCURACY, 52, words)
        if self.state is State.ACTIVE:
            self.reject(message, fatal)
        self._end_over(number, fatal.text)
        return False

    def _end_over(self, number: i64, text: str) -> None:
        """Logs out over a message. Its answer is likely to have the same fault, and will do."""
        if number == self.next_in:
            self.next_in += 1
        if self.state is State.ACTIVE:
            self.log_out(text)
        else:
            self._hang_up()

    def _start_again(self, message: Message) -> None:
        """A Logon in mid-session, with ResetSeqNumFlag(141)=Y."""
        why = check_logon(message, self._venue_id.decode(), self._clock.time_us)
        if why is None and self.state is State.ACTIVE:
            self.log_on(message, True)
        else:
            self.close(f"INVALID_LOGON: {why or 'the session is logging out'}")

    def _check_duplicate(self, message: Message) -> bool:
        if message.msg_type == b"4":
            return True
        if not message.has(122):
            self.reject(message, missing(122))
            return False
        if message.seconds(122) > message.seconds(52) >= 0:
            fatal = Rejection(Fault.SENDING_TIME_ACCURACY, 122, "is later than SendingTime(52)")
            self.reject(message, fatal)
            self.log_out(fatal.text)
            return False
        return True

    def _take(self, message: Message, code: i64) -> bool:
        if message.has(91):
            words = "cannot be read, because the session is not encrypted"
            self.reject(message, Rejection(Fault.DECRYPTION_PROBLEM, 91, words))
        elif code == ord("1"):
            if not self.silent:
                self.sender.send(b"0", field(112, message.get(112)))
        elif code == ord("4"):
            self._move_inbound(message, "is not above the gap fill's own MsgSeqNum(34)")
        elif code == ord("3") or code == ord("j"):
            self.warnings.append(
                f"CLIENT_REJECT: the client refused message {message.text(45)}: {message.text(58)}"
            )
        elif code == ord("A"):
            words = "the session is logged on already"
            self.reject(message, Rejection(Fault.OTHER, None, words, "ALREADY_LOGGED_ON"))
        else:
            return code != ord("0")
        return False

    def _reset_inbound(self, message: Message) -> None:
        if message.fault is not None:
            self.reject(message, message.fault)
        else:
            self._move_inbound(message, f"is under the expected {self.next_in}")

    def _move_inbound(self, message: Message, too_low: str) -> None:
        number = message.integer(36)
        if self.next_in <= number < HUGE:
            self.next_in = number
            self.sender.mark_pending()
            self._drop_queued(number)
        else:
            words = too_low if number < HUGE else "is not under the limit of 10^17"
            self.reject(message, Rejection(Fault.VALUE_OUT_OF_RANGE, 36, words))

    def _answer_logout(self, message: Message, number: i64) -> None:
        if number == self.next_in:
            self.next_in += 1
            self.sender.mark_pending()
        if self.state is State.ACTIVE:
            self.sender.send(b"5", b"")
            self.why_closed = f"the client logged out {message.text(58)}".rstrip()
        self._hang_up()

    def _hang_up(self) -> None:
        self.state = State.CLOSING
        self.sender.mark_pending()

    def _answer_resend_request(self, message: Message, number: i64) -> None:
        """Whatever its own number, or two sides that each miss something would wait for ever."""
        if number == self.next_in:
            self.next_in += 1
            self.sender.mark_pending()
        elif number > self.next_in:
            self._queue(number, b"")
        elif message.flag(43):
            return
        first, last, latest = message.integer(7), message.integer(16), self.sender.next_out - 1
        if not 0 < first <= latest or 0 < last < first:
            words = f"must be from 1 to {min(latest, last or latest)}"
            self.reject(message, Rejection(Fault.VALUE_OUT_OF_RANGE, 7, words))
        else:
            self.resend = Resend(self.sender, first, min(last or latest, latest))

    def _too_low(self, number: i64) -> None:
        self.close(
            f"SEQUENCE_TOO_LOW: MsgSeqNum too low, expecting {self.next_in} but received {number}"
        )

    def _refuse(self, msg_type: bytes, message: Message, body: bytes, text: str) -> None:
        message.focus_top()
        route = b"".join([field(back, message.get(tag)[:128]) for tag, back in _REVERSED])
        self.warnings.append(text)
        self.sender.send(msg_type, route + field(45, message.integer(34)) + body + field(58, text))

    def _queue(self, number: int, raw: bytes) -> None:
        if number in self._queued:
            return
        self._queued[number] = raw
        self._queued_bytes += len(raw)
        if len(self._queued) > MAX_QUEUED_MESSAGES or self._queued_bytes > MAX_QUEUED_BYTES:
            self.close(
                f"LIMIT_EXCEEDED: over {MAX_QUEUED_MESSAGES} messages or {MAX_QUEUED_BYTES >> 20} "
                f"MiB are queued behind the gap at MsgSeqNum(34) {self.next_in}"
            )

    def _drop_queued(self, below: int) -> None:
        for number in [number for number in self._queued if number < below]:
            self._queued_bytes -= len(self._queued.pop(number))
        if not self._queued:
            self._asked_through = 0

    def _note_asked(self) -> None:
        self._asked_through = max(self._queued)
        self._asked_at = (self._clock.time_us, self.next_in)
