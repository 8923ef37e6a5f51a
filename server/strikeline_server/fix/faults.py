"""Faults on demand: what happens to a session's messages between the venue and the wire.

Each message is numbered and journaled first, so a resend always recovers it.
"""

from dataclasses import dataclass
from typing import Literal

from strikeline_protocol.core.framing import garble, split
from strikeline_protocol.core.sender import Sender, is_resent

RequestKind = Literal["order", "cancel", "replace"]


@dataclass
class Faults:
    """The counts are of messages still to come, and pass over session messages."""

    delay_ms: int = 0
    drop: int = 0
    garble: int = 0
    duplicate: int = 0
    # These are of the session's requests: see `intake`.
    reject: int = 0
    reject_on: RequestKind = "order"
    reject_reason: int | None = None
    reject_text: str | None = None
    hold: int = 0
    # After a loss, send a Heartbeat, so that the client sees the gap without waiting for one.
    reveal_gap: bool = True

    def apply(self, chunk: bytes, sender: Sender) -> bytes:
        if not (self.drop or self.garble or self.duplicate):
            return chunk
        out: list[bytes] = []
        lost_last = False
        for message in split(chunk):
            lost_last = is_resent(message) and bool(self.drop or self.garble)
            if lost_last and self.drop:
                self.drop -= 1
            elif lost_last:
                self.garble -= 1
                out.append(garble(message))
            elif self.duplicate and is_resent(message):
                self.duplicate -= 1
                out += [message, sender.duplicate(message)]
            else:
                out.append(message)
        if lost_last and self.reveal_gap and not self.drop and not self.garble:
            sender.heartbeat()
        return b"".join(out)
