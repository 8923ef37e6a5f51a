"""The rows of data format 2.

Rare things are stored as maps, by the names of their fields. Busy things are Rows: arrays, whose
fields are named once at the head of each file. An enum in a Row is its member's position.

Data outlives the release that wrote it. So a Row or an enum grows only at its end, a new field has
a default, and nothing is renamed or removed. A Row may stop short of fields that have defaults.
"""

from datetime import date
from enum import StrEnum
from typing import Final

from msgspec import Struct

from strikeline_engine.commands import AwayQuote, ListSeries, RareCommand
from strikeline_engine.events import Imbalance, RareEvent, RefusedEntry
from strikeline_engine.instructions import NO_INSTRUCTIONS, NO_LABELS, Instructions, Labels
from strikeline_engine.legs import ComplexFill, ComplexTerms, Leg
from strikeline_engine.reasons import Reason
from strikeline_engine.record import Record, Value
from strikeline_engine.reference.risk_limit import Fill, RiskChange, RiskLimit
from strikeline_engine.reference.series import Series
from strikeline_engine.terms import (
    Acknowledge,
    Capacity,
    Execution,
    Interest,
    Liquidity,
    OrderStatus,
    Phase,
    SeriesStatus,
    TimeInForce,
    TradeKind,
)

Amount = int | str  # text when it is too large for MessagePack


class Row(Record, array_like=True, gc=False):
    pass


# What happened. These name a series by its symbol, so a batch can be read on its own.

RARE_TAG: Final = 0
REPORT_TAG: Final = 1
TRADE_TAG: Final = 2
QUOTES_TAG: Final = 3


class ShareRow(Row):
    quantity: int
    size: int
    shared: int
    pool: int
    from_reserve: bool = False


class ReportRow(Row, tag=REPORT_TAG):
    """`match_id` is that of a trade, or an amendment of one, earlier in the same step."""

    time_us: int
    exec_id: int
    execution: int
    owner: str
    series: str
    kind: int
    buy: bool
    capacity: int
    order_id: int
    cl_ord_id: bytes
    status: int
    time_in_force: int
    price: int
    quantity: int
    filled: int
    leaves: int
    notional: int
    labels: Labels
    instructions: Instructions
    match_id: int = 0
    liquidity: int | None = None
    share: ShareRow | None = None
    entry_id: bytes = b""
    cross_id: bytes = b""
    orig_cl_ord_id: bytes = b""
    kept_place: bool = False
    reason: Reason | None = None
    awaits_election: bool = False
    fill_exec_id: int = 0
    complex: ComplexTerms | None = None
    complex_fill: ComplexFill | None = None


class TradeRow(Row, tag=TRADE_TAG):
    time_us: int
    match_id: int
    series: str
    price: int
    quantity: int
    kind: int
    buyer: str
    buy_order_id: int
    seller: str
    sell_order_id: int
    in_opening: bool = False


class QuoteEntryRow(Row):
    series: str | None
    bid: int
    bid_size: int
    ask: int
    ask_size: int
    entry_id: bytes
    set_id: bytes
    labels: Labels
    reject_reason: Reason | None
    valid_until_us: int = 0


class QuotesAnsweredRow(Row, tag=QUOTES_TAG):
    time_us: int
    owner: str
    quote_id: bytes
    acknowledge: int
    single: QuoteEntryRow | None
    accepted: int
    refused: list[RefusedEntry]
    reason: Reason | None


class RareEventRow(Row, tag=RARE_TAG):
    event: RareEvent


class QuotesRow(Row, tag=QUOTES_TAG):
    time_us: int
    owner: str
    quote_id: bytes
    entries: list[QuoteEntryRow]
    mass: bool
    acknowledge: int
    risk: RiskChange | None
    reject_reason: Reason | None
    reenter: bool = False


class RareCommandRow(Row, tag=RARE_TAG):
    time_us: int
    command: RareCommand


class StepRow(Row):
    """A command and its events. An order, cancel or replace is left out: its events say it all."""

    command: QuotesRow | RareCommandRow | None
    events: list[ReportRow | TradeRow | QuotesAnsweredRow | RareEventRow]


class TallyRow(Row):
    """How many events a list of steps has, so that a reader can tell whether it needs them.

    `others` leaves out the answers to quotes that were taken.
    """

    reports: int
    trades: int
    others: int


class NewOrderRecord(Record):
    """Inside the event that rejects it."""

    owner: str
    cl_ord_id: bytes
    series: Series | None
    buy: bool
    quantity: int
    price: int | None
    time_in_force: TimeInForce = TimeInForce.DAY
    capacity: Capacity | None = None
    instructions: Instructions = NO_INSTRUCTIONS
    labels: Labels = NO_LABELS
    reject_reason: Reason | None = None
    legs: tuple[Leg, ...] | None = None


# The state of the market. These name a series by its position among the snapshot's symbols.


class OrderRow(Row):
    """An order or a response. It is kept as bytes, under its owner and its first ClOrdID.

    `cl_ord_id` is empty while it is still the first. The series always takes five bytes.
    """

    series: int
    order_id: int
    buy: bool
    capacity: int
    status: int
    time_in_force: int
    price: int
    quantity: int
    filled: int
    notional: int
    cl_ord_id: bytes
    labels: Labels
    instructions: Instructions
    cross_id: bytes
    leaves: int = 0
    priority: int = 0
    rests: bool = False
    was_exposed: bool = False
    entry_id: bytes = b""
    reserve: int = 0
    awaits_election: bool = False
    busted: int = 0
    complex: ComplexTerms | None = None


