"""How messages name a series, in both directions.

A client may give a symbol in SecurityID(48) or Symbol(55), or the root and the contract's terms.
`naming.py` works out what they come to. The order's labels remember which, so that its reports
answer in kind.
"""

from typing import Final, final

from librt.strings import BytesWriter
from mypy_extensions import mypyc_attr

from strikeline_engine.instructions import BY_OSI, Labels
from strikeline_engine.reasons import Reason, readable
from strikeline_engine.reference.series import Listing, Series
from strikeline_protocol.core.message import Message
from strikeline_protocol.core.wire import SOH, field, first_tag, price_field
from strikeline_protocol.fix44 import tags
from strikeline_protocol.fix44.contract_terms import NOT_APPLICABLE
from strikeline_protocol.fix44.labels import echo_of
from strikeline_protocol.fix44.naming import Name, Naming, group_names
from strikeline_protocol.fix44.values import (
    CFICode,
    MsgType,
    PutOrCall,
    SecurityIDSource,
    SecurityType,
)

_BY_OSI: Final = BY_OSI  # compiled code looks up an imported name at each use
NO_SYMBOL: Final = field(tags.SYMBOL, NOT_APPLICABLE)
_SYMBOL: Final = first_tag(tags.SYMBOL)
_BY_EXCHANGE_SYMBOL: Final = field(tags.SECURITY_ID_SOURCE, SecurityIDSource.EXCHANGE_SYMBOL)
_CALL: Final = field(tags.PUT_OR_CALL, PutOrCall.CALL)
_PUT: Final = field(tags.PUT_OR_CALL, PutOrCall.PUT)
_OPTION: Final = field(tags.SECURITY_TYPE, SecurityType.OPTION)
_CALL_OPTION: Final = field(tags.CFI_CODE, CFICode.CALL + b"XXXX") + _OPTION
_PUT_OPTION: Final = field(tags.CFI_CODE, CFICode.PUT + b"XXXX") + _OPTION
# Beyond two for each series. The memory of namings is emptied when it is full.
SPARE_NAMINGS: Final = 10_000
_MAX_NAMING_BYTES: Final = 200
# Every field outside a group that `Naming` reads, but for the underlying's symbol.
_NAMING_TAGS: Final = [
    tags.SYMBOL,
    tags.SECURITY_ID,
    tags.SECURITY_ID_SOURCE,
    tags.SYMBOL_SFX,
    tags.MATURITY_MONTH_YEAR,
    tags.MATURITY_DAY,
    tags.MATURITY_DATE,
    tags.PUT_OR_CALL,
    tags.STRIKE_PRICE,
    tags.CFI_CODE,
    tags.SECURITY_TYPE,
    tags.CONTRACT_MULTIPLIER,
    tags.UNDERLYING_SECURITY_ID,
    tags.UNDERLYING_SECURITY_ID_SOURCE,
]


@final
@mypyc_attr(acyclic=True)
class InstrumentRef:
    """What a message named: a series, or only a class (`root`), or neither.

    `labels` say how, for the reports to do the same. `reject_reason` says why it is no series.
    """

    def __init__(
        self,
        series: Series | None,
        labels: Labels,
        root: str = "",
        reject_reason: Reason | None = None,
    ) -> None:
        self.series = series
        self.labels = labels
        self.root = root
        self.reject_reason = reject_reason


