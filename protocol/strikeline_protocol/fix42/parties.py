"""FIX 4.2 has a field for each party to an order, where 4.4 has one group for them all."""

from typing import Final

from msgspec.structs import replace

from strikeline_engine.instructions import Labels, Party
from strikeline_protocol.core.message import Message
from strikeline_protocol.core.wire import field
from strikeline_protocol.fix42 import tags
from strikeline_protocol.fix44.values import PartyIDSource, PartyRole

_ROLES: Final = {
    tags.CLIENT_ID: int(PartyRole.CLIENT_ID),
    tags.EXEC_BROKER: int(PartyRole.EXECUTING_FIRM),
    tags.CLEARING_FIRM: int(PartyRole.CLEARING_FIRM),
    tags.CLEARING_ACCOUNT: int(PartyRole.POSITION_ACCOUNT),
}
_SOURCE: Final = PartyIDSource.PROPRIETARY.decode()


def with_parties(message: Message, labels: Labels) -> Labels:
    """Adds those of the part in focus."""
    parties = [
        Party(party_id=message.identifier(tag), source=_SOURCE, role=role)
        for tag, role in _ROLES.items()
        if message.has(tag)
    ]
    return replace(labels, parties=(*parties, *labels.parties)) if parties else labels


def with_kept_parties(stated: Labels, before: Labels) -> Labels:
    """Each has its own field, so one that a replace leaves out stays though it gives another."""
    given = {each.role for each in stated.parties}
    kept = [
        each for each in before.parties if each.role in _ROLES.values() and each.role not in given
    ]
    return replace(stated, parties=(*stated.parties, *kept)) if given and kept else stated


def party(labels: Labels, tag: int) -> bytes:
    """That field, for the first party in its role."""
    for each in labels.parties:
        if each.role == _ROLES[tag]:
            return field(tag, each.party_id)
    return b""
