"""What is listed: classes and their series, and the names by which they are found."""

import re
from bisect import bisect_left
from datetime import date
from typing import Final, final

from msgspec.structs import replace

from strikeline_engine.prices import Increments, Steps
from strikeline_engine.reasons import Code, Reason
from strikeline_engine.reference import spellings
from strikeline_engine.reference.nearest import NearestRoot, nearest_contract
from strikeline_engine.reference.spellings import MAX_SPELLING, guess_symbol, read_root, read_symbol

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

# The most roots that a refusal lists.
_ROOTS_SHOWN: Final = 5

Contract = spellings.Contract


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
        self.root_bytes = root.encode()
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
        self.chains: dict[str, list[Series]] = {}  # each in the order of its class's contracts
        for option_class in classes:
            first = len(self.series)
            for contract in option_class.contracts:
                self.series.append(Series(len(self.series), option_class, contract))
            self.chains[option_class.root] = self.series[first:]
        self.first_added = len(self.series)  # those before it are the settings' own
        self._by_symbol = {series.symbol: series for series in self.series}
        self._elsewhere = set(self.elsewhere)
        self._by_underlying: dict[str, list[str]] = {}
        self._nearest_root = NearestRoot({})
        self._first_roots = ""
        self._index_classes()

    def add(self, option_class: OptionClass, contracts: list[Contract]) -> list[Series]:
        """Gives those that are new. A class that is listed already keeps its terms."""
        if option_class.root not in self.classes:
            self.classes[option_class.root], self.chains[option_class.root] = option_class, []
            self._index_classes()
        listed, first = self.classes[option_class.root], len(self.series)
        for contract in contracts:
            if self.find_contract(listed.root, contract) is None:
                series, at = (
                    Series(len(self.series), listed, contract),
                    bisect_left(listed.contracts, contract),
                )
                self.series.append(series)
                self._by_symbol[series.symbol] = series
                listed.contracts.insert(at, contract)
                self.chains[listed.root].insert(at, series)
        return self.series[first:]

    def forget_added(self) -> None:
        """Back to what the settings list."""
        added = self.series[self.first_added :]
        del self.series[self.first_added :]
        for series in added:
            del self._by_symbol[series.symbol]
        for root in {series.option_class.root for series in added}:
            chain = [each for each in self.chains[root] if each.index < self.first_added]
            self.chains[root] = chain
            self.classes[root].contracts = [
                (each.expiration, each.strike, each.call) for each in chain
            ]
            if not chain:
                del self.classes[root], self.chains[root]
        if added:
            self._index_classes()

    def symbols(self) -> list[str]:
        return list(self._by_symbol)

    def find(self, symbol: str) -> Series | None:
        """By OSI symbol, or any other usual spelling.

        The root in it is never read as an underlying symbol: an SPX call is not the SPXW call.
        """
        series = self.find_osi(symbol)
        if series is not None:
            return series
        spelled = read_symbol(symbol)
        return None if spelled is None else self.find_contract(spelled[0], spelled[1])

    def find_osi(self, symbol: str) -> Series | None:
        return self._by_symbol.get(symbol.replace(" ", ""))

    def find_contract(self, root: str, contract: Contract) -> Series | None:
        option_class = self.classes.get(root)
        if option_class is None:
            return None
        contracts = option_class.contracts
        at = bisect_left(contracts, contract)
        return self.chains[root][at] if contracts[at : at + 1] == [contract] else None

    def find_class(self, name: str) -> str | None:
        """The root, for any usual spelling of it or of an underlying that has only one class."""
        if name in self.classes:
            return name
        roots = self.roots_for(name)
        if roots and roots[0] in self.classes and (len(roots) == 1 or roots[0] == _ticker(name)):
            return roots[0]
        return None

    def roots_for(self, name: str) -> list[str]:
        """The class whose root is `name`, here or elsewhere, then those on that underlying."""
        ticker = _ticker(name)
        others = [root for root in self._by_underlying.get(ticker, []) if root != ticker]
        return [ticker, *others] if ticker in self.classes or ticker in self._elsewhere else others

    def unlisted(self, name: str) -> Reason:
        """Why `name`, meant as a series or a class, is not served here."""
        spelled = read_symbol(name)
        if spelled is not None:
            return self.unlisted_contract(name, spelled[0], spelled[1])
        root = self.find_class(name)
        if root is not None:
            text = f"{name} is a class; name a series, such as {self.chains[root][0].symbol}"
            return Reason(Code.UNKNOWN_SERIES, text)
        if not name:
            return Reason(Code.UNKNOWN_SERIES, "an unnamed series is not listed")
        root, contract = guess_symbol(name)
        if contract is not None:
            return replace(self.unlisted_contract(name, root, contract), missing="")
        return self._no_class(name, Code.UNKNOWN_SERIES, "is not listed")

    def unlisted_class(self, name: str) -> Reason:
        """Why `find_class` does not know `name`."""
        if not name:
            return Reason(Code.UNKNOWN_CLASS, "an unnamed class is not a listed class")
        return self._no_class(name, Code.UNKNOWN_CLASS, "is not a listed class")

    def unlisted_contract(self, name: str, root: str, contract: Contract) -> Reason:
        """Why there is no such series. `name` is what the client called it."""
        if root in self._elsewhere:
            return self._served_elsewhere(root)
        text = f"{name[:MAX_SPELLING]} is not listed"
        missing = (
            osi_symbol(root[:MAX_SPELLING], *contract) if contract[0].year // 100 == 20 else ""
        )
        root = self._nearest_root.to(root[:MAX_SPELLING])
        hint = f"the classes are {self._first_roots}"
        if root:
            nearest = self.chains[root][nearest_contract(self.classes[root].contracts, contract)]
            hint = f"the nearest series is {nearest.symbol}"
        return Reason(Code.UNKNOWN_SERIES, f"{text}; {hint}", missing=missing)

    def _index_classes(self) -> None:
        self._by_underlying = {}
        for option_class in self.classes.values():
            ticker = _ticker(option_class.underlying_symbol)
            self._by_underlying.setdefault(ticker, []).append(option_class.root)
        names = {ticker: roots[0] for ticker, roots in self._by_underlying.items()}
        self._nearest_root = NearestRoot(names | {root: root for root in self.classes})
        self._first_roots = _some(list(self.classes))

    def _no_class(self, name: str, code: Code, problem: str) -> Reason:
        roots, shown = self.roots_for(name), name[:MAX_SPELLING]
        if roots and roots[0] in self._elsewhere:
            return self._served_elsewhere(roots[0])
        if roots:
            return Reason(
                code, f"{shown} is the underlying of {_some(roots)}; name one by its root"
            )
        root = self._nearest_root.to(guess_symbol(name)[0])
        hint = f"the nearest class is {root}" if root else f"the classes are {self._first_roots}"
        return Reason(code, f"{shown} {problem}; {hint}")

    def _served_elsewhere(self, root: str) -> Reason:
        text = f"another venue process serves {root}; this one serves {self._first_roots}"
        return Reason(Code.CLASS_SERVED_ELSEWHERE, text)


def _ticker(name: str) -> str:
    """An underlying symbol may be any text, so one in no known form stands for itself."""
    return read_root(name) or name.upper()


def _some(roots: list[str]) -> str:
    more = len(roots) - _ROOTS_SHOWN
    return ", ".join(roots[:_ROOTS_SHOWN]) + (f" and {more} more" if more > 0 else "")
