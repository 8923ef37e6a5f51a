"""Routes that show strategies, and the legs that requests give."""

from typing import Annotated

from msgspec import Meta

from strikeline_engine.legs import Leg
from strikeline_engine.reasons import Reason
from strikeline_engine.reference.strategies import Strategy, check_count, check_legs, in_leg
from strikeline_engine.terms import PositionEffect
from strikeline_server.http.backend import Backend
from strikeline_server.http.inputs import Input, Limit, Quantity, series_in, series_to_trade
from strikeline_server.http.routing import Routes, refusal
from strikeline_server.reporting.strategy_views import StrategyView, strategy_view
from strikeline_server.reporting.views import Side

routes = Routes()


class LegInput(Input):
    """`side` is what a buyer of the whole does."""

    series: str
    side: Side
    ratio: Quantity = 1
    position_effect: PositionEffect | None = None


Legs = Annotated[list[LegInput], Meta(max_length=1_000)]


class StrategyInput(Input):
    legs: Legs


class StrategiesQuery(Input):
    """`symbol` is a root, or a series that is one of the legs."""

    symbol: str | None = None
    limit: Limit = 1_000


@routes.on("GET", "/api/strategies")
def list_strategies(server: Backend, query: StrategiesQuery) -> list[StrategyView]:
    """Each strategy that has a resting order, with its book and derived market, oldest first."""
    market = server.sequencer.engine.market
    wanted = set(series_in(server, query.symbol)) if query.symbol else None
    found = [
        book.strategy
        for book in market.strategies.books.values()
        if wanted is None or not wanted.isdisjoint(book.strategy.series)
    ]
    return [strategy_view(market, each) for each in found[: query.limit]]


@routes.on("POST", "/api/strategies")
def define_strategy(server: Backend, body: StrategyInput) -> StrategyView:
    """The strategy that these legs make. Its own legs may all be the opposite of them."""
    legs, reason = legs_from(server, body.legs)
    if reason := reason or check_legs(legs):
        raise refusal(reason)
    strategy = Strategy(legs)
    server.history.strategies.note(strategy.strategy_id, legs)
    return strategy_view(server.sequencer.engine.market, strategy)


@routes.on("GET", "/api/strategies/{strategy_id}")
def get_strategy(server: Backend, strategy_id: str) -> StrategyView:
    """One strategy, whether or not an order rests in it."""
    return strategy_view(server.sequencer.engine.market, strategy_named(server, strategy_id))


def strategy_named(server: Backend, strategy_id: str) -> Strategy:
    found = server.history.strategies.find(server.sequencer.engine.market, strategy_id[:64].upper())
    if isinstance(found, Reason):
        raise refusal(found)
    return found


def legs_from(server: Backend, given: list[LegInput]) -> tuple[tuple[Leg, ...], Reason | None]:
    """The legs, or none and why they cannot be read."""
    if reason := check_count(len(given)):
        return (), reason
    legs: list[Leg] = []
    for number, each in enumerate(given, 1):
        series = series_to_trade(server, each.series)
        if series is None:
            return (), in_leg(number, server.sequencer.rulebook.listing.unlisted(each.series))
        legs.append(
            Leg(series, each.side is Side.BUY, each.ratio, position_effect=each.position_effect)
        )
    return tuple(legs), None
