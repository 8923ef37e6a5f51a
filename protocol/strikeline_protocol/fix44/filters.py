"""Which series a request for market data or reference data is about.

An order must name one series. These requests may name a class instead, or only its underlying, and
narrow it by any of a contract's terms.
"""

from typing import Final, final

from strikeline_engine.reasons import Code, Reason, readable
from strikeline_engine.reference.series import Series
from strikeline_engine.reference.spellings import read_symbol
from strikeline_protocol.core.message import Message
from strikeline_protocol.fix44 import tags
from strikeline_protocol.fix44.contract_terms import (
    NOT_APPLICABLE,
    has_terms,
    read_contract,
    why_no_option,
)
from strikeline_protocol.fix44.dictionary import DICTIONARY
from strikeline_protocol.fix44.instruments import Instruments, names_something
from strikeline_protocol.fix44.legs import strategy_id_in
from strikeline_protocol.fix44.naming import full_name, is_on
from strikeline_protocol.fix44.values import CFICode, PutOrCall, SecurityIDSource, SecurityType
from strikeline_protocol.requests import ClassPart, NamedStrategy, Target, Terms, Underlying

MAX_FILTERS: Final = 500  # in one request, since each is a search of its class
NOTHING_NAMED: Final = Reason(Code.UNKNOWN_SERIES, "no series or class was named")
# What people put in Symbol(55) when they ask for everything, and their engine demands one.
_PLACEHOLDERS: Final = ("N/A", "NA", "*", "ALL")
_EQUITY_CATEGORY: Final = b"E"  # the start of a stock's CFI code
_TERM_TAGS: Final = [
    tags.MATURITY_MONTH_YEAR,
    tags.MATURITY_DAY,
    tags.MATURITY_DATE,
    tags.PUT_OR_CALL,
    tags.STRIKE_PRICE,
    tags.CFI_CODE,
]


@final
class Selector:
    """Gathers what the instruments of one request name, with no series twice."""

    def __init__(self, instruments: Instruments) -> None:
        self._instruments = instruments
        self._listing = instruments.listing
        self._underlyings: dict[str, Underlying] = {}
        self._classes: dict[str, None] = {}
        self._parts: dict[str, set[Series]] = {}
        self._terms: dict[str, set[Terms]] = {}
        self._series: dict[Series, None] = {}
        self._strategies: dict[NamedStrategy, None] = {}
        self._filters = 0

    def add(self, message: Message, *, unnamed_is_all: bool = False) -> Reason | None:
        """Takes the instrument in focus, or says why it names nothing. It moves the focus."""
        strategy_id = strategy_id_in(message)
        if strategy_id:
            self._strategies[NamedStrategy(strategy_id)] = None
            return None
        terms, given = _read_terms(message), _given_terms(message)
        name, problem = full_name(message), why_no_option(message)
        wants_stock = _wants_stock(message)
        named: list[str] = []
        if self._is_named(message, unnamed_is_all):
            found = self._instruments.read(message)
            if found.series is not None:
                self._series[found.series] = None
                return None
            named = [found.root] if found.root else self._served(name)
            if not named or (not found.root and _means_one_series(message, wants_stock)):
                return found.reject_reason
        roots = self._roots(named, _underlyings(message), unnamed_is_all)
        if isinstance(roots, Reason):
            return roots
        if wants_stock:
            for root in named[:1] or roots:
                symbol = name if named else root
                self._underlyings.setdefault(root, Underlying(root, symbol.encode()))
            return None
        if problem:
            return Reason(Code.UNKNOWN_SERIES, problem)
        return self._add_classes(roots, terms, given)

    def targets(self) -> list[Target]:
        classes = self._classes
        found: list[Target] = [*self._underlyings.values(), *self._strategies, *classes]
        for root, part in self._parts.items():
            if root not in classes:
                in_order = [each for each in self._listing.chains[root] if each in part]
                found.append(ClassPart(root, tuple(in_order), frozenset(self._terms[root])))
        for series in self._series:
            root = series.option_class.root
            if root not in classes and not (root in self._parts and series in self._parts[root]):
                found.append(series)
        return found

    def _is_named(self, message: Message, unnamed_is_all: bool) -> bool:
        name = message.text(tags.SYMBOL)
        if unnamed_is_all and name.upper() in _PLACEHOLDERS and not message.has(tags.SECURITY_ID):
            return name in self._listing.classes
        return names_something(message) or message.has(tags.NO_SECURITY_ALT_ID)

    def _served(self, name: str) -> list[str]:
        """The class of that name, or else each class on the underlying of that name."""
        listing = self._listing
        root, roots = listing.find_class(name), listing.roots_for(name)
        if root is not None:
            return [root]
        return roots if roots and roots[0] in listing.classes else []

    def _roots(
        self, named: list[str], underlyings: list[str], unnamed_is_all: bool
    ) -> list[str] | Reason:
        listing = self._listing
        if not underlyings:
            return named or (list(listing.classes) if unnamed_is_all else NOTHING_NAMED)
        if named:
            roots = [root for root in named if any(is_on(listing, root, u) for u in underlyings)]
            field = DICTIONARY.name_of(tags.UNDERLYING_SYMBOL)
            text = f"{field} does not agree with the class {named[0]}"
            return roots or Reason(Code.UNKNOWN_SERIES, text)
        found: dict[str, None] = {}
        for name in underlyings:
            roots = [root for root in listing.roots_for(name) if root in listing.classes]
            if not roots:
                return listing.unlisted(name)
            found.update(dict.fromkeys(roots))
        return list(found)

    def _add_classes(self, roots: list[str], terms: Terms, given: str) -> Reason | None:
        if not terms.narrows():
            self._classes.update(dict.fromkeys(roots))
            return None
        self._filters += 1
        if self._filters > MAX_FILTERS:
            text = f"a request may narrow {MAX_FILTERS} of its instruments by only some terms"
            return Reason(Code.LIMIT_EXCEEDED, text)
        is_found = False
        for root in roots:
            part = terms.among(self._listing.chains[root])
            if part:
                self._parts.setdefault(root, set()).update(part)
                self._terms.setdefault(root, set()).add(terms)
                is_found = True
        if is_found:
            return None
        where = f"of {roots[0]}" if len(roots) == 1 else "that is listed"
        return Reason(Code.UNKNOWN_SERIES, f"no series {where} has {given}")


