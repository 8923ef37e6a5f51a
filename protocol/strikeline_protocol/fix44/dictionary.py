"""The FIX 4.4 dictionary, and what the venue adds to the standard."""

from importlib.resources import files
from typing import Final

from strikeline_protocol.core.dictionary import CHAR, DECIMAL, FLAG, NATURAL, Dictionary, Field
from strikeline_protocol.core.field_classes import FieldClasses
from strikeline_protocol.core.strictness import Strictness
from strikeline_protocol.fix44 import tags
from strikeline_protocol.fix44.values import BeginString, ExecInst, MsgType, RiskWindowKind


def _read(name: str) -> str:
    return files("strikeline_protocol.fix44").joinpath(name).read_text("ascii")


TEXT: Final = _read("dictionary.txt")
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
FIELD_CLASSES: Final = FieldClasses(DICTIONARY, _read("field_classes.txt"))


def glossary() -> dict[int, Field]:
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
        _with_values(tags.EXEC_INST, more_instructions),
        _with_values(tags.MSG_TYPE, DICTIONARY.message_names),
        Field(tags.RISK_PERCENTAGE, "RiskPercentage", DECIMAL, {}),
        Field(tags.RISK_WINDOW_MS, "RiskWindowMs", NATURAL, {}),
        Field(tags.RISK_WINDOW_KIND, "RiskWindowKind", CHAR, windows),
        Field(tags.RISK_REENTRY, "RiskReentry", FLAG, {}),
        Field(tags.RISK_VOLUME, "RiskVolume", NATURAL, {}),
        Field(tags.RISK_DELTA, "RiskDelta", NATURAL, {}),
        Field(tags.RISK_VEGA, "RiskVega", NATURAL, {}),
    ]
    return DICTIONARY.fields | {field.tag: field for field in changed}


def strictness() -> Strictness:
    risk_tags = list(range(tags.RISK_PERCENTAGE, tags.RISK_VEGA + 1))
    own_tags = {
        MsgType.QUOTE: risk_tags,
        MsgType.MASS_QUOTE: risk_tags,
        MsgType.ORDER_MASS_CANCEL_REQUEST: [tags.ACCOUNT],
    }
    # Any number but 0 means a firm.
    capacity = Field(tags.CUSTOMER_OR_FIRM, "CustomerOrFirm", NATURAL, {})
    return Strictness(glossary() | {capacity.tag: capacity}, own_tags)


def _with_values(tag: int, more: dict[str, str]) -> Field:
    field = DICTIONARY.fields[tag]
    return Field(tag, field.name, field.format, field.meanings | more)
