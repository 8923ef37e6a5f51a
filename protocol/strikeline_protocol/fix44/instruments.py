"""How messages name a series, in both directions.

A client may give the OSI symbol in SecurityID(48) or Symbol(55), or the root and the contract's
terms. The order's labels remember which, so that its reports answer in kind.
"""

from datetime import date
from typing import Final, final

from mypy_extensions import mypyc_attr

from strikeline_engine.instructions import BY_OSI, Labels
from strikeline_engine.prices import MAX_PRICE
from strikeline_engine.reasons import Code, Reason, readable
from strikeline_engine.reference.series import Listing, Series, osi_symbol
from strikeline_protocol.core.message import Message
from strikeline_protocol.core.wire import field, first_tag, price_field
from strikeline_protocol.fix44 import tags
from strikeline_protocol.fix44.dictionary import DICTIONARY
from strikeline_protocol.fix44.labels import write_labels
from strikeline_protocol.fix44.values import CFICode, PutOrCall, SecurityIDSource, SecurityType

_BY_OSI: Final = BY_OSI  # compiled code looks up an imported name at each use
_NOT_APPLICABLE: Final = b"[N/A]"
NO_SYMBOL: Final = field(tags.SYMBOL, _NOT_APPLICABLE)
_SYMBOL: Final = first_tag(tags.SYMBOL)
_BY_EXCHANGE_SYMBOL: Final = field(tags.SECURITY_ID_SOURCE, SecurityIDSource.EXCHANGE_SYMBOL)
_CALL: Final = field(tags.PUT_OR_CALL, PutOrCall.CALL)
_PUT: Final = field(tags.PUT_OR_CALL, PutOrCall.PUT)
_OPTION: Final = field(tags.SECURITY_TYPE, SecurityType.OPTION)
_CALL_OPTION: Final = field(tags.CFI_CODE, CFICode.CALL + b"XXXX") + _OPTION
_PUT_OPTION: Final = field(tags.CFI_CODE, CFICode.PUT + b"XXXX") + _OPTION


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
        # Filled as series are used. Only listed names get in, which bounds them.
        self._by_osi: dict[bytes, InstrumentRef] = {}
        self._security_ids = [b""] * len(listing.series)
        self._feed_names = [b""] * len(listing.series)
        self._osi_names = [b""] * len(listing.series)

    def read(self, message: Message, default_symbol: bytes = b"") -> InstrumentRef:
        """Reads the instrument fields in focus."""
        symbol = message.identifier(tags.SYMBOL)
        if (not len(symbol) or symbol == _NOT_APPLICABLE) and len(default_symbol):
            symbol = default_symbol
        if message.has(tags.SECURITY_ID) and _is_by_exchange_symbol(message):
            security_id = message.identifier(tags.SECURITY_ID)
            named = self._by_symbol(security_id)
            if named.series is None:
                return InstrumentRef(
                    None, Labels(symbol=symbol, security_id=security_id), "", named.reject_reason
                )
            root = named.series.option_class.root.encode()
            if symbol != root and self._names_another(symbol, named.series):
                return _disagreement(symbol, tags.SYMBOL, named.series)
            return _checked(message, named.series, symbol or root)
        named = self._by_symbol(symbol)
        if not (
            message.has(tags.PUT_OR_CALL)
            or message.has(tags.STRIKE_PRICE)
            or message.has(tags.MATURITY_DATE)
            or message.has(tags.MATURITY_MONTH_YEAR)
        ):
            return named
        if named.series is None:
            return self._by_parts(message, symbol)
        return _checked(message, named.series, symbol)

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
        others = write_labels(labels)
        if series is None:
            fields = field(tags.SYMBOL, labels.symbol) or NO_SYMBOL
            if labels.security_id:
                fields += field(tags.SECURITY_ID, labels.security_id) + _BY_EXCHANGE_SYMBOL
            return fields + others
        symbol = series.symbol_bytes if labels.by_osi else labels.symbol
        fields = _SYMBOL + (symbol or series.option_class.root.encode()) + b"\x01"
        if labels.with_terms:
            fields += terms_of(series)
        # One stock dictionary lacks the tag, so only a client that sent it gets it back.
        if labels.with_put_or_call:
            fields += _CALL if series.call else _PUT
        return fields + others + self.security_id(series)

    def _by_symbol(self, symbol: bytes) -> InstrumentRef:
        named = self._by_osi.get(symbol)
        if named is not None:
            return named
        name, labels = readable(symbol), Labels(symbol=symbol)
        series = self.listing.find(name)
        if series is None:
            root = name if name in self.listing.classes else ""
            return InstrumentRef(None, labels, root, self.listing.unlisted(name))
        named = self._by_osi[symbol] = InstrumentRef(
            series, _BY_OSI if symbol == series.symbol_bytes else labels
        )
        return named

    def _names_another(self, symbol: bytes, series: Series) -> bool:
        """A symbol of the client's own, which means nothing here, does not."""
        named = self._by_symbol(symbol)
        return bool(named.root) or (named.series is not None and named.series is not series)

    def _by_parts(self, message: Message, root: bytes) -> InstrumentRef:
        labels = Labels(symbol=root)
        expiration = _expiration(message)
        strike = message.decimal(tags.STRIKE_PRICE)
        usable = 0 < strike <= MAX_PRICE and not message.inexact and not strike % 10
        right = message.choice(tags.PUT_OR_CALL, PutOrCall.PUT + PutOrCall.CALL)
        cfi = message.get(tags.CFI_CODE)[:2]
        if expiration is None or not usable or not (right or cfi in (CFICode.CALL, CFICode.PUT)):
            text = (
                "a series named by its root needs MaturityDate(541), or MaturityMonthYear(200) "
                "and MaturityDay(205); StrikePrice(202); and PutOrCall(201) or CFICode(461)"
            )
            return InstrumentRef(None, labels, "", Reason(Code.UNKNOWN_SERIES, text))
        call = right == PutOrCall.CALL if right else cfi == CFICode.CALL
        symbol = osi_symbol(readable(root), expiration, strike, call)
        series = self.listing.find(symbol)
        if series is None or series.expiration != expiration:
            return InstrumentRef(None, labels, "", self.listing.unlisted(symbol))
        return InstrumentRef(
            series,
            Labels(symbol=root, with_terms=True, with_put_or_call=message.has(tags.PUT_OR_CALL)),
        )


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
    return message.has(tags.SYMBOL) and not message.equals(tags.SYMBOL, _NOT_APPLICABLE)


