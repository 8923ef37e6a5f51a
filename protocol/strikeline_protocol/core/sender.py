"""The outbound half of a session: it numbers, stamps and frames what the venue says.

A dialect gives it each message's type and body. Every header has the same fields in the same order,
so the length and checksum of their fixed parts are worked out once.
"""

from typing import Final, final

from librt.strings import BytesWriter
from mypy_extensions import i64

from strikeline_protocol.core import tags
from strikeline_protocol.core.framing import TRAILER_BYTES, frame
from strikeline_protocol.core.values import YES, SessionMsgType
from strikeline_protocol.core.wire import (
    Stamp,
    byte_sum,
    digit_count,
    digit_sum,
    field,
    first_tag,
    next_tag,
    write_int,
    write_tag,
)

_MSG_TYPE: Final = next_tag(tags.MSG_TYPE)
_MSG_SEQ_NUM: Final = next_tag(tags.MSG_SEQ_NUM)
_SENDER_COMP_ID: Final = next_tag(tags.SENDER_COMP_ID)
_SENDING_TIME: Final = next_tag(tags.SENDING_TIME)
_CHECK_SUMS: Final = [field(tags.CHECK_SUM, f"{total:03d}") for total in range(256)]
_POSS_DUP_OF: Final = next_tag(tags.POSS_DUP_FLAG, YES) + next_tag(tags.ORIG_SENDING_TIME)
# A resend replaces these with a gap fill. Reject(3) is the one session message that is resent.
_NOT_RESENT: Final = frozenset(
    [
        SessionMsgType.HEARTBEAT,
        SessionMsgType.TEST_REQUEST,
        SessionMsgType.RESEND_REQUEST,
        SessionMsgType.SEQUENCE_RESET,
        SessionMsgType.LOGOUT,
        SessionMsgType.LOGON,
    ]
)