def _wants_stock(message: Message) -> bool:
    kind, category = message.get(tags.SECURITY_TYPE).upper(), message.get(tags.CFI_CODE)[:1].upper()
    is_stock = kind == SecurityType.COMMON_STOCK if kind else category == _EQUITY_CATEGORY
    return is_stock and not has_terms(message) and category != b"O"


def _means_one_series(message: Message, wants_stock: bool) -> bool:
    if wants_stock:
        return read_symbol(message.text(tags.SECURITY_ID)) is not None
    source = message.get(tags.SECURITY_ID_SOURCE)
    return (
        (message.has(tags.SECURITY_ID) and source in (b"", SecurityIDSource.EXCHANGE_SYMBOL))
        or read_symbol(message.text(tags.SECURITY_ID)) is not None
        or message.has(tags.NO_SECURITY_ALT_ID)
        or read_contract(message) is not None
    )


def _underlyings(message: Message) -> list[str]:
    names = [_underlying(message)]
    for entry in message.entries(tags.NO_UNDERLYINGS):
        message.focus(entry)
        names.append(_underlying(message))
    return [readable(name) for name in dict.fromkeys(names) if name not in (b"", NOT_APPLICABLE)]


def _underlying(message: Message) -> bytes:
    symbol = message.identifier(tags.UNDERLYING_SYMBOL)
    is_given = symbol not in (b"", NOT_APPLICABLE)
    return symbol if is_given else message.identifier(tags.UNDERLYING_SECURITY_ID)


def _read_terms(message: Message) -> Terms:
    """The parser has checked each one's format."""
    period, full_date = message.get(tags.MATURITY_MONTH_YEAR), message.get(tags.MATURITY_DATE)
    week = int(period[7:]) if period[6:7] == b"w" else 0
    months = {int(each[:6]) for each in (period, full_date) if each}
    days = {int(each[6:]) for each in (period, full_date) if each[6:].isdigit()}
    if message.integer(tags.MATURITY_DAY) > 0:
        days.add(message.integer(tags.MATURITY_DAY))
    strike = message.decimal(tags.STRIKE_PRICE)
    is_possible = not message.inexact and len(months) < 2 and len(days) < 2
    right = message.choice(tags.PUT_OR_CALL, PutOrCall.PUT + PutOrCall.CALL)
    cfi = message.get(tags.CFI_CODE)[:2].upper()
    return Terms(
        month=max(months) if months else 0,
        day=max(days) if days else 0,
        week=week,
        strike=strike,
        calls=is_possible and right != PutOrCall.PUT and cfi != CFICode.PUT,
        puts=is_possible and right != PutOrCall.CALL and cfi != CFICode.CALL,
    )


def _given_terms(message: Message) -> str:
    given = [tag for tag in _TERM_TAGS if message.has(tag)]
    return ", ".join([f"{DICTIONARY.name_of(tag)} {message.text(tag)}" for tag in given])
