"""A chain file as a header and rows, without the titles, sections and notes around them."""

import csv
import io
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path

from strikeline_config.chains.cells import (
    dates_in,
    is_broken_symbol,
    is_osi_like,
    symbol_in,
    tidied,
)
from strikeline_config.settings import SettingsError
from strikeline_config.text_files import read_text

# By what the column holds. A heading is matched without its case, spaces or punctuation.
_HEADINGS = {
    "expiration": "expiration expirationdate expiry expirydate exp expdate maturity maturitydate "
    "exdate expirdate expiredate expires expirationday optionexpiration optionexpirationdate "
    "lasttradedateorcontractmonth lasttradingdayorcontractmonth",
    "strike": "strike strikeprice strikes strikepx exerciseprice strikeusd explicitstrikeprice",
    "type": "type right callput putcall putorcall callorput cp pc optiontype kind cpflag "
    "contracttype instrumentclass opttype optionright putcallindicator optionstype",
    "side": "side",  # call or put in some files, and buy or sell in others
    "symbol": "symbol osi osisymbol series occsymbol optionsymbol contractsymbol",
    "root": "root class optionroot rootsymbol tradingclass productsymbol osiroot optionclass",
    "ticker": "underlying ticker underlyingsymbol underlyingticker actsymbol basesymbol stock "
    "stocksymbol undsymbol tickersymbol sym",
    "issuer": "secid permno permco gvkey cusip issuer company companyname underlyingid "
    "underlyingconid securityid isin",
    "multiplier": "multiplier contractsize sharespercontract contractmultiplier",
}
_HOLDS = {heading: name for name, headings in _HEADINGS.items() for heading in headings.split()}
_CALL_SIDE = re.compile(r"calls?|c(bid|ask|last|vol|oi|open)")
_PUT_SIDE = re.compile(r"puts?|p(bid|ask|last|vol|oi|open)")
_OCC_PARTS = ("year", "month", "day", "integer", "dec")
_DELIMITERS = ",;\t|"
_HEADER_WITHIN = 50
# thinkorswim has the ticker in its title, and the days left and the multiplier above each date.
_TITLE = re.compile(r"option quote for (\S+)")
_SECTION = re.compile(r"\d\d? [A-Za-z]{3} \d\d +\(-?\d+\) +(\S+)")
# Barchart has the expiration only in the name of the file.
_DATE_IN_NAME = re.compile(r"exp-(20\d\d-\d\d-\d\d)")

Line = tuple[int, list[str]]


@dataclass(slots=True)
class Row:
    """`day` and `multiplier` come from the heading of the section that it is in."""

    number: int
    cells: list[str]
    day: str = ""
    multiplier: str = ""


@dataclass
class Table:
    """`notes` counts the lines below the header that are no row. `ticker` is from the title."""

    headings: list[str]
    delimiter: str
    rows: list[Row] = field(default_factory=list)
    notes: int = 0
    ticker: str = ""

    def columns(self, holding: str) -> list[int]:
        return [at for at, heading in enumerate(self.headings) if _HOLDS.get(heading) == holding]

    def other_columns(self) -> list[int]:
        return [at for at, heading in enumerate(self.headings) if heading not in _HOLDS]

    def values(self, column: int) -> Iterator[str]:
        return (row.cells[column] for row in self.rows)

    def has_both_sides(self) -> bool:
        """Whether a row is a call and a put: columns say which, or repeat around the strike."""
        strikes, headings = self.columns("strike"), self.headings
        if not strikes:
            return False
        others = [headings[at] for at in self.other_columns()]
        if any(map(_CALL_SIDE.match, others)) and any(map(_PUT_SIDE.match, others)):
            return True
        return any(
            heading.startswith(("bid", "ask", "last")) and heading in headings[strikes[0] :]
            for heading in headings[: strikes[0]]
        )


def read_table(path: Path) -> Table:
    # Every value that matters is ASCII, so the code page of any other text makes no difference.
    text = read_text(path, fallback="latin-1")
    named = _DATE_IN_NAME.search(path.name)
    day = named[1] if named else ""
    tops = {each: list(islice(_lines(path, text, each), _HEADER_WITHIN)) for each in _DELIMITERS}
    for find in (_header_of_terms, _header_above_symbols, _header_of_symbols):
        for delimiter, top in tops.items():
            found = find(top, bool(day))
            if found is not None:
                table = Table(_headings(found[1]), delimiter)
                _fill(table, path, _lines(path, text, delimiter), found[0], day)
                return table
    if re.match(r'\s*(\[\s*)?\{\s*"', text):
        raise SettingsError(f"{path}: is JSON; save it as CSV, with a row for each series")
    raise SettingsError(
        f"{path}: expected a header row with expiration, strike and type, or a column of symbols"
    )


