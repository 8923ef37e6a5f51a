"""What a spread would pay or receive, for a refusal that comes before the market has seen it.

The body may be of the wrong shape, so each part of it is read by itself.
"""

from decimal import Decimal

import msgspec

from strikeline_engine.book.order import Order
from strikeline_engine.legs import NET_PRICE_MEANING, cash_limit
from strikeline_server.http.inputs import price_from
from strikeline_server.http.routing import UNREADABLE, ApiError
from strikeline_server.reporting.views import Side

_NULL = msgspec.Raw(b"null")
_MOST_DIGITS = 20  # on either side of the point, of a price that is repeated


class _Sent(msgspec.Struct):
    side: msgspec.Raw = _NULL
    price: msgspec.Raw = _NULL
    legs: msgspec.Raw = _NULL


def of_order(raw: bytes) -> str:
    """Empty unless the body has legs."""
    try:
        sent = msgspec.json.decode(raw, type=_Sent)
    except UNREADABLE:
        return ""
    if sent.legs == _NULL:
        return ""
    try:
        return _as_sent(msgspec.json.decode(sent.side, type=Side) is Side.BUY, sent, None)
    except UNREADABLE:
        return NET_PRICE_MEANING


def of_replace(raw: bytes, order: Order) -> str:
    """Empty unless the order is a spread."""
    if order.complex is None:
        return ""
    try:
        return _as_sent(order.buy, msgspec.json.decode(raw, type=_Sent), order.complex.limit)
    except UNREADABLE:
        return NET_PRICE_MEANING


def _as_sent(buy: bool, sent: _Sent, kept_limit: int | None) -> str:
    price: Decimal | None = msgspec.json.decode(sent.price, type=Decimal | None)
    try:
        cash = cash_limit(buy, kept_limit if price is None else price_from(price))
    except ApiError:
        assert price is not None
        if not price.is_finite() or abs(price.adjusted()) > _MOST_DIGITS:
            return NET_PRICE_MEANING
        verb = "pays at most" if (price > 0) == buy else "receives at least"
        cash = f"{verb} {format(price.copy_abs(), 'f'):.{2 * _MOST_DIGITS}} a unit"
    return f"as sent, the order {cash}"
