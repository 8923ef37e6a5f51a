"""The market's vocabulary. The values are shown over HTTP.

Data folders hold the values or their positions, so a new member goes at the end.
"""

from enum import StrEnum
from typing import Final


class Role(StrEnum):
    ORDER_ENTRY = "order-entry"
    MARKET_MAKER = "market-maker"
    AWAY_MARKET = "away-market"
    DROP_COPY = "drop-copy"
    MARKET_DATA = "market-data"


class Capacity(StrEnum):
    CUSTOMER = "customer"
    FIRM = "firm"
    BROKER_DEALER = "broker-dealer"
    MARKET_MAKER = "market-maker"


class TimeInForce(StrEnum):
    DAY = "day"
    GTC = "gtc"
    IOC = "ioc"
    FOK = "fok"
    OPENING = "opening"
    GTD = "gtd"


class PositionEffect(StrEnum):
    OPEN = "open"
    CLOSE = "close"
    ROLLED = "rolled"
    FIFO = "fifo"


class Interest(StrEnum):
    ORDER = "order"
    QUOTE = "quote"
    RESPONSE = "response"
    PRIMARY = "primary"  # the primary market maker's match of an exposed balance
    LEG = "leg"  # one leg of one step of a complex order


class OrderStatus(StrEnum):
    NEW = "new"
    PARTIALLY_FILLED = "partially-filled"
    FILLED = "filled"
    CANCELLED = "cancelled"
    EXPIRED = "expired"


class Execution(StrEnum):
    NEW = "new"
    FILL = "fill"
    CANCELLED = "cancelled"
    REPLACED = "replaced"
    EXPIRED = "expired"
    STATUS = "status"
    ELECTED = "elected"
    BUSTED = "busted"
    CORRECTED = "corrected"


class Pending(StrEnum):
    """A request that has been acknowledged, and has yet to reach the market."""

    NEW = "new"
    CANCEL = "cancel"
    REPLACE = "replace"


class Liquidity(StrEnum):
    ADDED = "added"
    REMOVED = "removed"
    ROUTED = "routed"


class TradeKind(StrEnum):
    REGULAR = "regular"
    OPENING = "opening"
    EXPOSURE = "exposure"
    PRIMARY = "primary"
    QCC = "qcc"
    ROUTED = "routed"
    COMPLEX = "complex"


class SeriesStatus(StrEnum):
    PREOPEN = "preopen"
    OPENING = "opening"  # told to open, and waiting for a valid-width quote
    DELAYED = "delayed"  # told to open, and waiting for the ABBO to uncross
    IMBALANCE = "imbalance"
    OPEN = "open"
    HALTED = "halted"
    CLOSED = "closed"


class Phase(StrEnum):
    """What a class can be told to do."""

    PREOPEN = "preopen"
    OPEN = "open"
    HALT = "halt"
    CLOSE = "close"


# The status of a series that has nothing to open with, in each phase of its class.
STATUS_IN: Final = {
    Phase.PREOPEN: SeriesStatus.PREOPEN,
    Phase.OPEN: SeriesStatus.OPEN,
    Phase.HALT: SeriesStatus.HALTED,
    Phase.CLOSE: SeriesStatus.CLOSED,
}


class Ending(StrEnum):
    """Why an exposure ended."""

    TIMER = "timer"
    HOME_AT_NBBO = "home-at-nbbo"
    UNRELATED_ORDER = "unrelated-order"
    CANCELLED = "cancelled"
    REPLACED = "replaced"
    HALTED = "halted"
    CLOSED = "closed"
    EXPIRED = "expired"


class CancelScope(StrEnum):
    """What a mass cancel asked for. Only a series, a class and all are offered."""

    SERIES = "series"
    CLASS = "class"
    PRODUCT = "product"
    CFI_CODE = "cfi-code"
    SECURITY_TYPE = "security-type"
    TRADING_SESSION = "trading-session"
    ALL = "all"


class Acknowledge(StrEnum):
    NOTHING = "nothing"
    ERRORS = "errors"
    ALL = "all"
