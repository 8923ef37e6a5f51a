"""How messages name a series, in both directions."""

from datetime import date
from typing import Final, final

from mypy_extensions import mypyc_attr

from strikeline_engine.instructions import BY_OSI, Labels
from strikeline_engine.prices import MAX_PRICE, format_price
from strikeline_engine.reasons import Code, Reason, readable
from strikeline_engine.reference.series import Listing, Series, osi_symbol
from strikeline_protocol.core.dictionary import name_of
from strikeline_protocol.core.message import Message
from strikeline_protocol.core.wire import field

NO_SYMBOL: Final = b"55=[N/A]\x01"


@final
@mypyc_attr(acyclic=True)
class InstrumentRef:
    """What a message named: a series, or only a class (`root`), or neither.

    `labels` say how, for the reports to do the same. `fault` says why it is no series.
    """

    def __init__(
        self, series: Series | None, labels: Labels, root: str = "", fault: Reason | None = None
    ) -> None:
        self.series = series
        self.labels = labels
        self.root = root
        self.fault = fault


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
        symbol = message.identifier(55)
        if default_symbol and symbol in (b"", b"[N/A]"):
            symbol = default_symbol
        if message.has(48) and (message.equals(22, b"8") or not message.has(22)):
            security_id = message.identifier(48)
            named = self._by_symbol(security_id)
            if named.series is None:
                return InstrumentRef(
                    None, Labels(symbol=symbol, security_id=security_id), "", named.fault
                )
            root = named.series.option_class.root.encode()
            if symbol != root and self._names_another(symbol, named.series):
                return _disagreement(symbol, 55, named.series)
            return _checked(message, named.series, symbol or root)
        named = self._by_symbol(symbol)
        if not (message.has(201) or message.has(202) or message.has(541) or message.has(200)):
            return named
        if named.series is None:
            return self._by_parts(message, symbol)
        return _checked(message, named.series, symbol)

    def security_id(self, series: Series) -> bytes:
        fields = self._security_ids[series.index]
        if not fields:
            fields = self._security_ids[series.index] = field(48, series.osi) + b"22=8\x01"
        return fields

    def feed_name(self, series: Series) -> bytes:
        """The root in Symbol(55), then the OSI symbol."""
        fields = self._feed_names[series.index]
        if not fields:
            fields = field(55, series.option_class.root) + self.security_id(series)
            self._feed_names[series.index] = fields
        return fields

    def echoed(self, series: Series | None, labels: Labels) -> bytes:
        """The fields that name the series as its sender did, with its other labels."""
        if labels is not BY_OSI or series is None:
            return self._spelled(series, labels)
        fields = self._osi_names[series.index]
        if not fields:
            fields = self._osi_names[series.index] = self._spelled(series, labels)
        return fields

    def _spelled(self, series: Series | None, labels: Labels) -> bytes:
        account = field(1, labels.account) if labels.account else b""
        if series is None:
            fields = field(55, labels.symbol) or NO_SYMBOL
            if labels.security_id:
                fields += field(48, labels.security_id) + b"22=8\x01"
            return fields + account
        symbol = series.symbol_bytes if labels.by_osi else labels.symbol
        fields = b"55=%b\x01" % (symbol or series.option_class.root.encode())
        if labels.with_terms:
            fields += terms_of(series)
        # One stock dictionary lacks the tag, so only a client that sent it gets it back.
        if labels.with_put_or_call:
            fields += b"201=1\x01" if series.call else b"201=0\x01"
        return fields + account + self.security_id(series)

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
            series, BY_OSI if symbol == series.symbol_bytes else labels
        )
        return named

    def _names_another(self, symbol: bytes, series: Series) -> bool:
        """A symbol of the client's own, which means nothing here, does not."""
        named = self._by_symbol(symbol)
        return bool(named.root) or (named.series is not None and named.series is not series)

    def _by_parts(self, message: Message, root: bytes) -> InstrumentRef:
        labels = Labels(symbol=root)
        expiration = _expiration(message)
        strike = message.decimal(202)
        usable = 0 < strike <= MAX_PRICE and not message.inexact and not strike % 10
        right = message.choice(201, b"01")
        cfi = message.get(461)[:2]
        if expiration is None or not usable or not (right or cfi in (b"OC", b"OP")):
            words = (
                "a series named by its root needs MaturityDate(541), or MaturityMonthYear(200) "
                "and MaturityDay(205); StrikePrice(202); and PutOrCall(201) or CFICode(461)"
            )
            return InstrumentRef(None, labels, "", Reason(Code.UNKNOWN_SERIES, words))
        call = right == ord("1") if right else cfi == b"OC"
        symbol = osi_symbol(readable(root), expiration, strike, call)
        series = self.listing.find(symbol)
        if series is None or series.expiration != expiration:
            return InstrumentRef(None, labels, "", self.listing.unlisted(symbol))
        return InstrumentRef(
            series, Labels(symbol=root, with_terms=True, with_put_or_call=message.has(201))
        )


def terms_of(series: Series) -> bytes:
    """The contract's terms, in the order that a group needs them."""
    return (
        (b"461=OCXXXX\x01" if series.call else b"461=OPXXXX\x01")
        + b"167=OPT\x01"
        + field(541, series.expiration.isoformat().replace("-", ""))
        + field(202, format_price(series.strike))
    )


def _checked(message: Message, series: Series, symbol: bytes) -> InstrumentRef:
    """For a series named by its OSI symbol, whose terms may be given as well."""
    if message.has(201) and message.integer(201) != int(series.call):
        return _disagreement(symbol, 201, series)
    if message.has(202) and message.decimal(202) != series.strike:
        return _disagreement(symbol, 202, series)
    if message.has(541) and _expiration(message) != series.expiration:
        return _disagreement(symbol, 541, series)
    return InstrumentRef(series, Labels(symbol=symbol, with_put_or_call=message.has(201)))


def _disagreement(symbol: bytes, tag: int, series: Series) -> InstrumentRef:
    words = f"{name_of(tag)} does not agree with the OSI symbol {series.symbol}"
    return InstrumentRef(None, Labels(symbol=symbol), "", Reason(Code.UNKNOWN_SERIES, words))


def _expiration(message: Message) -> date | None:
    text = message.get(541) or message.get(200)
    try:
        day = int(text[6:]) if len(text) == 8 else message.integer(205)
        return date(int(text[:4]), int(text[4:6]), min(day, 99))
    except ValueError:
        return None
