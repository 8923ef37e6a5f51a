"""A class's series from a chain file, which may hold the rows of other classes too.

A row's contract symbol says whose it is. Failing that its root does, and failing that its ticker.
Only a file that has none of them is taken whole.
"""

import re
from dataclasses import dataclass, field
from decimal import Decimal
from itertools import islice
from pathlib import Path

from strikeline_config.chains.cells import (
    company_in,
    is_broken_symbol,
    is_osi_like,
    symbol_in,
    ticker_in,
)
from strikeline_config.chains.table import Row, read_table
from strikeline_config.chains.terms import Terms
from strikeline_config.settings import SettingsError
from strikeline_engine.reference.series import Contract

# How many of a column's values are looked at to learn whether it holds symbols.
_SAMPLE = 200
# Headings of columns whose words may look like tickers, or by which one series may have many rows.
_NO_TICKERS = re.compile("exch|venue|market|currency|style|settle|money|status|source|note")
_SNAPSHOTS = re.compile("date|time|day|^ts|asof|exch|venue|market|note|account|^$")
# Headings of columns that may hold a company's name, alone or in the description of a contract.
_COMPANIES = re.compile(
    "(?:company|issuer?|security|stock|underlying|instrument|contract|option|product|short|long)?"
    "(?:name|desc|description)|security|instrument"
)
_KEYS = ("expiration", "strike", "type", "side")
# Ids that may be a contract's as well as a stock's.
_CONTRACT_IDS = ("cusip", "isin", "securityid")
_NO_NAMES = {"", "C", "P", "CALL", "PUT"}


@dataclass(frozen=True)
class Selection:
    """What one class took from a file. `passed_over` counts the other rows."""

    path: Path
    root: str
    contracts: list[Contract] = field(repr=False)
    passed_over: int = 0


@dataclass(slots=True)
class _Entry:
    """A row, with the symbols in it, and the root or else the ticker that it gives."""

    row: Row
    symbols: list[tuple[str, Contract]]
    root: str
    ticker: str


