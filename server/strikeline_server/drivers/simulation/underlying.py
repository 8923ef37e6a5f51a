"""A class's underlying: how its price moves, and what that makes its options worth."""

import math
from dataclasses import dataclass, field

from strikeline_engine.prices import CENT, DOLLAR, MAX_PRICE, Increments, round_down, round_up
from strikeline_engine.reference.series import Series
from strikeline_server.drivers.simulation.stage import Stage
from strikeline_server.reporting.pricing import YEAR_US, black_scholes, years_to

# The underlying moves as if a trading day passed in a few minutes, and is drawn back to its start.
_SPEED_UP = 400
_REVERSION_A_SECOND = 0.002
_TERM_YEARS = 0.25
_MAX_LEAN = 2
_LEAN_US = 3_000_000


@dataclass
class Underlying:
    """`leans` are the increments by which trades have pushed a series' quotes, and until when."""

    stage: Stage
    root: str
    volatility: float
    chain: list[Series]
    start: float
    spot: float = 0
    next_spot: float = 0
    paused_until: dict[str, int] = field(default_factory=dict)
    quoted: dict[Series, tuple[int, int]] = field(default_factory=dict)
    leans: dict[Series, tuple[int, int]] = field(default_factory=dict)
    expired_series: int = 0

    def __post_init__(self) -> None:
        self.jump_to(self.start)

    def jump_to(self, price: float) -> None:
        self.start = self.spot = self.next_spot = price

    def own_quote(self) -> tuple[int, int]:
        price = min(max(round(self.spot * 100), 2) * CENT, MAX_PRICE - CENT)
        return price - CENT, price + CENT

    def draw_next_spot(self) -> None:
        seconds = self.stage.settings.requote_ms / 1000
        shock = self.volatility * math.sqrt(seconds * _SPEED_UP * 1e6 / YEAR_US)
        pull = min(_REVERSION_A_SECOND * seconds, 1) * math.log(self.start / self.spot)
        self.next_spot = self.spot * math.exp(pull + min(shock, 0.05) * self.stage.random.gauss())

    def push(self, series: Series, up: bool) -> None:
        lean = max(-_MAX_LEAN, min(self._lean(series) + (1 if up else -1), _MAX_LEAN))
        self.leans[series] = lean, self.stage.now_us + _LEAN_US

    def fair_quote(self, series: Series) -> tuple[int, int]:
        """Around the model's value, and narrow enough to open a series. A bid of 0 is none."""
        value = min(self._value(series), MAX_PRICE - 10 * DOLLAR)
        edge = min(3 * CENT + value * 0.01, 25 * CENT)
        increments = series.option_class.increments
        bid = round_down(increments, max(int(value - edge), 0))
        lowest_bid = 0 if self.stage.settings.zero_bids else round_up(increments, 1)
        bid = max(bid, lowest_bid)
        ask = round_up(increments, max(int(value + edge), bid + 1))
        if lean := self._lean(series):
            bid, ask = _leaned(increments, bid, ask, value, lean)
        return max(bid, lowest_bid), ask

    def _value(self, series: Series) -> float:
        strike, years = series.strike / DOLLAR, years_to(series.expiration, self.stage.now_us)
        volatility = self._volatility_at(strike, years)
        return DOLLAR * black_scholes(self.spot, strike, years, volatility, series.call)

    def _volatility_at(self, strike: float, years: float) -> float:
        settings = self.stage.settings
        term = self.volatility * (1 - settings.term_structure * math.exp(-years / _TERM_YEARS))
        # From -1 for the lowest strikes to 1 for the highest. As with stocks, low ones cost more.
        wing = math.tanh(math.log(strike / self.spot) / (2 * term * math.sqrt(years)))
        return term * (1 + settings.smile * (wing * wing - wing / 2))

    def _lean(self, series: Series) -> int:
        lean, until_us = self.leans.get(series, (0, 0))
        return lean if self.stage.now_us < until_us else 0


def _leaned(increments: Increments, bid: int, ask: int, value: float, lean: int) -> tuple[int, int]:
    """The side that was hit backs away, and the other follows it as far as the value.

    Any further, and a call, a put and the stock could be traded against each other for a profit.
    """
    for _ in range(abs(lean)):
        if lean > 0:
            higher, ask = round_up(increments, bid + 1), round_up(increments, ask + 1)
            bid = higher if higher < value else bid
        else:
            bid, lower = round_down(increments, max(bid - 1, 0)), round_down(increments, ask - 1)
            ask = lower if lower > max(value, round_up(increments, 1)) else ask
    return bid, ask
