"""A strategy: the one form of a set of legs, however they were ordered or flipped.

Its legs are in the order of their chain, and the first is bought. Its id is a digest of them, so it
is the same on every run and needs no storing.
"""

import re
from hashlib import blake2b
from math import gcd
from typing import Final, final

from msgspec.structs import replace

from strikeline_engine.legs import Leg
from strikeline_engine.reasons import Code, Reason, Term
from strikeline_engine.reference.series import Contract, Listing, Series

MAX_LEGS: Final = 10
MAX_RATIO: Final = 99
_MAX_RATIO_OF_RATIOS: Final = 3
_MOST_LEGS_TO_LEG_IN: Final = 4
_ID: Final = re.compile(r"[A-Z0-9]{1,6}-S[0-9A-F]{16}")


@final
class Strategy:
    """`ratios` are negative for the legs that a buyer sells. The legs have passed `check_legs`."""

    def __init__(self, legs: tuple[Leg, ...]) -> None:
        in_order = sorted(legs, key=_place_in_chain)
        self.series: list[Series] = [leg.series for leg in in_order]
        self.ratios: list[int] = [
            leg.ratio if leg.buy == in_order[0].buy else -leg.ratio for leg in in_order
        ]
        self.root = self.series[0].option_class.root
        spelled = [b"%d%b" % (self.ratios[at], s.symbol_bytes) for at, s in enumerate(self.series)]
        digest = blake2b(b" ".join(spelled), digest_size=8).hexdigest()
        self.strategy_id = f"{self.root}-S{digest.upper()}"
        self.may_leg = _may_leg(self.series, self.ratios)

    def legs(self) -> tuple[Leg, ...]:
        pairs = zip(self.series, self.ratios, strict=True)
        return tuple([Leg(series, ratio > 0, abs(ratio)) for series, ratio in pairs])


def is_flipped(legs: tuple[Leg, ...]) -> bool:
    return not min(legs, key=_place_in_chain).buy


def is_strategy_id(name: str) -> bool:
    return _ID.fullmatch(name) is not None


def root_in(strategy_id: str) -> str:
    return strategy_id.partition("-")[0]


def check_count(legs: int) -> Reason | None:
    if 2 <= legs <= MAX_LEGS:
        return None
    return invalid(Term.LEGS, f"a strategy has 2 to {MAX_LEGS} legs, and this has {legs}")


def in_leg(number: int, reason: Reason) -> Reason:
    return replace(reason, message=f"leg {number}: {reason.message}")


def as_listed(legs: tuple[Leg, ...], listing: Listing) -> tuple[Leg, ...] | Reason:
    """For legs that were stored. Their series are stand-ins, and may have left the settings."""
    listed: list[Leg] = []
    for number, leg in enumerate(legs, 1):
        series = listing.find_osi(leg.series.symbol)
        if series is None:
            return in_leg(number, listing.unlisted(leg.series.symbol))
        listed.append(replace(leg, series=series))
    return tuple(listed)


def check_legs(legs: tuple[Leg, ...]) -> Reason | None:
    reason = check_count(len(legs))
    if reason is not None:
        return reason
    first_places: dict[str, int] = {}
    for number, leg in enumerate(legs, 1):
        symbol, root = leg.series.symbol, legs[0].series.option_class.root
        if leg.series.option_class.root != root:
            return invalid(
                Term.SERIES, f"leg {number}, {symbol}, is not in the class of leg 1, {root}"
            )
        if symbol in first_places:
            return invalid(
                Term.SERIES, f"leg {number}, {symbol}, is the series of leg {first_places[symbol]}"
            )
        if not 1 <= leg.ratio <= MAX_RATIO:
            text = f"has the ratio {leg.ratio}, which is not from 1 to {MAX_RATIO}"
            return invalid(Term.RATIO, f"leg {number}, {symbol}, {text}")
        first_places[symbol] = number
    return _check_ratios(legs)


def invalid(term: Term, message: str) -> Reason:
    return Reason(Code.INVALID_STRATEGY, message, term=term)


def _check_ratios(legs: tuple[Leg, ...]) -> Reason | None:
    ratios = [leg.ratio for leg in legs]
    largest, smallest, factor = max(ratios), min(ratios), gcd(*ratios)
    if factor == 1 and largest <= _MAX_RATIO_OF_RATIOS * smallest:
        return None
    at = ratios.index(largest)
    named = f"leg {at + 1}, {legs[at].series.symbol}, has the ratio {largest}"
    if largest > _MAX_RATIO_OF_RATIOS * smallest:
        return invalid(
            Term.RATIO,
            f"{named}, over three times the {smallest} of leg {ratios.index(smallest) + 1}",
        )
    lowest = ":".join([str(each // factor) for each in ratios])
    return invalid(
        Term.RATIO,
        f"{named}, and the ratios are not in lowest terms; "
        f"send {lowest}, with {factor} times the quantity at 1/{factor} of the price",
    )


def _place_in_chain(leg: Leg) -> Contract:
    series = leg.series
    return series.expiration, series.strike, series.call


def _may_leg(series: list[Series], ratios: list[int]) -> bool:
    """Not those that would run through makers' quotes in one direction, past their monitors."""
    if len(series) > _MOST_LEGS_TO_LEG_IN:
        return False
    return min(ratios) < 0 or (len(series) == 2 and series[0].call != series[1].call)
