"""What the names in a message come to, when every one of them must agree.

The first name that spells a series decides, or else the root with the terms. Each other name is
then held against it. One that means nothing here, such as a client's own symbol, is passed over.
"""

from typing import Final, final

from strikeline_engine.reasons import Code, Reason, readable
from strikeline_engine.reference.series import Contract, Listing, Series, osi_symbol
from strikeline_engine.reference.spellings import read_root, read_symbol, same_contract
from strikeline_protocol.core.message import MAX_ID_LENGTH, Message
from strikeline_protocol.fix44 import tags
from strikeline_protocol.fix44.contract_terms import (
    NOT_APPLICABLE,
    has_terms,
    read_contract,
    rival_of,
    term_at_odds,
    why_no_option,
)
from strikeline_protocol.fix44.dictionary import DICTIONARY
from strikeline_protocol.fix44.values import SecurityIDSource

# A tag, and the name that it holds.
Name = tuple[int, bytes]

_EXCHANGE_SOURCES: Final = (b"", SecurityIDSource.EXCHANGE_SYMBOL)
_UNDERLYING_TAGS: Final = (tags.UNDERLYING_SYMBOL, tags.UNDERLYING_SECURITY_ID)
NEEDS_TERMS: Final = (
    "a series named by its root needs MaturityDate(541), or MaturityMonthYear(200) "
    "and MaturityDay(205); StrikePrice(202); and PutOrCall(201) or CFICode(461)"
)


def group_names(message: Message, with_underlyings: bool) -> list[Name]:
    """The names in the groups of the part in focus. It leaves the focus where it is."""
    names: list[Name] = []
    for entry in message.entries(tags.NO_SECURITY_ALT_ID):
        fields = message.fields_of(entry)
        if fields.get(tags.SECURITY_ALT_ID_SOURCE, b"") in _EXCHANGE_SOURCES:
            names.append((tags.SECURITY_ALT_ID, fields[tags.SECURITY_ALT_ID]))
    for entry in message.entries(tags.NO_UNDERLYINGS) if with_underlyings else []:
        fields = message.fields_of(entry)
        is_ours = fields.get(tags.UNDERLYING_SECURITY_ID_SOURCE, b"") in _EXCHANGE_SOURCES
        for tag in _UNDERLYING_TAGS:
            if tag in fields and (is_ours or tag == tags.UNDERLYING_SYMBOL):
                names.append((tag, fields[tag]))
    return names


def underlying_id(message: Message) -> bytes:
    """The UnderlyingSecurityID(309) in focus, unless it is from another source, such as a CUSIP."""
    is_ours = message.get(tags.UNDERLYING_SECURITY_ID_SOURCE) in _EXCHANGE_SOURCES
    return message.get(tags.UNDERLYING_SECURITY_ID) if is_ours else b""


def full_name(message: Message) -> str:
    """With its suffix, a ticker is another name: BRK and B are BRK.B."""
    name, suffix = readable(message.get(tags.SYMBOL)[:MAX_ID_LENGTH]), message.text(tags.SYMBOL_SFX)
    return f"{name}.{suffix}" if suffix not in ("", NOT_APPLICABLE.decode()) else name


