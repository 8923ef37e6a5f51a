"""A strategy and its book as JSON shows them, always in the strategy's own terms."""

from msgspec import Struct

from strikeline_engine.book.strategy_book import StrategyBook
from strikeline_engine.market import Market
from strikeline_engine.prices import format_price
from strikeline_engine.reference.strategies import Strategy
from strikeline_server.reporting.views import FeedMessage, PriceLevel, Side, Top, side_of, time_of


class StrategyLeg(Struct):
    """`side` is what a buyer of the strategy does."""

    series: str
    side: Side
    ratio: int


class StrategyView(Struct):
    """Prices are net prices. `derived` is the market that the legs' best prices here make."""

    strategy_id: str
    root: str
    legs: list[StrategyLeg]
    bids: list[PriceLevel]
    asks: list[PriceLevel]
    derived: Top
    may_leg: bool


class StrategyMessage(FeedMessage, tag="strategy"):
    """A strategy's book, which replaces the last. It is sent only on request."""

    time: str
    root: str
    strategy_id: str
    legs: list[StrategyLeg]
    bids: list[PriceLevel]
    asks: list[PriceLevel]


def strategy_view(market: Market, strategy: Strategy) -> StrategyView:
    book = market.strategies.book_for(strategy, market.books)
    (bid, bid_size), (ask, ask_size) = book.derived(True), book.derived(False)
    return StrategyView(
        strategy_id=strategy.strategy_id,
        root=strategy.root,
        legs=_legs(strategy),
        bids=_depth(book, True, 0),
        asks=_depth(book, False, 0),
        derived=Top(
            bid=format_price(bid) if bid_size else None,
            bid_size=bid_size,
            ask=format_price(ask) if ask_size else None,
            ask_size=ask_size,
        ),
        may_leg=strategy.may_leg,
    )


def strategy_message(
    market: Market, strategy: Strategy, now_us: int, depth: int
) -> StrategyMessage:
    book = market.strategies.books.get(strategy.strategy_id)
    return StrategyMessage(
        time=time_of(now_us),
        root=strategy.root,
        strategy_id=strategy.strategy_id,
        legs=_legs(strategy),
        bids=_depth(book, True, depth) if book else [],
        asks=_depth(book, False, depth) if book else [],
    )


def _legs(strategy: Strategy) -> list[StrategyLeg]:
    return [StrategyLeg(leg.series.symbol, side_of(leg.buy), leg.ratio) for leg in strategy.legs()]


def _depth(book: StrategyBook, buy: bool, count: int) -> list[PriceLevel]:
    return [PriceLevel(format_price(price), size) for price, size in book.ladder(buy).shown(count)]
