"""What a complex order's report comes to in each of its legs, in contracts."""

from typing import final

from strikeline_engine.legs import ComplexFill, ComplexTerms
from strikeline_engine.terms import PositionEffect


@final
class LegReport:
    """`number` is the leg's place in its order, from 1. `buy` is what the order's owner does."""

    def __init__(self, terms: ComplexTerms, at: int, buys_whole: bool) -> None:
        self.number = at + 1
        self.leg = terms.legs[at]
        self.series = self.leg.series
        self.buy = self.leg.buy == buys_whole
        self.notional = terms.notionals[at]

    def contracts(self, units: int) -> int:
        return units * self.leg.ratio

    def price_in(self, fill: ComplexFill) -> int:
        return fill.leg_prices[self.number - 1]

    def match_id_in(self, fill: ComplexFill) -> int:
        return fill.match_ids[self.number - 1]

    def position_effect(self, of_order: PositionEffect | None) -> PositionEffect | None:
        return self.leg.position_effect or of_order


def leg_reports(terms: ComplexTerms, buys_whole: bool) -> list[LegReport]:
    return [LegReport(terms, at, buys_whole) for at in range(len(terms.legs))]
