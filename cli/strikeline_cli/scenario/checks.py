"""The `expect` and `wait` steps. Each class's fields are the step's keys; one left out is free."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from itertools import zip_longest
from typing import ClassVar, Literal

from msgspec import Struct
from msgspec.structs import asdict

from strikeline import Refused, Side, Venue, models
from strikeline_cli.scenario.actions import Leg, legs_of

_MAX_TRADES = 50_000  # the API's limit


@dataclass
class Progress:
    """`last_match_id` is the last trade that the run has accounted for."""

    last_match_id: str | None = None


class Check(Struct, kw_only=True, forbid_unknown_fields=True):
    # The keys that say what to look at, where the others say what should be seen there.
    selectors: ClassVar[tuple[str, ...]] = ()

    def __post_init__(self) -> None:
        if not self.wanted():
            keys = [name for name in self.__struct_fields__ if name not in self.selectors]
            raise ValueError(f"checks nothing; give one of {', '.join(keys)}")

    def wanted(self) -> dict[str, object]:
        return {k: v for k, v in asdict(self).items() if v is not None and k not in self.selectors}

    def differences(self, venue: Venue, progress: Progress) -> list[str]:
        raise NotImplementedError

    def against(self, actual: Mapping[str, object]) -> list[str]:
        """A number that is 0, or text that is empty, stands for none."""
        return [
            f"{key}: expected {shown(value)}, got {shown(actual[key])}"
            for key, value in self.wanted().items()
            if (bool(value) if actual[key] is None else value != actual[key])
        ]


class Order(Check):
    """With no `id`, the participant's newest order."""

    selectors = ("by", "id")
    by: str
    id: str | None = None
    status: Literal["new", "partially-filled", "filled", "cancelled", "expired"] | None = None
    side: Side | None = None
    quantity: int | None = None
    price: Decimal | None = None
    filled: int | None = None
    leaves: int | None = None
    average_price: Decimal | None = None
    exposed: bool | None = None
    time_in_force: models.TimeInForce | None = None
    stop_price: Decimal | None = None
    awaits_election: bool | None = None
    min_quantity: int | None = None
    all_or_none: bool | None = None
    display_quantity: int | None = None
    post_only: bool | None = None
    expire_time: datetime | None = None
    expire_date: date | None = None
    account: str | None = None
    position_effect: models.PositionEffect | None = None

    def differences(self, venue: Venue, progress: Progress) -> list[str]:
        name = self.id
        if name is None:
            newest = venue.orders(participant=self.by, limit=1)
            if not newest:
                return [f"{self.by} has no order"]
            name = newest[0].cl_ord_id
        try:
            explanation = venue.explain(self.by, name)
        except Refused as refusal:
            return [str(refusal)]
        order, steps = explanation.order, explanation.steps
        found = self.against(asdict(order)) if order else ["it was not accepted"]
        return found and [*found, "what happened:", *[f"  {step.text}" for step in steps]]


class Book(Check):
    selectors = ("series",)
    series: str
    status: models.TradingStatus | None = None
    bid: Decimal | None = None
    bid_size: int | None = None
    ask: Decimal | None = None
    ask_size: int | None = None
    national_bid: Decimal | None = None
    national_ask: Decimal | None = None
    last: Decimal | None = None
    volume: int | None = None
    oqr_low: Decimal | None = None
    oqr_high: Decimal | None = None

    def differences(self, venue: Venue, progress: Progress) -> list[str]:
        book = venue.book(self.series)
        at = book.imbalance
        return self.against(
            {
                **asdict(book),
                **asdict(book.home),
                "national_bid": book.nbbo.bid,
                "national_ask": book.nbbo.ask,
                "oqr_low": at and at.low,
                "oqr_high": at and at.high,
            }
        )


class Strategy(Check):
    """A spread's book and derived market, for the legs as they are given here."""

    selectors = ("legs",)
    legs: list[Leg]
    bid: Decimal | None = None
    bid_size: int | None = None
    ask: Decimal | None = None
    ask_size: int | None = None
    derived_bid: Decimal | None = None
    derived_ask: Decimal | None = None

    def differences(self, venue: Venue, progress: Progress) -> list[str]:
        book, first = venue.strategy(legs_of(self.legs)), self.legs[0]
        series = venue.book(first.series).series
        is_flipped = first.side != next(leg.side for leg in book.legs if leg.series == series)
        sides = [(book.bids, book.derived.bid), (book.asks, book.derived.ask)]
        sign, found = -1 if is_flipped else 1, dict[str, object]()
        for name, (levels, derived) in zip(("bid", "ask"), sides[::sign], strict=True):
            found[name] = sign * levels[0].price if levels else None
            found[f"{name}_size"] = levels[0].size if levels else 0
            found[f"derived_{name}"] = derived and sign * derived
        return self.against(found)


