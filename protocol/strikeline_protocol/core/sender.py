"""The outbound half of a session: it numbers, stamps and frames what the venue says."""

from typing import Final, final

from librt.strings import BytesWriter
from mypy_extensions import i64, u8

from strikeline_protocol.core.framing import frame
from strikeline_protocol.core.wire import Stamp, byte_sum, field, write_int

_BEGIN: Final = b"8=FIX.4.4\x019="
# What every message has around its values: the framing, and the tags 35, 34 and 52.
_FIXED_SUM: Final = sum(_BEGIN + b"\x0135=" + b"\x0134=" + b"52=" + b"\x01")
_FIXED_LENGTH: Final = len(b"35=" + b"\x0134=" + b"52=" + b"\x01")
# A resend replaces these with a gap fill. Reject(3) is the one session message that is resent.
_NOT_RESENT: Final = frozenset([b"0", b"1", b"2", b"4", b"5", b"A"])


@final
class Sender:
    """Messages collect here until `take`. `pending` is a list that the sender joins meanwhile."""

    def __init__(self, venue: str, client: str, clock: Stamp, pending: "list[Sender]") -> None:
        self.next_out: i64 = 1
        self.first_untaken: i64 = 1
        self.last_sent_us = 0
        self.number = 0  # the owner's, to tell the members of `pending` apart
        self._names = field(49, venue) + field(56, client)
        self._clock = clock
        self._pending = pending
        self._is_pending = False
        self._out = BytesWriter()
        self._route = b""
        self._route_sum: i64 = 0
        self.route(b"")

    def route(self, sub_ids: bytes) -> None:
        """Sets header fields for every message from now on, besides the CompIDs."""
        self._route = b"\x01" + self._names + sub_ids
        self._route_sum = byte_sum(self._route, 0, len(self._route))

    def send(self, msg_type: bytes, body: bytes) -> None:
        self.send_shared(msg_type, b"", body, byte_sum(body, 0, len(body)))

    def send_shared(self, msg_type: bytes, own: bytes, shared: bytes, shared_sum: i64) -> None:
        """For a body that goes to many, and is summed only once."""
        out, clock, number = self._out, self._clock, self.next_out
        length: i64 = _FIXED_LENGTH + len(msg_type) + len(self._route) + len(clock.text)
        length += len(own) + len(shared) + 1
        rest = number
        while rest >= 10:
            rest //= 10
            length += 1
        total: i64 = _FIXED_SUM + self._route_sum + clock.total + shared_sum
        total += byte_sum(msg_type, 0, len(msg_type)) + byte_sum(own, 0, len(own))
        out.write(_BEGIN)
        total += write_int(out, length)
        out.write(b"\x0135=")
        out.write(msg_type)
        out.write(b"\x0134=")
        total += write_int(out, number)
        out.write(self._route)
        out.write(b"52=")
        out.write(clock.text)
        out.append(1)
        out.write(own)
        out.write(shared)
        out.write(b"10=")
        total &= 0xFF
        out.append(u8(48 + total // 100))
        out.append(u8(48 + total // 10 % 10))
        out.append(u8(48 + total % 10))
        out.append(1)
        self.next_out = number + 1
        self.last_sent_us = clock.time_us
        self.mark_pending()

    def mark_pending(self) -> None:
        if not self._is_pending:
            self._is_pending = True
            self._pending.append(self)

    def untaken_bytes(self) -> int:
        return len(self._out)

    def take(self) -> bytes:
        chunk = self._out.getvalue()
        if len(chunk) > 1 << 18:
            self._out = BytesWriter()  # give a burst's buffer back
        else:
            self._out.truncate(0)
        self.first_untaken = self.next_out
        self._is_pending = False
        return chunk

    def restart_at(self, number: int) -> None:
        """Drops anything untaken, since its numbers would mean something else."""
        self._out.truncate(0)
        self.next_out = self.first_untaken = number

    def unnumbered(self, msg_type: bytes, number: int, body: bytes) -> bytes:
        """A message outside the sequence, which changes nothing."""
        head = b"35=%b\x0134=%d%b52=%b\x01" % (msg_type, number, self._route, self._clock.text)
        return frame(head + body)

    def gap_fill(self, first: int, following: int) -> bytes:
        body = b"43=Y\x01122=%b\x01123=Y\x0136=%d\x01" % (self._clock.text, following)
        return self.unnumbered(b"4", first, body)

    def duplicate(self, sent: bytes) -> bytes:
        """`sent` again as a PossDup: the same body bytes under a new SendingTime(52)."""
        start = sent.index(b"\x0135=") + 1
        stamp = sent.index(b"\x0152=") + 4
        return frame(sent[start:stamp] + self._clock.text + b"\x0143=Y\x01122=" + sent[stamp:-7])


def type_of(sent: bytes) -> bytes:
    start = sent.index(b"\x0135=") + 4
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
