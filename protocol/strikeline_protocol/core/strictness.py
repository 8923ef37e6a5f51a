"""What a validating FIX engine would reject, and the venue lets pass from all but a strict client.

The parser has passed the message, so its formats and its groups' counts are right.
"""

from typing import final

from strikeline_protocol.core.dictionary import INT, Field, Layout
from strikeline_protocol.core.errors import Rejection, SessionRejectReason, missing
from strikeline_protocol.core.message import Message


@final
class Strictness:
    """`fields` has the dialect's own tags and values too. `own_tags` says where those tags go.

    With `only_fields`, their order and what is missing are left to the dialect.
    """

    def __init__(
        self, fields: dict[int, Field], own_tags: dict[bytes, list[int]], only_fields: bool = False
    ) -> None:
        self._only_fields = only_fields
        self._fields = fields
        self._own_tags = own_tags

    def rejection(self, message: Message) -> Rejection | None:
        layout = message.dictionary.layout_of(message.msg_type)
        if layout is None or not layout.readable:
            return None
        own, tags = self._own_tags.get(message.msg_type, []), layout.all_tags()
        pairs = [(tag, value) for tag, value in message.pairs() if tag not in own]
        try:
            for tag, value in pairs:
                self._check_field(message, tag, value, tags)
            if not self._only_fields:
                _check_top(layout, [tag for tag, _ in pairs])
        except Rejection as rejection:
            return rejection
        return None

    def _check_field(self, message: Message, tag: int, value: bytes, tags: set[int]) -> None:
        field = self._fields.get(tag)
        if field is None:
            detail = f"is not a {message.dictionary.version} tag"
            raise Rejection(SessionRejectReason.INVALID_TAG_NUMBER, tag, detail)
        if tag not in tags:
            detail = f"does not belong in {message.type_name()}"
            raise Rejection(SessionRejectReason.TAG_NOT_FOR_MESSAGE, tag, detail)
        if not field.meanings:
            return
        text = str(int(value)) if field.format == INT else value.decode("latin-1")
        if not all(code in field.meanings for code in text.split(" ")):
            raise Rejection(SessionRejectReason.VALUE_OUT_OF_RANGE, tag, f"cannot be {text[:32]}")


def _check_top(layout: Layout, tags: list[int]) -> None:
    at, seen = 0, set[int]()
    while at < len(tags):
        tag = tags[at]
        if tag not in layout.tags:
            raise Rejection(SessionRejectReason.GROUP_OUT_OF_ORDER, tag, "is outside its group")
        seen.add(tag)
        at = _after_field(layout, tags, at)
    _check_expected(layout, seen)


def _after_field(layout: Layout, tags: list[int], at: int) -> int:
    """Past the entries too, if the field is a group's count."""
    group = layout.groups.get(tags[at])
    at += 1
    while group is not None and at < len(tags) and tags[at] in (group.tags[0], group.other_opener):
        at = _after_entry(group, tags, at)
    return at


def _after_entry(group: Layout, tags: list[int], at: int) -> int:
    seen: set[int] = set()
    furthest = 0
    while at < len(tags) and tags[at] in group.tags and tags[at] not in seen:
        place = group.tags.index(tags[at])
        if place < furthest:
            detail = "is out of order in its group"
            raise Rejection(SessionRejectReason.GROUP_OUT_OF_ORDER, tags[at], detail)
        furthest = place
        seen.add(tags[at])
        at = _after_field(group, tags, at)
    _check_expected(group, seen)
    return at


def _check_expected(layout: Layout, seen: set[int]) -> None:
    for tag in layout.expected:
        if tag not in seen:
            raise missing(tag)
