"""An order's optional instructions and labels, as a request gives them."""

from datetime import UTC, date, datetime, timedelta
from decimal import Decimal
from typing import Annotated, Any, Literal

from msgspec import Meta
from msgspec.structs import replace

from strikeline_engine.instructions import NO_INSTRUCTIONS, NO_LABELS, Instructions, Labels
from strikeline_engine.reasons import Code, Reason
from strikeline_engine.terms import PositionEffect
from strikeline_server.http.inputs import Id, Input, Quantity, price_from
from strikeline_server.http.routing import ApiError, refusal

# Without a zone, a time could be any of several moments.
Moment = Annotated[datetime, Meta(tz=True)]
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

_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_LAST_MOMENT = datetime.max.replace(tzinfo=UTC)
_LABELS = ("account", "position_effect")


class Optionals(Input, kw_only=True):
    """What both an order and a replace may give. Null is the same as left out."""

    stop_price: Decimal | None = None
    min_quantity: Quantity | None = None
    all_or_none: bool | None = None
    display_quantity: Quantity | None = None
    post_only: bool | None = None
    expire_time: Moment | None = None
    expire_date: date | None = None
    account: Id | None = None
    position_effect: PositionEffect | None = None

    def instructions(self, kept: Instructions) -> Instructions:
        """Those given here, and for the rest those of `kept`."""
        self._refuse_zeros()
        given: dict[str, Any] = {
            "stop_price": price_from(self.stop_price) or None,
            "min_quantity": self.min_quantity,
            "all_or_none": self.all_or_none,
            "display_quantity": self.display_quantity,
            "post_only": self.post_only,
        }
        given = {name: value for name, value in given.items() if value is not None}
        if self.expire_time or self.expire_date:
            given["expire_time_us"] = expiry_from("expire_time", self.expire_time)
            given["expire_date"] = self.expire_date
        told = replace(kept, **given)
        return NO_INSTRUCTIONS if told == NO_INSTRUCTIONS else told

    def labels(self, kept: Labels) -> Labels:
        return kept.replaced_by(labels_from(self.account, self.position_effect), afresh=False)

    def without(
        self, names: tuple[Removable, ...], told: Instructions, labels: Labels
    ) -> tuple[Instructions, Labels]:
        """An order's instructions and labels, less those that a replace removes."""
        for name in names:
            if getattr(self, name, None):
                raise ApiError(400, "INVALID_REQUEST", f"{name} is both given and removed")
            if name in _LABELS:
                labels = replace(labels, **{name: getattr(NO_LABELS, name)})
            else:
                field = "expire_time_us" if name == "expire_time" else name
                told = replace(told, **{field: getattr(NO_INSTRUCTIONS, field)})
        return told, labels

    def _refuse_zeros(self) -> None:
        """The engine takes 0 for absent, so an order would trade without what it was told."""
        for name, code, is_zero in (
            ("stop_price", Code.INVALID_PRICE, self.stop_price is not None and not self.stop_price),
            ("min_quantity", Code.INVALID_QUANTITY, self.min_quantity == 0),
            ("display_quantity", Code.INVALID_QUANTITY, self.display_quantity == 0),
        ):
            if is_zero:
                message = f"{name} must be above 0; for none, leave it out or have it removed"
                raise refusal(Reason(code, message))


def labels_from(account: str | None, position_effect: PositionEffect | None = None) -> Labels:
    if account is None and position_effect is None:
        return NO_LABELS
    return Labels(account=(account or "").encode(), position_effect=position_effect)


def expiry_from(name: str, moment: datetime | None) -> int:
    """In microseconds, with 0 for none."""
    if moment is None:
        return 0
    if not _EPOCH < moment <= _LAST_MOMENT:
        fault = "is past" if moment <= _EPOCH else "is after the year 9999"
        raise refusal(Reason(Code.INVALID_EXPIRY, f"{name} {moment.isoformat()} {fault}"))
    return (moment - _EPOCH) // timedelta(microseconds=1)
