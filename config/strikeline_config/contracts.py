"""What an OSI symbol has room for."""

from datetime import date
from decimal import Decimal

from strikeline_engine.prices import DOLLAR

MAX_SERIES = 2_000_000
MAX_UNDERLYING = 50_000


def checked_strike(strike: Decimal) -> int:
    if not strike.is_finite() or not 0 < strike < 100_000 or strike * 1000 % 1:
        raise ValueError(f"expected a strike from 0.001 to 99999.999, got {strike}")
    return int(strike * DOLLAR)


def checked_expiration(expiration: date) -> date:
    if not 2000 <= expiration.year <= 2099:
        raise ValueError(f"expected an expiration from 2000 to 2099, got {expiration}")
    return expiration
