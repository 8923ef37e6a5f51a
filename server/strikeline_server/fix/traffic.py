"""Recent FIX traffic, kept as the raw reads and writes and cut into messages only when asked."""

from collections import deque
from dataclasses import dataclass
from typing import Final, final

from mypy_extensions import mypyc_attr

from strikeline_protocol.core.framing import last_messages
from strikeline_server.fix.sessions import SessionState

MAX_TRAFFIC_BYTES: Final = 4 << 20
MAX_REFUSED_LOGONS: Final = 200
MAX_ACTIONS: Final = 1_000
MAX_ACTION_LENGTH: Final = 500
_OVERHEAD_BYTES: Final = 150
_MAX_CHUNK_BYTES: Final = 1 << 20


@final
@dataclass
class RefusedLogon:
    time_us: int
    comp_id: str
    feed: bool
    peer: str
    reason: str
    message: bytes


@final
@dataclass
class Action:
    """A request over HTTP that may have changed something. It is numbered as a Chunk is."""

    serial: int
    time_us: int
    request: str
    refusal: str = ""


@final
@mypyc_attr(acyclic=True)
class Chunk:
    """One read or write. `serial` rises by one with each, and `time_us` is wall time."""

    def __init__(
        self, *, serial: int, time_us: int, session: SessionState, inbound: bool, data: bytes
    ) -> None:
        self.serial = serial
        self.time_us = time_us
        self.comp_id = session.name
        self.feed = session.feed
        self.dialect = session.dialect.name
        self.inbound = inbound
        self.data = data


@final
class Traffic:
    def __init__(self) -> None:
        self.chunks: deque[Chunk] = deque()
        self.refused_logons: deque[RefusedLogon] = deque(maxlen=MAX_REFUSED_LOGONS)
        self.actions: deque[Action] = deque(maxlen=MAX_ACTIONS)
        self.refused_count = 0
        self._serial = 0
        self._bytes = 0

    def add_action(self, time_us: int, request: str) -> Action:
        self._serial += 1
        self.actions.append(Action(self._serial, time_us, request[:MAX_ACTION_LENGTH]))
        return self.actions[-1]

    def add(self, time_us: int, session: SessionState, data: bytes, *, inbound: bool) -> None:
        if len(data) > _MAX_CHUNK_BYTES:
            data = last_messages(data, _MAX_CHUNK_BYTES)
        self._serial += 1
        self.chunks.append(
            Chunk(
                serial=self._serial,
                time_us=time_us,
                session=session,
                inbound=inbound,
                data=data,
            )
        )
        self._bytes += len(data) + _OVERHEAD_BYTES
        while self._bytes > MAX_TRAFFIC_BYTES:
            self._bytes -= len(self.chunks.popleft().data) + _OVERHEAD_BYTES
