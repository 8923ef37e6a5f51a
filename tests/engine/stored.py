"""Every field of the engine's objects, found by looking, and the ones that need not be stored."""

from collections import deque
from datetime import date
from enum import Enum
from fractions import Fraction
from functools import cache

import msgspec

from strikeline_engine.book.order import Order
from strikeline_engine.reference.series import Series
from strikeline_engine.stored import state
from strikeline_engine.stored.image import image_of
from strikeline_engine.stored.restore import restore
from strikeline_engine.stored.rows import MarketSnapshot

SETTINGS = "it comes from the settings"
ONE_COMMAND = "it lasts for one command or batch"
LINK = "a link that is made again from the rows"
DERIVED = "it is worked out again from what is stored"
_NAMES_AN_ORDER = ["owner", "cl_ord_id", "orig_cl_ord_id", "order_id", "series", "root", "buy"]
_NAMES_AN_ORDER += ["call", "reject_reason", "reply_to"]
# Whatever is not here must come back from the journal as it went in.
TRANSIENT = {
    "Market": {
        **dict.fromkeys(["rulebook", "listing"], SETTINGS),
        **dict.fromkeys(["events", "changed", "to_review", "tripped", "unsaved"], ONE_COMMAND),
        **dict.fromkeys(["changed_underlyings", "stops_to_review", "complex_step"], ONE_COMMAND),
        "timers": DERIVED,
    },
    "Book": {
        **dict.fromkeys(["changed", "touched", "is_unsaved"], ONE_COMMAND),
        **dict.fromkeys(["quotes", "stops", "strategies", "exposures_by_kind"], LINK),
    },
    "Level": {
        **dict.fromkeys(["touched", "size_before"], ONE_COMMAND),
        **dict.fromkeys(["largest", "by_magnitude"], DERIVED),
    },
    "Account": {
        "participant": SETTINGS,
        "unsaved": ONE_COMMAND,
        **dict.fromkeys(["by_series", "strategies"], LINK),
    },
    "Strategies": {"changed": ONE_COMMAND, "counts": DERIVED, "reviewed": DERIVED},
    "StrategyBook": {"legs": LINK},
    "Maker": {"option_class": SETTINGS, **dict.fromkeys(["account", "responses"], LINK)},
    "Order": {
        **dict.fromkeys(["maker", "exposure", "siblings", "level", "ahead", "behind"], LINK),
        **dict.fromkeys(["strategy", "mass_ending"], LINK),
        "is_unsaved": ONE_COMMAND,
        **dict.fromkeys(["customer", "expiry"], DERIVED),
    },
    "Position": {"is_unsaved": ONE_COMMAND},
    "RiskMonitor": {"counts": DERIVED},
    "Report": {"pending": "it is in the messages that were sent, which are stored"},
    "Share": {"order": LINK},
    # Its acknowledgement or its refusal is stored, with the state of the order that it left.
    "CancelOrder": dict.fromkeys(_NAMES_AN_ORDER, "its answer has it"),
    "ReplaceOrder": dict.fromkeys(
        [
            *_NAMES_AN_ORDER,
            *["quantity", "price", "capacity", "time_in_force", "stop", "instructions"],
            *["labels", "afresh", "legs"],
        ],
        "its answer has it",
    ),
}
_SIMPLE = (type(None), int, float, bool, str, bytes, Fraction, date)


def all_fields(kind_of):
    """Compiled classes have no __dict__."""
    names = [name for name in dir(kind_of) if not name.startswith("_")]
    return [name for name in names if not callable(getattr(kind_of, name))]


def stored_fields(value):
    known = _known_fields(type(value))
    if not known:
        transient = TRANSIENT.get(type(value).__name__, {})
        known += [name for name in all_fields(value) if name not in transient]
    return known


@cache
def _known_fields(_):
    return []


def plain(value, met=None):
    """Every stored field, all the way down, as values that compare. Counts enum values in `met`."""
    kind = type(value)
    if kind in _SIMPLE:
        return value
    if isinstance(value, Enum):
        if met is not None:
            met[f"{kind.__name__}.{value.name}"] += 1
        return value.value
    if kind in (list, tuple, deque):
        return [plain(each, met) for each in value]
    if kind is dict:
        return [(key, plain(each, met)) for key, each in value.items()]
    if kind is Series:
        return value.symbol
    return kind.__name__, {name: _field(value, name, met) for name in stored_fields(value)}


def _field(holder, name, met):
    value, where = getattr(holder, name), (type(holder).__name__, name)
    if where == ("Order", "account"):
        return value.comp_id
    if where == ("Order", "book"):
        return value.series.symbol
    if where == ("Report", "order"):
        # The rest of the order is in the report's own fields, as it stood at the time.
        constant = ("account", "book", "buy", "capacity", "kind", "cross_id")
        return {each: _field(value, each, met) for each in constant}
    if where == ("Strategies", "books"):
        return [(key, plain(value[key], met)) for key in sorted(value)]
    if where == ("StrategyBook", "orders"):
        return [order.order_id for order in value]
    if where in (("StrategyBook", "bids"), ("StrategyBook", "asks")):
        return plain([value.at_market, *value.reached_by(None)], met)
    if where == ("Level", "first_customer"):
        return [order.order_id for order in holder.orders()]
    if where[0] == "Level" and type(value) is Order:
        return value.order_id
    return plain(value, met)


def stored_image(market):
    packed = msgspec.msgpack.encode(state.snapshot(market))
    return image_of(msgspec.msgpack.decode(packed, type=MarketSnapshot))


def through_a_snapshot(market, rulebook=None):
    return restore(rulebook or market.rulebook, stored_image(market))
