"""What the server needs of a dialect of FIX: requests read from it, and events written in it.

A dialect is only a translation. The server decides who is told what; the dialect decides how, in
as many messages as it likes, or none. One object serves all the sessions that speak it, so it
keeps nothing about any of them. Where a method takes `message`, that is the one being answered.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass
from enum import Enum, auto
from typing import final

from librt.strings import BytesWriter
from mypy_extensions import i64, mypyc_attr

from strikeline_engine.book.book import Book, Quote
from strikeline_engine.book.order import Order
from strikeline_engine.commands import NewOrder, ReplaceOrder
from strikeline_engine.events import (
    CancelRejected,
    ExposureStarted,
    MassCancelled,
    OrderRejected,
    QuotesAnswered,
    QuotesCancelled,
    QuoteSideRemoved,
    QuotesPurged,
    Report,
    ResponseAnswered,
    ResponseExpired,
    RiskTripped,
    StatusChanged,
    Trade,
    TradeAmended,
)
from strikeline_engine.reasons import Reason
from strikeline_engine.reference.rulebook import Participant
from strikeline_engine.reference.series import Series
from strikeline_engine.reference.strategies import Strategy
from strikeline_engine.terms import SeriesStatus
from strikeline_protocol.core.dictionary import Dictionary, Field
from strikeline_protocol.core.errors import Rejection
from strikeline_protocol.core.field_classes import FieldClasses
from strikeline_protocol.core.message import Message
from strikeline_protocol.core.sender import Sender
from strikeline_protocol.core.session import Session
from strikeline_protocol.core.strictness import Strictness
from strikeline_protocol.requests import (
    DefinitionQuery,
    FeedRefusal,
    QuoteStatusQuery,
    Request,
    SeriesListQuery,
    Service,
    Statistic,
    View,
)

# The events, other than a Report, that a participant is told of.
Notice = (
    QuotesAnswered
    | OrderRejected
    | CancelRejected
    | MassCancelled
    | QuotesCancelled
    | QuotesPurged
    | QuoteSideRemoved
    | RiskTripped
    | ResponseAnswered
    | ResponseExpired
    | ExposureStarted
)


class LevelChange(Enum):
    NEW = auto()
    CHANGE = auto()
    DELETE = auto()


@final
class Tables:
    """A dialect's facts. `glossary` is every field and value that it may show, for a decoder."""

    def __init__(
        self,
        dictionary: Dictionary,
        field_classes: FieldClasses,
        strictness: Strictness,
        glossary: dict[int, Field],
    ) -> None:
        self.dictionary = dictionary
        self.field_classes = field_classes
        self.strictness = strictness
        self.glossary = glossary


@dataclass
class StrategyPicture:
    """Net prices and sizes, best first. `last` is the latest trade, if there is one to show."""

    bids: list[tuple[int, int]]
    asks: list[tuple[int, int]]
    last: list[tuple[int, int]]


@dataclass
class StrategyTrade:
    """One step, in the strategy's own terms. `match_id` is that of its first leg trade."""

    strategy_id: str
    match_id: int
    time_us: int
    price: int
    quantity: int
    is_busted: bool