@final
class Instruments:
    def __init__(self, listing: Listing) -> None:
        self.listing = listing
        self._out = BytesWriter()
        # What each set of fields came to, so that an order by root and terms is worked out once.
        self._namings: dict[bytes, InstrumentRef] = {}
        # Filled as series are used. Only the two forms of an OSI symbol get in, which bounds it.
        self._by_osi: dict[bytes, InstrumentRef] = {}
        self._last_symbol = b""
        self._last_named: InstrumentRef | None = None
        self._security_ids: list[bytes] = []
        self._feed_names: list[bytes] = []
        self._osi_names: list[bytes] = []
        self._terms: list[bytes] = []
        self._labels: dict[Labels, Labels] = {}  # equal ones are shared, for the memos
        self.note_listing()

    def note_listing(self) -> None:
        """A new series can make a name that fitted one series fit two."""
        more = [b""] * (len(self.listing.series) - len(self._osi_names))
        self._security_ids += more
        self._feed_names += more
        self._osi_names += more
        self._terms += more
        self._namings.clear()
        self._last_symbol, self._last_named = b"", None

    def read(self, message: Message, default_symbol: bytes = b"") -> InstrumentRef:
        """Reads the instrument fields in focus. `default_symbol` is the UnderlyingSymbol(311)."""
        if not _says_more_than_symbol(message):
            named = self._by_symbol(message)
            if named is not None and named.series is not None:
                root = named.series.option_class.root_bytes
                if not len(default_symbol) or default_symbol == root:
                    return named
        return self.read_in_set(message, default_symbol, b"")

    def read_in_set(
        self, message: Message, default_symbol: bytes, underlying_id: bytes
    ) -> InstrumentRef:
        """As `read`. `underlying_id` is the UnderlyingSecurityID(309) of a quote set."""
        underlying = default_symbol or message.identifier(tags.UNDERLYING_SYMBOL)
        key = message.key_of(_NAMING_TAGS) + underlying
        others: list[Name] = []
        if message.has(tags.NO_SECURITY_ALT_ID) or message.has(tags.NO_UNDERLYINGS):
            # The underlying of a QCC is its stock leg, which may be any stock.
            others = group_names(message, message.msg_type != MsgType.NEW_ORDER_CROSS)
            key += b"\x01" + b"".join([field(tag, name) for tag, name in others])
        if len(underlying_id):
            others.append((tags.UNDERLYING_SECURITY_ID, underlying_id))
            key += b"\x01" + field(tags.UNDERLYING_SECURITY_ID, underlying_id)
        named = self._namings.get(key)
        if named is None:
            named = self._resolved(message, Naming(self.listing, message, underlying, others))
            self._remember(key, named)
        return named

    def at_odds_with_legs(self, message: Message, legs: list[Series]) -> int:
        """The tag of a name of the whole that does not fit its legs, or 0."""
        underlying = message.identifier(tags.UNDERLYING_SYMBOL)
        others = group_names(message, with_underlyings=True)
        return Naming(self.listing, message, underlying, others).at_odds_with_legs(legs)

    def security_id(self, series: Series) -> bytes:
        fields = self._security_ids[series.index]
        if not len(fields):
            fields = self._security_ids[series.index] = (
                field(tags.SECURITY_ID, series.osi) + _BY_EXCHANGE_SYMBOL
            )
        return fields

    def feed_name(self, series: Series) -> bytes:
        """The root in Symbol(55), then the OSI symbol."""
        fields = self._feed_names[series.index]
        if not len(fields):
            fields = field(tags.SYMBOL, series.option_class.root) + self.security_id(series)
            self._feed_names[series.index] = fields
        return fields

    def echoed(self, series: Series | None, labels: Labels) -> bytes:
        """The fields that name the series as its sender did, with its other labels."""
        if labels is not _BY_OSI or series is None:
            return self._spelled(series, labels)
        fields = self._osi_names[series.index]
        if not len(fields):
            fields = self._osi_names[series.index] = self._spelled(series, labels)
        return fields

    def _spelled(self, series: Series | None, labels: Labels) -> bytes:
        echo = echo_of(labels)
        if series is None:
            fields = field(tags.SYMBOL, labels.symbol) or NO_SYMBOL
            if labels.security_id:
                fields += field(tags.SECURITY_ID, labels.security_id) + _BY_EXCHANGE_SYMBOL
            return fields + echo.in_body
        out, symbol = self._out, series.symbol_bytes if echo.by_osi else echo.symbol
        out.truncate(0)
        out.write(_SYMBOL)
        out.write(symbol if len(symbol) else series.option_class.root_bytes)
        out.append(SOH)
        if echo.with_terms:
            if not len(self._terms[series.index]):
                self._terms[series.index] = terms_of(series)
            out.write(self._terms[series.index])
        # One stock dictionary lacks the tag, so only a client that sent it gets it back.
        if echo.with_put_or_call:
            out.write(_CALL if series.call else _PUT)
        out.write(echo.in_body)
        out.write(self.security_id(series))
        return out.getvalue()

    def _resolved(self, message: Message, naming: Naming) -> InstrumentRef:
        found, symbol = naming.resolve(), naming.symbol
        if isinstance(found, Reason):
            labels = Labels(symbol=symbol, security_id=naming.unknown_id)
            return InstrumentRef(None, labels, "", found)
        if isinstance(found, str):
            labels = Labels(symbol=symbol)
            return InstrumentRef(None, labels, found, self.listing.unlisted(found))
        with_put_or_call = message.has(tags.PUT_OR_CALL)
        if symbol == found.symbol_bytes and not with_put_or_call:
            return InstrumentRef(found, _BY_OSI)
        labels = Labels(
            symbol=symbol or found.option_class.root_bytes,
            with_terms=naming.by_terms,
            with_put_or_call=with_put_or_call,
        )
        if len(self._labels) >= SPARE_NAMINGS:
            self._labels.clear()
        return InstrumentRef(found, self._labels.setdefault(labels, labels))

    def _by_symbol(self, message: Message) -> InstrumentRef | None:
        """Orders often follow one another in a series, and to compare is quicker than to hash."""
        if not message.equals(tags.SYMBOL, self._last_symbol):
            symbol = self._last_symbol = message.identifier(tags.SYMBOL)
            named = self._by_osi.get(symbol)
            self._last_named = self._by_new_osi(symbol) if named is None else named
        return self._last_named

    def _by_new_osi(self, symbol: bytes) -> InstrumentRef | None:
        name = readable(symbol)
        series = self.listing.find_osi(name)
        if series is None or name not in (series.symbol, series.osi):
            return None
        named = self._by_osi[symbol] = InstrumentRef(
            series, _BY_OSI if symbol == series.symbol_bytes else Labels(symbol=symbol)
        )
        return named

    def _remember(self, key: bytes, named: InstrumentRef) -> None:
        if (named.series is None and not named.root) or len(key) > _MAX_NAMING_BYTES:
            return
        if len(self._namings) >= SPARE_NAMINGS + 2 * len(self.listing.series):
            self._namings.clear()
        self._namings[key] = named


