"""The standard's fields and message layouts, read from a text file into tables indexed by tag."""

from collections.abc import Iterator
from dataclasses import dataclass
from importlib.resources import files
from typing import Final, final

from librt.vecs import append, vec
from mypy_extensions import i64

# FIX 4.4's tags are all under this.
TAGS: Final = 960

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
        self.groups: dict[int, Layout] = {}
        self.places = b""  # by standard tag
        self.readable = True  # False for a message type that the venue does not take


FIELDS: Final[dict[int, Field]] = {}
MESSAGE_NAMES: Final[dict[str, str]] = {}
# For a standard group in a message that does not define it.
STRAY_GROUPS: Final[dict[int, Layout]] = {}
_PARTS: Final[dict[str, list[str]]] = {}
_MESSAGES: Final[dict[str, list[str]]] = {}
_LAYOUTS: Final[dict[bytes, Layout]] = {}


def name_of(tag: int) -> str:
    """As prose writes a field: `MsgSeqNum(34)`."""
    field = FIELDS.get(tag)
    return f"{field.name}({tag})" if field else f"tag {tag}"


def layout_of(msg_type: bytes) -> Layout | None:
    """None for a type that FIX 4.4 does not have."""
    layout = _LAYOUTS.get(msg_type)
    if layout is None:
        words = _MESSAGES.get(msg_type.decode("latin-1"))
        if words is None:
            return None
        layout = _LAYOUTS[msg_type] = _message_layout(words)
    return layout


def _message_layout(words: list[str]) -> Layout:
    layout = Layout()
    layout.readable = bool(words)
    places = bytearray(TAGS)
    for part, place in ((_PARTS["Header"], HEADER), (words, BODY), (_PARTS["Trailer"], TRAILER)):
        first = len(layout.tags)
        _extend(layout, iter(part), True)
        for tag in layout.tags[first:]:
            places[tag] = place
    _place(layout, places)
    return layout


def _extend(layout: Layout, words: Iterator[str], required: bool) -> None:
    for word in words:
        name, needed = word.rstrip("!"), required and word.endswith("!")
        if word == "]":
            return
        if word == "[":
            group = layout.groups[layout.tags[-1]] = Layout()
            _extend(group, words, True)
        elif name in _PARTS:
            _extend(layout, iter(_PARTS[name]), needed)
        else:
            layout.tags.append(int(name))
            if needed:
                layout.required = append(layout.required, int(name))


def _place(layout: Layout, places: bytearray) -> None:
    layout.places = bytes(places)
    for group in layout.groups.values():
        inner = places.translate(bytes([ABSENT] + [ENCLOSING] * 255))
        for tag in group.tags:
            inner[tag] = BODY
        _place(group, inner)


def _load() -> bytes:
    formats = bytearray(TAGS)
    for line in (
        files("strikeline_protocol")
        .joinpath("fix44/dictionary.txt")
        .read_text("ascii")
        .splitlines()
    ):
        kind, key, *words = line.split()
        if kind == "field":
            meanings = {word.partition("=")[0]: word.partition("=")[2] for word in words[2:]}
            field = Field(int(key), words[0], _FORMAT_NAMES.index(words[1]), meanings)
            FIELDS[field.tag] = field
            formats[field.tag] = field.format
        elif kind == "part":
            _PARTS[key] = words
        elif kind == "message":
            MESSAGE_NAMES[key] = words[0]
            _MESSAGES[key] = words[1:]
    for words in _PARTS.values():
        if "[" in words:
            part = Layout()
            _extend(part, iter(words), False)
            # With no message around it, any tag that is not its own ends it.
            _place(part, bytearray([BODY]) * TAGS)
            for tag, group in part.groups.items():
                STRAY_GROUPS.setdefault(tag, group)
    return bytes(formats)


FORMATS: Final = _load()
