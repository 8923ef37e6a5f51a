"""The bodies of reference data: lists and definitions, and the status of the trading session."""

from collections.abc import Iterator
from typing import Final

from strikeline_engine.reasons import Code, Reason
from strikeline_engine.reference.series import Series
from strikeline_engine.reference.strategies import Strategy, is_flipped
from strikeline_engine.terms import SeriesStatus
from strikeline_protocol.core.values import NO, YES
from strikeline_protocol.core.wire import field
from strikeline_protocol.fix44 import tags
from strikeline_protocol.fix44.instruments import Instruments, terms_of
from strikeline_protocol.fix44.legs import strategy_name, write_legs
from strikeline_protocol.fix44.values import (
    SecurityRequestResult,
    SecurityResponseType,
    TradSesStatus,
)
from strikeline_protocol.requests import DefinitionQuery, SeriesListQuery

SERIES_PER_LIST: Final = 500
TRADING_SESSION: Final = b"DAY"
_MULTIPLIER: Final = field(tags.CONTRACT_MULTIPLIER, 100)
_ONE_UNDERLYING: Final = field(tags.NO_UNDERLYINGS, 1)
_TRAD_SES_STATUS: Final = {
    SeriesStatus.PREOPEN: TradSesStatus.PRE_OPEN,
    SeriesStatus.OPEN: TradSesStatus.OPEN,
    SeriesStatus.HALTED: TradSesStatus.HALTED,
    SeriesStatus.CLOSED: TradSesStatus.CLOSED,
}


def security_lists(query: SeriesListQuery, instruments: Instruments) -> Iterator[bytes]:
    """An empty list cannot say why: a SecurityList has no Text(58) outside its group."""
    series = query.series
    if not series:
        yield _list_head(query, 1, SecurityRequestResult.NO_INSTRUMENTS_FOUND)
    for start in range(0, len(series), SERIES_PER_LIST):
        part = series[start : start + SERIES_PER_LIST]
        yield (
            _list_head(query, start // SERIES_PER_LIST + 1, SecurityRequestResult.VALID_REQUEST)
            + field(tags.LAST_FRAGMENT, YES if start + len(part) == len(series) else NO)
            + field(tags.NO_RELATED_SYM, len(part))
            + b"".join([_definition(one, instruments) for one in part])
        )


def security_definition(
    query: DefinitionQuery, found: Series | Strategy | Reason, instruments: Instruments
) -> bytes:
    """A strategy has its own legs, which may all be the opposite of those that were given."""
    head = field(tags.SECURITY_REQ_ID, query.request_id)
    head += field(tags.SECURITY_RESPONSE_ID, query.request_id + b"-1")
    head += field(tags.SECURITY_RESPONSE_TYPE, response_type(query, found))
    if isinstance(found, Reason):
        return head + field(tags.TEXT, found.text())
    if isinstance(found, Series):
        return head + _definition(found, instruments)
    return head + strategy_name(found.strategy_id) + write_legs(found.legs())


def response_type(query: DefinitionQuery, found: Series | Strategy | Reason) -> bytes:
    if not isinstance(found, Reason):
        if isinstance(query.subject, tuple) and is_flipped(query.subject):
            return SecurityResponseType.ACCEPT_WITH_REVISIONS
        return SecurityResponseType.ACCEPT_AS_IS
    if found.code is Code.UNKNOWN_SERIES:
        return SecurityResponseType.CANNOT_MATCH_SELECTION_CRITERIA
    return SecurityResponseType.REJECT_SECURITY_PROPOSAL


def trading_session_status(request_id: bytes, status: SeriesStatus, unsolicited: bool) -> bytes:
    return (
        field(tags.TRAD_SES_REQ_ID, request_id)
        + field(tags.TRADING_SESSION_ID, TRADING_SESSION)
        + field(tags.TRAD_SES_STATUS, _TRAD_SES_STATUS[status])
        + field(tags.UNSOLICITED_INDICATOR, YES if unsolicited else b"")
    )


def _definition(series: Series, instruments: Instruments) -> bytes:
    return (
        instruments.feed_name(series)
        + terms_of(series)
        + _MULTIPLIER
        + _ONE_UNDERLYING
        + field(tags.UNDERLYING_SYMBOL, series.option_class.underlying_symbol)
    )


def _list_head(query: SeriesListQuery, number: int, result: bytes) -> bytes:
    return (
        field(tags.SECURITY_REQ_ID, query.request_id)
        + field(tags.SECURITY_RESPONSE_ID, b"%b-%d" % (query.request_id, number))
        + field(tags.SECURITY_REQUEST_RESULT, result)
        + field(tags.TOT_NO_RELATED_SYM, len(query.series))
    )
