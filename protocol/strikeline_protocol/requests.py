"""What a client can ask of the venue, in no dialect's terms.

A dialect turns each application message into a Request: a command for the engine, or a query that
the server answers itself. The union is closed, so a member that the server leaves out is a type
error.
"""

from dataclasses import dataclass, field
from enum import Enum, auto
from typing import final

from strikeline_engine.book.book import Book
from strikeline_engine.commands import (
    CancelOrder,
    CancelQuotes,
    Cross,
    MassCancel,
    NewOrder,
    Quotes,
    ReplaceOrder,
    Respond,
    SetAway,
)
from strikeline_engine.legs import Leg
from strikeline_engine.reasons import Reason
from strikeline_engine.reference.series import Listing, Series
from strikeline_protocol.core.errors import Rejection


class Service(Enum):
    """What a message is for, which decides who may send it, and to which port."""

    ORDERS = auto()
    QUOTES = auto()
    AWAY_QUOTES = auto()
    MARKET_DATA = auto()
    REFERENCE_DATA = auto()


@final
@dataclass
class OrderClaim:
    """What a request says of its order. `reject_reason` is why no order can be so."""

    series: Series | None
    root: str
    buy: bool
    reject_reason: Reason | None
    call: bool | None = None


@final
@dataclass
class OrderStatusQuery:
    """`order_id` finds the order if `cl_ord_id` does not. Any `claim` must be true of it."""

    cl_ord_id: bytes
    order_id: int = 0
    claim: OrderClaim | None = None


@final
@dataclass
class QuoteStatusQuery:
    """About the maker's live quotes that match every filter given."""

    request_id: bytes
    quote_id: bytes
    account: bytes
    series: Series | None = None
    roots: list[str] = field(default_factory=list)


@final
@dataclass
class MassStatusQuery:
    """About the orders that `scope` would cancel."""

    request_id: bytes
    scope: MassCancel


class Statistic(Enum):
    OPEN = auto()
    HIGH = auto()
    LOW = auto()
    VOLUME = auto()
    OPEN_INTEREST = auto()


def statistic_of(book: Book, statistic: Statistic) -> int:
    """0 when the series has none."""
    if statistic is Statistic.OPEN:
        return book.open_price
    if statistic is Statistic.HIGH:
        return book.high_price
    if statistic is Statistic.LOW:
        return book.low_price
    return book.volume if statistic is Statistic.VOLUME else book.open_interest


@final
@dataclass(frozen=True)
class View:
    """What a subscriber wants to see. A `depth` of 0 is every level.

    With `full_refresh`, each change brings a new snapshot in the place of an update.
    """

    depth: int
    national: bool
    bids: bool
    offers: bool
    trades: bool
    statistics: tuple[Statistic, ...] = ()
    full_refresh: bool = False


@final
@dataclass(frozen=True)
class Terms:
    """0 is any. `month` is YYYYMM. With neither `calls` nor `puts`, nothing can match."""

    month: int
    day: int
    week: int
    strike: int
    calls: bool
    puts: bool

    def narrows(self) -> bool:
        return bool(self.month or self.day or self.strike) or not (self.calls and self.puts)

    def among(self, chain: list[Series]) -> list[Series]:
        return [each for each in chain if self.matches(each)] if self.narrows() else chain

    def matches(self, series: Series) -> bool:
        if not (self.calls if series.call else self.puts) or self.strike not in (0, series.strike):
            return False
        expiration = series.expiration
        return (
            self.month in (0, expiration.year * 100 + expiration.month)
            and self.day in (0, expiration.day)
            and self.week in (0, (expiration.day + 6) // 7)
        )


@final
@dataclass(frozen=True)
class ClassPart:
    """The series of a class that match any of the `terms`: `series`, when it was asked for."""

    root: str
    series: tuple[Series, ...]
    terms: frozenset[Terms]


@final
@dataclass(frozen=True)
class Underlying:
    """A class's underlying. `symbol` is what the request called it."""

    root: str
    symbol: bytes


@final
@dataclass(frozen=True)
class NamedStrategy:
    """Only the server knows whether the id is any strategy's."""

    strategy_id: str


# A root stands for its whole class.
Target = Series | str | ClassPart | Underlying | NamedStrategy


def series_of(listing: Listing, target: Target) -> list[Series]:
    if isinstance(target, Series):
        return [target]
    if isinstance(target, str):
        return listing.chains[target]
    return list(target.series) if isinstance(target, ClassPart) else []


def takes_in(target: Target, series: Series) -> bool:
    """Whether it covers a series that was listed after it was asked for."""
    root = series.option_class.root
    if isinstance(target, ClassPart):
        return target.root == root and any(each.matches(series) for each in target.terms)
    return isinstance(target, str) and target == root


@final
@dataclass
class Selection:
    """No series is in two of the `targets`."""

    view: View
    targets: list[Target]


@final
@dataclass
class FeedRefusal:
    """`code` is the dialect's own, where it can say more than the reason's code does."""

    reason: Reason
    code: bytes = b""


@final
@dataclass
class MarketDataQuery:
    """What is wrong with the selection waits in its place: a duplicate id is answered first."""

    request_id: bytes
    subscribe: bool
    selection: Selection | FeedRefusal | Rejection


@final
@dataclass
class SeriesStatusQuery:
    """`targets` has no underlying or strategy among them, or is why nothing was named."""

    request_id: bytes
    subscribe: bool
    targets: list[Target] | Reason


@final
@dataclass
class Unsubscribe:
    """Ends a subscription to market data, or with `status_only` one to statuses."""

    request_id: bytes
    status_only: bool


@final
@dataclass
class SeriesListQuery:
    """`reject_reason` says why `series` is empty."""

    request_id: bytes
    series: list[Series]
    reject_reason: Reason | None


@final
@dataclass
class DefinitionQuery:
    """It asks about a series or a strategy, or defines a strategy by its legs."""

    request_id: bytes
    subject: Series | NamedStrategy | tuple[Leg, ...] | Reason


@final
@dataclass
class VenueStatusQuery:
    request_id: bytes
    subscribe: bool


@final
class VenueStatusUnsubscribe:
    """A session has one such subscription at most, so this names none."""


@final
@dataclass
class BadRequest:
    """Good FIX that makes no command or query, and has no answer but a business reject."""

    reason: Reason


Query = (
    OrderStatusQuery
    | MassStatusQuery
    | QuoteStatusQuery
    | MarketDataQuery
    | SeriesStatusQuery
    | Unsubscribe
    | SeriesListQuery
    | DefinitionQuery
    | VenueStatusQuery
    | VenueStatusUnsubscribe
)
Request = (
    NewOrder
    | CancelOrder
    | Quotes
    | ReplaceOrder
    | MassCancel
    | CancelQuotes
    | Respond
    | Cross
    | SetAway
    | BadRequest
    | Query
)


def refused(request: Request, reason: Reason) -> Request:
    """The same request, to be answered with this refusal in its own terms if it has any."""
    if isinstance(
        request, (NewOrder, CancelOrder, ReplaceOrder, Quotes, MassCancel, CancelQuotes, Cross)
    ):
        request.reject_reason = reason
    elif isinstance(request, Respond):
        request.entry.reject_reason = reason
    elif isinstance(request, MarketDataQuery):
        if isinstance(request.selection, Selection):
            request.selection = FeedRefusal(reason)
    elif isinstance(request, DefinitionQuery):
        request.subject = reason
    elif not isinstance(request, (Unsubscribe, VenueStatusUnsubscribe)):
        return BadRequest(reason)
    return request
