"""The `do` steps. Each class's fields are the step's keys."""

from datetime import date, datetime
from decimal import Decimal
from typing import Any, Literal

from msgspec import Struct
from msgspec.structs import asdict

import strikeline
from strikeline import Capacity, PositionEffect, Refused, Side, TimeInForce, Venue
from strikeline.models import Removable, Window


class Action(Struct, kw_only=True, forbid_unknown_fields=True):
    """`refused` is the code that the venue is expected to refuse it with."""

    refused: str | None = None

    def do(self, venue: Venue) -> object:
        raise NotImplementedError

    def arguments(self) -> dict[str, Any]:
        """The keys that the client's call takes under the same names."""
        others = ("refused", "by", "session", "id")
        return {key: value for key, value in asdict(self).items() if key not in others}


class _Instructed(Action, kw_only=True):
    stop_price: Decimal | None = None
    min_quantity: int | None = None
    all_or_none: bool | None = None
    display_quantity: int | None = None
    post_only: bool | None = None
    expire_time: datetime | None = None
    expire_date: date | None = None
    account: str | None = None
    position_effect: PositionEffect | None = None


class Leg(Struct, forbid_unknown_fields=True):
    series: str
    side: Side
    ratio: int = 1
    position_effect: PositionEffect | None = None


def legs_of(given: list[Leg]) -> list[strikeline.Leg]:
    return [strikeline.Leg(**asdict(leg)) for leg in given]


class Order(_Instructed):
    """A spread has `legs` in the place of `series`."""

    by: str
    side: Side
    quantity: int
    series: str | None = None
    legs: list[Leg] | None = None
    price: Decimal | None = None
    id: str | None = None
    time_in_force: TimeInForce = "day"
    capacity: Capacity | None = None
    iso: bool = False
    do_not_route: bool = False

    def __post_init__(self) -> None:
        if self.series is None and self.legs is None:
            raise ValueError("series is missing, here or as series at the top; a spread has legs")
        if self.series is not None and self.legs is not None:
            raise ValueError("give either series or legs")

    def do(self, venue: Venue) -> object:
        given = self.arguments()
        if (legs := given.pop("legs")) is not None:
            given["series"] = legs_of(legs)
        return venue.order(self.by, cl_ord_id=self.id, **given)


class Cancel(Action):
    by: str
    id: str

    def do(self, venue: Venue) -> object:
        return venue.cancel(self.by, self.id)


class Replace(_Instructed):
    by: str
    id: str
    quantity: int | None = None
    price: Decimal | None = None
    time_in_force: TimeInForce | None = None
    remove: list[Removable] = []

    def do(self, venue: Venue) -> object:
        return venue.replace(self.by, self.id, **self.arguments())


class _TwoSided(Action, kw_only=True):
    series: str
    bid: Decimal | None = None
    ask: Decimal | None = None
    size: int | None = None
    bid_size: int | None = None
    ask_size: int | None = None

    def __post_init__(self) -> None:
        for side in ("bid", "ask"):
            sizes = (self.size, getattr(self, f"{side}_size"))
            if getattr(self, side) is not None and sizes == (None, None):
                raise ValueError(f"{side} needs size or {side}_size")


class Quote(_TwoSided):
    by: str
    reenter: bool = False
    valid_until: datetime | None = None
    account: str | None = None

    def do(self, venue: Venue) -> object:
        return venue.quote(self.by, **self.arguments())


class Away(_TwoSided):
    venue: str = "AWAY"

    def do(self, venue: Venue) -> object:
        return venue.set_away(**self.arguments())


class CancelQuotes(Action):
    by: str

    def do(self, venue: Venue) -> object:
        return venue.cancel_quotes(self.by)


class Respond(Action):
    """To the oldest exposure in the series."""

    by: str
    series: str
    quantity: int
    price: Decimal

    def do(self, venue: Venue) -> object:
        for exposure in venue.exposures():
            if exposure.series == self.series:
                return venue.respond(self.by, exposure.exposure_id, self.quantity, self.price)
        raise Refused("UNKNOWN_EXPOSURE", f"no order is exposed in {self.series}")


class Qcc(Action):
    by: str
    series: str
    quantity: int
    price: Decimal
    id: str | None = None
    sell_quantity: int | None = None

    def do(self, venue: Venue) -> object:
        return venue.qcc(self.by, cross_id=self.id, **self.arguments())


