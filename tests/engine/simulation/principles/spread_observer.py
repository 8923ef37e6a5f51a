"""Follows the complex orders for the observer, and holds their steps against the principles."""

from strikeline_engine.terms import Liquidity
from tests.engine.simulation.principles import spreads
from tests.engine.simulation.principles.spread_market import spread_of


class SpreadObserver:
    """`judge` takes a check and its facts."""

    def __init__(self, judge):
        self._judge = judge
        self._open = {}  # by order id
        self._coming_in = set()  # series that have opened in this command

    def note_opening(self, series):
        self._coming_in.add(series)

    def end_command(self):
        self._coming_in.clear()
        if self._open:
            self._judge(spreads.no_resting_spread_could_trade, self._open.values())

    def report(self, report):
        number, spread = report.order_id, self._open.get(report.order_id)
        if report.complex_fill is not None:
            self._fill(spread, report)
        elif report.leaves:
            self._open[number] = spread_of(
                report, spread.since if report.kept_place else report.exec_id
            )
        else:
            self._judge(spreads.a_spread_fok_fills_whole_or_not_at_all, spread)
        if not report.leaves:
            del self._open[number]

    def _fill(self, spread, report):
        judge, fill = self._judge, report.complex_fill
        prices = dict(zip(spread.legs, fill.leg_prices, strict=True))
        # After an opening they come in one at a time, and no event says how many are in so far.
        resting = self._open.values() if self._coming_in.isdisjoint(spread.legs) else []
        judge(spreads.a_spread_never_pays_over_its_limit, spread, prices)
        judge(spreads.every_leg_is_open_and_inside_its_market, spread, prices)
        if not fill.contra:
            judge(spreads.legging_takes_each_best_price, spread, prices)
            check = spreads.only_customers_in_the_legs_go_before_the_strategys_book
            judge(check, spread, prices, fill.quantity, resting)
        elif report.liquidity is Liquidity.ADDED:
            judge(spreads.no_cross_goes_ahead_of_a_customer, spread, prices)
            judge(spreads.a_cross_is_as_near_the_resting_price_as_can_be, spread, prices)
            judge(spreads.leg_prices_are_the_nearest_to_the_middles, spread, prices)
            judge(spreads.the_strategys_book_goes_by_price_then_customers, spread, resting)
        spread.leaves, spread.traded = report.leaves, spread.traded + fill.quantity
