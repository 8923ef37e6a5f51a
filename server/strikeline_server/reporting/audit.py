"""The records that a regulator would ask for, as flat rows. Snapshots store the rows."""

from collections.abc import Iterable, Iterator
from enum import StrEnum
from itertools import chain, islice
from typing import Any, Literal

import msgspec
from msgspec import Struct

from strikeline_engine.events import (
    CrossRecorded,
    Event,
    ExposureEnded,
    Report,
    RiskTripped,
    Trade,
    TradeAmended,
)
from strikeline_engine.prices import format_price
from strikeline_engine.reasons import readable
from strikeline_engine.reference.risk_limit import format_percentage
from strikeline_engine.terms import Ending, TradeKind
from strikeline_server.core.history import MAX_RECORDS, History, trades_of
from strikeline_server.reporting.complex_text import legs_traded
from strikeline_server.reporting.views import price_of, time_of

Row = dict[str, Any]


class Kind(StrEnum):
    TRADES = "trades"
    QCC = "qcc"
    TRIPS = "trips"
    EARLY_ENDINGS = "early-endings"
    SPREADS = "spreads"


class TradeRow(Struct):
    """On a routed trade, the away venue is the buyer or the seller.

    It is as it now stands: a busted trade has a `quantity` of 0. `original_quantity` and
    `original_price` are what it was first, if it has been busted or corrected.
    """

    time: str
    match_id: str
    series: str
    kind: TradeKind
    quantity: int
    price: str
    buyer: str
    buy_order_id: str | None
    seller: str
    sell_order_id: str | None
    amended: Literal["busted", "corrected"] | None = None
    original_quantity: int | None = None
    original_price: str | None = None


class CrossRow(Struct):
    time: str
    participant: str
    origin: str
    cross_id: str
    series: str | None
    quantity: int
    price: str | None
    national_bid: str | None
    national_ask: str | None
    stock: str | None
    stock_quantity: str | None
    stock_price: str | None
    match_id: str | None
    reason: str | None


class TripRow(Struct):
    """`calls` and `puts` are net percentages bought. `reason` says which limit was reached.

    `limit` is the percentage that was set, or 0 if the monitor had only limits in contracts.
    """

    time: str
    participant: str
    root: str
    percentage: str
    limit: str
    calls: str
    puts: str
    window_ms: int
    window: str
    quotes_removed: int
    reason: str | None = None


class EarlyEndingRow(Struct):
    """`participant` sent the order or quote that ended the exposure."""

    time: str
    participant: str
    order_id: str
    series: str
    exposure_id: str
    after_ms: int
    price: str | None


class SpreadRow(Struct):
    """A fill of a complex order, or its bust. `paid` is for one unit, and negative if received.

    `legs` are what the participant did in each. With no `contra`, it traded in the legs' books.
    """

    time: str
    participant: str
    order_id: str
    root: str
    strategy_id: str
    event: Literal["fill", "bust"]
    quantity: int
    paid: str
    legs: str
    contra: str | None
    match_id: str


ROW_TYPES: dict[Kind, type[Struct]] = {
    Kind.TRADES: TradeRow,
    Kind.QCC: CrossRow,
    Kind.TRIPS: TripRow,
    Kind.EARLY_ENDINGS: EarlyEndingRow,
    Kind.SPREADS: SpreadRow,
}


def rows(
    history: History,
    kind: Kind,
    id_prefix: str,
    limit: int = MAX_RECORDS,
    participant: str | None = None,
    symbol: str | None = None,
) -> list[Row]:
    """The latest `limit` that concern the participant and symbol, oldest first."""
    kept: dict[Kind, Iterable[Event]] = {
        Kind.TRADES: history.trades.items(),
        Kind.QCC: history.crosses,
        Kind.TRIPS: history.trips,
        Kind.EARLY_ENDINGS: history.early_endings,
        Kind.SPREADS: history.complex_fills,
    }
    events = list(kept[kind])
    # Making a row is the slow part, so pass over the trades that cannot match without one.
    if kind is Kind.TRADES and (participant or symbol):
        events = trades_of(events, participant or "", (symbol or "").replace(" ", ""))
    made = (row for event in reversed(events) for row in rows_of([event], kind, id_prefix))
    newest = chain(
        made, (as_of_now(row, kind) for row in reversed(history.earlier.get(kind.value, [])))
    )
    found = list(islice((r for r in newest if concerns(r, participant, symbol)), limit))[::-1]
    return list(as_amended(found, history.amendments, id_prefix)) if kind is Kind.TRADES else found


