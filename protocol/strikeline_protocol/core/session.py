"""The FIX session rules, for the acceptor.

    OFFLINE --Logon--> ACTIVE --our Logout--> LOGGING_OUT --their Logout, or 2 s--> CLOSING
                          `--their Logout, a fatal error, silence---------------------^

CLOSING asks the caller to send what is waiting and hang up; `disconnected` returns to OFFLINE.
The sequence numbers outlive connections. Time comes only from the shared `clock`, and the version
of FIX from the dictionary that each message was read with.
"""

from enum import StrEnum
from typing import Final, final

from mypy_extensions import i64

from strikeline_protocol.core import tags
from strikeline_protocol.core.early import MAX_QUEUED_BYTES, MAX_QUEUED_MESSAGES, EarlyMessages
from strikeline_protocol.core.errors import Rejection, SessionRejectReason, missing
from strikeline_protocol.core.formats import HUGE
from strikeline_protocol.core.logon import (
    answering_sub_ids,
    check_logon,
    logon_answer,
    next_expected,
    sequence_cures,
)
from strikeline_protocol.core.message import MAX_ID_BYTES, Message
from strikeline_protocol.core.rejects import reference_to, reject_body, wrong_origin
from strikeline_protocol.core.sender import Resend, Sender
from strikeline_protocol.core.values import SessionMsgType
from strikeline_protocol.core.wire import Stamp, field

_LOGOUT_WAIT_US: Final = 2_000_000
# Every message is compared with these, which is quicker as numbers.
_HEARTBEAT: Final[i64] = SessionMsgType.HEARTBEAT[0]
_TEST_REQUEST: Final[i64] = SessionMsgType.TEST_REQUEST[0]
_RESEND_REQUEST: Final[i64] = SessionMsgType.RESEND_REQUEST[0]
_REJECT: Final[i64] = SessionMsgType.REJECT[0]
_SEQUENCE_RESET: Final[i64] = SessionMsgType.SEQUENCE_RESET[0]
_LOGOUT: Final[i64] = SessionMsgType.LOGOUT[0]
_LOGON: Final[i64] = SessionMsgType.LOGON[0]
_BUSINESS_REJECT: Final[i64] = SessionMsgType.BUSINESS_MESSAGE_REJECT[0]


class State(StrEnum):
    OFFLINE = "offline"
    ACTIVE = "active"
    LOGGING_OUT = "logging-out"
    CLOSING = "closing"


