"""A class's series from a CSV file, as a spreadsheet saves it.

The header names either expiration, strike and type columns, or one column of OSI symbols.
"""

import csv
import io
import re
from datetime import date
from decimal import Decimal
from functools import cache
from pathlib import Path

from strikeline_config.contracts import checked_expiration, checked_strike
from strikeline_config.settings import SettingsError
from strikeline_config.text_files import read_dates, read_text
from strikeline_engine.reference.series import Contract

_HEADINGS = {
    "expiration": "expiration expirationdate expiry expirydate exp expdate maturity maturitydate",
    "strike": "strike strikeprice",
    "type": "type right callput putcall putorcall callorput cp pc optiontype kind",
    "symbol": "symbol osi osisymbol series",
    "root": "root class underlying",
}
_COLUMN = {heading: name for name, headings in _HEADINGS.items() for heading in headings.split()}
_TERMS = {"expiration", "strike", "type"}
_CALL = {"c": True, "call": True, "calls": True, "p": False, "put": False, "puts": False}
_OSI = re.compile(r"([A-Z0-9]{1,6})\s*([0-9]{6})([CP])([0-9]{8})")
_HEADER_WITHIN = 50

Row = tuple[int, dict[str, str]]


def read_series(path: Path, root: str) -> list[Contract]:
    """Rows that name another root are passed over, so that classes can share a file."""
    # Every value that matters is ASCII, so the code page of any other text makes no difference.
    rows, delimiter = _rows(path, read_text(path, fallback="latin-1"))
    rows = [row for row in rows if (row[1].get("root") or root).upper() == root]
    dates = cache(read_dates)
    order = _date_order(path, [(at, dates(row.get("expiration", ""))) for at, row in rows])
    contracts: list[Contract] = []
    for number, row in rows:
        try:
            if row.keys() >= _TERMS:
                expiration = _expiration(row["expiration"], dates(row["expiration"]), order)
                contracts.append(
                    (expiration, _strike(row["strike"], delimiter), _call(row["type"]))
                )
            else:
                contracts.extend(_from_symbol(row["symbol"], root))
        except ValueError as error:
            raise SettingsError(f"{path}: row {number}: {error}") from None
    if not contracts:
        raise SettingsError(f"{path}: has no series of {root}")
    return contracts


def _rows(path: Path, text: str) -> tuple[list[Row], str]:
    for wanted in (_TERMS, {"symbol"}):
        for delimiter in ",;\t|":
            reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
            try:
                for cells in reader:
                    columns = [_COLUMN.get(re.sub("[^a-z]", "", cell.lower())) for cell in cells]
                    if set(columns) >= wanted:
                        numbered = [(reader.line_num, row) for row in reader]
                        return _body(path, columns, numbered), delimiter
                    if reader.line_num >= _HEADER_WITHIN:
                        break
            except csv.Error as error:
                raise SettingsError(f"{path}: row {reader.line_num}: {error}") from None
    raise SettingsError(
        f"{path}: expected a header row with expiration, strike and type, or symbol"
    )


def _body(path: Path, columns: list[str | None], lines: list[tuple[int, list[str]]]) -> list[Row]:
    for name in _TERMS:
        if columns.count(name) > 1:
            raise SettingsError(f"{path}: the header has more than one {name} column")
    rows: list[Row] = []
    for number, raw in lines:
        # A spreadsheet guards text with a leading apostrophe or as ="text".
        cells = [cell.strip().lstrip("'=").strip('"\u200b\ufeff') for cell in raw]
        headings = [_COLUMN.get(re.sub("[^a-z]", "", cell.lower())) for cell in cells]
        if not any(cells) or cells[0].startswith("# ") or headings == columns:
            continue
        if any(cells[len(columns) :]):
            message = "has more values than the header; put quotes round a value with a comma"
            raise SettingsError(f"{path}: row {number}: {message}")
        padded = zip(columns, cells + [""] * len(columns), strict=False)
        rows.append((number, {name: cell for name, cell in padded if name}))
    return rows


def _date_order(path: Path, readings: list[tuple[int, dict[str, date]]]) -> str:
    """Day or month first, if a row that can be read only one way shows it."""
    shown: dict[str, int] = {}
    for number, dates in readings:
        if len(dates) == 1 and "" not in dates:
            shown.setdefault(next(iter(dates)), number)
    if len(shown) > 1:
        rows = " and ".join(f"row {number} has the {order}" for order, number in shown.items())
        raise SettingsError(f"{path}: {rows}; write dates as YYYY-MM-DD")
    return next(iter(shown), "")


def _expiration(text: str, dates: dict[str, date], order: str) -> date:
    if not dates:
        raise ValueError(f"expected an expiration such as 2030-01-18, got {text!r}")
    if order not in dates and len(set(dates.values())) > 1:
        either = " or ".join(map(str, dates.values()))
        raise ValueError(f"{text} could be {either}; write it as YYYY-MM-DD")
    return checked_expiration(dates.get(order) or next(iter(dates.values())))


def _strike(text: str, delimiter: str) -> int:
    number = re.sub(r"[\s$']|USD", "", text)
    if re.fullmatch(r"[0-9]([.,][0-9]+)?[eE][+-]?[0-9]{1,2}", number):
        return checked_strike(Decimal(number.replace(",", ".")))
    # A file with commas between its values has points in its numbers.
    if re.fullmatch(r"[1-9][0-9]?[.,][0-9]{3}", number) and not (
        delimiter == "," and "." in number
    ):
        small, large = number.replace(",", "."), re.sub("[.,]", "", number)
        raise ValueError(
            f"the strike {text} could be {small} or {large}; write {small}0 or {large}"
        )
    match = re.fullmatch(r"([0-9]+|[0-9]{1,2}[.,][0-9]{3}(?=[.,])|)(?:[.,]([0-9]+))?", number)
    if not number or match is None:
        raise ValueError(f"expected a strike such as 47.5, got {text!r}")
    return checked_strike(Decimal(f"0{re.sub('[.,]', '', match[1])}.{match[2] or 0}"))


def _call(text: str) -> bool:
    if text.lower() not in _CALL:
        raise ValueError(f"expected a type of call, put, C or P, got {text!r}")
    return _CALL[text.lower()]


def _from_symbol(text: str, root: str) -> list[Contract]:
    match = _OSI.fullmatch(text.upper())
    dates = read_dates("20" + match[2]) if match else {}
    if match is None or not dates:
        raise ValueError(f"expected an OSI symbol such as {root}300118C00050000, got {text!r}")
    if match[1] != root:
        return []
    return [(dates[""], checked_strike(Decimal(match[4]) / 1000), match[3] == "C")]
