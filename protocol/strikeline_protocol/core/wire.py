"""Writing FIX fields and values, and the checksum.

Most messages are a sum of `field` calls. The busy ones are written straight into a buffer, by the
`write_` functions and from fragments that `field`, `first_tag` and `next_tag` make at import.
"""

from datetime import UTC, datetime
from typing import Final, final

from librt.strings import BytesWriter, read_i64_le, write_u16_le, write_u32_le
from mypy_extensions import i64, u8, u16, u32, u64

from strikeline_engine.build import COMPILED
from strikeline_engine.prices import format_average, format_price

SOH: Final = 1
_EVEN_BYTES: Final = 0x00FF00FF00FF00FF
_ONES: Final = 0x0101010101010101
_ZEROS: Final = 0x3030
_MILLISECONDS: Final = [b"%03d" % ms for ms in range(1000)]
_FIELD: Final = BytesWriter()  # for one field at a time


def byte_sum(data: bytes, start: i64, end: i64) -> i64:
    """The sum of `data[start:end]`, right in its low eight bits, which are CheckSum(10)."""
    if not COMPILED:
        return sum(data[start:end])
    lanes: i64 = 0
    while start + 32 <= end:
        lanes += _pairs(data, start) + _pairs(data, start + 8)
        lanes = lanes + _pairs(data, start + 16) + _pairs(data, start + 24) & _EVEN_BYTES
        start += 32
    while start + 8 <= end:
        lanes += _pairs(data, start)
        start += 8
    left = end - start
    if left and end >= 8:
        word = read_i64_le(data, end - 8) & -1 << 64 - 8 * left
        lanes += (word & _EVEN_BYTES) + (word >> 8 & _EVEN_BYTES)
    else:
        for at in range(end - left, end):
            lanes += data[at]
    return lanes + (lanes >> 16) + (lanes >> 32) + (lanes >> 48) & 0xFF


def _pairs(data: bytes, at: i64) -> i64:
    """Eight bytes, as four sums side by side."""
    word = read_i64_le(data, at)
    return (word & _EVEN_BYTES) + (word >> 8 & _EVEN_BYTES)


def digit_count(number: i64) -> i64:
    if not COMPILED:
        return len(str(number))
    count, power = i64(1), u64(10)
    while u64(number) >= power:
        count, power = count + 1, power * 10
    return count


def digit_sum(number: i64) -> i64:
    """The `byte_sum` of what `write_int` writes."""
    if not COMPILED:
        return sum(b"%d" % number)
    left, total = u64(number), u64(0)
    while left >= 10:
        total += 48 + left % 10
        left //= 10
    return i64(total + 48 + left)


def find_soh(data: bytes, at: i64) -> i64:
    """The first from `at` on. There must be one."""
    if not COMPILED:
        return data.index(SOH, at)
    while at + 8 <= len(data):
        # SOH becomes 0, and the first byte to gain its top bit by the subtraction is a 0.
        word = read_i64_le(data, at) ^ _ONES
        marks = (word - _ONES & ~word) >> 7 & _ONES
        if marks:
            # Multiplying adds up the bytes, and there is a 1 in each of those before the first.
            return at + ((((marks & -marks) - 1) & _ONES) * _ONES >> 56)
        at += 8
    while data[at] != SOH:
        at += 1
    return at


def _digit_pair(number: u32) -> u32:
    """The two characters of a number under 100, the first in the lower byte."""
    tens = number // 10
    return _ZEROS + tens + (number - tens * 10 << 8)


def write_int(out: BytesWriter, number: i64) -> None:
    """A number that is not negative."""
    if not COMPILED:
        out.write(b"%d" % number)
    elif number < 10:
        out.append(u8(48 + number))
    elif number < 100:
        write_u16_le(out, u16(_digit_pair(u32(number))))
    else:
        _write_long(out, u64(number))


def _write_long(out: BytesWriter, number: u64) -> None:
    """Unsigned division is much the quicker."""
    if number < 10_000:
        write_int(out, i64(number // 100))
        write_u16_le(out, u16(_digit_pair(u32(number % 100))))
    else:
        write_int(out, i64(number // 10_000))
        last = u32(number % 10_000)
        write_u32_le(out, _digit_pair(last // 100) | _digit_pair(last % 100) << 16)


def write_price(out: BytesWriter, price: i64) -> None:
    if not COMPILED or price < 0 or u64(price) % 100:
        out.write(format_price(price).encode())
        return
    cents = u64(price) // 100
    write_int(out, i64(cents // 100))
    out.append(ord("."))
    write_u16_le(out, u16(_digit_pair(u32(cents % 100))))


def write_average(out: BytesWriter, notional: int, quantity: int) -> None:
    """As `format_average` gives it."""
    if not COMPILED or notional <= 0 or not quantity:
        out.write(format_average(notional, quantity).encode())
        return
    millionths = u64((notional * 200 + quantity) // (2 * quantity))
    write_price(out, i64(millionths // 10_000 * 100))
    left = u32(millionths % 10_000)
    while left:
        out.append(u8(48 + left // 1_000))
        left = left % 1_000 * 10


def write_tag(out: BytesWriter, tag: i64) -> None:
    """As `next_tag`, for a tag of two or three digits."""
    if not COMPILED:
        out.write(b"\x01%d=" % tag)
        return
    first = u32(SOH)
    if tag >= 100:
        out.append(SOH)
        first = 48 + u32(tag) // 100
    write_u32_le(out, first | _digit_pair(u32(tag) % 100) << 8 | ord("=") << 24)


def field(tag: int, value: bytes | str | int) -> bytes:
    """One field, or nothing for an empty value. Text cannot break out of its field."""
    if isinstance(value, str):
        value = value.encode() if value.isascii() else value.encode(errors="replace")
    if not isinstance(value, bytes):
        if not COMPILED or not 0 <= value < 1 << 61:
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
