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
    return _SECRET.sub(rb"\1\2***", message)


def messages_in(chunk: bytes) -> list[bytes]:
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
