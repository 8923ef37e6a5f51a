"""Reads data format 1, and gives its contents in format 2.

A format 1 journal holds commands, which mean something only under the rules that ran them. So this
package keeps the engine of release f4f0f76, with every rule as it then was, right or wrong. It is
frozen: it imports nothing else of Strikeline, and a change to what it gives would rewrite history.

Contents that it cannot read raise LookupError, TypeError or ValueError.
"""

from typing import Any

import msgspec

from . import commands, engine, format2, snapshot, stored


class Replay:
    """The market of a format 1 snapshot, which the batches after it then move on."""

    def __init__(self, snapshot_payload: bytes) -> None:
        self._market = snapshot.restore(snapshot_payload)
        self._decode_commands = commands.decoder(self._market.books)

    def apply(self, batch_payload: bytes) -> bytes:
        """Gives a list of StepRows, one for each command."""
        batch = stored.decode_batch(batch_payload)
        steps = [
            [format2.command_row(command), engine.apply(self._market, command)]
            for command in self._decode_commands(batch.commands)
        ]
        if self._market.digest != batch.digest:
            raise ValueError("replaying it gives results that differ from those recorded")
        return format2.encode(steps)

    def market(self) -> bytes:
        """A MarketSnapshot."""
        return format2.encode(snapshot.transcribe(self._market))


def describe(snapshot_payload: bytes) -> bytes:
    """What a snapshot holds besides its market."""
    head = msgspec.msgpack.decode(snapshot_payload, type=stored.SnapshotHead)
    sessions = [
        {
            "name": each.name,
            "feed": each.feed,
            "next_in": each.next_in,
            "next_out": each.next_out,
            **msgspec.structs.asdict(each.sent),
        }
        for each in head.sessions
    ]
    origin = msgspec.structs.asdict(head.origin)
    return format2.encode({"origin": origin, "sessions": sessions, "audit": head.audit})


def sessions_and_outbox(batch_payload: bytes) -> tuple[list[list[Any]], list[tuple[str, bytes]]]:
    """A batch's session records and its messages for NATS, which need no rule to read."""
    batch = stored.decode_batch(batch_payload)
    return batch.sessions, batch.outbox or []
