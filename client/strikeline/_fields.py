"""FIX fields in and out, on simplefix."""

import asyncio
import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from datetime import UTC, date, datetime
from decimal import Decimal
from typing import Any

from simplefix.message import FixMessage
from simplefix.parser import FixParser

from strikeline import _fix44 as fix
from strikeline._terms import Moment, Side, compact

MAX_MESSAGE_BYTES = 16 << 20
Pair = tuple[bytes | int, object]  # a value of None leaves its field out
Pairs = list[Pair]

_BEGIN = b"%b=%b\x01%b=" % (fix.TAG_BEGINSTRING, fix.BEGINSTRING_FIX44, fix.TAG_BODYLENGTH)
_TRAILER = fix.TAG_CHECKSUM + b"=%03d\x01"
_TRAILER_BYTES = len(_TRAILER % 0)
_CODED = re.compile(r"([A-Z][A-Z_]+): (.*)", re.DOTALL)


class Fields:
    """A message, or one entry of a group. A tag that repeats gives its first value."""

    def __init__(self, pairs: list[tuple[bytes, bytes]], parsed: FixMessage = None) -> None:
        self.parsed = parsed
        self._pairs = pairs
        self._first = dict(reversed(pairs))

    @property
    def msg_type(self) -> bytes:
        return self._first[fix.TAG_MSGTYPE]

    def __getitem__(self, tag: bytes) -> str:
        return _text(self._first[tag])

    def get(self, tag: bytes) -> str | None:
        return self[tag] if tag in self._first else None

    def code(self, tag: bytes) -> bytes | None:
        """A coded value, to compare with its name."""
        return self._first.get(tag)

    def number(self, tag: bytes) -> int:
        return int(self._first.get(tag, 0))

    def price(self, tag: bytes) -> Decimal | None:
        return Decimal(self[tag]) if tag in self._first else None

    def series(self) -> str:
        return compact(self.get(fix.TAG_SECURITY_ID) or self.get(fix.TAG_SYMBOL) or "")

    def side(self, tag: bytes = fix.TAG_SIDE) -> Side:
        return "buy" if self._first[tag] in (fix.SIDE_BUY, fix.SIDE_AS_DEFINED) else "sell"

    def reason(self) -> tuple[str, str]:
        """Text(58), as its code and its message."""
        text = self.get(fix.TAG_TEXT) or "no reason was given"
        coded = _CODED.fullmatch(text)
        return (coded[1], coded[2]) if coded else ("REFUSED", text)

    def entries(self, first_tag: bytes) -> "list[Fields]":
        """The entries of a group that ends the message."""
        groups: list[list[tuple[bytes, bytes]]] = []
        for pair in self._pairs:
            if pair[0] == first_tag:
                groups.append([])
            if groups:
                groups[-1].append(pair)
        return [Fields(group) for group in groups]


async def read_message(reader: asyncio.StreamReader) -> Fields | None:
    """None for a garbled message, which FIX says to ignore: the gap brings it again."""
    head = await reader.readexactly(len(_BEGIN))
    length = await reader.readuntil(fix.SOH_STR) if head == _BEGIN else b""
    if not length[:-1].isdigit() or len(length) > 10 or int(length[:-1]) > MAX_MESSAGE_BYTES:
        raise ConnectionError(f"expected a FIX 4.4 message, got {head + length[:20]!r}")
    raw = head + length + await reader.readexactly(int(length[:-1]) + _TRAILER_BYTES)
    # simplefix checks neither BodyLength(9) nor CheckSum(10).
    if raw[-_TRAILER_BYTES:] != _TRAILER % (sum(raw[:-_TRAILER_BYTES]) % 256):
        return None
    parser = FixParser()
    parser.append_buffer(raw)
    message = parser.get_message()
    return Fields(list(message.pairs), message)


def encode(pairs: Iterable[Pair]) -> bytes:
    message = FixMessage()
    message.append_pair(fix.TAG_BEGINSTRING, fix.BEGINSTRING_FIX44)
    for tag, value in pairs:
        if value is not None:
            raw = value if isinstance(value, bytes) else str(value).encode()
            if not raw or fix.SOH_STR in raw:
                raise ValueError(f"the value of FIX tag {int(tag)} may not be empty or hold SOH")
            message.append_pair(tag, raw)
    return bytes(message.encode())


def code_for(codes: Mapping[Any, bytes], name: str, value: object) -> bytes:
    if value not in codes:
        raise ValueError(f"{name} must be one of {', '.join(codes)}, not {value!r}")
    return codes[value]


def now() -> str:
    return _stamp(datetime.now(UTC))


def timestamp_for(name: str, moment: Moment | None) -> str | None:
    """To the millisecond, which is all that FIX 4.4 has."""
    if moment is None:
        return None
    with suppress(ValueError, OverflowError):
        parsed = datetime.fromisoformat(str(moment))
        if parsed.utcoffset() is not None:
            return _stamp(parsed.astimezone(UTC))
    example = "2030-01-18T15:30:00-05:00"
    raise ValueError(f"{name} must be a time with a zone, such as {example}, not {moment!s:.60}")


def date_for(name: str, day: date | str | None) -> str | None:
    if day is None:
        return None
    try:
        return date.fromisoformat(str(day)).isoformat().replace("-", "")
    except ValueError:
        raise ValueError(f"{name} must be a date such as 2030-01-18, not {day!s:.60}") from None


def instant(timestamp: str) -> datetime:
    return datetime.fromisoformat(timestamp.replace("-", "T")).replace(tzinfo=UTC)


def _stamp(utc: datetime) -> str:
    return f"{utc.year:04d}{utc:%m%d-%H:%M:%S.%f}"[:-3]


def _text(raw: bytes) -> str:
    try:
        return raw.decode()
    except UnicodeDecodeError:
        return raw.decode("latin-1")
