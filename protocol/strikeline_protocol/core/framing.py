"""Finding messages in a stream of bytes.

A frame is `8=FIX...|9=N|`, then N bytes that start with MsgType(35), then a right `10=NNN|`.
Anything else is garbled: FIX says to pass over it, and the gap that it leaves brings a resend.
"""

from typing import Final, final

from mypy_extensions import i64

from strikeline_protocol.core.wire import SOH, byte_sum

_BEGIN: Final = b"8=FIX"
TRAILER_BYTES: Final = 7
# BeginString(8) and BodyLength(9) together, with room for leading zeros.
_MAX_PREAMBLE: Final = 48

FRAME: Final = 0
NEED_MORE: Final = 1
GARBLED: Final = 2
TOO_LARGE: Final = 3


@final
class Framer:
    """After `next()` gives FRAME, the message is `data[start:end]`. Otherwise see `why`."""

    def __init__(self, max_bytes: int) -> None:
        self.max_bytes: i64 = max_bytes
        self.data = b""
        self.start: i64 = 0
        self.end: i64 = 0
        self.why = ""
        # A large message's pieces are gathered here, so that each is copied only once.
        self._gathered = bytearray()
        self._needed: i64 = 0

    def feed(self, data: bytes) -> None:
        if self.end == len(self.data) and not self._needed:
            self.data = data
        elif len(self.data) - self.end + len(self._gathered) + len(data) < self._needed:
            self._gathered += data
            return
        else:
            self.data = self.data[self.end :] + bytes(self._gathered) + data
            self._gathered.clear()
        self.start = self.end = self._needed = 0

    def next(self) -> int:
        data, start = self.data, self.end
        size: i64 = len(data)
        if start == size or self._needed:
            return NEED_MORE
        self.start = start
        if size - start < len(_BEGIN):
            return NEED_MORE if _BEGIN.startswith(data[start:]) else self._skip("no BeginString(8)")
        for offset in range(i64(5)):
            if data[start + offset] != _BEGIN[offset]:
                return self._skip("it does not start with BeginString(8)")

        limit = min(size, start + _MAX_PREAMBLE)
        at = start + 5
        while at < limit and data[at] != SOH:
            at += 1
        if at + 2 < limit and (data[at + 1] != ord("9") or data[at + 2] != ord("=")):
            return self._skip("BodyLength(9) is not the second field")
        at += 3
        length: i64 = 0
        while at < limit and 48 <= data[at] <= 57:
            length = length * 10 + i64(data[at]) - 48
            at += 1
            if length > self.max_bytes:
                self.why = f"BodyLength(9) is over the limit of {self.max_bytes} bytes"
                return TOO_LARGE
        if at >= limit:
            return NEED_MORE if size - start < _MAX_PREAMBLE else self._skip("no BodyLength(9)")
        if data[at] != SOH or length < 5:
            return self._skip("BodyLength(9) is not a length")
        return self._finish(at + 1, at + 1 + length)

    def rewind(self, start: i64) -> None:
        """To where a frame was found since the last `feed`, so that it is found again."""
        self.end, self._needed = start, 0

    def _finish(self, body: i64, trailer: i64) -> int:
        data = self.data
        end = trailer + TRAILER_BYTES
        if end > len(data):
            self._needed = end - self.start
            return NEED_MORE
        if (
            data[trailer - 1] != SOH
            or data[trailer] != ord("1")
            or data[trailer + 1] != ord("0")
            or data[trailer + 2] != ord("=")
            or data[end - 1] != SOH
        ):
            return self._skip("CheckSum(10) is not where BodyLength(9) puts it")
        # From here the length is proved, so an error passes over the whole frame.
        self.end = end
        total = byte_sum(data, self.start, trailer) & 0xFF
        if (
            i64(data[trailer + 3]) != 48 + total // 100
            or i64(data[trailer + 4]) != 48 + total // 10 % 10
            or i64(data[trailer + 5]) != 48 + total % 10
        ):
            self.why = f"CheckSum(10) should be {total:03d}"
            return GARBLED
        if data[body] != ord("3") or data[body + 1] != ord("5") or data[body + 2] != ord("="):
            self.why = "MsgType(35) is not the third field"
            return GARBLED
        return FRAME

    def _skip(self, why: str) -> int:
        self.why = why
        found = self.data.find(_BEGIN, self.start + 1)
        if found < 0:
            # The last few bytes may be the start of the next message.
            found = len(self.data)
            for keep in range(1, len(_BEGIN)):
                if self.data.endswith(_BEGIN[:keep]) and len(self.data) - keep > self.start:
                    found = len(self.data) - keep
        self.end = found
        return GARBLED


def split(chunk: bytes) -> list[bytes]:
    """Cuts up messages that the venue itself wrote."""
    frames: list[bytes] = []
    start = 0
    while start < len(chunk):
        length_at = chunk.index(b"\x019=", start) + 3
        body = chunk.index(b"\x01", length_at) + 1
        end = body + int(chunk[length_at : body - 1]) + TRAILER_BYTES
        frames.append(chunk[start:end])
        start = end
    return frames


def count_messages(chunk: bytes) -> int:
    """Of those that the venue itself wrote, whose values never hold SOH."""
    return chunk.count(b"\x01" + _BEGIN) + 1


def frame(begin_string: bytes, body: bytes) -> bytes:
    """Wraps `body`, which starts with MsgType(35)."""
    head = b"8=%b\x019=%d\x01%b" % (begin_string, len(body), body)
    return b"%b10=%03d\x01" % (head, byte_sum(head, 0, len(head)) & 0xFF)


def garble(message: bytes) -> bytes:
    """The same message with a wrong CheckSum(10)."""
    return b"%b%03d\x01" % (message[:-4], (int(message[-4:-1]) + 1) % 256)


def last_messages(chunk: bytes, max_bytes: int) -> bytes:
    """The messages that start in the last `max_bytes`, or if none does, the first `max_bytes`."""
    last = chunk.find(b"\x01" + _BEGIN, len(chunk) - max_bytes)
    return chunk[last + 1 :] if last >= 0 else chunk[:max_bytes]
