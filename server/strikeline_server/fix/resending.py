"""The pieces of a resend, each small enough not to hold up anyone else."""

from collections.abc import Iterator

from strikeline_protocol.core.framing import split
from strikeline_protocol.core.sender import Resend
from strikeline_server.fix.gateway import Gateway
from strikeline_server.fix.sessions import Member

_MESSAGES_A_PIECE = 200


def pieces(gateway: Gateway, member: Member, resend: Resend) -> Iterator[bytes]:
    """What is no longer kept, and all market data, is covered by a gap fill."""
    for first, chunk in member.store.chunks(gateway.sequencer.journal, resend.first, resend.last):
        stored = split(chunk)
        for at in range(0, len(stored), _MESSAGES_A_PIECE):
            gateway.sequencer.clock.read()
            yield _sent(
                gateway, member, resend.piece(first + at, stored[at : at + _MESSAGES_A_PIECE])
            )
    yield _sent(gateway, member, resend.ending())
    member.store.delivered(resend.first, resend.last)


def _sent(gateway: Gateway, member: Member, piece: bytes) -> bytes:
    # The client's own messages wait meanwhile, so its reading is the sign of life.
    member.session.last_received_us = gateway.sequencer.clock.wall.time_us
    gateway.record(member, piece, inbound=False)
    return piece
