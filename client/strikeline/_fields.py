"""FIX fields in and out, on simplefix."""

import asyncio
import re
from collections.abc import Iterable, Mapping
from datetime import UTC, datetime
from decimal import Decimal
from typing import Any

from simplefix import FixMessage, FixParser

from strikeline._terms import Side, compact

MAX_MESSAGE_BYTES = 16 << 20
Pairs = list[tuple[int, object]]  # a value of None leaves its field out

_BEGIN = b"8=FIX.4.4\x019="
_TRAILER_BYTES = len(b"10=000\x01")
_CODED = re.compile(r"([A-Z][A-Z_]+): (.*)", re.DOTALL)


class Fields:
    """A message, or one entry of a group. A tag that repeats gives its first value."""

    def __init__(self, pairs: list[tuple[int, str]], fix: FixMessage = None) -> None:
        self.fix = fix
        self._pairs = pairs
        self._first = dict(reversed(pairs))

    def __getitem__(self, tag: int) -> str:
        return self._first[tag]

    def get(self, tag: int) -> str | None:
        return self._first.get(tag)

    def number(self, tag: int) -> int:
        return int(self._first.get(tag, 0))

    def price(self, tag: int) -> Decimal | None:
        return Decimal(self[tag]) if tag in self._first else None

    def series(self) -> str:
        return compact(self.get(48) or self.get(55) or "")

    def side(self) -> Side:
        return "buy" if self[54] == "1" else "sell"

    def reason(self) -> tuple[str, str]:
        """Text(58), as its code and its words."""
        text = self.get(58) or "no reason was given"
        coded = _CODED.fullmatch(text)
        return (coded[1], coded[2]) if coded else ("REFUSED", text)

    def entries(self, first_tag: int) -> "list[Fields]":
        """The entries of a group that ends the message."""
        groups: list[list[tuple[int, str]]] = []
        for pair in self._pairs:
            if pair[0] == first_tag:
                groups.append([])
            if groups:
                groups[-1].append(pair)
        return [Fields(group) for group in groups]


async def read_message(reader: asyncio.StreamReader) -> Fields | None:
    """None for a garbled message, which FIX says to ignore: the gap brings it again."""
    head = await reader.readexactly(len(_BEGIN))
    length = await reader.readuntil(b"\x01") if head == _BEGIN else b""
    if not length[:-1].isdigit() or len(length) > 10 or int(length[:-1]) > MAX_MESSAGE_BYTES:
        raise ConnectionError(f"expected a FIX 4.4 message, got {head + length[:20]!r}")
    raw = head + length + await reader.readexactly(int(length[:-1]) + _TRAILER_BYTES)
    # simplefix checks neither BodyLength(9) nor CheckSum(10).
    if raw[-_TRAILER_BYTES:] != b"10=%03d\x01" % (sum(raw[:-_TRAILER_BYTES]) % 256):
        return None
    parser = FixParser()
    parser.append_buffer(raw)
    message = parser.get_message()
    return Fields([(int(tag), _text(value)) for tag, value in message.pairs], message)


def encode(pairs: Iterable[tuple[int, object]]) -> bytes:
    message = FixMessage()
    message.append_pair(8, "FIX.4.4")
    for tag, value in pairs:
        if value is not None:
            text = str(value)
            if not text or "\x01" in text:
                raise ValueError(f"the value of FIX tag {tag} may not be empty or hold SOH")
            message.append_pair(tag, text)
    return bytes(message.encode())


def code_for(codes: Mapping[Any, str], name: str, value: object) -> str:
    if value not in codes:
        raise ValueError(f"{name} must be one of {', '.join(codes)}, not {value!r}")
    return codes[value]


def now() -> str:
    return f"{datetime.now(UTC):%Y%m%d-%H:%M:%S.%f}"[:-3]


def instant(timestamp: str) -> datetime:
    return datetime.fromisoformat(timestamp.replace("-", "T")).replace(tzinfo=UTC)


def _text(raw: bytes) -> str:
    try:
        return raw.decode()
    except UnicodeDecodeError:
        return raw.decode("latin-1")
