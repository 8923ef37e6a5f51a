"""What an order carries besides its side, size and price.

These two values go whole from the command to the order, its reports, the journal and snapshots.
So a new order field is declared here, and the engine needs only the rule that obeys it.
"""

from typing import Final

from msgspec.structs import replace

from strikeline_engine.record import Value


class Instructions(Value, frozen=True, kw_only=True):
    """How the order is to be traded."""

    iso: bool = False
    do_not_route: bool = False

    def replaced_by(self, stated: "Instructions") -> "Instructions":
        """What holds after a replace that states these."""
        if self.do_not_route and not stated.do_not_route:
            return replace(stated, do_not_route=True)
        return stated


class Labels(Value, frozen=True, kw_only=True):
    """What the sender gets back on every report. No rule reads them.

    Reports name the series as its sender did: by its unpadded OSI symbol with `by_osi`, by any
    other text in `symbol`, and otherwise by its root. `security_id` is one that matched nothing.
    """

    by_osi: bool = False
    symbol: bytes = b""
    security_id: bytes = b""
    with_terms: bool = False
    with_put_or_call: bool = False
    account: bytes = b""


# Most orders share these, so the busy paths know them by identity and skip their work.
NO_INSTRUCTIONS: Final = Instructions()
NO_LABELS: Final = Labels()
BY_OSI: Final = Labels(by_osi=True)
