"""The Black-Scholes model, with no interest or dividends. No rule reads it."""

import math
from datetime import UTC, date, datetime, time
from statistics import NormalDist

YEAR_US = 365 * 86_400 * 1_000_000
_CDF = NormalDist().cdf
_MAX_VOLATILITY = 10.0
_HALVINGS = 20


def years_to(expiration: date, now_us: int) -> float:
    """Never under a day, so that an option keeps some time value until it expires."""
    expiry_us = datetime.combine(expiration, time(21), UTC).timestamp() * 1e6
    return max((expiry_us - now_us) / YEAR_US, 1 / 365)


def black_scholes(spot: float, strike: float, years: float, volatility: float, call: bool) -> float:
    """A model's opinion, which becomes a price only once rounded."""
    spread = volatility * math.sqrt(years)
    d1 = _d1(spot, strike, spread)
    value = spot * _CDF(d1) - strike * _CDF(d1 - spread)
    return value if call else value - spot + strike


def delta(spot: float, strike: float, years: float, volatility: float, call: bool) -> float:
    return _CDF(_d1(spot, strike, volatility * math.sqrt(years))) - (not call)


def intrinsic_value(spot: float, strike: float, call: bool) -> float:
    return max(spot - strike if call else strike - spot, 0)


def implied_volatility(
    spot: float, strike: float, years: float, price: float, call: bool
) -> float | None:
    """None for a price that no volatility up to 1,000% gives, such as one with no time value."""
    low, high = 0.0, _MAX_VOLATILITY
    least = intrinsic_value(spot, strike, call) + 1e-9
    if not least < price < black_scholes(spot, strike, years, high, call):
        return None
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        if black_scholes(spot, strike, years, middle, call) < price:
            low = middle
        else:
            high = middle
    return (low + high) / 2


def _d1(spot: float, strike: float, spread: float) -> float:
    return math.log(spot / strike) / spread + spread / 2
