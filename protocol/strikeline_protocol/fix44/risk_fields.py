"""The venue's own tags, with which a quote sets its maker's risk monitor or asks to re-enter."""

from fractions import Fraction
from typing import Final

from strikeline_engine.commands import Quotes, RiskChange
from strikeline_engine.reasons import Code, Reason
from strikeline_protocol.core.message import Message
from strikeline_protocol.fix44 import tags
from strikeline_protocol.fix44.values import RiskWindowKind

_MAX_DIGITS: Final = 12
_CONTRACTS: Final = "a whole number of contracts, or 0 for off"
_ROLLING: Final = {RiskWindowKind.FIXED: False, RiskWindowKind.ROLLING: True}
_FLAG: Final = {b"Y": True, b"N": False}


def read_risk(message: Message, command: Quotes) -> None:
    """The tags may stand anywhere, even after the last group, where they look like part of it."""
    for tag in range(tags.RISK_PERCENTAGE, tags.RISK_VEGA + 1):
        if message.has(tag):
            break
    else:
        return
    try:
        change = RiskChange(
            percentage=_percentage(message),
            window_ms=_whole(
                message, tags.RISK_WINDOW_MS, "a whole number of milliseconds from 1 to 15000"
            ),
            rolling=_choice(message, tags.RISK_WINDOW_KIND, _ROLLING, "F (fixed) or R (rolling)"),
            volume=_whole(message, tags.RISK_VOLUME, _CONTRACTS),
            delta=_whole(message, tags.RISK_DELTA, _CONTRACTS),
            vega=_whole(message, tags.RISK_VEGA, _CONTRACTS),
        )
        command.reenter = bool(_choice(message, tags.RISK_REENTRY, _FLAG, "Y or N"))
    except ValueError as error:
        command.reject_reason = command.reject_reason or Reason(
            Code.INVALID_RISK_SETTING, str(error)
        )
        return
    if change != RiskChange():
        command.risk = change


def _percentage(message: Message) -> Fraction | None:
    value = message.get(tags.RISK_PERCENTAGE)
    if value and (len(value) > _MAX_DIGITS or not value.replace(b".", b"", 1).isdigit()):
        raise ValueError(f"tag {tags.RISK_PERCENTAGE} must be a percentage of at least 100")
    return Fraction(value.decode()) if value else None


def _whole(message: Message, tag: int, expected: str) -> int | None:
    value = message.get(tag)
    if value and (len(value) > _MAX_DIGITS or not value.isdigit()):
        raise ValueError(f"tag {tag} must be {expected}")
    return int(value) if value else None


def _choice(message: Message, tag: int, meanings: dict[bytes, bool], expected: str) -> bool | None:
    value = message.get(tag)
    if value and value not in meanings:
        raise ValueError(f"tag {tag} must be {expected}")
    return meanings.get(value)
