"""The coded values that the dialect reads or writes: a class for each field, named as it is.

They are plain constants, since an enum's `.value` is slow once compiled.
"""

from typing import Final


class MsgType:
    EXECUTION_REPORT: Final = b"8"
    ORDER_CANCEL_REJECT: Final = b"9"
    NEW_ORDER_SINGLE: Final = b"D"
    ORDER_CANCEL_REQUEST: Final = b"F"
    ORDER_CANCEL_REPLACE_REQUEST: Final = b"G"
    ORDER_STATUS_REQUEST: Final = b"H"
    QUOTE_REQUEST: Final = b"R"
    QUOTE: Final = b"S"
    MARKET_DATA_REQUEST: Final = b"V"
    MARKET_DATA_SNAPSHOT_FULL_REFRESH: Final = b"W"
    MARKET_DATA_INCREMENTAL_REFRESH: Final = b"X"
    MARKET_DATA_REQUEST_REJECT: Final = b"Y"
    QUOTE_CANCEL: Final = b"Z"
    QUOTE_STATUS_REQUEST: Final = b"a"
    MASS_QUOTE_ACKNOWLEDGEMENT: Final = b"b"
    SECURITY_DEFINITION_REQUEST: Final = b"c"
    SECURITY_DEFINITION: Final = b"d"
    SECURITY_STATUS_REQUEST: Final = b"e"
    SECURITY_STATUS: Final = b"f"
    TRADING_SESSION_STATUS_REQUEST: Final = b"g"
    TRADING_SESSION_STATUS: Final = b"h"
    MASS_QUOTE: Final = b"i"
    BUSINESS_MESSAGE_REJECT: Final = b"j"
    ORDER_MASS_CANCEL_REQUEST: Final = b"q"
    ORDER_MASS_CANCEL_REPORT: Final = b"r"
    NEW_ORDER_CROSS: Final = b"s"
    SECURITY_LIST_REQUEST: Final = b"x"
    SECURITY_LIST: Final = b"y"
    NEW_ORDER_MULTILEG: Final = b"AB"
    MULTILEG_ORDER_CANCEL_REPLACE: Final = b"AC"
    ORDER_MASS_STATUS_REQUEST: Final = b"AF"
    QUOTE_STATUS_REPORT: Final = b"AI"


class BeginString:
    FIX44: Final = b"FIX.4.4"


class BusinessRejectReason:
    OTHER: Final = b"0"
    UNKNOWN_ID: Final = b"1"
    UNKNOWN_SECURITY: Final = b"2"
    UNSUPPORTED_MESSAGE_TYPE: Final = b"3"
    CONDITIONALLY_REQUIRED_FIELD_MISSING: Final = b"5"
    NOT_AUTHORIZED: Final = b"6"


class CFICode:
    """How a code starts: its category and group."""

    CALL: Final = b"OC"
    PUT: Final = b"OP"


class CrossPrioritization:
    NONE: Final = b"0"


class CrossType:
    CROSS_AON: Final = b"1"


class CxlRejReason:
    TOO_LATE_TO_CANCEL: Final = b"0"
    UNKNOWN_ORDER: Final = b"1"
    ORDER_ALREADY_IN_PENDING_STATUS: Final = b"3"
    DUPLICATE_CL_ORD_ID: Final = b"6"
    OTHER: Final = b"99"


class CxlRejResponseTo:
    ORDER_CANCEL_REQUEST: Final = b"1"
    ORDER_CANCEL_REPLACE_REQUEST: Final = b"2"


class ExecInst:
    PARTICIPATE_DO_NOT_INITIATE: Final = b"6"
    ALL_OR_NONE: Final = b"G"
    # From FIX 5.0.
    ISO: Final = b"f"
    MAY_ROUTE: Final = b"g"
    DO_NOT_ROUTE: Final = b"h"


class ExecRestatementReason:
    MARKET: Final = b"8"


class ExecType:
    NEW: Final = b"0"
    CANCELED: Final = b"4"
    REPLACED: Final = b"5"
    PENDING_CANCEL: Final = b"6"
    REJECTED: Final = b"8"
    PENDING_NEW: Final = b"A"
    EXPIRED: Final = b"C"
    PENDING_REPLACE: Final = b"E"
    RESTATED: Final = b"D"
    TRADE: Final = b"F"
    TRADE_CORRECT: Final = b"G"
    TRADE_CANCEL: Final = b"H"
    ORDER_STATUS: Final = b"I"


class HandlInst:
    AUTOMATED_NO_INTERVENTION: Final = b"1"