@final
class Sender:
    """Messages collect here until `take`. `pending` is a list that the sender joins meanwhile."""

    def __init__(
        self, begin_string: bytes, venue: str, client: str, clock: Stamp, pending: "list[Sender]"
    ) -> None:
        self.next_out: i64 = 1
        self.first_untaken: i64 = 1
        self.last_sent_us = 0
        self.number = 0  # the owner's, to tell those in `pending` apart
        self._venue = field(tags.SENDER_COMP_ID, venue)
        self._client = field(tags.TARGET_COMP_ID, client)
        self._clock: Final = clock
        self._pending = pending
        self._is_pending = False
        self._out = BytesWriter()
        self._runs: list[tuple[int, int, int]] = []  # see `runs_to_resend`
        self._run_first: i64 = 1  # of the last run, which is still open
        self._run_start: i64 = 0
        self._begin_string = self._begin = self._route = b""
        self._our_sub_id = self._their_sub_id = b""
        # The header's fixed parts, which are made again when the time changes.
        self._stamp = self._after_number = b""
        self._header_sum: i64 = 0
        self._header_length: i64 = 0
        self.address(begin_string, b"", b"")

    def speak_as(self, begin_string: bytes, venue: str) -> None:
        self._venue = field(tags.SENDER_COMP_ID, venue)
        self.address(begin_string, b"", b"")

    def address(self, begin_string: bytes, our_sub_id: bytes, their_sub_id: bytes) -> None:
        """Sets the header of every message from now on."""
        self._begin_string = begin_string
        self._our_sub_id, self._their_sub_id = our_sub_id, their_sub_id
        sub_ids = field(tags.SENDER_SUB_ID, our_sub_id) + field(tags.TARGET_SUB_ID, their_sub_id)
        self._begin = field(tags.BEGIN_STRING, begin_string) + first_tag(tags.BODY_LENGTH)
        self._route = b"\x01" + self._venue + self._client + sub_ids + first_tag(tags.SENDING_TIME)
        self._prepare_header()

    def heartbeat(self, test_req_id: bytes = b"") -> None:
        self.send(SessionMsgType.HEARTBEAT, field(tags.TEST_REQ_ID, test_req_id))

    def send(self, msg_type: bytes, body: bytes) -> None:
        self.send_shared(msg_type, b"", body, byte_sum(body, 0, len(body)))

    def send_to(self, sub_id: bytes, deliver_to: bytes, msg_type: bytes, body: bytes) -> None:
        """For someone behind the client. `sub_id` takes the place of any that its Logon gave."""
        if not len(sub_id) and not len(deliver_to):
            self.send(msg_type, body)
            return
        usual = self._their_sub_id
        # The body follows the header's last field, so it can begin with more of the header.
        body = field(tags.DELIVER_TO_COMP_ID, deliver_to) + body
        if not len(usual):
            self.send(msg_type, field(tags.TARGET_SUB_ID, sub_id) + body)
        elif not len(sub_id) or sub_id == usual:
            self.send(msg_type, body)
        else:
            self.address(self._begin_string, self._our_sub_id, sub_id)
            self.send(msg_type, body)
            self.address(self._begin_string, self._our_sub_id, usual)

    def send_shared(self, msg_type: bytes, own: bytes, shared: bytes, shared_sum: i64) -> None:
        """For a body that goes to many, and is summed only once."""
        out, number = self._out, self.next_out
        if self._clock.text is not self._stamp:
            self._prepare_header()
        length = self._header_length + i64(len(msg_type)) + digit_count(number)
        length += i64(len(own)) + i64(len(shared))
        out.write(self._begin)
        write_int(out, length)
        write_tag(out, tags.MSG_TYPE)
        out.write(msg_type)
        write_tag(out, tags.MSG_SEQ_NUM)
        write_int(out, number)
        out.write(self._after_number)
        total = self._header_sum + digit_sum(length) + digit_sum(number) + shared_sum
        total += byte_sum(msg_type, 0, len(msg_type)) if len(msg_type) > 1 else i64(msg_type[0])
        if len(own):
            out.write(own)
            total += byte_sum(own, 0, len(own))
        out.write(shared)
        out.write(_CHECK_SUMS[total & 0xFF])
        self.next_out = number + 1
        self.last_sent_us = self._clock.time_us
        self.mark_pending()

    def mark_pending(self) -> None:
        if not self._is_pending:
            self._is_pending = True
            self._pending.append(self)

    def untaken_bytes(self) -> int:
        return len(self._out)

    def never_resend(self, start: i64) -> None:
        """Marks what was sent since `untaken_bytes` gave `start`. A resend gap-fills it."""
        if start > self._run_start:
            self._runs.append((self._run_first, self._run_start, start))
        self._run_first = self.next_out
        self._run_start = len(self._out)

    def runs_to_resend(self) -> list[tuple[int, int, int]]:
        """What to keep of the next `take`: the first number, start and end of each run."""
        return [*self._runs, (self._run_first, self._run_start, len(self._out))]

    def take(self) -> bytes:
        chunk = self._out.getvalue()
        if len(chunk) > 1 << 18:
            self._out = BytesWriter()  # give a burst's buffer back
        else:
            self._out.truncate(0)
        self._start_afresh()
        self._is_pending = False
        return chunk

    def restart_at(self, number: int) -> None:
        """Drops anything untaken, since its numbers would mean something else."""
        self._out.truncate(0)
        self.next_out = number
        self._start_afresh()

    def unnumbered(self, begin_string: bytes, msg_type: bytes, number: int, body: bytes) -> bytes:
        """A message outside the sequence, which changes nothing."""
        head = field(tags.MSG_TYPE, msg_type) + first_tag(tags.MSG_SEQ_NUM) + b"%d" % number
        return frame(begin_string, head + self._route + self._clock.text + b"\x01" + body)

    def gap_fill(self, first: int, following: int) -> bytes:
        body = (
            field(tags.POSS_DUP_FLAG, YES)
            + field(tags.ORIG_SENDING_TIME, self._clock.text)
            + field(tags.GAP_FILL_FLAG, YES)
            + field(tags.NEW_SEQ_NO, following)
        )
        return self.unnumbered(self._begin_string, SessionMsgType.SEQUENCE_RESET, first, body)

    def duplicate(self, sent: bytes) -> bytes:
        """`sent` again as a PossDup: the same body bytes under a new SendingTime(52)."""
        start = sent.index(_MSG_TYPE) + 1
        stamp = sent.index(_SENDING_TIME) + len(_SENDING_TIME)
        # The venue may have had another of its names then.
        head = sent[start : sent.index(_SENDER_COMP_ID) + 1] + self._venue
        head += sent[sent.index(b"\x01" + self._client) + 1 : stamp]
        body = head + self._clock.text + _POSS_DUP_OF + sent[stamp:-TRAILER_BYTES]
        return frame(self._begin_string, body)

    def _prepare_header(self) -> None:
        self._stamp = self._clock.text
        self._after_number = self._route + self._stamp + b"\x01"
        counted = _MSG_TYPE + _MSG_SEQ_NUM + self._after_number
        self._header_length = len(counted) - 1  # the first SOH ends BodyLength(9) itself
        fixed = self._begin + counted
        self._header_sum = byte_sum(fixed, 0, len(fixed))

    def _start_afresh(self) -> None:
        self.first_untaken = self._run_first = self.next_out
        self._run_start = 0
        self._runs.clear()


def type_of(sent: bytes) -> bytes:
    start = sent.index(_MSG_TYPE) + len(_MSG_TYPE)
    return sent[start : sent.index(b"\x01", start)]


def is_resent(sent: bytes) -> bool:
    return type_of(sent) not in _NOT_RESENT


@final
class Resend:
    """The answer to one ResendRequest, made a piece at a time from what was stored."""

    def __init__(self, sender: Sender, first: int, last: int) -> None:
        self.first = first
        self.last = last
        self._sender = sender
        self._next = first

    def piece(self, number: int, stored: list[bytes]) -> bytes:
        """`stored` are consecutive messages, the first of which is `number`."""
        out: list[bytes] = []
        for at, sent in enumerate(stored, number):
            if self._next <= at <= self.last and is_resent(sent):
                if self._next < at:
                    out.append(self._sender.gap_fill(self._next, at))
                out.append(self._sender.duplicate(sent))
                self._next = at + 1
        return b"".join(out)

    def ending(self) -> bytes:
        if self._next > self.last:
            return b""
        return self._sender.gap_fill(self._next, self.last + 1)
