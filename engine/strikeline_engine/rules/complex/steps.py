"""One step of a complex order: some whole units, at one price in every leg.

The order is told of the step as a whole. Its legs then trade as orders of their own, which nobody
is told of, so prints, positions, decrements and risk counts are those of any other trade.
"""

from typing import Final

from msgspec.structs import replace

from strikeline_engine.book.allocation import allocate
from strikeline_engine.book.order import Order
from strikeline_engine.book.strategy_book import StrategyBook, own_terms
from strikeline_engine.events import Report, Share
from strikeline_engine.instructions import Labels
from strikeline_engine.legs import ComplexFill
from strikeline_engine.market import Market
from strikeline_engine.rules.complex.plans import Plan
from strikeline_engine.terms import (
    Execution,
    Interest,
    Liquidity,
    OrderStatus,
    PositionEffect,
    TradeKind,
)

_CLOSING: Final = Labels(position_effect=PositionEffect.CLOSE)


def leg_in(market: Market, book: StrategyBook, order: Order, plan: Plan, units: int) -> None:
    """The caller checks the monitors."""
    parts = _parts(book, order, units)
    shares = [allocate(part.book.ladder(not part.buy).best(), part.leaves) for part in parts]
    match_ids = [market.last_match_id + 1]
    for each in shares[:-1]:
        match_ids.append(match_ids[-1] + len(each))
    market.complex_step = [
        _fill(market, order, Plan(plan.price, units, plan.prices), match_ids, "")
    ]
    for at, part in enumerate(parts):
        market.trade_shares(part, shares[at], plan.prices[at], TradeKind.COMPLEX)
    market.complex_step = []


def cross(market: Market, book: StrategyBook, order: Order, share: Share, plan: Plan) -> None:
    resting, step = share.order, Plan(plan.price, share.quantity, plan.prices)
    match_ids = [market.last_match_id + 1 + at for at in range(len(book.legs))]
    removed = _fill(market, order, step, match_ids, resting.account.comp_id)
    added = _fill(market, resting, step, match_ids, order.account.comp_id)
    added.liquidity, added.share = Liquidity.ADDED, share
    market.complex_step = [removed, added]
    contra = _parts(book, resting, share.quantity)
    for at, part in enumerate(_parts(book, order, share.quantity)):
        market.trade(part, contra[at], part.leaves, plan.prices[at], TradeKind.COMPLEX)
    market.complex_step = []


def _parts(book: StrategyBook, order: Order, units: int) -> list[Order]:
    assert order.complex is not None
    effects = {leg.series: leg.position_effect for leg in order.complex.legs}
    buy, parts = own_terms(order)[0], list[Order]()
    for leg, ratio in zip(book.legs, book.strategy.ratios, strict=True):
        part = Order(Interest.LEG, order.account, leg, buy == (ratio > 0), order.capacity)
        part.order_id, part.first_cl_ord_id = order.order_id, order.first_cl_ord_id
        part.quantity = part.leaves = units * abs(ratio)
        if (effects[leg.series] or order.labels.position_effect) is PositionEffect.CLOSE:
            part.labels = _CLOSING
        parts.append(part)
    return parts


def _fill(market: Market, order: Order, step: Plan, match_ids: list[int], contra: str) -> Report:
    terms, book = order.complex, order.strategy
    assert terms is not None
    assert book is not None
    places = [book.strategy.series.index(leg.series) for leg in terms.legs]
    fill = ComplexFill(
        quantity=step.units,
        price=-step.price if terms.flipped else step.price,
        leg_prices=tuple([step.prices[at] for at in places]),
        match_ids=tuple([match_ids[at] for at in places]),
        contra=contra,
    )
    market.reduce(order, step.units)
    add_to_totals(order, fill, 1)
    order.status = OrderStatus.PARTIALLY_FILLED if order.leaves else OrderStatus.FILLED
    report = market.report(Execution.FILL, order)
    report.complex_fill, report.liquidity = fill, Liquidity.REMOVED
    return report


def add_to_totals(order: Order, fill: ComplexFill, times: int) -> None:
    """A bust adds it -1 times."""
    terms, units = order.complex, times * fill.quantity
    assert terms is not None
    order.filled += units
    order.notional += units * fill.price
    notionals = [
        terms.notionals[at] + units * leg.ratio * fill.leg_prices[at]
        for at, leg in enumerate(terms.legs)
    ]
    order.complex = replace(terms, notionals=tuple(notionals))