def _lines(path: Path, text: str, delimiter: str) -> Iterator[Line]:
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    try:
        for raw in reader:
            cells = [tidied(cell) for cell in raw]
            if any(cells) and not cells[0].startswith(("# ", "```")):
                yield reader.line_num, cells
    except csv.Error as error:
        raise SettingsError(f"{path}: row {reader.line_num}: {error}") from None


def _headings(cells: list[str]) -> list[str]:
    """Polygon nests its fields under `details`, and pandas numbers a heading that repeats."""
    return [re.sub("^details|[^a-z]", "", cell.lower()) for cell in cells]


def _header_of_terms(top: list[Line], has_day: bool) -> Line | None:
    for number, cells in top:
        table = Table(_headings(cells), "")
        if set(table.headings) >= set(_OCC_PARTS):
            return number, cells
        has_type = table.columns("type") or table.columns("side") or table.has_both_sides()
        if table.columns("strike") and has_type and (has_day or table.columns("expiration")):
            return number, cells
    return None


def _header_above_symbols(top: list[Line], has_day: bool) -> Line | None:
    """A column of symbols may have any heading, and a bare list of them has none."""
    for at, (_, cells) in enumerate(top):
        if any(map(symbol_in, cells)):
            for number, above in reversed(top[:at]):
                if len(above) > 1 or len(cells) == 1:
                    has_heading = any(
                        each in _HOLDS or each == "calls" for each in _headings(above)
                    )
                    if has_heading and not any(map(is_osi_like, above)):
                        return number, above
            return 0, [""] * max(len(cells) for _, cells in top)
    return None


def _header_of_symbols(top: list[Line], has_day: bool) -> Line | None:
    return next((line for line in top if Table(_headings(line[1]), "").columns("symbol")), None)


def _fill(table: Table, path: Path, lines: Iterator[Line], header_at: int, day: str) -> None:
    header, multiplier = table.headings, ""
    is_occ, both_sides = set(header) >= set(_OCC_PARTS), table.has_both_sides()
    if is_occ:
        table.headings = ["expiration", "strike", *filter(None, header)]
    width = len(table.headings)
    for number, cells in lines:
        filled = [cell for cell in cells if cell]
        if section := _SECTION.match(filled[0]):
            multiplier = section[1]
        elif number <= header_at:
            title = _TITLE.search(filled[0])
            table.ticker = title[1] if title else table.ticker
        elif header_at and _is_header(cells, header):
            continue
        elif len(filled) == 1 and both_sides and dates_in(filled[0]):
            day = filled[0]
        elif _is_total(filled) or (len(filled) == 1 and _is_note(filled[0])):
            table.notes += 1
        else:
            values = _with_occ_terms(filled, table.headings[2:]) if is_occ else cells
            if any(values[width:]):
                message = "has more values than the header; put quotes round a value with a comma"
                raise SettingsError(f"{path}: row {number}: {message}")
            padded = values + [""] * (width - len(values))
            table.rows.append(Row(number, padded, day, multiplier))


def _is_header(cells: list[str], header: list[str]) -> bool:
    at = next((at for at, heading in enumerate(header) if heading in _HOLDS), 0)
    if _headings(cells[at : at + 1]) != header[at : at + 1]:
        return False
    return list(filter(None, _headings(cells))) == list(filter(None, header))


def _is_total(filled: list[str]) -> bool:
    return re.fullmatch(r"(grand |sub)?totals?:?", filled[0], re.IGNORECASE) is not None


def _is_note(text: str) -> bool:
    """Words alone on a line, such as a footer. A date or a symbol alone is a row cut short."""
    has_words = re.search("[A-Za-z]{3}", text) is not None
    return has_words and not (is_broken_symbol(text) or dates_in(text) or symbol_in(text))


def _with_occ_terms(cells: list[str], headings: list[str]) -> list[str]:
    """The OCC pads with empty cells, and splits the date and the strike into their parts."""
    parts = dict(zip(headings, cells, strict=False))
    year, month, day, dollars, thousandths = [parts.get(name, "") for name in _OCC_PARTS]
    return [f"{year}-{month}-{day}", f"{dollars}.{thousandths.zfill(3)}0", *cells]
