"""An order's labels, read from its message and written back on each report and drop copy.

A coded value that the stock dictionaries lack is not kept, since a client that validates would
reject the report that echoed it.
"""

from typing import Final, final

from msgspec.structs import replace

from strikeline_engine.instructions import BY_OSI, Labels, Party
from strikeline_engine.label_memo import MAX_BYTES, MAX_REMEMBERED, LabelMemo
from strikeline_engine.terms import PositionEffect
from strikeline_protocol.core.errors import over_limit
from strikeline_protocol.core.message import Message
from strikeline_protocol.core.sender import Sender
from strikeline_protocol.core.values import YES
from strikeline_protocol.core.wire import field
from strikeline_protocol.fix44 import tags, values
from strikeline_protocol.fix44.dictionary import DICTIONARY
from strikeline_protocol.fix44.values import MsgType, PartyIDSource, PartyRole

MAX_PARTY_IDS: Final = 100  # of one order, sub-ids included
_BY_OSI: Final = BY_OSI  # compiled code looks up an imported name at each use
POSITION_EFFECT_CODES: Final = {
    PositionEffect.OPEN: values.PositionEffect.OPEN,
    PositionEffect.CLOSE: values.PositionEffect.CLOSE,
    PositionEffect.ROLLED: values.PositionEffect.ROLLED,
    PositionEffect.FIFO: values.PositionEffect.FIFO,
}
POSITION_EFFECTS: Final = {code: effect for effect, code in POSITION_EFFECT_CODES.items()}
_SOURCES: Final = {code.encode(): code for code in DICTIONARY.fields[tags.PARTY_ID_SOURCE].meanings}
_ROLES: Final = {int(code) for code in DICTIONARY.fields[tags.PARTY_ROLE].meanings}
_SUB_ID_KINDS: Final = {int(code) for code in DICTIONARY.fields[tags.PARTY_SUB_ID_TYPE].meanings}
_AS_EXECUTING_FIRM: Final = field(tags.PARTY_ID_SOURCE, PartyIDSource.PROPRIETARY) + field(
    tags.PARTY_ROLE, PartyRole.EXECUTING_FIRM
)
_IS_A_COPY: Final = field(tags.COPY_MSG_INDICATOR, YES)
_LABEL_TAGS: Final = [
    tags.SENDER_SUB_ID,
    tags.ON_BEHALF_OF_COMP_ID,
    tags.ACCOUNT,
    tags.POSITION_EFFECT,
    tags.SECONDARY_CL_ORD_ID,
    tags.NO_PARTY_IDS,
]


@final
class LabelReader:
    """Gives the very same labels for the same fields, so that a LabelMemo knows them."""

    def __init__(self) -> None:
        self._known: dict[bytes, tuple[Labels, Labels]] = {}

    def read(self, message: Message, labels: Labels) -> Labels:
        """Adds those of the header and the body. Call it last, since it may move the focus."""
        if not (_has_header(message) or _has_body(message)):
            return labels
        key = message.key_of(_LABEL_TAGS)
        known = self._known.get(key)
        if known is not None and known[0] is labels:
            return known[1]
        made = with_body(message, with_header(message, labels))
        if len(self._known) >= MAX_REMEMBERED:
            self._known.clear()
        if len(key) <= MAX_BYTES:
            self._known[key] = (labels, made)
        return made


def with_header(message: Message, labels: Labels) -> Labels:
    """Adds who sent the order, behind the session's CompID. The top level must be in focus."""
    if not _has_header(message):
        return labels
    return replace(
        labels,
        sender_sub_id=message.identifier(tags.SENDER_SUB_ID),
        on_behalf_of=message.identifier(tags.ON_BEHALF_OF_COMP_ID),
    )


def with_body(message: Message, labels: Labels) -> Labels:
    """Adds those of the part in focus. Call it last, since reading Parties moves the focus."""
    if not _has_body(message):
        return labels
    return replace(
        labels,
        account=message.identifier(tags.ACCOUNT),
        position_effect=POSITION_EFFECTS.get(message.get(tags.POSITION_EFFECT)),
        secondary_id=message.identifier(tags.SECONDARY_CL_ORD_ID),
        parties=_read_parties(message),
    )


def with_account(labels: Labels, account: bytes) -> Labels:
    """The one label that a quote has."""
    return replace(labels, account=account) if len(account) else labels


def write_labels(labels: Labels) -> bytes:
    """Those in the body, but for the series' name and the parties."""
    effect = labels.position_effect
    fields = field(tags.ACCOUNT, labels.account) + field(
        tags.SECONDARY_CL_ORD_ID, labels.secondary_id
    )
    return (
        fields
        if effect is None
        else fields + field(tags.POSITION_EFFECT, POSITION_EFFECT_CODES[effect])
    )