class Risk(Action):
    by: str
    root: str
    percentage: Decimal | None = None
    window_ms: int = 15_000
    window: Window = "fixed"
    volume: int | None = None
    delta: int | None = None
    vega: int | None = None
    reentry: bool | None = None

    def do(self, venue: Venue) -> object:
        return venue.set_risk(self.by, **self.arguments())


class Reenter(Action):
    by: str
    root: str

    def do(self, venue: Venue) -> object:
        return venue.reenter(self.by, self.root)


class Underlying(Action):
    root: str
    bid: Decimal
    ask: Decimal

    def do(self, venue: Venue) -> object:
        return venue.set_underlying(self.root, self.bid, self.ask)


class Preopen(Action):
    root: str

    def do(self, venue: Venue) -> object:
        return venue.preopen_class(self.root)


class Open(Preopen):
    def do(self, venue: Venue) -> object:
        return venue.open_class(self.root)


class Halt(Preopen):
    def do(self, venue: Venue) -> object:
        return venue.halt_class(self.root)


class Close(Preopen):
    def do(self, venue: Venue) -> object:
        return venue.close_class(self.root)


class Advance(Action):
    ms: int

    def do(self, venue: Venue) -> object:
        return venue.advance(self.ms)


class Fault(Action):
    session: str
    delay_ms: int | None = None
    drop: int | None = None
    garble: int | None = None
    duplicate: int | None = None
    reject: int | None = None
    stop_heartbeats: bool | None = None
    disconnect: bool | None = None
    hold: int | None = None
    reject_on: Literal["order", "cancel", "replace"] | None = None
    reject_reason: int | None = None
    reject_text: str | None = None

    def do(self, venue: Venue) -> object:
        return venue.inject(self.session, **self.arguments())


class Release(Action):
    session: str

    def do(self, venue: Venue) -> object:
        return venue.release(self.session)


class ClearFaults(Release):
    def do(self, venue: Venue) -> object:
        return venue.clear_faults(self.session)


class SetSequence(Action):
    session: str
    next_in: int | None = None
    next_out: int | None = None

    def do(self, venue: Venue) -> object:
        return venue.set_sequence(self.session, **self.arguments())


class CancelByVenue(Action):
    """With no `id`, the participant's newest open order."""

    by: str
    id: str | None = None
    text: str | None = None

    def do(self, venue: Venue) -> object:
        newest = venue.orders(participant=self.by, open_only=True, limit=1)
        if self.id is None and not newest:
            raise Refused("UNKNOWN_ORDER", f"{self.by} has no open order")
        return venue.cancel_by_venue(self.by, self.id or newest[0].cl_ord_id, self.text)


class Bust(Action):
    """With no `match_id`, the latest trade, or the latest of the participant `by`."""

    match_id: str | None = None
    by: str | None = None

    def do(self, venue: Venue) -> object:
        return venue.bust(self.trade(venue))

    def trade(self, venue: Venue) -> str:
        latest = venue.trades(participant=self.by, limit=1)
        if self.match_id is None and not latest:
            raise Refused("UNKNOWN_TRADE", "there has been no such trade")
        return self.match_id or latest[0].match_id


class Correct(Bust):
    price: Decimal | None = None
    quantity: int | None = None

    def do(self, venue: Venue) -> object:
        return venue.correct(self.trade(venue), price=self.price, quantity=self.quantity)


class ListClass(Action):
    root: str
    underlying: Decimal

    def do(self, venue: Venue) -> object:
        return venue.list_class(self.root, self.underlying)


class ListSeries(Action):
    root: str
    series: str

    def do(self, venue: Venue) -> object:
        return venue.list_series(self.root, [self.series])


class Reset(Action):
    keep_sessions: bool = False

    def do(self, venue: Venue) -> object:
        return venue.reset(keep_sessions=self.keep_sessions)


ACTIONS: dict[str, type[Action]] = {
    "order": Order,
    "cancel": Cancel,
    "replace": Replace,
    "quote": Quote,
    "cancel-quotes": CancelQuotes,
    "respond": Respond,
    "qcc": Qcc,
    "away": Away,
    "risk": Risk,
    "reenter": Reenter,
    "underlying": Underlying,
    "preopen": Preopen,
    "open": Open,
    "halt": Halt,
    "close": Close,
    "advance": Advance,
    "fault": Fault,
    "release": Release,
    "clear-faults": ClearFaults,
    "set-sequence": SetSequence,
    "cancel-by-venue": CancelByVenue,
    "bust": Bust,
    "correct": Correct,
    "list-class": ListClass,
    "list-series": ListSeries,
    "reset": Reset,
}