class LastLiquidityInd:
    ADDED_LIQUIDITY: Final = b"1"
    REMOVED_LIQUIDITY: Final = b"2"
    LIQUIDITY_ROUTED_OUT: Final = b"3"


class MassCancelRejectReason:
    MASS_CANCEL_NOT_SUPPORTED: Final = b"0"


class MassCancelRequestType:
    CANCEL_ORDERS_FOR_A_SECURITY: Final = b"1"
    CANCEL_ORDERS_FOR_AN_UNDERLYING_SECURITY: Final = b"2"
    CANCEL_ORDERS_FOR_A_PRODUCT: Final = b"3"
    CANCEL_ORDERS_FOR_A_CFI_CODE: Final = b"4"
    CANCEL_ORDERS_FOR_A_SECURITY_TYPE: Final = b"5"
    CANCEL_ORDERS_FOR_A_TRADING_SESSION: Final = b"6"
    CANCEL_ALL_ORDERS: Final = b"7"


class MassCancelResponse:
    CANCEL_REQUEST_REJECTED: Final = b"0"


class MassStatusReqType:
    STATUS_FOR_ORDERS_FOR_A_SECURITY: Final = b"1"
    STATUS_FOR_ORDERS_FOR_AN_UNDERLYING_SECURITY: Final = b"2"
    STATUS_FOR_ALL_ORDERS: Final = b"7"


class MDEntryType:
    BID: Final = b"0"
    OFFER: Final = b"1"
    TRADE: Final = b"2"
    OPENING_PRICE: Final = b"4"
    TRADING_SESSION_HIGH_PRICE: Final = b"7"
    TRADING_SESSION_LOW_PRICE: Final = b"8"
    TRADE_VOLUME: Final = b"B"
    OPEN_INTEREST: Final = b"C"


class MDReqRejReason:
    UNKNOWN_SYMBOL: Final = b"0"
    DUPLICATE_MD_REQ_ID: Final = b"1"
    INSUFFICIENT_BANDWIDTH: Final = b"2"
    UNSUPPORTED_MARKET_DEPTH: Final = b"5"
    UNSUPPORTED_MD_UPDATE_TYPE: Final = b"6"
    UNSUPPORTED_AGGREGATED_BOOK: Final = b"7"
    UNSUPPORTED_MD_ENTRY_TYPE: Final = b"8"


class MDUpdateAction:
    NEW: Final = b"0"
    CHANGE: Final = b"1"
    DELETE: Final = b"2"


class MDUpdateType:
    FULL_REFRESH: Final = b"0"
    INCREMENTAL_REFRESH: Final = b"1"


class MultiLegReportingType:
    INDIVIDUAL_LEG: Final = b"2"
    MULTI_LEG_SECURITY: Final = b"3"


class OrderCapacity:
    AGENCY: Final = b"A"
    INDIVIDUAL: Final = b"I"
    PRINCIPAL: Final = b"P"
    AGENT_FOR_OTHER_MEMBER: Final = b"W"


class OrderRestrictions:
    ACTING_AS_MARKET_MAKER_OR_SPECIALIST_IN_SECURITY: Final = b"5"


class OrdRejReason:
    UNKNOWN_SYMBOL: Final = b"1"
    EXCHANGE_CLOSED: Final = b"2"
    ORDER_EXCEEDS_LIMIT: Final = b"3"
    TOO_LATE_TO_ENTER: Final = b"4"
    UNKNOWN_ORDER: Final = b"5"
    DUPLICATE_ORDER: Final = b"6"
    STALE_ORDER: Final = b"8"
    UNSUPPORTED_ORDER_CHARACTERISTIC: Final = b"11"
    INCORRECT_QUANTITY: Final = b"13"
    OTHER: Final = b"99"


class OrdStatus:
    NEW: Final = b"0"
    PARTIALLY_FILLED: Final = b"1"
    FILLED: Final = b"2"
    CANCELED: Final = b"4"
    PENDING_CANCEL: Final = b"6"
    REJECTED: Final = b"8"
    PENDING_NEW: Final = b"A"
    EXPIRED: Final = b"C"
    PENDING_REPLACE: Final = b"E"


class OrdType:
    MARKET: Final = b"1"
    LIMIT: Final = b"2"
    STOP: Final = b"3"
    STOP_LIMIT: Final = b"4"


class PartyIDSource:
    PROPRIETARY: Final = b"D"


class PartyRole:
    EXECUTING_FIRM: Final = b"1"
    CLIENT_ID: Final = b"3"
    CLEARING_FIRM: Final = b"4"
    POSITION_ACCOUNT: Final = b"38"


