"""Writing FIX fields and values, and the checksum.

Most messages are a sum of `field` calls. The busy ones are written straight into a buffer, from
fragments that `field`, `first_tag` and `next_tag` make once, at import.
"""

from datetime import UTC, datetime
from typing import Final, final

from librt.strings import BytesWriter, read_i64_le, write_i64_le
from mypy_extensions import i64, u8, u32

from strikeline_engine.build import COMPILED
from strikeline_engine.prices import format_average, format_price

SOH: Final = 1
_EVEN_BYTES: Final = 0x00FF00FF00FF00FF
_SEVEN_DIGITS: Final = 10_000_000  # as many as fit in one signed word
_MILLISECONDS: Final = [b"%03d" % ms for ms in range(1000)]
_FIELD: Final = BytesWriter()  # for one field at a time


def byte_sum(data: bytes, start: i64, end: i64) -> i64:
    """The sum of `data[start:end]`, right in its low eight bits, which are CheckSum(10)."""
    if not COMPILED:
        return sum(data[start:end])
    lanes: i64 = 0
    while start + 8 <= end:
        word = read_i64_le(data, start)
        lanes = (lanes + (word & _EVEN_BYTES) + (word >> 8 & _EVEN_BYTES)) & _EVEN_BYTES
        start += 8
    total = lanes + (lanes >> 16) + (lanes >> 32) + (lanes >> 48) & 0xFF
    while start < end:
        total += data[start]
        start += 1
    return total


def write_int(out: BytesWriter, number: i64) -> i64:
    """Writes a number that is not negative; gives the sum of the bytes written."""
    if number < 10:
        out.append(u8(48 + number))
        return 48 + number
    if not COMPILED:
        text = b"%d" % number
        out.write(text)
        return sum(text)
    if number < 100:
        tens = u8(number) // 10
        units = u8(number) - tens * 10
        out.append(48 + tens)
        out.append(48 + units)
        return 96 + i64(tens + units)
    packed: i64 = 0
    count: i64 = 0
    total: i64 = 0
    is_long = number >= _SEVEN_DIGITS
    if is_long:
        total = write_int(out, number // _SEVEN_DIGITS)
        number %= _SEVEN_DIGITS
    left = u32(number)  # unsigned division is much the quicker
    while left or (is_long and count < 7):
        rest = left // 10
        digit = 48 + i64(left - rest * 10)
        packed = packed << 8 | digit
        total += digit
        left = rest
        count += 1
    write_i64_le(out, packed)
    out.truncate(len(out) - 8 + count)
    return total


def write_price(out: BytesWriter, price: i64) -> None:
    cents = price // 100
    if price < 0 or cents * 100 != price or not COMPILED:
        out.write(format_price(price).encode())
        return
    write_int(out, cents // 100)
    out.append(46)
    out.append(u8(48 + cents // 10 % 10))
    out.append(u8(48 + cents % 10))


def write_average(out: BytesWriter, notional: int, quantity: int) -> None:
    """As `format_average` gives it."""
    if not COMPILED or notional <= 0 or not quantity:
        out.write(format_average(notional, quantity).encode())
        return
    millionths: i64 = (notional * 200 + quantity) // (2 * quantity)
    write_int(out, millionths // 1_000_000)
    out.append(46)
    left, place = millionths % 1_000_000, i64(100_000)
    while left or place >= 10_000:
        out.append(u8(48 + left // place))
        left %= place
        place //= 10


def field(tag: int, value: bytes | str | int) -> bytes:
    """One field, or nothing for an empty value. Text cannot break out of its field."""
    if isinstance(value, str):
        value = value.encode() if value.isascii() else value.encode(errors="replace")
    if not isinstance(value, bytes):
        if not COMPILED or not 0 <= value < _SEVEN_DIGITS:
            return b"%d=%d\x01" % (tag, value)
        out = _start_field(tag)
        write_int(out, value)
        out.append(SOH)
        return out.getvalue()
    if not len(value):
        return b""
    if not COMPILED:
        return b"%d=%b\x01" % (tag, value.replace(b"\x01", b" "))
    out = _start_field(tag)
    out.write(value)
    at: i64 = len(out) - len(value)
    while at < len(out):
        if out[at] == SOH:
            out[at] = ord(" ")
        at += 1
    out.append(SOH)
    return out.getvalue()


def price_field(tag: int, price: i64) -> bytes:
    out = _start_field(tag)
    write_price(out, price)
    out.append(SOH)
    return out.getvalue()


def _start_field(tag: int) -> BytesWriter:
    out = _FIELD
    out.truncate(0)
    write_int(out, tag)
    out.append(ord("="))
    return out


def first_tag(tag: int) -> bytes:
    """What comes before a field's value."""
    return b"%d=" % tag


def next_tag(tag: int, value: bytes = b"") -> bytes:
    """Ends the field being written and starts another, which is left open."""
    return b"\x01%d=%b" % (tag, value)


def timestamp(time_us: int) -> bytes:
    seconds, micros = divmod(time_us, 1_000_000)
    text = datetime.fromtimestamp(seconds, UTC).strftime("%Y%m%d-%H:%M:%S")
    return b"%b.%03d" % (text.encode(), micros // 1000)


@final
class Stamp:
    """A time and its UTCTimestamp, which is written again only when the millisecond changes."""

    def __init__(self) -> None:
        self.time_us = 0
        self.text = b""
        self._ms = -1
        self._second = b""

    def set(self, time_us: int) -> bytes:
        self.time_us = time_us
        ms = time_us // 1000
        if ms != self._ms:
            if ms // 1000 != self._ms // 1000:
                self._second = timestamp(time_us)[:-3]
            self._ms = ms
            self.text = self._second + _MILLISECONDS[ms % 1000]
        return self.text
