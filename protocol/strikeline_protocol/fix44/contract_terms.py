"""The fields that describe a contract: reading them, and holding each against a series."""

from datetime import date
from typing import Final

from strikeline_engine.prices import DOLLAR, MAX_PRICE
from strikeline_engine.reference.series import Contract
from strikeline_protocol.core.message import Message
from strikeline_protocol.fix44 import tags
from strikeline_protocol.fix44.dictionary import DICTIONARY
from strikeline_protocol.fix44.values import CFICode, PutOrCall, SecurityType

NOT_APPLICABLE: Final = b"[N/A]"
_MULTIPLIER: Final = 100 * DOLLAR
# The last three are FIX's own ways to give no type.
_OPTION_TYPES: Final = (b"", SecurityType.OPTION, b"NONE", b"?", NOT_APPLICABLE)
# A CFI code starts with its category: O for options, or X if the sender does not say.
_OPTION_CATEGORIES: Final = (b"", b"O", b"X")
_MULTILEG_CATEGORY: Final = b"M"
_EVERY_SERIES: Final[dict[int, str]] = {
    tags.SECURITY_TYPE: "every series is OPT",
    tags.CFI_CODE: "an option's code starts with OC or OP",
    tags.CONTRACT_MULTIPLIER: "every series has 100",
}


def has_terms(message: Message) -> bool:
    """CFICode(461) is left out, because it may also stand beside the name of a class."""
    return (
        message.has(tags.PUT_OR_CALL)
        or message.has(tags.STRIKE_PRICE)
        or message.has(tags.MATURITY_DATE)
        or message.has(tags.MATURITY_MONTH_YEAR)
        or message.integer(tags.MATURITY_DAY) > 0
    )


def read_contract(message: Message) -> Contract | None:
    """None unless the terms are whole. If two fields give one term, this reads only the first."""
    expiration = _expiration(message)
    strike = message.decimal(tags.STRIKE_PRICE)
    usable = 0 < strike <= MAX_PRICE and not message.inexact and not strike % 10
    right = message.choice(tags.PUT_OR_CALL, PutOrCall.PUT + PutOrCall.CALL)
    cfi = _cfi_code(message)
    if expiration is None or not usable or not (right or cfi in (CFICode.CALL, CFICode.PUT)):
        return None
    return expiration, strike, right == PutOrCall.CALL if right else cfi == CFICode.CALL


def says_call(message: Message) -> bool | None:
    """For a message that names no one series: True for a call, False for a put, or else None."""
    if message.has(tags.PUT_OR_CALL):
        return message.integer(tags.PUT_OR_CALL) == int(PutOrCall.CALL)
    cfi = _cfi_code(message)
    return cfi == CFICode.CALL if cfi in (CFICode.CALL, CFICode.PUT) else None


def term_at_odds(message: Message, contract: Contract) -> int:
    """The tag of a term that the contract does not have, or 0."""
    expiration, strike, call = contract
    if message.has(tags.PUT_OR_CALL) and message.integer(tags.PUT_OR_CALL) != int(call):
        return tags.PUT_OR_CALL
    if _cfi_code(message) == (CFICode.PUT if call else CFICode.CALL):
        return tags.CFI_CODE
    if message.has(tags.STRIKE_PRICE) and (
        message.decimal(tags.STRIKE_PRICE) != strike or message.inexact
    ):
        return tags.STRIKE_PRICE
    day = expiration.isoformat().replace("-", "").encode()
    if message.get(tags.MATURITY_DATE) not in (b"", day):
        return tags.MATURITY_DATE
    week = day[:6] + b"w%d" % ((expiration.day + 6) // 7)
    if message.get(tags.MATURITY_MONTH_YEAR) not in (b"", day[:6], day, week):
        return tags.MATURITY_MONTH_YEAR
    if message.integer(tags.MATURITY_DAY, 0) not in (0, expiration.day):
        return tags.MATURITY_DAY
    return 0


def rival_of(message: Message, tag: int) -> int:
    """The field that `read_contract` took the term from, when `tag` is at odds with it."""
    if tag == tags.CFI_CODE:
        return tags.PUT_OR_CALL
    if message.has(tags.MATURITY_DATE):
        return tags.MATURITY_DATE
    return tags.MATURITY_MONTH_YEAR if tag == tags.MATURITY_DAY else tags.MATURITY_DAY


def why_no_option(message: Message) -> str:
    """Empty, unless a field describes something that no series here can be."""
    tag = _no_option(message)
    if not tag:
        return ""
    name, rule = DICTIONARY.name_of(tag), _EVERY_SERIES[tag]
    return f"{name} does not agree with any series: it is {message.text(tag)}, and {rule}"


def narrowing_term(message: Message) -> int:
    """The tag of a field that rules out some of a class's series, or all of them; or 0."""
    for tag in (tags.MATURITY_MONTH_YEAR, tags.MATURITY_DATE, tags.PUT_OR_CALL):
        if message.has(tag):
            return tag
    if message.integer(tags.MATURITY_DAY, 0):
        return tags.MATURITY_DAY
    if message.decimal(tags.STRIKE_PRICE):
        return tags.STRIKE_PRICE
    is_one_side = _cfi_code(message) in (CFICode.CALL, CFICode.PUT)
    return tags.CFI_CODE if is_one_side else _no_option(message)


def no_strategy(message: Message) -> int:
    """The tag of a field that no strategy here can have, or 0. Its type is checked elsewhere."""
    category = _cfi_code(message)[:1]
    if category != _MULTILEG_CATEGORY and category not in _OPTION_CATEGORIES:
        return tags.CFI_CODE
    return 0 if _is_standard_size(message) else tags.CONTRACT_MULTIPLIER


def _no_option(message: Message) -> int:
    if message.get(tags.SECURITY_TYPE).upper() not in _OPTION_TYPES:
        return tags.SECURITY_TYPE
    if _cfi_code(message)[:1] not in _OPTION_CATEGORIES:
        return tags.CFI_CODE
    return 0 if _is_standard_size(message) else tags.CONTRACT_MULTIPLIER


def _is_standard_size(message: Message) -> bool:
    return message.decimal(tags.CONTRACT_MULTIPLIER) in (0, _MULTIPLIER) and not message.inexact


def _cfi_code(message: Message) -> bytes:
    code = message.get(tags.CFI_CODE)
    return b"" if code == NOT_APPLICABLE else code[:2].upper()


def _expiration(message: Message) -> date | None:
    text = message.get(tags.MATURITY_DATE) or message.get(tags.MATURITY_MONTH_YEAR)
    try:
        has_day = len(text) == 8 and text.isdigit()
        day = int(text[6:]) if has_day else message.integer(tags.MATURITY_DAY)
        return date(int(text[:4]), int(text[4:6]), min(day, 99))
    except ValueError:
        return None
