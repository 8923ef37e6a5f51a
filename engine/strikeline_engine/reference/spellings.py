"""How brokers and data vendors write a root or a series. It knows nothing of what is listed."""

import re
from datetime import date
from typing import Final

from strikeline_engine.prices import DOLLAR

# Expiration, strike, and whether it is a call.
Contract = tuple[date, int, bool]

MAX_SPELLING: Final = 64
_MONTHS: Final = "JAN FEB MAR APR MAY JUN JUL AUG SEP OCT NOV DEC"

# What vendors put round a name to say what kind of thing it is.
_BEFORE: Final = r"(?:O:|I:|OPRA:|[-.+^$])?"
_AFTER: Final = r"(?: EQUITY| INDEX)?"
# A share class comes after a mark, which the root leaves out: BRK.B is BRKB.
_ROOT: Final = r"(?P<root>[A-Z0-9]{1,6}(?:[-./_ ][A-Z])?)(?: US)?"
_MARKS: Final = re.compile(r"[-./_ ]")
_TICKER: Final = re.compile(rf"(?:US\.)?{_BEFORE}{_ROOT}(?:\.US)?{_AFTER}")

_YYMMDD: Final = r"(?P<year>\d\d)(?P<month>\d\d)(?P<day>\d\d)"
_MONTH_NAME: Final = rf"(?P<month>{_MONTHS.replace(' ', '|')})"
_YEAR: Final = r"(?P<year>(?:20)?\d\d)"
_RIGHT: Final = r"(?P<right>CALL|PUT|C|P)"
# Never with zeros in front, so that an OSI strike that has lost a digit is not read as dollars.
_DOLLARS: Final = r"\$?(?P<dollars>(?:[1-9]\d{0,4}|0)(?:\.\d{1,3}0?)?|\.\d{1,3})"
_GAP: Final = r"[-_ |:]"
_DATES: Final = (
    _YYMMDD,
    r"(?P<year>20\d\d)(?P<month>\d\d)(?P<day>\d\d)",
    r"(?P<year>20\d\d)[-:](?P<month>\d\d?)[-:](?P<day>\d\d?)",
    rf"(?P<month>\d\d?)/(?P<day>\d\d?)/{_YEAR}",
    rf"(?P<day>\d\d?) ?{_MONTH_NAME} ?{_YEAR}",
    rf"{_MONTH_NAME} ?(?P<day>\d\d?)(?:,? | ?'){_YEAR}",
)
_SERIES: Final = [
    re.compile(_BEFORE + pattern + _AFTER)
    for pattern in [
        # moomoo and Longbridge give the strike in thousandths, with no zeros in front.
        rf"US\.{_ROOT}{_YYMMDD}{_RIGHT}(?P<thousandths>\d{{3,8}})",
        rf"{_ROOT}{_YYMMDD}{_RIGHT}(?P<thousandths>\d{{3,8}})\.US",
        rf"{_ROOT}[-_ ]*{_YYMMDD} ?{_RIGHT} ?(?P<thousandths>\d{{8}})",
        # TD Ameritrade's underscore says that the month comes first.
        rf"{_ROOT}_(?P<month>0\d|1[0-2])(?P<day>\d\d)(?P<year>\d\d){_RIGHT}{_DOLLARS}",
        rf"{_ROOT}{_YYMMDD}{_RIGHT}{_DOLLARS}",
        *[rf"{_ROOT}{_GAP}{day}{_GAP}?{_RIGHT}{_GAP}?{_DOLLARS}" for day in _DATES],
        *[rf"{_ROOT}{_GAP}{day}{_GAP}{_DOLLARS}{_GAP}?{_RIGHT}" for day in _DATES],
    ]
]
_DIGITS: Final = re.compile(r"\d\d")
_ROUGHLY: Final = re.compile(r"([A-Z]+)\W*(?:(\d\d)(\d\d)(\d\d?)\d*\W*([CP]?)(\d{0,8}))?")


def read_root(name: str) -> str:
    """The root that a ticker such as `brk.b` or `^SPX` stands for; empty if it is no ticker."""
    text = _tidied(name)
    # Schwab writes an index as $SPX.X, where the X is no share class.
    match = _TICKER.fullmatch(text.removesuffix(".X") if text.startswith("$") else text)
    return _MARKS.sub("", match["root"]) if match else ""


def read_symbol(name: str) -> tuple[str, Contract] | None:
    """The root and the terms, if `name` is a known spelling of a series."""
    text = _tidied(name)
    if not _DIGITS.search(text):
        return None
    for pattern in _SERIES:
        match = pattern.fullmatch(text)
        if match is not None:
            contract = _contract(match.groupdict())
            return None if contract is None else (_MARKS.sub("", match["root"]), contract)
    return None


def guess_symbol(name: str) -> tuple[str, Contract | None]:
    """What a mistyped name may have meant. It is good for a suggestion, and never for an order."""
    match = _ROUGHLY.search(name[:MAX_SPELLING].upper().removeprefix("O:"))
    if match is None or not match[2]:
        return read_root(name) or (match[1] if match else ""), None
    month, day = min(max(int(match[3]), 1), 12), min(max(int(match[4]), 1), 28)
    digits = match[6]
    strike = int(digits.ljust(8, "0")) * 10 if digits[:1] == "0" else int(digits or "0") * DOLLAR
    return match[1], (date(2000 + int(match[2]), month, day), strike, match[5] != "P")


def same_contract(spelled: Contract, contract: Contract) -> bool:
    """Allows for OptionMetrics, whose `XYZ 300118C50000` has its strike in thousandths."""
    return spelled == contract or spelled == (contract[0], contract[1] * 1000, contract[2])


def _tidied(name: str) -> str:
    if len(name) > MAX_SPELLING:
        return ""
    text = " ".join(name.split())
    return text.upper() if text.isascii() else ""


def _contract(parts: dict[str, str]) -> Contract | None:
    if "dollars" in parts:
        whole, _, fraction = parts["dollars"].partition(".")
        strike = int(whole + fraction.ljust(4, "0"))
    else:
        strike = int(parts["thousandths"]) * 10
    month = parts["month"]
    number = int(month) if month.isdigit() else _MONTHS.index(month) // 4 + 1
    try:
        expiration = date(2000 + int(parts["year"]) % 100, number, int(parts["day"]))
    except ValueError:
        return None
    return expiration, strike, parts["right"].startswith("C")
