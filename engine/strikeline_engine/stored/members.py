"""Each enum's members in their order, since a Row holds a member as its position."""

from typing import Final

from strikeline_engine.terms import (
    Acknowledge,
    Capacity,
    Execution,
    Interest,
    Liquidity,
    OrderStatus,
    SeriesStatus,
    TimeInForce,
    TradeKind,
)

ACKNOWLEDGEMENTS: Final = list(Acknowledge)
CAPACITIES: Final = list(Capacity)
EXECUTIONS: Final = list(Execution)
INTERESTS: Final = list(Interest)
LIQUIDITIES: Final = list(Liquidity)
ORDER_STATUSES: Final = list(OrderStatus)
SERIES_STATUSES: Final = list(SeriesStatus)
TIMES_IN_FORCE: Final = list(TimeInForce)
TRADE_KINDS: Final = list(TradeKind)
