"""Whether a value is written as its FIX type demands, and what it is worth.

Each function reads `data[start:end]` where it lies, so that no value is copied.
"""

from typing import Final, final

from librt.strings import read_i32_le, read_i64_le
from mypy_extensions import i64

from strikeline_engine.build import COMPILED
from strikeline_protocol.core import dictionary

MAX_NUMBER_LENGTH: Final = 32
# Numbers beyond this read as this, which every range check refuses.
HUGE: Final = 10**17
_SCALE: Final = 10_000

EXPECTED: Final[dict[int, str]] = {
    dictionary.CHAR: "one character",
    dictionary.FLAG: "Y or N",
    dictionary.INT: "a whole number",
    dictionary.NATURAL: "a whole number with no sign",
    dictionary.COUNT: "a whole number with no sign",
    dictionary.DECIMAL: "a plain decimal number",
    dictionary.TIMESTAMP: "YYYYMMDD-HH:MM:SS with no fraction, or 3, 6, 9 or 12 digits of one",
    dictionary.TIME: "HH:MM:SS with no fraction, or 3, 6, 9 or 12 digits of one",
    dictionary.DATE: "YYYYMMDD",
    dictionary.MONTH: "YYYYMM, YYYYMMDD or YYYYMMwN",
}


def conforms(kind: i64, data: bytes, start: i64, end: i64) -> bool:
    if kind == dictionary.CHAR:
        return end - start == 1
    if kind == dictionary.DECIMAL:
        return end - start <= MAX_NUMBER_LENGTH and _is_decimal(data, start, end)
    if dictionary.INT <= kind <= dictionary.COUNT:
        first = start + 1 if kind == dictionary.INT and data[start] == ord("-") else start
        return first < end and end - start <= MAX_NUMBER_LENGTH and _all_digits(data, first, end)
    if kind == dictionary.TIMESTAMP:
        return _TIMESTAMPS.read(data, start, end)
    if kind == dictionary.FLAG:
        return end - start == 1 and (data[start] == ord("Y") or data[start] == ord("N"))
    if kind == dictionary.TIME:
        return end - start >= 8 and _is_time(data, start) and _is_fraction(data, start + 8, end)
    if kind == dictionary.DATE:
        return end - start == 8 and _is_date(data, start)
    if kind == dictionary.MONTH:
        if end - start == 8 and data[start + 6] != ord("w"):
            return _is_date(data, start)
        week = end - start == 8 and ord("1") <= data[start + 7] <= ord("5")
        return (week or end - start == 6) and _is_month(data, start)
    return True


def read_natural(data: bytes, start: i64, end: i64, default: i64) -> i64:
    """`default` when the value is not all digits."""
    value: i64 = 0
    for position in range(start, end):
        digit = i64(data[position]) - 48
        if digit < 0 or digit > 9:
            return default
        value = min(value * 10 + digit, HUGE)
    return value if start < end else default


def read_decimal(data: bytes, start: i64, end: i64) -> tuple[i64, bool]:
    """A well-formed decimal in ten-thousandths, and whether it has more places than those."""
    negative, inexact = data[start] == ord("-"), False
    point = start + 1 if negative else start
    value: i64 = 0
    while point < end and data[point] != ord("."):
        value = min(value * 10 + (i64(data[point]) - 48) * _SCALE, HUGE)
        point += 1
    weight: i64 = _SCALE
    for position in range(point + 1, end):
        weight //= 10
        value += (i64(data[position]) - 48) * weight
        if not weight and data[position] != 48:
            inexact = True
    return -value if negative else value, inexact


def read_seconds(data: bytes, start: i64, end: i64) -> i64:
    """A UTCTimestamp in whole seconds since 1970; -1 when it is malformed."""
    return _TIMESTAMPS.seconds if _TIMESTAMPS.read(data, start, end) else i64(-1)


@final
class _Timestamps:
    """One after another is in the same second, so the last second is remembered."""

    def __init__(self) -> None:
        self.seconds: i64 = 0
        self._date = read_i64_le(b"19700101", 0)
        self._time = read_i64_le(b"00:00:00", 0)

    def read(self, data: bytes, start: i64, end: i64) -> bool:
        """Whether it is well formed. Then `seconds` is its value."""
        if end - start < 17 or data[start + 8] != ord("-"):
            return False
        date, time = read_i64_le(data, start), read_i64_le(data, start + 9)
        if date != self._date or time != self._time:
            if not _is_date(data, start) or not _is_time(data, start + 9):
                return False
            self._date, self._time, self.seconds = date, time, _epoch_seconds(data, start)
        return _is_fraction(data, start + 17, end)


_TIMESTAMPS: Final = _Timestamps()


def _epoch_seconds(data: bytes, start: i64) -> i64:
    # Count from March, so that the leap day comes last.
    year = _two_digits(data, start) * 100 + _two_digits(data, start + 2)
    month = _two_digits(data, start + 4) - 3
    if month < 0:
        year, month = year - 1, month + 12
    days = year * 365 + year // 4 - year // 100 + year // 400 + (153 * month + 2) // 5
    days += _two_digits(data, start + 6) - 719_469
    minutes = (days * 24 + _two_digits(data, start + 9)) * 60 + _two_digits(data, start + 12)
    return minutes * 60 + _two_digits(data, start + 15)


def is_equal(data: bytes, start: i64, end: i64, value: bytes) -> bool:
    size = end - start
    if size != len(value):
        return False
    if not COMPILED or size < 4:
        return data[start] == value[0] if size == 1 else data[start:end] == value
    for at in range(0, size - 4, 4):
        if read_i32_le(data, start + at) != read_i32_le(value, at):
            return False
    return read_i32_le(data, end - 4) == read_i32_le(value, size - 4)


def is_among(code: i64, allowed: bytes) -> bool:
    """`code in allowed`, which is several times slower once compiled."""
    at: i64 = 0
    while at < len(allowed) and allowed[at] != code:
        at += 1
    return at < len(allowed)


def _two_digits(data: bytes, at: i64) -> i64:
    """Their value, or 100 if they are not digits."""
    tens, units = i64(data[at]) - 48, i64(data[at + 1]) - 48
    if 0 <= tens <= 9 and 0 <= units <= 9:
        return tens * 10 + units
    return 100


def _all_digits(data: bytes, start: i64, end: i64) -> bool:
    while start < end:
        if not 48 <= data[start] <= 57:
            return False
        start += 1
    return True


def _is_decimal(data: bytes, start: i64, end: i64) -> bool:
    if data[start] == ord("-"):
        start += 1
    point = start
    while point < end and 48 <= data[point] <= 57:
        point += 1
    if point == end:
        return start < end
    return data[point] == ord(".") and end - start > 1 and _all_digits(data, point + 1, end)


def _is_month(data: bytes, at: i64) -> bool:
    return _all_digits(data, at, at + 4) and 1 <= _two_digits(data, at + 4) <= 12


def _is_date(data: bytes, at: i64) -> bool:
    return _is_month(data, at) and 1 <= _two_digits(data, at + 6) <= 31


def _is_time(data: bytes, at: i64) -> bool:
    return (
        _two_digits(data, at) <= 23
        and data[at + 2] == ord(":")
        and _two_digits(data, at + 3) <= 59
        and data[at + 5] == ord(":")
        and _two_digits(data, at + 6) <= 60
    )


def _is_fraction(data: bytes, at: i64, end: i64) -> bool:
    """Of a second. There may be none."""
    places = end - at - 1
    return at == end or (
        data[at] == ord(".")
        and (places == 3 or places == 6 or places == 9 or places == 12)
        and _all_digits(data, at + 1, end)
    )
