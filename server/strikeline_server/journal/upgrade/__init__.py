"""Reads data of format 1 in the terms of format 2.

A format 1 journal holds commands, which mean something only to the engine that wrote them. That
engine is frozen in `format1`, and is imported only when such a file is read.

Old files are never rewritten. A start on them begins a new generation with a snapshot, as a clean
stop does, so an upgrade that is cut short has changed nothing that the next start needs.
"""

from typing import NamedTuple

import msgspec

from strikeline_engine.stored.rows import MarketSnapshot
from strikeline_server.journal.contents import Batch, SessionRow, Snapshot


class Format1Batch(NamedTuple):
    """`outbox` is the subjects and payloads that it had for NATS."""

    payload: bytes
    sessions: list[SessionRow]
    outbox: list[tuple[str, bytes]]


def read_batch(payload: bytes) -> Format1Batch:
    from strikeline_server.journal.upgrade import format1

    sessions, outbox = format1.sessions_and_outbox(payload)
    return Format1Batch(payload, msgspec.convert(sessions, list[SessionRow]), outbox)


class Format1Market:
    def __init__(self, snapshot_payload: bytes) -> None:
        from strikeline_server.journal.upgrade import format1

        self._replay = format1.Replay(snapshot_payload)
        self.snapshot = msgspec.msgpack.decode(format1.describe(snapshot_payload), type=Snapshot)

    def run(self, batch: Format1Batch) -> Batch:
        """The batch has no `state`; `market` gives all of that at the end."""
        steps = self._replay.apply(batch.payload)
        return Batch(msgspec.Raw(steps), msgspec.Raw(), batch.sessions)

    def market(self) -> MarketSnapshot:
        return msgspec.msgpack.decode(self._replay.market(), type=MarketSnapshot)
