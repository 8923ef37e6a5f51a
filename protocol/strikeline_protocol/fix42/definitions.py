"""FIX 4.2's SecurityDefinition, whose group of underlyings holds a list's series or any legs."""

from collections.abc import Iterator
from typing import Final

from strikeline_engine.instructions import NO_LABELS
from strikeline_engine.reasons import Reason
from strikeline_engine.reference.series import Series
from strikeline_engine.reference.strategies import Strategy
from strikeline_protocol.core.wire import field, price_field
from strikeline_protocol.fix42 import tags, values
from strikeline_protocol.fix42.reports import named, terms_of
from strikeline_protocol.fix42.stand_ins import in_42
from strikeline_protocol.fix44.legs import strategy_name
from strikeline_protocol.fix44.order_fields import day_text, side_field
from strikeline_protocol.fix44.reference import SERIES_PER_LIST, response_type
from strikeline_protocol.fix44.values import (
    PutOrCall,
    SecurityIDSource,
    SecurityResponseType,
    SecurityType,
)
from strikeline_protocol.requests import DefinitionQuery, SeriesListQuery

RELATED_FIELDS: Final = {
    tags.SYMBOL: tags.UNDERLYING_SYMBOL,
    tags.SYMBOL_SFX: tags.UNDERLYING_SYMBOL_SFX,
    tags.SECURITY_ID: tags.UNDERLYING_SECURITY_ID,
    tags.SECURITY_ID_SOURCE: tags.UNDERLYING_SECURITY_ID_SOURCE,
    tags.SECURITY_TYPE: tags.UNDERLYING_SECURITY_TYPE,
    tags.MATURITY_MONTH_YEAR: tags.UNDERLYING_MATURITY_MONTH_YEAR,
    tags.MATURITY_DAY: tags.UNDERLYING_MATURITY_DAY,
    tags.PUT_OR_CALL: tags.UNDERLYING_PUT_OR_CALL,
    tags.STRIKE_PRICE: tags.UNDERLYING_STRIKE_PRICE,
    tags.CONTRACT_MULTIPLIER: tags.UNDERLYING_CONTRACT_MULTIPLIER,
    tags.LEG_RATIO_QTY: tags.RATIO_QTY,
    tags.LEG_SIDE: tags.SIDE,
}


def definition(query: DefinitionQuery, found: Series | Strategy | Reason) -> bytes:
    kind = response_type(query, found)
    if isinstance(found, Reason):
        return _head(query.request_id, 1, kind, 0) + field(tags.TEXT, found.text())
    if isinstance(found, Series):
        return _head(query.request_id, 1, kind, 1) + named(found, NO_LABELS) + terms_of(found)
    legs = [
        _related(leg.series) + field(tags.RATIO_QTY, leg.ratio) + side_field(leg.buy)
        for leg in found.legs()
    ]
    name = in_42(strategy_name(found.strategy_id))
    return _head(query.request_id, 1, kind, 1) + name + _group(legs)


def series_lists(query: SeriesListQuery) -> Iterator[bytes]:
    series, request_id = query.series, query.request_id
    if not series:
        why = b"" if query.reject_reason is None else field(tags.TEXT, query.reject_reason.text())
        yield _head(request_id, 1, SecurityResponseType.CANNOT_MATCH_SELECTION_CRITERIA, 0) + why
    kind = values.SecurityResponseType.LIST_OF_SECURITIES_RETURNED_PER_REQUEST
    for start in range(0, len(series), SERIES_PER_LIST):
        head = _head(request_id, start // SERIES_PER_LIST + 1, kind, len(series))
        yield head + _group([_related(each) for each in series[start : start + SERIES_PER_LIST]])


def _head(request_id: bytes, number: int, kind: bytes, total: int) -> bytes:
    return (
        field(tags.SECURITY_REQ_ID, request_id)
        + field(tags.SECURITY_RESPONSE_ID, b"%b-%d" % (request_id, number))
        + field(tags.SECURITY_RESPONSE_TYPE, kind)
        + field(tags.TOT_NO_RELATED_SYM, total)
    )


def _group(entries: list[bytes]) -> bytes:
    return field(tags.NO_RELATED_SYM, len(entries)) + b"".join(entries)


def _related(series: Series) -> bytes:
    return (
        field(tags.UNDERLYING_SYMBOL, series.option_class.root)
        + field(tags.UNDERLYING_SECURITY_ID, series.osi)
        + field(tags.UNDERLYING_SECURITY_ID_SOURCE, SecurityIDSource.EXCHANGE_SYMBOL)
        + field(tags.UNDERLYING_SECURITY_TYPE, SecurityType.OPTION)
        + field(tags.UNDERLYING_MATURITY_MONTH_YEAR, day_text(series.expiration)[:6])
        + field(tags.UNDERLYING_MATURITY_DAY, series.expiration.day)
        + field(tags.UNDERLYING_PUT_OR_CALL, PutOrCall.CALL if series.call else PutOrCall.PUT)
        + price_field(tags.UNDERLYING_STRIKE_PRICE, series.strike)
    )
