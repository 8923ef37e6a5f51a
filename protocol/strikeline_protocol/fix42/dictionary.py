"""The FIX 4.2 dictionary, and what the venue adds to the standard."""

from typing import Final

from strikeline_protocol.core.dictionary import Dictionary, lines_of
from strikeline_protocol.core.field_classes import FieldClasses
from strikeline_protocol.dialect import Tables
from strikeline_protocol.fix42 import tags
from strikeline_protocol.fix42.values import BeginString
from strikeline_protocol.fix44 import dictionary as fix44
from strikeline_protocol.fix44.values import MsgType

TEXT: Final = fix44.read_table("fix42/dictionary.txt")
CLASSES_TEXT: Final = fix44.read_table("fix42/field_classes.txt")
STANDARD: Final = Dictionary(BeginString.FIX42, TEXT, {})
SIDES: Final = STANDARD.codes_of(tags.SIDE)
# Many 4.2 clients borrow later fields, such as MaturityDate(541). The parser knows those too, so
# that each is obeyed or refused as it is in FIX 4.4.
LATER: Final = lines_of(fix44.TEXT, "field", "part")
DICTIONARY: Final = Dictionary(BeginString.FIX42, LATER + TEXT, {})
DICTIONARY.waive(MsgType.ORDER_CANCEL_REQUEST, tags.ORIG_CL_ORD_ID)
DICTIONARY.waive(MsgType.ORDER_CANCEL_REPLACE_REQUEST, tags.ORIG_CL_ORD_ID)
DICTIONARY.waive(MsgType.ORDER_STATUS_REQUEST, tags.CL_ORD_ID)
DICTIONARY.waive(MsgType.NEW_ORDER_SINGLE, tags.HANDL_INST)
DICTIONARY.waive(MsgType.ORDER_CANCEL_REPLACE_REQUEST, tags.HANDL_INST)
DICTIONARY.waive(MsgType.QUOTE_CANCEL, tags.NO_QUOTE_ENTRIES)
FIELD_CLASSES: Final = FieldClasses(DICTIONARY, fix44.CLASSES_TEXT + CLASSES_TEXT)
GLOSSARY: Final = fix44.glossary(STANDARD)
TABLES: Final = Tables(
    DICTIONARY, FIELD_CLASSES, fix44.strictness(GLOSSARY), fix44.GLOSSARY | GLOSSARY
)