class Chain:
    """A file, read once for all the classes that share it."""

    def __init__(self, path: Path) -> None:
        self._path = path
        table = self._table = read_table(path)
        try:
            self._terms = Terms(table)
        except ValueError as error:
            raise SettingsError(f"{path}: {error}") from None
        self._symbols = [at for at in range(len(table.headings)) if self._holds_symbols(at)]
        self._roots = table.columns("root")
        self._tickers = table.columns("ticker") + table.columns("symbol")
        entries = [self._entry(row) for row in table.rows]
        self._entries = [entry for entry in entries if self._is_an_option(entry)]

    def select(
        self, root: str, underlying: str, rivals: list[str], price: Decimal | None
    ) -> Selection:
        """`rivals` are the other classes that read this file and are on the same underlying."""
        own = self._own(root, underlying, rivals)
        by_terms = [entry.row for entry in own if not entry.symbols]
        order = self._date_order(by_terms)
        in_thousandths = self._terms.in_thousandths(by_terms, price)
        contracts: list[Contract] = []
        for entry in own:
            try:
                contracts += self._contracts(entry, root, order, in_thousandths)
            except ValueError as error:
                raise SettingsError(f"{self._path}: row {entry.row.number}: {error}") from None
        if not contracts:
            others = sorted({entry.root or entry.ticker for entry in self._entries} - {"", root})
            has = f"; it has {', '.join(others[:8])}" if others else ""
            raise SettingsError(f"{self._path}: has no series of {root}{has}")
        passed_over = len(self._table.rows) + self._table.notes - len(own)
        return Selection(self._path, root, contracts, passed_over)

    def _holds_symbols(self, column: int) -> bool:
        values = islice(filter(None, self._table.values(column)), _SAMPLE)
        is_headed = column in self._table.columns("symbol")
        return is_headed or any(symbol_in(each, self._terms.is_option_metrics) for each in values)

    def _entry(self, row: Row) -> _Entry:
        cells = row.cells
        spelled = [
            (cells[at], symbol)
            for at in self._symbols
            if (symbol := symbol_in(cells[at], self._terms.is_option_metrics))
        ]
        coded = [each for each in spelled if is_osi_like(each[0])]
        roots = [symbol[0] for _, symbol in coded] or [
            ticker_in(cells[at]) or cells[at].upper() for at in self._roots if cells[at]
        ]
        if coded and len(set(roots)) > 1:
            both = " and ".join(sorted(set(roots)))
            raise SettingsError(
                f"{self._path}: row {row.number}: its symbols have the roots {both}"
            )
        # A description in words often has the underlying where the root belongs.
        tickers = [symbol[0] for _, symbol in spelled]
        tickers += [ticker_in(cells[at]) for at in self._tickers]
        first = next(filter(None, tickers), ticker_in(self._table.ticker))
        # Of SPX and SPXW in one row, the longer says more.
        ticker = max([first, *[each for each in tickers if each.startswith(first)]], key=len)
        symbols = [(text, symbol[1]) for text, symbol in coded or spelled]
        return _Entry(row, symbols, roots[0] if roots else "", ticker)

    def _is_an_option(self, entry: _Entry) -> bool:
        cells = entry.row.cells
        if entry.symbols or (self._terms.are_whole and self._terms.are_given(entry.row)):
            return True
        # A broken symbol is an error, and never a row to pass over.
        return any(is_broken_symbol(cells[at]) for at in self._symbols)

    def _own(self, root: str, underlying: str, rivals: list[str]) -> list[_Entry]:
        entries = self._entries
        if not any(entry.root or entry.ticker for entry in entries):
            column = self._column_with({root, underlying})
            if column is None:
                self._check_one_owner()
                return [entry for entry in entries if _is_standard(entry.row.multiplier)]
            entries = [
                _Entry(each.row, [], "", ticker_in(each.row.cells[column])) for each in entries
            ]
        tickers = {entry.ticker for entry in entries if not entry.root}
        ticker = underlying if root not in tickers else root
        if rivals and ticker == underlying and ticker in tickers:
            classes = " or ".join(sorted([root, *rivals]))
            raise self._unclear(f"those of {ticker} could be in the class {classes}")
        owners = {entry.root or entry.ticker for entry in entries}
        if self._terms.are_whole and "" in owners and owners - {"", root, ticker}:
            number = next(each.row.number for each in entries if not (each.root or each.ticker))
            raise self._unclear(f"row {number} names no root, and the file has several")
        return [
            entry
            for entry in entries
            if (entry.root == root if entry.root else self._has_ticker(entry, ticker))
        ]

    def _has_ticker(self, entry: _Entry, ticker: str) -> bool:
        """A mini or an adjusted contract has its stock's ticker, and is in a class of its own."""
        sizes = [entry.row.cells[at] for at in self._table.columns("multiplier")]
        is_standard = all(map(_is_standard, [entry.row.multiplier, *sizes]))
        return entry.ticker in ("", ticker) and is_standard

    def _column_with(self, tickers: set[str]) -> int | None:
        """A column of tickers under a heading that we do not know."""
        table = self._table
        for at in table.other_columns() + table.columns("issuer"):
            if not _NO_TICKERS.search(table.headings[at]):
                found = {ticker_in(each.row.cells[at]) for each in self._entries}
                # Single letters alone are codes, such as those of exchanges.
                if found & tickers and max(map(len, found)) > 1:
                    return at
        return None

    def _check_one_owner(self) -> None:
        """A file that names nobody may still show that it is about several stocks."""
        table = self._table
        for at in table.columns("issuer") + self._tickers:
            heading, values = table.headings[at], {each.row.cells[at] for each in self._entries}
            if at in self._tickers:
                # These are in no form that we know, but one stock's would all start alike.
                values = {re.split("[^A-Z]", each.upper())[0] for each in values} - _NO_NAMES
            elif heading in _CONTRACT_IDS and len(values) == len(self._entries):
                continue
            if len(values) > 1:
                raise self._unclear(f"the column {heading} has {len(values)} values")
        named = [at for at in table.other_columns() if _COMPANIES.fullmatch(table.headings[at])]
        for at in named + self._tickers:
            companies = sorted({company_in(each.row.cells[at]) for each in self._entries} - {""})
            # One company's name may be written with more or fewer words.
            others = [each for each in companies if not f"{each} ".startswith(f"{companies[0]} ")]
            if others and (at in named or " " in companies[0] + others[0]):
                both = f"{companies[0]} and {others[0]}"
                raise self._unclear(f"the column {table.headings[at]} names {both:.120}")
        self._check_no_twins()

    def _check_no_twins(self) -> None:
        table = self._table
        keys = [at for name in _KEYS for at in table.columns(name)]
        keys += [at for at in table.other_columns() if _SNAPSHOTS.search(table.headings[at])]
        first: dict[tuple[str, ...], Row] = {}
        for row in [entry.row for entry in self._entries] if self._terms.are_whole else []:
            key = (row.day, row.multiplier, *[row.cells[at] for at in keys])
            earlier = first.setdefault(key, row)
            if earlier.cells != row.cells:
                rows = f"rows {earlier.number} and {row.number}"
                raise self._unclear(f"{rows} have the same terms and other values")

    def _unclear(self, why: str) -> SettingsError:
        fix = "give each row its root in a column headed root"
        return SettingsError(f"{self._path}: cannot tell whose rows are whose: {why}; {fix}")

    def _date_order(self, rows: list[Row]) -> str:
        """Day or month first, if a row that can be read only one way shows it."""
        shown = self._terms.date_order(rows)
        if len(shown) > 1:
            both = " and ".join(f"row {number} has the {order}" for order, number in shown.items())
            raise SettingsError(f"{self._path}: {both}; write dates as YYYY-MM-DD")
        if rows and not shown:
            shown = self._terms.date_order(entry.row for entry in self._entries)
        return next(iter(shown)) if len(shown) == 1 else ""

    def _contracts(
        self, entry: _Entry, root: str, order: str, in_thousandths: bool
    ) -> list[Contract]:
        terms, row = self._terms, entry.row
        if not entry.symbols and terms.are_whole:
            return terms.contracts(row, order, in_thousandths)
        if not entry.symbols:
            text = next(row.cells[at] for at in self._symbols if is_broken_symbol(row.cells[at]))
            example = f"{root}300118C00050000"
            raise ValueError(f"expected an OSI symbol such as {example}, got {text!r:.60}")
        found = [terms.confirmed(row, text, contract) for text, contract in entry.symbols]
        if terms.both_sides and len(self._symbols) == 1:
            return [(found[0][0], found[0][1], call) for call in (True, False)]
        return found


def _is_standard(multiplier: str) -> bool:
    """True too of a word, such as yfinance's REGULAR, and of OptionMetrics' -99 for unknown."""
    is_number = multiplier[:1].isdigit()
    return not is_number or re.fullmatch(r"(100|0)([.,]0*)?", multiplier) is not None