@mypyc_attr(allow_interpreted_subclasses=True)
class Dialect(ABC):
    def __init__(self, name: str, tables: Tables) -> None:
        self.name = name
        self.tables = tables
        self.dictionary = tables.dictionary
        self.message = Message(tables.dictionary)  # shared, since only one is ever being read
        self.acknowledges_changes = False  # whether a cancel or a replace is always pending first
        self.addresses_rejects = False  # whether a reject goes to its message's own sub-id
        self.completes_changes = False  # whether it needs `complete_replace` called

    # Requests, and refusals of them.

    @abstractmethod
    def service_of(self, message: Message) -> Service | None:
        """None for a type of message that it does not take."""

    @abstractmethod
    def is_order_request(self, message: Message) -> bool:
        """Whether its type is that of a single order, a cancel or a replace."""

    @abstractmethod
    def read(self, message: Message, participant: Participant, now_us: int) -> Request:
        """For a message that has a service. Raises Rejection if it breaks FIX."""

    def complete_replace(self, request: ReplaceOrder, order: Order) -> None:
        """Adds what carries over from the order, where that differs from the engine's rule."""
        return

    def strict_rejection(self, message: Message) -> Rejection | None:
        """What is wrong with a message that only a strict participant is held to."""
        return self.tables.strictness.rejection(message)

    @abstractmethod
    def refuse(self, session: Session, message: Message, reason: Reason) -> None: ...

    @abstractmethod
    def refuse_type(self, session: Session, message: Message, reason: Reason) -> None:
        """For a type of message that is not taken, or not on this port."""

    # Orders and quotes.

    @abstractmethod
    def send_report(self, sender: Sender, report: Report) -> None: ...

    @abstractmethod
    def send_pending(
        self, sender: Sender, subject: NewOrder | Report, exec_id: bytes, time_us: int
    ) -> None:
        """A new order, or the order that a cancel or replace is for. A status has no `exec_id`."""

    @abstractmethod
    def reject_reasons(self, of_orders: bool) -> list[int]:
        """The numbers that it has for refusing an order, or else a cancel or replace."""

    @abstractmethod
    def send_notice(self, sender: Sender, event: Notice) -> None: ...

    @abstractmethod
    def send_drop_copy(self, sender: Sender, owner: str, event: Report | OrderRejected) -> None: ...

    @abstractmethod
    def send_order_status(self, sender: Sender, message: Message, found: Report | Reason) -> None:
        """May raise Rejection, since the answer repeats fields that nothing has read yet."""

    @abstractmethod
    def send_mass_status(
        self, sender: Sender, request_id: bytes, found: Report | Reason, total: int, last: bool
    ) -> None:
        """One of `total` orders, or why there are none."""

    @abstractmethod
    def send_quote_status(
        self, sender: Sender, query: QuoteStatusQuery, found: Quote | None, time_us: int
    ) -> None:
        """One live quote, or that there is none."""

    # Reference data.

    @abstractmethod
    def send_series_list(self, sender: Sender, query: SeriesListQuery) -> Iterator[bool]:
        """Sends a part at each step."""

    @abstractmethod
    def send_definition(
        self, sender: Sender, query: DefinitionQuery, found: Series | Strategy | Reason
    ) -> None: ...

    @abstractmethod
    def send_series_status(
        self, sender: Sender, request_id: bytes, status: StatusChanged, unsolicited: bool
    ) -> None:
        """`request_id` is empty for a subscriber to market data."""

    @abstractmethod
    def send_venue_status(
        self, sender: Sender, request_id: bytes, status: SeriesStatus, unsolicited: bool
    ) -> None: ...

    # Market data. An update is written once, an entry at a time, and then sent to many.

    @abstractmethod
    def refuse_market_data(self, sender: Sender, request_id: bytes, why: FeedRefusal) -> None: ...

    @abstractmethod
    def feed_label(self, request_id: bytes) -> bytes:
        """What names a request in each of its snapshots and updates."""

    @abstractmethod
    def snapshot_body(self, book: Book, view: View) -> bytes: ...

    @abstractmethod
    def underlying_body(self, symbol: bytes, bid: int, ask: int, view: View) -> bytes:
        """The snapshot of an underlying, whose prices are 0 if it has no quote."""

    @abstractmethod
    def send_snapshot(self, sender: Sender, label: bytes, body: bytes, body_sum: i64) -> None: ...

    @abstractmethod
    def write_level(
        self,
        out: BytesWriter,
        change: LevelChange,
        series: Series,
        *,
        buy: bool,
        price: int,
        size: int,
    ) -> None: ...

    @abstractmethod
    def write_trade(self, out: BytesWriter, trade: Trade) -> None: ...

    @abstractmethod
    def write_amendment(self, out: BytesWriter, event: TradeAmended) -> None: ...

    @abstractmethod
    def note_listing(self) -> None:
        """Series have been added to the listing that it was made with."""

    @abstractmethod
    def write_statistic(
        self,
        out: BytesWriter,
        change: LevelChange,
        series: Series,
        statistic: Statistic,
        value: int,
    ) -> None: ...

    @abstractmethod
    def write_underlying(
        self, out: BytesWriter, change: LevelChange, symbol: bytes, buy: bool, price: int
    ) -> None: ...

    @abstractmethod
    def strategy_body(self, strategy_id: str, shown: StrategyPicture) -> bytes: ...

    @abstractmethod
    def write_strategy_level(
        self,
        out: BytesWriter,
        change: LevelChange,
        strategy_id: str,
        *,
        buy: bool,
        price: int,
        size: int,
    ) -> None: ...

    @abstractmethod
    def write_strategy_trade(self, out: BytesWriter, trade: StrategyTrade) -> None: ...

    @abstractmethod
    def update_body(self, count: int, entries: bytes) -> bytes: ...

    @abstractmethod
    def send_update(self, sender: Sender, label: bytes, body: bytes, body_sum: i64) -> None: ...
