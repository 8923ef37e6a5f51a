"""The market's vocabulary, and the values that calls take."""

import re
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from datetime import date, datetime
from decimal import Decimal, InvalidOperation
from typing import Literal, TypedDict

Price = Decimal | str | int
Side = Literal["buy", "sell"]
TimeInForce = Literal["day", "gtc", "ioc", "fok", "opening", "gtd"]
Capacity = Literal["customer", "firm", "broker-dealer", "market-maker"]
OrderStatus = Literal[
    "new",
    "partially-filled",
    "filled",
    "cancelled",
    "expired",
    "rejected",
    "pending-new",
    "pending-cancel",
    "pending-replace",
]
Execution = Literal[
    "new",
    "fill",
    "cancelled",
    "replaced",
    "expired",
    "rejected",
    "status",
    "elected",
    "busted",
    "corrected",
    "pending",
]
PositionEffect = Literal["open", "close", "rolled", "fifo"]
Removable = Literal[
    "stop_price",
    "min_quantity",
    "all_or_none",
    "display_quantity",
    "post_only",
    "expire_time",
    "expire_date",
    "do_not_route",
    "account",
    "position_effect",
]
Moment = datetime | str  # with a time zone; as text, in ISO 8601
Liquidity = Literal["added", "removed", "routed"]
TradingStatus = Literal["preopen", "opening", "delayed", "imbalance", "open", "halted", "closed"]
MarketStatus = Literal["halted", "open", "closed", "preopen"]
Window = Literal["fixed", "rolling"]

_LONGEST_ROOT = 6
_OSI_TAIL = 15  # the expiration, C or P, and the strike
_SHORT_TAIL = re.compile(r"\d{6}[CP][\d.]+$", re.IGNORECASE)  # as in a broker's .XYZ300118C50


class Instructions(TypedDict, total=False):
    """The instructions and labels that both an order and a replace take. None is left out."""

    stop_price: Price | None
    min_quantity: int | None
    all_or_none: bool | None
    display_quantity: int | None
    post_only: bool | None
    expire_time: Moment | None
    expire_date: date | str | None
    account: str | None
    position_effect: PositionEffect | None


class OrderOptions(Instructions, total=False):
    """What an order takes besides its series, side, quantity and price."""

    cl_ord_id: str | None
    time_in_force: TimeInForce
    capacity: Capacity | None
    iso: bool
    do_not_route: bool


@dataclass(frozen=True)
class Quote:
    """`size` is for each side that has a price and no size of its own."""

    series: str
    bid: Price | None = None
    ask: Price | None = None
    size: int | None = None
    _: KW_ONLY
    bid_size: int | None = None
    ask_size: int | None = None
    valid_until: Moment | None = None


@dataclass(frozen=True)
class Risk:
    """A maker's risk monitor in a class. A limit that is left out stays as it is.

    `volume`, `delta` and `vega` are in contracts, and 0 turns one off.
    """

    percentage: Price = ""  # not None, since released programs may read it as a price
    window_ms: int = 15_000
    window: Window = "fixed"
    _: KW_ONLY
    volume: int | None = None
    delta: int | None = None
    vega: int | None = None


@dataclass(frozen=True)
class Leg:
    """One leg of a spread. `side` is what a buyer of the whole does; a seller does the opposite."""

    series: str
    side: Side
    ratio: int = 1
    position_effect: PositionEffect | None = None


# What an order trades: one series, or the legs of a spread.
Instrument = str | Sequence[Leg]


@dataclass(frozen=True)
class StockLeg:
    """The stock side of a qualified contingent trade, for the QCC's record."""

    symbol: str
    quantity: int | None = None
    price: Price | None = None


def decimal_text(value: Price | None) -> str | None:
    """Plain digits, never an exponent. Whether it is a good price is for the venue to say."""
    if value is None:
        return None
    try:
        number = Decimal(str(value))
    except InvalidOperation:
        number = Decimal("NaN")
    if not number.is_finite() or abs(number.adjusted()) > 40:
        raise ValueError(f"expected a number such as '1.25', got {value!r:.60}")
    return f"{number:f}"


def sides_of(quote: Quote) -> tuple[str | None, int, str | None, int]:
    """The bid, its size, the ask and its size."""

    def size(name: str, price: Price | None, own: int | None) -> int:
        if price is None:
            return 0
        chosen = quote.size if own is None else own
        if chosen is None:
            raise ValueError(f"the {name} of {price} needs size or {name}_size")
        return chosen

    return (
        decimal_text(quote.bid),
        size("bid", quote.bid, quote.bid_size),
        decimal_text(quote.ask),
        size("ask", quote.ask, quote.ask_size),
    )


def compact(symbol: str) -> str:
    return symbol.replace(" ", "")


def is_root(symbol: str) -> bool:
    """A short name with a date in it is a series, and must not be taken for the whole class."""
    has_date = len(symbol) > _LONGEST_ROOT and re.search(r"\d\d", symbol)
    return len(symbol) <= _OSI_TAIL and not has_date


def root_of(symbol: str) -> str:
    """A spelling that it cannot take apart is left whole, for the venue to read."""
    tail = _SHORT_TAIL.search(compact(symbol))
    return compact(symbol)[: tail.start() if tail else 0] or symbol
