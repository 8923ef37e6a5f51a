"""The FIX 4.4 dictionary, and what the venue adds to the standard."""

from importlib.resources import files
from typing import Final

from strikeline_protocol.core.dictionary import CHAR, DECIMAL, FLAG, NATURAL, Dictionary, Field
from strikeline_protocol.fix44 import tags
from strikeline_protocol.fix44.values import BeginString, ExecInst, RiskWindowKind

TEXT: Final = files("strikeline_protocol.fix44").joinpath("dictionary.txt").read_text("ascii")
# A series may be named by SecurityID(48) alone, where the standard wants Symbol(55) first.
DICTIONARY: Final = Dictionary(BeginString.FIX44, TEXT, {tags.SYMBOL: tags.SECURITY_ID})


def glossary() -> dict[int, Field]:
    """The standard's fields with the venue's own, which the parser is not told of.

    A bad risk setting therefore refuses its quote by name, and is no session-level error.
    """
    more_instructions = {
        ExecInst.ISO.decode(): "iso",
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


def _with_values(tag: int, more: dict[str, str]) -> Field:
    field = DICTIONARY.fields[tag]
    return Field(tag, field.name, field.format, field.meanings | more)
