"""The coded values that are the dialect's own."""

from typing import Final


class AuctionType:
    QCC: Final = b"Q"


class CustomerOrFirm:
    CUSTOMER: Final = b"0"
    FIRM: Final = b"1"
    BROKER_DEALER: Final = b"2"
    HOME_MAKER: Final = b"5"


class ExecType:
    STOP_ELECTED: Final = b"I"


class LiquidityIndicator:
    MAKER: Final = b"1"
    TAKER: Final = b"2"
    OPENING: Final = b"6"
    EXPOSED_ORDER: Final = b"8"
    RESPONSE: Final = b"9"
    ROUTED: Final = b"10"
    COMPLEX_MAKER: Final = b"12"
    COMPLEX_TAKER: Final = b"13"
    COMPLEX_LEGGING_IN: Final = b"18"
    MET_BY_LEGGING: Final = b"19"
    QCC: Final = b"41"


class RoutingStrategy:
    DO_NOT_ROUTE: Final = b"DNR"
    FIND: Final = b"FIND"
    SEARCH: Final = b"SRCH"
    POST_ONLY: Final = b"POST"
