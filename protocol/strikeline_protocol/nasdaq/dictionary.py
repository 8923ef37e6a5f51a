"""The dialect's dictionary, and the one that its clients need."""

from typing import Final

from strikeline_protocol.core.dictionary import Dictionary, lines_of
from strikeline_protocol.core.field_classes import FieldClasses
from strikeline_protocol.core.quickfix_xml import quickfix_xml
from strikeline_protocol.core.strictness import Strictness
from strikeline_protocol.dialect import Tables
from strikeline_protocol.fix42 import dictionary as fix42
from strikeline_protocol.fix42.values import BeginString
from strikeline_protocol.fix44 import dictionary as fix44
from strikeline_protocol.fix44.dictionary import glossary, read_table
from strikeline_protocol.nasdaq import tags

_CLASSES_TEXT: Final = read_table("nasdaq/field_classes.txt")
_SESSION_TYPES: Final = ("0", "1", "2", "3", "4", "5", "j")
_PARTS: Final = ("Header", "Trailer", "Series", "OrderLabels", "Legs")
# Of what a message needs, only these get a Reject. The rest get a BusinessMessageReject.
_REQUIRED_BY_42: Final = {
    "D": [tags.CL_ORD_ID, tags.SYMBOL, tags.SIDE, tags.TRANSACT_TIME, tags.ORD_TYPE],
    "F": [tags.CL_ORD_ID, tags.ORIG_CL_ORD_ID, tags.TRANSACT_TIME],
    "G": [
        tags.CL_ORD_ID,
        tags.ORIG_CL_ORD_ID,
        tags.SYMBOL,
        tags.SIDE,
        tags.TRANSACT_TIME,
        tags.ORD_TYPE,
    ],
    "s": [],
    "AB": [],
    "AC": [],
    "8": [],
    "9": [],
}


def _text() -> str:
    """The other messages of FIX 4.2 and 4.4 keep their names, so that each is refused by name."""
    lines = [each.split() for each in lines_of(fix44.TEXT + fix42.TEXT, "message").splitlines()]
    kept = [" ".join(each if each[1] in _SESSION_TYPES else each[:3]) + "\n" for each in lines]
    text = fix42.LATER + lines_of(fix42.TEXT, "field", "part") + "".join(kept)
    return text + read_table("nasdaq/dictionary.txt")


def _only_known_fields(text: str) -> str:
    """A tag that FIX has and the dialect lacks may mean anything, so it has no format or group."""
    whole = Dictionary(BeginString.FIX42, text, {})
    classes, known = FieldClasses(whole, _CLASSES_TEXT), set(whole.fields_in_use())
    for name in whole.readable_layouts():
        known |= classes.of(name.encode()).tags()
    kept: list[str] = []
    for line in text.splitlines(keepends=True):
        kind, key = line.split()[:2]
        if kind == "message" or key in _PARTS or (kind == "field" and int(key) in known):
            kept.append(line)
    return "".join(kept)


def _dictionary() -> Dictionary:
    made = Dictionary(BeginString.FIX42, _only_known_fields(_text()), {tags.CL_ORD_ID: tags.SIDE})
    envelope = made.tags_of("Header") + made.tags_of("Trailer")
    for name, layout in made.readable_layouts().items():
        for tag in layout.expected if name in _REQUIRED_BY_42 else []:
            if tag not in envelope and tag not in _REQUIRED_BY_42[name]:
                made.waive(name.encode(), tag)
    return made


DICTIONARY: Final = _dictionary()
FIELD_CLASSES: Final = FieldClasses(DICTIONARY, _CLASSES_TEXT)
TABLES: Final = Tables(
    DICTIONARY,
    FIELD_CLASSES,
    Strictness(DICTIONARY.fields_in_use(), {}, only_fields=True),
    fix42.TABLES.glossary
    | DICTIONARY.fields
    | {tags.MSG_TYPE: glossary(DICTIONARY)[tags.MSG_TYPE]},
)


def client_dictionary() -> str:
    return quickfix_xml(DICTIONARY, lists=[tags.EXEC_INST])
