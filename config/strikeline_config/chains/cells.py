"""The values in a chain's cells. Each reader raises ValueError with what it expected."""

import re
from datetime import UTC, date, datetime
from decimal import Decimal
from functools import lru_cache

from strikeline_config.contracts import checked_expiration
from strikeline_config.text_files import read_dates
from strikeline_engine.reference.spellings import Contract, read_root, read_symbol

_CALLS = {
    **dict.fromkeys(("c", "call", "calls"), (True,)),
    **dict.fromkeys(("p", "put", "puts"), (False,)),
    # The OCC lists both on one row.
    "c p": (True, False),
}
_OSI_LIKE = re.compile(r"[0-9]{5} ?[CP] ?[0-9.]|\([A-Z]+[0-9]{4,5}[A-Z][0-9.]", re.IGNORECASE)
# Cboe's older quote table has 19 Jan 50.00 (XYZ1918A50-E): the year, the day, a letter for the
# month and the type, the strike, and perhaps an exchange.
_OLD_CBOE = re.compile(r"[^(]*\(([A-Z]+[0-9]?)([0-9]{2})([0-9]{2})([A-X])([0-9.]+)(?:-\w+)?\)")
# Where the description of a contract goes on from the name of its company.
_AFTER_COMPANY = re.compile(
    r"(?<=\s)[-$(]?[0-9]|^\W*[0-9](?![A-Z]\b)"
    r"|\b(?:(?:jan|febr?)(?:uary)?|mar(?:ch)?|apr(?:il)?|may|june?|july?|aug(?:ust)?|oct(?:ober)?"
    r"|(?:sept?|nov|dec)(?:ember)?|calls?|puts?|[cp]|[aio]tm|weekly|monthly|leaps?|options?"
    r"|long|short|buy|sell|near|far)(?![a-z])",
    re.IGNORECASE,
)
_UNPADDED = re.compile(r"(\S+ [0-9]{6}[CP])([0-9]{1,8})")
# Seconds since 1970, or thousandths, millionths or billionths of them.
_EPOCH = re.compile(r"([0-9]{10})(?:[0-9]{3}){0,3}(?:\.0+)?")


def tidied(cell: str) -> str:
    """A spreadsheet guards text with a leading apostrophe or as ="text"."""
    return cell.strip().lstrip("'=").strip('"\u200b\ufeff').strip()


def is_broken_symbol(text: str) -> bool:
    """For what is no symbol: whether it has the start of one, as a stock's ticker does not."""
    return is_osi_like(text) or re.match(r"\W*[A-Z.]{1,6} *[0-9][0-9/]{4}", text) is not None


def is_osi_like(text: str) -> bool:
    """True of a contract's code, even a broken one, and not of its description in words."""
    return _OSI_LIKE.search(text) is not None


@lru_cache(maxsize=4096)
def ticker_in(text: str) -> str:
    """Empty unless it has a letter, since a column headed Underlying may hold the price."""
    root = read_root(text)
    return "" if root.isdigit() else root


def company_in(text: str) -> str:
    """The name that a description starts with: APPLE INC, for `Apple Inc. Jan 18 2030 50 Call`."""
    name = _AFTER_COMPANY.split(text, maxsplit=1)[0]
    # Words with no capital letter are somebody's remark.
    return "" if name == name.lower() else " ".join(re.findall(r"\w+", name.upper()))


def symbol_in(text: str, in_thousandths: bool = False) -> tuple[str, Contract] | None:
    """`in_thousandths` is for OptionMetrics, which leaves the zeros off the front of a strike."""
    if in_thousandths and (match := _UNPADDED.fullmatch(text)):
        text = match[1] + match[2].zfill(8)
    elif match := _OLD_CBOE.fullmatch(text):
        is_put, month = divmod(ord(match[4]) - ord("A"), 12)
        text = f"{match[1]} {match[2]}{month + 1:02}{match[3]}{'P' if is_put else 'C'}{match[5]}"
    # Nasdaq has the symbol only at the end of a link.
    return read_symbol(text.rpartition("/")[2] if text.startswith(("/", "http")) else text)


@lru_cache(maxsize=4096)
def dates_in(text: str) -> dict[str, date]:
    if match := _EPOCH.fullmatch(text):
        return {"": datetime.fromtimestamp(int(match[1]), UTC).date()}
    # Barchart marks a date as monthly or weekly, and Schwab adds the days that are left.
    return read_dates(re.sub(r" *\([mwq]\)$|(?<=-\d\d):\d+$", "", text))


def expiration_in(text: str, order: str) -> date:
    """`order` is what the file's dates put first, if it has shown that."""
    dates = dates_in(text)
    if not dates:
        raise ValueError(f"expected an expiration such as 2030-01-18, got {text!r:.60}")
    if order not in dates and len(set(dates.values())) > 1:
        either = " or ".join(map(str, dates.values()))
        raise ValueError(f"{text} could be {either}; write it as YYYY-MM-DD")
    return checked_expiration(dates.get(order) or next(iter(dates.values())))


@lru_cache(maxsize=4096)
def strike_in(text: str, delimiter: str) -> Decimal:
    number = re.sub(r"[\s$'\u2019]|USD", "", text)
    if re.fullmatch(r"[0-9]([.,][0-9]+)?[eE][+-]?[0-9]{1,2}", number):
        return Decimal(number.replace(",", "."))
    # A file with commas or bars between its values has points in its numbers.
    if re.fullmatch(r"[1-9][0-9]?[.,][0-9]{3}", number) and not (
        delimiter in (",", "|") and "." in number
    ):
        small, large = number.replace(",", "."), re.sub("[.,]", "", number)
        raise ValueError(
            f"the strike {text} could be {small} or {large}; write {small}0 or {large}"
        )
    match = re.fullmatch(r"([0-9]+|[0-9]{1,2}[.,][0-9]{3}(?=[.,])|)(?:[.,]([0-9]+))?", number)
    if not number or match is None:
        raise ValueError(f"expected a strike such as 47.5, got {text!r:.60}")
    return Decimal(f"0{re.sub('[.,]', '', match[1])}.{match[2] or 0}")


def is_type(text: str) -> bool:
    return " ".join(text.lower().split()) in _CALLS


def calls_in(text: str) -> tuple[bool, ...]:
    """For each series that the cell stands for, whether it is a call."""
    if not is_type(text):
        raise ValueError(f"expected a type of call, put, C or P, got {text!r:.60}")
    return _CALLS[" ".join(text.lower().split())]
