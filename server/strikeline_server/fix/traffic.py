"""Recent FIX traffic, kept as the raw reads and writes and cut into messages only when asked."""

import re
from collections import deque
from dataclasses import dataclass
from typing import Final, final

MAX_TRAFFIC_BYTES: Final = 4 << 20
MAX_REFUSED_LOGONS: Final = 200
_OVERHEAD_BYTES: Final = 150
_MAX_CHUNK_BYTES: Final = 1 << 20
# Password, NewPassword, and the data fields that some engines put credentials in. Data may hold
# SOH, so all of the message from there is hidden. A bar covers messages typed by hand.
_SECRET: Final = re.compile(
    rb"((?:^|[\x01|])0*(?:554|925)=)[^\x01]*|((?:^|[\x01|])0*(?:91|96)=).*?(?=\x0110=\d{3}\x01$|\Z)",
    re.DOTALL,
)
_HEAD: Final = re.compile(rb"8=FIX[.\w]*\x019=\d+\x0135=(\w\w?)\x01")
# In a Logon or a UserRequest a password may be under a damaged or private tag, or hold SOH, so
# only the values of these tags are shown.
_HARMLESS: Final = frozenset(
    b"8 9 10 34 35 43 49 50 52 56 57 97 115 122 128".split()
    + b"95 98 108 141 372 383 384 385 464 553 789".split()
)
_RUN_ON: Final = re.compile(r"(554|925)=.*", re.DOTALL)
_BOUNDARY: Final = re.compile(rb"(?<=\x0110=\d{3}\x01)(?=8=FIX)")


@final
@dataclass
class RefusedLogon:
    time: int
    comp_id: str
    feed: bool
    peer: str
    reason: str
    message: bytes


def hide_secrets(message: bytes) -> bytes:
    message = _SECRET.sub(rb"\1\2***", message)
    head = _HEAD.match(message)
    if head is not None and head[1] not in (b"A", b"BE"):
        return message
    return b"\x01".join([_hide_field(each) for each in message.split(b"\x01")])


def hide_run_on(text: str) -> str:
    """For a value that may have lost its SOH, and run on into a password."""
    return _RUN_ON.sub(r"\1=***", text)


def show_garbled(piece: bytes) -> bytes:
    """Bytes that do not start a message may be the rest of a password, so are only counted."""
    return hide_secrets(piece) if _HEAD.match(piece) else b"(%d garbled bytes)" % len(piece)


def _hide_field(field: bytes) -> bytes:
    tag, equals, _ = field.partition(b"=")
    if not field or (equals and tag in _HARMLESS):
        return hide_run_on(field.decode("latin-1")).encode("latin-1")
    return tag + b"=***" if equals and tag.isdigit() else b"***"


def messages_in(chunk: bytes) -> list[bytes]:
    if not chunk.startswith(b"8=FIX"):
        return [chunk]  # what `show_garbled` put in the place of some bytes
    return [hide_secrets(message) for message in _BOUNDARY.split(chunk)]


@final
class Traffic:
    def __init__(self) -> None:
        # Serial number, wall time, session, whether on the feed port, whether inbound, and bytes.
        self.chunks: deque[tuple[int, int, str, bool, bool, bytes]] = deque()
        self.refused_logons: deque[RefusedLogon] = deque(maxlen=MAX_REFUSED_LOGONS)
        self.refused_count = 0
        self._serial = 0
        self._bytes = 0

    def add(self, time: int, name: str, feed: bool, inbound: bool, chunk: bytes) -> None:
        if len(chunk) > _MAX_CHUNK_BYTES:
            last = chunk.find(b"\x018=FIX", len(chunk) - _MAX_CHUNK_BYTES)
            chunk = chunk[last + 1 :] if last >= 0 else chunk[:_MAX_CHUNK_BYTES]
        self._serial += 1
        self.chunks.append((self._serial, time, name, feed, inbound, chunk))
        self._bytes += len(chunk) + _OVERHEAD_BYTES
        while self._bytes > MAX_TRAFFIC_BYTES:
            self._bytes -= len(self.chunks.popleft()[5]) + _OVERHEAD_BYTES
