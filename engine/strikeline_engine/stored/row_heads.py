"""A finished order and a kept trade stay packed. Each starts with its series, and then its id."""

import struct
from typing import Final

from strikeline_engine.book.book import Book

_SERIES: Final = struct.Struct(">I")
_LONG_ARRAY: Final = 0xDC


def _series_at(row: bytes) -> int:
    """After the array's one byte, or three if it has over 15 fields, and the number's first."""
    return 4 if row[0] == _LONG_ARRAY else 2


def series_in(row: bytes) -> int:
    at = _series_at(row)
    return row[at] << 24 | row[at + 1] << 16 | row[at + 2] << 8 | row[at + 3]


def id_in(row: bytes) -> int:
    """The first byte of a MessagePack number says how many follow."""
    start = _series_at(row) + 4
    first = row[start]
    if first < 1 << 7:
        return first
    number = 0
    for at in range(1 << (first & 3)):
        number = number << 8 | row[start + 1 + at]
    return number


def with_new_series(row: bytes, books: list[Book | None]) -> bytes:
    """Under a new listing, in which `books` is by old position. Empty if it is delisted."""
    book, at = books[series_in(row)], _series_at(row)
    return b"" if book is None else row[:at] + _SERIES.pack(book.series.index) + row[at + 4 :]