@final
class Echo:
    """Labels as reports give them back, since compiled code is slow to read a Record's fields."""

    def __init__(self, labels: Labels) -> None:
        self.by_osi = labels.by_osi
        self.symbol = labels.symbol
        self.with_terms = labels.with_terms
        self.with_put_or_call = labels.with_put_or_call
        self.sender_sub_id = labels.sender_sub_id
        self.on_behalf_of = labels.on_behalf_of
        self.in_body = write_labels(labels)
        count = len(labels.parties)
        self._entries = b"".join([_write_party(party) for party in labels.parties])
        self.parties = field(tags.NO_PARTY_IDS, count) + self._entries if count else b""
        self._count_with_owner = field(tags.NO_PARTY_IDS, count + 1)
        self._owner = ""
        self._on_a_copy = b""

    def __len__(self) -> int:
        return len(
            self.symbol + self.sender_sub_id + self.on_behalf_of + self.in_body + self.parties
        )

    def parties_on_a_copy(self, owner: str) -> bytes:
        """A drop copy names the order's owner as its first party."""
        if owner is not self._owner:
            first = field(tags.PARTY_ID, owner) + _AS_EXECUTING_FIRM
            self._on_a_copy = self._count_with_owner + first + self._entries + _IS_A_COPY
            self._owner = owner
        return self._on_a_copy


def echo_of(labels: Labels) -> Echo:
    return _ECHOES.written(labels)


def send_report(sender: Sender, body: bytes, labels: Labels, copy_of: str = "") -> None:
    """An ExecutionReport, or with `copy_of` a drop copy of one of that participant's."""
    if labels is _BY_OSI and not copy_of:
        sender.send(MsgType.EXECUTION_REPORT, body)
        return
    echo = echo_of(labels)
    parties = echo.parties_on_a_copy(copy_of) if copy_of else echo.parties
    sender.send_to(echo.sender_sub_id, echo.on_behalf_of, MsgType.EXECUTION_REPORT, body + parties)


def send_addressed(sender: Sender, msg_type: bytes, body: bytes, labels: Labels) -> None:
    sender.send_to(labels.sender_sub_id, labels.on_behalf_of, msg_type, body)


def _has_header(message: Message) -> bool:
    return message.has(tags.SENDER_SUB_ID) or message.has(tags.ON_BEHALF_OF_COMP_ID)


def _has_body(message: Message) -> bool:
    return (
        message.has(tags.ACCOUNT)
        or message.has(tags.POSITION_EFFECT)
        or message.has(tags.SECONDARY_CL_ORD_ID)
        or message.has(tags.NO_PARTY_IDS)
    )


def _read_parties(message: Message) -> tuple[Party, ...]:
    parties: list[Party] = []
    count = 0
    for entry in message.entries(tags.NO_PARTY_IDS):
        message.focus(entry)
        party_id, role = message.identifier(tags.PARTY_ID), message.integer(tags.PARTY_ROLE)
        source = _SOURCES.get(message.get(tags.PARTY_ID_SOURCE), "")
        sub_ids: list[tuple[bytes, int]] = []
        for sub_entry in message.entries(tags.NO_PARTY_SUB_IDS):
            message.focus(sub_entry)
            kind = message.integer(tags.PARTY_SUB_ID_TYPE)
            sub_ids.append(
                (message.identifier(tags.PARTY_SUB_ID), kind if kind in _SUB_ID_KINDS else 0)
            )
        count += 1 + len(sub_ids)
        if count > MAX_PARTY_IDS:
            raise over_limit(
                tags.NO_PARTY_IDS, f"is over the limit of {MAX_PARTY_IDS} ids and sub-ids"
            )
        parties.append(
            Party(
                party_id=party_id,
                source=source,
                role=role if role in _ROLES else 0,
                sub_ids=tuple(sub_ids),
            )
        )
    return tuple(parties)


def _write_party(party: Party) -> bytes:
    fields = field(tags.PARTY_ID, party.party_id) + field(tags.PARTY_ID_SOURCE, party.source)
    fields += field(tags.PARTY_ROLE, party.role or b"") + field(
        tags.NO_PARTY_SUB_IDS, len(party.sub_ids) or b""
    )
    for sub_id, kind in party.sub_ids:
        fields += field(tags.PARTY_SUB_ID, sub_id) + field(tags.PARTY_SUB_ID_TYPE, kind or b"")
    return fields


_ECHOES: Final = LabelMemo(Echo)
