"""Why something was refused or taken away: a stable code, then a plain message with the numbers."""

from datetime import UTC, datetime
from enum import StrEnum

from strikeline_engine.record import Value


class Code(StrEnum):
    UNKNOWN_SERIES = "UNKNOWN_SERIES"
    UNKNOWN_CLASS = "UNKNOWN_CLASS"
    CLASS_SERVED_ELSEWHERE = "CLASS_SERVED_ELSEWHERE"
    ALREADY_LISTED = "ALREADY_LISTED"
    SERIES_CLOSED = "SERIES_CLOSED"
    SERIES_EXPIRED = "SERIES_EXPIRED"
    SERIES_NOT_OPEN = "SERIES_NOT_OPEN"
    SERIES_ALREADY_OPEN = "SERIES_ALREADY_OPEN"
    INVALID_STRATEGY = "INVALID_STRATEGY"
    INVALID_PRICE = "INVALID_PRICE"
    INVALID_INCREMENT = "INVALID_INCREMENT"
    INVALID_QUANTITY = "INVALID_QUANTITY"
    INVALID_EXPIRY = "INVALID_EXPIRY"
    INVALID_VENUE = "INVALID_VENUE"
    UNSUPPORTED = "UNSUPPORTED"
    FIELD_MISSING = "FIELD_MISSING"
    NOT_AUTHORIZED = "NOT_AUTHORIZED"
    LIMIT_EXCEEDED = "LIMIT_EXCEEDED"
    INJECTED_FAULT = "INJECTED_FAULT"
    INTERNAL_ERROR = "INTERNAL_ERROR"
    UNKNOWN_REQUEST = "UNKNOWN_REQUEST"
    DUPLICATE_REQUEST = "DUPLICATE_REQUEST"

    DUPLICATE_CLORDID = "DUPLICATE_CLORDID"
    STALE = "STALE"
    UNKNOWN_ORDER = "UNKNOWN_ORDER"
    TOO_LATE = "TOO_LATE"
    CANCEL_PENDING = "CANCEL_PENDING"
    PRICE_PROTECTION = "PRICE_PROTECTION"
    SELF_TRADE = "SELF_TRADE"
    ORDER_MISMATCH = "ORDER_MISMATCH"
    IOC_UNFILLED = "IOC_UNFILLED"
    FOK_UNFILLED = "FOK_UNFILLED"
    MINIMUM_UNFILLED = "MINIMUM_UNFILLED"
    POST_ONLY = "POST_ONLY"
    STOP_ELECTED = "STOP_ELECTED"
    ORDER_EXPIRED = "ORDER_EXPIRED"
    NO_LIQUIDITY = "NO_LIQUIDITY"
    LOCKS_AWAY = "LOCKS_AWAY"
    CROSSES_AWAY = "CROSSES_AWAY"
    DO_NOT_ROUTE = "DO_NOT_ROUTE"
    MASS_CANCEL = "MASS_CANCEL"
    DISCONNECTED = "DISCONNECTED"
    CANCELLED_BY_VENUE = "CANCELLED_BY_VENUE"
    RESET = "RESET"
    MARKET_CLOSED = "MARKET_CLOSED"
    OPENING_LEFTOVER = "OPENING_LEFTOVER"
    PRICED_THROUGH_OPENING = "PRICED_THROUGH_OPENING"

    CROSSED_QUOTE = "CROSSED_QUOTE"
    INVALID_RISK_SETTING = "INVALID_RISK_SETTING"
    RISK_MONITOR = "RISK_MONITOR"
    REENTRY_REQUIRED = "REENTRY_REQUIRED"
    QUOTE_CANCEL = "QUOTE_CANCEL"
    QUOTE_EXPIRED = "QUOTE_EXPIRED"
    UNKNOWN_QUOTE = "UNKNOWN_QUOTE"
    UNKNOWN_EXPOSURE = "UNKNOWN_EXPOSURE"
    INVALID_RESPONSE = "INVALID_RESPONSE"
    EXPOSURE_ENDED = "EXPOSURE_ENDED"

    UNKNOWN_TRADE = "UNKNOWN_TRADE"
    TRADE_BUSTED = "TRADE_BUSTED"
    TRADE_CORRECTED = "TRADE_CORRECTED"

    QCC_ON_FLOOR = "QCC_ON_FLOOR"
    QCC_NOT_OPEN = "QCC_NOT_OPEN"
    QCC_UNEQUAL_SIDES = "QCC_UNEQUAL_SIDES"
    QCC_BELOW_MINIMUM = "QCC_BELOW_MINIMUM"
    QCC_OUTSIDE_NBBO = "QCC_OUTSIDE_NBBO"
    QCC_CUSTOMER_AT_PRICE = "QCC_CUSTOMER_AT_PRICE"


class Term(StrEnum):
    """A part of a request."""

    SIDE = "side"
    SERIES = "series"
    BUY_LIMIT = "buy-limit"
    SELL_LIMIT = "sell-limit"
    STOP_PRICE = "stop-price"
    TIME_IN_FORCE = "time-in-force"
    IOC = "ioc"
    FOK = "fok"
    OVERSIZE = "oversize"
    ROUTING = "routing"
    LEGS = "legs"
    RATIO = "ratio"
    LEG_ID = "leg-id"
    FIELD = "field"  # which the message names


class Reason(Value, frozen=True):
    """`caused_by` is the id of the owner's own order or quote that brought it about, if one did.

    `number` is the FIX reason that a tester chose for an injected fault. `missing` is the OSI
    symbol of a series that was named well enough to be listed. `term` is what is at fault, where
    the code leaves that open. On a bust or a correction, `last_correction` is the ExecID of the
    fill's latest correction before it.
    """

    code: Code
    message: str
    caused_by: bytes = b""
    number: int | None = None
    missing: str = ""
    term: Term | None = None
    last_correction: int = 0

    def text(self) -> str:
        return self.code + ": " + self.message


def readable(raw: bytes) -> str:
    """A participant's id as text. FIX names no encoding, so try UTF-8 and fall back to Latin-1."""
    try:
        return raw.decode()
    except UnicodeDecodeError:
        return raw.decode("latin-1")


def format_time(time_us: int) -> str:
    moment = datetime.fromtimestamp(time_us // 1_000_000, UTC)
    return f"{moment:%Y-%m-%d %H:%M:%S}.{time_us // 1000 % 1000:03d} UTC"