def terms_of(series: Series) -> bytes:
    """The contract's terms, in the order that a group needs them."""
    return (
        (_CALL_OPTION if series.call else _PUT_OPTION)
        + field(tags.MATURITY_DATE, series.expiration.isoformat().replace("-", ""))
        + price_field(tags.STRIKE_PRICE, series.strike)
    )


def names_something(message: Message) -> bool:
    if message.has(tags.SECURITY_ID):
        return True
    return message.has(tags.SYMBOL) and not message.equals(tags.SYMBOL, NOT_APPLICABLE)


def _says_more_than_symbol(message: Message) -> bool:
    return (
        message.has(tags.SECURITY_ID)
        or message.has(tags.SYMBOL_SFX)
        or message.has(tags.MATURITY_MONTH_YEAR)
        or message.has(tags.MATURITY_DAY)
        or message.has(tags.MATURITY_DATE)
        or message.has(tags.PUT_OR_CALL)
        or message.has(tags.STRIKE_PRICE)
        or message.has(tags.CFI_CODE)
        or message.has(tags.SECURITY_TYPE)
        or message.has(tags.CONTRACT_MULTIPLIER)
        or message.has(tags.NO_SECURITY_ALT_ID)
        or message.has(tags.NO_UNDERLYINGS)
        or message.has(tags.UNDERLYING_SYMBOL)
        or message.has(tags.UNDERLYING_SECURITY_ID)
    )
