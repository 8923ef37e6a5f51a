"""What an order carries besides its side, size and price.

These two values go whole from the command to the order, its reports, the journal and snapshots.
So a new order field is declared here, and the engine needs only the rule that obeys it.
"""

from datetime import date
from typing import Final

from msgspec.structs import replace

from strikeline_engine.record import Value
from strikeline_engine.terms import PositionEffect


class Instructions(Value, frozen=True, kw_only=True):
    """How the order is to be traded. A number that is 0 is absent."""

    iso: bool = False
    do_not_route: bool = False
    stop_price: int = 0
    min_quantity: int = 0
    all_or_none: bool = False
    display_quantity: int = 0
    post_only: bool = False
    expire_time_us: int = 0
    expire_date: date | None = None

    def replaced_by(self, stated: "Instructions") -> "Instructions":
        """What holds after a replace in which whatever is left out stays."""
        # A time and a date are two ways to give one expiry, so either takes the place of both.
        expiry = stated if stated.expire_time_us or stated.expire_date else self
        return Instructions(
            iso=stated.iso,
            do_not_route=stated.do_not_route or self.do_not_route,
            stop_price=stated.stop_price or self.stop_price,
            min_quantity=stated.min_quantity or self.min_quantity,
            all_or_none=stated.all_or_none or self.all_or_none,
            display_quantity=stated.display_quantity or self.display_quantity,
            post_only=stated.post_only or self.post_only,
            expire_time_us=expiry.expire_time_us,
            expire_date=expiry.expire_date,
        )


class Party(Value, frozen=True, kw_only=True):
    """A firm or person behind an order. `source`, `role` and a sub-id's kind are FIX's codes."""

    party_id: bytes
    source: str = ""
    role: int = 0
    sub_ids: tuple[tuple[bytes, int], ...] = ()


class UnlistedTerms(Value, frozen=True, kw_only=True):
    """What a refused order said of its series or of one leg, as text, since it may be nothing."""

    root: bytes
    expiration: bytes
    call: bool
    strike: bytes
    buy: bool
    ratio: int = 1
    ref_id: bytes = b""
    position_effect: PositionEffect | None = None


class Labels(Value, frozen=True, kw_only=True):
    """What the sender gets back on every report. They change nothing about how an order trades.

    Reports name the series as its sender did: by its unpadded OSI symbol with `by_osi`, by any
    other text in `symbol`, and otherwise by its root. `security_id` is one that matched nothing,
    which only a rejection repeats. `side` is FIX's code, if it is neither buy nor sell. `origin`
    is the sender's own code for its capacity, and `time_in_force` its code for that, where
    two codes trade alike. `unlisted` is for a dialect whose rejections must repeat all the terms.
    """

    by_osi: bool = False
    symbol: bytes = b""
    security_id: bytes = b""
    with_terms: bool = False
    with_put_or_call: bool = False
    account: bytes = b""
    position_effect: PositionEffect | None = None
    secondary_id: bytes = b""
    parties: tuple[Party, ...] = ()
    sender_sub_id: bytes = b""
    on_behalf_of: bytes = b""
    side: bytes = b""
    origin: bytes = b""
    unlisted: tuple[UnlistedTerms, ...] = ()
    time_in_force: bytes = b""

    def replaced_by(self, stated: "Labels", afresh: bool) -> "Labels":
        """What holds after a replace. The series keeps the name that the order gave it."""
        kept = NO_LABELS if afresh else self
        changed = replace(
            self,
            account=stated.account or kept.account,
            position_effect=stated.position_effect or kept.position_effect,
            secondary_id=stated.secondary_id or kept.secondary_id,
            parties=stated.parties or kept.parties,
            sender_sub_id=stated.sender_sub_id or kept.sender_sub_id,
            origin=stated.origin or kept.origin,
            time_in_force=stated.time_in_force or kept.time_in_force,
            on_behalf_of=stated.on_behalf_of or kept.on_behalf_of,
        )
        return self if changed == self else changed


# Most orders share these, so the busy paths know them by identity and skip their work.
NO_INSTRUCTIONS: Final = Instructions()
NO_LABELS: Final = Labels()
BY_OSI: Final = Labels(by_osi=True)


def good_until(time_us: int) -> Instructions:
    """All that a quote can be told. 0 is no time."""
    return Instructions(expire_time_us=time_us) if time_us else NO_INSTRUCTIONS
