"""What is listed: classes, and their series by OSI symbol."""

import re
from datetime import date
from typing import Final, final

from strikeline_engine.prices import Increments, Steps
from strikeline_engine.reasons import Code, Reason

# Phlx Rule 1014(c)(i)(A)(1)(a), as footnote 4 of SR-Phlx-2010-111 gives it.
VALID_WIDTH: Final[Steps] = (
    (0, 2_500),
    (20_000, 4_000),
    (50_000, 5_000),
    (100_000, 8_000),
    (200_000, 10_000),
)
# The filing leaves these amounts to the exchange.
OQR_AMOUNTS: Final[Steps] = (
    (0, 1_000),
    (20_000, 2_000),
    (50_000, 3_000),
    (100_000, 5_000),
    (200_000, 7_000),
)

_OSI: Final = re.compile(r"([A-Z0-9]{1,6}) *([0-9]{6})([CP])([0-9]{8})")

# Expiration, strike, and whether it is a call.
Contract = tuple[date, int, bool]


def osi_symbol(root: str, expiration: date, strike: int, call: bool) -> str:
    day = expiration.year % 100 * 10_000 + expiration.month * 100 + expiration.day
    return f"{root.ljust(6)}{str(day).zfill(6)}{'C' if call else 'P'}{str(strike // 10).zfill(8)}"


@final
class OptionClass:
    def __init__(
        self,
        root: str,
        contracts: list[Contract],
        increments: Increments = Increments.STANDARD,
        primary: str = "",
        primary_matches_up_to: int = 0,
        oqr: Steps = OQR_AMOUNTS,
        valid_width: Steps = VALID_WIDTH,
        price_protection: bool = False,
        underlying_symbol: str = "",
    ) -> None:
        self.root = root
        self.underlying_symbol = underlying_symbol or root
        self.contracts = sorted(set(contracts))
        self.increments = increments
        self.primary = primary
        self.primary_matches_up_to = primary_matches_up_to
        self.oqr = oqr
        self.valid_width = valid_width
        self.price_protection = price_protection


@final
class Series:
    def __init__(self, index: int, option_class: OptionClass, contract: Contract) -> None:
        self.index = index
        self.option_class = option_class
        self.expiration = contract[0]
        self.strike = contract[1]
        self.call = contract[2]
        self.osi = osi_symbol(option_class.root, contract[0], contract[1], contract[2])
        self.symbol = self.osi.replace(" ", "")
        self.symbol_bytes = self.symbol.encode()

    def __repr__(self) -> str:
        return self.symbol


def unlisted_series(symbol: str) -> Series:
    """What an OSI symbol says, for stored data whose series may no longer be listed."""
    match = _OSI.fullmatch(symbol)
    if match is None:
        raise ValueError(f"{symbol[:64]!r} is not an OSI symbol")
    root, day, right, strike = match.groups()
    contract = (date.fromisoformat(f"20{day}"), int(strike) * 10, right == "C")
    return Series(-1, OptionClass(root, [contract]), contract)


@final
class Listing:
    """Every series, numbered from 0. `elsewhere` names the classes that other processes serve."""

    def __init__(self, classes: list[OptionClass], elsewhere: list[str] | None = None) -> None:
        self.classes = {option_class.root: option_class for option_class in classes}
        self.elsewhere = sorted(elsewhere or [])
        self.series: list[Series] = []
        self.chains: dict[str, list[Series]] = {}
        for option_class in classes:
            first = len(self.series)
            for contract in option_class.contracts:
                self.series.append(Series(len(self.series), option_class, contract))
            self.chains[option_class.root] = self.series[first:]
        self._by_symbol = {series.symbol: series for series in self.series}

    def symbols(self) -> list[str]:
        return list(self._by_symbol)

    def find(self, symbol: str) -> Series | None:
        """By OSI symbol, padded or not."""
        series = self._by_symbol.get(symbol.replace(" ", ""))
        return series if series and symbol in (series.symbol, series.osi) else None

    def unlisted(self, name: str) -> Reason:
        """Why `name`, meant as a series or a class, is not served here."""
        match = _OSI.fullmatch(name)
        root = match[1] if match else name
        if root in self.elsewhere:
            served = ", ".join(self.classes)
            return Reason(
                Code.CLASS_SERVED_ELSEWHERE,
                f"another venue process serves {root}; this one serves {served}",
            )
        if name in self.classes:
            return Reason(
                Code.UNKNOWN_SERIES,
                f"{name} is a class; name a series, such as {self.chains[name][0].symbol}",
            )
        return Reason(Code.UNKNOWN_SERIES, f"{name[:64] or 'an unnamed series'} is not listed")
