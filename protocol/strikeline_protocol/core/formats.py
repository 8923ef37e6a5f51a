"""Whether a value is written as its FIX type demands. Each reads `data[start:end]`."""

from typing import Final

from mypy_extensions import i64

from strikeline_protocol.core import dictionary

MAX_NUMBER_LENGTH: Final = 32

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
        return (
            end - start >= 17
            and _is_date(data, start)
            and data[start + 8] == ord("-")
            and _is_time(data, start + 9, end)
        )
    if kind == dictionary.FLAG:
        return end - start == 1 and (data[start] == ord("Y") or data[start] == ord("N"))
    if kind == dictionary.TIME:
        return end - start >= 8 and _is_time(data, start, end)
    if kind == dictionary.DATE:
        return end - start == 8 and _is_date(data, start)
    if kind == dictionary.MONTH:
        if end - start == 8 and data[start + 6] != ord("w"):
            return _is_date(data, start)
        week = end - start == 8 and ord("1") <= data[start + 7] <= ord("5")
        return (week or end - start == 6) and _is_month(data, start)
    return True


def two_digits(data: bytes, at: i64) -> i64:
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
    return _all_digits(data, at, at + 4) and 1 <= two_digits(data, at + 4) <= 12


def _is_date(data: bytes, at: i64) -> bool:
    return _is_month(data, at) and 1 <= two_digits(data, at + 6) <= 31


def _is_time(data: bytes, at: i64, end: i64) -> bool:
    if (
        two_digits(data, at) > 23
        or data[at + 2] != ord(":")
        or two_digits(data, at + 3) > 59
        or data[at + 5] != ord(":")
        or two_digits(data, at + 6) > 60
    ):
        return False
    places = end - at - 9
    return places == -1 or (
        data[at + 8] == ord(".")
        and (places == 3 or places == 6 or places == 9 or places == 12)
        and _all_digits(data, at + 9, end)
    )
