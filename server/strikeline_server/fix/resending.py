"""The pieces of a resend, each small enough not to hold up anyone else."""

from collections.abc import Iterator

from strikeline_protocol.core.framing import split
from strikeline_protocol.core.sender import Resend
from strikeline_server.fix.gateway import Gateway
from strikeline_server.fix.sessions import SessionState

_MESSAGES_A_PIECE = 200


def pieces(gateway: Gateway, session: SessionState, resend: Resend) -> Iterator[bytes]:
    """What is no longer kept, and all market data, is covered by a gap fill."""
    for first, chunk in session.store.chunks(gateway.sequencer.journal, resend.first, resend.last):
        stored = split(chunk)
        for at in range(0, len(stored), _MESSAGES_A_PIECE):
            gateway.sequencer.clock.read()
            yield _sent(
                gateway, session, resend.piece(first + at, stored[at : at + _MESSAGES_A_PIECE])
            )
    yield _sent(gateway, session, resend.ending())
    session.store.delivered(resend.first, resend.last)


def _sent(gateway: Gateway, session: SessionState, piece: bytes) -> bytes:
    # The client's own messages wait meanwhile, so its reading is the sign of life.
    session.protocol.last_received_us = gateway.sequencer.clock.wall.time_us
    gateway.record(session, piece, inbound=False)
    return piece
