"""The strategies that the venue can name by their ids, whether or not any order rests in them."""

from typing import Final, final

from strikeline_engine.legs import Leg
from strikeline_engine.market import Market
from strikeline_engine.reasons import Code, Reason
from strikeline_engine.reference.strategies import Strategy, as_listed

MAX_REMEMBERED: Final = 10_000


@final
class KnownStrategies:
    """An id is a digest, so the legs of the latest to be defined or traded are remembered."""

    def __init__(self) -> None:
        self._legs: dict[str, tuple[Leg, ...]] = {}  # the longest unused first

    def note(self, strategy_id: str, legs: tuple[Leg, ...]) -> None:
        self._legs.pop(strategy_id, None)
        self._legs[strategy_id] = legs
        if len(self._legs) > MAX_REMEMBERED:
            del self._legs[next(iter(self._legs))]

    def find(self, market: Market, strategy_id: str) -> Strategy | Reason:
        book, legs = market.strategies.books.get(strategy_id), self._legs.get(strategy_id)
        if book is not None:
            return book.strategy
        if legs is None:
            text = f"no strategy has the id {strategy_id}; define it by its legs first"
            return Reason(Code.UNKNOWN_SERIES, text)
        listed = as_listed(legs, market.listing)
        return listed if isinstance(listed, Reason) else Strategy(listed)
