"""The ExecutionReport of stock FIX 4.2, and the way in which it names a series."""

from typing import Final

from strikeline_engine.instructions import Labels
from strikeline_engine.reference.series import Series
from strikeline_engine.terms import Capacity
from strikeline_protocol.core.wire import field, price_field
from strikeline_protocol.fix42 import tags
from strikeline_protocol.fix42.parties import party
from strikeline_protocol.fix42.stand_ins import stand_in
from strikeline_protocol.fix42.statements import Statement
from strikeline_protocol.fix42.values import ExecRestatementReason, Rule80A
from strikeline_protocol.fix44.instruments import NO_SYMBOL
from strikeline_protocol.fix44.labels import POSITION_EFFECT_CODES
from strikeline_protocol.fix44.leg_reports import ONE_LEG
from strikeline_protocol.fix44.order_fields import day_text, write_instructions
from strikeline_protocol.fix44.reject_reasons import order_reason
from strikeline_protocol.fix44.values import ExecType, PutOrCall, SecurityIDSource, SecurityType

CAPACITIES: Final = {
    Rule80A.AGENCY_SINGLE_ORDER: Capacity.CUSTOMER,
    Rule80A.INDIVIDUAL_INVESTOR: Capacity.CUSTOMER,
    Rule80A.PRINCIPAL: Capacity.FIRM,
    Rule80A.ALL_OTHER_ORDERS_AS_AGENT_FOR_OTHER_MEMBER: Capacity.BROKER_DEALER,
}
_RULE_80A: Final = {
    Capacity.CUSTOMER: Rule80A.AGENCY_SINGLE_ORDER,
    Capacity.FIRM: Rule80A.PRINCIPAL,
    Capacity.BROKER_DEALER: Rule80A.ALL_OTHER_ORDERS_AS_AGENT_FOR_OTHER_MEMBER,
    Capacity.MARKET_MAKER: Rule80A.PRINCIPAL,
}
_BY_EXCHANGE_SYMBOL: Final = field(tags.SECURITY_ID_SOURCE, SecurityIDSource.EXCHANGE_SYMBOL)


def execution_report(said: Statement, venue: str = "", copy_of: str = "") -> bytes:
    """`venue` is where a routed fill traded. A drop copy names the owner, `copy_of`."""
    labels, effect, reason = said.labels, said.labels.position_effect, said.reason
    open_close = stand_in(tags.POSITION_EFFECT, POSITION_EFFECT_CODES[effect]) if effect else b""
    body = (
        said.common_fields()
        + named(said.series, labels)
        + (field(tags.CLIENT_ID, copy_of) or party(labels, tags.CLIENT_ID))
        + party(labels, tags.EXEC_BROKER)
        + party(labels, tags.CLEARING_FIRM)
        + party(labels, tags.CLEARING_ACCOUNT)
        + field(tags.POSITION_EFFECT, open_close)
        + field(tags.RULE_80A, b"" if said.capacity is None else _RULE_80A[said.capacity])
        + field(tags.LAST_MKT, venue)
        + (b"" if said.leg is None else ONE_LEG)
    )
    if said.exec_type != ExecType.REJECTED:
        body += write_instructions(said.instructions)
    elif reason is not None:
        body += field(tags.ORD_REJ_REASON, stand_in(tags.ORD_REJ_REASON, order_reason(reason)))
    if said.exec_type == ExecType.RESTATED:
        body += field(tags.EXEC_RESTATEMENT_REASON, ExecRestatementReason.BROKER_OPTION)
    return body if reason is None else body + field(tags.TEXT, reason.text())


def named(series: Series | None, labels: Labels) -> bytes:
    """As its sender named it, and in the order that a group needs."""
    if series is None:
        return field(tags.SYMBOL, labels.symbol) or NO_SYMBOL
    symbol = series.symbol_bytes if labels.by_osi else labels.symbol
    fields = field(tags.SYMBOL, symbol or series.option_class.root_bytes)
    fields += field(tags.SECURITY_ID, series.osi) + _BY_EXCHANGE_SYMBOL
    return fields if labels.by_osi or not labels.with_terms else fields + terms_of(series)


def terms_of(series: Series) -> bytes:
    day = day_text(series.expiration)
    return (
        field(tags.SECURITY_TYPE, SecurityType.OPTION)
        + field(tags.MATURITY_MONTH_YEAR, day[:6])
        + field(tags.MATURITY_DAY, series.expiration.day)
        + field(tags.PUT_OR_CALL, PutOrCall.CALL if series.call else PutOrCall.PUT)
        + price_field(tags.STRIKE_PRICE, series.strike)
    )