@final
class Naming:
    """One reading of the instrument fields in focus. `others` are the names in its groups."""

    def __init__(
        self, listing: Listing, message: Message, underlying: bytes, others: list[Name]
    ) -> None:
        self._listing = listing
        self._message = message
        self.symbol = message.identifier(tags.SYMBOL)
        self.unknown_id = b""  # a SecurityID(48) that is no listed series
        self.by_terms = False
        grouped = [name for tag, name in others if tag == tags.UNDERLYING_SYMBOL]
        if not underlying and len(grouped) == 1 and not message.has(tags.SECURITY_ID):
            underlying = grouped[0][:MAX_ID_LENGTH]
        symbol_tag: int = tags.SYMBOL
        if underlying and self.symbol in (b"", NOT_APPLICABLE):
            self.symbol, symbol_tag = underlying, tags.UNDERLYING_SYMBOL
        self._suffix = message.text(tags.SYMBOL_SFX).removeprefix(NOT_APPLICABLE.decode())
        self._name = readable(self.symbol)
        names = [(symbol_tag, self.symbol), (tags.UNDERLYING_SYMBOL, underlying), *others]
        names.append((tags.UNDERLYING_SECURITY_ID, underlying_id(message)))
        self._names = [(tag, readable(name)) for tag, name in names if name]
        # With its suffix, a ticker is another name: BRK and B are BRK.B.
        if self._suffix and self._name and listing.roots_for(f"{self._name}.{self._suffix}"):
            self._name, self._suffix = f"{self._name}.{self._suffix}", ""
            self._names[0] = (symbol_tag, self._name)

    def resolve(self) -> Series | str | Reason:
        """A series, the root of a class, or why it is neither."""
        found = self._target()
        if isinstance(found, Reason):
            return found
        problem = why_no_option(self._message)
        if problem:
            return _refusal(problem)
        if isinstance(found, Series):
            contract = (found.expiration, found.strike, found.call)
            tag = self._name_at_odds(found.option_class.root, contract)
            tag = tag or term_at_odds(self._message, contract)
            return _disagreement(tag, f"the OSI symbol {found.symbol}") if tag else found
        tag = self._name_at_odds(found, None)
        return _disagreement(tag, f"the class {found}") if tag else found

    def at_odds_with_legs(self, legs: list[Series]) -> int:
        """For a complex order: the tag of a name that is neither a leg nor their class, or 0."""
        listing, root = self._listing, legs[0].option_class.root
        security_id = readable(self._message.identifier(tags.SECURITY_ID))
        for tag, name in [*self._names, (tags.SECURITY_ID, security_id)]:
            if not name or name == root:
                continue
            if read_symbol(name) is None:
                fits = is_on(listing, root, name)
            else:
                fits = listing.find(name) in legs
            if not fits:
                return tag
        return self._suffix_at_odds(root)

    def _target(self) -> Series | str | Reason:
        message, listing = self._message, self._listing
        security_id = message.identifier(tags.SECURITY_ID)
        name = readable(security_id)
        if name and message.get(tags.SECURITY_ID_SOURCE) in _EXCHANGE_SOURCES:
            series = listing.find(name)
            self.unknown_id = b"" if series else security_id
            return series or listing.unlisted(name)
        # Whatever its source is said to be, an id that spells a series names that series.
        if read_symbol(name) is not None:
            self._names.append((tags.SECURITY_ID, name))
        for _, name in self._names:
            series = listing.find(name)
            if series is not None or read_symbol(name) is not None:
                return series or listing.unlisted(name)
        if has_terms(message):
            return self._by_terms()
        return listing.find_class(self._name) or listing.unlisted(self._name)

    def _by_terms(self) -> Series | Reason:
        message, listing = self._message, self._listing
        contract, roots = read_contract(message), listing.roots_for(self._name)
        if self._name in ("", NOT_APPLICABLE.decode()):
            return _refusal("a series named by its terms needs its root in Symbol(55)")
        if contract is None:
            if not roots:
                return listing.unlisted(self._name)
            return _refusal(why_no_option(message) or NEEDS_TERMS)
        tag = term_at_odds(message, contract)
        if tag:
            return _disagreement(tag, DICTIONARY.name_of(rival_of(message, tag)))
        ticker = read_root(self._name) or self._name
        fitting: list[Series] = []
        for root in roots:
            series = listing.find_contract(root, contract)
            if series is not None:
                fitting.append(series)
            # A class that has the name as its root comes before others on that underlying.
            if root == ticker and (fitting or root not in listing.classes):
                break
        if len(fitting) > 1:
            either = " and ".join([series.symbol for series in fitting[:2]])
            return _refusal(f"{self._name} with these terms fits {either}; name one by its root")
        if not fitting:
            root = roots[0] if roots else ticker
            symbol = osi_symbol(root, contract[0], contract[1], contract[2])
            return listing.unlisted_contract(symbol, root, contract)
        self.by_terms = True
        return fitting[0]

    def _name_at_odds(self, root: str, contract: Contract | None) -> int:
        """The tag of a name that means another series or class, or 0."""
        for tag, name in self._names:
            if name != root and not self._fits(name, root, contract, tag in _UNDERLYING_TAGS):
                return tag
        return self._suffix_at_odds(root)

    def _suffix_at_odds(self, root: str) -> int:
        if not self._suffix or root.endswith(self._suffix.upper()):
            return 0
        # The suffix of a client's own symbol means as little as the symbol does.
        is_own = self._name not in ("", NOT_APPLICABLE.decode()) and not (
            self._listing.roots_for(self._name) or read_symbol(self._name) is not None
        )
        return 0 if is_own else tags.SYMBOL_SFX

    def _fits(self, name: str, root: str, contract: Contract | None, as_underlying: bool) -> bool:
        listing, spelled = self._listing, read_symbol(name)
        if spelled is not None:
            if contract is None or not same_contract(spelled[1], contract):
                return False
            # Some vendors write the underlying where the root belongs.
            is_listed = listing.find_contract(spelled[0], contract) is not None
            return spelled[0] == root or (not is_listed and root in listing.roots_for(spelled[0]))
        if as_underlying:
            return is_on(listing, root, name)
        roots = listing.roots_for(name)
        return not roots or root in roots


def is_on(listing: Listing, root: str, underlying: str) -> bool:
    """Whether the class may be on that underlying. A client's own symbol is passed over."""
    roots = listing.roots_for(underlying)
    if not roots or root in roots:
        return True
    # With no underlying symbol set, SPXW and the adjusted SPX1 are still options on SPX.
    is_unset = listing.classes[root].underlying_symbol == root
    return is_unset and root[:-1] == roots[0] and root[-1] in "W123456789"


def _refusal(text: str) -> Reason:
    return Reason(Code.UNKNOWN_SERIES, text)


def _disagreement(tag: int, other: str) -> Reason:
    return _refusal(f"{DICTIONARY.name_of(tag)} does not agree with {other}")
