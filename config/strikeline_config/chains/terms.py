"""The contracts that a row stands for, by its columns of terms or by its symbols."""

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from decimal import Decimal
from statistics import median

from strikeline_config.chains.cells import (
    calls_in,
    dates_in,
    expiration_in,
    is_type,
    strike_in,
)
from strikeline_config.chains.table import Row, Table
from strikeline_config.contracts import MAX_UNDERLYING, checked_strike
from strikeline_engine.prices import DOLLAR
from strikeline_engine.reference.series import Contract

# Databento gives prices in billionths. No strike in dollars, or in thousandths, is this large.
_BILLIONTHS_FROM = 10**8
_THETA_DATA = {"root", "expiration", "strike", "right"}
_THETA_DATA_ALONE = {"msofday", "bidcondition", "askcondition", "extcondition"}


class Terms:
    """Raises ValueError, here for the header and in its methods for a row."""

    def __init__(self, table: Table) -> None:
        self._table = table
        self._expiration = self._only("expiration", table.columns("expiration"))
        self._strike = self._only("strike", table.columns("strike"))
        # Tradier has a `type` of "option" beside its `option_type`.
        headed = table.columns("type")
        self._types = self._with_types(headed) or self._with_types(table.columns("side"))
        self.both_sides = not self._types and table.has_both_sides()
        if not table.has_both_sides():
            only = self._only("type", self._types or headed[:1])
            self._types = [] if only is None else [only]
        self.is_option_metrics = {"exdate", "cpflag"} <= set(table.headings)
        has_day = self._expiration is not None or any(row.day for row in table.rows)
        self.are_whole = (
            has_day and self._strike is not None and (self.both_sides or bool(self._types))
        )

    def are_given(self, row: Row) -> bool:
        """False of a stock's row, or a row of units under the header."""
        numbers = [row.cells[at] for at in (self._expiration, self._strike) if at is not None]
        has_type = any(is_type(row.cells[at]) for at in self._types)
        return has_type or any(map(str.isdigit, "".join(numbers)))

    def date_order(self, rows: Iterable[Row]) -> dict[str, int]:
        """Each order of day and month that a row shows, with the first such row."""
        shown: dict[str, int] = {}
        for row in rows:
            dates = dates_in(self._day(row))
            if len(dates) == 1 and "" not in dates:
                shown.setdefault(next(iter(dates)), row.number)
        return shown

    def in_thousandths(self, rows: list[Row], price: Decimal | None) -> bool:
        """Whether the strikes are in thousandths of a dollar, for a class's rows and its price."""
        headings = set(self._table.headings)
        if not (self.is_option_metrics or headings >= _THETA_DATA):
            return False
        strikes = set(self._strikes(self._table.rows))
        # Somebody may already have divided them.
        if not strikes or any(strike < 500 or strike % 1 for strike in strikes):
            return False
        # Anybody might choose ThetaData's four headings, so something else must tell.
        if self.is_option_metrics or headings & _THETA_DATA_ALONE or max(strikes) > MAX_UNDERLYING:
            return True
        if price and (own := set(self._strikes(rows))):
            # True if the price is nearer, as a ratio, to a thousandth of the middle strike.
            return median(own) ** 2 > 1000 * price**2
        is_its_date = all(re.fullmatch("[0-9]{8}", self._day(row)) for row in rows)
        return is_its_date and len(strikes) > 2 and not any(strike % 500 for strike in strikes)

    def contracts(self, row: Row, order: str, in_thousandths: bool) -> list[Contract]:
        expiration = expiration_in(self._day(row), order)
        strike = self._dollars(row)
        if in_thousandths:
            strike /= 1000
        cells = [row.cells[at] for at in self._types]
        # With a type on each side of the strike, one side may be empty.
        types = [cell for cell in cells if cell] or cells
        calls = [True, False] if self.both_sides else [c for each in types for c in calls_in(each)]
        return [(expiration, checked_strike(strike), call) for call in calls]

    def confirmed(self, row: Row, symbol: str, contract: Contract) -> Contract:
        """What a symbol spells, once every term that can be read beside it agrees."""
        expiration, strike, call = contract
        days = dates_in(self._day(row)).values()
        # A vendor may give the Saturday after, or the close in another time zone.
        if days and all(abs((day - expiration).days) > 1 for day in days):
            raise ValueError(f"the expiration {self._day(row)} does not agree with {symbol}")
        types = [row.cells[at] for at in self._types if is_type(row.cells[at])]
        if types and not any(call in calls_in(each) for each in types):
            raise ValueError(f"the type {types[0]} does not agree with {symbol}")
        try:
            stated = self._dollars(row) * DOLLAR
        except ValueError:
            stated = Decimal(strike)
        if stated * 1000 == strike:
            strike //= 1000  # the symbol has thousandths, with no zeros in front
        elif stated != strike * 1000 and abs(stated - strike) >= DOLLAR // 100:
            raise ValueError(f"the strike {self._strike_cell(row)} does not agree with {symbol}")
        return expiration, checked_strike(Decimal(strike) / DOLLAR), call

    def _with_types(self, columns: list[int]) -> list[int]:
        return [at for at in columns if any(map(is_type, self._table.values(at)))]

    def _day(self, row: Row) -> str:
        text = "" if self._expiration is None else row.cells[self._expiration]
        if not row.day or dates_in(text):
            return text
        # Nasdaq's rows say "Jan 18", under a heading that has the year.
        heading = dates_in(row.day).get("")
        if heading is not None and text and dates_in(f"{text} {heading.year}") != {"": heading}:
            return text
        return row.day

    def _strike_cell(self, row: Row) -> str:
        return "" if self._strike is None else row.cells[self._strike]

    def _dollars(self, row: Row) -> Decimal:
        strike = strike_in(self._strike_cell(row), self._table.delimiter)
        return strike / 10**9 if strike >= _BILLIONTHS_FROM else strike

    def _strikes(self, rows: list[Row]) -> Iterator[Decimal]:
        for row in rows:
            with suppress(ValueError):
                yield self._dollars(row)

    def _only(self, name: str, columns: list[int]) -> int | None:
        rows = self._table.rows
        if len(columns) > 1 and (
            not rows or any(len({row.cells[at] for at in columns}) > 1 for row in rows)
        ):
            raise ValueError(f"the header has more than one {name} column")
        return columns[0] if columns else None
