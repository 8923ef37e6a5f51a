"""The layout of a format 1 snapshot and batch. Prices are in ten-thousandths of a dollar."""

import struct
from fractions import Fraction
from typing import Any, Final, Literal, NamedTuple

import msgspec
from msgspec import Raw, Struct

# The order of each one's values matters: both formats store some of them by position.
Acknowledge = Literal["nothing", "errors", "all"]
Capacity = Literal["customer", "firm", "broker-dealer", "market-maker"]
Execution = Literal["new", "fill", "cancelled", "replaced", "expired"]
Interest = Literal["order", "quote", "response", "primary"]
Liquidity = Literal["added", "removed", "routed"]
OrderStatus = Literal["new", "partially-filled", "filled", "cancelled", "expired"]
SeriesStatus = Literal["preopen", "opening", "delayed", "imbalance", "open", "halted", "closed"]
TimeInForce = Literal["day", "gtc", "ioc", "fok", "opening"]
TradeKind = Literal["regular", "opening", "exposure", "primary", "qcc", "routed"]

Timer = tuple[int, int]  # the deadline, and a priority to break ties
Steps = list[tuple[int, int]]  # from this bid, this amount

# An entry among an account's spent ClOrdIDs is this and the order's first ClOrdID, or Finished.
ALIAS: Final = b"\xff\xff\xff\xff"
FINISHED: Final = struct.Struct("<iqqiiiBBBBi")
FINISHED_STATUSES: Final[list[OrderStatus]] = ["filled", "cancelled", "expired"]


class Finished(NamedTuple):
    """Then come the order's last ClOrdID, unless that is its first, and its echo."""

    series: int
    order_id: int
    notional: int
    price: int
    quantity: int
    filled: int
    buy: int
    status: int
    capacity: int
    time_in_force: int
    cl_ord_id_length: int


class Row(Struct, array_like=True, gc=False):
    pass


class RiskLimit(Row):
    percentage: Fraction
    window_ms: int
    rolling: bool


class OptionClass(Row):
    root: str
    contracts: list[tuple[int, int, bool]]  # the expiration's ordinal, the strike, and if a call
    increments: Literal["standard", "penny", "penny-all"]
    primary: str
    primary_matches_up_to: int
    oqr: Steps
    valid_width: Steps


class Participant(Row):
    """The defaults are those of an unlisted CompID."""

    comp_id: str
    role: str = "market-maker"
    capacity: Capacity = "customer"
    classes: list[str] | None = None
    on_floor: bool = False
    cancel_on_disconnect: bool = False
    risk: RiskLimit | None = None


class Rulebook(Row):
    classes: list[OptionClass]
    elsewhere: list[str]
    participants: list[Participant]
    start_open: bool
    exposure_ms: int
    imbalance_ms: int
    imbalance_rounds: int


class Counters(Row):
    now_us: int
    last_order_id: int
    last_exec_id: int
    last_match_id: int
    last_exposure_id: int
    last_priority: int
    digest: int


class AwayQuote(Row):
    venue: str
    bid: int
    bid_size: int
    ask: int
    ask_size: int


class Imbalance(Row):
    buy: bool
    price: int
    buy_volume: int
    sell_volume: int
    unfilled: int
    low: int
    high: int
    round: int


class BookRow(Row):
    status: SeriesStatus
    expired: bool
    last_price: int
    last_size: int
    volume: int
    away: list[AwayQuote]
    opening: tuple[Timer, Imbalance] | None


class InterestRow(Row):
    """An order, a quote's side or a response. `echo` is FIX fields that its reports give back."""

    order_id: int
    cl_ord_id: bytes
    entry_id: bytes
    echo: bytes
    status: OrderStatus
    price: int
    quantity: int
    filled: int
    leaves: int
    notional: int
    priority: int


class OrderRow(Row):
    series: int
    buy: bool
    capacity: Capacity
    time_in_force: TimeInForce
    do_not_route: bool
    was_exposed: bool
    rests: bool
    first_cl_ord_id: bytes
    interest: InterestRow


class MakerRow(Row):
    root: str
    has_own_limit: bool
    limit: RiskLimit | None
    fills: list[tuple[int, bool, Fraction]]
    quotes: list[tuple[int, InterestRow, InterestRow]]


class AccountRow(Row):
    comp_id: str
    orders: list[OrderRow]
    makers: list[MakerRow]
    spent: dict[bytes, bytes]
    spent_earlier: dict[bytes, bytes]


class ExposureRow(Row):
    owner: str
    first_cl_ord_id: bytes
    exposure_id: int
    price: int
    quantity: int
    started_us: int
    timer: Timer
    responses: list[tuple[str, InterestRow]]


class EngineState(Struct):
    symbols: list[str]
    counters: Counters
    underlyings: dict[str, tuple[int, int]]
    books: list[BookRow]
    accounts: list[AccountRow]
    exposures: list[ExposureRow]


class SnapshotMarket(Struct):
    rulebook: Rulebook
    engine: EngineState


class Origin(Row):
    comp_id: str
    id_prefix: str
    run_id: str


class Sent(Row):
    marks: Raw
    waiting: Raw
    recent: Raw


class Session(Row):
    name: str
    feed: bool
    next_in: int
    next_out: int
    sent: Sent


class SnapshotHead(Struct):
    origin: Origin
    sessions: list[Session]
    audit: Raw


class Batch(Row):
    """`digest` is a running hash of the engine's results."""

    commands: Raw
    digest: int
    sessions: list[list[Any]]
    outbox: list[tuple[str, bytes]] | None


decode_batch: Final = msgspec.msgpack.Decoder(Batch).decode