class Trade(Check):
    quantity: int | None = None
    price: Decimal | None = None
    buyer: str | None = None
    seller: str | None = None
    kind: (
        Literal["regular", "opening", "exposure", "primary", "qcc", "routed", "complex"] | None
    ) = None
    series: str | None = None


class Trades(Check):
    """All the trades since the last such step, in order."""

    are: list[Trade]

    def differences(self, venue: Venue, progress: Progress) -> list[str]:
        trades = venue.trades(limit=_MAX_TRADES)
        ids = [trade.match_id for trade in trades]
        if progress.last_match_id in ids:
            trades = trades[ids.index(progress.last_match_id) + 1 :]
        found = list(self._compare(trades))
        if trades and not found:
            progress.last_match_id = trades[-1].match_id
        return found

    def _compare(self, trades: list[models.TradeRecord]) -> Iterator[str]:
        for at, (wanted, got) in enumerate(zip_longest(self.are, trades), 1):
            if wanted is not None and got is not None:
                yield from (f"trade {at}: {each}" for each in wanted.against(asdict(got)))
            elif wanted is not None:
                yield f"trade {at}: expected {summary(wanted.wanted())}, got none"
            else:
                traded = f"{got.buyer} bought {got.quantity} at {got.price} from {got.seller}"
                yield f"trade {at}: expected none, but {traded}"


class Risk(Check):
    selectors = ("by", "root")
    by: str
    root: str
    count: Decimal | None = None
    quotes: int | None = None
    trips: int | None = None
    volume_count: int | None = None
    delta_count: int | None = None
    vega_count: int | None = None
    awaits_reentry: bool | None = None

    def differences(self, venue: Venue, progress: Progress) -> list[str]:
        trips = len(venue.trips(participant=self.by, symbol=self.root))
        for state in venue.risk():
            if (state.participant, state.root) == (self.by, self.root):
                return self.against({**asdict(state), "trips": trips})
        return [f"{self.by} has neither quoted nor set a limit in {self.root}"]


class Exposure(Check):
    """The oldest in the series."""

    selectors = ("series",)
    series: str
    side: Side | None = None
    quantity: int | None = None
    price: Decimal | None = None
    responses: int | None = None

    def differences(self, venue: Venue, progress: Progress) -> list[str]:
        for exposure in venue.exposures():
            if exposure.series == self.series:
                return self.against(asdict(exposure))
        return [f"no order is exposed in {self.series}"]


class Session(Check):
    selectors = ("by",)
    by: str
    logged_on: bool = True
    held: int | None = None

    def differences(self, venue: Venue, progress: Progress) -> list[str]:
        own = [each for each in venue.sessions() if (each.comp_id, each.port) == (self.by, "fix")]
        logged_on = any(each.state == "active" for each in own)
        found = self.against(
            {"logged_on": logged_on, "held": sum(each.faults.held for each in own)}
        )
        return found and [
            *found,
            *[f"a logon was refused: {each.reason}" for each in venue.refused_logons()[-1:]],
        ]


class Position(Check):
    selectors = ("by", "series")
    by: str
    series: str
    quantity: int | None = None
    average_price: Decimal | None = None
    realised: Decimal | None = None
    unrealised: Decimal | None = None

    def differences(self, venue: Venue, progress: Progress) -> list[str]:
        found = venue.positions(self.by, self.series)
        return self.against(asdict(found[0]) if found else dict.fromkeys(self.__struct_fields__))


class Quote(Check):
    """A maker's live quote, with the sizes that are left."""

    selectors = ("by", "series")
    by: str
    series: str
    bid: Decimal | None = None
    bid_size: int | None = None
    ask: Decimal | None = None
    ask_size: int | None = None

    def differences(self, venue: Venue, progress: Progress) -> list[str]:
        found = venue.quotes(self.by, self.series)
        return self.against(asdict(found[0]) if found else dict.fromkeys(self.__struct_fields__))


CHECKS: dict[str, type[Check]] = {
    "order": Order,
    "book": Book,
    "strategy": Strategy,
    "trades": Trades,
    "risk": Risk,
    "exposure": Exposure,
    "session": Session,
    "position": Position,
    "quote": Quote,
}


def shown(value: object) -> str:
    """As a scenario file would write it, less the quotes."""
    if isinstance(value, list):
        return "[" + "; ".join(map(shown, value)) + "]"
    if isinstance(value, datetime):
        return value.isoformat()
    if isinstance(value, dict):
        return summary(value)
    return str(value).lower() if value is None or isinstance(value, bool) else str(value)


def summary(keys: Mapping[str, object]) -> str:
    return " ".join(f"{key}={shown(value)}" for key, value in keys.items())
