"""The pieces of a resend, each small enough not to hold up anyone else."""

from collections.abc import Iterator

from strikeline_protocol.framing import split
from strikeline_protocol.sender import Resend
from strikeline_server.core.sequencer import Venue
from strikeline_server.fix.sessions import Member

_MESSAGES_A_PIECE = 200


def pieces(venue: Venue, member: Member, resend: Resend) -> Iterator[bytes]:
    """What is no longer kept, and all market data, is covered by a gap fill."""
    for first, chunk in member.store.chunks(venue.journal, resend.first, resend.last):
        stored = split(chunk)
        for at in range(0, len(stored), _MESSAGES_A_PIECE):
            venue.clock.read()
            yield _sent(
                venue, member, resend.piece(first + at, stored[at : at + _MESSAGES_A_PIECE])
            )
    yield _sent(venue, member, resend.ending())
    member.store.delivered(resend.first, resend.last)


def _sent(venue: Venue, member: Member, piece: bytes) -> bytes:
    # The client's own messages wait meanwhile, so its reading is the sign of life.
    member.session.last_received_us = venue.clock.wall.time_us
    if piece:
        venue.traffic.add(venue.clock.wall.time_us, member.name, member.feed, False, piece)
    return piece