class PositionEffect:
    OPEN: Final = b"O"
    CLOSE: Final = b"C"
    ROLLED: Final = b"R"
    FIFO: Final = b"F"


class PutOrCall:
    PUT: Final = b"0"
    CALL: Final = b"1"


class QuoteCancelType:
    CANCEL_FOR_ONE_OR_MORE_SECURITIES: Final = b"1"
    CANCEL_FOR_SECURITY_TYPE: Final = b"2"
    CANCEL_FOR_UNDERLYING_SECURITY: Final = b"3"
    CANCEL_ALL_QUOTES: Final = b"4"


class QuoteRejectReason:
    UNKNOWN_SYMBOL: Final = b"1"
    EXCHANGE_CLOSED: Final = b"2"
    QUOTE_REQUEST_EXCEEDS_LIMIT: Final = b"3"
    TOO_LATE_TO_ENTER: Final = b"4"
    INVALID_BID_ASK_SPREAD: Final = b"7"
    INVALID_PRICE: Final = b"8"
    NOT_AUTHORIZED_TO_QUOTE_SECURITY: Final = b"9"
    OTHER: Final = b"99"


class QuoteResponseLevel:
    NO_ACKNOWLEDGEMENT: Final = b"0"
    ACKNOWLEDGE_ONLY_NEGATIVE_OR_ERRONEOUS_QUOTES: Final = b"1"
    ACKNOWLEDGE_EACH_QUOTE_MESSAGE: Final = b"2"


class QuoteStatus:
    ACCEPTED: Final = b"0"
    CANCEL_FOR_SYMBOL: Final = b"1"
    CANCELED_FOR_UNDERLYING: Final = b"3"
    CANCELED_ALL: Final = b"4"
    REJECTED: Final = b"5"
    REMOVED_FROM_MARKET: Final = b"6"
    EXPIRED: Final = b"7"
    QUOTE_NOT_FOUND: Final = b"9"
    CANCELED_DUE_TO_LOCK_MARKET: Final = b"14"
    CANCELED_DUE_TO_CROSS_MARKET: Final = b"15"


class RiskWindowKind:
    FIXED: Final = b"F"
    ROLLING: Final = b"R"


class Scope:
    NATIONAL: Final = b"2"


class SecurityIDSource:
    EXCHANGE_SYMBOL: Final = b"8"


class SecurityListRequestType:
    SYMBOL: Final = b"0"
    SECURITY_TYPE: Final = b"1"
    ALL_SECURITIES: Final = b"4"


class SecurityRequestResult:
    VALID_REQUEST: Final = b"0"
    NO_INSTRUMENTS_FOUND: Final = b"2"


class SecurityResponseType:
    ACCEPT_AS_IS: Final = b"1"
    ACCEPT_WITH_REVISIONS: Final = b"2"
    REJECT_SECURITY_PROPOSAL: Final = b"5"
    CANNOT_MATCH_SELECTION_CRITERIA: Final = b"6"


class SecurityTradingStatus:
    OPENING_DELAY: Final = b"1"
    TRADING_HALT: Final = b"2"
    MARKET_IMBALANCE_BUY: Final = b"7"
    MARKET_IMBALANCE_SELL: Final = b"8"
    READY_TO_TRADE: Final = b"17"
    NOT_AVAILABLE_FOR_TRADING: Final = b"18"
    PRE_OPEN: Final = b"21"
    OPENING_ROTATION: Final = b"22"


class SecurityType:
    COMMON_STOCK: Final = b"CS"
    OPTION: Final = b"OPT"
    MULTILEG_INSTRUMENT: Final = b"MLEG"


class Side:
    BUY: Final = b"1"
    SELL: Final = b"2"
    UNDISCLOSED: Final = b"7"
    AS_DEFINED: Final = b"B"
    OPPOSITE: Final = b"C"


class SubscriptionRequestType:
    SNAPSHOT: Final = b"0"
    SNAPSHOT_AND_UPDATES: Final = b"1"
    DISABLE_PREVIOUS_SNAPSHOT: Final = b"2"


class TimeInForce:
    DAY: Final = b"0"
    GOOD_TILL_CANCEL: Final = b"1"
    AT_THE_OPENING: Final = b"2"
    IMMEDIATE_OR_CANCEL: Final = b"3"
    FILL_OR_KILL: Final = b"4"
    GOOD_TILL_DATE: Final = b"6"


class TradeCondition:
    OPENING_PRICE: Final = b"R"


class TradSesStatus:
    HALTED: Final = b"1"
    OPEN: Final = b"2"
    CLOSED: Final = b"3"
    PRE_OPEN: Final = b"4"
