"""The coded values that FIX 4.2 has, and that `fix44/values.py` lacks."""

from typing import Final


class BeginString:
    FIX42: Final = b"FIX.4.2"


class ExecRestatementReason:
    BROKER_OPTION: Final = b"4"


class ExecTransType:
    NEW: Final = b"0"
    CANCEL: Final = b"1"
    CORRECT: Final = b"2"
    STATUS: Final = b"3"


class ExecType:
    PARTIAL_FILL: Final = b"1"
    FILL: Final = b"2"


class OrdStatus:
    REPLACED: Final = b"5"


class Rule80A:
    AGENCY_SINGLE_ORDER: Final = b"A"
    INDIVIDUAL_INVESTOR: Final = b"I"
    PRINCIPAL: Final = b"P"
    ALL_OTHER_ORDERS_AS_AGENT_FOR_OTHER_MEMBER: Final = b"W"


class SecurityRequestType:
    REQUEST_LIST_SECURITIES: Final = b"3"


class SecurityResponseType:
    LIST_OF_SECURITIES_RETURNED_PER_REQUEST: Final = b"4"