def as_amended(
    trades: Iterable[Row], amendments: Iterable[TradeAmended], id_prefix: str
) -> Iterator[Row]:
    latest = {f"{id_prefix}{each.match_id}": each for each in amendments}
    for row in trades:
        now = latest.get(row["match_id"])
        if now is None:
            yield row
            continue
        yield row | {
            "quantity": now.quantity,
            "price": format_price(now.price),
            "amended": "corrected" if now.quantity else "busted",
            "original_quantity": row["original_quantity"] or row["quantity"],
            "original_price": row["original_price"] or row["price"],
        }


def as_of_now(stored: Row, kind: Kind) -> Row:
    """A row from a snapshot, with the defaults of any fields that have been added since."""
    if len(stored) == len(ROW_TYPES[kind].__struct_fields__):
        return stored
    return dict(msgspec.to_builtins(msgspec.convert(stored, ROW_TYPES[kind])))


def rows_of(events: Iterable[Event], kind: Kind, id_prefix: str) -> list[Row]:
    made = (_row(event, id_prefix) for event in events)
    return [msgspec.to_builtins(row) for row in made if isinstance(row, ROW_TYPES[kind])]


def concerns(row: Row, participant: str | None, symbol: str | None) -> bool:
    """`symbol` is a series, a root or a strategy's id."""
    if participant and participant not in (row.get(k) for k in ("participant", "buyer", "seller")):
        return False
    series, symbol = row.get("series") or "", (symbol or "").replace(" ", "")
    legs = [leg.split()[2] for leg in row["legs"].split(", ")] if "legs" in row else []
    names = (series, series[:-15], row.get("root"), row.get("strategy_id"), *legs)
    return not symbol or symbol in names


def _row(event: Event, prefix: str) -> Struct | None:
    def id_of(number: int) -> str | None:
        return f"{prefix}{number}" if number else None

    time = time_of(event.time_us)
    if isinstance(event, Trade):
        return TradeRow(
            time=time,
            match_id=f"{prefix}{event.match_id}",
            series=event.series.symbol,
            kind=event.kind,
            quantity=event.quantity,
            price=format_price(event.price),
            buyer=event.buyer,
            buy_order_id=id_of(event.buy_order_id),
            seller=event.seller,
            sell_order_id=id_of(event.sell_order_id),
        )
    if isinstance(event, Report) and event.complex and (fill := event.complex_fill):
        return SpreadRow(
            time=time,
            participant=event.order.account.comp_id,
            order_id=f"{prefix}{event.order_id}",
            root=event.order.book.series.option_class.root,
            strategy_id=event.complex.strategy_id,
            event="bust" if event.fill_exec_id else "fill",
            quantity=fill.quantity,
            paid=format_price(fill.price if event.order.buy else -fill.price),
            legs=legs_traded(event.complex, event.order.buy, fill),
            contra=fill.contra or None,
            match_id=f"{prefix}{min(fill.match_ids)}",
        )
    if isinstance(event, CrossRecorded):
        leg = event.stock_leg
        return CrossRow(
            time=time,
            participant=event.owner,
            origin=event.origin,
            cross_id=readable(event.cross_id),
            series=event.series.symbol if event.series else None,
            quantity=event.quantity,
            price=price_of(event.price),
            national_bid=price_of(event.national_bid),
            national_ask=price_of(event.national_ask),
            stock=leg.symbol if leg else None,
            stock_quantity=(leg.quantity or None) if leg else None,
            stock_price=(leg.price or None) if leg else None,
            match_id=id_of(event.match_id),
            reason=event.reason.text() if event.reason else None,
        )
    if isinstance(event, RiskTripped):
        limit = event.limit
        return TripRow(
            time=time,
            participant=event.owner,
            root=event.root,
            percentage=format_percentage(event.percentage),
            limit="0" if limit.percentage is None else format_percentage(limit.percentage),
            calls=format_percentage(event.calls),
            puts=format_percentage(event.puts),
            window_ms=limit.window_ms,
            window="rolling" if limit.rolling else "fixed",
            quotes_removed=event.quotes_removed,
            reason=event.reason.text(),
        )
    if isinstance(event, ExposureEnded) and event.ending is Ending.UNRELATED_ORDER:
        return EarlyEndingRow(
            time=time,
            participant=event.ended_by,
            order_id=f"{prefix}{event.ended_by_order_id}",
            series=event.series.symbol,
            exposure_id=f"{prefix}{event.exposure_id}",
            after_ms=event.elapsed_us // 1000,
            price=price_of(event.price),
        )
    return None
