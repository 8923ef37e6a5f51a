"""The FIX 4.4 dictionary, and what the venue adds to the standard."""

from importlib.resources import files
from typing import Final

from strikeline_protocol.core.dictionary import CHAR, DECIMAL, FLAG, NATURAL, Dictionary, Field
from strikeline_protocol.core.field_classes import FieldClasses
from strikeline_protocol.core.strictness import Strictness
from strikeline_protocol.core.values import SessionMsgType
from strikeline_protocol.dialect import Tables
from strikeline_protocol.fix44 import tags
from strikeline_protocol.fix44.values import BeginString, ExecInst, MsgType, RiskWindowKind


def read_table(path: str) -> str:
    return files("strikeline_protocol").joinpath(path).read_text("ascii")


TEXT: Final = read_table("fix44/dictionary.txt")
CLASSES_TEXT: Final = read_table("fix44/field_classes.txt")
# A series may be named by SecurityID(48) alone, where the standard wants Symbol(55) first.
DICTIONARY: Final = Dictionary(
    BeginString.FIX44,
    TEXT,
    {tags.SYMBOL: tags.SECURITY_ID, tags.LEG_SYMBOL: tags.LEG_SECURITY_ID},
)
# OrderID(37) may name the order instead.
DICTIONARY.waive(MsgType.ORDER_CANCEL_REQUEST, tags.ORIG_CL_ORD_ID)
DICTIONARY.waive(MsgType.ORDER_CANCEL_REPLACE_REQUEST, tags.ORIG_CL_ORD_ID)
DICTIONARY.waive(MsgType.MULTILEG_ORDER_CANCEL_REPLACE, tags.ORIG_CL_ORD_ID)
DICTIONARY.waive(MsgType.ORDER_STATUS_REQUEST, tags.CL_ORD_ID)
FIELD_CLASSES: Final = FieldClasses(DICTIONARY, CLASSES_TEXT)


def glossary(standard: Dictionary) -> dict[int, Field]:
    """The standard's fields with the venue's own, which the parser is not told of.

    A bad risk setting therefore refuses its quote by name, and is no session-level error.
    """
    more_instructions = {
        ExecInst.ISO.decode(): "iso",
        ExecInst.MAY_ROUTE.decode(): "may_route",
        ExecInst.DO_NOT_ROUTE.decode(): "do_not_route",
    }
    windows = {RiskWindowKind.FIXED.decode(): "fixed", RiskWindowKind.ROLLING.decode(): "rolling"}
    changed = [
        _with_values(standard.fields[tags.EXEC_INST], more_instructions),
        _with_values(standard.fields[tags.MSG_TYPE], standard.message_names),
        Field(tags.RISK_PERCENTAGE, "RiskPercentage", DECIMAL, {}),
        Field(tags.RISK_WINDOW_MS, "RiskWindowMs", NATURAL, {}),
        Field(tags.RISK_WINDOW_KIND, "RiskWindowKind", CHAR, windows),
        Field(tags.RISK_REENTRY, "RiskReentry", FLAG, {}),
        Field(tags.RISK_VOLUME, "RiskVolume", NATURAL, {}),
        Field(tags.RISK_DELTA, "RiskDelta", NATURAL, {}),
        Field(tags.RISK_VEGA, "RiskVega", NATURAL, {}),
    ]
    return standard.fields | {field.tag: field for field in changed}


def strictness(fields: dict[int, Field]) -> Strictness:
    risk_tags = list(range(tags.RISK_PERCENTAGE, tags.RISK_VEGA + 1))
    own_tags = {
        MsgType.QUOTE: risk_tags,
        MsgType.MASS_QUOTE: risk_tags,
        MsgType.ORDER_MASS_CANCEL_REQUEST: [tags.ACCOUNT],
        SessionMsgType.LOGON: [tags.PASSWORD],
    }
    # Any number but 0 means a firm.
    capacity = Field(tags.CUSTOMER_OR_FIRM, "CustomerOrFirm", NATURAL, {})
    return Strictness(fields | {capacity.tag: capacity}, own_tags)


def _with_values(field: Field, more: dict[str, str]) -> Field:
    return Field(field.tag, field.name, field.format, field.meanings | more)


GLOSSARY: Final = glossary(DICTIONARY)
TABLES: Final = Tables(DICTIONARY, FIELD_CLASSES, strictness(GLOSSARY), GLOSSARY)