@final
class Session:
    def __init__(
        self, begin_string: bytes, venue: str, client: str, clock: Stamp, pending: list[Sender]
    ) -> None:
        self.sender = Sender(begin_string, venue, client, clock, pending)
        self.state = State.OFFLINE
        self.next_in: i64 = 1
        self.heartbeat_s = 0
        self.last_received_us = 0
        self.silent = False  # an injected fault: no Heartbeat or TestRequest goes out
        self.addresses_rejects = False  # to the refused message's SenderSubID(50), if it has one
        # For the caller to act on and clear.
        self.was_reset = False
        self.resend: Resend | None = None
        self.warnings: list[str] = []
        self.why_closed = ""
        self._venue_id = venue.encode()
        self._client_id = client.encode()
        self._clock = clock
        self._early = EarlyMessages()
        self._testing = False
        self._logout_us = 0
        # The numbers that a Logon had and should have had, if it was ahead.
        self._ahead: tuple[int, int] | None = None

    def speak_as(self, begin_string: bytes, venue: str) -> None:
        """While it is offline."""
        self._venue_id = venue.encode()
        self.sender.speak_as(begin_string, venue)

    def log_on(self, message: Message, always_reset: bool, is_new_day: bool = False) -> None:
        """Takes a Logon that `check_logon` has passed. A day's first may start again at 1."""
        sender = self.sender
        self.state = State.ACTIVE
        self.heartbeat_s = message.integer(tags.HEART_BT_INT)
        self.last_received_us = self._clock.time_us
        our_sub_id, their_sub_id = answering_sub_ids(message)
        sender.address(message.dictionary.begin_string, our_sub_id, their_sub_id)
        number = message.integer(tags.MSG_SEQ_NUM)
        resets = always_reset or message.flag(tags.RESET_SEQ_NUM_FLAG)
        resets = resets or (is_new_day and number == 1 < self.next_in)
        expected = next_expected(message)
        # Before the reset, so that a refused Logon does not cost the reports that are waiting.
        upcoming = 1 if resets else sender.next_out
        if expected > upcoming:
            self.close(
                f"SEQUENCE_TOO_HIGH: NextExpectedMsgSeqNum(789) is {expected}, "
                f"and the venue's next message is {upcoming}; {self._cures()}"
            )
            return
        if resets:
            self.reset()
        if number < self.next_in:
            self._too_low(number)
            return
        self._ahead = (number, self.next_in) if number > self.next_in else None
        if number == self.next_in:
            self.next_in += 1
        sender.send(SessionMsgType.LOGON, logon_answer(message, self.next_in))
        if 0 < expected < sender.next_out - 1:
            self.resend = Resend(sender, expected, sender.next_out - 1)
        if number >= self.next_in:
            self._queue(number, b"")
            # Our NextExpectedMsgSeqNum(789) already asks for the gap.
            if expected >= 0:
                self._early.note_asked(self.next_in, self._clock.time_us)
            self.ask_for_gap()

    def why_it_left(self) -> str | None:
        """For a client that took the venue's Logon as too low, and will try until it is not."""
        if self._ahead is None or self._ahead[1] != self.next_in:
            return None
        if self.next_in > 1 and "low" not in self.why_closed:
            return None
        return (
            f"SEQUENCE_MISMATCH: the client logged on at MsgSeqNum(34) {self._ahead[0]} where "
            f"{self.next_in} was expected, and left. It has kept numbers that the venue lost in a "
            f"reset, or in a restart without its data. To cure it, {self._cures()}; to avoid it, "
            'reset with {"keep_sessions": true}, or run with --data'
        )

    def set_numbers(self, next_in: int, next_out: int) -> None:
        """While it is offline. Stored messages are given up if their numbers will come again."""
        self.was_reset = self.was_reset or next_out < self.sender.next_out
        self.next_in = next_in
        self.sender.restart_at(next_out)
        self.sender.mark_pending()

    def receive(self, message: Message, queued: bool = False) -> bool:
        """True for an application message that is in sequence and well formed.

        A Logon may restart the numbers, so the caller first takes what the sender holds.
        """
        self.last_received_us = self._clock.time_us
        self._testing = False
        number = message.integer(tags.MSG_SEQ_NUM)
        if not queued and not self._check_envelope(message, number):
            return False
        kind = message.msg_type
        code: i64 = kind[0] if len(kind) == 1 else 0
        sound = message.rejection is None
        if code == _LOGOUT and sound:
            self._answer_logout(message, number)
        elif (
            code == _LOGON
            and sound
            and message.flag(tags.RESET_SEQ_NUM_FLAG)
            and not message.flag(tags.POSS_DUP_FLAG)
        ):
            self._start_again(message)
        elif code == _SEQUENCE_RESET and not message.flag(tags.GAP_FILL_FLAG):
            self._reset_inbound(message)
        elif code == _RESEND_REQUEST and sound:
            self._answer_resend_request(message, number)
        elif number > self.next_in:
            self._queue(number, message.raw())
            self.ask_for_gap()
        elif number < self.next_in:
            if message.flag(tags.POSS_DUP_FLAG):
                self._check_duplicate(message)
            else:
                self._too_low(number)
        else:
            self.next_in += 1
            self.sender.mark_pending()
            if message.rejection is not None:
                self.reject(message, message.rejection)
            elif not message.flag(tags.POSS_DUP_FLAG) or self._check_duplicate(message):
                return self._take(message, code)
        return False

    def is_ordinary(self, message: Message, ahead: i64) -> bool:
        """Whether `receive` would only count this application message in, after `ahead` others."""
        return (
            self.state is State.ACTIVE
            and message.rejection is None
            and not self._early.by_number
            and message.integer(tags.MSG_SEQ_NUM) == self.next_in + ahead < HUGE
            and not message.flag(tags.POSS_DUP_FLAG)
            and not message.may_be_resent()
            and not message.has(tags.SECURE_DATA)
            and message.equals(tags.BEGIN_STRING, message.dictionary.begin_string)
            and wrong_origin(message, self._client_id, self._venue_id, self._clock.time_us) is None
        )

    def count_in(self, count: i64) -> None:
        """In the place of `receive`, for that many ordinary messages."""
        self.last_received_us = self._clock.time_us
        self._testing = False
        self.next_in += count
        self.sender.mark_pending()

    def next_queued(self) -> bytes | None:
        """The early message whose turn has come, for `receive` with `queued`."""
        while self._early.by_number:
            raw = self._early.take(self.next_in)
            if raw is None:
                self.ask_for_gap()
                return None
            if raw:
                return raw
            self.next_in += 1
            self.sender.mark_pending()
        return None

    def ask_for_gap(self) -> None:
        if self._early.should_ask(self.next_in) and self.state is State.ACTIVE:
            self._early.note_asked(self.next_in, self._clock.time_us)
            self.warnings.append(
                f"SEQUENCE_GAP: expected MsgSeqNum(34) {self.next_in}, so asked for a resend"
            )
            body = field(tags.BEGIN_SEQ_NO, self.next_in) + field(tags.END_SEQ_NO, 0)
            self.sender.send(SessionMsgType.RESEND_REQUEST, body)

    def poll(self) -> None:
        """Acts on the passing of time."""
        now_us = self._clock.time_us
        if self.state is State.LOGGING_OUT and now_us - self._logout_us >= _LOGOUT_WAIT_US:
            self._hang_up()
        if self.state is not State.ACTIVE:
            return
        if self._early.review(self.next_in, now_us):
            self.ask_for_gap()
        interval_us = self.heartbeat_s * 1_000_000
        silence_us = now_us - self.last_received_us
        if not interval_us:
            return
        if silence_us >= interval_us * 12 // 5:
            self.close(f"HEARTBEAT_TIMEOUT: nothing was received for {silence_us // 1000} ms")
        elif self._testing or self.silent:
            return
        elif silence_us >= interval_us * 6 // 5:
            self._testing = True
            self.sender.send(SessionMsgType.TEST_REQUEST, field(tags.TEST_REQ_ID, self._clock.text))
        elif now_us - self.sender.last_sent_us >= interval_us:
            self.sender.heartbeat()

    def reject(self, message: Message, rejection: Rejection) -> None:
        text = rejection.text(message.dictionary)
        self.refuse(SessionMsgType.REJECT, message, reject_body(message, rejection), text)

    def refuse(self, msg_type: bytes, message: Message, body: bytes, text: str) -> None:
        """Sends a reject of either level, with the fields that the two share around `body`."""
        self.warnings.append(text)
        body = reference_to(message) + body + field(tags.TEXT, text)
        sub_id = message.get(tags.SENDER_SUB_ID)[:MAX_ID_BYTES] if self.addresses_rejects else b""
        self.sender.send_to(sub_id, b"", msg_type, body)

    def log_out(self, text: str) -> None:
        """Starts the Logout handshake."""
        if self.state is State.ACTIVE:
            self.sender.send(SessionMsgType.LOGOUT, field(tags.TEXT, text))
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
        self._ahead = None
        self.silent = False
        self._testing = False
        self._early.drop_below(HUGE)

    def reset(self) -> None:
        self.next_in = 1
        self.sender.restart_at(1)
        self.sender.mark_pending()
        self.was_reset = True
        self._early.drop_below(HUGE)

    def _check_envelope(self, message: Message, number: i64) -> bool:
        """The errors that end a session."""
        spoken = message.dictionary.begin_string
        if not message.equals(tags.BEGIN_STRING, spoken):
            found = message.text(tags.BEGIN_STRING)
            text = f"BEGIN_STRING: BeginString(8) is {found}, not {spoken.decode()}"
            self._end_over(number, text)
            return False
        if not 0 <= number < HUGE:
            self.close("REQUIRED_TAG_MISSING: MsgSeqNum(34) is missing or is not a usable number")
            return False
        fatal = wrong_origin(message, self._client_id, self._venue_id, self._clock.time_us)
        if fatal is None:
            return True
        if self.state is State.ACTIVE:
            self.reject(message, fatal)
        self._end_over(number, fatal.text(message.dictionary))
        return False

    def _end_over(self, number: i64, text: str) -> None:
        """Logs out over a message. Its answer is likely to have the same error, and will do."""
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
        if message.msg_type == SessionMsgType.SEQUENCE_RESET:
            return True
        if not message.has(tags.ORIG_SENDING_TIME):
            self.reject(message, missing(tags.ORIG_SENDING_TIME))
            return False
        if message.seconds(tags.ORIG_SENDING_TIME) > message.seconds(tags.SENDING_TIME) >= 0:
            fatal = Rejection(
                SessionRejectReason.SENDING_TIME_ACCURACY,
                tags.ORIG_SENDING_TIME,
                "is later than SendingTime(52)",
            )
            self.reject(message, fatal)
            self.log_out(fatal.text(message.dictionary))
            return False
        return True

    def _take(self, message: Message, code: i64) -> bool:
        if message.has(tags.SECURE_DATA):
            detail = "cannot be read, because the session is not encrypted"
            self.reject(
                message, Rejection(SessionRejectReason.DECRYPTION_PROBLEM, tags.SECURE_DATA, detail)
            )
        elif code == _TEST_REQUEST:
            if not self.silent:
                self.sender.heartbeat(message.get(tags.TEST_REQ_ID))
        elif code == _SEQUENCE_RESET:
            self._move_inbound(message, "is not above the gap fill's own MsgSeqNum(34)")
        elif code in (_REJECT, _BUSINESS_REJECT):
            number, text = message.text(tags.REF_SEQ_NUM), message.text(tags.TEXT)
            self.warnings.append(f"CLIENT_REJECT: the client refused message {number}: {text}")
        elif code == _LOGON:
            detail = "the session is logged on already"
            self.reject(
                message, Rejection(SessionRejectReason.OTHER, None, detail, "ALREADY_LOGGED_ON")
            )
        else:
            return code != _HEARTBEAT
        return False

    def _reset_inbound(self, message: Message) -> None:
        if message.rejection is not None:
            self.reject(message, message.rejection)
        else:
            self._move_inbound(message, f"is under the expected {self.next_in}")

    def _move_inbound(self, message: Message, too_low: str) -> None:
        number = message.integer(tags.NEW_SEQ_NO)
        if self.next_in <= number < HUGE:
            self.next_in = number
            self.sender.mark_pending()
            self._early.drop_below(number)
        else:
            detail = too_low if number < HUGE else "is not under the limit of 10^17"
            self.reject(
                message, Rejection(SessionRejectReason.VALUE_OUT_OF_RANGE, tags.NEW_SEQ_NO, detail)
            )

    def _answer_logout(self, message: Message, number: i64) -> None:
        if number == self.next_in:
            self.next_in += 1
            self.sender.mark_pending()
        if self.state is State.ACTIVE:
            self.sender.send(SessionMsgType.LOGOUT, b"")
            self.why_closed = f"the client logged out {message.text(tags.TEXT)}".rstrip()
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
        elif message.flag(tags.POSS_DUP_FLAG):
            return
        first, last = message.integer(tags.BEGIN_SEQ_NO), message.integer(tags.END_SEQ_NO)
        latest = self.sender.next_out - 1
        if not 0 < first <= latest or 0 < last < first:
            detail = f"must be from 1 to {min(latest, last or latest)}"
            self.reject(
                message,
                Rejection(SessionRejectReason.VALUE_OUT_OF_RANGE, tags.BEGIN_SEQ_NO, detail),
            )
        else:
            self.resend = Resend(self.sender, first, min(last or latest, latest))

    def _too_low(self, number: i64) -> None:
        self.close(
            f"SEQUENCE_TOO_LOW: MsgSeqNum too low, expecting {self.next_in} but received {number}; "
            f"go on from {self.next_in}, or {self._cures()}"
        )

    def _cures(self) -> str:
        return sequence_cures(self._client_id.decode())

    def _queue(self, number: int, raw: bytes) -> None:
        if not self._early.add(number, raw):
            self.close(
                f"LIMIT_EXCEEDED: over {MAX_QUEUED_MESSAGES} messages or {MAX_QUEUED_BYTES >> 20} "
                f"MiB are queued behind the gap at MsgSeqNum(34) {self.next_in}"
            )
