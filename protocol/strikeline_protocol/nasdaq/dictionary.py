"""The dialect's dictionary, and the one that its clients need."""

from typing import Final

from strikeline_protocol.core.dictionary import Dictionary, lines_of
from strikeline_protocol.core.field_classes import FieldClasses
from strikeline_protocol.core.quickfix_xml import quickfix_xml
from strikeline_protocol.core.strictness import Strictness
from strikeline_protocol.dialect import Tables
from strikeline_protocol.fix42 import dictionary as fix42
from strikeline_protocol.fix42.values import BeginString
from strikeline_protocol.fix44.dictionary import glossary, read_table
from strikeline_protocol.nasdaq import tags

_SESSION_TYPES: Final = "012345j"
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


def _dictionary() -> Dictionary:
    """FIX 4.2's other messages keep their names, so that each is refused by name."""
    messages = [line.split() for line in lines_of(fix42.TEXT, "message").splitlines()]
    kept = [" ".join(each if each[1] in _SESSION_TYPES else each[:3]) + "\n" for each in messages]
    text = fix42.LATER + lines_of(fix42.TEXT, "field", "part") + "".join(kept)
    text += read_table("nasdaq/dictionary.txt")
    made = Dictionary(BeginString.FIX42, text, {tags.CL_ORD_ID: tags.SIDE})
    envelope = made.tags_of("Header") + made.tags_of("Trailer")
    for name, layout in made.readable_layouts().items():
        for tag in layout.expected if name in _REQUIRED_BY_42 else []:
            if tag not in envelope and tag not in _REQUIRED_BY_42[name]:
                made.waive(name.encode(), tag)
    return made


DICTIONARY: Final = _dictionary()
FIELD_CLASSES: Final = FieldClasses(DICTIONARY, read_table("nasdaq/field_classes.txt"))
TABLES: Final = Tables(
    DICTIONARY,
    FIELD_CLASSES,
    Strictness(DICTIONARY.fields_in_use(), {}, only_fields=True),
    DICTIONARY.fields | {tags.MSG_TYPE: glossary(DICTIONARY)[tags.MSG_TYPE]},
)


def client_dictionary() -> str:
    return quickfix_xml(DICTIONARY, lists=[tags.EXEC_INST])