def _is_by_exchange_symbol(message: Message) -> bool:
    source = tags.SECURITY_ID_SOURCE
    return message.equals(source, SecurityIDSource.EXCHANGE_SYMBOL) or not message.has(source)


def _checked(message: Message, series: Series, symbol: bytes) -> InstrumentRef:
    """For a series named by its OSI symbol, whose terms may be given as well."""
    if message.has(tags.PUT_OR_CALL) and message.integer(tags.PUT_OR_CALL) != int(series.call):
        return _disagreement(symbol, tags.PUT_OR_CALL, series)
    if message.has(tags.STRIKE_PRICE) and message.decimal(tags.STRIKE_PRICE) != series.strike:
        return _disagreement(symbol, tags.STRIKE_PRICE, series)
    if message.has(tags.MATURITY_DATE) and _expiration(message) != series.expiration:
        return _disagreement(symbol, tags.MATURITY_DATE, series)
    return InstrumentRef(
        series, Labels(symbol=symbol, with_put_or_call=message.has(tags.PUT_OR_CALL))
    )


def _disagreement(symbol: bytes, tag: int, series: Series) -> InstrumentRef:
    text = f"{DICTIONARY.name_of(tag)} does not agree with the OSI symbol {series.symbol}"
    return InstrumentRef(None, Labels(symbol=symbol), "", Reason(Code.UNKNOWN_SERIES, text))


def _expiration(message: Message) -> date | None:
    text = message.get(tags.MATURITY_DATE) or message.get(tags.MATURITY_MONTH_YEAR)
    try:
        day = int(text[6:]) if len(text) == 8 else message.integer(tags.MATURITY_DAY)
        return date(int(text[:4]), int(text[4:6]), min(day, 99))
    except ValueError:
        return None