class KeptFillRow(Row):
    """One party to a trade, with its position just before.

    An order, or a leg's order, is found by its first ClOrdID. Nothing else outlives its end, so
    `interest` is then an OrderRow of it just after this fill.
    """

    owner: str
    buy: bool
    order_id: int
    first_cl_ord_id: bytes
    exec_id: int
    closes: bool
    held: int
    cost: Amount
    realised: Amount
    kind: int = 0
    interest: bytes = b""
    last_correction: int = 0  # its ExecID


class KeptTradeRow(Row):
    """A trade as it now stands, kept as bytes. A busted one has a `quantity` of 0."""

    series: int
    match_id: int
    time_us: int
    kind: int
    price: int
    quantity: int
    away_venue: str
    step: int  # for a leg of a complex order, the first match id of its step
    fills: list[KeptFillRow]


class PositionRow(Row):
    owner: str
    series: int
    quantity: int
    cost: Amount
    realised: Amount


class KeyedRow(Row):
    """An entry in one of an account's tables of ClOrdIDs."""

    owner: str
    cl_ord_id: bytes
    entry: bytes


class QuoteSideRow(Row):
    order_id: int
    status: int
    price: int
    quantity: int
    filled: int
    leaves: int
    notional: int
    priority: int
    busted: int = 0


class QuoteRow(Row):
    """With no sides, the quote was removed."""

    owner: str
    series: int
    quote_id: bytes = b""
    entry_id: bytes = b""
    labels: Labels = NO_LABELS
    bid: QuoteSideRow | None = None
    ask: QuoteSideRow | None = None
    valid_until_us: int = 0


class BookRow(Row):
    series: int
    status: int
    expired: bool
    last_price: int
    last_size: int
    volume: int
    away: list[AwayQuote]
    imbalance: Imbalance | None
    timer: tuple[int, int]
    open_price: int = 0
    high_price: int = 0
    low_price: int = 0
    open_interest: int = 0


class CountersRow(Row):
    now_us: int = 0
    last_order_id: int = 0
    last_exec_id: int = 0
    last_match_id: int = 0
    last_exposure_id: int = 0
    last_priority: int = 0


class MakerRecord(Record, kw_only=True):
    """Its monitor counts the last `kept` of the fills stored earlier, and then `fills`.

    Without `has_own_limit`, the limit is whatever the settings say.
    """

    owner: str
    root: str
    has_own_limit: bool = False
    limit: RiskLimit | None = None
    awaits_reentry: bool = False
    kept: int = 0
    fills: list[Fill] = []


class ClassState(Value, frozen=True):
    """What a class was last told. `is_scheduled` means that a schedule has taken hold of it."""

    phase: Phase
    is_scheduled: bool = False
    last_close: date | None = None  # the latest trade date that it has closed


class ExposureRecord(Record, kw_only=True):
    """`responses` are OrderRows, by maker."""

    owner: str
    first_cl_ord_id: bytes
    price: int
    quantity: int
    started_us: int
    timer: tuple[int, int]
    responses: dict[str, bytes] = {}


class MassEndingRecord(Record, kw_only=True):
    """Those of its orders that are still open are off the book, whatever their own rows say."""

    expired: bool
    reason: Reason
    order_ids: list[int]


class RareState(Record, kw_only=True):
    """An exposure of None has ended. `underlyings` is all of them, if any has changed."""

    accounts: list[str] = []
    makers: list[MakerRecord] = []
    exposures: dict[int, ExposureRecord | None] = {}
    underlyings: dict[str, tuple[int, int]] | None = None
    class_states: dict[str, ClassState] = {}
    positions_forgotten: bool = False
    accounts_forgotten: list[str] = []
    listings: list[ListSeries] = []  # their series take the next positions
    mass_endings: list[MassEndingRecord] = []


class StateRow(Row):
    """The new state of whatever a batch changed. In a snapshot it is of everything.

    `spent` is in the order of events, and one with no entry ages its owner's table. `trades` are
    what was put in the TradeLog, in order.
    """

    counters: CountersRow
    spent: list[KeyedRow]
    open_orders: list[KeyedRow]
    quotes: list[QuoteRow]
    books: list[BookRow]
    rare: RareState
    trades: list[bytes] = []
    positions: list[PositionRow] = []


class MarketSnapshot(Record, kw_only=True):
    """`participants` are those that the settings listed. `spent` is by owner: latest, earlier."""

    symbols: list[str]
    participants: list[str]
    spent: dict[str, tuple[dict[bytes, bytes], dict[bytes, bytes]]]
    state: bytes  # a StateRow
    listings: list[ListSeries] = []  # their series are among the `symbols`
    first_match_id: int = 0
    trades: list[bytes] = []


_CODED: Final[list[type[StrEnum]]] = [
    Acknowledge,
    Capacity,
    Execution,
    Interest,
    Liquidity,
    OrderStatus,
    SeriesStatus,
    TimeInForce,
    TradeKind,
]


def legend() -> dict[str, list[str]]:
    """The names behind the positions: of each Row's fields, and each enum's members."""
    rows: list[type[Struct]] = [AwayQuote, Fill, *Row.__subclasses__()]
    return {row.__name__: list(row.__struct_fields__) for row in rows} | {
        kind.__name__: [member.value for member in kind] for kind in _CODED
    }
