"""A finished order and a kept trade stay packed. Each starts with its series, and then its id."""

import struct
from typing import Final

from strikeline_engine.book.book import Book

# The array's one byte and the number's first, then the series' position in four.
_HEAD: Final = struct.Struct(">2sI")
_HEAD_BYTES: Final = 6


def series_in(row: bytes) -> int:
    return row[2] << 24 | row[3] << 16 | row[4] << 8 | row[5]


def id_in(row: bytes) -> int:
    """The first byte of a MessagePack number says how many follow."""
    first = row[_HEAD_BYTES]
    if first < 1 << 7:
        return first
    number = 0
    for at in range(1 << (first & 3)):
        number = number << 8 | row[_HEAD_BYTES + 1 + at]
    return number


def with_new_series(row: bytes, books: list[Book | None]) -> bytes:
    """Under a new listing, in which `books` is by old position. Empty if it is delisted."""
    book = books[series_in(row)]
    return b"" if book is None else _HEAD.pack(row[:2], book.series.index) + row[_HEAD_BYTES:]
