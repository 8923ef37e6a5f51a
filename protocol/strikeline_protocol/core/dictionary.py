"""One dialect's fields and message layouts, read from text into tables indexed by tag.

The parser knows no tag's meaning: it looks up each one's format, and its place in the message's
layout. The tables reach to the highest tag that is defined, whatever that is. The head of
`fix44/dictionary.txt` describes the text.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Final, final

from librt.vecs import append, vec
from mypy_extensions import i64

UNDEFINED: Final = 0
TEXT: Final = 1
CHAR: Final = 2
FLAG: Final = 3
INT: Final = 4
NATURAL: Final = 5
COUNT: Final = 6
DECIMAL: Final = 7
TIMESTAMP: Final = 8
TIME: Final = 9
DATE: Final = 10
MONTH: Final = 11
DATA: Final = 12
_FORMAT_NAMES: Final = [
    "undefined",
    "text",
    "char",
    "flag",
    "int",
    "natural",
    "count",
    "decimal",
    "timestamp",
    "time",
    "date",
    "month",
    "data",
]

# Where a tag stands in a layout.
ABSENT: Final = 0
BODY: Final = 1
HEADER: Final = 2
TRAILER: Final = 3
ENCLOSING: Final = 4  # in a group's layout: the tag belongs outside, so it ends the group


@final
@dataclass
class Field:
    tag: int
    name: str
    format: int
    meanings: dict[str, str]


@final
class Layout:
    """The tags of a message, or of one entry of a group."""

    def __init__(self) -> None:
        self.tags: list[int] = []
        self.required = vec[i64]()
        self.expected: list[int] = []  # all that the standard requires, which may be more
        self.groups: dict[int, Layout] = {}
        self.places = b""  # by tag
        self.other_opener: i64 = 0  # a tag that may start an entry in place of the first
        self.readable = True  # False for a message type that the venue does not take

    def all_tags(self) -> set[int]:
        """With those of its groups."""
        tags = set(self.tags)
        for group in self.groups.values():
            tags |= group.all_tags()
        return tags


@final
class Dictionary:
    """`other_openers` gives, for a tag that starts a group's entries, another that may instead."""

    def __init__(self, begin_string: bytes, text: str, other_openers: dict[int, int]) -> None:
        self.begin_string = begin_string
        self.version = begin_string.decode().replace(".", " ", 1)  # as prose writes it
        self.fields: dict[int, Field] = {}
        self.message_names: dict[str, str] = {}
        # For a group that turns up in a message that does not define it.
        self.stray_groups: dict[int, Layout] = {}
        self._other_openers = other_openers
        self._parts: dict[str, list[str]] = {}
        self._messages: dict[str, list[str]] = {}
        self._layouts: dict[bytes, Layout] = {}
        for line in text.splitlines():
            self._read_line(line.split())
        formats = bytearray(max(self.fields) + 1)
        for field in self.fields.values():
            formats[field.tag] = field.format
        self.formats = bytes(formats)  # by tag
        self._find_stray_groups()

    def name_of(self, tag: int) -> str:
        """As prose writes a field: `MsgSeqNum(34)`."""
        field = self.fields.get(tag)
        return f"{field.name}({tag})" if field else f"tag {tag}"

    def codes_of(self, tag: int) -> bytes:
        """All of a field's one-character values, for `Message.choice`."""
        return "".join(self.fields[tag].meanings).encode()

    def tags_of(self, part: str) -> list[int]:
        """With those of its groups, and of the parts in it."""
        found: list[int] = []
        for token in self._parts[part]:
            name = token.rstrip("!")
            if name in self._parts:
                found += self.tags_of(name)
            elif name.isdigit():
                found.append(int(name))
        return found

    def waive(self, msg_type: bytes, tag: int) -> None:
        """Lets a message do without a field that the standard requires."""
        layout = self.layout_of(msg_type)
        assert layout is not None
        layout.required = vec[i64]([each for each in layout.required if each != tag])

    def layout_of(self, msg_type: bytes) -> Layout | None:
        """None for a type that the dialect does not have."""
        layout = self._layouts.get(msg_type)
        if layout is None:
            tokens = self._messages.get(msg_type.decode("latin-1"))
            if tokens is None:
                return None
            layout = self._layouts[msg_type] = self._message_layout(tokens)
        return layout

    def readable_layouts(self) -> dict[str, Layout]:
        found = {name: self.layout_of(name.encode()) for name in self._messages}
        return {name: each for name, each in found.items() if each is not None and each.readable}

    def fields_in_use(self) -> dict[int, Field]:
        layouts = self.readable_layouts().values()
        return {tag: self.fields[tag] for each in layouts for tag in each.all_tags()}

    def _read_line(self, line: list[str]) -> None:
        kind, key, *tokens = line
        if kind == "field":
            meanings = {each.partition("=")[0]: each.partition("=")[2] for each in tokens[2:]}
            field = Field(int(key), tokens[0], _FORMAT_NAMES.index(tokens[1]), meanings)
            self.fields[field.tag] = field
        elif kind == "part":
            self._parts[key] = tokens
        elif kind == "message":
            self.message_names[key] = tokens[0]
            self._messages[key] = tokens[1:]

    def _find_stray_groups(self) -> None:
        for tokens in self._parts.values():
            if "[" in tokens:
                part = Layout()
                self._extend(part, iter(tokens), False)
                # With no message around it, any tag that is not its own ends it.
                _place(part, bytearray([BODY]) * len(self.formats))
                for tag, group in part.groups.items():
                    self.stray_groups.setdefault(tag, group)

    def _message_layout(self, body: list[str]) -> Layout:
        layout = Layout()
        layout.readable = bool(body)
        places = bytearray(len(self.formats))
        header, trailer = self._parts["Header"], self._parts["Trailer"]
        for part, place in ((header, HEADER), (body, BODY), (trailer, TRAILER)):
            first = len(layout.tags)
            self._extend(layout, iter(part), True)
            for tag in layout.tags[first:]:
                places[tag] = place
        _place(layout, places)
        return layout

    def _extend(self, layout: Layout, tokens: Iterator[str], required: bool) -> None:
        for token in tokens:
            name, needed = token.rstrip("!"), required and token.endswith("!")
            if token == "]":
                return
            if token == "[":
                group = layout.groups[layout.tags[-1]] = Layout()
                self._extend(group, tokens, True)
                group.other_opener = self._other_openers.get(group.tags[0], 0)
            elif name in self._parts:
                first = len(layout.tags)
                self._extend(layout, iter(self._parts[name]), needed)
                if needed:
                    layout.expected.append(layout.tags[first])
            else:
                layout.tags.append(int(name))
                if needed:
                    layout.required = append(layout.required, int(name))
                    layout.expected.append(int(name))


def _place(layout: Layout, places: bytearray) -> None:
    layout.places = bytes(places)
    for group in layout.groups.values():
        inner = places.translate(bytes([ABSENT] + [ENCLOSING] * 255))
        for tag in group.tags:
            inner[tag] = BODY
        _place(group, inner)


def lines_of(text: str, *kinds: str) -> str:
    """Those of a dictionary's text that start in one of these ways."""
    return "".join([line for line in text.splitlines(keepends=True) if line.startswith(kinds)])
